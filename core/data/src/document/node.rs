//! The tree of a pipeline file, in which every value knows its place and some are references.

use super::source::{Diagnostic, Span};
use crate::expression::{Expression, Input};
use crate::values::select;
use crate::{Error, ErrorKind, Result, Value};
use itertools::Itertools;
use seitz_signature::Step;
use std::sync::Arc;

/// Limits on a tree with its aliases and parameters expanded.
pub const MAX_NODES: usize = 2_000_000;
pub const MAX_DEPTH: usize = 64;
/// Text counts as one more value for each of these bytes, since an alias copies it.
const NODE_BYTES: usize = 32;

#[derive(Clone, Debug)]
pub struct Node {
    pub span: Span,
    pub body: Body,
    /// The size and height of the expanded tree, whose branches may be shared.
    nodes: u32,
    depth: u8,
}

#[derive(Clone, Debug)]
pub enum Body {
    Scalar(Value),
    Reference(Arc<Reference>),
    Formula(Arc<Formula>),
    List(Arc<[Node]>),
    Map(Arc<[Entry]>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub span: Span,
    pub value: Node,
}

/// `$step.output.field` or `$each.name.field`. Those to `$params` are replaced on loading.
#[derive(Clone, Debug)]
pub struct Reference {
    pub target: Target,
    pub path: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// An index into the pipeline's steps.
    Step(usize),
    /// An index into the step's `for_each`.
    Each(usize),
    /// An index into the pipeline's sweeps, and one into that sweep's `for_each`.
    Item(usize, usize),
}

/// Text with `${{ … }}` in it.
#[derive(Clone, Debug)]
pub struct Formula {
    pub expression: Expression,
    /// What it reads, under dotted names and in their order.
    pub inputs: Vec<Entry>,
    /// The part of its value that is wanted.
    pub path: Vec<String>,
}

impl Formula {
    /// Its value, given those of its inputs. An input that is a part of another is not asked for.
    pub fn evaluate(&self, input: &dyn Fn(&Node) -> Result<Value>) -> Result<Value> {
        let is_part = |name: &str| {
            self.inputs.iter().any(|whole| {
                name.strip_prefix(&whole.name)
                    .is_some_and(|rest| rest.starts_with('.'))
            })
        };
        let inputs = self
            .inputs
            .iter()
            .filter(|entry| !is_part(&entry.name))
            .map(|entry| {
                Ok(Input {
                    name: &entry.name,
                    value: input(&entry.value)?,
                    is_written: matches!(entry.value.body, Body::Scalar(_)),
                })
            });
        let whole = self
            .expression
            .evaluate(&inputs.collect::<Result<Vec<_>>>()?)?;
        self.path
            .iter()
            .try_fold(whole, |value, name| select(&value, name))
    }
}

impl Node {
    pub fn leaf(span: Span, body: Body) -> Self {
        let length = if let Body::Scalar(Value::Text(text) | Value::Decimal(text)) = &body {
            text.len()
        } else {
            0
        };
        Self {
            span,
            body,
            nodes: (1 + length / NODE_BYTES) as u32,
            depth: 0,
        }
    }

    pub fn new(span: Span, body: Body) -> std::result::Result<Self, Diagnostic> {
        let node = Self::leaf(span, body);
        let names = node
            .entries()
            .iter()
            .map(|entry| entry.name.len() / NODE_BYTES);
        let nodes = node.nodes as usize
            + node
                .children()
                .map(|child| child.nodes as usize)
                .chain(names)
                .sum::<usize>();
        let depth = node
            .children()
            .map(|child| child.depth + 1)
            .max()
            .unwrap_or(0);
        if nodes > MAX_NODES {
            return Err(node.span.error(format!(
                "this expands to more than the limit of {MAX_NODES} values"
            )));
        } else if depth as usize > MAX_DEPTH {
            return Err(node.span.error(format!(
                "this is nested deeper than the limit of {MAX_DEPTH} levels"
            )));
        }
        Ok(Self {
            nodes: nodes as u32,
            depth,
            ..node
        })
    }

    /// The tree of a value that was never text, all at one place.
    pub fn of_value(value: &Value, span: &Span) -> std::result::Result<Self, Diagnostic> {
        let entry = |field: &seitz_abi::Field| {
            Ok(Entry {
                name: field.name.to_string(),
                span: span.clone(),
                value: Self::of_value(&field.value, span)?,
            })
        };
        let body = match value {
            Value::List(items) => Body::List(
                items
                    .iter()
                    .map(|item| Self::of_value(item, span))
                    .try_collect()?,
            ),
            Value::Record(fields) => Body::Map(fields.iter().map(entry).try_collect()?),
            _ => Body::Scalar(value.clone()),
        };
        Self::new(span.clone(), body)
    }

    /// How many values it expands to.
    pub fn size(&self) -> usize {
        self.nodes as usize
    }

    pub fn entries(&self) -> &[Entry] {
        if let Body::Map(entries) = &self.body {
            entries
        } else {
            &[]
        }
    }

    pub fn items(&self) -> &[Node] {
        if let Body::List(items) = &self.body {
            items
        } else {
            &[]
        }
    }

    fn children(&self) -> impl Iterator<Item = &Node> {
        let named = if let Body::Formula(formula) = &self.body {
            &formula.inputs
        } else {
            self.entries()
        };
        self.items()
            .iter()
            .chain(named.iter().map(|entry| &entry.value))
    }

    pub fn get(&self, name: &str) -> Option<&Node> {
        self.entries()
            .iter()
            .find(|entry| entry.name == name)
            .map(|entry| &entry.value)
    }

    /// Calls `visit` on it and on everything in it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Node)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }

    pub fn targets(&self) -> Vec<Target> {
        let mut targets = Vec::new();
        self.walk(&mut |node| {
            if let Body::Reference(reference) = &node.body {
                targets.push(reference.target);
            }
        });
        targets
    }

    /// Its value, given those of what it refers to.
    pub fn evaluate(&self, lookup: &dyn Fn(&Reference) -> Option<Result<Value>>) -> Result<Value> {
        match &self.body {
            Body::Scalar(value) => Ok(value.clone()),
            Body::Reference(reference) => lookup(reference)
                .unwrap_or_else(|| Err(Error::new("this refers to a result that does not exist"))),
            Body::Formula(formula) => formula.evaluate(&|input| input.evaluate(lookup)),
            Body::List(items) => {
                let values = items
                    .iter()
                    .enumerate()
                    .map(|(at, item)| item.evaluate(lookup).map_err(|e| e.at_item(at)));
                Ok(Value::list(values.collect::<Result<Vec<_>>>()?))
            }
            Body::Map(entries) => {
                let fields = entries.iter().map(|Entry { name, value, .. }| {
                    Ok((
                        name.as_str(),
                        value.evaluate(lookup).map_err(|error| error.at(name))?,
                    ))
                });
                Ok(Value::record(fields.collect::<Result<Vec<_>>>()?))
            }
        }
    }

    /// Its value, if it holds no reference.
    pub fn constant(&self) -> Option<Value> {
        self.evaluate(&|_| None).ok()
    }

    /// `error`, about this node's value, at the nearest place to where its path leads.
    pub fn locate(&self, error: &Error) -> Diagnostic {
        let mut node = self;
        let mut span = &self.span;
        for step in error.path() {
            match step {
                Step::Item(index) if *index < node.items().len() => node = &node.items()[*index],
                Step::Field(name)
                    if let Some(entry) =
                        node.entries().iter().find(|entry| entry.name == *name) =>
                {
                    let is_last = std::ptr::eq(step, &error.path()[error.path().len() - 1]);
                    if is_last && error.kind() == ErrorKind::UnknownField {
                        return entry.span.error(error.message());
                    }
                    node = &entry.value;
                }
                _ => break,
            }
            span = &node.span;
        }
        span.error(error)
    }
}
