//! Floats written as the fractions and square roots that they stand for.

use crate::{Complex64, Rational, gcd, lcm};
use itertools::iproduct;
use std::fmt;

/// How far a computed number may be from its closed form. With the denominators allowed here, about
/// one random number in 10⁴ passes for one, and is then still right to this much.
const ROUNDING: f64 = 1e-11;

/// The simplest fraction within `tolerance` of x, among its continued fraction's convergents.
pub fn fraction(x: f64, max_denominator: i64, tolerance: f64) -> Option<Rational> {
    /// Beyond this a float has no fractional part to speak of.
    const LARGEST: f64 = 1e15;
    // Numerators and denominators both follow pₙ = aₙ pₙ₋₁ + pₙ₋₂. Each pair is [pₙ₋₂, pₙ₋₁].
    let mut numerators = [0i64, 1];
    let mut denominators = [1i64, 0];
    let mut rest = x;
    while rest.abs() < LARGEST {
        let whole = rest.floor() as i64;
        let next = |[before, last]: [i64; 2]| whole.checked_mul(last)?.checked_add(before);
        let numerator = next(numerators)?;
        let denominator = next(denominators)?;
        if denominator > max_denominator {
            return None;
        }
        if (x - numerator as f64 / denominator as f64).abs() <= tolerance {
            return Some(Rational::new(numerator, denominator));
        }
        numerators = [numerators[1], numerator];
        denominators = [denominators[1], denominator];
        rest = (rest - rest.floor()).recip();
    }
    None
}

/// A fraction's value.
pub fn to_float(x: Rational) -> f64 {
    *x.numer() as f64 / *x.denom() as f64
}

/// A fraction that is displayed as a [`Rational`] is, but takes no flags and is several times as
/// fast.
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

/// A language in which to write numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `√3/2`
    Text,
    /// `\frac{\sqrt{3}}{2}`
    Latex,
    /// SymPy, given `sqrt`, `I` and `Rational`.
    Sympy,
    /// Python, given `sqrt`.
    Python,
    /// `Sqrt[3]/2`
    Mathematica,
}

/// factor · √root, times i if it is imaginary.
#[derive(Clone, Copy)]
struct Surd {
    factor: Rational,
    root: i64,
    imaginary: bool,
}

impl Surd {
    fn real(factor: Rational, root: i64) -> Self {
        Self {
            factor,
            root,
            imaginary: false,
        }
    }

    /// x as a fraction times the given root.
    fn with_root(x: f64, root: i64, max_denominator: i64) -> Option<Self> {
        let factor = fraction(x / (root as f64).sqrt(), max_denominator, ROUNDING)?;
        Some(Self::real(factor, root))
    }

    /// x as a fraction, or as one times the roots that crystallographic angles bring.
    fn with_common_root(x: f64) -> Option<Self> {
        const ROOTS_AND_MAX_DENOMINATORS: [(i64, i64); 4] =
            [(1, 5000), (2, 500), (3, 500), (6, 500)];
        ROOTS_AND_MAX_DENOMINATORS
            .into_iter()
            .find_map(|(root, max_denominator)| Self::with_root(x, root, max_denominator))
    }

    /// x as ±√(p/q) = ±√(p q)/q, with the largest square taken out of the root.
    fn with_any_root(x: f64) -> Option<Self> {
        const MAX_DENOMINATOR: i64 = 1500;
        const NUMERATORS: std::ops::Range<i64> = 1..1_000_000;
        let square = fraction(x * x, MAX_DENOMINATOR, ROUNDING * x.abs())
            .filter(|square| NUMERATORS.contains(square.numer()))?;
        let radicand = square.numer() * square.denom();
        let outside = (1..=radicand.isqrt())
            .rev()
            .find(|n| radicand % (n * n) == 0)?;
        let factor = Rational::new(outside * x.signum() as i64, *square.denom());
        Some(Self::real(factor, radicand / (outside * outside)))
    }

    /// x as a sum of two surds in eighths, as are the cosines of twelfths and twenty-fourths of a
    /// turn.
    fn pair(x: f64) -> Option<Vec<Self>> {
        const ROOTS: [(i64, i64); 3] = [(1, 3), (2, 6), (1, 2)];
        iproduct!(ROOTS, -16..=16).find_map(|((first_root, second_root), eighths)| {
            let first = Self::real(Rational::new(eighths, 8), first_root);
            let rest = x - to_float(first.factor) * (first_root as f64).sqrt();
            Some(vec![first, Self::with_root(rest, second_root, 8)?])
        })
    }

    /// The fewest surds whose sum is x, if two suffice.
    fn sum_for_real(x: f64) -> Option<Vec<Self>> {
        if x.abs() <= ROUNDING {
            return Some(Vec::new());
        }
        match Self::with_common_root(x).or_else(|| Self::with_any_root(x)) {
            Some(single) => Some(vec![single]),
            None => Self::pair(x),
        }
    }

    /// The surds of the real part, then those of the imaginary part.
    fn sum_for(z: Complex64) -> Option<Vec<Self>> {
        let mut terms = Self::sum_for_real(z.re)?;
        for mut term in Self::sum_for_real(z.im)? {
            term.imaginary = true;
            terms.push(term);
        }
        Some(terms)
    }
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

    fn imaginary_unit(self) -> &'static str {
        match self {
            Self::Text | Self::Latex => "i",
            Self::Sympy | Self::Mathematica => "I",
            Self::Python => "1j",
        }
    }

    /// What stands between two factors.
    pub fn times(self) -> &'static str {
        match self {
            Self::Text => "",
            Self::Latex => " ",
            Self::Sympy | Self::Python | Self::Mathematica => "*",
        }
    }

    /// x to six significant digits for a reader, and to fifteen for a program.
    fn decimal(self, x: f64) -> String {
        let significant = match self {
            Self::Text | Self::Latex => 6,
            _ => 15,
        };
        let exponent = x.abs().log10().floor() as i32;
        let places = (significant - 1 - exponent).clamp(1, 30) as usize;
        let text = format!("{x:.places$}");
        text.trim_end_matches('0').trim_end_matches('.').into()
    }

    /// A number that is not zero, in decimals.
    fn complex_decimal(self, z: Complex64) -> String {
        let mut text = String::new();
        if z.re.abs() > ROUNDING {
            text += &self.decimal(z.re);
        }
        if z.im.abs() > ROUNDING || text.is_empty() {
            if z.im > 0.0 && !text.is_empty() {
                text += "+";
            }
            text += &[&self.decimal(z.im), self.imaginary_unit()].join(self.times());
        }
        text
    }

    /// A surd with a whole factor, without its sign: `2i√3`.
    fn magnitude(self, term: &Surd) -> String {
        let whole = term.factor.numer().abs();
        let mut factors = Vec::new();
        if whole != 1 || term.root == 1 && !term.imaginary {
            factors.push(whole.to_string());
        }
        if term.imaginary {
            factors.push(self.imaginary_unit().into());
        }
        if term.root != 1 {
            factors.push(self.root(term.root));
        }
        factors.join(self.times())
    }

    /// A sum of surds with whole factors: `-1+i√3`.
    fn sum(self, terms: &[Surd]) -> String {
        let mut text = String::new();
        for term in terms {
            if *term.factor.numer() < 0 {
                text += "-";
            } else if !text.is_empty() {
                text += "+";
            }
            text += &self.magnitude(term);
        }
        text
    }

    /// A sum of surds with whole factors, over a denominator.
    fn quotient(self, terms: &[Surd], below: &str) -> String {
        let [term] = terms else {
            let above = self.sum(terms);
            return match self {
                Self::Latex => format!("\\frac{{{above}}}{{{below}}}"),
                _ => format!("({above})/{below}"),
            };
        };
        let sign = if *term.factor.numer() < 0 { "-" } else { "" };
        let above = self.magnitude(term);
        match self {
            Self::Latex => format!("{sign}\\frac{{{above}}}{{{below}}}"),
            // Python would divide two integers to a float.
            Self::Sympy if term.root == 1 && !term.imaginary => {
                format!("{sign}Rational({above}, {below})")
            }
            _ => format!("{sign}{above}/{below}"),
        }
    }

    /// z in closed form, such as `(1+i)/√2`, or else in decimals. A sum stands in brackets only
    /// over a denominator.
    pub fn write(self, z: Complex64) -> String {
        let Some(mut terms) = Surd::sum_for(z) else {
            return self.complex_decimal(z);
        };
        if terms.is_empty() {
            return "0".into();
        }
        let denominator = terms
            .iter()
            .fold(1, |all, term| lcm(all, *term.factor.denom()));
        terms.iter_mut().for_each(|term| term.factor *= denominator);
        if denominator == 1 {
            return self.sum(&terms);
        }
        // (√2+i√2)/2 reads better as (1+i)/√2, and likewise with √3 and √6.
        let shares_root = terms.len() > 1 && terms.iter().all(|term| term.root == denominator);
        if shares_root && gcd(denominator, 6) > 1 {
            terms.iter_mut().for_each(|term| term.root = 1);
            return self.quotient(&terms, &self.root(denominator));
        }
        self.quotient(&terms, &denominator.to_string())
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
