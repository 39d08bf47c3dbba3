//! The cell of each `ibrav`, as pw.x's input description defines it.

use crate::fortran::Namelist;
use crate::structures::cell::cell_from_shape;
use crate::text::Span;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// The shape of the conventional cell, which `&SYSTEM` gives either by `celldm` or by `A`, `B`, `C`
/// and cosines.
struct Shape<'a> {
    system: &'a Namelist<'a>,
    /// `A`, if the second way is taken.
    a: Option<f64>,
    ibrav: i32,
    line: Span<'a>,
}

impl Shape<'_> {
    /// An edge over the first edge, from the key for whichever way is taken.
    fn ratio(&self, celldm: &str, named: &str) -> Result<f64> {
        let key = if self.a.is_some() { named } else { celldm };
        match self.system.number(&key.to_lowercase())? {
            Some(length) if length > 0.0 => Ok(length / self.a.unwrap_or(1.0)),
            _ => Err(self
                .line
                .error(format_args!("ibrav {} needs a positive {key}", self.ibrav))),
        }
    }

    /// A cosine, from the key for whichever way is taken; 0 by default.
    fn cosine(&self, celldm: &str, named: &str) -> Result<f64> {
        let key = if self.a.is_some() { named } else { celldm };
        Ok(self.system.number(key)?.unwrap_or(0.0))
    }

    /// The edges, in units of the first.
    fn edges(&self) -> Result<[f64; 3]> {
        let b = || self.ratio("celldm(2)", "B");
        let c = || self.ratio("celldm(3)", "C");
        match self.ibrav {
            1..=3 | -3 | 5 | -5 => Ok([1.0; 3]),
            4 | 6 | 7 => Ok([1.0, 1.0, c()?]),
            8..=14 | -9 | 91 | -12 | -13 => Ok([1.0, b()?, c()?]),
            other => Err(self.line.error(format_args!("there is no ibrav {other}"))),
        }
    }

    /// The cosines of α, β and γ.
    fn cosines(&self) -> Result<[f64; 3]> {
        Ok(match self.ibrav {
            4 => [0.0, 0.0, -0.5],
            5 | -5 => [self.cosine("celldm(4)", "cosab")?; 3],
            12 | 13 => [0.0, 0.0, self.cosine("celldm(4)", "cosab")?],
            -12 | -13 => [0.0, self.cosine("celldm(5)", "cosac")?, 0.0],
            14 => [
                self.cosine("celldm(4)", "cosbc")?,
                self.cosine("celldm(5)", "cosac")?,
                self.cosine("celldm(6)", "cosab")?,
            ],
            _ => [0.0; 3],
        })
    }
}

/// The lattice vectors of `ibrav`, in units of `alat`. Errors are put on `line`.
pub fn vectors(
    ibrav: i32,
    line: Span,
    system: &Namelist,
    context: &Context,
) -> Result<Matrix<f64>> {
    let shape = Shape {
        system,
        a: system.number("a")?.filter(|&a| a != 0.0),
        ibrav,
        line,
    };
    let edges = shape.edges()?;
    let cosines = shape.cosines()?;
    let conventional =
        cell_from_shape(edges, cosines).ok_or_else(|| line.error("no cell has these angles"))?;
    if ibrav == -13 {
        context.warn(
            "ibrav -13 has the axes of Quantum ESPRESSO 6.5 and later; earlier versions had others",
        );
    }
    Ok(match ibrav {
        5 => rhombohedral_about_z(cosines[0]),
        -5 => rhombohedral_about_diagonal(cosines[0]),
        _ => fixed::multiply(&primitive(ibrav), &conventional),
    })
}

/// The lattice vectors of `ibrav`, as rows in the conventional cell.
pub fn primitive(ibrav: i32) -> Matrix<f64> {
    let halves = match ibrav {
        2 => [[-1, 0, 1], [0, 1, 1], [-1, 1, 0]],
        3 | 11 => [[1, 1, 1], [-1, 1, 1], [-1, -1, 1]],
        -3 => [[-1, 1, 1], [1, -1, 1], [1, 1, -1]],
        7 => [[1, -1, 1], [1, 1, 1], [-1, -1, 1]],
        9 | -13 => [[1, 1, 0], [-1, 1, 0], [0, 0, 2]],
        -9 => [[1, -1, 0], [1, 1, 0], [0, 0, 2]],
        91 => [[2, 0, 0], [0, 1, -1], [0, 1, 1]],
        10 => [[1, 0, 1], [1, 1, 0], [0, 1, 1]],
        13 => [[1, 0, -1], [0, 2, 0], [1, 0, 1]],
        _ => return fixed::identity(),
    };
    fixed::map(&halves, |n: i32| f64::from(n) / 2.0)
}

/// Three unit vectors around z, of which each two have this `cosine`.
fn rhombohedral_about_z(cosine: f64) -> Matrix<f64> {
    let x = (1.0 - cosine).sqrt() / 2f64.sqrt();
    let y = (1.0 - cosine).sqrt() / 6f64.sqrt();
    let z = (1.0 + 2.0 * cosine).sqrt() / 3f64.sqrt();
    [[x, -y, z], [0.0, 2.0 * y, z], [-x, -y, z]]
}

/// Three unit vectors around (1, 1, 1), of which each two have this `cosine`.
fn rhombohedral_about_diagonal(cosine: f64) -> Matrix<f64> {
    // They need u² + 2v² = 1 and 2uv + v² = cosine, so (u + 2v)² and (v − u)² are known.
    let sum = (1.0 + 2.0 * cosine).sqrt();
    let difference = (1.0 - cosine).sqrt();
    let u = (sum - 2.0 * difference) / 3.0;
    let v = (sum + difference) / 3.0;
    [[u, v, v], [v, u, v], [v, v, u]]
}
