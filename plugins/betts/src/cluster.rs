//! Clusters as rows of a table.

use seitz_math::rows::Rows;
use seitz_sdk::record;

record! {
    /// A cluster and its criteria.
    pub struct Cluster {
        /// The number of cells.
        size: usize,
        /// Its place among those of its size, from 1; null from `betts.classify`.
        rank: Option<usize>,
        /// In 2D, a name such as 16d4 that equivalent clusters share.
        label: Option<String>,
        /// The most compact basis.
        matrix: Rows<i64>,
        /// In 2D, √(2|a||b| / (|a+b||a−b|)); 1 for a square.
        sqrt_squareness: Option<f64>,
        /// In 3D, at least 1; 1 for a cube.
        cubicity: Option<f64>,
        /// The rotations that keep the superlattice.
        point_group: String,
        /// Their number.
        point_group_order: usize,
        /// The number of sites at each distance of the infinite lattice.
        geometric_shells: Vec<usize>,
        /// The number of sites 1, 2, 3, … bonds away; null, as are the next three, if the bonds do not connect.
        topological_shells: Option<Vec<usize>>,
        /// I_F, the imperfection of the topological shells.
        ferro_imperfection: Option<usize>,
        /// Whether the wrapped bonds admit two colours.
        bipartite: Option<bool>,
        /// I_B, the imperfections of the odd and of the even shells together; null unless bipartite.
        bipartite_imperfection: Option<usize>,
        /// J, the imperfection of the geometric shells.
        geometric_imperfection: usize,
    }
}

impl From<seitz_clusters::Cluster> for Cluster {
    fn from(cluster: seitz_clusters::Cluster) -> Self {
        Self {
            size: cluster.size,
            rank: cluster.rank,
            label: cluster.label,
            matrix: cluster.matrix,
            sqrt_squareness: cluster.sqrt_squareness,
            cubicity: cluster.cubicity,
            point_group: cluster.point_group,
            point_group_order: cluster.point_group_order,
            geometric_shells: cluster.geometric_shells,
            topological_shells: cluster.topological_shells,
            ferro_imperfection: cluster.ferro_imperfection,
            bipartite: cluster.bipartite,
            bipartite_imperfection: cluster.bipartite_imperfection,
            geometric_imperfection: cluster.geometric_imperfection,
        }
    }
}

/// The rows of some clusters.
pub(crate) fn rows(clusters: Vec<seitz_clusters::Cluster>) -> Vec<Cluster> {
    clusters.into_iter().map(Cluster::from).collect()
}
