//! How irreps are related: in a subgroup, in a product, and along a line of the Brillouin zone.

mod compatibility;
mod products;
mod reduction;
mod subduction;

pub use compatibility::{compatibility, point_toward};
pub use products::{Product, Square, arm_sums};
pub use reduction::{Constituent, Reducer, Reduction, StarCount};
pub use subduction::subduce;
