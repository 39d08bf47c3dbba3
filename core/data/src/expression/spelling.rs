//! Values as they are put into text.

use super::convert::{Lent, Spelt, from_jinja, is_missing, number_of};
use super::number::Number;
use crate::values::text_of;
use crate::{Result, Value, bail};
use minijinja::value::ValueKind;
use minijinja::{State, Value as Jinja};
use seitz_signature::typed::typed_number;

/// What an expression is evaluated for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Purpose {
    /// A value. In text, a number stands as it was typed.
    #[default]
    Value,
    /// Text for another program, which could misread `1/4`, and so gets `0.25`.
    Program,
    /// Text that is evaluated in turn. A number that could come apart there stands in brackets.
    Formula,
    /// A cell of a table. What is computed from a missing cell is missing too, and no error.
    Cell,
    /// As a formula, with every number in brackets. `2 1.5` is a slip, and `2 (1.5)` is a product.
    Product,
}

impl Purpose {
    /// Its name among an expression's inputs, which no expression can spell.
    pub const INPUT: &str = "$purpose";

    pub fn is_formula(self) -> bool {
        matches!(self, Self::Formula | Self::Product)
    }

    pub fn of(state: &State) -> Self {
        let index = state.lookup(Self::INPUT).and_then(|index| index.as_usize());
        [
            Self::Value,
            Self::Program,
            Self::Formula,
            Self::Cell,
            Self::Product,
        ][index.unwrap_or(0)]
    }
}

/// What goes into a text. Nulls and lists are refused, since another program would misread them.
pub fn spelt(value: &Jinja, purpose: Purpose) -> Result<String> {
    let typed = value.downcast_object_ref::<Spelt>();
    let text = match value.kind() {
        _ if is_missing(value) => bail!("a null or NaN cannot be put into text"),
        ValueKind::Seq | ValueKind::Iterable | ValueKind::Map => {
            bail!("a list cannot be put into text; use `| join(' ')`")
        }
        ValueKind::Bool => return Ok(value.is_true().to_string()),
        _ if let Some(Lent(Value::File(file))) = value.downcast_object_ref() => {
            return text_of(file);
        }
        // What Jinja calls safe text is put in as it is.
        _ if purpose.is_formula()
            && !value.is_safe()
            && let Some(number) = number_of(value).or_else(|| spelt_number(value.as_str()?)) =>
        {
            return Ok(in_formula(number, purpose));
        }
        _ if let Some(typed) = typed => spelling_of(typed, purpose),
        _ => from_jinja(value).map(|_| value.to_string())?,
    };
    Ok(text)
}

/// A number as both plain values and expressions read it.
fn in_formula(number: Number, purpose: Purpose) -> String {
    let text = match number {
        Number::Complex(z) => format!("{:?} + {:?}*i", z.re, z.im),
        real => Jinja::from(real).to_string(),
    };
    if purpose == Purpose::Product {
        format!("({text})")
    } else {
        as_one_number(text)
    }
}

/// The number that text spells, as `1/3` and `1.5D0` do.
pub fn spelt_number(text: &str) -> Option<Number> {
    let digits = text.trim();
    let plain = digits
        .parse::<f64>()
        .ok()
        .filter(|_| digits.contains(|c: char| c.is_ascii_digit()));
    match digits.parse() {
        Ok(whole) => Some(Number::Int(whole)),
        Err(_) => Number::computed(plain.map(Into::into).or_else(|| typed_number(digits))?).ok(),
    }
}

fn spelling_of(typed: &Spelt, purpose: Purpose) -> String {
    let readings = typed.readings();
    let is_decimal = || {
        readings
            .text
            .replace(['d', 'D'], "e")
            .parse::<f64>()
            .is_ok()
    };
    match (purpose, typed.number) {
        (Purpose::Program, Number::Int(_) | Number::Real(_))
            if !typed.is_text() && !is_decimal() =>
        {
            Jinja::from(typed.number).to_string()
        }
        _ => readings.text.into(),
    }
}

/// A number's text, in brackets unless no operator beside it could take it apart.
pub fn as_one_number(text: String) -> String {
    let is_plain = !text.starts_with(['-', '+']) && text.parse::<f64>().is_ok();
    if is_plain { text } else { format!("({text})") }
}
