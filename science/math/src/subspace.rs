//! Real subspaces, and the one sparse basis that each has.

use crate::rows::Rows;

/// Entries are of order 1 and good to about 1e-12, so anything below this is the rounding error of zero.
const ZERO: f64 = 1e-8;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn subtract(target: &mut [f64], factor: f64, other: &[f64]) {
    target
        .iter_mut()
        .zip(other)
        .for_each(|(target, other)| *target -= factor * other);
}

/// An orthonormal basis of the span of `vector(0)` to `vector(count - 1)`. It stops at `most` dimensions.
pub fn span(count: usize, most: usize, vector: impl Fn(usize) -> Vec<f64>) -> Rows<f64> {
    let mut basis = Rows::new();
    let mut left = (0..count).collect::<Vec<_>>();
    // Vectors that add much go first: one that adds little brings its rounding errors along, magnified.
    for least in [0.05, 1e-3, 100.0 * ZERO] {
        left.retain(|&index| {
            if basis.len() >= most {
                return false;
            }
            let mut rest = vector(index);
            let scale = dot(&rest, &rest).sqrt().max(1.0);
            let mut length = scale;
            for _ in 0..2 {
                for unit in &basis {
                    let along = dot(&rest, unit);
                    subtract(&mut rest, along, unit);
                }
                length = dot(&rest, &rest).sqrt();
                if length <= least * scale {
                    return length > ZERO * scale;
                }
            }
            basis.push(rest.into_iter().map(|x| x / length).collect());
            false
        });
    }
    basis
}

/// The reduced row echelon form, without its zero rows, and the column of each row's leading 1.
///
/// Entries up to `noise` lead a row only as a last resort: dividing by one would make all the others huge.
pub fn echelon(mut rows: Rows<f64>, noise: f64) -> (Rows<f64>, Vec<usize>) {
    let mut pivots = Vec::new();
    let width = rows.first().map_or(0, Vec::len);
    // Before this column, the rows that lead nowhere yet are zero.
    let mut passed_over = width;
    for (least, column) in itertools::iproduct!([noise, 0.0], 0..width) {
        let rank = pivots.len();
        let Some(best) = (rank..rows.len())
            .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))
        else {
            break;
        };
        if rows[best][column].abs() <= 100.0 * ZERO {
            rows[rank..].iter_mut().for_each(|row| row[column] = 0.0);
            continue;
        } else if rows[best][column].abs() <= least {
            passed_over = passed_over.min(column);
            continue;
        }
        rows.swap(rank, best);
        let start = column.min(passed_over);
        let unit: Vec<_> = rows[rank][start..]
            .iter()
            .map(|x| x / rows[rank][column])
            .collect();
        for row in rows.iter_mut().filter(|row| row[column] != 0.0) {
            let factor = row[column];
            subtract(&mut row[start..], factor, &unit);
        }
        rows[rank][start..].copy_from_slice(&unit);
        pivots.push(column);
    }
    rows.truncate(pivots.len());
    rows.iter_mut()
        .flatten()
        .filter(|x| x.abs() < ZERO / 100.0)
        .for_each(|x| *x = 0.0);
    (rows, pivots)
}

/// An orthonormal basis of the vectors of `size` entries that every one of `conditions` is orthogonal to.
pub fn null_space(conditions: &[Vec<f64>], size: usize) -> Rows<f64> {
    let taken = span(conditions.len(), size, |index| conditions[index].clone());
    span(size, size - taken.len(), |index| {
        let mut unit = vec![0.0; size];
        unit[index] = 1.0;
        taken
            .iter()
            .for_each(|row| subtract(&mut unit, row[index], row));
        unit
    })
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
