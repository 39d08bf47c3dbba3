//! Sums over the zone.

pub mod curvature;
pub mod dos;
pub mod edges;
pub mod fermi;
pub mod hall;
pub mod simplex;
