//! How a crystal's operations act on a model.

pub mod bonds;
pub mod labels;
pub mod mismatch;
pub mod orbitals;
pub mod symmetric;
pub mod symmetrise;
