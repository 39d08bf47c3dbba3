//! Cartesian points on a page: from above for a plane, and obliquely in space.

use crate::canvas::Point;
use itertools::Itertools;
use seitz_math::fixed::{self, Matrix};

/// Azimuth and elevation, in radians, at which no common axis hides behind another.
const ANGLES: [f64; 2] = [0.38, 0.3];

pub struct View {
    /// Right, up, and towards the reader.
    axes: Matrix<f64>,
    centre: [f64; 2],
    middle: Point,
    /// Pixels for each unit of length.
    pub scale: f64,
}

impl View {
    /// The view that fits `points` into a square of `side` pixels around `middle`.
    pub fn fitting(points: &[[f64; 3]], dimension: usize, middle: Point, side: f64) -> Self {
        let [(sa, ca), (se, ce)] = ANGLES.map(f64::sin_cos);
        let axes = if dimension < 3 {
            fixed::identity()
        } else {
            [
                [-sa, ca, 0.0],
                [-se * ca, -se * sa, ce],
                [ce * ca, ce * sa, se],
            ]
        };
        let ends = [0, 1].map(|axis| {
            points
                .iter()
                .map(|point| fixed::dot(point, &axes[axis]))
                .minmax()
                .into_option()
                .unwrap_or_default()
        });
        let extent = ends
            .iter()
            .map(|(low, high)| high - low)
            .fold(f64::MIN_POSITIVE, f64::max);
        Self {
            axes,
            centre: ends.map(|(low, high)| (low + high) / 2.0),
            middle,
            scale: side / extent,
        }
    }

    pub fn pixel(&self, point: &[f64; 3]) -> Point {
        let [right, up, _] = fixed::times_column(&self.axes, point);
        [
            self.middle[0] + self.scale * (right - self.centre[0]),
            self.middle[1] - self.scale * (up - self.centre[1]),
        ]
    }

    /// Greater for what is nearer to the reader.
    pub fn depth(&self, point: &[f64; 3]) -> f64 {
        fixed::dot(point, &self.axes[2])
    }
}
