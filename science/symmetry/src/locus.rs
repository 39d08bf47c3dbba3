//! Points, lines and planes with free parameters, as Wyckoff positions list them.

use crate::linear_form::{CONSTANT, linear_form, spelt};
use crate::transform::common_denominator;
use crate::{Operation, Transform};
use itertools::{Itertools, iproduct};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, gcd};
use std::fmt;

/// A point, line or plane such as `x,2x,1/4`: `linear` · (x, y, z) + `origin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Locus {
    /// Its columns are the directions along which x, y and z move the point.
    pub linear: Matrix<Rational>,
    /// The point where the parameters are zero.
    pub origin: [Rational; 3],
}

/// The coprime integers along a vector.
fn coprime(vector: [Rational; 3]) -> [i64; 3] {
    let scale = common_denominator(&vector);
    let whole = vector.map(|x| (x * scale).to_integer());
    let common = whole.into_iter().fold(0, gcd).max(1);
    whole.map(|n| n / common)
}

impl Locus {
    /// Values of x, y and z that lie on no more special position. Their denominator is 24 · 97.
    pub const GENERIC: [Rational; 3] = [
        Rational::new_raw(199, 2328),
        Rational::new_raw(407, 2328),
        Rational::new_raw(719, 2328),
    ];

    /// Reads three coordinates from the tables.
    pub(crate) fn read(text: &str) -> Result<Self> {
        let forms = text
            .split(',')
            .map(|part| linear_form(part, ['x', 'y', 'z']));
        let forms: Vec<_> = forms.try_collect()?;
        Ok(Self {
            linear: [0, 1, 2].map(|i| [0, 1, 2].map(|j| forms[i][j])),
            origin: [0, 1, 2].map(|i| forms[i][CONSTANT]),
        })
    }

    /// In the parent's coordinates.
    pub fn carried(&self, cell: &Transform) -> Self {
        let turned = fixed::times_column(&cell.basis, &self.origin);
        Self {
            linear: fixed::multiply(&cell.basis, &self.linear),
            origin: fixed::add(&turned, &cell.origin),
        }
    }

    /// Its image under an operation.
    pub fn moved(&self, operation: &Operation) -> Self {
        self.carried(&Transform {
            basis: fixed::map(&operation.rotation, Rational::from),
            origin: operation.translation,
        })
    }

    /// Its image under a translation.
    pub fn shifted(&self, by: &[Rational; 3]) -> Self {
        Self {
            origin: fixed::add(&self.origin, by),
            ..*self
        }
    }

    /// Its copy with the origin in [0, 1)³.
    pub fn wrapped(&self) -> Self {
        Self {
            origin: self.origin.map(|x| x - x.floor()),
            ..*self
        }
    }

    /// The same set of points, with each parameter named for the first coordinate that it moves:
    /// `z,z,1/4` becomes `x,x,1/4`.
    pub fn renamed(&self) -> Self {
        let zero = Rational::default();
        let mut unnamed = fixed::transpose(&self.linear);
        let mut named = [[zero; 3]; 3];
        let mut origin = self.origin;
        // This is Gauss–Jordan elimination on the directions.
        for axis in 0..3 {
            let Some(pivot) = unnamed
                .into_iter()
                .find(|direction| direction[axis] != zero)
            else {
                continue;
            };
            let unit = pivot.map(|x| x / pivot[axis]);
            // Nothing else then has a part along this axis.
            for other in unnamed.iter_mut().chain(&mut named).chain([&mut origin]) {
                *other = fixed::subtract(other, &unit.map(|x| x * other[axis]));
            }
            named[axis] = unit;
        }
        let directions = named.map(|direction| coprime(direction).map(Rational::from));
        let linear = fixed::transpose(&directions);
        Self { linear, origin }.wrapped()
    }

    /// The direction of each free parameter, in coprime integers.
    fn directions(&self) -> Vec<[i64; 3]> {
        let all = fixed::transpose(&self.linear).into_iter().map(coprime);
        all.filter(|direction| *direction != [0; 3]).collect()
    }

    /// Integer vectors n such that a point x lies on the locus, in some cell, if each
    /// n · (x − origin) is whole.
    pub(crate) fn normals(&self) -> Vec<[i64; 3]> {
        let axes = fixed::identity();
        match self.directions()[..] {
            [] => axes.into(),
            [along] => axes.map(|axis| fixed::cross(&along, &axis)).into(),
            [a, b] => vec![coprime(fixed::cross(&a, &b).map(Rational::from))],
            _ => Vec::new(),
        }
    }

    /// 0 for a point, 1 for a line, 2 for a plane and 3 for the general position.
    pub fn free_parameters(&self) -> usize {
        self.directions().len()
    }

    /// Its point with the [`GENERIC`](Self::GENERIC) parameters.
    pub fn generic_point(&self) -> [Rational; 3] {
        fixed::add(
            &fixed::times_column(&self.linear, &Self::GENERIC),
            &self.origin,
        )
    }

    /// Its distinct images in one cell, under some cosets and that cell's centrings. As in the
    /// tables, those of one centring stand together.
    pub fn orbit(&self, cosets: &[Operation], centrings: &[[Rational; 3]]) -> Vec<Self> {
        // Images that differ by a centring share their least copy.
        let least_copy = |image: &Self| {
            let copies = centrings
                .iter()
                .map(|centring| image.shifted(centring).wrapped());
            copies.map(|copy| (copy.origin, copy.linear)).min()
        };
        let images = cosets.iter().map(|coset| self.moved(coset));
        let distinct = images.unique_by(least_copy).collect_vec();
        iproduct!(centrings, &distinct)
            .map(|(centring, image)| image.shifted(centring).wrapped())
            .collect()
    }
}

/// `x,-x+1/2,1/4`.
impl fmt::Display for Locus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = [0, 1, 2].map(|i| spelt(self.linear[i], ['x', 'y', 'z'], self.origin[i]));
        out.write_str(&parts.join(","))
    }
}
