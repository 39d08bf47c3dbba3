//! The magnetic orders that one irrep allows.
//!
//! A moment changes sign under time reversal, so its order parameter belongs to an irrep of the
//! grey group. The isotropy subgroups of that irrep are the magnetic groups of the ordered phases.

use crate::action::Action;
use crate::field::{Superlattice, longest};
use crate::spectrum::Spectrum;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::rows;
use seitz_representations::Wavevector;
use seitz_representations::landau::{Isotropy, RealIrrep, RealStar, isotropy_subgroups_within};
use seitz_symmetry::{Moments, Structure};

/// One magnetically ordered phase.
pub struct MagneticOrder {
    /// The real irrep's label, after an `m`.
    pub irrep: String,
    /// The magnetic group and the direction that it keeps.
    pub subgroup: Isotropy,
    /// One such order in the magnetic group's default cell, with a largest moment of 1.
    pub structure: Structure,
}

/// A sum of some vectors with weights between 0.3 and 1 that are in no special ratio. It has no more
/// symmetry than all of them share, and none of them is lost in it.
fn generic_combination(vectors: &[Vec<f64>]) -> Vec<f64> {
    /// About √2 − 1, whose multiples spread evenly modulo 1.
    const STRIDE: f64 = 0.4142;
    let weight = |n: usize| 1.0 - 0.7 * (n as f64 * STRIDE).fract();
    rows::row_times(&(0..vectors.len()).map(weight).collect_vec(), vectors)
}

impl Action {
    /// The isotropy subgroups of each irrep of a [`Spectrum`] of moments, for the whole star or
    /// only for ±k.
    pub fn magnetic_orders(
        &self,
        spectrum: &Spectrum,
        all_arms: bool,
        context: &Context,
    ) -> Result<Vec<MagneticOrder>> {
        let k = spectrum.little.k;
        let real = RealStar::new(self.cosets, k, true)?;
        let grey_group = real.star.little.cosets;
        // Two complex conjugate irreps make one real irrep.
        let mut places = Vec::new();
        for mode in &spectrum.modes {
            places.push(real.position(&spectrum.irrep(mode).label)?);
        }
        let places = places.into_iter().unique().collect();

        let cell = self.cosets.cell();
        let is_wanted = |arm: &Wavevector| {
            all_arms || k.is_equivalent(arm, cell) || k.negated().is_equivalent(arm, cell)
        };
        let by_irrep = context.map_each(places, |place| {
            let irrep = real.irrep(place).time_odd();
            let directions = irrep.on_arms(is_wanted);
            let mut orders = Vec::new();
            for mut subgroup in isotropy_subgroups_within(grey_group, &irrep, &directions, context)?
            {
                // Even a subgroup without primes is given by its BNS number.
                subgroup.group = subgroup.group.as_magnetic();
                orders.push(MagneticOrder {
                    irrep: format!("m{}", real.labels[place]),
                    structure: self.example_order(&irrep, &subgroup)?,
                    subgroup,
                });
            }
            Ok(orders)
        })?;
        Ok(by_irrep.into_iter().flatten().collect())
    }

    /// Moments that belong to an irrep and have exactly the symmetry of one of its subgroups.
    fn example_order(&self, irrep: &RealIrrep, subgroup: &Isotropy) -> Result<Structure> {
        let lattice = Superlattice::of_subgroup(self, subgroup.group, &subgroup.transform)?;
        let direction = generic_combination(&subgroup.direction);
        let mut field = generic_combination(&lattice.copies(irrep, &direction));
        let largest = longest(&field).max(f64::MIN_POSITIVE);
        field.iter_mut().for_each(|x| *x /= largest);
        let vectors = lattice.vectors_in(&subgroup.transform, &field)?;
        lattice.structure(
            &subgroup.transform,
            self.is_axial.then_some(Moments::Vectors(vectors)),
        )
    }
}
