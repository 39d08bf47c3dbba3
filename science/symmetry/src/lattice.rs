//! A lattice of any dimension, and its point group.

use seitz_math::isometry::{MAX_ISOMETRIES, isometries};
use seitz_math::reduce::{Reduced, lll, minkowski};
use seitz_math::rows::{self, Rows};
use seitz_math::{Result, fixed, normal_form, require};
use std::collections::HashSet;

/// Searching for short vectors takes exponential time in the dimension.
const MAX_DIMENSION: usize = 16;
/// Lengths whose powers stay well inside the range of a float, in any unit from metres up.
const LENGTHS: std::ops::RangeInclusive<f64> = 1e-15..=1e15;

/// Independent vectors, as rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Lattice {
    rows: Rows<f64>,
    inverse: Rows<f64>,
    determinant: f64,
}

/// A point group in a Minkowski-reduced basis, where its entries are small.
#[derive(Clone, Debug)]
pub struct LatticeSymmetry {
    /// reduced basis = `to_reduced` · given basis.
    pub to_reduced: Rows<i64>,
    pub from_reduced: Rows<i64>,
    /// Each acts on integer rows as v → v R, so W = Rᵀ.
    pub rotations: Vec<Rows<i64>>,
    /// The reduced basis's metric, averaged over the lattice's group, so that rounded input has exact symmetry.
    pub gram: Rows<f64>,
}

impl Lattice {
    /// The share of its length by which a vector may be off for a bare lattice, which has no unit. It lets a hexagonal
    /// cell be typed to five decimals.
    pub const SLACK: f64 = 1e-5;

    pub fn new(rows: Rows<f64>) -> Result<Self> {
        let dimension = rows::square_size(&rows)?;
        require!(
            dimension <= MAX_DIMENSION,
            "the lattice has {dimension} dimensions, more than the limit of {MAX_DIMENSION}"
        );
        let largest = rows.iter().flatten().fold(0.0, |largest: f64, entry| {
            if entry.is_nan() {
                f64::INFINITY
            } else {
                largest.max(entry.abs())
            }
        });
        require!(
            largest == 0.0 || LENGTHS.contains(&largest),
            "the lattice vectors must be finite, with lengths from 1e-15 to 1e15"
        );
        lll(&rows)?;
        let (inverse, determinant) = rows::invert(&rows)?;
        Ok(Self {
            rows,
            inverse,
            determinant,
        })
    }

    pub fn rows(&self) -> &Rows<f64> {
        &self.rows
    }

    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The vectors of a lattice of up to three dimensions, with unit vectors for those it lacks.
    pub fn matrix(&self) -> fixed::Matrix<f64> {
        fixed::padded(&self.rows)
    }

    /// The signed volume.
    pub fn determinant(&self) -> f64 {
        self.determinant
    }

    /// The dual basis, without 2π.
    pub fn reciprocal(&self) -> Rows<f64> {
        rows::transpose(&self.inverse)
    }

    pub fn cartesian(&self, fractional: &[f64]) -> Vec<f64> {
        rows::row_times(fractional, &self.rows)
    }

    pub fn fractional(&self, cartesian: &[f64]) -> Vec<f64> {
        rows::row_times(cartesian, &self.inverse)
    }

    /// The lattice `matrix` · this.
    pub fn supercell(&self, matrix: &[Vec<i64>]) -> Result<Self> {
        self.cells_in(matrix)?;
        Self::new(rows::multiply(&rows::floats(matrix), &self.rows))
    }

    /// The matrix of the same supercell with a right-handed cell, which VASP demands. It has up to three dimensions.
    pub fn right_handed(&self, matrix: &[Vec<i64>]) -> Rows<i64> {
        let is_left = fixed::determinant(&fixed::padded(matrix)) as f64 * self.determinant() < 0.0;
        matrix
            .iter()
            .enumerate()
            .map(|(at, row)| {
                row.iter()
                    .map(|&n| if is_left && at == 0 { -n } else { n })
                    .collect()
            })
            .collect()
    }

    /// |det M|, once M is seen to be a supercell of this lattice.
    pub fn cells_in(&self, matrix: &[Vec<i64>]) -> Result<i64> {
        let size = rows::square_size(matrix)?;
        let dimension = self.dimension();
        require!(
            size == dimension,
            "the supercell is {size}×{size}, but the lattice has dimension {dimension}"
        );
        let hnf = normal_form::hermite(matrix)?;
        (0..size)
            .try_fold(1i64, |cells, i| cells.checked_mul(hnf[i][i]))
            .ok_or(seitz_math::Error::Overflow)
    }

    pub fn reduced(&self) -> Result<Reduced> {
        minkowski(&self.rows)
    }

    /// Its point group. A `slack` at which the near symmetries form no group is narrowed until they do.
    pub fn symmetry(&self, mut slack: f64) -> Result<LatticeSymmetry> {
        let Reduced { basis, transform } = self.reduced()?;
        let rotations = loop {
            let rotations = isometries(&basis, &basis, slack, MAX_ISOMETRIES)?;
            require!(
                rotations.len() < MAX_ISOMETRIES,
                "the lattice's point group is larger than the limit of {MAX_ISOMETRIES} operations"
            );
            if is_closed(&rotations) {
                break rotations;
            }
            slack /= 2.0;
        };
        let exact = rows::gram(&basis);
        let mut gram = vec![vec![0.0; basis.len()]; basis.len()];
        for rotation in rotations.iter().map(|rotation| rows::floats(rotation)) {
            let turned = rows::multiply(
                &rows::multiply(&rotation, &exact),
                &rows::transpose(&rotation),
            );
            gram.iter_mut()
                .flatten()
                .zip(turned.iter().flatten())
                .for_each(|(sum, entry)| *sum += entry / rotations.len() as f64);
        }
        let from_reduced = normal_form::narrow(&normal_form::hermite_big(&transform)?.transform)?;
        Ok(LatticeSymmetry {
            to_reduced: transform,
            from_reduced,
            rotations,
            gram,
        })
    }
}

/// Whether a set is closed under multiplication by a spread of its members; for small sets, by all of them.
pub(crate) fn is_closed(rotations: &[Rows<i64>]) -> bool {
    const PRODUCTS: usize = 2500;
    let known: HashSet<_> = rotations.iter().collect();
    let factors = rotations
        .iter()
        .step_by((rotations.len().pow(2) / PRODUCTS).max(1));
    factors
        .flat_map(|a| rotations.iter().map(move |b| rows::multiply(a, b)))
        .all(|product| known.contains(&product))
}

impl LatticeSymmetry {
    /// One of each pair ±R, which move every superlattice alike.
    pub fn rotations_up_to_sign(&self) -> impl Iterator<Item = &Rows<i64>> {
        self.rotations.iter().filter(|rotation| {
            rotation[0]
                .iter()
                .find(|&&entry| entry != 0)
                .is_some_and(|&entry| entry > 0)
        })
    }

    /// The rotations in the given basis, still acting on rows.
    pub fn given_rotations(&self) -> Result<Vec<Rows<i64>>> {
        let [from, to] =
            [&self.from_reduced, &self.to_reduced].map(|transform| normal_form::widen(transform));
        let in_given = |rotation: &Rows<i64>| {
            normal_form::narrow(&rows::multiply(
                &rows::multiply(&from, &normal_form::widen(rotation)),
                &to,
            ))
        };
        self.rotations.iter().map(in_given).collect()
    }

    /// The averaged metric of the given basis.
    pub fn given_gram(&self) -> Rows<f64> {
        let from = rows::floats(&self.from_reduced);
        rows::multiply(&rows::multiply(&from, &self.gram), &rows::transpose(&from))
    }
}

#[test]
fn a_hexagonal_cell_typed_to_five_decimals_is_hexagonal() {
    let order = |rows| {
        Lattice::new(rows)
            .unwrap()
            .symmetry(Lattice::SLACK)
            .unwrap()
            .rotations
            .len()
    };
    assert_eq!(order(vec![vec![1.0, 0.0], vec![7.5, 0.86603]]), 12);
    assert_eq!(order(vec![vec![1.0, 0.0], vec![0.0, 1.0001]]), 4);
}
