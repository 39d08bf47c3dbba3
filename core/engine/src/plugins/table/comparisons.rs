//! Comparisons of text with a number. Jinja puts all text above all numbers, so one would silently keep the wrong rows.

use crate::{Result, Value, brief, ensure};
use regex_lite::Regex;
use std::sync::LazyLock;

/// Quoted text, numbers, names, comparisons, and any other sign.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"'[^']*'|"[^"]*"|\d[\d.]*(?:[eE][-+]?\d+)?|\w+|[<>=!]=|\S"#)
        .expect("the pattern is valid")
});
/// Beside one of these, a token is only a part of what is compared.
const BINDING: &str = "|.[(+-*/%~";

/// What one side of a comparison can be.
#[derive(Default)]
struct Side {
    has_number: bool,
    text: Option<String>,
}

/// Checks each comparison between plain columns and constants. `cells` gives the column of a name.
pub fn check<'a>(
    source: &str,
    cells: impl Fn(&str) -> Vec<&'a Value>,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let side = |token: &str| match token.chars().next() {
        Some('\'' | '"') => Side {
            has_number: false,
            text: Some(token.trim_matches(['\'', '"']).into()),
        },
        Some('0'..='9') => Side {
            has_number: true,
            text: None,
        },
        _ => cells(token)
            .into_iter()
            .fold(Side::default(), |side, cell| Side {
                has_number: side.has_number || cell.as_float().is_some(),
                // A word tells the user more than a number that was read as text.
                text: cell
                    .as_str()
                    .filter(|text| side.text.is_none() || text.parse::<f64>().is_err())
                    .map(String::from)
                    .or(side.text),
            }),
    };
    let tokens: Vec<_> = [" "]
        .into_iter()
        .chain(TOKEN.find_iter(source).map(|token| token.as_str()))
        .chain([" "; 2])
        .collect();
    for &[before, left, sign, right, after, last] in tokens.array_windows() {
        let (right, after) = if right == "-" {
            (after, last)
        } else {
            (right, after)
        };
        let is_plain = (before == "(" || !BINDING.contains(before)) && !BINDING.contains(after);
        if !is_plain || !["<", "<=", ">", ">=", "==", "!="].contains(&sign) {
            continue;
        }
        let sides = [side(left), side(right)];
        for (name, own, other) in [(left, &sides[0], &sides[1]), (right, &sides[1], &sides[0])] {
            let Some(text) = own.text.as_deref().filter(|_| other.has_number) else {
                continue;
            };
            let what = format!(
                "`{source}` compares a number with text, since {name} is `{}`",
                brief(&Value::text(text))
            );
            ensure!(
                own.has_number || other.text.is_some(),
                "{what}; `| number` turns text into a number"
            );
            warnings.extend(
                sign.contains(['<', '>'])
                    .then(|| format!("{what} in some rows; text counts as the larger")),
            );
        }
    }
    Ok(())
}

#[test]
fn text_is_not_compared_with_numbers() {
    let texts = ["0.5", "failed"].map(Value::text);
    let numbers = [Value::Int(1), Value::Null];
    let cells = |name: &str| match name {
        "gap" => texts.iter().collect(),
        "n" => numbers.iter().collect(),
        "both" => texts.iter().chain(&numbers).collect(),
        _ => Vec::new(),
    };
    let verdict = |source: &str| {
        let mut warnings = Vec::new();
        check(source, cells, &mut warnings)
            .map(|()| warnings.len())
            .ok()
    };
    for refused in [
        "gap > 1",
        "n > 0 and (-1.5e3 < n or gap <= -2)",
        "n == '1'",
        "\"n\" > 200",
        "gap < n",
    ] {
        assert_eq!(verdict(refused), None, "{refused}");
    }
    for sound in [
        "gap | number > 1",
        "1 < gap | length",
        "gap == 'a > 1'",
        "n > 1",
        "gap != none",
        "both == 1",
    ] {
        assert_eq!(verdict(sound), Some(0), "{sound}");
    }
    assert_eq!(verdict("both > 1"), Some(1));
}
