//! Every criterion of a cluster.

use crate::{Parent, Supercells, geometric, topological};
use seitz_base::{Context, Result};
use seitz_math::fixed;
use seitz_math::rows::{self, Rows};
use seitz_math::supercell::Supercell;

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
    /// The number of sites 1, 2, 3, … bonds away; null, as are the next three, if the bonds do not
    /// connect.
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

    /// The criteria of supercells that are in the reduced basis.
    pub(crate) fn describe(
        &self,
        supercells: &[Supercell],
        context: &Context,
    ) -> Result<Vec<Cluster>> {
        let by_distance = self.full_shells(supercells.iter())?;
        let by_bonds =
            self.full_topology(supercells.iter().map(Supercell::size).max().unwrap_or(0));
        if by_bonds.is_none() {
            context.warn(
                "the bonds between nearest neighbours do not connect all sites, so the topological \
                 shells and the criteria that rest on them are null",
            );
        }
        context.map(supercells.len(), |index| {
            self.cluster(&supercells[index], &by_distance, by_bonds.as_ref())
        })
    }

    /// One cluster, given the shells of the infinite lattice.
    fn cluster(
        &self,
        supercell: &Supercell,
        by_distance: &geometric::FullShells,
        by_bonds: Option<&topological::FullShells>,
    ) -> Result<Cluster> {
        let geometry = self.geometry(supercell, by_distance);
        let topology = by_bonds.and_then(|full| self.topology(supercell, full, usize::MAX));
        let bipartite_imperfection = topology
            .as_ref()
            .and_then(|found| found.bipartite_imperfection);
        let stabiliser = self.stabiliser(supercell);
        let in_reduced = fixed::corner(&supercell.matrix, self.dimension);
        let to_given = fixed::corner(&self.to_reduced, self.dimension);
        Ok(Cluster {
            size: supercell.size(),
            rank: None,
            label: self.label(supercell),
            matrix: rows::checked_multiply(&in_reduced, &to_given)?,
            sqrt_squareness: self.sqrt_squareness(supercell),
            cubicity: self.cubicity(supercell),
            point_group: self.symbol(&stabiliser).into(),
            point_group_order: 2 * stabiliser.len(),
            geometric_shells: geometry.shells,
            geometric_imperfection: geometry.imperfection,
            ferro_imperfection: topology.as_ref().map(|found| found.ferro_imperfection),
            bipartite: topology
                .is_some()
                .then_some(bipartite_imperfection.is_some()),
            bipartite_imperfection,
            topological_shells: topology.map(|found| found.shells),
        })
    }
}
