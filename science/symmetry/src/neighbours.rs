//! Shells of neighbours in a structure of up to three dimensions.

use crate::{Lattice, Structure};
use itertools::{Itertools, iproduct};
use seitz_math::{Result, fixed, require, rows};

/// The most pairs of sites that one search looks at.
const MAX_PAIRS: f64 = 2e7;

/// From site `from` of the home cell to site `to` of `cell`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Neighbour {
    /// The site where it starts.
    pub from: usize,
    /// The site where it ends.
    pub to: usize,
    /// The cell of that site, in the given basis.
    pub cell: [i64; 3],
}

/// A pair of sites with its length.
struct Bond {
    distance: f64,
    pair: Neighbour,
}

/// All pairs at one distance, in both directions.
#[derive(Clone, Debug)]
pub struct Shell {
    /// The least distance among them.
    pub distance: f64,
    /// The pairs, sorted.
    pub pairs: Vec<Neighbour>,
}

impl Neighbour {
    /// The same pair, seen from its other end.
    pub fn reversed(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            cell: self.cell.map(|n| -n),
        }
    }
}

impl Structure {
    /// The shells up to `radius`, nearest first. Distances within `tolerance` of the one before
    /// share its shell.
    pub fn shells_within(&self, radius: f64, tolerance: f64) -> Result<Vec<Shell>> {
        let mut bonds = self.bonds_within(radius, tolerance)?;
        bonds.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        let shell = |bonds: &[Bond]| Shell {
            distance: bonds[0].distance,
            pairs: bonds.iter().map(|bond| bond.pair).sorted().collect(),
        };
        let groups = bonds.chunk_by(|a, b| b.distance - a.distance <= tolerance);
        Ok(groups.map(shell).collect())
    }

    /// Every pair up to `radius` apart. Sites that coincide within `tolerance` are an error.
    fn bonds_within(&self, radius: f64, tolerance: f64) -> Result<Vec<Bond>> {
        let dimension = self.lattice.dimension();
        let sites = self.positions.len();
        require!(
            dimension <= 3,
            "neighbours are found in up to 3 dimensions, not {dimension}"
        );

        // In a reduced basis the box around a sphere holds few cells. The sphere reaches
        // radius · |bᵢ*| along axis i, where bᵢ* is the dual vector.
        let reduced = self.lattice.reduced()?;
        let to_given: fixed::Matrix<i64> = fixed::padded(&reduced.transform);
        let short = Lattice::new(reduced.basis)?;
        let basis = short.matrix();
        let reach = short
            .reciprocal()
            .iter()
            .map(|dual| radius * rows::norm(dual))
            .collect_vec();
        let reach: [f64; 3] = fixed::padded_vector(&reach);
        let cells_in_box: f64 = reach.iter().map(|reach| 2.0 * reach + 1.0).product();
        require!(
            (sites * sites) as f64 * cells_in_box <= MAX_PAIRS,
            "neighbours up to {radius:.3} apart are too many: the limit is {MAX_PAIRS:e} pairs"
        );
        let in_reduced =
            |x: &Vec<f64>| fixed::padded_vector(&short.fractional(&self.lattice.cartesian(x)));
        let places: Vec<[f64; 3]> = self.positions.iter().map(in_reduced).collect();

        let mut bonds = Vec::new();
        for (from, to) in iproduct!(0..sites, 0..sites) {
            let gap = fixed::subtract(&places[to], &places[from]);
            let steps =
                |i: usize| (-reach[i] - gap[i]).ceil() as i64..=(reach[i] - gap[i]).floor() as i64;
            for cell in iproduct!(steps(0), steps(1), steps(2)).map(<[i64; 3]>::from) {
                if from == to && cell == [0; 3] {
                    continue;
                }
                let vector = fixed::add(&gap, &cell.map(|n| n as f64));
                let distance = fixed::norm(&fixed::row_times(&vector, &basis));
                require!(distance > tolerance, "sites {from} and {to} coincide");
                if distance <= radius {
                    let cell = fixed::row_times(&cell, &to_given);
                    let pair = Neighbour { from, to, cell };
                    bonds.push(Bond { distance, pair });
                }
            }
        }
        Ok(bonds)
    }

    /// The first `count` shells.
    pub fn shells(&self, count: usize, tolerance: f64) -> Result<Vec<Shell>> {
        /// Far more than any model has hoppings for.
        const MAX_SHELLS: usize = 1000;
        /// Each larger sphere holds nearly three times the pairs, so the earlier ones cost little.
        const GROWTH: f64 = 1.4;
        require!(
            count <= MAX_SHELLS,
            "{count} shells are more than the limit of {MAX_SHELLS}"
        );
        let shortest = &self.lattice.reduced()?.basis[0];
        let spacing = (self.lattice.determinant().abs() / self.positions.len() as f64)
            .powf(1.0 / self.lattice.dimension() as f64);
        let mut radius = spacing.min(rows::norm(shortest));
        loop {
            // The last shell found may be cut by the radius.
            let mut shells = self.shells_within(radius, tolerance)?;
            if shells.len() > count {
                shells.truncate(count);
                return Ok(shells);
            }
            radius *= GROWTH;
        }
    }
}

#[test]
fn fcc_has_its_known_shells() {
    let shells = Structure::named("fcc").unwrap().shells(7, 1e-9).unwrap();
    assert_eq!(
        shells
            .iter()
            .map(|shell| shell.pairs.len())
            .collect::<Vec<_>>(),
        [12, 6, 24, 12, 24, 8, 48]
    );
}
