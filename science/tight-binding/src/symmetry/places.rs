//! Orbitals that share a place, for what acts within a site and so needs no crystal.

use crate::model::Model;
use crate::model::character::Character;
use crate::symmetry::orbitals::{Basis, OFF_CENTRE};
use itertools::iproduct;
use rustc_hash::FxHashMap;
use seitz_base::{Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;

/// The side of the cell that stands in for a missing lattice, in Å. It keeps distinct places apart.
const STAND_IN: f64 = 100.0;
/// Two orbitals that are each off one atom's centre may be this far apart.
const SAME_PLACE: f64 = 2.0 * OFF_CENTRE;
/// Along each axis of the cell.
const MAX_BOXES: i64 = 1 << 20;

impl Model {
    /// The vectors of its lattice, or of one that stands in for it.
    pub(crate) fn vectors_or_stand_in(&self) -> Matrix<f64> {
        let stand_in = fixed::map(&fixed::identity(), |x: f64| STAND_IN * x);
        self.lattice.as_ref().map_or(stand_in, Lattice::matrix)
    }

    /// The orbitals that share each place.
    pub(crate) fn orbitals_by_place(&self) -> Vec<Vec<usize>> {
        let vectors = self.vectors_or_stand_in();
        // Each place is listed in one box of the cell. A box is so wide that what is near it lies in a neighbour.
        let duals = fixed::transpose(&fixed::inverse(&vectors));
        let boxes = duals
            .map(|dual| ((SAME_PLACE * fixed::norm(&dual)).recip() as i64).clamp(1, MAX_BOXES));
        let mut in_box: FxHashMap<[i64; 3], Vec<usize>> = FxHashMap::default();
        let mut places: Vec<Vec<usize>> = Vec::new();
        for (orbital, place) in self.orbitals.iter().enumerate() {
            let box_beside = |step: [i64; 3]| {
                [0, 1, 2].map(|axis| {
                    let own = (place[axis].rem_euclid(1.0) * boxes[axis] as f64) as i64;
                    (own + step[axis]).rem_euclid(boxes[axis])
                })
            };
            let is_here = |&number: &usize| {
                let offset = fixed::subtract(place, &self.orbitals[places[number][0]]);
                let nearest = offset.map(|x| x - x.round());
                fixed::norm(&fixed::row_times(&nearest, &vectors)) <= SAME_PLACE
            };
            let around = iproduct!(-1..=1, -1..=1, -1..=1)
                .filter_map(|step| in_box.get(&box_beside(step.into())));
            match around.flatten().copied().filter(is_here).max() {
                Some(number) => places[number].push(orbital),
                None => {
                    in_box
                        .entry(box_beside([0; 3]))
                        .or_default()
                        .push(places.len());
                    places.push(vec![orbital]);
                }
            }
        }
        places
    }

    /// What each orbital is; s unless the model says. Those that are alike and share a place are told
    /// apart by their radial parts, so the n-th ↑ there pairs with the n-th ↓.
    pub(crate) fn distinct_characters(&self) -> Result<Vec<Character>> {
        let mut characters = self.parsed_characters()?;
        for orbitals in self.orbitals_by_place() {
            let given: Vec<_> = orbitals
                .iter()
                .map(|&one| characters[one].clone())
                .collect();
            for (place, &orbital) in orbitals.iter().enumerate() {
                let repeats = given[..place]
                    .iter()
                    .filter(|earlier| **earlier == given[place]);
                characters[orbital].radial += repeats.count();
            }
        }
        Ok(characters)
    }

    /// The orbitals on their sites, for operators that act within a site. Unlike [`Basis::of`], it
    /// needs no lattice, and takes orbitals that are alike.
    pub(crate) fn local_basis(&self, symprec: f64) -> Result<Basis> {
        /// Each orbital is compared with every site, which for so many takes some ten seconds.
        const MAX_ORBITALS: usize = 16_000;
        ensure!(
            self.size() <= MAX_ORBITALS,
            "{} orbitals are more than the limit of {MAX_ORBITALS} for what acts within a site; do this before you \
             make a supercell",
            self.size()
        );
        let lattice = Lattice::new(fixed::corner(&self.vectors_or_stand_in(), self.dimension))?;
        let characters = self.distinct_characters()?;
        let bare = Self {
            structure: self.structure.clone().filter(|_| self.lattice.is_some()),
            characters: Some(characters.iter().map(Character::to_string).collect()),
            ..Self::empty(self.dimension, Some(lattice), self.orbitals.clone())
        };
        Basis::of(&bare, symprec)
    }
}
