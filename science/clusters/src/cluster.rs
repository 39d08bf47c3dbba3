//! Every criterion of a cluster.

use crate::{Parent, Supercells};
use seitz_base::{Context, Result};
use seitz_math::fixed;
use seitz_math::rows::{self, Rows};
use seitz_math::supercell::Supercell;
use seitz_symmetry::laue_class;

/// A cluster and its criteria.
#[derive(Clone, Debug)]
pub struct Cluster {
    /// The number of cells.
    pub size: usize,
    /// Its place among those of its size, from 1; null from `betts.classify`.
    pub rank: Option<usize>,
    /// In 2D, a name such as 16d4 that equivalent clusters share.
    pub label: Option<String>,
    /// The most compact basis.
    pub matrix: Rows<i64>,
    /// In 2D, √(2|a||b| / (|a+b||a−b|)); 1 for a square.
    pub sqrt_squareness: Option<f64>,
    /// In 3D, at least 1; 1 for a cube.
    pub cubicity: Option<f64>,
    /// The rotations that keep the superlattice.
    pub point_group: String,
    /// Their number.
    pub point_group_order: usize,
    /// The number of sites at each distance of the infinite lattice.
    pub geometric_shells: Vec<usize>,
    /// The number of sites 1, 2, 3, … bonds away; null, as are the next three, if the bonds do not connect.
    pub topological_shells: Option<Vec<usize>>,
    /// I_F, the imperfection of the topological shells.
    pub ferro_imperfection: Option<usize>,
    /// Whether the wrapped bonds admit two colours.
    pub bipartite: Option<bool>,
    /// I_B, the imperfections of the odd and of the even shells together; null unless bipartite.
    pub bipartite_imperfection: Option<usize>,
    /// J, the imperfection of the geometric shells.
    pub geometric_imperfection: usize,
}

impl Parent {
    /// The criteria of each supercell, in the order given.
    pub fn classify(&self, matrices: &dyn Supercells, context: &Context) -> Result<Vec<Cluster>> {
        self.describe(&self.supercells(matrices, context)?, context)
    }

    pub(crate) fn describe(
        &self,
        supercells: &[Supercell],
        context: &Context,
    ) -> Result<Vec<Cluster>> {
        let distances = self.full_shells(supercells.iter())?;
        let steps = self.full_topology(supercells.iter().map(Supercell::size).max().unwrap_or(0));
        context.map(supercells.len(), |index| {
            let supercell = &supercells[index];
            let (geometric_shells, geometric_imperfection) = self.geometric(supercell, &distances);
            let kept = self.stabiliser(supercell);
            let topology = steps
                .as_ref()
                .and_then(|full| self.topology(supercell, full, usize::MAX));
            let point_group = match self.dimension {
                1 => Some("-1"),
                2 => laue_class(
                    &kept
                        .iter()
                        .map(|r| [[r[0][0], r[0][1]], [r[1][0], r[1][1]]])
                        .collect::<Vec<_>>(),
                ),
                _ => laue_class(&kept),
            };
            let [matrix, to_reduced] =
                [&supercell.matrix, &self.to_reduced].map(|m| fixed::corner(m, self.dimension));
            Ok(Cluster {
                size: supercell.size(),
                rank: None,
                label: self.label(supercell),
                matrix: rows::checked_multiply(&matrix, &to_reduced)?,
                sqrt_squareness: self.sqrt_squareness(supercell),
                cubicity: self.cubicity(supercell),
                point_group: point_group.unwrap_or_default().into(),
                point_group_order: 2 * kept.len(),
                geometric_shells,
                ferro_imperfection: topology
                    .as_ref()
                    .map(|topology| topology.ferro_imperfection),
                bipartite: topology
                    .as_ref()
                    .map(|topology| topology.bipartite_imperfection.is_some()),
                bipartite_imperfection: topology
                    .as_ref()
                    .and_then(|topology| topology.bipartite_imperfection),
                topological_shells: topology.map(|topology| topology.shells),
                geometric_imperfection,
            })
        })
    }
}
