//! Fits by Levenberg–Marquardt on the levels, with their derivatives from the Hellmann–Feynman theorem.

use crate::solve::sweep::watched;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::rows::{self, Rows};

const MAX_STEPS: usize = 300;
/// The most entries of the terms' matrices at all points: 800 MB.
const MAX_ENTRIES: usize = 50_000_000;
const MAX_STARTS: usize = 10_000;

/// A Hamiltonian at one k that is linear in its parameters, and the levels that it should have.
pub struct Point {
    pub fixed: CMatrix,
    pub terms: Vec<CMatrix>,
    pub levels: Vec<f64>,
}

/// Levels to be matched.
pub struct Problem {
    pub points: Vec<Point>,
    /// The band that the lowest level of each point is.
    pub first_band: usize,
}

/// The x that brings A x nearest to b, from the normal equations with `damping` on their diagonal.
pub fn least_squares(columns: &[Vec<f64>], target: &[f64], damping: f64) -> Result<Vec<f64>> {
    let mut normal = rows::gram(columns);
    (0..columns.len()).for_each(|i| normal[i][i] += damping);
    Ok(rows::row_times(
        &columns
            .iter()
            .map(|column| rows::dot(column, target))
            .collect_vec(),
        &rows::invert(&normal)?.0,
    ))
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

    /// Moves `values` to the best fit, from themselves and then from seeded random starts. It gives the root mean square
    /// of the differences, and the largest one.
    pub fn fit(
        mut self,
        values: &mut [f64],
        names: &[&str],
        starts: usize,
        context: &Context,
    ) -> Result<(f64, f64)> {
        let size = |term: usize| {
            let squares = self
                .points
                .iter()
                .map(|point| point.terms[term].inner(&point.terms[term]).re);
            (squares.sum::<f64>() / (self.points.len() * self.points[0].fixed.rows) as f64).sqrt()
        };
        let (free, idle): (Vec<_>, Vec<_>) = (0..values.len())
            .map(|term| (term, size(term)))
            .partition(|(_, size)| size.is_normal());
        ensure!(
            !free.is_empty(),
            "no free term changes the bands at these points"
        );
        if !idle.is_empty() {
            let idle = idle.iter().map(|&(term, _)| names[term]).join(", ");
            context.warn(format!(
                "these terms vanish at every point, and keep their starting values: {idle}"
            ));
        }
        for point in &mut self.points {
            point.terms = free
                .iter()
                .map(|&(term, size)| point.terms[term].scaled(size.recip().into()))
                .collect();
            point.levels.sort_by(f64::total_cmp);
        }
        let (lowest, highest) = self
            .points
            .iter()
            .flat_map(|point| &point.levels)
            .copied()
            .minmax()
            .into_option()
            .unwrap_or_default();
        let attempts = watched((0..starts).collect(), context, |start| {
            let mut random = fastrand::Rng::with_seed(start as u64);
            let spread = if start == 0 {
                0.0
            } else {
                (highest - lowest) / (free.len() as f64).sqrt()
            };
            self.descend(
                free.iter()
                    .map(|&(term, size)| values[term] * size + spread * (random.f64() - 0.5))
                    .collect(),
                context,
            )
        })?;
        let (x, misses) = attempts
            .into_iter()
            .min_by(|a, b| rows::dot(&a.1, &a.1).total_cmp(&rows::dot(&b.1, &b.1)))
            .unwrap_or_default();
        free.iter()
            .zip(x)
            .for_each(|(&(term, size), x)| values[term] = x / size);
        let worst = misses
            .iter()
            .fold(0.0, |worst: f64, miss| worst.max(miss.abs()));
        Ok((
            (rows::dot(&misses, &misses) / misses.len() as f64).sqrt(),
            worst,
        ))
    }

    /// The wanted levels less the model's, and the levels' derivatives by each parameter.
    fn linearise(&self, x: &[f64]) -> Result<(Vec<f64>, Rows<f64>)> {
        let mut misses = Vec::new();
        let mut slopes = vec![Vec::new(); x.len()];
        for Point {
            fixed,
            terms,
            levels: wanted,
        } in &self.points
        {
            let mut hamiltonian = fixed.clone();
            terms
                .iter()
                .zip(x)
                .for_each(|(term, x)| hamiltonian.add_scaled(x.into(), term));
            let (levels, states) = hamiltonian.eigen()?;
            misses.extend(
                wanted
                    .iter()
                    .zip(&levels[self.first_band..])
                    .map(|(wanted, level)| wanted - level),
            );
            for (slopes, moved) in slopes
                .iter_mut()
                .zip(terms.iter().map(|term| term * &states))
            {
                slopes.extend(
                    (self.first_band..self.first_band + wanted.len()).map(|band| {
                        (0..states.rows)
                            .map(|i| (states[(i, band)].conj() * moved[(i, band)]).re)
                            .sum::<f64>()
                    }),
                );
            }
        }
        Ok((misses, slopes))
    }

    fn descend(&self, mut x: Vec<f64>, context: &Context) -> Result<(Vec<f64>, Vec<f64>)> {
        /// A step that gains less than this share ends the descent.
        const SETTLED: f64 = 1e-9;
        let (mut misses, mut slopes) = self.linearise(&x)?;
        let mut damping = 1e-3f64;
        for _ in 0..MAX_STEPS {
            context.check_cancelled()?;
            let step = least_squares(&slopes, &misses, damping * misses.len() as f64)?;
            let trial = x.iter().zip(step).map(|(x, step)| x + step).collect_vec();
            let there = self.linearise(&trial)?;
            let before = rows::dot(&misses, &misses);
            let after = rows::dot(&there.0, &there.0);
            damping = if after < before {
                (damping / 5.0).max(1e-12)
            } else {
                damping * 8.0
            };
            if after < before {
                (x, (misses, slopes)) = (trial, there);
            }
            if (before - after).abs() <= SETTLED * before || damping > 1e6 {
                break;
            }
        }
        Ok((x, misses))
    }
}
