//! One step of the reduction of a band matrix: a reflection H = 1 − u uᵀ on one block column.
//!
//! A block column is a symmetric diagonal block D above a square block B, each of `block` rows:
//!
//! ```text
//! D  →  H D H
//! B  →  H′ B H
//! ```
//!
//! B H is full, and so bulges out of the band. The next reflection H′ clears its first column, and
//! goes on to the block column after this one.
//!
//! The matrix is kept as the lower triangle L of A = L + Lᵀ, in patches that fill the vector registers. A block
//! begins at any row, but the work is done on whole patches, with vectors that are zero outside their block.

use crate::kernels::pack::{Pack, Quad, one_turn_at_a_time};
use std::ops::Range;

/// The rows and the columns of a patch. A panel is a pile of patches from the diagonal down.
pub const SIDE: usize = 8;

/// Some consecutive rows of a column.
type Rows = Pack<SIDE>;

/// A small part of L, by column.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Patch(pub [Rows; SIDE]);

/// How many patches a panel has: enough for two blocks, wherever they begin.
pub fn panel_height(block: usize) -> usize {
    (2 * block).div_ceil(SIDE) + 1
}

/// The first row of the panel that holds a column.
#[inline(always)]
pub fn top_row(column: usize) -> usize {
    column / SIDE * SIDE
}

/// The share of a symmetric matrix's entries that L has in the top patch of a panel.
const LOWER_SHARES: Patch = Patch([
    Pack([0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]),
    Pack([0.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]),
    Pack([0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0]),
    Pack([0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0]),
    Pack([0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]),
    Pack([0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0]),
    Pack([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 1.0]),
    Pack([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5]),
]);

/// A vector, of which only a stretch of rows is kept.
#[derive(Clone)]
pub struct Vector {
    /// The first row that is kept: a multiple of [`SIDE`].
    top: usize,
    entries: Vec<Rows>,
}

/// Some `entries` from the row `top` on, with zeros for those that lie beside a block of `rows`.
#[inline(always)]
fn within(rows: &Range<usize>, top: usize, entries: Rows) -> Rows {
    let numbers = Rows::from_fn(|lane| lane as f64) + Rows::splat(top as f64);
    let from_first = numbers.above(rows.start as f64 - 0.5, entries, Rows::ZERO);
    numbers.above(rows.end as f64 - 0.5, Rows::ZERO, from_first)
}

impl Vector {
    /// Room for so many patches' rows.
    pub fn with_room(patches: usize) -> Self {
        Self {
            top: 0,
            entries: vec![Rows::ZERO; patches],
        }
    }

    #[inline(always)]
    fn at(&mut self, row: usize) -> &mut f64 {
        &mut self.entries[(row - self.top) / SIDE].0[row % SIDE]
    }

    /// Its entries from the row `top` on, which is a multiple of [`SIDE`].
    #[inline(always)]
    fn starting_at(&self, top: usize) -> &[Rows] {
        &self.entries[(top - self.top) / SIDE..]
    }

    /// Makes it the vector that has `entries` within a block of `rows`, and is zero beside it. The entries begin at
    /// the top of the block's first patch.
    #[inline(always)]
    fn set(&mut self, rows: &Range<usize>, entries: impl Iterator<Item = Rows>) {
        self.top = top_row(rows.start);
        let count = (rows.end - self.top).div_ceil(SIDE);
        self.entries.resize(count, Rows::ZERO);
        for (number, (own, given)) in self.entries.iter_mut().zip(entries).enumerate() {
            one_turn_at_a_time();
            *own = within(rows, self.top + number * SIDE, given);
        }
    }

    /// The scalar product with a vector of the same block.
    #[inline(always)]
    fn dot(&self, other: &Self) -> f64 {
        let mut sum = Rows::ZERO;
        for (a, b) in self.entries.iter().zip(&other.entries) {
            one_turn_at_a_time();
            sum = sum.plus(*a, *b);
        }
        Quad::from_fn(|lane| sum.0[lane] + sum.0[lane + SIDE / 2]).sum()
    }

    /// Turns x, whose block begins at the row `first`, into the u of the reflection 1 − u uᵀ that leaves only x's first
    /// entry. It gives what that entry becomes.
    #[inline(always)]
    fn make_reflector(&mut self, first: usize) -> f64 {
        /// Beside a norm of 1, a square this small is dropped rather than divided by.
        const NEGLIGIBLE: f64 = 1e-60;
        // u is x with |x| added to its first entry, in the sign that does not cancel, and has uᵀu = 2.
        let tip = *self.at(first);
        let length = self.dot(self).sqrt().copysign(tip);
        let scale = if length * length > NEGLIGIBLE {
            (length * (length + tip)).sqrt().recip()
        } else {
            0.0
        };
        *self.at(first) += length;
        for rows in &mut self.entries {
            one_turn_at_a_time();
            *rows = *rows * Rows::splat(scale);
        }
        -length
    }
}

/// The product of each column of some patches with `x`, as far as that goes.
#[inline(always)]
fn dots(patches: &[Patch], x: &[Rows]) -> Rows {
    let mut sums = [Rows::ZERO; SIDE];
    for (patch, &x) in patches.iter().zip(x) {
        for column in 0..SIDE {
            one_turn_at_a_time();
            sums[column] = sums[column].plus(patch.0[column], x);
        }
    }
    // Left to itself, the compiler puts one column in each lane, and shuffles every load.
    let [a, b, c, d, e, f, g, h] = std::hint::black_box(sums);
    let first_four = folded(folded(a, b), folded(c, d));
    let last_four = folded(folded(e, f), folded(g, h));
    folded(first_four, last_four)
}

/// The sums of neighbouring lanes: four from `first`, and then four from `second`.
#[inline(always)]
fn folded(first: Rows, second: Rows) -> Rows {
    let both = [first.0, second.0];
    let both = both.as_flattened();
    // Left to itself, the compiler merges the three rounds of sums into single lanes.
    std::hint::black_box(Rows::from_fn(|lane| both[2 * lane] + both[2 * lane + 1]))
}

/// Adds some patches times the column `factors` to `sums`.
#[inline(always)]
fn add_product(patches: &[Patch], factors: [f64; SIDE], sums: &mut [Rows]) {
    for (patch, sum) in patches.iter().zip(sums) {
        one_turn_at_a_time();
        let mut total = *sum;
        for column in 0..SIDE {
            total = total.plus(patch.0[column], Rows::splat(factors[column]));
        }
        *sum = total;
    }
}

/// Takes x pᵀ + y qᵀ from some patches.
#[inline(always)]
fn subtract(patches: &mut [Patch], x: &[Rows], p: [f64; SIDE], y: &[Rows], q: [f64; SIDE]) {
    for ((patch, &x), &y) in patches.iter_mut().zip(x).zip(y) {
        for column in 0..SIDE {
            one_turn_at_a_time();
            patch.0[column] = patch.0[column]
                .minus(x, Rows::splat(p[column]))
                .minus(y, Rows::splat(q[column]));
        }
    }
}

/// Some neighbouring panels of L, and the buffers for steps on them.
pub struct Panels<'a> {
    /// The number of the first.
    first: usize,
    patches: &'a mut [Patch],
    block: usize,
    height: usize,
    /// D u, followed by B u.
    products: Vector,
    /// The vectors of the formulas for the two blocks.
    w: Vector,
    y: Vector,
    v: Vector,
    z: Vec<Rows>,
}

impl<'a> Panels<'a> {
    pub fn new(first: usize, patches: &'a mut [Patch], block: usize) -> Self {
        let height = panel_height(block);
        let buffer = || Vector::with_room(height);
        Self {
            first,
            patches,
            block,
            height,
            products: buffer(),
            w: buffer(),
            y: buffer(),
            v: buffer(),
            z: Vec::with_capacity(height),
        }
    }

    /// Where the patches of one panel are, from the row `top` down.
    #[inline(always)]
    fn pile(&self, panel: usize, top: usize) -> Range<usize> {
        let start = (panel - self.first) * self.height;
        start + top / SIDE - panel..start + self.height
    }

    /// Clears a column below its first two entries, and leaves the reflector that does so in `u`.
    #[inline(always)]
    pub fn clear_column(&mut self, column: usize, u: &mut Vector) {
        let rows = column + 1..column + 1 + self.block;
        let pile = self.pile(column / SIDE, top_row(rows.start));
        let patches = &mut self.patches[pile];
        u.set(&rows, patches.iter().map(|patch| patch.0[column % SIDE]));
        // The rest of the column is never read again.
        patches[0].0[column % SIDE].0[rows.start % SIDE] = u.make_reflector(rows.start);
    }

    /// Does the step on the block column from `start` on, and leaves the next reflector in `u`. The last block column
    /// has no lower block.
    #[inline(always)]
    pub fn chase(&mut self, start: usize, u: &mut Vector, has_lower: bool) {
        self.multiply(u);
        if has_lower {
            self.reflect_lower_block(start, u);
        }
        self.reflect_diagonal_block(start, u);
        std::mem::swap(u, &mut self.v);
    }

    /// Sets `products` to (L + Lᵀ) u.
    #[inline(always)]
    fn multiply(&mut self, u: &Vector) {
        self.products.top = u.top;
        self.products.entries.fill(Rows::ZERO);
        for (number, along) in u.entries.iter().enumerate() {
            let top = u.top + number * SIDE;
            let patches = &self.patches[self.pile(top / SIDE, top)];
            let sums = &mut self.products.entries[number..];
            add_product(patches, along.0, sums);
            sums[0] = sums[0] + dots(patches, &u.entries[number..]);
        }
    }

    /// Replaces D by H D H = D − u wᵀ − w uᵀ, with w = D u − (uᵀ D u / 2) u.
    #[inline(always)]
    fn reflect_diagonal_block(&mut self, start: usize, u: &Vector) {
        self.w.set(
            &(start..start + self.block),
            self.products.entries.iter().copied(),
        );
        let along_u = Rows::splat(u.dot(&self.w) / 2.0);
        for (w, u) in self.w.entries.iter_mut().zip(&u.entries) {
            one_turn_at_a_time();
            *w = w.minus(along_u, *u);
        }
        for number in 0..u.entries.len() {
            let top = u.top + number * SIDE;
            let pile = self.pile(top / SIDE, top);
            let patches = &mut self.patches[pile];
            let u = &u.entries[number..];
            let w = &self.w.entries[number..];
            // L has only a share of the top patch's change.
            for column in 0..SIDE {
                one_turn_at_a_time();
                let change =
                    (u[0] * Rows::splat(w[0].0[column])).plus(w[0], Rows::splat(u[0].0[column]));
                patches[0].0[column] = patches[0].0[column].minus(LOWER_SHARES.0[column], change);
            }
            subtract(&mut patches[1..], &u[1..], w[0].0, &w[1..], u[0].0);
        }
    }

    /// Replaces B by H′ B H = B − y uᵀ − v zᵀ, and leaves the reflector of H′ in `v`. Here y = B u and
    /// z = Bᵀ v − (vᵀ y) u.
    #[inline(always)]
    fn reflect_lower_block(&mut self, start: usize, u: &mut Vector) {
        let columns = start..start + self.block;
        let rows = columns.end..columns.end + self.block;
        let top = top_row(rows.start);
        self.y
            .set(&rows, self.products.starting_at(top).iter().copied());

        let u_first = Rows::splat(*u.at(start));
        let patches = self.patches[self.pile(start / SIDE, top)].iter();
        let first_column = patches
            .zip(&self.y.entries)
            .map(|(patch, y)| patch.0[start % SIDE].minus(*y, u_first));
        self.v.set(&rows, first_column);
        self.v.make_reflector(rows.start);

        let overlap = Rows::splat(self.v.dot(&self.y));
        self.z.resize(u.entries.len(), Rows::ZERO);
        // The last panels are still in the nearest cache.
        for (number, along) in u.entries.iter().enumerate().rev() {
            let first = u.top + number * SIDE;
            let patches = &self.patches[self.pile(first / SIDE, top)];
            let z = dots(patches, &self.v.entries).minus(*along, overlap);
            self.z[number] = within(&columns, first, z);
        }
        for (number, (along, z)) in u.entries.iter().zip(&self.z).enumerate() {
            let pile = self.pile(u.top / SIDE + number, top);
            subtract(
                &mut self.patches[pile],
                &self.y.entries,
                along.0,
                &self.v.entries,
                z.0,
            );
        }
    }
}
