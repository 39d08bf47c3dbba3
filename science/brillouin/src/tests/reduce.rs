use super::*;

use crate::{Code, Grid, Orbits, first_zone};
use itertools::{Itertools, iproduct};
use seitz_base::{Array, Context};

#[test]
fn orbits_are_those_of_brute_force_on_any_grid() {
    let mut random = fastrand::Rng::with_seed(1);
    let context = Context::serial();
    for cell in bravais_cells().iter().cycle().take(280) {
        let sites = skewed(cell, &mut random);
        let lattice = &sites.structure.lattice;
        let group = some_group(&sites, &mut random);
        let scale = random.i64(1..=2);
        let matrix = [(); 3].map(|_| [(); 3].map(|_| scale * random.i64(-2..=2)));
        let shift = [(); 3].map(|_| {
            random
                .choice([0.0, 0.0, 0.5, 0.5, -0.25, 1.0 / 3.0, 0.1f64.sqrt()])
                .unwrap()
        });
        let Ok(grid) = Grid::new(&matrix, shift) else {
            continue;
        };
        let orbits = Orbits::of(&grid, &group, true, &context).unwrap();
        let all = first_zone(
            &grid,
            &(0..grid.total() as u32).collect_vec(),
            lattice,
            &context,
        )
        .unwrap();
        let (all, _) = all.elements().as_chunks::<3>();
        let floats = |m: &Matrix<i64>| fixed::map(m, |n| n as f64);
        let rotations = group.rotations().iter().map(floats).collect_vec();
        let joins = |rotation, from, to| {
            is_whole(fixed::subtract(&fixed::times_column(rotation, from), to))
        };
        let dual = fixed::padded(&lattice.reciprocal());
        let short = fixed::padded(
            &seitz_math::reduce::minkowski(&lattice.reciprocal())
                .unwrap()
                .basis,
        );
        for (k, &(orbit, operation)) in all.iter().zip(&orbits.mapping) {
            assert!(is_whole(fixed::subtract(
                &fixed::times_column(&floats(&matrix), k),
                &shift
            )));
            assert!(joins(
                &rotations[operation as usize],
                &all[orbits.representatives[orbit as usize] as usize],
                k
            ));
            let cartesian = fixed::row_times(k, &dual);
            for step in
                iproduct!(-2..=2, -2..=2, -2..=2).map(|step| <[i32; 3]>::from(step).map(f64::from))
            {
                let cousin = fixed::add(&cartesian, &fixed::row_times(&step, &short));
                assert!(fixed::norm(&cousin) > fixed::norm(&cartesian) - 1e-9);
            }
        }
        for (&first, &weight) in orbits.representatives.iter().zip(&orbits.weights) {
            let equivalent = all
                .iter()
                .filter(|k| rotations.iter().any(|r| joins(r, &all[first as usize], k)));
            assert_eq!(equivalent.count(), weight as usize);
        }
    }
}

#[test]
fn long_runs_and_several_tasks_lose_no_point() {
    let context = Context::serial();
    let group = Group::of(
        &Sites {
            structure: Structure::named("sc").unwrap(),
            symprec: None,
        },
        true,
        &Context::serial(),
    )
    .unwrap();
    let orbits = |matrix| {
        Orbits::of(
            &Grid::new(&matrix, [0.0; 3]).unwrap(),
            &group,
            false,
            &context,
        )
        .unwrap()
        .weights
    };
    // The points 0 ≤ z ≤ y ≤ x ≤ 35, and 0 ≤ y ≤ x ≤ 300.
    for (sizes, count) in [
        ([70, 70, 70], 36 * 37 * 38 / 6),
        ([601, 601, 1], 301 * 302 / 2),
    ] {
        let weights = orbits([[sizes[0], 0, 0], [0, sizes[1], 0], [0, 0, sizes[2]]]);
        assert_eq!(
            (
                weights.len(),
                weights.into_iter().map(i64::from).sum::<i64>()
            ),
            (count, sizes.iter().product())
        );
    }
}

#[test]
fn a_ferromagnet_without_inversion_tells_k_from_its_negative() {
    let mut sites = skewed(&bravais_cells()[13], &mut fastrand::Rng::with_seed(0));
    let positions = vec![vec![0.0; 3], sites.structure.lattice.fractional(&[0.25; 3])];
    sites.structure = Structure {
        positions,
        species: vec!["Mn".into(), "Sb".into()],
        ..sites.structure
    };
    assert_eq!(
        Group::of(&sites, true, &Context::serial())
            .unwrap()
            .operations()
            .len(),
        48
    );
    sites.structure.moments = Some(seitz_symmetry::Moments::Vectors(vec![
        [0.0, 0.0, 4.0],
        [0.0; 3],
    ]));
    assert_eq!(
        [true, false].map(|reversal| Group::of(&sites, reversal, &Context::serial())
            .unwrap()
            .operations()
            .len()),
        [8, 4]
    );
}

#[test]
fn each_code_gets_its_own_spelling_of_a_grid() {
    let kpoints = Array::new([2, 3], vec![0.0, 0.0, 0.0, 0.5, 0.0, -0.25]);
    let words = |code: Code| {
        code.grid(&kpoints, &[1.0, 3.0])
            .unwrap()
            .text()
            .replace("00000000000", "")
            .split_whitespace()
            .join(" ")
    };
    assert!(words(Code::Vasp).ends_with(" 2 Reciprocal 0.000 0.000 0.000 1 0.500 0.000 -0.250 3"));
    assert_eq!(
        words(Code::Espresso),
        "K_POINTS crystal 2 0.000 0.000 0.000 1 0.500 0.000 -0.250 3"
    );
    assert_eq!(
        words(Code::Abinit),
        "kptopt 0 nkpt 2 kpt 0.000 0.000 0.000 0.500 0.000 -0.250 wtk 2.500e-1 7.500e-1"
    );
    assert!(Code::Vasp.grid(&kpoints, &[1.0]).is_err());
}
