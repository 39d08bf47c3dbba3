//! The eigenvalues of a real symmetric band matrix, in O(n² b) time and O(n b) memory.
//!
//! Householder reflections chase each column's bulge down the band (Lang 1993), which leaves a tridiagonal matrix. The
//! work comes as independent tiles, for the caller to share among threads.

use crate::eigen::sturm::Tridiagonal;
use crate::kernels::quad::Quad;
use crate::kernels::wide::vectorised;
use std::array::from_fn;

/// A tile is this many sweeps, each doing this many steps.
const TILE: usize = 4;
/// Columns are padded to whole vectors of this many numbers, and are taken as many at a time.
const WIDTH: usize = 4;

/// Column j holds the entries from the diagonal down, with room for the bulge.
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
    number: usize,
    first_column: usize,
    columns: &'a mut [f64],
    reflectors: &'a mut [f64],
    size: usize,
    block: usize,
}

/// One more than a multiple of [`WIDTH`], so that a block is a dense matrix whose columns are whole vectors apart.
/// Just above its diagonal lies the padding of the columns before, which is zero.
fn stride(block: usize) -> usize {
    2 * block + WIDTH + 1
}

#[inline(always)]
fn vectors(numbers: &[f64]) -> &[[f64; WIDTH]] {
    numbers.as_chunks().0
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sum = Quad::ZERO;
    for (a, b) in vectors(a).iter().zip(vectors(b)) {
        sum = sum.plus(Quad(*a), Quad(*b));
    }
    sum.sum()
}

/// Makes `u` the reflector 1 − u uᵀ that leaves only the first entry of `x`, and applies it to `x`.
#[inline(always)]
fn reflect(x: &mut [f64], u: &mut [f64]) {
    /// Beside a norm of 1, a square this small is dropped rather than divided by.
    const NEGLIGIBLE: f64 = 1e-60;
    let length = dot(x, x).sqrt().copysign(x[0]);
    let scale = if length * length > NEGLIGIBLE {
        (length * (length + x[0])).sqrt().recip()
    } else {
        0.0
    };
    x[0] += length;
    u.iter_mut().zip(&*x).for_each(|(u, x)| *u = scale * x);
    x.fill(0.0);
    x[0] = -length;
}

impl Band {
    /// Entries must be of a size that gives a norm of at most about 1.
    pub fn zeros(size: usize, half_bandwidth: usize) -> Self {
        let block = half_bandwidth.max(2 * TILE).next_multiple_of(WIDTH);
        Self {
            size,
            block,
            entries: vec![0.0; (size + block) * stride(block)],
            reflectors: vec![Vec::new(); size.div_ceil(TILE)],
        }
    }

    /// Band matrices whose levels together are those of a symmetric matrix, from its entries on and below the diagonal.
    ///
    /// A matrix that is the same with its rows and columns reversed, as that of a cluster with a centre of inversion
    /// is, gives two of half the size: those of its even and of its odd states.
    pub fn parts(size: usize, entries: &[(usize, usize, f64)]) -> Vec<Self> {
        let width = entries
            .iter()
            .map(|(row, column, _)| row - column)
            .max()
            .unwrap_or(0);
        let mut whole = Self::zeros(size, width);
        entries
            .iter()
            .for_each(|&(row, column, value)| whole.add(row, column, value));
        let mirrored = |index: usize| size - 1 - index;
        let half = size / 2;
        if !entries.iter().all(|&(row, column, _)| {
            whole.get(row, column) == whole.get(mirrored(row), mirrored(column))
        }) {
            return vec![whole];
        }
        let part = |(size, sign): (usize, f64)| {
            let mut part = Self::zeros(size, width);
            for (row, column) in
                (0..size).flat_map(|row| (row.saturating_sub(width)..=row).map(move |at| (row, at)))
            {
                // A row in the very middle is its own mirror image.
                let share = [1.0, std::f64::consts::FRAC_1_SQRT_2, 0.5]
                    [usize::from(row == half) + usize::from(column == half)];
                part.add(
                    row,
                    column,
                    share * (whole.get(row, column) + sign * whole.get(row, mirrored(column))),
                );
            }
            part
        };
        [(size - half, 1.0), (half, -1.0)].map(part).into()
    }

    /// An entry, before the first round.
    fn get(&self, row: usize, column: usize) -> f64 {
        let depth = row.abs_diff(column);
        if depth > self.block {
            0.0
        } else {
            self.entries[row.min(column) * stride(self.block) + depth]
        }
    }

    /// Adds to an entry on or below the diagonal.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[column * stride(self.block) + row - column] += value;
    }

    pub fn rounds(&self) -> usize {
        2 * self.reflectors.len() + 2
    }

    /// The tiles of one round. A group of sweeps stays two tiles behind the group before it.
    pub fn tiles(&mut self, round: usize) -> Vec<Tile<'_>> {
        let size = self.size;
        let block = self.block;
        let mut rest = &mut self.entries[..];
        let mut tiles = Vec::new();
        for (group, reflectors) in self.reflectors.iter_mut().enumerate().take(round / 2 + 1) {
            let first_sweep = group * TILE;
            let number = round - 2 * group;
            let first_column = if number == 0 {
                first_sweep
            } else {
                first_sweep + ((number - 1) * TILE + 1) * block + TILE
            };
            if first_column >= size {
                *reflectors = Vec::new();
                continue;
            }
            reflectors.resize(TILE * block, 0.0);
            let columns;
            (rest, columns) = rest.split_at_mut(first_column * stride(block));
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
        let columns = self.entries.chunks(stride(self.block)).take(self.size);
        Tridiagonal::new(columns.scan(0.0, |before, column| {
            Some((column[0], std::mem::replace(before, column[1])))
        }))
    }
}

impl Tile<'_> {
    pub fn run(self) {
        let Self {
            first_sweep,
            number,
            first_column,
            columns,
            reflectors,
            size,
            block,
        } = self;
        let mut work = vec![0.0; 4 * block];
        vectorised(
            #[inline(always)]
            || {
                for (lag, u) in reflectors.chunks_mut(block).enumerate() {
                    let sweep = first_sweep + lag;
                    for step in (number * TILE).saturating_sub(lag)..(number + 1) * TILE - lag {
                        let start = sweep + 1 + step * block;
                        if start >= size {
                            break;
                        } else if step == 0 {
                            reflect(
                                &mut columns[(sweep - first_column) * stride(block) + 1..][..block],
                                u,
                            );
                        }
                        let columns = &mut columns[(start - first_column) * stride(block)..]
                            [..block * stride(block)];
                        chase(columns, block, u, &mut work, start + block < size);
                    }
                }
            },
        );
    }
}

/// Some rows of [`WIDTH`] columns of a dense block, as vectors.
type Panel<'a> = [&'a mut [[f64; WIDTH]]; WIDTH];

/// The `count` vectors from `row` down, in the columns from `first` on.
#[inline(always)]
fn panel(columns: &mut [f64], block: usize, first: usize, row: usize, count: usize) -> Panel<'_> {
    let apart = stride(block) - 1;
    let (a, rest) = columns[first * apart..].split_at_mut(apart);
    let (b, rest) = rest.split_at_mut(apart);
    let (c, d) = rest.split_at_mut(apart);
    [a, b, c, d].map(
        #[inline(always)]
        |column| &mut column[row..].as_chunks_mut().0[..count],
    )
}

/// Adds the panel times `factors` to `sums`.
#[inline(always)]
fn add_product([a, b, c, d]: &Panel, factors: [f64; WIDTH], sums: &mut [f64]) {
    let [w, x, y, z] = factors.map(Quad::splat);
    for (at, sum) in sums.as_chunks_mut().0[..a.len()].iter_mut().enumerate() {
        *sum = Quad(*sum)
            .plus(Quad(a[at]), w)
            .plus(Quad(b[at]), x)
            .plus(Quad(c[at]), y)
            .plus(Quad(d[at]), z)
            .0;
    }
}

/// The product of each column with `u`, as far as that goes.
#[inline(always)]
fn dots([a, b, c, d]: &Panel, u: &[f64]) -> Quad {
    let [mut w, mut x, mut y, mut z] = [Quad::ZERO; WIDTH];
    let count = vectors(u).len();
    let a = &a[..count];
    let b = &b[..count];
    let c = &c[..count];
    let d = &d[..count];
    for (at, &u) in vectors(u).iter().enumerate() {
        let u = Quad(u);
        (w, x, y, z) = (
            w.plus(Quad(a[at]), u),
            x.plus(Quad(b[at]), u),
            y.plus(Quad(c[at]), u),
            z.plus(Quad(d[at]), u),
        );
    }
    // Left to itself, the compiler puts one column in each lane, and shuffles every load.
    Quad(std::hint::black_box([w, x, y, z]).map(Quad::sum))
}

/// Takes x pᵀ + y qᵀ from the panel.
#[inline(always)]
fn subtract(panel: &mut Panel, (x, p): (&[f64], [f64; WIDTH]), (y, q): (&[f64], [f64; WIDTH])) {
    let p = p.map(Quad::splat);
    let q = q.map(Quad::splat);
    let count = panel[0].len();
    for (at, (&x, &y)) in vectors(x)[..count]
        .iter()
        .zip(&vectors(y)[..count])
        .enumerate()
    {
        for column in 0..WIDTH {
            panel[column][at] = Quad(panel[column][at])
                .minus(Quad(x), p[column])
                .minus(Quad(y), q[column])
                .0;
        }
    }
}

/// Reflects the diagonal block by `u` from both sides and the block below from the right. That fills the lower block;
/// the new `u` clears its first column, and is applied to it from the left.
#[inline(always)]
fn chase(columns: &mut [f64], block: usize, u: &mut [f64], work: &mut [f64], has_lower: bool) {
    let panels = block / WIDTH;
    let four = |numbers: &[f64], first: usize| vectors(&numbers[first..])[0];
    let (products, work) = work.split_at_mut(2 * block);
    let (next, cleared) = work.split_at_mut(block);
    products.fill(0.0);
    for first in (0..panels).map(|at| at * WIDTH) {
        let both = panel(columns, block, first, first, 2 * panels - first / WIDTH);
        let diagonal = Quad(from_fn(|column| both[column][0][column]));
        let own = dots(&both, &u[first..]).minus(diagonal, Quad(four(u, first)));
        add_product(&both, four(u, first), &mut products[first..]);
        let sum = Quad(four(products, first)) + own;
        products[first..][..WIDTH].copy_from_slice(&sum.0);
    }
    let (w, y) = products.split_at_mut(block);
    let shift = dot(u, w) / 2.0;
    w.iter_mut().zip(&*u).for_each(|(w, u)| *w -= shift * u);
    for first in (0..panels).map(|at| at * WIDTH) {
        let mut upper = panel(columns, block, first, first, panels - first / WIDTH);
        subtract(
            &mut upper,
            (&u[first..], four(w, first)),
            (&w[first..], four(u, first)),
        );
        for column in 1..WIDTH {
            upper[column][0][..column].fill(0.0);
        }
    }
    if !has_lower {
        return;
    }
    cleared
        .iter_mut()
        .zip(&columns[block..])
        .zip(&*y)
        .for_each(|((cleared, entry), y)| *cleared = entry - u[0] * y);
    reflect(cleared, next);
    let overlap = Quad::splat(dot(next, y));
    for first in (0..panels).map(|at| at * WIDTH) {
        let mut lower = panel(columns, block, first, block, panels);
        let along = dots(&lower, next).minus(Quad(four(u, first)), overlap);
        subtract(&mut lower, (y, four(u, first)), (next, along.0));
    }
    columns[block..][..block].copy_from_slice(cleared);
    u.copy_from_slice(next);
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
