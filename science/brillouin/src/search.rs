//! The symmetry-preserving grid with the fewest irreducible points.
//!
//! A grid is a superlattice and a shift of halves. Every superlattice is a stack of plane lattices, so the search lists
//! the planes that are sparse enough and then the ways to stack each. It is exhaustive: a grid of n points has at least
//! n / |G| irreducible ones, which bounds n.

mod axial;
mod contest;
mod count;
mod demand;
mod plane;
mod slab;
mod triclinic;

pub use demand::{Choice, Demand, Gamma};
pub use slab::vacuum_axis;

use crate::group::Group;
use contest::Contest;
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;

/// The most points that `min_distance` may call for, even if the superlattice were close-packed.
const MAX_POINTS_BY_DISTANCE: f64 = 200_000.0;
/// Without a distance to prune the planes, the search takes time quadratic in the points.
const MAX_MIN_POINTS: i64 = 50_000;

/// The best grid, and the best diagonal one if any keeps the symmetry. Among equal counts the longest distance wins.
pub fn search(
    lattice: &Lattice,
    group: &Group,
    demand: Demand,
    context: &Context,
) -> Result<(Choice, Option<Choice>)> {
    ensure!(
        lattice.dimension() == 3,
        "a grid needs a lattice of 3 dimensions, not {}",
        lattice.dimension()
    );
    ensure!(
        demand.min_points <= MAX_MIN_POINTS,
        "min_points is {}, more than the limit of {MAX_MIN_POINTS}",
        demand.min_points
    );
    let lattice = &demand.vacuum.map_or(Ok(lattice.clone()), |axis| {
        slab::stretched(lattice, group, axis, demand)
    })?;
    let reduced = lattice.reduced()?;
    let to_reduced: Matrix<i64> = fixed::padded(&reduced.transform);
    let wide = fixed::map(&to_reduced, i128::from);
    let in_reduced = |rotation: &Matrix<i64>| {
        let turned = fixed::multiply(&wide, &fixed::map(rotation, i128::from));
        fixed::map(&fixed::multiply(&turned, &fixed::inverse(&wide)), |entry| {
            entry as i64
        })
    };
    let rotations = group.rotations().iter().map(in_reduced).collect();
    let mut contest = Contest::new(fixed::padded(&reduced.basis), rotations, demand);
    let least = contest.fewest_by_distance();
    ensure!(
        least <= MAX_POINTS_BY_DISTANCE,
        "min_distance calls for at least {least:.1e} points, more than the limit of {MAX_POINTS_BY_DISTANCE}"
    );
    let diagonal = best_diagonal(&mut contest, &fixed::inverse(&to_reduced), context)?;
    match (demand.vacuum, axial::Axis::of(&contest.rotations)) {
        (Some(vacuum), _) => {
            slab::search(&mut contest, &fixed::inverse(&to_reduced), vacuum, context)?
        }
        (_, Some(axis)) => axis.search(&mut contest, context)?,
        (_, None) => triclinic::search(&mut contest, context)?,
    }
    let in_given = |choice: Choice| Choice {
        grid: fixed::multiply(&choice.grid, &to_reduced),
        ..choice
    };
    let best = contest
        .best
        .ok_or_else(|| seitz_base::Error::new("no grid keeps the symmetry and meets the demand"))?;
    Ok((in_given(best), diagonal.map(in_given)))
}

/// Enters the Monkhorst–Pack grids of the cell whose rows are `given`.
fn best_diagonal(
    contest: &mut Contest,
    given: &Matrix<i64>,
    context: &Context,
) -> Result<Option<Choice>> {
    let diagonal =
        |sizes: [i64; 3]| std::array::from_fn(|i| given[i].map(|entry| sizes[i] * entry));
    let least =
        given.map(|row| ((contest.min_distance / contest.length(&row)).ceil() as i64).max(1));
    let uniform = contest.uniform_size();
    contest.enter(&diagonal([uniform; 3]));
    // Where shifted grids are demanded there may be no diagonal one; twice the divisions would have shown it.
    let most = |contest: &Contest| {
        contest.most().min(if contest.best.is_some() {
            i64::MAX
        } else {
            (2 * uniform).pow(3)
        })
    };
    let mut sizes = least;
    while sizes[0] * least[1] * least[2] <= most(contest) {
        context.check_cancelled()?;
        sizes[1] = least[1];
        while sizes[0] * sizes[1] * least[2] <= most(contest) {
            sizes[2] = least[2].max(contest.layers_needed(sizes[0] * sizes[1]));
            while sizes.iter().product::<i64>() <= most(contest) {
                contest.enter(&diagonal(sizes));
                sizes[2] += 1;
            }
            sizes[1] += 1;
        }
        sizes[0] += 1;
    }
    Ok(contest.best)
}
