//! The Laue group of a structure in any dimension: the rotations of its space group, and their
//! products with −1.
//!
//! They are those of the lattice's rotations which, with some translation, take every atom to one
//! of its species.

use crate::lattice::{PointGroupSearch, is_closed};
use crate::{Lattice, LatticeSymmetry, Structure};
use itertools::Itertools;
use seitz_math::rows::{self, Rows};
use seitz_math::{Result, require};

/// The largest share of its length by which a lattice vector may be off, whatever `symprec` is.
const MAX_SLACK: f64 = 0.05;

/// A structure's atoms in its reduced basis.
struct Atoms<'a> {
    basis: Rows<f64>,
    positions: Rows<f64>,
    species: &'a [String],
    /// An atom of the rarest species, which has the fewest places to go to.
    anchor: usize,
}

impl<'a> Atoms<'a> {
    fn new(structure: &'a Structure, basis: Rows<f64>, from_reduced: &Rows<i64>) -> Self {
        let species = &structure.species;
        let counts = species.iter().counts();
        Self {
            basis,
            positions: rows::multiply(&structure.positions, &rows::floats(from_reduced)),
            species,
            anchor: species
                .iter()
                .position_min_by_key(|name| counts[name])
                .unwrap_or(0),
        }
    }

    /// The atoms of the same species as `atom`.
    fn like(&self, atom: usize) -> impl Iterator<Item = usize> {
        self.species
            .iter()
            .positions(move |name| *name == self.species[atom])
    }

    /// The distance from `image` + `shift` to the nearest copy of an atom, if it is small.
    fn distance(&self, image: &[f64], shift: &[f64], atom: usize) -> f64 {
        let gap = (0..image.len()).map(|i| image[i] + shift[i] - self.positions[atom][i]);
        let gap = gap.map(|x| x - x.round()).collect_vec();
        rows::norm(&rows::row_times(&gap, &self.basis))
    }

    /// Whether `sign` times a rotation, and then some translation, keeps the atoms within `reach`.
    fn are_kept_by(&self, sign: f64, rotation: &Rows<i64>, reach: f64) -> bool {
        let mut images = rows::multiply(&self.positions, &rows::floats(rotation));
        images.iter_mut().flatten().for_each(|x| *x *= sign);
        // The translation must take the anchor's image to an atom like it.
        self.like(self.anchor).any(|target| {
            let ends = self.positions[target].iter().zip(&images[self.anchor]);
            let shift = ends.map(|(to, from)| to - from).collect_vec();
            // The anchor's own error adds to each atom's.
            let lands = |atom: usize, on| self.distance(&images[atom], &shift, on) <= 2.0 * reach;
            (0..images.len()).all(|atom| self.like(atom).any(|on| lands(atom, on)))
        })
    }
}

impl Structure {
    /// The rotations of its space group, and their products with −1, in any dimension. Moments do
    /// not count.
    ///
    /// Atoms match within `symprec`. Without one, the lattice has no unit and [`Lattice::SLACK`]
    /// applies. A tolerance at which the rotations form no group is halved until they do.
    pub fn laue_symmetry(&self, symprec: Option<f64>) -> Result<LatticeSymmetry> {
        Ok(self.search_laue_group(symprec)?.symmetry)
    }

    /// The same, with whether the tolerance was halved.
    pub(crate) fn search_laue_group(&self, symprec: Option<f64>) -> Result<PointGroupSearch> {
        let basis = self.lattice.reduced()?.basis;
        let longest = basis.iter().map(|row| rows::norm(row)).fold(0.0, f64::max);
        let mut reach = symprec.unwrap_or(Lattice::SLACK * longest);
        require!(reach > 0.0, "symprec must be positive");
        let mut found = self
            .lattice
            .search_point_group((reach / longest).min(MAX_SLACK))?;
        if self.positions.len() == 1 {
            return Ok(found);
        }
        let atoms = Atoms::new(self, basis, &found.symmetry.from_reduced);
        loop {
            let rotations = &mut found.symmetry.rotations;
            rotations
                .retain(|r| atoms.are_kept_by(1.0, r, reach) || atoms.are_kept_by(-1.0, r, reach));
            if is_closed(rotations) {
                return Ok(found);
            }
            found.is_narrowed = true;
            reach /= 2.0;
        }
    }
}

#[test]
fn atoms_lower_the_symmetry() {
    let order = |structure: &Structure| structure.laue_symmetry(None).unwrap().rotations.len();
    assert_eq!(
        crate::NAMED_LATTICES.map(|name| order(&Structure::named(name).unwrap())),
        [2, 8, 12, 12, 12, 48, 48, 48, 24]
    );
    let dimer = Structure {
        positions: vec![vec![0.0, 0.0], vec![0.3, 0.0]],
        species: vec!["A".into(), "B".into()],
        ..Structure::named("square").unwrap()
    };
    assert_eq!(order(&dimer), 4);
}

#[test]
fn a_narrowed_tolerance_is_announced() {
    // a is within the tolerance of b, and b of c, but a is not within that of c.
    let rows = vec![
        vec![1.0, 0.0, 0.0],
        vec![0.0, 1.0007, 0.0],
        vec![0.0, 0.0, 1.0014],
    ];
    let sites = crate::Sites {
        structure: Structure::bare(Lattice::new(rows).unwrap()),
        symprec: Some(1e-3),
    };
    let context = seitz_base::Context::serial();
    assert_eq!(sites.laue_group(&context).unwrap().rotations.len(), 8);
    assert_eq!(context.warnings().len(), 1);
}
