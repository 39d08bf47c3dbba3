//! The superlattices of a crystal whose only symmetry in k is inversion, or that has none.
//!
//! Every superlattice keeps that, and there are about n² of size n. But the best are nearly
//! close-packed, and a Minkowski-reduced basis has |v₁| |v₂| |v₃| ≤ √2 V. So v₁ and v₂ lie in a
//! thin shell, which is widened until it is sure to hold the best.

use super::Gamma;
use super::plane::Plane;
use super::state::{SAME_LENGTH, Search};
use itertools::iproduct;
use seitz_base::{Context, Result};
use seitz_math::exact::normal_form::hermite_small;
use seitz_math::{fixed, gcd};
use std::f64::consts::SQRT_2;

/// By what share the volume may exceed that of close packing in the first round.
const FIRST_SLACK: f64 = 0.004;
/// The factor from each round's share to the next. A round's time grows as about its fourth power.
const WIDENING: f64 = 1.25;

/// A vector of the crystal's lattice.
struct Vector {
    row: [i64; 3],
    cartesian: [f64; 3],
    length: f64,
}

/// Tries ever less densely packed superlattices, until none that is left can beat the best.
pub fn try_grids(search: &mut Search, context: &Context) -> Result<()> {
    // Inversion pairs the points off, and Γ is its own partner.
    let least_count = match (search.rotations.len(), search.gamma) {
        (1, _) => search.fewest_points,
        (_, Gamma::Included) => search.fewest_points / 2 + 1,
        _ => (search.fewest_points + 1) / 2,
    };
    let mut slack = FIRST_SLACK;
    loop {
        // The next two sizes are always included, since they may have the same count.
        let by_slack = (search.fewest_by_distance() * (1.0 + slack)) as i64;
        let most_points = by_slack
            .max(search.fewest_points + 2)
            .min(search.most_points());
        // Where `min_points` decides, the best grid is much longer than `min_distance` asks.
        let nearly_close_packed =
            (SQRT_2 * most_points as f64 * search.volume / (1.0 + slack)).cbrt();
        let distance = nearly_close_packed.max(search.min_distance);
        try_round(search, distance, most_points, context)?;

        let covers_all_sizes = most_points >= search.most_points();
        let covers_all_distances = distance <= search.min_distance;
        let is_unbeatable =
            |best: super::Choice| best.count == least_count && best.distance >= distance;
        if covers_all_sizes && (covers_all_distances || search.best.is_some_and(is_unbeatable)) {
            return Ok(());
        }
        slack *= WIDENING;
    }
}

/// Tries every superlattice of up to `most_points` cells with no vector shorter than `distance`.
fn try_round(
    search: &mut Search,
    distance: f64,
    most_points: i64,
    context: &Context,
) -> Result<()> {
    // With |v₁| ≤ |v₂| ≤ |v₃|, neither |v₁|³ nor |v₁| |v₂|² exceeds this.
    let most_product = SQRT_2 * most_points as f64 * search.volume * (1.0 + SAME_LENGTH);
    let shell = shell(search, distance, (most_product / distance).sqrt());
    for (place, first) in shell.iter().enumerate() {
        if first.length.powi(3) > most_product {
            break;
        }
        context.check_cancelled()?;
        for second in &shell[place + 1..] {
            if first.length * second.length.powi(2) > most_product {
                break;
            }
            let overlap = fixed::dot(&first.cartesian, &second.cartesian).abs();
            let is_reduced = 2.0 * overlap <= first.length.powi(2) * (1.0 + SAME_LENGTH);
            if is_reduced {
                try_stacks(search, first, second, most_points);
            }
        }
    }
    Ok(())
}

/// Tries every superlattice of up to `most_points` cells whose two shortest vectors are these.
fn try_stacks(search: &mut Search, first: &Vector, second: &Vector, most_points: i64) {
    let normal = fixed::cross(&first.row, &second.row);
    let cells_in_plane = normal.into_iter().fold(0, gcd);
    let plane = Plane::new([first.row, second.row], cells_in_plane, search);
    let most_height = most_points.min(search.most_points()) / plane.size;
    let heights = plane.least_height(second.length, search)..=most_height;
    if heights.is_empty() {
        return;
    }
    // In the layers' basis the plane lattice is (a, 0), (b, c), so the a × c box holds each offset
    // of the next plane once.
    let basis = fixed::layer_basis(normal);
    let in_layers = fixed::multiply(&[first.row, second.row, basis[2]], &fixed::inverse(&basis));
    let [[a, _, _], [_, c, _], _] = hermite_small(in_layers);
    for (height, d, e) in iproduct!(heights, 0..a, 0..c) {
        plane.try_stack(
            fixed::row_times(&[d, e, height], &basis),
            second.length,
            search,
        );
    }
}

/// One of each pair ±v with a length from `inner` to `outer`, shortest first.
fn shell(search: &Search, inner: f64, outer: f64) -> Vec<Vector> {
    let duals = fixed::transpose(&fixed::inverse(&search.basis));
    let [x, y, z] = duals.map(|dual| (outer * fixed::norm(&dual)) as i64);
    let mut shell = Vec::new();
    for row in iproduct!(0..=x, -y..=y, -z..=z).map(<[i64; 3]>::from) {
        let cartesian = search.cartesian(&row);
        let length = fixed::norm(&cartesian);
        if row > [0; 3] && (inner..=outer).contains(&length) {
            shell.push(Vector {
                row,
                cartesian,
                length,
            });
        }
    }
    shell.sort_by(|a, b| a.length.total_cmp(&b.length));
    shell
}
