//! Matrices of any size as lists of rows. For hot loops in three dimensions, see
//! [`fixed`](crate::fixed).

use crate::{Error, Result, require};
use num_traits::Num;

/// A matrix, as a list of rows of one length.
pub type Rows<T> = Vec<Vec<T>>;

/// The size of a square matrix. Any other shape is an error.
pub fn square_size<T>(m: &[Vec<T>]) -> Result<usize> {
    require!(!m.is_empty(), "the matrix has no rows");
    for (index, row) in m.iter().enumerate() {
        require!(
            row.len() == m.len(),
            "the matrix must be square: it has {} rows, but row {index} has {} entries",
            m.len(),
            row.len()
        );
    }
    Ok(m.len())
}

/// The unit matrix.
pub fn identity<T: Num>(size: usize) -> Rows<T> {
    let entry = |i, j| if i == j { T::one() } else { T::zero() };
    let row = |i| (0..size).map(|j| entry(i, j)).collect();
    (0..size).map(row).collect()
}

/// a · b, without complex conjugation.
pub fn dot<T: Num + Clone>(a: &[T], b: &[T]) -> T {
    a.iter()
        .zip(b)
        .fold(T::zero(), |sum, (a, b)| sum + a.clone() * b.clone())
}

/// Mᵀ.
pub fn transpose<T: Clone>(m: &[Vec<T>]) -> Rows<T> {
    (0..m.first().map_or(0, Vec::len))
        .map(|j| m.iter().map(|row| row[j].clone()).collect())
        .collect()
}

/// v M, for a row v.
pub fn row_times<T: Num + Clone>(v: &[T], m: &[Vec<T>]) -> Vec<T> {
    let column = |j: usize| {
        v.iter()
            .zip(m)
            .fold(T::zero(), |sum, (v, row)| sum + v.clone() * row[j].clone())
    };
    (0..m.first().map_or(0, Vec::len)).map(column).collect()
}

/// The product A B.
pub fn multiply<T: Num + Clone>(a: &[Vec<T>], b: &[Vec<T>]) -> Rows<T> {
    a.iter().map(|row| row_times(row, b)).collect()
}

/// The product of integer matrices that users gave, whose entries may be large enough to overflow.
pub fn checked_multiply(a: &[Vec<i64>], b: &[Vec<i64>]) -> Result<Rows<i64>> {
    let width = b.first().map_or(0, Vec::len);
    let mut product = vec![vec![0; width]; a.len()];
    for (sum, weights) in product.iter_mut().zip(a) {
        for (&weight, row) in weights.iter().zip(b) {
            add_multiple(sum, weight, row)?;
        }
    }
    Ok(product)
}

/// Adds `factor` times `source` to `target`, unless that overflows.
pub(crate) fn add_multiple(target: &mut [i64], factor: i64, source: &[i64]) -> Result<()> {
    for (entry, &other) in target.iter_mut().zip(source) {
        let step = other.checked_mul(factor).ok_or(Error::Overflow)?;
        *entry = entry.checked_add(step).ok_or(Error::Overflow)?;
    }
    Ok(())
}

/// The Euclidean length.
pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The combination Σ nᵢ bᵢ of a basis, with integer coefficients n.
pub fn lattice_vector(coefficients: &[i64], basis: &[Vec<f64>]) -> Vec<f64> {
    let coefficients: Vec<_> = coefficients.iter().map(|&n| n as f64).collect();
    row_times(&coefficients, basis)
}

/// An integer matrix, as floats.
pub fn floats(m: &[Vec<i64>]) -> Rows<f64> {
    m.iter()
        .map(|row| row.iter().map(|&entry| entry as f64).collect())
        .collect()
}

/// The metric B Bᵀ of a basis.
pub fn gram(basis: &[Vec<f64>]) -> Rows<f64> {
    multiply(basis, &transpose(basis))
}

/// The lower triangular basis with a given metric (Cholesky's factor).
pub fn triangular_basis(gram: &[Vec<f64>]) -> Rows<f64> {
    let mut basis = vec![vec![0.0; gram.len()]; gram.len()];
    for i in 0..gram.len() {
        for j in 0..=i {
            let rest = gram[i][j] - dot(&basis[i][..j], &basis[j][..j]);
            basis[i][j] = if i == j {
                rest.sqrt()
            } else {
                rest / basis[j][j]
            };
        }
    }
    basis
}

/// The inverse and the determinant, by Gauss–Jordan elimination with row pivoting.
pub fn invert(m: &[Vec<f64>]) -> Result<(Rows<f64>, f64)> {
    let size = square_size(m)?;
    // Row operations turn (M | 1) into (1 | M⁻¹).
    let mut augmented = m.to_vec();
    for (row, unit) in augmented.iter_mut().zip(identity::<f64>(size)) {
        row.extend(unit);
    }
    let mut determinant = 1.0;
    for column in 0..size {
        let magnitude = |row: usize| augmented[row][column].abs();
        let largest = (column..size)
            .max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)))
            .unwrap_or(column);
        augmented.swap(column, largest);
        let pivot = augmented[column][column];
        if !pivot.is_normal() {
            return Err(Error::Singular);
        }
        determinant *= if largest == column { pivot } else { -pivot };
        let pivot_row: Vec<_> = augmented[column].iter().map(|x| x / pivot).collect();
        for row in &mut augmented {
            let factor = row[column];
            for (entry, along) in row.iter_mut().zip(&pivot_row) {
                *entry -= factor * along;
            }
        }
        augmented[column] = pivot_row;
    }
    let inverse = augmented.iter().map(|row| row[size..].to_vec()).collect();
    Ok((inverse, determinant))
}
