//! A few numbers that go through the same arithmetic, one in each lane of the vector registers.
//!
//! Products are fused with their sums, which rounds alike on every CPU. Use these inside
//! [`vectorised`](crate::kernels::vectorised).

use crate::Complex64;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::atomic::{Ordering, compiler_fence};

/// `W` real numbers.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct Pack<const W: usize>(pub [f64; W]);

/// `W` complex numbers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct ComplexPack<const W: usize> {
    /// Their real parts.
    pub re: Pack<W>,
    /// Their imaginary parts.
    pub im: Pack<W>,
}

/// Four real numbers.
pub type Quad = Pack<4>;
/// Four complex numbers.
pub type ComplexQuad = ComplexPack<4>;

impl<const W: usize> Default for Pack<W> {
    #[inline(always)]
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const W: usize> Pack<W> {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0.0; W]);
    /// One in every lane.
    pub const ONE: Self = Self([1.0; W]);

    /// The same number in every lane.
    #[inline(always)]
    pub fn splat(x: f64) -> Self {
        Self([x; W])
    }

    /// From the value of each lane.
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut pack = Self::ZERO;
        for lane in 0..W {
            pack.0[lane] = value(lane);
        }
        pack
    }

    /// This plus a b.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self::from_fn(|lane| a.0[lane].mul_add(b.0[lane], self.0[lane]))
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
}

impl Quad {
    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[1]) + (self.0[2] + self.0[3])
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident $sign:tt),+) => {$(
        impl<const W: usize> $trait for Pack<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self(b): Self) -> Self {
                Self::from_fn(|lane| self.0[lane] $sign b[lane])
            }
        }
    )+};
}
lanewise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl<const W: usize> Neg for Pack<W> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_fn(|lane| -self.0[lane])
    }
}

impl<const W: usize> ComplexPack<W> {
    /// Zero in every lane.
    pub const ZERO: Self = Self {
        re: Pack::ZERO,
        im: Pack::ZERO,
    };
    /// One in every lane.
    pub const ONE: Self = Self {
        re: Pack::ONE,
        im: Pack::ZERO,
    };

    /// From the value of each lane.
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> Complex64) -> Self {
        Self {
            re: Pack::from_fn(|lane| value(lane).re),
            im: Pack::from_fn(|lane| value(lane).im),
        }
    }

    /// The same number in every lane.
    #[inline(always)]
    pub(crate) fn splat(z: Complex64) -> Self {
        Self {
            re: Pack::splat(z.re),
            im: Pack::splat(z.im),
        }
    }

    /// The number in one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.0[lane], self.im.0[lane])
    }

    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, z: Complex64) {
        self.re.0[lane] = z.re;
        self.im.0[lane] = z.im;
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
    pub fn plus_scaled(self, a: Self, factor: Pack<W>) -> Self {
        Self {
            re: self.re.plus(a.re, factor),
            im: self.im.plus(a.im, factor),
        }
    }

    /// This times a real number.
    #[inline(always)]
    pub fn scaled(self, factor: Pack<W>) -> Self {
        Self {
            re: self.re * factor,
            im: self.im * factor,
        }
    }

    /// The real part of this times other*.
    #[inline(always)]
    pub fn dot(self, other: Self) -> Pack<W> {
        (self.re * other.re).plus(self.im, other.im)
    }

    /// The imaginary part of this times other*.
    #[inline(always)]
    pub fn cross(self, other: Self) -> Pack<W> {
        (self.im * other.re).minus(self.re, other.im)
    }
}

/// A sum of complex products a b, in four parts that do not wait for each other: the sums of re·re,
/// im·im, re·im and im·re.
#[derive(Clone, Copy, Default)]
pub struct Sum<const W: usize>([Pack<W>; 4]);

impl<const W: usize> Sum<W> {
    /// Adds a b.
    #[inline(always)]
    pub fn add(&mut self, a: ComplexPack<W>, b: ComplexPack<W>) {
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
    pub fn total(self) -> ComplexPack<W> {
        ComplexPack {
            re: self.0[0] - self.0[1],
            im: self.0[2] + self.0[3],
        }
    }
}

/// Belongs in each loop that updates one pack after another, and is no instruction itself.
///
/// With AVX-512 the compiler would otherwise vectorise such a loop across its turns, and not across the
/// lanes. That takes gathers and scatters, and is up to ten times as slow.
#[inline(always)]
pub fn one_turn_at_a_time() {
    compiler_fence(Ordering::SeqCst);
}

/// Where entry (i, j), with j ≤ i, lies in a lower triangle that is stored row after row. So
/// `packed(n, 0)` is the length of a triangle of n rows.
#[inline(always)]
pub fn packed(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

/// Σ aᵢ* bᵢ.
#[inline(always)]
pub fn inner<const W: usize>(a: &[ComplexPack<W>], b: &[ComplexPack<W>]) -> ComplexPack<W> {
    let mut sum = Sum::default();
    for (a, b) in a.iter().zip(b) {
        sum.add(a.conj(), *b);
    }
    sum.total()
}

/// Sets `product` to A x, for a Hermitian A whose lower triangle is packed.
#[inline(always)]
pub fn hermitian_times<const W: usize>(
    matrix: &[ComplexPack<W>],
    x: &[ComplexPack<W>],
    product: &mut [ComplexPack<W>],
) {
    for (i, &own) in x.iter().enumerate() {
        let row = &matrix[packed(i, 0)..][..=i];
        let mut sum = Sum::default();
        // Each entry below the diagonal adds to row i, and its conjugate to an earlier row.
        for ((entry, x), product) in row[..i].iter().zip(x).zip(&mut *product) {
            one_turn_at_a_time();
            sum.add(*entry, *x);
            *product = product.plus(entry.conj(), own);
        }
        product[i] = sum.total().plus_scaled(own, row[i].re);
    }
}

/// Inverts square matrices in place, by Gauss–Jordan elimination. It does not pivot, so it is for matrices such as
/// E + iη − H, whose imaginary part is definite. `pivot_row` is a buffer of one row.
#[inline(always)]
pub fn invert<const W: usize>(matrix: &mut [ComplexPack<W>], pivot_row: &mut [ComplexPack<W>]) {
    let size = pivot_row.len();
    for step in 0..size {
        // Column `step` is not needed again, so that column of the identity takes its place, and
        // becomes a column of the inverse.
        let pivot = std::mem::replace(&mut matrix[step * size + step], ComplexPack::ONE);
        let inverse = pivot.conj().scaled(Pack::ONE / pivot.dot(pivot));
        for (scaled, entry) in pivot_row.iter_mut().zip(&matrix[step * size..]) {
            one_turn_at_a_time();
            *scaled = ComplexPack::ZERO.plus(*entry, inverse);
        }
        for (i, row) in matrix.chunks_exact_mut(size).enumerate() {
            if i == step {
                row.copy_from_slice(pivot_row);
                continue;
            }
            // Takes off the multiple of the pivot row that clears this row's entry in that column.
            let factor = std::mem::take(&mut row[step]).scaled(-Pack::ONE);
            for (entry, scaled) in row.iter_mut().zip(&*pivot_row) {
                one_turn_at_a_time();
                *entry = entry.plus(factor, *scaled);
            }
        }
    }
}
