//! Exact wavevectors, and the phases that they give to translations.

use seitz_base::{Error, Result};
use seitz_math::exact::{Plain, to_float};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational, gcd};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::fmt;

/// Bounds that keep k·t within 64 bits for every translation that occurs.
const MAX_DENOMINATOR: i64 = 1_000_000_000_000;
const MAX_COEFFICIENT: f64 = 10_000.0;

/// Three fractions over one denominator, in the basis dual to a conventional cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wavevector {
    numerators: [i64; 3],
    denominator: i64,
}

/// exp(2πi `above` / `below`), with exact zeros and halves at multiples of 15°.
pub fn root_of_unity(above: i64, below: i64) -> Complex64 {
    const COSINES: [f64; 7] = [
        1.0,
        0.9659258262890683,
        0.8660254037844386,
        FRAC_1_SQRT_2,
        0.5,
        0.25881904510252074,
        0.0,
    ];
    let above = above.rem_euclid(below);
    if 24 * above % below != 0 {
        return Complex64::cis(TAU * above as f64 / below as f64);
    }
    let cosine = |step: i64| match step.min(24 - step) as usize {
        step @ ..=6 => COSINES[step],
        step => -COSINES[12 - step],
    };
    let step = 24 * above / below;
    Complex64::new(cosine(step), cosine((step + 18) % 24))
}

impl Wavevector {
    /// Γ.
    pub const ZERO: Self = Self {
        numerators: [0; 3],
        denominator: 1,
    };

    /// The wavevector with these coefficients, unless they are too large or too fine for exact arithmetic.
    pub fn new(coefficients: [Rational; 3]) -> Result<Self> {
        let widen = |all: i64, k: &Rational| (all / gcd(all, *k.denom())).checked_mul(*k.denom());
        let small = coefficients
            .iter()
            .all(|k| to_float(*k).abs() <= MAX_COEFFICIENT);
        let denominator = coefficients
            .iter()
            .try_fold(1, widen)
            .filter(|&all| small && all <= MAX_DENOMINATOR);
        let denominator = denominator.ok_or_else(|| {
            Error::new(format!(
                "k is past the limits: coefficients up to {MAX_COEFFICIENT}, with a common denominator up to 1e12"
            ))
        })?;
        Ok(Self {
            numerators: coefficients.map(|k| k.numer() * (denominator / k.denom())),
            denominator,
        })
    }

    #[doc(hidden)]
    pub const fn in_lowest_terms(numerators: [i64; 3], denominator: i64) -> Self {
        Self {
            numerators,
            denominator,
        }
    }

    #[doc(hidden)]
    pub fn over(numerators: [i64; 3], denominator: i64) -> Self {
        let common = numerators.iter().fold(denominator, |all, &k| gcd(all, k));
        Self {
            numerators: numerators.map(|k| k / common),
            denominator: denominator / common,
        }
    }

    /// The numerators and their common denominator.
    #[doc(hidden)]
    pub fn parts(&self) -> ([i64; 3], i64) {
        (self.numerators, self.denominator)
    }

    /// The coefficients, exactly.
    pub fn fractions(&self) -> [Rational; 3] {
        self.numerators.map(|k| Rational::new(k, self.denominator))
    }

    /// The coefficients, as floats.
    pub fn floats(&self) -> [f64; 3] {
        self.numerators.map(|k| k as f64 / self.denominator as f64)
    }

    #[doc(hidden)]
    pub fn plus(&self, other: &Self) -> Result<Self> {
        Self::new(fixed::add(&self.fractions(), &other.fractions()))
    }

    #[doc(hidden)]
    pub fn negated(&self) -> Self {
        Self {
            numerators: self.numerators.map(|k| -k),
            ..*self
        }
    }

    /// k M, for a unimodular M.
    #[doc(hidden)]
    pub fn turned(&self, matrix: &Matrix<i64>) -> Self {
        Self {
            numerators: fixed::row_times(&self.numerators, matrix),
            ..*self
        }
    }

    /// k P.
    #[doc(hidden)]
    pub fn rebased(&self, basis: &Matrix<Rational>) -> Result<Self> {
        Self::new(fixed::row_times(&self.fractions(), basis))
    }

    /// exp(−2πi k·t), for t in twelfths.
    #[doc(hidden)]
    pub fn phase(&self, twelfths: &[i64; 3]) -> Complex64 {
        match fixed::dot(&self.numerators, twelfths) {
            0 => Complex64::ONE,
            product => root_of_unity(-product, 12 * self.denominator),
        }
    }

    /// The coefficients in [0, 1) dual to a primitive cell given in twelfths; equal for equivalent wavevectors.
    #[doc(hidden)]
    pub fn class(&self, cell_twelfths: &Matrix<i64>) -> Self {
        let denominator = 12 * self.denominator;
        Self::over(
            fixed::times_column(cell_twelfths, &self.numerators).map(|k| k.rem_euclid(denominator)),
            denominator,
        )
    }

    /// Whether the two differ by a reciprocal vector of a primitive cell given in twelfths.
    #[doc(hidden)]
    pub fn is_equivalent(&self, other: &Self, cell_twelfths: &Matrix<i64>) -> bool {
        // Reciprocal vectors have whole conventional coefficients, so equivalent wavevectors share a denominator.
        let difference = fixed::subtract(&self.numerators, &other.numerators);
        self.denominator == other.denominator
            && cell_twelfths
                .iter()
                .all(|vector| fixed::dot(vector, &difference) % (12 * self.denominator) == 0)
    }
}

/// `(0,1/2,0)`.
impl fmt::Display for Wavevector {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [a, b, c] = self.fractions().map(Plain);
        write!(out, "({a},{b},{c})")
    }
}

#[test]
fn roots_of_unity_are_exact_where_they_can_be() {
    for step in -48..48 {
        assert!(
            (root_of_unity(step, 48) - Complex64::cis(TAU * step as f64 / 48.0)).norm() < 1e-14
        );
    }
    assert_eq!(root_of_unity(-1, 4), -Complex64::I);
}
