//! The reduction of a space-group representation to irreps.
//!
//! Each basis state has a wavevector. The states at one arm of a star carry a representation of its little group, whose
//! characters give the multiplicities; projection gives its basis, and the star's representatives carry that to the
//! other arms.

use crate::algebra::{extend_orthonormal, tidy_complex};
use crate::cosets::Cosets;
use crate::labels::Location;
use crate::star::Star;
use crate::{Irrep, Wavevector};
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use std::collections::HashMap;

/// A representation in a basis of states that each have a wavevector.
pub struct Representation<'a> {
    pub wavevectors: Vec<Wavevector>,
    /// An entry of a coset's matrix, by coset, row and column.
    pub entry: &'a dyn Fn(usize, usize, usize) -> Complex64,
}

/// An irrep that occurs, by its places in [`Reducer::stars`] and in that star's irreps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constituent {
    pub star: usize,
    pub irrep: usize,
    pub multiplicity: usize,
}

pub struct Reduction {
    pub parts: Vec<Constituent>,
    /// S with D(g) S = S ⊕ Dᵢ(g), with the parts in order and each repeated; S is conjugated on the left if g is
    /// antiunitary.
    pub matrix: Option<CMatrix>,
}

/// Reduces representations of one group, and keeps the stars that it meets.
pub struct Reducer {
    cosets: &'static Cosets,
    spinor: bool,
    pub stars: Vec<Star>,
    /// The star of each class of wavevectors.
    known: HashMap<Wavevector, usize>,
}

impl Reducer {
    pub fn new(cosets: &'static Cosets, spinor: bool) -> Self {
        Self {
            cosets,
            spinor,
            stars: Vec::new(),
            known: HashMap::new(),
        }
    }

    /// The star of k. In a space group it starts at its tabulated arm.
    fn star(&mut self, k: &Wavevector) -> Result<usize> {
        if let Some(&star) = self.known.get(&k.class(self.cosets.cell())) {
            return Ok(star);
        }
        let location = self
            .cosets
            .group
            .bns
            .is_none()
            .then(|| Location::of(self.cosets, k))
            .flatten();
        let star = Star::new(
            self.cosets,
            location.map_or(*k, |location| location.wavevector()),
            self.spinor,
        )?;
        self.known.extend(
            star.arms
                .iter()
                .map(|arm| (arm.class(self.cosets.cell()), self.stars.len())),
        );
        self.stars.push(star);
        Ok(self.stars.len() - 1)
    }

    /// The stars that some wavevectors make up, the smallest first, and how often each occurs (Aroyo et al. 2006, Eq.
    /// 17).
    pub fn split(&mut self, wavevectors: &[Wavevector]) -> Result<Vec<(usize, usize)>> {
        let stars: Vec<_> = wavevectors.iter().map(|k| self.star(k)).try_collect()?;
        Ok(stars
            .into_iter()
            .sorted_by_key(|&star| (self.stars[star].arms.len(), star))
            .dedup_with_count()
            .map(|(count, star)| (star, count / self.stars[star].arms.len()))
            .collect())
    }

    pub fn reduce(
        &mut self,
        representation: &Representation,
        with_matrix: bool,
    ) -> Result<Reduction> {
        let cell = self.cosets.cell();
        let size = representation.wavevectors.len();
        let states = representation
            .wavevectors
            .iter()
            .map(|k| k.class(cell))
            .zip(0..)
            .into_group_map();
        let mut parts = Vec::new();
        let mut columns = Vec::new();
        for (at, _) in self.split(&representation.wavevectors)? {
            let star = &self.stars[at];
            let rows = star
                .arms
                .iter()
                .map(|arm| &states[&arm.class(cell)][..])
                .collect_vec();
            let trace = |&h: &usize| {
                rows[0]
                    .iter()
                    .map(|&row| (representation.entry)(h, row, row))
                    .sum()
            };
            let characters = star.little.members[..star.little.unitary_order()]
                .iter()
                .map(trace)
                .collect_vec();
            for (place, irrep) in star.little.irreps.iter().enumerate() {
                let multiplicity = star.little.multiplicity(irrep, &characters);
                if multiplicity > 0 {
                    parts.push(Constituent {
                        star: at,
                        irrep: place,
                        multiplicity,
                    });
                }
                for copy in representation.copies(
                    star,
                    irrep,
                    rows[0],
                    if with_matrix { multiplicity } else { 0 },
                ) {
                    columns.extend(representation.spread(star, &rows, &copy));
                }
            }
        }
        Ok(Reduction {
            parts,
            matrix: with_matrix.then(|| CMatrix::from_fn(size, size, |i, j| columns[j][i])),
        })
    }
}

impl Representation<'_> {
    /// Orthogonal copies of an irrep among the states `rows` at the first arm: Σ D(h) X Δ(h)† for unit matrices X.
    fn copies(&self, star: &Star, irrep: &Irrep, rows: &[usize], count: usize) -> Vec<CMatrix> {
        let little = &star.little;
        let mut found = Vec::new();
        // The sum is only real-linear in X if some h are antiunitary.
        for (factor, &seed) in iproduct!([Complex64::ONE, Complex64::I], rows) {
            if found.len() == count {
                break;
            }
            let mut sum = CMatrix::zeros(rows.len(), irrep.dim());
            for ((&h, small), (i, &row)) in iproduct!(
                little.members.iter().zip(&irrep.matrices),
                rows.iter().enumerate()
            ) {
                let entry = (self.entry)(h, row, seed)
                    * if little.cosets.is_antiunitary(h) {
                        factor.conj()
                    } else {
                        factor
                    };
                (0..irrep.dim()).for_each(|j| sum[(i, j)] += entry * small[(j, 0)].conj());
            }
            extend_orthonormal(&mut found, sum);
        }
        found
    }

    /// The columns of a full-group irrep, from those at the first arm. `rows` holds the states at each arm.
    fn spread(&self, star: &Star, rows: &[&[usize]], copy: &CMatrix) -> Vec<Vec<Complex64>> {
        let column = |((&q, there), j): ((&usize, &&[usize]), usize)| {
            let start = |i: usize| {
                if star.little.cosets.is_antiunitary(q) {
                    copy[(i, j)].conj()
                } else {
                    copy[(i, j)]
                }
            };
            let mut column = vec![Complex64::ZERO; self.wavevectors.len()];
            for &row in *there {
                column[row] = tidy_complex(
                    rows[0]
                        .iter()
                        .enumerate()
                        .map(|(i, &from)| (self.entry)(q, row, from) * start(i))
                        .sum(),
                );
            }
            column
        };
        iproduct!(star.representatives.iter().zip(rows), 0..copy.columns)
            .map(column)
            .collect()
    }
}
