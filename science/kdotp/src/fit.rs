//! A k·p model's parameters, from given bands.

use crate::model::Model;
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
    /// Fits the terms that are not `fixed` to `energies`, by k and band: from `values`, and then from seeded random starts.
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
        let fixed = fixed
            .iter()
            .map(|name| self.find(name))
            .collect::<Result<Vec<_>>>()
            .at("fixed")?;
        let (held, free): (Vec<_>, Vec<_>) =
            (0..values.len()).partition(|term| fixed.contains(term));
        let sum = |terms: &[usize], values: &[f64], k: &[f64; 3]| {
            let mut matrix = CMatrix::zeros(dim, dim);
            terms
                .iter()
                .for_each(|&term| self.terms[term].add_to(&mut matrix, values[term], k, &[]));
            matrix
        };
        let ones = vec![1.0; values.len()];
        let point = |(k, levels): (&[f64; 3], &[f64])| Point {
            fixed: sum(&held, &values, k),
            terms: free.iter().map(|&term| sum(&[term], &ones, k)).collect(),
            levels: levels.into(),
        };
        let problem = Problem {
            points: kpoints.iter().zip(energies.rows()).map(point).collect(),
            first_band: 0,
        };
        let (mut moved, names): (Vec<_>, Vec<_>) = free
            .iter()
            .map(|&term| (values[term], self.terms[term].name.as_str()))
            .unzip();
        let (residual, worst) = problem.fit(&mut moved, &names, starts, context)?;
        free.iter()
            .zip(moved)
            .for_each(|(&term, value)| values[term] = value);
        Ok(Fitted {
            residual,
            worst,
            values: self.named(values),
        })
    }
}
