//! Between seitz's values and minijinja's. Large ones are lent, and not copied.

use super::number::Number;
use crate::values::{select, text_of};
use crate::{Error, Result, Value, bail, ensure, folder};
use minijinja::Value as Jinja;
use minijinja::value::{Enumerator, Object, ObjectRepr, ValueKind};
use num_complex::Complex64;
use seitz_signature::typed::{Readings, typed_number};
use seitz_signature::{evaluate, pack};
use std::fmt;
use std::sync::Arc;

/// The most values that an expression may give.
pub const MAX_VALUES: usize = 2_000_000;

/// A record, a list, a table, a file or a complex number.
#[derive(Debug)]
pub struct Lent(pub Value);

/// A number that keeps its spelling, such as `191.240` or `1/4`.
#[derive(Debug)]
pub struct Spelt {
    pub number: Number,
    /// The decimal or the text that it came from.
    pub value: Value,
}

/// In a table's row, what has been computed from a missing cell. It meets no condition.
#[derive(Debug)]
pub struct Missing;

impl Spelt {
    pub fn readings(&self) -> Readings<'_> {
        Readings::of(&self.value).expect("it was made from text or a decimal")
    }

    /// Whether it is text that can serve as a number, and not a number that can serve as text.
    pub fn is_text(&self) -> bool {
        self.value.as_str().is_some() || self.readings().is_filled_in()
    }
}

fn part_of(z: Complex64, name: &str) -> Option<Jinja> {
    match name {
        "re" => Some(z.re.into()),
        "im" => Some(z.im.into()),
        _ => None,
    }
}

impl Object for Spelt {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        self.is_text() || self.number.complex() != Complex64::ZERO
    }

    fn render(self: &Arc<Self>, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.readings().text)
    }
}

impl Object for Missing {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        false
    }
}

impl Object for Lent {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        match self.0 {
            Value::Record(_) => ObjectRepr::Map,
            Value::File(_) | Value::Complex(_) => ObjectRepr::Plain,
            _ => ObjectRepr::Seq,
        }
    }

    fn get_value(self: &Arc<Self>, key: &Jinja) -> Option<Jinja> {
        let part = match key.as_str() {
            Some(name) => select(&self.0, name).ok(),
            None => self.0.item(key.as_usize()?),
        };
        part.as_ref().map(to_jinja)
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        if let Value::Record(_) = self.0 {
            let names = folder::entries(&self.0).map(|field| field.name.as_str().into());
            return Enumerator::Values(names.collect());
        }
        self.0
            .count()
            .map_or(Enumerator::NonEnumerable, Enumerator::Seq)
    }

    fn render(self: &Arc<Self>, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Value::File(file) => out.write_str(&text_of(file).map_err(|_| fmt::Error)?),
            other => out.write_str(&crate::formats::json(other)),
        }
    }
}

/// The real or the imaginary part of any number.
pub fn complex_part(value: &Jinja, name: &str) -> Option<Jinja> {
    part_of(number_of(value)?.complex(), name)
}

/// The number that a value is. Text is none, even if it spells one.
pub fn number_of(value: &Jinja) -> Option<Number> {
    match value.kind() {
        ValueKind::Bool => Some(Number::Int(value.is_true().into())),
        ValueKind::Number if value.is_integer() => value.clone().try_into().ok().map(Number::Int),
        ValueKind::Number => value.clone().try_into().ok().map(Number::Real),
        _ if let Some(Lent(Value::Complex([re, im]))) = value.downcast_object_ref() => {
            Number::computed(Complex64::new(*re, *im)).ok()
        }
        _ => value
            .downcast_object_ref::<Spelt>()
            .map(|spelt| spelt.number),
    }
}

pub fn is_missing(value: &Jinja) -> bool {
    value.is_none() || value.downcast_object_ref::<Missing>().is_some()
}

impl From<Number> for Jinja {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(number) => i64::try_from(number).map_or(number.into(), Self::from),
            Number::Real(number) => number.into(),
            Number::Complex(z) => Self::from_object(Lent(Value::Complex([z.re, z.im]))),
        }
    }
}

/// A decimal, or text, as the number that it spells; as text if it spells none.
fn spelt(value: &Value, readings: Readings) -> Jinja {
    let computed = match value.as_float() {
        Some(number) => Some(number.into()),
        None => evaluate(readings.formula, &[]).ok(),
    };
    let is_exact = !readings.formula.contains(['.', 'e', 'E', 'd', 'D']);
    let number = computed.and_then(|z| match Number::computed(z).ok()? {
        Number::Real(real) if is_exact && real.fract() == 0.0 => {
            Some(Number::whole(real).unwrap_or(Number::Real(real)))
        }
        number => Some(number),
    });
    match number {
        Some(number) => Jinja::from_object(Spelt {
            number,
            value: value.clone(),
        }),
        None => readings.text.into(),
    }
}

/// As [`to_jinja`], for a value that was written in the pipeline. JSON and Python can only write `1/4` in quotes.
pub fn written_to_jinja(value: &Value) -> Jinja {
    match (value, Readings::of(value)) {
        (Value::Text(text), Some(readings)) if typed_number(text).is_some() => {
            spelt(value, readings)
        }
        _ => to_jinja(value),
    }
}

/// A NaN becomes a null, since it is how NumPy and pandas write one.
pub fn to_jinja(value: &Value) -> Jinja {
    match value {
        Value::Null => ().into(),
        Value::Float(number) if number.is_nan() => ().into(),
        Value::Complex([re, im]) if re.is_nan() || im.is_nan() => ().into(),
        Value::Bool(truth) => (*truth).into(),
        Value::Int(number) => (*number).into(),
        Value::Float(number) => (*number).into(),
        Value::Text(text) => text.as_str().into(),
        Value::Decimal(digits) if let Ok(number) = digits.parse::<i128>() => number.into(),
        _ if let Some(readings) = Readings::of(value) => spelt(value, readings),
        _ => Jinja::from_object(Lent(value.clone())),
    }
}

pub fn from_jinja(value: &Jinja) -> Result<Value> {
    let mut room = MAX_VALUES;
    converted(value, &mut room)
}

fn converted(value: &Jinja, room: &mut usize) -> Result<Value> {
    ensure!(
        *room > 0,
        "the expression gives more than the limit of {MAX_VALUES} values"
    );
    *room -= 1;
    if let Some(Spelt { value, .. }) = value.downcast_object_ref() {
        return Ok(value.clone());
    }
    if let Some(Lent(own)) = value.downcast_object_ref() {
        let is_infinite =
            matches!(own, Value::Complex([re, im]) if !re.is_finite() || !im.is_finite());
        ensure!(
            !is_infinite,
            "the expression gives a complex number that is not finite"
        );
        return Ok(own.clone());
    }
    Ok(match value.kind() {
        _ if is_missing(value) => Value::Null,
        ValueKind::Bool => Value::Bool(value.is_true()),
        ValueKind::Number if value.is_integer() => match value.as_i64() {
            Some(number) => Value::Int(number),
            None => Value::Decimal(value.to_string().into()),
        },
        ValueKind::Number => {
            let number = f64::try_from(value.clone())?;
            ensure!(
                number.is_finite(),
                "the expression gives {number}, which is not a finite number"
            );
            Value::Float(number)
        }
        ValueKind::String => Value::text(value.as_str().unwrap_or_default()),
        ValueKind::Seq | ValueKind::Iterable => {
            let items = value.try_iter()?.map(|item| converted(&item, room));
            pack(items.collect::<Result<_>>()?)
        }
        ValueKind::Map => {
            let field =
                |key: Jinja| Ok((key.to_string(), converted(&value.get_item(&key)?, room)?));
            Value::record(value.try_iter()?.map(field).collect::<Result<Vec<_>>>()?)
        }
        ValueKind::Undefined => return Err(undefined()),
        _ => bail!("the expression gives `{value:.60}`, which is no value"),
    })
}

pub fn undefined() -> Error {
    Error::new("it uses a field or an item that does not exist")
}
