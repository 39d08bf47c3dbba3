//! Places in a pipeline file, and errors that show them.

use std::{fmt, path::PathBuf, sync::Arc};
use unicode_width::UnicodeWidthStr;

/// The name of a source that is no file.
pub const COMMAND_LINE: &str = "command line";

/// A pipeline file, or an argument on the command line.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// What the paths in it are relative to.
    pub folder: PathBuf,
}

/// A stretch of one line. Lines count from 1, columns from 0, in characters.
#[derive(Clone, Debug)]
pub struct Span {
    pub source: Arc<Source>,
    pub line: u32,
    pub column: u32,
    pub length: u32,
}

/// An error with its place.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
}

impl Span {
    pub fn start_of(source: &Arc<Source>) -> Self {
        Self {
            source: source.clone(),
            line: 1,
            column: 0,
            length: 0,
        }
    }

    /// The place of values that a program gave.
    pub fn nowhere(name: &str) -> Self {
        Self::start_of(&Arc::new(Source {
            name: name.into(),
            text: String::new(),
            folder: PathBuf::new(),
        }))
    }

    pub fn error(&self, message: impl fmt::Display) -> Diagnostic {
        Diagnostic {
            span: self.clone(),
            message: message.to_string(),
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.source.name.as_str() {
            COMMAND_LINE => write!(out, "{COMMAND_LINE}"),
            name if self.source.text.is_empty() => write!(out, "{name}"),
            name => write!(out, "{name}:{}:{}", self.line, self.column + 1),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        /// Characters shown on either side of the place: a line may be a whole file of JSON.
        const CONTEXT: usize = 70;
        let Span {
            source,
            line,
            column,
            length,
        } = &self.span;
        write!(out, "{}: {}", self.span, self.message)?;
        let Some(text) = source.text.lines().nth((*line as usize).saturating_sub(1)) else {
            return Ok(());
        };
        let part = |from: usize, count: usize| -> String {
            text.chars()
                .skip(from)
                .take(count)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect()
        };
        let column = *column as usize;
        let before = part(column.saturating_sub(CONTEXT), column.min(CONTEXT));
        let marks = "^".repeat(part(column, (*length as usize).min(CONTEXT)).width().max(1));
        write!(
            out,
            "\n  | {before}{}\n  | {}{marks}",
            part(column, CONTEXT),
            " ".repeat(before.width())
        )
    }
}

impl std::error::Error for Diagnostic {}
