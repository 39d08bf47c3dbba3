//! Matrices of any size as lists of rows. For hot loops in three dimensions, see [`fixed`](crate::fixed).

use crate::{Error, Result, require};
use num_traits::Num;

pub type Rows<T> = Vec<Vec<T>>;

/// The size of a square matrix.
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

pub fn identity<T: Num>(size: usize) -> Rows<T> {
    (0..size)
        .map(|i| {
            (0..size)
                .map(|j| if i == j { T::one() } else { T::zero() })
                .collect()
        })
        .collect()
}

pub fn dot<T: Num + Clone>(a: &[T], b: &[T]) -> T {
    a.iter()
        .zip(b)
        .fold(T::zero(), |sum, (a, b)| sum + a.clone() * b.clone())
}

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

pub fn multiply<T: Num + Clone>(a: &[Vec<T>], b: &[Vec<T>]) -> Rows<T> {
    a.iter().map(|row| row_times(row, b)).collect()
}

/// The product of integer matrices that users gave, whose entries may be large.
pub fn checked_multiply(a: &[Vec<i64>], b: &[Vec<i64>]) -> Result<Rows<i64>> {
    let entry = |row: &[i64], j: usize| {
        row.iter()
            .zip(b)
            .try_fold(0i64, |sum, (a, b)| sum.checked_add(a.checked_mul(b[j])?))
    };
    let product = a.iter().map(|row| {
        (0..b.first().map_or(0, Vec::len))
            .map(|j| entry(row, j))
            .collect()
    });
    product.collect::<Option<_>>().ok_or(Error::Overflow)
}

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
    let mut both: Rows<f64> = m
        .iter()
        .zip(identity(size))
        .map(|(row, unit)| [row.clone(), unit].concat())
        .collect();
    let mut determinant = 1.0;
    for column in 0..size {
        let best = (column..size)
            .max_by(|&a, &b| both[a][column].abs().total_cmp(&both[b][column].abs()))
            .unwrap_or(column);
        both.swap(column, best);
        let pivot = both[column][column];
        if !pivot.is_normal() {
            return Err(Error::Singular);
        }
        determinant *= if best == column { pivot } else { -pivot };
        let unit: Vec<_> = both[column].iter().map(|entry| entry / pivot).collect();
        for row in &mut both {
            let factor = row[column];
            row.iter_mut()
                .zip(&unit)
                .for_each(|(entry, unit)| *entry -= factor * unit);
        }
        both[column] = unit;
    }
    Ok((
        both.into_iter().map(|row| row[size..].to_vec()).collect(),
        determinant,
    ))
}
