//! The gap between a set of bands and the others, and the search for where it closes.

use crate::topology::wilson::Bundle;
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_math::{fixed, rows};

/// A gap below this share of the energy scale is closed.
const CLOSED: f64 = 1e-7;

impl Bundle<'_> {
    pub fn gap(&self, levels: &[f64]) -> f64 {
        let edges = (1..levels.len())
            .filter(|&upper| self.bands.contains(&upper) != self.bands.contains(&(upper - 1)));
        edges
            .map(|upper| levels[upper] - levels[upper - 1])
            .fold(f64::INFINITY, f64::min)
    }

    /// Follows the gap downhill from `k` along `axes`, since bands may touch between the points of a grid. It gives
    /// where the gap is least, and fails if it closes there.
    pub fn narrowest(&self, mut k: [f64; 3], axes: &[usize], mut step: f64) -> Result<[f64; 3]> {
        const MAX_MOVES: usize = 400;
        let closed = CLOSED * self.bloch.scale;
        let gap_at = |k: &[f64; 3]| -> Result<f64> { Ok(self.gap(&self.bloch.levels(k)?)) };
        let moves = axes
            .iter()
            .map(|_| [-1.0, 0.0, 1.0])
            .multi_cartesian_product()
            .collect_vec();
        let mut gap = gap_at(&k)?;
        for _ in 0..MAX_MOVES {
            let place = k[..self.bloch.model.dimension]
                .iter()
                .map(|x| format!("{:.5}", x + 0.0));
            ensure!(
                gap > closed,
                "the bands touch others: the gap closes at k = ({}), so they have no invariant",
                place.format(", ")
            );
            if step < CLOSED * 1e-3 || gap.is_infinite() {
                break;
            }
            let trial = |steps: &[f64]| {
                let along = |(&axis, x): (&usize, &f64)| {
                    fixed::identity::<f64, 3>()[axis].map(|unit| unit * x * step)
                };
                let there = axes
                    .iter()
                    .zip(steps)
                    .map(along)
                    .fold(k, |k, shift| fixed::add(&k, &shift));
                Ok((there, gap_at(&there)?))
            };
            let mut trials = moves
                .iter()
                .map(|steps| trial(steps))
                .collect::<Result<Vec<_>>>()?;
            if let Some(steps) = newton_move(
                &trials.iter().map(|(_, gap)| gap * gap).collect_vec(),
                axes.len(),
            ) {
                for share in [1.0, 0.3, 0.1]
                    .into_iter()
                    .filter(|share| steps.iter().all(|x| share * x.abs() * step < 1.0))
                {
                    trials.push(trial(&steps.iter().map(|x| share * x).collect_vec())?);
                }
            }
            let before = gap;
            (k, gap) =
                trials.into_iter().fold(
                    (k, gap),
                    |best, trial| if trial.1 < best.1 { trial } else { best },
                );
            // A small gain may mean that the steps are too long for the valley.
            step /= if gap < 0.9 * before {
                1.0
            } else if gap < before {
                1.2
            } else {
                3.0
            };
        }
        Ok(k)
    }
}

/// The move to the stationary point of the quadratic through `values`, which lie on a 3 × 3 × … block, last axis
/// fastest. The squared gap near a cone is such a quadratic, however oblique its valley.
fn newton_move(values: &[f64], dimension: usize) -> Option<Vec<f64>> {
    let centre = values.len() / 2;
    let strides = (0..dimension)
        .rev()
        .map(|axis| 3usize.pow(axis as u32))
        .collect_vec();
    let slope = |at: usize, stride: usize| (values[at + stride] - values[at - stride]) / 2.0;
    let curvature = |a: usize, b: usize| match a == b {
        true => values[centre + a] + values[centre - a] - 2.0 * values[centre],
        false => (slope(centre + a, b) - slope(centre - a, b)) / 2.0,
    };
    let hessian = strides
        .iter()
        .map(|&a| strides.iter().map(|&b| curvature(a, b)).collect())
        .collect_vec();
    let downhill = strides
        .iter()
        .map(|&stride| -slope(centre, stride))
        .collect_vec();
    Some(rows::row_times(&downhill, &rows::invert(&hessian).ok()?.0))
}
