//! Exact wavevectors, and the phases that they give to translations.

use seitz_base::{Error, ErrorKind, Result};
use seitz_math::exact::{Plain, to_float};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational, gcd};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::fmt;

/// These two bounds keep k·t within 64 bits for every translation that occurs.
const MAX_DENOMINATOR: i64 = 1_000_000_000_000;
const MAX_COEFFICIENT: f64 = 10_000.0;

/// Three fractions over one denominator, in the basis dual to a conventional cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wavevector {
    numerators: [i64; 3],
    denominator: i64,
}

/// exp(2πi `numerator` / `denominator`), with exact zeros and halves at multiples of 15°.
pub(crate) fn root_of_unity(numerator: i64, denominator: i64) -> Complex64 {
    /// Steps of 15° in a whole turn.
    const TURN: i64 = 24;
    let numerator = numerator.rem_euclid(denominator);
    if TURN * numerator % denominator != 0 {
        return Complex64::cis(TAU * numerator as f64 / denominator as f64);
    }
    let steps = TURN * numerator / denominator;
    // sin θ = cos(θ + 270°).
    let shifted = (steps + 3 * TURN / 4) % TURN;
    Complex64::new(cosine_of_steps(steps), cosine_of_steps(shifted))
}

/// The cosine of 0 to 23 steps of 15°.
fn cosine_of_steps(steps: i64) -> f64 {
    const FIRST_QUADRANT: [f64; 7] = [
        1.0,
        0.9659258262890683,
        0.8660254037844386,
        FRAC_1_SQRT_2,
        0.5,
        0.25881904510252074,
        0.0,
    ];
    // cos θ = cos(360° − θ) = −cos(180° − θ).
    let steps = steps.min(24 - steps) as usize;
    if steps <= 6 {
        FIRST_QUADRANT[steps]
    } else {
        -FIRST_QUADRANT[12 - steps]
    }
}

/// The least common denominator of some fractions, unless it exceeds `limit`.
pub(super) fn common_denominator(fractions: &[Rational; 3], limit: i64) -> Option<i64> {
    let mut common = 1;
    for fraction in fractions {
        let denominator = *fraction.denom();
        common = (common / gcd(common, denominator)).checked_mul(denominator)?;
    }
    (common <= limit).then_some(common)
}

impl Wavevector {
    /// Γ.
    pub const ZERO: Self = Self {
        numerators: [0; 3],
        denominator: 1,
    };

    /// The wavevector with these coefficients, unless they are too large or too fine for exact
    /// arithmetic.
    pub fn new(coefficients: [Rational; 3]) -> Result<Self> {
        let is_small = (coefficients.iter()).all(|k| to_float(*k).abs() <= MAX_COEFFICIENT);
        match common_denominator(&coefficients, MAX_DENOMINATOR) {
            Some(denominator) if is_small => Ok(Self {
                numerators: coefficients.map(|k| k.numer() * (denominator / k.denom())),
                denominator,
            }),
            _ => Err(Error::of(
                ErrorKind::Limit,
                format!(
                    "k is past the limits: coefficients up to {MAX_COEFFICIENT}, with a common \
                     denominator up to 1e12"
                ),
            )),
        }
    }

    /// As [`over`](Self::over), for a constant whose numbers share no factor.
    pub(crate) const fn in_lowest_terms(numerators: [i64; 3], denominator: i64) -> Self {
        Self {
            numerators,
            denominator,
        }
    }

    /// Three numerators over a positive denominator. The limits are not checked.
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

    /// The sum of the coefficients.
    pub(crate) fn coefficient_sum(&self) -> Rational {
        Rational::new(self.numerators.iter().sum(), self.denominator)
    }

    /// k + k′, unless that is past the limits.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        Self::new(fixed::add(&self.fractions(), &other.fractions()))
    }

    /// −k.
    pub fn negated(&self) -> Self {
        Self {
            numerators: self.numerators.map(|k| -k),
            ..*self
        }
    }

    /// k / n, for a small positive n.
    #[doc(hidden)]
    pub fn divided(&self, n: i64) -> Self {
        Self::over(self.numerators, n * self.denominator)
    }

    /// The row k times a unimodular matrix, which leaves it in lowest terms.
    pub(crate) fn turned(&self, matrix: &Matrix<i64>) -> Self {
        Self {
            numerators: fixed::row_times(&self.numerators, matrix),
            ..*self
        }
    }

    /// k P: the same wavevector, dual to the cell whose vectors are the columns of P.
    pub fn rebased(&self, basis: &Matrix<Rational>) -> Result<Self> {
        Self::new(fixed::row_times(&self.fractions(), basis))
    }

    /// exp(−2πi k·t), for t in twelfths.
    pub fn phase(&self, twelfths: &[i64; 3]) -> Complex64 {
        match fixed::dot(&self.numerators, twelfths) {
            0 => Complex64::ONE,
            product => root_of_unity(-product, 12 * self.denominator),
        }
    }

    /// The coefficients in [0, 1) that are dual to a primitive cell, given as rows in twelfths.
    /// They are equal for two wavevectors exactly if those differ by a reciprocal lattice vector.
    pub fn class(&self, cell_twelfths: &Matrix<i64>) -> Self {
        let denominator = 12 * self.denominator;
        let numerators = fixed::times_column(cell_twelfths, &self.numerators);
        Self::over(numerators.map(|k| k.rem_euclid(denominator)), denominator)
    }

    /// Whether the two differ by a reciprocal vector of a primitive cell given in twelfths.
    pub fn is_equivalent(&self, other: &Self, cell_twelfths: &Matrix<i64>) -> bool {
        // Reciprocal vectors have whole conventional coefficients, so equivalent wavevectors share
        // a denominator.
        if self.denominator != other.denominator {
            return false;
        }
        let difference = fixed::subtract(&self.numerators, &other.numerators);
        let has_whole_phase =
            |t: &[i64; 3]| fixed::dot(t, &difference) % (12 * self.denominator) == 0;
        cell_twelfths.iter().all(has_whole_phase)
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
        let wanted = Complex64::cis(TAU * step as f64 / 48.0);
        assert!((root_of_unity(step, 48) - wanted).norm() < 1e-14);
    }
    assert_eq!(root_of_unity(-1, 4), -Complex64::I);
}
