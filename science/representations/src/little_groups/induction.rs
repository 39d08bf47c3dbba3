//! Projective irreps by induction along a solvable chain (Neto 1973; Aroyo et al. 2006, Eqs. 7
//! to 10).
//!
//! On the cosets' representatives the matrices obey D(g) D(h) = ω(g, h) D(gh), with D(h) conjugated
//! if g is antiunitary. The factor system ω holds the phases of lattice translations and the sign
//! of the rotation by 2π.
//!
//! Every crystallographic point group is reached from the trivial one in steps from H to
//! G = H ∪ rH ∪ … ∪ rᵖ⁻¹H, where H is normal in G and the index p is 2 or 3. Conjugating by r takes
//! an irrep Δ of H to an irrep Δ′. If the two are equivalent, Δ extends to G in p ways. If not, the
//! p conjugates together induce one irrep of G. Wigner's corepresentations are one more such step,
//! by an antiunitary r.

use crate::algebra::{in_basis, real_basis};
use crate::groups::{Coset, Cosets, Element, Wavevector, root_of_unity};
use crate::rounding::{NEGLIGIBLE, is_negligible, tidy_complex};
use itertools::{Itertools, iproduct};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;

seitz_base::choice! {
    /// How an irrep of the unitary subgroup meets the antiunitary operations: `a` alone, `b` doubled, `c` with a
    /// partner.
    pub enum Wigner { A = "a", B = "b", C = "c" }
}

/// A representation: one matrix for each member of a [`SolvableChain`], in its order.
pub type Matrices = Vec<CMatrix>;

/// An irreducible representation of a group with antiunitary operations.
pub struct Corepresentation {
    pub matrices: Matrices,
    pub wigner: Wigner,
    /// The places of the two irreps of the unitary subgroup that it holds. They are the same unless
    /// its type is c.
    pub sources: [usize; 2],
}

/// Enough of a representation of G = H ∪ rH ∪ … to give the rest by multiplication.
struct Generated {
    on_subgroup: Matrices,
    at_generator: CMatrix,
}

/// A power rᵖ that lies in the subgroup: D(r)ᵖ is `phase` times the matrix at `place`.
struct Power {
    place: usize,
    phase: Complex64,
}

/// The map from Δ to its conjugate by r: Δ′(h) = ω(h, r) ω(r, h′)* Δ(h′), with h′ = r⁻¹ h r, and
/// with Δ(h′) conjugated if r is antiunitary. If D holds Δ, then D(h) D(r) = D(r) Δ′(h).
struct Conjugation {
    /// For each h, the place of h′.
    places: Vec<usize>,
    /// For each h, ω(h, r) ω(r, h′)*.
    phases: Vec<Complex64>,
    is_antiunitary: bool,
}

impl Conjugation {
    /// An entry or the trace of Δ′(h), from the same of Δ(h′).
    fn carry(&self, h: usize, z: Complex64) -> Complex64 {
        self.phases[h] * if self.is_antiunitary { z.conj() } else { z }
    }

    /// The matrices of Δ′.
    fn matrices(&self, irrep: &[CMatrix]) -> Matrices {
        let matrix = |h: usize| irrep[self.places[h]].map(|z| self.carry(h, z));
        (0..self.places.len()).map(matrix).collect()
    }

    /// The characters of Δ′, which cost less than its matrices.
    fn characters(&self, irrep: &[CMatrix]) -> impl Iterator<Item = Complex64> {
        (0..self.places.len()).map(|h| self.carry(h, irrep[self.places[h]].trace()))
    }
}

/// Whether an irrep has these characters, and so is equivalent to the irrep that they come from.
fn has_characters(irrep: &[CMatrix], characters: impl Iterator<Item = Complex64>) -> bool {
    let mut pairs = irrep.iter().zip(characters);
    pairs.all(|(matrix, character)| is_negligible(matrix.trace() - character))
}

/// A unitary U with A(h) U = U B(h), for two equivalent irreps A and B.
///
/// By Schur's lemma Σₕ A(h) X B(h)† is a multiple of U for any X. Of the X that have a single 1,
/// in their first column, at least one gives a multiple that is not zero.
fn intertwiner(a: &[CMatrix], b: &[CMatrix]) -> CMatrix {
    let dim = a[0].rows;
    for row_of_one in 0..dim {
        let sum = CMatrix::from_fn(dim, dim, |i, j| {
            let terms = a.iter().zip(b);
            terms
                .map(|(a, b)| a[(i, row_of_one)] * b[(j, 0)].conj())
                .sum()
        });
        let squared_norm = sum.inner(&sum).re;
        if squared_norm > NEGLIGIBLE {
            return sum.scaled((dim as f64 / squared_norm).sqrt().into());
        }
    }
    unreachable!("the irreps are equivalent")
}

/// A key that sorts proper rotations before improper ones, half turns before others, and then the
/// Cartesian axes before oblique ones, with x first.
fn obliqueness(coset: &Coset) -> impl Ord + use<> {
    // In hundredths, so that rounding errors do not decide the order.
    let axis = coset.spin.vector().map(|x| (100.0 * x).round() as i32);
    let is_half_turn = coset.spin.cosine() <= 0.0;
    let taxicab_length: i32 = axis.iter().map(|x| x.abs()).sum();
    (
        coset.turn.improper,
        !is_half_turn,
        taxicab_length,
        std::cmp::Reverse(axis),
    )
}

/// The derived series of a group, from the group down to the trivial one. Each term is the set of
/// commutators of the one before, which in a crystallographic point group is closed already. The
/// members stay in their order.
fn derived_series(cosets: &Cosets, group: Vec<usize>) -> Vec<Vec<usize>> {
    let mut series = vec![group];
    while let Some(last) = series.last().filter(|last| last.len() > 1) {
        let mut is_commutator = vec![false; cosets.count()];
        for (&g, &h) in iproduct!(last, last) {
            let hg_inverse = cosets.all[cosets.product(h, g)].inverse;
            is_commutator[cosets.product(cosets.product(g, h), hg_inverse)] = true;
        }
        let next = last.iter().copied().filter(|&g| is_commutator[g]).collect();
        series.push(next);
    }
    series
}

/// Turns an irrep with a real factor system into real matrices, if it has a real form.
fn make_real(irrep: &mut Matrices) {
    let is_real = |matrix: &CMatrix| matrix.entries.iter().all(|z| z.im == 0.0);
    let has_complex_trace = |matrix: &CMatrix| matrix.trace().im.abs() > NEGLIGIBLE;
    if irrep.iter().all(is_real) || irrep.iter().any(has_complex_trace) {
        return;
    }
    // With real characters, D U = U D* for some U. U U* is the Frobenius–Schur indicator: +1 if
    // the irrep is real, and −1 if it is pseudoreal.
    let conjugate = irrep.iter().map(CMatrix::conjugate).collect_vec();
    let u = intertwiner(irrep, &conjugate);
    if (&u * &u.conjugate()).trace().re > 0.0 {
        let basis = real_basis(&u);
        for matrix in irrep {
            *matrix = in_basis(matrix, &basis);
        }
    }
}

/// A group of cosets that keep k, grown by one prime index at a time.
pub struct SolvableChain<'a> {
    cosets: &'a Cosets,
    k: Wavevector,
    spinor: bool,
    /// The cosets so far: at each step H, then r H, then r² H.
    pub members: Vec<usize>,
    /// For each coset of the space group, its place in `members`.
    places: Vec<Option<usize>>,
    /// The r of each step.
    generators: Vec<usize>,
    /// The order after each step, from 1.
    pub orders: Vec<usize>,
}

impl<'a> SolvableChain<'a> {
    /// The chain from the trivial group up to the unitary little co-group `members`, and all the
    /// irreps of that group.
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

        // A generator's matrix comes out in a plain form. Taking proper half turns about the
        // Cartesian axes first therefore gives the bases (x, y, z) and (x, y) of the textbooks.
        let mut preferred = members.to_vec();
        preferred.sort_by_cached_key(|&g| obliqueness(&cosets.all[g]));
        // Between two terms of the derived series the quotient is abelian, so every subgroup there
        // is normal.
        for term in derived_series(cosets, preferred).iter().rev() {
            while let Some((r, index)) = chain.next_generator(term) {
                irreps = chain.step(irreps, r, index);
            }
        }

        let has_real_factor_system =
            iproduct!(&chain.generators, members).all(|(&r, &g)| chain.factor(r, g).im == 0.0);
        if has_real_factor_system {
            irreps.iter_mut().for_each(make_real);
        }
        (chain, irreps)
    }

    /// Where a member stands in each [`Matrices`].
    pub fn place(&self, coset: usize) -> usize {
        self.places[coset].expect("the coset is in the little group")
    }

    /// The factor system ω(g, h).
    fn factor(&self, g: usize, h: usize) -> Complex64 {
        let product = self.cosets.times(g.into(), h.into());
        product.phase(&self.k, self.spinor)
    }

    /// The first candidate r that is no member yet but whose square or cube is, with that exponent.
    fn next_generator(&self, candidates: &[usize]) -> Option<(usize, usize)> {
        let is_member = |g: usize| self.places[g].is_some();
        for &r in candidates.iter().filter(|&&r| !is_member(r)) {
            let square = self.cosets.product(r, r);
            if is_member(square) {
                return Some((r, 2));
            } else if is_member(self.cosets.product(r, square)) {
                return Some((r, 3));
            }
        }
        None
    }

    /// r to the power `index`, which must be a member.
    fn power(&self, r: usize, index: usize) -> Power {
        let mut power = Element::from(r);
        for _ in 1..index {
            power = self.cosets.times(r.into(), power);
        }
        Power {
            place: self.place(power.coset),
            phase: power.phase(&self.k, self.spinor),
        }
    }

    /// What conjugating by r does to the representations of the group so far.
    fn conjugation(&self, r: usize) -> Conjugation {
        let r_inverse = self.cosets.all[r].inverse;
        let mut places = Vec::with_capacity(self.members.len());
        let mut phases = Vec::with_capacity(self.members.len());
        for &h in &self.members {
            let conjugate = self.cosets.product(r_inverse, self.cosets.product(h, r));
            places.push(self.place(conjugate));
            phases.push(self.factor(h, r) * self.factor(r, conjugate).conj());
        }
        Conjugation {
            places,
            phases,
            is_antiunitary: self.cosets.is_antiunitary(r),
        }
    }

    /// Adds the unitary generator r of a prime `index`, and turns all the irreps of the group so
    /// far into all those of the larger one.
    fn step(&mut self, mut irreps: Vec<Matrices>, r: usize, index: usize) -> Vec<Matrices> {
        let conjugation = self.conjugation(r);
        let power = self.power(r, index);
        let mut generated = Vec::new();
        // They are taken from the end, and so in their own order.
        irreps.reverse();
        while let Some(irrep) = irreps.pop() {
            if has_characters(&irrep, conjugation.characters(&irrep)) {
                extend(irrep, &conjugation, &power, index, &mut generated);
                continue;
            }
            let mut orbit = vec![irrep];
            for last in 0..index - 1 {
                let conjugate = conjugation.matrices(&orbit[last]);
                // A conjugate would induce the same irrep again.
                irreps.retain(|other| !has_characters(other, conjugate.iter().map(CMatrix::trace)));
                orbit.push(conjugate);
            }
            generated.push(induce(&orbit, &power));
        }
        self.adjoin(r, index, generated)
    }

    /// Adds the antiunitary coset `a`, and gives the corepresentations in the order of their first
    /// irreps.
    pub fn corepresentations(&mut self, irreps: &[Matrices], a: usize) -> Vec<Corepresentation> {
        let conjugation = self.conjugation(a);
        let square = self.power(a, 2);
        let mut generated = Vec::new();
        let mut types_and_sources = Vec::new();
        for (first, irrep) in irreps.iter().enumerate() {
            let is_partner =
                |&other: &usize| has_characters(&irreps[other], conjugation.characters(irrep));
            // If its partner came earlier, their corepresentation is known already.
            let Some(second) = (first..irreps.len()).find(is_partner) else {
                continue;
            };
            let conjugate = conjugation.matrices(irrep);
            let (wigner, corepresentation) = if first == second {
                extend_or_double(irrep.clone(), conjugate, &square)
            } else {
                (Wigner::C, induce(&[irrep.clone(), conjugate], &square))
            };
            generated.push(corepresentation);
            types_and_sources.push((wigner, [first, second]));
        }
        let completed = self.adjoin(a, 2, generated);
        let described = completed.into_iter().zip(types_and_sources);
        described
            .map(|(matrices, (wigner, sources))| Corepresentation {
                matrices,
                wigner,
                sources,
            })
            .collect()
    }

    /// Adds the cosets r H, … to the members, and completes each representation on them by
    /// D(r g) = ω(r, g)* D(r) D(g), with D(g) conjugated if r is antiunitary.
    fn adjoin(&mut self, r: usize, index: usize, generated: Vec<Generated>) -> Vec<Matrices> {
        // The list grows as it is read, so g runs through H and then through r H.
        let added = self.members.len() * (index - 1);
        let mut phases = Vec::with_capacity(added);
        for place in 0..added {
            let g = self.members[place];
            let product = self.cosets.product(r, g);
            phases.push(self.factor(r, g).conj());
            self.places[product] = Some(self.members.len());
            self.members.push(product);
        }
        self.generators.push(r);
        self.orders.push(self.members.len());

        let is_antiunitary = self.cosets.is_antiunitary(r);
        let mut completed = Vec::with_capacity(generated.len());
        for representation in generated {
            let mut matrices = representation.on_subgroup;
            matrices.reserve_exact(added);
            for (g, phase) in phases.iter().enumerate() {
                let mut product = if is_antiunitary {
                    &representation.at_generator * &matrices[g].conjugate()
                } else {
                    &representation.at_generator * &matrices[g]
                };
                for entry in &mut product.entries {
                    *entry = tidy_complex(*entry * phase);
                }
                matrices.push(product);
            }
            completed.push(matrices);
        }
        completed
    }
}

/// Appends the p = `index` extensions of an irrep Δ that is equivalent to its conjugate (Eqs. 9
/// and 10).
///
/// D(r) must intertwine Δ with Δ′, so it is c U for their intertwiner U. D(r)ᵖ is known from Δ,
/// which fixes cᵖ, and each of the p roots gives one irrep.
fn extend(
    irrep: Matrices,
    conjugation: &Conjugation,
    power: &Power,
    index: usize,
    extensions: &mut Vec<Generated>,
) {
    let u = match irrep[0].rows {
        1 => CMatrix::identity(1),
        _ => intertwiner(&irrep, &conjugation.matrices(&irrep)),
    };
    let u_to_the_p = (1..index).fold(u.clone(), |product, _| &product * &u);
    // tr(Uᵖ† D(r)ᵖ) is cᵖ times the dimension.
    let overlap = tidy_complex(power.phase * u_to_the_p.inner(&irrep[power.place]));
    let first_root = Complex64::cis(overlap.arg() / index as f64);
    for (on_subgroup, m) in std::iter::repeat_n(irrep, index).zip(0..) {
        extensions.push(Generated {
            on_subgroup,
            at_generator: u.scaled(first_root * root_of_unity(m, index as i64)),
        });
    }
}

/// The corepresentation of an irrep that an antiunitary element a takes to an equivalent one.
///
/// For their intertwiner U, U U* is ± what D(a) D(a)* has to be. With the plus sign U serves as
/// D(a), which is Wigner's type a. With the minus sign the irrep must be doubled, which is type b.
fn extend_or_double(irrep: Matrices, conjugate: Matrices, square: &Power) -> (Wigner, Generated) {
    let u = intertwiner(&irrep, &conjugate);
    let sign = square.phase * (&u * &u.conjugate()).inner(&irrep[square.place]);
    if sign.re < 0.0 {
        return (Wigner::B, induce(&[irrep, conjugate], square));
    }
    let extended = Generated {
        on_subgroup: irrep,
        at_generator: u,
    };
    (Wigner::A, extended)
}

/// The representation that an orbit Δ, Δ′, … of conjugates induces (Eqs. 7 and 8).
///
/// On the subgroup it is their direct sum. The generator moves each block on to the next, and the
/// last one back to the first through Δ(rᵖ).
fn induce(orbit: &[Matrices], power: &Power) -> Generated {
    let first = &orbit[0];
    let block_size = first[0].rows;
    let dim = block_size * orbit.len();
    let last_block = dim - block_size;
    let at_generator = CMatrix::from_fn(dim, dim, |i, j| {
        if i < block_size && j >= last_block {
            power.phase * first[power.place][(i, j - last_block)]
        } else {
            f64::from(i == j + block_size).into()
        }
    });
    let direct_sum = |h: usize| {
        let blocks = orbit.iter().map(|irrep| &irrep[h]).collect_vec();
        CMatrix::direct_sum(&blocks)
    };
    Generated {
        on_subgroup: (0..first.len()).map(direct_sum).collect(),
        at_generator,
    }
}
