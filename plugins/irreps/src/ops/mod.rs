//! The operations: their parameters, their outputs, and what `seitz call` prints.

mod breaking;
mod invariants;
mod kpoints;
mod little;
mod point;
mod relations;
mod shared;
mod star_listing;
mod transitions;

pub use invariants::Invariants;
pub use kpoints::Kpoints;
pub use little::{Full, Little};
pub use point::Point;
pub use relations::{Compatibility, Product, Subduce};
pub use transitions::{Isotropy, Landau};
