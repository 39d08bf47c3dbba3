//! What is made of a run's k-points: paths, grids, gaps and densities.

use super::*;
use crate::{Filling, Spin};
use itertools::{Itertools, iproduct};
use seitz_base::Array;
use std::f64::consts::TAU;

/// Silicon's cell with two cosine bands a `gap` apart, and two electrons.
fn run_at(kpoints: Vec<[f64; 3]>, gap: f64) -> Run {
    let levels = |k: &[f64; 3]| {
        let lower = (TAU * k[0]).cos();
        [lower, lower + 2.0 + gap]
    };
    let energies = Array::new(
        [1, kpoints.len(), 2],
        kpoints.iter().flat_map(levels).collect(),
    );
    let mut run = Run::new("test", Spin::Unpolarised, kpoints, energies).unwrap();
    run.set_structure(read(&silicon()).unwrap().structure.unwrap());
    run.electrons = Some(2.0);
    run
}

/// Lines of five points each, both ends included, as VASP lists them.
fn lines(ends: &[[[f64; 3]; 2]]) -> Vec<[f64; 3]> {
    let point = |([from, to], step): (&[[f64; 3]; 2], i32)| {
        [0, 1, 2].map(|i| from[i] + (to[i] - from[i]) * f64::from(step) / 4.0)
    };
    iproduct!(ends, 0..5).map(point).collect()
}

fn grid(size: i32, shift: f64) -> Vec<[f64; 3]> {
    let points = iproduct!(0..size, 0..size, 0..size);
    points
        .map(|(a, b, c)| [a, b, c].map(|i| (f64::from(i) + shift) / f64::from(size)))
        .collect()
}

#[test]
fn a_path_is_named_through_turns_jumps_and_other_arms() {
    let [gamma, x, u, k] = [
        [0.0; 3],
        [0.0, -0.5, -0.5],
        [0.625, 0.25, 0.625],
        [0.375, 0.375, 0.75],
    ];
    let through_gamma = [[-0.5; 3], [0.5; 3]];
    let path = lines(&[
        [x, gamma],
        [gamma, u],
        [k, [0.1, 0.2, 25.0 / 34.0]],
        through_gamma,
    ]);
    let names = "X Γ Γ U K (1/10, 1/5, 0.735) L Γ L";

    let mut hybrid = run_at([grid(2, 0.0), path.clone()].concat(), 1.0);
    hybrid.set_weights((0..28).map(|point| f64::from(point < 8)).collect());
    for (run, first) in [(run_at(path, 1.0), 0), (hybrid, 8)] {
        let (path, points) = run.path(&Context::serial()).unwrap();
        assert_eq!(path.ticks.iter().map(|tick| &tick.label).join(" "), names);
        assert_eq!((points[0], run.has_grid()), (first, first > 0));
        // ΓX is 2π/a, and the jump from U to K has no length.
        assert_near(
            &[path.distances[4], path.distances[10]],
            &[TAU / 5.43, path.distances[9]],
            1e-9,
        );
    }
}

#[test]
fn a_grid_is_no_path_and_its_density_holds_every_state() {
    let context = Context::serial();
    for shift in [0.0, 0.5] {
        let run = run_at(grid(6, shift), 1.0);
        assert!(run.path(&context).is_none());
        let density = run.density_of_states(None, &context).unwrap().unwrap();
        let step = density.energies[1] - density.energies[0];
        assert_near(
            &[step * density.total.elements().iter().sum::<f64>()],
            &[4.0],
            1e-5,
        );
    }
}

#[test]
fn the_gap_follows_the_count_of_electrons() {
    assert_near(
        &[run_at(grid(2, 0.0), 0.7).filling().gap().unwrap()],
        &[0.7],
        1e-12,
    );
    assert_eq!(run_at(grid(2, 0.0), -0.1).filling(), Filling::Metal);
    let mut run = run_at(grid(2, 0.0), 0.7);
    // A grid that misses the top of the valence band puts the Fermi energy below it.
    run.fermi_energy = Some(0.8);
    assert_eq!(run.zero_of_energy(), Some(1.0));
    for (electrons, filling) in [
        (Some(3.0), Filling::Metal),
        (Some(4.0), Filling::NoEmptyBand),
        (None, Filling::Unknown),
    ] {
        run.electrons = electrons;
        assert_eq!(run.filling(), filling);
    }
    // Occupations that are wrong at single points, as along a path, still count the electrons.
    run.set_occupations([[[0.5, 0.0]; 4], [[1.0, 0.5]; 4]].concat().concat());
    assert_near(&[run.filling().gap().unwrap()], &[0.7], 1e-12);
}

#[test]
fn fixed_occupations_above_a_gap_close_it() {
    let mut run = run_at(grid(2, 0.0), 0.7);
    run.set_occupations([[0.35, 0.65]; 8].concat());
    assert_eq!(
        (run.filling(), run.defies_its_gap()),
        (Filling::Metal, true)
    );
}

#[test]
fn with_no_empty_band_the_zero_is_the_highest_level() {
    let mut run = run_at(grid(2, 0.0), 1.0);
    run.electrons = Some(4.0);
    run.fermi_energy = Some(3.5);
    assert_eq!(run.zero_of_energy(), Some(4.0));
}

#[test]
fn a_model_is_paired_with_the_bands_that_it_has() {
    let run = read(&silicon()).unwrap();
    let upper = (0..17).flat_map(|k| run.bands_at(0, k)[1..6].iter().map(|energy| energy + 0.01));
    let model = Array::new([17, 5], upper.collect());
    let near_gap = run
        .compare(0, &model, run.default_window().unwrap())
        .unwrap();
    assert_near(&[near_gap.mean, near_gap.rms], &[0.01; 2], 1e-9);
    assert_eq!(
        (near_gap.missing, near_gap.extra, near_gap.bands_below),
        (0, 0, 1)
    );
    assert_eq!(
        run.compare(0, &model, [-99.0, 99.0]).unwrap().missing,
        3 * 17
    );
}

#[test]
fn the_usual_path_of_the_simple_cubic_lattice_is_no_grid() {
    let gamma = [0.0; 3];
    let x = [0.0, 0.5, 0.0];
    let m = [0.5, 0.5, 0.0];
    let r = [0.5; 3];
    let path = lines(&[[gamma, x], [x, m], [m, gamma], [gamma, r], [r, x], [r, m]]);
    let mut run = run_at(path, 1.0);
    let cube = vec![
        vec![4.0, 0.0, 0.0],
        vec![0.0, 4.0, 0.0],
        vec![0.0, 0.0, 4.0],
    ];
    let lattice = seitz_symmetry::Lattice::new(cube).unwrap();
    run.set_structure(seitz_symmetry::Structure::bare(lattice));
    assert!(!run.has_grid());
    assert!(run.path(&Context::serial()).is_some());
}

#[test]
fn points_with_a_token_weight_are_the_path() {
    let path = lines(&[[[0.0; 3], [0.5, 0.0, 0.5]]]);
    let mut run = run_at([grid(2, 0.0), path].concat(), 1.0);
    run.set_weights([vec![1.0; 8], vec![1e-7; 5]].concat());
    assert_eq!(run.path(&Context::serial()).unwrap().1, [8, 9, 10, 11, 12]);
}

#[test]
fn a_metals_fermi_energy_from_a_path_is_doubted() {
    let path = lines(&[[[0.0; 3], [0.5, 0.0, 0.5]]]);
    for (kpoints, gap, is_doubted) in [
        (path.clone(), -0.1, true),
        (path, 1.0, false),
        (grid(4, 0.0), -0.1, false),
    ] {
        let mut run = run_at(kpoints, gap);
        run.fermi_energy = Some(1.0);
        let context = Context::serial();
        run.doubt_fermi_energy(&context);
        assert_eq!(!context.warnings().is_empty(), is_doubted);
    }
}
