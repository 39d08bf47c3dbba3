//! The fast methods against slow and obvious ones, and against published numbers.

mod path;
mod reduce;
mod search;

use crate::Group;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Sites;
use seitz_symmetry::{Lattice, Structure};

/// One cell of each of the 14 Bravais lattices, from triclinic to cubic.
fn bravais_cells() -> Vec<Matrix<f64>> {
    let simple = [[2, 0, 0], [0, 2, 0], [0, 0, 2]];
    let base = [[1, -1, 0], [1, 1, 0], [0, 0, 2]];
    let body = [[-1, 1, 1], [1, -1, 1], [1, 1, -1]];
    let face = [[0, 1, 1], [1, 0, 1], [1, 1, 0]];
    let right = |b, c| [[1.0, 0.0, 0.0], [0.0, b, 0.0], [0.0, 0.0, c]];
    let systems: [(Matrix<f64>, &[Matrix<i32>]); 7] = [
        (
            [[1.0, 0.0, 0.0], [0.21, 1.13, 0.0], [-0.37, 0.29, 1.31]],
            &[simple],
        ),
        (
            [[1.0, 0.0, 0.0], [0.0, 1.17, 0.0], [-0.31, 0.0, 1.43]],
            &[simple, base],
        ),
        (right(1.19, 1.53), &[simple, base, body, face]),
        (right(1.0, 1.27), &[simple, body]),
        (
            [
                [1.0, 0.0, 0.0],
                [-0.5, 0.75f64.sqrt(), 0.0],
                [0.0, 0.0, 1.37],
            ],
            &[simple],
        ),
        (
            [[1.0, 0.17, 0.17], [0.17, 1.0, 0.17], [0.17, 0.17, 1.0]],
            &[simple],
        ),
        (right(1.0, 1.0), &[simple, body, face]),
    ];
    let centred =
        |cell, halves| fixed::multiply(&fixed::map(halves, |n| f64::from(n) / 2.0), &cell);
    systems
        .iter()
        .flat_map(|(cell, centrings)| centrings.iter().map(|halves| centred(*cell, halves)))
        .collect()
}

/// A bare lattice, in a random basis of either hand.
fn skewed(cell: &Matrix<f64>, random: &mut fastrand::Rng) -> Sites {
    let mut cell = *cell;
    for _ in 0..3 {
        let factor = f64::from(random.i32(-2..=2));
        cell[0] = fixed::add(&cell[0], &cell[1].map(|x| factor * x));
        random.shuffle(&mut cell);
    }
    Sites {
        structure: Structure::bare(Lattice::new(fixed::corner(&cell, 3)).unwrap()),
        symprec: None,
    }
}

/// The lattice's group, or the subgroup of two of its operations.
fn some_group(sites: &Sites, random: &mut fastrand::Rng) -> Group {
    let full = Group::of(sites, true, &seitz_base::Context::serial()).unwrap();
    if random.bool() {
        return full;
    }
    let generators = [(); 2].map(|_| seitz_symmetry::Operation {
        rotation: random.choice(full.operations()).unwrap().rotation,
        ..seitz_symmetry::Operation::identity()
    });
    Group::generated(&generators, random.bool()).unwrap()
}

fn is_whole(vector: [f64; 3]) -> bool {
    vector.iter().all(|x| (x - x.round()).abs() < 1e-6)
}
