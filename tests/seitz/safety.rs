//! No file of the user's is lost, no stale result is served, and no process is left behind.

use crate::support::{BINARY, Folder, signal, wait_until};
use std::os::unix::fs::{FileExt, MetadataExt};

fn with_pipeline(pipeline: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "p.yaml",
        pipeline.replace("HERE", folder.path("").to_str().unwrap()),
    );
    folder
}

fn write_program(folder: &Folder, name: &str, body: &str) {
    // Another thread's child could hold open a file that this process wrote, and it would then be busy.
    let line = "printf '#!/bin/sh\\n%s\\n' \"$1\" > \"$0\"; chmod +x \"$0\"";
    assert!(
        folder
            .program("sh", &["-c", line, name, body])
            .status()
            .unwrap()
            .success()
    );
}

fn large_files(folder: &Folder) -> Vec<std::path::PathBuf> {
    folder.files(".seitz/cache/v1/_files")
}

#[test]
fn no_output_replaces_an_input_however_it_came() {
    for step in [
        "{op: files.list, with: {pattern: 'in/*'}}",
        "{command: [echo], files: {d: {file: in}}}",
        "{command: [echo], files: {t: {template: in/mine.txt}}}",
        "{command: [in/mine.txt]}",
        "{command: [cat, HERE/in/mine.txt]}",
        "{script: s.sh, interpreter: in/mine.txt, on_error: skip}",
    ] {
        let folder = with_pipeline(&format!(
            "steps: {{a: {step}, b: {{command: [echo]}}}}\noutputs: {{mine.txt: $b.stdout}}"
        ));
        folder.write("s.sh", "");
        std::fs::create_dir(folder.path("in")).unwrap();
        write_program(&folder, "in/mine.txt", "true");
        assert_ne!(
            folder
                .run(&["--out", "in"])
                .says("is an input of this run")
                .code,
            Some(0),
            "{step}"
        );
        assert_eq!(folder.read("in/mine.txt"), "#!/bin/sh\ntrue\n", "{step}");
    }
    let folder = Folder::new();
    folder.write("t.csv", "a;b\n1;2\n");
    let save = [
        "call",
        "table.read",
        "path=t.csv",
        "--get",
        "table",
        "--save",
        "./t.csv",
    ];
    folder.seitz(&save).exits(2).says("is an input of this run");
    assert_eq!(folder.read("t.csv"), "a;b\n1;2\n");
}

#[test]
fn the_cache_shares_no_file_with_the_user() {
    let folder = with_pipeline(
        "steps:\n  a:\n    command: [sh, -c, 'ln -s HERE/scratch s; ln s/two hard']\n    collect: {one: s/one, two: hard}",
    );
    folder.write("scratch/one", vec![1; 2 << 20]);
    folder.write("scratch/two", vec![2; 2 << 20]);
    folder.run(&[]).exits(0);
    assert_eq!(large_files(&folder).len(), 2);
    assert!(
        large_files(&folder)
            .iter()
            .all(|file| file.metadata().unwrap().nlink() == 1)
    );
}

#[test]
fn a_damaged_large_file_is_made_again() {
    let folder = with_pipeline(
        "steps: {a: {command: [sh, -c, 'head -c 2000000 /dev/zero > big'], collect: [big]}}\noutputs: {big: $a.big}",
    );
    folder.run(&[]).exits(0);
    assert_eq!(folder.run(&[]).each("status"), ["cached"]);
    let file = std::fs::File::options()
        .write(true)
        .open(&large_files(&folder)[0])
        .unwrap();
    file.write_all_at(b"damage", 1000).unwrap();
    folder.seitz(&["cache", "verify"]).exits(1);
    assert_eq!(file.metadata().unwrap().len(), 2_000_000);
    assert_eq!(folder.run(&[]).exits(0).each("status"), ["ran"]);
    assert!(std::fs::read(folder.path("out/big")).unwrap() == vec![0; 2_000_000]);
}

#[test]
fn a_program_or_an_input_that_changes_during_a_run_is_not_stored_under_its_old_key() {
    let folder = with_pipeline(
        "steps:\n  edit: {command: [sh, -c, 'printf x | dd of=HERE/big conv=notrunc']}\n  \
         use: {command: [cksum, big], files: {big: {file: big}, after: $edit.stdout}}\n  own: {command: [./own]}",
    );
    folder.write("big", vec![0; 2 << 20]);
    write_program(&folder, "own", "echo '# edited' >> \"$0\"; exit");
    let ran = folder
        .run(&["--keep-going"])
        .exits(1)
        .says("has changed since")
        .says("changed during the run");
    assert_eq!(ran.each("status"), ["ran", "failed", "failed"]);
}

#[test]
fn the_names_that_a_script_or_a_table_sees_are_in_its_key() {
    let folder = with_pipeline(
        "steps:\n  l: {op: files.list, with: {pattern: 's/*'}}\n  \
         script: {script: s.sh, interpreter: sh, files: [lib.sh], for_each: {f: $l.files}, with: {f: $each.f.file}}\n  \
         table: {op: table.select, for_each: {f: $l.files}, with: {table: {f: [$each.f.file]}, add: {n: f.name}}}",
    );
    folder.write("s.sh", ". ./lib.sh");
    folder.write("lib.sh", "cp \"$1\" \"$2\"");
    folder.write("s/a", "same");
    folder.write("s/b", "same");
    for _ in 0..2 {
        let steps = folder.run(&[]).exits(0).steps();
        for (index, name) in ["s/a", "s/b"].into_iter().enumerate() {
            assert_eq!(steps["script"]["outputs"]["f"][index]["name"], name);
            assert_eq!(steps["table"]["outputs"]["table"][index][0]["n"], name);
        }
    }
    folder.write("lib.sh", "cat \"$1\" > \"$2\"");
    assert_eq!(folder.run(&[]).steps()["script"]["status"], "ran");
}

#[test]
fn old_outputs_go_unless_they_were_changed_or_cannot_be_made_again() {
    let pipeline = r#"params: {n: 4, status: 0}
steps:
  a: {command: [sh, -c, 'mkdir o; for i in $(seq $0); do echo $0 > o/$i; done; exit $1', $params.n, $params.status], collect: [o]}
outputs: {o: $a.o}"#;
    let folder = with_pipeline(pipeline);
    folder.write(
        "other.yaml",
        "steps: {a: {command: [echo]}}\noutputs: {other.txt: $a.stdout}",
    );
    folder.seitz(&["run", "other.yaml"]).exits(0);
    folder.run(&[]).exits(0);
    folder.write("out/o/4", "edited");
    folder.write("out/o/2", "edited too");
    folder.write("out/o/notes", "mine");
    folder
        .run(&["--set", "n=2"])
        .exits(0)
        .says("removed  out/o/3")
        .says("out/o/4")
        .says("out/o/notes");
    let kept = ["o/1", "o/3", "o/4", "o/notes", "other.txt"]
        .map(|name| folder.read(&format!("out/{name}")));
    assert_eq!(folder.read("out/o/2.changed1"), "edited too");
    assert_eq!(kept, ["2\n", "", "edited", "mine", "\n"]);
    folder
        .run(&["--set", "status=1"])
        .exits(1)
        .says("`out/o/1` is not from this run");
    assert_eq!(folder.read("out/o/1"), "2\n");
}

#[test]
fn a_folder_keeps_its_empty_folders_links_and_programs() {
    let check = "test -d o/empty -a -x o/run -a ! -x o/data -a -L o/gone -a -L o/sub/up && cmp o/data o/sub/same";
    let folder = with_pipeline(&format!(
        r#"steps:
  a:
    command: [sh, -c, 'mkdir -p o/empty o/sub; cd o; echo 1 > data; echo true > run; chmod +x run; mkfifo pipe;
      ln -s nothing gone; ln -s .. sub/up; ln -s "$PWD/data" sub/same']
    collect: [o]
  b: {{command: [sh, -c, '{check}; echo ${{{{ a.o | length }}}} $?'], files: {{o: $a.o}}}}
outputs: {{o: $a.o}}"#
    ));
    for _ in 0..2 {
        let ran = folder
            .run(&[])
            .exits(0)
            .says("`pipe` of `o` is not a regular file");
        assert_eq!(ran.steps()["b"]["outputs"]["stdout"], "3 0\n");
        assert!(
            folder
                .program("sh", &["-c", &format!("cd out; {check}")])
                .status()
                .unwrap()
                .success()
        );
    }
}

#[test]
fn a_collection_spares_a_run_and_removes_what_a_killed_one_left() {
    let folder = with_pipeline(
        "steps:\n  a: {command: [sh, -c, 'yes | head -c 2000000 > big'], collect: [big]}\n  \
         wait: {command: [sh, -c, 'touch HERE/waits; until [ -e HERE/go ]; do sleep 0.02; done'], files: {big: $a.big}}\n  \
         b: {command: [cksum, big], files: {big: $a.big, after: $wait.stdout}}",
    );
    let collect = ["cache", "gc", "--max-size", "0B"];
    for is_killed in [true, false] {
        let mut run = folder.program(BINARY, &["run", "p.yaml"]).spawn().unwrap();
        wait_until("the second step runs", || {
            std::fs::remove_file(folder.path("waits")).is_ok()
        });
        folder.seitz(&collect).exits(0).says("a run is going");
        if is_killed {
            run.kill().unwrap();
            run.wait().unwrap();
            folder.seitz(&["cache", "ls"]).says("_work");
            folder.seitz(&collect).exits(0);
            assert_eq!(
                folder.files(".seitz/cache"),
                Vec::<std::path::PathBuf>::new()
            );
        } else {
            folder.write("go", "");
            assert!(run.wait().unwrap().success());
        }
    }
}

#[test]
fn a_command_runs_though_the_cache_cannot_be_written() {
    let folder = with_pipeline(
        "steps: {a: {command: [sh, -c, 'yes | head -c 2000000 > big'], collect: [big]}}\noutputs: {big: $a.big}",
    );
    folder.write("blocked", "");
    folder
        .seitz(&["run", "p.yaml", "--cache", "blocked/cache"])
        .exits(0)
        .says("not cached");
    assert_eq!(folder.read("out/big").len(), 2_000_000);
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_outlives_seitz() {
    // One leaves its session and its parent, and one leaves its group and its environment.
    let body = "(setsid sh -c 'echo $$ >> HERE/pids; exec sleep 300' &)\n\
        env -i timeout 300 sh -c 'echo $$ >> HERE/pids; exec sleep 300'\ntrue";
    for step in [
        "{command: [sh, HERE/s.sh]}",
        "{script: s.sh, interpreter: sh}",
        "{script: s.sh, interpreter: sh, isolate: true}",
    ] {
        let folder = with_pipeline(&format!("steps: {{a: {step}}}"));
        folder.write(
            "s.sh",
            body.replace("HERE", folder.path("").to_str().unwrap()),
        );
        let mut run = folder.program(BINARY, &["run", "p.yaml"]).spawn().unwrap();
        wait_until("both have started", || {
            folder.read("pids").lines().count() == 2
        });
        signal("KILL", &run);
        run.wait().unwrap();
        let has_ended = |pid: &str| {
            std::fs::read(format!("/proc/{pid}/cmdline"))
                .unwrap_or_default()
                .is_empty()
        };
        wait_until("both have ended", || {
            folder.read("pids").lines().all(has_ended)
        });
    }
}

#[test]
fn a_launcher_is_told_each_tasks_cores() {
    let folder = with_pipeline(
        "steps: {a: {command: [echo], launcher: [./srun, -n], tasks: 3, threads: 2}}",
    );
    write_program(
        &folder,
        "srun",
        "echo \"$@\" $OMPI_MCA_hwloc_base_binding_policy",
    );
    let steps = folder.run(&[]).exits(0).steps();
    assert_eq!(
        steps["a"]["outputs"]["stdout"],
        "--cpus-per-task=2 -n 3 echo none\n"
    );
}

#[test]
fn many_failures_of_one_kind_are_one_warning() {
    let folder = with_pipeline(
        "steps: {a: {op: table.read, for_each: {n: 1..1000}, with: {path: 'f${{ each.n }}.csv'}, on_error: skip}}",
    );
    let ran = folder
        .run(&[])
        .exits(0)
        .says("skipped 1000 jobs that failed alike")
        .says("every one of its 1000 jobs failed");
    assert_eq!(ran.stderr.matches("warning").count(), 2);
    assert_eq!(ran.steps()["a"]["failures"].as_array().unwrap().len(), 1000);
}

#[test]
#[cfg(feature = "bundled")]
fn a_built_in_operation_counts_by_its_source() {
    let folder = with_pipeline(
        "steps:\n  a: {op: tb.model, with: {lattice: chain, t: 1}}\n  b: {op: table.select, with: {table: {x: [1]}}}",
    );
    folder.run(&[]).exits(0);
    folder
        .seitz(&["show", "p.yaml", "a"])
        .says(concat!("source ", env!("SOURCE_OF_seitz_tb")));
    folder.seitz(&["show", "p.yaml", "b"]).says(" source ");
    assert_ne!(env!("SOURCE_OF_seitz_tb"), env!("SOURCE_OF_seitz_kp"));
}
