//! Every operation is run through its adapter, by the pipelines in `tests/operations`, and checked by their `expect`.

use crate::support::{Folder, in_repository};
use seitz_engine::pipeline::{Pipeline, Target};
use seitz_engine::plugins::Registry;
use std::collections::BTreeSet;
use std::path::PathBuf;

fn pipelines() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(in_repository("tests/operations")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "yaml")
        })
        .collect()
}

#[test]
fn every_claim_on_an_operation_holds() {
    let mut faults = String::new();
    for path in pipelines() {
        let ran = Folder::new().seitz(&["run", path.to_str().unwrap(), "--keep-going"]);
        if ran.code != Some(0) {
            let lines = ran.stderr.lines().chain(ran.stdout.lines());
            let bad = lines.filter(|line| line.starts_with("error") || line.contains("MISSED"));
            faults += &format!(
                "{}:\n{}\n",
                path.display(),
                bad.collect::<Vec<_>>().join("\n")
            );
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn every_operation_has_a_claim() {
    let registry = Registry::load(Vec::new(), seitz::BUNDLE.plugins);
    let mut unchecked: BTreeSet<_> = registry
        .operations()
        .map(|one| one.signature().name.clone())
        .collect();
    for path in pipelines() {
        let pipeline = Pipeline::load(&path, Default::default(), &registry).unwrap();
        // A step counts if a claim reads its result, or that of a step that was computed from it.
        let targets = pipeline
            .expectations
            .iter()
            .flat_map(|expectation| expectation.value.targets());
        let step_of = |target| {
            if let Target::Step(step) = target {
                Some(step)
            } else {
                None
            }
        };
        let mut waiting: Vec<_> = targets.filter_map(step_of).collect();
        while let Some(step) = waiting.pop() {
            unchecked.remove(&pipeline.steps[step].operation.signature().name);
            waiting.extend(&pipeline.steps[step].needs);
        }
    }
    assert!(
        unchecked.is_empty(),
        "no pipeline in tests/operations checks {unchecked:?}"
    );
}
