//! Large Hermitian matrices with few entries in a row.

use crate::Complex64;
use crate::kernels::quad::{ComplexQuad, Quad};
use crate::kernels::wide::vectorised;

/// A run of rows, which one thread builds or multiplies.
#[derive(Clone, Debug, Default)]
pub struct Strip {
    first: usize,
    /// Where each row's entries end.
    ends: Vec<usize>,
    columns: Vec<u32>,
    entries: Vec<Complex64>,
}

/// A matrix, as its strips in order.
#[derive(Clone, Debug)]
pub struct Sparse(pub Vec<Strip>);

impl Strip {
    /// A strip that begins at row `first`.
    pub fn new(first: usize) -> Self {
        Self {
            first,
            ..Self::default()
        }
    }

    /// Adds a row. Entries in one column add up.
    pub fn push(&mut self, row: impl Iterator<Item = (u32, Complex64)>) {
        for (column, entry) in row {
            self.columns.push(column);
            self.entries.push(entry);
        }
        self.ends.push(self.entries.len());
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.ends.len()
    }

    fn row(&self, at: usize) -> impl Iterator<Item = (usize, Complex64)> {
        let span = at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at];
        self.columns[span.clone()]
            .iter()
            .map(|&column| column as usize)
            .zip(self.entries[span].iter().copied())
    }

    /// Replaces its rows of `older` by `factor` (A − `centre`) `current` − `older`, for four vectors at once. It gives
    /// those rows' shares of ⟨current|current⟩ and ⟨new|current⟩, summed over the four.
    pub fn recur(
        &self,
        factor: f64,
        centre: f64,
        current: &[ComplexQuad],
        older: &mut [ComplexQuad],
    ) -> [f64; 2] {
        vectorised(
            #[inline(always)]
            || {
                let mut square = Quad::ZERO;
                let mut overlap = Quad::ZERO;
                for (at, (target, &own)) in older.iter_mut().zip(&current[self.rows()]).enumerate()
                {
                    let mut sum = own.scaled(Quad::splat(-centre));
                    for (column, entry) in self.row(at) {
                        sum = sum.plus(
                            ComplexQuad {
                                re: Quad::splat(entry.re),
                                im: Quad::splat(entry.im),
                            },
                            current[column],
                        );
                    }
                    *target = target
                        .scaled(-Quad::ONE)
                        .plus_scaled(sum, Quad::splat(factor));
                    (square, overlap) = (square + own.dot(own), overlap + target.dot(own));
                }
                [square.sum(), overlap.sum()]
            },
        )
    }
}

impl Sparse {
    pub fn size(&self) -> usize {
        self.0.last().map_or(0, |strip| strip.rows().end)
    }

    fn rows(&self) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, Complex64)>)> {
        self.0
            .iter()
            .flat_map(|strip| strip.rows().map(|row| (row, strip.row(row - strip.first))))
    }

    /// Every entry, with its row and column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Complex64)> {
        self.rows()
            .flat_map(|(row, entries)| entries.map(move |(column, entry)| (row, column, entry)))
    }

    /// An interval that holds every eigenvalue, by Gershgorin's theorem.
    pub fn bounds(&self) -> [f64; 2] {
        self.rows().fold(
            [f64::INFINITY, f64::NEG_INFINITY],
            |[low, high], (row, entries)| {
                let (centre, radius) =
                    entries.fold((0.0, 0.0), |(centre, radius), (column, entry)| {
                        if column == row {
                            (centre + entry.re, radius)
                        } else {
                            (centre, radius + entry.norm_sqr().sqrt())
                        }
                    });
                [low.min(centre - radius), high.max(centre + radius)]
            },
        )
    }
}
