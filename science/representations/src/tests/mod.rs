//! Laws that hold in any basis, and published results. The sweeps of whole domains are ignored; a seeded sample is not.

mod laws;

mod relations;

use crate::Wavevector;
use crate::groups::Cosets;
use crate::little_groups::KType;
use seitz_math::dense::CMatrix;
use seitz_symmetry::SpaceGroup;

const ROUNDING: f64 = 1e-9;

fn space_group(number: i32) -> &'static Cosets {
    Cosets::of(SpaceGroup::numbered(number).unwrap())
}

fn magnetic_group(uni: i32) -> &'static Cosets {
    Cosets::of(SpaceGroup::magnetic(uni).unwrap())
}

/// One wavevector on each point, line and plane.
fn wavevectors(cosets: &Cosets) -> impl Iterator<Item = Wavevector> + Clone + use<> {
    KType::all(cosets.group.number)
        .iter()
        .map(|kind| kind.generic_point())
}

/// A B, or A B* if A is antiunitary.
fn after(first: &CMatrix, antiunitary: bool, second: &CMatrix) -> CMatrix {
    if antiunitary {
        first * &second.conjugate()
    } else {
        first * second
    }
}

fn is_unitary(matrix: &CMatrix) -> bool {
    (matrix * &matrix.adjoint()).distance(&CMatrix::identity(matrix.rows)) < ROUNDING
}
