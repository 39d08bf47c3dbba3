//! What the operators mean. Jinja's own would repeat `1/4` when it is doubled, and rank text and nulls among numbers.

use super::convert::{MAX_VALUES, Missing, Spelt, is_missing, number_of, undefined};
use super::number::{Number, Operator};
use super::spelling::{Purpose, spelt, spelt_number};
use crate::{Error, Result, bail, ensure};
use minijinja::Value as Jinja;
use minijinja::value::ValueKind;

use std::cmp::Ordering;

/// The longest text that an expression may make.
pub const MAX_TEXT_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

pub fn is_list(value: &Jinja) -> bool {
    matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable)
}

/// A list's items.
pub fn items(list: &Jinja) -> Result<Vec<Jinja>> {
    let items: Vec<_> = list.try_iter()?.take(MAX_VALUES + 1).collect();
    ensure!(
        items.len() <= MAX_VALUES,
        "a list has more than the limit of {MAX_VALUES} values"
    );
    Ok(items)
}

/// The text that a value is, or that it can serve as.
fn text_of(value: &Jinja) -> Option<&str> {
    let typed = value.downcast_object_ref::<Spelt>();
    value.as_str().or(typed.map(|typed| typed.readings().text))
}

fn described(value: &Jinja) -> String {
    match value.kind() {
        _ if is_missing(value) => "a null or NaN".into(),
        _ if number_of(value).is_some() => format!("the number {value}"),
        ValueKind::String => format!("the text `{:.40}`", value.as_str().unwrap_or_default()),
        ValueKind::Seq | ValueKind::Iterable => "a list".into(),
        ValueKind::Map => "a record".into(),
        _ => "a file".into(),
    }
}

/// The error of an operation that makes no sense on these values.
pub fn refusal(what: &str, left: &Jinja, right: &Jinja) -> Error {
    if left.is_undefined() || right.is_undefined() {
        return undefined();
    }
    let has_text = left.as_str().is_some() || right.as_str().is_some();
    let advice = match is_missing(left) || is_missing(right) {
        true => "; test for it with `is none`",
        false if has_text => "; `| number` turns text into a number",
        false => "",
    };
    Error::new(format!(
        "cannot {what} {} and {}{advice}",
        described(left),
        described(right)
    ))
}

/// In a table's cell, what has a missing operand is missing.
pub fn missing_among(operands: &[&Jinja], purpose: Purpose) -> Option<Jinja> {
    let is_missing = purpose == Purpose::Cell && operands.iter().any(|value| is_missing(value));
    is_missing.then(|| Jinja::from_object(Missing))
}

fn bounded(length: Option<usize>, most: usize) -> Result<()> {
    ensure!(
        length.is_some_and(|length| length <= most),
        "the result is longer than the limit of {most}"
    );
    Ok(())
}

/// `left operator right`. `is_built` says that the expression itself writes or builds an operand as text, so that
/// joining or repeating is what is meant even if that text looks like a number.
pub fn arithmetic(
    left: &Jinja,
    operator: Operator,
    right: &Jinja,
    is_built: bool,
) -> Result<Jinja> {
    if let (Some(left), Some(right)) = (number_of(left), number_of(right)) {
        return Ok(left.apply(operator, right)?.into());
    }
    let looks_numeric = |text: &str| {
        let unsigned = text.trim_start().trim_start_matches(['-', '+', '.']);
        !is_built && unsigned.starts_with(|c: char| c.is_ascii_digit())
    };
    match operator {
        Operator::Add if is_list(left) && is_list(right) => {
            let joined = [items(left)?, items(right)?].concat();
            bounded(Some(joined.len()), MAX_VALUES)?;
            return Ok(joined.into());
        }
        Operator::Add
            if let (Some(first), Some(second)) = (text_of(left), text_of(right))
                && (is_built
                    || spelt_number(first).is_none()
                    || spelt_number(second).is_none()) =>
        {
            return concatenated(left, right, Purpose::Value);
        }
        Operator::Multiply => {
            for (repeated, times) in [(left, right), (right, left)] {
                let Some(Number::Int(times)) = number_of(times) else {
                    continue;
                };
                let times = usize::try_from(times.max(0)).unwrap_or(usize::MAX);
                if let Some(text) = repeated.as_str().filter(|text| !looks_numeric(text)) {
                    bounded(text.len().checked_mul(times), MAX_TEXT_BYTES)?;
                    return Ok(text.repeat(times).into());
                } else if is_list(repeated) {
                    let once = items(repeated)?;
                    bounded(once.len().checked_mul(times), MAX_VALUES)?;
                    return Ok(once
                        .iter()
                        .cycle()
                        .take(once.len() * times)
                        .cloned()
                        .collect());
                }
            }
        }
        _ => {}
    }
    Err(refusal(
        &format!("apply `{}` to", operator.sign()),
        left,
        right,
    ))
}

/// `left ~ right`.
pub fn concatenated(left: &Jinja, right: &Jinja, purpose: Purpose) -> Result<Jinja> {
    let first = spelt(left, purpose)?;
    let second = spelt(right, purpose)?;
    bounded(Some(first.len() + second.len()), MAX_TEXT_BYTES)?;
    Ok((first + &second).into())
}

/// Whether two values are the same. Text differs from every number, but text that spells one is refused beside one,
/// since it was surely meant as a number.
pub fn equal(left: &Jinja, right: &Jinja) -> Result<bool> {
    if left.is_undefined() || right.is_undefined() {
        return Err(undefined());
    }
    if let (Some(left), Some(right)) = (number_of(left), number_of(right)) {
        return Ok(left.equals(right));
    }
    if let (Some(left), Some(right)) = (text_of(left), text_of(right)) {
        return Ok(left == right);
    }
    for (text, other) in [(left, right), (right, left)] {
        if other.is_number() && text.as_str().and_then(spelt_number).is_some() {
            return Err(refusal("compare", left, right));
        }
    }
    if is_missing(left) || is_missing(right) {
        return Ok(is_missing(left) && is_missing(right));
    }
    if !is_list(left) || !is_list(right) {
        return Ok(super::convert::from_jinja(left)? == super::convert::from_jinja(right)?);
    }
    let left = items(left)?;
    let right = items(right)?;
    let mut same = left.len() == right.len();
    for (left, right) in left.iter().zip(&right) {
        same = same && equal(left, right)?;
    }
    Ok(same)
}

/// The order of two numbers, two texts or two lists. Nothing else has one.
pub fn order(left: &Jinja, right: &Jinja) -> Result<Ordering> {
    if let (Some(left), Some(right)) = (number_of(left), number_of(right)) {
        return left.compare(right);
    }
    if let (Some(first), Some(second)) = (text_of(left), text_of(right)) {
        let alphabetical = first.cmp(second);
        let numbers = spelt_number(first).zip(spelt_number(second));
        let numerical = numbers.and_then(|(first, second)| first.compare(second).ok());
        if numerical.is_some_and(|numerical| numerical != alphabetical) {
            bail!(
                "`{first}` and `{second}` are text, whose order is not that of the numbers; use `| number`"
            );
        }
        return Ok(alphabetical);
    }
    if !is_list(left) || !is_list(right) {
        return Err(refusal("compare", left, right));
    }
    let left = items(left)?;
    let right = items(right)?;
    for (left, right) in left.iter().zip(&right) {
        match order(left, right)? {
            Ordering::Equal => {}
            decided => return Ok(decided),
        }
    }
    Ok(left.len().cmp(&right.len()))
}

/// `part in whole`: a piece of a text, a name of a record, or an item of a list.
fn contains(whole: &Jinja, part: &Jinja) -> Result<bool> {
    if is_list(whole) {
        for item in items(whole)? {
            if equal(part, &item)? {
                return Ok(true);
            }
        }
        return Ok(false);
    }
    if whole.kind() == ValueKind::Map {
        let key = text_of(part).map_or(part.clone(), Jinja::from);
        return Ok(whole.try_iter()?.any(|name| name == key));
    }
    Ok(spelt(whole, Purpose::Value)?.contains(&spelt(part, Purpose::Value)?))
}

pub fn compare(left: &Jinja, comparison: Comparison, right: &Jinja) -> Result<bool> {
    Ok(match comparison {
        Comparison::Equal => equal(left, right)?,
        Comparison::Unequal => !equal(left, right)?,
        Comparison::Less => order(left, right)?.is_lt(),
        Comparison::AtMost => order(left, right)?.is_le(),
        Comparison::Greater => order(left, right)?.is_gt(),
        Comparison::AtLeast => order(left, right)?.is_ge(),
        Comparison::In => contains(right, left)?,
        Comparison::NotIn => !contains(right, left)?,
    })
}

/// Whether a condition holds. As everywhere in a pipeline, `no` and `off` are false.
pub fn truth(value: &Jinja) -> Result<bool> {
    if value.is_undefined() {
        return Err(undefined());
    }
    ensure!(
        value.downcast_object_ref::<Missing>().is_none(),
        "a condition depends on a null"
    );
    Ok(value.is_true() && !matches!(value.as_str(), Some("no" | "off" | "false")))
}
