//! Subspaces of a real order parameter's space.

use crate::algebra::{NEGLIGIBLE, echelon};
use seitz_math::dense::CMatrix;
use seitz_math::rows::{self, Rows};
use std::collections::BTreeMap;

/// The vectors that are orthogonal to some orthonormal normals.
#[derive(Clone, Debug)]
pub struct Subspace {
    size: usize,
    normals: Rows<f64>,
}

/// The real parts of a matrix's rows.
pub fn real_rows(matrix: &CMatrix) -> Rows<f64> {
    (0..matrix.rows)
        .map(|i| matrix.row(i).iter().map(|z| z.re).collect())
        .collect()
}

/// M v.
pub fn apply(matrix: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| rows::dot(row, vector)).collect()
}

/// A vector in no special direction: the sines of distinct integers obey no linear relation over the algebraic numbers.
pub fn probe(size: usize) -> Vec<f64> {
    (1..=size).map(|n| ((n * n) as f64).sin()).collect()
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

    /// What a matrix leaves as it is.
    pub fn fixed_by(matrix: &[Vec<f64>]) -> Self {
        let mut fixed = Self::whole(matrix.len());
        for (i, row) in matrix.iter().enumerate() {
            let mut normal = row.clone();
            normal[i] -= 1.0;
            fixed.cut(normal);
        }
        fixed
    }

    pub fn dim(&self) -> usize {
        self.size - self.normals.len()
    }

    pub fn project(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for normal in &self.normals {
            let along = rows::dot(normal, &vector);
            vector
                .iter_mut()
                .zip(normal)
                .for_each(|(x, n)| *x -= along * n);
        }
        vector
    }

    fn cut(&mut self, normal: Vec<f64>) {
        let mut normal = self.project(normal);
        let length = rows::dot(&normal, &normal).sqrt();
        if length > NEGLIGIBLE {
            normal.iter_mut().for_each(|x| *x /= length);
            self.normals.push(normal);
        }
    }

    pub fn intersection(mut self, other: &Self) -> Self {
        for normal in &other.normals {
            if self.dim() > 0 {
                self.cut(normal.clone());
            }
        }
        self
    }

    /// A vector that only what fixes the whole subspace fixes, and that tells it from every other subspace.
    pub fn generic(&self) -> Vec<f64> {
        self.project(probe(self.size))
    }

    /// Its basis in reduced row echelon form.
    pub fn basis(&self) -> Rows<f64> {
        echelon(
            rows::identity(self.size)
                .into_iter()
                .map(|unit| self.project(unit))
                .collect(),
        )
    }
}

/// A set of vectors, which are the same if they differ only by rounding.
#[derive(Default)]
pub struct Seen(BTreeMap<i64, Rows<f64>>);

impl Seen {
    /// Whether it is new.
    pub fn insert(&mut self, vector: Vec<f64>) -> bool {
        let key = (vector
            .iter()
            .zip(2..)
            .map(|(x, n)| x * f64::from(n).sqrt())
            .sum::<f64>()
            / NEGLIGIBLE) as i64;
        let same = |other: &Vec<f64>| {
            other
                .iter()
                .zip(&vector)
                .all(|(a, b)| (a - b).abs() < NEGLIGIBLE)
        };
        let new = !self
            .0
            .range(key - 1..=key + 1)
            .flat_map(|(_, near)| near)
            .any(same);
        if new {
            self.0.entry(key).or_default().push(vector);
        }
        new
    }
}
