//! `when`, `retries`, `--keep-going`, pipelines as steps, and scripts.

use crate::support::{BINARY, Folder, Ran, squares};
use serde_json::json;

#[test]
fn a_failure_stops_only_what_needs_it_with_keep_going() {
    let folder = Folder::with_faulty(
        "steps:
  many: {op: faulty.square, for_each: {x: 1..5}, with: {x: $each.x, notes: NOTES, fault: error}}
  after: {op: faulty.square, with: {x: $many.square.0}}
  aside: {op: faulty.square, with: {x: 7}}",
    );
    folder.write("break-2", "");
    assert_eq!(
        folder
            .run(&["-j", "1"])
            .exits(1)
            .says("job 1 (x = 2): asked to fail")
            .each("status"),
        ["failed", "skipped", "skipped"]
    );
    let ran = folder.run(&["--keep-going"]).exits(1);
    assert!(
        ran.each("status") == ["failed", "skipped", "ran"]
            && ran.steps()["many"]["jobs"] == json!({"ran": 3, "cached": 1, "failed": 1})
    );
}

#[test]
fn retries_and_when_apply_to_a_step() {
    let folder = Folder::with_faulty(
        "params: {wanted: no}
steps:
  flaky: {op: faulty.square, retries: 1, threads: 2, memory: 1TB, with: {x: 2, notes: NOTES, fault: error, once: true}}
  optional: {op: faulty.square, when: $params.wanted, with: {x: 3}}
  after: {op: faulty.square, with: {x: $optional.square}}
outputs: {after.json: $after.square}",
    );
    folder.write("break-2", "");
    assert_eq!(
        folder.run(&[]).exits(0).each("status"),
        ["ran", "skipped", "skipped"]
    );
    assert_eq!((folder.started(), folder.files("out").len()), (2, 0));
    folder.run(&["--set", "wanted=true"]).exits(0);
    assert_eq!(folder.read("out/after.json"), "81\n");
}

#[test]
fn a_pipeline_can_be_a_step() {
    let folder = Folder::with_faulty(
        "steps:
  size: {op: faulty.square, with: {x: 2}}
  inner: {pipeline: parts/inner.yaml, with: {xs: [1, 2, 3, $size.square]}}
  after: {op: faulty.square, with: {x: $inner.all.square.3}}",
    );
    folder.write("parts/inner.yaml", "params: {xs: [9]}\nsteps: {all: {op: faulty.square, for_each: {x: $params.xs}, with: {x: $each.x}}}\noutputs: {all.json: $all.square}");
    let steps = folder.run(&[]).exits(0).steps();
    assert!(
        steps["inner/all"]["outputs"]["square"] == squares(4)
            && steps["after"]["outputs"]["square"] == 256
    );
    assert_eq!(folder.read("out/inner/all.json"), "[1,4,9,16]\n");
}

/// As after a package that the script imports has changed.
#[test]
fn a_forced_result_replaces_the_old_one_in_a_pack_or_alone() {
    let folder = Folder::new();
    folder.write("copy.sh", "cp \"$STATE\" \"$2\"");
    folder.write(
        "p.yaml",
        "params: {xs: 1..3}\nsteps: {s: {script: copy.sh, interpreter: sh, for_each: {x: $params.xs}, with: {x: $each.x}}}",
    );
    let run = |more: &[&str]| {
        let mut command = folder.program(
            BINARY,
            &[&["run", "p.yaml", "--json", "-j", "1"], more].concat(),
        );
        Ran::from(command.env("STATE", folder.path("state")).output().unwrap())
            .exits(0)
            .steps()
    };
    for (state, xs) in ["xs=1..3", "xs=1..1", "xs=1..3"].into_iter().enumerate() {
        folder.write("state", json!({"state": state}).to_string());
        run(&["--set", xs, "--force", "s"]);
        assert_eq!(run(&[])["s"]["outputs"]["state"][0], state);
    }
}

#[test]
fn a_script_exchanges_values_through_files_and_counts_by_its_content() {
    for exchange in ["json", "hdf5"] {
        let folder = Folder::new();
        let text = "$(touch pwned); `x` \"'";
        let script = format!(
            "{{script: echo.sh, interpreter: sh, exchange: {exchange}, with: {{table: $cells.counts, text: {}}}}}",
            json!(format!("a {text}"))
        );
        folder.write(
            "p.yaml",
            format!(
                "steps:\n  cells: {{op: supercells.enumerate, with: {{lattice: sc, sizes: 2..3}}}}\n  echo: {script}"
            ),
        );
        folder.write("echo.sh", "cp \"$1\" \"$2\"");
        let steps = folder.run(&[]).exits(0).steps();
        assert_eq!(
            steps["echo"]["outputs"],
            json!({"table": steps["cells"]["outputs"]["counts"], "text": format!("a {text}")})
        );
        assert_eq!(folder.run(&[]).each("status"), ["cached", "cached"]);
        folder.write("echo.sh", "echo 'no such band' >&2; exit 3");
        folder
            .run(&[])
            .exits(1)
            .says("no such band")
            .says("echo.sh");
    }
}
