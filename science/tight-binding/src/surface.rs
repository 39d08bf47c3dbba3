//! Half-infinite crystals.

pub mod green;
pub mod spectra;
