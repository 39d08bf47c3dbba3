//! Exact space-group operations, and their `x,y,z` notation.

use crate::linear_form::linear_form;
use seitz_math::exact::{Plain, to_float};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, invalid, require};
use std::{fmt, str::FromStr};

/// The W of an operation, on fractional columns.
pub type Rotation = Matrix<i64>;

/// x → W x + w, times time reversal if it is antiunitary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Operation {
    /// W.
    pub rotation: Rotation,
    /// w.
    pub translation: [Rational; 3],
    /// Whether it is combined with time reversal.
    pub antiunitary: bool,
}

impl Operation {
    /// x → x.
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

    /// The image W x + w of a point.
    pub fn apply(&self, x: &[f64; 3]) -> [f64; 3] {
        fixed::add(
            &fixed::times_column(&fixed::map(&self.rotation, |w| w as f64), x),
            &self.translation.map(to_float),
        )
    }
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
            operation.rotation[i] = [x, y, z].map(|w| w.to_integer());
            operation.translation[i] = constant;
        }
        require!(
            fixed::determinant(&operation.rotation).abs() == 1,
            "the operation `{text}` does not keep volumes: its determinant is not ±1"
        );
        Ok(operation)
    }
}

/// Writes the image of one coordinate, such as `x-y+1/2`. It allocates nothing, since tables of
/// irreps print many thousands.
fn write_coordinate(out: &mut fmt::Formatter, row: [i64; 3], shift: Rational) -> fmt::Result {
    let mut is_first = true;
    for (w, letter) in row.into_iter().zip(["x", "y", "z"]) {
        if w == 0 {
            continue;
        }
        if w < 0 {
            out.write_str("-")?;
        } else if !is_first {
            out.write_str("+")?;
        }
        if w.abs() > 1 {
            write!(out, "{}", w.abs())?;
        }
        out.write_str(letter)?;
        is_first = false;
    }
    match shift.numer() {
        0 => Ok(()),
        1.. if !is_first => write!(out, "+{}", Plain(shift)),
        _ => write!(out, "{}", Plain(shift)),
    }
}

/// `-y,x-y,z+1/3`, with `,-1` after an antiunitary one.
impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (i, separator) in ["", ",", ","].into_iter().enumerate() {
            out.write_str(separator)?;
            write_coordinate(out, self.rotation[i], self.translation[i])?;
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
