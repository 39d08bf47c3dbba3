//! Superlattices in any dimension: enumeration up to symmetry, and comparison.
//!
//! A supercell is an integer matrix whose rows are its vectors in the lattice's basis.
//!
//! ```
//! let fcc = seitz_symmetry::Structure::named("fcc").unwrap().laue_symmetry(None)?;
//! let (_, count) = seitz_superlattices::enumerate(&fcc, &[4], true, &seitz_base::Context::serial())?.remove(0);
//! assert_eq!((count.all, count.unique), (35, 7));
//! # Ok::<(), seitz_base::Error>(())
//! ```

#![warn(missing_docs)]

mod classes;
mod compare;
mod cyclic;
mod defect;
mod enumerate;
mod numbering;

pub use classes::Classes;
pub use compare::{Comparison, compare};
pub use defect::{Roomiest, roomiest};
pub use enumerate::{Count, enumerate};
