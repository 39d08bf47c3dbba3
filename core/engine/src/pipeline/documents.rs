//! The structure of a pipeline file, and of the files that it uses as steps.

use super::bind::{Named, Names};
use crate::document::{Body, Entry, Node, read_document};
use crate::operation::{COMMAND_OPERATION, SCRIPT_OPERATION};
use crate::{Result, Value, brief, unknown_name};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const MAX_STEPS: usize = 50_000;
const MAX_PIPELINE_DEPTH: usize = 16;

pub const PIPELINE_KEYS: &[&str] = &[
    "name",
    "description",
    "cite",
    "params",
    "steps",
    "outputs",
    "print",
    "expect",
    "slurm",
    "plugins",
    "requires",
];
pub const STEP_KEYS: &[&str] = &[
    "op",
    "pipeline",
    "script",
    "interpreter",
    "exchange",
    "command",
    "files",
    "collect",
    "stdin",
    "env",
    "setup",
    "launcher",
    "folder",
    "with",
    "for_each",
    "when",
    "on_error",
    "tasks",
    "threads",
    "memory",
    "retries",
    "timeout",
    "isolate",
    "slurm",
];

/// Returns an error at a place in the file.
macro_rules! refuse {
    ($place:expr, $($message:tt)+) => { return Err($place.span.error(format!($($message)+)).into()) };
}
pub(super) use refuse;

/// How many steps and sweeps have been numbered.
#[derive(Default)]
pub struct Counts {
    steps: usize,
    sweeps: usize,
}

/// A file, and the files of its `pipeline:` steps by the steps' names.
pub struct Document {
    pub root: Node,
    pub used: HashMap<String, Document>,
}

/// The entries under `name`, which may be left out or empty.
pub fn section<'a>(node: &'a Node, name: &str) -> Result<&'a [Entry]> {
    match node.get(name) {
        Some(inner) if !matches!(inner.body, Body::Map(_) | Body::Scalar(Value::Null)) => {
            refuse!(inner, "`{name}` must be a mapping of `name: value`")
        }
        inner => Ok(inner.map_or(&[], Node::entries)),
    }
}

fn check_keys(node: &Node, what: &str, known: &[&str]) -> Result<()> {
    if !matches!(node.body, Body::Map(_)) {
        refuse!(
            node,
            "expected {what}: a mapping with keys such as {}",
            known[..5].join(", ")
        );
    }
    match node
        .entries()
        .iter()
        .find(|entry| !known.contains(&entry.name.as_str()))
    {
        Some(entry) => refuse!(
            entry,
            "{}",
            unknown_name("key", &entry.name, known.iter().copied())
        ),
        None => Ok(()),
    }
}

pub fn text(node: &Node) -> Result<String> {
    match &node.body {
        Body::Scalar(value) if let Some(text) = seitz_signature::typed::text_of(value) => {
            Ok(text.trim_end().into())
        }
        Body::Scalar(value) if *value != Value::Null => Ok(brief(value)),
        _ => refuse!(node, "expected text here"),
    }
}

pub fn one_or_many(node: &Node) -> &[Node] {
    if let Body::List(items) = &node.body {
        items
    } else {
        std::slice::from_ref(node)
    }
}

/// Reads the files that a pipeline uses, and numbers their steps in the order that `add_document` adds them.
pub fn read_used(
    root: Node,
    open: &mut Vec<PathBuf>,
    count: &mut Counts,
    inputs: &crate::inputs::Inputs,
) -> Result<(Document, Names)> {
    check_keys(&root, "a pipeline", PIPELINE_KEYS)?;
    if section(&root, "steps")?.is_empty() {
        refuse!(root, "the pipeline has no `steps`");
    }
    open.push(
        Path::new(&root.span.source.name)
            .canonicalize()
            .unwrap_or_default(),
    );
    let mut names = Names::new();
    let mut used = HashMap::new();
    for step in section(&root, "steps")? {
        let plain = step
            .name
            .chars()
            .all(|c| c.is_alphanumeric() || "_-".contains(c));
        if !plain || ["", "params", "each"].contains(&&*step.name) {
            refuse!(
                step,
                "a step's name is made of letters, digits, `_` and `-`, and is not `params` or `each`"
            );
        }
        check_keys(&step.value, "a step", STEP_KEYS)?;
        let Some(file) = step.value.get("pipeline") else {
            names.insert(step.name.clone(), Named::Step(count.steps));
            count.steps += 1;
            if count.steps > MAX_STEPS {
                refuse!(
                    step,
                    "more than the limit of {MAX_STEPS} steps; use `for_each`"
                );
            }
            continue;
        };
        let inner = inputs
            .locate(&file.span.source.folder.join(text(file)?))
            .map_err(|why| file.span.error(why))?;
        match inner.canonicalize() {
            Err(why) => refuse!(file, "cannot read `{}`: {why}", inner.display()),
            Ok(real) if open.contains(&real) => refuse!(file, "a cycle: this pipeline uses itself"),
            Ok(_) if open.len() >= MAX_PIPELINE_DEPTH => {
                refuse!(
                    file,
                    "past the limit of {MAX_PIPELINE_DEPTH} pipelines in each other"
                )
            }
            Ok(_) => {}
        }
        let axes: Vec<_> = section(&step.value, "for_each")?
            .iter()
            .map(|axis| axis.name.clone())
            .collect();
        let items = (!axes.is_empty()).then_some(Named::Items(count.sweeps, axes));
        count.sweeps += usize::from(items.is_some());
        let (document, mut inner_names) = read_used(read_document(&inner)?, open, count, inputs)?;
        inner_names.extend(items.map(|items| ("each".into(), items)));
        names.insert(step.name.clone(), Named::Pipeline(inner_names));
        used.insert(step.name.clone(), document);
    }
    open.pop();
    Ok((Document { root, used }, names))
}

impl Document {
    /// A line for each plugin, command and script in it, as written. Nothing is imported or evaluated for this.
    pub fn code(&self, with_commands: bool, lines: &mut Vec<String>) {
        let shown = |node: &Node| crate::formats::json(&node.constant().unwrap_or_default());
        for plugin in self.root.get("plugins").map_or(&[][..], one_or_many) {
            lines.push(format!("{}: the plugin {}", plugin.span, shown(plugin)));
        }
        for step in self.root.get("steps").map_or(&[][..], Node::entries) {
            let operation = step
                .value
                .get("op")
                .and_then(|op| text(op).ok())
                .unwrap_or_default();
            let keys: &[&str] = match operation.as_str() {
                "" if step.value.get("script").is_some() => &["script", "interpreter"],
                "" if with_commands => &["command", "setup", "launcher", "env"],
                COMMAND_OPERATION if with_commands => &["op", "with"],
                other if other == SCRIPT_OPERATION || other.contains('$') => &["op", "with"],
                _ => &[],
            };
            let parts = keys
                .iter()
                .filter_map(|key| Some(format!("{key}: {}", shown(step.value.get(key)?))));
            let parts: Vec<_> = parts.collect();
            lines.extend(
                (!parts.is_empty()).then(|| format!("{}: {}", step.span, parts.join(", "))),
            );
            if let Some(inner) = self.used.get(&step.name) {
                inner.code(with_commands, lines);
            }
        }
    }
}
