//! Whether an output that was computed again agrees with the old one.

use crate::inputs::sha256;
use crate::{Value, brief, hdf5};
use std::fs;
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub enum Agreement {
    Identical,
    /// Only numbers differ, by at most this much.
    Within(f64),
    /// And the first place that shows it.
    Different(String),
}

pub struct Compared {
    pub name: String,
    pub agreement: Agreement,
}

/// The largest difference so far, or the first that is too large.
type Gap = Result<f64, String>;

/// Absolute for numbers up to 1, and relative beyond, since a computed zero is only ever noise.
fn gap(old: f64, new: f64, tolerance: f64) -> Gap {
    if old == new || old.is_nan() && new.is_nan() {
        return Ok(0.0);
    }
    let gap = (old - new).abs() / old.abs().max(1.0);
    if gap <= tolerance {
        Ok(gap)
    } else {
        Err(format!("{old} is now {new}"))
    }
}

fn agreement(gap: Gap) -> Agreement {
    gap.map_or_else(Agreement::Different, Agreement::Within)
}

/// A line as its numbers, and the text between them without its spaces, which only line the numbers up.
fn numbers_and_words(line: &str) -> (Vec<f64>, String) {
    let mut numbers = Vec::new();
    let mut words = String::new();
    let mut rest = line;
    while let Some(first) = rest.chars().next() {
        if first.is_alphabetic() {
            // The digits of a name, such as `P-1` or a hash, are no number.
            let ends_word = |c: char| !c.is_alphanumeric() && !"-_".contains(c);
            let (word, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
            words.push_str(word);
            rest = after;
            continue;
        }

        let run = rest
            .find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c))
            .unwrap_or(rest.len());
        /// No number is written with more characters.
        const MAX_LENGTH: usize = 40;
        let number = (1..=run.min(MAX_LENGTH))
            .rev()
            .find_map(|end| Some((rest[..end].parse::<f64>().ok()?, end)));
        match number {
            Some((number, end)) => {
                numbers.push(number);
                words.push('\0');
                rest = &rest[end..];
            }
            None => {
                words.extend(Some(first).filter(|c| !c.is_whitespace()));
                rest = &rest[first.len_utf8()..];
            }
        }
    }
    (numbers, words)
}

fn text_gap(old: &str, new: &str, tolerance: f64) -> Gap {
    let [old_count, new_count] = [old, new].map(|text| text.lines().count());
    if old_count != new_count {
        return Err(format!("it had {old_count} lines, and has {new_count}"));
    }
    let mut largest = 0f64;
    for (line, (old, new)) in (1..)
        .zip(old.lines().zip(new.lines()))
        .filter(|(_, (old, new))| old != new)
    {
        let (old_numbers, old_words) = numbers_and_words(old);
        let (new_numbers, new_words) = numbers_and_words(new);
        if old_words != new_words {
            let [old, new] = [old, new].map(|line| brief(&Value::text(line)));
            return Err(format!("line {line}: `{old}` is now `{new}`"));
        }
        for (old, new) in old_numbers.into_iter().zip(new_numbers) {
            // Whole numbers are counts and names, which are exact.
            let allowed = if old.fract() == 0.0 && new.fract() == 0.0 {
                0.0
            } else {
                tolerance
            };
            largest =
                largest.max(gap(old, new, allowed).map_err(|why| format!("line {line}: {why}"))?);
        }
    }
    Ok(largest)
}

pub fn texts(old: &str, new: &str, tolerance: f64) -> Agreement {
    if old == new {
        Agreement::Identical
    } else {
        agreement(text_gap(old, new, tolerance))
    }
}

fn value_gap(old: &Value, new: &Value, tolerance: f64) -> Gap {
    let names = |value: &Value| {
        value
            .fields()
            .iter()
            .map(|field| field.name.clone())
            .collect::<Vec<_>>()
    };
    let mut largest = 0f64;
    match (old, new) {
        _ if old == new => {}
        (Value::Float(old), Value::Float(new)) => return gap(*old, *new, tolerance),
        (Value::Complex(old), Value::Complex(new)) => {
            return Ok(gap(old[0], new[0], tolerance)?.max(gap(old[1], new[1], tolerance)?));
        }
        (Value::Text(old), Value::Text(new)) => return text_gap(old, new, tolerance),
        (Value::Record(_) | Value::Table(_), _)
            if !old.fields().is_empty() && names(old) == names(new) =>
        {
            for (old, new) in old.fields().iter().zip(new.fields()) {
                let gap = value_gap(&old.value, &new.value, tolerance);
                largest = largest.max(gap.map_err(|why| format!("{}: {why}", old.name))?);
            }
        }
        _ if old.count().is_some() && old.count() == new.count() => {
            for (index, (old, new)) in old.items().zip(new.items()).enumerate() {
                largest = largest.max(
                    value_gap(&old, &new, tolerance)
                        .map_err(|why| format!("item {index}: {why}"))?,
                );
            }
        }
        _ => return Err(format!("{} is now {}", brief(old), brief(new))),
    }
    Ok(largest)
}

pub fn files(old: &Path, new: &Path, tolerance: f64) -> Agreement {
    /// A larger file is compared by its bytes alone.
    const MAX_BYTES: u64 = 1 << 30;
    let hash = |path: &Path| sha256(fs::File::open(path).ok()?).ok();
    let content = |path: &Path| {
        path.metadata()
            .ok()
            .filter(|about| about.len() <= MAX_BYTES)
            .and_then(|_| fs::read(path).ok())
    };
    match hash(old) {
        None => return Agreement::Different("the bundle has no such output".into()),
        known if known == hash(new) => return Agreement::Identical,
        Some(_) => {}
    }
    let contents = content(old).zip(content(new));
    match &contents {
        Some((old_bytes, _)) if old_bytes.starts_with(b"\x89HDF") => {
            match (hdf5::read_value(old), hdf5::read_value(new)) {
                // Their lineage, which is an attribute, names the versions.
                (Ok(old), Ok(new)) if old == new => Agreement::Identical,
                (Ok(old), Ok(new)) => agreement(value_gap(&old, &new, tolerance)),
                _ => Agreement::Different("its bytes differ, and seitz cannot read it".into()),
            }
        }
        Some((old, new)) if let (Ok(old), Ok(new)) = (str::from_utf8(old), str::from_utf8(new)) => {
            texts(old, new, tolerance)
        }
        _ => Agreement::Different("its bytes differ".into()),
    }
}

#[test]
fn only_the_last_digits_of_numbers_may_differ() {
    let against = |new| texts("Si,227, -1.0000000001e-3,0.0", new, 1e-9);
    assert!(matches!(against("Si,227,-0.001,1e-16"), Agreement::Within(gap) if gap < 1e-12));
    for new in [
        "Ge,227,-0.001,0",
        "Si,226,-0.001,0",
        "Si,227,0.001,0",
        "Si,227,-0.001",
        "Si,227,-0.001,0\n1",
    ] {
        assert!(matches!(against(new), Agreement::Different(_)), "{new}");
    }
    for (old, new) in [("P-1", "P-01"), ("a3e12f", "a3000e9f")] {
        assert!(matches!(texts(old, new, 1e-9), Agreement::Different(_)));
    }
}
