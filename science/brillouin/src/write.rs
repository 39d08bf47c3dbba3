//! Grids and paths as the input of VASP, Quantum ESPRESSO and ABINIT.
//!
//! A grid is always written point by point, since each code spells shifts in its own way. k is dual to the cell that
//! was given, which is therefore the cell that the code must be given.

use crate::path::{Path, Tick, ascii};
use itertools::Itertools;
use seitz_base::{Array, File, Result, choice, ensure};
use seitz_math::fixed;

/// Far more than a DFT run can afford; the text then takes 70 MB.
const MAX_POINTS: usize = 1_000_000;

choice! {
    /// The code that is to read the file.
    pub enum Code { Vasp = "vasp", Espresso = "espresso", Abinit = "abinit" }
}

impl Code {
    fn file(self, text: String) -> File {
        File::new(
            ["KPOINTS", "kpoints.in", "kpoints.abi"][self as usize],
            text,
        )
    }

    /// Points with their weights.
    pub fn grid(self, kpoints: &Array<f64, 2>, weights: &[f64]) -> Result<File> {
        let [count, dimension] = kpoints.shape();
        let total = weights.iter().sum::<f64>();
        ensure!(
            (1..=MAX_POINTS).contains(&count),
            "a file holds at least 1 and at most {MAX_POINTS} k-points, not {count}"
        );
        ensure!(
            (1..=3).contains(&dimension),
            "a k-point has up to 3 coordinates, not {dimension}"
        );
        ensure!(
            weights.len() == count,
            "there are {count} kpoints but {} weights",
            weights.len()
        );
        ensure!(
            weights.iter().all(|&weight| weight >= 0.0) && total > 0.0,
            "weights must not be negative, nor all zero"
        );
        let weighted = || {
            kpoints
                .rows()
                .zip(weights)
                .map(|(k, weight)| format!("{} {weight:4}\n", coordinates(k)))
                .join("")
        };
        Ok(self.file(match self {
            Self::Vasp => format!(
                "{count} irreducible k-points, by seitz\n{count}\nReciprocal\n{}",
                weighted()
            ),
            Self::Espresso => format!("K_POINTS crystal\n{count}\n{}", weighted()),
            Self::Abinit => format!(
                "kptopt 0\nnkpt {count}\nkpt\n{}\nwtk\n{}\n",
                kpoints.rows().map(coordinates).join("\n"),
                weights
                    .iter()
                    .map(|weight| format!(" {:.14e}", weight / total))
                    .join("\n")
            ),
        }))
    }

    /// A path's corners, and how finely to divide its lines. VASP gives all lines the same number of points.
    pub fn path(self, path: impl Into<Path>) -> Result<File> {
        let path = path.into();
        let ticks = &path.ticks;
        let in_order = ticks.is_sorted_by(|a, b| a.index < b.index);
        let fits =
            |tick: &Tick| tick.index < path.distances.len() && (1..=3).contains(&tick.k.len());
        ensure!(
            in_order && ticks.iter().all(fits),
            "the path's ticks must follow its points, with up to 3 coordinates each"
        );
        let lines: Vec<_> = ticks.windows(2).filter(|ends| !path.jumps(ends)).collect();
        ensure!(!lines.is_empty(), "the path has no length");
        // A jump is a line of one step.
        let steps = || ticks.windows(2).map(|ends| ends[1].index - ends[0].index);
        let corner = |tick: &Tick, rest: &str| {
            format!("{} {rest} {}\n", coordinates(&tick.k), ascii(&tick.label))
        };
        Ok(self.file(match self {
            Self::Vasp => format!(
                "Band path, by seitz\n{}\nLine-mode\nReciprocal\n{}",
                path.distances.len().div_ceil(lines.len()).max(2),
                lines
                    .iter()
                    .map(|ends| corner(&ends[0], "!") + &corner(&ends[1], "!"))
                    .join("\n")
            ),
            Self::Espresso => format!(
                "K_POINTS crystal_b\n{}\n{}",
                ticks.len(),
                ticks
                    .iter()
                    .zip(steps().chain([1]))
                    .map(|(tick, steps)| corner(tick, &format!("{steps:4} !")))
                    .join("")
            ),
            Self::Abinit => format!(
                "iscf -2\nkptopt -{}\nndivk\n{}\nkptbounds\n{}",
                ticks.len() - 1,
                steps().map(|steps| format!(" {steps}")).join("\n"),
                ticks.iter().map(|tick| corner(tick, "#")).join("")
            ),
        }))
    }
}

fn coordinates(k: &[f64]) -> String {
    fixed::padded_vector::<_, 3>(k)
        .map(|x| format!("{x:17.14}"))
        .join(" ")
}
