//! Numbered lines and the words on them, for formats that are read line by line.

use crate::fortran;
use itertools::Itertools;
use seitz_base::{Error, Result, evaluate};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, MAX_ATOMS};
use std::fmt::Display;

/// No length, coordinate or moment is this large, and products of smaller ones stay finite.
const LARGEST: f64 = 1e15;

/// A piece of a file, and the line that it is on.
///
/// Each method that reads a value takes `what`, which is the value's name in an error.
#[derive(Clone, Copy, Debug)]
pub struct Span<'a> {
    pub text: &'a str,
    /// Counted from 1.
    pub line: usize,
}

/// The lines that hold something, without their margins or what follows any of `comment_marks`.
pub fn lines<'a>(text: &'a str, comment_marks: &'a [char]) -> impl Iterator<Item = Span<'a>> {
    let content = move |(text, line): (&'a str, usize)| Span {
        text: text.split(comment_marks).next().unwrap_or_default().trim(),
        line,
    };
    text.lines()
        .zip(1..)
        .map(content)
        .filter(|span| !span.text.is_empty())
}

/// Whether `text` begins with `start`, in either case.
pub fn starts_with(text: &str, start: &str) -> bool {
    text.get(..start.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(start))
}

/// The error for a file that stops before `wanted`.
pub fn ends_before(text: &str, wanted: impl Display) -> Error {
    let last_line = text.trim_end().lines().count();
    Error::new(format!("line {last_line}: the file ends before {wanted}"))
}

/// The same error, with the name of its file in front.
pub fn in_file(name: &str, error: Error) -> Error {
    Error::of(error.kind(), format!("{name}: {error}"))
}

impl<'a> Span<'a> {
    /// An error on this line.
    pub fn error(&self, message: impl Display) -> Error {
        Error::new(format!("line {}: {message}", self.line))
    }

    /// The error for finding this in place of `wanted`.
    pub fn unexpected(&self, wanted: &str) -> Error {
        let shown = format!("{:.60}", self.text).replace(char::is_control, " ");
        self.error(format_args!("expected {wanted}, found `{shown}`"))
    }

    /// Other text, counted to the same line.
    pub fn part<'b>(&self, text: &'b str) -> Span<'b> {
        Span {
            text,
            line: self.line,
        }
    }

    /// The words between spaces.
    pub fn words(self) -> impl Iterator<Item = Self> {
        self.text
            .split_whitespace()
            .map(move |word| self.part(word))
    }

    /// The words between spaces or `separator`s.
    pub fn words_between(self, separator: char) -> impl Iterator<Item = Self> {
        let words = self
            .text
            .split(move |c: char| c.is_whitespace() || c == separator);
        words
            .filter(|word| !word.is_empty())
            .map(move |word| self.part(word))
    }

    /// The first word, which is empty on a blank line.
    pub fn first_word(self) -> Self {
        self.words().next().unwrap_or(self.part(""))
    }

    /// How many numbers it begins with.
    pub fn leading_numbers(self) -> usize {
        self.words()
            .take_while(|word| fortran::number(word.text).is_some())
            .count()
    }

    /// The whole span as a finite number.
    pub fn number(self, what: &str) -> Result<f64> {
        let wanted = match fortran::number(self.text) {
            Some(x) if x.abs() <= LARGEST => return Ok(x),
            Some(x) if x.is_finite() => format!("a number within the limit of {LARGEST:e}"),
            _ => "a finite number".into(),
        };
        Err(self.unexpected(&format!("{wanted} for {what}")))
    }

    /// A number that may be an expression, such as `1/3`.
    pub fn expression(self, what: &str) -> Result<f64> {
        self.number(what)
            .or_else(|error| match evaluate(self.text, &[]) {
                Ok(z) if z.im == 0.0 && z.re.abs() <= LARGEST => Ok(z.re),
                _ => Err(error),
            })
    }

    /// A whole number, no larger than the most atoms that a structure may have.
    pub fn count(self, what: &str) -> Result<usize> {
        match self.text.parse() {
            Ok(count) if count <= MAX_ATOMS => Ok(count),
            Ok(count) => Err(self.error(format_args!(
                "{count} atoms are more than the limit of {MAX_ATOMS}"
            ))),
            Err(_) => Err(self.unexpected(&format!("a whole number for {what}"))),
        }
    }

    /// The three words after the first `skipped`.
    pub fn triple(self, skipped: usize, what: &str) -> Result<[Self; 3]> {
        let words = self.words().skip(skipped).next_array();
        words.ok_or_else(|| self.unexpected(&format!("three numbers for {what}")))
    }

    /// The three numbers after the first `skipped` words.
    pub fn vector(self, skipped: usize, what: &str) -> Result<[f64; 3]> {
        let [x, y, z] = self.triple(skipped, what)?;
        Ok([x.number(what)?, y.number(what)?, z.number(what)?])
    }

    /// The lattice with these `rows`, which the file gives on this line.
    pub fn lattice(self, rows: &Matrix<f64>) -> Result<Lattice> {
        Lattice::new(fixed::corner(rows, 3))
            .map_err(|error| self.error(format_args!("the cell is unusable: {error}")))
    }
}
