//! A band path as an axis.

use crate::axes::Tick;
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_brillouin::Path;
use std::ops::Range;

/// Refuses a path whose points, distances and ticks do not fit each other.
pub fn check(path: &Path) -> Result<()> {
    let count = path.distances.len();
    ensure!(
        path.kpoints.shape()[0] == count && path.distances.is_sorted(),
        "it needs one distance for each point, ascending"
    );
    ensure!(
        path.ticks.iter().all(|tick| tick.index < count),
        "a tick's index is past its last point"
    );
    Ok(())
}

/// The named points, by distance. The two names at a jump share one tick, such as `U|K`.
pub fn ticks(path: &Path) -> Vec<Tick> {
    let mut ticks = Vec::new();
    for together in path
        .ticks
        .chunk_by(|a, b| path.distances[a.index] == path.distances[b.index])
    {
        let label = together.iter().map(|tick| &tick.label).dedup().join("|");
        ticks.push(Tick {
            place: path.distances[together[0].index],
            label,
        });
    }
    ticks
}

/// The indices of each stretch between jumps. Two points at one distance are a jump.
pub fn stretches(distances: &[f64]) -> Vec<Range<usize>> {
    let mut stretches = Vec::new();
    let mut start = 0;
    for stretch in distances.chunk_by(|a, b| a < b) {
        stretches.push(start..start + stretch.len());
        start += stretch.len();
    }
    stretches
}
