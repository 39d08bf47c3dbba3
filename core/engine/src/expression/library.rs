//! The syntax, and what expressions can call beside Jinja's own filters.

use super::convert::{Lent, from_jinja};
use crate::values::plain;
use crate::{Kind, Value};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::ValueKind;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value as Jinja};
use std::sync::LazyLock;

/// About a second's work.
pub const MAX_STEPS: u64 = 10_000_000;

fn invalid(why: impl ToString) -> Error {
    Error::new(ErrorKind::InvalidOperation, why.to_string())
}

/// A number from a number, or from text such as `1/3` or `1.5D0`.
fn number(value: &Jinja) -> Result<f64, Error> {
    if let Some(number) = value
        .as_str()
        .and_then(|text| text.trim().replace(['d', 'D'], "e").parse().ok())
    {
        return Ok(number);
    }
    let normal = from_jinja(value)
        .and_then(|value| plain(&value, &Kind::Number))
        .map_err(invalid)?;
    Ok(normal.as_float().unwrap_or_default())
}

/// The last match of a pattern, or of its first group. A program's last word on a quantity is the converged one.
fn find(text: &Jinja, pattern: &str) -> Result<Jinja, Error> {
    let text = text.to_string();
    let pattern = regex_lite::RegexBuilder::new(pattern)
        .multi_line(true)
        .build()
        .map_err(invalid)?;
    let last = pattern
        .captures_iter(&text)
        .last()
        .and_then(|groups| groups.get(1).or(groups.get(0)));
    last.map(|found| found.as_str().into())
        .ok_or_else(|| invalid(format!("nothing in the text matches `{pattern}`")))
}

fn mean(values: &Jinja) -> Result<f64, Error> {
    let numbers = values
        .try_iter()?
        .map(|value| number(&value))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(numbers.iter().sum::<f64>() / numbers.len() as f64)
}

/// What goes into a text. Nulls and lists are refused, since another program would misread them.
fn spelt(value: &Jinja) -> Result<String, Error> {
    match value.kind() {
        ValueKind::None => Err(invalid("a null cannot be put into text")),
        ValueKind::Seq | ValueKind::Iterable | ValueKind::Map => {
            Err(invalid("a list cannot be put into text; use `| join(' ')`"))
        }
        ValueKind::Bool => Ok(value.is_true().to_string()),
        _ if let Some(Lent(Value::File(file))) = value.downcast_object_ref() => {
            crate::values::text_of(file).map_err(invalid)
        }
        _ => from_jinja(value)
            .map(|_| value.to_string())
            .map_err(invalid),
    }
}

pub static ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    let mut syntax = SyntaxConfig::builder();
    // A shell's `${#name}` must stay as it is.
    syntax
        .variable_delimiters("${{", "}}")
        .block_delimiters("${%", "%}")
        .comment_delimiters("${{#", "#}}");
    environment.set_syntax(
        syntax
            .trim_blocks(true)
            .keep_trailing_newline(true)
            .build()
            .expect("the delimiters differ"),
    );
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    environment.set_fuel(Some(MAX_STEPS));
    environment.set_formatter(|out, _, value| Ok(out.write_str(&spelt(value)?)?));
    type Function = (&'static str, fn(f64) -> f64);
    let functions: [Function; 9] = [
        ("abs", f64::abs),
        ("sqrt", f64::sqrt),
        ("exp", f64::exp),
        ("log", f64::ln),
        ("log10", f64::log10),
        ("sin", f64::sin),
        ("cos", f64::cos),
        ("tan", f64::tan),
        ("acos", f64::acos),
    ];
    for (name, function) in functions {
        environment.add_function(name, move |x: &Jinja| number(x).map(function));
    }
    environment.add_function("floor", |x: &Jinja| number(x).map(|x| x.floor() as i64));
    environment.add_function("ceil", |x: &Jinja| number(x).map(|x| x.ceil() as i64));
    environment.add_global("pi", std::f64::consts::PI);
    environment.add_global("null", ());
    environment.add_filter("number", number);
    environment.add_filter("find", find);
    environment.add_filter("mean", mean);
    environment.add_filter("quote", |word: &Jinja| {
        spelt(word).map(|word| format!("'{}'", word.replace('\'', r"'\''")))
    });
    environment
});
