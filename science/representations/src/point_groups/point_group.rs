//! The tables of a point group. Its irreps are those of a symmorphic space group at Γ.

use super::basis::basis_functions;
use super::names::Mulliken;
use crate::algebra::symmetric_power_traces;
use crate::groups::{Cosets, Wavevector};
use crate::little_groups::LittleGroup;
use itertools::Itertools;
use seitz_base::{Error, Result, unknown_name};
use seitz_math::Complex64;
use seitz_symmetry::{POINT_GROUPS, SpaceGroup, symbol::compact};
use std::collections::HashSet;

/// The ITA number of a primitive symmorphic space group for each of [`POINT_GROUPS`].
const SYMMORPHIC: [i32; 32] = [
    1, 2, 3, 6, 10, 16, 25, 47, 75, 81, 83, 89, 99, 111, 123, 143, 147, 150, 156, 164, 168, 174,
    175, 177, 183, 187, 191, 195, 200, 207, 215, 221,
];
/// The same for other orientations and older names.
const ALIASES: [(&str, i32); 14] = [
    ("S2", 2),
    ("C1h", 6),
    ("2mm", 25),
    ("-4m2", 115),
    ("S6", 147),
    ("312", 149),
    ("321", 150),
    ("3m1", 156),
    ("31m", 157),
    ("-31m", 162),
    ("-3m1", 164),
    ("-62m", 189),
    ("m3", 200),
    ("m3m", 221),
];

/// The trace of a representation on each operation.
type Character = Vec<Complex64>;

/// A point group with its single-valued irreps.
#[non_exhaustive]
pub struct PointGroup {
    /// The irreps, in the order of a printed table.
    pub at_gamma: LittleGroup,
    /// The Hermann–Mauguin symbol.
    pub symbol: &'static str,
    /// The Schoenflies symbol.
    pub schoenflies: &'static str,
    /// One for each irrep.
    pub names: Vec<IrrepNames>,
}

/// The two usual labels of a point group's irrep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IrrepNames {
    /// Mulliken's, such as `T2g`.
    pub mulliken: String,
    /// That of Koster et al. (1963), such as `GM5+`.
    pub koster: String,
}

/// The subgroups of one type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubgroupType {
    /// Their Hermann–Mauguin symbol.
    pub symbol: &'static str,
    /// Their index.
    pub index: usize,
    /// How many there are.
    pub count: usize,
}

/// The Mulliken labels of the states that light can take one state to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SelectionRules {
    /// By absorption, whose operator is a polar vector.
    pub infrared: Vec<String>,
    /// By scattering, whose operator is a symmetric tensor.
    pub raman: Vec<String>,
}

/// The symmorphic space group of the point group with a name.
fn symmorphic_group(name: &str) -> Result<&'static SpaceGroup> {
    let mut known = Vec::new();
    for (&(symbol, schoenflies, _), number) in POINT_GROUPS.iter().zip(SYMMORPHIC) {
        known.extend([(symbol, number), (schoenflies, number)]);
    }
    known.extend(ALIASES);
    let found = known
        .iter()
        .find(|(known, _)| compact(known) == compact(name));
    let group = found.and_then(|&(_, number)| SpaceGroup::numbered(number));
    group.ok_or_else(|| {
        let names = known.iter().map(|&(known, _)| known);
        Error::new(unknown_name("crystallographic point group", name, names))
    })
}

/// The character of a Kronecker product.
fn times(left: &[Complex64], right: &[Complex64]) -> Character {
    left.iter().zip(right).map(|(a, b)| a * b).collect()
}

impl PointGroup {
    /// The group with a Hermann–Mauguin or Schoenflies symbol.
    pub fn named(name: &str) -> Result<Self> {
        let cosets = Cosets::of(symmorphic_group(name)?);
        let mut at_gamma = LittleGroup::new(cosets, Wavevector::ZERO, false)?;
        let symbol = cosets.point_group(&at_gamma.members);
        let mulliken = |irrep: &_| Mulliken::of(cosets, symbol, irrep);
        at_gamma.irreps.sort_by_cached_key(mulliken);
        let names = at_gamma
            .irreps
            .iter()
            .map(mulliken)
            .map(|label| IrrepNames {
                mulliken: label.to_string(),
                koster: label.koster(symbol),
            });
        let listed = POINT_GROUPS.iter().find(|(known, ..)| *known == symbol);
        Ok(Self {
            names: names.collect(),
            at_gamma,
            symbol,
            schoenflies: listed.map_or("", |(_, schoenflies, _)| schoenflies),
        })
    }

    /// Its multiplication table.
    pub fn cosets(&self) -> &'static Cosets {
        self.at_gamma.cosets
    }

    /// The Mulliken labels of the irreps in a character, with their multiplicities.
    pub fn decompose(&self, character: &[Complex64]) -> Vec<(String, usize)> {
        let mut parts = Vec::new();
        for (irrep, names) in self.at_gamma.irreps.iter().zip(&self.names) {
            let multiplicity = self.at_gamma.multiplicity(irrep, character);
            if multiplicity > 0 {
                parts.push((names.mulliken.clone(), multiplicity));
            }
        }
        parts
    }

    /// The same for the Kronecker product of two characters.
    pub fn decompose_product(
        &self,
        left: &[Complex64],
        right: &[Complex64],
    ) -> Vec<(String, usize)> {
        self.decompose(&times(left, right))
    }

    /// The conjugacy classes, each ascending.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let cosets = self.cosets();
        let class_of = |g: usize| {
            let conjugates = (0..cosets.count()).map(|q| cosets.conjugate(g.into(), q).coset);
            conjugates.sorted().dedup().collect_vec()
        };
        (0..cosets.count()).map(class_of).unique().collect()
    }

    /// Every type of subgroup, by rising index.
    ///
    /// Each subgroup is generated by a smaller one and one more element, so all are reached from
    /// the trivial one.
    pub fn subgroups(&self) -> Vec<SubgroupType> {
        let cosets = self.cosets();
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        let mut pending = vec![Vec::new()];
        while let Some(generators) = pending.pop() {
            let members = cosets.generated_by(&generators);
            if !seen.insert(members.clone()) {
                continue;
            }
            found.push((cosets.count() / members.len(), cosets.point_group(&members)));
            // The elements of one coset would all add the same; the first coset adds nothing.
            for &g in &cosets.transversal(0..cosets.count(), &members)[1..] {
                pending.push([&generators[..], &[g]].concat());
            }
        }
        let counted = found.into_iter().sorted().dedup_with_count();
        counted
            .map(|(count, (index, symbol))| SubgroupType {
                symbol,
                index,
                count,
            })
            .collect()
    }

    /// For each irrep, the sets of polynomials and rotations that transform by its matrices.
    pub fn basis_functions(&self) -> Vec<Vec<String>> {
        basis_functions(self.cosets(), &self.at_gamma.irreps)
    }

    /// The character of the n-th symmetric power of a representation.
    fn symmetric_power(&self, character: &[Complex64], n: usize) -> Character {
        let cosets = self.cosets();
        let on_operation = |g: usize| {
            let powers = std::iter::successors(Some(g), |&power| Some(cosets.product(g, power)));
            let traces = powers.take(n).map(|power| character[power]).collect_vec();
            symmetric_power_traces(&traces)[n]
        };
        (0..cosets.count()).map(on_operation).collect()
    }

    /// The character of a polar vector, which has l = 1 and is odd under the inversion.
    fn vector(&self) -> Character {
        self.angular_momentum(2, -1.0)
    }

    /// The characters of the tensors up to rank 4, by their names in Jahn's notation.
    pub fn tensors(&self) -> Vec<(&'static str, Character)> {
        let vector = self.vector();
        let axial = self.angular_momentum(2, 1.0);
        let square = times(&vector, &vector);
        let symmetric = self.symmetric_power(&vector, 2);
        let antisymmetric = square.iter().zip(&symmetric).map(|(a, b)| a - b).collect();
        vec![
            ("V", vector.clone()),
            ("A", axial.clone()),
            ("[V2]", symmetric.clone()),
            ("{V2}", antisymmetric),
            ("V2", square),
            ("VA", times(&vector, &axial)),
            ("[V3]", self.symmetric_power(&vector, 3)),
            ("V[V2]", times(&vector, &symmetric)),
            ("A[V2]", times(&axial, &symmetric)),
            ("[V4]", self.symmetric_power(&vector, 4)),
            ("[[V2]2]", self.symmetric_power(&symmetric, 2)),
        ]
    }

    /// The selection rules from a state with this character: a final state must occur in the
    /// product of the operator with it.
    pub fn selection_rules(&self, initial: &[Complex64]) -> SelectionRules {
        let reached_by = |operator: &[Complex64]| {
            let parts = self.decompose_product(operator, initial);
            parts.into_iter().map(|(label, _)| label).collect()
        };
        let vector = self.vector();
        SelectionRules {
            infrared: reached_by(&vector),
            raman: reached_by(&self.symmetric_power(&vector, 2)),
        }
    }

    /// The character of the angular momentum j = `twice_j` / 2, on which the inversion acts as
    /// `parity`. For a rotation by θ it is Σ cos(mθ), over m from −j to j.
    pub fn angular_momentum(&self, twice_j: i32, parity: f64) -> Character {
        let mut character = Vec::new();
        for coset in &self.cosets().all {
            let half_angle = coset.spin.cosine().acos();
            let twice_m = (-twice_j..=twice_j).step_by(2);
            let sum: f64 = twice_m.map(|n| (f64::from(n) * half_angle).cos()).sum();
            let sign = if coset.turn.improper { parity } else { 1.0 };
            character.push((sign * sum).into());
        }
        character
    }
}
