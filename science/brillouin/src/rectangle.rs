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

/// The lengths that a side may have, in 1/Å. Outside them, either the steps between points or the
/// points' places within a zone are lost to rounding.
const SIDES: std::ops::Range<f64> = 1e-9..1e9;

/// The most points along a side. The map then has 16 million.
const MAX_POINTS_PER_SIDE: usize = 4000;

impl Rectangle {
    /// The fractional points, the second side fastest; and their distances from the middle along
    /// each side.
    pub fn points(&self, lattice: &Lattice) -> Result<(Array<f64, 2>, [Vec<f64>; 2])> {
        let dimension = lattice.dimension();
        ensure!(
            (2..=3).contains(&dimension),
            "a plane needs a lattice of two or three dimensions"
        );
        ensure!(
            self.points
                .iter()
                .all(|count| (2..=MAX_POINTS_PER_SIDE).contains(count)),
            "each side needs 2 to {MAX_POINTS_PER_SIDE} points"
        );
        let reciprocal = lattice.reciprocal();
        let longest = reciprocal
            .iter()
            .map(|row| TAU * rows::norm(row))
            .fold(0.0, f64::max);
        let sides = self.sides.unwrap_or([longest; 2]);
        ensure!(
            sides.iter().all(|side| SIDES.contains(side)),
            "`width` must be from 1e-9 to 1e9"
        );

        // A Cartesian k has the fractional coordinates aᵢ · k / 2π.
        let in_fractional =
            |k: [f64; 3]| fixed::times_column(&lattice.matrix(), &k).map(|x| x / TAU);
        let [first, second] = self.unit_axes(dimension)?.map(in_fractional);
        let [xs, ys] = [0, 1].map(|side| centred_steps(sides[side], self.points[side]));
        let mut coordinates = Vec::new();
        for (x, y) in iproduct!(&xs, &ys) {
            coordinates
                .extend((0..dimension).map(|i| self.centre[i] + x * first[i] + y * second[i]));
        }
        Ok((
            Array::new([xs.len() * ys.len(), dimension], coordinates),
            [xs, ys],
        ))
    }

    /// Orthogonal unit vectors along its sides.
    fn unit_axes(&self, dimension: usize) -> Result<[[f64; 3]; 2]> {
        let [first, second] = self.axes;
        let across = fixed::cross(&fixed::cross(&first, &second), &first);
        let axes = [first, across].map(|axis| axis.map(|x| x / fixed::norm(&axis)));
        let is_valid = |axis: &[f64; 3]| {
            axis.iter().all(|x| x.is_finite()) && axis[dimension..].iter().all(|x| *x == 0.0)
        };
        ensure!(
            axes.iter().all(is_valid),
            "`axes` must be two different directions of the lattice's space"
        );
        Ok(axes)
    }
}

/// `count` evenly spaced numbers from −`length` / 2 to `length` / 2.
fn centred_steps(length: f64, count: usize) -> Vec<f64> {
    let share = |step: usize| step as f64 / (count - 1) as f64;
    (0..count)
        .map(|step| length * (share(step) - 0.5))
        .collect()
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
