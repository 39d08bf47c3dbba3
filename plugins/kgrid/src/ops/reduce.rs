//! `kgrid.reduce`.

use super::WITH_MOMENTS;
use itertools::Itertools;
use seitz_brillouin::{Grid, Group, Orbits, first_zone};
use seitz_kinds::{LatticeInput, OperationRecord};
use seitz_math::fixed::Matrix;
use seitz_sdk::{Array, At, Context, Either, Operation, Result, ensure, record};
use seitz_symmetry::Lattice;

/// How many points a summary lists.
const LISTED: usize = 40;

record! {
    /// The irreducible points of a grid and their weights, by the method of Hart et al. (2019).
    pub struct Reduce {
        /// The crystal, in three dimensions. With moments, its magnetic group counts.
        structure: LatticeInput,
        /// Three divisions, or an integer matrix N whose rows are a supercell. The points have N k − shift integer.
        grid: Either<[i64; 3], Matrix<i64>>,
        /// The shift, in steps of the grid.
        shift: [f64; 3] = [0.0; 3],
        /// Whether k and −k are equivalent; with moments, whether the antiunitary operations count.
        time_reversal: bool = true,
        /// Reduces by the group that these generate, in place of the crystal's: `["-y,x,z"]`, or `[]` for none.
        operations: Option<Vec<String>>,
        /// Whether to give every point of the grid, with its irreducible point and the operation that joins them.
        mapping: bool = false,
        /// How far an atom may be from its image, in Å; 1e-3 for a structure unless given.
        symprec: Option<f64>,
    }
    /// What `kgrid.reduce` gives.
    pub struct Reduction {
        /// The irreducible points, in the first Brillouin zone and in the basis dual to the given cell.
        kpoints: Array<f64, 2>,
        /// How many points of the grid each stands for.
        weights: Vec<i64>,
        /// The number of irreducible points.
        count: usize,
        /// The number of points of the grid.
        total: usize,
        /// One operation for each action on k, which is k → W⁻ᵀ k, negated if it is antiunitary.
        operations: Vec<OperationRecord>,
        /// With `mapping`, every point of the grid, in the first Brillouin zone.
        all_kpoints: Option<Array<f64, 2>>,
        /// For each of `all_kpoints`, its place in `kpoints`, counted from 0.
        mapping: Option<Vec<i64>>,
        /// For each of `all_kpoints`, the place in `operations` of one that takes it to its irreducible point.
        mapping_operations: Option<Vec<i64>>,
        /// The counts and the first points.
        summary: String,
    }
}

impl Operation for Reduce {
    const NAME: &str = "kgrid.reduce";
    const CITE: &[&str] = &["Hart et al. 2019, J. Phys. Commun. 3, 065009"];
    type Output = Reduction;

    fn run(self, context: &Context) -> Result<Reduction> {
        let sites = self
            .structure
            .take_sites(WITH_MOMENTS, self.symprec, context)
            .at("structure")?;
        let lattice = &sites.structure.lattice;
        ensure!(
            lattice.dimension() == 3,
            "a grid needs a lattice of 3 dimensions, not {}",
            lattice.dimension()
        );
        let matrix = match self.grid {
            Either::First(sizes @ [a, b, c]) => {
                ensure!(
                    sizes.iter().all(|&size| size > 0),
                    "the grid's divisions must be positive, not {sizes:?}"
                );
                [[a, 0, 0], [0, b, 0], [0, 0, c]]
            }
            Either::Second(matrix) => matrix,
        };
        let grid = Grid::new(&matrix, self.shift)?;
        let group = match &self.operations {
            Some(texts) => Group::typed(texts, lattice, self.time_reversal).at("operations")?,
            None => Group::of(&sites, self.time_reversal, context)?,
        };
        Reduction::of(&grid, &group, lattice, self.mapping, context)
    }
}

impl Reduction {
    /// The irreducible points of a grid; if it is `mapped`, with all the others too.
    pub(super) fn of(
        grid: &Grid,
        group: &Group,
        lattice: &Lattice,
        mapped: bool,
        context: &Context,
    ) -> Result<Self> {
        let orbits = Orbits::of(grid, group, mapped, context)?;
        let total = grid.total();
        let order = group.operations().len();
        if orbits.broken > 0 {
            context.warn(format!(
                "the grid breaks the crystal's symmetry: {} of {order} operations move points off \
                 it. The weights are right, but kgrid.search finds grids that reduce further",
                orbits.broken
            ));
        }
        let kpoints = first_zone(grid, &orbits.representatives, lattice, context)?;
        let mut reduction = Self {
            summary: summary(&kpoints, &orbits.weights, total, order),
            kpoints,
            count: orbits.weights.len(),
            weights: orbits.weights.into_iter().map(i64::from).collect(),
            total,
            operations: group.operations().iter().map(Into::into).collect(),
            all_kpoints: None,
            mapping: None,
            mapping_operations: None,
        };
        if mapped {
            let every_index = (0..total as u32).collect_vec();
            reduction.all_kpoints = Some(first_zone(grid, &every_index, lattice, context)?);
            let pairs = || orbits.mapping.iter();
            reduction.mapping = Some(pairs().map(|&(orbit, _)| orbit.into()).collect());
            reduction.mapping_operations =
                Some(pairs().map(|&(_, operation)| operation.into()).collect());
        }
        Ok(reduction)
    }
}

/// The counts and the first points, as text.
fn summary(kpoints: &Array<f64, 2>, weights: &[u8], total: usize, order: usize) -> String {
    let count = weights.len();
    let mut text = format!("{count} irreducible k-points of {total}, under {order} operations\n");
    text += &format!("{:>10} {:>10} {:>10}  weight", "k₁", "k₂", "k₃");
    for (k, weight) in kpoints.rows().zip(weights).take(LISTED) {
        text += &format!("\n{:10.6} {:10.6} {:10.6} {weight:7}", k[0], k[1], k[2]);
    }
    if count > LISTED {
        text += &format!("\n  and {} more", count - LISTED);
    }
    text
}
