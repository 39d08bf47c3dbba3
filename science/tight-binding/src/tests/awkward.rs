//! Models that are flat, noisy, or less symmetric than their crystal.

use super::{X, Y, Z, general, pauli_model, semimetal};
use crate::*;
use itertools::Itertools;
use seitz_base::Context;
use seitz_math::fixed;
use seitz_symmetry::{Lattice, Structure};
use std::f64::consts::{FRAC_PI_2, PI};

fn has_warned(context: &Context, words: &str) -> bool {
    context.warnings().concat().contains(words)
}

#[test]
fn a_wire_or_a_sheet_may_lie_along_any_axes() {
    for [a, b] in [[X, Y], [Y, Z], [Z, X]] {
        let context = Context::serial();
        let wire = pauli_model(&[
            (&[1], [0; 3], 0.5, 0.0),
            (&[1], a, 1.0, 0.0),
            (&[2], a, 1.0, -FRAC_PI_2),
        ]);
        for grid in [vec![20], wire.usual_topology_grid()] {
            let found = wire.invariants(&[0], &grid, None, &context).unwrap();
            assert!((found.berry_phase.unwrap() - PI).abs() < 1e-9);
        }
        let sheet = pauli_model(&[
            (&[3, 0], [0; 3], 1.0, 0.0),
            (&[3, 0], a, -1.0, 0.0),
            (&[3, 0], b, -1.0, 0.0),
            (&[1, 3], a, 1.0, -FRAC_PI_2),
            (&[2, 0], b, 1.0, -FRAC_PI_2),
        ]);
        let z2 = |grid: &[usize]| sheet.invariants(&[0, 1], grid, None, &context).unwrap().z2;
        assert_eq!(
            [z2(&[8, 8]), z2(&sheet.usual_topology_grid())],
            [Some(1); 2]
        );
        assert!(!has_warned(&context, "stack"));
        assert_eq!(z2(&[8, 8, 8]), Some(0));
        assert!(has_warned(&context, "stack of sheets"));
    }
}

#[test]
fn one_spin_channel_of_an_antiferromagnet_keeps_its_splitting() {
    let cube = Lattice::new(fixed::corner(&fixed::identity::<f64, 3>(), 3)).unwrap();
    let positions = vec![vec![0.0; 3], vec![0.5; 3]];
    let crystal = Structure::new(cube, positions, vec!["Cr".into(); 2], None).unwrap();
    let mut model = general(crystal, &["s"], false).1;
    model.onsite = vec![0.1, -0.1];
    let context = Context::serial();
    let (kept, change) = model.symmetrised(true, 1e-3, &context).unwrap();
    assert!(change < 1e-12 && has_warned(&context, "spin channel"));
    assert!(kept.symmetrised(true, 1e-3, &context).unwrap().1 < 1e-12);
    model.onsite = vec![0.01, -0.01];
    assert!(model.symmetrised(true, 1e-3, &context).unwrap().0.onsite[0].abs() < 1e-12);
}

#[test]
fn a_dirac_point_that_noise_splits_keeps_its_label() {
    let mut graphene = general(Structure::named("honeycomb").unwrap(), &["pz"], false).1;
    graphene.onsite = vec![0.0; 2];
    graphene.hoppings[0].amplitude += 0.002;
    let k = vec![vec![2.0 / 3.0, 1.0 / 3.0, 0.0]];
    let found = graphene
        .labels(k, None, None, 1e-3, &Context::serial())
        .unwrap();
    assert_eq!(found.irreps, ["K6"]);
}

#[test]
fn the_levels_that_keep_their_symmetry_are_labelled() {
    let mut model = general(Structure::named("sc").unwrap(), &["s", "p"], false).1;
    model.hoppings.clear();
    model.onsite = vec![-3.0, 1.0, 2.0, 3.0];
    let context = Context::serial();
    let labels =
        |bands: Option<&[usize]>| model.labels(vec![vec![0.0; 3]], bands, None, 1e-3, &context);
    let levels = labels(None).unwrap().levels;
    assert_eq!(
        levels.iter().map(|level| &level.label).collect_vec(),
        ["GM1+", "?", "?", "?"]
    );
    assert!(has_warned(&context, "less symmetry") && has_warned(&context, "num_iter"));
    assert!(labels(Some(&[2])).is_err());
}

#[test]
fn a_repeated_orbital_is_a_second_one() {
    let model = general(Structure::named("fcc").unwrap(), &["s", "p", "s"], false).1;
    assert_eq!(model.characters.unwrap(), ["s", "px", "py", "pz", "s:r=2"]);
}

#[test]
fn mirrors_have_conventional_indices() {
    let model = general(Structure::named("fcc").unwrap(), &["s"], false).1;
    let planes = model
        .mirror_planes(&[0], 4, 1e-3, &Context::serial())
        .unwrap();
    let family = |plane: &MirrorPlane| {
        let mirror = model.conventional_mirror(plane, 1e-3).unwrap();
        assert_eq!(mirror.direction, mirror.miller);
        mirror
            .miller
            .map(i64::abs)
            .into_iter()
            .sorted()
            .collect_vec()
    };
    assert_eq!(
        planes.iter().map(family).sorted().dedup().collect_vec(),
        [[0, 0, 1], [0, 1, 1]]
    );
}

/// The model with random hoppings of about this `size` added.
fn roughened(mut model: Model, size: f64) -> Model {
    let rough = crate::solve::levels::tests::random_model(
        3,
        model.size(),
        &mut fastrand::Rng::with_seed(3),
    );
    model
        .hoppings
        .extend(rough.hoppings.iter().map(|term| term.times(size)));
    model
}

#[test]
fn noise_makes_no_weyl_points_of_nodal_lines_or_dirac_points() {
    let found = |model: Model, band: usize| {
        let context = Context::serial();
        let nodes = roughened(model, 1e-3)
            .nodes(band, Some(&[12; 3]), &context)
            .unwrap();
        let kinds = nodes.points.iter().map(|node| node.kind).collect_vec();
        (
            kinds,
            !nodes.lines.is_empty(),
            has_warned(&context, "noise"),
        )
    };
    let ring = semimetal(&[3], &[(&[1], X, 1.0, -FRAC_PI_2)]);
    assert_eq!(found(ring, 0), (vec![], true, true));
    let dirac = semimetal(
        &[3, 0],
        &[(&[1, 3], X, 1.0, -FRAC_PI_2), (&[2, 0], Y, 1.0, -FRAC_PI_2)],
    );
    assert_eq!(found(dirac, 1), (vec![NodeKind::Dirac; 2], false, true));
    assert_eq!(
        found(super::weyl(), 0),
        (vec![NodeKind::Weyl; 2], false, false)
    );
}

#[test]
fn a_sheet_in_a_cell_with_vacuum_has_dirac_points() {
    let graphene = general(Structure::named("honeycomb").unwrap(), &["pz"], false).1;
    let upright = graphene.rebased(&[X, Z, Y]).unwrap();
    let found = upright.nodes(0, None, &Context::serial()).unwrap();
    assert!(found.lines.is_empty() && found.points.len() == 2);
    for node in found.points {
        assert!(
            node.kind == NodeKind::Dirac
                && node.k[1] == 0.0
                && (node.k[2].abs() - 1.0 / 3.0).abs() < 1e-7
        );
    }
}

#[test]
fn the_spectrum_at_the_opposite_k_is_what_it_would_be_alone() {
    let vectors = vec![
        vec![3.0, 0.0, 0.0],
        vec![0.4, 3.3, 0.0],
        vec![0.2, 0.5, 3.6],
    ];
    let positions = vec![vec![0.0, 0.0, 0.1], vec![0.4, 0.3, 0.55]];
    let lattice = seitz_symmetry::Lattice::new(vectors).unwrap();
    let crystal =
        seitz_symmetry::Structure::new(lattice, positions, vec!["A".into(), "B".into()], None)
            .unwrap();
    let (_, symmetric) = super::general(crystal, &["s"], true);
    for model in [symmetric.clone(), roughened(symmetric, 0.01)] {
        let spin_at = |kpoints: Vec<f64>| {
            let wanted = Surface {
                cut: Cut::Normal(2),
                side: Side::Top,
                termination: Some(0.2),
                kpoints: seitz_base::Array::new([kpoints.len() / 2, 2], kpoints),
                energies: vec![-0.3, 0.4],
                broadening: 0.2,
                symprec: 1e-3,
            };
            let [x, ..] = wanted
                .spectra(&model, &Context::serial())
                .unwrap()
                .spin
                .unwrap();
            x.into_elements()
        };
        let alone = spin_at(vec![-0.1, 0.8]);
        assert!(alone[0].abs() > 1e-6);
        assert!(super::close(
            &spin_at(vec![0.1, 0.2, -0.1, 0.8])[2..],
            &alone,
            1e-9
        ));
    }
}
