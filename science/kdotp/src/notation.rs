//! A model's Hamiltonian, written out.

use crate::model::{Model, Term};
use crate::spaces::Monomial;
use itertools::Itertools;
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use std::collections::HashMap;

struct Writer {
    notation: Notation,
    /// A model has many entries and few distinct numbers.
    numbers: HashMap<[i64; 2], String>,
}

/// Whether `text` is a sum, outside any brackets.
fn is_sum(text: &str) -> bool {
    let mut depth = 0;
    text.bytes().enumerate().any(|(at, byte)| {
        depth += i32::from(matches!(byte, b'(' | b'{' | b'['))
            - i32::from(matches!(byte, b')' | b'}' | b']'));
        depth == 0 && at > 0 && matches!(byte, b'+' | b'-')
    })
}

fn sum(terms: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for term in terms {
        match (text.is_empty(), term.strip_prefix('-')) {
            (true, _) => text = term,
            (_, Some(positive)) => text.extend([" - ", positive]),
            (_, None) => text.extend([" + ", &term]),
        }
    }
    if text.is_empty() { "0".into() } else { text }
}

impl Writer {
    /// The factors in order, with a leading minus sign brought to the front and ones left out.
    fn product(&self, factors: &[&str]) -> String {
        let times = if self.notation == Notation::Text {
            " "
        } else {
            self.notation.times()
        };
        let mut text = String::with_capacity(factors.iter().map(|factor| factor.len() + 3).sum());
        let mut negative = false;
        for &factor in factors {
            let parts = match factor.strip_prefix('-') {
                _ if is_sum(factor) => ["(", factor, ")"],
                Some(positive) => {
                    negative = !negative;
                    ["", positive, ""]
                }
                None => ["", factor, ""],
            };
            if parts[1] != "1" {
                text.push_str(if text.is_empty() { "" } else { times });
                text.extend(parts);
            }
        }
        text.push_str(if text.is_empty() { "1" } else { "" });
        text.insert_str(0, if negative { "-" } else { "" });
        text
    }

    fn power(&self, axis: usize, exponent: usize) -> String {
        let letter = ["x", "y", "z"][axis];
        match (exponent, self.notation) {
            (0, _) => "1".into(),
            (1, Notation::Latex) => format!("k_{letter}"),
            (1, _) => format!("k{letter}"),
            (_, Notation::Latex) => format!("k_{letter}^{{{exponent}}}"),
            (_, Notation::Mathematica) => format!("k{letter}^{exponent}"),
            (_, Notation::Sympy | Notation::Python) => format!("k{letter}**{exponent}"),
            (_, Notation::Text) => format!(
                "k{letter}{}",
                exponent
                    .to_string()
                    .bytes()
                    .filter_map(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth((digit - b'0') as usize))
                    .join("")
            ),
        }
    }

    /// A parameter such as `C1_2` or `CB0_1`, or a field's component. Mathematica reads `_` as a pattern.
    fn symbol(&self, name: &str) -> String {
        let (letters, numbers) =
            name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(1));
        match (self.notation, name.contains('_')) {
            (Notation::Latex, true) if letters.len() > 1 => {
                format!("C^{{{}}}_{{{}}}", &letters[1..], numbers.replace('_', ","))
            }
            (Notation::Latex, _) => {
                format!(
                    "{}_{{{}}}",
                    letters.replace('e', "\\varepsilon"),
                    numbers.replace('_', ",")
                )
            }
            (Notation::Mathematica, true) => {
                format!("c{}[{}]", &letters[1..], numbers.replace('_', ", "))
            }
            _ => name.into(),
        }
    }

    fn monomial(&self, powers: Monomial, component: Option<&str>) -> String {
        let factors = component
            .map(|name| self.symbol(name))
            .into_iter()
            .chain((0..3).map(|axis| self.power(axis, powers[axis])))
            .collect_vec();
        self.product(&factors.iter().map(String::as_str).collect_vec())
    }

    fn add(&mut self, term: &Term, entries: &mut [Vec<String>]) {
        let name = self.symbol(&term.name);
        let monomials = term
            .parts()
            .map(|(powers, component, _)| self.monomial(powers, component))
            .collect_vec();
        for (at, entry) in entries.iter_mut().enumerate() {
            let mut parts = Vec::new();
            for (matrix, monomial) in term
                .matrices
                .rows()
                .zip(&monomials)
                .filter(|(matrix, _)| matrix[at] != Complex64::ZERO)
            {
                let key = [matrix[at].re, matrix[at].im].map(|x| (x * 1e12).round() as i64);
                let number = self
                    .numbers
                    .entry(key)
                    .or_insert_with(|| self.notation.write(matrix[at]))
                    .clone();
                parts.push((number, monomial));
            }
            entry.extend(match &parts[..] {
                [] => None,
                [(number, monomial)] => Some(self.product(&[number, &name, monomial])),
                _ => Some(
                    self.product(&[
                        &name,
                        &sum(parts
                            .iter()
                            .map(|(number, monomial)| self.product(&[number, monomial]))),
                    ]),
                ),
            });
        }
    }
}

/// A model's Hamiltonian as a formula or as code.
pub fn write(model: &Model, notation: Notation) -> String {
    let mut writer = Writer {
        notation,
        numbers: HashMap::new(),
    };
    let mut entries = vec![Vec::new(); model.dim * model.dim];
    model
        .terms
        .iter()
        .for_each(|term| writer.add(term, &mut entries));
    let entries = entries.into_iter().map(sum).collect_vec();
    let rows = |[open, close]: [&str; 2], between: &str, below: &str| {
        entries
            .chunks(model.dim)
            .map(|row| format!("{open}{}{close}", row.join(between)))
            .join(below)
    };
    match notation {
        Notation::Text => {
            let upper = entries
                .iter()
                .enumerate()
                .map(|(at, entry)| (at / model.dim + 1, at % model.dim + 1, entry))
                .filter(|(i, j, entry)| i <= j && *entry != "0");
            let rest = if model.dim > 1 {
                "H[j,i] is the conjugate of H[i,j]; entries not listed are 0.\n"
            } else {
                ""
            };
            format!(
                "{}{rest}",
                upper
                    .map(|(i, j, entry)| format!("H[{i},{j}] = {entry}\n"))
                    .join("")
            )
        }
        Notation::Latex => format!(
            "H(\\mathbf{{k}}) = \\left(\\begin{{array}}{{{}}}\n{}\n\\end{{array}}\\right)",
            "c".repeat(model.dim),
            rows(["", ""], " & ", " \\\\\n")
        ),
        Notation::Sympy => format!("Matrix([{}])", rows(["[", "]"], ", ", ",\n")),
        Notation::Mathematica => format!("{{{}}}", rows(["{", "}"], ", ", ",\n")),
        Notation::Python => {
            let components = model
                .terms
                .iter()
                .flat_map(|term| term.components.iter().flatten())
                .unique();
            let arguments = model
                .terms
                .iter()
                .map(|term| &term.name)
                .chain(components)
                .map(|name| format!(", {name}=0"))
                .join("");
            let matrix = rows(["        [", "],"], ", ", "\n");
            format!(
                "from numpy import array, sqrt\n\n\ndef hamiltonian(kx, ky=0, kz=0{arguments}):\n    return array([\n{matrix}\n    ], dtype=complex)\n"
            )
        }
    }
}
