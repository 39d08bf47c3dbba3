//! The k-points that an operation runs over.

use crate::Model;
use crate::model::MAX_NUMBERS;
use seitz_base::{Result, ensure};

/// Fractional points: a list, or the grid (i/n1, j/n2, l/n3) with the last index fastest.
#[derive(Clone, Debug)]
pub enum KPoints {
    Grid([usize; 3]),
    List(Vec<[f64; 3]>),
}

impl Model {
    /// A grid's divisions, padded with ones, if its levels can be held in memory.
    pub fn grid(&self, divisions: &[usize]) -> Result<[usize; 3]> {
        self.grid_up_to(divisions, MAX_NUMBERS)
    }

    /// As [`grid`](Self::grid), for a sum that holds only a part of the levels at a time.
    pub(crate) fn summed_grid(&self, divisions: &[usize]) -> Result<[usize; 3]> {
        /// Hours of work on a large machine.
        const MAX_LEVELS: usize = 100_000_000_000;
        self.grid_up_to(divisions, MAX_LEVELS)
    }

    fn grid_up_to(&self, divisions: &[usize], most: usize) -> Result<[usize; 3]> {
        let fits = (self.dimension..=3).contains(&divisions.len())
            && divisions[self.dimension..].iter().all(|n| *n == 1);
        ensure!(
            fits,
            "the grid has {} components, but the model has dimension {}",
            divisions.len(),
            self.dimension
        );
        ensure!(
            divisions.iter().all(|n| *n > 0),
            "the grid's divisions must be positive"
        );
        let numbers = divisions
            .iter()
            .fold(self.size(), |numbers, n| numbers.saturating_mul(*n));
        ensure!(
            numbers <= most,
            "the grid gives more than the limit of {most} levels"
        );
        Ok([0, 1, 2].map(|axis| divisions.get(axis).copied().unwrap_or(1)))
    }
}

impl KPoints {
    pub fn count(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.iter().product(),
            Self::List(points) => points.len(),
        }
    }

    pub fn point(&self, index: usize) -> [f64; 3] {
        match *self {
            Self::Grid([a, b, c]) => [
                (index / c / b) as f64 / a as f64,
                (index / c % b) as f64 / b as f64,
                (index % c) as f64 / c as f64,
            ],
            Self::List(ref points) => points[index],
        }
    }
}
