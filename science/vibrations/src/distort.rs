//! From irreps, directions and amplitudes to a distorted structure.

use crate::Action;
use crate::field::{Patch, length};
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::rows;
use seitz_representations::internal::{Isotropy, NEGLIGIBLE, RealIrrep, stabiliser};
use seitz_symmetry::Structure;

/// One mode to freeze in.
pub struct Frozen {
    pub label: String,
    pub irrep: RealIrrep,
    /// The order parameter; its length does not count.
    pub direction: Vec<f64>,
    /// √Σ|u|² over the distorted structure's primitive cell, in Å.
    pub amplitude: f64,
    /// How the irrep's copies are mixed; only the first if none are given.
    pub weights: Option<Vec<f64>>,
}

pub struct Distorted {
    /// In the subgroup's default cell, without strain.
    pub structure: Structure,
    /// Each atom's Cartesian displacement.
    pub displacements: Vec<[f64; 3]>,
    pub subgroup: Isotropy,
    /// How many copies of each mode's irrep the atoms have.
    pub copies: Vec<usize>,
}

impl Frozen {
    fn unit(&self) -> Result<Vec<f64>> {
        let size = self.irrep.dim();
        let norm = length(&self.direction);
        ensure!(
            self.direction.len() == size,
            "{} has dimension {size}, but the direction has {} numbers",
            self.label,
            self.direction.len()
        );
        ensure!(
            norm > 0.0 && norm.is_finite(),
            "the direction of {} has no length",
            self.label
        );
        Ok(self.direction.iter().map(|x| x / norm).collect())
    }
}

impl Action {
    pub fn distort(&self, modes: &[Frozen], context: &Context) -> Result<Distorted> {
        let directions: Vec<_> = modes
            .iter()
            .map(Frozen::unit)
            .try_collect()
            .at("direction")?;
        let subgroup = stabiliser(
            self.cosets,
            &RealIrrep::sum(modes.iter().map(|mode| &mode.irrep)),
            vec![directions.concat()],
        )?;
        let patch = Patch::of_subgroup(self, subgroup.group, &subgroup.transform)?;
        let mut field = patch.zeros();
        let mut counts = Vec::new();
        for (
            Frozen {
                label,
                irrep,
                amplitude,
                weights,
                ..
            },
            direction,
        ) in modes.iter().zip(&directions)
        {
            let copies = patch.copies(irrep, direction);
            ensure!(
                !copies.is_empty(),
                "no atom of this structure can move as {label}; modes.vibrations lists the irreps that do"
            );
            if weights.is_none() && copies.len() > 1 {
                context.warn(format!(
                    "the atoms have {} modes of {label}, and the first is taken; `weights` mixes them",
                    copies.len()
                ));
            }
            let weights = weights
                .clone()
                .unwrap_or_else(|| (0..copies.len()).map(|at| f64::from(at == 0)).collect());
            ensure!(
                weights.len() == copies.len(),
                "the atoms have {} modes of {label}, but there are {} weights",
                copies.len(),
                weights.len()
            );
            ensure!(
                length(&weights) > NEGLIGIBLE,
                "the weights of {label} are all zero"
            );
            let scale = amplitude / length(&weights);
            field
                .iter_mut()
                .zip(rows::row_times(&weights, &copies))
                .for_each(|(sum, x)| *sum += scale * x);
            counts.push(copies.len());
        }
        let (mut structure, displacements) = patch.structure(&subgroup.transform, &field)?;
        for (position, u) in structure.positions.iter_mut().zip(&displacements) {
            position
                .iter_mut()
                .zip(structure.lattice.fractional(u))
                .for_each(|(x, step)| *x += step);
        }
        Ok(Distorted {
            structure,
            displacements,
            subgroup,
            copies: counts,
        })
    }
}
