//! Rotations in a lattice's own Cartesian frame.

use crate::Rotation;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::su2::Su2;
use seitz_math::{Complex64, Result};

/// The Cartesian form of each rotation of a group, given the cell's `vectors` as rows. The strain that rounding left
/// in the cell is taken out, so that each is exactly orthogonal.
pub fn cartesian_rotations(vectors: &Matrix<f64>, group: &[Rotation]) -> Result<Vec<Matrix<f64>>> {
    let conjugated = |by: &Matrix<f64>, inner: &Matrix<f64>| {
        fixed::multiply(&fixed::multiply(by, inner), &fixed::inverse(by))
    };
    let strained: Vec<_> = group
        .iter()
        .map(|w| conjugated(&fixed::transpose(vectors), &fixed::map(w, |n| n as f64)))
        .collect();
    let metric = CMatrix::from_fn(3, 3, |i, j| {
        strained
            .iter()
            .flatten()
            .map(|row| row[i] * row[j])
            .sum::<f64>()
            .into()
    });
    let root = metric.function(f64::sqrt)?;
    let root = [0, 1, 2].map(|i| [0, 1, 2].map(|j| root[(i, j)].re));
    Ok(strained
        .iter()
        .map(|rotation| conjugated(&root, rotation))
        .collect())
}

/// One of the two matrices by which a Cartesian rotation turns a spin 1/2. The inversion leaves a spin as it is.
pub fn spin_rotation(rotation: &Matrix<f64>) -> Matrix<Complex64, 2> {
    Su2::of_rotation(rotation).matrix()
}
