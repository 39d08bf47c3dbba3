//! Published values, as a pipeline states them.

use crate::document::Node;
use crate::values::plain;
use crate::{Error, Kind, Member, Result, Value};

pub struct Expectation {
    pub claim: String,
    pub value: Node,
    pub equals: Value,
    /// The most that a number may be off by.
    pub tolerance: f64,
    /// Whether the items of the outermost list may come in any order.
    pub unordered: bool,
    pub cite: String,
    pub errata: Vec<Erratum>,
}

/// A place where the source prints something other than `equals`.
pub struct Erratum {
    pub at: String,
    pub printed: Value,
    /// What stands in `equals` instead; all of it, unless this is given.
    pub right: Value,
    pub reason: String,
}

fn record(members: &[(&str, Kind, Option<Value>, &str)]) -> Kind {
    let member = |(name, kind, default, help): &(&str, Kind, Option<Value>, &str)| Member {
        name: (*name).into(),
        help: (*help).into(),
        kind: kind.clone(),
        default: default.clone(),
    };
    Kind::Record {
        members: members.iter().map(member).collect(),
        open: false,
    }
}

impl Expectation {
    pub(crate) fn kind() -> Kind {
        let erratum = record(&[
            (
                "at",
                Kind::Text,
                Some(Value::text("")),
                "Which part of the published value.",
            ),
            ("printed", Kind::Any, None, "What the source prints."),
            (
                "right",
                Kind::Any,
                Some(Value::Null),
                "What it should print, if that is a part of `equals`.",
            ),
            ("reason", Kind::Text, None, "Why."),
        ]);
        record(&[
            ("claim", Kind::Text, None, "What is claimed, in words."),
            (
                "value",
                Kind::Any,
                None,
                "A reference to the computed value.",
            ),
            (
                "equals",
                Kind::Any,
                None,
                "The published value or table. Only the fields it names are compared.",
            ),
            (
                "tolerance",
                Kind::Number,
                Some(Value::Float(1e-9)),
                "The most that a number may be off by.",
            ),
            (
                "unordered",
                Kind::Bool,
                Some(Value::Bool(false)),
                "Whether the outermost list may come in any order.",
            ),
            (
                "cite",
                Kind::Text,
                Some(Value::text("")),
                "Where it is published.",
            ),
            (
                "erratum",
                Kind::OneOf(vec![erratum.clone(), Kind::List(erratum.into(), None)]),
                Some(Value::list([])),
                "Slips in the source.",
            ),
        ])
    }

    pub(crate) fn read(node: &Node) -> Result<Self> {
        let fields =
            plain(&without_references(node), &Self::kind()).map_err(|error| node.locate(&error))?;
        let text = |record: &Value, name| {
            record
                .get(name)
                .and_then(Value::as_str)
                .unwrap_or_default()
                .trim_end()
                .to_string()
        };
        let (Some(value), Some(equals)) = (
            node.get("value"),
            node.get("equals").and_then(Node::constant),
        ) else {
            return Err(node
                .span
                .error("`equals` is a published value, so it cannot refer to a step")
                .into());
        };
        if value.targets().is_empty() {
            return Err(value
                .span
                .error("`value` must refer to a step's result, as `$step.output`")
                .into());
        }
        let tolerance = fields
            .get("tolerance")
            .and_then(Value::as_float)
            .unwrap_or_default();
        if tolerance < 0.0 {
            return Err(node
                .locate(&Error::new("it cannot be negative").at("tolerance"))
                .into());
        }
        let errata = fields.get("erratum").cloned().unwrap_or_default();
        let erratum = |one: Value| Erratum {
            at: text(&one, "at"),
            printed: one.get("printed").cloned().unwrap_or_default(),
            right: one
                .get("right")
                .filter(|right| **right != Value::Null)
                .unwrap_or(&equals)
                .clone(),
            reason: text(&one, "reason"),
        };
        Ok(Self {
            claim: text(&fields, "claim"),
            value: value.clone(),
            tolerance,
            unordered: fields.get("unordered") == Some(&Value::Bool(true)),
            cite: text(&fields, "cite"),
            errata: if errata.count().is_some() {
                errata.items().map(erratum).collect()
            } else {
                vec![erratum(errata)]
            },
            equals,
        })
    }
}

/// A mapping's value, with null for the entries whose references lead nowhere yet.
fn without_references(node: &Node) -> Value {
    Value::record(node.entries().iter().map(|entry| {
        (
            entry.name.as_str(),
            entry.value.constant().unwrap_or_default(),
        )
    }))
}
