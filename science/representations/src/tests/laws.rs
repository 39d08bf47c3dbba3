//! The group law, unitarity, orthogonality and completeness, and the consistency of labels.

use super::*;
use crate::landau::RealStar;
use crate::little_groups::{Location, Star};
use crate::{Group, LittleGroup, Wigner, cell_characters};
use itertools::{Itertools, iproduct};
use seitz_base::Context;
use seitz_math::{Complex64, fixed};
use seitz_symmetry::{Lattice, Moments, Structure};

fn check_little(cosets: &'static Cosets, k: Wavevector, spinor: bool) {
    let little = LittleGroup::new(cosets, k, spinor).unwrap();
    let place = format!("{} at {k}, spinor {spinor}", cosets.group);
    let order = little.unitary_order();
    let mut squares = 0.0;
    for (irrep, (g, h)) in iproduct!(
        &little.irreps,
        iproduct!(0..little.members.len(), 0..little.members.len())
    ) {
        let product = cosets.times(little.members[g].into(), little.members[h].into());
        let wanted =
            irrep.matrices[little.place(product.coset).unwrap()].scaled(product.phase(&k, spinor));
        assert!(
            after(&irrep.matrices[g], g >= order, &irrep.matrices[h]).distance(&wanted) < ROUNDING,
            "{place}"
        );
    }
    for irrep in &little.irreps {
        let characters = little.characters(irrep);
        assert!(irrep.matrices.iter().all(is_unitary), "{place}");
        assert!(
            little
                .irreps
                .iter()
                .all(|other| little.multiplicity(other, &characters)
                    == usize::from(other.label == irrep.label)),
            "{place}"
        );
        squares += (irrep.dim().pow(2) * order) as f64
            / characters.iter().map(Complex64::norm_sqr).sum::<f64>();
    }
    assert!((squares - order as f64).abs() < ROUNDING, "{place}");
}

fn check_group(cosets: &'static Cosets) {
    iproduct!(wavevectors(cosets), [false, true])
        .for_each(|(k, spinor)| check_little(cosets, k, spinor));
}

#[test]
fn sampled_groups_obey_the_laws() {
    let mut random = fastrand::Rng::with_seed(4);
    (0..25).for_each(|_| check_group(space_group(random.i32(1..=230))));
    (0..40).for_each(|_| check_group(magnetic_group(random.i32(1..=1651))));
}

#[test]
#[ignore = "sweeps all 230 space groups and 1651 magnetic groups"]
fn all_groups_obey_the_laws() {
    (1..=230)
        .map(space_group)
        .chain((1..=1651).map(magnetic_group))
        .for_each(check_group);
}

#[test]
fn every_tabulated_label_finds_its_own_irrep() {
    for (number, spinor) in iproduct!(1..=230, [false, true]) {
        for kind in KType::all(number)
            .iter()
            .filter(|kind| kind.published(spinor).is_some())
        {
            let little =
                LittleGroup::new(space_group(number), kind.generic_point(), spinor).unwrap();
            assert!(
                little.published && little.name == kind.label,
                "{number} {} is {}",
                kind.label,
                little.name
            );
            assert_eq!(
                little
                    .irreps
                    .iter()
                    .map(|irrep| irrep.dim().pow(2))
                    .sum::<usize>(),
                kind.order
            );
        }
    }
}

#[test]
#[ignore = "sweeps a grid of wavevectors in all 230 space groups"]
fn every_wavevector_has_a_name() {
    let steps = || [0, 1, 4, 6, 7, 8, 9, 11, 12, 16, 18, 23];
    for (number, a, b, c) in iproduct!(1..=230, steps(), steps(), steps()) {
        let k = Wavevector::over([a, b, c], 12);
        assert!(
            Location::of(space_group(number), &k).is_some(),
            "{number} at {k}"
        );
    }
}

#[test]
fn an_irrep_keeps_its_label_at_another_arm_and_in_another_zone() {
    let mut random = fastrand::Rng::with_seed(5);
    for (cosets, spinor) in iproduct!((1..=230).map(space_group), [false, true]) {
        for k in wavevectors(cosets).take(10) {
            let q = random.usize(..cosets.count());
            let far = cosets
                .image(q, &k)
                .plus(&Wavevector::over([0; 3].map(|_| 6 * random.i64(-1..=1)), 1))
                .unwrap();
            let [here, there] = [k, far].map(|k| LittleGroup::new(cosets, k, spinor).unwrap());
            for ((ours, theirs), (place, &g)) in iproduct!(
                here.irreps.iter().zip(&there.irreps),
                there.members.iter().enumerate()
            ) {
                let back = cosets.conjugate(g.into(), q);
                let character =
                    back.phase(&k, spinor) * ours.matrices[here.place(back.coset).unwrap()].trace();
                assert!(
                    ours.label == theirs.label
                        && (character - theirs.matrices[place].trace()).norm() < ROUNDING,
                    "{} at {k}",
                    cosets.group
                );
            }
        }
    }
}

#[test]
fn full_irreps_obey_the_group_law() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..150 {
        let cosets = magnetic_group(random.i32(1..=1651));
        let star = Star::new(
            cosets,
            random.choice(wavevectors(cosets).collect_vec()).unwrap(),
            random.bool(),
        )
        .unwrap();
        for (irrep, _) in iproduct!(star.irreps(), 0..6) {
            let g = random.usize(..cosets.count());
            let h = random.usize(..cosets.count());
            let product = cosets.times(g.into(), h.into());
            let rows = irrep.wavevectors();
            let entry = |i: usize, j| {
                product.phase(&rows[i], star.little.spinor) * irrep.entry(product.coset, i, j)
            };
            let found = after(&irrep.matrix(g), cosets.is_antiunitary(g), &irrep.matrix(h));
            assert!(
                found.distance(&CMatrix::from_fn(rows.len(), rows.len(), entry)) < ROUNDING,
                "{}",
                cosets.group
            );
        }
    }
}

#[test]
fn matrices_are_real_where_they_can_be() {
    let is_real = |matrices: &[CMatrix]| {
        matrices
            .iter()
            .flat_map(|matrix| &matrix.entries)
            .all(|z| z.im == 0.0)
    };
    for cosets in (1..=230).step_by(3).map(space_group) {
        for k in wavevectors(cosets).take(8) {
            let little = LittleGroup::new(cosets, k, false).unwrap();
            let real = RealStar::new(cosets, k, false).unwrap();
            for (place, corepresentation) in real.star.little.irreps.iter().enumerate() {
                let irrep = real.irrep(place);
                assert!(
                    is_real(&irrep.matrices) && is_real(&[irrep.translation(&cosets.cell()[0])]),
                    "{} at {k}",
                    cosets.group
                );
                if corepresentation.wigner == Some(Wigner::A)
                    && k.is_equivalent(&k.negated(), cosets.cell())
                {
                    assert!(
                        is_real(&little.find(&corepresentation.label).unwrap().matrices),
                        "{} at {k}",
                        cosets.group
                    );
                }
            }
        }
    }
}

/// Plane waves on the atoms of a structure carry a representation; its multiplicities must be whole and fill it.
fn bands(structure: &Structure, k: [f64; 3], spinor: bool) -> Vec<String> {
    let group = Group::from_structure(structure, 1e-4, &seitz_base::Context::serial()).unwrap();
    let table = cell_characters(&group, structure, k, spinor, &Context::serial()).unwrap();
    let traces = table.operations.iter().map(|g| {
        let site = |x: &Vec<f64>| {
            let x = fixed::padded_vector(x);
            let shift = fixed::subtract(
                &fixed::add(
                    &fixed::times_column(&fixed::map(&g.rotation, |w| w as f64), &x),
                    &g.translation,
                ),
                &x,
            );
            let stays = shift.iter().all(|t| (t - t.round()).abs() < 1e-4);
            if stays {
                Complex64::cis(-std::f64::consts::TAU * fixed::dot(&k, &shift))
            } else {
                Complex64::ZERO
            }
        };
        structure.positions.iter().map(site).sum::<Complex64>()
            * if spinor {
                fixed::trace(&g.su2)
            } else {
                Complex64::ONE
            }
    });
    let traces = traces.collect_vec();
    let held = table.irreps.iter().flat_map(|irrep| {
        let overlap = |other: &[Complex64]| {
            irrep
                .characters
                .iter()
                .zip(other)
                .map(|(a, b)| a.conj() * b)
                .sum::<Complex64>()
        };
        let count = overlap(&traces) / overlap(&irrep.characters);
        assert!(
            (count - count.re.round()).norm() < 1e-4,
            "{} occurs {count} times",
            irrep.label
        );
        std::iter::repeat_n(irrep.label.clone(), count.re.round() as usize)
    });
    held.collect()
}

#[test]
fn bands_are_labelled_in_any_cell() {
    let height = 0.75f64.sqrt();
    let lattice = Lattice::new(vec![
        vec![height, 0.5, 0.0],
        vec![0.0, 1.0, 0.0],
        vec![0.0, 0.0, -5.0],
    ])
    .unwrap();
    let positions = [1.0, 2.0]
        .map(|n| vec![n / 3.0 + 0.1234567, n / 3.0 + 0.07, 0.31])
        .into();
    let graphene = Structure::new(lattice, positions, vec!["C".into(); 2], None).unwrap();
    assert_eq!(
        bands(&graphene, [1.0 / 3.0, -1.0 / 3.0, 0.0], false),
        ["K5"]
    );
    assert_eq!(
        bands(&graphene, [-1.0 / 3.0, 1.0 / 3.0, 0.0], true).len(),
        2
    );
    let diamond = Structure {
        positions: vec![vec![0.0; 3], vec![0.25; 3]],
        species: vec!["C".into(); 2],
        ..Structure::named("fcc").unwrap()
    };
    assert_eq!(bands(&diamond, [0.0; 3], false), ["GM1+", "GM2-"]);
    assert_eq!(bands(&diamond, [0.5, 0.5, 0.0], true), ["-X5"]);
    let conventional = seitz_symmetry::search::symmetry(&diamond, 1e-4)
        .unwrap()
        .conventional;
    assert_eq!(bands(&conventional, [0.0; 3], false), ["GM1+", "GM2-"]);
}

#[test]
fn a_magnetic_structure_is_placed_on_the_axes_of_its_bns_symbol() {
    let lattice = Lattice::new(vec![
        vec![3.0, 2.0, 0.0],
        vec![3.0, -2.0, 0.0],
        vec![0.0, 0.0, 5.0],
    ])
    .unwrap();
    let positions = vec![vec![0.0; 3], vec![0.5, 0.5, 0.3], vec![0.0, 0.0, 0.45]];
    let mut structure = Structure::new(
        lattice,
        positions,
        ["Fe", "O", "N"].map(String::from).into(),
        None,
    )
    .unwrap();
    for axis in 0..2 {
        structure.moments = Some(Moments::Vectors(vec![
            fixed::identity()[axis],
            [0.0; 3],
            [0.0; 3],
        ]));
        let group =
            Group::from_structure(&structure, 1e-4, &seitz_base::Context::serial()).unwrap();
        assert_eq!(group.space_group().bns, Some("35.167"));
        let mirror = cell_characters(&group, &structure, [0.0; 3], false, &Context::serial())
            .unwrap()
            .operations[1]
            .su2;
        // The unitary mirror is normal to the moment: its su2 is ∓iσx or ∓iσy.
        assert!(([mirror[0][1].im, mirror[0][1].re][axis].abs() - 1.0).abs() < ROUNDING);
    }
}
