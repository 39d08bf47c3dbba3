//! What can go wrong in a calculation.

use std::fmt;

/// A value, or why it could not be computed.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a calculation failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The rows of a matrix are linearly dependent.
    Singular,
    /// An integer does not fit in 64 bits.
    Overflow,
    /// Input that makes no sense or is past a limit, and what would work.
    Invalid(String),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Singular => write!(
                out,
                "the matrix is singular: its rows are linearly dependent and span no volume"
            ),
            Self::Overflow => write!(out, "an integer is too large for the limit of 64 bits"),
            Self::Invalid(message) => write!(out, "{message}"),
        }
    }
}

impl std::error::Error for Error {}

/// An [`Error::Invalid`] with a formatted message.
#[macro_export]
macro_rules! invalid {
    ($($message:tt)+) => { $crate::Error::Invalid(format!($($message)+)) };
}

/// Returns an [`Error::Invalid`] unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err($crate::invalid!($($message)+)),
        }
    };
}
