//! From the k that a user types to exact fractions.
//!
//! Symmetry is decided exactly, so each float has to become a fraction. It becomes, in this order:
//! a multiple of 1/12 if one is near, as all special points are; the simple fraction that it equals;
//! or a multiple of 1/[`FINEST`], chosen so that k stays on its line or plane.

use super::wavevector::{Wavevector, common_denominator};
use crate::rounding::FLOAT_ERROR;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Either, Result, bail, choice, ensure, evaluate};
use seitz_math::Rational;
use seitz_math::exact::{fraction, to_float};

/// A coefficient of k this near a multiple of 1/12 is that multiple, so that 0.333 is 1/3.
pub const NEAR_TWELFTH: f64 = 1e-3;
/// Coefficients that are no simple fractions are rounded to this many parts of 1.
const FINEST: i64 = 12_000_000;
/// The largest denominator of one coefficient, and the largest coefficient. Sums of two k then fit
/// in 64 bits.
const MAX_DENOMINATOR: i64 = 1_000_000;
const MAX_COEFFICIENT: f64 = 1000.0;

/// k as a parameter: three coefficients, or the label of a point.
pub type KInput = Either<Vec<f64>, String>;

choice! {
    /// The basis of k's coefficients: dual to the conventional cell, to CDML's primitive cell, or to a structure's own
    /// cell.
    pub enum KBasis { Conventional = "conventional", Primitive = "primitive", Cell = "cell" }
}

/// The numbers of a text such as `(1/2, 0, sqrt(2)/4)`.
pub(super) fn coefficients_in(text: &str) -> Result<Vec<f64>> {
    let parts = text.trim_matches(['(', ')', ' ']).split(',');
    parts.map(|part| Ok(evaluate(part, &[])?.re)).collect()
}

/// Typed coefficients as fractions. Any rounding is a warning.
pub(super) fn exact(coefficients: &[f64], context: &Context) -> Result<Wavevector> {
    let Ok(typed) = <[f64; 3]>::try_from(coefficients) else {
        bail!("k has three coefficients, not {}", coefficients.len())
    };
    ensure!(
        typed.iter().all(|x| x.abs() <= MAX_COEFFICIENT),
        "a coefficient of k is past the limit of {MAX_COEFFICIENT}"
    );
    let mut fractions = typed.map(simplest_fraction);
    if common_denominator(&fractions, FINEST).is_none() {
        fractions = fractions.map(|k| rounded(to_float(k), FINEST));
    }
    for axis in 1..3 {
        if let Some(related) = keeping_relation(axis, &fractions, &typed) {
            fractions[axis] = related;
        }
    }
    let k = Wavevector::new(fractions)?;
    let taken = k.floats();
    if (0..3).any(|axis| (taken[axis] - typed[axis]).abs() > FLOAT_ERROR) {
        context.warn(format!("k = ({}) is taken as {k}", typed.iter().join(",")));
    }
    Ok(k)
}

/// The multiple of 1/`parts` that is nearest to x.
fn rounded(x: f64, parts: i64) -> Rational {
    Rational::new((x * parts as f64).round() as i64, parts)
}

/// The fraction that one coefficient stands for.
fn simplest_fraction(x: f64) -> Rational {
    let twelfths = rounded(x, 12);
    if (to_float(twelfths) - x).abs() <= NEAR_TWELFTH {
        return twelfths;
    }
    fraction(x, MAX_DENOMINATOR, FLOAT_ERROR).unwrap_or_else(|| rounded(x, FINEST))
}

/// A better fraction for the coefficient on `axis`, if rounding broke a relation that ties it to
/// the earlier ones, such as k₁ = −2 k₀. Those relations put k on a line or plane of symmetry.
///
/// They have the form n k[axis] + a k₀ + b k₁ = m/12, with n, |a| and |b| up to 3.
fn keeping_relation(axis: usize, fractions: &[Rational; 3], typed: &[f64; 3]) -> Option<Rational> {
    /// A relation sums up to nine floats, and so has up to ten times their error.
    const RELATION_ERROR: f64 = 10.0 * FLOAT_ERROR;
    /// For the same reason it moves a coefficient by up to ten of the finest steps.
    const MAX_MOVE: f64 = 10.0 / FINEST as f64;
    let error_of = |k: Rational| (to_float(k) - typed[axis]).abs();

    // An exact coefficient needs no mending, and one that was moved to a twelfth stays there.
    let error = error_of(fractions[axis]);
    if error <= FLOAT_ERROR || error >= MAX_MOVE {
        return None;
    }
    let factors_of_k1 = if axis == 2 { -3..=3 } else { 0..=0 };
    for (n, a, b) in iproduct!(1..=3i64, -3..=3i64, factors_of_k1) {
        let sum = n as f64 * typed[axis] + a as f64 * typed[0] + b as f64 * typed[1];
        let constant = rounded(sum, 12);
        if (sum - to_float(constant)).abs() <= RELATION_ERROR {
            let mended = (constant - fractions[0] * a - fractions[1] * b) / n;
            if error_of(mended) < MAX_MOVE {
                return Some(mended);
            }
        }
    }
    None
}

#[test]
fn rounding_leaves_k_on_its_plane() {
    for x in [
        0.177_104_371_851_113_05,
        2f64.sqrt() / 9.0,
        3f64.sqrt() / 7.0,
    ] {
        let k = exact(&[0.5 - x, -2.0 * x, x], &Context::serial()).unwrap();
        let [a, b, c] = k.fractions();
        assert_eq!((a + c, b), (Rational::new(1, 2), c * -2));
    }
}
