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
    /// The inverse of `to_reduced`.
    pub from_reduced: Rows<i64>,
    /// Each acts on integer rows as v → v R, so W = Rᵀ.
    pub rotations: Vec<Rows<i64>>,
    /// The reduced basis's metric, averaged over the lattice's group, so that rounded input has
    /// exact symmetry.
    pub gram: Rows<f64>,
}

/// What a search for a point group finds.
pub(crate) struct PointGroupSearch {
    pub symmetry: LatticeSymmetry,
    /// Whether the tolerance had to be narrowed for the rotations to form a group.
    pub is_narrowed: bool,
}

impl Lattice {
    /// The share of its length by which a vector may be off for a bare lattice, which has no unit.
    /// It lets a hexagonal cell be typed to five decimals.
    pub const SLACK: f64 = 1e-5;

    /// The lattice of a square matrix whose rows are finite and independent.
    pub fn new(rows: Rows<f64>) -> Result<Self> {
        let dimension = rows::square_size(&rows)?;
        require!(
            dimension <= MAX_DIMENSION,
            "the lattice has {dimension} dimensions, more than the limit of {MAX_DIMENSION}"
        );
        let entries = || rows.iter().flatten();
        let largest = entries().map(|x| x.abs()).fold(0.0, f64::max);
        require!(
            entries().all(|x| x.is_finite()) && (largest == 0.0 || LENGTHS.contains(&largest)),
            "the lattice vectors must be finite, with lengths from 1e-15 to 1e15"
        );
        // Reduction tells dependent vectors from those of a skew cell, as a determinant cannot.
        lll(&rows)?;
        let (inverse, determinant) = rows::invert(&rows)?;
        Ok(Self {
            rows,
            inverse,
            determinant,
        })
    }

    /// The vectors.
    pub fn rows(&self) -> &Rows<f64> {
        &self.rows
    }

    /// The number of vectors.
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

    /// The Cartesian form of fractional coordinates.
    pub fn cartesian(&self, fractional: &[f64]) -> Vec<f64> {
        rows::row_times(fractional, &self.rows)
    }

    /// The fractional coordinates of a Cartesian vector.
    pub fn fractional(&self, cartesian: &[f64]) -> Vec<f64> {
        rows::row_times(cartesian, &self.inverse)
    }

    /// The lattice `matrix` · this.
    pub fn supercell(&self, matrix: &[Vec<i64>]) -> Result<Self> {
        self.cells_in(matrix)?;
        Self::new(rows::multiply(&rows::floats(matrix), &self.rows))
    }

    /// The matrix of the same supercell with a right-handed cell, which VASP demands. It has up to
    /// three dimensions.
    pub fn right_handed(&self, matrix: &[Vec<i64>]) -> Rows<i64> {
        let mut matrix = matrix.to_vec();
        let volume = fixed::determinant(&fixed::padded(&matrix)) as f64 * self.determinant();
        if let Some(first) = matrix.first_mut()
            && volume < 0.0
        {
            first.iter_mut().for_each(|n| *n = -*n);
        }
        matrix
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

    /// Its Minkowski-reduced basis, shortest vector first.
    pub fn reduced(&self) -> Result<Reduced> {
        minkowski(&self.rows)
    }

    /// Its point group. A `slack` at which the near symmetries form no group is halved until they
    /// do.
    pub fn symmetry(&self, slack: f64) -> Result<LatticeSymmetry> {
        Ok(self.search_point_group(slack)?.symmetry)
    }

    /// The same, with whether the slack was halved.
    pub(crate) fn search_point_group(&self, slack: f64) -> Result<PointGroupSearch> {
        let Reduced { basis, transform } = self.reduced()?;
        let mut narrowed = slack;
        let rotations = loop {
            let rotations = isometries(&basis, &basis, narrowed, MAX_ISOMETRIES)?;
            require!(
                rotations.len() < MAX_ISOMETRIES,
                "the lattice's point group is larger than the limit of {MAX_ISOMETRIES} operations"
            );
            if is_closed(&rotations) {
                break rotations;
            }
            narrowed /= 2.0;
        };
        // A unimodular matrix has the identity for its Hermite form, so the transform is its
        // inverse.
        let inverse = normal_form::hermite_big(&transform)?.transform;
        let symmetry = LatticeSymmetry {
            to_reduced: transform,
            from_reduced: normal_form::narrow(&inverse)?,
            gram: averaged_metric(&rows::gram(&basis), &rotations),
            rotations,
        };
        Ok(PointGroupSearch {
            symmetry,
            is_narrowed: narrowed < slack,
        })
    }
}

/// The metric M G Mᵀ of the basis that the rows of M make of one with the metric G.
fn transformed_metric(m: &[Vec<i64>], gram: &Rows<f64>) -> Rows<f64> {
    let m = rows::floats(m);
    rows::multiply(&rows::multiply(&m, gram), &rows::transpose(&m))
}

/// The mean of a metric's images under a group, which that group keeps exactly.
fn averaged_metric(gram: &Rows<f64>, rotations: &[Rows<i64>]) -> Rows<f64> {
    let mut mean = vec![vec![0.0; gram.len()]; gram.len()];
    for rotation in rotations {
        let image = transformed_metric(rotation, gram);
        for (sum, entry) in mean.iter_mut().flatten().zip(image.iter().flatten()) {
            *sum += entry / rotations.len() as f64;
        }
    }
    mean
}

/// Whether a set is closed under multiplication by a spread of its members; for small sets, by all
/// of them.
pub(crate) fn is_closed(rotations: &[Rows<i64>]) -> bool {
    /// More than 48², so that every product is tried in three dimensions.
    const PRODUCTS: usize = 2500;
    let known: HashSet<_> = rotations.iter().collect();
    let keeps_the_set = |a: &Rows<i64>| {
        rotations
            .iter()
            .all(|b| known.contains(&rows::multiply(a, b)))
    };
    let stride = (rotations.len().pow(2) / PRODUCTS).max(1);
    rotations.iter().step_by(stride).all(keeps_the_set)
}

impl LatticeSymmetry {
    /// One of each pair ±R, which move every superlattice alike: that whose first nonzero entry is
    /// positive.
    pub fn rotations_up_to_sign(&self) -> impl Iterator<Item = &Rows<i64>> {
        self.rotations.iter().filter(|rotation| {
            let leading = rotation[0].iter().find(|&&entry| entry != 0);
            leading.is_some_and(|&entry| entry > 0)
        })
    }

    /// The rotations in the given basis, still acting on rows.
    pub fn given_rotations(&self) -> Result<Vec<Rows<i64>>> {
        // In a very skew basis the partial products may overflow although the result does not.
        let from = normal_form::widen(&self.from_reduced);
        let to = normal_form::widen(&self.to_reduced);
        let in_given = |rotation: &Rows<i64>| {
            let turned = rows::multiply(&from, &normal_form::widen(rotation));
            normal_form::narrow(&rows::multiply(&turned, &to))
        };
        self.rotations.iter().map(in_given).collect()
    }

    /// The averaged metric of the given basis.
    pub fn given_gram(&self) -> Rows<f64> {
        transformed_metric(&self.from_reduced, &self.gram)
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
