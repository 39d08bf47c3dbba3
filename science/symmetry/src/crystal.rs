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
    /// Their species.
    pub species: String,
    /// Their Wyckoff position.
    pub wyckoff: &'static Wyckoff,
    /// Its places in [`Crystal::atoms`].
    pub atoms: Range<usize>,
    /// Its atoms in the given structure.
    pub given: Vec<usize>,
    /// The atom that each coset takes the first one to.
    pub reached: Vec<usize>,
}

/// A structure in the default setting of its group.
#[derive(Clone, Debug)]
pub struct Crystal {
    /// The space group or magnetic group.
    pub group: &'static SpaceGroup,
    /// The default cell in the given one.
    pub cell: Transform,
    /// The default cell's vectors as rows, in the given structure's Cartesian frame.
    pub vectors: Matrix<f64>,
    /// The atoms of one primitive cell, in the default cell's coordinates.
    pub atoms: Vec<[f64; 3]>,
    /// The orbits, in the order of their first atoms in the given structure.
    pub orbits: Vec<Orbit>,
    /// Each given atom as one of `atoms`, moved by a lattice translation in twelfths.
    pub given: Vec<(usize, [i64; 3])>,
    /// A reduced primitive cell, as rows in twelfths.
    pub reduced: Matrix<i64>,
    /// Takes a row of the default cell's coordinates to those of the reduced cell.
    to_reduced: Matrix<f64>,
    /// The reduced cell's Cartesian vectors.
    reduced_vectors: Matrix<f64>,
}

impl Crystal {
    /// `found` is the structure's symmetry within `symprec`.
    pub fn new(structure: &Structure, found: &Symmetry, symprec: f64) -> Result<Self> {
        // The errors of an atom, of its image and of the origin add up.
        let reach = 4.0 * symprec.max(found.tolerance());
        let mut crystal = Self::without_atoms(structure, found)?;
        let places = crystal.in_default_cell(structure);
        let primitive_cells = places.len() / found.primitive.species.len();
        let centrings = crystal.group.centrings().len();

        let mut unplaced = (0..places.len()).collect_vec();
        while let Some(&first) = unplaced.first() {
            // The first atom that is left starts an orbit, which then claims its given atoms.
            let species = &structure.species[first];
            let start = crystal.atoms.len();
            let reached = crystal.add_orbit(&places[first], reach);
            let atoms = start..crystal.atoms.len();
            let mut given = Vec::new();
            for atom in std::mem::take(&mut unplaced) {
                if structure.species[atom] == *species
                    && let Some(home) = crystal.find(&places[atom], atoms.clone(), reach)
                {
                    crystal.given[atom] = home;
                    given.push(atom);
                } else {
                    unplaced.push(atom);
                }
            }
            require!(
                given.len() == atoms.len() * primitive_cells,
                "the images of atom {first} are not all within reach of other atoms; try another \
                 symprec"
            );
            let multiplicity = atoms.len() * centrings;
            crystal.orbits.push(Orbit {
                species: species.clone(),
                wyckoff: crystal
                    .group
                    .wyckoff_of(&crystal.atoms[start], multiplicity)?,
                atoms,
                given,
                reached,
            });
        }
        Ok(crystal)
    }

    /// The crystal's group and cells, before any orbit is added.
    fn without_atoms(structure: &Structure, found: &Symmetry) -> Result<Self> {
        let (group, cell) = found.default_cell()?;
        let basis = fixed::map(&cell.basis, to_float);
        let vectors = fixed::multiply(&fixed::transpose(&basis), &structure.lattice.matrix());
        let metric = fixed::multiply(&vectors, &fixed::transpose(&vectors));
        let reduced = minkowski_small(group.cell_twelfths, &metric);
        let primitive = fixed::map(&reduced, |n| n as f64 / 12.0);
        Ok(Self {
            group,
            cell,
            vectors,
            atoms: Vec::new(),
            orbits: Vec::new(),
            given: vec![(usize::MAX, [0; 3]); structure.positions.len()],
            reduced,
            to_reduced: fixed::inverse(&primitive),
            reduced_vectors: fixed::multiply(&primitive, &vectors),
        })
    }

    /// The given atoms' coordinates in the default cell: x′ = P⁻¹ (x − p).
    fn in_default_cell(&self, structure: &Structure) -> Vec<[f64; 3]> {
        let inverse = fixed::inverse(&fixed::map(&self.cell.basis, to_float));
        let origin = self.cell.origin.map(to_float);
        let convert = |x: &Vec<f64>| {
            let from_origin = fixed::subtract(&fixed::padded_vector(x), &origin);
            fixed::times_column(&inverse, &from_origin)
        };
        structure.positions.iter().map(convert).collect()
    }

    /// The lattice translation that is nearest to `gap`, in twelfths, and what is left, in Å. It is
    /// exact if that is small.
    pub fn nearest(&self, gap: &[f64; 3]) -> ([i64; 3], [f64; 3]) {
        let steps = fixed::row_times(gap, &self.to_reduced);
        // This rounds, and is faster than `round` on plain x86-64.
        let whole = steps.map(|x| (x + 0.5f64.copysign(x)) as i64);
        let rest = fixed::subtract(&steps, &whole.map(|n| n as f64));
        (
            fixed::row_times(&whole, &self.reduced),
            fixed::row_times(&rest, &self.reduced_vectors),
        )
    }

    /// The one of some atoms that is within `reach` of `x`, and the lattice translation in twelfths
    /// that takes it there.
    fn find(&self, x: &[f64; 3], mut among: Range<usize>, reach: f64) -> Option<(usize, [i64; 3])> {
        among.find_map(|atom| {
            let (shift, rest) = self.nearest(&fixed::subtract(x, &self.atoms[atom]));
            (fixed::dot(&rest, &rest) <= reach * reach).then_some((atom, shift))
        })
    }

    /// The point near `x` that has its site's symmetry exactly: the mean of those of its images
    /// that stay within `reach`.
    fn symmetrised(&self, x: &[f64; 3], reach: f64) -> [f64; 3] {
        let mut sum = [0.0; 3];
        let mut site_order = 0.0;
        for image in self.group.cosets.iter().map(|g| g.apply(x)) {
            let (twelfths, rest) = self.nearest(&fixed::subtract(&image, x));
            if fixed::norm(&rest) <= reach {
                let brought_back = fixed::subtract(&image, &twelfths.map(|n| n as f64 / 12.0));
                sum = fixed::add(&sum, &brought_back);
                site_order += 1.0;
            }
        }
        sum.map(|x| x / site_order)
    }

    /// Adds the images of the symmetric point near `x`, and gives the one that each coset reaches.
    fn add_orbit(&mut self, x: &[f64; 3], reach: f64) -> Vec<usize> {
        let start = self.atoms.len();
        let site = self.symmetrised(x, reach);
        let mut reached = Vec::new();
        for image in self.group.cosets.iter().map(|g| g.apply(&site)) {
            match self.find(&image, start..self.atoms.len(), reach) {
                Some((known, _)) => reached.push(known),
                None => {
                    reached.push(self.atoms.len());
                    self.atoms.push(crate::periodic::wrapped(image));
                }
            }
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
