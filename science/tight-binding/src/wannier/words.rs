//! Numbers from a Fortran file, with errors that name their line.

use crate::model::MAX_CELL;
use seitz_base::{Error, Result};
use seitz_math::Complex64;
use seitz_symmetry::Lattice;
use std::ops::RangeInclusive;

/// A place in a text. Commas are spaces, `!` and `#` begin comments, and a minus sign may touch the number before it.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    name: &'a str,
    text: &'a [u8],
    pub at: usize,
}

fn is_space(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

impl<'a> Words<'a> {
    /// Leaves out the first `heading` lines.
    pub fn new(name: &'a str, text: &'a str, heading: usize) -> Self {
        Self {
            name,
            text: text.as_bytes(),
            at: text.split_inclusive('\n').take(heading).map(str::len).sum(),
        }
    }

    /// The first line is free text. Blank lines may have been added before it, or it may be blank itself.
    pub fn after_title(name: &'a str, text: &'a str) -> Self {
        let is_data = |line: &str| {
            line.split_whitespace()
                .all(|word| word.parse::<f64>().is_ok())
        };
        let first = text
            .lines()
            .position(|line| !line.trim().is_empty())
            .unwrap_or(0);
        Self::new(
            name,
            text,
            if first > 0 && text.lines().nth(first).is_some_and(is_data) {
                first
            } else {
                first + 1
            },
        )
    }

    /// The start of the first line that begins more than `bytes` further on.
    pub fn line_after(&self, bytes: usize) -> Self {
        let from = (self.at + bytes).min(self.text.len());
        let end = self.text[from..].iter().position(|&byte| byte == b'\n');
        Self {
            at: end.map_or(self.text.len(), |end| from + end + 1),
            ..*self
        }
    }

    /// Moves to the next word, and tells whether there is one.
    #[inline(always)]
    pub fn more(&mut self) -> bool {
        let mut at = self.at;
        while let Some(&byte) = self.text.get(at) {
            if is_space(byte) {
                at += 1;
            } else if matches!(byte, b'!' | b'#') {
                at = Self { at, ..*self }.line_after(0).at;
            } else {
                self.at = at;
                return true;
            }
        }
        false
    }

    fn rest_of_line(mut self) -> &'a str {
        if !self.more() {
            return "";
        }
        let line = self.text[self.at..self.line_after(0).at]
            .split(|byte| b"!#".contains(byte))
            .next();
        std::str::from_utf8(line.unwrap_or_default()).unwrap_or_default()
    }

    /// The words that are left on the next line that has any.
    pub fn ahead(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.rest_of_line()
            .split(|c: char| c.is_ascii() && is_space(c as u8))
            .filter(|word| !word.is_empty())
    }

    /// Moves past the next word if it is `word`, in either case.
    pub fn take(&mut self, word: &str) -> bool {
        let found = self.more()
            && self
                .ahead()
                .next()
                .is_some_and(|next| next.eq_ignore_ascii_case(word));
        self.at += if found { word.len() } else { 0 };
        found
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        let line = 1 + self.text[..self.at]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        Error::new(format!("{}, line {line}: {message}", self.name))
    }

    #[cold]
    fn expected(&self, what: &str, kind: &str) -> Error {
        match self.ahead().next() {
            None => self.error(format!("the file ends before {what}; is it truncated?")),
            Some(word) if word.contains("***") => self.error(format!(
                "{what} was too large for its field, and Fortran wrote `{word:.40}`"
            )),
            Some(word) => self.error(format!("expected {what}, {kind}, but found `{word:.40}`")),
        }
    }

    #[inline(always)]
    fn ends_at(&self, at: usize) -> bool {
        self.text
            .get(at)
            .is_none_or(|&byte| is_space(byte) || matches!(byte, b'-' | b'!' | b'#'))
    }

    /// The digits from `at` on, appended to `number`, and where they end. Only up to 19 digits are right.
    #[inline(always)]
    fn digits(&self, mut at: usize, mut number: u64) -> (u64, usize) {
        while let Some(digit @ 0..10) = self.text.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            (number, at) = (
                number.wrapping_mul(10).wrapping_add(digit.into()),
                at.wrapping_add(1),
            );
        }
        (number, at)
    }

    /// Whether the next word is negative, and where its digits start.
    #[inline(always)]
    fn sign(&mut self) -> (bool, usize) {
        let first = if self.more() { self.text[self.at] } else { 0 };
        (
            first == b'-',
            self.at + usize::from(matches!(first, b'-' | b'+')),
        )
    }

    #[inline(always)]
    pub fn integer(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
        let (negative, start) = self.sign();
        let (size, end) = self.digits(start, 0);
        let number = if negative {
            (size as i64).wrapping_neg()
        } else {
            size as i64
        };
        if !((1..=18).contains(&(end - start)) && self.ends_at(end) && range.contains(&number)) {
            return Err(self.expected(
                what,
                &format!("an integer from {} to {}", range.start(), range.end()),
            ));
        }
        self.at = end;
        Ok(number)
    }

    #[inline(always)]
    pub fn number(&mut self, what: &str) -> Result<f64> {
        /// Up to 15 digits are exact in a float, and so is their quotient by one of these.
        const POWERS: [f64; 16] = [
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
        ];
        let (negative, start) = self.sign();
        let (whole, point) = self.digits(start, 0);
        if self.text.get(point) == Some(&b'.') {
            let (digits, end) = self.digits(point + 1, whole);
            if (2..=16).contains(&(end - start))
                && self.text.get(end).is_some_and(|&byte| is_space(byte))
            {
                self.at = end;
                return Ok((if negative {
                    -(digits as i64)
                } else {
                    digits as i64
                }) as f64
                    / POWERS[end - point - 1]);
            }
        }
        self.any_number(what)
    }

    /// With an exponent, which Fortran may write as `1D-5`, or as `0.1-100` if it has three digits.
    fn any_number(&mut self, what: &str) -> Result<f64> {
        let parsed = fast_float2::parse_partial::<f64, _>(&self.text[self.at..])
            .ok()
            .and_then(|(number, length)| {
                let end = self.at + length;
                let marker = usize::from(matches!(self.text.get(end), Some(b'd' | b'D')));
                let sign = usize::from(matches!(self.text.get(end + marker), Some(b'-' | b'+')));
                let last = self.digits(end + marker + sign, 0).1;
                if marker == 0 && !(sign == 1 && last == end + 4 && self.ends_at(last)) {
                    return Some((number, end));
                }
                Some((
                    fast_float2::parse(
                        [
                            &self.text[self.at..end],
                            b"e",
                            &self.text[end + marker..last],
                        ]
                        .concat(),
                    )
                    .ok()?,
                    last,
                ))
            });
        let parsed = parsed.filter(|&(number, end)| number.is_finite() && self.ends_at(end));
        let (number, end) = parsed.ok_or_else(|| self.expected(what, "a finite number"))?;
        self.at = end;
        Ok(number)
    }

    pub fn vector(&mut self, what: &str) -> Result<[f64; 3]> {
        Ok([self.number(what)?, self.number(what)?, self.number(what)?])
    }

    #[inline(always)]
    pub fn cell(&mut self) -> Result<[i64; 3]> {
        let mut component = || self.integer("a lattice vector's component", -MAX_CELL..=MAX_CELL);
        Ok([component()?, component()?, component()?])
    }

    #[inline(always)]
    pub fn pair(&mut self, size: usize) -> Result<(usize, usize)> {
        let mut orbital = || {
            self.integer("an orbital", 1..=size as i64)
                .map(|n| n as usize - 1)
        };
        Ok((orbital()?, orbital()?))
    }

    #[inline(always)]
    pub fn complex(&mut self, what: &str) -> Result<Complex64> {
        Ok(Complex64::new(self.number(what)?, self.number(what)?))
    }

    pub fn lattice(&mut self, unit: f64) -> Result<Lattice> {
        let rows = (0..3)
            .map(|_| Ok(self.vector("a lattice vector")?.map(|x| unit * x).into()))
            .collect::<Result<_>>()?;
        Lattice::new(rows).map_err(|why| self.error(why))
    }
}

#[test]
fn numbers_are_read_as_fortran_writes_them() {
    let mut words = Words::new(
        "f",
        "1-1234.567890-100.5, 2d-1 ! 7\n.5E1 0.1-100 3 *****",
        0,
    );
    assert_eq!(words.integer("it", 0..=1), Ok(1));
    for expected in [-1234.56789, -100.5, 0.2, 5.0, 0.1e-100, 3.0] {
        assert_eq!(words.number("it"), Ok(expected));
    }
    assert!(
        words
            .number("it")
            .unwrap_err()
            .to_string()
            .contains("line 2: it was too large for its field")
    );
}
