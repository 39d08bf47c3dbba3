//! After any fault, the next run gives the right answer and repeats no job that was stored.

use crate::support::{BINARY, Folder, Ran, signal, squares, wait_until};
use std::os::unix::process::CommandExt;
use std::time::Duration;

const JOBS: i64 = 40;

fn sweep(controls: &str, with: &str) -> Folder {
    Folder::with_faulty(&format!(
        "steps:\n  s: {{op: faulty.square, for_each: {{x: 1..{JOBS}}}, {controls} with: {{x: $each.x, notes: NOTES, {with}}}}}\noutputs: {{squares.json: $s.square}}"
    ))
}

/// Runs it again, and gives how many jobs were stored before that.
#[track_caller]
fn recovers(folder: &Folder) -> i64 {
    let stored = folder.run(&["--dry-run"]).exits(0).steps()["s"]["jobs"]["cached"]
        .as_i64()
        .unwrap();
    let before = folder.started();
    let step = folder.run(&[]).exits(0).steps()["s"].take();
    assert_eq!(step["outputs"]["square"], squares(JOBS));
    assert_eq!((folder.started() - before) as i64, JOBS - stored);
    assert_eq!(
        folder.read("out/squares.json").trim(),
        squares(JOBS).to_string()
    );
    stored
}

#[test]
fn kill_9_at_random_moments() {
    let folder = sweep("", "milliseconds: 70");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..6 {
        let mut child = folder
            .program(BINARY, &["run", "p.yaml", "-j", "2"])
            .spawn()
            .unwrap();
        std::thread::sleep(Duration::from_millis(random.u64(0..450)));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(["", &squares(JOBS).to_string()].contains(&folder.read("out/squares.json").trim()));
    }
    folder.seitz(&["cache", "verify"]).exits(0);
    recovers(&folder);
}

#[test]
fn ctrl_c_keeps_what_is_finished() {
    let folder = sweep("", "milliseconds: 100");
    let child = folder
        .program(BINARY, &["run", "p.yaml", "--json", "-j", "1"])
        .spawn()
        .unwrap();
    wait_until("three jobs start", || folder.started() >= 3);
    signal("INT", &child);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap())
            .exits(130)
            .each("status"),
        ["skipped"]
    );
    let started = folder.started() as i64;
    assert_eq!(recovers(&folder), started);
}

/// A limit on file size makes writes fail part of the way through, as a full disk does.
#[test]
fn a_full_disk() {
    let folder = sweep("", "");
    let limited = |blocks: &str| {
        Ran::from(
            folder
                .program(
                    "sh",
                    &[
                        "-c",
                        "trap '' XFSZ; ulimit -f $1; exec \"$0\" run p.yaml --json",
                        BINARY,
                        blocks,
                    ],
                )
                .output()
                .unwrap(),
        )
    };
    assert_eq!(
        limited("1").exits(0).says("not cached").steps()["s"]["outputs"]["square"],
        squares(JOBS)
    );
    assert!(folder.files(".seitz/cache/v1/faulty.square").is_empty());
    assert_eq!(recovers(&folder), 0);
    limited("0").exits(1).says("cannot write");
    // The output, and the note that seitz wrote it.
    assert_eq!((folder.files("out").len(), recovers(&folder)), (2, JOBS));
}

#[test]
fn a_read_only_cache() {
    const NOBODY: u32 = 65534;
    let folder = sweep("", "");
    folder.run(&[]).exits(0);
    folder.write(
        "more.yaml",
        folder
            .read("p.yaml")
            .replace("1..40", "1..42")
            .replace("outputs", "print"),
    );
    folder.program("cp", &[BINARY, "seitz"]).status().unwrap();
    let chmod = |mode: &str, path: &str| {
        assert!(
            folder
                .program("chmod", &["-R", mode, path])
                .status()
                .unwrap()
                .success()
        )
    };
    chmod("a+rwX", ".");
    chmod("a-w", ".seitz");
    let mut command = folder.program(folder.path("seitz"), &["run", "more.yaml", "--json"]);
    // Permissions do not bind root.
    if std::fs::write(folder.path(".seitz/probe"), "").is_ok() {
        command.uid(NOBODY).gid(NOBODY);
    }
    let step = Ran::from(command.output().unwrap())
        .exits(0)
        .says("not cached")
        .steps()["s"]
        .take();
    assert!(step["outputs"]["square"] == squares(42) && step["jobs"]["cached"] == JOBS);
    chmod("u+w", ".seitz");
    assert_eq!(recovers(&folder), JOBS);
}

#[test]
fn flipped_bits_and_truncated_entries() {
    let folder = sweep("", "");
    let mut random = fastrand::Rng::with_seed(2);
    let mut noticed = 0;
    recovers(&folder);
    for trial in 0..40 {
        let entries = folder.entries();
        let path = &entries[random.usize(..entries.len())];
        let mut bytes = std::fs::read(path).unwrap();
        for _ in 0..4 {
            let at = random.usize(..bytes.len());
            bytes[at] ^= 1 << random.u8(..8);
        }
        bytes.truncate(if trial % 5 == 0 {
            random.usize(..bytes.len())
        } else {
            bytes.len()
        });
        std::fs::write(path, bytes).unwrap();
        noticed += (folder.seitz(&["cache", "verify"]).code == Some(1)) as usize;
        recovers(&folder);
    }
    assert!(noticed >= 20, "only {noticed} were noticed");
}

#[test]
fn four_runs_and_a_collection_on_one_cache() {
    let folder = sweep("", "milliseconds: 20");
    let runs: Vec<_> = (0..4)
        .map(|_| {
            folder
                .program(BINARY, &["run", "p.yaml", "--json", "-j", "2"])
                .spawn()
                .unwrap()
        })
        .collect();
    wait_until("something is stored", || !folder.entries().is_empty());
    folder.seitz(&["cache", "gc", "--max-size", "1B"]).exits(0);
    for run in runs {
        assert_eq!(
            Ran::from(run.wait_with_output().unwrap()).exits(0).steps()["s"]["outputs"]["square"],
            squares(JOBS)
        );
    }
    folder.seitz(&["cache", "verify"]).exits(0);
    recovers(&folder);
}

#[test]
fn a_plugin_that_panics_aborts_or_hangs_costs_one_job() {
    for (controls, fault, words) in [
        ("", "panic", "panicked"),
        ("isolate: true,", "abort", "SIGABRT"),
        ("timeout: 4s,", "hang", "timeout"),
    ] {
        let folder = sweep(controls, &format!("fault: {fault}"));
        folder.write("break-7", "");
        assert_eq!(
            folder.run(&["--keep-going"]).exits(1).says(words).steps()["s"]["jobs"]["failed"],
            1
        );
        std::fs::remove_file(folder.path("break-7")).unwrap();
        assert_eq!(recovers(&folder), JOBS - 1);
    }
}
