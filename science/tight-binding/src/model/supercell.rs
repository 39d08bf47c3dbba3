//! Models of supercells, ribbons, slabs and flakes.

use crate::model::Elements;
use crate::{Hopping, Model};
use itertools::iproduct;
use seitz_base::{At, Result, ensure};
use seitz_math::fixed;
use seitz_math::rows::Rows;
use seitz_math::supercell::Supercell;
use seitz_symmetry::Structure;

/// The most matrix elements of a supercell's model.
const MAX_ELEMENTS: usize = 10_000_000;

impl Model {
    /// The model of the cells whose origins lie in [0, 1)^d of the supercell, without the hoppings that leave it along
    /// its `open` rows. Hoppings that wrap onto one pair add up.
    pub(crate) fn in_supercell(&self, supercell: &Supercell, open: [bool; 3]) -> Result<Self> {
        ensure!(
            supercell.size() * self.terms().count() <= MAX_ELEMENTS,
            "the supercell has more than the limit of {MAX_ELEMENTS} matrix elements"
        );
        let cells = supercell.cells()?;
        let size = self.size();
        let mut elements = Elements::new();
        for (number, cell) in cells.iter().enumerate() {
            for term in self.terms() {
                let (image, wrap) = supercell.fold(fixed::add(cell, &term.cell))?;
                if (0..3).all(|row| wrap[row] == 0 || !open[row]) {
                    let to = supercell.number(supercell.boxed(image)) * size + term.to;
                    *elements
                        .entry((number * size + term.from, to, wrap))
                        .or_default() += term.amplitude;
                }
            }
        }
        let inverse = fixed::identity().map(|unit| supercell.fractional(unit));
        let orbitals = iproduct!(&cells, &self.orbitals).map(|(&cell, place)| {
            fixed::add(
                &supercell.fractional(cell),
                &fixed::row_times(place, &inverse),
            )
        });
        let lattice = self
            .lattice
            .as_ref()
            .map(|lattice| lattice.supercell(&fixed::corner(&supercell.matrix, self.dimension)))
            .transpose()?;
        let characters = self.characters.as_ref().map(|names| {
            iproduct!(&cells, names)
                .map(|(_, name)| name.clone())
                .collect()
        });
        Ok(Self {
            characters,
            ..Self::empty(self.dimension, lattice, orbitals.collect()).with_elements(&elements)
        })
    }

    /// The same model on other lattice vectors: the rows of a unimodular `matrix`.
    pub(crate) fn rebased(&self, matrix: &fixed::Matrix<i64>) -> Result<Self> {
        let inverse = fixed::inverse(matrix);
        let places = self
            .orbitals
            .iter()
            .map(|place| fixed::row_times(place, &fixed::map(&inverse, |n| n as f64)));
        let lattice = self
            .lattice
            .as_ref()
            .map(|lattice| lattice.supercell(&fixed::corner(matrix, self.dimension)));
        let hoppings = self.hoppings.iter().map(|term| Hopping {
            cell: fixed::row_times(&term.cell, &inverse),
            ..*term
        });
        Ok(Self {
            onsite: self.onsite.clone(),
            hoppings: hoppings.collect(),
            ..Self::empty(self.dimension, lattice.transpose()?, places.collect())
        })
    }

    /// The model of a supercell, with its crystal; with `open` rows, that of a ribbon, a slab or a flake.
    pub fn supercell(&self, supercell: &Rows<i64>, open: &[usize]) -> Result<Self> {
        ensure!(
            open.iter().all(|row| *row < self.dimension),
            "`open` names a row that the supercell lacks: it has {}, counted from 0",
            self.dimension
        );
        let supercell = Supercell::new(supercell, self.dimension, MAX_ELEMENTS).at("supercell")?;
        let cut = self.in_supercell(&supercell, [0, 1, 2].map(|row| open.contains(&row)))?;
        let repeated = |crystal: &Structure| {
            let matrix = fixed::corner(&supercell.matrix, crystal.lattice.dimension().min(3));
            seitz_symmetry::supercell(crystal, &matrix).at("supercell")
        };
        Ok(Self {
            structure: self.structure.as_ref().map(repeated).transpose()?,
            ..cut
        })
    }
}
