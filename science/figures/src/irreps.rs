//! The labels of irreps as a paper prints them: `-GM8` as Γ₈ with a bar, and `GM3+` as Γ₃⁺.

use crate::canvas::{escape, text_width};
use itertools::Itertools;

const GREEK: [(&str, &str); 4] = [("GM", "Γ"), ("DT", "Δ"), ("LD", "Λ"), ("SM", "Σ")];

/// As shares of the font's size: that of the indices, how far the number drops, how far the parity
/// rises, and how far that goes back to stand over the last digit.
const INDEX_SIZE: f64 = 0.75;
const DROP: f64 = 0.3;
const RISE: f64 = 0.42;
const BACKSPACE: f64 = 0.48;

/// The label of one irrep, such as `GM3+`.
struct Irrep<'a> {
    /// One to three capitals.
    k: &'a str,
    number: &'a str,
    /// `+`, `-` or nothing.
    parity: &'a str,
}

impl<'a> Irrep<'a> {
    /// The label with which `text` begins, and what follows it.
    fn split_off(text: &'a str) -> Option<(Self, &'a str)> {
        let (k, rest) = split_while(text, |c| c.is_ascii_uppercase());
        let (number, rest) = split_while(rest, |c| c.is_ascii_digit());
        let (parity, rest) = rest.split_at(usize::from(rest.starts_with(['+', '-'])));
        let is_label = (1..=3).contains(&k.len()) && !number.is_empty();
        is_label.then_some((Self { k, number, parity }, rest))
    }

    /// It as SVG, in letters of this `size`. A double-valued irrep has a bar.
    fn svg(&self, is_double: bool, size: f64) -> String {
        let mut name = self.k.to_string();
        for (letters, greek) in GREEK {
            name = name.replace(letters, greek);
        }
        let bar = if is_double {
            " text-decoration=\"overline\""
        } else {
            ""
        };
        let small = format!("font-size=\"{:.1}\"", INDEX_SIZE * size);
        let down = -DROP * size;
        let mut svg = format!(
            "<tspan{bar}>{name}</tspan><tspan baseline-shift=\"{down:.1}\" {small}>{}</tspan>",
            self.number
        );
        if !self.parity.is_empty() {
            let back = -BACKSPACE * size;
            let up = RISE * size;
            let sign = self.parity.replace('-', "−");
            svg += &format!(
                "<tspan dx=\"{back:.1}\" baseline-shift=\"{up:.1}\" {small}>{sign}</tspan>"
            );
        }
        svg
    }
}

/// The characters at the start of `text` that are `wanted`, and the rest.
fn split_while(text: &str, wanted: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()))
}

/// A summand such as `2-GM4GM5` as SVG: a multiplicity, a `-` if it is double-valued, and one irrep
/// or several that time reversal joins. `None` means that it is other text.
fn summand(text: &str, size: f64) -> Option<String> {
    let (multiplicity, signed) = split_while(text, |c| c.is_ascii_digit());
    let mut rest = signed.strip_prefix('-').unwrap_or(signed);
    let mut svg = multiplicity.to_string();
    loop {
        let (irrep, after) = Irrep::split_off(rest)?;
        svg += &irrep.svg(signed.starts_with('-'), size);
        if after.is_empty() {
            return Some(svg);
        }
        rest = after;
    }
}

/// A sum of irreps as SVG, in letters of this `size`. A part that is no irrep's label stays as it is.
pub fn typeset(label: &str, size: f64) -> String {
    label
        .split('⊕')
        .map(|text| summand(text, size).unwrap_or_else(|| escape(text)))
        .join("⊕")
}

/// About how wide the SVG of [`typeset`] is. Its indices are smaller, and a parity stands over the last digit.
pub fn width(svg: &str, size: f64) -> f64 {
    let piece_width = |piece: &str| {
        let (tag, text) = piece.split_once('>').unwrap_or(("", piece));
        match (tag.contains(" dx="), tag.contains("font-size")) {
            (true, _) => 0.0,
            (false, true) => text_width(text, INDEX_SIZE * size),
            // Capitals and ⊕ are wider than most letters.
            (false, false) => text_width(text, 1.2 * size),
        }
    };
    svg.split('<').map(piece_width).sum()
}

#[test]
fn labels_are_typeset_and_other_text_is_not() {
    let letters = |label: &str| typeset(label, 10.0).split(['<', '>']).step_by(2).join("");
    assert_eq!(letters("GM3+⊕2DT1⊕-GM4GM5⊕X12-"), "Γ3+⊕2Δ1⊕Γ4Γ5⊕X12−");
    assert_eq!(typeset("-L4L5", 10.0).matches("overline").count(), 2);
    for text in ["folded", "HOMO", "-", "", "Fe3+", "12"] {
        assert_eq!(typeset(text, 10.0), text);
    }
    assert_eq!(typeset("<b>", 10.0), "&lt;b&gt;");
}
