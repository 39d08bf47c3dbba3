//! Grids and paths as the input of a DFT code. `seitz_formats::kpoints` spells the files.

use crate::path::{Path, Tick, ascii};
use seitz_base::{Array, File, Result, choice, ensure};
use seitz_formats::kpoints::{Corner, Program};
use seitz_math::fixed;

choice! {
    /// The code that is to read the file.
    pub enum Code { Vasp = "vasp", Espresso = "espresso", Abinit = "abinit" }
}

impl Code {
    /// Points with their weights.
    pub fn grid(self, kpoints: &Array<f64, 2>, weights: &[f64]) -> Result<File> {
        self.program().grid(kpoints, weights)
    }

    /// A path's corners, and how finely to divide its lines.
    pub fn path(self, path: impl Into<Path>) -> Result<File> {
        let path = path.into();
        self.program().path(&corners(&path)?, path.distances.len())
    }

    fn program(self) -> Program {
        match self {
            Self::Vasp => Program::Vasp,
            Self::Espresso => Program::Espresso,
            Self::Abinit => Program::Abinit,
        }
    }
}

/// The path's ticks, each with how the path goes on from it.
fn corners(path: &Path) -> Result<Vec<Corner>> {
    let ticks = &path.ticks;
    let fits = |tick: &Tick| tick.index < path.distances.len() && (1..=3).contains(&tick.k.len());
    ensure!(
        ticks.is_sorted_by(|a, b| a.index < b.index) && ticks.iter().all(fits),
        "the path's ticks must follow its points, with up to 3 coordinates each"
    );
    let mut corners = Vec::new();
    for (index, tick) in ticks.iter().enumerate() {
        let ends = ticks.get(index..index + 2);
        corners.push(Corner {
            k: fixed::padded_vector(&tick.k),
            label: ascii(&tick.label),
            steps: ends.map_or(1, |ends| ends[1].index - ends[0].index),
            is_joined: ends.is_some_and(|ends| !path.jumps(ends)),
        });
    }
    Ok(corners)
}
