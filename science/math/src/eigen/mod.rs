//! Eigenvalues and eigenvectors of Hermitian matrices.
//!
//! [`dense`] suits any one matrix. [`lanes`] and [`householder`] solve many small ones at once,
//! [`banded`] and [`sturm`] give every level of a long narrow sample, and [`nearest`] a few levels
//! of a large [`sparse`] one.

pub mod banded;
pub mod dense;
pub mod householder;
pub mod lanes;
pub mod nearest;
mod roots;
pub mod sparse;
pub mod sturm;
