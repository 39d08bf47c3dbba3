//! The reduction of a space-group representation to irreps.
//!
//! Each basis state has a wavevector. The states at the first arm of a star carry a representation
//! of its little group, whose characters give the multiplicities. Projection gives the irreps' bases
//! there, and the star's representatives carry those to the other arms.

use crate::algebra::extend_orthonormal;
use crate::groups::{Cosets, Wavevector};
use crate::little_groups::{FullIrrep, Irrep, LittleGroup, Location, Star};
use crate::rounding::tidy_complex;
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use std::collections::HashMap;

/// A representation D in a basis of states that each have a wavevector.
pub(super) struct Representation<'a> {
    pub wavevectors: Vec<Wavevector>,
    /// An entry of a coset's matrix, by coset, row and column.
    pub entry: &'a dyn Fn(usize, usize, usize) -> Complex64,
}

/// An irrep that occurs in a representation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constituent {
    /// Its star's place in [`Reducer::stars`].
    pub star: usize,
    /// Its place among that star's irreps.
    pub irrep: usize,
    /// How often it occurs.
    pub multiplicity: usize,
}

/// A star that occurs among some wavevectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StarCount {
    /// Its place in [`Reducer::stars`].
    pub star: usize,
    /// How often each of its arms occurs.
    pub multiplicity: usize,
}

/// A representation D as a sum of irreps Dᵢ.
#[non_exhaustive]
pub struct Reduction {
    /// The irreps, the smallest stars first.
    pub parts: Vec<Constituent>,
    /// If it was asked for, the unitary S with D(g) S = S ⊕ Dᵢ(g), where the parts are in order and
    /// each repeated. S is conjugated on the left if g is antiunitary.
    pub matrix: Option<CMatrix>,
}

/// Reduces representations of one group, and keeps the stars that it meets.
pub struct Reducer {
    cosets: &'static Cosets,
    spinor: bool,
    /// The stars so far.
    pub stars: Vec<Star>,
    /// The place in `stars` for each class of equivalent wavevectors.
    star_of_class: HashMap<Wavevector, usize>,
}

impl Reducer {
    /// For the single-valued representations of a group, or else the double-valued ones.
    pub fn new(cosets: &'static Cosets, spinor: bool) -> Self {
        Self {
            cosets,
            spinor,
            stars: Vec::new(),
            star_of_class: HashMap::new(),
        }
    }

    /// The irrep that a constituent stands for.
    pub fn irrep(&self, constituent: &Constituent) -> FullIrrep<'_> {
        self.stars[constituent.star].irrep(constituent.irrep)
    }

    /// The place of the star of k, which is added if it is new. In a space group it starts at its
    /// tabulated arm.
    fn star_of(&mut self, k: &Wavevector) -> Result<usize> {
        let cell = self.cosets.cell();
        if let Some(&place) = self.star_of_class.get(&k.class(cell)) {
            return Ok(place);
        }
        let location = match self.cosets.group.bns {
            None => Location::of(self.cosets, k),
            Some(_) => None,
        };
        let first_arm = location.map_or(*k, |location| location.wavevector());
        let star = Star::new(self.cosets, first_arm, self.spinor)?;
        let place = self.stars.len();
        for arm in &star.arms {
            self.star_of_class.insert(arm.class(cell), place);
        }
        self.stars.push(star);
        Ok(place)
    }

    /// The stars that some wavevectors make up, the smallest first (Aroyo et al. 2006, Eq. 17).
    pub fn split(&mut self, wavevectors: &[Wavevector]) -> Result<Vec<StarCount>> {
        let mut stars: Vec<_> = wavevectors.iter().map(|k| self.star_of(k)).try_collect()?;
        let arms = |star: usize| self.stars[star].arms.len();
        stars.sort_by_key(|&star| (arms(star), star));
        let counted = stars.into_iter().dedup_with_count();
        Ok(counted
            .map(|(wavevectors, star)| StarCount {
                star,
                multiplicity: wavevectors / arms(star),
            })
            .collect())
    }

    /// The irreps in a representation and, `with_matrix`, the basis that shows them.
    pub(super) fn reduce(
        &mut self,
        representation: &Representation,
        with_matrix: bool,
    ) -> Result<Reduction> {
        let cell = self.cosets.cell();
        let classes = representation.wavevectors.iter().map(|k| k.class(cell));
        let states_of_class = classes.zip(0..).into_group_map();
        let mut parts = Vec::new();
        let mut columns = Vec::new();
        for StarCount { star: place, .. } in self.split(&representation.wavevectors)? {
            let star = &self.stars[place];
            let states_by_arm = (star.arms.iter())
                .map(|arm| states_of_class[&arm.class(cell)].as_slice())
                .collect_vec();
            let at_first_arm = states_by_arm[0];
            let characters = representation.characters(&star.little, at_first_arm);
            for (number, irrep) in star.little.irreps.iter().enumerate() {
                let multiplicity = star.little.multiplicity(irrep, &characters);
                if multiplicity == 0 {
                    continue;
                }
                parts.push(Constituent {
                    star: place,
                    irrep: number,
                    multiplicity,
                });
                if with_matrix {
                    for copy in
                        representation.copies(&star.little, irrep, at_first_arm, multiplicity)
                    {
                        columns.extend(representation.on_all_arms(star, &states_by_arm, &copy));
                    }
                }
            }
        }
        let size = representation.wavevectors.len();
        Ok(Reduction {
            parts,
            matrix: with_matrix.then(|| CMatrix::from_fn(size, size, |i, j| columns[j][i])),
        })
    }
}

impl Representation<'_> {
    /// The characters of the unitary little group on the states at its k.
    fn characters(&self, little: &LittleGroup, states: &[usize]) -> Vec<Complex64> {
        let trace = |&h: &usize| {
            states
                .iter()
                .map(|&state| (self.entry)(h, state, state))
                .sum()
        };
        little.unitary_members().iter().map(trace).collect()
    }

    /// `count` orthonormal copies of an irrep Δ among the states at its k. Each has its partners as
    /// columns: the partner j is Σₕ Δⱼ₀(h)* D(h) v, for a basis state v.
    fn copies(
        &self,
        little: &LittleGroup,
        irrep: &Irrep,
        states: &[usize],
        count: usize,
    ) -> Vec<CMatrix> {
        let mut found = Vec::new();
        // With antiunitary h the sum is linear only over the reals, so i v may give a new copy.
        for (factor, &seed) in iproduct!([Complex64::ONE, Complex64::I], states) {
            if found.len() == count {
                break;
            }
            let mut partners = CMatrix::zeros(states.len(), irrep.dim());
            for (&h, small) in little.members.iter().zip(&irrep.matrices) {
                let factor = little.cosets.conjugate_if_antiunitary(h, factor);
                for (i, &state) in states.iter().enumerate() {
                    let image = (self.entry)(h, state, seed) * factor;
                    for j in 0..irrep.dim() {
                        partners[(i, j)] += image * small[(j, 0)].conj();
                    }
                }
            }
            extend_orthonormal(&mut found, partners);
        }
        found
    }

    /// The basis of a full-group irrep, as whole columns: D(q) applied to each partner of a `copy`
    /// at the first arm, for the representative q of each arm.
    fn on_all_arms(
        &self,
        star: &Star,
        states_by_arm: &[&[usize]],
        copy: &CMatrix,
    ) -> Vec<Vec<Complex64>> {
        let cosets = star.little.cosets;
        let mut columns = Vec::new();
        for (&q, &states) in star.representatives.iter().zip(states_by_arm) {
            for partner in 0..copy.columns {
                let mut column = vec![Complex64::ZERO; self.wavevectors.len()];
                for &to in states {
                    for (i, &from) in states_by_arm[0].iter().enumerate() {
                        let amplitude = cosets.conjugate_if_antiunitary(q, copy[(i, partner)]);
                        column[to] += (self.entry)(q, to, from) * amplitude;
                    }
                    column[to] = tidy_complex(column[to]);
                }
                columns.push(column);
            }
        }
        columns
    }
}
