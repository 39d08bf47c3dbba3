//! Eigenvalues and eigenvectors of Hermitian matrices.
//!
//! | module | suits |
//! | --- | --- |
//! | [`dense`] | any one matrix |
//! | [`batched`] | many small matrices, such as H(k) on a grid; it is several times as fast |
//! | [`banded`] and [`sturm`] | every level of a long narrow sample, in O(n² b) time |
//! | [`nearest`] | a few levels of a large [`sparse`] matrix |

pub mod banded;
pub mod batched;
mod chase;
pub mod dense;
mod householder;
pub(crate) mod levels;
pub mod nearest;
mod roots;
mod singly;
pub mod sparse;
pub(crate) mod states;
pub mod sturm;
