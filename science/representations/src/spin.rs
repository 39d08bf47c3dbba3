//! Rotations of spin 1/2, as unit quaternions.

use crate::wavevector::root_of_unity;
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Turn;

/// cos(θ/2) − i sin(θ/2) n·σ, with |θ| ≤ π.
#[derive(Clone, Copy, Debug)]
pub struct Spin {
    pub cosine: f64,
    vector: [f64; 3],
}

fn with_length(vector: [f64; 3], length: f64) -> [f64; 3] {
    let norm = fixed::norm(&vector);
    vector.map(|x| if norm > 0.0 { x / norm * length } else { 0.0 })
}

impl Spin {
    /// The inversion leaves a spin as it is. `axes` has the cell's Cartesian vectors as columns.
    pub fn of(turn: &Turn, axes: &Matrix<f64>) -> Self {
        let half = if turn.order == 1 {
            Complex64::ONE
        } else {
            root_of_unity(turn.sense, 2 * turn.order)
        };
        Self {
            cosine: half.re,
            vector: with_length(
                fixed::times_column(axes, &turn.axis.map(|n| n as f64)),
                half.im,
            ),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        let cross = fixed::cross(&self.vector, &other.vector);
        Self {
            cosine: self.cosine * other.cosine - fixed::dot(&self.vector, &other.vector),
            vector: std::array::from_fn(|i| {
                self.cosine * other.vector[i] + other.cosine * self.vector[i] + cross[i]
            }),
        }
    }

    /// Of two spins of one rotation: whether they differ in sign.
    pub fn opposes(&self, other: &Self) -> bool {
        self.cosine * other.cosine + fixed::dot(&self.vector, &other.vector) < 0.0
    }

    /// The same spin in another Cartesian frame. `change` may hold a strain, if the rotation keeps that strain.
    pub fn in_frame(&self, change: &Matrix<f64>) -> Self {
        let length = fixed::norm(&self.vector) * fixed::determinant(change).signum();
        Self {
            vector: with_length(fixed::times_column(change, &self.vector), length),
            ..*self
        }
    }

    /// Least for half turns, and among those for the Cartesian axes, x first.
    pub fn obliqueness(&self) -> impl Ord + use<> {
        let steps = self.vector.map(|x| (100.0 * x).round() as i32);
        (
            self.cosine > 0.0,
            steps.iter().map(|x| x.abs()).sum::<i32>(),
            std::cmp::Reverse(steps),
        )
    }

    pub fn su2(&self) -> Matrix<Complex64, 2> {
        let [x, y, z] = self.vector;
        // Adding 0 turns −0 into 0.
        [[(self.cosine, -z), (-y, -x)], [(y, -x), (self.cosine, z)]]
            .map(|row| row.map(|(re, im)| Complex64::new(re + 0.0, im + 0.0)))
    }
}
