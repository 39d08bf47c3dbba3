//! Filters on lists that add, order or join their items, and so must refuse what the operators refuse.

use super::convert::{Missing, is_missing, number_of, undefined};
use super::number::{Number, Operator};
use super::operators::{MAX_TEXT_BYTES, arithmetic, is_list, items, order, refusal};
use super::spelling::{Purpose, spelt, spelt_number};
use crate::{Error, Result, bail, ensure};
use minijinja::Value as Jinja;
use std::cmp::Ordering;

/// Each item, or the part of each that a dotted `attribute` names.
pub fn parts(list: &Jinja, attribute: Option<&str>) -> Result<Vec<Jinja>> {
    ensure!(!is_missing(list), "a null is no list");
    let mut parts = items(list)?;
    for name in attribute.iter().flat_map(|path| path.trim().split('.')) {
        let key = name.parse::<usize>().map_or(Jinja::from(name), Jinja::from);
        for part in &mut parts {
            *part = part.get_item(&key)?;
            if part.is_undefined() {
                return Err(undefined());
            }
        }
    }
    Ok(parts)
}

/// A number from a number, or from text such as `1/3` or `1.5D0`.
pub fn number(value: &Jinja) -> Result<Number> {
    if let Some(number) = number_of(value) {
        return Ok(number);
    }
    let text = spelt(value, Purpose::Value).map_err(|_| match value.is_undefined() {
        true => undefined(),
        false if is_missing(value) => Error::new("a null or NaN is not a number"),
        false => Error::new("a list or a record is not a number"),
    })?;
    ensure!(
        !seitz_signature::typed::is_measured(&text),
        "`{text}` is not a number: leave out its uncertainty"
    );
    Number::computed(seitz_signature::evaluate(&text, &[])?)
}

pub fn join(items: &[Jinja], separator: &str, purpose: Purpose) -> Result<Jinja> {
    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            text += separator;
        }
        // A list of lists is written as JSON, as long as nothing is missing in it.
        if is_list(item) {
            join(&super::operators::items(item)?, "", purpose)?;
            text += &item.to_string();
        } else {
            text +=
                &spelt(item, purpose).map_err(|why| Error::new(format!("item {index}: {why}")))?;
        }
        ensure!(
            text.len() <= MAX_TEXT_BYTES,
            "the text is longer than the limit of {MAX_TEXT_BYTES} bytes"
        );
    }
    Ok(text.into())
}

pub fn sum(items: &[Jinja], start: Jinja) -> Result<Jinja> {
    items.iter().try_fold(start, |total, item| {
        arithmetic(&total, Operator::Add, item, false)
    })
}

/// What a list with too few items gives: nothing in a table, and otherwise an error.
fn too_few(what: &str, purpose: Purpose) -> Result<Jinja> {
    ensure!(
        purpose == Purpose::Cell,
        "the list has too few items for its {what}"
    );
    Ok(Jinja::from_object(Missing))
}

fn numbers(items: &[Jinja]) -> Result<Vec<num_complex::Complex64>> {
    items
        .iter()
        .map(|item| Ok(number(item)?.complex()))
        .collect()
}

pub fn mean(items: &[Jinja], purpose: Purpose) -> Result<Jinja> {
    if items.is_empty() {
        return too_few("mean", purpose);
    }
    let total: num_complex::Complex64 = numbers(items)?.iter().sum();
    Ok(Number::computed(total / items.len() as f64)?.into())
}

/// √(Σ|x − mean|² / (n − ddof)).
pub fn standard_deviation(items: &[Jinja], ddof: usize, purpose: Purpose) -> Result<Jinja> {
    if items.len() <= ddof {
        return too_few("standard deviation", purpose);
    }
    let numbers = numbers(items)?;
    let mean = numbers.iter().sum::<num_complex::Complex64>() / numbers.len() as f64;
    let squares: f64 = numbers
        .iter()
        .map(|number| (number - mean).norm_sqr())
        .sum();
    Ok((squares / (numbers.len() - ddof) as f64).sqrt().into())
}

/// The keys that a list is ordered by. Text is ordered without its case, unless that is asked for.
pub fn keys(list: &Jinja, attributes: Option<&str>, with_case: bool) -> Result<Vec<Jinja>> {
    let mut keys = vec![Vec::new(); parts(list, None)?.len()];
    let attributes: Vec<_> =
        attributes.map_or(vec![None], |names| names.split(',').map(Some).collect());
    for attribute in attributes {
        for (key, part) in keys.iter_mut().zip(parts(list, attribute)?) {
            let folded = part.as_str().filter(|_| !with_case).map(str::to_lowercase);
            key.push(folded.map_or(part, Jinja::from));
        }
    }
    Ok(keys.into_iter().map(Jinja::from).collect())
}

/// The indices of the keys in their order; equal ones keep theirs.
pub fn ranking(keys: &[Jinja], descending: bool) -> Result<Vec<usize>> {
    let Some(first) = keys.first() else {
        return Ok(Vec::new());
    };
    // A merge sort, since the standard one may panic when a comparison fails half way.
    if keys.len() == 1 {
        return order(first, first).map(|_| vec![0]);
    }
    let middle = keys.len() / 2;
    let mut left = ranking(&keys[..middle], descending)?.into_iter().peekable();
    let mut right = ranking(&keys[middle..], descending)?
        .into_iter()
        .map(|index| index + middle)
        .peekable();
    let overtakes = if descending {
        Ordering::Greater
    } else {
        Ordering::Less
    };
    let mut merged = Vec::with_capacity(keys.len());
    while let (Some(&earlier), Some(&later)) = (left.peek(), right.peek()) {
        let side = order(&keys[later], &keys[earlier])? == overtakes;
        merged.extend(if side { right.next() } else { left.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

/// The least item, or the greatest.
pub fn extreme(
    items: &[Jinja],
    keys: &[Jinja],
    wanted: Ordering,
    purpose: Purpose,
) -> Result<Jinja> {
    if items.is_empty() {
        return too_few("least or greatest", purpose);
    }
    let mut best = 0;
    for index in 0..items.len() {
        if order(&keys[index], &keys[best])? == wanted {
            best = index;
        }
    }
    Ok(items[best].clone())
}

/// An index or a count, which may have been computed as a real number.
pub fn integer(value: &Jinja) -> Result<Jinja> {
    match number_of(value) {
        Some(Number::Int(number)) => Ok(Number::Int(number).into()),
        Some(number) if number.real()?.fract() == 0.0 => Ok(Number::whole(number.real()?)?.into()),
        Some(_) => bail!("{value} is not a whole number"),
        None if value.as_str().and_then(spelt_number).is_some() => {
            Err(refusal("count with", value, &Jinja::from(1)))
        }
        None => bail!("a whole number is needed, not `{value:.40}`"),
    }
}
