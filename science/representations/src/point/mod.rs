//! The 32 point groups: their irreps are those of a symmorphic space group at Γ.

mod basis;
mod names;

pub use basis::basis_functions;
pub use names::mulliken;

use crate::cosets::Cosets;
use crate::{LittleGroup, Wavevector};
use itertools::Itertools;
use seitz_base::{Error, Result, unknown_name};
use seitz_math::Complex64;
use seitz_symmetry::{POINT_GROUPS, SpaceGroup, symbol::compact};
use std::collections::HashSet;

/// A primitive symmorphic space group for each of [`POINT_GROUPS`].
const SYMMORPHIC: [i32; 32] = [
    1, 2, 3, 6, 10, 16, 25, 47, 75, 81, 83, 89, 99, 111, 123, 143, 147, 150, 156, 164, 168, 174,
    175, 177, 183, 187, 191, 195, 200, 207, 215, 221,
];
/// Other orientations and older names.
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

pub struct PointGroup {
    /// With its irreps in the order of `names`.
    pub at_gamma: LittleGroup,
    pub symbol: &'static str,
    pub schoenflies: &'static str,
    /// Each irrep's Mulliken and Koster label.
    pub names: Vec<(String, String)>,
}

impl PointGroup {
    /// The group with a Hermann–Mauguin or Schoenflies symbol.
    pub fn named(name: &str) -> Result<Self> {
        let known = POINT_GROUPS
            .iter()
            .zip(SYMMORPHIC)
            .flat_map(|(group, number)| [(group.0, number), (group.1, number)])
            .chain(ALIASES);
        let group = known
            .clone()
            .find(|(known, _)| compact(known) == compact(name))
            .and_then(|(_, number)| SpaceGroup::numbered(number));
        let group = group.ok_or_else(|| {
            Error::new(unknown_name(
                "crystallographic point group",
                name,
                known.map(|(known, _)| known),
            ))
        })?;
        let mut at_gamma = LittleGroup::new(Cosets::of(group), Wavevector::ZERO, false)?;
        let symbol = at_gamma.cosets.point_group(&at_gamma.members);
        let named = std::mem::take(&mut at_gamma.irreps)
            .into_iter()
            .map(|irrep| (names::of(at_gamma.cosets, symbol, &irrep), irrep));
        let names;
        (names, at_gamma.irreps) = named
            .sorted_by_key(|(name, _)| name.rank())
            .map(|(name, irrep)| ((name.mulliken(), name.koster(symbol)), irrep))
            .unzip();
        let schoenflies = POINT_GROUPS
            .iter()
            .find(|group| group.0 == symbol)
            .map_or("", |group| group.1);
        Ok(Self {
            at_gamma,
            symbol,
            schoenflies,
            names,
        })
    }

    pub fn cosets(&self) -> &'static Cosets {
        self.at_gamma.cosets
    }

    /// A character, from its value on each operation.
    pub fn character(&self, value: impl Fn(usize) -> f64) -> Vec<Complex64> {
        (0..self.cosets().count())
            .map(|g| value(g).into())
            .collect()
    }

    /// The Mulliken labels of the irreps in a character, with their multiplicities.
    pub fn decompose(&self, character: &[Complex64]) -> Vec<(String, usize)> {
        let counts = self
            .at_gamma
            .irreps
            .iter()
            .map(|irrep| self.at_gamma.multiplicity(irrep, character));
        self.names
            .iter()
            .zip(counts)
            .filter(|(_, count)| *count > 0)
            .map(|(name, count)| (name.0.clone(), count))
            .collect()
    }

    /// The conjugacy classes, each ascending.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let all = 0..self.cosets().count();
        let class = |g: usize| {
            all.clone()
                .map(|q| self.cosets().conjugate(g.into(), q).coset)
                .sorted()
                .dedup()
                .collect_vec()
        };
        all.clone().map(class).unique().collect()
    }

    /// The symbol and index of every subgroup.
    pub fn subgroups(&self) -> Vec<(&'static str, usize)> {
        let cosets = self.cosets();
        let mut seen = HashSet::new();
        let mut pending = vec![Vec::new()];
        let mut found = Vec::new();
        while let Some(generators) = pending.pop() {
            let mut members = vec![0];
            let mut mask = 1u64;
            let mut next = 0;
            while let Some(&g) = members.get(next) {
                for product in generators.iter().map(|&r| cosets.product(r, g)) {
                    members.extend((mask >> product & 1 == 0).then_some(product));
                    mask |= 1 << product;
                }
                next += 1;
            }
            if seen.insert(mask) {
                found.push((cosets.point_group(&members), cosets.count() / members.len()));
                let others = cosets
                    .transversal(0..cosets.count(), &members)
                    .into_iter()
                    .skip(1);
                pending.extend(others.map(|r| [&generators[..], &[r]].concat()));
            }
        }
        found
    }

    /// The character of the n-th symmetric power, by Newton's identity n hₙ = Σ χ(gᵐ) hₙ₋ₘ.
    pub fn symmetric_power(&self, character: &[Complex64], n: usize) -> Vec<Complex64> {
        let at = |g: usize| {
            let powers =
                std::iter::successors(Some(g), |&power| Some(self.cosets().product(g, power)))
                    .take(n)
                    .collect_vec();
            let mut sums = vec![Complex64::ONE];
            for degree in 1..=n {
                sums.push(
                    (0..degree)
                        .map(|m| character[powers[m]] * sums[degree - 1 - m])
                        .sum::<Complex64>()
                        / degree as f64,
                );
            }
            sums[n]
        };
        (0..character.len()).map(at).collect()
    }

    /// The characters of the tensors up to rank 4, by their names in Jahn's notation.
    pub fn tensors(&self) -> [(&'static str, Vec<Complex64>); 11] {
        let vector = self.angular_momentum(2, -1.0);
        let axial = self.angular_momentum(2, 1.0);
        let square = times(&vector, &vector);
        let symmetric = self.symmetric_power(&vector, 2);
        [
            ("V", vector.clone()),
            ("A", axial.clone()),
            ("[V2]", symmetric.clone()),
            (
                "{V2}",
                square
                    .iter()
                    .zip(&symmetric)
                    .map(|(whole, symmetric)| whole - symmetric)
                    .collect(),
            ),
            ("V2", square),
            ("VA", times(&vector, &axial)),
            ("[V3]", self.symmetric_power(&vector, 3)),
            ("V[V2]", times(&vector, &symmetric)),
            ("A[V2]", times(&axial, &symmetric)),
            ("[V4]", self.symmetric_power(&vector, 4)),
            ("[[V2]2]", self.symmetric_power(&symmetric, 2)),
        ]
    }

    /// The irreps that a vector, and that a symmetric tensor, can take a state with these characters to.
    pub fn transitions(&self, from: &[Complex64]) -> [Vec<String>; 2] {
        let vector = self.angular_momentum(2, -1.0);
        let allowed = |operator: Vec<Complex64>| {
            self.decompose(&times(&operator, from))
                .into_iter()
                .map(|(name, _)| name)
                .collect()
        };
        [vector.clone(), self.symmetric_power(&vector, 2)].map(allowed)
    }

    /// The character of angular momentum `twice_j` / 2, on which the inversion acts as `parity`.
    pub fn angular_momentum(&self, twice_j: i32, parity: f64) -> Vec<Complex64> {
        self.character(|g| {
            let coset = &self.cosets().all[g];
            let sum: f64 = (-twice_j..=twice_j)
                .step_by(2)
                .map(|twice_m| (f64::from(twice_m) * coset.spin.cosine.acos()).cos())
                .sum();
            if coset.turn.improper {
                parity * sum
            } else {
                sum
            }
        })
    }
}

/// The character of a Kronecker product.
pub fn times(left: &[Complex64], right: &[Complex64]) -> Vec<Complex64> {
    left.iter().zip(right).map(|(a, b)| a * b).collect()
}
