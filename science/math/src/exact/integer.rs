//! The integer combinations of some rows: which vectors are among them, and with which coefficients.

use crate::rows::{self, Rows};
use crate::{Error, Result};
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
    for at in 0..rows[target].len() {
        let sum = rows[source][at]
            .checked_mul(factor)
            .and_then(|product| product.checked_add(rows[target][at]));
        rows[target][at] = sum.ok_or(Error::Overflow)?;
    }
    Ok(())
}

impl Span {
    pub fn of(given: &[Vec<i64>], width: usize) -> Result<Self> {
        let mut m = given.to_vec();
        let height = given.len();
        let mut left = rows::identity(height);
        let mut duals = rows::identity(width);
        let mut inverse = rows::identity(width);
        let mut diagonal = Vec::new();
        loop {
            let rank = diagonal.len();
            let nonzero = iproduct!(rank..height, rank..width).filter(|&(i, j)| m[i][j] != 0);
            let Some((row, column)) = nonzero.min_by_key(|&(i, j)| m[i][j].unsigned_abs()) else {
                break;
            };
            [&mut m, &mut left]
                .into_iter()
                .for_each(|rows| rows.swap(rank, row));
            [&mut duals, &mut inverse]
                .into_iter()
                .for_each(|rows| rows.swap(rank, column));
            m.iter_mut().for_each(|row| row.swap(rank, column));
            let pivot = m[rank][rank];
            for i in rank + 1..height {
                if let factor @ (..=-1 | 1..) = m[i][rank] / pivot {
                    [&mut m, &mut left]
                        .into_iter()
                        .try_for_each(|rows| add_row(rows, i, -factor, rank))?;
                }
            }
            if m[rank + 1..].iter().any(|row| row[rank] != 0) {
                continue;
            }
            // A row that the pivot does not divide leaves a remainder, which is the next pivot.
            if let Some(i) = (rank..height)
                .find(|&i| m[i].iter().any(|entry| entry % pivot != 0))
                .filter(|&i| i > rank)
            {
                [&mut m, &mut left]
                    .into_iter()
                    .try_for_each(|rows| add_row(rows, rank, 1, i))?;
            }
            for j in rank + 1..width {
                if let factor @ (..=-1 | 1..) = m[rank][j] / pivot {
                    m[rank][j] %= pivot;
                    add_row(&mut duals, j, -factor, rank)?;
                    add_row(&mut inverse, rank, factor, j)?;
                }
            }
            if m[rank][rank + 1..].iter().all(|&entry| entry == 0) {
                left[rank]
                    .iter_mut()
                    .for_each(|entry| *entry *= pivot.signum());
                diagonal.push(pivot.abs());
            }
        }
        inverse.truncate(diagonal.len());
        Ok(Self {
            diagonal,
            left,
            duals,
            saturation: inverse,
        })
    }

    /// A vector's coefficients in [`saturation`](Self::saturation), if it is a rational combination of the rows.
    pub fn coordinates(&self, vector: &[i64]) -> Option<Vec<i64>> {
        let mut all = self
            .duals
            .iter()
            .map(|dual| rows::dot(dual, vector))
            .collect_vec();
        all.split_off(self.diagonal.len())
            .iter()
            .all(|&rest| rest == 0)
            .then_some(all)
    }

    /// Some integer coefficients with which the rows give a vector, if there are any.
    pub fn combination(&self, vector: &[i64]) -> Option<Vec<i64>> {
        let whole = self
            .coordinates(vector)?
            .into_iter()
            .zip(&self.diagonal)
            .map(|(x, d)| (x % d == 0).then_some(x / d));
        let whole: Vec<_> = whole.collect::<Option<_>>()?;
        Some(
            (0..self.left.len())
                .map(|j| {
                    whole
                        .iter()
                        .zip(&self.left)
                        .map(|(x, row)| x * row[j])
                        .sum()
                })
                .collect(),
        )
    }
}

/// A basis of the same lattice in which each row begins further right than the one before, with a positive entry.
pub fn echelon(mut rows: Rows<i64>) -> Result<Rows<i64>> {
    let mut rank = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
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

/// The coefficients, none negative, with which `rows` give `target` at the least cost; `None` if there are none. The
/// search is in floats, and its answer is checked exactly.
pub fn cheapest_combination(
    rows: &[Vec<i64>],
    costs: &[i64],
    target: &[i64],
) -> Result<Option<Vec<i64>>> {
    /// A limit on steps, unlike one on time, gives the same outcome on every machine.
    const MAX_NODES: u64 = 200_000;
    /// More copies of one row than any band structure has.
    const MAX_COEFFICIENT: i32 = 1_000_000;
    if (0..target.len()).any(|j| target[j] != 0 && rows.iter().all(|row| row[j] == 0)) {
        return Ok(None);
    }
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let unknowns = costs
        .iter()
        .map(|&cost| problem.add_integer_var(cost as f64, (0, MAX_COEFFICIENT)))
        .collect_vec();
    // In echelon form the equations are independent, and a common factor shows.
    let equations = (0..target.len())
        .map(|j| rows.iter().map(|row| row[j]).chain([target[j]]).collect())
        .collect();
    for equation in echelon(equations)? {
        let terms = unknowns
            .iter()
            .zip(&equation)
            .filter(|(_, factor)| **factor != 0)
            .map(|(x, &factor)| (*x, factor as f64))
            .collect_vec();
        if terms.is_empty() {
            return Ok(None);
        }
        problem.add_constraint(&terms, ComparisonOp::Eq, equation[rows.len()] as f64);
    }
    let mut options = SolveOptions::default();
    options.node_limit = Some(MAX_NODES);
    let undecided = || {
        crate::invalid!("the integer program was not decided within the limit of {MAX_NODES} steps")
    };
    let solution = match problem.solve_with(options) {
        Err(microlp::Error::Infeasible) => return Ok(None),
        outcome => outcome
            .ok()
            .and_then(|outcome| outcome.into_solution().ok())
            .ok_or_else(undecided)?,
    };
    let found = unknowns
        .iter()
        .map(|&x| solution.var_value(x).round() as i64)
        .collect_vec();
    let is_exact = (0..target.len()).all(|j| {
        rows.iter()
            .zip(&found)
            .map(|(row, x)| row[j] * x)
            .sum::<i64>()
            == target[j]
    });
    is_exact.then_some(Some(found)).ok_or_else(undecided)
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
