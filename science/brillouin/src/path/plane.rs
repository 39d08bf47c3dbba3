//! The Bravais lattice of a line or a plane, from its point group.

use super::table::Bravais;
use seitz_math::fixed::{self, Matrix};
use seitz_math::gcd;
use seitz_symmetry::LatticeSymmetry;

pub fn chain() -> Bravais {
    Bravais {
        name: "chain",
        parameters: Vec::new(),
        primitive: fixed::identity(),
    }
}

pub fn classify(symmetry: &LatticeSymmetry) -> Bravais {
    let rotations: Vec<Matrix<i64, 2>> = symmetry
        .rotations
        .iter()
        .map(|rotation| fixed::padded(rotation))
        .collect();
    let gram: Matrix<f64, 2> = fixed::padded(&symmetry.gram);
    let squared = |v: &[i64; 2]| {
        fixed::dot(
            &fixed::row_times(&v.map(|n| n as f64), &gram),
            &v.map(|n| n as f64),
        )
    };
    let turns = |trace| {
        rotations
            .iter()
            .any(|r| determinant(r) == 1 && fixed::trace(r) == trace)
    };
    let acute = if gram[0][1] < 0.0 { -1 } else { 1 };
    let (name, parameters, basis) = if turns(1) {
        ("hexagonal", vec![], [[1, 0], [0, -acute]])
    } else if turns(0) {
        ("square", vec![], fixed::identity())
    } else if let Some(mirror) = rotations
        .iter()
        .find(|rotation| determinant(rotation) == -1)
    {
        let mut axes = [1, -1].map(|eigenvalue| eigenvector(mirror, eigenvalue));
        axes.sort_by(|a, b| squared(a).total_cmp(&squared(b)));
        let [a, b] = axes;
        if determinant(&axes).abs() == 1 {
            ("rectangular", vec![], axes)
        } else {
            let centres = [fixed::subtract(&a, &b), fixed::add(&a, &b)];
            (
                "centred-rectangular",
                vec![(1.0 + squared(&a) / squared(&b)) / 4.0],
                fixed::map(&centres, |n| n / 2),
            )
        }
    } else {
        // An acute basis has an obtuse dual, which puts (1/2, 1/2) on the zone's edge.
        ("oblique", vec![], [[1, 0], [0, acute]])
    };
    let primitive = fixed::corner(
        &fixed::multiply(&basis, &fixed::padded(&symmetry.to_reduced)),
        2,
    );
    Bravais {
        name,
        parameters,
        primitive: fixed::map(&fixed::padded(&primitive), |n| n as f64),
    }
}

fn determinant([[a, b], [c, d]]: &Matrix<i64, 2>) -> i64 {
    a * d - b * c
}

/// The shortest lattice vector that a mirror multiplies by `eigenvalue`: a row of the mirror plus that multiple of 1.
fn eigenvector(&[[a, b], [c, d]]: &Matrix<i64, 2>, eigenvalue: i64) -> [i64; 2] {
    let row = if [a + eigenvalue, b] != [0, 0] {
        [a + eigenvalue, b]
    } else {
        [c, d + eigenvalue]
    };
    let sign = if row < [0, 0] { -1 } else { 1 };
    row.map(|n| sign * n / gcd(row[0], row[1]))
}
