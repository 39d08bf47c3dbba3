//! Projective irreps by induction along a solvable chain (Neto 1973; Aroyo et al. 2006, Eqs. 7 to 10).
//!
//! The matrices obey D(g) D(h) = ω(g, h) D(gh) on the cosets' representatives, with D(h) conjugated if g is
//! antiunitary. Wigner's corepresentations are one more step of the same induction, by an antiunitary element.

use crate::algebra::{NEGLIGIBLE, in_basis, is_negligible, real_basis, tidy_complex};
use crate::cosets::Cosets;
use crate::wavevector::{Wavevector, root_of_unity};
use itertools::iproduct;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;

seitz_base::choice! {
    /// How an irrep of the unitary subgroup meets the antiunitary operations: `a` alone, `b` doubled, `c` with a
    /// partner.
    pub enum Wigner { A = "a", B = "b", C = "c" }
}

/// One matrix for each member of a [`Chain`], in its order.
pub type Matrices = Vec<CMatrix>;

/// A corepresentation, and which irreps of the unitary subgroup it holds.
pub struct Corepresentation {
    pub matrices: Matrices,
    pub wigner: Wigner,
    pub sources: [usize; 2],
}

/// A group of cosets that keep k, grown one prime index at a time.
pub struct Chain<'a> {
    cosets: &'a Cosets,
    k: Wavevector,
    spinor: bool,
    /// H, then r H, then r² H, at each step.
    pub members: Vec<usize>,
    places: Vec<Option<usize>>,
    generators: Vec<usize>,
    /// The order after each step, from 1.
    pub orders: Vec<usize>,
}

/// What conjugating by one element does to a representation.
struct Conjugation {
    /// For each member, the place of its conjugate and the phase that goes with it.
    plan: Vec<(usize, Complex64)>,
    antiunitary: bool,
}

impl Conjugation {
    fn entry(&self, phase: Complex64, z: Complex64) -> Complex64 {
        phase * if self.antiunitary { z.conj() } else { z }
    }

    fn of(&self, irrep: &[CMatrix]) -> Matrices {
        self.plan
            .iter()
            .map(|&(place, phase)| irrep[place].map(|z| self.entry(phase, z)))
            .collect()
    }

    /// Whether it takes an irrep to one that is equivalent to `other`.
    fn takes(&self, irrep: &[CMatrix], other: &[CMatrix]) -> bool {
        let images = self
            .plan
            .iter()
            .map(|&(place, phase)| self.entry(phase, irrep[place].trace()));
        images
            .zip(other)
            .all(|(image, other)| is_negligible(image - other.trace()))
    }
}

/// The subgroup that the commutators of `members` generate. In a crystallographic point group they are closed already.
fn derived(cosets: &Cosets, members: &[usize]) -> Vec<usize> {
    let mut found = vec![false; cosets.count()];
    for (&g, &h) in iproduct!(members, members) {
        found[cosets.product(
            cosets.product(g, h),
            cosets.all[cosets.product(h, g)].inverse,
        )] = true;
    }
    members.iter().copied().filter(|&g| found[g]).collect()
}

fn same_characters(first: &[CMatrix], second: &[CMatrix]) -> bool {
    first
        .iter()
        .zip(second)
        .all(|(a, b)| is_negligible(a.trace() - b.trace()))
}

/// A unitary U with A(h) U = U B(h), for equivalent irreps: Σ A(h) X B(h)† for the first unit matrix X that gives one.
fn intertwiner(first: &[CMatrix], second: &[CMatrix]) -> CMatrix {
    let size = first[0].rows;
    let average = |column: usize| {
        CMatrix::from_fn(size, size, |i, j| {
            first
                .iter()
                .zip(second)
                .map(|(a, b)| a[(i, column)] * b[(j, 0)].conj())
                .sum()
        })
    };
    let sum = (0..size)
        .map(average)
        .find(|sum| sum.inner(sum).re > NEGLIGIBLE)
        .expect("the irreps are equivalent");
    sum.scaled((size as f64 / sum.inner(&sum).re).sqrt().into())
}

impl<'a> Chain<'a> {
    /// The chain up to the unitary group `members`, and all its irreps.
    pub fn climb(
        cosets: &'a Cosets,
        members: &[usize],
        k: Wavevector,
        spinor: bool,
    ) -> (Self, Vec<Matrices>) {
        let mut places = vec![None; cosets.count()];
        places[0] = Some(0);
        let mut chain = Self {
            cosets,
            k,
            spinor,
            members: vec![0],
            places,
            generators: Vec::new(),
            orders: vec![1],
        };
        let mut irreps = vec![vec![CMatrix::identity(1)]];
        // A step's element comes out in a plain form, so this order gives the bases (x, y, z) and (x, y) of the
        // textbooks.
        let mut preferred = members.to_vec();
        preferred.sort_by_cached_key(|&g| {
            (
                cosets.all[g].turn.improper,
                cosets.all[g].spin.obliqueness(),
            )
        });
        // Between two terms of the derived series the quotient is abelian, so every subgroup there is normal.
        let series: Vec<_> = std::iter::successors(Some(preferred), |last| {
            (last.len() > 1).then(|| derived(cosets, last))
        })
        .collect();
        for term in series.iter().rev() {
            while let Some((&r, index)) =
                iproduct!(term, [2, 3]).find(|&(&r, index)| chain.has_order(r, index))
            {
                irreps = chain.step(irreps, r, index);
            }
        }
        if iproduct!(&chain.generators, members).all(|(&r, &g)| chain.factor(r, g).im == 0.0) {
            irreps.iter_mut().for_each(make_real);
        }
        (chain, irreps)
    }

    /// Where a member stands in each [`Matrices`].
    pub fn place(&self, coset: usize) -> usize {
        self.places[coset].expect("the coset is in the little group")
    }

    /// ω(g, h).
    fn factor(&self, g: usize, h: usize) -> Complex64 {
        self.cosets
            .times(g.into(), h.into())
            .phase(&self.k, self.spinor)
    }

    /// The coset of r^`index`, and the phase by which D(r)^`index` exceeds its matrix.
    fn power(&self, r: usize, index: usize) -> (usize, Complex64) {
        let power = (1..index).fold(r.into(), |power, _| self.cosets.times(r.into(), power));
        (power.coset, power.phase(&self.k, self.spinor))
    }

    fn has_order(&self, r: usize, index: usize) -> bool {
        self.places[r].is_none()
            && self.places[(1..index).fold(r, |power, _| self.cosets.product(r, power))].is_some()
    }

    /// The map from Δ to Δ′, for which D(h) D(r) = D(r) Δ′(h) if D holds Δ.
    fn conjugation(&self, r: usize) -> Conjugation {
        let conjugate = |&h: &usize| {
            let turned = self
                .cosets
                .product(self.cosets.all[r].inverse, self.cosets.product(h, r));
            (
                self.place(turned),
                self.factor(h, r) * self.factor(r, turned).conj(),
            )
        };
        Conjugation {
            plan: self.members.iter().map(conjugate).collect(),
            antiunitary: self.cosets.is_antiunitary(r),
        }
    }

    /// The matrices on the subgroup and at r of the representation induced from an orbit of conjugates (Eqs. 7 and 8).
    fn induce(&self, orbit: &[&[CMatrix]], r: usize) -> (Matrices, CMatrix) {
        let (power, phase) = self.power(r, orbit.len());
        let size = orbit[0][0].rows;
        let corner = &orbit[0][self.place(power)];
        let last = size * (orbit.len() - 1);
        let shift = CMatrix::from_fn(last + size, last + size, |i, j| {
            match i < size && j >= last {
                true => phase * corner[(i, j - last)],
                false => f64::from(i == j + size).into(),
            }
        });
        let sum = |h: usize| {
            CMatrix::direct_sum(&orbit.iter().map(|irrep| &irrep[h]).collect::<Vec<_>>())
        };
        ((0..self.members.len()).map(sum).collect(), shift)
    }

    /// Adds r to the group, and completes each representation from its matrices on the subgroup and at r.
    fn adjoin(
        &mut self,
        r: usize,
        index: usize,
        starts: Vec<(Matrices, CMatrix)>,
    ) -> Vec<Matrices> {
        let mut phases = Vec::new();
        let antiunitary = self.cosets.is_antiunitary(r);
        for place in 0..self.members.len() * (index - 1) {
            let product = self.cosets.product(r, self.members[place]);
            phases.push(self.factor(r, self.members[place]).conj());
            self.places[product] = Some(self.members.len());
            self.members.push(product);
        }
        self.generators.push(r);
        self.orders.push(self.members.len());
        let complete = |(mut matrices, at_r): (Matrices, CMatrix)| {
            matrices.reserve_exact(phases.len());
            for (place, phase) in phases.iter().enumerate() {
                let mut product = if antiunitary {
                    &at_r * &matrices[place].conjugate()
                } else {
                    &at_r * &matrices[place]
                };
                product
                    .entries
                    .iter_mut()
                    .for_each(|z| *z = tidy_complex(*z * phase));
                matrices.push(product);
            }
            matrices
        };
        starts.into_iter().map(complete).collect()
    }

    fn step(&mut self, mut irreps: Vec<Matrices>, r: usize, index: usize) -> Vec<Matrices> {
        let conjugation = self.conjugation(r);
        let (power, phase) = self.power(r, index);
        let mut starts = Vec::new();
        irreps.reverse();
        while let Some(irrep) = irreps.pop() {
            if conjugation.takes(&irrep, &irrep) {
                // Eqs. 9 and 10: U^p is a multiple of what D(r)^p must be, and each p-th root of it gives an irrep.
                let u = if irrep[0].rows == 1 {
                    CMatrix::identity(1)
                } else {
                    intertwiner(&irrep, &conjugation.of(&irrep))
                };
                let raised = (1..index).fold(u.clone(), |raised, _| &raised * &u);
                let ratio = tidy_complex(phase * raised.inner(&irrep[self.place(power)]));
                let root = Complex64::cis(ratio.arg() / index as f64);
                let roots =
                    (0..index as i64).map(|m| u.scaled(root * root_of_unity(m, index as i64)));
                starts.extend(std::iter::repeat_n(irrep, index).zip(roots));
            } else {
                let conjugate = conjugation.of(&irrep);
                let third = (index == 3).then(|| conjugation.of(&conjugate));
                let orbit: Vec<&[CMatrix]> = [&irrep, &conjugate]
                    .into_iter()
                    .chain(&third)
                    .map(Vec::as_slice)
                    .collect();
                irreps.retain(|other| {
                    !orbit[1..]
                        .iter()
                        .any(|conjugate| same_characters(other, conjugate))
                });
                starts.push(self.induce(&orbit, r));
            }
        }
        self.adjoin(r, index, starts)
    }

    /// Adds the antiunitary coset `a`, and gives the corepresentations in the order of their first irreps.
    pub fn corepresentations(&mut self, irreps: &[Matrices], a: usize) -> Vec<Corepresentation> {
        let conjugation = self.conjugation(a);
        let (square, phase) = self.power(a, 2);
        let mut starts = Vec::new();
        let mut kinds = Vec::new();
        for (first, irrep) in irreps.iter().enumerate() {
            let conjugate = conjugation.of(irrep);
            let Some(second) =
                (first..irreps.len()).find(|&other| same_characters(&irreps[other], &conjugate))
            else {
                continue;
            };
            let u = (first == second).then(|| intertwiner(irrep, &conjugate));
            let (wigner, start) = match u {
                Some(u)
                    if (phase * (&u * &u.conjugate()).inner(&irrep[self.place(square)])).re
                        > 0.0 =>
                {
                    (Wigner::A, (irrep.clone(), u))
                }
                Some(_) => (Wigner::B, self.induce(&[irrep, &conjugate], a)),
                None => (Wigner::C, self.induce(&[irrep, &conjugate], a)),
            };
            kinds.push((wigner, [first, second]));
            starts.push(start);
        }
        let completed = self.adjoin(a, 2, starts).into_iter().zip(kinds);
        completed
            .map(|(matrices, (wigner, sources))| Corepresentation {
                matrices,
                wigner,
                sources,
            })
            .collect()
    }
}

/// Turns an irrep with a real factor system to real matrices, if its Frobenius–Schur indicator is +1.
fn make_real(irrep: &mut Matrices) {
    let is_real = irrep
        .iter()
        .flat_map(|matrix| &matrix.entries)
        .all(|z| z.im == 0.0);
    if is_real
        || irrep
            .iter()
            .any(|matrix| matrix.trace().im.abs() > NEGLIGIBLE)
    {
        return;
    }
    let involution = intertwiner(
        irrep,
        &irrep.iter().map(CMatrix::conjugate).collect::<Vec<_>>(),
    );
    if (&involution * &involution.conjugate()).trace().re > 0.0 {
        let basis = real_basis(&involution);
        irrep
            .iter_mut()
            .for_each(|matrix| *matrix = in_basis(matrix, &basis));
    }
}
