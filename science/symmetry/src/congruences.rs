//! Linear equations modulo 1 in three unknowns, with integer coefficients.

use seitz_math::{Rational, fixed};

/// An equation `row` · x ≡ `value` modulo 1.
#[derive(Clone, Copy, Default)]
pub struct Congruence {
    pub row: [i64; 3],
    pub value: Rational,
}

/// Equations after integer row operations, which keep their solutions.
pub struct Echelon {
    /// Equation i is zero before column i. It is zero altogether if that unknown is free.
    pub pivots: [Congruence; 3],
    /// Whether the other equations, which have become 0 ≡ value, all hold.
    is_consistent: bool,
}

impl Echelon {
    pub fn of(mut equations: Vec<Congruence>) -> Self {
        let mut pivots = [Congruence::default(); 3];
        for (column, pivot) in pivots.iter_mut().enumerate() {
            for other in &mut equations {
                // Euclid's algorithm moves the gcd of the two entries into the pivot.
                while other.row[column] != 0 {
                    let factor = pivot.row[column] / other.row[column];
                    pivot.row = fixed::subtract(&pivot.row, &other.row.map(|n| factor * n));
                    pivot.value = (pivot.value - other.value * factor).fract();
                    std::mem::swap(pivot, other);
                }
            }
        }
        Self {
            pivots,
            is_consistent: equations.iter().all(|rest| rest.value.is_integer()),
        }
    }

    /// Every solution modulo 1, with 0 for each unknown that is free.
    pub fn solutions(&self) -> Vec<[Rational; 3]> {
        if !self.is_consistent {
            return Vec::new();
        }
        let mut solutions = vec![[Rational::default(); 3]];
        for column in (0..3).rev() {
            let Congruence { row, value } = self.pivots[column];
            if row[column] == 0 {
                continue;
            }
            // n x ≡ c has the |n| solutions (c + whole) / n.
            for mut x in std::mem::take(&mut solutions) {
                let rest = value - fixed::dot(&row.map(Rational::from), &x);
                for whole in 0..row[column].abs() {
                    x[column] = (rest + whole) / row[column];
                    solutions.push(x);
                }
            }
        }
        solutions
    }
}
