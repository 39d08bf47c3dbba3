//! The number of irreducible points of a grid, without visiting them.
//!
//! By Burnside's lemma it is the mean number of points that an operation fixes. On z = N k − s, a rotation R acts as
//! z → M z + (M − 1) s with M = N R N⁻¹, modulo the columns of N. Let Λ be the span of those and of M − 1. Then R fixes
//! [ℤ³ : Λ] points if (M − 1) s lies in Λ, and none otherwise.

use super::Gamma;
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_small;
use std::array::from_fn;

/// The least count, and twice the shift that gives it; nothing if no allowed shift keeps the symmetry.
pub fn best_shift(
    grid: &Matrix<i64>,
    rotations: &[Matrix<i64>],
    gamma: Gamma,
) -> Option<(i64, [i64; 3])> {
    let size = fixed::determinant(grid);
    let adjugate = fixed::adjugate(grid);
    let scaled =
        |rotation: &Matrix<i64>| fixed::multiply(&fixed::multiply(grid, rotation), &adjugate);
    if !rotations[1..].iter().all(|rotation| {
        scaled(rotation)
            .as_flattened()
            .iter()
            .all(|entry| entry % size == 0)
    }) {
        return None;
    }
    let shifts: [[i64; 3]; 8] = from_fn(|bits| from_fn(|i| (bits >> i & 1) as i64));
    let allowed = |bits: usize| {
        gamma
            != if bits == 0 {
                Gamma::Excluded
            } else {
                Gamma::Included
            }
    };
    let mut fixed_points: [Option<i64>; 8] = from_fn(|bits| allowed(bits).then_some(size.abs()));
    let periods = hermite_small(fixed::transpose(grid));
    for action in rotations[1..].iter().map(scaled) {
        let moved: Matrix<i64> = from_fn(|i| from_fn(|j| action[i][j] / size - i64::from(i == j)));
        let span = fixed::transpose(&moved).into_iter().fold(periods, extended);
        for (sum, shift) in fixed_points.iter_mut().zip(&shifts) {
            let twice = fixed::times_column(&moved, shift);
            *sum = sum
                .filter(|_| twice.iter().all(|entry| entry % 2 == 0))
                .map(|sum| {
                    sum + if holds(&span, twice.map(|entry| entry / 2)) {
                        span[0][0] * span[1][1] * span[2][2]
                    } else {
                        0
                    }
                });
        }
    }
    let counts = fixed_points
        .into_iter()
        .zip(shifts)
        .filter_map(|(sum, shift)| Some((sum? / rotations.len() as i64, shift)));
    counts.min_by_key(|(count, _)| *count)
}

fn less(a: [i64; 3], factor: i64, b: [i64; 3]) -> [i64; 3] {
    from_fn(|i| a[i] - factor * b[i])
}

/// The Hermite form of the lattice that `hnf` and one more vector span.
fn extended(mut hnf: Matrix<i64>, mut vector: [i64; 3]) -> Matrix<i64> {
    for column in (0..3).rev() {
        // Reducing by the rows above keeps the entries below the grid's size.
        vector = (0..=column).rev().fold(vector, |vector, i| {
            less(vector, vector[i] / hnf[i][i], hnf[i])
        });
        while vector[column] != 0 {
            (hnf[column], vector) = (
                vector,
                less(hnf[column], hnf[column][column] / vector[column], vector),
            );
        }
    }
    hermite_small(hnf)
}

fn holds(hnf: &Matrix<i64>, vector: [i64; 3]) -> bool {
    (0..3).rev().fold(vector, |vector, i| {
        less(vector, vector[i] / hnf[i][i], hnf[i])
    }) == [0; 3]
}
