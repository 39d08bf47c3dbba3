//! Small pieces of linear algebra that keep closed forms, as an eigensolver would not.

use crate::rounding::{NEGLIGIBLE, tidy, tidy_complex};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::rows::Rows;
use std::iter::Sum;
use std::ops::{Div, Mul};

/// One step of Gram–Schmidt for blocks of columns: adds to `found` the part of `block` that is
/// orthogonal to them all, unless it vanishes. The columns of that part must be orthogonal and of
/// one length, as Schur's lemma makes those of one copy of an irrep.
pub fn extend_orthonormal(found: &mut Vec<CMatrix>, mut block: CMatrix) {
    for known in found.iter() {
        let overlap = &known.adjoint() * &block;
        block.add_scaled(-Complex64::ONE, &(known * &overlap));
    }
    let column_length = (block.inner(&block).re / block.columns as f64).sqrt();
    if column_length > NEGLIGIBLE {
        found.push(block.map(|z| tidy_complex(z / column_length)));
    }
}

/// Orthonormal columns that the antilinear map T: v → U v* leaves as they are, where T² = 1.
/// Every matrix that commutes with T is real in this basis.
pub fn real_basis(u: &CMatrix) -> CMatrix {
    let size = u.rows;
    let mut found = Vec::new();
    // T keeps v + T v for any v. The unit vectors and −i times them give all such vectors.
    for (j, factor) in itertools::iproduct!(0..size, [Complex64::ONE, -Complex64::I]) {
        if found.len() == size {
            break;
        }
        let kept = CMatrix::from_fn(size, 1, |i, _| {
            factor * f64::from(i == j) + factor.conj() * u[(i, j)]
        });
        extend_orthonormal(&mut found, kept);
    }
    CMatrix::from_fn(size, size, |i, j| found[j][(i, 0)])
}

/// B† M B: the matrix M in the basis of B's orthonormal columns.
pub fn in_basis(matrix: &CMatrix, basis: &CMatrix) -> CMatrix {
    (&basis.adjoint() * &(matrix * basis)).map(tidy_complex)
}

/// The nonzero rows of the reduced row echelon form, which is one basis for each subspace.
pub fn echelon(rows: Rows<f64>) -> Rows<f64> {
    let (mut reduced, _pivots) = seitz_math::subspace::echelon(rows, 0.0);
    for entry in reduced.iter_mut().flatten() {
        *entry = tidy(*entry);
    }
    reduced
}

/// The traces h₀, h₁, … hₙ of a matrix M on the homogeneous polynomials of each degree, from the
/// traces pₘ = tr Mᵐ for m = 1 … n. Newton's identity gives them: n hₙ = Σₘ pₘ hₙ₋ₘ, with h₀ = 1.
pub fn symmetric_power_traces<T>(power_traces: &[T]) -> Vec<T>
where
    T: Copy + From<f64> + Sum + Mul<Output = T> + Div<f64, Output = T>,
{
    let mut h = vec![T::from(1.0)];
    for n in 1..=power_traces.len() {
        let sum: T = (1..=n).map(|m| power_traces[m - 1] * h[n - m]).sum();
        h.push(sum / n as f64);
    }
    h
}
