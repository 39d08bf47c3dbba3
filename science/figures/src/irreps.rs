//! The labels of irreps as a paper prints them: `-GM8` as Γ₈ with a bar, and `GM3+` as Γ₃⁺.

use crate::canvas::escape;
use itertools::Itertools;

const GREEK: [(&str, &str); 4] = [("GM", "Γ"), ("DT", "Δ"), ("LD", "Λ"), ("SM", "Σ")];

/// One irrep at the start of `text`, as SVG in letters of a `size`, and what follows it.
fn irrep(text: &str, is_double: bool, size: f64) -> Option<(String, &str)> {
    let (name, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_uppercase())
            .filter(|&end| (1..=3).contains(&end))?,
    );
    let (number, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len()),
    );
    let (parity, rest) = rest.split_at(usize::from(rest.starts_with(['+', '-'])));
    let name = GREEK
        .iter()
        .fold(name.to_string(), |name, (letters, greek)| {
            name.replace(letters, greek)
        });
    let bar = if is_double {
        " text-decoration=\"overline\""
    } else {
        ""
    };
    let small = format!("font-size=\"{:.1}\"", 0.75 * size);
    let mut svg = format!(
        "<tspan{bar}>{name}</tspan><tspan baseline-shift=\"{:.1}\" {small}>{number}</tspan>",
        -0.3 * size
    );
    if !parity.is_empty() {
        // The sign goes back over the last digit.
        let back = -0.48 * size;
        let up = 0.42 * size;
        let sign = parity.replace('-', "−");
        svg +=
            &format!("<tspan dx=\"{back:.1}\" baseline-shift=\"{up:.1}\" {small}>{sign}</tspan>");
    }
    (!number.is_empty()).then_some((svg, rest))
}

/// A sum of irreps as SVG. A part that is no irrep's label stays as it is.
pub fn typeset(label: &str, size: f64) -> String {
    let part = |part: &str| {
        let (times, own) = part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
        let mut rest = own.strip_prefix('-').unwrap_or(own);
        let mut svg = times.to_string();
        while !rest.is_empty() {
            let (one, after) = irrep(rest, own.starts_with('-'), size)?;
            (svg, rest) = (svg + &one, after);
        }
        svg.contains('<').then_some(svg)
    };
    label
        .split('⊕')
        .map(|text| part(text).unwrap_or_else(|| escape(text)))
        .join("⊕")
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
