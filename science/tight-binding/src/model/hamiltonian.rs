//! A model, and its Hamiltonian at one k.

use seitz_base::{Error, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed;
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
    pub from: usize,
    pub to: usize,
    pub cell: [i64; 3],
    pub amplitude: Complex64,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub dimension: usize,
    /// An `_hr.dat` alone has none.
    pub lattice: Option<Lattice>,
    /// Fractional.
    pub orbitals: Vec<[f64; 3]>,
    pub onsite: Vec<f64>,
    pub hoppings: Vec<Hopping>,
    /// The crystal, if the model knows more of it than its orbitals' places.
    pub structure: Option<Structure>,
    /// What each orbital is, such as `pz` or `dxy↑`.
    pub characters: Option<Vec<String>>,
}

/// What a `_tb.dat` or an `_r.dat` adds to the orbitals' places: ⟨from, 0|r|to, cell⟩ in Å, for x, y and z. Each
/// conjugate is implied.
pub type Position = [Vec<Hopping>; 3];

/// Matrix elements by (from, to, cell), with both of each conjugate pair.
pub type Elements = BTreeMap<(usize, usize, [i64; 3]), Complex64>;

/// exp(2πi k·x).
pub fn phase(k: &[f64; 3], x: [f64; 3]) -> Complex64 {
    let turns = fixed::dot(k, &x);
    Complex64::cis(TAU * (turns - turns.round()))
}

impl Hopping {
    pub fn conjugate(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            cell: self.cell.map(|n| -n),
            amplitude: self.amplitude.conj(),
        }
    }

    pub fn key(&self) -> (usize, usize, [i64; 3]) {
        (self.from, self.to, self.cell)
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

    /// The model with the Hermitian part of `elements` in place of its own.
    pub fn with_elements(mut self, elements: &Elements) -> Self {
        let mut halves = Elements::new();
        for (&(from, to, cell), &amplitude) in elements {
            let hopping = Hopping {
                from,
                to,
                cell,
                amplitude,
            };
            let forward = if (from, to) < (to, from) || from == to && cell >= [0; 3] {
                hopping
            } else {
                hopping.conjugate()
            };
            *halves.entry(forward.key()).or_default() += forward.amplitude / 2.0;
        }
        self.onsite = (0..self.size())
            .map(|i| 2.0 * halves.remove(&(i, i, [0; 3])).unwrap_or_default().re)
            .collect();
        let hoppings = halves
            .into_iter()
            .map(|((from, to, cell), amplitude)| Hopping {
                from,
                to,
                cell,
                amplitude,
            });
        Self {
            hoppings: hoppings
                .filter(|hopping| hopping.amplitude != Complex64::ZERO)
                .collect(),
            ..self
        }
    }

    /// The number of orbitals.
    pub fn size(&self) -> usize {
        self.orbitals.len()
    }

    /// Every matrix element: the onsite energies, and each hopping with its conjugate.
    pub fn terms(&self) -> impl Iterator<Item = Hopping> {
        let onsite = self.onsite.iter().enumerate().map(|(i, energy)| Hopping {
            from: i,
            to: i,
            cell: [0; 3],
            amplitude: energy.into(),
        });
        onsite.chain(
            self.hoppings
                .iter()
                .flat_map(|hopping| [*hopping, hopping.conjugate()]),
        )
    }

    /// From a term's first orbital to its second, fractional.
    pub fn span(&self, term: &Hopping) -> [f64; 3] {
        fixed::add(
            &term.cell.map(|n| n as f64),
            &fixed::subtract(&self.orbitals[term.to], &self.orbitals[term.from]),
        )
    }

    /// A power of two that no level exceeds in size, so that dividing by it is exact.
    pub fn energy_scale(&self) -> f64 {
        let mut rows = vec![0.0; self.size()];
        rows.iter_mut()
            .zip(&self.onsite)
            .for_each(|(row, energy)| *row += energy.abs());
        for &Hopping {
            from,
            to,
            amplitude,
            ..
        } in &self.hoppings
        {
            let size = if amplitude.norm_sqr().is_normal() {
                amplitude.norm_sqr().sqrt()
            } else {
                amplitude.l1_norm()
            };
            rows[from] += size;
            rows[to] += size;
        }
        Some(rows.into_iter().fold(0.0, f64::max))
            .filter(|bound| bound.is_normal())
            .map_or(1.0, |bound| bound.log2().ceil().exp2())
    }

    pub fn hamiltonian(&self, k: &[f64; 3]) -> Result<CMatrix> {
        ensure!(
            self.size() <= MAX_DENSE,
            "{} orbitals are more than the limit of {MAX_DENSE} for a dense matrix",
            self.size()
        );
        let mut matrix = CMatrix::from_fn(self.size(), self.size(), |i, j| {
            if i == j {
                self.onsite[i].into()
            } else {
                Complex64::ZERO
            }
        });
        for hopping in &self.hoppings {
            let term = hopping.amplitude * phase(k, self.span(hopping));
            matrix[(hopping.from, hopping.to)] += term;
            matrix[(hopping.to, hopping.from)] += term.conj();
        }
        Ok(matrix)
    }

    pub fn lattice(&self) -> Result<&Lattice> {
        self.lattice.as_ref().ok_or_else(|| {
            Error::new("this needs the lattice, which an _hr.dat lacks: name its .win file too, as {path, win}")
        })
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
        if let Some(band) = bands
            .iter()
            .find(|band| !(0..self.size() as i64).contains(band))
        {
            seitz_base::bail!(
                "there is no band {band}: the model has {}, counted from 0",
                self.size()
            );
        }
        Ok(bands
            .iter()
            .map(|&band| band as usize)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect())
    }
}
