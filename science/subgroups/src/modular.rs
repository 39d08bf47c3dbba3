//! Linear algebra over the integers modulo a prime.

use itertools::Itertools;
use seitz_math::rows::Rows;

/// Whether a number is prime.
pub fn is_prime(n: usize) -> bool {
    n > 1 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// Independent rows modulo a prime, in reduced echelon form.
pub struct Echelon {
    prime: i64,
    rows: Vec<PivotRow>,
}

/// A row whose first nonzero entry is a 1, in a column where all other rows have 0.
struct PivotRow {
    pivot: usize,
    entries: Vec<i64>,
}

/// Subtracts a multiple of `other` from `row`, so that its entry at the pivot of `other` is 0.
fn eliminate(row: &mut [i64], other: &PivotRow, prime: i64) {
    let factor = row[other.pivot];
    if factor != 0 {
        for (x, y) in row.iter_mut().zip(&other.entries) {
            *x = (*x - factor * y).rem_euclid(prime);
        }
    }
}

impl Echelon {
    /// The span of some rows.
    pub fn of(prime: i64, rows: impl IntoIterator<Item = Vec<i64>>) -> Self {
        let mut echelon = Self {
            prime,
            rows: Vec::new(),
        };
        for row in rows {
            echelon.add(row);
        }
        echelon
    }

    /// Adds a row to the span, and tells whether it was independent of those before.
    pub fn add(&mut self, mut entries: Vec<i64>) -> bool {
        let prime = self.prime;
        entries.iter_mut().for_each(|x| *x = x.rem_euclid(prime));
        for known in &self.rows {
            eliminate(&mut entries, known, prime);
        }
        let Some(pivot) = entries.iter().position(|&x| x != 0) else {
            return false;
        };
        // The primes are small, so the inverse is simply searched for.
        let inverse = (1..prime)
            .find(|n| n * entries[pivot] % prime == 1)
            .unwrap_or(1);
        entries.iter_mut().for_each(|x| *x = *x * inverse % prime);
        let new = PivotRow { pivot, entries };
        for known in &mut self.rows {
            eliminate(&mut known.entries, &new, prime);
        }
        self.rows.push(new);
        true
    }

    /// A basis of the vectors of length `width` that every row is orthogonal to. There is one for
    /// each column without a pivot, in order, with 1 there and 0 in the other such columns.
    pub fn kernel(&self, width: usize) -> Rows<i64> {
        let is_free = |column: &usize| self.rows.iter().all(|row| row.pivot != *column);
        let solution = |free: usize| {
            let mut vector = vec![0; width];
            vector[free] = 1;
            for row in &self.rows {
                vector[row.pivot] = (-row.entries[free]).rem_euclid(self.prime);
            }
            vector
        };
        (0..width).filter(is_free).map(solution).collect_vec()
    }
}
