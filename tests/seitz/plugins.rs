//! Finding, loading and refusing plugin libraries.

use crate::support::{Folder, Ran, built, in_repository, library};

const ONE_JOB: &str = "steps: {s: {op: faulty.square, with: {x: 3}}}";

#[test]
fn the_bare_host_runs_the_main_job_from_libraries_alone() {
    let folder = Folder::new();
    let file = in_repository("pipelines/betts-bands.yaml");
    let bare = |more: &[&str]| {
        Ran::from(
            folder
                .program(
                    built("examples/bare-host"),
                    &[&["run", &file, "--json"], more].concat(),
                )
                .output()
                .unwrap(),
        )
    };
    bare(&[]).exits(2).says("unknown operation");
    for name in ["supercells", "betts", "tb", "kgrid", "plot"].map(library) {
        folder.write(
            &format!("lib/{name}"),
            std::fs::read(built(&format!("deps/{name}"))).unwrap(),
        );
    }
    let bundled = Folder::new()
        .seitz(&["run", &file, "--json"])
        .exits(0)
        .each("outputs");
    assert!(bare(&["--plugin-path", "lib"]).exits(0).each("outputs") == bundled);
}

#[test]
fn a_bad_library_gets_one_line_and_the_others_load() {
    let folder = Folder::with_faulty(ONE_JOB);
    let whole = std::fs::read(built(&format!("examples/{}", library("faulty")))).unwrap();
    let bad = [
        ("cut", &whole[..whole.len() / 4], "truncated"),
        ("renamed", &whole, "renamed"),
        ("text", b"hello", "not a shared library"),
    ];
    bad.iter()
        .for_each(|(name, bytes, _)| folder.write(&format!("lib/{}", library(name)), bytes));
    let ran = folder.run(&["--plugin-path", "lib"]).exits(0);
    for (name, _, reason) in bad {
        assert_eq!(
            ran.stderr
                .lines()
                .filter(|line| line.contains(&library(name)) && line.contains(reason))
                .count(),
            1,
            "{}",
            ran.stderr
        );
        folder
            .seitz(&["plugins", "install", &format!("lib/{}", library(name))])
            .exits(2)
            .says(reason);
    }
}

#[test]
fn a_rebuilt_plugin_wins_and_gets_no_stale_results() {
    let folder = Folder::with_faulty(ONE_JOB);
    assert_eq!(
        [
            folder.run(&[]).each("status"),
            folder.run(&[]).each("status")
        ],
        [["ran"], ["cached"]]
    );
    let rebuilt = [
        std::fs::read(built(&format!("examples/{}", library("faulty")))).unwrap(),
        vec![0],
    ]
    .concat();
    folder.write(&library("faulty"), rebuilt);
    assert_eq!(
        folder.run(&[]).each("status"),
        ["cached"],
        "the working directory is not searched"
    );
    folder
        .seitz(&["plugins", "--plugin-path", "."])
        .exits(0)
        .says(&format!(
            "{} wins over",
            folder.path(&library("faulty")).display()
        ));
    folder.seitz(&["plugins", "install", "."]).exits(0);
    folder
        .run(&["--dry-run"])
        .says("the plugin's build changed");
    assert_eq!(folder.run(&[]).each("status"), ["ran"]);
}

#[test]
#[ignore = "builds another workspace"]
fn a_plugin_on_the_frozen_abi_loads_and_one_on_another_is_skipped() {
    let folder = Folder::new();
    let target = format!("{}/frozen", env!("CARGO_TARGET_TMPDIR"));
    let manifest = in_repository("tests/fixtures/frozen/Cargo.toml");
    Ran::from(
        folder
            .program(
                env!("CARGO"),
                &[
                    "build",
                    "--locked",
                    "--manifest-path",
                    &manifest,
                    "--target-dir",
                    &target,
                ],
            )
            .output()
            .unwrap(),
    )
    .exits(0);
    for name in ["frozen", "alien"] {
        folder.write(
            &format!("lib/{}", library(name)),
            std::fs::read(format!("{target}/debug/{}", library("frozen"))).unwrap(),
        );
    }
    let ran = folder
        .seitz(&["call", "frozen.sum", "below=101", "--plugin-path", "lib"])
        .exits(0)
        .says("sum: 5050")
        .says("from ABI 1")
        .says("another ABI");
    assert_eq!(ran.stderr.lines().count(), 2);
}
