//! The paths that modules had in release 0.1, which stay valid.

pub use crate::eigen::{banded, dense, householder, lanes, nearest, sparse, sturm};
pub use crate::exact::{integer, normal_form, supercell};
pub use crate::kernels::{fourier, quad};
