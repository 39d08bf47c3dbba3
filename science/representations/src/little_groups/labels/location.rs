//! Which tabulated point, line or plane a wavevector is on.

use super::k_types::KType;
use crate::groups::{Cosets, Wavevector};
use itertools::Itertools;

/// The place of a wavevector in the tables: the coset `arm` takes k to the type's wavevector at
/// `parameters`, up to a reciprocal lattice vector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The point, line or plane.
    pub k_type: &'static KType,
    /// The coset that takes k to the tabulated arm of its star.
    pub arm: usize,
    /// (u, v, w), with zeros for those that the type lacks.
    pub parameters: Wavevector,
    /// Whether it is −k that lies there. The tables leave out some such lines, which CDML name with
    /// an `A`.
    pub reversed: bool,
}

impl Location {
    /// The type with the fewest parameters that passes through the star of k and has its symmetry;
    /// failing that, the same for −k. `cosets` is a space group.
    pub fn of(cosets: &Cosets, k: &Wavevector) -> Option<Self> {
        let little_cogroup = cosets.little_cogroup(k);
        let arms = cosets.transversal(0..cosets.count(), &little_cogroup);
        let all = KType::all(cosets.group.number);
        for reversed in [false, true] {
            // The points, then the lines, then the planes.
            for types in all.chunk_by(|a, b| a.directions.len() == b.directions.len()) {
                let candidates = types
                    .iter()
                    .filter(|k_type| k_type.order == little_cogroup.len());
                if let Some(location) = Self::best(cosets, k, reversed, candidates, &arms) {
                    return Some(location);
                }
            }
        }
        None
    }

    /// The best fit of any arm of k, or of −k, to any candidate. k stands as it was typed if it
    /// fits with parameters up to 1/2. Otherwise the arm with the least sum of parameters is taken,
    /// and of those the first.
    fn best(
        cosets: &Cosets,
        k: &Wavevector,
        reversed: bool,
        candidates: impl Iterator<Item = &'static KType>,
        arms: &[usize],
    ) -> Option<Self> {
        let k = if reversed { k.negated() } else { *k };
        let mut best = None;
        for k_type in candidates {
            for &arm in arms {
                let Some(fit) = k_type.fit(&cosets.image(arm, &k), cosets) else {
                    continue;
                };
                let (numerators, denominator) = fit.parameters.parts();
                let is_within_half = numerators.iter().all(|u| 2 * u <= denominator);
                let is_as_typed = arm == 0 && fit.is_exact && is_within_half;
                let cost = (!is_as_typed, fit.parameters.coefficient_sum());
                if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                    let location = Self {
                        k_type,
                        arm,
                        parameters: fit.parameters,
                        reversed,
                    };
                    best = Some((cost, location));
                }
            }
        }
        best.map(|(_, location)| location)
    }

    /// The tabulated arm of the star.
    pub fn wavevector(&self) -> Wavevector {
        let k = self.k_type.at(&self.parameters);
        if self.reversed { k.negated() } else { k }
    }

    /// How far that arm is from the start of its line or plane.
    pub(crate) fn offset(&self) -> Wavevector {
        let offset = self.k_type.offset(&self.parameters);
        if self.reversed {
            offset.negated()
        } else {
            offset
        }
    }

    /// `GM`, `DT`, or `DTA` if it is reversed.
    pub fn name(&self) -> String {
        [self.k_type.label, if self.reversed { "A" } else { "" }].concat()
    }

    /// `(0,u,0) with u = 1/20`; nothing for a point.
    pub fn describe(&self) -> Option<String> {
        if self.k_type.is_point() {
            return None;
        }
        let names = &["u", "v", "w"][..self.k_type.directions.len()];
        let values = (names.iter().zip(self.parameters.fractions()))
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ");
        let sign = if self.reversed { "-" } else { "" };
        Some(format!("{sign}{} with {values}", self.k_type.formula()))
    }
}
