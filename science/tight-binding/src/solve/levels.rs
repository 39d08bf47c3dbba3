//! The levels at many k-points. Small matrices are solved many at a time, across vector lanes.

use crate::model::MAX_NUMBERS;
use crate::solve::bloch::Bloch;
use crate::solve::sweep::{Four, Sweep, task_length, watched};
use crate::{KPoints, Model};
use seitz_base::{Context, Result, ensure};
use seitz_math::fourier::Series;
use seitz_math::lanes::{Batch, LANES, vectorised};
use std::ops::Range;

/// Beyond this size the lanes outgrow the cache.
const MAX_BATCHED: usize = 256;
/// Up to this size all the lanes take about as long as a few single matrices, so even spare ones do no harm.
const ALWAYS_BATCHED: usize = 64;

/// Gives the levels of any part of a set of points.
pub enum Levels<'a> {
    Batched {
        series: Series,
        scale: f64,
        size: usize,
    },
    Single(Bloch<'a>),
}

impl<'a> Levels<'a> {
    pub fn new(model: &'a Model, kpoints: &KPoints) -> Self {
        Self::batched_up_to(
            if kpoints.count() < LANES / 2 {
                ALWAYS_BATCHED
            } else {
                MAX_BATCHED
            },
            model,
            kpoints,
        )
    }

    pub fn batched_up_to(most: usize, model: &'a Model, kpoints: &KPoints) -> Self {
        let size = model.size();
        let scale = model.energy_scale();
        let series =
            (size <= most).then(|| model.series(&kpoints.order(), scale, model.worthwhile()));
        series.flatten().map_or_else(
            || Self::Single(Bloch::of(model)),
            |series| Self::Batched {
                series,
                scale,
                size,
            },
        )
    }

    /// Writes the levels of the points from `first` on, as many as fill `levels`.
    pub fn fill(
        &self,
        kpoints: &KPoints,
        first: usize,
        levels: &mut [f64],
        context: &Context,
    ) -> Result<()> {
        let (size, length) = match self {
            Self::Batched { size, .. } => (*size, task_length(kpoints, *size)),
            Self::Single(bloch) => (bloch.model.size(), 1),
        };
        let task = |(task, levels): (usize, &mut [f64])| {
            let start = first + task * length;
            match self {
                Self::Batched { series, scale, .. } => in_lanes(
                    Sweep::new(series, kpoints),
                    start..start + levels.len() / size,
                    *scale,
                    levels,
                ),
                Self::Single(bloch) => {
                    levels.copy_from_slice(&bloch.levels(&kpoints.point(start))?)
                }
            }
            Ok(())
        };
        watched(
            levels.chunks_mut(length * size).enumerate().collect(),
            context,
            task,
        )
        .map(drop)
    }
}

fn in_lanes(mut sweep: Sweep, points: Range<usize>, scale: f64, levels: &mut [f64]) {
    let size = levels.len() / points.len();
    let mut batch = Batch::new(size);
    let mut fours = sweep.fours(points).peekable();
    let mut rows = levels.chunks_mut(size);
    vectorised(
        #[inline(always)]
        || {
            while fours.peek().is_some() {
                let mut taken = [Four::default(); LANES / 4];
                for (matrix, taken) in batch.quarters.iter_mut().zip(&mut taken) {
                    match fours.next() {
                        Some(four) => {
                            sweep.fill(&four, matrix);
                            *taken = four;
                        }
                        None => matrix.fill(Default::default()),
                    }
                }
                let bands = batch.solve();
                for (quarter, four) in taken.iter().enumerate() {
                    for (lane, row) in (4 * quarter..4 * quarter + four.count).zip(&mut rows) {
                        for (level, band) in row.iter_mut().zip(bands) {
                            *level = scale * band.0[lane];
                        }
                    }
                }
            }
        },
    );
}

/// The index of −k on a grid.
fn opposite(&[a, b, c]: &[usize; 3], index: usize) -> usize {
    let negated = |place: usize, divisions: usize| if place == 0 { 0 } else { divisions - place };
    (negated(index / c / b, a) * b + negated(index / c % b, b)) * c + negated(index % c, c)
}

impl Model {
    /// The levels at each point, ascending, point after point.
    pub fn levels(&self, kpoints: &KPoints, context: &Context) -> Result<Vec<f64>> {
        let size = self.size();
        let count = kpoints.count();
        ensure!(
            size.saturating_mul(count) <= MAX_NUMBERS,
            "{count} points of {size} bands are more than the limit of {MAX_NUMBERS} levels"
        );
        ensure!(
            Vec::<f64>::new().try_reserve_exact(size * count).is_ok(),
            "there is not the memory for {count} points of {size} bands"
        );
        let mut levels = vec![0.0; size * count];
        let solver = Levels::new(self, kpoints);
        match kpoints {
            KPoints::Grid(grid)
                if self
                    .hoppings
                    .iter()
                    .all(|hopping| hopping.amplitude.im == 0.0) =>
            {
                // H(−k) = H(k)*, so the later planes of the slowest axis have the levels of the earlier ones.
                let planes = grid
                    .iter()
                    .copied()
                    .find(|&divisions| divisions > 1)
                    .unwrap_or(1);
                let solved = (planes / 2 + 1) * (count / planes);
                let (known, rest) = levels.split_at_mut(solved * size);
                solver.fill(kpoints, 0, known, context)?;
                let length = task_length(kpoints, 1);
                context.map_each(
                    rest.chunks_mut(length * size).enumerate().collect(),
                    |(task, rest)| {
                        for (at, levels) in rest.chunks_exact_mut(size).enumerate() {
                            levels.copy_from_slice(
                                &known[opposite(grid, solved + task * length + at) * size..]
                                    [..size],
                            );
                        }
                        Ok(())
                    },
                )?;
            }
            _ => solver.fill(kpoints, 0, &mut levels, context)?,
        }
        Ok(levels)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use seitz_math::Complex64;

    pub fn random_model(dimension: usize, size: usize, random: &mut fastrand::Rng) -> Model {
        let place = |_| [0, 1, 2].map(|axis| if axis < dimension { random.f64() } else { 0.0 });
        let model = Model::empty(dimension, None, (0..size).map(place).collect());
        let element = |_| {
            let cell = [0, 1, 2].map(|axis| {
                if axis < dimension {
                    random.i64(-2..3)
                } else {
                    0
                }
            });
            (
                (random.usize(..size), random.usize(..size), cell),
                Complex64::new(random.f64() - 0.5, random.f64() - 0.5),
            )
        };
        model.with_elements(&(0..6 * size).map(element).collect())
    }

    #[test]
    fn batches_give_the_levels_of_single_matrices() {
        let mut random = fastrand::Rng::with_seed(5);
        let cases = [
            (1, [3, 2, 9]),
            (2, [2, 3, 4]),
            (5, [3, 21, 1]),
            (9, [2, 2, 17]),
            (15, [5, 1, 2]),
            (3, [1, 6, 5]),
            (2, [1; 3]),
        ];
        for ((size, grid), is_real) in itertools::iproduct!(cases, [false, true]) {
            let mut model = random_model(3, size, &mut random);
            let kpoints = KPoints::Grid(grid);
            model
                .hoppings
                .iter_mut()
                .filter(|_| is_real)
                .for_each(|hopping| hopping.amplitude.im = 0.0);
            for (index, levels) in model
                .levels(&kpoints, &Context::serial())
                .unwrap()
                .chunks(size)
                .enumerate()
            {
                let expected = model
                    .hamiltonian(&kpoints.point(index))
                    .unwrap()
                    .eigenvalues()
                    .unwrap();
                assert!(
                    levels
                        .iter()
                        .zip(expected)
                        .all(|(a, b)| (a - b).abs() < 1e-12)
                );
            }
        }
    }
}
