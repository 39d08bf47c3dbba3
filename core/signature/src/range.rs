//! Ranges as they are typed.

use crate::number::real;
use crate::{Kind, Result, ensure};
use seitz_abi::{Elements, Value};
use std::ops::RangeInclusive;

/// The most numbers that ranges may stand for in one place.
pub const MAX_RANGE: usize = 2_000_000;

/// The integers of `8..32`, or `None` for text of another form.
pub fn parse_range(text: &str) -> Option<Result<RangeInclusive<i64>>> {
    let (first, last) = text.split_once("..")?;
    let end = |digits: &str| digits.trim().replace('−', "-").parse::<i128>().ok();
    let first = end(first)?;
    let last = end(last.strip_prefix('=').unwrap_or(last))?;
    Some((|| {
        ensure!(first <= last, "the range `{text}` runs backwards");
        ensure!(
            last.abs_diff(first) < MAX_RANGE as u128,
            "the range `{text}` exceeds the limit of {MAX_RANGE} integers"
        );
        Ok(i64::try_from(first)?..=i64::try_from(last)?)
    })())
}

/// The numbers of `0..1 step 0.25`, or `None` for text of another form.
pub fn parse_sweep(text: &str) -> Option<Result<Value>> {
    /// Of a step: how far short of a whole number of steps the end may fall by rounding.
    const ROUNDING: f64 = 1e-9;
    let (ends, step) = text.split_once(" step ")?;
    let (first, last) = ends.split_once("..")?;
    Some((|| {
        let number = |text: &str| real(&Value::text(text), &Kind::Number);
        let first = number(first)?;
        let last = number(last)?;
        let step = number(step)?;
        let steps = ((last - first) / step + ROUNDING).floor();
        ensure!(
            step != 0.0 && steps >= 0.0,
            "the steps of `{text}` never reach its end"
        );
        ensure!(
            steps < MAX_RANGE as f64,
            "the range `{text}` exceeds the limit of {MAX_RANGE} numbers"
        );
        // Counted in the decimals' last place, 3 × 0.1 is the 0.3 that a user would type, and has its cache key.
        let is_whole = |x: f64| (x - x.round()).abs() <= 4.0 * f64::EPSILON * x.abs();
        let scale = (0..12)
            .map(|n| 10f64.powi(n))
            .find(|scale| is_whole(first * scale) && is_whole(step * scale));
        let item = |n: f64| {
            scale.map_or(first + n * step, |scale| {
                ((first + n * step) * scale).round() / scale
            }) + 0.0
        };
        let all: Vec<_> = (0..=steps as usize).map(|n| item(n as f64)).collect();
        Ok(Value::array(vec![all.len()], Elements::Float(all.into())))
    })())
}

#[test]
fn a_sweep_has_the_numbers_that_a_user_would_type() {
    let numbers = |text| parse_sweep(text).unwrap().map(|all| crate::brief(&all));
    assert_eq!(
        numbers("-0.1..0.3 step 0.1"),
        Ok("[-0.1, 0, 0.1, 0.2, 0.3]".into())
    );
    assert_eq!(numbers("1..0 step -3/4"), Ok("[1, 0.25]".into()));
    assert!(
        ["0..1 step 0", "0..1 step -1", "0..1 step 1e-9"]
            .into_iter()
            .all(|text| numbers(text).is_err())
    );
}
