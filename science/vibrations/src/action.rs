//! How a space group moves vectors on a crystal's atoms.

use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::internal::{Cosets, Images, images};
use seitz_representations::{Group, Wavevector};
use seitz_symmetry::{Crystal, Sites, cartesian_rotations};

/// A complex Cartesian vector on each atom of the primitive cell.
pub type Wave = Vec<[Complex64; 3]>;

/// A crystal, with its group acting on polar vectors or on axial ones.
pub struct Action {
    pub crystal: Crystal,
    pub cosets: &'static Cosets,
    /// Each coset's matrix on one vector, in the structure's Cartesian frame.
    pub(crate) rotations: Vec<Matrix<f64>>,
    images: Images,
    /// The orbits whose atoms carry vectors.
    pub(crate) orbits: Vec<usize>,
    pub(crate) is_axial: bool,
}

impl Action {
    /// On the displacements of all atoms.
    pub fn new(mut sites: Sites, context: &Context) -> Result<Self> {
        if sites.structure.moments.take().is_some() {
            context.warn(
                "the structure's moments are left out, since modes belong to its space group",
            );
        }
        let crystal = sites.crystal(context)?;
        let cosets = Cosets::of(crystal.group);
        let operations = &crystal.group.cosets;
        let rotations = cartesian_rotations(
            &crystal.vectors,
            &operations.iter().map(|g| g.rotation).collect_vec(),
        )?;
        let images = images(&crystal);
        let orbits = (0..crystal.orbits.len()).collect();
        Ok(Self {
            crystal,
            cosets,
            rotations,
            images,
            orbits,
            is_axial: false,
        })
    }

    /// On the moments of the orbits that hold any of these atoms of the given structure.
    pub fn on_moments(mut self, atoms: &[usize]) -> Result<Self> {
        self.orbits.retain(|&orbit| {
            self.crystal.orbits[orbit]
                .given
                .iter()
                .any(|atom| atoms.contains(atom))
        });
        ensure!(!self.orbits.is_empty(), "no atom is magnetic");
        for rotation in &mut self.rotations {
            *rotation = fixed::map(rotation, |entry| {
                entry * fixed::determinant(rotation).signum()
            });
        }
        Ok(Self {
            is_axial: true,
            ..self
        })
    }

    /// The space group, which knows the structure's cell.
    pub fn group(&self) -> Group {
        Group {
            cosets: self.cosets,
            setting: None,
            in_structure: Some(self.crystal.cell),
        }
    }

    pub(crate) fn image(&self, g: usize, atom: usize) -> (usize, [i64; 3]) {
        self.images[atom][g]
    }

    /// The character on one orbit of a coset that keeps k.
    pub(crate) fn character(&self, orbit: usize, g: usize, k: &Wavevector) -> Complex64 {
        let atoms = self.crystal.orbits[orbit].atoms.clone();
        let phases = atoms
            .map(|atom| (atom, self.image(g, atom)))
            .filter(|(atom, (target, _))| atom == target);
        phases
            .map(|(_, (_, shift))| k.phase(&shift))
            .sum::<Complex64>()
            * fixed::trace(&self.rotations[g])
    }

    /// Σ w g applied to a wave, over cosets g that keep its k.
    pub(crate) fn combined(
        &self,
        weights: &[(usize, Complex64)],
        k: &Wavevector,
        wave: &Wave,
    ) -> Wave {
        let mut sum = vec![[Complex64::ZERO; 3]; wave.len()];
        for &(g, weight) in weights {
            let rotation = fixed::map(&self.rotations[g], Complex64::from);
            for (atom, vector) in wave.iter().enumerate() {
                let (target, shift) = self.image(g, atom);
                let factor = weight * k.phase(&shift);
                sum[target] = fixed::add(
                    &sum[target],
                    &fixed::times_column(&rotation, vector).map(|z| factor * z),
                );
            }
        }
        sum
    }
}

pub fn squared_norm(wave: &Wave) -> f64 {
    wave.iter().flatten().map(Complex64::norm_sqr).sum()
}
