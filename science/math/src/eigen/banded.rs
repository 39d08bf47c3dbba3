//! The eigenvalues of a real symmetric band matrix, in O(n² b) time and O(n b) memory.
//!
//! Sweep j clears column j below its first two entries by a Householder reflection. That makes a
//! bulge, which the sweep's further steps chase down the band, one block at a time (Lang 1993).
//! After all sweeps the matrix is tridiagonal.
//!
//! A sweep need only stay a little behind the one before it. So the sweeps go in groups, each group's
//! steps are cut into tiles, and in every round each group under way does one tile. The tiles of a
//! round are independent, for the caller to share among threads.

use crate::eigen::chase::{WIDTH, chase, reflect, stride};
use crate::eigen::sturm::Tridiagonal;
use crate::kernels::wide::vectorised;
use std::f64::consts::FRAC_1_SQRT_2;

/// A tile is this many sweeps, each doing this many steps.
const TILE: usize = 4;
/// A group of sweeps stays this many tiles behind the group before it.
const LAG: usize = 2;

/// A band matrix. Column j holds the entries from the diagonal down, with room for the bulge.
pub struct Band {
    size: usize,
    /// The block size: the half bandwidth, rounded up.
    block: usize,
    entries: Vec<f64>,
    /// For each group of sweeps under way, the reflector that each sweep carries to its next step.
    reflectors: Vec<Vec<f64>>,
}

/// Work on columns that no other tile of its round touches.
pub struct Tile<'a> {
    first_sweep: usize,
    /// How many tiles its group has done before it.
    number: usize,
    /// The column of the matrix that `columns` begins with.
    first_column: usize,
    columns: &'a mut [f64],
    reflectors: &'a mut [f64],
    size: usize,
    block: usize,
}

impl Band {
    /// A matrix of zeros. The entries that are added must give it a norm of at most about 1.
    pub fn zeros(size: usize, half_bandwidth: usize) -> Self {
        let block = half_bandwidth.max(2 * TILE).next_multiple_of(WIDTH);
        Self {
            size,
            block,
            entries: vec![0.0; (size + block) * stride(block)],
            reflectors: vec![Vec::new(); size.div_ceil(TILE)],
        }
    }

    /// Band matrices whose levels together are those of a symmetric matrix, from its entries on and
    /// below the diagonal as (row, column, value).
    ///
    /// A matrix that is the same with its rows and columns reversed, as that of a cluster with a
    /// centre of inversion is, gives two of half the size: those of its even and of its odd states.
    /// Together they take half the time.
    pub fn parts(size: usize, entries: &[(usize, usize, f64)]) -> Vec<Self> {
        let width = entries
            .iter()
            .map(|(row, column, _)| row - column)
            .max()
            .unwrap_or(0);
        let mut whole = Self::zeros(size, width);
        for &(row, column, value) in entries {
            whole.add(row, column, value);
        }
        let equals_its_image = |&(row, column, _): &(usize, usize, f64)| {
            whole.get(row, column) == whole.get(size - 1 - row, size - 1 - column)
        };
        if !entries.iter().all(equals_its_image) {
            return vec![whole];
        }
        // A row in the very middle is its own image, and so is even.
        vec![
            whole.with_parity(1.0, size.div_ceil(2), width),
            whole.with_parity(-1.0, size / 2, width),
        ]
    }

    /// The matrix among the `count` states (|i⟩ + `sign` |i′⟩)/√2, where i′ is i counted from the end.
    fn with_parity(&self, sign: f64, count: usize, width: usize) -> Self {
        let image = |index: usize| self.size - 1 - index;
        let mut part = Self::zeros(count, width);
        for row in 0..count {
            for column in row.saturating_sub(width)..=row {
                // The state of the middle row is |i⟩ alone, which the sum below counts twice.
                let factor = match (row == image(row), column == image(column)) {
                    (false, false) => 1.0,
                    (true, true) => 0.5,
                    _ => FRAC_1_SQRT_2,
                };
                let sum = self.get(row, column) + sign * self.get(row, image(column));
                part.add(row, column, factor * sum);
            }
        }
        part
    }

    /// An entry, before the first round.
    fn get(&self, row: usize, column: usize) -> f64 {
        let depth = row.abs_diff(column);
        if depth > self.block {
            return 0.0;
        }
        self.entries[row.min(column) * stride(self.block) + depth]
    }

    /// Adds to an entry on or below the diagonal.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[column * stride(self.block) + row - column] += value;
    }

    /// How many rounds the reduction takes.
    pub fn rounds(&self) -> usize {
        LAG * (self.reflectors.len() + 1)
    }

    /// The tiles of one round. All must be run before those of the next are asked for.
    pub fn tiles(&mut self, round: usize) -> Vec<Tile<'_>> {
        let size = self.size;
        let block = self.block;
        let groups_begun = round / LAG + 1;
        // Earlier groups are further down the band, so each takes its columns off the end.
        let mut unclaimed = &mut self.entries[..];
        let mut tiles = Vec::new();
        for (group, reflectors) in self.reflectors.iter_mut().enumerate().take(groups_begun) {
            let first_sweep = group * TILE;
            let number = round - LAG * group;
            let first_column = if number == 0 {
                first_sweep
            } else {
                // The tile's last sweep is the furthest behind.
                let last_sweep = first_sweep + TILE - 1;
                let its_first_step = number * TILE - (TILE - 1);
                last_sweep + 1 + its_first_step * block
            };
            if first_column >= size {
                // The group has reached the end of the band.
                *reflectors = Vec::new();
                continue;
            }
            reflectors.resize(TILE * block, 0.0);
            let (before, columns) = unclaimed.split_at_mut(first_column * stride(block));
            unclaimed = before;
            tiles.push(Tile {
                first_sweep,
                number,
                first_column,
                columns,
                reflectors,
                size,
                block,
            });
        }
        tiles
    }

    /// What is left after every round.
    pub fn tridiagonal(&self) -> Tridiagonal {
        let row = |i: usize| {
            (
                self.get(i, i),
                if i == 0 { 0.0 } else { self.get(i, i - 1) },
            )
        };
        Tridiagonal::new((0..self.size).map(row))
    }
}

impl Tile<'_> {
    /// Does the tile's steps.
    pub fn run(mut self) {
        let mut work = vec![0.0; 4 * self.block];
        vectorised(
            #[inline(always)]
            || {
                for behind in 0..TILE {
                    self.advance_sweep(behind, &mut work);
                }
            },
        );
    }

    /// Does the steps of the sweep that is so many `behind` the group's first, and as many steps too.
    #[inline(always)]
    fn advance_sweep(&mut self, behind: usize, work: &mut [f64]) {
        let block = self.block;
        let sweep = self.first_sweep + behind;
        let u = &mut self.reflectors[behind * block..][..block];
        let offset = |column: usize| (column - self.first_column) * stride(block);
        for step in (self.number * TILE).saturating_sub(behind)..(self.number + 1) * TILE - behind {
            let start = sweep + 1 + step * block;
            if start >= self.size {
                break;
            }
            if step == 0 {
                let below_diagonal = &mut self.columns[offset(sweep) + 1..][..block];
                reflect(below_diagonal, u);
            }
            let block_column = &mut self.columns[offset(start)..][..block * stride(block)];
            chase(block_column, block, u, work, start + block < self.size);
        }
    }
}

#[test]
fn bands_have_the_levels_of_their_dense_matrix() {
    use itertools::{Itertools, iproduct};
    let mut random = fastrand::Rng::with_seed(4);
    let shapes = [(1usize, 0), (5, 2), (37, 1), (150, 8), (203, 13), (90, 21)];
    for ((size, width), has_centre) in iproduct!(shapes, [false, true]) {
        let mut dense = crate::eigen::dense::CMatrix::zeros(size, size);
        let places = (0..size)
            .flat_map(|row| (row.saturating_sub(width)..=row).map(move |at| (row, at)))
            .collect_vec();
        for &(row, column) in &places {
            let value = (random.i64(-1..2) as f64 / (2 * width + 1) as f64).into();
            let images = [(row, column), (size - 1 - row, size - 1 - column)];
            images[..1 + usize::from(has_centre)]
                .iter()
                .for_each(|&(i, j)| (dense[(i, j)], dense[(j, i)]) = (value, value));
        }
        let parts = Band::parts(
            size,
            &places
                .iter()
                .map(|&(i, j)| (i, j, dense[(i, j)].re))
                .collect_vec(),
        );
        assert!(size < 9 || parts.len() == 1 + usize::from(has_centre));
        let levels = parts.into_iter().flat_map(|mut band| {
            (0..band.rounds()).for_each(|round| band.tiles(round).into_iter().for_each(Tile::run));
            band.tridiagonal().levels(0..band.size)
        });
        let mut pairs = dense
            .eigenvalues()
            .unwrap()
            .into_iter()
            .zip_eq(levels.sorted_by(f64::total_cmp));
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-13), "size {size}");
    }
}
