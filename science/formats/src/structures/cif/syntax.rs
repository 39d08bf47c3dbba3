//! CIF's blocks, items and loops.
//!
//! Published files are often faulty in parts that have no bearing on the structure, so a broken
//! loop or a repeated tag is an error only when it is asked for.

use crate::text::{Span, starts_with};
use seitz_base::{Error, Result};
use std::collections::BTreeMap;
use std::iter::Peekable;
use std::vec::IntoIter;

/// Each opening quote with its closing one. Word processors put in the curled ones.
const QUOTES: [(char, char); 4] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”')];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// `data_name`.
    Block,
    /// `loop_`.
    Loop,
    /// `_name`.
    Tag,
    /// A value without quotes.
    Bare,
    /// A value in quotes, or a text field between semicolons.
    Quoted,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    span: Span<'a>,
    /// From the token's start to the end of its line.
    rest_of_line: &'a str,
}

type Tokens<'a> = Peekable<IntoIter<Token<'a>>>;

/// The values under a tag, or why they cannot be had. An item is a column of one.
type Column<'a> = Result<Vec<Span<'a>>>;

/// A data block.
pub struct Block<'a> {
    /// Without `data_`.
    pub name: Span<'a>,
    /// By tag, in lower case and with `_` for the `.` of newer dictionaries.
    columns: BTreeMap<String, Column<'a>>,
}

impl<'a> Block<'a> {
    fn named(name: Span<'a>) -> Self {
        Self {
            name,
            columns: BTreeMap::new(),
        }
    }

    /// Whether it has this tag, with any value.
    pub fn has(&self, tag: &str) -> bool {
        self.columns.contains_key(tag)
    }

    /// The tags that have a value other than `?` or `.`.
    pub fn given_tags(&self) -> impl Iterator<Item = &str> {
        let tags = self.columns.keys().map(String::as_str);
        tags.filter(|tag| !matches!(self.column(&[tag]), Ok(None)))
    }

    /// The values of the first of `tags` that has one other than `?` or `.`.
    pub fn column(&self, tags: &[&str]) -> Result<Option<&[Span<'a>]>> {
        for column in tags.iter().filter_map(|tag| self.columns.get(*tag)) {
            let values = column.as_ref().map_err(Error::clone)?;
            if values.iter().any(is_given) {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    /// The first value of [`column`](Self::column).
    pub fn value(&self, tags: &[&str]) -> Result<Option<Span<'a>>> {
        Ok(self.column(tags)?.map(|values| values[0]))
    }

    /// The error for a missing tag.
    pub fn lacks(&self, tag: &str) -> Error {
        self.name
            .error(format_args!("the data block that starts here has no {tag}"))
    }

    /// Adds a column. A tag may come twice only with the same values.
    fn insert(&mut self, tag: Span, mut column: Column<'a>) {
        let key = tag.text.to_lowercase().replace('.', "_");
        if self
            .columns
            .get(&key)
            .is_some_and(|known| texts(known) != texts(&column))
        {
            column = Err(tag.error(format_args!(
                "{} is given twice, with different values",
                tag.text
            )));
        }
        self.columns.insert(key, column);
    }

    /// Reads the tags and the rows that follow `loop_`.
    fn read_loop(&mut self, tokens: &mut Tokens<'a>) {
        let mut tags = Vec::new();
        while let Some(tag) = tokens.next_if(|token| token.kind == Kind::Tag) {
            tags.push(tag.span);
        }
        // People leave `x, y, z` unquoted.
        let has_operations = tags.iter().any(|tag| tag.text.ends_with("xyz"));
        let mut values = Vec::new();
        while let Some(value) = next_value(tokens, |so_far| has_operations && so_far.ends_with(','))
        {
            values.push(value);
        }
        let width = tags.len();
        for (index, tag) in tags.into_iter().enumerate() {
            let column = match values.last() {
                Some(last) if values.len() % width != 0 => Err(last.error(format_args!(
                    "the loop of {} ends within a row: its {} values do not fill {width} columns",
                    tag.text,
                    values.len()
                ))),
                _ => Ok(values.iter().skip(index).step_by(width).copied().collect()),
            };
            self.insert(tag, column);
        }
    }
}

fn texts<'a>(column: &Column<'a>) -> Vec<&'a str> {
    column.iter().flatten().map(|value| value.text).collect()
}

/// Whether a value is neither unknown, `?`, nor inapplicable, `.`.
pub fn is_given(value: &Span) -> bool {
    !["?", ".", ""].contains(&value.text)
}

/// A number, without the uncertainty that may follow it in brackets.
pub fn number(value: Span, what: &str) -> Result<f64> {
    match value.text.split_once('(') {
        Some((number, uncertainty)) if uncertainty.ends_with(')') => {
            value.part(number).number(what)
        }
        _ => value.number(what),
    }
}

/// The file's blocks. The first is nameless, and holds whatever comes before any `data_`.
pub fn blocks(text: &str) -> Result<Vec<Block<'_>>> {
    let mut tokens = tokens(text)?.into_iter().peekable();
    let mut blocks = Vec::new();
    let mut block = Block::named(Span { text: "", line: 1 });
    while let Some(Token { kind, span, .. }) = tokens.next() {
        match kind {
            Kind::Block => {
                blocks.push(block);
                block = Block::named(span.part(&span.text["data_".len()..]));
            }
            Kind::Loop => block.read_loop(&mut tokens),
            Kind::Tag => {
                // People leave `P 21/c` unquoted.
                let value = next_value(&mut tokens, |_| true);
                block.insert(span, Ok(value.into_iter().collect()));
            }
            // A value without a tag is stray prose.
            Kind::Bare | Kind::Quoted => {}
        }
    }
    blocks.push(block);
    Ok(blocks)
}

/// The next value. A bare one takes in the bare words after it on its line, for as long as its text
/// so far `is_unfinished`.
fn next_value<'a>(
    tokens: &mut Tokens<'a>,
    is_unfinished: impl Fn(&str) -> bool,
) -> Option<Span<'a>> {
    let first = tokens.next_if(|token| matches!(token.kind, Kind::Bare | Kind::Quoted))?;
    let continues = |next: &Token| next.kind == Kind::Bare && next.span.line == first.span.line;
    let mut value = first.span;
    while first.kind == Kind::Bare
        && is_unfinished(value.text)
        && let Some(next) = tokens.next_if(continues)
    {
        let start_of_next = first.rest_of_line.len() - next.rest_of_line.len();
        value.text = &first.rest_of_line[..start_of_next + next.span.text.len()];
    }
    Some(value)
}

/// The whole file as tokens, without its comments.
fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut lines = text
        .lines()
        .zip(1..)
        .map(|(text, line)| Span { text, line });
    while let Some(mut line) = lines.next() {
        if line.text.starts_with(';') {
            let (span, after) = text_field(line, &mut lines)?;
            tokens.push(Token {
                kind: Kind::Quoted,
                span,
                rest_of_line: "",
            });
            line = after;
        }
        let mut rest = line.text.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let (kind, word, after) = split_token(rest);
            tokens.push(Token {
                kind,
                span: line.part(word),
                rest_of_line: rest,
            });
            rest = after.trim_start();
        }
    }
    Ok(tokens)
}

/// The value of the text field that begins at `opening`, and what follows its closing `;`. The
/// values that matter fit on one line, so it is cut to its first that is not blank.
fn text_field<'a>(
    opening: Span<'a>,
    lines: &mut impl Iterator<Item = Span<'a>>,
) -> Result<(Span<'a>, Span<'a>)> {
    let mut value = opening.text[1..].trim();
    for line in lines {
        if let Some(after) = line.text.strip_prefix(';') {
            return Ok((opening.part(value), line.part(after)));
        }
        if value.is_empty() {
            value = line.text.trim();
        }
    }
    Err(opening.error("the text field that starts here has no closing ;"))
}

/// The first token's kind and text, and what follows it.
fn split_token(text: &str) -> (Kind, &str, &str) {
    for (open, close) in QUOTES {
        if let Some(inside) = text.strip_prefix(open) {
            let (value, after) = split_at_closing_quote(inside, close);
            return (Kind::Quoted, value.trim(), after);
        }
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

/// A quote closes only before a space, so that 'O'Keeffe' is whole; or else with its line.
fn split_at_closing_quote(inside: &str, quote: char) -> (&str, &str) {
    for (offset, mark) in inside.match_indices(quote) {
        let after = &inside[offset + mark.len()..];
        if after.chars().next().is_none_or(char::is_whitespace) {
            return (&inside[..offset], after);
        }
    }
    (inside, "")
}
