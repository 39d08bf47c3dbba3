//! Levels and states.

pub mod bands;
pub mod bloch;
pub mod fit;
pub mod kpoints;
pub mod levels;
pub mod slabs;
pub mod sweep;
pub mod velocity;
