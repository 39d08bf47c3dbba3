//! Names for wavevectors and irreps: the published ones where they are at hand, and otherwise
//! seitz's own.

mod assign;
mod k_types;
mod location;
mod published;
mod spelling;

pub(super) use assign::{Labels, assign};
pub use k_types::KType;
pub use location::Location;
pub use spelling::spelling;
