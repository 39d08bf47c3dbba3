//! Expressions and templates in Jinja's syntax. minijinja reads and runs them, and seitz says what the operators mean.

mod convert;
mod library;
mod lists;
mod lower;
mod number;
mod operators;
mod spelling;
#[cfg(test)]
mod tests;

use crate::{Error, Result, Value, ensure};
use convert::{Missing, from_jinja, to_jinja, written_to_jinja};
use itertools::Itertools;
use library::ENVIRONMENT;
use lower::Lowering;
use minijinja::{ErrorKind, Value as Jinja, machinery};
use seitz_signature::typed::Readings;
use spelling::Purpose;

/// What marks an expression in a pipeline.
pub const OPENING: &str = "${{";

/// A longer chain of operators could overflow the stack of the compiler.
const MAX_BYTES: usize = 10_000;

/// A value that an expression reads.
#[derive(Clone)]
pub struct Input<'a> {
    /// Its dotted name.
    pub name: &'a str,
    pub value: Value,
    /// Whether it stands in the pipeline or its params, and was not computed or read from a file.
    pub is_written: bool,
}

/// Something that has been seen to compile.
#[derive(Clone, Debug)]
pub struct Expression {
    source: String,
    /// What minijinja runs.
    lowered: String,
    /// Whether it is text to be filled in, and not one expression whose value keeps its type.
    is_template: bool,
    purpose: Purpose,
}

fn explained(error: minijinja::Error) -> Error {
    let line = error
        .line()
        .filter(|line| *line > 1)
        .map_or(String::new(), |line| format!(", on its line {line}"));
    Error::new(match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => {
            format!(
                "the expression does not end within the limit of {} steps",
                library::MAX_STEPS
            )
        }
        (ErrorKind::UndefinedError, _) => {
            format!("the expression uses a field or an item that does not exist{line}")
        }
        (ErrorKind::WriteFailure, _) => {
            format!(
                "the text is longer than the limit of {} MiB",
                Bounded::MAX_BYTES >> 20
            )
        }
        (ErrorKind::SyntaxError, Some(detail)) => {
            format!("cannot read the expression: {detail}{line}")
        }
        (kind, detail) => format!(
            "in the expression: {}{line}",
            detail.map_or(kind.to_string(), String::from)
        ),
    })
}

/// A syntax error, with the remedy if it is a sign from another language.
fn with_advice(error: minijinja::Error, source: &str) -> Error {
    const SIGNS: [(&str, &str); 5] = [
        ("&&", "and"),
        ("||", "or"),
        ("^", "**"),
        ("!", "not"),
        ("=", "=="),
    ];
    let rest = ["==", "!=", "<=", ">="]
        .iter()
        .fold(source.to_string(), |rest, sign| rest.replace(sign, " "));
    let advice = SIGNS.iter().find(|(sign, _)| rest.contains(sign));
    let advice = advice.map_or("text needs quotes".into(), |(sign, own)| {
        format!("you need `{own}` for `{sign}`")
    });
    Error::new(format!(
        "{}, in `{source:.80}`; perhaps {advice}",
        explained(error)
    ))
}

struct Bounded(Vec<u8>);

impl Bounded {
    const MAX_BYTES: usize = operators::MAX_TEXT_BYTES;
}

impl std::io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.0.len() + bytes.len() > Self::MAX_BYTES {
            Err(std::io::ErrorKind::FileTooLarge.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Values under dotted names, as records within records.
fn nested(inputs: &[Input]) -> Vec<(String, Jinja)> {
    let heads = inputs
        .iter()
        .filter_map(|input| input.name.split('.').next())
        .unique();
    let field = |head: &str| {
        let value = match inputs.iter().find(|input| input.name == head) {
            Some(whole) if whole.is_written => written_to_jinja(&whole.value),
            Some(whole) => to_jinja(&whole.value),
            None => {
                let inner = inputs.iter().filter_map(|input| {
                    let name = input.name.strip_prefix(head)?.strip_prefix('.')?;
                    Some(Input {
                        name,
                        ..input.clone()
                    })
                });
                Jinja::from_pairs(nested(&inner.collect_vec()))
            }
        };
        (head.to_string(), value)
    };
    heads.map(field).collect()
}

fn context(inputs: &[Input], purpose: Purpose) -> Jinja {
    let mut fields = nested(inputs);
    fields.push((Purpose::INPUT.into(), Jinja::from(purpose as usize)));
    Jinja::from_pairs(fields)
}

impl Expression {
    /// One expression, with or without `${{ }}` around it.
    pub fn bare(source: &str) -> Result<Self> {
        Self::bare_for(source, Purpose::Value)
    }

    /// One expression that is evaluated for each row of a table.
    pub fn for_cells(source: &str) -> Result<Self> {
        Self::bare_for(source, Purpose::Cell)
    }

    fn bare_for(source: &str, purpose: Purpose) -> Result<Self> {
        let source = Self::inner(source.trim()).unwrap_or(source);
        ensure!(
            source.len() <= MAX_BYTES,
            "the expression is longer than the limit of {MAX_BYTES} bytes"
        );
        let tree = machinery::parse_expr(source).map_err(|why| with_advice(why, source))?;
        let lowered = Lowering::new(source, purpose == Purpose::Cell).expression(&tree)?;
        ENVIRONMENT
            .compile_expression(&lowered)
            .map_err(explained)?;
        Ok(Self {
            source: source.into(),
            lowered,
            is_template: false,
            purpose,
        })
    }

    pub fn template(source: &str) -> Result<Self> {
        let tree =
            machinery::parse(source, "template", library::syntax(true)).map_err(explained)?;
        let lowered = Lowering::new(source, false).template(&tree)?;
        ENVIRONMENT.template_from_str(&lowered).map_err(explained)?;
        Ok(Self {
            source: source.into(),
            lowered,
            is_template: true,
            purpose: Purpose::Value,
        })
    }

    /// A value of a pipeline that holds `${{`.
    pub fn in_text(text: &str) -> Result<Self> {
        match Self::inner(text) {
            Some(inner) => Self::bare(inner).or_else(|_| Self::template(text)),
            None => Self::template(text),
        }
    }

    /// The same, for text that another program reads.
    pub fn for_program(self) -> Self {
        Self {
            purpose: Purpose::Program,
            ..self
        }
    }

    fn inner(text: &str) -> Option<&str> {
        text.strip_prefix(OPENING)?
            .strip_suffix("}}")
            .filter(|inner| !inner.contains(OPENING))
    }

    /// The dotted names that it reads, in order.
    pub fn names(&self) -> Vec<String> {
        let names = match self.is_template {
            true => ENVIRONMENT
                .template_from_str(&self.lowered)
                .map(|whole| whole.undeclared_variables(true)),
            false => ENVIRONMENT
                .compile_expression(&self.lowered)
                .map(|one| one.undeclared_variables(true)),
        };
        names.unwrap_or_default().into_iter().sorted().collect()
    }

    /// Whether the language itself has a function or a constant of this name.
    pub fn knows(name: &str) -> bool {
        ENVIRONMENT.globals().any(|(known, _)| known == name)
    }

    /// Whether it is nothing but this name.
    pub fn is_only(&self, name: &str) -> bool {
        !self.is_template && self.source.trim() == name
    }

    /// Its value. Text that numbers were filled into can also be read as a formula, in which each stays one number.
    pub fn evaluate(&self, inputs: &[Input]) -> Result<Value> {
        let value = self.evaluate_for(inputs, self.purpose)?;
        let may_be_formula =
            |text: &&str| self.purpose == Purpose::Value && text.len() <= MAX_BYTES;
        let Some(text) = value.as_str().filter(may_be_formula) else {
            return Ok(value);
        };
        let filled = |purpose| {
            let filled = self.evaluate_for(inputs, purpose).ok()?;
            filled.as_str().map(String::from)
        };
        let is_number = |formula: &String| seitz_signature::evaluate(formula, &[]).is_ok();
        let product = || {
            text.contains(' ')
                .then(|| filled(Purpose::Product))
                .flatten()
        };
        let formula = match filled(Purpose::Formula) {
            Some(formula) if is_number(&formula) => formula,
            _ if let Some(product) = product().filter(is_number) => product,
            // A table's expression, whose columns have no values yet.
            Some(formula) if machinery::parse_expr(&formula).is_ok() => formula,
            _ => return Ok(value),
        };
        // Text that reads as another number would mislead whoever got it, so it is replaced.
        let read = |text: &str| seitz_signature::evaluate(text, &[]).ok();
        // A table's expression cannot read `2pi`, and so needs the formula beside the text.
        let parses = |text: &str| machinery::parse_expr(text).is_ok();
        Ok(match (read(text), read(&formula)) {
            (Some(as_text), Some(meant)) if as_text != meant => Value::text(formula),
            (Some(_), Some(_)) if parses(text) || !parses(&formula) => value,
            _ => Readings {
                text,
                formula: &formula,
            }
            .into_value(),
        })
    }

    fn evaluate_for(&self, inputs: &[Input], purpose: Purpose) -> Result<Value> {
        let context = context(inputs, purpose);
        if !self.is_template {
            let compiled = ENVIRONMENT
                .compile_expression(&self.lowered)
                .map_err(explained)?;
            return from_jinja(&compiled.eval(context).map_err(explained)?);
        }
        let mut text = Bounded(Vec::new());
        let template = ENVIRONMENT
            .template_from_str(&self.lowered)
            .map_err(explained)?;
        template
            .render_captured_to(context, &mut text)
            .map_err(explained)?;
        Ok(Value::text(String::from_utf8(text.0)?))
    }

    /// A bare expression, compiled once for many rows. It gives `None` where its value depends on a missing cell.
    pub fn prepared(&self) -> Result<impl Fn(&[Input]) -> Result<Option<Value>>> {
        let compiled = ENVIRONMENT
            .compile_expression_owned(self.lowered.clone())
            .map_err(explained)?;
        let purpose = self.purpose;
        Ok(move |inputs: &[Input]| {
            let value = compiled.eval(context(inputs, purpose)).map_err(explained)?;
            let is_known = value.downcast_object_ref::<Missing>().is_none();
            is_known.then(|| from_jinja(&value)).transpose()
        })
    }
}
