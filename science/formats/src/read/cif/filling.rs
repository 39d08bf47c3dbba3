//! The atoms of a cell, as the images of its sites.

use super::formula::{Amounts, rounded};
use super::sites::Site;
use crate::read::MAX_ATOMS;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::search::{FoundOperation, separation, wrapped};
use seitz_symmetry::{Lattice, Moments, Structure};
use std::array::from_fn;
use std::collections::HashMap;

/// Images this close, in Å, are one atom: 0.333 for 1/3 is this far off in a cell of 100 Å, and no bond is so short.
const SAME_SITE: f64 = 0.1;
/// How much of a moment, in Bohr magnetons, its site's symmetry may forbid before that is more than rounding.
const SAME_MOMENT: f64 = 0.05;
/// An occupancy this close to 1 is full.
const FULL: f64 = 1e-3;
/// The most pairs of a site and an operation, which take about a second.
const MAX_IMAGES: usize = 2_000_000;

/// A position and its moment, both in the cell's basis.
type Placed = ([f64; 3], [f64; 3]);

/// The sites that share a set of equivalent positions.
struct Orbit<'a> {
    sites: Vec<&'a Site<'a>>,
    size: usize,
}

struct Atom {
    orbit: usize,
    position: [f64; 3],
    /// In the cell's basis.
    moment: [f64; 3],
}

pub struct Filling<'a> {
    lattice: &'a Lattice,
    cell: Matrix<f64>,
    orbits: Vec<Orbit<'a>>,
    atoms: Vec<Atom>,
    /// The atoms in each box of a division of the cell, so that the search for one nearby is quick.
    boxes: HashMap<[i64; 3], Vec<usize>>,
    divisions: [i64; 3],
    /// The labels of sites whose symmetry forbids their moment.
    forbidden: Vec<&'a str>,
}

impl<'a> Filling<'a> {
    pub fn new(
        sites: &'a [Site],
        operations: &[FoundOperation],
        lattice: &'a Lattice,
    ) -> Result<Self> {
        let cell = lattice.matrix();
        let heights =
            fixed::transpose(&fixed::inverse(&cell)).map(|dual| fixed::norm(&dual).recip());
        let divisions =
            heights.map(|height| ((height / (2.0 * SAME_SITE)) as i64).clamp(1, 1 << 20));
        let mut filling = Self {
            lattice,
            cell,
            orbits: vec![],
            atoms: vec![],
            boxes: HashMap::new(),
            divisions,
            forbidden: vec![],
        };
        if sites.len() * operations.len() > MAX_IMAGES {
            return Err(sites[0].label.error(format_args!(
                "the sites have more images than the limit of {MAX_IMAGES}"
            )));
        }
        for site in sites {
            filling.add(site, operations);
            if filling.len() > MAX_ATOMS {
                return Err(site.label.error(format_args!(
                    "the cell has more atoms than the limit of {MAX_ATOMS}"
                )));
            }
        }
        Ok(filling)
    }

    fn add(&mut self, site: &'a Site, operations: &[FoundOperation]) {
        let given = (site.position, site.moment.unwrap_or_default());
        // The mean over its site symmetry puts a rounded position exactly on its special position.
        let near =
            |(position, _): &Placed| separation(position, &site.position, &self.cell) < SAME_SITE;
        let images = operations
            .iter()
            .map(|operation| image(operation, &given))
            .filter(near)
            .collect_vec();
        let mean = |part: &dyn Fn(&Placed) -> [f64; 3]| {
            images
                .iter()
                .map(part)
                .fold([0.0; 3], |sum, x| fixed::add(&sum, &x))
                .map(|x| x / images.len().max(1) as f64)
        };
        let offset =
            mean(&|(position, _)| fixed::subtract(position, &site.position).map(|x| x - x.round()));
        let mut exact = (
            fixed::add(&site.position, &offset),
            mean(&|(_, moment)| *moment),
        );
        if fixed::norm(&fixed::row_times(
            &fixed::subtract(&exact.1, &given.1),
            &self.cell,
        )) > SAME_MOMENT
        {
            self.forbidden.push(site.label.text);
            exact.1 = given.1;
        }
        let shared = self.atom_at(&exact.0).map(|atom| self.atoms[atom].orbit);
        if let Some(orbit) = shared {
            return self.share(orbit, site, &exact, operations);
        }
        let orbit = self.orbits.len();
        let before = self.len();
        for (position, moment) in operations.iter().map(|operation| image(operation, &exact)) {
            if self.atom_at(&position).is_none() {
                self.boxes
                    .entry(self.box_of(&position))
                    .or_default()
                    .push(self.atoms.len());
                self.atoms.push(Atom {
                    orbit,
                    position,
                    moment: moment.map(|m| m * site.occupancy.min(1.0)),
                });
            }
        }
        self.orbits.push(Orbit {
            sites: vec![site],
            size: self.len() - before,
        });
    }

    /// Puts a site on the atoms of another. Their moment is the mean over both, weighted by occupancy.
    fn share(
        &mut self,
        orbit: usize,
        site: &'a Site,
        exact: &Placed,
        operations: &[FoundOperation],
    ) {
        // Some files list equivalent atoms one by one, beside the operations.
        let same = self.orbits[orbit]
            .sites
            .iter()
            .filter(|other| other.element == site.element);
        let held: f64 = same.map(|other| other.occupancy).sum();
        if held > 0.0 && held + site.occupancy > 1.0 + FULL {
            return;
        }
        self.orbits[orbit].sites.push(site);
        let images = operations.iter().map(|operation| image(operation, exact));
        let moments =
            images.filter_map(|(position, moment)| Some((self.atom_at(&position)?, moment)));
        for (atom, moment) in moments.unique_by(|(atom, _)| *atom).collect_vec() {
            self.atoms[atom].moment = fixed::add(
                &self.atoms[atom].moment,
                &moment.map(|m| m * site.occupancy),
            );
        }
    }

    fn box_of(&self, position: &[f64; 3]) -> [i64; 3] {
        from_fn(|i| {
            ((position[i].rem_euclid(1.0) * self.divisions[i] as f64) as i64)
                .rem_euclid(self.divisions[i])
        })
    }

    /// A box is at least twice `SAME_SITE` wide, so along each axis the two nearest boxes hold all the atoms that matter.
    fn atom_at(&self, position: &[f64; 3]) -> Option<usize> {
        let lower = self.box_of(&from_fn(|i| position[i] - 0.5 / self.divisions[i] as f64));
        let [x, y, z] = from_fn(|i| [lower[i], (lower[i] + 1) % self.divisions[i]]);
        let mut nearby = iproduct!(x, y, z)
            .filter_map(|near| self.boxes.get(&<[i64; 3]>::from(near)))
            .flatten()
            .copied();
        nearby
            .find(|&atom| separation(&self.atoms[atom].position, position, &self.cell) < SAME_SITE)
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn amounts(&self) -> Amounts<'a> {
        amounts(
            self.orbits
                .iter()
                .flat_map(|orbit| orbit.sites.iter().map(|site| (*site, orbit.size))),
        )
    }

    /// How many sites have not as many images as the file says.
    pub fn wrong_multiplicities(&self) -> usize {
        self.orbits
            .iter()
            .filter(|orbit| {
                orbit.sites[0]
                    .multiplicity
                    .is_some_and(|stated| stated != orbit.size)
            })
            .count()
    }

    /// Each orbit's species: its element if that fills it, and otherwise its composition.
    fn names(&self, context: &Context) -> Vec<String> {
        let contents = self
            .orbits
            .iter()
            .map(|orbit| amounts(orbit.sites.iter().map(|site| (*site, 1))))
            .collect_vec();
        let is_full = |content: &Amounts| {
            content.len() == 1 && content.values().all(|&amount| amount > 1.0 - FULL)
        };
        let composition = |content: &Amounts| match is_full(content) {
            true => content.keys().join(""),
            false => content
                .iter()
                .map(|(element, amount)| format!("{element}{}", rounded(*amount)))
                .join(""),
        };
        let disordered = contents
            .iter()
            .filter(|content| !is_full(content))
            .map(composition)
            .unique()
            .join(", ");
        if !disordered.is_empty() {
            context.warn(format!("{}: {disordered}", crate::species::MIXED_SITES));
        }
        contents.iter().map(composition).collect()
    }

    pub fn structure(&self, context: &Context) -> Result<Structure> {
        if !self.forbidden.is_empty() {
            context.warn(format!(
                "the site symmetry of {} forbids the moment given; it is kept",
                self.forbidden.join(", ")
            ));
        }
        let names = self.names(context);
        let is_magnetic = self
            .orbits
            .iter()
            .any(|orbit| orbit.sites[0].moment.is_some());
        let moments = self
            .atoms
            .iter()
            .map(|atom| fixed::row_times(&atom.moment, &self.cell));
        Ok(Structure::new(
            self.lattice.clone(),
            self.atoms.iter().map(|atom| atom.position.into()).collect(),
            self.atoms
                .iter()
                .map(|atom| names[atom.orbit].clone())
                .collect(),
            is_magnetic.then(|| Moments::Vectors(moments.collect())),
        )?)
    }
}

fn amounts<'a>(sites: impl Iterator<Item = (&'a Site<'a>, usize)>) -> Amounts<'a> {
    let mut amounts = Amounts::new();
    sites.for_each(|(site, copies)| {
        *amounts.entry(site.element).or_default() += site.occupancy * copies as f64
    });
    amounts
}

/// The image of a position and of its moment, an axial vector that time reversal turns round.
fn image(operation: &FoundOperation, (position, moment): &Placed) -> Placed {
    let rotation = fixed::map(&operation.rotation, |w| w as f64);
    let sign = fixed::determinant(&rotation) * if operation.antiunitary { -1.0 } else { 1.0 };
    let position = wrapped(fixed::add(
        &fixed::times_column(&rotation, position),
        &operation.translation,
    ));
    (
        position,
        fixed::times_column(&rotation, moment).map(|m| sign * m),
    )
}
