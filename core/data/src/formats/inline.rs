//! A value on one line, for a person.

use crate::Value;
use itertools::Itertools;

/// The most items of a list shown in one cell.
pub const MOST_ITEMS: usize = 12;

fn number(x: f64) -> String {
    /// Six decimals show less than three digits below this.
    const SMALL: f64 = 1e-4;
    /// Below this a computed number is the rounding error of zero.
    const NOISE: f64 = 1e-14;
    match x.abs() {
        size if size < NOISE => "0".into(),
        size if !(SMALL..1e12).contains(&size) => format!("{x:.3e}"),
        _ => format!("{x:.6}")
            .trim_end_matches('0')
            .trim_end_matches('.')
            .into(),
    }
}

/// Control characters in users' text must not reach the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() && !"\n\t".contains(c) {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect()
}

/// A value on one line.
pub fn inline(value: &Value) -> String {
    match value {
        Value::Null => "–".into(),
        Value::Bool(truth) => truth.to_string(),
        Value::Int(integer) => integer.to_string(),
        Value::Float(x) => number(*x),
        Value::Complex([re, im]) => match (number(*re), number(*im)) {
            (re, im) if im == "0" => re,
            (re, im) if re == "0" => format!("{im}i"),
            (re, im) => format!("{re}{}{im}i", if im.starts_with('-') { "" } else { "+" }),
        },
        Value::Decimal(_) | Value::Text(_) => {
            printable(seitz_signature::typed::text_of(value).unwrap_or_default())
                .replace(['\n', '\t'], " ")
        }
        Value::File(file) => format!("{} ({} bytes)", printable(&file.name), file.bytes.len()),
        Value::Record(_) => {
            format!(
                "{{{}}}",
                crate::folder::entries(value)
                    .map(|f| format!("{}: {}", printable(&f.name), inline(&f.value)))
                    .join(", ")
            )
        }
        _ => {
            let more = value
                .count()
                .filter(|&count| count > MOST_ITEMS)
                .map(|count| format!("… {count} in all"));
            format!(
                "[{}]",
                value
                    .items()
                    .take(MOST_ITEMS)
                    .map(|item| inline(&item))
                    .chain(more)
                    .join(", ")
            )
        }
    }
}
