//! Sixteen numbers that go through the same arithmetic, in several vector registers.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

/// Several registers' worth, so that one division's latency hides another's.
pub const LANES: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Lanes(pub [f64; LANES]);

#[derive(Clone, Copy, Debug, Default)]
pub struct ComplexLanes {
    pub re: Lanes,
    pub im: Lanes,
}

/// Runs `work`, compiled for the CPU's vector instructions as far as it is inlined. On aarch64 every CPU has them.
#[multiversion::multiversion(targets(
    "x86_64+avx2+fma+avx512f+avx512dq+avx512vl",
    "x86_64+avx2+fma"
))]
pub fn vectorised<T, Work: FnOnce() -> T>(work: Work) -> T {
    work()
}

impl Lanes {
    #[inline(always)]
    pub fn splat(x: f64) -> Self {
        Self([x; LANES])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    /// This plus a b, rounded once.
    #[inline(always)]
    pub fn plus(mut self, a: Self, b: Self) -> Self {
        for lane in 0..LANES {
            self.0[lane] = a.0[lane].mul_add(b.0[lane], self.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        self.zip(self, |x, _| x.sqrt())
    }

    /// `then` in the lanes where this exceeds `threshold`, and `otherwise` elsewhere.
    #[inline(always)]
    pub(crate) fn above(self, threshold: f64, then: Self, mut otherwise: Self) -> Self {
        for lane in 0..LANES {
            otherwise.0[lane] = if self.0[lane] > threshold {
                then.0[lane]
            } else {
                otherwise.0[lane]
            };
        }
        otherwise
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident),+) => {$(
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $trait::$method)
            }
        }
    )+};
}
lanewise!(Add add, Sub sub, Mul mul, Div div);

impl ComplexLanes {
    pub fn from_fn(value: impl Fn(usize) -> crate::Complex64) -> Self {
        let values: [_; LANES] = from_fn(value);
        Self {
            re: Lanes(values.map(|z| z.re)),
            im: Lanes(values.map(|z| z.im)),
        }
    }

    #[inline(always)]
    pub fn splat(z: crate::Complex64) -> Self {
        Self {
            re: Lanes::splat(z.re),
            im: Lanes::splat(z.im),
        }
    }

    /// This plus a b.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re + (a.re * b.re - a.im * b.im),
            im: self.im + (a.re * b.im + a.im * b.re),
        }
    }
}
