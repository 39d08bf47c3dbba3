//! Derivative structures: every distinct arrangement in every distinct supercell.

use crate::alloy::{
    Alloy, Arrangements, Layout, MAX_OCCUPANTS, MAX_WORDS, Occupant, require_species,
};
use crate::orbits::{Constraints, Stabiliser, Sublattice, visit_orbits};
use crate::site_group::SiteGroup;
use crate::split::SplitSites;
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::Rows;
use seitz_representations::groups::Motif;
use seitz_symmetry::{Sheet, Sites, Vacuum};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Any supercell with more cells or sites than this is refused in any case, so estimates stop here.
const BEYOND_ANY_LIMIT: usize = 1 << 16;

/// Which derivative structures are wanted.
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

/// The entry of a list for one species.
fn entry<'a, T>(list: &'a [(String, T)], species: &str) -> Option<&'a T> {
    list.iter()
        .find(|(name, _)| name == species)
        .map(|(_, value)| value)
}

/// Refuses a list that names a species that is not `known`.
fn require_all<T>(list: &[(String, T)], known: &[impl AsRef<str>]) -> Result<()> {
    list.iter()
        .try_for_each(|(name, _)| require_species(name, known))
}

/// The structure in a primitive cell, and its symmetry.
fn in_primitive_cell(mut sites: Sites, context: &Context) -> Result<(Sites, Motif)> {
    let mut motif = Motif::new(&sites, context)?;
    if !motif.is_primitive() {
        ensure!(
            sites.structure.lattice.dimension() == 3,
            "the cell is not primitive; give a primitive one"
        );
        context.warn(
            "the cell is not primitive; `sizes` and the supercells refer to the standard primitive \
             cell, which is `alloy.parent`",
        );
        sites.structure = sites.space_group(context)?.primitive;
        motif = Motif::new(&sites, context)?;
    }
    Ok((sites, motif))
}

/// For a sheet, the lattice vector that leads straight to the next sheet. The supercells that have it are those of the
/// sheet's plane.
fn stacking_vector(sites: &Sites, vacuum: Vacuum, context: &Context) -> Result<Option<[i64; 3]>> {
    /// In Å.
    const STRAIGHT: f64 = 1e-3;
    if sites.structure.lattice.dimension() != 3 {
        return Ok(None);
    }
    let Some(sheet) = Sheet::of(sites, Some(vacuum), context)? else {
        return Ok(None);
    };
    if !sheet.is_stacked_straight(sites.symprec.unwrap_or(STRAIGHT)) {
        context.warn(format!(
            "{sheet}, but the cell leans, so the list includes cells that repeat across the vacuum; make the third \
            vector normal to the sheet"
        ));
        return Ok(None);
    }
    context.warn(format!(
        "{sheet}, so only the supercells of its plane are listed"
    ));
    let lattice = &sites.structure.lattice;
    let next = fixed::row_times(&sheet.basis()[2].map(|n| n as f64), &lattice.matrix());
    let height = fixed::dot(&next, &sheet.normal());
    let across = lattice.fractional(&sheet.normal().map(|x| height * x));
    Ok(Some([0, 1, 2].map(|axis| across[axis].round() as i64)))
}

/// Whether a vector is a sum of a `supercell`'s rows. By Cramer's rule its coefficients are ratios of determinants.
fn is_lattice_vector(vector: [i64; 3], supercell: &Rows<i64>) -> bool {
    let matrix: Matrix<i64> = fixed::padded(supercell);
    (0..3).all(|row| {
        let mut replaced = matrix;
        replaced[row] = vector;
        fixed::determinant(&replaced) % fixed::determinant(&matrix) == 0
    })
}

impl Decoration {
    /// The structures by size. One that repeats with a smaller cell is left out, and so is one of
    /// each pair that differ by reversing every spin.
    pub fn enumerate(&self, given: Sites, context: &Context) -> Result<(Alloy, Arrangements)> {
        self.enumerate_with(given, Vacuum::Auto, context)
    }

    /// As [`enumerate`](Self::enumerate). A structure that this `vacuum` makes a sheet gets only the supercells of its plane.
    #[doc(hidden)]
    pub fn enumerate_with(
        &self,
        given: Sites,
        vacuum: Vacuum,
        context: &Context,
    ) -> Result<(Alloy, Arrangements)> {
        for (name, [least, most]) in &self.concentrations {
            ensure!(
                0.0 <= *least && least <= most && *most <= 1.0,
                "the concentrations of {name} must rise from 0 to 1, not from {least} to {most}"
            );
        }
        let species_order = given
            .structure
            .species
            .iter()
            .unique()
            .cloned()
            .collect_vec();
        let (sites, motif) =
            in_primitive_cell(self.with_alike_sites_merged(given, context)?, context)?;
        let mut alloy = self.alloy(&sites, &species_order)?;

        /// A row's size and supercell.
        const OTHER_COLUMNS: usize = 2;
        let largest = self.sizes.last().map_or(1, |&size| size.max(1) as usize);
        let words = alloy.words(largest.min(BEYOND_ANY_LIMIT));
        let limit = MAX_WORDS / (OTHER_COLUMNS + words + alloy.species().len());
        let stacking = stacking_vector(&sites, vacuum, context)?;
        let dimension = alloy.parent.lattice.dimension() - usize::from(stacking.is_some());
        self.refuse_hopeless_sizes(&alloy, dimension as i32, motif.cosets.len(), limit)?;

        let symmetry = sites.laue_group(context)?;
        for (classes, _) in
            seitz_superlattices::enumerate(&symmetry, &self.sizes, true, context).at("sizes")?
        {
            for matrix in classes.matrices() {
                if stacking.is_none_or(|vector| is_lattice_vector(vector, &matrix)) {
                    alloy
                        .supercells
                        .push(alloy.parent.lattice.right_handed(&matrix));
                }
            }
        }
        let search = Search {
            request: self,
            alloy: &alloy,
            motif,
            words,
            limit,
            total: AtomicUsize::new(0),
        };
        let arrangements = search.in_all_supercells(context)?;
        Ok((alloy, arrangements))
    }

    /// What may stand where the parent has this species.
    fn occupants(&self, species: &String) -> Vec<Occupant> {
        let names =
            entry(&self.substitute, species).map_or(std::slice::from_ref(species), Vec::as_slice);
        let mut occupants = Vec::new();
        for name in names.iter().unique() {
            let with_moment = |moment| Occupant {
                species: name.clone(),
                moment,
            };
            match entry(&self.spins, name) {
                Some(&size) if size != 0.0 => occupants.extend([size, -size].map(with_moment)),
                _ => occupants.push(with_moment(0.0)),
            }
        }
        occupants
    }

    /// The parent without its moments, and with one name for all species that have the same
    /// occupants. Their sites then count as alike for its symmetry.
    fn with_alike_sites_merged(&self, mut sites: Sites, context: &Context) -> Result<Sites> {
        let structure = &mut sites.structure;
        require_all(&self.substitute, &structure.species).at("substitute")?;
        if structure.is_magnetic() {
            context
                .warn("the structure's moments are left out; `spins` gives the collinear orders");
        }
        structure.moments = None;
        let mut distinct: Vec<(String, Vec<Occupant>)> = Vec::new();
        for species in &mut structure.species {
            let own = self.occupants(species);
            ensure!(
                (1..=MAX_OCCUPANTS).contains(&own.len()),
                "a site may have from 1 to {MAX_OCCUPANTS} occupants"
            );
            let is_alike = |other: &[Occupant]| {
                other.len() == own.len() && own.iter().all(|one| other.contains(one))
            };
            match distinct.iter().find(|(_, other)| is_alike(other)) {
                Some((first_name, _)) => species.clone_from(first_name),
                None => distinct.push((species.clone(), own)),
            }
        }
        Ok(sites)
    }

    /// The alloy, as yet without supercells. Each species that changes is a sublattice, and they
    /// stand in the order of `species`.
    fn alloy(&self, sites: &Sites, species: &[String]) -> Result<Alloy> {
        let mut sublattices = Vec::new();
        for name in species {
            let atoms = sites
                .structure
                .species
                .iter()
                .positions(|own| own == name)
                .collect_vec();
            let occupants = self.occupants(name);
            if !atoms.is_empty() && occupants != [Occupant::plain(name)] {
                sublattices.push((atoms, occupants));
            }
        }
        ensure!(
            !sublattices.is_empty(),
            "no site changes; give `substitute` or `spins`"
        );
        let alloy = Alloy {
            parent: sites.structure.clone(),
            sublattices,
            supercells: Vec::new(),
        };
        require_all(&self.spins, &alloy.species()).at("spins")?;
        require_all(&self.concentrations, &alloy.species()).at("concentrations")?;
        Ok(alloy)
    }

    /// How many atoms of each species a supercell of so many cells may have.
    fn bounds(&self, alloy: &Alloy, cells: usize) -> Vec<RangeInclusive<usize>> {
        /// A concentration may be off by this much, so that 0.333 is a third.
        const ROUNDING: f64 = 1e-3;
        /// In a large supercell that must still be well below one atom.
        const MAX_SLACK: f64 = 0.25;
        let mut bounds = Vec::new();
        for species in alloy.species() {
            let mut open_sites = 0.0;
            for (atoms, occupants) in &alloy.sublattices {
                if occupants.iter().any(|one| one.species == species) {
                    open_sites += (cells * atoms.len()) as f64;
                }
            }
            let [least, most] = entry(&self.concentrations, species).unwrap_or(&[0.0, 1.0]);
            let slack = (ROUNDING * open_sites).min(MAX_SLACK);
            bounds.push(
                (least * open_sites - slack).ceil() as usize..=(most * open_sites + slack) as usize,
            );
        }
        bounds
    }

    /// Refuses at once a size that is sure to have more structures than the `limit`.
    fn refuse_hopeless_sizes(
        &self,
        alloy: &Alloy,
        dimension: i32,
        point_group_order: usize,
        limit: usize,
    ) -> Result<()> {
        // The largest size has the most, unless a concentration such as 1/12 fits only some sizes.
        let sizes_to_try = if self.concentrations.is_empty() {
            1
        } else {
            24
        };
        for &size in self
            .sizes
            .iter()
            .rev()
            .take(sizes_to_try)
            .filter(|&&size| size > 0)
        {
            // There are at least n^(d − 1) supercells of n cells, and no orbit is larger than the
            // group.
            let supercells = (size as f64).powi(dimension - 1);
            let group_order = size as f64 * point_group_order as f64;
            let digits =
                self.log10_arrangements(alloy, size as usize) + (supercells / group_order).log10();
            ensure!(
                digits <= (limit as f64).log10(),
                "size {size} has about 10^{digits:.1} structures or more, past the limit of {limit}"
            );
        }
        Ok(())
    }

    /// The logarithm of a number of arrangements that so many cells have at least.
    fn log10_arrangements(&self, alloy: &Alloy, cells: usize) -> f64 {
        let is_small = cells.saturating_mul(alloy.sites_in_cell()) <= BEYOND_ANY_LIMIT;
        if is_small && !self.concentrations.is_empty() {
            return self.log10_of_even_composition(alloy, cells);
        }
        let mut digits_per_cell = 0.0;
        for (atoms, occupants) in &alloy.sublattices {
            digits_per_cell += atoms.len() as f64 * (occupants.len() as f64).log10();
        }
        digits_per_cell * cells as f64
    }

    /// The same for one composition, as even as the concentrations allow; −∞ if none is found.
    fn log10_of_even_composition(&self, alloy: &Alloy, cells: usize) -> f64 {
        let bounds = self.bounds(alloy, cells);
        let mut totals = vec![0; bounds.len()];
        let mut digits = 0.0;
        for ((atoms, _), species) in alloy.sublattices.iter().zip(alloy.species_of_occupants()) {
            let mut placed = vec![0usize; species.len()];
            for sites_so_far in 1..=atoms.len() * cells {
                // A site goes to an occupant that is below its least count, or else to the rarest
                // that is below its greatest.
                let reluctance = |&occupant: &usize| {
                    let total = totals[species[occupant]];
                    let allowed = &bounds[species[occupant]];
                    (
                        total >= *allowed.end(),
                        total >= *allowed.start(),
                        placed[occupant],
                    )
                };
                let occupant = (0..species.len()).min_by_key(reluctance).unwrap_or(0);
                placed[occupant] += 1;
                totals[species[occupant]] += 1;
                // This builds up the multinomial coefficient n! / (n₁! n₂! …).
                digits += (sites_so_far as f64 / placed[occupant] as f64).log10();
            }
        }
        let is_allowed = bounds
            .iter()
            .zip(&totals)
            .all(|(allowed, total)| allowed.contains(total));
        if is_allowed {
            digits
        } else {
            f64::NEG_INFINITY
        }
    }
}

/// The search through an alloy's supercells, which threads share.
struct Search<'a> {
    request: &'a Decoration,
    alloy: &'a Alloy,
    motif: Motif,
    /// The words of one code.
    words: usize,
    /// The most structures, and how many all threads have found.
    limit: usize,
    total: AtomicUsize,
}

impl Search<'_> {
    fn in_all_supercells(&self, context: &Context) -> Result<Arrangements> {
        let supercells = self.alloy.supercells.len();
        let done = AtomicUsize::new(0);
        let parts = context.map(supercells, |place| {
            let found = self.in_supercell(place, context)?;
            context.progress(done.fetch_add(1, Relaxed) + 1, supercells);
            Ok(found)
        })?;
        // The columns may fill much of the memory, so they get no room to spare.
        let count = self.total.load(Relaxed);
        let mut all = Arrangements {
            supercell: Vec::with_capacity(count),
            codes: Vec::with_capacity(count * self.words),
            counts: Vec::with_capacity(count * self.alloy.species().len()),
        };
        for part in parts {
            all.supercell.extend(part.supercell);
            all.codes.extend(part.codes);
            all.counts.extend(part.counts);
        }
        Ok(all)
    }

    /// The structures in the supercell at this `place` of the alloy's list.
    fn in_supercell(&self, place: usize, context: &Context) -> Result<Arrangements> {
        let layout = self.alloy.layout(place)?;
        let group = SiteGroup::new(&self.motif, &layout);
        // There is one tally for each species, across the sublattices.
        let mut sublattices = Vec::new();
        for (sites, tallies) in layout
            .sublattices
            .iter()
            .zip(self.alloy.species_of_occupants())
        {
            sublattices.push(Sublattice {
                sites: sites.clone(),
                tallies,
                split_vacancy: None,
            });
        }
        let constraints = Constraints {
            sublattices: &sublattices,
            bounds: &self.request.bounds(self.alloy, group.translations.len()),
            split: &SplitSites::default(),
        };

        let mut found = Arrangements::default();
        let mut keep = |occupants: &[u8], counts: &[usize], stabiliser: Stabiliser| {
            if stabiliser.has_translation
                || self.comes_after_its_reverse(occupants, &layout, &group)
            {
                return Ok(());
            }
            found.supercell.push(place as i64);
            found
                .counts
                .extend(counts.iter().map(|&count| count as i64));
            self.alloy.encode(occupants, self.words, &mut found.codes);
            ensure!(
                self.total.fetch_add(1, Relaxed) < self.limit,
                "there are more structures than the limit of {}; ask for smaller sizes or narrower \
                 concentrations",
                self.limit
            );
            Ok(())
        };
        visit_orbits(&group, &constraints, context, &mut keep)?;
        Ok(found)
    }

    /// Whether reversing every spin gives an arrangement with a lesser canonical form.
    fn comes_after_its_reverse(
        &self,
        occupants: &[u8],
        layout: &Layout,
        group: &SiteGroup,
    ) -> bool {
        if self.request.spins.is_empty() {
            return false;
        }
        let mut reversed = occupants.to_vec();
        for (sites, (_, choices)) in layout.sublattices.iter().zip(&self.alloy.sublattices) {
            for occupant in &mut reversed[sites.clone()] {
                let own = &choices[*occupant as usize];
                let is_opposite =
                    |other: &Occupant| other.species == own.species && other.moment == -own.moment;
                *occupant = choices
                    .iter()
                    .position(is_opposite)
                    .map_or(*occupant, |place| place as u8);
            }
        }
        group.least_image(&reversed).occupants < group.least_image(occupants).occupants
    }
}
