//! What both back ends need to read and write a dataset.

use super::tree::Content;
use crate::{Error, Result, Value, bail, ensure};
use seitz_abi::Elements;

/// Each level of a value takes at most two groups.
pub const MAX_GROUP_DEPTH: usize = 200;

/// Lends the buffer of an array, or of a number as an array of no dimensions.
pub fn with_elements<T>(
    value: &Value,
    borrow: impl FnOnce(&[usize], &Elements) -> Result<T>,
) -> Result<T> {
    match (value, || {
        seitz_signature::concatenate(std::slice::from_ref(value))
    }) {
        (Value::Array(array), _) => borrow(&array.shape, &array.elements),
        (_, single) => borrow(
            &[],
            &single().ok_or_else(|| Error::new("a dataset holds numbers"))?,
        ),
    }
}

pub fn numbers(shape: Vec<usize>, elements: Elements) -> Result<Value> {
    let size: usize = shape.iter().product();
    ensure!(
        size == 0 || elements.slice(size - 1..size).is_some(),
        "a dataset is shorter than its shape"
    );
    match shape.is_empty() {
        true => Ok(Value::array(vec![1], elements).item(0).unwrap_or_default()),
        false => Ok(Value::array(shape, elements)),
    }
}

pub fn texts(shape: &[usize], mut texts: Vec<String>) -> Result<Content> {
    match shape {
        [] => Ok(Content::Text(texts.pop().unwrap_or_default())),
        [_] => Ok(Content::Texts(texts)),
        _ => bail!("an array of text may have one dimension only"),
    }
}

/// Unsigned integers. Those beyond 63 bits keep their digits.
pub fn unsigned(shape: Vec<usize>, all: Vec<u64>) -> Result<Value> {
    if let Ok(signed) = all.iter().map(|&number| i64::try_from(number)).collect() {
        return numbers(shape, Elements::Int(signed));
    }
    let exact = |number: u64| {
        i64::try_from(number).map_or_else(|_| Value::Decimal(number.to_string().into()), Value::Int)
    };
    let mut items: Vec<_> = all.into_iter().map(exact).collect();
    for &length in shape.iter().rev() {
        items = items
            .chunks(length)
            .map(|row| Value::list(row.iter().cloned()))
            .collect();
    }
    Ok(items.pop().unwrap_or_default())
}
