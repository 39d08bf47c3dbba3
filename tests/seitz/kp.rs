//! k·p models, and the chain from a structure to one.

use crate::support::{Folder, call, in_repository, numbers};
use serde_json::{Value, json};

fn solve(with: Value) -> Value {
    call("kp.solve", with).exits(0).json()
}

#[test]
fn every_method_gives_the_same_exact_terms() {
    for (group, k, irreps, spinor) in [
        ("191.234", "K", json!(["K5", "K6"]), false),
        ("227.129", "GM", json!(["-GM10"]), true),
    ] {
        let text = |method| {
            solve(json!({"group": group, "k": k, "irreps": irreps, "spinor": spinor, "order": 3, "method": method}))["text"].take()
        };
        assert!(text("auto") == text("iterative") && text("auto") == text("direct"));
        assert!(
            !text("auto")
                .as_str()
                .unwrap()
                .replace("0.\n", "")
                .contains('.'),
            "{}",
            text("auto")
        );
    }
}

#[test]
fn a_threefold_axis_tells_r_from_its_inverse_and_rounded_input_is_repaired() {
    let generator = |matrix: Value, s: Value, minus_s: Value| json!([{"matrix": matrix, "rotation": [[-0.5, minus_s], [s, -0.5]]}]);
    let exact = solve(
        json!({"order": [1], "generators": generator(json!([["exp(2 pi i/3)", 0], [0, 1]]), json!("√3/2"), json!("-√3/2"))}),
    );
    assert_eq!(
        exact["sympy"],
        "Matrix([[0, C1_1*(kx + I*ky) + C1_2*(-I*kx + ky)],\n[C1_1*(kx - I*ky) + C1_2*(I*kx + ky), 0]])"
    );
    let rounded = generator(
        json!([[[-0.5, 0.866], 0], [0, 1]]),
        json!(0.866),
        json!(-0.866),
    );
    assert_eq!(
        call("kp.solve", json!({"order": [1], "generators": rounded}))
            .exits(0)
            .says("nearest one is used")
            .json()["sympy"],
        exact["sympy"]
    );
}

#[test]
fn the_image_of_k_holds_time_reversals_sign_and_a_phase_changes_nothing() {
    let sympy = |turn: Value, reversal: Value| {
        let turn = json!({"matrix": turn, "rotation": [[-0.5, "-√3/2"], ["√3/2", -0.5]]});
        solve(json!({"order": 3, "generators": [turn, reversal]}))["sympy"].take()
    };
    let spin = json!([["exp(-i pi/3)", 0], [0, "exp(i pi/3)"]]);
    let flip = json!([[0, 1], [-1, 0]]);
    let by_rotation = sympy(
        spin.clone(),
        json!({"matrix": flip, "rotation": [[1, 0], [0, 1]], "antiunitary": true}),
    );
    let by_image = |k: [&str; 2]| json!({"matrix": flip, "k": k, "antiunitary": true});
    assert_eq!(
        sympy(
            json!([[1, 0], [0, "exp(2i pi/3)"]]),
            by_image(["-kx", "-ky"])
        ),
        by_rotation
    );
    assert_ne!(sympy(spin, by_image(["kx", "ky"])), by_rotation);
}

#[test]
fn rounded_generators_give_terms_of_ordinary_size_in_any_basis() {
    let terms = |phase: Value| {
        let turn = json!({"matrix": [["0.5-0.8660i", 0], [0, "0.5+0.8660i"]], "rotation": [[-0.5, -0.866], [0.866, -0.5]]});
        let mirror = json!({"matrix": [[0, phase], [1, 0]], "rotation": [[-1, 0], [0, 1]]});
        solve(json!({"order": [1], "generators": [turn, mirror]}))
    };
    assert!(
        terms(json!(1))["text"]
            .as_str()
            .unwrap()
            .contains("C1_1 (i kx + ky)")
    );
    assert!(
        numbers(&terms(json!([0.2675, 0.9636]))["terms"][0]["matrices"])
            .iter()
            .all(|x| x.abs() < 10.0)
    );
}

#[test]
fn generators_that_are_no_representation_are_refused_by_name() {
    let generators = json!([{"matrix": [[1, 0], [0, -1]], "k": ["-kx", "ky", "kz"]}, {"matrix": [[1, 0], [0, "i"]], "k": ["kx", "-ky", "kz"]}]);
    call("kp.solve", json!({"order": 1, "generators": generators}))
        .exits(1)
        .says("generators[1]")
        .says("representation");
    call(
        "kp.solve",
        json!({"order": 1_000_000, "generators": generators}),
    )
    .exits(1)
    .says("limit of 20");
}

/// Luttinger (1956): three γ, and κ and q in a magnetic field. Bir and Pikus (1974): the potentials a, b and d.
#[test]
fn the_valence_band_of_diamond_has_its_known_parameters() {
    let with = json!({"group": "227.129", "k": "GM", "irreps": ["-GM10"], "spinor": true, "order": 2, "fields": ["magnetic", "electric", "strain"]});
    let solved = solve(with);
    let count = |prefix: &str| {
        solved["terms"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|term| term["name"].as_str().unwrap().starts_with(prefix))
            .count()
    };
    assert_eq!(["C1", "C2", "CB", "CE", "CS"].map(count), [0, 3, 2, 0, 3]);
}

#[test]
fn a_fit_recovers_bands() {
    let model =
        solve(json!({"group": "191.234", "k": "K", "irreps": ["K5"], "order": 2}))["model"].take();
    let kpoints: Vec<_> = (0..20)
        .map(|n| [1.0, 2.3, 3.7].map(|rate| 0.3 * (rate * n as f64).sin()))
        .collect();
    let bands = |values: &Value| {
        call(
            "kp.bands",
            json!({"model": model, "values": values, "kpoints": kpoints}),
        )
        .exits(0)
        .json()["energies"]
            .take()
    };
    let energies = bands(&json!({"C0_1": 0.2, "C1_1": 1.5, "C2_1": -0.7, "C2_3": 0.4}));
    let fitted = call(
        "kp.fit",
        json!({"model": model, "kpoints": kpoints, "energies": energies}),
    )
    .exits(0)
    .json();
    assert!(fitted["residual"].as_f64().unwrap() < 1e-8);
    assert!(
        numbers(&bands(&fitted["values"]))
            .iter()
            .zip(numbers(&energies))
            .all(|(a, b)| (a - b).abs() < 1e-7)
    );
}

#[test]
fn graphenes_dirac_velocity_is_3ta_over_2() {
    let ran = Folder::new()
        .seitz(&[
            "run",
            &in_repository("pipelines/graphene-chain.yaml"),
            "--json",
        ])
        .exits(0);
    let downfolded = ran.steps()["downfolded"]["outputs"].take();
    assert!(
        (downfolded["values"]["C1_1"].as_f64().unwrap().abs() - 1.5 * 2.7 * 2.46 / 3f64.sqrt())
            .abs()
            < 1e-6
    );
    assert!(downfolded["residual"].as_f64().unwrap() < 1e-6);
}

/// The k·p bands must miss the true ones only at the next order, here with other bands to fold in.
#[test]
fn the_chain_serves_other_crystals() {
    let mos2 = "{lattice: [[3.19, 0, 0], [-1.595, 3.19*sqrt(3)/2, 0], [0, 0, 20]], positions: [[0, 0, 0], [1/3, 2/3, 0.08], [1/3, 2/3, -0.08]], species: [Mo, S, S]}";
    let silicon = "{lattice: [[0, 2.7, 2.7], [2.7, 0, 2.7], [2.7, 2.7, 0]], positions: [[0, 0, 0], [1/4, 1/4, 1/4]], species: [Si, Si]}";
    let sp = "{e1: -4, e2: 1, t1_1: -2, t1_2: 1.4, t1_3: 0.4, t1_4: 1.1}";
    let crystals = [
        (
            mos2,
            "{Mo: [dz2, dxy, dx2-y2]}",
            "{e1: 1, e2: 2.1, t1_1: -0.2, t1_2: 0.5, t1_3: 0.4, t1_4: 0.1, t1_5: 0.3, t1_6: 0.2}",
            [1.0 / 3.0, 1.0 / 3.0, 0.0],
            "0..1",
            false,
        ),
        (silicon, "{Si: [s, p]}", sp, [0.5, 0.0, 0.5], "0..1", false),
        (
            silicon,
            "{Si: [s, p]}",
            "{e1: -4, e2: 1, e3: 0.3, t1_1: -2, t1_2: 1.4, t1_4: 0.4, t1_5: 0.2}",
            [0.5, 0.5, 0.5],
            "0..3",
            true,
        ),
    ];
    for (structure, orbitals, values, k, bands, spinor) in crystals {
        let miss = |step: f64| {
            let through = json!([k, [k[0] + step, k[1] - 0.4 * step, k[2]]]);
            let settings = [
                ("structure", structure),
                ("orbitals", orbitals),
                ("values", values),
                ("bands", bands),
                ("shells", "1"),
                ("order", "3"),
            ];
            let computed = [
                format!("k={k:?}"),
                format!("through={through}"),
                format!("spinor={spinor}"),
            ];
            let settings: Vec<_> = settings
                .map(|(name, value)| format!("{name}={value}"))
                .into_iter()
                .chain(computed)
                .flat_map(|s| ["--set".into(), s])
                .collect();
            let file = in_repository("pipelines/graphene-chain.yaml");
            let arguments: Vec<_> = [
                "run", &file, "--json", "--only", "kp_bands", "--only", "bands",
            ]
            .into_iter()
            .chain(settings.iter().map(String::as_str))
            .collect();
            let steps = Folder::new().seitz(&arguments).exits(0).steps();
            assert!(steps["downfolded"]["outputs"]["residual"].as_f64().unwrap() < 1e-6);
            let last = |step: &str| {
                numbers(
                    steps[step]["outputs"]["energies"]
                        .as_array()
                        .unwrap()
                        .last()
                        .unwrap(),
                )
            };
            last("kp_bands")
                .iter()
                .zip(last("bands"))
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max)
        };
        let ratio = miss(0.004) / miss(0.002);
        assert!(
            (13.0..40.0).contains(&ratio),
            "{structure} at {k:?}: {ratio}"
        );
    }
}
