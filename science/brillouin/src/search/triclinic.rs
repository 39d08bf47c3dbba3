//! The superlattices of a crystal whose only symmetry in k is inversion, or that has none.
//!
//! Every superlattice keeps that, and there are about n² of size n. But the best are nearly close-packed, and a
//! Minkowski-reduced basis has |v₁| |v₂| |v₃| ≤ √2 V. So v₁ and v₂ lie in a thin shell, which is widened until it is
//! sure to hold the best.

use super::Gamma;
use super::contest::{Contest, SAME_LENGTH};
use super::plane::Plane;
use itertools::iproduct;
use seitz_base::{Context, Result};
use seitz_math::normal_form::hermite_small;
use seitz_math::{fixed, gcd};
use std::f64::consts::SQRT_2;

/// By what share the volume may exceed that of close packing in the first round, and the factor from each round to the
/// next. A round's time grows as about the fourth power of the share.
const FIRST_SLACK: f64 = 0.004;
const WIDENING: f64 = 1.25;

pub fn search(contest: &mut Contest, context: &Context) -> Result<()> {
    // Inversion pairs the points off, and Γ is its own partner.
    let least_count = match (contest.rotations.len(), contest.gamma) {
        (1, _) => contest.fewest,
        (_, Gamma::Included) => contest.fewest / 2 + 1,
        _ => (contest.fewest + 1) / 2,
    };
    let mut slack = FIRST_SLACK;
    loop {
        let most = ((contest.fewest_by_distance() * (1.0 + slack)) as i64)
            .max(contest.fewest + 2)
            .min(contest.most());
        let distance = (SQRT_2 * most as f64 * contest.volume / (1.0 + slack))
            .cbrt()
            .max(contest.min_distance);
        round(contest, distance, most, context)?;
        let unbeatable = contest
            .best
            .is_some_and(|best| best.count == least_count && best.distance >= distance);
        if most >= contest.most() && (unbeatable || distance <= contest.min_distance) {
            return Ok(());
        }
        slack *= WIDENING;
    }
}

/// Enters every superlattice of up to `most` cells with no vector shorter than `distance`.
fn round(contest: &mut Contest, distance: f64, most: i64, context: &Context) -> Result<()> {
    let product = SQRT_2 * most as f64 * contest.volume * (1.0 + SAME_LENGTH);
    let shell = shell(contest, distance, (product / distance).sqrt());
    for (place, first) in shell
        .iter()
        .enumerate()
        .take_while(|(_, first)| first.length.powi(3) <= product)
    {
        context.check_cancelled()?;
        for second in shell[place + 1..]
            .iter()
            .take_while(|second| first.length * second.length.powi(2) <= product)
        {
            if 2.0 * fixed::dot(&first.cartesian, &second.cartesian).abs()
                > first.length.powi(2) * (1.0 + SAME_LENGTH)
            {
                continue;
            }
            let rows = [first.row, second.row];
            let normal = fixed::cross(&first.row, &second.row);
            let plane = Plane::new(rows, normal.into_iter().fold(0, gcd), contest);
            let heights =
                plane.lowest(second.length, contest)..=most.min(contest.most()) / plane.size;
            if heights.is_empty() {
                continue;
            }
            let basis = fixed::layer_basis(normal);
            let [[a, ..], [_, c, _], _] = hermite_small(fixed::multiply(
                &[rows[0], rows[1], basis[2]],
                &fixed::inverse(&basis),
            ));
            for (height, d, e) in iproduct!(heights, 0..a, 0..c) {
                plane.stack(
                    fixed::row_times(&[d, e, height], &basis),
                    second.length,
                    contest,
                );
            }
        }
    }
    Ok(())
}

struct Vector {
    row: [i64; 3],
    cartesian: [f64; 3],
    length: f64,
}

/// One of each pair ±v with a length from `inner` to `outer`, shortest first.
fn shell(contest: &Contest, inner: f64, outer: f64) -> Vec<Vector> {
    let [x, y, z] = fixed::transpose(&fixed::inverse(&contest.basis))
        .map(|dual| (outer * fixed::norm(&dual)) as i64);
    let rows = iproduct!(0..=x, -y..=y, -z..=z)
        .map(<[i64; 3]>::from)
        .filter(|row| *row > [0; 3]);
    let vectors = rows.map(|row| Vector {
        row,
        cartesian: contest.cartesian(&row),
        length: contest.length(&row),
    });
    let mut shell: Vec<_> = vectors
        .filter(|vector| (inner..=outer).contains(&vector.length))
        .collect();
    shell.sort_by(|a, b| a.length.total_cmp(&b.length));
    shell
}
