//! The infinite lattice, in a reduced basis.

use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, ensure};
use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed::{self, Matrix};
use seitz_math::gcd;
use seitz_math::reduce::minkowski_small;
use seitz_math::rows::{self, Rows};
use seitz_symmetry::{Lattice, LatticeSymmetry, Neighbour, Sites, Structure};

/// The most sites of a cluster, times the sites of one cell: shells are counted from each of those.
const MAX_WORK: usize = 4_000_000;

/// What all clusters of one lattice share. Matrices are padded to 3×3.
pub struct Parent {
    pub(crate) dimension: usize,
    /// The metric of the reduced basis.
    pub(crate) gram: Matrix<f64>,
    /// reduced basis = `to_reduced` · given basis.
    pub(crate) to_reduced: Matrix<i64>,
    from_reduced: Rows<i64>,
    /// One of each pair ±R, acting on rows.
    pub(crate) rotations: Vec<Matrix<i64>>,
    pub(crate) positions: Vec<[f64; 3]>,
    /// The bonds that leave each site; none if they do not connect the lattice.
    pub(crate) bonds: Option<Vec<Vec<Neighbour>>>,
}

/// The upper left 2×2 block.
pub(crate) fn plane_part<T: Copy>(m: &Matrix<T>) -> Matrix<T, 2> {
    [[m[0][0], m[0][1]], [m[1][0], m[1][1]]]
}

impl Parent {
    /// As [`of`](Self::of), without the warnings.
    pub fn new(sites: &Sites) -> Result<Self> {
        Self::of(sites, &Context::serial())
    }

    /// The lattice of a structure in which every atom is a site, and nearest neighbours are bonded.
    pub fn of(sites: &Sites, context: &Context) -> Result<Self> {
        let dimension = sites.structure.lattice.dimension();
        ensure!(
            dimension <= 3,
            "clusters have up to 3 dimensions, not {dimension}"
        );
        let symmetry = sites.laue_group(context)?;
        let tolerance = sites.tolerance()?;
        let structure = idealised(&sites.structure, &symmetry, tolerance)?;
        let mut bonds = vec![Vec::new(); structure.positions.len()];
        for pair in structure.shells(1, tolerance)?.remove(0).pairs {
            bonds[pair.from].push(pair);
        }
        Ok(Self {
            dimension,
            gram: fixed::padded(&symmetry.gram),
            to_reduced: fixed::padded(&symmetry.to_reduced),
            rotations: symmetry
                .rotations_up_to_sign()
                .map(|r| fixed::padded(r))
                .collect(),
            from_reduced: symmetry.from_reduced,
            positions: structure
                .positions
                .iter()
                .map(|x| fixed::padded_vector(x))
                .collect(),
            bonds: connect(&bonds, dimension).then_some(bonds),
        })
    }

    /// The supercell in the reduced basis, with its most compact matrix.
    pub(crate) fn supercell(&self, given: &Rows<i64>) -> Result<Supercell> {
        let most = MAX_WORK / self.positions.len().pow(2);
        // This also checks the matrix's shape, before it is multiplied.
        let mut hnf = Supercell::new(given, self.dimension, most)?.hnf;
        if self.to_reduced != fixed::identity() {
            let in_reduced = rows::checked_multiply(given, &self.from_reduced)?;
            hnf = Supercell::new(&in_reduced, self.dimension, most)?.hnf;
        }
        let matrix = match self.dimension {
            1 => hnf,
            2 => {
                let [[a, b], [c, d]] = minkowski_small(plane_part(&hnf), &plane_part(&self.gram));
                [[a, b, 0], [c, d, 0], [0, 0, 1]]
            }
            _ => minkowski_small(hnf, &self.gram),
        };
        Ok(Supercell { matrix, hnf })
    }

    /// The squared length of a vector.
    pub(crate) fn square(&self, v: &[f64; 3]) -> f64 {
        fixed::dot(&fixed::row_times(v, &self.gram), v)
    }

    /// The length of a lattice vector.
    pub(crate) fn length(&self, v: [i64; 3]) -> f64 {
        self.square(&v.map(|n| n as f64)).sqrt()
    }

    /// One of each pair ±n of nonzero vectors with the entries −1, 0 and 1, in the lattice's
    /// dimensions.
    pub(crate) fn unit_steps(&self) -> Vec<[i64; 3]> {
        let entries = |axis| if axis < self.dimension { -1..=1 } else { 0..=0 };
        let steps = iproduct!(entries(0), entries(1), entries(2)).map(<[i64; 3]>::from);
        steps.filter(|step| *step > [0; 3]).collect()
    }
}

/// The structure in the reduced basis, with the averaged metric, and with coordinates that are near
/// a multiple of 1/12 put on it. Rounded ones such as 0.3333 would split shells that symmetry
/// joins.
fn idealised(given: &Structure, symmetry: &LatticeSymmetry, tolerance: f64) -> Result<Structure> {
    let mut positions = rows::multiply(&given.positions, &rows::floats(&symmetry.from_reduced));
    for position in &mut positions {
        for (axis, x) in position.iter_mut().enumerate() {
            let nearest = (12.0 * *x).round() / 12.0;
            let distance = (nearest - *x).abs() * symmetry.gram[axis][axis].sqrt();
            if distance < tolerance / 2.0 {
                *x = nearest;
            }
        }
    }
    Ok(Structure {
        lattice: Lattice::new(rows::triangular_basis(&symmetry.gram))?,
        positions,
        ..given.clone()
    })
}

/// Whether the bonds connect the infinite lattice: they reach every site of the cell, and the paths
/// from a site to its own images reach every cell.
fn connect(bonds: &[Vec<Neighbour>], dimension: usize) -> bool {
    let mut first_reached_in = vec![None; bonds.len()];
    // The axes that the lattice lacks count as reached.
    let mut translations = fixed::identity::<i64, 3>()[dimension..].to_vec();
    let mut pending = vec![(0, [0; 3])];
    while let Some((site, cell)) = pending.pop() {
        if let Some(first) = first_reached_in[site] {
            translations.push(fixed::subtract(&cell, &first));
            continue;
        }
        first_reached_in[site] = Some(cell);
        pending.extend(
            bonds[site]
                .iter()
                .map(|bond| (bond.to, fixed::add(&cell, &bond.cell))),
        );
    }
    // Vectors span the whole lattice if the volumes of their triples have no common factor.
    let triples = translations.into_iter().unique().tuple_combinations();
    let volumes = triples.map(|(a, b, c)| fixed::determinant(&[a, b, c]));
    first_reached_in.iter().all(Option::is_some) && volumes.fold(0, gcd) == 1
}
