//! The atoms of a cell, as the images of its sites.

use super::formula::{Amounts, rounded};
use super::places::{Boxes, Placed, SAME_SITE, Symmetry};
use super::sites::Site;
use crate::species::Charge;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::search::{FoundOperation, separation};
use seitz_symmetry::{Lattice, MAX_ATOMS, Moments, Structure};
use std::collections::{BTreeMap, HashSet};

/// How much of a moment, in μB, its site's symmetry may forbid before that is more than rounding.
const SAME_MOMENT: f64 = 0.05;
/// An occupancy this close to 1 is full.
const FULL: f64 = 1e-3;
/// Refined occupancies of one site add up to this at most, unless the file is at fault.
const OVERFULL: f64 = 1.05;
/// The most pairs of a site and an operation, which take about a second.
const MAX_IMAGES: usize = 2_000_000;

/// A set of equivalent positions, and the sites that share it.
struct Orbit<'a> {
    sites: Vec<Site<'a>>,
    /// The number of positions.
    size: usize,
}

/// One position in the cell. Its moment is the mean over its sites, weighted by their occupancies.
struct Atom {
    orbit: usize,
    placed: Placed,
}

/// A cell filled with the images of some sites.
pub struct Filling<'a> {
    lattice: &'a Lattice,
    cell: Matrix<f64>,
    orbits: Vec<Orbit<'a>>,
    atoms: Vec<Atom>,
    boxes: Boxes,
    /// The labels of sites whose symmetry forbids their moment.
    forbidden: Vec<&'a str>,
    /// Those of split sites, whose images were gathered on one position.
    gathered: Vec<&'a str>,
    /// Those of partly filled sites that were taken to repeat an earlier one.
    repeated: Vec<&'a str>,
}

impl<'a> Filling<'a> {
    /// Applies every operation to every site. There must be at least one site.
    pub fn new(
        sites: &'a [Site],
        operations: &[FoundOperation],
        lattice: &'a Lattice,
    ) -> Result<Self> {
        if sites.len() * operations.len() > MAX_IMAGES {
            let fault = format!("the sites have more images than the limit of {MAX_IMAGES}");
            return Err(sites[0].label.error(fault));
        }
        let cell = lattice.matrix();
        let symmetry = Symmetry { cell, operations };
        let boxes = Boxes::new(&cell);
        let mut filling = Self {
            lattice,
            cell,
            orbits: vec![],
            atoms: vec![],
            boxes,
            forbidden: vec![],
            gathered: vec![],
            repeated: vec![],
        };
        for site in sites {
            let placed = filling.symmetrised(site, &symmetry);
            let site = filling.with_split_images(site, &placed, &symmetry);
            let images = operations
                .iter()
                .map(|operation| placed.image(operation))
                .collect_vec();
            let label = site.label;
            match filling.atom_at(&placed.position) {
                Some(atom) => filling.share_orbit(filling.atoms[atom].orbit, site, &images),
                None => filling.add_orbit(site, &images),
            }
            if filling.atom_count() > MAX_ATOMS {
                let fault = format!("the cell has more atoms than the limit of {MAX_ATOMS}");
                return Err(label.error(fault));
            }
        }
        Ok(filling)
    }

    /// The site with the occupancy of all the images that were gathered at `placed`, if those are the
    /// parts of a split atom.
    fn with_split_images(
        &mut self,
        site: &Site<'a>,
        placed: &Placed,
        symmetry: &Symmetry,
    ) -> Site<'a> {
        let mut site = site.clone();
        let fits = |images: usize| images as f64 * site.occupancy <= OVERFULL;
        if !fits(2) {
            return site;
        }
        let images = symmetry.images_gathered(&site.position, &placed.position);
        if images > 1 && fits(images) {
            site.occupancy *= images as f64;
            site.multiplicity = site.multiplicity.map(|stated| stated / images);
            self.gathered.push(site.label.text);
        }
        site
    }

    /// A site's mean over its own symmetry, which puts a rounded position exactly on its special
    /// position. A moment that this would change by more than rounding is kept, and noted.
    fn symmetrised(&mut self, site: &'a Site, symmetry: &Symmetry) -> Placed {
        let given = Placed {
            position: site.position,
            moment: site.moment.unwrap_or_default(),
        };
        let Placed { position, moment } = symmetry.centre_of(&given);
        let change = fixed::row_times(&fixed::subtract(&moment, &given.moment), &self.cell);
        if fixed::norm(&change) > SAME_MOMENT {
            self.forbidden.push(site.label.text);
            return Placed {
                position,
                moment: given.moment,
            };
        }
        Placed { position, moment }
    }

    /// Adds an atom for each of a site's distinct `images`.
    fn add_orbit(&mut self, site: Site<'a>, images: &[Placed]) {
        let orbit = self.orbits.len();
        let before = self.atoms.len();
        for image in images {
            if self.atom_at(&image.position).is_none() {
                let moment = image.moment.map(|m| m * site.occupancy.min(1.0));
                self.boxes.insert(self.atoms.len(), &image.position);
                self.atoms.push(Atom {
                    orbit,
                    placed: Placed { moment, ..*image },
                });
            }
        }
        self.orbits.push(Orbit {
            sites: vec![site],
            size: self.atoms.len() - before,
        });
    }

    /// Puts a site, which has these `images`, on the atoms of an earlier `orbit`.
    fn share_orbit(&mut self, orbit: usize, site: Site<'a>, images: &[Placed]) {
        // Some files list equivalent atoms one by one, beside the operations.
        let repeats = |earlier: &Site| {
            let is_elsewhere =
                separation(&earlier.position, &site.position, &self.cell) > SAME_SITE;
            let is_too_much = earlier.occupancy + site.occupancy > OVERFULL;
            let is_same_ion = earlier.charge == site.charge || site.occupancy > 1.0 - FULL;
            let is_as_full = (earlier.occupancy - site.occupancy).abs() < FULL;
            earlier.element == site.element
                && is_same_ion
                && is_as_full
                && (is_elsewhere || is_too_much)
        };
        if self.orbits[orbit].sites.iter().any(repeats) {
            if 2.0 * site.occupancy <= OVERFULL {
                self.repeated.push(site.label.text);
            }
            return;
        }
        let mut reached = HashSet::new();
        for image in images {
            if let Some(atom) = self.atom_at(&image.position)
                && reached.insert(atom)
            {
                let moment = &mut self.atoms[atom].placed.moment;
                *moment = fixed::add(moment, &image.moment.map(|m| m * site.occupancy));
            }
        }
        self.orbits[orbit].sites.push(site);
    }

    /// The atom at a fractional position, if there is one.
    fn atom_at(&self, position: &[f64; 3]) -> Option<usize> {
        let distance =
            |atom: usize| separation(&self.atoms[atom].placed.position, position, &self.cell);
        self.boxes
            .near(position)
            .find(|&atom| distance(atom) < SAME_SITE)
    }

    /// The label of each site, and the atoms that are its images.
    pub fn labels(&self) -> Vec<(String, Vec<usize>)> {
        let atoms = (0..self.atoms.len()).into_group_map_by(|&atom| self.atoms[atom].orbit);
        let mut labels = Vec::new();
        for (number, orbit) in self.orbits.iter().enumerate() {
            for site in &orbit.sites {
                labels.push((site.label.text.into(), atoms[&number].clone()));
            }
        }
        labels
    }

    /// How many positions the cell has.
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// How much of each element the cell holds.
    pub fn amounts(&self) -> Amounts<'a> {
        let mut amounts = Amounts::new();
        for orbit in &self.orbits {
            for site in &orbit.sites {
                *amounts.entry(site.element).or_default() += site.occupancy * orbit.size as f64;
            }
        }
        amounts
    }

    /// How many orbits have not as many positions as the file says.
    pub fn wrong_multiplicities(&self) -> usize {
        let is_wrong = |orbit: &&Orbit| {
            orbit.sites[0]
                .multiplicity
                .is_some_and(|stated| stated != orbit.size)
        };
        self.orbits.iter().filter(is_wrong).count()
    }

    /// The filled cell.
    pub fn structure(&self, context: &Context) -> Result<Structure> {
        self.warn_of_doubts(context);
        let names = self.orbits.iter().map(Orbit::species).collect_vec();
        let species = self
            .atoms
            .iter()
            .map(|atom| names[atom.orbit].clone())
            .collect();
        let positions = self
            .atoms
            .iter()
            .map(|atom| atom.placed.position.into())
            .collect();
        let is_magnetic = self
            .orbits
            .iter()
            .flat_map(|orbit| &orbit.sites)
            .any(|site| site.moment.is_some());
        let cartesian = self
            .atoms
            .iter()
            .map(|atom| fixed::row_times(&atom.placed.moment, &self.cell));
        let moments = is_magnetic.then(|| Moments::Vectors(cartesian.collect()));
        Ok(Structure::new(
            self.lattice.clone(),
            positions,
            species,
            moments,
        )?)
    }

    /// Names the moments, occupancies and charges that the structure does not hold as given.
    fn warn_of_doubts(&self, context: &Context) {
        if !self.forbidden.is_empty() {
            let labels = self.forbidden.join(", ");
            context.warn(format!(
                "the site symmetry of {labels} forbids the moment given; it is kept"
            ));
        }

        if !self.gathered.is_empty() {
            let labels = self.gathered.join(", ");
            context.warn(format!(
                "the images of {labels} that lie less than {SAME_SITE} Å apart are read as one split atom at \
                 their centre, with the sum of their occupancies"
            ));
        }
        if !self.repeated.is_empty() {
            let labels = self.repeated.join(", ");
            context.warn(format!(
                "each of {labels} is an image of an earlier site with the same element and occupancy, and is \
                 taken to repeat it, not to add to it"
            ));
        }

        let averaged = self.orbits.iter().filter(|orbit| orbit.averages_moments());
        let labels = averaged
            .flat_map(|orbit| &orbit.sites)
            .map(|site| site.label.text)
            .join(", ");
        if !labels.is_empty() {
            context.warn(format!(
                "a position has one moment, so those of {labels} are weighted by their occupancies and \
                 added; the elements' own moments are not kept"
            ));
        }

        let overfull = self
            .orbits
            .iter()
            .filter(|orbit| orbit.occupancy() > OVERFULL);
        let labels = overfull.map(|orbit| orbit.sites[0].label.text).join(", ");
        if !labels.is_empty() {
            context.warn(format!("the occupancies at {labels} add up to more than 1"));
        }

        let alone = self.orbits.iter().filter(|orbit| orbit.sites.len() == 1);
        let ions = alone.filter_map(|orbit| Some((orbit.sites[0].element, orbit.sites[0].charge?)));
        let elements = ions
            .unique()
            .map(|(element, _)| element)
            .duplicates()
            .join(", ");
        if !elements.is_empty() {
            context.warn(format!(
                "{elements} has different oxidation states on different sites, but counts as one species"
            ));
        }
    }
}

impl Orbit<'_> {
    /// How full each of its positions is.
    fn occupancy(&self) -> f64 {
        self.sites.iter().map(|site| site.occupancy).sum()
    }

    /// Whether the moment of its positions is another than that of one of its sites.
    fn averages_moments(&self) -> bool {
        let moments = || {
            self.sites
                .iter()
                .map(|site| site.moment.unwrap_or_default())
        };
        let is_full = self.occupancy() > 1.0 - FULL;
        moments().any(|moment| moment != [0.0; 3]) && !(is_full && moments().all_equal())
    }

    /// The element, if that fills it; and otherwise its composition, such as `Fe0.25Ni0.75`. Charges
    /// are named where one element has two.
    fn species(&self) -> String {
        let mut shares = BTreeMap::<(&str, Option<i32>), f64>::new();
        for site in &self.sites {
            let differs =
                |other: &Site| other.element == site.element && other.charge != site.charge;
            let charge = site.charge.filter(|_| self.sites.iter().any(differs));
            *shares.entry((site.element, charge)).or_default() += site.occupancy;
        }
        if shares.len() == 1 && self.occupancy() > 1.0 - FULL {
            return self.sites[0].element.into();
        }
        let mut name = String::new();
        for ((element, charge), share) in shares {
            name += element;
            if let Some(charge) = charge {
                name += &format!("({})", Charge(charge));
            }
            // This keeps the point of 1.0, which tells a composition from a label.
            name += &format!("{:?}", rounded(share));
        }
        name
    }
}
