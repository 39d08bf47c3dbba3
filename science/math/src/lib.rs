//! Exact integer algebra, lattice reduction and linear algebra. Vectors are rows throughout.
//!
//! ```
//! use seitz_math::{Complex64, dense::CMatrix, normal_form::smith};
//!
//! assert_eq!(smith(&[vec![2, 4], vec![6, 8]])?.diagonal, [2, 4]);
//! let sigma_x = CMatrix::from_fn(2, 2, |i, j| Complex64::from(f64::from(i != j)));
//! assert!((sigma_x.eigenvalues()?[1] - 1.0).abs() < 1e-14);
//! # Ok::<(), seitz_math::Error>(())
//! ```

#![warn(missing_docs)]

pub mod eigen;
mod error;
pub mod exact;
pub mod fixed;
pub mod group;
pub mod isometry;
pub mod kernels;
pub mod polynomials;
pub mod reduce;
mod released;
pub mod rows;
mod short_vectors;
pub mod su2;
pub mod subspace;

pub use error::{Error, Result};
pub use num_complex::Complex64;
pub use num_integer::{gcd, lcm};
pub use released::*;

/// An exact fraction. Overflow is checked in every profile, and inputs are bounded so that it does
/// not occur.
pub type Rational = num_rational::Ratio<i64>;
