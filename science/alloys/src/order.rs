//! The distinct arrangements of one composition in one supercell.
//!
//! They are first counted, then listed or sampled, and then ranked by their Coulomb energy.

use crate::alloy::{Alloy, Arrangements, Layout, MAX_OCCUPANTS, MAX_WORDS, Occupant, VACANCY};
use crate::filling::{Composition, Filling, fillings};
use crate::orbits::{Constraints, Sublattice, visit_orbits};
use crate::site_group::SiteGroup;
use crate::split::{SPLIT_DISTANCE, SplitAtoms, SplitSites};
use crate::{energies, ewald, polya, sample};
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::exact::normal_form::BigInt;
use seitz_math::rows::Rows;
use seitz_representations::groups::Motif;
use seitz_symmetry::{Sites, Structure};

/// Energies are ranked in steps of one over this, in eV, so that those that differ by rounding
/// alone keep the order of the search.
const STEPS_PER_EV: f64 = 1e7;

/// What to arrange, and which arrangements to keep.
#[derive(Clone, Debug, Default)]
pub struct Ordering {
    /// The supercell's matrix.
    pub supercell: Rows<i64>,
    /// For some species of the parent, how many of their sites in the supercell each species takes.
    /// A site with partial occupancies needs none.
    pub composition: Vec<(String, Vec<(String, usize)>)>,
    /// How many to draw at random, in place of listing all, and the seed.
    pub sample: Option<(usize, u64)>,
    /// Every species' charge, to rank by the Coulomb energy.
    pub charges: Option<Vec<(String, f64)>>,
    /// How many to keep.
    pub top: Option<usize>,
}

/// What an [`Ordering`] gives.
pub struct Ordered {
    /// What turns a code into a structure.
    pub alloy: Alloy,
    /// How many distinct arrangements there are, listed or not.
    pub count: BigInt,
    /// Those that are listed.
    pub arrangements: Arrangements,
    /// How many arrangements are equivalent to each.
    pub multiplicities: Vec<usize>,
    /// In eV for the supercell, ascending.
    pub energies: Option<Vec<f64>>,
}

impl Ordering {
    /// The distinct arrangements on a parent structure. Of partly filled positions within
    /// [`SPLIT_DISTANCE`] of each other, at most one is filled.
    pub fn arrange(&self, given: &Sites, context: &Context) -> Result<Ordered> {
        self.arrange_with_split_distance(given, SPLIT_DISTANCE, context)
    }

    /// The same, with another distance in Å.
    pub fn arrange_with_split_distance(
        &self,
        given: &Sites,
        split_distance: f64,
        context: &Context,
    ) -> Result<Ordered> {
        let problem = Problem::new(self, given, split_distance, context)?;
        let count = polya::count_orbits(
            &problem.group,
            &problem.compositions,
            &problem.split,
            context,
        )?;
        ensure!(
            count > 0.into(),
            "the composition has more atoms than the split sites can hold, since at most one of the \
             positions within {split_distance} Å of each other is filled"
        );
        let found = match self.sample {
            Some((wanted, seed)) if count > wanted.into() => {
                problem.sample(wanted, seed, context).at("sample")?
            }
            _ => problem.list_all(&count, context)?,
        };

        let codes = found.codes.chunks(problem.words).collect_vec();
        let mut kept = (0..codes.len()).collect_vec();
        let mut energies = None;
        if let Some(charges) = &self.charges {
            let all = energies::energies(&problem.alloy, &problem.layout, charges, &codes, context)
                .at("charges")?;
            kept.sort_by_key(|&row| (STEPS_PER_EV * all[row]).round() as i64);
            energies = Some(all);
        }
        kept.truncate(self.top.unwrap_or(usize::MAX));

        Ok(Ordered {
            count,
            arrangements: Arrangements {
                supercell: vec![0; kept.len()],
                codes: kept.iter().flat_map(|&row| codes[row]).copied().collect(),
                counts: problem.counts_by_species().repeat(kept.len()),
            },
            multiplicities: kept.iter().map(|&row| found.multiplicities[row]).collect(),
            energies: energies.map(|all| kept.iter().map(|&row| all[row]).collect()),
            alloy: problem.alloy,
        })
    }
}

/// The supercell's sites, their symmetry and what is to be put on them.
struct Problem {
    alloy: Alloy,
    layout: Layout,
    group: SiteGroup,
    /// One for each sublattice.
    compositions: Vec<Composition>,
    split: SplitSites,
    /// The words of one code.
    words: usize,
}

/// Arrangements in the order in which they were found.
#[derive(Default)]
struct Found {
    codes: Vec<i64>,
    multiplicities: Vec<usize>,
}

/// Drops the occupants that take no site.
///
/// If any of the atoms is split, this also gives the index of the vacancy in `counts`. Counting,
/// listing and sampling all start from empty split sites and then put atoms on them, so they need a
/// vacancy even if none is left in the end. One with the count 0 is then added.
fn tidy_occupants(filling: &mut Filling, split: &SplitAtoms) -> Result<Option<usize>> {
    let counts = &mut filling.counts;
    counts.retain(|(_, count)| *count > 0);
    let is_split = filling.atoms.iter().any(|&atom| split.contains(atom));
    if is_split && counts.iter().all(|(name, _)| name != VACANCY) {
        counts.push((VACANCY.into(), 0));
    }
    ensure!(
        counts.len() <= MAX_OCCUPANTS,
        "a site may have up to {MAX_OCCUPANTS} occupants"
    );
    let vacancy = counts.iter().position(|(name, _)| name == VACANCY);
    Ok(vacancy.filter(|_| is_split))
}

impl Problem {
    fn new(
        request: &Ordering,
        given: &Sites,
        split_distance: f64,
        context: &Context,
    ) -> Result<Self> {
        ensure!(
            (0.0..f64::INFINITY).contains(&split_distance),
            "`split_distance` must not be negative"
        );
        if given.structure.is_magnetic() {
            context.warn("the structure's moments are left out");
        }
        let parent = Structure {
            moments: None,
            ..given.structure.clone()
        };
        let motif = Motif::new(given, context).at("structure")?;
        let split_atoms = SplitAtoms::find(&parent, split_distance).at("structure")?;
        split_atoms.warn_of_crowding(&parent, split_distance, context)?;

        let cells = parent
            .lattice
            .cells_in(&request.supercell)
            .at("supercell")? as usize;

        let mut sublattices = Vec::new();
        let mut compositions = Vec::new();
        for mut filling in fillings(&request.composition, &parent, &motif.crystal, cells)? {
            let split_vacancy = tidy_occupants(&mut filling, &split_atoms)?;
            let occupants = filling.counts.iter().map(|(name, _)| Occupant::plain(name));
            sublattices.push((filling.atoms, occupants.collect()));
            compositions.push(Composition {
                // The layout gives these below.
                sites: 0..0,
                counts: filling.counts.iter().map(|(_, count)| *count).collect(),
                split_vacancy,
            });
        }
        let alloy = Alloy {
            parent,
            sublattices,
            supercells: vec![request.supercell.clone()],
        };
        let layout = alloy.layout(0).at("supercell")?;
        for (composition, sites) in compositions.iter_mut().zip(&layout.sublattices) {
            composition.sites = sites.clone();
        }
        if request.charges.is_some() {
            // This would otherwise fail only after the long search.
            let atoms = cells * alloy.parent.species.len();
            ewald::check(alloy.parent.lattice.dimension(), atoms).at("charges")?;
        }
        Ok(Self {
            group: SiteGroup::new(&motif, &layout),
            split: split_atoms.in_layout(&layout),
            words: alloy.words(cells),
            alloy,
            layout,
            compositions,
        })
    }

    /// Adds an arrangement that so many elements leave as it is.
    fn record(&self, found: &mut Found, occupants: &[u8], stabiliser: usize) {
        self.alloy.encode(occupants, self.words, &mut found.codes);
        found.multiplicities.push(self.group.order() / stabiliser);
    }

    /// `wanted` distinct arrangements at random.
    fn sample(&self, wanted: usize, seed: u64, context: &Context) -> Result<Found> {
        let mut found = Found::default();
        for drawn in sample::draw(
            &self.group,
            &self.compositions,
            &self.split,
            wanted,
            seed,
            context,
        )? {
            self.record(&mut found, &drawn.occupants, drawn.stabiliser);
        }
        Ok(found)
    }

    /// All `count` distinct arrangements, unless they are too many.
    fn list_all(&self, count: &BigInt, context: &Context) -> Result<Found> {
        /// A row's size, supercell, multiplicity and energy.
        const OTHER_COLUMNS: usize = 4;
        let limit = MAX_WORDS / (OTHER_COLUMNS + self.words + self.alloy.species().len());
        ensure!(
            *count <= limit.into(),
            "there are {count} distinct arrangements, more than the limit of {limit}; `sample: 100` \
             draws some at random"
        );
        // Each occupant of each sublattice has a tally of its own, which must reach its count
        // exactly.
        let mut bounds = Vec::new();
        let mut sublattices = Vec::new();
        for composition in &self.compositions {
            let first_tally = bounds.len();
            bounds.extend(composition.counts.iter().map(|&count| count..=count));
            sublattices.push(Sublattice {
                sites: composition.sites.clone(),
                tallies: (first_tally..bounds.len()).collect(),
                split_vacancy: composition.split_vacancy,
            });
        }
        let constraints = Constraints {
            sublattices: &sublattices,
            bounds: &bounds,
            split: &self.split,
        };
        let mut found = Found::default();
        visit_orbits(
            &self.group,
            &constraints,
            context,
            &mut |occupants, _, stabiliser| {
                self.record(&mut found, occupants, stabiliser.order);
                Ok(())
            },
        )?;
        Ok(found)
    }

    /// How many sites each of the alloy's species takes, over all sublattices.
    fn counts_by_species(&self) -> Vec<i64> {
        let mut totals = vec![0; self.alloy.species().len()];
        for (places, composition) in self
            .alloy
            .species_of_occupants()
            .iter()
            .zip(&self.compositions)
        {
            for (&species, &count) in places.iter().zip(&composition.counts) {
                totals[species] += count as i64;
            }
        }
        totals
    }
}
