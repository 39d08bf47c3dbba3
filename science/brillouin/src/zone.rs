//! A grid's points in the first Brillouin zone (Hart et al. 2019, section 4).
//!
//! In a Minkowski-reduced reciprocal basis, the lattice point that is nearest to a k in [0, 1)³ is
//! one of that cell's eight corners. Subtracting it brings k into the first zone.

use crate::grid::Grid;
use seitz_base::{Array, Context, Result};
use seitz_math::exact::normal_form::hermite_big;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{reduce::minkowski, rows};
use seitz_symmetry::Lattice;
use std::array::from_fn;

/// A corner is closer only below this share of the squared distance, so that rounding does not
/// choose among the images of a point on a face.
const CLOSER: f64 = 1.0 - 1e-12;
/// Enough work to be worth handing to a thread.
const POINTS_PER_TASK: usize = 1 << 14;

/// The reduced reciprocal cell. Coordinates are scaled by the grid's denominator until the end, so
/// that a simple fraction comes out as the nearest float.
struct ReducedCell<'a> {
    grid: &'a Grid,
    /// Takes the grid's κ to k in this cell.
    from_grid: Matrix<u64>,
    /// Its vectors as rows: Cartesian, and in the given reciprocal basis.
    basis: Matrix<f64>,
    to_given: Matrix<f64>,
    corners: [[f64; 3]; 8],
    cartesian_corners: [[f64; 3]; 8],
}

impl<'a> ReducedCell<'a> {
    fn new(grid: &'a Grid, lattice: &Lattice) -> Result<Self> {
        let reduced = minkowski(&lattice.reciprocal())?;
        // A unimodular matrix has the identity for its Hermite form, so the transform is its
        // inverse.
        let inverse = hermite_big(&reduced.transform)?.transform;
        let basis = fixed::padded(&reduced.basis);
        let scale = grid.denominator as f64;
        let corners = from_fn(|bits| from_fn(|i| scale * (bits >> i & 1) as f64));
        Ok(Self {
            grid,
            from_grid: grid.composed(&rows::transpose(&inverse)),
            basis,
            to_given: fixed::padded(&rows::floats(&reduced.transform)),
            corners,
            cartesian_corners: corners.map(|corner| fixed::row_times(&corner, &basis)),
        })
    }

    /// The image of a grid point that is closest to Γ, in the given reciprocal basis.
    #[inline]
    fn closest_image(&self, index: u32) -> [f64; 3] {
        let digits = self.grid.digits(index as usize);
        let k = self
            .grid
            .numerators(&self.from_grid, &digits)
            .map(|n| n as f64);
        let cartesian = fixed::row_times(&k, &self.basis);
        let squares = self.cartesian_corners.map(|corner| {
            let gap = fixed::subtract(&cartesian, &corner);
            fixed::dot(&gap, &gap)
        });
        let mut nearest = 0;
        for corner in 1..8 {
            if squares[corner] < CLOSER * squares[nearest] {
                nearest = corner;
            }
        }
        let image = fixed::subtract(&k, &self.corners[nearest]);
        fixed::row_times(&image, &self.to_given).map(|x| x / self.grid.denominator as f64)
    }
}

/// The grid's points with these indices, each moved to its image closest to Γ, in the basis dual to
/// `lattice`.
pub fn first_zone(
    grid: &Grid,
    indices: &[u32],
    lattice: &Lattice,
    context: &Context,
) -> Result<Array<f64, 2>> {
    let cell = ReducedCell::new(grid, lattice)?;
    let mut points = vec![[0.0; 3]; indices.len()];
    let tasks = points
        .chunks_mut(POINTS_PER_TASK)
        .zip(indices.chunks(POINTS_PER_TASK));
    context.map_each(tasks.collect(), |(points, indices)| {
        for (point, &index) in points.iter_mut().zip(indices) {
            *point = cell.closest_image(index);
        }
        Ok(())
    })?;
    Ok(Array::new([indices.len(), 3], points.into_flattened()))
}
