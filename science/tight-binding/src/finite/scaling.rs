//! Two ways to take the size out of a cluster's result: the mean over twisted boundaries, and an
//! extrapolation in 1/N.

use crate::finite::cluster::{Boundary, Shape, energy_of_lowest, occupied};
use crate::model::{MAX_ENERGY, Model};
use crate::solve::fit::least_squares;
use crate::solve::kpoints::KPoints;
use itertools::Itertools;
use seitz_base::{At, Context, Either, Result, bail, ensure};
use seitz_math::rows::{self, Rows};

/// The most levels at all twists together.
const MAX_LEVELS: usize = 50_000_000;
/// The highest power of 1/N in a fit. Beyond it the normal equations lose their digits.
const MAX_ORDER: usize = 4;

/// A cluster's ground energy for each orbital, averaged over the twists of its boundaries.
#[derive(Clone, Debug)]
pub struct TwistAverage {
    /// The number of cells times the number of orbitals.
    pub sites: usize,
    /// With the same number of particles at each twist.
    pub canonical: f64,
    /// With the same Fermi energy at each twist.
    pub grand_canonical: f64,
    /// The standard deviation of the canonical energy over the twists.
    pub spread: f64,
    /// How much `canonical` differs with about half the twists along each row.
    pub uncertainty: f64,
}

impl Model {
    /// The mean over the twists θ = (j + ½)/`twists`, along each row of `supercell`.
    pub fn twist_average(
        &self,
        supercell: &Rows<i64>,
        twists: usize,
        filling: f64,
        context: &Context,
    ) -> Result<TwistAverage> {
        ensure!(twists >= 2, "`twists` must be at least 2");
        let periodic = Either::First(Either::First(Boundary::Periodic));
        let supercell = Shape::new(self, supercell, periodic)?.supercell;
        let sites = supercell.size() * self.size();
        let particles = occupied(filling, sites).at("filling")?;
        let count = twists.saturating_pow(self.dimension as u32);
        ensure!(
            count.saturating_mul(sites) <= MAX_LEVELS,
            "the levels at all twists are more than the limit of {MAX_LEVELS}"
        );

        let levels_at = |twists: usize| {
            let grid =
                KPoints::Grid([0, 1, 2].map(|row| if row < self.dimension { twists } else { 1 }));
            let shifted = |index| {
                let mut twist = grid.point(index);
                twist[..self.dimension]
                    .iter_mut()
                    .for_each(|x| *x += 0.5 / twists as f64);
                twist
            };
            let points = KPoints::List((0..grid.count()).map(shifted).collect());
            self.folded_levels(&supercell, &points, context)
        };
        let energies_of = |levels: &mut [f64]| {
            let energy = |levels: &mut [f64]| energy_of_lowest(levels, particles) / sites as f64;
            levels.chunks_mut(sites).map(energy).collect_vec()
        };
        let mut levels = levels_at(twists)?;
        let energies = energies_of(&mut levels);
        let canonical = mean(&energies);
        let squares = energies
            .iter()
            .map(|e| (e - canonical).powi(2))
            .collect_vec();
        let coarse = mean(&energies_of(&mut levels_at(twists / 2)?));
        let total = energy_of_lowest(&mut levels, particles * count as f64);
        Ok(TwistAverage {
            sites,
            canonical,
            grand_canonical: total / levels.len() as f64,
            spread: mean(&squares).sqrt(),
            uncertainty: (canonical - coarse).abs(),
        })
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A fit of y = c₀ + c₁ x + … + cₙ xⁿ, with x = 1/N^power.
#[derive(Clone, Debug)]
pub struct Extrapolation {
    /// c₀ to cₙ. The first is the limit of large N.
    pub coefficients: Vec<f64>,
    /// The standard error of c₀, from the scatter about the curve.
    pub scatter: f64,
    /// How far c₀ moves when the smaller half of the sizes is left out.
    pub drift: f64,
}

impl Extrapolation {
    /// The fit to `values` at `sizes`; `None` unless there are `order` + 2 distinct sizes, since
    /// fewer give no error.
    pub fn of(sizes: &[f64], values: &[f64], power: f64, order: usize) -> Result<Option<Self>> {
        ensure!(
            sizes.len() == values.len(),
            "there are {} sizes but {} values",
            sizes.len(),
            values.len()
        );
        ensure!(
            sizes.iter().all(|size| *size > 0.0),
            "every size must be positive"
        );
        ensure!(
            values.iter().all(|value| value.abs() <= MAX_ENERGY),
            "a value is beyond the limit of {MAX_ENERGY:e}"
        );
        ensure!(power > 0.0, "`power` must be positive");
        ensure!(
            (1..=MAX_ORDER).contains(&order),
            "`order` must be from 1 to the limit of {MAX_ORDER}"
        );
        let distinct = sizes
            .iter()
            .copied()
            .sorted_by(f64::total_cmp)
            .dedup()
            .collect_vec();
        if distinct.len() < order + 2 {
            return Ok(None);
        }

        // x is scaled to at most 1, which keeps the equations well conditioned.
        let smallest = distinct[0];
        let fit_from = |least: f64| -> Result<(Rows<f64>, Vec<f64>)> {
            let kept = sizes.iter().zip(values).filter(|(size, _)| **size >= least);
            let (x, y): (Vec<f64>, Vec<f64>) = kept
                .map(|(size, y)| ((smallest / size).powf(power), *y))
                .unzip();
            let column = |n: usize| x.iter().map(|x| x.powi(n as i32)).collect();
            let columns: Rows<f64> = (0..=order).map(column).collect();
            let Ok(coefficients) = least_squares(&columns, &y, 0.0) else {
                bail!("the sizes lie too close together for a fit of this `order` and `power`")
            };
            Ok((columns, coefficients))
        };
        let (columns, scaled) = fit_from(smallest)?;
        let fitted = rows::row_times(&scaled, &columns);
        let squares: f64 = fitted
            .iter()
            .zip(values)
            .map(|(a, b)| (a - b).powi(2))
            .sum();
        let variance = squares / (values.len() - order - 1) as f64;
        let (inverse, _) = rows::invert(&rows::gram(&columns))?;

        let left_out = (distinct.len() / 2).min(distinct.len() - order - 1);
        let (_, of_larger) = fit_from(distinct[left_out])?;
        let unscaled = |(n, c): (usize, &f64)| c * smallest.powf(power * n as f64);
        Ok(Some(Self {
            coefficients: scaled.iter().enumerate().map(unscaled).collect(),
            scatter: (variance * inverse[0][0]).sqrt(),
            drift: (of_larger[0] - scaled[0]).abs(),
        }))
    }
}

#[test]
fn a_fit_has_the_textbook_error() {
    // In x = 1/N these are (1, 2), (2, 3), (3, 5) and (4, 6): y = 0.5 + 1.4 x, with squares of 0.2.
    let sizes = [1.0, 0.5, 1.0 / 3.0, 0.25];
    let fit = Extrapolation::of(&sizes, &[2.0, 3.0, 5.0, 6.0], 1.0, 1)
        .unwrap()
        .unwrap();
    assert!((fit.coefficients[0] - 0.5).abs() < 1e-12 && (fit.coefficients[1] - 1.4).abs() < 1e-12);
    assert!((fit.scatter - 0.15f64.sqrt()).abs() < 1e-12);
    assert!((fit.drift - 0.5).abs() < 1e-12);
}
