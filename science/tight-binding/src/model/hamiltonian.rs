//! A model, and its Hamiltonian at one k:
//!
//! H(k)ᵢⱼ = Σ_R ⟨i,0|H|j,R⟩ exp(2πi k·(R + τⱼ − τᵢ)),
//!
//! where τ is an orbital's place, and k, R and τ are fractional.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Error, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use seitz_symmetry::{Lattice, Structure};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The largest matrix that is diagonalised densely: 4 GB if it is complex.
pub const MAX_DENSE: usize = 16_000;
/// The most numbers in one result: 4 GB.
pub const MAX_NUMBERS: usize = 500_000_000;
/// The farthest cell that a hopping may reach.
pub const MAX_CELL: i64 = 1_000_000;
/// Sums of larger energies could overflow.
pub const MAX_ENERGY: f64 = 1e100;

/// ⟨from, 0|H|to, cell⟩. Its conjugate is implied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hopping {
    /// The orbital in the home cell, counted from 0.
    pub from: usize,
    /// The orbital in `cell`.
    pub to: usize,
    /// The lattice vector R, padded with zeros.
    pub cell: [i64; 3],
    /// The matrix element.
    pub amplitude: Complex64,
}

/// Orbitals and their Hamiltonian. A [`System`](crate::System) adds other operators to it.
#[derive(Clone, Debug)]
pub struct Model {
    /// How many lattice vectors there are, from 1 to 3.
    pub dimension: usize,
    /// An `_hr.dat` alone has none.
    pub lattice: Option<Lattice>,
    /// Each orbital's fractional place τ.
    pub orbitals: Vec<[f64; 3]>,
    /// Each orbital's energy.
    pub onsite: Vec<f64>,
    /// The other matrix elements, one of each conjugate pair.
    pub hoppings: Vec<Hopping>,
    /// The crystal, if the model knows more of it than its orbitals' places.
    pub structure: Option<Structure>,
    /// What each orbital is, such as `pz` or `dxy↑`.
    pub characters: Option<Vec<String>>,
}

/// What a `_tb.dat` or an `_r.dat` adds to the orbitals' places: ⟨from, 0|r|to, cell⟩ in Å, for
/// x, y and z. Each conjugate is implied.
pub type Position = [Vec<Hopping>; 3];

/// Matrix elements by (from, to, cell), with both of each conjugate pair.
pub type Elements = BTreeMap<(usize, usize, [i64; 3]), Complex64>;

/// exp(2πi k·x).
pub fn phase(k: &[f64; 3], x: [f64; 3]) -> Complex64 {
    let turns = fixed::dot(k, &x);
    // Whole turns are dropped first, since that is exact.
    Complex64::cis(TAU * (turns - turns.round()))
}

/// A lattice vector as a fractional vector.
pub fn as_floats(cell: [i64; 3]) -> [f64; 3] {
    cell.map(|n| n as f64)
}

impl Hopping {
    pub(crate) fn new(from: usize, to: usize, cell: [i64; 3], amplitude: Complex64) -> Self {
        Self {
            from,
            to,
            cell,
            amplitude,
        }
    }

    /// The Hermitian conjugate, ⟨to, 0|H|from, −cell⟩.
    pub fn conjugate(&self) -> Self {
        Self::new(
            self.to,
            self.from,
            self.cell.map(|n| -n),
            self.amplitude.conj(),
        )
    }

    /// Which matrix element it is: (from, to, cell).
    pub fn key(&self) -> (usize, usize, [i64; 3]) {
        (self.from, self.to, self.cell)
    }

    /// Whether it joins an orbital to itself in one cell, and so is its own conjugate.
    pub(crate) fn is_onsite(&self) -> bool {
        self.from == self.to && self.cell == [0; 3]
    }

    /// Whether it is the one of its conjugate pair that seitz lists. An onsite term is.
    pub(crate) fn is_forward(&self) -> bool {
        self.from < self.to || (self.from == self.to && self.cell >= [0; 3])
    }

    /// The same element, with its amplitude multiplied by `factor`.
    pub(crate) fn times(self, factor: impl Into<Complex64>) -> Self {
        Self {
            amplitude: self.amplitude * factor.into(),
            ..self
        }
    }
}

impl Model {
    /// A model with these orbitals and nothing else.
    pub fn empty(dimension: usize, lattice: Option<Lattice>, orbitals: Vec<[f64; 3]>) -> Self {
        Self {
            dimension,
            lattice,
            onsite: vec![0.0; orbitals.len()],
            orbitals,
            hoppings: Vec::new(),
            structure: None,
            characters: None,
        }
    }

    /// The model with the Hermitian part of `elements`, (A + A†)/2, in place of its own.
    pub fn with_elements(self, elements: &Elements) -> Self {
        let mut terms = Vec::with_capacity(elements.len());
        for (&(from, to, cell), &amplitude) in elements {
            let term = Hopping::new(from, to, cell, amplitude);
            if term.is_onsite() {
                terms.push(term);
            } else if term.is_forward() {
                terms.push(term.times(0.5));
            } else {
                terms.push(term.conjugate().times(0.5));
            }
        }
        self.with_terms(terms)
    }

    /// The model with these terms in place of its own. Each stands for its conjugate too, and
    /// those of one matrix element add up.
    pub(crate) fn with_terms(self, mut terms: Vec<Hopping>) -> Self {
        terms.sort_by_key(Hopping::key);
        let mut onsite = vec![0.0; self.size()];
        let mut hoppings = Vec::new();
        for repeats in terms.chunk_by(|a, b| a.key() == b.key()) {
            let sum = Hopping {
                amplitude: repeats.iter().map(|term| term.amplitude).sum(),
                ..repeats[0]
            };
            if sum.is_onsite() {
                onsite[sum.from] += sum.amplitude.re;
            } else if sum.amplitude != Complex64::ZERO {
                hoppings.push(sum);
            }
        }
        Self {
            onsite,
            hoppings,
            ..self
        }
    }

    /// The number of orbitals.
    pub fn size(&self) -> usize {
        self.orbitals.len()
    }

    /// Each orbital's energy, as a term from the orbital to itself.
    fn onsite_terms(&self) -> impl Iterator<Item = Hopping> {
        let energies = self.onsite.iter().enumerate();
        energies.map(|(i, energy)| Hopping::new(i, i, [0; 3], energy.into()))
    }

    /// Every matrix element: the onsite energies, and each hopping with its conjugate.
    pub fn terms(&self) -> impl Iterator<Item = Hopping> {
        let pairs = self
            .hoppings
            .iter()
            .flat_map(|hopping| [*hopping, hopping.conjugate()]);
        self.onsite_terms().chain(pairs)
    }

    /// The onsite energies and the hoppings, without the conjugates.
    pub(crate) fn listed_terms(&self) -> impl Iterator<Item = Hopping> {
        self.onsite_terms().chain(self.hoppings.iter().copied())
    }

    /// From a term's first orbital to its second, R + τⱼ − τᵢ, fractional.
    pub fn span(&self, term: &Hopping) -> [f64; 3] {
        let within_cell = fixed::subtract(&self.orbitals[term.to], &self.orbitals[term.from]);
        fixed::add(&as_floats(term.cell), &within_cell)
    }

    /// A power of two that no level exceeds in size, so that dividing by it is exact.
    pub fn energy_scale(&self) -> f64 {
        // By Gershgorin's theorem, no level exceeds the largest sum of moduli in a row of H.
        let mut row_sums = vec![0.0; self.size()];
        for (sum, energy) in row_sums.iter_mut().zip(&self.onsite) {
            *sum += energy.abs();
        }
        for hopping in &self.hoppings {
            let square = hopping.amplitude.norm_sqr();
            // Where the square underflows, |re| + |im| is a bound too.
            let modulus = if square.is_normal() {
                square.sqrt()
            } else {
                hopping.amplitude.l1_norm()
            };
            row_sums[hopping.from] += modulus;
            row_sums[hopping.to] += modulus;
        }
        let bound = row_sums.into_iter().fold(0.0, f64::max);
        if bound.is_normal() {
            bound.log2().ceil().exp2()
        } else {
            1.0
        }
    }

    /// Refuses a model that is too large for a dense matrix.
    pub(crate) fn check_dense(&self) -> Result<()> {
        ensure!(
            self.size() <= MAX_DENSE,
            "{} orbitals are more than the limit of {MAX_DENSE} for a dense matrix",
            self.size()
        );
        Ok(())
    }

    /// H(k), at a fractional k.
    pub fn hamiltonian(&self, k: &[f64; 3]) -> Result<CMatrix> {
        self.check_dense()?;
        Ok(self.bloch_sum(self.listed_terms(), k))
    }

    /// The matrix at k of a Hermitian operator on these orbitals, from one of each conjugate pair
    /// of its terms.
    pub(crate) fn bloch_sum(&self, terms: impl Iterator<Item = Hopping>, k: &[f64; 3]) -> CMatrix {
        let mut matrix = CMatrix::zeros(self.size(), self.size());
        for term in terms {
            let entry = term.amplitude * phase(k, self.span(&term));
            matrix[(term.from, term.to)] += entry;
            if !term.is_onsite() {
                matrix[(term.to, term.from)] += entry.conj();
            }
        }
        matrix
    }

    /// The derivative of H(k) of the given powers in the Cartesian k.
    pub fn derivative(&self, k: &[f64; 3], powers: [usize; 3]) -> Result<CMatrix> {
        Ok(self.derivatives(k, &[powers])?.remove(0))
    }

    /// Several derivatives, from one pass over the hoppings.
    #[doc(hidden)]
    pub fn derivatives(&self, k: &[f64; 3], powers: &[[usize; 3]]) -> Result<Vec<CMatrix>> {
        let vectors = self.lattice()?.matrix();
        let size = self.size();
        // Each ∂/∂kₐ brings down i dₐ, for the Cartesian span d. The listed terms are summed first, without the i.
        let mut sums = vec![CMatrix::zeros(size, size); powers.len()];
        let mut of_cell = FxHashMap::default();
        for term in self.listed_terms() {
            let d = fixed::row_times(&self.span(&term), &vectors);
            let cell = <(i64, i64, i64)>::from(term.cell);
            let wave = *of_cell
                .entry(cell)
                .or_insert_with(|| phase(k, as_floats(term.cell)));
            // An onsite term is its own conjugate, which is added below.
            let share = if term.is_onsite() { 0.5 } else { 1.0 };
            let entry = term.amplitude * wave * share;
            for (sum, powers) in sums.iter_mut().zip(powers) {
                let mut factor = 1.0;
                for axis in 0..3 {
                    for _ in 0..powers[axis] {
                        factor *= d[axis];
                    }
                }
                sum[(term.from, term.to)] += entry * factor;
            }
        }
        let of_orbital = self
            .orbitals
            .iter()
            .map(|place| phase(k, *place))
            .collect_vec();
        let finished = |(sum, powers): (&CMatrix, &[usize; 3])| {
            let i_to_order = Complex64::I.powu(powers.iter().sum::<usize>() as u32);
            let listed = |i: usize, j: usize| {
                i_to_order * sum[(i, j)] * of_orbital[j] * of_orbital[i].conj()
            };
            CMatrix::from_fn(size, size, |i, j| listed(i, j) + listed(j, i).conj())
        };
        Ok(sums.iter().zip(powers).map(finished).collect())
    }

    /// The lattice, or an error that says how to give one.
    pub fn lattice(&self) -> Result<&Lattice> {
        const LACKING: &str = "this needs the lattice, which an _hr.dat lacks: name its .win file too, as {path, win}";
        self.lattice.as_ref().ok_or_else(|| Error::new(LACKING))
    }

    /// A k of the model's dimension, padded. Zeros beyond that dimension are let pass.
    pub fn point(&self, k: &[f64]) -> Result<[f64; 3]> {
        let fits = (self.dimension..=3).contains(&k.len())
            && k[self.dimension..].iter().all(|x| *x == 0.0);
        ensure!(
            fits,
            "a k-point has {} components, but the model has dimension {}",
            k.len(),
            self.dimension
        );
        Ok(fixed::padded_vector(k))
    }

    /// The given bands, ascending, once they are seen to exist.
    pub fn bands(&self, bands: &[i64]) -> Result<Vec<usize>> {
        ensure!(!bands.is_empty(), "no band is named");
        for band in bands {
            ensure!(
                (0..self.size() as i64).contains(band),
                "there is no band {band}: the model has {}, counted from 0",
                self.size()
            );
        }
        Ok(bands
            .iter()
            .map(|&band| band as usize)
            .sorted()
            .dedup()
            .collect())
    }
}
