//! The eigenvalues of a real symmetric band matrix, in O(n² b) time and O(n b) memory.
//!
//! Sweep j clears column j below its first two entries by a Householder reflection. That makes a
//! bulge, which the sweep's further steps chase down the band, one block at a time (Lang 1993).
//! After all sweeps the matrix is tridiagonal.
//!
//! A sweep need only stay a little behind the one before it. So the sweeps go in groups, each group's
//! steps are cut into tiles, and in every round each group under way does one tile. The tiles of a
//! round are independent, for the caller to share among threads.

use crate::eigen::chase::{Panels, Patch, SIDE, Vector, panel_height, top_row};
use crate::eigen::sturm::Tridiagonal;
use crate::kernels::wide::vectorised;
use rustc_hash::FxHashMap;
use std::f64::consts::FRAC_1_SQRT_2;

/// A tile is this many sweeps, each doing this many steps.
const TILE: usize = 8;
/// A group of sweeps stays this many tiles behind the group before it.
const LAG: usize = 2;

/// A band matrix, with room for the bulge.
pub struct Band {
    size: usize,
    /// The block size: the half bandwidth, unless that is very small.
    block: usize,
    /// Its lower triangle, panel after panel, with the diagonal halved.
    patches: Vec<Patch>,
    /// For each group of sweeps under way, the reflector that each sweep carries to its next step.
    reflectors: Vec<Vec<Vector>>,
}

/// Work on columns that no other tile of its round touches.
pub struct Tile<'a> {
    first_sweep: usize,
    /// How many tiles its group has done before it.
    number: usize,
    /// The panel that `patches` begins with.
    first_panel: usize,
    patches: &'a mut [Patch],
    reflectors: &'a mut [Vector],
    size: usize,
    block: usize,
}

impl Band {
    /// A matrix of zeros. The entries that are added must give it a norm of at most about 1.
    pub fn zeros(size: usize, half_bandwidth: usize) -> Self {
        let block = half_bandwidth.max(TILE + SIDE);
        let panels = (size + block).div_ceil(SIDE);
        Self {
            size,
            block,
            patches: vec![Patch::default(); panels * panel_height(block)],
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
        let mut summed: FxHashMap<(usize, usize), f64> = FxHashMap::default();
        summed.reserve(entries.len());
        for &(row, column, value) in entries {
            *summed.entry((row, column)).or_default() += value;
        }
        let equals_its_image = |(&(row, column), value): (&(usize, usize), &f64)| {
            summed
                .get(&(size - 1 - column, size - 1 - row))
                .unwrap_or(&0.0)
                == value
        };
        if summed.iter().all(equals_its_image) {
            return [1.0, -1.0]
                .map(|sign| Self::with_parity(sign, size, width, entries))
                .into();
        }
        let mut whole = Self::zeros(size, width);
        for &(row, column, value) in entries {
            whole.add(row, column, value);
        }
        vec![whole]
    }

    /// A matrix that equals its image, among the states (|i⟩ + `sign` |i′⟩)/√2, where i′ is i counted from the end.
    /// Between i and j that is Aᵢⱼ + `sign` Aᵢⱼ′.
    fn with_parity(sign: f64, size: usize, width: usize, entries: &[(usize, usize, f64)]) -> Self {
        let image = |index: usize| size - 1 - index;
        // A row in the very middle is its own image, and so is even.
        let count = if sign > 0.0 {
            size.div_ceil(2)
        } else {
            size / 2
        };
        let mut part = Self::zeros(count, width);
        let mut add = |row: usize, column: usize, value: f64| {
            // The state of the middle row is |i⟩ alone, which the sum counts twice.
            let factor = match (row == image(row), column == image(column)) {
                (false, false) => 1.0,
                (true, true) => 0.5,
                _ => FRAC_1_SQRT_2,
            };
            if column <= row && row < count {
                part.add(row, column, factor * value);
            }
        };
        for &(row, column, value) in entries {
            add(row, column, value);
            // Aᵢⱼ′ lies on or above the diagonal, and so is listed as its transpose.
            add(column, image(row), sign * value);
        }
        part
    }

    /// Which patch holds an entry on or below the diagonal.
    fn patch_of(&self, row: usize, column: usize) -> usize {
        column / SIDE * panel_height(self.block) + (row - top_row(column)) / SIDE
    }

    /// An entry of the tridiagonal part.
    fn get(&self, row: usize, column: usize) -> f64 {
        let kept = self.patches[self.patch_of(row, column)].0[column % SIDE].0[row % SIDE];
        if row == column { 2.0 * kept } else { kept }
    }

    /// Adds to an entry on or below the diagonal.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let patch = self.patch_of(row, column);
        let kept = if row == column { value / 2.0 } else { value };
        self.patches[patch].0[column % SIDE].0[row % SIDE] += kept;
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
        let mut unclaimed = &mut self.patches[..];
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
            reflectors.resize_with(TILE, || Vector::with_room(panel_height(block)));
            let first_panel = first_column / SIDE;
            let (before, patches) = unclaimed.split_at_mut(first_panel * panel_height(block));
            unclaimed = before;
            tiles.push(Tile {
                first_sweep,
                number,
                first_panel,
                patches,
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
    pub fn run(self) {
        let mut panels = Panels::new(self.first_panel, self.patches, self.block);
        vectorised(
            #[inline(always)]
            || {
                // A sweep that is so many behind the group's first is as many steps behind too.
                for (behind, u) in self.reflectors.iter_mut().enumerate() {
                    let sweep = self.first_sweep + behind;
                    let first_step = (self.number * TILE).saturating_sub(behind);
                    for step in first_step..(self.number + 1) * TILE - behind {
                        let start = sweep + 1 + step * self.block;
                        if start >= self.size {
                            break;
                        }
                        if step == 0 {
                            panels.clear_column(sweep, u);
                        }
                        panels.chase(start, u, start + self.block < self.size);
                    }
                }
            },
        );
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
