//! The cell of each `ibrav`, as pw.x's input description defines it.

use super::namelist::Namelist;
use crate::read::text::{Span, cell_from_shape};
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// The cell of the `kind` that `ibrav` gives or implies, in units of `alat`.
pub fn cell(kind: i32, ibrav: Span, system: &Namelist, context: &Context) -> Result<Matrix<f64>> {
    let a = system.number("a")?.filter(|&a| a != 0.0);
    let key = |celldm: &'static str, named: &'static str| if a.is_some() { named } else { celldm };
    let ratio = |key: &str| match system.number(&key.to_lowercase())? {
        Some(length) if length > 0.0 => Ok(length / a.unwrap_or(1.0)),
        _ => Err(ibrav.error(format_args!("ibrav {kind} needs a positive {key}"))),
    };
    let cosine = |celldm, named| {
        system
            .number(key(celldm, named))
            .map(Option::unwrap_or_default)
    };
    let b = || ratio(key("celldm(2)", "B"));
    let c = || ratio(key("celldm(3)", "C"));
    let (edges, cosines) = match kind {
        1..=3 | -3 => ([1.0; 3], [0.0; 3]),
        4 => ([1.0, 1.0, c()?], [0.0, 0.0, -0.5]),
        5 | -5 => ([1.0; 3], [cosine("celldm(4)", "cosab")?; 3]),
        6 | 7 => ([1.0, 1.0, c()?], [0.0; 3]),
        8..=11 | -9 | 91 => ([1.0, b()?, c()?], [0.0; 3]),
        12 | 13 => ([1.0, b()?, c()?], [0.0, 0.0, cosine("celldm(4)", "cosab")?]),
        -12 | -13 => ([1.0, b()?, c()?], [0.0, cosine("celldm(5)", "cosac")?, 0.0]),
        14 => (
            [1.0, b()?, c()?],
            [
                cosine("celldm(4)", "cosbc")?,
                cosine("celldm(5)", "cosac")?,
                cosine("celldm(6)", "cosab")?,
            ],
        ),
        _ => return Err(ibrav.error(format_args!("there is no ibrav {kind}"))),
    };
    let conventional =
        cell_from_shape(edges, cosines).ok_or_else(|| ibrav.error("no cell has these angles"))?;
    if kind == -13 {
        context.warn(
            "ibrav -13 has the axes of Quantum ESPRESSO 6.5 and later; earlier versions had others",
        );
    }
    Ok(match kind {
        5 | -5 => rhombohedral(cosines[0], kind < 0),
        _ => fixed::multiply(&primitive(kind), &conventional),
    })
}

/// The cell's vectors, as rows in the conventional cell.
pub fn primitive(kind: i32) -> Matrix<f64> {
    let halves = match kind {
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

/// Unit vectors about z, or about (1, 1, 1).
fn rhombohedral(cosine: f64, about_diagonal: bool) -> Matrix<f64> {
    let along = (1.0 + 2.0 * cosine).sqrt();
    let across = (1.0 - cosine).sqrt();
    if about_diagonal {
        let u = (along - 2.0 * across) / 3.0;
        let v = (along + across) / 3.0;
        return [[u, v, v], [v, u, v], [v, v, u]];
    }
    let x = across / 2f64.sqrt();
    let y = across / 6f64.sqrt();
    let z = along / 3f64.sqrt();
    [[x, -y, z], [0.0, 2.0 * y, z], [-x, -y, z]]
}
