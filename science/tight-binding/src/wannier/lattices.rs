//! The cells that a run's files and the user give, which must all be one.

use itertools::{Itertools, iproduct};
use seitz_base::{Error, Result};
use seitz_math::fixed;
use seitz_symmetry::{Lattice, Moments, Structure};

/// Cells that were typed to three decimals differ by less than this share.
const SAME_CELL: f64 = 2e-3;

/// The error for a `given` cell that is not the model's `own`.
fn other_cell(given: &Lattice, own: &Lattice) -> Error {
    let spelt = |lattice: &Lattice| {
        lattice
            .rows()
            .iter()
            .map(|row| format!("({:.3})", row.iter().format(", ")))
            .join(" ")
    };
    Error::new(format!(
        "its cell {} does not fit the model's, {}; give the cell of the DFT run",
        spelt(given),
        spelt(own)
    ))
}

/// Refuses a cell whose vectors are not the model's. Projections and r share one Cartesian frame, so
/// a turned cell will not do.
pub fn check_same_vectors(given: &Lattice, own: &Lattice) -> Result<()> {
    for (first, second) in given.matrix().iter().zip(&own.matrix()) {
        if fixed::norm(&fixed::subtract(first, second)) > SAME_CELL * fixed::norm(second) {
            return Err(other_cell(given, own));
        }
    }
    Ok(())
}

/// Refuses a cell whose lengths and angles are not the model's.
pub fn check_same_shape(given: &Lattice, own: &Lattice) -> Result<()> {
    let metric = |lattice: &Lattice| {
        fixed::multiply(&lattice.matrix(), &fixed::transpose(&lattice.matrix()))
    };
    let first = metric(given);
    let second = metric(own);
    let agrees = |(i, j): (usize, usize)| {
        (first[i][j] - second[i][j]).abs() <= SAME_CELL * (second[i][i] * second[j][j]).sqrt()
    };
    match given.dimension() == 3 && iproduct!(0..3, 0..3).all(agrees) {
        true => Ok(()),
        false => Err(other_cell(given, own)),
    }
}

/// The crystal, turned into the Cartesian frame of the model's `lattice`.
pub fn in_frame(structure: &Structure, lattice: &Lattice) -> Result<Structure> {
    check_same_shape(&structure.lattice, lattice)?;
    let mut turned = Structure {
        lattice: lattice.clone(),
        ..structure.clone()
    };
    if let Some(Moments::Vectors(moments)) = &mut turned.moments {
        // A moment is axial, so it changes sign with the hand of the cell.
        let hand = (structure.lattice.determinant() * lattice.determinant()).signum();
        for moment in moments {
            let carried = lattice.cartesian(&structure.lattice.fractional(moment));
            *moment = fixed::padded_vector(&carried).map(|x| hand * x);
        }
    }
    Ok(turned)
}
