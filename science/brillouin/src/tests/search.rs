use super::*;
use crate::{Demand, Gamma, Grid, Orbits, search};
use itertools::iproduct;
use seitz_base::Context;
use seitz_math::reduce::minkowski_small;

/// The least count over every Hermite form and shift of halves with up to `most` points.
fn brute_force(lattice: &Lattice, group: &Group, demand: Demand, most: i64) -> usize {
    let cell = lattice.matrix();
    let rotations = group.rotations();
    let mut best = usize::MAX;
    let gram = fixed::multiply(&cell, &fixed::transpose(&cell));
    let diagonals = iproduct!(1..=most, 1..=most, 1..=most)
        .filter(|(a, c, f)| (demand.min_points..=most).contains(&(a * c * f)));
    for matrix in diagonals.flat_map(|(a, c, f)| {
        iproduct!(0..a, 0..a, 0..c).map(move |(b, d, e)| [[a, 0, 0], [b, c, 0], [d, e, f]])
    }) {
        let keeps = |rotation| {
            let scaled = fixed::multiply(
                &fixed::multiply(&matrix, rotation),
                &fixed::adjugate(&matrix),
            );
            scaled
                .as_flattened()
                .iter()
                .all(|entry| entry % fixed::determinant(&matrix) == 0)
        };
        let distance = || {
            fixed::norm(&fixed::row_times(
                &minkowski_small(matrix, &gram)[0].map(|n| n as f64),
                &cell,
            ))
        };
        if !rotations.iter().all(keeps) || distance() < demand.min_distance {
            continue;
        }
        for shift in iproduct!([0.0, 0.5], [0.0, 0.5], [0.0, 0.5]).map(<[f64; 3]>::from) {
            let orbits = Orbits::of(
                &Grid::new(&matrix, shift).unwrap(),
                group,
                false,
                &Context::serial(),
            )
            .unwrap();
            if orbits.broken == 0
                && demand.gamma
                    != if shift == [0.0; 3] {
                        Gamma::Excluded
                    } else {
                        Gamma::Included
                    }
            {
                best = best.min(orbits.weights.len());
            }
        }
    }
    best
}

#[test]
fn no_grid_beats_the_one_found() {
    let mut random = fastrand::Rng::with_seed(2);
    let context = Context::serial();
    for cell in bravais_cells().iter().cycle().take(70) {
        let sites = skewed(cell, &mut random);
        let lattice = &sites.structure.lattice;
        let group = some_group(&sites, &mut random);
        let demand = Demand {
            vacuum: None,
            min_distance: lattice.determinant().abs().cbrt() * (0.5 + 2.5 * random.f64()),
            min_points: random.i64(1..=12),
            gamma: random
                .choice([Gamma::Auto, Gamma::Included, Gamma::Excluded])
                .unwrap(),
        };
        let (best, diagonal) = search(lattice, &group, demand, &context).unwrap();
        for choice in diagonal.into_iter().chain([best]) {
            let orbits = Orbits::of(
                &Grid::new(&choice.grid, choice.shift).unwrap(),
                &group,
                false,
                &context,
            )
            .unwrap();
            assert_eq!(
                (orbits.weights.len() as i64, orbits.broken),
                (choice.count, 0)
            );
            assert!(choice.distance >= demand.min_distance && choice.count >= best.count);
        }
        let most = (best.count * group.operations().len() as i64)
            .min(60)
            .max(fixed::determinant(&best.grid).abs());
        assert_eq!(
            brute_force(lattice, &group, demand, most) as i64,
            best.count,
            "{cell:?} {demand:?}"
        );
    }
}
