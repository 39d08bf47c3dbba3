//! Where a run's results come from: its inputs, params and steps.

use crate::formats::json;
use crate::inputs::tidied;
use crate::pipeline::{Node, Pipeline, Target};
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
        let written = step.with.entries().iter().filter_map(|entry| {
            Some((
                entry.name.as_str(),
                Value::text(brief(&entry.value.constant()?)),
            ))
        });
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
            // A command's words may hold this machine's paths.
            (
                "with",
                Value::record(
                    written
                        .filter(|(name, _)| !["command", "launcher", "interpreter"].contains(name)),
                ),
            ),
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
