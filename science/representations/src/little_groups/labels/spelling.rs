//! The many ways to type one label.

/// What people type, in upper case, and what the tables have in its place.
const REPLACEMENTS: [(&str, &str); 11] = [
    ("GAMMA", "GM"),
    ("Γ", "GM"),
    ("DELTA", "DT"),
    ("Δ", "DT"),
    ("LAMBDA", "LD"),
    ("Λ", "LD"),
    ("SIGMA", "SM"),
    ("Σ", "SM"),
    ("−", "-"),
    ("⁻", "-"),
    ("⁺", "+"),
];
/// Unicode's combining macron and overline.
const BARS: [char; 2] = ['\u{304}', '\u{305}'];

/// A label as the tables spell it: in upper case, with Greek letters as their two-letter names and
/// with a bar as a leading `-`. So `Γ₄⁻` and `gamma_4^-` both become `GM4-`.
pub fn spelling(label: &str) -> String {
    let mut text = String::new();
    if label.contains(BARS) {
        text.push('-');
    }
    for character in label.to_uppercase().chars() {
        match character {
            '₀'..='₉' => text.extend(char::from_digit(character as u32 - '₀' as u32, 10)),
            ' ' | '_' | '^' => {}
            _ if BARS.contains(&character) => {}
            _ => text.push(character),
        }
    }
    for (typed, tabulated) in REPLACEMENTS {
        if text.contains(typed) {
            text = text.replace(typed, tabulated);
        }
    }
    text
}
