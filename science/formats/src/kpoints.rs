//! Grids and band paths as the input of VASP, Quantum ESPRESSO and ABINIT.
//!
//! A grid is always written point by point, since each code spells shifts in its own way. k is dual
//! to the cell that was given, which is therefore the cell that the code must be given.

use itertools::Itertools;
use seitz_base::{Array, File, Result, ensure};
use seitz_math::fixed;

/// Far more than a DFT run can afford; the text then takes 70 MB.
const MAX_POINTS: usize = 1_000_000;

/// The code that is to read a file.
#[derive(Clone, Copy, Debug)]
pub enum Program {
    /// VASP's `KPOINTS`.
    Vasp,
    /// The `K_POINTS` card of pw.x.
    Espresso,
    /// Variables for ABINIT's input.
    Abinit,
}

/// A labelled point of a band path.
pub struct Corner {
    /// Fractional.
    pub k: [f64; 3],
    /// In ASCII.
    pub label: String,
    /// The number of steps to the next corner: 1 for a jump, and for the last corner.
    pub steps: usize,
    /// Whether a line leads on to the next corner, and not a jump.
    pub is_joined: bool,
}

impl Program {
    /// The file for points with their weights.
    pub fn grid(self, kpoints: &Array<f64, 2>, weights: &[f64]) -> Result<File> {
        check_grid(kpoints, weights)?;
        let count = weights.len();
        let points = kpoints.rows().map(coordinates);
        let with_weight = |(k, weight): (String, &f64)| format!("{k} {weight:4}\n");
        let text = match self {
            Self::Vasp => {
                let rows = points.zip(weights).map(with_weight).join("");
                format!("{count} irreducible k-points, by seitz\n{count}\nReciprocal\n{rows}")
            }
            Self::Espresso => {
                let rows = points.zip(weights).map(with_weight).join("");
                format!("K_POINTS crystal\n{count}\n{rows}")
            }
            Self::Abinit => {
                let total: f64 = weights.iter().sum();
                let shares = weights
                    .iter()
                    .map(|weight| format!(" {:.14e}", weight / total));
                format!(
                    "kptopt 0\nnkpt {count}\nkpt\n{}\nwtk\n{}\n",
                    points.format("\n"),
                    shares.format("\n")
                )
            }
        };
        Ok(self.file(text))
    }

    /// The file for a path through `corners`, which has `point_count` points in all.
    pub fn path(self, corners: &[Corner], point_count: usize) -> Result<File> {
        ensure!(
            corners.iter().any(|corner| corner.is_joined),
            "the path has no length"
        );
        Ok(self.file(match self {
            Self::Vasp => vasp_path(corners, point_count),
            Self::Espresso => espresso_path(corners),
            Self::Abinit => abinit_path(corners),
        }))
    }

    fn file(self, text: String) -> File {
        let name = match self {
            Self::Vasp => "KPOINTS",
            Self::Espresso => "kpoints.in",
            Self::Abinit => "kpoints.abi",
        };
        File::new(name, text)
    }
}

/// Refuses points and weights that no code could use.
fn check_grid(kpoints: &Array<f64, 2>, weights: &[f64]) -> Result<()> {
    let [count, dimension] = kpoints.shape();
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
        weights.iter().all(|&weight| weight >= 0.0) && weights.iter().sum::<f64>() > 0.0,
        "weights must not be negative, nor all zero"
    );
    Ok(())
}

/// VASP lists both ends of each line, and gives all lines the same number of points.
fn vasp_path(corners: &[Corner], point_count: usize) -> String {
    let row = |corner: &Corner| format!("{} ! {}\n", coordinates(&corner.k), corner.label);
    let mut lines = Vec::new();
    for (start, end) in corners.iter().tuple_windows() {
        if start.is_joined {
            lines.push(row(start) + &row(end));
        }
    }
    let per_line = point_count.div_ceil(lines.len().max(1)).max(2);
    format!(
        "Band path, by seitz\n{per_line}\nLine-mode\nReciprocal\n{}",
        lines.join("\n")
    )
}

/// pw.x takes each corner with the number of steps to the next.
fn espresso_path(corners: &[Corner]) -> String {
    let row = |corner: &Corner| {
        format!(
            "{} {:4} ! {}\n",
            coordinates(&corner.k),
            corner.steps,
            corner.label
        )
    };
    format!(
        "K_POINTS crystal_b\n{}\n{}",
        corners.len(),
        corners.iter().map(row).join("")
    )
}

/// ABINIT takes the number of segments as a negative `kptopt`, and their steps as `ndivk`.
fn abinit_path(corners: &[Corner]) -> String {
    let segments = corners.len() - 1;
    let steps = corners[..segments]
        .iter()
        .map(|corner| format!(" {}", corner.steps))
        .join("\n");
    let row = |corner: &Corner| format!("{} # {}\n", coordinates(&corner.k), corner.label);
    let bounds = corners.iter().map(row).join("");
    format!("iscf -2\nkptopt -{segments}\nndivk\n{steps}\nkptbounds\n{bounds}")
}

/// Three coordinates, of which those beyond the dimension of `k` are 0.
fn coordinates(k: &[f64]) -> String {
    fixed::padded_vector::<_, 3>(k)
        .map(|x| format!("{x:17.14}"))
        .join(" ")
}
