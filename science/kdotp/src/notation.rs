//! A model's Hamiltonian, written out as a formula or as code.

use crate::model::{Model, Term};
use crate::spaces::Monomial;
use itertools::{Itertools, iproduct};
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use std::collections::HashMap;

/// Numbers that agree when multiplied by this and rounded are written alike.
const RESOLUTION: f64 = 1e12;

/// A model's Hamiltonian as a formula or as code.
pub fn write(model: &Model, notation: Notation) -> String {
    let mut writer = Writer {
        notation,
        numbers: HashMap::new(),
    };
    let mut summands = vec![Vec::new(); model.dim * model.dim];
    for term in &model.terms {
        writer.add_term(term, &mut summands);
    }
    let entries = summands.into_iter().map(sum).collect_vec();
    let rows = entries.chunks(model.dim);
    match notation {
        Notation::Text => upper_triangle(&entries, model.dim),
        Notation::Latex => {
            let columns = "c".repeat(model.dim);
            let body = rows.map(|row| row.join(" & ")).join(" \\\\\n");
            format!(
                "H(\\mathbf{{k}}) = \\left(\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}\\right)"
            )
        }
        Notation::Sympy => format!(
            "Matrix([{}])",
            rows.map(|row| format!("[{}]", row.join(", "))).join(",\n")
        ),
        Notation::Mathematica => format!(
            "{{{}}}",
            rows.map(|row| format!("{{{}}}", row.join(", ")))
                .join(",\n")
        ),
        Notation::Python => python_module(model, &entries),
    }
}

/// A line for each entry on or above the diagonal that is not 0.
fn upper_triangle(entries: &[String], dim: usize) -> String {
    let mut text = String::new();
    for ((i, j), entry) in iproduct!(1..=dim, 1..=dim).zip(entries) {
        if i <= j && entry != "0" {
            text += &format!("H[{i},{j}] = {entry}\n");
        }
    }
    if dim > 1 {
        text += "H[j,i] is the conjugate of H[i,j]; entries not listed are 0.\n";
    }
    text
}

/// A function of k, with a keyword for each parameter and each component of a field.
fn python_module(model: &Model, entries: &[String]) -> String {
    let parameters = model.terms.iter().map(|term| &term.name);
    let components = model
        .terms
        .iter()
        .flat_map(|term| term.components.iter().flatten())
        .unique();
    let keywords = parameters
        .chain(components)
        .map(|name| format!(", {name}=0"))
        .join("");
    let rows = entries
        .chunks(model.dim)
        .map(|row| format!("        [{}],", row.join(", ")))
        .join("\n");
    format!(
        "from numpy import array, sqrt\n\n\ndef hamiltonian(kx, ky=0, kz=0{keywords}):\n    return array([\n{rows}\n    ], dtype=complex)\n"
    )
}

/// Whether `text` has a + or a − between two parts, outside any brackets.
fn is_sum(text: &str) -> bool {
    let mut depth = 0;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'{' | b'[' => depth += 1,
            b')' | b'}' | b']' => depth -= 1,
            b'+' | b'-' if depth == 0 && offset > 0 => return true,
            _ => {}
        }
    }
    false
}

/// `a - b` for `a` and `-b`, and `0` for nothing.
fn sum(summands: impl IntoIterator<Item = String>) -> String {
    let mut summands = summands.into_iter();
    let mut text = summands.next().unwrap_or_else(|| "0".into());
    for summand in summands {
        match summand.strip_prefix('-') {
            Some(positive) => text.extend([" - ", positive]),
            None => text.extend([" + ", &summand]),
        }
    }
    text
}

/// `¹²` for 12.
fn superscript(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number
        .to_string()
        .bytes()
        .map(|digit| DIGITS[usize::from(digit - b'0')])
        .collect()
}

/// Spells the parts of a Hamiltonian in one notation.
struct Writer {
    notation: Notation,
    /// Each number's text. A model has many entries and few distinct numbers, and finding a number's
    /// closed form is slow.
    numbers: HashMap<[i64; 2], String>,
}

impl Writer {
    /// Adds a term's part of each entry, row after row, to that entry's `summands`.
    fn add_term(&mut self, term: &Term, summands: &mut [Vec<String>]) {
        let name = self.parameter(&term.name);
        let monomials = term
            .parts()
            .map(|(powers, component, _)| self.monomial(powers, component))
            .collect_vec();
        for (entry, summands) in summands.iter_mut().enumerate() {
            let mut parts = Vec::new();
            for (matrix, monomial) in term.matrices.rows().zip(&monomials) {
                if matrix[entry] != Complex64::ZERO {
                    parts.push((self.number(matrix[entry]), monomial));
                }
            }
            if let [(number, monomial)] = &parts[..] {
                summands.push(self.product(&[number, &name, monomial]));
            } else if !parts.is_empty() {
                let polynomial = sum(parts
                    .iter()
                    .map(|(number, monomial)| self.product(&[number, monomial])));
                summands.push(self.product(&[&name, &polynomial]));
            }
        }
    }

    fn number(&mut self, z: Complex64) -> String {
        let key = [z.re, z.im].map(|x| (x * RESOLUTION).round() as i64);
        self.numbers
            .entry(key)
            .or_insert_with(|| self.notation.write(z))
            .clone()
    }

    /// The factors in order, with sums in brackets, minus signs brought to the front, and ones left out.
    fn product(&self, factors: &[&str]) -> String {
        let times = if self.notation == Notation::Text {
            " "
        } else {
            self.notation.times()
        };
        let mut text = String::with_capacity(factors.iter().map(|factor| factor.len() + 3).sum());
        let mut is_negative = false;
        for &factor in factors {
            let separator = if text.is_empty() { "" } else { times };
            if is_sum(factor) {
                text.extend([separator, "(", factor, ")"]);
                continue;
            }
            is_negative ^= factor.starts_with('-');
            let size = factor.strip_prefix('-').unwrap_or(factor);
            if size != "1" {
                text.extend([separator, size]);
            }
        }
        if text.is_empty() {
            text.push('1');
        }
        if is_negative {
            text.insert(0, '-');
        }
        text
    }

    /// Such as `Bz kx² ky`.
    fn monomial(&self, powers: Monomial, component: Option<&str>) -> String {
        let field = component.map_or("1".into(), |name| self.component(name));
        let [x, y, z] = [("x", powers[0]), ("y", powers[1]), ("z", powers[2])]
            .map(|(axis, power)| self.power(axis, power));
        self.product(&[&field, &x, &y, &z])
    }

    /// A power of k's component along `axis`.
    fn power(&self, axis: &str, exponent: usize) -> String {
        match (exponent, self.notation) {
            (0, _) => "1".into(),
            (1, Notation::Latex) => format!("k_{axis}"),
            (1, _) => format!("k{axis}"),
            (_, Notation::Latex) => format!("k_{axis}^{{{exponent}}}"),
            (_, Notation::Mathematica) => format!("k{axis}^{exponent}"),
            (_, Notation::Sympy | Notation::Python) => format!("k{axis}**{exponent}"),
            (_, Notation::Text) => format!("k{axis}{}", superscript(exponent)),
        }
    }

    /// A field's component, such as `Bx` or `exy`.
    fn component(&self, name: &str) -> String {
        match (self.notation, name.split_at_checked(1)) {
            (Notation::Latex, Some(("e", axes))) => format!("\\varepsilon_{{{axes}}}"),
            (Notation::Latex, Some((field, axes))) => format!("{field}_{{{axes}}}"),
            _ => name.into(),
        }
    }

    /// A parameter such as `C1_2` or `CB0_1`: C, any letter of a field, the order and a number.
    /// Mathematica would read `_` as a pattern.
    fn parameter(&self, name: &str) -> String {
        let Some((stem, number)) = name.strip_prefix('C').and_then(|rest| rest.split_once('_'))
        else {
            return name.into();
        };
        let (field, order) = stem.split_at(stem.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        match self.notation {
            Notation::Latex if field.is_empty() => format!("C_{{{order},{number}}}"),
            Notation::Latex => format!("C^{{{field}}}_{{{order},{number}}}"),
            Notation::Mathematica => format!("c{field}[{order}, {number}]"),
            _ => name.into(),
        }
    }
}
