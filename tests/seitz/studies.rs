//! Folders of files, expressions, commands, tables and sweeps.

use crate::support::{BINARY, Folder, Ran};
use serde_json::json;

fn with(pipeline: &str) -> Folder {
    let folder = Folder::new();
    folder.write("p.yaml", pipeline);
    folder
}

#[cfg(feature = "bundled")]
#[test]
fn a_bad_file_is_skipped_and_a_new_one_costs_only_its_own_jobs() {
    let folder = Folder::new();
    folder.seitz(&["new", "pipeline", "screen"]).exits(0);
    folder.write("p.yaml", folder.read("screen.yaml"));
    folder.write(
        "structures/deep/-it's \"bad\".cif",
        "data_x\n_cell_length_a 3\n",
    );
    let first = folder.run(&[]).exits(0).says("-it's \"bad\".cif").steps();
    assert_eq!(
        first["symmetry"]["outputs"]["number"],
        json!([null, 64, 191])
    );
    assert_eq!(
        first["written"]["jobs"],
        json!({"ran": 2, "cached": 0, "failed": 0, "skipped": 1})
    );
    assert!(
        !folder.read("out/gallium/KPOINTS").is_empty()
            && folder.read("out/structures.csv").lines().count() == 4
    );
    folder.write(
        "structures/deep/-it's \"bad\".cif",
        "Po\n3\n1 0 0\n0 1 0\n0 0 1\nPo\n1\nDirect\n0 0 0\n",
    );
    assert_eq!(
        folder.run(&[]).exits(0).steps()["written"]["jobs"],
        json!({"ran": 1, "cached": 2, "failed": 0})
    );
    assert!(folder.path("out/deep/-it's \"bad\"/KPOINTS").exists());
    folder
        .run(&["--set", "pattern=*.xyz"])
        .exits(1)
        .says("no file matches `*.xyz`");
}

#[test]
fn expressions_work_in_parameters_conditions_resources_and_names() {
    let folder = with(
        r#"
params: {cutoff: 20}
steps:
  echo:
    command: [cat, input.txt]
    files: {input.txt: "ecutrho = ${{ 4 * params.cutoff }}"}
  odd:
    command: [sh, -c, 'printf "%s %s" "$0" "$OMP_NUM_THREADS"', "${{ each.n * (echo.stdout | find('[0-9]+') | int) }}"]
    for_each: {n: "${{ range(1, 4) }}"}
    when: ${{ each.n is odd }}
    threads: ${{ each.n }}
outputs:
  at-${{ params.cutoff }}/${{ odd.each.n }}.txt: $odd.stdout
"#,
    );
    folder.write("few.json", r#"{"cutoff": 5}"#);
    assert_eq!(
        folder.run(&[]).exits(0).steps()["odd"]["outputs"]["stdout"],
        json!(["80 1", null, "240 3"])
    );
    folder.run(&["--params", "few.json"]).exits(0);
    assert_eq!(
        (
            folder.files("out/at-5").len(),
            folder.read("out/at-5/3.txt")
        ),
        (2, "60 3\n".into())
    );
}

#[test]
fn faults_of_expressions_and_commands_are_named() {
    for (step, rest, code, words) in [
        (
            "command: [echo, '${{ params.cutof + 1 }}']",
            "",
            2,
            "p.yaml:3:23: unknown parameter `cutof`",
        ),
        (
            "command: [echo, 'a${{ other.stdout }}']",
            "",
            2,
            "unknown step `other`",
        ),
        ("command: [echo, '${{ s.stdout ~ 1 }}']", "", 2, "a cycle"),
        ("command: echo a b", "", 2, "as a list"),
        (
            "command: [no-such-program]",
            "",
            1,
            "cannot find the program `no-such-program`",
        ),
        (
            "command: [true], files: {../x: a}",
            "",
            1,
            "inside the job's folder",
        ),
        (
            "command: [true], collect: [x.dat]",
            "",
            1,
            "left no `x.dat`",
        ),
        ("command: [sleep, 60], timeout: 50ms", "", 1, "timeout"),
        (
            "command: [sh, -c, 'head -c 3000000000 /dev/zero | tail'], memory: 30MB",
            "",
            1,
            "declared memory of 30 MB",
        ),
        (
            "command: [printf, ../x]",
            "outputs: {'${{ s.stdout }}.txt': $s.stdout}",
            1,
            "inside `--out`",
        ),
    ] {
        with(&format!(
            "params: {{cutoff: 1}}\nsteps:\n  s: {{{step}}}\n{rest}"
        ))
        .run(&[])
        .exits(code)
        .says(words);
    }
    let folder = with("steps:\n  s: {command: [sh, -c, 'echo half >left; echo why >&2; exit 3']}");
    folder.run(&[]).exits(1).says("why").says("are kept in");
    assert!(
        folder
            .files(".seitz")
            .iter()
            .any(|path| path.ends_with("job/left"))
    );
}

#[test]
fn large_files_and_folders_pass_between_commands_on_disk() {
    let folder = with(
        r#"
steps:
  make:
    command: [./make.sh]
    env: {SIZE: 3000000}
    setup: export LETTER=x
    collect: {made: deep}
  count: {command: [wc, -c], stdin: in/er/big, files: {in: $make.made, note: {template: note.txt}}, collect: [note]}
outputs: {copy: $make.made, note: $count.note}
"#,
    );
    let script =
        "#!/bin/sh\nmkdir -p deep/er; head -c $SIZE /dev/zero | tr '\\0' $LETTER >deep/er/big\n";
    folder.write("make.sh", script);
    std::fs::set_permissions(
        folder.path("make.sh"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    folder.write(
        "note.txt",
        "${% for name in make.made %}\n${{ name }}\n${% endfor %}\n",
    );
    assert_eq!(
        folder.run(&[]).exits(0).steps()["count"]["outputs"]["stdout"],
        "3000000\n"
    );
    assert_eq!(
        (
            folder.read("out/copy/er/big").len(),
            folder.read("out/note")
        ),
        (3_000_000, "er/big\n".into())
    );
    assert!(
        folder
            .entries()
            .iter()
            .all(|entry| entry.metadata().unwrap().len() < 100_000)
    );
    std::fs::rename(folder.path(".seitz/cache"), folder.path("moved")).unwrap();
    let statuses = || folder.run(&["--cache", "moved"]).exits(0).each("status");
    assert_eq!(statuses(), ["cached", "cached"]);
    std::fs::remove_dir_all(folder.path("moved/v1/_files")).unwrap();
    assert_eq!(statuses(), ["ran", "cached"]);
    folder.write("make.sh", format!("{script}# changed\n"));
    assert_eq!(statuses(), ["ran", "cached"]);
    folder
        .seitz(&["cache", "verify", "--cache", "moved"])
        .exits(0);
}

/// The first item's first job ends only once the second item has passed through both steps.
#[test]
fn each_item_of_a_repeated_pipeline_moves_on_alone() {
    let folder = Folder::new();
    let flag = json!(folder.path("flag").to_str());
    folder.write(
        "inner.yaml",
        format!(
            r#"
params: {{n: 0}}
steps:
  first:
    command: [sh, -c, 'while [ $0 = 1 ] && [ ! -e "$1" ]; do sleep 0.01; done; sleep 0.25; [ $0 != 3 ] && printf $0', $params.n, {flag}]
    timeout: 100s
  second:
    command: [sh, -c, ': >"$2"; printf %s $0$1', $first.stdout, $each.m, {flag}]
    for_each: {{m: "${{{{ range(params.n) }}}}"}}
outputs: {{result.json: $second.stdout}}
"#
        ),
    );
    folder.write(
        "p.yaml",
        "steps:\n  all: {pipeline: inner.yaml, for_each: {n: 1..3}, with: {n: $each.n}, on_error: skip, folder: 'n${{ each.n }}'}\n\
        outputs: {all.csv: {n: $all.each.n, first: $all.first.stdout}}",
    );
    let steps = folder
        .run(&["-j", "2"])
        .exits(0)
        .says("item 2 (n = 3)")
        .steps();
    assert_eq!(
        steps["all/second"]["outputs"]["stdout"],
        json!([["10"], ["20", "21"], null])
    );
    assert_eq!(
        (
            folder.read("out/n2/result.json"),
            folder.read("out/all.csv")
        ),
        ("[\"20\",\"21\"]\n".into(), "n,first\n1,1\n2,2\n3,\n".into())
    );
    assert!(!folder.path("out/n3").exists());
    assert_eq!(
        folder.run(&[]).exits(0).steps()["all/first"]["jobs"],
        json!({"ran": 0, "cached": 2, "failed": 1})
    );
}

#[test]
fn results_that_are_not_held_are_read_from_the_store() {
    let folder = with(
        "steps:\n  long: {command: [seq, $each.n], for_each: {n: 500..520}}\n  \
        last: {command: [tail, -n1, f], for_each: {text: $long.stdout}, files: {f: $each.text}}",
    );
    let outputs = |ran: Ran| ran.exits(0).each("outputs");
    let spilled = outputs(folder.run(&["--memory", "1KB"]));
    assert_eq!(spilled[1]["stdout"][20], "520\n");
    assert_eq!(
        spilled,
        outputs(
            folder
                .program(BINARY, &["run", "p.yaml", "--json", "--cache", "other"])
                .output()
                .unwrap()
                .into()
        )
    );
}

#[test]
fn tables_are_read_joined_filtered_and_grouped() {
    let folder = with(
        r#"
steps:
  gaps: {op: table.read, with: {path: gaps.csv}}
  kinds: {op: table.read, with: {path: kinds.json}}
  both: {op: table.join, with: {left: $gaps.table, right: $kinds.table, on: name, how: outer}}
  narrow:
    op: table.select
    with: {table: $both.table, add: {meV: "1000 * row['gap (eV)']"}, where: meV < 1200, sort: -meV, columns: [name, meV]}
  means: {op: table.group, with: {table: $both.table, by: group, add: {gap: "row['gap (eV)'] | mean"}}}
outputs: {both.h5: $both.table}
"#,
    );
    folder.write(
        "gaps.csv",
        "\u{feff}name;gap (eV)\r\nGe;0,5\r\nSi;1,0\r\nGaAs;1,5\r\n",
    );
    folder.write(
        "kinds.json",
        r#"{"name": {"0": "Si", "1": "Ge", "2": "Sn"}, "group": {"0": 227, "1": 227, "2": NaN}}"#,
    );
    let steps = folder.run(&[]).exits(0).steps();
    assert_eq!(
        steps["narrow"]["outputs"]["table"],
        json!([{"name": "Si", "meV": 1000.0}, {"name": "Ge", "meV": 500.0}])
    );
    assert_eq!(
        steps["means"]["outputs"]["table"],
        json!([{"group": 227, "count": 2, "gap": 0.75}, {"group": null, "count": 2, "gap": 1.5}])
    );
    assert_eq!(
        folder
            .call("table.read", json!({"path": "out/both.h5"}))
            .exits(0)
            .json(),
        steps["both"]["outputs"]
    );
}
