//! The eigenproblem of one Hermitian matrix.

use seitz_base::{Error, ErrorKind, Result};
use seitz_math::dense::CMatrix;

/// A Hermitian matrix's eigenvalues and eigenvectors.
pub struct Eigensystem {
    /// Ascending.
    pub values: Vec<f64>,
    /// One column for each value.
    pub vectors: CMatrix,
}

/// The error of an eigensolver that ran out of steps.
pub fn not_converged(why: impl ToString) -> Error {
    Error::of(ErrorKind::NotConverged, why.to_string())
}

/// The eigenvalues of a Hermitian matrix, ascending.
pub fn eigenvalues(matrix: &CMatrix) -> Result<Vec<f64>> {
    matrix.eigenvalues().map_err(not_converged)
}

/// The eigenvalues and eigenvectors of a Hermitian matrix.
pub fn eigensystem(matrix: &CMatrix) -> Result<Eigensystem> {
    let (values, vectors) = matrix.eigen().map_err(not_converged)?;
    Ok(Eigensystem { values, vectors })
}

/// f(A) of a Hermitian matrix A, through its eigenvalues.
pub fn function_of(matrix: &CMatrix, f: impl Fn(f64) -> f64) -> Result<CMatrix> {
    matrix.function(f).map_err(not_converged)
}

/// A (A† A)^(−1/2): the unitary matrix nearest to an invertible A.
pub fn nearest_unitary(matrix: &CMatrix) -> Result<CMatrix> {
    matrix.nearest_unitary().map_err(not_converged)
}

/// U† A U: the matrix of an operator A among the states that are the columns of U.
pub fn among(operator: &CMatrix, states: &CMatrix) -> CMatrix {
    &(&states.adjoint() * operator) * states
}
