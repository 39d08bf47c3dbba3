//! The density of states for each cell, g(E) = (1/N) Σₙₖ δ(E − Eₙₖ), and its integral.
//!
//! Each band is either linear on the simplices of the grid, or has a Gaussian at each point. This
//! is no sum of a formula at single points, since a simplex needs its corners' levels together.

use crate::finite::cluster::occupied;
use crate::model::{MAX_ENERGY, Model};
use crate::response::simplex::{Count, Simplex, share_below, simplices};
use crate::solve::planes::{GridLevels, MAX_HELD, Planes};
use itertools::Itertools;
use seitz_base::{At, Context, Result, choice, ensure};
use seitz_math::fixed;
use std::ops::Range;

const MAX_ENERGIES: usize = 1_000_000;
/// A Gaussian is cut off at this many widths, where it is 1e-8 of its peak.
const GAUSSIAN_REACH: f64 = 6.0;
/// A simplex whose energies span less than this share of the bands is a flat band: a δ-function.
const FLAT: f64 = 1e-10;
/// The grid is split into this many tasks whatever the number of threads, so that the sums do not
/// depend on it.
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
    /// The Gaussians' standard deviation; by default the mean change of a level between
    /// neighbouring k-points.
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

/// The share of a Gaussian of standard deviation `width` that lies below `x` from its centre. It is
/// the approximation 26.2.17 of Abramowitz and Stegun (1964), good to 1e-7.
fn gaussian_below(x: f64, width: f64) -> Count {
    const P: f64 = 0.231_641_9;
    /// b₅ to b₁.
    const B: [f64; 5] = [
        1.330_274_429,
        -1.821_255_978,
        1.781_477_937,
        -0.356_563_782,
        0.319_381_530,
    ];
    let x = x / width;
    let t = 1.0 / (1.0 + P * x.abs());
    let density = (-x * x / 2.0).exp() / std::f64::consts::TAU.sqrt();
    let tail = density * B.iter().fold(0.0, |sum, b| (sum + b) * t);
    Count {
        below: if x > 0.0 { 1.0 - tail } else { tail },
        density: density / width,
    }
}

/// Counts the states below given energies. Each band on each simplex is a piece of equal weight.
struct Counter<'a> {
    levels: GridLevels<'a>,
    /// With Gaussians there is one, of a single corner.
    simplices: Vec<Simplex>,
    gaussian_width: Option<f64>,
    /// A piece narrower than this energy adds to the count, but not to the density.
    flat: f64,
}

impl Counter<'_> {
    /// The states for each cell below each of the ascending `energies`, and their density.
    fn count(&self, energies: &[f64], context: &Context) -> Result<Vec<Count>> {
        let mut totals = vec![Count::default(); energies.len()];
        self.levels.each(context, |planes| {
            let points = planes.points();
            let parts = context.map(TASKS, |task| {
                let own = task * points / TASKS..(task + 1) * points / TASKS;
                Ok(self.count_pieces(planes, own, energies))
            })?;
            for part in parts {
                for (total, count) in totals.iter_mut().zip(part) {
                    total.below += count.below;
                    total.density += count.density;
                }
            }
            Ok(())
        })?;
        let pieces_per_band = (self.levels.points() * self.simplices.len()) as f64;
        for total in &mut totals {
            total.below /= pieces_per_band;
            total.density /= pieces_per_band;
        }
        Ok(totals)
    }

    /// How many of the pieces at some `points` lie below each energy.
    fn count_pieces(&self, planes: &Planes, points: Range<usize>, energies: &[f64]) -> Vec<Count> {
        let mut counts = vec![Count::default(); energies.len()];
        // How many pieces lie wholly below each energy, but not below the one before it.
        let mut completed = vec![0.0; energies.len() + 1];
        for index in points {
            for simplex in &self.simplices {
                let mut levels: [&[f64]; 4] = [&[]; 4];
                for (levels, step) in levels.iter_mut().zip(simplex) {
                    *levels = planes.levels_at(index, *step);
                }
                for band in 0..planes.bands {
                    let corners = &mut [0.0; 4][..simplex.len()];
                    for (corner, levels) in corners.iter_mut().zip(levels) {
                        *corner = levels[band];
                    }
                    corners.sort_unstable_by(f64::total_cmp);
                    completed[self.add_piece(corners, energies, &mut counts)] += 1.0;
                }
            }
        }
        let mut wholly_below = 0.0;
        for (count, completed) in counts.iter_mut().zip(completed) {
            wholly_below += completed;
            count.below += wholly_below;
        }
        counts
    }

    /// Adds a piece with these ascending `corners` to the counts at the energies within it. It gives
    /// the index of the first energy above it.
    #[inline]
    fn add_piece(&self, corners: &[f64], energies: &[f64], counts: &mut [Count]) -> usize {
        let reach = self
            .gaussian_width
            .map_or(0.0, |width| GAUSSIAN_REACH * width);
        let low = corners[0] - reach;
        let high = corners[corners.len() - 1] + reach;
        let mut at = energies.partition_point(|&energy| energy <= low);
        if high - low < self.flat {
            return at;
        }
        while at < energies.len() && energies[at] <= high {
            let share = match self.gaussian_width {
                Some(width) => gaussian_below(energies[at] - corners[0], width),
                None => share_below(corners, energies[at]),
            };
            counts[at].below += share.below;
            counts[at].density += share.density;
            at += 1;
        }
        at
    }

    /// The middle of the energies within `range` below which lie so many `states`. In a gap those
    /// energies are an interval, so each round narrows one bracket around each of its two ends.
    fn fermi_energy(&self, states: f64, range: Range<f64>, context: &Context) -> Result<f64> {
        /// The rounding error of a count.
        const SLACK: f64 = 1e-10;
        // Both 32⁶ and 181⁴ are 10⁹. A round costs more if it must compute the levels again.
        let (rounds, steps) = if self.levels.is_held() {
            (6, 32)
        } else {
            (4, 181)
        };
        let mut brackets = [range.clone(), range];
        for _ in 0..rounds {
            let mut trials = Vec::new();
            for Range { start, end } in &brackets {
                trials.extend((0..=steps).map(|i| start + (end - start) * i as f64 / steps as f64));
            }
            trials.sort_by(f64::total_cmp);
            trials.dedup();
            let counts = self.count(&trials, context)?;
            brackets = [states - SLACK, states + SLACK].map(|wanted| {
                let above = counts.partition_point(|count| count.below < wanted);
                trials[above.saturating_sub(1)]..trials[above.min(trials.len() - 1)]
            });
        }
        Ok(brackets
            .iter()
            .map(|bracket| bracket.start + bracket.end)
            .sum::<f64>()
            / 4.0)
    }

    /// `points` even energies from one end of `range` to the other, with their counts. Each density
    /// is the mean over its step, so that a band narrower than a step keeps its area.
    fn count_evenly(
        &self,
        range: &Range<f64>,
        points: usize,
        context: &Context,
    ) -> Result<(Vec<f64>, Vec<Count>)> {
        let step = (range.end - range.start) / (points - 1) as f64;
        // The energies are the odd ones of these, and the even ones bound their steps.
        let half_steps = (0..=2 * points)
            .map(|i| range.start + step * (i as f64 - 1.0) / 2.0)
            .collect_vec();
        let counts = self.count(&half_steps, context)?;
        let at = |i: usize| {
            let within_step = (counts[i + 1].below - counts[i - 1].below).max(0.0);
            (
                half_steps[i],
                Count {
                    below: counts[i].below,
                    density: within_step / step,
                },
            )
        };
        Ok((1..2 * points).step_by(2).map(at).unzip())
    }
}

/// What a first pass over the levels finds.
struct Extent {
    lowest: f64,
    highest: f64,
    /// The mean change of a level between neighbouring points, along the axis where it is greatest.
    mean_change: f64,
}

impl Extent {
    /// The changes are summed only if they are `wanted`.
    fn of(levels: &GridLevels, wanted: bool, context: &Context) -> Result<Self> {
        let mut lowest = f64::INFINITY;
        let mut highest = f64::NEG_INFINITY;
        let mut changes = [0.0; 3];
        let mut count = 0;
        levels.each(context, |planes| {
            for &level in planes.levels() {
                lowest = lowest.min(level);
                highest = highest.max(level);
            }
            count += planes.levels().len();
            if wanted {
                for (change, step) in changes.iter_mut().zip(fixed::identity()) {
                    *change += summed_change(planes, step);
                }
            }
            Ok(())
        })?;
        let mean_change = changes.into_iter().fold(0.0, f64::max) / count as f64;
        Ok(Self {
            lowest,
            highest,
            mean_change,
        })
    }
}

/// Σ |Eₙ(k + step) − Eₙ(k)| over all bands and points.
fn summed_change(planes: &Planes, step: [usize; 3]) -> f64 {
    let mut sum = 0.0;
    for index in 0..planes.points() {
        for (here, there) in planes
            .levels_at(index, [0; 3])
            .iter()
            .zip(planes.levels_at(index, step))
        {
            sum += (there - here).abs();
        }
    }
    sum
}

/// The simplices of a model's grid. Without a lattice, the cell counts as a cube.
fn grid_simplices(model: &Model, grid: [usize; 3]) -> Vec<Simplex> {
    let reciprocal: fixed::Matrix<f64> = match &model.lattice {
        Some(lattice) => fixed::padded(&lattice.reciprocal()),
        None => fixed::identity(),
    };
    let steps = [0, 1, 2].map(|axis| reciprocal[axis].map(|x| x / grid[axis] as f64));
    simplices(model.dimension, &steps)
}

impl Sampling {
    /// The density of states of a model, and its Fermi energy.
    pub fn density(self, model: &Model, context: &Context) -> Result<Density> {
        self.density_holding(MAX_HELD, model, context)
    }

    /// Refuses energies or a width that cannot be used.
    fn check(&self) -> Result<()> {
        let (fewest, wanted) = match &self.energies {
            Some(listed) => (1, listed.len()),
            None => (2, self.points),
        };
        ensure!(
            (fewest..=MAX_ENERGIES).contains(&wanted),
            "ask for 2 to {MAX_ENERGIES} energies, not {wanted}"
        );
        ensure!(
            self.energies.iter().all(|listed| listed.is_sorted()),
            "`energies` must be ascending"
        );
        if let Some(width) = self.width {
            ensure!(
                (MAX_ENERGY.recip()..MAX_ENERGY).contains(&width)
                    && self.method == Method::Gaussian,
                "`width` must be a positive energy, and goes with `method: gaussian`"
            );
        }
        Ok(())
    }

    /// As [`density`](Self::density), with about `held` levels in memory at a time.
    fn density_holding(self, held: usize, model: &Model, context: &Context) -> Result<Density> {
        /// The energies reach beyond the bands by this share of their span,
        const MARGIN: f64 = 0.02;
        /// and by this many widths of a Gaussian.
        const MARGIN_WIDTHS: f64 = 4.0;
        /// A default Gaussian is as wide as a step of the energies, counting at least so many.
        const LEAST_STEPS: usize = 100;
        let grid = model.summed_grid(&self.grid).at("grid")?;
        let states = occupied(self.filling, model.size()).at("filling")?;
        self.check()?;

        let levels = GridLevels::new(model, grid, held, context).at("grid")?;
        let is_gaussian = self.method == Method::Gaussian;
        let Extent {
            lowest,
            highest,
            mean_change,
        } = Extent::of(&levels, is_gaussian, context)?;
        let span = if highest > lowest {
            highest - lowest
        } else {
            1.0
        };
        let default_width = mean_change.max(span / self.points.max(LEAST_STEPS) as f64);
        let counter = Counter {
            levels,
            simplices: if is_gaussian {
                vec![vec![[0; 3]]]
            } else {
                grid_simplices(model, grid)
            },
            gaussian_width: is_gaussian.then(|| self.width.unwrap_or(default_width)),
            flat: FLAT * span,
        };

        let margin = MARGIN * span + MARGIN_WIDTHS * counter.gaussian_width.unwrap_or(0.0);
        let range = lowest - margin..highest + margin;
        let (energies, counts) = match self.energies {
            Some(listed) => {
                let counts = counter.count(&listed, context)?;
                (listed, counts)
            }
            None => counter.count_evenly(&range, self.points, context)?,
        };
        Ok(Density {
            fermi_energy: counter
                .fermi_energy(states, range, context)?
                .clamp(lowest, highest),
            energies,
            dos: counts.iter().map(|count| count.density).collect(),
            integrated: counts.iter().map(|count| count.below).collect(),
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
