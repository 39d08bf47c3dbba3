//! On a real Slurm, such as the one that `.ci/slurm` starts.

use crate::support::{BINARY, Folder, Ran, in_repository, signal, squares, wait_until};
use std::process::Child;

/// These share one queue, and cancel what is in it.
static QUEUE: std::sync::Mutex<()> = std::sync::Mutex::new(());

fn sweep(with: &str) -> Folder {
    Folder::with_faulty(&format!(
        "slurm: {{tasks: 2, time: 5m, memory: 200MB}}\nsteps:\n  s: {{op: faulty.square, for_each: {{x: 1..6}}, with: {{x: $each.x, notes: NOTES, {with}}}}}"
    ))
}

fn submit(folder: &Folder) -> Child {
    folder
        .program(
            BINARY,
            &[
                "run",
                "p.yaml",
                "--json",
                "--executor",
                "slurm",
                "--cache",
                "it's a %j $cache",
            ],
        )
        .env("SQUEUE_PARTITION", "elsewhere")
        .spawn()
        .unwrap()
}

fn finish(child: Child) -> Ran {
    child.wait_with_output().unwrap().into()
}

/// The tasks that work in this folder.
fn queued(folder: &Folder) -> Vec<String> {
    let listing = Ran::from(
        folder
            .program("squeue", &["--noheader", "--array", "--format=%i %Z"])
            .output()
            .unwrap(),
    )
    .exits(0)
    .stdout;
    let own = listing
        .lines()
        .filter(|line| line.contains(folder.path("").to_str().unwrap()));
    own.map(|line| line.split(' ').next().unwrap().into())
        .collect()
}

#[test]
#[ignore = "needs Slurm"]
fn the_main_job_gives_the_same_results() {
    let _turn = QUEUE.lock();
    let file = in_repository("pipelines/betts-bands.yaml");
    let outputs = |executor| {
        let folder = Folder::new();
        folder.write("profile.yaml", "tasks: 2\n");
        folder
            .seitz(&[
                "run",
                &file,
                "--json",
                "--executor",
                executor,
                "--profile",
                "profile.yaml",
            ])
            .exits(0)
            .each("outputs")
    };
    assert!(outputs("slurm") == outputs("local"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_that_dies_or_is_cancelled_is_submitted_again() {
    let _turn = QUEUE.lock();
    for fault in ["abort", "hang"] {
        let folder = sweep(&format!("fault: {fault}, once: true"));
        folder.write("break-2", "");
        let run = submit(&folder);
        wait_until("the fault happens", || !folder.path("break-2").exists());
        for task in queued(&folder).iter().filter(|_| fault == "hang") {
            folder.program("scancel", &[task]).status().unwrap();
        }
        assert_eq!(
            finish(run).exits(0).says("submitting them again").steps()["s"]["outputs"]["square"],
            squares(6)
        );
    }
}

#[test]
#[ignore = "needs Slurm"]
fn errors_of_a_job_and_of_sbatch_reach_the_user() {
    let _turn = QUEUE.lock();
    let folder = sweep("fault: error");
    folder.write("break-5", "");
    assert_eq!(
        finish(submit(&folder))
            .exits(1)
            .says("job 4 (x = 5): asked to fail")
            .steps()["s"]["jobs"]["ran"],
        5
    );
    folder.write(
        "p.yaml",
        folder
            .read("p.yaml")
            .replace("tasks: 2", "partition: nowhere"),
    );
    finish(submit(&folder)).exits(1).says("invalid partition");
}

#[test]
#[ignore = "needs Slurm"]
fn ctrl_c_cancels_the_array() {
    let _turn = QUEUE.lock();
    let folder = sweep("milliseconds: 600000");
    let run = submit(&folder);
    wait_until("a job starts", || folder.started() > 0);
    assert!(!queued(&folder).is_empty());
    signal("INT", &run);
    finish(run).exits(130);
    wait_until("the queue is empty", || queued(&folder).is_empty());
}

#[test]
#[ignore = "needs Slurm"]
fn after_a_lost_login_the_next_run_joins_the_array() {
    let _turn = QUEUE.lock();
    let folder = sweep("milliseconds: 1000");
    let run = submit(&folder);
    wait_until("a job starts", || folder.started() > 0);
    signal("HUP", &run);
    finish(run);
    assert_eq!(
        finish(submit(&folder)).exits(0).steps()["s"]["outputs"]["square"],
        squares(6)
    );
    assert_eq!(folder.started(), 6);
}

#[test]
#[ignore = "needs Slurm"]
fn a_sweep_of_commands_is_picked_up_after_a_lost_login_and_a_new_file() {
    let _turn = QUEUE.lock();
    let folder = Folder::new();
    let place = serde_json::json!(folder.path("").to_str());
    let first = "[sh, -c, 'echo >>\"$1/started\"; until [ -e \"$1/go\" ]; do sleep 0.1; done; cat \"$0\"', $params.file";
    folder.write(
        "inner.yaml",
        format!(
            "params: {{file: null}}\nsteps:\n  first: {{command: {first}, {place}]}}\n  \
            second: {{command: [printf, $first.stdout], tasks: 2}}"
        ),
    );
    folder.write(
        "p.yaml",
        "slurm: {time: 5m}\nsteps:\n  found: {op: files.list, with: {pattern: '*.txt'}}\n  \
        all: {pipeline: inner.yaml, for_each: {item: $found.files}, with: {file: $each.item.file}}",
    );
    ["a", "b"]
        .into_iter()
        .for_each(|name| folder.write(&format!("{name}.txt"), name));
    let mut lost = submit(&folder);
    wait_until("both jobs run", || folder.started() == 2);
    signal("HUP", &lost);
    lost.wait().unwrap();
    folder.write("c.txt", "c");
    let mut again = submit(&folder);
    let mut log = std::io::BufRead::lines(std::io::BufReader::new(again.stderr.take().unwrap()));
    assert!(
        log.by_ref()
            .flatten()
            .any(|line| line.contains("of an earlier run"))
    );
    folder.write("go", "");
    assert_eq!(
        finish(again).exits(0).steps()["all/second"]["outputs"]["stdout"],
        serde_json::json!(["aa", "bb", "cc"])
    );
    assert_eq!(folder.started(), 3);
}

#[test]
#[ignore = "needs Slurm"]
fn the_parts_of_a_job_are_tasks_and_each_runs_once() {
    let _turn = QUEUE.lock();
    let folder = crate::parts::long_job("error", "");
    folder.write("break-5", "");
    finish(submit(&folder)).exits(1).says("asked to fail");
    // Run in order, the job would have stopped before its last two parts.
    assert_eq!(folder.started(), 8);

    std::fs::remove_file(folder.path("break-5")).unwrap();
    let ran = finish(submit(&folder))
        .exits(0)
        .says("a part had a word to say");
    assert_eq!(ran.steps()["s"]["outputs"]["square"], crate::parts::SUM);
    assert_eq!(folder.started(), 9);
}

#[test]
#[ignore = "needs Slurm"]
fn a_forced_job_that_is_lost_does_not_give_its_old_result() {
    let _turn = QUEUE.lock();
    let folder = sweep("fault: abort, once: true");
    folder.run(&[]).exits(0);
    folder.write("break-2", "");
    let forced = folder.run(&["--executor", "slurm", "--force", "s"]);
    forced.exits(0).says("submitting them again");
}
