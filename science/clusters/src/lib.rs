//! The criteria by which Betts and co-workers choose finite clusters, as Gustiani (2015, chapter 6)
//! defines them for the square lattice, here for any lattice or structure of up to three
//! dimensions.
//!
//! A cluster is the lattice modulo a superlattice, so nothing depends on the basis that either is
//! given in.
//!
//! ```
//! use seitz_symmetry::{Sites, Structure};
//!
//! let square = seitz_clusters::Parent::new(&Sites { structure: Structure::named("square").unwrap(), symprec: None })?;
//! let ten_sites = vec![vec![vec![3, 1], vec![-1, 3]]];
//! let cluster = square.classify(&ten_sites, &seitz_base::Context::serial())?.remove(0);
//! assert_eq!((cluster.size, cluster.bipartite), (10, Some(true)));
//! # Ok::<(), seitz_base::Error>(())
//! ```

#![warn(missing_docs)]

mod cluster;
mod geometric;
mod given;
mod graph;
mod parent;
mod rank;
mod rings;
mod sectors;
mod shape;
mod shells;
mod stars;
mod topological;

pub use cluster::Cluster;
pub use given::Supercells;
pub use graph::{Bond, Graph, Site};
pub use parent::Parent;
pub use rank::Criterion;
pub use sectors::{ClusterSymmetry, Momentum};
pub use stars::{allows, stars};
