//! A k·p model's parameters, from given bands.

use crate::model::Model;
use itertools::Itertools;
use seitz_base::{Array, At, Context, Map, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_tight_binding::fit::{Point, Problem};

/// The best fit.
#[derive(Clone, Debug)]
pub struct Fitted {
    /// The root mean square of the differences.
    pub residual: f64,
    /// The largest difference.
    pub worst: f64,
    /// The best values, by term name.
    pub values: Map<f64>,
}

impl Model {
    /// Fits the terms that are not `fixed` to `energies`, by k and band: from `values`, and then from
    /// seeded random starts.
    pub fn fit(
        &self,
        kpoints: &[[f64; 3]],
        energies: &Array<f64, 2>,
        values: &Map<f64>,
        fixed: &[String],
        starts: usize,
        context: &Context,
    ) -> Result<Fitted> {
        let mut values = self.values(values)?;
        let dim = self.dim;
        ensure!(
            !kpoints.is_empty() && energies.shape() == [kpoints.len(), dim],
            "`energies` has the shape {:?}, but there are {} points and {dim} bands",
            energies.shape(),
            kpoints.len()
        );
        Problem::check_size(kpoints.len(), self.terms.len(), dim, starts)?;
        let held: Vec<_> = fixed
            .iter()
            .map(|name| self.find(name))
            .try_collect()
            .at("fixed")?;
        let free = (0..values.len())
            .filter(|term| !held.contains(term))
            .collect_vec();

        let mut points = Vec::new();
        for (k, levels) in kpoints.iter().zip(energies.rows()) {
            points.push(self.fitting_point(k, levels, &values, &free));
        }
        let names = free
            .iter()
            .map(|&term| self.terms[term].name.as_str())
            .collect_vec();
        let mut free_values = free.iter().map(|&term| values[term]).collect_vec();
        let problem = Problem {
            points,
            first_band: 0,
        };
        let (residual, worst) = problem.fit(&mut free_values, &names, starts, context)?;

        for (&term, value) in free.iter().zip(free_values) {
            values[term] = value;
        }
        Ok(Fitted {
            residual,
            worst,
            values: self.named(values),
        })
    }

    /// H(k) as a fixed part, which has the `values` of the other terms, and a matrix for each of the
    /// `free` ones; with the `levels` that it is to have.
    fn fitting_point(&self, k: &[f64; 3], levels: &[f64], values: &[f64], free: &[usize]) -> Point {
        let zero = CMatrix::zeros(self.dim, self.dim);
        let mut point = Point {
            fixed: zero.clone(),
            terms: Vec::new(),
            levels: levels.into(),
        };
        for (index, term) in self.terms.iter().enumerate() {
            if free.contains(&index) {
                let mut matrix = zero.clone();
                term.add_to(&mut matrix, 1.0, k, &[]);
                point.terms.push(matrix);
            } else {
                term.add_to(&mut point.fixed, values[index], k, &[]);
            }
        }
        point
    }
}
