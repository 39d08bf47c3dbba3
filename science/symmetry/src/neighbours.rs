//! Shells of neighbours in a structure of up to three dimensions.

use crate::{Lattice, Structure};
use itertools::iproduct;
use seitz_math::{Result, fixed, require, rows};

/// The most pairs of sites that one search looks at.
const MAX_PAIRS: f64 = 2e7;

/// From site `from` of the home cell to site `to` of `cell`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Neighbour {
    pub from: usize,
    pub to: usize,
    pub cell: [i64; 3],
}

/// All pairs at one distance, in both directions.
#[derive(Clone, Debug)]
pub struct Shell {
    pub distance: f64,
    pub pairs: Vec<Neighbour>,
}

impl Neighbour {
    pub fn reversed(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            cell: self.cell.map(|n| -n),
        }
    }
}

impl Structure {
    /// The shells up to `radius`, nearest first. Distances within `tolerance` of the one before share its shell.
    pub fn shells_within(&self, radius: f64, tolerance: f64) -> Result<Vec<Shell>> {
        let dimension = self.lattice.dimension();
        let sites = self.positions.len();
        require!(
            dimension <= 3,
            "neighbours are found in up to 3 dimensions, not {dimension}"
        );
        let reduced = self.lattice.reduced()?;
        let short = Lattice::new(reduced.basis)?;
        let basis = short.matrix();
        let transform = fixed::padded::<_, 3>(&reduced.transform);
        let dual = short.reciprocal();
        let reach: [f64; 3] = fixed::padded_vector(
            &dual
                .iter()
                .map(|row| radius * rows::dot(row, row).sqrt())
                .collect::<Vec<_>>(),
        );
        let pairs =
            (sites * sites) as f64 * reach.iter().map(|reach| 2.0 * reach + 1.0).product::<f64>();
        require!(
            pairs <= MAX_PAIRS,
            "neighbours up to {radius:.3} apart are too many: the limit is {MAX_PAIRS:e} pairs"
        );
        let places: Vec<[f64; 3]> = self
            .positions
            .iter()
            .map(|x| fixed::padded_vector(&short.fractional(&self.lattice.cartesian(x))))
            .collect();
        let mut found = Vec::new();
        for (from, to) in iproduct!(0..sites, 0..sites) {
            let gap = fixed::subtract(&places[to], &places[from]);
            let [xs, ys, zs] = [0, 1, 2]
                .map(|i| (-reach[i] - gap[i]).ceil() as i64..=(reach[i] - gap[i]).floor() as i64);
            for cell in iproduct!(xs, ys, zs)
                .map(<[i64; 3]>::from)
                .filter(|cell| from != to || *cell != [0; 3])
            {
                let distance = fixed::norm(&fixed::row_times(
                    &fixed::add(&gap, &cell.map(|n| n as f64)),
                    &basis,
                ));
                require!(distance > tolerance, "sites {from} and {to} coincide");
                found.extend((distance <= radius).then(|| {
                    (
                        distance,
                        Neighbour {
                            from,
                            to,
                            cell: fixed::row_times(&cell, &transform),
                        },
                    )
                }));
            }
        }
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let shell = |pairs: &[(f64, Neighbour)]| Shell {
            distance: pairs[0].0,
            pairs: itertools::sorted(pairs.iter().map(|pair| pair.1)).collect(),
        };
        Ok(found
            .chunk_by(|a, b| b.0 - a.0 <= tolerance)
            .map(shell)
            .collect())
    }

    /// The first `count` shells.
    pub fn shells(&self, count: usize, tolerance: f64) -> Result<Vec<Shell>> {
        const MAX_SHELLS: usize = 1000;
        require!(
            count <= MAX_SHELLS,
            "{count} shells are more than the limit of {MAX_SHELLS}"
        );
        let shortest = &self.lattice.reduced()?.basis[0];
        let spacing = (self.lattice.determinant().abs() / self.positions.len() as f64)
            .powf(1.0 / self.lattice.dimension() as f64);
        let mut radius = spacing.min(rows::dot(shortest, shortest).sqrt());
        loop {
            // The last shell found may be cut by the radius.
            let mut shells = self.shells_within(radius, tolerance)?;
            if shells.len() > count {
                shells.truncate(count);
                return Ok(shells);
            }
            radius *= 1.4;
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
