//! Sums such as `x-y+1/2`, of which operations, transforms and Wyckoff positions are made.

use seitz_math::exact::{fraction, to_float};
use seitz_math::{Rational, Result, invalid};

// Bounds on what is typed, which keep every product of operations within 64 bits.
const MAX_DENOMINATOR: i64 = 1000;
const MAX_COEFFICIENT: f64 = 1000.0;
const MAX_LENGTH: usize = 100;

/// The place of the constant in a form, after the coefficients of the three letters.
pub(crate) const CONSTANT: usize = 3;

/// The coefficients of three `letters`, then the constant, of text such as `x-y+1/2`, `1/2-X`,
/// `2*b` or `-a/2+1/2b`.
pub fn linear_form(text: &str, letters: [char; 3]) -> Result<[Rational; 4]> {
    let mut plain = text.to_lowercase().replace(['−', '–'], "-");
    plain.retain(|c| !c.is_whitespace() && c != '*');
    read_sum(&plain, letters).ok_or_else(|| {
        let [a, b, c] = letters;
        invalid!(
            "cannot read `{}` as a sum such as {a}-{b}+1/2, in {a}, {b} and {c}",
            text.trim()
        )
    })
}

/// Reads a sum in lower case that has no spaces and no `*`.
fn read_sum(plain: &str, letters: [char; 3]) -> Option<[Rational; 4]> {
    if plain.len() > MAX_LENGTH {
        return None;
    }
    // With a plus before every minus, the terms lie between the pluses.
    let separated = plain.replace("+-", "-").replace('-', "+-");
    let mut form = [Rational::default(); 4];
    for term in separated.strip_prefix('+').unwrap_or(&separated).split('+') {
        let (place, value) = read_term(term, letters)?;
        form[place] += value;
        if *form[place].denom() > MAX_DENOMINATOR {
            return None;
        }
    }
    Some(form)
}

/// The place in a form, and the value, of a term such as `-y`, `1/2b`, `a/2` or `0.25`.
fn read_term(term: &str, letters: [char; 3]) -> Option<(usize, Rational)> {
    let (sign, term) = match term.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, term),
    };
    let Some(place) = letters.iter().position(|&letter| term.contains(letter)) else {
        return Some((CONSTANT, read_quotient(term)? * sign));
    };
    let (factor, divisor) = term.split_once(letters[place])?;
    if !divisor.is_empty() && !divisor.starts_with('/') {
        return None;
    }
    let factor = if factor.is_empty() { "1" } else { factor };
    Some((place, read_quotient(&format!("{factor}{divisor}"))? * sign))
}

/// A decimal, or one over a whole number.
fn read_quotient(text: &str) -> Option<Rational> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let below = read_decimal(below).filter(|below| below.is_integer() && *below != 0.into())?;
    Some(read_decimal(above)? / below)
}

/// A typed decimal. One of three or more places is a rounded multiple of 1/24 if it can be, so that
/// 0.333 is a third.
fn read_decimal(digits: &str) -> Option<Rational> {
    /// Places past the sixth are often the noise of single precision.
    const TRUSTED_PLACES: usize = 6;
    /// Any other decimal is taken as typed, but for the rounding of a float.
    const ROUNDING: f64 = 1e-12;
    let value = digits
        .parse::<f64>()
        .ok()
        .filter(|&value| value <= MAX_COEFFICIENT)?;
    let places = digits.split_once('.').map_or(0, |(_, places)| places.len());
    let last_place = 0.1f64.powi(places.min(TRUSTED_PLACES) as i32);
    let nearest = Rational::new((24.0 * value).round() as i64, 24);
    if places >= 3 && (to_float(nearest) - value).abs() < last_place {
        Some(nearest)
    } else {
        fraction(value, MAX_DENOMINATOR, ROUNDING)
    }
}

/// A sum as text, such as `x-2y+1/2`, or `0` if it has no terms.
pub(crate) fn spelt(coefficients: [Rational; 3], letters: [char; 3], constant: Rational) -> String {
    let mut sum = String::new();
    for (coefficient, letter) in coefficients.into_iter().zip(letters) {
        match (*coefficient.numer(), *coefficient.denom()) {
            (0, _) => {}
            (1, 1) => sum.extend(['+', letter]),
            (-1, 1) => sum.extend(['-', letter]),
            _ => sum += &format!("{coefficient:+}{letter}"),
        }
    }
    if *constant.numer() != 0 || sum.is_empty() {
        sum += &format!("{constant:+}");
    }
    sum.trim_start_matches('+').into()
}
