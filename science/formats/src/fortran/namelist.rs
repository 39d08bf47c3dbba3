//! A namelist, `&name key = value, key(2:3) = value, value /`, as the Fortran 2018 standard reads
//! it (section 13.11).

use crate::text::{Span, ends_before, lines, starts_with};
use seitz_base::Result;
use std::collections::BTreeMap;

/// Longer than any array that describes a structure; the elements beyond it are not kept.
const MAX_ELEMENTS: i64 = 1000;

/// The values of one namelist. A scalar is the first element of an array.
pub struct Namelist<'a> {
    /// The line that opens it.
    pub heading: Span<'a>,
    /// By key in lower case, and by index from 1.
    values: BTreeMap<(String, i64), Span<'a>>,
}

/// The elements of an array that the values after a `=` go to.
struct Slice {
    key: String,
    /// The index that takes the next value.
    next: i64,
    stride: i64,
    last: Option<i64>,
}

impl Slice {
    /// All the elements of `key`.
    fn whole(key: &str) -> Self {
        Self {
            key: key.to_lowercase(),
            next: 1,
            stride: 1,
            last: None,
        }
    }

    /// The elements that a `subscript` such as `(2)`, `(2:4)` or `(:4:2)` picks.
    fn subscripted(key: &str, subscript: Span) -> Result<Self> {
        // No array of several dimensions describes a structure, so its elements need no order.
        if subscript.text.contains(',') {
            return Ok(Self::whole(key));
        }
        let malformed = || subscript.unexpected("a subscript such as (2) or (2:4)");
        let mut bounds = Vec::new();
        for part in subscript.text.trim_matches(['(', ')']).split(':') {
            bounds.push(match part.trim() {
                "" => None,
                digits => Some(i64::from(digits.parse::<i32>().map_err(|_| malformed())?)),
            });
        }
        let (first, last, stride) = match bounds[..] {
            [Some(first)] => (Some(first), None, None),
            [first, last] => (first, last, None),
            [first, last, stride] if stride != Some(0) => (first, last, stride),
            _ => return Err(malformed()),
        };
        Ok(Self {
            next: first.unwrap_or(1),
            stride: stride.unwrap_or(1),
            last,
            ..Self::whole(key)
        })
    }

    /// Whether the next index lies beyond the last.
    fn is_full(&self) -> bool {
        self.last
            .is_some_and(|last| (self.next - last).signum() == self.stride.signum())
    }
}

impl<'a> Namelist<'a> {
    /// Reads the namelist that opens with `name`, such as `&system`.
    pub fn find(text: &'a str, name: &str) -> Result<Self> {
        let mut lines = lines(text, &[]).skip_while(|line| !starts_with(line.text, name));
        let Some(heading) = lines.next() else {
            return Err(ends_before(
                text,
                format_args!("a {} namelist", name.to_uppercase()),
            ));
        };
        let after_name = heading.part(&heading.text[name.len()..]);
        let mut tokens = [after_name]
            .into_iter()
            .chain(lines)
            .flat_map(tokens)
            .peekable();

        let mut list = Self {
            heading,
            values: BTreeMap::new(),
        };
        let mut slice = Slice::whole("");
        let mut follows_value = false;
        while let Some(token) = tokens.next() {
            if token.text == "/" || token.text.eq_ignore_ascii_case("&end") {
                return Ok(list);
            }
            if token.text.starts_with('&') {
                return Err(token.unexpected("the / that ends the namelist"));
            }
            if token.text == "," {
                // A comma that follows no value is a null, which leaves its element as it is.
                if !follows_value {
                    slice.next += slice.stride;
                }
                follows_value = false;
                continue;
            }
            let subscript = tokens.next_if(|next| next.text.starts_with('('));
            let is_key = tokens.next_if(|next| next.text == "=").is_some();
            match (is_key, subscript) {
                (true, Some(subscript)) => slice = Slice::subscripted(token.text, subscript)?,
                (true, None) => slice = Slice::whole(token.text),
                (false, _) => list.assign(&mut slice, token)?,
            }
            follows_value = !is_key;
        }
        Err(ends_before(text, "the / that ends its namelist"))
    }

    /// Fills the next elements of `slice` from `c`, from `r*c` for r copies of c, or from `r*` for
    /// r nulls.
    fn assign(&mut self, slice: &mut Slice, token: Span<'a>) -> Result<()> {
        let (copies, value) = match token.text.split_once('*') {
            Some((count, value)) if let Ok(count) = count.parse::<u32>() => (count, value),
            _ => (1, token.text),
        };
        for _ in 0..i64::from(copies).min(MAX_ELEMENTS) {
            if !value.is_empty() {
                if slice.is_full() {
                    return Err(token.error(format_args!(
                        "there are more values than the slice of {} holds",
                        slice.key
                    )));
                }
                if (1..=MAX_ELEMENTS).contains(&slice.next) {
                    self.values
                        .insert((slice.key.clone(), slice.next), token.part(value));
                }
            }
            slice.next += slice.stride;
        }
        Ok(())
    }

    /// The key of each value, in lower case.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(|(key, _)| key.as_str())
    }

    /// The value of a scalar such as `nat`, or of an element such as `celldm(2)`. `key` is in
    /// lower case.
    pub fn get(&self, key: &str) -> Option<Span<'a>> {
        let (name, index) = match key.split_once('(') {
            Some((name, index)) => (name, index.strip_suffix(')')?.parse().ok()?),
            None => (key, 1),
        };
        self.values.get(&(name.into(), index)).copied()
    }

    /// As [`get`](Self::get), for a number.
    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        // A scalar's second value is what is left of a decimal comma.
        if let Some(second) = self.values.get(&(key.into(), 2)) {
            return Err(second.unexpected(&format!("one number for {key} and then another key")));
        }
        self.get(key).map(|value| value.number(key)).transpose()
    }

    /// As [`get`](Self::get), for a logical value.
    pub fn logical(&self, key: &str) -> Result<Option<bool>> {
        let Some(value) = self.get(key) else {
            return Ok(None);
        };
        match super::logical(value.text) {
            Some(truth) => Ok(Some(truth)),
            None => Err(value.unexpected(&format!(".true. or .false. for {key}"))),
        }
    }
}

/// A line's words, quoted texts, subscripts, `,`, `=` and `/`, up to a comment.
fn tokens(line: Span<'_>) -> Vec<Span<'_>> {
    let mut tokens = Vec::new();
    let mut rest = line.text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length_through = |close: char| rest[1..].find(close).map(|inside| inside + 2);
        let length = match first {
            '!' | '#' => break,
            ',' | '=' | '/' => Some(1),
            '(' => length_through(')'),
            '"' | '\'' => length_through(first),
            _ => rest.find(|c: char| c.is_whitespace() || ",=/(!".contains(c)),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        tokens.push(line.part(token));
        rest = after.trim_start();
    }
    tokens
}
