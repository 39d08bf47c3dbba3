//! YAML to a tree of nodes. Only `true` and `false` are booleans, and a number keeps its digits where they may matter.

use super::node::{Body, Entry, MAX_DEPTH, MAX_NODES, Node};
use super::source::{Diagnostic, Source, Span};
use crate::Value;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

struct Reader<'a> {
    source: &'a Arc<Source>,
    parser: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Node>,
    events: usize,
}

/// The one document of `source`; null if it is empty.
pub fn parse(source: &Arc<Source>) -> Result<Node> {
    let mut reader = Reader {
        source,
        parser: Parser::new_from_str(&source.text),
        anchors: HashMap::new(),
        events: 0,
    };
    let mut document = None;
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => {
                return Ok(document.unwrap_or(Node::leaf(
                    Span::start_of(source),
                    Body::Scalar(Value::Null),
                )));
            }
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (Event::Scalar(text, ..), _)
                if document.is_some() && (text.is_empty() || text == "~") => {}
            (_, span) if document.is_some() => {
                return Err(span.error("a second document; a file holds one pipeline"));
            }
            (event, span) => document = Some(reader.node(event, span, 0)?),
        }
    }
}

impl<'a> Reader<'a> {
    fn span(&self, start: Marker, end: Marker) -> Span {
        let length = if start.line() == end.line() {
            end.col().saturating_sub(start.col())
        } else {
            1
        };
        Span {
            source: self.source.clone(),
            line: start.line() as u32,
            column: start.col() as u32,
            length: length as u32,
        }
    }

    fn next(&mut self) -> Result<(Event<'a>, Span)> {
        self.events += 1;
        match self.parser.next() {
            Some(Ok((_, span))) if self.events > MAX_NODES => Err(self
                .span(span.start, span.end)
                .error(format!("the file exceeds the limit of {MAX_NODES} values"))),
            Some(Ok((event, span))) => Ok((event, self.span(span.start, span.end))),
            Some(Err(error)) => {
                let line = self
                    .source
                    .text
                    .lines()
                    .nth(error.marker().line().saturating_sub(1))
                    .unwrap_or_default();
                let tabbed = line
                    .chars()
                    .take_while(|c| c.is_whitespace())
                    .any(|c| c == '\t');
                let hint = match self
                    .source
                    .text
                    .lines()
                    .position(|line| line.contains('\u{a0}'))
                {
                    _ if tabbed => "; indent with spaces, not tabs".into(),
                    Some(index) => format!(
                        "; line {} has a no-break space, which YAML takes for a letter",
                        index + 1
                    ),
                    None => String::new(),
                };
                Err(self
                    .span(*error.marker(), *error.marker())
                    .error(format!("invalid YAML: {}{hint}", error.info())))
            }
            None => Ok((Event::StreamEnd, Span::start_of(self.source))),
        }
    }

    fn node(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Node> {
        if depth > MAX_DEPTH {
            return Err(span.error(format!(
                "this is nested deeper than the limit of {MAX_DEPTH} levels"
            )));
        }
        let (body, anchor) = match event {
            Event::Alias(id) => {
                let node = self
                    .anchors
                    .get(&id)
                    .ok_or_else(|| span.error("this alias contains itself"))?;
                self.events += node.size();
                return Ok(node.clone());
            }
            Event::Scalar(text, ScalarStyle::Plain, anchor, None) => {
                (Body::Scalar(plain_scalar(&text)), anchor)
            }
            Event::Scalar(text, _, anchor, _) => (Body::Scalar(Value::text(&*text)), anchor),
            Event::SequenceStart(anchor, _) => {
                let mut items = Vec::new();
                loop {
                    match self.next()? {
                        (Event::SequenceEnd, _) => {
                            break (Body::List(names_among_names(items).into()), anchor);
                        }
                        (event, span) => items.push(self.node(event, span, depth + 1)?),
                    }
                }
            }
            Event::MappingStart(anchor, _) => (Body::Map(self.entries(depth)?.into()), anchor),
            _ => return Err(span.error("invalid YAML: a value is missing")),
        };
        let node = Node::new(span, body)?;
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn entries(&mut self, depth: usize) -> Result<Vec<Entry>> {
        let mut entries = Vec::<Entry>::new();
        let mut merged = Vec::new();
        let mut names = HashSet::new();
        loop {
            let (name, span) = match self.next()? {
                (Event::MappingEnd, _) => break,
                (Event::Scalar(name, ..), span) => (name.into_owned(), span),
                (_, span) => return Err(span.error("a key must be plain text")),
            };
            let (event, start) = self.next()?;
            let value = self.node(event, start, depth + 1)?;
            if name == "<<" {
                merged.push(value);
            } else if names.insert(name.clone()) {
                entries.push(Entry { name, span, value });
            } else {
                let first = entries
                    .iter()
                    .find(|entry| entry.name == name)
                    .map_or(0, |entry| entry.span.line);
                return Err(span.error(format!(
                    "duplicate key `{name}`; it is first given on line {first}"
                )));
            }
        }
        for base in merged.iter().flat_map(|node| {
            if node.items().is_empty() {
                std::slice::from_ref(node)
            } else {
                node.items()
            }
        }) {
            if !matches!(base.body, Body::Map(_)) {
                return Err(base.span.error("`<<` merges mappings only"));
            }
            self.events += base.entries().len();
            entries.extend(
                base.entries()
                    .iter()
                    .filter(|entry| names.insert(entry.name.clone()))
                    .cloned(),
            );
        }
        Ok(entries)
    }
}

/// Whether text such as `2i` may name a Wyckoff position, which here it does more often than an imaginary number.
fn is_wyckoff_label(text: &str) -> bool {
    text.strip_suffix(['i', 'j'])
        .is_some_and(|multiplicity| multiplicity.parse::<u8>().is_ok() && !text.starts_with('+'))
}

/// In `[sigma, pi, delta]`, `pi` is a name.
fn names_among_names(mut items: Vec<Node>) -> Vec<Node> {
    let is_name = |item: &Node| matches!(&item.body, Body::Scalar(Value::Text(text)) if !text.starts_with('$'));
    if items.iter().any(is_name) {
        for item in &mut items {
            if let Body::Scalar(Value::Decimal(word)) = &item.body
                && word.chars().all(char::is_alphabetic)
            {
                item.body = Body::Scalar(Value::Text(word.clone()));
            }
        }
    }
    items
}

fn plain_scalar(text: &str) -> Value {
    let digits = text.replace('−', "-");
    let numeric = digits.contains(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| "0123456789+-.eE".contains(c));
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => Value::Bool(true),
        "false" | "False" | "FALSE" => Value::Bool(false),
        ".nan" | ".NaN" | ".inf" | ".Inf" | "-.inf" => Value::text(text.replace('.', "")),
        _ if numeric && let Ok(integer) = digits.parse() => Value::Int(integer),
        _ if numeric && let Ok(number) = digits.parse::<f64>() => {
            if number.to_string() == digits && digits.contains('.') {
                Value::Float(number)
            } else {
                Value::Decimal(digits.into())
            }
        }
        _ if seitz_signature::typed::typed_number(text).is_some() && !is_wyckoff_label(text) => {
            Value::Decimal(text.into())
        }
        _ => Value::text(text),
    }
}

#[test]
fn scalars_keep_what_was_meant() {
    assert_eq!(plain_scalar("191.234"), Value::Float(191.234));
    assert_eq!(plain_scalar("191.240"), Value::Decimal("191.240".into()));
    assert_eq!(plain_scalar("1e-5").as_float(), Some(1e-5));
    assert_eq!(plain_scalar("−3"), Value::Int(-3));
    assert_eq!(plain_scalar("1/3"), Value::Decimal("1/3".into()));
    for text in ["no", "P-1", "8..32", "e", "-"] {
        assert_eq!(plain_scalar(text), Value::text(text));
    }
}
