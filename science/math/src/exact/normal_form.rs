//! Hermite and Smith normal forms of square integer matrices.
//!
//! The Hermite form is lower triangular, with each entry below the diagonal in [0, the diagonal entry of its column).

use crate::fixed::Matrix;
use crate::rows::{self, Rows};
use crate::{Error, Result, require};
use num_integer::Integer;
use num_traits::{Signed, Zero};

pub use num_bigint::BigInt;

/// Beyond this the elimination's entries grow for seconds.
pub const MAX_DIMENSION: usize = 24;

/// hnf = transform · M.
pub struct Hermite<T> {
    pub hnf: Rows<T>,
    pub transform: Rows<T>,
}

/// diag(diagonal) = left · M · right, each entry dividing the next.
pub struct Smith<T> {
    pub diagonal: Vec<T>,
    pub left: Rows<T>,
    pub right: Rows<T>,
}

pub fn widen(m: &[Vec<i64>]) -> Rows<BigInt> {
    m.iter()
        .map(|row| row.iter().map(|&entry| entry.into()).collect())
        .collect()
}

pub fn narrow(m: &[Vec<BigInt>]) -> Result<Rows<i64>> {
    m.iter()
        .map(|row| {
            row.iter()
                .map(|entry| entry.try_into().map_err(|_| Error::Overflow))
                .collect()
        })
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
        // Always dividing by the least entry keeps the others from swelling.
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
            eliminate([m, transform], column, column, &2.into());
        }
        for row in column + 1..m.len() {
            let factor = m[row][column].div_floor(&m[column][column]);
            eliminate([m, transform], row, column, &factor);
        }
    }
    Ok(())
}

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

/// Hermite forms of the rows and of the columns in turn, after Kannan and Bachem (1979).
pub fn smith_big(m: &[Vec<i64>]) -> Result<Smith<BigInt>> {
    let Hermite {
        hnf: mut m,
        transform: mut left,
    } = hermite_big(m)?;
    let size = m.len();
    let mut right_transposed = rows::identity(m.len());
    let pairs = || (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
    loop {
        if pairs().all(|(i, j)| m[i][j].is_zero()) {
            let Some((i, j)) = pairs().find(|&(i, j)| !m[i][i].is_multiple_of(&m[j][j])) else {
                break;
            };
            // The pair becomes its gcd and lcm: [[x, y], [−b/g, a/g]] diag(a, b) [[1, −y b/g], [1, x a/g]].
            let a = m[j][j].clone();
            let b = m[i][i].clone();
            let bezout = a.extended_gcd(&b);
            let a = &a / &bezout.gcd;
            let b = &b / &bezout.gcd;
            let one = BigInt::from(1);
            mix(
                &mut left,
                [j, i],
                [[bezout.x.clone(), bezout.y.clone()], [-&b, a.clone()]],
            );
            mix(
                &mut right_transposed,
                [j, i],
                [[one.clone(), one], [-bezout.y * &b, bezout.x * &a]],
            );
            (m[i][i], m[j][j]) = (a * b * &bezout.gcd, bezout.gcd);
            continue;
        }
        m = rows::transpose(&m);
        reduce_rows(&mut m, &mut right_transposed)?;
        m = rows::transpose(&m);
        reduce_rows(&mut m, &mut left)?;
    }
    Ok(Smith {
        diagonal: (0..size).map(|i| m[i][i].clone()).collect(),
        left,
        right: rows::transpose(&right_transposed),
    })
}

fn mix(m: &mut Rows<BigInt>, pair: [usize; 2], weights: [[BigInt; 2]; 2]) {
    let old = pair.map(|row| m[row].clone());
    for (row, weights) in pair.into_iter().zip(weights) {
        m[row] = rows::row_times(&weights, &old);
    }
}

/// The Hermite form alone.
pub fn hermite(m: &[Vec<i64>]) -> Result<Rows<i64>> {
    narrow(&hermite_big(m)?.hnf)
}

pub fn smith(m: &[Vec<i64>]) -> Result<Smith<i64>> {
    let Smith {
        diagonal,
        left,
        right,
    } = smith_big(m)?;
    Ok(Smith {
        diagonal: narrow(&[diagonal])?.remove(0),
        left: narrow(&left)?,
        right: narrow(&right)?,
    })
}

/// The Hermite form of a nonsingular matrix with small entries, without allocating.
#[inline]
pub fn hermite_small<const N: usize>(mut m: Matrix<i64, N>) -> Matrix<i64, N> {
    let less =
        |a: [i64; N], factor: i64, b: [i64; N]| std::array::from_fn(|k| a[k] - factor * b[k]);
    for column in (0..N).rev() {
        for row in 0..column {
            while m[row][column] != 0 {
                (m[column], m[row]) = (
                    m[row],
                    less(m[column], m[column][column] / m[row][column], m[row]),
                );
            }
        }
        if m[column][column] < 0 {
            m[column] = m[column].map(|entry| -entry);
        }
        for row in column + 1..N {
            m[row] = less(
                m[row],
                m[row][column].div_euclid(m[column][column]),
                m[column],
            );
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
