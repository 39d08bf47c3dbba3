//! Finite clusters.

pub mod cluster;
pub mod flake;
pub mod large;
