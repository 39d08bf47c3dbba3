//! A band that is linear on each simplex of a grid (Lehmann and Taut 1972; Blöchl, Jepsen and Andersen 1994).

use itertools::Itertools;
use seitz_math::fixed;

/// The corners of the d! simplices of a grid cell, as steps from its origin. They share the cell's shortest diagonal,
/// given the grid's `steps` in Cartesian coordinates.
pub fn simplices(dimension: usize, steps: &fixed::Matrix<f64>) -> Vec<Vec<[usize; 3]>> {
    let starts = (0..1 << (dimension - 1)).map(|bits: usize| [bits & 1, bits >> 1, 0]);
    let diagonal = |start: &[usize; 3]| {
        fixed::norm(&fixed::row_times(
            &start.map(|bit| 1.0 - 2.0 * bit as f64),
            steps,
        ))
    };
    let start = starts
        .min_by(|a, b| diagonal(a).total_cmp(&diagonal(b)))
        .unwrap_or_default();
    let walk = |axes: Vec<usize>| {
        let corners = axes.into_iter().scan(start, |corner, axis| {
            corner[axis] ^= 1;
            Some(*corner)
        });
        [start].into_iter().chain(corners).collect()
    };
    (0..dimension).permutations(dimension).map(walk).collect()
}

/// The share of a simplex that lies below x, and its derivative, given its corners' energies in ascending order.
pub fn share_below(corners: &[f64], x: f64) -> (f64, f64) {
    let last = corners.len() - 1;
    let degree = corners.len() as i32 - 1;
    // Near its lowest or highest corner, the part cut off is a small simplex.
    let tip = |corner: usize| {
        let edges: f64 = corners
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != corner)
            .map(|(_, e)| (e - corners[corner]).abs())
            .product();
        let depth = (x - corners[corner]).abs();
        (
            depth.powi(degree) / edges,
            degree as f64 * depth.powi(degree - 1) / edges,
        )
    };
    match *corners {
        _ if x <= corners[0] => (0.0, 0.0),
        _ if x > corners[last] => (1.0, 0.0),
        _ if x <= corners[1] => tip(0),
        [a, b, c, d] if x <= c => {
            // Blöchl's Eq. (A3).
            let y = x - b;
            let bend = (c - a + d - b) / ((c - b) * (d - b));
            let scale = (c - a) * (d - a);
            let share = (b - a).powi(2) + 3.0 * (b - a) * y + 3.0 * y * y - bend * y.powi(3);
            (
                share / scale,
                (3.0 * (b - a) + 6.0 * y - 3.0 * bend * y * y) / scale,
            )
        }
        _ => (1.0 - tip(last).0, tip(last).1),
    }
}

#[test]
fn the_density_integrates_to_the_share() {
    for corners in [
        &[0.0, 1.0][..],
        &[0.0, 0.3, 1.0],
        &[0.0, 0.2, 0.7, 1.0],
        &[0.0, 0.0, 1.0, 1.0],
        &[0.0, 0.5, 0.5, 1.0],
    ] {
        let mut area = 0.0;
        for step in 0..1000 {
            area += share_below(corners, (step as f64 + 0.5) / 1000.0).1 / 1000.0;
            assert!(
                (area - share_below(corners, (step + 1) as f64 / 1000.0).0).abs() < 1e-5,
                "{corners:?}"
            );
        }
    }
}
