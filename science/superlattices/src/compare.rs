//! How two lattices are related, whatever bases they are given in.

use seitz_base::{At, Result, ensure};
use seitz_math::{isometry::isometries, rows};
use seitz_symmetry::Lattice;

/// What holds of two lattices.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// They have the same points.
    pub same: bool,
    /// Every point of the first is one of the second.
    pub first_in_second: bool,
    /// Every point of the second is one of the first.
    pub second_in_first: bool,
    /// A rotation or reflection takes one to the other.
    pub congruent: bool,
}

/// Whether every point of `sparse` is one of `dense`. Both bases are reduced.
fn lies_in(sparse: &Lattice, dense: &Lattice) -> bool {
    /// In a much denser lattice, any point is near a lattice point; a match must be far closer than
    /// chance.
    const MOST_OFF_INTEGER: f64 = 1e-2;
    sparse.rows().iter().all(|vector| {
        let coordinates = dense.fractional(vector);
        let errors: Vec<_> = coordinates.iter().map(|x| x - x.round()).collect();
        errors.iter().all(|error| error.abs() < MOST_OFF_INTEGER)
            && rows::norm(&dense.cartesian(&errors)) <= Lattice::SLACK * rows::norm(vector)
    })
}

/// Compares two lattices of one dimension.
pub fn compare(first: &Lattice, second: &Lattice) -> Result<Comparison> {
    let short = |lattice: &Lattice| Lattice::new(lattice.reduced()?.basis);
    let first = short(first).at("first")?;
    let second = short(second).at("second")?;
    ensure!(
        first.dimension() == second.dimension(),
        "the first lattice has dimension {}, and the second {}",
        first.dimension(),
        second.dimension()
    );
    let first_in_second = lies_in(&first, &second);
    let second_in_first = lies_in(&second, &first);
    // A matching set of vectors is a basis only if the volumes agree; otherwise it spans a
    // sublattice.
    /// A sublattice has at least twice the volume, so a rough comparison is enough.
    const SAME_VOLUME: f64 = 0.1;
    let volume_ratio = (first.determinant() / second.determinant()).abs();
    let congruent = (volume_ratio - 1.0).abs() < SAME_VOLUME
        && !isometries(first.rows(), second.rows(), Lattice::SLACK, 1)?.is_empty();
    Ok(Comparison {
        same: first_in_second && second_in_first,
        first_in_second,
        second_in_first,
        congruent,
    })
}
