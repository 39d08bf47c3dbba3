//! Values that are a number where a number is wanted, and text where text is.
//!
//! `191.240` and `1/4` are such values, and so is a formula that a number was filled into: the text `exp(i -1.5)` stands
//! for the formula `exp(i (-1.5))`. All are a [`Value::Decimal`], which holds the text and, if that differs, the formula.

use crate::evaluate;
use num_complex::Complex64;
use seitz_abi::Value;

/// Between the text and the formula. No YAML scalar holds it.
const SEPARATOR: char = '\0';

/// The two readings of a [`Value::Decimal`].
#[derive(Clone, Copy)]
pub struct Readings<'a> {
    /// As it was typed or filled in.
    pub text: &'a str,
    /// What gives its number.
    pub formula: &'a str,
}

impl<'a> Readings<'a> {
    /// Those of a decimal or of text.
    pub fn of(value: &'a Value) -> Option<Self> {
        let (text, formula) = match value {
            Value::Text(text) => (text.as_str(), text.as_str()),
            Value::Decimal(both) => both.split_once(SEPARATOR).unwrap_or((both, both)),
            _ => return None,
        };
        Some(Self { text, formula })
    }

    /// The value that has them.
    pub fn into_value(self) -> Value {
        if self.is_filled_in() && !self.text.contains(SEPARATOR) {
            Value::Decimal(format!("{}{SEPARATOR}{}", self.text, self.formula).into())
        } else {
            Value::text(self.text)
        }
    }

    /// Whether it is text that numbers were filled into, and not a number that was typed.
    pub fn is_filled_in(&self) -> bool {
        self.text != self.formula
    }
}

/// The text of a decimal or of text.
pub fn text_of(value: &Value) -> Option<&str> {
    Readings::of(value).map(|readings| readings.text)
}

/// The number that a formula such as `1/4` or `sqrt(3)/2` gives, unless it is more likely a name or a date.
pub fn typed_number(text: &str) -> Option<Complex64> {
    /// Nobody types a longer number, and a long text is not worth trying.
    const MAX_BYTES: usize = 200;
    if text.len() > MAX_BYTES || !text.contains(|c: char| c.is_ascii_digit() || "pπ".contains(c)) {
        return None;
    }
    let is_made_of = |signs: &str| {
        text.chars()
            .all(|c| c.is_ascii_digit() || signs.contains(c))
    };
    let is_fortran = is_made_of("+-.dD") && text.contains(['.', '-']);
    // `I-4` is a space group, `2D1` an irrep, and `3d5` a configuration.
    let is_name = !is_fortran && (text.contains(char::is_uppercase) || is_made_of("d"));
    // `2024-01-05`, `5/1/2024` and `8-32`.
    let is_date = is_made_of("-") || is_made_of("/") && text.matches('/').count() > 1;
    // `(1-10)` is a plane, and `5.431(2)` a measured value.
    let is_plane = text.starts_with('(') && is_made_of("()- ");
    if is_name || is_date || is_plane || is_measured(text) {
        return None;
    }
    evaluate(text, &[]).ok()
}

/// Whether text is a number with the uncertainty of its last digits, as a CIF has it: `5.431(2)`.
pub fn is_measured(text: &str) -> bool {
    let parts = text
        .trim()
        .strip_suffix(')')
        .and_then(|text| text.split_once('('));
    parts.is_some_and(|(value, error)| {
        value.contains('.') && value.parse::<f64>().is_ok() && error.parse::<u32>().is_ok()
    })
}

/// What a decimal is where no kind says what is wanted: a number, unless it is filled-in text or a long integer.
pub fn settled(value: &Value) -> Value {
    let (Value::Decimal(_), Some(readings)) = (value, Readings::of(value)) else {
        return value.clone();
    };
    let digits = readings.text.trim_start_matches(['+', '-']);
    if readings.is_filled_in() {
        Value::text(readings.text)
    } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        value.clone()
    } else if let Some(number) = value.as_float() {
        Value::Float(number)
    } else {
        match evaluate(readings.formula, &[]) {
            Ok(number) if number.im == 0.0 => Value::Float(number.re + 0.0),
            Ok(number) => Value::Complex([number.re + 0.0, number.im]),
            Err(_) => Value::text(readings.text),
        }
    }
}

#[test]
fn names_and_dates_are_no_numbers() {
    for text in [
        "1/4",
        "-1/2",
        "sqrt(3)/2",
        "2pi",
        "pi",
        "2^3",
        "1.5D0",
        "1d-5",
        "120°",
        "1+2i",
    ] {
        assert!(typed_number(text).is_some(), "{text}");
    }
    for text in [
        "P-1",
        "I-4",
        "i",
        "2D1",
        "3d5",
        "2/m",
        "2024-01-05",
        "5/1/2024",
        "8-32",
        "8..32",
        "Pi",
        "(1-10)",
        "5.431(2)",
    ] {
        assert!(typed_number(text).is_none(), "{text}");
    }
}
