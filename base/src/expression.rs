//! Numbers as they are written in papers: `1/3`, `sqrt(3)/2`, `-1/2 + i√3/2`, `exp(2 pi i/3)`, `1d-5`.

use crate::functions::{FUNCTIONS, power, quotient};
use crate::{Error, Result, bail, ensure};
use num_complex::Complex64;

/// Deeper nesting than any formula needs, and shallow enough for the stack.
const MAX_DEPTH: usize = 64;
/// A whole angle of this size was meant in degrees.
const LEAST_DEGREES: f64 = 10.0;

/// The value of an expression, in which `variables` may stand beside `i` and `pi`. It is finite.
pub fn evaluate(text: &str, variables: &[(&str, f64)]) -> Result<Complex64> {
    let plain = text
        .replace(['−', '–'], "-")
        .replace(['×', '·'], "*")
        .replace("**", "^")
        .to_lowercase();
    let mut parser = Parser {
        text: &plain,
        rest: &plain,
        variables,
        depth: 0,
    };
    ensure!(
        !text.contains('$'),
        "`{text:.60}` is not a number: a reference is a whole value, with no arithmetic on it"
    );
    let whole = parser.sum().and_then(|value| {
        ensure!(
            parser.peek().is_none(),
            "unexpected `{}`",
            parser.rest.chars().take(12).collect::<String>()
        );
        ensure!(value.is_finite(), "its value is not finite");
        Ok(value)
    });
    whole.map_err(|why| {
        Error::new(format!(
            "`{}` is not a number: {why}",
            text.chars().take(60).collect::<String>()
        ))
    })
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    variables: &'a [(&'a str, f64)],
    depth: usize,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, word: &str) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(word)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn sum(&mut self) -> Result<Complex64> {
        let mut value = self.product()?;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            let before = &self.text[..self.text.len() - self.rest.len()];
            let after = &self.rest[1..];
            self.rest = after;
            let term = self.product()?;
            // `2.7 -0.3` is two numbers, as they are pasted from a table. NumPy prints one as `0.5 -0.8j`.
            let is_second_number =
                before.ends_with(' ') && !after.starts_with(' ') && term.im == 0.0;
            ensure!(
                !is_second_number || self.depth > 0 || !self.variables.is_empty(),
                "is a comma missing? For a sum, put a space after the `{sign}` too"
            );
            value += term * if sign == '+' { 1.0 } else { -1.0 };
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<Complex64> {
        let mut value = self.signed()?;
        loop {
            // A digit never starts an implied product: `1 2` is a slip, not 2.
            if self.eat("*")
                || self
                    .peek()
                    .is_some_and(|next| next.is_alphabetic() || "(√".contains(next))
            {
                value *= self.signed()?;
            } else if self.eat("/") {
                value = quotient(value, self.signed()?);
            } else {
                return Ok(value);
            }
        }
    }

    fn signed(&mut self) -> Result<Complex64> {
        self.depth += 1;
        ensure!(
            self.depth <= MAX_DEPTH,
            "it is nested more than {MAX_DEPTH} deep"
        );
        let value = if self.eat("-") {
            Complex64::ZERO - self.signed()?
        } else if self.eat("+") {
            self.signed()?
        } else if self.eat("√") {
            (self.signed()? + Complex64::ZERO).sqrt()
        } else {
            let base = self.atom()?;
            if self.eat("^") {
                power(base, self.signed()?)
            } else {
                base
            }
        };
        self.depth -= 1;
        Ok(value)
    }

    /// What stands in the brackets that follow `name`, if that comes next.
    fn bracketed(&mut self, name: &str) -> Result<Option<Complex64>> {
        let Some(after) = self.rest.trim_start().strip_prefix(name) else {
            return Ok(None);
        };
        let close = match after.chars().next() {
            Some('(') => ")",
            Some('[') => "]",
            _ => return Ok(None),
        };
        self.rest = &after[1..];
        let inner = self.sum()?;
        ensure!(self.eat(close), "a `{close}` is missing");
        Ok(Some(inner))
    }

    fn atom(&mut self) -> Result<Complex64> {
        if let Some(inner) = self.bracketed("")? {
            return Ok(inner);
        }
        for function in &FUNCTIONS {
            let name = function.name;
            let Some(argument) = self.bracketed(name)? else {
                continue;
            };
            let is_degrees = argument.re.abs() >= LEAST_DEGREES && argument.re.fract() == 0.0;
            ensure!(
                !(is_degrees && ["sin", "cos", "tan"].contains(&name)),
                "angles are in radians; for degrees, write {name}({}°)",
                argument.re
            );
            return Ok(function.at(argument));
        }
        if let Some(&(_, value)) = self.variables.iter().find(|(name, _)| self.eat(name)) {
            Ok(value.into())
        } else if self.eat("nan") || self.eat("inf") {
            bail!("it is not finite")
        } else if self.eat("pi") || self.eat("π") {
            Ok(std::f64::consts::PI.into())
        } else if self.eat("i") || self.eat("j") {
            Ok(Complex64::I)
        } else {
            self.literal()
        }
    }

    fn literal(&mut self) -> Result<Complex64> {
        ensure!(self.peek().is_some(), "it ends too soon");
        let digits = |text: &str| {
            text.find(|c: char| !c.is_ascii_digit() && c != '.')
                .unwrap_or(text.len())
        };
        let mut end = digits(self.rest);
        if let Some(exponent) = self.rest[end..].strip_prefix(['e', 'd']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits(unsigned) > 0 {
                end = self.rest.len() - unsigned.len() + digits(unsigned);
            }
        }
        let Ok(value) = self.rest[..end].replace('d', "e").parse::<f64>() else {
            bail!(
                "unexpected `{}`",
                self.rest.chars().take(12).collect::<String>()
            );
        };
        self.rest = &self.rest[end..];
        Ok(if self.eat("°") || self.eat("deg") {
            value.to_radians()
        } else {
            value
        }
        .into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        let omega = Complex64::from_polar(1.0, std::f64::consts::TAU / 3.0);
        for text in [
            "-1/2 + i*sqrt(3)/2",
            "−0.5+i√3/2",
            "exp(2 pi i/3)",
            "(-1)^(2/3)",
            "cos(120°) +i sin(120 deg)",
            "-5d-1 + I Sqrt[3]/2",
        ] {
            assert!(
                (evaluate(text, &[]).unwrap() - omega).norm() < 1e-15,
                "{text}"
            );
        }
        assert_eq!(evaluate("1/3", &[]).unwrap().re, 1.0 / 3.0);
        assert_eq!(evaluate("-2^2", &[]).unwrap().re, -4.0);
    }

    #[test]
    fn slips_are_refused() {
        for text in [
            "",
            "1 2",
            "1/0",
            "sqrt(3",
            "nan",
            "1,5",
            "two",
            "2.7 -0.3",
            "cos(120)",
            &"(".repeat(10_000),
        ] {
            assert!(evaluate(text, &[]).is_err(), "{text}");
        }
    }
}
