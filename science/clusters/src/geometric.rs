//! Shells by distance. Each site of a cluster counts once, at its nearest image.

use crate::Parent;
use crate::shells::{add_shells, imperfection};
use itertools::iproduct;
use seitz_base::{Result, ensure};
use seitz_math::fixed;
use seitz_math::supercell::Supercell;

/// Squared distances within this share of each other are one shell.
const SAME_SHELL: f64 = 1e-9;
/// The most sites of the infinite lattice that are sorted into shells.
const MAX_SITES: f64 = 4e7;

/// The shells of the infinite lattice around each site of a cell.
pub struct FullShells(Vec<Around>);

struct Around {
    /// The squared distance and the size of each shell.
    shells: Vec<(f64, usize)>,
    /// How many shells begin below each multiple of 1 / `density`, from where a search is short.
    below: Vec<usize>,
    density: f64,
}

impl Around {
    fn new(shells: Vec<(f64, usize)>) -> Self {
        let density = shells
            .last()
            .map_or(0.0, |(last, _)| 4.0 * shells.len() as f64 / last);
        let below = (0..=4 * shells.len())
            .map(|at| shells.partition_point(|(start, _)| start * density < at as f64));
        Self {
            below: below.collect(),
            shells,
            density,
        }
    }

    /// The shell of a squared distance, counted from 1.
    fn shell(&self, square: f64) -> usize {
        let square = square * (1.0 + SAME_SHELL / 2.0);
        let first = self.below[((square * self.density) as usize).min(self.below.len() - 1)];
        (first
            + self.shells[first..]
                .iter()
                .take_while(|(start, _)| *start <= square)
                .count())
        .max(1)
    }
}

impl Parent {
    /// The squared distance from site `from` to every other site of the cluster.
    fn distances(&self, supercell: &Supercell, from: usize, mut visit: impl FnMut(f64)) {
        let basis = fixed::map(&supercell.matrix, |n| n as f64);
        let inverse = fixed::inverse(&basis);
        let range = |axis| if axis < self.dimension { -1..=1 } else { 0..=0 };
        // The faces of a reduced basis's Voronoi cell are among these, so a point that none shortens is nearest.
        let steps = iproduct!(range(0), range(1), range(2))
            .map(<[i64; 3]>::from)
            .filter(|step| *step > [0; 3]);
        let faces = steps.map(|step| fixed::row_times(&step.map(|n| n as f64), &basis));
        let faces: Vec<_> = faces
            .map(|face| {
                (
                    face,
                    fixed::row_times(&face, &self.gram).map(|x| x / self.square(&face)),
                )
            })
            .collect();
        let [a, b, c] = [0, 1, 2].map(|axis| supercell.hnf[axis][axis]);
        let sites = iproduct!(0..self.positions.len(), 0..c, 0..b, 0..a)
            .filter(|&site| site != (from, 0, 0, 0));
        sites.for_each(|(to, z, y, x)| {
            let cell = [x, y, z].map(|n| n as f64);
            let offset = fixed::subtract(&self.positions[to], &self.positions[from]);
            let wraps = fixed::row_times(&fixed::add(&cell, &offset), &inverse)
                .map(|x| (x + 0.5f64.copysign(x)) as i64 as f64);
            let mut gap = fixed::add(
                &fixed::subtract(&cell, &fixed::row_times(&wraps, &basis)),
                &offset,
            );
            while let Some((face, along)) = faces
                .iter()
                .map(|(face, dual)| (face, fixed::dot(&gap, dual)))
                .find(|(_, along)| along.abs() > 0.5 + SAME_SHELL)
            {
                gap = fixed::subtract(&gap, &face.map(|x| x * along.round()));
            }
            visit(self.square(&gap));
        });
    }

    /// The shells out to the farthest site of any of these clusters.
    pub(crate) fn full_shells<'a>(
        &self,
        supercells: impl Iterator<Item = &'a Supercell>,
    ) -> Result<FullShells> {
        // No point is farther from the superlattice than half the root sum of squares of a basis.
        let cover = |supercell: &Supercell| {
            supercell.matrix[..self.dimension]
                .iter()
                .map(|&row| self.length(row).powi(2))
                .sum::<f64>()
                / 4.0
        };
        let limit = supercells.map(cover).fold(0.0, f64::max) * (1.0 + 2.0 * SAME_SHELL);
        let dual = fixed::inverse(&self.gram);
        let reach = [0, 1, 2].map(|i| {
            if i < self.dimension {
                (limit * dual[i][i]).sqrt()
            } else {
                0.0
            }
        });
        let sites = self.positions.len().pow(2) as f64
            * reach.iter().map(|reach| 2.0 * reach + 1.0).product::<f64>();
        ensure!(
            sites <= MAX_SITES,
            "a cluster is too long: its shells reach over more than the limit of {MAX_SITES:e} lattice sites"
        );
        let around = |centre: &[f64; 3]| {
            let mut squares = Vec::new();
            for offset in self
                .positions
                .iter()
                .map(|position| fixed::subtract(position, centre))
            {
                let [xs, ys, zs] = [0, 1, 2].map(|i| {
                    (-reach[i] - offset[i]).ceil() as i64..=(reach[i] - offset[i]).floor() as i64
                });
                let all = iproduct!(xs, ys, zs).map(|(x, y, z)| {
                    self.square(&fixed::add(&[x as f64, y as f64, z as f64], &offset))
                });
                squares.extend(all.filter(|&square| 0.0 < square && square <= limit));
            }
            squares.sort_unstable_by_key(|square| square.to_bits());
            Around::new(
                squares
                    .chunk_by(|a, b| b - a <= SAME_SHELL * b)
                    .map(|shell| (shell[0], shell.len()))
                    .collect(),
            )
        };
        Ok(FullShells(self.positions.iter().map(around).collect()))
    }

    /// The geometric shells and their imperfection J.
    pub(crate) fn geometric(
        &self,
        supercell: &Supercell,
        full: &FullShells,
    ) -> (Vec<usize>, usize) {
        let mut sum = Vec::new();
        let mut total = 0;
        for (from, full) in full.0.iter().enumerate() {
            let mut shells = Vec::new();
            self.distances(supercell, from, |square| {
                let shell = full.shell(square);
                shells.resize(shells.len().max(shell), 0);
                shells[shell - 1] += 1;
            });
            total += imperfection(&shells, full.shells.iter().map(|(_, count)| *count));
            add_shells(&mut sum, &shells);
        }
        (sum, total)
    }
}
