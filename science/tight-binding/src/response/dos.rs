//! The density of states, for each cell.

use crate::Model;
use crate::finite::cluster::occupied;
use crate::model::MAX_ENERGY;
use crate::response::simplex::{share_below, simplices};
use crate::solve::slabs::{MAX_HELD, Slab, Slabs};
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, choice, ensure};
use seitz_math::fixed;

const MAX_ENERGIES: usize = 1_000_000;
/// A Gaussian is cut off at this many widths, where it is 1e-8 of its peak.
const GAUSSIAN_REACH: f64 = 6.0;
/// A simplex whose energies span less than this share of the bands is a flat band: a δ-function.
const FLAT: f64 = 1e-10;
/// The grid is split into this many tasks whatever the number of threads, so that the sums do not depend on it.
const TASKS: usize = 32;

choice! {
    /// How levels are spread into a density.
pub enum Method { Tetrahedron = "tetrahedron", Gaussian = "gaussian" }
}

/// How a density of states is sampled.
#[derive(Clone, Debug)]
pub struct Sampling {
    /// The divisions of the k-grid.
    pub grid: Vec<usize>,
    /// Where to give it, ascending; by default `points` energies that span the bands.
    pub energies: Option<Vec<f64>>,
    /// How many energies span the bands.
    pub points: usize,
    /// Linear interpolation on simplices, or a Gaussian for each level.
    pub method: Method,
    /// The Gaussians' standard deviation; by default the mean change of a level between neighbouring k-points.
    pub width: Option<f64>,
    /// The occupied share of the levels.
    pub filling: f64,
}

/// A density of states.
#[derive(Clone, Debug)]
pub struct Density {
    /// Where the filling is reached; in a gap, its middle.
    pub fermi_energy: f64,
    /// The energies.
    pub energies: Vec<f64>,
    /// States for each cell and unit of energy.
    pub dos: Vec<f64>,
    /// States for each cell below each energy.
    pub integrated: Vec<f64>,
}

/// The spectrum as pieces of equal weight, each spread over a range of energies.
struct Pieces<'a> {
    slabs: Slabs<'a>,
    /// One corner alone stands for a Gaussian.
    simplices: Vec<Vec<[usize; 3]>>,
    width: Option<f64>,
}

/// Φ(x), from the approximation 26.2.17 of Abramowitz and Stegun (1964), good to 1e-7; and its derivative.
fn normal(x: f64) -> (f64, f64) {
    let t = 1.0 / (1.0 + 0.231_641_9 * x.abs());
    let density = (-x * x / 2.0).exp() / std::f64::consts::TAU.sqrt();
    let tail = density
        * [
            1.330_274_429,
            -1.821_255_978,
            1.781_477_937,
            -0.356_563_782,
            0.319_381_530,
        ]
        .iter()
        .fold(0.0, |sum, c| (sum + c) * t);
    (if x > 0.0 { 1.0 - tail } else { tail }, density)
}

impl Pieces<'_> {
    /// The states below each of `energies`, and their density. A flat band shows in the count alone.
    fn count(&self, energies: &[f64], flat: f64, context: &Context) -> Result<Vec<(f64, f64)>> {
        let mut totals = vec![(0.0, 0.0); energies.len()];
        let pieces = self.slabs.points() * self.simplices.len();
        self.slabs.each(context, |slab| {
            for part in self.count_in(slab, energies, flat, context)? {
                totals
                    .iter_mut()
                    .zip(part)
                    .for_each(|(sum, part)| *sum = (sum.0 + part.0, sum.1 + part.1));
            }
            Ok(())
        })?;
        Ok(totals
            .into_iter()
            .map(|(share, density)| (share / pieces as f64, density / pieces as f64))
            .collect())
    }

    /// What each task adds to [`count`](Self::count), in pieces.
    fn count_in(
        &self,
        slab: &Slab,
        energies: &[f64],
        flat: f64,
        context: &Context,
    ) -> Result<Vec<Vec<(f64, f64)>>> {
        let points = slab.points();
        let reach = self.width.map_or(0.0, |width| GAUSSIAN_REACH * width);
        let task = |task: usize| {
            let mut sums = vec![(0.0, 0.0); energies.len()];
            let mut steps = vec![0.0; energies.len() + 1];
            for (index, simplex) in iproduct!(
                task * points / TASKS..(task + 1) * points / TASKS,
                &self.simplices
            ) {
                let levels: [_; 4] = std::array::from_fn(|corner| {
                    slab.levels_at(index, simplex[corner.min(simplex.len() - 1)])
                });
                for band in 0..slab.bands {
                    let corners = &mut levels.map(|levels| levels[band])[..simplex.len()];
                    corners.sort_unstable_by(f64::total_cmp);
                    let low = corners[0] - reach;
                    let high = corners[corners.len() - 1] + reach;
                    let mut at = energies.partition_point(|&x| x <= low);
                    while at < energies.len() && energies[at] <= high && high - low >= flat {
                        let gaussian = |width: f64| {
                            Some(normal((energies[at] - corners[0]) / width))
                                .map(|(share, density)| (share, density / width))
                        };
                        let (share, density) = self
                            .width
                            .and_then(gaussian)
                            .unwrap_or_else(|| share_below(corners, energies[at]));
                        (sums[at], at) = ((sums[at].0 + share, sums[at].1 + density), at + 1);
                    }
                    steps[at] += 1.0;
                }
            }
            let below = steps.iter().scan(0.0, |below, step| {
                Some(*below + step).inspect(|sum| *below = *sum)
            });
            Ok(sums
                .into_iter()
                .zip(below)
                .map(|((share, density), below)| (share + below, density))
                .collect_vec())
        };
        context.map(TASKS, task)
    }

    /// The middle of the range in which the count is `states`. Each round narrows both of its ends.
    fn fermi_energy(
        &self,
        states: f64,
        range: (f64, f64),
        flat: f64,
        context: &Context,
    ) -> Result<f64> {
        /// The rounding error of a count.
        const SLACK: f64 = 1e-10;
        // Either way the range narrows by 1e9. A round costs more if it must compute the levels again.
        let (rounds, steps) = if self.slabs.is_held() {
            (6, 32)
        } else {
            (4, 181)
        };
        let mut ends = [range, range];
        for _ in 0..rounds {
            let across = |(low, high): (f64, f64)| {
                (0..=steps).map(move |i| low + (high - low) * i as f64 / steps as f64)
            };
            let trials = ends
                .into_iter()
                .flat_map(across)
                .sorted_by(f64::total_cmp)
                .dedup()
                .collect_vec();
            let counts = self.count(&trials, flat, context)?;
            ends = [-SLACK, SLACK].map(|slack| {
                let above = counts.partition_point(|count| count.0 < states + slack);
                (
                    trials[above.saturating_sub(1)],
                    trials[above.min(trials.len() - 1)],
                )
            });
        }
        Ok(ends.iter().map(|(low, high)| low + high).sum::<f64>() / 4.0)
    }
}

impl Sampling {
    /// The density of states of a model, and its Fermi energy.
    pub fn density(self, model: &Model, context: &Context) -> Result<Density> {
        self.density_holding(MAX_HELD, model, context)
    }

    fn density_holding(self, held: usize, model: &Model, context: &Context) -> Result<Density> {
        let grid = model.summed_grid(&self.grid).at("grid")?;
        let states = occupied(self.filling, model.size()).at("filling")?;
        let wanted = self.energies.as_ref().map_or(self.points, Vec::len);
        ensure!(
            (1 + self.energies.is_none() as usize..=MAX_ENERGIES).contains(&wanted),
            "ask for 2 to {MAX_ENERGIES} energies, not {wanted}"
        );
        ensure!(
            self.energies.iter().all(|energies| energies.is_sorted()),
            "`energies` must be ascending"
        );
        ensure!(
            self.width
                .is_none_or(|width| (MAX_ENERGY.recip()..MAX_ENERGY).contains(&width)
                    && self.method == Method::Gaussian),
            "`width` must be a positive energy, and goes with `method: gaussian`"
        );
        let reciprocal: fixed::Matrix<f64> =
            model.lattice.as_ref().map_or(fixed::identity(), |lattice| {
                fixed::padded(&lattice.reciprocal())
            });
        let simplices = simplices(
            model.dimension,
            &[0, 1, 2].map(|axis| reciprocal[axis].map(|x| x / grid[axis] as f64)),
        );
        let mut pieces = Pieces {
            slabs: Slabs::new(model, grid, held, context).at("grid")?,
            simplices,
            width: None,
        };
        let mut lowest = f64::INFINITY;
        let mut highest = f64::NEG_INFINITY;
        let mut changes = [0.0; 3];
        pieces.slabs.each(context, |slab| {
            slab.levels()
                .iter()
                .for_each(|&level| (lowest, highest) = (lowest.min(level), highest.max(level)));
            for (change, step) in changes
                .iter_mut()
                .zip(fixed::identity())
                .filter(|_| self.method == Method::Gaussian)
            {
                let pairs = (0..slab.points()).flat_map(|at| {
                    slab.levels_at(at, [0; 3])
                        .iter()
                        .zip(slab.levels_at(at, step))
                });
                *change += pairs.map(|(a, b)| (a - b).abs()).sum::<f64>();
            }
            Ok(())
        })?;
        let span = if highest > lowest {
            highest - lowest
        } else {
            1.0
        };
        if self.method == Method::Gaussian {
            let means =
                changes.map(|change| change / (pieces.slabs.points() * model.size()) as f64);
            let natural = means
                .into_iter()
                .fold(span / self.points.max(100) as f64, f64::max);
            (pieces.width, pieces.simplices) =
                (Some(self.width.unwrap_or(natural)), vec![vec![[0; 3]]]);
        }
        let margin = 0.02 * span + pieces.width.map_or(0.0, |width| 4.0 * width);
        let step = (highest - lowest + 2.0 * margin) / (self.points.max(2) - 1) as f64;
        let (energies, (integrated, dos)) = match self.energies {
            Some(given) => pieces
                .count(&given, FLAT * span, context)
                .map(|found| (given, found.into_iter().unzip()))?,
            // The mean over each step, so that a band narrower than a step keeps its area.
            None => {
                let halves = (0..=2 * self.points)
                    .map(|i| lowest - margin + step * (i as f64 - 1.0) / 2.0)
                    .collect_vec();
                let counts = pieces.count(&halves, FLAT * span, context)?;
                let means = counts
                    .windows(3)
                    .step_by(2)
                    .map(|near| (near[1].0, (near[2].0 - near[0].0).max(0.0) / step));
                (
                    halves.into_iter().skip(1).step_by(2).collect(),
                    means.unzip(),
                )
            }
        };
        let fermi_energy = pieces
            .fermi_energy(
                states,
                (lowest - margin, highest + margin),
                FLAT * span,
                context,
            )?
            .clamp(lowest, highest);
        Ok(Density {
            fermi_energy,
            energies,
            dos,
            integrated,
        })
    }
}

#[test]
fn slabs_give_what_the_whole_grid_does() {
    let model = crate::solve::levels::tests::random_model(3, 3, &mut fastrand::Rng::with_seed(1));
    for method in [Method::Tetrahedron, Method::Gaussian] {
        let sampling = Sampling {
            grid: vec![7, 4, 5],
            energies: None,
            points: 50,
            method,
            width: None,
            filling: 0.4,
        };
        let [whole, parts] = [MAX_HELD, 130].map(|held| {
            sampling
                .clone()
                .density_holding(held, &model, &Context::serial())
                .unwrap()
        });
        assert!(
            whole
                .dos
                .iter()
                .zip(&parts.dos)
                .all(|(a, b)| (a - b).abs() < 1e-9)
        );
        assert!((whole.fermi_energy - parts.fermi_energy).abs() < 1e-7);
    }
}
