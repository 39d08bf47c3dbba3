//! A distortion as a sum over the parent's irreps, with the norm of AMPLIMODES (Orobengoa et al. 2009).

use crate::action::squared_norm;
use crate::field::{Field, Patch, length, vectors};
use crate::{Action, Pairing};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::internal::{
    NEGLIGIBLE, OrderParameter, RealIrrep, RealStar, Star, order_parameters, stabiliser,
};
use seitz_representations::{Irrep, Wavevector};
use seitz_symmetry::Structure;

/// One real irrep's part of a distortion.
pub struct Component {
    pub parameter: OrderParameter,
    /// √Σ|u|² over the distorted structure's primitive cell, in Å.
    pub amplitude: f64,
    /// Its part of the strain tensor, in the parent's Cartesian frame.
    pub strain: Matrix<f64>,
    /// Whether it gives the subgroup alone or, where none does, is among the largest that give it together.
    pub is_primary: bool,
    /// Its Cartesian displacement of each atom of [`Decomposition::reference`].
    pub displacements: Vec<[f64; 3]>,
}

pub struct Decomposition {
    /// The parent in the subgroup's default cell.
    pub reference: Structure,
    /// The irreps that the subgroup allows and that the atoms or the strain can have, the largest first.
    pub components: Vec<Component>,
    pub displacements: Vec<[f64; 3]>,
    pub amplitude: f64,
    /// The largest displacement of one atom, in Å.
    pub farthest: f64,
}

/// The projector on what a corepresentation holds at one arm of its star, as a weight for each coset that keeps the arm.
fn projector(action: &Action, star: &Star, irrep: &Irrep, arm: usize) -> Vec<(usize, Complex64)> {
    let members = action.cosets.keeping(&star.arms[arm]);
    let size = irrep.dim();
    let character = |g: usize| {
        (arm * size..(arm + 1) * size)
            .map(|row| star.entry(irrep, g, row, row))
            .sum::<Complex64>()
    };
    members
        .iter()
        .map(|&g| {
            (
                g,
                character(g).conj() * size as f64 / (irrep.norm() * members.len()) as f64,
            )
        })
        .collect()
}

impl Action {
    fn strain_part(&self, weights: &[(usize, Complex64)], strain: &Matrix<f64>) -> Matrix<f64> {
        let turned = |g: usize| {
            fixed::multiply(
                &fixed::multiply(&self.rotations[g], strain),
                &fixed::transpose(&self.rotations[g]),
            )
        };
        weights.iter().fold([[0.0; 3]; 3], |sum, &(g, weight)| {
            [0, 1, 2].map(|i| fixed::add(&sum[i], &turned(g)[i].map(|x| weight.re * x)))
        })
    }

    /// An irrep's part of the displacements and of the strain, unless neither could have any.
    fn part(
        &self,
        patch: &Patch,
        pairing: &Pairing,
        star: &Star,
        irrep: &Irrep,
    ) -> Option<(Field, Matrix<f64>)> {
        let generic = |at: usize| ((at * at + 1) as f64).sin();
        let probe = (0..self.crystal.atoms.len())
            .map(|atom| [0, 1, 2].map(|i| generic(3 * atom + i).into()))
            .collect();
        let mut field = patch.zeros();
        let mut strain = [[0.0; 3]; 3];
        let mut is_possible = false;
        for (arm, k) in star
            .arms
            .iter()
            .enumerate()
            .filter(|(_, k)| patch.allows(k))
        {
            let weights = projector(self, star, irrep, arm);
            patch.add(
                k,
                &self.combined(&weights, k, &patch.wave(k, &pairing.field)),
                &mut field,
            );
            is_possible |=
                squared_norm(&self.combined(&weights, k, &probe)) > NEGLIGIBLE * NEGLIGIBLE;
            if *k == Wavevector::ZERO {
                let any = self.strain_part(
                    &weights,
                    &[0, 1, 2].map(|i| [0, 1, 2].map(|j| generic(i * j + i + j))),
                );
                is_possible |= any.as_flattened().iter().any(|x| x.abs() > NEGLIGIBLE);
                strain = self.strain_part(&weights, &pairing.strain);
            }
        }
        is_possible.then_some((field, strain))
    }

    pub fn decompose(&self, pairing: &Pairing, context: &Context) -> Result<Decomposition> {
        let embedding = &pairing.embedding;
        let cell = &pairing.embedding.transform;
        let patch = Patch::new(self, &embedding.cell)?;
        let component = |parameter: OrderParameter| {
            let real = RealStar::new(self.cosets, parameter.k, true)?;
            let place = real.position(&parameter.label)?;
            let Some((field, strain)) =
                self.part(&patch, pairing, &real.star, &real.star.little.irreps[place])
            else {
                return Ok(None);
            };
            let is_primary = parameter.isotropy.index == embedding.index();
            let displacements = patch.structure(cell, &field)?.1;
            Ok(Some((
                Component {
                    parameter,
                    amplitude: length(&field),
                    strain,
                    is_primary,
                    displacements,
                },
                real.irrep(place),
            )))
        };
        let mut found = context
            .map_each(order_parameters(embedding, context)?, component)?
            .into_iter()
            .flatten()
            .collect_vec();
        found.sort_by_key(|(component, _)| {
            std::cmp::Reverse((component.amplitude / NEGLIGIBLE).round() as i64)
        });
        if !found.iter().any(|(component, _)| component.is_primary) {
            self.mark_coupled(&mut found)?;
        }
        let (reference, displacements) = patch.structure(cell, &pairing.field)?;
        let farthest = vectors(&pairing.field)
            .iter()
            .map(fixed::norm)
            .fold(0.0, f64::max);
        let components = found.into_iter().map(|(component, _)| component).collect();
        Ok(Decomposition {
            reference,
            components,
            displacements,
            amplitude: length(&pairing.field),
            farthest,
        })
    }

    /// Marks each irrep that lowers the symmetry which the larger ones before it leave.
    fn mark_coupled(&self, found: &mut [(Component, RealIrrep)]) -> Result<()> {
        let mut irreps = Vec::new();
        let mut direction = Vec::new();
        let mut index = 1;
        for (component, irrep) in found {
            let own = &component.parameter.isotropy.direction;
            let generic = |i: usize| {
                own.iter()
                    .enumerate()
                    .map(|(at, row)| row[i] * ((at * at + 2) as f64).sin())
                    .sum::<f64>()
            };
            let longer = direction
                .iter()
                .copied()
                .chain((0..irrep.dim()).map(generic))
                .collect_vec();
            let together = stabiliser(
                self.cosets,
                &RealIrrep::sum(irreps.iter().chain([&*irrep])),
                vec![longer.clone()],
            )?;
            if together.index > index {
                (component.is_primary, direction, index) = (true, longer, together.index);
                irreps.push(irrep.clone());
            }
        }
        Ok(())
    }
}
