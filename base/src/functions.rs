//! The functions and the power that every formula shares, so that a formula has one value wherever it is written.
//!
//! Each is the real function where that is real, and otherwise the principal branch of the complex one.

use num_complex::Complex64;

/// A function of one number.
pub struct Function {
    /// Its name in a formula.
    pub name: &'static str,
    real: fn(f64) -> f64,
    complex: fn(Complex64) -> Complex64,
}

const fn function(
    name: &'static str,
    real: fn(f64) -> f64,
    complex: fn(Complex64) -> Complex64,
) -> Function {
    Function {
        name,
        real,
        complex,
    }
}

/// Every function that a formula may call.
pub const FUNCTIONS: [Function; 15] = [
    function("abs", f64::abs, |z| z.norm().into()),
    function("conj", |x| x, |z| z.conj()),
    function("sqrt", f64::sqrt, Complex64::sqrt),
    function("exp", f64::exp, Complex64::exp),
    function("log", f64::ln, Complex64::ln),
    function("log10", f64::log10, Complex64::log10),
    function("sin", f64::sin, Complex64::sin),
    function("cos", f64::cos, Complex64::cos),
    function("tan", f64::tan, Complex64::tan),
    function("asin", f64::asin, Complex64::asin),
    function("acos", f64::acos, Complex64::acos),
    function("atan", f64::atan, Complex64::atan),
    function("sinh", f64::sinh, Complex64::sinh),
    function("cosh", f64::cosh, Complex64::cosh),
    function("tanh", f64::tanh, Complex64::tanh),
];

/// The same number without a −0, which would put it on the other side of a branch cut.
fn without_negative_zero(z: Complex64) -> Complex64 {
    Complex64::new(z.re + 0.0, z.im + 0.0)
}

impl Function {
    /// Its value at `z`.
    pub fn at(&self, z: Complex64) -> Complex64 {
        if z.im == 0.0 {
            let real = (self.real)(z.re);
            if !real.is_nan() {
                return real.into();
            }
        }
        (self.complex)(without_negative_zero(z))
    }
}

/// `base` to the power `exponent`.
pub fn power(base: Complex64, exponent: Complex64) -> Complex64 {
    /// Up to here repeated products are as exact as the polar form, and they keep i² real.
    const MAX_BY_PRODUCTS: f64 = 64.0;
    let is_whole = exponent.im == 0.0 && exponent.re.fract() == 0.0;
    if base.im == 0.0 && exponent.im == 0.0 && (base.re >= 0.0 || is_whole) {
        base.re.powf(exponent.re).into()
    } else if is_whole && exponent.re.abs() <= MAX_BY_PRODUCTS {
        base.powi(exponent.re as i32)
    } else {
        without_negative_zero(base).powc(exponent)
    }
}

/// `dividend` over `divisor`, rounded once if the divisor is real.
pub fn quotient(dividend: Complex64, divisor: Complex64) -> Complex64 {
    if divisor.im == 0.0 {
        dividend / divisor.re
    } else {
        dividend / divisor
    }
}
