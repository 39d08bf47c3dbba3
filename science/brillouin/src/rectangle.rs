//! A rectangle of k-points, for maps.

use itertools::iproduct;
use seitz_base::{Array, Result, ensure};
use seitz_math::{fixed, rows};
use seitz_symmetry::Lattice;
use std::f64::consts::TAU;

/// A rectangle in Cartesian k.
#[derive(Clone, Debug)]
pub struct Rectangle {
    /// Its middle, fractional.
    pub centre: [f64; 3],
    /// Two Cartesian directions in it. Its second side is at right angles to the first.
    pub axes: [[f64; 3]; 2],
    /// Its sides in 1/Å, with 2π included; by default the longest reciprocal vector.
    pub sides: Option<[f64; 2]>,
    /// How many points lie along each side.
    pub points: [usize; 2],
}

impl Rectangle {
    /// The fractional points, the second side fastest; and their distances from the middle along each side.
    pub fn points(&self, lattice: &Lattice) -> Result<(Array<f64, 2>, [Vec<f64>; 2])> {
        const MAX_SIDE: usize = 4000;
        let dimension = lattice.dimension();
        ensure!(
            (2..=3).contains(&dimension),
            "a plane needs a lattice of two or three dimensions"
        );
        ensure!(
            self.points
                .iter()
                .all(|count| (2..=MAX_SIDE).contains(count)),
            "each side needs 2 to {MAX_SIDE} points"
        );
        let longest = lattice
            .reciprocal()
            .iter()
            .map(|row| TAU * rows::dot(row, row).sqrt())
            .fold(0.0, f64::max);
        let sides = self.sides.unwrap_or([longest; 2]);
        let [first, second] = self.axes;
        ensure!(
            sides.iter().all(|side| (1e-9..1e9).contains(side)),
            "`width` must be from 1e-9 to 1e9"
        );
        let axes = [first, fixed::cross(&fixed::cross(&first, &second), &first)]
            .map(|axis| axis.map(|x| x / fixed::norm(&axis)));
        let fits = |axis: &[f64; 3]| {
            axis.iter().all(|x| x.is_finite()) && axis[dimension..].iter().all(|x| *x == 0.0)
        };
        ensure!(
            axes.iter().all(fits),
            "`axes` must be two different directions of the lattice's space"
        );
        let steps = axes.map(|axis| fixed::times_column(&lattice.matrix(), &axis).map(|x| x / TAU));
        let along = |side: usize| {
            (0..self.points[side])
                .map(move |at| sides[side] * (at as f64 / (self.points[side] - 1) as f64 - 0.5))
        };
        let point = |(x, y): (f64, f64)| {
            (0..dimension)
                .map(move |axis| self.centre[axis] + x * steps[0][axis] + y * steps[1][axis])
        };
        let kpoints = Array::new(
            [self.points[0] * self.points[1], dimension],
            iproduct!(along(0), along(1)).flat_map(point).collect(),
        );
        Ok((kpoints, [0, 1].map(|side| along(side).collect())))
    }
}

#[test]
fn the_corner_of_a_square_zone_is_reached() {
    let square = Lattice::new(vec![vec![2.0, 0.0], vec![0.0, 2.0]]).unwrap();
    let rectangle = Rectangle {
        centre: [0.0; 3],
        axes: [[3.0, 0.0, 0.0], [1.0, 1.0, 0.0]],
        sides: None,
        points: [2, 3],
    };
    let kpoints = rectangle.points(&square).unwrap().0;
    assert!(
        kpoints
            .rows()
            .last()
            .unwrap()
            .iter()
            .all(|x| (x - 0.5).abs() < 1e-12)
    );
}
