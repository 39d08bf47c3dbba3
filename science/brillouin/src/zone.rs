//! A grid's points in the first Brillouin zone (Hart et al. 2019, section 4).

use crate::grid::Grid;
use seitz_base::{Array, Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_big;
use seitz_math::{reduce::minkowski, rows};
use seitz_symmetry::Lattice;
use std::array::from_fn;

/// A cousin is closer only by more than this share of |k|², so that rounding does not choose among a face's images.
const CLOSER: f64 = 1.0 - 1e-12;
const POINTS_PER_TASK: usize = 1 << 14;

/// The grid's points with these indices, each moved to its cousin closest to Γ, in the basis dual to `lattice`.
///
/// In a Minkowski-reduced reciprocal basis that cousin lies in one of the eight cells that meet at Γ.
pub fn first_zone(
    grid: &Grid,
    indices: &[u32],
    lattice: &Lattice,
    context: &Context,
) -> Result<Array<f64, 2>> {
    let reduced = minkowski(&lattice.reciprocal())?;
    let inverse = hermite_big(&reduced.transform)?.transform;
    let to_reduced = grid.composed(&rows::transpose(&inverse));
    let [basis, to_given]: [Matrix<f64>; 2] =
        [&reduced.basis, &rows::floats(&reduced.transform)].map(|m| fixed::padded(m));
    // All is scaled by the denominator until the end, so that a simple fraction comes out as the nearest float.
    let whole = grid.denominator as f64;
    let corners: [[f64; 3]; 8] = from_fn(|corner| from_fn(|i| whole * (corner >> i & 1) as f64));
    let places = corners.map(|corner| fixed::row_times(&corner, &basis));
    let closest = |index: u32| {
        let k = grid
            .numerators(&to_reduced, &grid.digits(index as usize))
            .map(|n| n as f64);
        let cartesian = fixed::row_times(&k, &basis);
        let squares = places
            .map(|place| fixed::subtract(&cartesian, &place))
            .map(|gap| fixed::dot(&gap, &gap));
        let best = (1..8).fold(0, |best, corner| {
            if squares[corner] < CLOSER * squares[best] {
                corner
            } else {
                best
            }
        });
        fixed::row_times(&fixed::subtract(&k, &corners[best]), &to_given).map(|x| x / whole)
    };
    let mut points = vec![[0.0; 3]; indices.len()];
    let tasks = points
        .chunks_mut(POINTS_PER_TASK)
        .zip(indices.chunks(POINTS_PER_TASK))
        .collect();
    context.map_each(tasks, |(points, indices)| {
        points
            .iter_mut()
            .zip(indices)
            .for_each(|(point, &index)| *point = closest(index));
        Ok(())
    })?;
    Ok(Array::new([indices.len(), 3], points.into_flattened()))
}
