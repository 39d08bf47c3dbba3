//! Grids of one layer, for a slab. The superlattices of a plane are few enough to try them all.

use super::Demand;
use super::contest::Contest;
use crate::Group;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, Structure};

/// The search takes time quadratic in the points.
const MAX_POINTS: f64 = 10_000.0;

/// The lattice with so much vacuum that one layer meets the demand.
pub fn stretched(
    lattice: &Lattice,
    group: &Group,
    vacuum: usize,
    demand: Demand,
) -> Result<Lattice> {
    let keeps_plane =
        |rotation: &Matrix<i64>| (0..3).all(|row| row == vacuum || rotation[row][vacuum] == 0);
    ensure!(
        group.rotations().iter().all(keeps_plane),
        "this is no slab: its symmetry tilts the plane beside `vacuum`"
    );
    let mut vectors = lattice.matrix();
    let area = fixed::norm(&fixed::cross(
        &vectors[(vacuum + 1) % 3],
        &vectors[(vacuum + 2) % 3],
    ));
    ensure!(
        demand.min_distance.powi(2) / area <= MAX_POINTS,
        "min_distance calls for more than the limit of {MAX_POINTS} points in a plane"
    );
    let factor = (demand.min_distance * area / lattice.determinant().abs()).max(1.0) * 2.0;
    vectors[vacuum] = vectors[vacuum].map(|x| factor * x);
    Ok(Lattice::new(fixed::corner(&vectors, 3))?)
}

/// `given` holds the cell's rows in the contest's basis.
pub fn search(
    contest: &mut Contest,
    given: &Matrix<i64>,
    vacuum: usize,
    context: &Context,
) -> Result<()> {
    let [first, second] = [(vacuum + 1) % 3, (vacuum + 2) % 3];
    let area = fixed::norm(&fixed::cross(
        &contest.cartesian(&given[first]),
        &contest.cartesian(&given[second]),
    ));
    // No plane lattice packs discs closer than the triangular one.
    let mut size = ((0.75f64.sqrt() * contest.min_distance.powi(2) / area) as i64).max(1);
    // A mirror in the plane joins no points, so it does not count towards the bound.
    let actions = contest
        .rotations
        .iter()
        .map(|turn| [first, second].map(|row| fixed::row_times(&given[row], turn)));
    let alike = (contest.rotations.len() / actions.unique().count()) as i64;
    while size <= (contest.most() / alike).min(4 * MAX_POINTS as i64) {
        context.check_cancelled()?;
        for (a, b) in (1..=size)
            .filter(|a| size % a == 0)
            .flat_map(|a| (0..a).map(move |b| (a, b)))
        {
            let mut rows = fixed::identity::<i64, 3>();
            (
                rows[first][first],
                rows[second][first],
                rows[second][second],
            ) = (a, b, size / a);
            contest.enter(&fixed::multiply(&rows, given));
        }
        size += 1;
    }
    Ok(())
}

/// The one cell vector along which the atoms leave a wide layer empty.
pub fn vacuum_axis(structure: &Structure) -> Option<usize> {
    /// Wider than the gap in any layered crystal, in Å.
    const VACUUM: f64 = 8.0;
    let dual = structure.lattice.reciprocal();
    let is_empty = |&axis: &usize| {
        let heights = structure
            .positions
            .iter()
            .map(|x| x[axis].rem_euclid(1.0))
            .sorted_by(f64::total_cmp)
            .collect_vec();
        let around = heights.iter().copied().chain([heights[0] + 1.0]);
        let widest = around
            .tuple_windows()
            .map(|(below, above)| above - below)
            .fold(0.0, f64::max);
        widest > VACUUM * seitz_math::rows::dot(&dual[axis], &dual[axis]).sqrt()
    };
    (0..dual.len().min(3)).filter(is_empty).exactly_one().ok()
}
