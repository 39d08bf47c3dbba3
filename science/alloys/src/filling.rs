//! How many atoms of each species the sublattices of a supercell hold.

use crate::alloy::{VACANCY, require_species};
use itertools::Itertools;
use seitz_base::{At, Result, bail, ensure};
use seitz_symmetry::{Crystal, Structure};
use std::ops::Range;

/// Refined occupancies are good to about this.
pub const SAME_OCCUPANCY: f64 = 0.011;

/// What some atoms of the parent become in the supercell.
pub struct Filling {
    pub atoms: Vec<usize>,
    /// Each occupant's species, and how many sites it takes.
    pub counts: Vec<(String, usize)>,
}

/// The same in numbers, for one layout.
pub struct Composition {
    pub sites: Range<usize>,
    /// How many of them each occupant takes.
    pub counts: Vec<usize>,
    /// If some of the sites are split, the occupant that is the vacancy.
    pub split_vacancy: Option<usize>,
}

/// The filling of each species of the parent that has a `typed` composition, and then of each other
/// orbit with partial occupancies, in a supercell of so many `cells`.
pub fn fillings(
    typed: &[(String, Vec<(String, usize)>)],
    parent: &Structure,
    crystal: &Crystal,
    cells: usize,
) -> Result<Vec<Filling>> {
    let mut all = Vec::new();
    for (name, counts) in typed {
        require_species(name, &parent.species).at("composition")?;
        let atoms = parent
            .species
            .iter()
            .positions(|own| own == name)
            .collect_vec();
        let given = counts
            .iter()
            .map(|(_, count)| *count)
            .fold(0, usize::saturating_add);
        let sites = atoms.len().saturating_mul(cells);
        ensure!(
            given == sites,
            "the composition puts {given} on the {sites} sites of {name} in the supercell; count \
             the empty ones as `{VACANCY}`"
        );
        all.push(Filling {
            atoms,
            counts: counts.clone(),
        });
    }
    for orbit in &crystal.orbits {
        let is_typed = typed.iter().any(|(name, _)| *name == orbit.species);
        if !is_typed && let Some(occupants) = seitz_formats::occupants(&orbit.species) {
            let sites = orbit.given.len().saturating_mul(cells);
            all.push(Filling {
                atoms: orbit.given.clone(),
                counts: from_occupancies(&orbit.species, &occupants, sites)?,
            });
        }
    }
    ensure!(
        !all.is_empty(),
        "no site has partial occupancies; give `composition`"
    );
    Ok(all)
}

/// The whole numbers of atoms, none of them zero, that match the occupancies on so many sites.
fn whole_counts(occupants: &[seitz_formats::Occupant], sites: usize) -> Option<Vec<usize>> {
    let mut counts = Vec::new();
    for occupant in occupants {
        let count = (occupant.share * sites as f64).round() as usize;
        if count == 0 || (count as f64 / sites as f64 - occupant.share).abs() > SAME_OCCUPANCY {
            return None;
        }
        counts.push(count);
    }
    (counts.iter().sum::<usize>() <= sites).then_some(counts)
}

/// The atoms and vacancies that the occupants of the species `name` make on so many sites.
fn from_occupancies(
    name: &str,
    occupants: &[seitz_formats::Occupant],
    sites: usize,
) -> Result<Vec<(String, usize)>> {
    /// No larger supercell is worth suggesting.
    const MOST_SUGGESTED: usize = 1000;
    let Some(counts) = whole_counts(occupants, sites) else {
        let amount = |one: &seitz_formats::Occupant| {
            format!("{:.2} {}", one.share * sites as f64, one.name())
        };
        let wanted = occupants.iter().map(amount).join(" and ");
        let hint = match (1..=MOST_SUGGESTED).find(|&n| whole_counts(occupants, n).is_some()) {
            Some(least) => format!("; a multiple of {least} sites would do"),
            None => String::new(),
        };
        bail!(
            "the supercell has {sites} sites of {name}, which would hold {wanted}{hint}. Or give `composition`"
        )
    };
    let empty = sites - counts.iter().sum::<usize>();
    let mut named = occupants
        .iter()
        .map(|one| one.name())
        .zip(counts)
        .collect_vec();
    named.push((VACANCY.into(), empty));
    Ok(named)
}
