//! Hermite and Smith normal forms of square integer matrices.
//!
//! The Hermite form is lower triangular, with each entry below the diagonal in [0, the diagonal
//! entry of its column).

use crate::fixed::Matrix;
use crate::rows::{self, Rows};
use crate::{Error, Result, require};
use num_integer::{ExtendedGcd, Integer};
use num_traits::{Signed, Zero};

pub use num_bigint::BigInt;

/// Beyond this the elimination's entries grow for seconds.
pub const MAX_DIMENSION: usize = 24;

/// The Hermite normal form of a matrix M, with its proof.
pub struct Hermite<T> {
    /// The form itself, whose rows span the same lattice as those of M.
    pub hnf: Rows<T>,
    /// The unimodular matrix with hnf = transform · M.
    pub transform: Rows<T>,
}

/// The Smith normal form of a matrix M: diag(diagonal) = left · M · right.
pub struct Smith<T> {
    /// Positive entries, each dividing the next.
    pub diagonal: Vec<T>,
    /// The unimodular row operations.
    pub left: Rows<T>,
    /// The unimodular column operations.
    pub right: Rows<T>,
}

/// The same matrix in integers that cannot overflow.
pub fn widen(m: &[Vec<i64>]) -> Rows<BigInt> {
    m.iter()
        .map(|row| row.iter().map(|&entry| entry.into()).collect())
        .collect()
}

/// The same matrix in 64-bit integers, if it fits.
pub fn narrow(m: &[Vec<BigInt>]) -> Result<Rows<i64>> {
    let entry = |entry: &BigInt| entry.try_into().map_err(|_| Error::Overflow);
    m.iter()
        .map(|row| row.iter().map(entry).collect())
        .collect()
}

/// Subtracts `factor` times row `source` from row `target`, in both matrices.
fn eliminate(both: [&mut Rows<BigInt>; 2], target: usize, source: usize, factor: &BigInt) {
    for m in both {
        for column in 0..m.len() {
            let step = factor * &m[source][column];
            m[target][column] -= step;
        }
    }
}

/// Brings `m` to Hermite form by row operations, and does the same ones to `transform`.
fn reduce_rows(m: &mut Rows<BigInt>, transform: &mut Rows<BigInt>) -> Result<()> {
    for column in (0..m.len()).rev() {
        // Euclid's algorithm clears the column above the diagonal. Always dividing by the least
        // entry keeps the others from swelling.
        loop {
            let least = (0..=column)
                .filter(|&row| !m[row][column].is_zero())
                .min_by_key(|&row| m[row][column].abs());
            let least = least.ok_or(Error::Singular)?;
            m.swap(least, column);
            transform.swap(least, column);
            for row in 0..column {
                let factor = &m[row][column] / &m[column][column];
                eliminate([m, transform], row, column, &factor);
            }
            if (0..column).all(|row| m[row][column].is_zero()) {
                break;
            }
        }
        if m[column][column].is_negative() {
            // Subtracting twice itself negates the row.
            eliminate([m, transform], column, column, &2.into());
        }
        // Entries below the diagonal are brought into [0, the diagonal entry).
        for row in column + 1..m.len() {
            let factor = m[row][column].div_floor(&m[column][column]);
            eliminate([m, transform], row, column, &factor);
        }
    }
    Ok(())
}

/// The Hermite form and its transform, in integers of any size.
pub fn hermite_big(m: &[Vec<i64>]) -> Result<Hermite<BigInt>> {
    let size = rows::square_size(m)?;
    require!(
        size <= MAX_DIMENSION,
        "the matrix has {size} rows, more than the limit of {MAX_DIMENSION}"
    );
    let mut hnf = widen(m);
    let mut transform = rows::identity(size);
    reduce_rows(&mut hnf, &mut transform)?;
    Ok(Hermite { hnf, transform })
}

/// The Smith form and its transforms, in integers of any size (after Kannan and Bachem 1979).
pub fn smith_big(m: &[Vec<i64>]) -> Result<Smith<BigInt>> {
    let hermite = hermite_big(m)?;
    let size = m.len();
    let mut m = hermite.hnf;
    let mut left = hermite.transform;
    let mut right_transposed = rows::identity(size);
    let below_diagonal = || (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));

    // Hermite forms of the columns and of the rows in turn end in a diagonal matrix.
    while below_diagonal().any(|(i, j)| !m[i][j].is_zero()) {
        m = rows::transpose(&m);
        reduce_rows(&mut m, &mut right_transposed)?;
        m = rows::transpose(&m);
        reduce_rows(&mut m, &mut left)?;
    }

    // Two entries a and b, where a does not divide b, become g = gcd = x a + y b and a b / g:
    // [[x, y], [−b/g, a/g]] · diag(a, b) · [[1, −y b/g], [1, x a/g]] = diag(g, a b / g).
    let mut diagonal: Vec<_> = (0..size).map(|i| m[i][i].clone()).collect();
    while let Some((i, j)) =
        below_diagonal().find(|&(i, j)| !diagonal[i].is_multiple_of(&diagonal[j]))
    {
        let ExtendedGcd { gcd, x, y } = diagonal[j].extended_gcd(&diagonal[i]);
        let a_over_g = &diagonal[j] / &gcd;
        let b_over_g = &diagonal[i] / &gcd;
        let on_columns = [[1.into(), 1.into()], [-&y * &b_over_g, &x * &a_over_g]];
        let on_rows = [[x, y], [-b_over_g, a_over_g.clone()]];
        mix_rows(&mut left, [j, i], on_rows);
        mix_rows(&mut right_transposed, [j, i], on_columns);
        diagonal[i] *= a_over_g;
        diagonal[j] = gcd;
    }
    Ok(Smith {
        diagonal,
        left,
        right: rows::transpose(&right_transposed),
    })
}

/// Replaces a `pair` of rows by `weights` times that pair.
fn mix_rows(m: &mut Rows<BigInt>, pair: [usize; 2], weights: [[BigInt; 2]; 2]) {
    let old = pair.map(|row| m[row].clone());
    for (row, weights) in pair.into_iter().zip(weights) {
        m[row] = rows::row_times(&weights, &old);
    }
}

/// The Hermite form alone.
pub fn hermite(m: &[Vec<i64>]) -> Result<Rows<i64>> {
    narrow(&hermite_big(m)?.hnf)
}

/// The Smith form and its transforms, if they fit in 64 bits.
pub fn smith(m: &[Vec<i64>]) -> Result<Smith<i64>> {
    let big = smith_big(m)?;
    Ok(Smith {
        diagonal: narrow(&[big.diagonal])?.remove(0),
        left: narrow(&big.left)?,
        right: narrow(&big.right)?,
    })
}

/// The Hermite form of a nonsingular matrix with small entries, without allocating.
#[inline]
pub fn hermite_small<const N: usize>(mut m: Matrix<i64, N>) -> Matrix<i64, N> {
    let minus_multiple =
        |a: [i64; N], factor: i64, b: [i64; N]| std::array::from_fn(|k| a[k] - factor * b[k]);
    for column in (0..N).rev() {
        // Euclid's algorithm on pairs of rows clears the column above the diagonal.
        for row in 0..column {
            while m[row][column] != 0 {
                let remainder =
                    minus_multiple(m[column], m[column][column] / m[row][column], m[row]);
                m[column] = m[row];
                m[row] = remainder;
            }
        }
        if m[column][column] < 0 {
            m[column] = m[column].map(|entry| -entry);
        }
        // Entries below the diagonal are brought into [0, the diagonal entry).
        for row in column + 1..N {
            let factor = m[row][column].div_euclid(m[column][column]);
            m[row] = minus_multiple(m[row], factor, m[column]);
        }
    }
    m
}

#[test]
fn normal_forms_carry_their_proof() {
    let mut random = fastrand::Rng::with_seed(1);
    for trial in 0..300 {
        let size = 1 + trial % 6;
        let scale = [1, 2, 6][trial % 3];
        let m: Rows<i64> = (0..size)
            .map(|_| {
                (0..size)
                    .map(|_| random.i64(-9..10) * random.i64(1..=scale))
                    .collect()
            })
            .collect();
        let (
            Ok(Hermite { hnf, transform }),
            Ok(Smith {
                diagonal,
                left,
                right,
            }),
        ) = (hermite_big(&m), smith_big(&m))
        else {
            continue;
        };
        assert_eq!(rows::multiply(&transform, &widen(&m)), hnf);
        let product = rows::multiply(&rows::multiply(&left, &widen(&m)), &right);
        assert!((0..size).all(|i| (0..size).all(|j| product[i][j]
            == if i == j {
                diagonal[i].clone()
            } else {
                0.into()
            })));
        assert!(
            diagonal
                .windows(2)
                .all(|pair| pair[1].is_multiple_of(&pair[0]))
        );
        // Equal determinants make all three transforms unimodular.
        let volume = BigInt::from(rows::invert(&rows::floats(&m)).unwrap().1.abs().round() as i64);
        assert_eq!(
            (
                diagonal.iter().product::<BigInt>(),
                (0..size).map(|i| &hnf[i][i]).product::<BigInt>()
            ),
            (volume.clone(), volume)
        );
        if size == 3 {
            assert_eq!(
                crate::fixed::corner(&hermite_small::<3>(crate::fixed::padded(&m)), 3),
                hermite(&m).unwrap()
            );
        }
    }
}
