//! Four numbers that go through the same arithmetic, in one vector register.
//!
//! Products are fused with their sums, which rounds alike on every CPU. Use these inside
//! [`vectorised`](crate::kernels::vectorised).

use crate::Complex64;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Four real numbers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub struct Quad(pub [f64; 4]);

/// Four complex numbers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct ComplexQuad {
    /// Their real parts.
    pub re: Quad,
    /// Their imaginary parts.
    pub im: Quad,
}

impl Quad {
    /// Four zeros.
    pub const ZERO: Self = Self([0.0; 4]);
    /// Four ones.
    pub const ONE: Self = Self([1.0; 4]);

    /// The same number in every lane.
    #[inline(always)]
    pub fn splat(x: f64) -> Self {
        Self([x; 4])
    }

    /// From the value of each lane.
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        Self([value(0), value(1), value(2), value(3)])
    }

    /// This plus a b.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        let a = a.0;
        let b = b.0;
        let c = self.0;
        Self([
            a[0].mul_add(b[0], c[0]),
            a[1].mul_add(b[1], c[1]),
            a[2].mul_add(b[2], c[2]),
            a[3].mul_add(b[3], c[3]),
        ])
    }

    /// This less a b.
    #[inline(always)]
    pub fn minus(self, a: Self, b: Self) -> Self {
        self.plus(-a, b)
    }

    /// The square root of each lane.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::from_fn(|lane| self.0[lane].sqrt())
    }

    /// `then` in the lanes where this exceeds `threshold`, and `otherwise` elsewhere.
    #[inline(always)]
    pub fn above(self, threshold: f64, then: Self, otherwise: Self) -> Self {
        Self::from_fn(|lane| {
            if self.0[lane] > threshold {
                then.0[lane]
            } else {
                otherwise.0[lane]
            }
        })
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[1]) + (self.0[2] + self.0[3])
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident $sign:tt),+) => {$(
        impl $trait for Quad {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self(b): Self) -> Self {
                let a = self.0;
                Self([a[0] $sign b[0], a[1] $sign b[1], a[2] $sign b[2], a[3] $sign b[3]])
            }
        }
    )+};
}
lanewise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Neg for Quad {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self([-self.0[0], -self.0[1], -self.0[2], -self.0[3]])
    }
}

impl ComplexQuad {
    /// Four zeros.
    pub const ZERO: Self = Self {
        re: Quad::ZERO,
        im: Quad::ZERO,
    };
    /// Four ones.
    pub const ONE: Self = Self {
        re: Quad::ONE,
        im: Quad::ZERO,
    };

    /// From the value of each lane.
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> Complex64) -> Self {
        Self {
            re: Quad::from_fn(|lane| value(lane).re),
            im: Quad::from_fn(|lane| value(lane).im),
        }
    }

    /// The same number in every lane.
    #[inline(always)]
    pub(crate) fn splat(z: Complex64) -> Self {
        Self {
            re: Quad::splat(z.re),
            im: Quad::splat(z.im),
        }
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub(crate) fn total(self) -> Complex64 {
        Complex64::new(self.re.sum(), self.im.sum())
    }

    /// One of the four.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.0[lane], self.im.0[lane])
    }

    /// The complex conjugates.
    #[inline(always)]
    pub fn conj(self) -> Self {
        Self {
            re: self.re,
            im: -self.im,
        }
    }

    /// This plus a b.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.plus(a.re, b.re).minus(a.im, b.im),
            im: self.im.plus(a.re, b.im).plus(a.im, b.re),
        }
    }

    /// This plus a times a real number.
    #[inline(always)]
    pub fn plus_scaled(self, a: Self, factor: Quad) -> Self {
        Self {
            re: self.re.plus(a.re, factor),
            im: self.im.plus(a.im, factor),
        }
    }

    /// This times a real number.
    #[inline(always)]
    pub fn scaled(self, factor: Quad) -> Self {
        Self {
            re: self.re * factor,
            im: self.im * factor,
        }
    }

    /// The real part of this times other*.
    #[inline(always)]
    pub fn dot(self, other: Self) -> Quad {
        (self.re * other.re).plus(self.im, other.im)
    }

    /// The imaginary part of this times other*.
    #[inline(always)]
    pub fn cross(self, other: Self) -> Quad {
        (self.im * other.re).minus(self.re, other.im)
    }
}

/// A sum of complex products a b, in four parts that do not wait for each other: the sums of re·re,
/// im·im, re·im and im·re.
#[derive(Clone, Copy, Default)]
pub struct Sum([Quad; 4]);

impl Sum {
    /// Adds a b.
    #[inline(always)]
    pub fn add(&mut self, a: ComplexQuad, b: ComplexQuad) {
        let [re_re, im_im, re_im, im_re] = self.0;
        self.0 = [
            re_re.plus(a.re, b.re),
            im_im.plus(a.im, b.im),
            re_im.plus(a.re, b.im),
            im_re.plus(a.im, b.re),
        ];
    }

    /// The sum so far.
    #[inline(always)]
    pub fn total(self) -> ComplexQuad {
        ComplexQuad {
            re: self.0[0] - self.0[1],
            im: self.0[2] + self.0[3],
        }
    }
}

/// Where entry (i, j), with j ≤ i, lies in a lower triangle that is stored row after row. So
/// `packed(n, 0)` is the length of a triangle of n rows.
#[inline(always)]
pub fn packed(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

/// Σ aᵢ* bᵢ.
#[inline(always)]
pub fn inner(a: &[ComplexQuad], b: &[ComplexQuad]) -> ComplexQuad {
    let mut sum = Sum::default();
    for (a, b) in a.iter().zip(b) {
        sum.add(a.conj(), *b);
    }
    sum.total()
}

/// Sets `product` to A x, for a Hermitian A whose lower triangle is packed.
#[inline(always)]
pub fn hermitian_times(matrix: &[ComplexQuad], x: &[ComplexQuad], product: &mut [ComplexQuad]) {
    for (i, &own) in x.iter().enumerate() {
        let row = &matrix[packed(i, 0)..][..=i];
        let mut sum = Sum::default();
        // Each entry below the diagonal adds to row i, and its conjugate to an earlier row.
        for ((entry, x), product) in row[..i].iter().zip(x).zip(&mut *product) {
            sum.add(*entry, *x);
            *product = product.plus(entry.conj(), own);
        }
        product[i] = sum.total().plus_scaled(own, row[i].re);
    }
}

/// Inverts square matrices in place, by Gauss–Jordan elimination. It does not pivot, so it is for matrices such as
/// E + iη − H, whose imaginary part is definite. `pivot_row` is a buffer of one row.
#[inline(always)]
pub fn invert(matrix: &mut [ComplexQuad], pivot_row: &mut [ComplexQuad]) {
    let size = pivot_row.len();
    for step in 0..size {
        // Column `step` is not needed again, so that column of the identity takes its place, and
        // becomes a column of the inverse.
        let pivot = std::mem::replace(&mut matrix[step * size + step], ComplexQuad::ONE);
        let inverse = pivot.conj().scaled(Quad::ONE / pivot.dot(pivot));
        for (scaled, entry) in pivot_row.iter_mut().zip(&matrix[step * size..]) {
            *scaled = ComplexQuad::ZERO.plus(*entry, inverse);
        }
        for (i, row) in matrix.chunks_exact_mut(size).enumerate() {
            if i == step {
                row.copy_from_slice(pivot_row);
                continue;
            }
            // Takes off the multiple of the pivot row that clears this row's entry in that column.
            let factor = std::mem::take(&mut row[step]).scaled(-Quad::ONE);
            for (entry, scaled) in row.iter_mut().zip(&*pivot_row) {
                *entry = entry.plus(factor, *scaled);
            }
        }
    }
}
