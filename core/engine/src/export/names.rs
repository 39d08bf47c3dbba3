//! The names of an output's files.

use crate::files::check_inside;
use crate::pipeline::{Body, Node, Output, Pipeline};
use crate::schedule::{Run, SweepItem};
use crate::{Error, Result, Value};
use std::path::PathBuf;

/// One item of a list, for an output whose name is made from lists as long as its value.
#[derive(Clone, Copy)]
pub struct Pick {
    pub index: usize,
    pub count: usize,
}

pub fn inside(name: &str) -> Result<()> {
    check_inside(name, "`--out`").map_err(|why| Error::new(format!("an output names {why}")))
}

/// The text of each part of an output's name. It is `None` if a step that it needs has no result.
pub fn parts(
    run: &Run,
    output: &Output,
    item: Option<SweepItem>,
    pick: Option<Pick>,
) -> Result<Option<Vec<String>>> {
    let picked = |node: &Node| {
        let whole = run.evaluate_for(node, item).unwrap_or(Ok(Value::Null))?;
        let pick = pick.filter(|pick| whole.count() == Some(pick.count));
        Ok(pick
            .and_then(|pick| whole.item(pick.index))
            .unwrap_or(whole))
    };
    let mut texts = Vec::new();
    for part in &output.parts {
        if !run.knows(part, item) {
            return Ok(None);
        }
        let value = match &part.body {
            Body::Formula(formula) => formula.evaluate(&picked)?,
            _ => picked(part)?,
        };
        texts.push(Output::spelt(&value)?);
    }
    Ok(Some(texts))
}

/// The path of a name's parts. The items of a sweep that names no folders get their numbers.
pub fn path(pipeline: &Pipeline, parts: &[String], item: Option<SweepItem>) -> Result<PathBuf> {
    let mut path = PathBuf::new();
    for (depth, part) in parts.iter().enumerate() {
        inside(part)?;
        path.push(part);
        if let Some(item) =
            item.filter(|item| pipeline.sweeps[item.sweep].numbered_after == Some(depth + 1))
        {
            path.push(item.index.to_string());
        }
    }
    Ok(path.iter().filter(|part| *part != ".").collect())
}

/// What the params put into an output's name. Runs that differ in it are meant to leave their files side by side.
pub fn series(output: &Output) -> String {
    let mut written = Vec::new();
    for part in &output.parts {
        part.walk(&mut |node| {
            if let Body::Scalar(value) = &node.body {
                written.push(value.clone());
            }
        });
    }
    crate::digest::Digest::of(&Value::list(written)).to_string()
}
