//! The Bravais lattice of a line or a plane, from its point group.

use super::table::{Bravais, Zone};
use seitz_math::fixed::{self, Matrix};
use seitz_math::gcd;
use seitz_symmetry::LatticeSymmetry;

/// The one Bravais lattice of a line.
pub fn chain() -> Bravais {
    Bravais {
        zone: Zone::new("chain", []),
        primitive: fixed::identity(),
    }
}

/// The Bravais lattice of a plane.
pub fn classify(symmetry: &LatticeSymmetry) -> Bravais {
    let rotations: Vec<Matrix<i64, 2>> = symmetry
        .rotations
        .iter()
        .map(|r| fixed::padded(r))
        .collect();
    let gram: Matrix<f64, 2> = fixed::padded(&symmetry.gram);
    // A rotation by θ has the trace 2 cos θ.
    let has_rotation = |trace| {
        rotations
            .iter()
            .any(|r| determinant(r) == 1 && fixed::trace(r) == trace)
    };
    let mirror = rotations.iter().find(|r| determinant(r) == -1);
    // The sign of the second vector that gives the reduced basis an acute angle.
    let acute = if gram[0][1] < 0.0 { -1 } else { 1 };

    let (zone, basis) = if has_rotation(1) {
        (Zone::new("hexagonal", []), [[1, 0], [0, -acute]])
    } else if has_rotation(0) {
        (Zone::new("square", []), fixed::identity())
    } else if let Some(mirror) = mirror {
        rectangular(mirror, &gram)
    } else {
        // An acute basis has an obtuse dual, which puts (1/2, 1/2) on the zone's edge.
        (Zone::new("oblique", []), [[1, 0], [0, acute]])
    };
    let in_given = fixed::multiply(&basis, &fixed::padded(&symmetry.to_reduced));
    let primitive = fixed::padded(&fixed::corner(&in_given, 2));
    Bravais {
        zone,
        primitive: fixed::map(&primitive, |n| n as f64),
    }
}

/// The zone of a lattice with a mirror, and its standard primitive cell in the reduced basis.
fn rectangular(mirror: &Matrix<i64, 2>, gram: &Matrix<f64, 2>) -> (Zone, Matrix<i64, 2>) {
    let squared = |vector: &[i64; 2]| {
        let vector = vector.map(|n| n as f64);
        fixed::dot(&fixed::row_times(&vector, gram), &vector)
    };
    // The conventional cell lies along the mirror and across it, the shorter side first.
    let mut sides = [1, -1].map(|eigenvalue| eigenvector(mirror, eigenvalue));
    sides.sort_by(|a, b| squared(a).total_cmp(&squared(b)));
    if determinant(&sides).abs() == 1 {
        return (Zone::new("rectangular", []), sides);
    }
    let [a, b] = sides;
    let zone = Zone::new(
        "centred-rectangular",
        [(1.0 + squared(&a) / squared(&b)) / 4.0],
    );
    let diagonals = [fixed::subtract(&a, &b), fixed::add(&a, &b)];
    (zone, fixed::map(&diagonals, |n| n / 2))
}

fn determinant([[a, b], [c, d]]: &Matrix<i64, 2>) -> i64 {
    a * d - b * c
}

/// The shortest lattice vector that a mirror multiplies by `eigenvalue`: a row of the mirror plus
/// that multiple of 1.
fn eigenvector(&[[a, b], [c, d]]: &Matrix<i64, 2>, eigenvalue: i64) -> [i64; 2] {
    let row = if [a + eigenvalue, b] != [0, 0] {
        [a + eigenvalue, b]
    } else {
        [c, d + eigenvalue]
    };
    let sign = if row < [0, 0] { -1 } else { 1 };
    row.map(|n| sign * n / gcd(row[0], row[1]))
}
