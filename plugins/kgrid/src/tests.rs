//! The operations as a pipeline calls them.

use crate::Code;
use crate::ops::{FindPath, Reduce};
use itertools::{Itertools, iproduct};
use seitz_math::fixed;
use seitz_sdk::{IntoValue, Value, run};

#[test]
fn fcc_has_the_textbook_path_with_as_many_points_as_asked() {
    for (points, supercell) in iproduct!(
        [8, 9, 200],
        [Value::Null, fixed::identity::<i64, 3>().into_value()]
    ) {
        let found = run::<FindPath>(&[
            ("lattice", Value::text("fcc")),
            ("points", Value::Int(points)),
            ("supercell", supercell),
        ])
        .unwrap();
        assert_eq!(
            found.ticks.iter().map(|tick| &tick.label).join(" "),
            "Γ X U K Γ L W X"
        );
        assert_eq!(
            (found.distances.len() as i64, &found.ticks[1].k),
            (points, &vec![0.5, 0.0, 0.5])
        );
        assert!((found.distances[found.ticks[1].index] - std::f64::consts::TAU).abs() < 1e-12);
    }
}

#[test]
fn each_code_gets_its_own_spelling_of_a_jump() {
    let through = Value::list(["gamma", "X", "|", "M", "GM"].map(Value::text));
    let path = run::<FindPath>(&[
        ("lattice", Value::text("square")),
        ("points", Value::Int(14)),
        ("through", through),
    ])
    .unwrap()
    .path;
    let words = |code: Code| {
        code.path(&path)
            .unwrap()
            .text()
            .replace("0000000000000", "")
            .split_whitespace()
            .join(" ")
    };
    assert!(
        words(Code::Vasp).ends_with(
            "7 Line-mode Reciprocal 0.0 0.0 0.0 ! GAMMA 0.5 0.0 0.0 ! X 0.5 0.5 0.0 ! M 0.0 0.0 0.0 ! GAMMA"
        )
    );
    assert!(words(Code::Espresso).starts_with(
        "K_POINTS crystal_b 4 0.0 0.0 0.0 5 ! GAMMA 0.5 0.0 0.0 1 ! X 0.5 0.5 0.0 7 ! M"
    ));
    assert!(
        words(Code::Abinit)
            .starts_with("iscf -2 kptopt -3 ndivk 5 1 7 kptbounds 0.0 0.0 0.0 # GAMMA")
    );
}

fn on_fcc(grid: [i64; 3], more: &[(&str, Value)]) -> seitz_sdk::Result<Vec<i64>> {
    let with = [
        &[
            ("structure", Value::text("fcc")),
            ("grid", grid.into_value()),
        ],
        more,
    ]
    .concat();
    Ok(run::<Reduce>(&with)?.weights.into_iter().sorted().collect())
}

/// Chadi and Cohen (1973).
#[test]
fn fcc_has_its_two_and_its_ten_special_points() {
    let shifted = [("shift", [0.5; 3].into_value())];
    assert_eq!(on_fcc([2; 3], &shifted).unwrap(), [2, 6]);
    assert_eq!(
        on_fcc([4; 3], &shifted).unwrap(),
        [2, 2, 6, 6, 6, 6, 6, 6, 12, 12]
    );
}

#[test]
fn a_grid_is_reduced_by_less_on_request() {
    let by = |texts: &[&str], time_reversal| {
        let operations = Value::list(texts.iter().map(|text| Value::text(*text)));
        on_fcc(
            [3; 3],
            &[
                ("operations", operations),
                ("time_reversal", Value::Bool(time_reversal)),
            ],
        )
        .map(|weights| weights.len())
    };
    assert_eq!(
        [by(&[], false), by(&[], true), by(&["y,z,x"], false)],
        [Ok(27), Ok(14), Ok(11)]
    );
    assert!(
        by(&["x+y,y,z"], true)
            .unwrap_err()
            .to_string()
            .contains("no symmetry")
    );
    assert!(
        on_fcc([1 << 32, 1 << 32, 1], &[])
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}
