//! The operations as a user calls them: published results, other settings, and bad input.

use crate::ops::{Compatibility, Isotropy, Kpoints, Landau, Little, Point, Product, Subduce};
use itertools::{Itertools, iproduct};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use seitz_sdk::{Operation, Result, Value, run};

const ROUNDING: f64 = 1e-9;

/// Parameters as `name=value`, apart by spaces; a value with `|` is a list.
fn call<O: Operation>(parameters: &str) -> Result<O::Output> {
    let value = |text: &str| match text {
        "true" => Value::Bool(true),
        _ if text.contains('|') => Value::list(text.split('|').map(Value::text)),
        _ => Value::text(text),
    };
    run::<O>(
        &parameters
            .split(' ')
            .filter_map(|pair| pair.split_once('='))
            .map(|(name, text)| (name, value(text)))
            .collect_vec(),
    )
}

fn labels(parameters: &str) -> String {
    call::<Little>(parameters)
        .unwrap()
        .irreps
        .iter()
        .map(|irrep| &irrep.label)
        .join(" ")
}

#[test]
fn the_examples_of_aroyo_et_al_come_out() {
    assert_eq!(labels("group=P4bm k=X"), "X1");
    let subduced = call::<Subduce>("group=P4bm k=X subgroup=P2 transform=2b,c,a;0,1/2,0").unwrap();
    assert!(subduced.index == 8 && subduced.summary.contains("X1     4    GM1 + GM2 + B1 + B2"));
    let breaks = [
        ("subgroup=P4mm", "GM1+ 221, GM3+ 123, GM4- 99!"),
        (
            "subgroup=R3m transform=a-b,b-c,a+b+c",
            "GM1+ 221, GM2- 215, GM4- 160!, GM5+ 166",
        ),
        ("subgroup=R3m:R", "GM1+ 221, GM2- 215, GM4- 160!, GM5+ 166"),
        (
            "subgroup=I4/mcm transform=a-b,a+b,2c;1/2,1/2,1/2",
            "GM1+ 221, GM3+ 123, R5- 140!",
        ),
    ];
    for (subgroup, wanted) in breaks {
        let found = call::<Landau>(&format!("group=Pm-3m {subgroup}"))
            .unwrap()
            .order_parameters;
        assert_eq!(
            found
                .iter()
                .map(|row| format!(
                    "{} {}{}",
                    row.irrep,
                    row.isotropy,
                    if row.primary { "!" } else { "" }
                ))
                .join(", "),
            wanted
        );
    }
}

/// Howard and Stokes (1998): Pnma needs both tilts.
#[test]
fn perovskite_tilts_come_out() {
    let tilts = call::<Isotropy>("group=221 k=R irrep=R4+")
        .unwrap()
        .subgroups;
    assert_eq!(
        tilts.iter().map(|row| &row.symbol).join(" "),
        "I4/mcm R-3c Imma C2/c C2/m P-1"
    );
    let coupled = call::<Landau>("group=221 subgroup=Pnma transform=a+c,2b,-a+c")
        .unwrap()
        .order_parameters;
    assert!(
        coupled.iter().all(|row| !row.primary)
            && ["M3+", "R4+"]
                .iter()
                .all(|tilt| coupled.iter().any(|row| row.irrep == *tilt))
    );
}

#[test]
fn graphene_keeps_its_cone_however_k_is_typed() {
    for k in ["K", "0.3333|0.3333|0", "-1/3|-1/3|0", "2/3|-1/3|5"] {
        assert_eq!(labels(&format!("group=191 k={k}")), "K1 K2 K3 K4 K5 K6");
    }
    let context = seitz_sdk::Context::serial();
    let typed = crate::KInput::First(vec![0.3333, 0.33, 0.0]);
    crate::Group::named("191")
        .unwrap()
        .wavevector(&typed, crate::KBasis::Conventional, &context)
        .unwrap();
    assert_eq!(
        context.warnings(),
        ["k = (0.3333,0.33,0) is taken as (1/3,33/100,0)"]
    );
}

#[test]
fn corepresentations_and_real_irreps_join_labels() {
    assert_eq!(labels("group=218.82 k=R"), "R1R2 R3R3 R4R5");
    assert_eq!(labels("group=P3 k=K physical=true"), "K1KA1 K2KA2 K3KA3");
    assert!(
        call::<Little>("group=221 k=R physical=true")
            .unwrap()
            .irreps
            .iter()
            .all(|irrep| irrep.dim <= 3)
    );
    assert!(
        call::<Little>("group=221 k=0|0.1|0 spinor=true")
            .unwrap()
            .summary
            .contains("seitz's own")
    );
}

#[test]
fn the_group_law_holds_in_another_setting_with_the_origin_moved() {
    for (number, spinor) in iproduct!((1..=230).step_by(3), ["", "spinor=true"]) {
        let setting = format!("group={number} transform=b,a+c,a-b;1/7,2/5,1/9 {spinor}");
        for point in call::<Kpoints>(&setting).unwrap().kpoints.iter().take(5) {
            let found =
                call::<Little>(&format!("{setting} k={}", point.k.iter().join("|"))).unwrap();
            let count = found.operations.len();
            for (irrep, g, h) in iproduct!(&found.irreps, 0..count, (0..count).step_by(3)) {
                let [first, second] = [g, h].map(|at| &found.operations[at]);
                let product = found
                    .operations
                    .iter()
                    .position(|p| p.rotation == fixed::multiply(&first.rotation, &second.rotation))
                    .unwrap();
                let moved = fixed::times_column(
                    &fixed::map(&first.rotation, |w| w as f64),
                    &second.translation,
                );
                let excess = fixed::subtract(
                    &fixed::add(&moved, &first.translation),
                    &found.operations[product].translation,
                );
                let sign = first
                    .su2
                    .zip(second.su2)
                    .zip(found.operations[product].su2)
                    .map_or(Complex64::ONE, |((a, b), c)| {
                        fixed::trace(&fixed::multiply(
                            &fixed::multiply(&a, &b),
                            &fixed::transpose(&fixed::map(&c, |z| z.conj())),
                        )) / 2.0
                    });
                let matrix = |at: usize| CMatrix {
                    rows: irrep.dim,
                    columns: irrep.dim,
                    entries: irrep.matrices.rows().nth(at).unwrap().into(),
                };
                let phase =
                    sign * Complex64::cis(-std::f64::consts::TAU * fixed::dot(&found.k, &excess));
                assert!(
                    (&matrix(g) * &matrix(h)).distance(&matrix(product).scaled(phase)) < ROUNDING,
                    "{number} {}",
                    point.label
                );
            }
        }
    }
}

#[test]
fn a_list_of_operations_brings_its_own_axes() {
    assert_eq!(
        labels("operations=x,y,z|-x,-y,z+1/2|-x,-y,-z|x,y,-z+1/2 k=0|0|1/2"),
        "Z1"
    );
}

/// Bouckaert, Smoluchowski and Wigner (1936): Γ₁₅ → Δ₁ + Δ₅.
#[test]
fn a_line_is_found_by_its_label_from_any_arm() {
    assert!(
        call::<Compatibility>("group=221 k=GM toward=Δ")
            .unwrap()
            .summary
            .contains("GM4-  →  DT1 + DT5")
    );
    let from = |k: &str| {
        call::<Compatibility>(&format!("group=227 k={k} toward=DT"))
            .unwrap()
            .summary
            .split_once("\n\n")
            .unwrap()
            .1
            .to_string()
    };
    assert_eq!(from("X"), from("-1|0|2"));
}

#[test]
fn point_groups_are_complete_and_their_labels_distinct() {
    for (symbol, schoenflies, _) in seitz_symmetry::POINT_GROUPS {
        let tables = call::<Point>(&format!("point_group={schoenflies} spinor=true")).unwrap();
        assert_eq!(
            (
                &tables.symbol[..],
                tables.squared_dimensions,
                tables.irreps.len()
            ),
            (symbol, tables.order, tables.classes.len())
        );
        assert!(
            tables.irreps.iter().map(|irrep| &irrep.koster).all_unique()
                && tables.irreps.iter().all(|irrep| !irrep.basis.is_empty())
        );
    }
    let cubic = call::<Point>("point_group=m-3m spinor=true").unwrap();
    assert_eq!(
        cubic.subgroups.iter().map(|row| row.count).sum::<usize>(),
        98
    );
    assert!(
        [
            "T1u  (x, y, z)",
            "l = 2  Eg + T2g",
            "[[V2]2]  3 A1g",
            "j = 3/2   -GM10"
        ]
        .iter()
        .all(|line| cubic.summary.contains(line))
    );
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let refusals = [
        (call::<Little>("group=Fd-3x k=GM").err(), "Fd-3m"),
        (
            call::<Little>("group=221 k=W").err(),
            "its points are GM, R, X, M",
        ),
        (call::<Little>("group=221 k=DT").err(), "(0,u,0)"),
        (call::<Little>("k=GM").err(), "exactly one of"),
        (
            call::<Little>("group=221 k=GM transform=a,a,c").err(),
            "singular",
        ),
        (
            call::<Little>("group=221 k=GM transform=2a,b,c").err(),
            "does not keep it",
        ),
        (
            call::<Little>("operations=x,y,z|-y,x,z k=GM").err(),
            "do not close",
        ),
        (
            call::<Little>("group=191.240 k=GM time_reversal=true").err(),
            "breaks time reversal",
        ),
        (
            call::<Subduce>("group=100 k=X subgroup=2 transform=a,b,c").err(),
            "lacks its operation `-x,-y,-z`",
        ),
        (
            call::<Landau>("group=221 subgroup=229 transform=a,b,c").err(),
            "lacks its translation",
        ),
        (
            call::<Landau>("group=221 subgroup=229").err(),
            "in 2 ways at index 4",
        ),
        (
            call::<Landau>("group=221 subgroup=1 transform=20a,20b,20c").err(),
            "limit",
        ),
        (
            call::<Isotropy>("group=221 k=R irrep=R6+").err(),
            "there are R1+",
        ),
        (
            call::<Isotropy>("group=221 k=0|0.123|0 irrep=DT1").err(),
            "limit",
        ),
        (
            call::<Compatibility>("group=221 k=GM toward=T").err(),
            "those are DT, LD, SM",
        ),
        (
            call::<Compatibility>("group=221 k=GM toward=0|1/2|0").err(),
            "part of the way",
        ),
        (
            call::<Product>(
                "group=221.93 k=0.1|0.2|0.3 k2=0.1|0.2|0.4 spinor=true clebsch_gordan=true",
            )
            .err(),
            "limit",
        ),
    ];
    for (error, words) in refusals {
        assert!(
            error
                .as_ref()
                .is_some_and(|error| error.to_string().contains(words)),
            "{error:?} lacks `{words}`"
        );
    }
}
