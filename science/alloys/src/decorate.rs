//! Derivative structures: every distinct arrangement in every distinct supercell.

use crate::alloy::{Alloy, Arrangements, MAX_WORDS, Occupant};
use crate::orbits::{SiteGroup, Stabiliser};
use itertools::Itertools;
use seitz_base::{At, Context, Error, Result, ensure, unknown_name};
use seitz_representations::internal::Motif;
use seitz_symmetry::{Sites, Structure};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// An occupant is one byte, and each more multiplies the structures.
pub const MAX_OCCUPANTS: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Decoration {
    /// The numbers of primitive cells, ascending.
    pub sizes: Vec<i64>,
    /// For some species of the parent, those that may take their sites.
    pub substitute: Vec<(String, Vec<String>)>,
    /// The species that come with their moment up and down.
    pub spins: Vec<(String, f64)>,
    /// For some species, their least and greatest share of the sites that they may take.
    pub concentrations: Vec<(String, [f64; 2])>,
}

pub fn require_species(name: &str, known: &[impl AsRef<str>]) -> Result<()> {
    let names = known.iter().map(AsRef::as_ref).unique();
    names
        .clone()
        .contains(name)
        .then_some(())
        .ok_or_else(|| Error::new(unknown_name("species", name, names)))
}

impl Decoration {
    /// What may stand where the parent has this species.
    fn occupants(&self, species: &String) -> Vec<Occupant> {
        let names = self
            .substitute
            .iter()
            .find(|(old, _)| old == species)
            .map_or(std::slice::from_ref(species), |(_, new)| new);
        let moments = |name: &String| {
            self.spins
                .iter()
                .find(|(own, size)| own == name && *size != 0.0)
                .map_or(vec![0.0], |&(_, size)| vec![size, -size])
        };
        names
            .iter()
            .unique()
            .flat_map(|name| {
                moments(name).into_iter().map(|moment| Occupant {
                    species: name.clone(),
                    moment,
                })
            })
            .collect()
    }

    /// The alloy on a primitive cell, in which sites with the same occupants count as alike, and that cell's symmetry.
    fn alloy(&self, given: Sites, context: &Context) -> Result<(Alloy, Sites, Motif)> {
        self.substitute
            .iter()
            .try_for_each(|(name, _)| require_species(name, &given.structure.species))
            .at("substitute")?;
        let names = given.structure.species.iter().unique().collect_vec();
        let all = names.iter().map(|name| self.occupants(name)).collect_vec();
        ensure!(
            all.iter()
                .all(|own| (1..=MAX_OCCUPANTS).contains(&own.len())),
            "a site may have from 1 to {MAX_OCCUPANTS} occupants"
        );
        if given.structure.moments.is_some() {
            context
                .warn("the structure's moments are left out; `spins` gives the collinear orders");
        }
        let first_alike = |name: &String| {
            let own = self.occupants(name);
            all.iter()
                .position(|other| {
                    other.len() == own.len() && own.iter().all(|one| other.contains(one))
                })
                .unwrap_or(0)
        };
        let species = given
            .structure
            .species
            .iter()
            .map(|name| names[first_alike(name)].clone())
            .collect();
        let mut sites = Sites {
            structure: Structure {
                species,
                moments: None,
                ..given.structure.clone()
            },
            ..given
        };
        let mut motif = Motif::new(&sites, context)?;
        if !motif.is_primitive() {
            ensure!(
                sites.structure.lattice.dimension() == 3,
                "the cell is not primitive; give a primitive one"
            );
            context.warn("the cell is not primitive; `sizes` and the supercells refer to the standard primitive cell, which is `alloy.parent`");
            sites.structure = sites.space_group(&Context::serial())?.primitive;
            motif = Motif::new(&sites, context)?;
        }
        let sublattice = |(name, occupants): (&&String, &Vec<Occupant>)| {
            let atoms = sites
                .structure
                .species
                .iter()
                .positions(|own| own == *name)
                .collect_vec();
            (!atoms.is_empty() && *occupants != [Occupant::plain(name)])
                .then(|| (atoms, occupants.clone()))
        };
        let alloy = Alloy {
            parent: sites.structure.clone(),
            sublattices: names.iter().zip(&all).filter_map(sublattice).collect(),
            supercells: Vec::new(),
        };
        ensure!(
            !alloy.sublattices.is_empty(),
            "no site changes; give `substitute` or `spins`"
        );
        self.spins
            .iter()
            .try_for_each(|(name, _)| require_species(name, &alloy.species()))
            .at("spins")?;
        self.concentrations
            .iter()
            .try_for_each(|(name, _)| require_species(name, &alloy.species()))
            .at("concentrations")?;
        Ok((alloy, sites, motif))
    }

    /// How many atoms of each species a supercell of so many cells may have.
    fn bounds(&self, alloy: &Alloy, cells: usize) -> Vec<RangeInclusive<usize>> {
        /// 0.333 is a third.
        const ROUNDING: f64 = 1e-3;
        let of = |species: &str| {
            let open = alloy
                .sublattices
                .iter()
                .filter(|(_, own)| own.iter().any(|one| one.species == species));
            let sites = (cells * open.map(|(atoms, _)| atoms.len()).sum::<usize>()) as f64;
            let [least, most] = self
                .concentrations
                .iter()
                .find(|(name, _)| name == species)
                .map_or([0.0, 1.0], |(_, range)| *range);
            let slack = (ROUNDING * sites).min(0.25);
            (least * sites - slack).ceil() as usize..=(most * sites + slack) as usize
        };
        alloy.species().into_iter().map(of).collect()
    }

    /// The logarithm of a number of arrangements that so many cells have at least. With concentrations, it counts those
    /// of one composition, as even as they allow.
    fn least_digits(&self, alloy: &Alloy, cells: usize) -> f64 {
        /// More sites than this are refused in any case.
        const MOST_COUNTED: usize = 1 << 16;
        if self.concentrations.is_empty()
            || cells.saturating_mul(alloy.sites_in_cell()) > MOST_COUNTED
        {
            let in_cell = alloy
                .sublattices
                .iter()
                .map(|(atoms, own)| atoms.len() as f64 * (own.len() as f64).log10());
            return in_cell.sum::<f64>() * cells as f64;
        }
        let species = alloy.species();
        let bounds = self.bounds(alloy, cells);
        let mut counts = vec![0; species.len()];
        let mut digits = 0.0;
        for (atoms, own) in &alloy.sublattices {
            let kinds = own
                .iter()
                .filter_map(|one| species.iter().position(|name| *name == one.species))
                .collect_vec();
            let mut placed = vec![0usize; own.len()];
            for site in 1..=atoms.len() * cells {
                let urgency = |&at: &usize| {
                    let count = counts[kinds[at]];
                    let allowed = &bounds[kinds[at]];
                    (
                        count >= *allowed.end(),
                        count >= *allowed.start(),
                        placed[at],
                    )
                };
                let at = (0..own.len()).min_by_key(urgency).unwrap_or(0);
                (placed[at], counts[kinds[at]]) = (placed[at] + 1, counts[kinds[at]] + 1);
                digits += (site as f64 / placed[at] as f64).log10();
            }
        }
        if counts
            .iter()
            .zip(&bounds)
            .all(|(count, allowed)| allowed.contains(count))
        {
            digits
        } else {
            f64::NEG_INFINITY
        }
    }

    /// The structures by size. One that repeats with a smaller cell is left out, and so is one of each pair that differ
    /// by reversing every spin.
    pub fn enumerate(&self, given: Sites, context: &Context) -> Result<(Alloy, Arrangements)> {
        for (name, [least, most]) in &self.concentrations {
            ensure!(
                0.0 <= *least && least <= most && *most <= 1.0,
                "the concentrations of {name} must rise from 0 to 1, not from {least} to {most}"
            );
        }
        let (mut alloy, sites, motif) = self.alloy(given, context)?;
        let symmetry = sites.symmetry()?;
        let largest = self
            .sizes
            .last()
            .map_or(1, |&size| size.clamp(1, 1 << 20) as usize);
        let words = alloy.words(largest);
        let species = alloy.species().into_iter().map(String::from).collect_vec();
        let limit = MAX_WORDS / (2 + words + species.len());
        /// A concentration such as 1/12 fits only some of the sizes.
        const SIZES_TRIED: usize = 24;
        for &size in self
            .sizes
            .iter()
            .rev()
            .take(SIZES_TRIED)
            .filter(|&&size| size > 0)
        {
            // No orbit is larger than the group, and almost none is smaller.
            let supercells = (size as f64).powi(sites.structure.lattice.dimension() as i32 - 1);
            let digits = self.least_digits(&alloy, size as usize)
                + (supercells / size as f64 / motif.cosets.len() as f64).log10();
            ensure!(
                digits <= (limit as f64).log10(),
                "size {size} has about 10^{digits:.1} structures or more, past the limit of {limit}"
            );
        }
        for (classes, _) in
            seitz_superlattices::enumerate(&symmetry, &self.sizes, true, context).at("sizes")?
        {
            let rows = classes
                .matrix
                .chunks(classes.dimension)
                .map(Vec::from)
                .collect_vec();
            alloy.supercells.extend(
                rows.chunks(classes.dimension)
                    .map(|rows| alloy.parent.lattice.right_handed(rows)),
            );
        }
        let total = AtomicUsize::new(0);
        let done = AtomicUsize::new(0);
        let in_supercell = |place: usize| {
            let layout = alloy.layout(place)?;
            let mut found = Arrangements::default();
            let group = SiteGroup::new(motif.permutations(&layout.matrix, &layout.sites));
            let tallies = |own: &[Occupant]| {
                own.iter()
                    .flat_map(|one| species.iter().position(|name| *name == one.species))
                    .collect()
            };
            let sublattices = layout
                .sublattices
                .iter()
                .cloned()
                .zip(alloy.sublattices.iter().map(|(_, own)| tallies(own)))
                .collect_vec();
            let reversed = |occupants: &[u8]| {
                let lists = layout
                    .sublattices
                    .iter()
                    .zip(&alloy.sublattices)
                    .flat_map(|(sites, (_, own))| sites.clone().map(move |_| own));
                let other = |(own, &at): (&Vec<Occupant>, &u8)| {
                    own.iter().position(|one| {
                        *one == Occupant {
                            moment: -own[at as usize].moment,
                            ..own[at as usize].clone()
                        }
                    })
                };
                lists
                    .zip(occupants)
                    .filter_map(other)
                    .map(|at| at as u8)
                    .collect_vec()
            };
            let mut keep = |occupants: &[u8], counts: &[usize], stabiliser: Stabiliser| {
                if stabiliser.has_translation
                    || !self.spins.is_empty()
                        && group.least(&reversed(occupants)).0 < group.least(occupants).0
                {
                    return Ok(());
                }
                found.supercell.push(place as i64);
                found
                    .counts
                    .extend(counts.iter().map(|&count| count as i64));
                alloy.encode(occupants, words, &mut found.codes);
                ensure!(
                    total.fetch_add(1, Relaxed) < limit,
                    "there are more structures than the limit of {limit}; ask for smaller sizes or narrower concentrations"
                );
                Ok(())
            };
            group.orbits(
                &sublattices,
                &self.bounds(&alloy, group.translations.len()),
                context,
                &mut keep,
            )?;
            context.progress(done.fetch_add(1, Relaxed) + 1, alloy.supercells.len());
            Ok(found)
        };
        let mut all = Arrangements::default();
        let parts = context.map(alloy.supercells.len(), in_supercell)?;
        let count = total.into_inner();
        [
            (&mut all.supercell, 1),
            (&mut all.codes, words),
            (&mut all.counts, species.len()),
        ]
        .into_iter()
        .for_each(|(column, width)| column.reserve_exact(count * width));
        for part in parts {
            all.supercell.extend(part.supercell);
            all.codes.extend(part.codes);
            all.counts.extend(part.counts);
        }
        Ok((alloy, all))
    }
}
