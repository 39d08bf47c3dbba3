//! The levels of one large matrix: all those of a band matrix, or a few of a sparse one.

use crate::solve::dense::not_converged;
use crate::solve::tasks::{ranges, run_tasks};
use seitz_base::{Context, Result};
use seitz_math::eigen::banded::Band;
use seitz_math::eigen::nearest::{MAX_ROUNDS, Nearest, nearest};
use seitz_math::eigen::sparse::Sparse;

/// Every eigenvalue of a real symmetric matrix of norm at most 1, in no order. Its entries on and
/// below the diagonal come as (row, column, value), and should lie near the diagonal.
pub fn banded_levels(
    size: usize,
    lower: &[(usize, usize, f64)],
    context: &Context,
) -> Result<Vec<f64>> {
    let parts = context.map_each(Band::parts(size, lower), |band| {
        levels_of_band(band, context)
    })?;
    Ok(parts.concat())
}

/// Reduces a band matrix to a tridiagonal one, round by round, and finds all the levels of that.
fn levels_of_band(mut band: Band, context: &Context) -> Result<Vec<f64>> {
    /// Neighbouring levels share their bisection, and this many make the most of that.
    const LEVELS_PER_TASK: usize = 256;
    for round in 0..band.rounds() {
        context.progress(round, band.rounds());
        context.map_each(band.tiles(round), |tile| {
            tile.run();
            Ok(())
        })?;
    }
    let tridiagonal = band.tridiagonal();
    let tasks = ranges(tridiagonal.size(), LEVELS_PER_TASK);
    Ok(run_tasks(tasks, context, |wanted| Ok(tridiagonal.levels(wanted)))?.concat())
}

/// The `count` eigenvalues of a sparse Hermitian matrix that lie nearest to `energy`.
pub fn nearest_levels(
    matrix: &Sparse,
    energy: f64,
    count: usize,
    context: &Context,
) -> Result<Nearest> {
    /// About as many rounds as most searches take, for the progress bar.
    const USUAL_ROUNDS: usize = 15;
    let rounds = std::cell::Cell::new(0);
    let go_on = |round: usize| {
        rounds.set(round + 1);
        context.progress(round, USUAL_ROUNDS.max(round + 1));
        context.check_cancelled().is_ok()
    };
    let found = nearest(matrix, energy, count, &go_on);
    // A search that was stopped has failed for that reason.
    context.check_cancelled()?;
    match found {
        Err(why) if rounds.get() == MAX_ROUNDS => Err(not_converged(why)),
        found => Ok(found?),
    }
}
