//! The distinct arrangements of one composition in one supercell.

use crate::alloy::{Alloy, Arrangements, Layout, MAX_WORDS, Occupant, VACANCY};
use crate::decorate::{MAX_OCCUPANTS, require_species};
use crate::ewald::interactions;
use crate::orbits::{SiteGroup, Stabiliser};
use crate::polya::Composition;
use itertools::Itertools;
use seitz_base::{At, Context, Error, Result, bail, ensure};
use seitz_math::normal_form::BigInt;
use seitz_math::rows::{self, Rows};
use seitz_representations::internal::Motif;
use seitz_symmetry::{Sites, Structure, supercell};
use std::collections::HashSet;

/// Each takes a pass over the whole group.
const MAX_SAMPLE: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub struct Ordering {
    pub supercell: Rows<i64>,
    /// For some species of the parent, how many of their sites in the supercell each species takes. A site with partial
    /// occupancies needs none.
    pub composition: Vec<(String, Vec<(String, usize)>)>,
    /// How many to draw at random, in place of listing all, and the seed.
    pub sample: Option<(usize, u64)>,
    /// Every species' charge, to rank by the Coulomb energy.
    pub charges: Option<Vec<(String, f64)>>,
    /// How many to keep.
    pub top: Option<usize>,
}

pub struct Ordered {
    pub alloy: Alloy,
    /// How many distinct arrangements there are, listed or not.
    pub count: BigInt,
    pub arrangements: Arrangements,
    /// How many arrangements are equivalent to each.
    pub multiplicities: Vec<usize>,
    /// In eV for the supercell, ascending.
    pub energies: Option<Vec<f64>>,
}

/// The whole numbers of atoms that a site's occupancies give on so many sites.
fn filled(name: &str, occupancies: &[(&str, f64)], sites: usize) -> Result<Vec<(String, usize)>> {
    /// Refined occupancies are good to about this.
    const NEAR: f64 = 0.011;
    let counts_on = |sites: usize| {
        let counts = occupancies
            .iter()
            .map(|(_, share)| (share * sites as f64).round() as usize)
            .collect_vec();
        let fits = counts.iter().zip(occupancies).all(|(&count, (_, share))| {
            count > 0 && (count as f64 / sites as f64 - share).abs() <= NEAR
        });
        Some(counts).filter(|counts| fits && counts.iter().sum::<usize>() <= sites)
    };
    let Some(counts) = counts_on(sites) else {
        let wanted = occupancies
            .iter()
            .map(|(element, share)| format!("{:.2} {element}", share * sites as f64))
            .join(" and ");
        let least = (1..=1000)
            .find(|&sites| counts_on(sites).is_some())
            .map_or(String::new(), |least| {
                format!("; a multiple of {least} sites would do")
            });
        bail!(
            "the supercell has {sites} sites of {name}, which would hold {wanted}{least}. Or give `composition`"
        )
    };
    let empty = (VACANCY.to_string(), sites - counts.iter().sum::<usize>());
    Ok(occupancies
        .iter()
        .map(|(element, _)| element.to_string())
        .zip(counts)
        .chain([empty])
        .collect())
}

impl Ordering {
    /// The alloy, and the number of each occupant of each sublattice.
    fn alloy(&self, parent: &Structure, motif: &Motif) -> Result<(Alloy, Vec<Vec<usize>>)> {
        let cells = parent.lattice.cells_in(&self.supercell).at("supercell")? as usize;
        let mut filling = Vec::new();
        for (name, counts) in &self.composition {
            require_species(name, &parent.species).at("composition")?;
            let atoms = parent
                .species
                .iter()
                .positions(|own| own == name)
                .collect_vec();
            let given = counts
                .iter()
                .fold(0usize, |sum, (_, count)| sum.saturating_add(*count));
            let sites = atoms.len().saturating_mul(cells);
            ensure!(
                given == sites,
                "the composition puts {given} on the {sites} sites of {name} in the supercell; count the empty ones as `{VACANCY}`"
            );
            filling.push((atoms, counts.clone()));
        }
        for orbit in motif.crystal.orbits.iter().filter(|orbit| {
            self.composition
                .iter()
                .all(|(name, _)| *name != orbit.species)
        }) {
            if let Some(occupancies) = seitz_formats::composition(&orbit.species) {
                filling.push((
                    orbit.given.clone(),
                    filled(
                        &orbit.species,
                        &occupancies,
                        orbit.given.len().saturating_mul(cells),
                    )?,
                ));
            }
        }
        ensure!(
            !filling.is_empty(),
            "no site has partial occupancies; give `composition`"
        );
        filling
            .iter_mut()
            .for_each(|(_, counts)| counts.retain(|(_, count)| *count > 0));
        ensure!(
            filling
                .iter()
                .all(|(_, counts)| counts.len() <= MAX_OCCUPANTS),
            "a site may have up to {MAX_OCCUPANTS} occupants"
        );
        let sublattices = filling.iter().map(|(atoms, counts)| {
            (
                atoms.clone(),
                counts
                    .iter()
                    .map(|(name, _)| Occupant::plain(name))
                    .collect(),
            )
        });
        let alloy = Alloy {
            parent: Structure {
                moments: None,
                ..parent.clone()
            },
            sublattices: sublattices.collect(),
            supercells: vec![self.supercell.clone()],
        };
        Ok((
            alloy,
            filling
                .iter()
                .map(|(_, counts)| counts.iter().map(|(_, count)| *count).collect())
                .collect(),
        ))
    }

    pub fn arrange(&self, given: &Sites, context: &Context) -> Result<Ordered> {
        if given.structure.moments.is_some() {
            context.warn("the structure's moments are left out");
        }
        let motif = Motif::new(given, context).at("structure")?;
        let (alloy, counts) = self.alloy(&given.structure, &motif)?;
        let layout = alloy.layout(0).at("supercell")?;
        if self.charges.is_some() {
            let atoms = layout.sites.len() / alloy.sites_in_cell() * alloy.parent.species.len();
            crate::ewald::check(alloy.parent.lattice.dimension(), atoms).at("charges")?;
        }
        let group = SiteGroup::new(motif.permutations(&layout.matrix, &layout.sites));
        let compositions = layout.sublattices.iter().cloned().zip(counts).collect_vec();
        let count = group.count(&compositions, context)?;
        let words = alloy.words(layout.sites.len() / alloy.sites_in_cell());
        let mut codes = Vec::new();
        let mut multiplicities = Vec::new();
        let mut keep = |occupants: &[u8], stabiliser: usize| {
            alloy.encode(occupants, words, &mut codes);
            multiplicities.push(group.order() / stabiliser);
        };
        match self
            .sample
            .filter(|(wanted, _)| count > BigInt::from(*wanted))
        {
            Some((wanted, seed)) => {
                draw(&group, &compositions, wanted, seed, context, &mut keep).at("sample")?
            }
            None => {
                let limit = MAX_WORDS / (4 + words + alloy.species().len());
                ensure!(
                    count <= BigInt::from(limit),
                    "there are {count} distinct arrangements, more than the limit of {limit}; `sample: 100` draws some at random"
                );
                let bounds = compositions
                    .iter()
                    .flat_map(|(_, counts)| counts)
                    .map(|&count| count..=count)
                    .collect_vec();
                let mut tallies = 0..;
                let sublattices = compositions
                    .iter()
                    .map(|(sites, counts)| {
                        (sites.clone(), tallies.by_ref().take(counts.len()).collect())
                    })
                    .collect_vec();
                let mut visitor = |occupants: &[u8], _: &[usize], stabiliser: Stabiliser| {
                    keep(occupants, stabiliser.order);
                    Ok(())
                };
                group.orbits(&sublattices, &bounds, context, &mut visitor)?;
            }
        }
        let energies = self
            .charges
            .as_ref()
            .map(|charges| {
                energies(
                    &alloy,
                    &layout,
                    charges,
                    codes.chunks(words).collect(),
                    context,
                )
            })
            .transpose()
            .at("charges")?;
        // Energies that differ by rounding alone keep the order of the search.
        let rank = |&at: &usize| {
            energies
                .as_ref()
                .map(|energies| (1e7 * energies[at]).round() as i64)
        };
        let kept = (0..multiplicities.len())
            .sorted_by_key(rank)
            .take(self.top.unwrap_or(usize::MAX))
            .collect_vec();
        let all = || {
            alloy
                .sublattices
                .iter()
                .zip(&compositions)
                .flat_map(|((_, occupants), (_, counts))| occupants.iter().zip(counts))
        };
        let total = |name: &&str| {
            all()
                .filter(|(one, _)| one.species == *name)
                .map(|(_, &count)| count as i64)
                .sum()
        };
        let arrangements = Arrangements {
            supercell: vec![0; kept.len()],
            codes: kept
                .iter()
                .flat_map(|at| &codes[at * words..][..words])
                .copied()
                .collect(),
            counts: alloy
                .species()
                .iter()
                .map(total)
                .collect::<Vec<i64>>()
                .repeat(kept.len()),
        };
        let energies = energies
            .as_ref()
            .map(|energies| kept.iter().map(|&at| energies[at]).collect());
        Ok(Ordered {
            multiplicities: kept.iter().map(|&at| multiplicities[at]).collect(),
            alloy,
            count,
            arrangements,
            energies,
        })
    }
}

/// Distinct arrangements at random. Each is as likely as its multiplicity says, as in a random alloy.
fn draw(
    group: &SiteGroup,
    compositions: &[Composition],
    wanted: usize,
    seed: u64,
    context: &Context,
    keep: &mut dyn FnMut(&[u8], usize),
) -> Result<()> {
    ensure!(
        wanted <= MAX_SAMPLE,
        "a sample has up to {MAX_SAMPLE} arrangements"
    );
    let mut random = fastrand::Rng::with_seed(seed);
    let mut seen = HashSet::new();
    let mut occupants = compositions
        .iter()
        .flat_map(|(_, counts)| {
            counts
                .iter()
                .zip(0..)
                .flat_map(|(&count, occupant)| vec![occupant; count])
        })
        .collect_vec();
    while seen.len() < wanted {
        context.check_cancelled()?;
        compositions
            .iter()
            .for_each(|(sites, _)| random.shuffle(&mut occupants[sites.clone()]));
        let (least, stabiliser) = group.least(&occupants);
        if !seen.contains(&least) {
            keep(&least, stabiliser);
            seen.insert(least);
        }
    }
    Ok(())
}

fn energies(
    alloy: &Alloy,
    layout: &Layout,
    charges: &[(String, f64)],
    codes: Vec<&[i64]>,
    context: &Context,
) -> Result<Vec<f64>> {
    const PER_TASK: usize = 1024;
    let charge = |name: &str| {
        let given = charges
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, charge)| *charge)
            .or((name == VACANCY).then_some(0.0));
        given.ok_or_else(|| Error::new(format!("{name} has no charge; give one for every species")))
    };
    let Some(first) = codes.first() else {
        return Ok(Vec::new());
    };
    let whole = supercell(&alloy.parent, &alloy.supercells[0])?;
    let mut names = whole.species.iter().map(String::as_str).collect_vec();
    layout
        .atoms
        .iter()
        .zip(alloy.decode(layout, first)?)
        .for_each(|(&atom, one)| names[atom] = &one.species);
    let reference: Vec<f64> = names.into_iter().map(charge).try_collect()?;
    if let net = reference.iter().sum::<f64>()
        && net.abs() > 1e-6
    {
        context.warn(format!(
            "the supercell has the charge {net:.3}, which a uniform background cancels"
        ));
    }
    let interactions = interactions(&whole, context)?;
    let potentials = interactions
        .iter()
        .map(|row| rows::dot(row, &reference))
        .collect_vec();
    // Only the sites that differ from the first arrangement's count.
    let energy = |code: &&[i64]| {
        let own = layout
            .atoms
            .iter()
            .zip(alloy.decode(layout, code)?)
            .map(|(&atom, one)| Ok((atom, charge(&one.species)? - reference[atom])));
        let changes: Vec<_> = own
            .filter_ok(|(_, change)| *change != 0.0)
            .collect::<Result<_>>()?;
        let felt = |i: usize| {
            potentials[i]
                + changes
                    .iter()
                    .map(|&(j, change)| interactions[i][j] * change)
                    .sum::<f64>()
                    / 2.0
        };
        Ok(rows::dot(&potentials, &reference) / 2.0
            + changes
                .iter()
                .map(|&(i, change)| change * felt(i))
                .sum::<f64>())
    };
    let of_some = |some: &[&[i64]]| {
        context
            .check_cancelled()
            .and_then(|()| some.iter().map(energy).collect::<Result<Vec<_>>>())
    };
    Ok(context
        .map_each(codes.chunks(PER_TASK).collect(), of_some)?
        .concat())
}
