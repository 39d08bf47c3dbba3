//! A number for each Hermite normal form of one size, so that a bit set can tick them off.
//!
//! The forms are sorted by their diagonals, descending. Among those with one diagonal, the entries
//! below it are the digits of a number, row by row, and the base of each is its column's diagonal
//! entry.

use seitz_math::fixed::Matrix;

/// Every way to write `size` as the diagonal of a Hermite form, descending.
fn diagonals(size: i64, dimension: usize) -> Vec<Vec<i64>> {
    if dimension == 1 {
        return vec![vec![size]];
    }
    let small = (1..=size.isqrt()).filter(|factor| size % factor == 0);
    let mut divisors: Vec<_> = small.flat_map(|factor| [factor, size / factor]).collect();
    divisors.sort_unstable_by(|a, b| b.cmp(a));
    divisors.dedup();
    let mut all = Vec::new();
    for first in divisors {
        for rest in diagonals(size / first, dimension - 1) {
            all.push([vec![first], rest].concat());
        }
    }
    all
}

/// How many forms have this diagonal: each entry below it takes as many values as its column's
/// diagonal entry.
fn forms_with(diagonal: &[i64]) -> f64 {
    let from_last = diagonal.iter().rev().zip(0..);
    from_last
        .map(|(&entry, entries_below)| (entry as f64).powi(entries_below))
        .product()
}

/// How many superlattices a size has. It is a float, since it may be far too many to list.
pub fn count_forms(size: i64, dimension: usize) -> f64 {
    let all = diagonals(size, dimension);
    all.iter().map(|diagonal| forms_with(diagonal)).sum()
}

/// The forms with one diagonal.
#[derive(Clone, Copy)]
struct Block<const N: usize> {
    diagonal: [i64; N],
    /// The number of its first form.
    start: usize,
}

/// Numbers the Hermite forms of one size. They are padded to N×N with the identity.
pub struct Numbering<const N: usize> {
    dimension: usize,
    blocks: Vec<Block<N>>,
    /// How many forms there are.
    pub count: usize,
}

impl<const N: usize> Numbering<N> {
    pub fn new(size: i64, dimension: usize) -> Self {
        let mut blocks = Vec::new();
        let mut count = 0;
        for diagonal in diagonals(size, dimension) {
            blocks.push(Block {
                diagonal: std::array::from_fn(|i| diagonal.get(i).copied().unwrap_or(1)),
                start: count,
            });
            count += forms_with(&diagonal) as usize;
        }
        Self {
            dimension,
            blocks,
            count,
        }
    }

    /// The row and column of each digit, the most significant first.
    fn below_diagonal(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        (0..self.dimension.min(N)).flat_map(|i| (0..i).map(move |j| (i, j)))
    }

    /// The number of the first form with this diagonal.
    pub fn start(&self, diagonal: [i64; N]) -> usize {
        let block = self
            .blocks
            .partition_point(|block| block.diagonal > diagonal);
        self.blocks[block].start
    }

    /// The number of a form.
    pub fn number(&self, hnf: &Matrix<i64, N>) -> usize {
        let start = self.start(std::array::from_fn(|i| hnf[i][i]));
        let append_digit = |number, (i, j): (usize, usize)| number * hnf[j][j] + hnf[i][j];
        start + self.below_diagonal().fold(0, append_digit) as usize
    }

    /// The form with a number.
    pub fn form(&self, number: usize) -> Matrix<i64, N> {
        let later = self.blocks.partition_point(|block| block.start <= number);
        let Block { diagonal, start } = self.blocks[later - 1];
        let mut hnf = [[0; N]; N];
        for i in 0..N {
            hnf[i][i] = diagonal[i];
        }
        let mut digits = (number - start) as i64;
        for (i, j) in self.below_diagonal().rev() {
            hnf[i][j] = digits % diagonal[j];
            digits /= diagonal[j];
        }
        hnf
    }
}
