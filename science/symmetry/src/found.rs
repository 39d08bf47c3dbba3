//! Operations that were measured on a structure, and so hold floats.

use crate::Rotation;
use itertools::Itertools;
use seitz_math::exact::{fraction, to_float};
use std::fmt;

/// x → W x + w with a measured w, times time reversal if it is antiunitary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FoundOperation {
    pub rotation: Rotation,
    /// In [0, 1).
    pub translation: [f64; 3],
    pub antiunitary: bool,
}

/// A sum such as `x-y+1/2`, from its coefficients and their letters.
fn spelt_sum(terms: impl IntoIterator<Item = (f64, &'static str)>) -> String {
    /// A number this close to a simple fraction is shown as that fraction.
    const CLOSE: f64 = 1e-6;
    let term = |(value, letter): (f64, &str)| {
        let size = match fraction(value.abs(), 48, CLOSE) {
            Some(size) if to_float(size) == 1.0 && !letter.is_empty() => String::new(),
            Some(size) => size.to_string(),
            None => format!("{:.6}", value.abs()),
        };
        format!("{}{size}{letter}", if value < 0.0 { '-' } else { '+' })
    };
    let sum = terms
        .into_iter()
        .filter(|(value, _)| value.abs() > CLOSE)
        .map(term)
        .join("");
    if sum.is_empty() {
        "0".into()
    } else {
        sum.trim_start_matches('+').into()
    }
}

/// `-y,x-y,z+1/3`, with `,-1` after an antiunitary one.
impl fmt::Display for FoundOperation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let part = |(row, shift): (&[i64; 3], f64)| {
            spelt_sum(
                row.map(|w| w as f64)
                    .into_iter()
                    .zip(["x", "y", "z"])
                    .chain([(shift, "")]),
            )
        };
        let parts = self.rotation.iter().zip(self.translation).map(part);
        out.write_str(&parts.chain(self.antiunitary.then(|| "-1".into())).join(","))
    }
}
