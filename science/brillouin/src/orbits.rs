//! The orbits of a grid's points under a group. The point of least index represents each.

use crate::grid::Grid;
use crate::group::Group;
use crate::sieve::Sieve;
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::Matrix;

/// Their coordinates and weights take about 1 GB.
const MAX_IRREDUCIBLE: usize = 30_000_000;
/// The same for a mapping.
const MAX_MAPPED: usize = 20_000_000;
/// Enough work to be worth handing to a thread.
const POINTS_PER_TASK: usize = 1 << 18;

/// The classes of equivalent points of a grid.
#[derive(Clone, Debug)]
pub struct Orbits {
    /// The least index in each orbit, ascending.
    pub representatives: Vec<u32>,
    /// The size of each orbit.
    pub weights: Vec<u8>,
    /// If asked for, each point's orbit, and the operation that takes the point to that orbit's
    /// representative.
    pub mapping: Vec<(u32, u8)>,
    /// How many operations move some point off the grid.
    pub broken: usize,
}

impl Orbits {
    /// Two points are in one orbit exactly when an operation joins them, even one that does not
    /// keep the whole grid.
    pub fn of(grid: &Grid, group: &Group, with_mapping: bool, context: &Context) -> Result<Self> {
        let rotations: Vec<_> = group
            .rotations()
            .iter()
            .map(|r| grid.conjugated(r))
            .collect();
        let sieve = Sieve::new(grid, &rotations[1..]);
        let broken = sieve.broken();
        let total = grid.total();
        let expected = total / (rotations.len() - broken);
        ensure!(
            expected <= MAX_IRREDUCIBLE,
            "the grid has about {expected} irreducible points, more than the limit of \
             {MAX_IRREDUCIBLE}"
        );
        ensure!(
            !with_mapping || total <= MAX_MAPPED,
            "the grid has {total} points, more than the limit of {MAX_MAPPED} for a mapping"
        );
        let parts = context.map(total.div_ceil(POINTS_PER_TASK), |task| {
            context.check_cancelled()?;
            let start = task * POINTS_PER_TASK;
            Ok(sieve.representatives(start..total.min(start + POINTS_PER_TASK)))
        })?;
        let found = parts.into_iter().flatten();
        let (representatives, weights): (Vec<_>, _) =
            found.map(|point| (point.index, point.weight)).unzip();
        let mapping = if with_mapping {
            mapping(grid, &rotations, &representatives)
        } else {
            Vec::new()
        };
        Ok(Self {
            representatives,
            weights,
            mapping,
            broken,
        })
    }
}

/// Each point's orbit and operation. `rotations` are the operations' inverses, so each takes a
/// representative to the point that the operation brings back.
fn mapping(grid: &Grid, rotations: &[Matrix<u64>], representatives: &[u32]) -> Vec<(u32, u8)> {
    let mut mapping = vec![(0, 0); grid.total()];
    for (&representative, orbit) in representatives.iter().zip(0..) {
        let digits = grid.digits(representative as usize);
        // Of the operations that serve, the earliest is written last.
        for (operation, rotation) in rotations.iter().enumerate().rev() {
            if let Some(image) = grid.image(rotation, &digits) {
                mapping[grid.index(&image)] = (orbit, operation as u8);
            }
        }
    }
    mapping
}
