//! Expressions and templates in Jinja's syntax, by minijinja.

mod convert;
mod library;

use crate::{Error, Result, Value, ensure};
use convert::{from_jinja, to_jinja};
use itertools::Itertools;
use library::ENVIRONMENT;
use minijinja::{ErrorKind, Value as Jinja};

/// What marks an expression in a pipeline.
pub const OPENING: &str = "${{";

/// Values under dotted names.
type Inputs<'a> = [(&'a str, Value)];

/// Something that has been seen to compile.
#[derive(Clone, Debug)]
pub struct Expression {
    source: String,
    /// Whether it is text to be filled in, and not one expression whose value keeps its type.
    is_template: bool,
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
    const MAX_BYTES: usize = 256 << 20;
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
fn nested(inputs: &Inputs) -> Jinja {
    let first = |name: &str| name.split('.').next().unwrap_or_default().to_string();
    Jinja::from_pairs(
        inputs
            .iter()
            .map(|(name, _)| first(name))
            .unique()
            .map(|head| {
                let inner = inputs.iter().filter_map(|(name, value)| {
                    Some((name.strip_prefix(&head)?.strip_prefix('.')?, value.clone()))
                });
                let whole = inputs
                    .iter()
                    .find(|(name, _)| *name == head)
                    .map(|(_, value)| to_jinja(value));
                let value = whole.unwrap_or_else(|| nested(&inner.collect_vec()));
                (head, value)
            }),
    )
}

impl Expression {
    /// One expression, with or without `${{ }}` around it.
    pub fn bare(source: &str) -> Result<Self> {
        /// A longer chain of operators could overflow the stack of the compiler.
        const MAX_BYTES: usize = 10_000;
        let source = Self::inner(source.trim()).unwrap_or(source);
        ensure!(
            source.len() <= MAX_BYTES,
            "the expression is longer than the limit of {MAX_BYTES} bytes"
        );
        ENVIRONMENT
            .compile_expression(source)
            .map_err(|why| with_advice(why, source))?;
        Ok(Self {
            source: source.into(),
            is_template: false,
        })
    }

    pub fn template(source: &str) -> Result<Self> {
        ENVIRONMENT.template_from_str(source).map_err(explained)?;
        Ok(Self {
            source: source.into(),
            is_template: true,
        })
    }

    /// A value of a pipeline that holds `${{`.
    pub fn in_text(text: &str) -> Result<Self> {
        match Self::inner(text) {
            Some(inner) => Self::bare(inner).or_else(|_| Self::template(text)),
            None => Self::template(text),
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
                .template_from_str(&self.source)
                .map(|template| template.undeclared_variables(true)),
            false => ENVIRONMENT
                .compile_expression(&self.source)
                .map(|expression| expression.undeclared_variables(true)),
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

    /// Its value, given those of its dotted names.
    pub fn evaluate(&self, inputs: &Inputs) -> Result<Value> {
        if !self.is_template {
            return self.prepared()?(inputs);
        }
        let mut text = Bounded(Vec::new());
        let template = ENVIRONMENT
            .template_from_str(&self.source)
            .map_err(explained)?;
        template
            .render_captured_to(nested(inputs), &mut text)
            .map_err(explained)?;
        Ok(Value::text(String::from_utf8(text.0)?))
    }

    /// A bare expression, compiled once for many rows.
    pub fn prepared(&self) -> Result<impl Fn(&Inputs) -> Result<Value>> {
        let compiled = ENVIRONMENT
            .compile_expression_owned(self.source.clone())
            .map_err(explained)?;
        Ok(move |inputs: &Inputs| from_jinja(&compiled.eval(nested(inputs)).map_err(explained)?))
    }
}

#[test]
fn a_whole_value_keeps_its_type_and_text_is_filled_in() {
    let value = |text: &str| {
        Expression::in_text(text)?.evaluate(&[
            ("a.n", Value::Int(5)),
            ("a.x", Value::Decimal("0.5".into())),
        ])
    };
    assert_eq!(value("${{ 4 * a.n }}"), Ok(Value::Int(20)));
    assert_eq!(
        value("${{ a.n }} ${{ sqrt(a.x / 2) }} ${#b} {{ c }}\n"),
        Ok(Value::text("5 0.5 ${#b} {{ c }}\n"))
    );
    assert_eq!(
        value("${{ 'E = -1.5D0 Ry' | find('= (\\\\S+)') | number }}"),
        Ok(Value::Float(-1.5))
    );
    let endless =
        "${{ 1 }}${% for i in range(9999) %}${% for j in range(9999) %}${% endfor %}${% endfor %}";
    assert!(
        Expression::bare("a = 1")
            .unwrap_err()
            .to_string()
            .ends_with("perhaps you need `==` for `=`")
    );
    for (text, cause) in [
        (endless, "does not end"),
        ("${{ 1 / 0 }}", "expression"),
        ("x${{ none }}", "null"),
        ("${{ 1 + }}", "cannot read"),
    ] {
        assert!(
            value(text).unwrap_err().to_string().contains(cause),
            "{text}"
        );
    }
}
