//! Floats written as the fractions and square roots that they stand for.

use crate::{Complex64, Rational, gcd, lcm};
use std::fmt;

/// How far a computed number may be from its closed form. With the denominators allowed here, about one random number
/// in 10⁴ passes for one, and is then still right to this much.
const ROUNDING: f64 = 1e-11;
const MAX_DENOMINATOR: i64 = 5000;
const MAX_SQUARED_DENOMINATOR: i64 = 1500;

/// The simplest fraction within `tolerance` of x, among its continued fraction's convergents.
pub fn fraction(x: f64, max_denominator: i64, tolerance: f64) -> Option<Rational> {
    let mut rest = x;
    let mut last = (1i64, 0i64);
    let mut before = (0i64, 1i64);
    while rest.abs() < 1e15 {
        let whole = rest.floor() as i64;
        let next = |last: i64, before: i64| whole.checked_mul(last)?.checked_add(before);
        (before, last) = (
            last,
            (
                next(last.0, before.0)?,
                next(last.1, before.1).filter(|&d| d <= max_denominator)?,
            ),
        );
        if (x - last.0 as f64 / last.1 as f64).abs() <= tolerance {
            return Some(Rational::new(last.0, last.1));
        }
        rest = (rest - rest.floor()).recip();
    }
    None
}

pub fn to_float(x: Rational) -> f64 {
    *x.numer() as f64 / *x.denom() as f64
}

/// A fraction that is displayed as a [`Rational`] is, but takes no flags and is several times as fast.
pub struct Plain(pub Rational);

impl fmt::Display for Plain {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self.0.numer(), self.0.denom()) {
            (0, _) => out.write_str("0"),
            (whole, 1) => write!(out, "{whole}"),
            (above, below) => write!(out, "{above}/{below}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `√3/2`
    Text,
    Latex,
    /// SymPy, given `sqrt`, `I` and `Rational`.
    Sympy,
    /// Python, given `sqrt`.
    Python,
    Mathematica,
}

/// factor · √root, times i if it is imaginary.
#[derive(Clone, Copy)]
struct Surd {
    factor: Rational,
    root: i64,
    imaginary: bool,
}

/// x as q √r, or as the sum of two such.
fn surds(x: f64, imaginary: bool) -> Option<Vec<Surd>> {
    let surd = |factor, root| Surd {
        factor,
        root,
        imaginary,
    };
    let over = |x: f64, root: i64, most| {
        fraction(x / (root as f64).sqrt(), most, ROUNDING).map(|factor| surd(factor, root))
    };
    if x.abs() <= ROUNDING {
        return Some(Vec::new());
    } else if let Some(one) = [1, 2, 3, 6]
        .into_iter()
        .find_map(|root| over(x, root, if root == 1 { MAX_DENOMINATOR } else { 500 }))
    {
        return Some(vec![one]);
    } else if let Some(square) = fraction(x * x, MAX_SQUARED_DENOMINATOR, ROUNDING * x.abs())
        .filter(|q| (1..1_000_000).contains(q.numer()))
    {
        let whole = square.numer() * square.denom();
        let outside = (1..=whole.isqrt()).rev().find(|n| whole % (n * n) == 0)?;
        return Some(vec![surd(
            Rational::new(outside * x.signum() as i64, *square.denom()),
            whole / (outside * outside),
        )]);
    }
    // The cosines of twelfths and twenty-fourths of a turn.
    let firsts = [(1, 3), (2, 6), (1, 2)]
        .into_iter()
        .flat_map(|roots| (-16..=16).map(move |n| (roots, Rational::new(n, 8))));
    firsts.into_iter().find_map(|((a, b), first)| {
        Some(vec![
            surd(first, a),
            over(x - to_float(first) * (a as f64).sqrt(), b, 8)?,
        ])
    })
}

impl Notation {
    fn root(self, root: i64) -> String {
        match self {
            Self::Text => format!("√{root}"),
            Self::Latex => format!("\\sqrt{{{root}}}"),
            Self::Sympy | Self::Python => format!("sqrt({root})"),
            Self::Mathematica => format!("Sqrt[{root}]"),
        }
    }

    fn unit(self) -> &'static str {
        ["i", "i", "I", "1j", "I"][self as usize]
    }

    /// What stands between two factors.
    pub fn times(self) -> &'static str {
        ["", " ", "*", "*", "*"][self as usize]
    }

    fn decimal(self, x: f64) -> String {
        let digits = if matches!(self, Self::Text | Self::Latex) {
            6
        } else {
            15
        };
        let digits = (digits - 1 - x.abs().log10().floor() as i32).clamp(1, 30) as usize;
        format!("{x:.digits$}")
            .trim_end_matches('0')
            .trim_end_matches('.')
            .into()
    }

    /// z in closed form, such as `(1+i)/√2`, or else in decimals. A sum stands in brackets only over a denominator.
    pub fn write(self, z: Complex64) -> String {
        let Some(mut terms) = surds(z.re, false)
            .zip(surds(z.im, true))
            .map(|(re, im)| [re, im].concat())
        else {
            let imaginary =
                |im: f64| format!("{}{}{}", self.decimal(im), self.times(), self.unit());
            return match (z.re.abs() > ROUNDING, z.im.abs() > ROUNDING) {
                (true, true) => {
                    format!(
                        "{}{}{}",
                        self.decimal(z.re),
                        if z.im > 0.0 { "+" } else { "" },
                        imaginary(z.im)
                    )
                }
                (true, false) => self.decimal(z.re),
                (false, _) => imaginary(z.im),
            };
        };
        let mut below = terms
            .iter()
            .fold(1, |all, term| lcm(all, *term.factor.denom()));
        terms.iter_mut().for_each(|term| term.factor *= below);
        let mut denominator = (below > 1).then(|| below.to_string());
        if terms.len() > 1 && terms.iter().all(|term| term.root == below) && gcd(below, 6) > 1 {
            terms.iter_mut().for_each(|term| term.root = 1);
            (denominator, below) = (Some(self.root(below)), 1);
        }
        let sign = if terms.len() == 1 && *terms[0].factor.numer() < 0 {
            "-"
        } else {
            ""
        };
        let mut above = String::new();
        for term in &terms {
            let whole = *term.factor.numer();
            let parts = [
                (whole.abs() != 1).then(|| whole.abs().to_string()),
                term.imaginary.then(|| self.unit().into()),
                (term.root != 1).then(|| self.root(term.root)),
            ];
            let parts: Vec<_> = parts.into_iter().flatten().collect();
            above += if whole < 0 && sign.is_empty() {
                "-"
            } else if above.is_empty() {
                ""
            } else {
                "+"
            };
            above += &if parts.is_empty() {
                "1".into()
            } else {
                parts.join(self.times())
            };
        }
        match (denominator, self) {
            _ if terms.is_empty() => "0".into(),
            (None, _) => format!("{sign}{above}"),
            (Some(denominator), Self::Latex) => format!("{sign}\\frac{{{above}}}{{{denominator}}}"),
            (Some(denominator), _) if terms.len() > 1 => format!("({above})/{denominator}"),
            // Python would divide two integers to a float.
            (Some(_), Self::Sympy) if terms[0].root == 1 && !terms[0].imaginary => {
                format!("{sign}Rational({above}, {below})")
            }
            (Some(denominator), _) => format!("{sign}{above}/{denominator}"),
        }
    }
}

#[test]
fn numbers_are_written_as_in_a_book() {
    let turn = |n: f64| Complex64::from_polar(1.0, std::f64::consts::TAU / n);
    let cases = [
        (turn(8.0), "(1+i)/√2"),
        (turn(3.0), "(-1+i√3)/2"),
        (turn(-4.0), "-i"),
        (turn(24.0).re.into(), "(√2+√6)/4"),
        ((-0.75f64.sqrt()).into(), "-√3/2"),
        (0.2f64.sqrt().into(), "√5/5"),
        (Complex64::new(1e-16, 0.0), "0"),
        (Complex64::new(0.1f64.sin(), -1.0), "0.0998334-1i"),
    ];
    for (z, text) in cases {
        assert_eq!(Notation::Text.write(z), text);
    }
    assert_eq!(Notation::Sympy.write((-0.5).into()), "-Rational(1, 2)");
}
