//! Inner loops that are written for the CPU's vector registers.
//!
//! The vector types stay within this folder and [`eigen`](crate::eigen). Callers give and get plain
//! numbers. Every lane does the same arithmetic, and products are fused with their sums in so many
//! words, so results are the same on every CPU.

pub mod chebyshev;
pub(crate) mod determinant;
pub mod fourier;
pub(crate) mod pack;
pub mod resolvent;
pub(crate) mod wide;

pub use pack::packed;
pub use wide::vectorised;
