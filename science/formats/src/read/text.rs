//! Numbered lines and the numbers on them.

use seitz_base::{Error, Result, evaluate};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, Moments};
use std::fmt::Display;

/// No length, coordinate or moment is this large, and sums and products of smaller ones stay finite.
const LARGEST: f64 = 1e15;

/// In Å (CODATA 2018).
pub const BOHR: f64 = 0.529_177_210_903;

/// A piece of a file, and the line that it is on.
#[derive(Clone, Copy, Debug)]
pub struct Span<'a> {
    pub text: &'a str,
    /// Counted from 1.
    pub line: usize,
}

/// The lines that hold something, without their margins and without what follows any of `comment_marks`.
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

/// A number as Fortran or a word processor writes it. It may be infinite or NaN.
pub fn float(word: &str) -> Option<f64> {
    word.parse()
        .or_else(|_| word.replace(['d', 'D'], "e").replace('−', "-").parse())
        .ok()
}

pub fn starts_with(text: &str, start: &str) -> bool {
    text.get(..start.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(start))
}

/// The error for a file that stops too soon.
pub fn ends_before(text: &str, wanted: impl Display) -> Error {
    Error::new(format!(
        "line {}: the file ends before {wanted}",
        text.trim_end().lines().count()
    ))
}

impl<'a> Span<'a> {
    pub fn error(&self, message: impl Display) -> Error {
        Error::new(format!("line {}: {message}", self.line))
    }

    /// The error for something other than `wanted`.
    pub fn unexpected(&self, wanted: &str) -> Error {
        const SHOWN: usize = 60;
        let shown: String = self
            .text
            .chars()
            .take(SHOWN)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        self.error(format_args!("expected {wanted}, found `{shown}`"))
    }

    pub fn part(&self, text: &'a str) -> Self {
        Self {
            text,
            line: self.line,
        }
    }

    pub fn words(self) -> impl Iterator<Item = Self> {
        self.text
            .split_whitespace()
            .map(move |word| self.part(word))
    }

    /// How many numbers it begins with.
    pub fn leading_numbers(self) -> usize {
        self.words()
            .take_while(|word| float(word.text).is_some())
            .count()
    }

    pub fn number(self, what: &str) -> Result<f64> {
        match float(self.text).filter(|x| x.is_finite()) {
            Some(x) if x.abs() <= LARGEST => Ok(x),
            Some(_) => Err(self.unexpected(&format!(
                "a number within the limit of {LARGEST:e} for {what}"
            ))),
            None => Err(self.unexpected(&format!("a finite number for {what}"))),
        }
    }

    /// A number that may be an expression, such as `1/3`.
    pub fn expression(self, what: &str) -> Result<f64> {
        let computed = || {
            evaluate(self.text, &[])
                .ok()
                .filter(|z| z.im == 0.0 && z.re.abs() <= LARGEST)
                .map(|z| z.re)
        };
        self.number(what).or_else(|error| computed().ok_or(error))
    }

    pub fn count(self, what: &str) -> Result<usize> {
        let count = self
            .text
            .parse()
            .map_err(|_| self.unexpected(&format!("a whole number for {what}")))?;
        match count <= seitz_symmetry::MAX_ATOMS {
            true => Ok(count),
            false => Err(self.error(format_args!(
                "{count} atoms are more than the limit of {}",
                seitz_symmetry::MAX_ATOMS
            ))),
        }
    }

    /// The three words after the first `skipped`.
    pub fn triple(self, skipped: usize, what: &str) -> Result<[Self; 3]> {
        let mut words = self.words().skip(skipped);
        itertools::Itertools::next_array(&mut words)
            .ok_or_else(|| self.unexpected(&format!("three numbers for {what}")))
    }

    pub fn vector(self, skipped: usize, what: &str) -> Result<[f64; 3]> {
        let [x, y, z] = self.triple(skipped, what)?;
        Ok([x.number(what)?, y.number(what)?, z.number(what)?])
    }

    /// The lattice that the file gives here.
    pub fn lattice(self, rows: &Matrix<f64>) -> Result<Lattice> {
        Lattice::new(fixed::corner(rows, 3))
            .map_err(|error| self.error(format_args!("the cell is unusable: {error}")))
    }
}

/// The cell with these edges and cosines of α, β and γ, with a along x and b in the xy plane; if there is one.
pub fn cell_from_shape(
    [a, b, c]: [f64; 3],
    [cos_alpha, cos_beta, cos_gamma]: [f64; 3],
) -> Option<Matrix<f64>> {
    /// Angles such as 120°, 120°, 120° leave a squared height of this order, by rounding.
    const FLAT: f64 = 1e-12;
    let sin_gamma = (1.0 - cos_gamma * cos_gamma).sqrt();
    let across = (cos_alpha - cos_beta * cos_gamma) / sin_gamma;
    let up = 1.0 - cos_beta * cos_beta - across * across;
    (up > FLAT).then(|| {
        [
            [a, 0.0, 0.0],
            [b * cos_gamma, b * sin_gamma, 0.0],
            [c * cos_beta, c * across, c * up.sqrt()],
        ]
    })
}

/// Moments, unless they are all zero: programs write such by default.
pub fn vector_moments(moments: Vec<[f64; 3]>) -> Option<Moments> {
    moments
        .as_flattened()
        .iter()
        .any(|m| *m != 0.0)
        .then_some(Moments::Vectors(moments))
}

/// As [`vector_moments`].
pub fn collinear_moments(moments: Vec<f64>) -> Option<Moments> {
    moments
        .iter()
        .any(|m| *m != 0.0)
        .then_some(Moments::Collinear(moments))
}
