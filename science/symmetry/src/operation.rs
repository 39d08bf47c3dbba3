//! Exact space-group operations, and their `x,y,z` notation.

use seitz_math::exact::{Plain, fraction, to_float};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, invalid, require};
use std::{fmt, str::FromStr};

/// The W of an operation, on fractional columns.
pub type Rotation = Matrix<i64>;

/// Bounds on typed numbers, which keep every product of operations within 64 bits.
const MAX_DENOMINATOR: i64 = 1000;
const MAX_COEFFICIENT: f64 = 1000.0;

/// x → W x + w, times time reversal if it is antiunitary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Operation {
    pub rotation: Rotation,
    pub translation: [Rational; 3],
    pub antiunitary: bool,
}

impl Operation {
    pub fn identity() -> Self {
        Self {
            rotation: fixed::identity(),
            translation: Default::default(),
            antiunitary: false,
        }
    }

    /// `other` first, then this.
    pub fn times(&self, other: &Self) -> Self {
        let turned = fixed::times_column(
            &fixed::map(&self.rotation, Rational::from),
            &other.translation,
        );
        let rotation = fixed::multiply(&self.rotation, &other.rotation);
        Self {
            rotation,
            translation: fixed::add(&turned, &self.translation),
            antiunitary: self.antiunitary != other.antiunitary,
        }
    }

    /// The same operation with its translation in [0, 1).
    pub fn wrapped(&self) -> Self {
        Self {
            translation: self.translation.map(|t| t - t.floor()),
            ..*self
        }
    }

    pub fn apply(&self, x: &[f64; 3]) -> [f64; 3] {
        fixed::add(
            &fixed::times_column(&fixed::map(&self.rotation, |w| w as f64), x),
            &self.translation.map(to_float),
        )
    }
}

/// A typed decimal. One of three or more places is a rounded multiple of 1/24 if it can be.
fn decimal(digits: &str) -> Option<Rational> {
    let value = digits
        .parse::<f64>()
        .ok()
        .filter(|value| *value <= MAX_COEFFICIENT)?;
    let places = digits
        .split_once('.')
        .map_or(0, |(_, places)| places.len() as i32);
    let rounded = Rational::new((24.0 * value).round() as i64, 24);
    let fits = places >= 3 && (to_float(rounded) - value).abs() < 0.1f64.powi(places.min(6));
    if fits {
        Some(rounded)
    } else {
        fraction(value, MAX_DENOMINATOR, 1e-12)
    }
}

/// The coefficients of three `letters`, then the constant, of text such as `x-y+1/2`, `1/2-X`, `2*b` or `-a/2+1/2b`.
pub fn linear_form(text: &str, letters: [char; 3]) -> Result<[Rational; 4]> {
    const MAX_LENGTH: usize = 100;
    let plain: String = text
        .to_lowercase()
        .replace(['−', '–'], "-")
        .chars()
        .filter(|c| !c.is_whitespace() && *c != '*')
        .collect();
    let term = |term: &str| {
        let (sign, term) = term.strip_prefix('-').map_or((1, term), |rest| (-1, rest));
        let slot = letters.iter().position(|&letter| term.contains(letter));
        let (before, after) =
            slot.map_or(Some((term, "")), |slot| term.split_once(letters[slot]))?;
        let number = format!(
            "{}{after}",
            if before.is_empty() && slot.is_some() {
                "1"
            } else {
                before
            }
        );
        let (above, below) = number.split_once('/').unwrap_or((&number, "1"));
        let below = decimal(below).filter(|below| {
            below.is_integer() && *below != 0.into() && (after.is_empty() || after.starts_with('/'))
        })?;
        Some((slot.unwrap_or(3), decimal(above)? / below * sign))
    };
    let read = || {
        let mut form = [Rational::default(); 4];
        let signed = plain.replace("+-", "-").replace('-', "+-");
        for part in signed.strip_prefix('+').unwrap_or(&signed).split('+') {
            let (slot, value) = term(part)?;
            form[slot] = Some(form[slot] + value).filter(|sum| *sum.denom() <= MAX_DENOMINATOR)?;
        }
        Some(form)
    };
    let [a, b, c] = letters;
    (plain.len() <= MAX_LENGTH)
        .then(read)
        .flatten()
        .ok_or_else(|| {
            invalid!(
                "cannot read `{}` as a sum such as {a}-{b}+1/2, in {a}, {b} and {c}",
                text.trim()
            )
        })
}

impl FromStr for Operation {
    type Err = seitz_math::Error;

    /// `-y,x-y,z+1/3`; a fourth part `-1` makes it antiunitary, as in magnetic CIF.
    fn from_str(text: &str) -> Result<Self> {
        let parts: Vec<_> = text.split(',').map(str::trim).collect();
        let antiunitary = match parts[..] {
            [_, _, _] | [_, _, _, "1" | "+1"] => false,
            [_, _, _, "-1" | "−1"] => true,
            _ => {
                return Err(invalid!(
                    "the operation `{text}` needs three parts, as in -y,x,z+1/2, and may have +1 or -1 as a fourth"
                ));
            }
        };
        let mut operation = Self {
            antiunitary,
            ..Self::identity()
        };
        for i in 0..3 {
            let [x, y, z, constant] = linear_form(parts[i], ['x', 'y', 'z'])?;
            require!(
                [x, y, z].iter().all(Rational::is_integer),
                "in the operation `{text}`, x, y and z need integer coefficients"
            );
            (operation.rotation[i], operation.translation[i]) =
                ([x, y, z].map(|w| w.to_integer()), constant);
        }
        require!(
            fixed::determinant(&operation.rotation).abs() == 1,
            "the operation `{text}` does not keep volumes: its determinant is not ±1"
        );
        Ok(operation)
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (i, (row, shift)) in self.rotation.iter().zip(self.translation).enumerate() {
            let mut plus = "";
            out.write_str(if i > 0 { "," } else { "" })?;
            for (&w, letter) in row.iter().zip(["x", "y", "z"]).filter(|(w, _)| **w != 0) {
                out.write_str(if w < 0 { "-" } else { plus })?;
                if w.abs() > 1 {
                    write!(out, "{}", w.abs())?;
                }
                out.write_str(letter)?;
                plus = "+";
            }
            if *shift.numer() != 0 {
                write!(
                    out,
                    "{}{}",
                    if *shift.numer() > 0 { plus } else { "" },
                    Plain(shift)
                )?;
            }
        }
        out.write_str(if self.antiunitary { ",-1" } else { "" })
    }
}

#[test]
fn operations_read_as_people_write_them() {
    for text in [
        "x-y+1/2,-x,z+1/3,-1",
        "1/2 - Y + X, -X, +0.3333+Z, -1",
        "0.5+x−y,-1*x,z+.33333333,-1",
    ] {
        assert_eq!(
            text.parse::<Operation>().unwrap().to_string(),
            "x-y+1/2,-x,z+1/3,-1"
        );
    }
    for text in [
        "x,y",
        "x,x,z",
        "x/2,y,z",
        "x,y,z+1/0",
        "x,y,z+",
        "x,y,w",
        "x,y,z2",
        "x,,z",
    ] {
        assert!(text.parse::<Operation>().is_err(), "{text}");
    }
}
