//! Text for pdfLaTeX, which knows few characters beyond the Latin ones.

use itertools::Itertools;

/// Each sign, and then the name of its command in mathematics.
const SIGNS: &str = "√surd ⊕oplus ⊗otimes ×times ·cdot ↑uparrow ↓downarrow →rightarrow ≤leq ≥geq ≈approx ∞infty ħhbar \
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta \
    θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega";
const SCRIPTS: [(&str, &str); 2] = [
    ("textsubscript", "₀₁₂₃₄₅₆₇₈₉₊₋"),
    ("textsuperscript", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"),
];

fn foreign(character: char) -> Option<String> {
    let script = |(command, all): (&str, &str)| {
        let plain = all
            .chars()
            .zip("0123456789+-".chars())
            .find(|(own, _)| *own == character)?
            .1;
        Some(format!("\\{command}{{${plain}$}}"))
    };
    let sign = || {
        SIGNS
            .split(' ')
            .find_map(|sign| sign.strip_prefix(character))
            .map(|name| format!("$\\{name}$"))
    };
    SCRIPTS.into_iter().find_map(script).or_else(sign)
}

pub fn escape(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${character}$"),
        '−' => "$-$".into(),
        '′' => "$'$".into(),
        // After the `\\` that ends a row, these would be read as its arguments.
        '[' | '*' => format!("{{{character}}}"),
        _ if !character.is_ascii()
            && let Some(command) = foreign(character) =>
        {
            command
        }
        _ => character.into(),
    };
    text.chars().map(escape).join("")
}
