//! Small pieces of linear algebra that keep closed forms, as an eigensolver would not.

use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::rows::Rows;

/// Numbers here are sums of a few hundred terms of size 1 at most, and those that differ do so by far more than this.
pub const NEGLIGIBLE: f64 = 1e-6;

pub fn is_negligible(z: Complex64) -> bool {
    z.norm_sqr() < NEGLIGIBLE * NEGLIGIBLE
}

/// A multiple of 1/2 without its rounding error.
pub fn tidy(x: f64) -> f64 {
    const ROUNDING: f64 = 1e-13;
    let nearest = f64::from((2.0 * x + 0.5f64.copysign(x)) as i32) / 2.0;
    if (x - nearest).abs() < ROUNDING {
        nearest
    } else {
        x
    }
}

pub fn tidy_complex(z: Complex64) -> Complex64 {
    Complex64::new(tidy(z.re), tidy(z.im))
}

/// One step of Gram–Schmidt for blocks of columns: adds to `found` the part of `block` that is orthogonal to them all,
/// unless it vanishes. The columns of that part must be orthogonal and of one length, as Schur's lemma makes them.
pub fn extend_orthonormal(found: &mut Vec<CMatrix>, mut block: CMatrix) {
    for other in found.iter() {
        block.add_scaled(-Complex64::ONE, &(other * &(&other.adjoint() * &block)));
    }
    let length = (block.inner(&block).re / block.columns as f64).sqrt();
    if length > NEGLIGIBLE {
        found.push(block.map(|z| tidy_complex(z / length)));
    }
}

/// Orthonormal columns that the antilinear involution v → `involution` v* fixes. Whatever commutes with it is real in
/// them.
pub fn real_basis(involution: &CMatrix) -> CMatrix {
    let size = involution.rows;
    let mut found = Vec::new();
    for (j, factor) in itertools::iproduct!(0..size, [Complex64::ONE, -Complex64::I]) {
        let fixed = CMatrix::from_fn(size, 1, |i, _| {
            factor * f64::from(i == j) + factor.conj() * involution[(i, j)]
        });
        if found.len() < size {
            extend_orthonormal(&mut found, fixed);
        }
    }
    CMatrix::from_fn(size, size, |i, j| found[j][(i, 0)])
}

/// B† M B.
pub fn in_basis(matrix: &CMatrix, basis: &CMatrix) -> CMatrix {
    (&basis.adjoint() * &(matrix * basis)).map(tidy_complex)
}

/// The nonzero rows of the reduced row echelon form.
pub fn echelon(rows: Rows<f64>) -> Rows<f64> {
    seitz_math::subspace::echelon(rows, 0.0)
        .0
        .into_iter()
        .map(|row| row.into_iter().map(tidy).collect())
        .collect()
}
