//! CIF's blocks, items and loops.
//!
//! Published files are often faulty in parts that have no bearing on the structure, so a broken loop or a repeated tag
//! is an error only when it is asked for.

use crate::read::text::{Span, starts_with};
use seitz_base::{Error, Result};
use std::collections::HashMap;
use std::iter::Peekable;
use std::vec::IntoIter;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Block,
    Loop,
    Tag,
    Bare,
    Quoted,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    span: Span<'a>,
    /// From the token's start to the end of its line.
    onward: &'a str,
}

pub struct Block<'a> {
    pub name: Span<'a>,
    /// By tag, in lower case and with `_` for the `.` of newer dictionaries. An item is a column of one.
    columns: HashMap<String, Result<Vec<Span<'a>>>>,
}

impl<'a> Block<'a> {
    pub fn has(&self, tag: &str) -> bool {
        self.columns.contains_key(tag)
    }

    /// The first of `tags` that has a value other than `?` or `.`.
    pub fn column(&self, tags: &[&str]) -> Result<Option<&[Span<'a>]>> {
        for column in tags.iter().filter_map(|tag| self.columns.get(*tag)) {
            let values = column.as_ref().map_err(Error::clone)?;
            if values.iter().any(is_given) {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    pub fn value(&self, tags: &[&str]) -> Result<Option<Span<'a>>> {
        Ok(self.column(tags)?.map(|values| values[0]))
    }

    pub fn lacks(&self, tag: &str) -> Error {
        self.name
            .error(format_args!("the data block that starts here has no {tag}"))
    }

    fn insert(&mut self, tag: Span, column: Result<Vec<Span<'a>>>) {
        let texts = |column: &Result<Vec<Span<'a>>>| {
            column
                .iter()
                .flatten()
                .map(|value| value.text)
                .collect::<Vec<_>>()
        };
        let key = tag.text.to_lowercase().replace('.', "_");
        let clashes = self
            .columns
            .get(&key)
            .is_some_and(|known| texts(known) != texts(&column));
        let twice = || {
            tag.error(format_args!(
                "{} is given twice, with different values",
                tag.text
            ))
        };
        self.columns
            .insert(key, if clashes { Err(twice()) } else { column });
    }

    fn read_loop(&mut self, tokens: &mut Peekable<IntoIter<Token<'a>>>) {
        let tags: Vec<_> =
            std::iter::from_fn(|| tokens.next_if(|token| token.kind == Kind::Tag)).collect();
        // People leave `x, y, z` unquoted.
        let has_operations = tags.iter().any(|tag| tag.span.text.ends_with("xyz"));
        let unfinished = |so_far: &str| has_operations && so_far.ends_with(',');
        let values: Vec<_> = std::iter::from_fn(|| next_value(tokens, unfinished)).collect();
        for (place, tag) in tags.iter().enumerate() {
            let column = match values.last().filter(|_| values.len() % tags.len() != 0) {
                Some(last) => Err(last.error(format_args!(
                    "the loop of {} ends within a row: its {} values do not fill {} columns",
                    tag.span.text,
                    values.len(),
                    tags.len()
                ))),
                None => Ok(values
                    .iter()
                    .skip(place)
                    .step_by(tags.len())
                    .copied()
                    .collect()),
            };
            self.insert(tag.span, column);
        }
    }
}

pub fn is_given(value: &Span) -> bool {
    !["?", ".", ""].contains(&value.text)
}

/// A number, without its uncertainty in brackets.
pub fn number(value: Span, what: &str) -> Result<f64> {
    let certain = value
        .text
        .strip_suffix(')')
        .and_then(|text| text.split_once('('))
        .map(|(number, _)| number);
    value.part(certain.unwrap_or(value.text)).number(what)
}

pub fn blocks(text: &str) -> Result<Vec<Block<'_>>> {
    let empty = |name| Block {
        name,
        columns: HashMap::new(),
    };
    let mut tokens = tokens(text)?.into_iter().peekable();
    let mut done = Vec::new();
    let mut block = empty(Span { text: "", line: 1 });
    while let Some(Token { kind, span, .. }) = tokens.next() {
        match kind {
            Kind::Block => done.push(std::mem::replace(
                &mut block,
                empty(span.part(&span.text["data_".len()..])),
            )),
            Kind::Loop => block.read_loop(&mut tokens),
            // People leave `P 21/c` unquoted.
            Kind::Tag => block.insert(
                span,
                Ok(next_value(&mut tokens, |_| true).into_iter().collect()),
            ),
            Kind::Bare | Kind::Quoted => {}
        }
    }
    done.push(block);
    Ok(done)
}

/// The next value. A bare one takes in the bare words after it on its line, for as long as it is `unfinished`.
fn next_value<'a>(
    tokens: &mut Peekable<IntoIter<Token<'a>>>,
    unfinished: impl Fn(&str) -> bool,
) -> Option<Span<'a>> {
    let Token {
        kind,
        mut span,
        onward,
    } = tokens.next_if(|token| matches!(token.kind, Kind::Bare | Kind::Quoted))?;
    while let Some(next) = tokens.next_if(|next| {
        [kind, next.kind] == [Kind::Bare; 2] && next.span.line == span.line && unfinished(span.text)
    }) {
        span.text = &onward[..onward.len() - next.onward.len() + next.span.text.len()];
    }
    Some(span)
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut lines = text
        .lines()
        .zip(1..)
        .map(|(text, line)| Span { text, line });
    while let Some(mut line) = lines.next() {
        if let Some(start) = line.text.strip_prefix(';') {
            // The values that matter fit on one line, so a text field is cut to its first.
            let opening = line;
            let mut first = start.trim();
            loop {
                line = lines.next().ok_or_else(|| {
                    opening.error("the text field that starts here has no closing ;")
                })?;
                if line.text.starts_with(';') {
                    break;
                } else if first.is_empty() {
                    first = line.text.trim();
                }
            }
            tokens.push(Token {
                kind: Kind::Quoted,
                span: opening.part(first),
                onward: "",
            });
            line.text = &line.text[1..];
        }
        let mut rest = line.text.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let (kind, word, after) = split_token(rest);
            tokens.push(Token {
                kind,
                span: line.part(word),
                onward: rest,
            });
            rest = after.trim_start();
        }
    }
    Ok(tokens)
}

fn split_token(text: &str) -> (Kind, &str, &str) {
    const QUOTES: [(char, char); 4] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”')];
    if let Some((inside, close)) = QUOTES
        .iter()
        .find_map(|&(open, close)| Some((text.strip_prefix(open)?, close)))
    {
        // A quote closes only before a space, so that "P 4/m' b' m'" and 'O'Keeffe' are whole.
        let mut ends = inside
            .match_indices(close)
            .map(|(at, mark)| (&inside[..at], &inside[at + mark.len()..]));
        let (value, after) = ends
            .find(|(_, after)| after.chars().next().is_none_or(char::is_whitespace))
            .unwrap_or((inside, ""));
        return (Kind::Quoted, value.trim(), after);
    }
    let (word, after) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let kind = match word {
        _ if word.starts_with('_') => Kind::Tag,
        _ if starts_with(word, "data_") => Kind::Block,
        _ if word.eq_ignore_ascii_case("loop_") => Kind::Loop,
        _ => Kind::Bare,
    };
    (kind, word, after)
}
