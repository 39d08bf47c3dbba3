//! Models of supercells, ribbons, slabs and flakes.

use crate::model::{Hopping, Model};
use seitz_base::{At, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::Rows;
use seitz_math::supercell::Supercell;
use seitz_symmetry::Lattice;

/// The most matrix elements of a supercell's model.
const MAX_ELEMENTS: usize = 10_000_000;

impl Model {
    /// The model of a supercell, with its crystal; with `open` rows, that of a ribbon, a slab or a
    /// flake.
    pub fn supercell(&self, supercell: &Rows<i64>, open: &[usize]) -> Result<Self> {
        ensure!(
            open.iter().all(|row| *row < self.dimension),
            "`open` names a row that the supercell lacks: it has {}, counted from 0",
            self.dimension
        );
        let supercell = Supercell::new(supercell, self.dimension, MAX_ELEMENTS).at("supercell")?;
        let is_open = [0, 1, 2].map(|row| open.contains(&row));
        let mut model = self.in_supercell(&supercell, is_open)?;
        if let Some(crystal) = &self.structure {
            let matrix = fixed::corner(&supercell.matrix, crystal.lattice.dimension().min(3));
            model.structure = Some(seitz_symmetry::supercell(crystal, &matrix).at("supercell")?);
        }
        Ok(model)
    }

    /// The model of the cells whose origins lie in [0, 1)^d of the supercell, without its crystal.
    /// Orbital i of the n-th cell becomes orbital n · size + i.
    pub(crate) fn in_supercell(&self, supercell: &Supercell, open: [bool; 3]) -> Result<Self> {
        ensure!(
            supercell.size() * self.terms().count() <= MAX_ELEMENTS,
            "the supercell has more than the limit of {MAX_ELEMENTS} matrix elements"
        );
        let cells = supercell.cells()?;
        let to_supercell = fixed::identity().map(|unit| supercell.fractional(unit));
        let mut places = Vec::new();
        for &cell in &cells {
            let origin = supercell.fractional(cell);
            for place in &self.orbitals {
                places.push(fixed::add(&origin, &fixed::row_times(place, &to_supercell)));
            }
        }
        let mut model = Self::empty(self.dimension, self.lattice_on(&supercell.matrix)?, places);
        if let Some(names) = &self.characters {
            model.characters = Some(vec![names.clone(); cells.len()].concat());
        }
        Ok(model.with_terms(self.repeated_terms(supercell, &cells, open)?))
    }

    /// One of each conjugate pair of terms among the supercell's `cells`, without those that leave it
    /// along an `open` row.
    fn repeated_terms(
        &self,
        supercell: &Supercell,
        cells: &[[i64; 3]],
        open: [bool; 3],
    ) -> Result<Vec<Hopping>> {
        let mut terms = Vec::new();
        for (number, cell) in cells.iter().enumerate() {
            for term in self.listed_terms() {
                // The target is the cell `inside`, in the copy `wrap` of the supercell.
                let target = fixed::add(cell, &term.cell);
                let inside = supercell.number(supercell.boxed(target));
                let wrap = if cells[inside] == target {
                    [0; 3]
                } else {
                    supercell.fold(target)?.1
                };
                if (0..3).any(|row| open[row] && wrap[row] != 0) {
                    continue;
                }
                let from = number * self.size() + term.from;
                let to = inside * self.size() + term.to;
                let placed = Hopping::new(from, to, wrap, term.amplitude);
                terms.push(if placed.is_forward() {
                    placed
                } else {
                    placed.conjugate()
                });
            }
        }
        Ok(terms)
    }

    /// The lattice whose vectors are the rows of `matrix`, if the model has a lattice.
    fn lattice_on(&self, matrix: &Matrix<i64>) -> Result<Option<Lattice>> {
        let Some(lattice) = &self.lattice else {
            return Ok(None);
        };
        Ok(Some(
            lattice.supercell(&fixed::corner(matrix, self.dimension))?,
        ))
    }

    /// The same Hamiltonian on other lattice vectors: the rows of a unimodular `matrix`. The
    /// crystal and the characters are left behind.
    pub(crate) fn rebased(&self, matrix: &Matrix<i64>) -> Result<Self> {
        let inverse = fixed::inverse(matrix);
        let real_inverse = fixed::map(&inverse, |n| n as f64);
        let places = self
            .orbitals
            .iter()
            .map(|place| fixed::row_times(place, &real_inverse));
        let mut model = Self::empty(self.dimension, self.lattice_on(matrix)?, places.collect());
        model.onsite = self.onsite.clone();
        for term in &self.hoppings {
            let cell = fixed::row_times(&term.cell, &inverse);
            model.hoppings.push(Hopping { cell, ..*term });
        }
        Ok(model)
    }
}
