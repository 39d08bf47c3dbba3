//! Subspaces of a real order parameter's space.
//!
//! Subspaces and matrices are compared through what they do to one *generic* vector, which lies in
//! no special direction. That costs far less than comparing their bases or entries.

use crate::algebra::echelon;
use crate::rounding::NEGLIGIBLE;
use seitz_math::dense::CMatrix;
use seitz_math::rows::{self, Rows};
use std::collections::BTreeMap;

/// The real parts of a matrix's rows.
pub fn real_rows(matrix: &CMatrix) -> Rows<f64> {
    let real_row = |i: usize| matrix.row(i).iter().map(|z| z.re).collect();
    (0..matrix.rows).map(real_row).collect()
}

/// M v.
pub fn apply(matrix: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| rows::dot(row, vector)).collect()
}

/// A vector in no special direction: the sines of distinct positive integers obey no linear
/// relation over the algebraic numbers.
pub fn generic_vector(size: usize) -> Vec<f64> {
    (1..=size).map(|n| ((n * n) as f64).sin()).collect()
}

/// Whether two vectors differ only by rounding.
fn are_equal(first: &[f64], second: &[f64]) -> bool {
    first
        .iter()
        .zip(second)
        .all(|(a, b)| (a - b).abs() < NEGLIGIBLE)
}

/// The vectors of length `size` that are orthogonal to some orthonormal normals. In this form two
/// subspaces are cheap to intersect.
#[derive(Clone, Debug)]
pub struct Subspace {
    size: usize,
    normals: Rows<f64>,
}

impl Subspace {
    pub fn whole(size: usize) -> Self {
        Self {
            size,
            normals: Vec::new(),
        }
    }

    pub fn spanned_by(vectors: &Rows<f64>, size: usize) -> Self {
        Self {
            size,
            normals: seitz_math::subspace::null_space(vectors, size),
        }
    }

    /// The vectors with M v = v, which are orthogonal to each row of M − 1.
    pub fn fixed_by(matrix: &[Vec<f64>]) -> Self {
        let mut fixed = Self::whole(matrix.len());
        for (i, row) in matrix.iter().enumerate() {
            let mut normal = row.clone();
            normal[i] -= 1.0;
            fixed.add_normal(normal);
        }
        fixed
    }

    pub fn dim(&self) -> usize {
        self.size - self.normals.len()
    }

    /// The part of a vector that lies in the subspace.
    pub fn project(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for normal in &self.normals {
            let along = rows::dot(normal, &vector);
            for (x, n) in vector.iter_mut().zip(normal) {
                *x -= along * n;
            }
        }
        vector
    }

    pub fn contains(&self, vector: &[f64]) -> bool {
        are_equal(&self.project(vector.to_vec()), vector)
    }

    /// Keeps only the vectors that are also orthogonal to `normal`, by one step of Gram–Schmidt.
    fn add_normal(&mut self, normal: Vec<f64>) {
        let mut new_part = self.project(normal);
        let length = rows::dot(&new_part, &new_part).sqrt();
        if length > NEGLIGIBLE {
            new_part.iter_mut().for_each(|x| *x /= length);
            self.normals.push(new_part);
        }
    }

    pub fn intersection(mut self, other: &Self) -> Self {
        for normal in &other.normals {
            if self.dim() == 0 {
                break;
            }
            self.add_normal(normal.clone());
        }
        self
    }

    /// The projection of the generic vector, which tells this subspace from every other.
    pub fn fingerprint(&self) -> Vec<f64> {
        self.project(generic_vector(self.size))
    }

    /// Its basis in reduced row echelon form.
    pub fn basis(&self) -> Rows<f64> {
        let unit_vectors = rows::identity(self.size).into_iter();
        echelon(unit_vectors.map(|unit| self.project(unit)).collect())
    }
}

/// A set of vectors, which count as the same if they differ only by rounding.
#[derive(Default)]
pub struct VectorSet {
    /// By the rounded product with one fixed vector, so that only a few need comparing.
    buckets: BTreeMap<i64, Rows<f64>>,
}

impl VectorSet {
    /// Adds a vector, and tells whether it is new.
    pub fn insert(&mut self, vector: Vec<f64>) -> bool {
        let weights = (2..).map(|n| f64::from(n).sqrt());
        let product: f64 = vector
            .iter()
            .zip(weights)
            .map(|(x, weight)| x * weight)
            .sum();
        let key = (product / NEGLIGIBLE) as i64;
        // Rounding may have put an equal vector just across the border of a bucket.
        let mut near = self
            .buckets
            .range(key - 1..=key + 1)
            .flat_map(|(_, bucket)| bucket);
        if near.any(|other| are_equal(other, &vector)) {
            return false;
        }
        self.buckets.entry(key).or_default().push(vector);
        true
    }
}
