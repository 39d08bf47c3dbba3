//! How exact numbers are told apart, although they are held as floats.

use seitz_math::Complex64;

/// A number below this is an exact zero. Characters and matrix entries are sums of a few hundred
/// terms of size 1 at most, and those that differ do so by far more than this.
pub const NEGLIGIBLE: f64 = 1e-6;

/// The most that a few hundred operations on floats of size 1 can be off by.
pub(crate) const FLOAT_ERROR: f64 = 1e-13;

/// Whether a number is an exact zero but for rounding.
pub fn is_negligible(z: Complex64) -> bool {
    z.norm_sqr() < NEGLIGIBLE * NEGLIGIBLE
}

/// A multiple of 1/2 without its rounding error; any other number as it is.
pub fn tidy(x: f64) -> f64 {
    // This is `round`, which would be a call into libm in the innermost loops.
    let halves = (2.0 * x + 0.5f64.copysign(x)) as i32;
    let nearest = f64::from(halves) / 2.0;
    if (x - nearest).abs() < FLOAT_ERROR {
        nearest
    } else {
        x
    }
}

/// [`tidy`] on the real part and on the imaginary part.
pub fn tidy_complex(z: Complex64) -> Complex64 {
    Complex64::new(tidy(z.re), tidy(z.im))
}
