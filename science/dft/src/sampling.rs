//! Whether a run's k-points sample the whole zone.

use crate::Run;
use itertools::{Itertools, iproduct};
use seitz_math::fixed::{self, Matrix};
use std::f64::consts::TAU;

/// PROCAR and EIGENVAL round each weight to eight digits, and users round k to four.
const VANISHING: f64 = 2e-3;
/// Lattice vectors whose lengths differ by less than this share are one shell.
const SAME_LENGTH: f64 = 1e-3;
/// A grid may have a single point along an axis that is this long, in Å, or this many times as long as the shortest.
const LONG_AXIS: f64 = 9.0;
const LONG_RATIO: f64 = 1.8;

impl Run {
    /// The weight of a point. Where the files have none, all count alike.
    pub(crate) fn weight_of(&self, point: usize) -> f64 {
        let even = 1.0 / self.kpoints.len() as f64;
        self.weights.as_ref().map_or(even, |weights| weights[point])
    }

    /// The points that have no weight, or only a token of one, ascending.
    pub(crate) fn weightless_points(&self) -> Vec<usize> {
        /// The weights of a grid differ by a factor of 48 at most.
        const TOKEN: f64 = 1e-4;
        let weights = self.weights.iter().flatten();
        let least = TOKEN * weights.clone().copied().fold(0.0, f64::max);
        weights.positions(|&weight| weight < least).collect()
    }

    /// The lattice vectors as rows, or the unit cube's where the files have no cell.
    pub(crate) fn cell(&self) -> Matrix<f64> {
        self.lattice
            .as_ref()
            .map_or_else(fixed::identity, |lattice| lattice.matrix())
    }

    /// Whether the weighted points are a grid, whole or reduced by symmetry.
    ///
    /// A grid is a rule of integration: it makes Σ w(k) Σ cos(2π k·R) vanish, where R runs over a shell of short
    /// lattice vectors. A path or a few chosen points do not.
    pub fn has_grid(&self) -> bool {
        let points = 0..self.kpoints.len();
        let weightless = self.weightless_points();
        let weighted = points
            .filter(|point| weightless.binary_search(point).is_err())
            .collect_vec();
        let mut weights = weighted.iter().map(|&point| self.weight_of(point));
        let is_even = weights.all_equal();
        if self.lattice.is_none() && !is_even {
            return true;
        }
        // The usual paths of the cubic lattices happen to make the first shell's sum vanish too.
        if is_even && self.lines_turn(&weighted) {
            return false;
        }
        // The shells are found in a reduced basis, where they have indices from −1 to 1.
        let reduced = self
            .lattice
            .as_ref()
            .and_then(|lattice| lattice.reduced().ok());
        let basis = reduced.map_or(self.cell(), |reduced| fixed::padded(&reduced.basis));
        let steps = [-1.0, 0.0, 1.0];
        let vectors =
            iproduct!(steps, steps, steps).map(|(a, b, c)| fixed::row_times(&[a, b, c], &basis));
        let to_fractional = fixed::inverse(&self.cell());

        let lengths = basis.map(|axis| fixed::norm(&axis));
        let shortest = lengths.iter().copied().fold(f64::INFINITY, f64::min);
        let mean_cosine = |vector: &[f64; 3]| -> f64 {
            let cell = fixed::row_times(vector, &to_fractional);
            let cosine = |&point: &usize| {
                self.weight_of(point) * (TAU * fixed::dot(&self.kpoints[point], &cell)).cos()
            };
            weighted.iter().map(cosine).sum()
        };
        basis.iter().zip(lengths).all(|(axis, length)| {
            let shell = vectors
                .clone()
                .filter(|other| (fixed::norm(other) / length - 1.0).abs() < SAME_LENGTH);
            let sums = shell.map(|vector| mean_cosine(&vector)).collect_vec();
            let is_integrated = (sums.iter().sum::<f64>() / sums.len() as f64).abs() < VANISHING;
            let is_unsampled = mean_cosine(axis) > 1.0 - VANISHING;
            is_integrated || (is_unsampled && length > LONG_AXIS.min(LONG_RATIO * shortest))
        })
    }
}
