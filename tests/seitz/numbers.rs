//! A number has one meaning in plain values, expressions, tables and scripts.

use crate::support::{Folder, call, numbers};
use serde_json::{Value, json};

/// A random formula in x and y, with as few brackets as mathematics needs, and its value by plain Rust.
struct Formula {
    text: String,
    value: seitz_sdk::Complex64,
    /// 0 for a sum, 1 for a product, 2 for a negation, 3 for a power and 4 for what cannot come apart.
    binding: u8,
}

const X: f64 = -1.5;
const Y: f64 = 0.25;

impl Formula {
    fn within(&self, binding: u8) -> String {
        if self.binding < binding {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    fn random(random: &mut fastrand::Rng, depth: usize) -> Self {
        use seitz_sdk::Complex64;
        let made = |text: String, value: Complex64, binding| Self {
            text,
            value,
            binding,
        };
        if depth == 0 {
            let leaves = [
                ("X", X.into()),
                ("Y", Y.into()),
                ("2", 2.0.into()),
                ("0.7", 0.7.into()),
                ("i", Complex64::I),
            ];
            let (text, value) = leaves[random.usize(..leaves.len())];
            return made(text.into(), value, 4);
        }
        let a = Self::random(random, depth - 1);
        let shallower = random.usize(..depth);
        let b = Self::random(random, shallower);
        match random.usize(..9) {
            0 => made(
                format!("{} + {}", a.within(0), b.within(1)),
                a.value + b.value,
                0,
            ),
            1 => made(
                format!("{} - {}", a.within(0), b.within(1)),
                a.value - b.value,
                0,
            ),
            2 => made(
                format!("{} * {}", a.within(1), b.within(2)),
                a.value * b.value,
                1,
            ),
            3 if b.value.norm() > 0.1 => made(
                format!("{} / {}", a.within(1), b.within(2)),
                a.value / b.value,
                1,
            ),
            4 => made(format!("-{}", a.within(2)), -a.value, 2),
            5 => made(format!("{} ** 2", a.within(4)), a.value * a.value, 3),
            6 if b.value.norm() < 5.0 => made(
                format!("2 ** {}", b.within(2)),
                (b.value * 2f64.ln()).exp(),
                3,
            ),
            7 if a.value.norm() < 5.0 => made(format!("cos({})", a.text), a.value.cos(), 4),
            _ => made(format!("abs({})", a.text), a.value.norm().into(), 4),
        }
    }

    fn with(&self, x: &str, y: &str) -> String {
        self.text.replace('X', x).replace('Y', y)
    }
}

#[test]
fn expressions_columns_and_plain_values_agree_on_random_formulas() {
    let mut random = fastrand::Rng::with_seed(28);
    let formulas: Vec<_> = (0..300)
        .map(|index| Formula::random(&mut random, 1 + index % 5))
        .collect();
    // The amplitudes of a model are complex parameters, and come back as they were read.
    let model = |spelt: &dyn Fn(&Formula) -> String| {
        let hopping = |(index, formula)| json!({"from": 0, "to": 0, "cell": [index + 1], "amplitude": spelt(formula)});
        let hoppings: Vec<_> = formulas.iter().enumerate().map(hopping).collect();
        json!({"op": "tb.model", "with": {"lattice": "chain", "hoppings": hoppings}})
    };
    let columns = formulas
        .iter()
        .enumerate()
        .map(|(index, formula)| (format!("c{index}"), json!(formula.with("x", "y"))));
    let steps = json!({
        "plain": model(&|formula| formula.with("(-1.5)", "(1/4)")),
        "expression": model(&|formula| format!("${{{{ {} }}}}", formula.with("params.x", "params.y"))),
        "filled": model(&|formula| formula.with("${{ params.x }}", "${{ params.y }}")),
        "table": {"op": "table.select", "with": {
            "table": {"x": ["$params.x"], "y": ["$params.y"]},
            "add": columns.collect::<serde_json::Map<_, _>>(),
        }},
    });
    let folder = Folder::new();
    folder.write(
        "p.yaml",
        format!("params: {{x: -1.5, y: 1/4}}\nsteps: {steps}"),
    );
    let steps = folder.run(&[]).exits(0).steps();
    for (index, formula) in formulas.iter().enumerate() {
        let amplitude = |step: &str| {
            let hoppings = steps[step]["outputs"]["model"]["hoppings"]
                .as_array()
                .unwrap();
            let own = hoppings
                .iter()
                .find(|hopping| hopping["cell"][0] == index + 1);
            own.map_or(json!(0), |hopping| hopping["amplitude"].clone())
        };
        let cell = steps["table"]["outputs"]["table"][0][format!("c{index}")].clone();
        for found in [
            amplitude("plain"),
            amplitude("expression"),
            amplitude("filled"),
            cell,
        ] {
            let parts = numbers(&found);
            let found = seitz_sdk::Complex64::new(parts[0], parts.get(1).copied().unwrap_or(0.0));
            let error = (found - formula.value).norm();
            assert!(
                error <= 1e-12 * (1.0 + formula.value.norm()),
                "{}: {found}",
                formula.text
            );
        }
    }
}

#[test]
fn a_typed_number_is_one_in_scripts_and_tables_and_a_name_stays_a_name() {
    let folder = Folder::new();
    folder.write("echo.sh", "cp \"$1\" \"$2\"");
    folder.write(
        "p.yaml",
        r#"params: {f: 1/4, low: -2, turn: 2pi, list: [1, 2]}
steps:
  script: {script: echo.sh, interpreter: sh, for_each: {f: [$params.f]}, with: {f: $each.f, quoted: "1/4", group: I-4, day: 2024-01-05, names: [2i, pi, (1-10), 5.431(2)]}}
  program: {command: [echo, "${{ params.f }} P-1", 191.240]}
  kept: {op: table.select, with: {table: {x: [1/2, 9/2]}, where: "x < ${{ params.low }}**2"}}
  quoted: {op: table.select, with: {table: {g: ["-2"]}, where: "g == '${{ params.low }}'", add: {x: "${{ params.turn }} * ${{ params.list[1:] | sum }} / pi"}}}
  skipped: {command: [echo], when: "${{ params.f > 0.5 }}"}
outputs: {f.csv: {f: $script.each.f}}
"#,
    );
    let steps = folder.run(&[]).exits(0).steps();
    let given = json!({"f": [0.25], "quoted": ["1/4"], "group": ["I-4"], "day": ["2024-01-05"], "names": [["2i", "pi", "(1-10)", "5.431(2)"]]});
    assert_eq!(steps["script"]["outputs"], given);
    assert_eq!(steps["program"]["outputs"]["stdout"], "0.25 P-1 191.240\n");
    assert_eq!(steps["kept"]["outputs"]["table"], json!([{"x": 0.5}]));
    assert_eq!(
        steps["quoted"]["outputs"]["table"],
        json!([{"g": "-2", "x": 4.0}])
    );
    assert_eq!(steps["skipped"]["status"], "skipped");
    assert_eq!(folder.read("out/f.csv"), "f\n0.25\n");
}

#[test]
fn a_missing_cell_meets_no_comparison() {
    let table = json!({"name": ["Si", "Cu", "lost"], "gap": [1.1, 0.0, null]});
    let kept = |condition: &str| {
        let with = json!({"table": table, "where": condition, "columns": "name"});
        let rows = call("table.select", with).exits(0).json()["table"].take();
        rows.as_array()
            .unwrap()
            .iter()
            .map(|row| row["name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    for (condition, names) in [
        ("gap < 0.5", "Cu"),
        ("row['gap'] < 0.5 and name != 'none'", "Cu"),
        ("not (gap > 0.5)", "Cu"),
        ("not (gap > 0.5 or name == 'Si')", "Cu"),
        ("gap != 0", "Si"),
        ("gap is ne 0", "Si"),
        ("2 * gap > 1 or name == 'lost'", "Si lost"),
        ("gap is none", "lost"),
        ("gap != none", "Si Cu"),
    ] {
        assert_eq!(kept(condition), names, "{condition}");
    }
    let with = json!({"table": table, "add": {"kind": "'metal' if gap < 0.01 else 'insulator'"}});
    let added = call("table.select", with)
        .exits(0)
        .says("null in 1 of the rows");
    assert_eq!(added.json()["table"][2]["kind"], Value::Null);
    let mixed = json!({"table": {"gap": [1.1, "failed"]}, "where": "[gap] | max > 1"});
    call("table.select", mixed)
        .exits(1)
        .says("row 1")
        .says("the text `failed`");
}

#[test]
fn tables_are_stacked_and_grouped() {
    let tables = json!([[{"x": 0.0, "y": 1}, {"x": -0.0, "y": 3}], null, [{"y": 7, "x": 1.0}]]);
    let stacked = call(
        "table.stack",
        json!({"tables": tables, "label": {"run": ["a", "b", "c"]}}),
    );
    let stacked = stacked.exits(0).json()["table"].take();
    assert_eq!(stacked[2], json!({"run": "c", "x": 1.0, "y": 7}));
    let grouped = call(
        "table.group",
        json!({"table": stacked, "by": "x", "add": {"spread": "y | std"}}),
    );
    let expected = json!([{"x": 0.0, "count": 2, "spread": 2f64.sqrt()}, {"x": 1.0, "count": 1, "spread": null}]);
    assert_eq!(grouped.exits(0).json()["table"], expected);
}
