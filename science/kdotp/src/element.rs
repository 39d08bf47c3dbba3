//! One symmetry: a rotation of k, with its matrix on the bands. The matrix matters only up to a
//! phase.

use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};

/// Numbers typed to three or four decimals are off by less than this, even after a few products.
pub const TYPED: f64 = 2e-2;
/// Crystals stop at 6, and quasicrystals at 12; twice that leaves room to stand in for a continuous
/// axis.
pub const MAX_ROTATION_ORDER: usize = 24;

/// It acts on the bands as D or, if it is antiunitary, as D K, where K conjugates.
#[derive(Clone, Debug)]
pub struct Element {
    /// D.
    pub matrix: CMatrix,
    /// R, without time reversal's sign.
    pub rotation: Matrix<f64>,
    /// Whether it includes time reversal.
    pub antiunitary: bool,
}

/// The largest difference between two rotations' entries.
pub fn rotation_distance(a: &Matrix<f64>, b: &Matrix<f64>) -> f64 {
    let pairs = a.as_flattened().iter().zip(b.as_flattened());
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// `matrix` times the phase that brings it nearest to `target`.
pub fn in_phase(matrix: &CMatrix, target: &CMatrix) -> CMatrix {
    matrix.scaled(Complex64::cis(matrix.inner(target).arg()))
}

/// The nearest ±√(n/48), if `x` is that rounded; and otherwise `x`. This covers 1/2, 1/√3, √3/2 and
/// √(3/8).
fn unrounded(x: f64) -> f64 {
    /// Rounding to three decimals moves a number by less.
    const NEAR: f64 = 6e-4;
    // Adding 0 turns −0 into 0.
    let root = ((48.0 * x * x).round() / 48.0).sqrt().copysign(x) + 0.0;
    if (root - x).abs() < NEAR { root } else { x }
}

impl Element {
    /// The identity on `dim` bands.
    pub fn identity(dim: usize) -> Self {
        Self {
            matrix: CMatrix::identity(dim),
            rotation: fixed::identity(),
            antiunitary: false,
        }
    }

    /// What `matrix` becomes when this element's K is moved past it: its conjugate if the element is
    /// antiunitary, and otherwise itself.
    pub fn passed(&self, matrix: &CMatrix) -> CMatrix {
        if self.antiunitary {
            matrix.conjugate()
        } else {
            matrix.clone()
        }
    }

    /// The matrix that takes k to its image, with time reversal's sign.
    pub fn on_k(&self) -> Matrix<f64> {
        fixed::map(&self.rotation, |entry| {
            if self.antiunitary { -entry } else { entry }
        })
    }

    /// This element after `other`.
    pub(crate) fn times(&self, other: &Self) -> Self {
        Self {
            matrix: &self.matrix * &self.passed(&other.matrix),
            rotation: fixed::multiply(&self.rotation, &other.rotation),
            antiunitary: self.antiunitary != other.antiunitary,
        }
    }

    /// Whether it does to k and to time what `other` does.
    pub(crate) fn moves_like(&self, other: &Self) -> bool {
        self.antiunitary == other.antiunitary
            && rotation_distance(&self.rotation, &other.rotation) < TYPED
    }

    /// How far it is from `other`, whatever their phases.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        let on_bands = in_phase(&self.matrix, &other.matrix).distance(&other.matrix);
        on_bands.max(rotation_distance(&self.rotation, &other.rotation))
    }

    /// The element with each number that looks like a rounded square root made exact.
    pub(crate) fn unrounded(&self) -> Self {
        Self {
            matrix: self
                .matrix
                .map(|z| Complex64::new(unrounded(z.re), unrounded(z.im))),
            rotation: fixed::map(&self.rotation, unrounded),
            antiunitary: self.antiunitary,
        }
    }

    /// The least n with Rⁿ = 1, if that is at most [`MAX_ROTATION_ORDER`].
    pub(crate) fn rotation_order(&self) -> Option<usize> {
        let mut power = self.rotation;
        for order in 1..=MAX_ROTATION_ORDER {
            if rotation_distance(&power, &fixed::identity()) < TYPED {
                return Some(order);
            }
            power = fixed::multiply(&power, &self.rotation);
        }
        None
    }

    /// How far D D† is from 1.
    pub(crate) fn unitarity_defect(&self) -> f64 {
        (&self.matrix * &self.matrix.adjoint()).distance(&CMatrix::identity(self.matrix.rows))
    }
}
