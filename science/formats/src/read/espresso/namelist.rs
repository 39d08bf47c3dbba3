//! A Fortran namelist, `&name key = value, key(2:3) = value, value /`, as the Fortran 2018 standard reads it (13.11).

use crate::read::text::{Span, ends_before, lines, starts_with};
use itertools::Itertools;
use seitz_base::Result;
use std::collections::HashMap;

/// Longer than any array that describes a structure; the elements beyond it are not kept.
const MAX_ELEMENTS: i64 = 1000;

pub struct Namelist<'a> {
    pub heading: Span<'a>,
    /// By key in lower case, and by index from 1.
    values: HashMap<(String, i64), Span<'a>>,
}

/// The elements that the values after a `=` go to.
struct Target {
    key: String,
    next: i64,
    stride: i64,
    last: Option<i64>,
}

impl Target {
    /// `subscript` is `(2)`, `(2:4)`, `(:4:2)` or nothing. An array of several dimensions describes no structure.
    fn new(key: &str, subscript: Option<Span>) -> Result<Self> {
        let whole = Self {
            key: key.to_lowercase(),
            next: 1,
            stride: 1,
            last: None,
        };
        let Some(subscript) = subscript.filter(|subscript| !subscript.text.contains(',')) else {
            return Ok(whole);
        };
        let wrong = || subscript.unexpected("a subscript such as (2) or (2:4)");
        let bound = |text: &str| {
            Some(text.trim())
                .filter(|text| !text.is_empty())
                .map(str::parse::<i32>)
                .transpose()
                .map_err(|_| wrong())
        };
        let bounds: Vec<_> = subscript
            .text
            .trim_matches(['(', ')'])
            .split(':')
            .map(bound)
            .try_collect()?;
        let part = |at: usize| bounds.get(at).copied().flatten().map(i64::from);
        if bounds.len() > 3 || bounds == [None] || part(2) == Some(0) {
            return Err(wrong());
        }
        Ok(Self {
            next: part(0).unwrap_or(1),
            stride: part(2).unwrap_or(1),
            last: part(1),
            ..whole
        })
    }
}

impl<'a> Namelist<'a> {
    pub fn find(text: &'a str, name: &str) -> Result<Self> {
        let mut lines = lines(text, &[]).skip_while(|line| !starts_with(line.text, name));
        let heading = lines
            .next()
            .ok_or_else(|| ends_before(text, format_args!("a {} namelist", name.to_uppercase())))?;
        let mut tokens = [heading.part(&heading.text[name.len()..])]
            .into_iter()
            .chain(lines)
            .flat_map(tokens)
            .peekable();
        let mut list = Self {
            heading,
            values: HashMap::new(),
        };
        let mut target = Target::new("", None)?;
        // A comma that follows no value stands for a null, which leaves its element as it is.
        let mut after_value = false;
        while let Some(token) = tokens.next() {
            if token.text == "/" || token.text.eq_ignore_ascii_case("&end") {
                return Ok(list);
            } else if token.text.starts_with('&') {
                return Err(token.unexpected("the / that ends the namelist"));
            } else if token.text == "," {
                target.next += if std::mem::take(&mut after_value) {
                    0
                } else {
                    target.stride
                };
                continue;
            }
            let subscript = tokens.next_if(|next| next.text.starts_with('('));
            after_value = tokens.next_if(|next| next.text == "=").is_none();
            if after_value {
                list.assign(&mut target, token)?;
            } else {
                target = Target::new(token.text, subscript)?;
            }
        }
        Err(ends_before(text, "the / that ends its namelist"))
    }

    /// Takes `c`, `r*c` for r copies of c, or `r*` for r nulls.
    fn assign(&mut self, target: &mut Target, token: Span<'a>) -> Result<()> {
        let repeated = token
            .text
            .split_once('*')
            .and_then(|(count, value)| Some((count.parse::<u32>().ok()?, value)));
        let (count, value) = repeated.unwrap_or((1, token.text));
        for _ in 0..i64::from(count).min(MAX_ELEMENTS) {
            if !value.is_empty()
                && target
                    .last
                    .is_some_and(|last| (target.next - last).signum() == target.stride.signum())
            {
                return Err(token.error(format_args!(
                    "there are more values than the slice of {} holds",
                    target.key
                )));
            }
            if !value.is_empty() && (1..=MAX_ELEMENTS).contains(&target.next) {
                self.values
                    .insert((target.key.clone(), target.next), token.part(value));
            }
            target.next += target.stride;
        }
        Ok(())
    }

    /// The value of `key`, or of `key(2)`.
    pub fn get(&self, key: &str) -> Option<Span<'a>> {
        let element = key
            .split_once('(')
            .and_then(|(key, index)| Some((key, index.strip_suffix(')')?.parse().ok()?)));
        let (key, index) = element.unwrap_or((key, 1));
        self.values.get(&(key.into(), index)).copied()
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        // A second value is what is left of a decimal comma.
        match self.values.get(&(key.into(), 2)) {
            Some(second) => {
                Err(second.unexpected(&format!("one number for {key} and then another key")))
            }
            None => self.get(key).map(|value| value.number(key)).transpose(),
        }
    }

    /// A logical value is an optional point, T or F, and any letters.
    pub fn truth(&self, key: &str) -> Result<Option<bool>> {
        let read = |value: Span| match value.text.trim_start_matches('.').chars().next() {
            Some('t' | 'T') => Ok(true),
            Some('f' | 'F') => Ok(false),
            _ => Err(value.unexpected(&format!(".true. or .false. for {key}"))),
        };
        self.get(key).map(read).transpose()
    }
}

/// Words, quoted texts, subscripts, `,`, `=` and `/`, up to a comment.
fn tokens(line: Span<'_>) -> impl Iterator<Item = Span<'_>> {
    let mut rest = line.text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let through = |close: char| rest[1..].find(close).map_or(rest.len(), |at| at + 2);
        let length = match rest.chars().next()? {
            '!' | '#' => return None,
            ',' | '=' | '/' => 1,
            '(' => through(')'),
            quote @ ('"' | '\'') => through(quote),
            _ => rest
                .find(|c: char| c.is_whitespace() || ",=/(!".contains(c))
                .unwrap_or(rest.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(line.part(token))
    })
}
