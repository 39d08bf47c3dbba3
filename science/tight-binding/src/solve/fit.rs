//! Fits of a Hamiltonian H = H₀ + Σ xⱼ Tⱼ to given levels, by the Levenberg–Marquardt method.
//!
//! The sum of the squared differences is made least. The derivatives of the levels come from the
//! Hellmann–Feynman theorem, ∂Eₙ/∂xⱼ = ⟨n|Tⱼ|n⟩.

use crate::solve::dense::eigensystem;
use crate::solve::tasks::run_tasks;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::rows::{self, Rows};

/// The most steps of one descent. Most take a few dozen.
const MAX_STEPS: usize = 300;
/// The most entries of the terms' matrices at all points: 800 MB.
const MAX_ENTRIES: usize = 50_000_000;
const MAX_STARTS: usize = 10_000;

/// A Hamiltonian at one k that is linear in its parameters, and the levels that it should have.
pub struct Point {
    /// H₀.
    pub fixed: CMatrix,
    /// Tⱼ, for each parameter.
    pub terms: Vec<CMatrix>,
    /// The wanted levels, in any order.
    pub levels: Vec<f64>,
}

/// Levels to be matched.
pub struct Problem {
    /// The Hamiltonian and the wanted levels at each k.
    pub points: Vec<Point>,
    /// The band that the lowest level of each point is.
    pub first_band: usize,
}

/// A parameter that changes the levels.
struct Free {
    /// Its place among all parameters.
    index: usize,
    /// The root mean square of its term's eigenvalues. The descent works on the parameter times
    /// this, so that all its variables are energies of one size.
    size: f64,
}

/// The differences from the wanted levels at one x, to first order.
struct Linearised {
    x: Vec<f64>,
    /// The wanted levels less the model's, point after point.
    misses: Vec<f64>,
    /// For each parameter, the derivatives of those levels.
    slopes: Rows<f64>,
}

impl Linearised {
    fn sum_of_squares(&self) -> f64 {
        rows::dot(&self.misses, &self.misses)
    }
}

/// Where one descent ended.
struct Descent {
    end: Linearised,
    /// False if it was still gaining when its steps ran out.
    has_settled: bool,
}

/// The x that brings A x nearest to b, from the normal equations with `damping` on their diagonal.
pub fn least_squares(columns: &[Vec<f64>], target: &[f64], damping: f64) -> Result<Vec<f64>> {
    let mut normal = rows::gram(columns);
    for i in 0..columns.len() {
        normal[i][i] += damping;
    }
    let projections = columns
        .iter()
        .map(|column| rows::dot(column, target))
        .collect_vec();
    let (inverse, _) = rows::invert(&normal)?;
    Ok(rows::row_times(&projections, &inverse))
}

impl Problem {
    /// Refuses a problem that is too large to set up.
    pub fn check_size(points: usize, terms: usize, size: usize, starts: usize) -> Result<()> {
        ensure!(
            (1..=MAX_STARTS).contains(&starts),
            "`starts` must be from 1 to {MAX_STARTS}"
        );
        ensure!(
            (points * terms).saturating_mul(size * size) <= MAX_ENTRIES,
            "the points times the terms' entries exceed the limit of {MAX_ENTRIES}"
        );
        Ok(())
    }

    /// Moves `values` to the best fit, from themselves and then from seeded random starts. It gives
    /// the root mean square of the differences, and the largest one.
    pub fn fit(
        mut self,
        values: &mut [f64],
        names: &[&str],
        starts: usize,
        context: &Context,
    ) -> Result<(f64, f64)> {
        let free = self.free_parameters(names, values.len(), context)?;
        for point in &mut self.points {
            let normalised = |one: &Free| point.terms[one.index].scaled(one.size.recip().into());
            point.terms = free.iter().map(normalised).collect();
            point.levels.sort_by(f64::total_cmp);
        }
        let given = free
            .iter()
            .map(|one| values[one.index] * one.size)
            .collect_vec();
        let descents = run_tasks((0..starts).collect(), context, |attempt| {
            self.descend(self.start(&given, attempt), context)
        })?;
        let best = descents
            .into_iter()
            .min_by(|a, b| a.end.sum_of_squares().total_cmp(&b.end.sum_of_squares()));
        let Some(Descent { end, has_settled }) = best else {
            seitz_base::bail!("`starts` must be from 1 to {MAX_STARTS}");
        };
        if !has_settled {
            // This is no error, unlike other iterations that run out of steps: a fit promises no
            // minimum, only values and the residual that they truly have.
            context.warn(format!(
                "the fit was still improving after {MAX_STEPS} steps; to go on, fit again from these values"
            ));
        }
        for (one, x) in free.iter().zip(&end.x) {
            values[one.index] = x / one.size;
        }
        let mean_square = end.sum_of_squares() / end.misses.len() as f64;
        let worst = end.misses.iter().map(|miss| miss.abs()).fold(0.0, f64::max);
        Ok((mean_square.sqrt(), worst))
    }

    /// The parameters whose terms do not vanish at every point. A warning names the others.
    fn free_parameters(
        &self,
        names: &[&str],
        count: usize,
        context: &Context,
    ) -> Result<Vec<Free>> {
        let mut free = Vec::new();
        let mut idle = Vec::new();
        for index in 0..count {
            let terms = self.points.iter().map(|point| &point.terms[index]);
            let squares: f64 = terms.map(|term| term.inner(term).re).sum();
            let size = (squares / (self.points.len() * self.points[0].fixed.rows) as f64).sqrt();
            if size.is_normal() {
                free.push(Free { index, size });
            } else {
                idle.push(names[index]);
            }
        }
        ensure!(
            !free.is_empty(),
            "no free term changes the bands at these points"
        );
        if !idle.is_empty() {
            context.warn(format!(
                "these terms vanish at every point, and keep their starting values: {}",
                idle.join(", ")
            ));
        }
        Ok(free)
    }

    /// Attempt 0 starts from the `given` values. The others move them at random, by so much in all
    /// that the levels move across the width of the wanted ones.
    fn start(&self, given: &[f64], attempt: usize) -> Vec<f64> {
        if attempt == 0 {
            return given.to_vec();
        }
        let levels = self.points.iter().flat_map(|point| &point.levels).copied();
        let (lowest, highest) = levels.minmax().into_option().unwrap_or_default();
        let spread = (highest - lowest) / (given.len() as f64).sqrt();
        let mut random = fastrand::Rng::with_seed(attempt as u64);
        given
            .iter()
            .map(|x| x + spread * (random.f64() - 0.5))
            .collect()
    }

    /// Solves H₀ + Σ xⱼ Tⱼ at every point, for the misses and their slopes ⟨n|Tⱼ|n⟩.
    fn linearise(&self, x: Vec<f64>) -> Result<Linearised> {
        let mut misses = Vec::new();
        let mut slopes = vec![Vec::new(); x.len()];
        for point in &self.points {
            let mut hamiltonian = point.fixed.clone();
            for (term, x) in point.terms.iter().zip(&x) {
                hamiltonian.add_scaled(x.into(), term);
            }
            let solved = eigensystem(&hamiltonian)?;
            let states = &solved.vectors;
            let bands = self.first_band..self.first_band + point.levels.len();
            for (wanted, band) in point.levels.iter().zip(bands.clone()) {
                misses.push(wanted - solved.values[band]);
            }
            for (term, slopes) in point.terms.iter().zip(&mut slopes) {
                let applied = term * states;
                for n in bands.clone() {
                    let products =
                        (0..states.rows).map(|i| (states[(i, n)].conj() * applied[(i, n)]).re);
                    slopes.push(products.sum());
                }
            }
        }
        Ok(Linearised { x, misses, slopes })
    }

    /// Goes downhill from `start`. Small damping gives Gauss–Newton steps, and large damping short
    /// steps along the gradient; it falls after a step that gains, and rises after one that fails.
    fn descend(&self, start: Vec<f64>, context: &Context) -> Result<Descent> {
        /// A step that changes the sum of squares by less than this share ends the descent.
        const SETTLED: f64 = 1e-9;
        const FIRST_DAMPING: f64 = 1e-3;
        /// Keeps the normal equations regular where two terms do the same.
        const LEAST_DAMPING: f64 = 1e-12;
        /// If steps as short as this damping makes them still fail, x is a minimum.
        const MOST_DAMPING: f64 = 1e6;
        const AFTER_GAIN: f64 = 5.0;
        const AFTER_FAILURE: f64 = 8.0;
        let mut here = self.linearise(start)?;
        let mut damping = FIRST_DAMPING;
        for _ in 0..MAX_STEPS {
            context.check_cancelled()?;
            let step = least_squares(
                &here.slopes,
                &here.misses,
                damping * here.misses.len() as f64,
            )?;
            let trial =
                self.linearise(here.x.iter().zip(step).map(|(x, step)| x + step).collect())?;
            let before = here.sum_of_squares();
            let after = trial.sum_of_squares();
            if after < before {
                here = trial;
                damping = (damping / AFTER_GAIN).max(LEAST_DAMPING);
            } else {
                damping *= AFTER_FAILURE;
            }
            if (before - after).abs() <= SETTLED * before || damping > MOST_DAMPING {
                return Ok(Descent {
                    end: here,
                    has_settled: true,
                });
            }
        }
        Ok(Descent {
            end: here,
            has_settled: false,
        })
    }
}
