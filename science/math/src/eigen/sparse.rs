//! Large Hermitian matrices with few entries in a row.

use crate::Complex64;
use std::ops::Range;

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

    /// Adds a row, as pairs of a column and an entry. Entries in one column add up.
    pub fn push(&mut self, row: impl Iterator<Item = (u32, Complex64)>) {
        for (column, entry) in row {
            self.columns.push(column);
            self.entries.push(entry);
        }
        self.ends.push(self.entries.len());
    }

    /// The rows of the whole matrix that it holds.
    pub fn rows(&self) -> Range<usize> {
        self.first..self.first + self.ends.len()
    }

    /// The columns and entries of one of its rows, counted from its first.
    #[inline]
    pub(crate) fn row(&self, at: usize) -> impl Iterator<Item = (usize, Complex64)> {
        let start = if at == 0 { 0 } else { self.ends[at - 1] };
        let end = self.ends[at];
        let columns = self.columns[start..end]
            .iter()
            .map(|&column| column as usize);
        columns.zip(self.entries[start..end].iter().copied())
    }
}

impl Sparse {
    /// The number of rows.
    pub fn size(&self) -> usize {
        self.0.last().map_or(0, |strip| strip.rows().end)
    }

    /// Each row's number, with its columns and entries.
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

    /// An interval that holds every eigenvalue. By Gershgorin's theorem, each lies no further from
    /// some diagonal entry than the sum of the other moduli in that row.
    pub fn bounds(&self) -> [f64; 2] {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for (row, entries) in self.rows() {
            let mut centre = 0.0;
            let mut radius = 0.0;
            for (column, entry) in entries {
                if column == row {
                    centre += entry.re;
                } else {
                    radius += entry.norm_sqr().sqrt();
                }
            }
            low = low.min(centre - radius);
            high = high.max(centre + radius);
        }
        [low, high]
    }
}
