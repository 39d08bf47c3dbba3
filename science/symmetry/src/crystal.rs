//! A structure as orbits of atoms in its group's default setting, with their symmetry made exact.

use crate::search::Symmetry;
use crate::{SpaceGroup, Structure, Transform, Wyckoff};
use itertools::Itertools;
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::minkowski_small;
use seitz_math::{Result, require};
use std::ops::Range;

/// The atoms that the group takes to each other.
#[derive(Clone, Debug)]
pub struct Orbit {
    pub species: String,
    pub wyckoff: &'static Wyckoff,
    /// Its places in [`Crystal::atoms`].
    pub atoms: Range<usize>,
    /// Its atoms in the given structure.
    pub given: Vec<usize>,
    /// The atom that each coset takes the first one to.
    pub reached: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Crystal {
    pub group: &'static SpaceGroup,
    /// The default cell in the given one.
    pub cell: Transform,
    /// The default cell's vectors as rows, in the given structure's Cartesian frame.
    pub vectors: Matrix<f64>,
    /// The atoms of one primitive cell, in the default cell's coordinates.
    pub atoms: Vec<[f64; 3]>,
    pub orbits: Vec<Orbit>,
    /// Each given atom as one of `atoms`, moved by a lattice translation in twelfths.
    pub given: Vec<(usize, [i64; 3])>,
    /// A reduced primitive cell, as rows in twelfths.
    pub reduced: Matrix<i64>,
    to_reduced: Matrix<f64>,
    reduced_vectors: Matrix<f64>,
}

impl Crystal {
    /// `found` is the structure's symmetry within `symprec`.
    pub fn new(structure: &Structure, found: &Symmetry, symprec: f64) -> Result<Self> {
        // The errors of an atom, of its image and of the origin add up.
        let reach = 4.0 * symprec;
        let (group, cell) = found.default_cell()?;
        let basis = fixed::map(&cell.basis, to_float);
        let vectors = fixed::multiply(&fixed::transpose(&basis), &structure.lattice.matrix());
        let reduced = minkowski_small(
            group.cell_twelfths,
            &fixed::multiply(&vectors, &fixed::transpose(&vectors)),
        );
        let primitive = fixed::map(&reduced, |n| n as f64 / 12.0);
        let mut crystal = Self {
            group,
            cell,
            vectors,
            atoms: Vec::new(),
            orbits: Vec::new(),
            given: vec![(usize::MAX, [0; 3]); structure.positions.len()],
            reduced,
            to_reduced: fixed::inverse(&primitive),
            reduced_vectors: fixed::multiply(&primitive, &vectors),
        };
        let inverse = fixed::inverse(&basis);
        let origin = cell.origin.map(to_float);
        let in_default = |x: &Vec<f64>| {
            fixed::times_column(
                &inverse,
                &fixed::subtract(&fixed::padded_vector(x), &origin),
            )
        };
        let places = structure.positions.iter().map(in_default).collect_vec();
        let mut left = (0..places.len()).collect_vec();
        let centrings = group.centrings().len();
        while let Some(&first) = left.first() {
            let start = crystal.atoms.len();
            let species = &structure.species[first];
            let reached = crystal.add_orbit(&places[first], reach);
            let atoms = start..crystal.atoms.len();
            let mut given = Vec::new();
            left.retain(|&atom| {
                let home = (structure.species[atom] == *species)
                    .then(|| crystal.find(&places[atom], atoms.clone(), reach));
                let Some(home) = home.flatten() else {
                    return true;
                };
                crystal.given[atom] = home;
                given.push(atom);
                false
            });
            require!(
                given.len() * found.primitive.species.len() == atoms.len() * places.len(),
                "the images of atom {first} are not all within reach of other atoms; try another symprec"
            );
            let wyckoff = group.wyckoff_of(&crystal.atoms[start], atoms.len() * centrings)?;
            crystal.orbits.push(Orbit {
                species: species.clone(),
                wyckoff,
                atoms,
                given,
                reached,
            });
        }
        Ok(crystal)
    }

    /// The lattice translation that is nearest to `gap`, in twelfths, and what is left, in Å. It is exact if that is small.
    pub fn nearest(&self, gap: &[f64; 3]) -> ([i64; 3], [f64; 3]) {
        let steps = fixed::row_times(gap, &self.to_reduced);
        let whole = steps.map(|x| (x + 0.5f64.copysign(x)) as i64);
        let rest = fixed::subtract(&steps, &whole.map(|n| n as f64));
        (
            fixed::row_times(&whole, &self.reduced),
            fixed::row_times(&rest, &self.reduced_vectors),
        )
    }

    fn find(&self, x: &[f64; 3], mut among: Range<usize>, reach: f64) -> Option<(usize, [i64; 3])> {
        among.find_map(|atom| {
            let (shift, rest) = self.nearest(&fixed::subtract(x, &self.atoms[atom]));
            (fixed::dot(&rest, &rest) <= reach * reach).then_some((atom, shift))
        })
    }

    /// Adds the images of the symmetric point near `x`, and gives the one that each coset reaches.
    fn add_orbit(&mut self, x: &[f64; 3], reach: f64) -> Vec<usize> {
        let start = self.atoms.len();
        let mut sum = [0.0; 3];
        let mut order = 0.0;
        for image in self.group.cosets.iter().map(|g| g.apply(x)) {
            let (shift, rest) = self.nearest(&fixed::subtract(&image, x));
            if fixed::norm(&rest) <= reach {
                (sum, order) = (
                    fixed::add(
                        &sum,
                        &fixed::subtract(&image, &shift.map(|n| n as f64 / 12.0)),
                    ),
                    order + 1.0,
                );
            }
        }
        let centre = sum.map(|x| x / order);
        let mut reached = Vec::new();
        for image in self.group.cosets.iter().map(|g| g.apply(&centre)) {
            let known = self.find(&image, start..self.atoms.len(), reach);
            reached.push(known.map_or(self.atoms.len(), |(atom, _)| atom));
            self.atoms
                .extend(known.is_none().then(|| crate::search::wrapped(image)));
        }
        reached
    }

    /// The orbit that holds one of `atoms`.
    pub fn orbit_of(&self, atom: usize) -> &Orbit {
        &self.orbits[self.orbits.partition_point(|orbit| orbit.atoms.end <= atom)]
    }
}

/// `O 4f`.
impl std::fmt::Display for Orbit {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} {}", self.species, self.wyckoff)
    }
}
