//! Which tabulated point, line or plane a wavevector is on.

use super::table::Kind;
use crate::Wavevector;
use crate::cosets::Cosets;
use itertools::Itertools;
use seitz_math::{Rational, fixed};

/// The longest period of a parameter: (0,0,3) is the first reciprocal vector along c in a rhombohedral lattice.
const LONGEST_PERIOD: i64 = 3;

/// The coset `arm` takes k to the kind's k + Σ u d, but for a reciprocal vector.
#[derive(Clone, Debug)]
pub struct Location {
    pub kind: &'static Kind,
    pub arm: usize,
    /// Each u, with zeros for those that the kind lacks.
    pub parameters: Wavevector,
    /// Whether it is −k that lies there. The tables leave out some such lines, which CDML name with an `A`.
    pub reversed: bool,
}

impl Kind {
    /// Small parameters at which no kind has more than its own symmetry.
    pub const GENERIC: Wavevector = Wavevector::in_lowest_terms([21, 13, 5], 420);

    /// Σ u d.
    pub fn offset(&self, parameters: &Wavevector) -> Wavevector {
        let (u, denominator) = parameters.parts();
        let along = |axis: usize| {
            self.directions
                .iter()
                .zip(u)
                .map(|(d, u)| d[axis] * u)
                .sum()
        };
        Wavevector::over(std::array::from_fn(along), denominator)
    }

    /// The least parameters, none negative, at which this kind meets k; and whether it is then k itself, not an
    /// equivalent.
    pub fn meets(&self, k: &Wavevector, cosets: &Cosets) -> Option<(Wavevector, bool)> {
        let (numerators, denominator) = k.parts();
        let rest = fixed::subtract(
            &numerators.map(|k| 12 * k),
            &self.twelfths.map(|k| k * denominator),
        );
        let one = 12 * denominator;
        // Each direction starts with a 1 where the others have 0, and reciprocal vectors have whole coefficients.
        let mut least = [0; 3];
        for (u, direction) in least.iter_mut().zip(self.directions) {
            *u = rest[direction.iter().position(|&d| d != 0)?].rem_euclid(one);
        }
        let excess = |u: &[i64; 3]| {
            self.directions.iter().zip(u).fold(rest, |rest, (d, u)| {
                fixed::subtract(&rest, &d.map(|d| d * u))
            })
        };
        if excess(&least).iter().any(|k| k % one != 0) {
            return None;
        }
        let period = |axis: usize| {
            0..if axis < self.directions.len() {
                LONGEST_PERIOD
            } else {
                1
            }
        };
        let candidates = itertools::iproduct!(period(0), period(1), period(2))
            .map(|n| fixed::add(&least, &<[i64; 3]>::from(n).map(|n| n * one)));
        let fits = |u: &[i64; 3]| {
            fixed::times_column(cosets.cell(), &excess(u).map(|k| k / one))
                .iter()
                .all(|k| k % 12 == 0)
        };
        let u = candidates
            .filter(fits)
            .min_by_key(|u| u.iter().sum::<i64>())?;
        Some((Wavevector::over(u, one), excess(&u) == [0; 3]))
    }

    /// The wavevector at given parameters.
    pub fn at(&self, parameters: &Wavevector) -> Wavevector {
        let (offset, denominator) = self.offset(parameters).parts();
        Wavevector::over(
            std::array::from_fn(|i| 12 * offset[i] + denominator * self.twelfths[i]),
            12 * denominator,
        )
    }

    /// `(1/2,u,0)`.
    pub fn formula(&self) -> String {
        let directions = self
            .directions
            .iter()
            .map(|d| d.map(|d| d as f64))
            .collect_vec();
        crate::text::formula(self.at(&Wavevector::ZERO).floats(), &directions)
    }
}

impl Location {
    /// The kind of fewest parameters that has the symmetry of k. On it, k stands as typed if it fits with parameters up
    /// to 1/2; otherwise the arm with the least sum of parameters is taken, and of those the first. `cosets` is a space
    /// group.
    pub fn of(cosets: &Cosets, k: &Wavevector) -> Option<Self> {
        let little = cosets.keeping(k);
        let arms = cosets.transversal(0..cosets.count(), &little);
        let search = |kinds: &'static [Kind], reversed: bool| {
            let k = if reversed { k.negated() } else { *k };
            let fits = itertools::iproduct!(
                kinds.iter().filter(|kind| kind.order == little.len()),
                &arms
            )
            .filter_map(|(kind, &arm)| {
                let (parameters, exact) = kind.meets(&cosets.image(arm, &k), cosets)?;
                let (u, one) = parameters.parts();
                let as_typed = arm == 0 && exact && u.iter().all(|u| 2 * u <= one);
                Some((
                    (!as_typed, Rational::new(u.iter().sum(), one)),
                    Self {
                        kind,
                        arm,
                        parameters,
                        reversed,
                    },
                ))
            });
            fits.min_by_key(|(rank, _)| *rank)
                .map(|(_, location)| location)
        };
        let by_dimension = || {
            Kind::all(cosets.group.number).chunk_by(|a, b| a.directions.len() == b.directions.len())
        };
        [false, true]
            .into_iter()
            .find_map(|reversed| by_dimension().find_map(|kinds| search(kinds, reversed)))
    }

    /// The tabulated arm of the star.
    pub fn wavevector(&self) -> Wavevector {
        let k = self.kind.at(&self.parameters);
        if self.reversed { k.negated() } else { k }
    }

    /// `GM`, `DT`.
    pub fn name(&self) -> String {
        [self.kind.label, if self.reversed { "A" } else { "" }].concat()
    }

    /// `(0,u,0) with u = 1/20`; nothing for a point.
    pub fn describe(&self) -> Option<String> {
        let values = ["u", "v", "w"]
            .iter()
            .zip(self.parameters.fractions())
            .take(self.kind.directions.len());
        let values = values
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ");
        (!values.is_empty()).then(|| {
            format!(
                "{}{} with {values}",
                if self.reversed { "-" } else { "" },
                self.kind.formula()
            )
        })
    }
}
