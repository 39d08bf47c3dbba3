//! Inner loops that are written for the CPU's vector registers.

pub mod fourier;
pub mod quad;
pub(crate) mod wide;
