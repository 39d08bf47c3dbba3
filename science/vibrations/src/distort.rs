//! From irreps, directions and amplitudes to a distorted structure.

use crate::action::Action;
use crate::field::{Field, Superlattice, length};
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::rows::{self, Rows};
use seitz_representations::landau::{Isotropy, RealIrrep, stabiliser};
use seitz_representations::rounding::NEGLIGIBLE;
use seitz_symmetry::Structure;

/// One mode to freeze in.
pub struct Frozen {
    /// The irrep's label, for messages.
    pub label: String,
    /// The irrep.
    pub irrep: RealIrrep,
    /// The order parameter; its length does not count.
    pub direction: Vec<f64>,
    /// √Σ|u|² over the distorted structure's primitive cell, in Å.
    pub amplitude: f64,
    /// How the irrep's copies are mixed; only the first if none are given.
    pub weights: Option<Vec<f64>>,
}

/// A structure with some modes frozen in.
pub struct Distorted {
    /// In the subgroup's default cell, without strain.
    pub structure: Structure,
    /// Each atom's Cartesian displacement.
    pub displacements: Vec<[f64; 3]>,
    /// The group that the modes leave together.
    pub subgroup: Isotropy,
    /// How many copies of each mode's irrep the atoms have.
    pub copies: Vec<usize>,
}

impl Frozen {
    /// The direction with length 1.
    fn unit_direction(&self) -> Result<Vec<f64>> {
        let label = &self.label;
        ensure!(
            self.direction.len() == self.irrep.dim(),
            "{label} has dimension {}, but the direction has {} numbers",
            self.irrep.dim(),
            self.direction.len()
        );
        let norm = length(&self.direction);
        ensure!(
            norm > 0.0 && norm.is_finite(),
            "the direction of {label} has no length"
        );
        Ok(self.direction.iter().map(|x| x / norm).collect())
    }

    /// Its displacements, mixed from the orthonormal fields of the irrep's `copies`.
    fn field(&self, copies: &Rows<f64>, context: &Context) -> Result<Field> {
        let label = &self.label;
        let count = copies.len();
        ensure!(
            count > 0,
            "no atom of this structure can move as {label}; modes.vibrations lists the irreps that do"
        );
        if self.weights.is_none() && count > 1 {
            context.warn(format!(
                "the atoms have {count} modes of {label}, and the first is taken; `weights` mixes them"
            ));
        }
        let only_the_first = (0..count).map(|copy| f64::from(copy == 0)).collect();
        let weights = self.weights.as_ref().unwrap_or(&only_the_first);
        ensure!(
            weights.len() == count,
            "the atoms have {count} modes of {label}, but there are {} weights",
            weights.len()
        );
        ensure!(
            length(weights) > NEGLIGIBLE,
            "the weights of {label} are all zero"
        );
        let scale = self.amplitude / length(weights);
        Ok(rows::row_times(weights, copies)
            .iter()
            .map(|x| scale * x)
            .collect())
    }
}

impl Action {
    /// Freezes one or more modes into the crystal.
    pub fn distort(&self, modes: &[Frozen], context: &Context) -> Result<Distorted> {
        ensure!(!modes.is_empty(), "give at least one mode");
        let directions: Vec<_> = modes
            .iter()
            .map(Frozen::unit_direction)
            .try_collect()
            .at("direction")?;
        let together = RealIrrep::sum(modes.iter().map(|mode| &mode.irrep));
        let subgroup = stabiliser(self.cosets, &together, vec![directions.concat()])?;
        let lattice = Superlattice::of_subgroup(self, subgroup.group, &subgroup.transform)?;

        let mut field = lattice.zeros();
        let mut counts = Vec::new();
        for (mode, direction) in modes.iter().zip(&directions) {
            let copies = lattice.copies(&mode.irrep, direction);
            for (sum, x) in field.iter_mut().zip(mode.field(&copies, context)?) {
                *sum += x;
            }
            counts.push(copies.len());
        }

        let mut structure = lattice.structure(&subgroup.transform, None)?;
        let displacements = lattice.vectors_in(&subgroup.transform, &field)?;
        for (position, u) in structure.positions.iter_mut().zip(&displacements) {
            for (x, step) in position.iter_mut().zip(structure.lattice.fractional(u)) {
                *x += step;
            }
        }
        Ok(Distorted {
            structure,
            displacements,
            subgroup,
            copies: counts,
        })
    }
}
