//! What is refused before anything runs, and what the refusal says.

use crate::support::Folder;

#[track_caller]
fn refused(pipeline: &str, words: &[&str]) {
    let folder = Folder::new();
    folder.write("p.yaml", pipeline);
    words
        .iter()
        .fold(folder.run(&[]).exits(2), |ran, words| ran.says(words));
    assert!(folder.entries().is_empty());
}

const VALID: &str = "params: {sizes: 4}
steps:
  cells:
    op: supercells.enumerate
    with: {lattice: square, sizes: $params.sizes}
  each_one:
    op: betts.bonds
    for_each: {cell: $cells.supercells}
    with: {lattice: square, supercell: $each.cell.matrix}
outputs: {bonds.csv: $each_one.bonds}
";

#[test]
fn a_slip_gets_its_place_and_the_nearest_name() {
    let slips = [
        (
            "supercells.enumerate",
            "supercells.enumerat",
            ["p.yaml:4:9", "`supercells.enumerate`?"],
        ),
        (
            "square, sizes:",
            "square, size:",
            ["p.yaml:5:29", "`sizes`?"],
        ),
        ("$params.sizes", "$params.size", ["p.yaml:5:36", "`sizes`?"]),
        (
            "$cells.supercells",
            "$cell.supercells",
            ["p.yaml:8:22", "`cells`?"],
        ),
        (
            "$cells.supercells",
            "$cells.supercell",
            ["p.yaml:8:22", "`supercells`?"],
        ),
        ("cell.matrix", "cell.matirx", ["p.yaml:9:40", "`matrix`?"]),
        (
            "cell.matrix",
            "cell.size",
            ["p.yaml:9:40", "This gives: integer"],
        ),
        ("for_each", "foreach", ["p.yaml:8:5", "`for_each`?"]),
        (
            "{sizes: 4}",
            "{sizes: 4.5}",
            ["p.yaml:1:17", "whole number"],
        ),
        ("{sizes: 4}", "{sizes: .nan}", ["p.yaml:1:17", "not finite"]),
        (
            "{sizes: 4}",
            "{sizes: 4, sizes: 5}",
            ["p.yaml:1:20", "duplicate key"],
        ),
        (
            "lattice: square, sizes",
            "lattice: sqare, sizes",
            ["p.yaml:5:21", "`square`?"],
        ),
        (
            "lattice: square, sizes",
            "sizes",
            ["p.yaml:3:3", "lattice: it is required"],
        ),
        (
            "$params.sizes",
            "$each_one.sites.0.index",
            ["p.yaml:3:3", "a cycle"],
        ),
        ("    op: betts", "\top: betts", ["p.yaml:7", "not tabs"]),
        (
            "$each_one.bonds}",
            "each_one.bonds}",
            ["p.yaml:10:22", "`$each_one.bonds`?"],
        ),
        (
            "$params.sizes",
            "$sizes",
            ["p.yaml:5:36", "`$params.sizes`?"],
        ),
        (
            "$params.sizes",
            "$params.sizes/2",
            ["p.yaml:5:36", "no arithmetic"],
        ),
        ("{sizes: 4}", "{sizes: 4-8}", ["p.yaml:1:17", "`4..8`"]),
        (
            "{sizes: 4}",
            "{sizes: [8 -4]}",
            ["p.yaml:1:18", "comma missing"],
        ),
        (
            "bonds.csv",
            "bonds.dat",
            ["p.yaml:10:11", "picks the format"],
        ),
        (
            "bonds.csv",
            "../bonds.csv",
            ["p.yaml:10:11", "inside `--out`"],
        ),
        (
            "bonds.csv",
            "/tmp/bonds.csv",
            ["p.yaml:10:11", "inside `--out`"],
        ),
    ];
    for (right, wrong, words) in slips {
        refused(&VALID.replace(right, wrong), &words);
    }
    let folder = Folder::new();
    folder.write("p.yaml", VALID);
    folder.run(&["--set", "size=3"]).exits(2).says("`sizes`?");
    folder.run(&["--only", "cell"]).exits(2).says("`cells`?");
    folder
        .run(&["--report", "./p.yaml"])
        .exits(2)
        .says("would be overwritten");
    folder.run(&[]).exits(0);
}

#[test]
fn input_past_a_limit_is_refused() {
    let aliases: String = (1..30)
        .map(|n| format!("  a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1))
        .collect();
    refused(
        &format!("params:\n  a0: &a0 [1]\n{aliases}"),
        &["limit of 2000000 values"],
    );
    refused(
        &format!(
            "params: [&a {}{}]",
            "x".repeat(100_000),
            ", *a".repeat(3000)
        ),
        &["limit of 2000000 values"],
    );
    let references: String = (1..30)
        .map(|n| {
            format!(
                "  a{n}: [$params.a{0}, $params.a{0}, $params.a{0}]\n",
                n - 1
            )
        })
        .collect();
    refused(
        &VALID.replace(
            "params: {sizes: 4}\n",
            &format!("params:\n  a0: 1\n{references}"),
        ),
        &["limit of 2000000 values"],
    );
    refused(&format!("params: {}", "[".repeat(100_000)), &["limit"]);
    refused(
        &VALID.replace("{sizes: 4}", "{sizes: 1..99999999999999}"),
        &["limit of 2000000 integers"],
    );
    refused(
        &VALID.replace(
            "{cell: $cells.supercells}",
            "{cell: 1..9999, other: 1..9999}",
        ),
        &["limit of 2000000 jobs"],
    );
    refused("steps: {again: {pipeline: p.yaml}}", &["uses itself"]);
    refused("", &["expected a pipeline"]);
}

#[test]
fn bad_physics_fails_its_step_and_keeps_the_steps_before() {
    let folder = Folder::new();
    folder.write(
        "p.yaml",
        VALID.replace("$each.cell.matrix", "[[1, 2], [2, 4]]"),
    );
    assert_eq!(
        folder
            .run(&[])
            .exits(1)
            .says("singular")
            .says("p.yaml:9:40")
            .each("status"),
        ["ran", "failed"]
    );
    assert_eq!(
        folder.run(&[]).exits(1).each("status"),
        ["cached", "failed"]
    );
    folder
        .seitz(&["call", "supercells.enumerate", "lattice=sc", "sizes=0"])
        .exits(1)
        .says("positive");
    folder
        .seitz(&[
            "call",
            "tb.bands",
            "model={lattice: sc, t: 1}",
            "kpoints={grid: [9999, 9999, 9999]}",
        ])
        .exits(1)
        .says("limit");
}

#[test]
fn a_call_past_a_limit_fails_and_names_it() {
    let folder = Folder::new();
    folder.write("wide.csv", "1,".repeat(20_000));
    folder.write(
        "ragged.json",
        (0..20_000)
            .map(|n| format!("{{\"c{n}\": 1}}\n"))
            .collect::<String>(),
    );
    let cubic = "model={lattice: sc, t: 1}";
    let binary = "substitute={X: [Cu, Au]}";
    let calls: [(&[&str], &str); 6] = [
        (&["table.read", "path=wide.csv"], "limit of 10000 columns"),
        (
            &["table.read", "path=ragged.json"],
            "limit of 10000 columns",
        ),
        (
            &[
                "plot.histogram",
                "table={a: [1, 2]}",
                "x=a",
                "x_range=[0, 1e308]",
            ],
            "too wide",
        ),
        (
            &["bandreps.analyse", cubic, "bands=9223372036854775807"],
            "no band",
        ),
        (
            &[
                "supercells.decorate",
                "structure=fcc",
                "sizes=64",
                binary,
                "concentrations={Au: [0, 0.5]}",
            ],
            "past the limit",
        ),
        (
            &[
                "tb.cluster_dos",
                cubic,
                "supercell=[[1,0,0],[0,1,0],[0,0,1]]",
                "energies={from: -1e308, to: 1e308}",
            ],
            "too far",
        ),
    ];
    for (words, cause) in calls {
        folder
            .seitz(&[&["call"], words].concat())
            .exits(1)
            .says(cause);
    }
}

#[test]
fn a_narrow_gap_below_some_bands_hides_no_touching_above_them() {
    let mass = "2.4 - cos(k1 + 0.3) - cos(k2 + 0.2) - cos(k3)";
    let bloch = serde_json::json!([
        [mass, "sin(k1 + 0.3) - i sin(k2 + 0.2)", 0, 0],
        [
            "sin(k1 + 0.3) + i sin(k2 + 0.2)",
            format!("-({mass})"),
            0,
            0
        ],
        [0, 0, -10, 0],
        [0, 0, 0, -9.99],
    ]);
    let with = serde_json::json!({"model": {"lattice": "sc", "bloch": bloch}, "bands": [1, 2]});
    crate::support::call("tb.topology", with)
        .exits(1)
        .says("the gap closes");
}

#[test]
fn a_model_or_a_point_past_its_limit_is_refused_before_the_work() {
    use crate::support::call;
    use serde_json::json;
    let square = json!({"lattice": "square", "t": 1});
    let large = json!({"lattice": "square", "orbitals": vec![[0, 0]; 17_000], "hoppings": []});
    let cases = [
        (
            "tb.hall",
            json!({"model": large, "grid": [2, 2], "fermi_energy": 0}),
            "limit of 4000",
        ),
        (
            "tb.unfold",
            json!({"model": large, "supercell": [[2, 0], [0, 2]], "kpoints": [[0, 0]]}),
            "limit of 16000",
        ),
        (
            "tb.nambu",
            json!({"model": large, "pairing": "i (sin(k1) + sin(k2))^31"}),
            "matrix elements",
        ),
        (
            "tb.contour",
            json!({"model": square, "fermi_energy": -3, "centre": [1e17, 0]}),
            "1000 zones",
        ),
        (
            "tb.berry_phase",
            json!({"model": square, "bands": [0], "centre": [1e17, 0], "radius": 0.2}),
            "1000 zones",
        ),
        (
            "tb.extrapolate",
            json!({"sizes": [1, 2, 4, 8], "values": [1e200, 7, 5, 4]}),
            "limit of 1e100",
        ),
    ];
    for (operation, with, words) in cases {
        call(operation, with).exits(1).says(words);
    }
}
