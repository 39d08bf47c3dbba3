//! Real subspaces, and the one sparse basis that each has.

use crate::rows::Rows;

/// Entries are of order 1 and good to about 1e-12, so anything below this is the rounding error of
/// zero.
const ZERO: f64 = 1e-8;
/// The least number that is divided by. It leaves a margin above the rounding errors.
const LEAST_PIVOT: f64 = 100.0 * ZERO;
/// Entries of a result that are below this are written as 0.
const TIDIED: f64 = ZERO / 100.0;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Subtracts `factor` times `other` from `target`.
fn subtract(target: &mut [f64], factor: f64, other: &[f64]) {
    for (target, other) in target.iter_mut().zip(other) {
        *target -= factor * other;
    }
}

/// Removes from `vector` its parts along an orthonormal `basis`, and gives the length that is left.
fn project_out(vector: &mut [f64], basis: &[Vec<f64>]) -> f64 {
    for unit in basis {
        let along = dot(vector, unit);
        subtract(vector, along, unit);
    }
    dot(vector, vector).sqrt()
}

/// An orthonormal basis of the span of `vector(0)` to `vector(count - 1)`, by Gram–Schmidt. It
/// stops at `most` dimensions.
pub fn span(count: usize, most: usize, vector: impl Fn(usize) -> Vec<f64>) -> Rows<f64> {
    /// The share of a vector that must be new for it to be taken, in each of three passes. Vectors
    /// that add much go first: one that adds little brings its rounding errors along, magnified.
    const LEAST_NEW: [f64; 3] = [0.05, 1e-3, LEAST_PIVOT];
    let mut basis = Rows::new();
    let mut postponed: Vec<_> = (0..count).collect();
    for least in LEAST_NEW {
        for index in std::mem::take(&mut postponed) {
            if basis.len() >= most {
                return basis;
            }
            let mut rest = vector(index);
            let scale = dot(&rest, &rest).sqrt().max(1.0);
            let mut length = project_out(&mut rest, &basis);
            if length > least * scale {
                // A second projection removes what rounding left of the first.
                length = project_out(&mut rest, &basis);
            }
            if length > least * scale {
                basis.push(rest.into_iter().map(|x| x / length).collect());
            } else if length > ZERO * scale {
                postponed.push(index);
            }
        }
    }
    basis
}

/// The reduced row echelon form, without its zero rows, and the column of each row's leading 1.
///
/// Entries up to `noise` lead a row only as a last resort: dividing by one would make all the
/// others huge.
pub fn echelon(mut rows: Rows<f64>, noise: f64) -> (Rows<f64>, Vec<usize>) {
    let mut pivots = Vec::new();
    let width = rows.first().map_or(0, Vec::len);
    // Before this column, the rows that have no leading 1 yet are zero.
    let mut first_skipped = width;
    // The first pass over the columns skips pivots within the noise, and the second takes them.
    for (least, column) in itertools::iproduct!([noise, 0.0], 0..width) {
        let rank = pivots.len();
        let size = |row: usize| rows[row][column].abs();
        let Some(largest) = (rank..rows.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))) else {
            break;
        };
        if size(largest) <= LEAST_PIVOT {
            rows[rank..].iter_mut().for_each(|row| row[column] = 0.0);
        } else if size(largest) <= least {
            first_skipped = first_skipped.min(column);
        } else {
            rows.swap(rank, largest);
            clear_column(&mut rows, rank, column, column.min(first_skipped));
            pivots.push(column);
        }
    }
    rows.truncate(pivots.len());
    for entry in rows.iter_mut().flatten().filter(|x| x.abs() < TIDIED) {
        *entry = 0.0;
    }
    (rows, pivots)
}

/// Makes `column` 1 in `pivot_row` and 0 in all other rows. The pivot row is zero before `start`.
fn clear_column(rows: &mut Rows<f64>, pivot_row: usize, column: usize, start: usize) {
    let pivot = rows[pivot_row][column];
    let scaled: Vec<_> = rows[pivot_row][start..].iter().map(|x| x / pivot).collect();
    for row in rows.iter_mut().filter(|row| row[column] != 0.0) {
        let factor = row[column];
        subtract(&mut row[start..], factor, &scaled);
    }
    rows[pivot_row][start..].copy_from_slice(&scaled);
}

/// An orthonormal basis of the vectors of `size` entries that are orthogonal to all `conditions`.
pub fn null_space(conditions: &[Vec<f64>], size: usize) -> Rows<f64> {
    let excluded = span(conditions.len(), size, |index| conditions[index].clone());
    // The unit vectors, less their excluded parts, span what is left.
    let projected_unit = |index: usize| {
        let mut unit = vec![0.0; size];
        unit[index] = 1.0;
        for row in &excluded {
            subtract(&mut unit, row[index], row);
        }
        unit
    };
    span(size, size - excluded.len(), projected_unit)
}

#[test]
fn a_subspace_has_one_echelon_form() {
    let plane = null_space(&[vec![1.0, 2.0, -1.0], vec![-2.0, -4.0, 2.0]], 3);
    let (rows, pivots) = echelon(plane, 0.0);
    assert_eq!(pivots, [0, 1]);
    assert!(
        rows.concat()
            .iter()
            .zip([1.0, 0.0, 1.0, 0.0, 1.0, 2.0])
            .all(|(a, b)| (a - b).abs() < 1e-14)
    );
}

#[test]
fn noise_leads_no_row() {
    let (rows, pivots) = echelon(vec![vec![1e-5, 0.6, 0.8]], 1e-2);
    assert!(pivots == [1] && rows[0].iter().all(|x| x.abs() < 2.0));
}
