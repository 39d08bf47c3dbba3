//! The operations.

use crate::cluster::rows;
use crate::{Cluster, Criterion, Supercells};
use seitz_clusters::{Parent, stars};
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, Treatment};
use seitz_math::rows::Rows;
use seitz_representations::KInput;
use seitz_sdk::{At, Context, Operation, Result, ensure, record};

/// A cluster's symmetry is that of the sites alone, and every site counts as a whole one.
pub(crate) const SITES_ALONE: Treatment =
    Treatment::new(OnMoments::Dropped, OnOccupancies::Dropped);

record! {
    /// Gives the shape, symmetry, shells and imperfections of clusters.
    pub struct Classify {
        /// A lattice or structure of up to three dimensions. Every atom is a site.
        lattice: LatticeInput,
        /// A table with a column `matrix`, or a list of matrices.
        supercells: Supercells,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    /// Ranks the clusters of each size by the Betts criteria.
    pub struct Rank {
        /// A lattice or structure of up to three dimensions. Every atom is a site.
        lattice: LatticeInput,
        /// A table with a column `matrix`, or a list of matrices.
        supercells: Supercells,
        /// The criteria; each breaks the ties of those before it. By default ferro_imperfection,
        /// geometric_imperfection and the shape, after bipartite_imperfection if `bipartite` is set.
        by: Option<Vec<Criterion>>,
        /// How many to keep of each size; all by default.
        top: Option<usize>,
        /// Whether to drop the clusters that are not bipartite.
        bipartite: bool = false,
        /// Drops the clusters that do not allow these k and their whole stars: labels such as K, or coefficients.
        kpoints: Option<Vec<KInput>>,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    pub struct Clusters {
        /// One row for each cluster.
        clusters: Vec<Cluster>,
    }
}

impl Operation for Classify {
    const NAME: &str = "betts.classify";
    const CITE: &[&str] =
        &["Gustiani 2015, Classifying Skewed Lattices for Quantum Cluster Calculations"];
    type Output = Clusters;

    fn run(self, context: &Context) -> Result<Clusters> {
        let sites = self
            .lattice
            .take_sites(SITES_ALONE, self.symprec, context)
            .at("lattice")?;
        let parent = Parent::of(&sites, context).at("lattice")?;
        let classified = parent
            .classify(&self.supercells, context)
            .at("supercells")?;
        Ok(Clusters {
            clusters: rows(classified),
        })
    }
}

impl Operation for Rank {
    const NAME: &str = "betts.rank";
    const CITE: &[&str] =
        &["Gustiani 2015, Classifying Skewed Lattices for Quantum Cluster Calculations"];
    type Output = Clusters;

    fn run(self, context: &Context) -> Result<Clusters> {
        ensure!(self.top != Some(0), "`top` must be positive");
        let sites = self
            .lattice
            .take_sites(SITES_ALONE, self.symprec, context)
            .at("lattice")?;
        let parent = Parent::of(&sites, context).at("lattice")?;
        let candidates: &dyn seitz_clusters::Supercells = match &self.kpoints {
            Some(points) => {
                let stars = stars(&sites, points, context).at("kpoints")?;
                &self.supercells.allowing(&stars)?
            }
            None => &self.supercells,
        };
        let top = self.top.unwrap_or(usize::MAX);
        let ranked = parent.rank(candidates, self.by, top, self.bipartite, context)?;
        Ok(Clusters {
            clusters: rows(ranked),
        })
    }
}

record! {
    /// Lists the sites and bonds of a periodic cluster, as exact diagonalisation needs them.
    ///
    /// Each bond is listed once. In a cluster one or two cells wide, a pair may have several, and a site one to itself.
    pub struct Bonds {
        /// A lattice or structure of up to three dimensions.
        lattice: LatticeInput,
        /// The cluster's vectors, as rows.
        supercell: Rows<i64>,
        /// How many shells of neighbours have bonds.
        shells: usize = 1,
        /// How far two distances in one shell may differ, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    pub struct Site {
        /// Its number, from 0.
        index: usize,
        /// Its cell, whose origin lies in [0, 1)^d of the supercell.
        cell: Vec<i64>,
        /// Which atom of the cell it is.
        atom: usize,
        /// Cartesian.
        position: Vec<f64>,
    }

    pub struct Bond {
        /// A site.
        from: usize,
        /// The site at its other end.
        to: usize,
        /// 1 for nearest neighbours.
        shell: usize,
        /// How often it crosses the boundary along each row of the supercell.
        wrap: Vec<i64>,
    }

    pub struct Graph {
        /// The sites.
        sites: Vec<Site>,
        /// The bonds.
        bonds: Vec<Bond>,
    }
}

impl Operation for Bonds {
    const NAME: &str = "betts.bonds";
    type Output = Graph;

    fn run(self, context: &Context) -> Result<Graph> {
        // Bonds depend on distances alone.
        let treatment = Treatment::new(OnMoments::Irrelevant, OnOccupancies::Dropped);
        let given = self
            .lattice
            .take_sites(treatment, self.symprec, context)
            .at("lattice")?;
        let graph = seitz_clusters::Graph::of(&given, &self.supercell, self.shells)?;
        let site_row = |site: seitz_clusters::Site| Site {
            index: site.index,
            cell: site.cell,
            atom: site.atom,
            position: site.position,
        };
        let bond_row = |bond: seitz_clusters::Bond| Bond {
            from: bond.from,
            to: bond.to,
            shell: bond.shell,
            wrap: bond.wrap,
        };
        Ok(Graph {
            sites: graph.sites.into_iter().map(site_row).collect(),
            bonds: graph.bonds.into_iter().map(bond_row).collect(),
        })
    }
}
