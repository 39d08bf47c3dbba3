//! Values from the command line for a pipeline's `params`, or for an operation.

use crate::document::{self, Body, COMMAND_LINE, Entry, Node, Source, Span, read_document};
use crate::{Result, Value, bail, ensure};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What replaces a pipeline's `params`.
#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    /// A YAML or JSON mapping.
    pub file: Option<&'a Path>,
    /// Each `name=value`, which comes before the file's.
    pub pairs: &'a [String],
    /// A record of values that a program gives.
    pub values: Option<&'a Value>,
}

impl Settings<'_> {
    pub(super) fn entries(&self) -> Result<Vec<Entry>> {
        let mut entries = parse_settings(self.pairs)?;
        if let Some(values) = self.values {
            entries.extend_from_slice(Node::of_value(values, &Span::nowhere("params"))?.entries());
        }
        if let Some(root) = self.file.map(read_document).transpose()? {
            if !matches!(root.body, Body::Map(_)) {
                return Err(root
                    .span
                    .error("a file of params is a mapping of `name: value`")
                    .into());
            }
            entries.extend(root.entries().iter().cloned());
        }
        Ok(entries)
    }
}

/// Each `name=value`, with the value in YAML. Text with a `:` or `#` that is no list or mapping stays text.
pub(super) fn parse_settings(settings: &[String]) -> Result<Vec<Entry>> {
    let mut entries = Vec::<Entry>::new();
    for setting in settings {
        let Some((name, text)) = setting.split_once('=') else {
            bail!("`{setting}` should have the form name=value")
        };
        ensure!(
            entries.iter().all(|entry| entry.name != name),
            "`{name}` is given twice"
        );
        let source = |text: &str| {
            Arc::new(Source {
                name: COMMAND_LINE.into(),
                text: text.into(),
                folder: PathBuf::new(),
            })
        };
        let span = Span {
            length: name.chars().count() as u32,
            ..Span::start_of(&source(setting))
        };
        let value = match document::parse(&source(text)) {
            parsed if text.starts_with(['[', '{', '"', '\'']) => parsed?,
            Ok(node) if matches!(node.body, Body::Scalar(_)) && !text.contains(['#', '&', '!']) => {
                node
            }
            _ => Node::leaf(
                Span::start_of(&source(text)),
                Body::Scalar(Value::text(text)),
            ),
        };
        entries.push(Entry {
            name: name.into(),
            span,
            value,
        });
    }
    Ok(entries)
}
