//! Invariants, and the points where bands touch.

pub mod gap;
pub mod invariants;
pub mod mirror;
pub mod nodes;
pub mod touching;
pub mod wilson;
