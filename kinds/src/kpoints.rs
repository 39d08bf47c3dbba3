//! k-points as parameters and outputs.

use seitz_sdk::{Array, Either, Open, Result, record};
use seitz_tight_binding::{KPoints, Model};

record! {
    /// A corner of a path. Two neighbouring ticks at one distance are a jump.
    pub struct Tick {
        /// Its name, such as Γ or X₁.
        label: String,
        /// Its coordinates, in the basis dual to the given cell.
        k: Vec<f64>,
        /// Its place in `kpoints`, counted from 0.
        index: usize,
    }
    /// Points along straight lines in the Brillouin zone.
    pub struct Path {
        /// The points, in the basis dual to the given cell.
        kpoints: Array<f64, 2>,
        /// How far along the path each point is, in 1/Å with 2π included.
        distances: Vec<f64>,
        /// The corners.
        ticks: Vec<Tick>,
    }
}

impl From<seitz_brillouin::Path> for Path {
    fn from(path: seitz_brillouin::Path) -> Self {
        let convert = |tick: seitz_brillouin::Tick| Tick {
            label: tick.label,
            k: tick.k,
            index: tick.index,
        };
        Self {
            kpoints: path.kpoints,
            distances: path.distances,
            ticks: path.ticks.into_iter().map(convert).collect(),
        }
    }
}

impl From<&Path> for seitz_brillouin::Path {
    fn from(path: &Path) -> Self {
        let convert = |tick: &Tick| seitz_brillouin::Tick {
            label: tick.label.clone(),
            k: tick.k.clone(),
            index: tick.index,
        };
        Self {
            kpoints: path.kpoints.clone(),
            distances: path.distances.clone(),
            ticks: path.ticks.iter().map(convert).collect(),
        }
    }
}

record! {
    /// A regular grid.
    pub struct Grid {
        /// The points (i/n1, j/n2, …), the last index fastest.
        grid: Vec<usize>,
    }

    /// Anything that lists k-points, as a path does.
    pub struct Listed {
        /// Its points.
        kpoints: Array<f64, 2>,
    }
}

/// A list of points, or anything that has one under `kpoints`, as a path does.
pub type PointList = Either<Array<f64, 2>, Open<Listed>>;

/// A grid, a list of points or a path.
pub type KPointsInput = Either<Grid, PointList>;

impl Listed {
    /// The points of either form.
    pub fn of(list: PointList) -> Array<f64, 2> {
        match list {
            Either::First(kpoints) => kpoints,
            Either::Second(Open(listed)) => listed.kpoints,
        }
    }
}

/// The points, once they are seen to have the model's dimension.
pub fn kpoints(given: KPointsInput, model: &Model) -> Result<KPoints> {
    match given {
        Either::First(Grid { grid }) => model.grid(&grid).map(KPoints::Grid),
        Either::Second(list) => Listed::of(list)
            .rows()
            .map(|k| model.point(k))
            .collect::<Result<_>>()
            .map(KPoints::List),
    }
}
