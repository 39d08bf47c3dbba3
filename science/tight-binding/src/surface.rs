//! Half-infinite crystals: how they are [`cut`], the [`green`] function of their layers or its [`decimation`], and the
//! [`spectra`] that follow from it.

pub mod cut;
mod decimation;
mod green;
mod path;
mod reversal;
pub mod spectra;
