//! Where a run's results come from: its inputs, params and steps.

use crate::formats::json;
use crate::inputs::tidied;
use crate::pipeline::{Body, Entry, Node, Pipeline, Step, Target};
use crate::{Value, brief};
use itertools::Itertools;
use std::collections::BTreeSet;
use std::path::Path;

/// A file that a run has read.
pub struct Input {
    pub name: String,
    /// Its SHA-256, or why there is none.
    pub hash: String,
}

/// A path from the pipeline's folder, if it lies there, so that it says nothing of the machine.
pub fn shown(pipeline: &Pipeline, path: &Path) -> String {
    let home = tidied(
        pipeline
            .file
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(Path::new("")),
    );
    let path = tidied(path);
    path.strip_prefix(home)
        .unwrap_or(&path)
        .to_string_lossy()
        .into()
}

pub fn inputs(pipeline: &Pipeline) -> impl Iterator<Item = Input> {
    let files = pipeline
        .inputs
        .data()
        .into_iter()
        .filter(|path| path.is_file());
    let input = |path: std::path::PathBuf| Input {
        name: shown(pipeline, &path),
        hash: pipeline
            .inputs
            .hash(&path)
            .unwrap_or_else(|why| why.to_string()),
    };
    files.map(input).unique_by(|input| input.name.clone())
}

/// The value of a part of a step, with a word in place of each thing that is known only when it runs.
fn as_written(node: &Node, pipeline: &Pipeline, step: &Step) -> Value {
    if let Some(value) = node.constant() {
        return value;
    }
    let inner = |node: &Node| as_written(node, pipeline, step);
    match &node.body {
        Body::Scalar(value) => value.clone(),
        Body::List(items) => Value::list(items.iter().map(inner)),
        Body::Map(entries) => Value::record(
            entries
                .iter()
                .map(|entry| (entry.name.as_str(), inner(&entry.value))),
        ),
        Body::Formula(_) => Value::text("${{ … }}"),
        Body::Reference(reference) => {
            let head = match reference.target {
                Target::Step(other) => pipeline.steps[other].id.clone(),
                Target::Each(axis) => format!("each.{}", step.for_each[axis].name),
                Target::Item(sweep, axis) => {
                    format!("each.{}", pipeline.sweeps[sweep].for_each[axis].name)
                }
            };
            Value::text(format!(
                "${}",
                std::iter::once(&head).chain(&reference.path).join(".")
            ))
        }
    }
}

/// The lineage of an output, as JSON.
pub fn of_output(pipeline: &Pipeline, output: &Node) -> String {
    /// An attribute of HDF5 holds up to 64 KiB.
    const MAX_BYTES: usize = 60_000;
    let step_of = |target| {
        if let Target::Step(step) = target {
            Some(step)
        } else {
            None
        }
    };
    let mut waiting = output
        .targets()
        .into_iter()
        .filter_map(step_of)
        .collect_vec();
    let mut upstream = BTreeSet::new();
    while let Some(step) = waiting.pop() {
        if upstream.insert(step) {
            waiting.extend(&pipeline.steps[step].needs);
        }
    }
    let step = |index: &usize| {
        let step = &pipeline.steps[*index];
        let plugin = &step.operation.plugin;
        let as_text = |entry: &Entry| {
            (
                entry.name.clone(),
                Value::text(brief(&as_written(&entry.value, pipeline, step))),
            )
        };
        // A command's words may hold this machine's paths.
        let is_shown =
            |entry: &&Entry| !["command", "launcher", "interpreter"].contains(&entry.name.as_str());
        let with = step.with.entries().iter().filter(is_shown).map(as_text);
        Value::record([
            ("step", Value::text(&*step.id)),
            ("operation", Value::text(&*step.operation.signature().name)),
            (
                "result_version",
                Value::Int(step.operation.signature().version),
            ),
            (
                "plugin",
                Value::text(
                    format!("{} {} {}", plugin.name, plugin.version, plugin.build()).trim(),
                ),
            ),
            (
                "needs",
                Value::list(
                    step.needs
                        .iter()
                        .map(|&need| Value::text(&*pipeline.steps[need].id)),
                ),
            ),
            ("for_each", Value::record(step.for_each.iter().map(as_text))),
            ("with", Value::record(with)),
        ])
    };
    let params = pipeline
        .params
        .iter()
        .map(|(name, value)| (name.as_str(), Value::text(brief(value))));
    let params = Value::record(params);
    let steps = upstream.iter().map(step).collect_vec();
    let files = inputs(pipeline)
        .map(|input| (input.name, Value::text(input.hash)))
        .collect_vec();
    let mut listed = steps.len().max(files.len());
    loop {
        let left_out = steps.len().saturating_sub(listed) + files.len().saturating_sub(listed);
        let lineage = json(&Value::record([
            ("seitz", Value::text(env!("CARGO_PKG_VERSION"))),
            ("pipeline", Value::text(&*pipeline.name)),
            (
                "params",
                if listed > 0 {
                    params.clone()
                } else {
                    Value::Null
                },
            ),
            ("steps", Value::list(steps.iter().take(listed).cloned())),
            ("inputs", Value::record(files.iter().take(listed).cloned())),
            ("left_out", Value::Int(left_out as i64)),
        ]));
        if lineage.len() <= MAX_BYTES || listed == 0 {
            return lineage;
        }
        listed /= 2;
    }
}
