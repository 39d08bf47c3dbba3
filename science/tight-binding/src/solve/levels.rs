//! The levels at many k-points. Small matrices are solved sixteen at a time, across vector lanes.

use crate::model::{MAX_NUMBERS, Model};
use crate::solve::bloch::Bloch;
use crate::solve::dense::not_converged;
use crate::solve::kpoints::{KPoints, grid_index, grid_steps};
use crate::solve::sweep::{Packet, Sweep};
use crate::solve::tasks::run_tasks;
use seitz_base::{Context, Result, ensure};
use seitz_math::eigen::batched::{LevelSolver, PACKET, PACKETS};
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::vectorised;
use std::slice::ChunksMut;

/// How a model is solved at a set of points.
pub enum Levels<'a> {
    /// Many matrices at a time.
    Batched {
        /// The series of H / `scale`.
        series: Series,
        /// The model's energy scale.
        scale: f64,
        /// The number of orbitals.
        size: usize,
    },
    /// One matrix at a time.
    Single(Bloch<'a>),
}

impl<'a> Levels<'a> {
    /// The faster way to the levels alone.
    pub fn new(model: &'a Model, kpoints: &KPoints) -> Self {
        /// Beyond this many orbitals a batch outgrows the cache.
        const MAX_BATCHED: usize = 256;
        Self::batched_up_to(MAX_BATCHED, model, kpoints)
    }

    /// Batches for a model of up to `most` orbitals, unless the points are too few to fill them.
    pub fn batched_up_to(most: usize, model: &'a Model, kpoints: &KPoints) -> Self {
        /// Up to this many orbitals a batch takes about as long as a few single matrices, so that
        /// its empty lanes do no harm.
        const ALWAYS_BATCHED: usize = 64;
        let size = model.size();
        let fills_half_a_batch = 2 * kpoints.count() >= PACKETS * PACKET;
        if size <= most && (fills_half_a_batch || size <= ALWAYS_BATCHED) {
            let scale = model.energy_scale();
            if let Some(series) = model.dense_series(&kpoints.order(), scale) {
                return Self::Batched {
                    series,
                    scale,
                    size,
                };
            }
        }
        Self::Single(Bloch::of(model))
    }

    /// How many of the points make one task.
    pub fn task_length(&self, kpoints: &KPoints) -> usize {
        match self {
            Self::Batched { size, .. } => kpoints.task_length(*size),
            Self::Single(_) => 1,
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Batched { size, .. } => *size,
            Self::Single(bloch) => bloch.model.size(),
        }
    }

    /// Writes the levels of the points that have these ascending `indices`, on this thread.
    pub fn solve(
        &self,
        kpoints: &KPoints,
        indices: impl Iterator<Item = usize>,
        levels: &mut [f64],
    ) -> Result<()> {
        let rows = levels.chunks_mut(self.size());
        match self {
            Self::Batched {
                series,
                scale,
                size,
            } => {
                let solver = LevelSolver::new(*size);
                solve_in_batches(Sweep::new(series, kpoints), solver, indices, *scale, rows)
            }
            Self::Single(bloch) => {
                for (index, row) in indices.zip(rows) {
                    row.copy_from_slice(&bloch.levels(&kpoints.point(index))?);
                }
                Ok(())
            }
        }
    }

    /// Writes the levels of the points from `first` on, as many as fill `levels`.
    pub fn fill(
        &self,
        kpoints: &KPoints,
        first: usize,
        levels: &mut [f64],
        context: &Context,
    ) -> Result<()> {
        let size = self.size();
        let points_per_task = self.task_length(kpoints);
        let tasks = levels.chunks_mut(points_per_task * size).enumerate();
        run_tasks(tasks.collect(), context, |(task, levels)| {
            let start = first + task * points_per_task;
            self.solve(kpoints, start..start + levels.len() / size, levels)
        })?;
        Ok(())
    }
}

/// Writes `scale` times the eigenvalues of the sweep's series at `points`, point after point.
fn solve_in_batches(
    mut sweep: Sweep,
    mut solver: LevelSolver,
    points: impl Iterator<Item = usize>,
    scale: f64,
    mut rows: ChunksMut<f64>,
) -> Result<()> {
    let mut packets = sweep.packets(points).peekable();
    vectorised(
        #[inline(always)]
        || {
            while packets.peek().is_some() {
                let mut batch = [Packet::default(); PACKETS];
                for slot in 0..PACKETS {
                    if let Some(packet) = packets.next() {
                        let (series, waves) = sweep.series_at(&packet);
                        solver.load(slot, series, waves);
                        batch[slot] = packet;
                    } else {
                        solver.clear(slot);
                    }
                }
                solver.solve().map_err(not_converged)?;
                for (slot, packet) in batch.iter().enumerate() {
                    for (point, row) in (0..packet.indices().len()).zip(&mut rows) {
                        solver.write_levels(slot, point, scale, row);
                    }
                }
            }
            Ok(())
        },
    )
}

/// The index of −k on a grid.
fn opposite(grid: &[usize; 3], index: usize) -> usize {
    let steps = grid_steps(grid, index);
    let negated = [0, 1, 2].map(|axis| {
        if steps[axis] == 0 {
            0
        } else {
            grid[axis] - steps[axis]
        }
    });
    grid_index(grid, negated)
}

/// Fills in a grid's `levels` for a model with real hoppings. Since H(−k) = H(k)*, the later planes
/// of the slowest axis have the levels of the earlier ones, and only those are solved.
fn fill_by_time_reversal(
    solver: &Levels,
    grid: [usize; 3],
    levels: &mut [f64],
    context: &Context,
) -> Result<()> {
    let kpoints = KPoints::Grid(grid);
    let size = levels.len() / kpoints.count();
    let planes = grid
        .into_iter()
        .find(|&divisions| divisions > 1)
        .unwrap_or(1);
    let solved = (planes / 2 + 1) * (kpoints.count() / planes);
    let (known, rest) = levels.split_at_mut(solved * size);
    solver.fill(&kpoints, 0, known, context)?;

    let points_per_task = kpoints.task_length(1);
    let tasks = rest.chunks_mut(points_per_task * size).enumerate();
    context.map_each(tasks.collect(), |(task, rows)| {
        let first = solved + task * points_per_task;
        for (index, row) in (first..).zip(rows.chunks_exact_mut(size)) {
            row.copy_from_slice(&known[opposite(&grid, index) * size..][..size]);
        }
        Ok(())
    })?;
    Ok(())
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
        let is_real = self.hoppings.iter().all(|term| term.amplitude.im == 0.0);
        match kpoints {
            KPoints::Grid(grid) if is_real => {
                fill_by_time_reversal(&solver, *grid, &mut levels, context)?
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
