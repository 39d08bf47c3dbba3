//! Arithmetic. Integers stay exact, and a real number becomes complex where it must.

use crate::{Error, Result, bail, ensure};
use num_complex::Complex64;
use seitz_base::functions::{power, quotient};
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug)]
pub enum Number {
    Int(i128),
    Real(f64),
    Complex(Complex64),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
}

impl Operator {
    /// How it is written.
    pub fn sign(self) -> &'static str {
        ["+", "-", "*", "/", "//", "%", "**"][self as usize]
    }
}

impl Number {
    /// A computed number: real if its imaginary part is zero.
    pub fn computed(z: Complex64) -> Result<Self> {
        ensure!(!z.is_nan(), "the result is not a finite number");
        Ok(if z.im == 0.0 {
            Self::Real(z.re)
        } else {
            Self::Complex(z)
        })
    }

    pub fn complex(self) -> Complex64 {
        match self {
            Self::Int(number) => (number as f64).into(),
            Self::Real(number) => number.into(),
            Self::Complex(number) => number,
        }
    }

    /// Its value where only a real number will do.
    pub fn real(self) -> Result<f64> {
        /// The imaginary part that rounding leaves of `exp(i * pi)`.
        const ROUNDING: f64 = 1e-14;
        let z = self.complex();
        ensure!(
            z.im.abs() <= ROUNDING * z.re.abs(),
            "{z} is complex; take its `.re`, its `.im` or its `abs`"
        );
        Ok(z.re)
    }

    pub fn equals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => left == right,
            _ => self.complex() == other.complex(),
        }
    }

    pub fn compare(self, other: Self) -> Result<Ordering> {
        if let (Self::Int(left), Self::Int(right)) = (self, other) {
            return Ok(left.cmp(&right));
        }
        let order = self.real()?.partial_cmp(&other.real()?);
        order.ok_or_else(|| Error::new("a NaN cannot be compared"))
    }

    /// `self operator right`, as Python computes it.
    pub fn apply(self, operator: Operator, right: Self) -> Result<Self> {
        use Operator::*;
        let x = self.complex();
        let y = right.complex();
        let divides_by_zero = match operator {
            Divide | FloorDivide | Remainder => y == Complex64::ZERO,
            Power => x == Complex64::ZERO && y.re < 0.0,
            _ => false,
        };
        ensure!(!divides_by_zero, "it divides by zero");
        if let (Self::Int(left), Self::Int(right)) = (self, right)
            && operator != Divide
            && let Some(exact) = exactly(left, operator, right)
        {
            return Ok(Self::Int(exact));
        }
        Self::computed(match operator {
            Add => x + y,
            Subtract => x - y,
            Multiply if x.im == 0.0 && y.im == 0.0 => (x.re * y.re).into(),
            Multiply => x * y,
            Divide => quotient(x, y),
            FloorDivide => floor_divide(self.real()?, right.real()?).0.into(),
            Remainder => floor_divide(self.real()?, right.real()?).1.into(),
            Power => power(x, y),
        })
    }

    /// The integer that a whole real number is.
    pub fn whole(number: f64) -> Result<Self> {
        /// Beyond this a float no longer tells one integer from the next.
        const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
        if number.abs() > LARGEST_EXACT {
            bail!("{number:e} is too large for an exact integer");
        }
        Ok(Self::Int(number as i128))
    }
}

/// `None` if the result is no integer of 128 bits, and so must be a real number.
fn exactly(left: i128, operator: Operator, right: i128) -> Option<i128> {
    let floor = || {
        let is_rounded_up = left.checked_rem(right)? != 0 && (left < 0) != (right < 0);
        Some(left / right - i128::from(is_rounded_up))
    };
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => None,
        Operator::FloorDivide => floor(),
        Operator::Remainder => left.checked_sub(floor()?.checked_mul(right)?),
        Operator::Power => left.checked_pow(u32::try_from(right).ok()?),
    }
}

/// The whole quotient, and a remainder with the sign of the divisor.
fn floor_divide(dividend: f64, divisor: f64) -> (f64, f64) {
    let mut remainder = dividend % divisor;
    if remainder != 0.0 && (remainder < 0.0) != (divisor < 0.0) {
        remainder += divisor;
    }
    (((dividend - remainder) / divisor).round(), remainder)
}
