//! Names of release 0.1, which stay valid. The science is in `seitz-clusters`.

use crate::cluster::rows;
use crate::{Cluster, Criterion, Supercells};
use seitz_sdk::{Context, Result};
use seitz_symmetry::Sites;

/// A lattice, whose clusters come as rows.
pub struct Parent(seitz_clusters::Parent);

impl Parent {
    /// The lattice of a structure in which every atom is a site.
    pub fn new(sites: &Sites) -> Result<Self> {
        seitz_clusters::Parent::new(sites).map(Self)
    }

    /// The criteria of each supercell, in the order given.
    pub fn classify(&self, matrices: &Supercells, context: &Context) -> Result<Vec<Cluster>> {
        self.0.classify(matrices, context).map(rows)
    }

    /// The best `top` of each size, by size and then rank.
    pub fn rank(
        &self,
        matrices: &Supercells,
        by: Option<Vec<Criterion>>,
        top: usize,
        bipartite: bool,
        context: &Context,
    ) -> Result<Vec<Cluster>> {
        self.0.rank(matrices, by, top, bipartite, context).map(rows)
    }
}
