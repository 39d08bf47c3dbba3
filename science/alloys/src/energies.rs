//! The Coulomb energies of many arrangements in one supercell.
//!
//! With the interactions V of Ewald's sum, charges q have the energy ½ q·V q. An arrangement
//! differs from a reference q₀ on some sites only, by δ, and so has
//!
//! E = ½ q₀·φ + Σᵢ δᵢ (φᵢ + ½ Σⱼ Vᵢⱼ δⱼ), where φ = V q₀.

use crate::alloy::{Alloy, Layout, VACANCY};
use crate::ewald;
use itertools::Itertools;
use seitz_base::{Context, Result, bail};
use seitz_math::rows::{self, Rows};
use seitz_symmetry::supercell;

/// Enough work to be worth handing to a thread.
const CODES_PER_TASK: usize = 1024;
/// A net charge below this is the rounding of fractional charges.
const NEUTRAL: f64 = 1e-6;

/// The charge of a species. A vacancy has none unless it is given one.
fn charge_of(species: &str, charges: &[(String, f64)]) -> Result<f64> {
    match charges.iter().find(|(name, _)| name == species) {
        Some(&(_, charge)) => Ok(charge),
        None if species == VACANCY => Ok(0.0),
        None => bail!("{species} has no charge; give one for every species"),
    }
}

/// The reference arrangement.
struct Reference {
    /// V, q₀ and φ.
    interactions: Rows<f64>,
    charges: Vec<f64>,
    potentials: Vec<f64>,
}

impl Reference {
    /// The energy once some atoms' charges have changed, each by its δ.
    fn energy_with(&self, changes: &[(usize, f64)]) -> f64 {
        let mut difference = 0.0;
        for &(i, change) in changes {
            let from_changes: f64 = changes
                .iter()
                .map(|&(j, other)| self.interactions[i][j] * other)
                .sum();
            difference += change * (self.potentials[i] + from_changes / 2.0);
        }
        rows::dot(&self.potentials, &self.charges) / 2.0 + difference
    }
}

/// The energy of each of `codes` in the alloy's first supercell, in eV. All have one composition.
pub fn energies(
    alloy: &Alloy,
    layout: &Layout,
    charges: &[(String, f64)],
    codes: &[&[i64]],
    context: &Context,
) -> Result<Vec<f64>> {
    let Some(first) = codes.first() else {
        return Ok(Vec::new());
    };
    let whole = supercell(&alloy.parent, &alloy.supercells[0])?;
    let mut species = whole.species.iter().collect_vec();
    for (&atom, occupant) in layout.atoms.iter().zip(alloy.decode(layout, first)?) {
        species[atom] = &occupant.species;
    }
    let first_charges: Vec<f64> = species
        .iter()
        .map(|name| charge_of(name, charges))
        .try_collect()?;
    let net: f64 = first_charges.iter().sum();
    if net.abs() > NEUTRAL {
        context.warn(format!(
            "the supercell has the charge {net:.3}, which a uniform background cancels"
        ));
    }
    let interactions = ewald::interactions(&whole, context)?;
    let reference = Reference {
        potentials: interactions
            .iter()
            .map(|row| rows::dot(row, &first_charges))
            .collect(),
        charges: first_charges,
        interactions,
    };

    let energy = |code: &&[i64]| -> Result<f64> {
        let mut changes = Vec::new();
        for (&atom, occupant) in layout.atoms.iter().zip(alloy.decode(layout, code)?) {
            let change = charge_of(&occupant.species, charges)? - reference.charges[atom];
            if change != 0.0 {
                changes.push((atom, change));
            }
        }
        Ok(reference.energy_with(&changes))
    };
    let parts = context.map_each(codes.chunks(CODES_PER_TASK).collect(), |some| {
        context.check_cancelled()?;
        some.iter().map(energy).collect::<Result<Vec<_>>>()
    })?;
    Ok(parts.concat())
}
