//! The determinant of a complex matrix, by Gaussian elimination on rows that fill the vector registers.

use crate::Complex64;
use crate::kernels::pack::{ComplexPack, one_turn_at_a_time};
use crate::kernels::wide::vectorised;

/// How many consecutive entries of a row go through the same arithmetic.
const WIDTH: usize = 8;

/// The product of the pivots, with a sign for each exchange of rows. The matrix has `size` rows, one after another.
pub fn determinant(entries: &[Complex64], size: usize) -> Complex64 {
    let packs = size.div_ceil(WIDTH);
    let mut matrix = vec![ComplexPack::<WIDTH>::ZERO; size * packs];
    for (own, given) in matrix
        .chunks_exact_mut(packs)
        .zip(entries.chunks_exact(size))
    {
        for (column, entry) in given.iter().enumerate() {
            own[column / WIDTH].set_lane(column % WIDTH, *entry);
        }
    }
    vectorised(
        #[inline(always)]
        || {
            let mut product = Complex64::ONE;
            for column in 0..size {
                product *= eliminate(&mut matrix[column * packs..], packs, column);
                if product == Complex64::ZERO {
                    break;
                }
            }
            product
        },
    )
}

/// Brings the row with the largest entry in `column` to the top of some `rows`, and clears that column in the others.
/// It gives the pivot, negated if rows were exchanged.
#[inline(always)]
fn eliminate(rows: &mut [ComplexPack<WIDTH>], packs: usize, column: usize) -> Complex64 {
    let first = column / WIDTH;
    let entry = |row: &[ComplexPack<WIDTH>]| row[first].lane(column % WIDTH);
    let (top, below) = rows.split_at_mut(packs);
    let mut pivot = entry(top);
    let mut best = None;
    for row in below.chunks_exact_mut(packs) {
        if entry(row).norm_sqr() > pivot.norm_sqr() {
            pivot = entry(row);
            best = Some(row);
        }
    }
    let sign = if best.is_some() { -1.0 } else { 1.0 };
    if let Some(row) = best {
        top.swap_with_slice(row);
    }
    let inverse = pivot.inv();
    for row in below.chunks_exact_mut(packs) {
        let factor = ComplexPack::splat(-entry(row) * inverse);
        for (own, above) in row[first..].iter_mut().zip(&top[first..]) {
            one_turn_at_a_time();
            *own = own.plus(factor, *above);
        }
    }
    sign * pivot
}

#[test]
fn determinants_multiply() {
    use crate::eigen::dense::CMatrix;
    let mut random = fastrand::Rng::with_seed(2);
    for size in [1, 2, 7, 8, 9, 18, 25] {
        let mut entry = |_, _| Complex64::new(random.f64() - 0.5, random.f64() - 0.5);
        let a = CMatrix::from_fn(size, size, &mut entry);
        let b = CMatrix::from_fn(size, size, &mut entry);
        let ratio = (&a * &b).determinant() / (a.determinant() * b.determinant());
        assert!((ratio - 1.0).norm() < 1e-10, "size {size}");
        // A cycle of n rows has the sign (−1)ⁿ⁻¹.
        let cycle = CMatrix::from_fn(size, size, |i, j| f64::from(j == (i + 1) % size).into());
        assert_eq!(cycle.determinant(), (-1f64).powi(size as i32 - 1).into());
    }
    assert_eq!(CMatrix::zeros(3, 3).determinant(), Complex64::ZERO);
    assert_eq!(CMatrix::zeros(0, 0).determinant(), Complex64::ONE);
}
