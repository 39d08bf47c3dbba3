//! The sites and bonds of a periodic cluster.

use seitz_base::{At, Result};
use seitz_math::{fixed, supercell::Supercell};
use seitz_symmetry::Sites;

const MAX_ROWS: usize = 4_000_000;

#[derive(Clone, Debug)]
pub struct Site {
    /// Its number, from 0.
    pub index: usize,
    /// Its cell, whose origin lies in [0, 1)^d of the supercell.
    pub cell: Vec<i64>,
    /// Which atom of the cell it is.
    pub atom: usize,
    /// Cartesian.
    pub position: Vec<f64>,
}

#[derive(Clone, Debug)]

pub struct Bond {
    /// A site.
    pub from: usize,
    /// The site at its other end.
    pub to: usize,
    /// 1 for nearest neighbours.
    pub shell: usize,
    /// How often it crosses the boundary along each row of the supercell.
    pub wrap: Vec<i64>,
}

#[derive(Clone, Debug)]

pub struct Graph {
    /// The sites.
    pub sites: Vec<Site>,
    /// The bonds.
    pub bonds: Vec<Bond>,
}

impl Graph {
    /// The cluster with the bonds of the first `shells` shells of neighbours, each once.
    pub fn of(given: &Sites, supercell: &[Vec<i64>], shells: usize) -> Result<Self> {
        let structure = &given.structure;
        let dimension = given.structure.lattice.dimension();
        let atoms = given.structure.positions.len();
        let shells = structure.shells(shells, given.tolerance()?).at("shells")?;
        let numbered = shells
            .iter()
            .zip(1..)
            .flat_map(|(shell, number)| shell.pairs.iter().map(move |pair| (pair, number)));
        let pairs: Vec<_> = numbered
            .filter(|(pair, _)| **pair > pair.reversed())
            .collect();
        let supercell = Supercell::new(supercell, dimension, MAX_ROWS / (atoms + pairs.len()))
            .at("supercell")?;
        let mut graph = Graph {
            sites: Vec::new(),
            bonds: Vec::new(),
        };
        for (number, cell) in supercell.cells()?.into_iter().enumerate() {
            for (atom, position) in structure.positions.iter().enumerate() {
                let fractional: Vec<_> = position
                    .iter()
                    .zip(cell)
                    .map(|(x, n)| x + n as f64)
                    .collect();
                let position = structure.lattice.cartesian(&fractional);
                graph.sites.push(Site {
                    index: number * atoms + atom,
                    cell: cell[..dimension].into(),
                    atom,
                    position,
                });
            }
            for &(pair, shell) in &pairs {
                let (image, wrap) = supercell.fold(fixed::add(&cell, &pair.cell))?;
                let to = supercell.number(supercell.boxed(image)) * atoms + pair.to;
                graph.bonds.push(Bond {
                    from: number * atoms + pair.from,
                    to,
                    shell,
                    wrap: wrap[..dimension].into(),
                });
            }
        }
        Ok(graph)
    }
}
