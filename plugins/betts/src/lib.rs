//! The operations `betts.*`, on `seitz-clusters`.

#![warn(missing_docs)]

mod cluster;
mod given;
mod ops;
mod released;
mod symmetry;

pub use cluster::Cluster;
pub use given::Supercells;
pub use released::Parent;
pub use seitz_clusters::Criterion;

seitz_sdk::plugin!(betts: ops::Classify, ops::Rank, ops::Bonds, symmetry::Symmetry);
