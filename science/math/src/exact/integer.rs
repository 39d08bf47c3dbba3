//! The integer combinations of some rows: which vectors are among them, and with which
//! coefficients.

use crate::rows::{self, Rows};
use crate::{Result, invalid};
use itertools::{Itertools, iproduct};
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions};

/// The Smith form of rectangular rows A: left · A · right has `diagonal`, and zeros elsewhere.
#[derive(Clone, Debug)]
pub struct Span {
    /// As many as the rank, each dividing the next.
    pub diagonal: Vec<i64>,
    left: Rows<i64>,
    /// The columns of `right`.
    duals: Rows<i64>,
    /// A basis of the integer vectors that are rational combinations of the rows.
    pub saturation: Rows<i64>,
}

/// Adds `factor` times one row to another.
fn add_row(rows: &mut Rows<i64>, target: usize, factor: i64, source: usize) -> Result<()> {
    if factor == 0 {
        return Ok(());
    }
    let [target, source] = rows
        .get_disjoint_mut([target, source])
        .expect("a row is added to another one");
    rows::add_multiple(target, factor, source)
}

/// A on its way to the Smith form. Throughout, `matrix` = left · A · right.
struct Elimination {
    matrix: Rows<i64>,
    left: Rows<i64>,
    right_transposed: Rows<i64>,
    right_inverse: Rows<i64>,
}

impl Elimination {
    /// Moves the least nonzero entry of the block from (`corner`, `corner`) on to that corner, and
    /// tells whether the block has one.
    fn choose_pivot(&mut self, corner: usize) -> bool {
        let block = iproduct!(corner..self.left.len(), corner..self.right_inverse.len());
        let nonzero = block.filter(|&(i, j)| self.matrix[i][j] != 0);
        let Some((row, column)) = nonzero.min_by_key(|&(i, j)| self.matrix[i][j].unsigned_abs())
        else {
            return false;
        };
        self.matrix.swap(corner, row);
        self.left.swap(corner, row);
        self.matrix
            .iter_mut()
            .for_each(|row| row.swap(corner, column));
        self.right_transposed.swap(corner, column);
        self.right_inverse.swap(corner, column);
        true
    }

    fn add_row(&mut self, target: usize, factor: i64, source: usize) -> Result<()> {
        add_row(&mut self.matrix, target, factor, source)?;
        add_row(&mut self.left, target, factor, source)
    }

    /// Reduces the entries below the pivot modulo it, and tells whether all became zero.
    fn clear_column(&mut self, corner: usize) -> Result<bool> {
        let pivot = self.matrix[corner][corner];
        for row in corner + 1..self.matrix.len() {
            self.add_row(row, -(self.matrix[row][corner] / pivot), corner)?;
        }
        Ok(self.matrix[corner + 1..].iter().all(|row| row[corner] == 0))
    }

    /// The same for the entries beside the pivot, once its column is clear. It succeeds only if the
    /// pivot divides the whole block.
    fn clear_row(&mut self, corner: usize) -> Result<bool> {
        let pivot = self.matrix[corner][corner];
        // A row that the pivot does not divide is added in, so that it leaves a smaller pivot.
        let has_remainder = |&row: &usize| self.matrix[row].iter().any(|entry| entry % pivot != 0);
        if let Some(row) = (corner..self.matrix.len()).find(has_remainder)
            && row > corner
        {
            self.add_row(corner, 1, row)?;
        }
        for column in corner + 1..self.right_inverse.len() {
            let factor = self.matrix[corner][column] / pivot;
            self.matrix[corner][column] %= pivot;
            add_row(&mut self.right_transposed, column, -factor, corner)?;
            add_row(&mut self.right_inverse, corner, factor, column)?;
        }
        Ok(self.matrix[corner][corner + 1..]
            .iter()
            .all(|&entry| entry == 0))
    }
}

impl Span {
    /// The span of rows that have `width` entries each.
    pub fn of(given: &[Vec<i64>], width: usize) -> Result<Self> {
        let mut work = Elimination {
            matrix: given.to_vec(),
            left: rows::identity(given.len()),
            right_transposed: rows::identity(width),
            right_inverse: rows::identity(width),
        };
        let mut diagonal = Vec::new();
        // Each round either finishes a diagonal entry or leaves a smaller pivot for the next.
        while work.choose_pivot(diagonal.len()) {
            let corner = diagonal.len();
            if work.clear_column(corner)? && work.clear_row(corner)? {
                let pivot = work.matrix[corner][corner];
                for entry in &mut work.left[corner] {
                    *entry *= pivot.signum();
                }
                diagonal.push(pivot.abs());
            }
        }
        work.right_inverse.truncate(diagonal.len());
        Ok(Self {
            diagonal,
            left: work.left,
            duals: work.right_transposed,
            saturation: work.right_inverse,
        })
    }

    /// A vector's coefficients in [`saturation`](Self::saturation), if it is a rational combination
    /// of the rows.
    pub fn coordinates(&self, vector: &[i64]) -> Option<Vec<i64>> {
        let products = self.duals.iter().map(|dual| rows::dot(dual, vector));
        let mut inside = products.collect_vec();
        let outside = inside.split_off(self.diagonal.len());
        outside.iter().all(|&part| part == 0).then_some(inside)
    }

    /// Some integer coefficients with which the rows give a vector, if there are any.
    pub fn combination(&self, vector: &[i64]) -> Option<Vec<i64>> {
        // Row i of left · A is diagonal[i] times row i of the saturation.
        let mut multiples = Vec::new();
        for (coordinate, divisor) in self.coordinates(vector)?.into_iter().zip(&self.diagonal) {
            if coordinate % divisor != 0 {
                return None;
            }
            multiples.push(coordinate / divisor);
        }
        Some(rows::row_times(&multiples, &self.left))
    }
}

/// A basis of the same lattice in which each row begins further right than the one before, with a
/// positive entry.
pub fn echelon(mut rows: Rows<i64>) -> Result<Rows<i64>> {
    let mut rank = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
        // Euclid's algorithm on the unfinished rows leaves one with an entry in this column.
        while let Some(least) = (rank..rows.len())
            .filter(|&i| rows[i][column] != 0)
            .min_by_key(|&i| rows[i][column].unsigned_abs())
        {
            rows.swap(rank, least);
            for i in rank + 1..rows.len() {
                let factor = rows[i][column] / rows[rank][column];
                add_row(&mut rows, i, -factor, rank)?;
            }
            if rows[rank + 1..].iter().all(|row| row[column] == 0) {
                let sign = rows[rank][column].signum();
                rows[rank].iter_mut().for_each(|entry| *entry *= sign);
                rank += 1;
            }
        }
    }
    rows.truncate(rank);
    Ok(rows)
}

/// The coefficients, none negative, with which `rows` give `target` at the least cost; `None` if
/// there are none. The search is in floats, and its answer is checked exactly.
pub fn cheapest_combination(
    rows: &[Vec<i64>],
    costs: &[i64],
    target: &[i64],
) -> Result<Option<Vec<i64>>> {
    /// A limit on steps, unlike one on time, gives the same outcome on every machine.
    const MAX_NODES: u64 = 200_000;
    /// More copies of one row than any band structure has.
    const MAX_COEFFICIENT: i32 = 1_000_000;
    let column = |j: usize| rows.iter().map(|row| row[j]).collect_vec();

    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let unknowns = costs
        .iter()
        .map(|&cost| problem.add_integer_var(cost as f64, (0, MAX_COEFFICIENT)))
        .collect_vec();
    // Each column gives an equation, with its right-hand side last. In echelon form the equations
    // are independent, and a common factor shows.
    let equations = (0..target.len()).map(|j| [column(j), vec![target[j]]].concat());
    for equation in echelon(equations.collect())? {
        let mut terms = Vec::new();
        for (&unknown, &factor) in unknowns.iter().zip(&equation) {
            if factor != 0 {
                terms.push((unknown, factor as f64));
            }
        }
        if terms.is_empty() {
            // The equation reads 0 = 1.
            return Ok(None);
        }
        problem.add_constraint(&terms, ComparisonOp::Eq, equation[rows.len()] as f64);
    }

    let mut options = SolveOptions::default();
    options.node_limit = Some(MAX_NODES);
    let undecided =
        || invalid!("the integer program was not decided within the limit of {MAX_NODES} steps");
    let solution = match problem.solve_with(options) {
        Ok(outcome) => outcome.into_solution().map_err(|_| undecided())?,
        Err(microlp::Error::Infeasible) => return Ok(None),
        Err(_) => return Err(undecided()),
    };
    let found = unknowns
        .iter()
        .map(|&unknown| solution.var_value(unknown).round() as i64)
        .collect_vec();
    if (0..target.len()).any(|j| rows::dot(&column(j), &found) != target[j]) {
        return Err(undecided());
    }
    Ok(Some(found))
}

#[test]
fn a_span_has_the_smith_form_and_gives_its_vectors_back() {
    let mut random = fastrand::Rng::with_seed(5);
    for size in (1..6).cycle().take(200) {
        let mut given: Rows<i64> = (0..size)
            .map(|_| (0..size).map(|_| random.i64(-4..5)).collect())
            .collect();
        let known = crate::exact::normal_form::smith(&given).ok();
        let coefficients = (0..size).map(|_| random.i64(0..4)).collect_vec();
        let vector = rows::row_times(&coefficients, &given);
        given.push(vector.clone());
        let span = Span::of(&given, size).unwrap();
        assert!(known.is_none_or(|known| known.diagonal == span.diagonal));
        assert_eq!(
            rows::row_times(&span.combination(&vector).unwrap(), &given),
            vector
        );
        assert!(
            span.diagonal.is_empty()
                || rows::row_times(&span.coordinates(&vector).unwrap(), &span.saturation) == vector
        );
        assert!(
            cheapest_combination(&given, &vec![1; size + 1], &vector)
                .unwrap()
                .unwrap()
                .iter()
                .sum::<i64>()
                <= 1
        );
    }
    assert_eq!(
        cheapest_combination(&[vec![3], vec![5]], &[1, 1], &[7]),
        Ok(None)
    );
}
