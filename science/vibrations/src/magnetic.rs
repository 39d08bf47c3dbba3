//! The magnetic orders that one irrep allows.

use crate::field::{Patch, vectors};
use crate::{Action, Spectrum};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::{fixed, rows};
use seitz_representations::internal::{Isotropy, RealStar, subgroups_within};
use seitz_symmetry::Structure;

pub struct MagneticOrder {
    /// The real irrep's label, after an `m`.
    pub irrep: String,
    /// The magnetic group and the direction that it keeps.
    pub subgroup: Isotropy,
    /// One such order in the magnetic group's default cell, with a largest moment of 1.
    pub structure: Structure,
}

/// Numbers of one size and in no special ratio, so that an example has no more symmetry than its group.
fn generic(count: usize) -> Vec<f64> {
    (0..count)
        .map(|at| 1.0 - 0.7 * (at as f64 * 0.4142).fract())
        .collect()
}

impl Action {
    /// The isotropy subgroups of each irrep of a [`Spectrum`] of moments, for the whole star or only for ±k.
    pub fn magnetic_orders(
        &self,
        spectrum: &Spectrum,
        all_arms: bool,
        context: &Context,
    ) -> Result<Vec<MagneticOrder>> {
        let k = spectrum.little.k;
        let cell = self.cosets.cell();
        let real = RealStar::new(self.cosets, k, true)?;
        let present = spectrum
            .modes
            .iter()
            .map(|mode| real.position(&spectrum.little.irreps[mode.irrep].label));
        let of_irrep = |place: usize| {
            let irrep = real.irrep(place).time_odd();
            let mut found = Vec::new();
            let is_wanted = |arm: &_| {
                all_arms || k.is_equivalent(arm, cell) || k.negated().is_equivalent(arm, cell)
            };
            for subgroup in subgroups_within(
                real.star.little.cosets,
                &irrep,
                &irrep.on_arms(is_wanted),
                context,
            )? {
                let subgroup = Isotropy {
                    group: subgroup.group.as_magnetic(),
                    ..subgroup
                };
                let patch = Patch::of_subgroup(self, subgroup.group, &subgroup.transform)?;
                let copies = patch.copies(
                    &irrep,
                    &rows::row_times(&generic(subgroup.direction.len()), &subgroup.direction),
                );
                let mut field = rows::row_times(&generic(copies.len()), &copies);
                let largest = vectors(&field)
                    .iter()
                    .map(fixed::norm)
                    .fold(f64::MIN_POSITIVE, f64::max);
                field.iter_mut().for_each(|x| *x /= largest);
                let (structure, _) = patch.structure(&subgroup.transform, &field)?;
                found.push(MagneticOrder {
                    irrep: format!("m{}", real.labels[place]),
                    subgroup,
                    structure,
                });
            }
            Ok(found)
        };
        let places: Vec<_> = present.try_collect()?;
        Ok(context
            .map_each(places.into_iter().unique().collect(), of_irrep)?
            .into_iter()
            .flatten()
            .collect())
    }
}
