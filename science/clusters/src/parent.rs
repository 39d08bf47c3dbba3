//! The infinite lattice, in a reduced basis.

use seitz_base::{Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{self, Rows};
use seitz_math::supercell::Supercell;
use seitz_symmetry::Sites;
use seitz_symmetry::{Lattice, Neighbour, Structure};

/// The most sites of a cluster, times the sites of one cell: shells are counted from each of those.
const MAX_WORK: usize = 4_000_000;

/// What all clusters of one lattice share. Matrices are padded to 3×3.
pub struct Parent {
    pub(crate) dimension: usize,
    pub(crate) gram: Matrix<f64>,
    pub(crate) to_reduced: Matrix<i64>,
    from_reduced: Rows<i64>,
    /// One of each pair ±R, acting on rows.
    pub(crate) rotations: Vec<Matrix<i64>>,
    pub(crate) positions: Vec<[f64; 3]>,
    /// The bonds that leave each site; none if they do not connect the lattice.
    pub(crate) bonds: Option<Vec<Vec<Neighbour>>>,
}

impl Parent {
    pub fn new(sites: &Sites) -> Result<Self> {
        let dimension = sites.structure.lattice.dimension();
        ensure!(
            dimension <= 3,
            "clusters have up to 3 dimensions, not {dimension}"
        );
        let symmetry = sites.symmetry()?;
        let tolerance = sites.tolerance()?;
        let lattice = Lattice::new(rows::triangular_basis(&symmetry.gram))?;
        // Rounded coordinates such as 0.3333 would split shells that symmetry joins.
        let mut positions = rows::multiply(
            &sites.structure.positions,
            &rows::floats(&symmetry.from_reduced),
        );
        for (i, x) in positions
            .iter_mut()
            .flat_map(|position| position.iter_mut().enumerate())
        {
            let twelfths = (12.0 * *x).round() / 12.0;
            *x = if (twelfths - *x).abs() * symmetry.gram[i][i].sqrt() < tolerance / 2.0 {
                twelfths
            } else {
                *x
            };
        }
        let structure = Structure {
            lattice,
            positions,
            ..sites.structure.clone()
        };
        let pairs = structure.shells(1, tolerance)?.remove(0).pairs;
        let leaving = |site| {
            pairs
                .iter()
                .filter(|pair| pair.from == site)
                .copied()
                .collect()
        };
        let bonds: Vec<Vec<_>> = (0..structure.positions.len()).map(leaving).collect();
        Ok(Self {
            dimension,
            gram: fixed::padded(&symmetry.gram),
            to_reduced: fixed::padded(&symmetry.to_reduced),
            rotations: symmetry
                .rotations_up_to_sign()
                .map(|rotation| fixed::padded(rotation))
                .collect(),
            from_reduced: symmetry.from_reduced,
            positions: structure
                .positions
                .iter()
                .map(|position| fixed::padded_vector(position))
                .collect(),
            bonds: Some(bonds).filter(|bonds| crate::topological::connect(bonds, dimension)),
        })
    }

    /// The supercell in the reduced basis, with its most compact matrix.
    pub(crate) fn supercell(&self, given: &Rows<i64>) -> Result<Supercell> {
        let most = MAX_WORK / self.positions.len().pow(2);
        let mut supercell = Supercell::new(given, self.dimension, most)?;
        if self.to_reduced != fixed::identity() {
            supercell = Supercell::new(
                &rows::checked_multiply(given, &self.from_reduced)?,
                self.dimension,
                most,
            )?;
        }
        let hnf = supercell.hnf;
        let matrix = match self.dimension {
            1 => hnf,
            2 => {
                let flat = |m: &Matrix<f64>| [[m[0][0], m[0][1]], [m[1][0], m[1][1]]];
                let [[a, b], [c, d]] = seitz_math::reduce::minkowski_small(
                    [[hnf[0][0], 0], [hnf[1][0], hnf[1][1]]],
                    &flat(&self.gram),
                );
                [[a, b, 0], [c, d, 0], [0, 0, 1]]
            }
            _ => seitz_math::reduce::minkowski_small(hnf, &self.gram),
        };
        Ok(Supercell { matrix, hnf })
    }

    /// The squared length of a vector.
    pub(crate) fn square(&self, v: &[f64; 3]) -> f64 {
        fixed::dot(&fixed::row_times(v, &self.gram), v)
    }

    pub(crate) fn length(&self, v: [i64; 3]) -> f64 {
        self.square(&v.map(|n| n as f64)).sqrt()
    }
}
