//! Between seitz's values and minijinja's. Large ones are lent, and not copied.

use crate::values::{select, text_of};
use crate::{Error, Result, Value, bail, ensure};
use minijinja::Value as Jinja;
use minijinja::value::{Enumerator, Object, ObjectRepr, ValueKind};
use seitz_signature::pack;
use std::sync::Arc;

#[derive(Debug)]
pub struct Lent(pub Value);

impl Object for Lent {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        match self.0 {
            Value::Record(_) => ObjectRepr::Map,
            Value::File(_) | Value::Complex(_) => ObjectRepr::Plain,
            _ => ObjectRepr::Seq,
        }
    }

    fn get_value(self: &Arc<Self>, key: &Jinja) -> Option<Jinja> {
        match (&self.0, key.as_str()) {
            (Value::Complex(parts), Some(name)) => {
                Some(parts[["re", "im"].iter().position(|part| *part == name)?].into())
            }
            (_, Some(name)) => select(&self.0, name).ok().as_ref().map(to_jinja),
            _ => self.0.item(key.as_usize()?).as_ref().map(to_jinja),
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        match &self.0 {
            Value::Record(fields) => Enumerator::Values(
                fields
                    .iter()
                    .map(|field| field.name.as_str().into())
                    .collect(),
            ),
            other => other
                .count()
                .map_or(Enumerator::NonEnumerable, Enumerator::Seq),
        }
    }

    fn render(self: &Arc<Self>, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.0 {
            Value::File(file) => out.write_str(&text_of(file).map_err(|_| std::fmt::Error)?),
            other => out.write_str(&crate::formats::json(other)),
        }
    }
}

pub fn to_jinja(value: &Value) -> Jinja {
    match value {
        Value::Null => ().into(),
        Value::Bool(truth) => (*truth).into(),
        Value::Int(number) => (*number).into(),
        Value::Decimal(digits) if let Ok(number) = digits.parse::<i128>() => number.into(),
        Value::Float(_) | Value::Decimal(_) => value.as_float().unwrap_or(f64::NAN).into(),
        Value::Text(text) => text.as_str().into(),
        _ => Jinja::from_object(Lent(value.clone())),
    }
}

pub fn from_jinja(value: &Jinja) -> Result<Value> {
    let mut room = 2_000_000;
    converted(value, &mut room)
}

fn converted(value: &Jinja, room: &mut usize) -> Result<Value> {
    *room = room
        .checked_sub(1)
        .ok_or_else(|| Error::new("the expression gives more than the limit of 2000000 values"))?;
    if let Some(Lent(own)) = value.downcast_object_ref() {
        return Ok(own.clone());
    }
    Ok(match value.kind() {
        ValueKind::None => Value::Null,
        ValueKind::Bool => Value::Bool(value.is_true()),
        ValueKind::Number if value.is_integer() => value
            .as_i64()
            .map_or_else(|| Value::Decimal(value.to_string().into()), Value::Int),
        ValueKind::Number => {
            let number = f64::try_from(value.clone())?;
            ensure!(
                number.is_finite(),
                "the expression gives {number}, which is not a finite number"
            );
            Value::Float(number)
        }
        ValueKind::String => Value::text(value.as_str().unwrap_or_default()),
        ValueKind::Seq | ValueKind::Iterable => pack(
            value
                .try_iter()?
                .map(|item| converted(&item, room))
                .collect::<Result<_>>()?,
        ),
        ValueKind::Map => {
            let field =
                |key: Jinja| Ok((key.to_string(), converted(&value.get_item(&key)?, room)?));
            Value::record(value.try_iter()?.map(field).collect::<Result<Vec<_>>>()?)
        }
        ValueKind::Undefined => bail!("the expression uses a field or an item that does not exist"),
        _ => bail!("the expression gives `{value:.60}`, which is no value"),
    })
}
