//! What each step last ran with, so that a dry run can say why it would run again. No result depends on it.

use super::jobs::{self, Jobs};
use super::results::{Results, View};
use crate::pipeline::{Node, Pipeline, Step, Target};
use crate::store::{Digest, Store};
use crate::{Value, brief, write_whole};
use std::{collections::BTreeMap, path::PathBuf};

/// For each thing that decides a step's keys: its hash, and how to show it.
type Facts = BTreeMap<String, (String, String)>;

pub struct Journal {
    path: PathBuf,
    steps: BTreeMap<String, Facts>,
    changed: bool,
}

/// The facts that are known given `results`. The step's `jobs` have hashed most of them already.
fn facts(pipeline: &Pipeline, step: &Step, results: &Results, jobs: Option<&Jobs>) -> Facts {
    let signature = step.operation.signature();
    let mut facts = Facts::new();

    let mut add = |name: String, value: &Value, known: Option<Digest>| {
        let digest = known.unwrap_or_else(|| Digest::of(value));
        facts.insert(name, (digest.to_string(), brief(value)));
    };
    add("the operation".into(), &Value::text(&*signature.name), None);
    add(
        "the result version".into(),
        &Value::Int(signature.version),
        None,
    );
    add(
        "the plugin's build".into(),
        &Value::text(step.operation.plugin.build()),
        None,
    );
    // Results that were too large to hold are not read again for this.
    let evaluate = |node: &Node| {
        let is_held = node
            .targets()
            .iter()
            .all(|target| !matches!(target, Target::Step(step) if results.is_spilled(*step)));
        crate::ensure!(is_held, "it is only in the store");
        results.evaluate(node, View::default())
    };
    for axis in step
        .sweep
        .iter()
        .flat_map(|&sweep| &pipeline.sweeps[sweep].for_each)
        .chain(&step.for_each)
    {
        if let Ok(items) = evaluate(&axis.value) {
            add(format!("`for_each` over `{}`", axis.name), &items, None);
        }
    }
    for (at, member) in signature.takes.members().iter().enumerate() {
        let node = step.with.get(&member.name);
        let from_step = node.is_some_and(|node| {
            node.targets()
                .iter()
                .any(|target| matches!(target, Target::Step(_)))
        });
        let name = format!(
            "{} `{}`",
            if from_step { "input" } else { "parameter" },
            member.name
        );
        if let Some((value, digest)) = jobs.and_then(|jobs| jobs.shared(at)) {
            add(name, value, Some(digest));
        } else if let Ok(value) = jobs::normal(pipeline, step, member, node.map(evaluate)) {
            add(name, &value, None);
        }
    }

    facts
}

impl Journal {
    pub fn open(store: &Store, pipeline: &Pipeline) -> Self {
        let path = store.folder("_runs").join(format!(
            "{}.json",
            Digest::of(&Value::text(&*pipeline.name))
        ));
        let steps = std::fs::read(&path)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
            .unwrap_or_default();
        Self {
            path,
            steps,
            changed: false,
        }
    }

    /// Notes a step that ended well.
    pub fn record(&mut self, pipeline: &Pipeline, jobs: &Jobs, results: &Results) {
        let step = jobs.step;
        let facts = facts(pipeline, jobs.step, results, Some(jobs));
        self.changed |= self.steps.insert(step.id.clone(), facts.clone()) != Some(facts);
    }

    /// What differs from the step's last run; `None` if it has had none.
    pub fn changes(
        &self,
        pipeline: &Pipeline,
        step: &Step,
        results: &Results,
    ) -> Option<Vec<String>> {
        let before = self.steps.get(&step.id)?;
        let change = |(name, (hash, shown)): (String, (String, String))| match before.get(&name)? {
            (old, _) if *old == hash => None,
            (_, old) if *old == shown => Some(format!("the content of {name} changed ({shown})")),
            (_, old) => Some(format!("{name} changed from {old} to {shown}")),
        };
        Some(
            facts(pipeline, step, results, None)
                .into_iter()
                .filter_map(change)
                .collect(),
        )
    }

    pub fn save(&self) {
        if self.changed
            && let Ok(bytes) = serde_json::to_vec(&self.steps)
        {
            write_whole(&self.path, &bytes).ok();
        }
    }
}
