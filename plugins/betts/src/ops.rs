//! The operations.

use crate::{Cluster, Criterion, Parent, Supercells};
use seitz_clusters::{allows, stars};
use seitz_kinds::LatticeInput;
use seitz_math::rows::Rows;
use seitz_representations::KInput;
use seitz_sdk::{At, Context, Operation, Result, ensure, record};

fn parent(lattice: &LatticeInput, symprec: Option<f64>, context: &Context) -> Result<Parent> {
    lattice
        .sites(symprec, context)
        .and_then(|sites| Parent::new(&sites))
        .at("lattice")
}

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
    type Output = Clusters;

    fn run(self, context: &Context) -> Result<Clusters> {
        let parent = parent(&self.lattice, self.symprec, context)?;
        Ok(Clusters {
            clusters: parent
                .classify(&self.supercells, context)
                .at("supercells")?,
        })
    }
}

impl Operation for Rank {
    const NAME: &str = "betts.rank";
    type Output = Clusters;

    fn run(self, context: &Context) -> Result<Clusters> {
        ensure!(self.top != Some(0), "`top` must be positive");
        let parent = parent(&self.lattice, self.symprec, context)?;
        let top = self.top.unwrap_or(usize::MAX);
        let allowed = |points: Vec<KInput>| -> Result<Vec<_>> {
            let stars = stars(
                &self.lattice.sites(self.symprec, context)?,
                &points,
                context,
            )
            .at("kpoints")?;
            let given: &dyn seitz_clusters::Supercells = &self.supercells;
            (0..given.count())
                .map(|at| given.matrix(at))
                .filter(|matrix| {
                    matrix
                        .as_ref()
                        .map_or(true, |matrix| allows(matrix, &stars))
                })
                .collect()
        };
        let clusters = match self.kpoints.map(allowed).transpose()? {
            Some(matrices) => parent.rank(
                &Supercells::of(matrices),
                self.by,
                top,
                self.bipartite,
                context,
            ),
            None => parent.rank(&self.supercells, self.by, top, self.bipartite, context),
        };
        Ok(Clusters {
            clusters: clusters?,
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
        let given = self.lattice.sites(self.symprec, context).at("lattice")?;
        let graph = seitz_clusters::Graph::of(&given, &self.supercell, self.shells)?;
        let site = |seitz_clusters::Site {
                        index,
                        cell,
                        atom,
                        position,
                    }| Site {
            index,
            cell,
            atom,
            position,
        };
        let bond = |seitz_clusters::Bond {
                        from,
                        to,
                        shell,
                        wrap,
                    }| Bond {
            from,
            to,
            shell,
            wrap,
        };
        Ok(Graph {
            sites: graph.sites.into_iter().map(site).collect(),
            bonds: graph.bonds.into_iter().map(bond).collect(),
        })
    }
}
