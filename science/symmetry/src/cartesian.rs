//! Rotations in a lattice's own Cartesian frame.

use crate::Rotation;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::su2::Su2;
use seitz_math::{Complex64, Result};

/// The Cartesian form of each rotation of a group, given the cell's `vectors` as rows.
///
/// With the vectors as the columns of A, a rotation is R = A W A⁻¹. If rounding has strained the
/// cell, R is not quite orthogonal. It does keep the metric G = Σ RᵀR, so √G R √G⁻¹ is, and that is
/// what this gives.
pub fn cartesian_rotations(vectors: &Matrix<f64>, group: &[Rotation]) -> Result<Vec<Matrix<f64>>> {
    let conjugated = |by: &Matrix<f64>, inner: &Matrix<f64>| {
        fixed::multiply(&fixed::multiply(by, inner), &fixed::inverse(by))
    };
    let columns = fixed::transpose(vectors);
    let strained: Vec<_> = group
        .iter()
        .map(|w| conjugated(&columns, &fixed::map(w, |n| n as f64)))
        .collect();
    let metric = CMatrix::from_fn(3, 3, |i, j| {
        let all_rows = strained.iter().flatten();
        all_rows.map(|row| row[i] * row[j]).sum::<f64>().into()
    });
    let root = metric.function(f64::sqrt)?;
    let root = [0, 1, 2].map(|i| [0, 1, 2].map(|j| root[(i, j)].re));
    Ok(strained.iter().map(|r| conjugated(&root, r)).collect())
}

/// One of the two matrices by which a Cartesian rotation turns a spin 1/2. The inversion leaves a
/// spin as it is.
pub fn spin_rotation(rotation: &Matrix<f64>) -> Matrix<Complex64, 2> {
    Su2::of_rotation(rotation).matrix()
}
