//! Slurm as sites run it. Scripts stand for its commands here, since one machine has neither a second cluster nor NFS.

use crate::support::{BINARY, Folder, Ran, signal, squares, wait_until};
use std::os::unix::fs::PermissionsExt;
use std::process::Child;

const RUN_TASK: &str = "SLURM_ARRAY_TASK_ID=0 sh task.sh";

/// A site whose sbatch answers `id` and then runs `task`, and whose squeue first runs `look`.
fn site(id: &str, task: &str, look: &str, milliseconds: u32) -> Folder {
    let folder = Folder::with_faulty(&format!(
        "slurm: {{tasks: 1}}\nsteps:\n  s: {{op: faulty.square, for_each: {{x: 1..2}}, with: {{x: $each.x, notes: NOTES, milliseconds: {milliseconds}}}}}"
    ));
    let scripts = [
        (
            "sbatch",
            format!(
                "echo >>\"$SITE/submitted\"; : >\"$SITE/queued\"\n({task}; rm \"$SITE/queued\") >/dev/null 2>&1 &\necho '{id}'"
            ),
        ),
        (
            "squeue",
            format!("{look}\n[ ! -e \"$SITE/queued\" ] || echo 77_0"),
        ),
        ("scancel", "echo \"$@\" >\"$SITE/cancelled\"".into()),
    ];
    for (name, script) in scripts {
        folder.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(
            folder.path(&format!("bin/{name}")),
            PermissionsExt::from_mode(0o755),
        )
        .unwrap();
    }
    folder
}

fn submit(folder: &Folder) -> Child {
    let path = format!(
        "{}:{}",
        folder.path("bin").display(),
        std::env::var("PATH").unwrap()
    );
    let mut seitz = folder.program(
        BINARY,
        &[
            "run",
            "p.yaml",
            "--json",
            "--executor",
            "slurm",
            "--cache",
            "cache",
        ],
    );
    seitz
        .env("PATH", path)
        .env("SITE", folder.path(""))
        .spawn()
        .unwrap()
}

fn assert_runs_once(folder: &Folder) {
    let ran = Ran::from(submit(folder).wait_with_output().unwrap()).exits(0);
    assert_eq!(ran.steps()["s"]["outputs"]["square"], squares(2));
    assert_eq!((folder.read("submitted").len(), folder.started()), (1, 2));
}

#[test]
fn an_array_on_another_cluster_is_watched_and_cancelled_there() {
    let look = "case \"$*\" in *--clusters=other*) echo 'CLUSTER: other';; *) exit 0;; esac";
    assert_runs_once(&site("77;other", RUN_TASK, look, 500));
    let folder = site("77;other", RUN_TASK, look, 1500);
    let run = submit(&folder);
    wait_until("a job starts", || folder.started() > 0);
    signal("INT", &run);
    Ran::from(run.wait_with_output().unwrap()).exits(130);
    assert!(folder.read("cancelled").contains("--clusters=other"));
}

#[test]
#[ignore = "waits for six seconds"]
fn a_result_that_shows_late_is_waited_for() {
    // The array leaves the queue at once, and its files come later.
    assert_runs_once(&site(
        "77",
        &format!("rm \"$SITE/queued\"; sleep 6; {RUN_TASK}"),
        "",
        0,
    ));
}

#[test]
#[ignore = "waits for twenty seconds"]
fn an_outage_of_the_controller_is_waited_out() {
    let look =
        "[ ! -e \"$SITE/down\" ] || { echo 'Unable to contact slurm controller' >&2; exit 1; }";
    let task = format!(": >\"$SITE/down\"; sleep 20; rm \"$SITE/down\"; {RUN_TASK}");
    assert_runs_once(&site("77", &task, look, 0));
}
