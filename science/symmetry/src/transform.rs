//! Changes of basis and origin, in the (P, p) notation of International Tables A.

use crate::Operation;
use crate::linear_form::{CONSTANT, linear_form, spelt};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, lcm, require};
use std::{fmt, str::FromStr};

// Bounds on a typed transform, which keep its inverse and its products with operations within 64
// bits.
const MAX_ENTRY: i64 = 100;
const MAX_BASIS_DENOMINATOR: i64 = 24;
const MAX_ORIGIN_DENOMINATOR: i64 = 10_000;
/// A fraction with a larger denominator is a measured number, and is written as a decimal.
const MAX_WRITTEN_DENOMINATOR: i64 = 1000;

/// A child's cell in its parent's coordinates: x = P x′ + p, and k′ = k P.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transform {
    /// P, whose columns are the child's vectors.
    pub basis: Matrix<Rational>,
    /// p, the child's origin.
    pub origin: [Rational; 3],
}

/// The same matrix, if its entries are integers.
pub(crate) fn integral(matrix: &Matrix<Rational>) -> Option<Matrix<i64>> {
    matrix
        .as_flattened()
        .iter()
        .all(Rational::is_integer)
        .then(|| fixed::map(matrix, |entry| entry.to_integer()))
}

/// The least common denominator of some fractions.
pub(crate) fn common_denominator(fractions: &[Rational]) -> i64 {
    fractions.iter().fold(1, |all, x| lcm(all, *x.denom()))
}

impl Transform {
    /// The transform that changes nothing.
    pub fn identity() -> Self {
        Self::linear(fixed::identity())
    }

    /// A change of basis that keeps the origin.
    pub fn linear(basis: Matrix<Rational>) -> Self {
        Self {
            basis,
            origin: Default::default(),
        }
    }

    /// Whether it keeps both the basis and the origin.
    pub fn is_identity(&self) -> bool {
        *self == Self::identity()
    }

    /// The parent's cell in the child's coordinates.
    pub fn inverse(&self) -> Self {
        let basis = fixed::inverse(&self.basis);
        Self {
            basis,
            origin: fixed::times_column(&basis, &self.origin).map(|x| -x),
        }
    }

    /// The grandchild's cell in the parent's coordinates, where `next` gives it in the child's.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            basis: fixed::multiply(&self.basis, &next.basis),
            origin: fixed::add(
                &fixed::times_column(&self.basis, &next.origin),
                &self.origin,
            ),
        }
    }

    /// The child's `operations` in the parent's coordinates: W = P W′ P⁻¹ and w = P w′ + p − W p.
    /// An operation that does not keep the parent's cell gives `None`.
    pub fn to_parent<'a>(
        &self,
        operations: impl IntoIterator<Item = &'a Operation>,
    ) -> Vec<Option<Operation>> {
        // A multiple of P conjugates as P does, and integers are faster than fractions.
        let scale = common_denominator(self.basis.as_flattened());
        let whole = fixed::map(&self.basis, |entry| {
            i128::from((entry * scale).to_integer())
        });
        let carry = |operation: &Operation| {
            let rotation = conjugated(&operation.rotation, &whole)?;
            let turned_origin =
                fixed::times_column(&fixed::map(&rotation, Rational::from), &self.origin);
            let shift = fixed::times_column(&self.basis, &operation.translation);
            Some(Operation {
                rotation,
                translation: fixed::subtract(&fixed::add(&shift, &self.origin), &turned_origin),
                antiunitary: operation.antiunitary,
            })
        };
        operations.into_iter().map(carry).collect()
    }
}

/// P W P⁻¹, if its entries are integers of up to 32 bits.
fn conjugated(rotation: &Matrix<i64>, p: &Matrix<i128>) -> Option<Matrix<i64>> {
    let determinant = fixed::determinant(p);
    let turned = fixed::multiply(p, &fixed::map(rotation, i128::from));
    let scaled = fixed::multiply(&turned, &fixed::adjugate(p));
    let fits =
        |entry: &i128| entry % determinant == 0 && i32::try_from(entry / determinant).is_ok();
    let is_whole = scaled.as_flattened().iter().all(fits);
    is_whole.then(|| fixed::map(&scaled, |entry| (entry / determinant) as i64))
}

/// The three sums in a, b and c of a `list`, which is one half of the transform `text`.
fn three_forms(list: &str, text: &str) -> Result<Vec<[Rational; 4]>> {
    let list = list.trim().trim_start_matches('(').trim_end_matches(')');
    require!(
        list.split(',').count() == 3,
        "the transform `{text}` needs three vectors and three coordinates, as in a-b,a+b,2c;0,0,1/2"
    );
    list.split(',')
        .map(|part| linear_form(part, ['a', 'b', 'c']))
        .collect()
}

/// Whether typed fractions are small, and have a small common denominator.
fn are_within_limits(entries: &[Rational], max_denominator: i64) -> bool {
    let mut denominator = 1;
    for &entry in entries {
        denominator = lcm(denominator, *entry.denom());
        if denominator > max_denominator || to_float(entry).abs() > MAX_ENTRY as f64 {
            return false;
        }
    }
    true
}

impl FromStr for Transform {
    type Err = seitz_math::Error;

    /// `a-b,a+b,2c;0,0,1/2`; the origin may be left out.
    fn from_str(text: &str) -> Result<Self> {
        let (vectors, origin) = text.split_once(';').unwrap_or((text, "0,0,0"));
        let vectors = three_forms(vectors, text)?;
        let origin = three_forms(origin, text)?;
        let zero = Rational::default();
        require!(
            vectors.iter().all(|form| form[CONSTANT] == zero)
                && origin.iter().all(|form| form[..CONSTANT] == [zero; 3]),
            "in the transform `{text}`, the vectors are sums of a, b and c, and the origin after \
             `;` is three numbers"
        );
        let transform = Self {
            basis: std::array::from_fn(|i| std::array::from_fn(|j| vectors[j][i])),
            origin: std::array::from_fn(|i| origin[i][CONSTANT]),
        };
        require!(
            are_within_limits(transform.basis.as_flattened(), MAX_BASIS_DENOMINATOR)
                && are_within_limits(&transform.origin, MAX_ORIGIN_DENOMINATOR),
            "the transform `{text}` is past the limits: entries up to {MAX_ENTRY}, with a common \
             denominator up to {MAX_BASIS_DENOMINATOR} for the vectors and \
             {MAX_ORIGIN_DENOMINATOR} for the origin"
        );
        require!(
            fixed::determinant(&transform.basis) != zero,
            "the transform `{text}` is singular: its vectors span no volume"
        );
        Ok(transform)
    }
}

/// `a-b,a+b,2c;0,0,1/2`.
impl fmt::Display for Transform {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let vectors =
            fixed::transpose(&self.basis).map(|vector| spelt(vector, ['a', 'b', 'c'], 0.into()));
        let origin = self.origin.map(|x| match *x.denom() {
            ..=MAX_WRITTEN_DENOMINATOR => x.to_string(),
            _ => format!("{:.6}", to_float(x)),
        });
        write!(out, "{};{}", vectors.join(","), origin.join(","))
    }
}

#[test]
fn transforms_read_print_and_invert() {
    for text in ["2b,c,a;0,1/2,0", "1/2a-1/2b,a+b,-2c;-1/8,0,1/3"] {
        let transform: Transform = text.parse().unwrap();
        assert_eq!(transform.to_string(), text);
        assert!(transform.then(&transform.inverse()).is_identity());
    }
    let moved = "2b,c,a;0,1/2,0"
        .parse::<Transform>()
        .unwrap()
        .to_parent([&"-x,y,-z".parse().unwrap()]);
    assert_eq!(moved[0].unwrap().to_string(), "-x,-y+1,z");
    for text in [
        "a,b",
        "a,a,c",
        "a+1/2,b,c",
        "a,b,c;a,0,0",
        "a,b,c;0,0",
        "101a,b,c",
    ] {
        assert!(text.parse::<Transform>().is_err(), "{text}");
    }
}
