//! The operations `kgrid.*`, on `seitz-brillouin`.

#![warn(missing_docs)]

mod ops;
#[cfg(test)]
mod tests;

pub use seitz_brillouin::{Choice, Code, Demand, Gamma, Grid, Group, Orbits, first_zone, search};
pub use seitz_kinds::{Path, Tick};

seitz_sdk::plugin!(kgrid, tables = seitz_symmetry::TABLES: ops::Reduce, ops::Search, ops::FindPath, ops::Write, ops::Plane);
