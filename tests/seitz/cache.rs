//! What is reused, why a step reruns, and the cache's upkeep.

use crate::support::{Folder, in_repository, squares};

const CHAIN: &str = "params: {x: 3}
steps:
  first: {op: faulty.square, with: {x: $params.x}}
  second: {op: faulty.square, with: {x: $first.square}}
";

#[test]
fn a_dry_run_says_why() {
    let folder = Folder::with_faulty(CHAIN);
    assert_eq!(
        folder.run(&["--dry-run"]).exits(0).each("reason"),
        ["it has not run before", "it waits for `first`"]
    );
    folder.run(&[]).exits(0);
    assert_eq!(
        folder.run(&["--dry-run"]).each("status"),
        ["cached", "cached"]
    );
    assert_eq!(
        folder.run(&["--dry-run", "--set", "x=4"]).each("reason")[0],
        "parameter `x` changed from 3 to 4"
    );
    folder.run(&["--set", "x=4", "--only", "first"]).exits(0);
    assert_eq!(
        folder.run(&["--dry-run", "--set", "x=4"]).each("reason")[1],
        "input `x` changed from 9 to 16"
    );
    assert_eq!(
        folder
            .run(&["--dry-run", "--force", "first"])
            .each("reason")[0],
        "it is forced"
    );
}

#[test]
fn a_step_that_reruns_to_the_same_result_leaves_its_dependants_cached() {
    let folder = Folder::with_faulty(CHAIN);
    folder.run(&[]).exits(0);
    assert_eq!(
        folder.run(&["--set", "x=-3"]).each("status"),
        ["ran", "cached"]
    );
    assert_eq!(
        folder.run(&["--force", "first"]).each("status"),
        ["ran", "cached"]
    );
}

#[test]
fn a_file_counts_by_its_content_alone() {
    let folder = Folder::new();
    let graphene =
        std::fs::read_to_string(in_repository("pipelines/structures/graphene.vasp")).unwrap();
    let status = |place: &str, name: &str, content: &str| {
        folder.write(&format!("{place}/{name}"), content);
        folder.write(
            &format!("{place}/p.yaml"),
            format!("steps: {{s: {{op: crystal.symmetry, with: {{structure: {name}}}}}}}"),
        );
        folder
            .seitz(&["run", &format!("{place}/p.yaml"), "--json"])
            .exits(0)
            .each("status")
            .remove(0)
    };
    assert_eq!(
        [
            status("a", "POSCAR", &graphene),
            status("a", "POSCAR", &graphene),
            status("b", "x.vasp", &graphene)
        ],
        ["ran", "cached", "cached"]
    );
    assert_eq!(
        status("a", "POSCAR", &graphene.replace("15.0", "16.0")),
        "ran"
    );
}

#[test]
fn show_gives_the_lineage_and_a_trace_the_jobs() {
    let folder = Folder::with_faulty(CHAIN);
    folder.run(&["--trace", "trace.json"]).exits(0);
    let shown = folder
        .seitz(&["show", "p.yaml", "second"])
        .exits(0)
        .says("square: 81")
        .says("second ← first")
        .says("x = 3")
        .stdout;
    let key = shown
        .split("key ")
        .nth(1)
        .unwrap()
        .split(',')
        .next()
        .unwrap();
    folder.seitz(&["show", key]).exits(0).says("square: 81");
    let trace: serde_json::Value = serde_json::from_str(&folder.read("trace.json")).unwrap();
    assert_eq!(
        [
            &trace["traceEvents"][1]["name"],
            &trace["traceEvents"][1]["ph"]
        ],
        ["second", "X"]
    );
}

#[test]
fn small_jobs_share_files_and_gc_trims_them() {
    let folder = Folder::with_faulty(
        "params: {xs: 1..3000}\nsteps: {s: {op: faulty.square, for_each: {x: $params.xs}, with: {x: $each.x}}}",
    );
    folder.run(&[]).exits(0);
    assert!(folder.entries().len() < 300);
    let step = folder.run(&["--set", "xs=1..3005"]).exits(0).steps()["s"].take();
    assert!(step["jobs"]["ran"] == 5 && step["outputs"]["square"] == squares(3005));
    folder
        .seitz(&["cache", "ls"])
        .exits(0)
        .says("faulty.square");
    folder
        .seitz(&["cache", "gc", "--older-than", "1d"])
        .exits(0)
        .says("removed 0 files");
    folder.seitz(&["cache", "gc", "--max-size", "1B"]).exits(0);
    assert!(folder.entries().is_empty());
}

#[test]
fn the_cache_of_each_release_opens_whole() {
    [
        "tests/fixtures/format-1",
        "tests/fixtures/releases/0.1.1",
        "tests/fixtures/releases/0.1.2",
    ]
    .into_iter()
    .for_each(opens_whole);
}

/// A fixture was written by its release. Never write it again.
fn opens_whole(fixture: &str) {
    let folder = Folder::new();
    let fixture = in_repository(fixture);
    folder
        .program("cp", &["-R", &fixture, "old"])
        .status()
        .unwrap();
    folder
        .seitz(&["cache", "verify", "--cache", "old/cache"])
        .exits(0)
        .says("0 damaged");
    let stored: serde_json::Value = serde_json::from_str(&folder.read("old/outputs.json")).unwrap();
    for (path, outputs) in stored.as_object().unwrap() {
        assert_eq!(
            folder
                .seitz(&["show", &format!("old/{path}"), "--json"])
                .exits(0)
                .json(),
            *outputs,
            "{path}"
        );
    }
    let rerun = folder
        .seitz(&["run", "old/pipeline.yaml", "--cache", "old/cache", "--json"])
        .exits(0);
    // What seitz computes itself is keyed by its source, and so runs again beside its old entry. A program does not, if
    // it is the same one: the fixtures ran the `sh` of Debian 12 on x86-64.
    const THEIR_SHELL: &str = "f5adb8bf0100ed0f8c7782ca5f92814e9229525a4b4e0d401cf3bea09ac960a6";
    let hashed = folder.program("sha256sum", &["/bin/sh"]).output();
    let is_same_shell =
        hashed.is_ok_and(|hashed| hashed.stdout.starts_with(THEIR_SHELL.as_bytes()));
    let has_command = folder.path("old/cache/v1/command.run").exists();
    let statuses = rerun.each("status");
    assert_eq!(
        statuses.iter().filter(|status| *status == "cached").count(),
        usize::from(has_command && is_same_shell)
    );
    assert!(
        statuses
            .iter()
            .all(|status| status == "cached" || status == "ran")
    );
    folder
        .seitz(&["cache", "verify", "--cache", "old/cache"])
        .exits(0)
        .says("0 damaged");
}
