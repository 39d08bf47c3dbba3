//! Laws over whole families of groups, published counts, and agreement with Wilson loops.

use crate::{Bands, Kind, Points, Table};
use itertools::{Itertools, iproduct};
use seitz_base::Context;
use seitz_math::subspace;
use seitz_representations::Group;
use seitz_representations::groups::Cosets;
use seitz_symmetry::SpaceGroup;

fn table(name: &str, spinor: bool, time_reversal: bool) -> Table {
    let group = Group::named(name).unwrap();
    Table::new(
        &if time_reversal {
            group.with_time_reversal().unwrap()
        } else {
            group
        },
        spinor,
    )
    .unwrap()
}

#[test]
fn the_230_groups_have_the_published_counts() {
    let all = |spinor, time_reversal| {
        (1..=230)
            .map(|number| table(&number.to_string(), spinor, time_reversal))
            .collect_vec()
    };
    let tables = [
        all(false, false),
        all(true, false),
        all(false, true),
        all(true, true),
    ];
    assert_eq!(
        tables[3]
            .iter()
            .filter(|table| !table.indicator_group().is_empty())
            .count(),
        117
    );
    assert_eq!(
        tables.map(|tables| tables
            .iter()
            .map(|table| table.elementary.len())
            .sum::<usize>()),
        [3383, 2258, 3141, 1616]
    );
}

/// Every band representation meets the relations, and together they leave no other solution.
fn spans_the_solutions(uni: i32) {
    let group = Group {
        cosets: Cosets::of(SpaceGroup::magnetic(uni).unwrap()),
        setting: None,
        in_structure: None,
    };
    let table = Table::new(&group, uni % 2 == 0).unwrap();
    let links = table.points.links();
    let width = table.points.width();
    let generic = (0..width)
        .map(|j| {
            table
                .elementary
                .iter()
                .zip(1..)
                .map(|(own, n)| n * n * own.counts[j])
                .sum()
        })
        .collect_vec();
    assert!(
        links.iter().all(|link| link.excess(&generic).norm() < 1e-6),
        "{group}"
    );
    let relation = |at: usize| {
        let excess = seitz_math::rows::identity(width)
            .iter()
            .map(|unit| links[at / 2].excess(unit))
            .collect_vec();
        excess.iter().map(|z| [z.re, z.im][at % 2]).collect()
    };
    assert_eq!(
        subspace::span(2 * links.len(), width, relation).len() + table.span.diagonal.len(),
        width,
        "{group}"
    );
}

#[test]
fn band_representations_span_the_solutions_of_the_compatibility_relations() {
    (1..=1651).step_by(29).for_each(spans_the_solutions);
}

#[test]
#[ignore = "sweeps all 1651 magnetic groups"]
fn they_do_so_in_every_magnetic_group() {
    (1..=1651).for_each(spans_the_solutions);
}

#[test]
fn graphenes_orbitals_split_only_with_spin() {
    for spinor in [false, true] {
        let table = table("P6/mmm", spinor, true);
        let site = table
            .sites
            .iter()
            .find(|site| site.wyckoff.letter == 'c')
            .unwrap();
        let counts = site.induced(&site.character_of(&["pz".into()]).unwrap(), &table.points);
        assert!(table.elementary.iter().any(|own| own.counts == counts));
        assert_eq!(table.can_split(&counts), spinor);
        assert!(
            site.character_of(&["px".into()])
                .unwrap_err()
                .to_string()
                .contains("mixes px with py")
        );
    }
}

#[test]
fn faulty_irreps_are_refused_by_name() {
    let points = || Points::new(&Group::named("F-43m").unwrap(), false).unwrap();
    let refusal = |irreps: &[&str]| {
        Bands::typed(
            points(),
            &irreps
                .iter()
                .map(|label| (label.to_string(), 1))
                .collect_vec(),
        )
        .err()
        .unwrap()
        .to_string()
    };
    assert!(refusal(&["GM9"]).contains("GM9"));
    assert!(refusal(&["GM1", "X1", "L1"]).contains("no irreps at W"));
    assert!(refusal(&["GM4", "X1"]).contains("3 at GM, but 1 at X"));
}

/// A random model with inversion: each orbital has a parity, and with `spinor` a Kramers partner.
fn centrosymmetric(
    random: &mut fastrand::Rng,
    dimension: usize,
    spinor: bool,
) -> seitz_tight_binding::Model {
    use seitz_math::Complex64;
    use seitz_tight_binding::{Hopping, Model};
    let vectors = [[1.0, 0.0, 0.0], [0.13, 1.1, 0.0], [0.21, 0.17, 1.3]];
    let lattice =
        seitz_symmetry::Lattice::new(seitz_math::fixed::corner(&vectors, dimension)).unwrap();
    let names = if spinor {
        vec!["s↑", "s↓", "px↑", "px↓"]
    } else {
        vec!["s", "px"]
    };
    let size = names.len();
    let mut number = || 2.0 * random.f64() - 1.0;
    let mut model = Model::empty(dimension, Some(lattice.clone()), vec![[0.0; 3]; size]);
    let mass = 2.5 * number();
    let spins = size / 2;
    model.onsite = (0..size)
        .map(|at| if at < spins { mass } else { -mass })
        .collect();
    for axis in 0..dimension {
        let cell = [0, 1, 2].map(|i| i64::from(i == axis));
        let even = number();
        let [a, b] = [(); 2].map(|_| Complex64::new(number(), number()));
        let odd = if spinor {
            vec![a, b, -b.conj(), a.conj()]
        } else {
            vec![a]
        };
        model.hoppings.extend((0..size).map(|at| Hopping {
            from: at,
            to: at,
            cell,
            amplitude: if at < spins { even } else { -even }.into(),
        }));
        for ((from, to), amplitude) in iproduct!(0..spins, spins..size).zip(odd) {
            model.hoppings.extend([
                Hopping {
                    from,
                    to,
                    cell,
                    amplitude,
                },
                Hopping {
                    from,
                    to,
                    cell: cell.map(|n| -n),
                    amplitude: -amplitude,
                },
            ]);
        }
    }
    Model {
        characters: Some(names.into_iter().map(String::from).collect()),
        structure: Some(seitz_symmetry::Structure::bare(lattice)),
        ..model
    }
}

#[test]
fn indicators_agree_with_wilson_loops() {
    let mut random = fastrand::Rng::with_seed(2);
    let context = &Context::serial();
    let mut seen = Vec::new();
    for _ in 0..16 {
        let model = centrosymmetric(&mut random, 3, true);
        let bands = Bands::of_model(&model, 0..4, None, 1e-3, context).unwrap();
        let table = Table::at(bands.points.clone()).unwrap();
        let whole = table.judge(&bands, 0..4).unwrap();
        assert_eq!(
            whole
                .decomposition
                .iter()
                .map(|(own, count)| (own.wyckoff.letter, *count))
                .collect_vec(),
            [('a', 1); 2]
        );
        let lower = table.judge(&bands, 0..2).unwrap();
        let loops = model.invariants(&[0, 1], &[12; 3], None, context).unwrap();
        let [x, y, z, z4] = lower.parities.unwrap();
        assert_eq!(
            (loops.z2, loops.weak.unwrap().iter().sum::<i64>()),
            (Some(z4 % 2), x + y + z)
        );
        assert_eq!(lower.kind == Kind::Topological, [x, y, z, z4] != [0; 4]);
        seen.push(z4 % 2);
    }
    assert!(seen.contains(&0) && seen.contains(&1));
}

#[test]
fn haldanes_model_is_judged_in_the_group_that_its_flux_leaves() {
    use seitz_symmetry::{Sites, Structure};
    use seitz_tight_binding::{Hopping, Model};
    let kind = |mass: f64, flux: f64, bands: usize| {
        let honeycomb = Sites {
            structure: Structure::named("honeycomb").unwrap(),
            symprec: None,
        };
        let mut model = Model::on_sites(Some(&honeycomb), None).unwrap();
        model.add_shells(honeycomb, &[1.0]).unwrap();
        model.onsite = vec![mass, -mass];
        let second = iproduct!([[1, 0, 0], [-1, 1, 0], [0, -1, 0]], [(0, flux), (1, -flux)]);
        model
            .hoppings
            .extend(second.map(|(cell, (at, flux))| Hopping {
                from: at,
                to: at,
                cell,
                amplitude: seitz_math::Complex64::I * flux,
            }));
        let found = Bands::of_model(&model, 0..bands, None, 1e-3, &Context::serial()).unwrap();
        Table::at(found.points.clone())
            .unwrap()
            .judge(&found, 0..bands)
            .unwrap()
            .kind
    };
    assert!(kind(0.0, 0.0, 2) == Kind::Atomic && kind(1.0, 0.1, 1) == Kind::Atomic);
    assert!(
        [(0.2, 0.1), (0.0, 0.1), (0.01, -0.01)]
            .iter()
            .all(|&(mass, flux)| kind(mass, flux, 1) == Kind::Topological)
    );
}
