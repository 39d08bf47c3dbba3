//! How a space group moves vectors on a crystal's atoms.

use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::groups::{AtomImage, AtomImages, Cosets};
use seitz_representations::{Group, Wavevector};
use seitz_symmetry::{Crystal, Sites, cartesian_rotations};

/// A complex Cartesian vector on each atom of the primitive cell.
pub type Wave = Vec<[Complex64; 3]>;

/// A sum Σ w g of cosets with weights, such as a projector.
pub type WeightedCosets = [(usize, Complex64)];

/// A crystal, with its group acting on polar vectors or on axial ones.
pub struct Action {
    /// The atoms, in the group's default cell.
    pub crystal: Crystal,
    /// The space group.
    pub cosets: &'static Cosets,
    /// Each coset's matrix on one vector, in the structure's Cartesian frame.
    pub(crate) rotations: Vec<Matrix<f64>>,
    images: AtomImages,
    /// The orbits whose atoms carry vectors.
    pub(crate) orbits: Vec<usize>,
    /// Whether the vectors are magnetic moments; otherwise they are displacements.
    pub(crate) is_axial: bool,
}

/// Removes a structure's moments, with a warning unless they are all zero.
pub fn drop_moments(sites: &mut Sites, context: &Context) {
    if sites.structure.is_magnetic() {
        context.warn("the structure's moments are left out, since modes belong to its space group");
    }
    sites.structure.moments = None;
}

impl Action {
    /// The action on the displacements of all atoms. Moments are left out, with a warning.
    pub fn new(mut sites: Sites, context: &Context) -> Result<Self> {
        drop_moments(&mut sites, context);
        Self::of_crystal(sites.crystal(context)?)
    }

    pub(crate) fn of_crystal(crystal: Crystal) -> Result<Self> {
        let rotations = crystal
            .group
            .cosets
            .iter()
            .map(|g| g.rotation)
            .collect_vec();
        Ok(Self {
            cosets: Cosets::of(crystal.group),
            rotations: cartesian_rotations(&crystal.vectors, &rotations)?,
            images: AtomImages::of(&crystal),
            orbits: (0..crystal.orbits.len()).collect(),
            is_axial: false,
            crystal,
        })
    }

    /// The action on the moments of the orbits that hold any of these atoms of the given structure.
    pub fn on_moments(mut self, atoms: &[usize]) -> Result<Self> {
        let is_magnetic = |atom: &usize| atoms.contains(atom);
        (self.orbits).retain(|&orbit| self.crystal.orbits[orbit].given.iter().any(is_magnetic));
        ensure!(!self.orbits.is_empty(), "no atom is magnetic");
        // The inversion leaves an axial vector as it is.
        for rotation in &mut self.rotations {
            let parity = fixed::determinant(rotation).signum();
            *rotation = fixed::map(rotation, |entry| parity * entry);
        }
        self.is_axial = true;
        Ok(self)
    }

    /// The space group, which knows the structure's cell.
    pub fn group(&self) -> Group {
        Group::of_crystal(self.crystal.group, self.crystal.cell)
    }

    /// Where the coset g takes an atom of the primitive cell.
    pub(crate) fn image(&self, g: usize, atom: usize) -> AtomImage {
        self.images.get(g, atom)
    }

    /// A lattice translation in twelfths, as a Cartesian vector.
    pub(crate) fn cartesian(&self, twelfths: &[i64; 3]) -> [f64; 3] {
        fixed::row_times(&twelfths.map(|n| n as f64 / 12.0), &self.crystal.vectors)
    }

    /// R ε Rᵀ: what the coset g makes of a strain ε.
    pub(crate) fn rotated_strain(&self, g: usize, strain: &Matrix<f64>) -> Matrix<f64> {
        let rotation = &self.rotations[g];
        fixed::multiply(
            &fixed::multiply(rotation, strain),
            &fixed::transpose(rotation),
        )
    }

    /// The character of a coset g that keeps k, on the waves of one orbit. Only an atom that g
    /// takes to a copy of itself counts, with tr R times the phase of that copy's translation.
    pub(crate) fn character(&self, orbit: usize, g: usize, k: &Wavevector) -> Complex64 {
        let mut phases = Complex64::ZERO;
        for atom in self.crystal.orbits[orbit].atoms.clone() {
            let image = self.image(g, atom);
            if image.atom == atom {
                phases += k.phase(&image.shift);
            }
        }
        phases * fixed::trace(&self.rotations[g])
    }

    /// Σ w g applied to a wave at k, for cosets g that keep k.
    pub(crate) fn apply(&self, operator: &WeightedCosets, k: &Wavevector, wave: &Wave) -> Wave {
        let mut sum = vec![[Complex64::ZERO; 3]; wave.len()];
        for &(g, weight) in operator {
            let rotation = fixed::map(&self.rotations[g], Complex64::from);
            for (atom, vector) in wave.iter().enumerate() {
                let image = self.image(g, atom);
                let factor = weight * k.phase(&image.shift);
                let moved = fixed::times_column(&rotation, vector).map(|z| factor * z);
                sum[image.atom] = fixed::add(&sum[image.atom], &moved);
            }
        }
        sum
    }
}

/// ⟨a|b⟩ of two waves.
pub fn overlap(a: &[[Complex64; 3]], b: &[[Complex64; 3]]) -> Complex64 {
    let pairs = a.as_flattened().iter().zip(b.as_flattened());
    pairs.map(|(a, b)| a.conj() * b).sum()
}

/// ⟨a|a⟩ of a wave.
pub fn squared_norm(wave: &[[Complex64; 3]]) -> f64 {
    overlap(wave, wave).re
}
