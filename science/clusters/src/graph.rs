//! The sites and bonds of a periodic cluster.

use seitz_base::{At, Result};
use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed;
use seitz_symmetry::Sites;

/// The most sites and bonds together, which take about half a gigabyte.
const MAX_ROWS: usize = 4_000_000;

/// A site of a cluster.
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

/// A bond between two sites.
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

/// A cluster with periodic boundaries.
#[derive(Clone, Debug)]
pub struct Graph {
    /// The sites, cell by cell.
    pub sites: Vec<Site>,
    /// The bonds.
    pub bonds: Vec<Bond>,
}

impl Graph {
    /// The cluster with the bonds of the first `shells` shells of neighbours, each once.
    pub fn of(given: &Sites, supercell: &[Vec<i64>], shells: usize) -> Result<Self> {
        let structure = &given.structure;
        let dimension = structure.lattice.dimension();
        let atoms = structure.positions.len();
        let mut shells = structure.shells(shells, given.tolerance()?).at("shells")?;
        for shell in &mut shells {
            // A shell has each pair in both directions.
            shell.pairs.retain(|pair| *pair > pair.reversed());
        }
        let rows_per_cell = atoms + shells.iter().map(|shell| shell.pairs.len()).sum::<usize>();
        let supercell =
            Supercell::new(supercell, dimension, MAX_ROWS / rows_per_cell).at("supercell")?;

        let mut sites = Vec::new();
        let mut bonds = Vec::new();
        for (number, cell) in supercell.cells()?.into_iter().enumerate() {
            for (atom, position) in structure.positions.iter().enumerate() {
                let fractional: Vec<_> = position
                    .iter()
                    .zip(cell)
                    .map(|(x, n)| x + n as f64)
                    .collect();
                sites.push(Site {
                    index: number * atoms + atom,
                    cell: cell[..dimension].into(),
                    atom,
                    position: structure.lattice.cartesian(&fractional),
                });
            }
            for (index, shell) in shells.iter().enumerate() {
                for pair in &shell.pairs {
                    let (image, wrap) = supercell.fold(fixed::add(&cell, &pair.cell))?;
                    bonds.push(Bond {
                        from: number * atoms + pair.from,
                        to: supercell.number(supercell.boxed(image)) * atoms + pair.to,
                        shell: index + 1,
                        wrap: wrap[..dimension].into(),
                    });
                }
            }
        }
        Ok(Self { sites, bonds })
    }
}
