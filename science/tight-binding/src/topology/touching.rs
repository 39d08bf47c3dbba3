//! Newton's method for the points where a band touches the next.
//!
//! Near one, the two bands are E + d·σ with d linear in k, and a step goes to where that d is least.

use crate::solve::sweep::{Sweep, ranges, task_length, watched};
use crate::solve::velocity::{Frame, VELOCITY};
use crate::{KPoints, Model};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_math::fourier::Series;
use seitz_math::lanes::vectorised;

/// A gap below this share of the energy scale is closed.
pub const CLOSED: f64 = 1e-9;

/// The two bands at one point. Energies are shares of the energy scale.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub k: [f64; 3],
    pub energy: f64,
    pub gap: f64,
    /// The rows are the gradients of d's components, with the lower band as spin up.
    pub slopes: Matrix<f64>,
    /// |d|² grows as this quadratic form.
    pub metric: Matrix<f64>,
}

impl Cone {
    /// The metric's inverse times `vector`. A direction without slope gets a large but finite share.
    pub fn solved(&self, vector: &[f64; 3]) -> [f64; 3] {
        const DAMPING: f64 = 1e-10;
        let trace = fixed::trace(&self.metric).max(1e-100);
        let mut rest = *vector;
        let mut matrix = fixed::map(&self.metric, |x| x / trace);
        (0..3).for_each(|axis| matrix[axis][axis] += DAMPING);
        for (pivot, row) in (0..3)
            .cartesian_product(0..3)
            .filter(|(pivot, row)| pivot != row)
        {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            matrix[row] = fixed::subtract(&matrix[row], &matrix[pivot].map(|x| factor * x));
            rest[row] -= factor * rest[pivot];
        }
        [0, 1, 2].map(|axis| rest[axis] / matrix[axis][axis] / trace)
    }

    pub fn step(&self) -> [f64; 3] {
        self.solved(&self.slopes[2].map(|slope| slope * self.gap / 2.0))
    }
}

/// The search between one band and the next.
pub struct Search {
    series: Series,
    size: usize,
    band: usize,
}

impl Search {
    /// A search at points that have the order of `kpoints`.
    pub fn new(model: &Model, band: usize, kpoints: &KPoints) -> Result<Self> {
        let by_turns = fixed::map(&fixed::identity(), |unit: f64| unit * std::f64::consts::TAU);
        Ok(Self {
            series: model.moving(None, &by_turns, &kpoints.order(), model.energy_scale())?,
            size: model.size(),
            band,
        })
    }

    /// The cones at the points of which `wanted` approves.
    pub fn cones(
        &self,
        kpoints: &KPoints,
        context: &Context,
        wanted: impl Fn(&Cone) -> bool + Sync,
    ) -> Result<Vec<Cone>> {
        let task = |range| {
            let mut sweep = Sweep::new(&self.series, kpoints);
            let mut frame = Frame::new(self.size, &self.series);
            let each = sweep.fours(range).flat_map(|four| {
                let cones = self
                    .at(&mut frame, &mut sweep, &four)
                    .into_iter()
                    .zip(four.indices)
                    .take(four.count);
                cones.map(|(cone, index)| Cone {
                    k: kpoints.point(index),
                    ..cone
                })
            });
            Ok(each.filter(&wanted).collect_vec())
        };
        Ok(watched(
            ranges(kpoints.count(), task_length(kpoints, self.size)),
            context,
            task,
        )?
        .concat())
    }

    fn at(
        &self,
        frame: &mut Frame,
        sweep: &mut Sweep,
        four: &crate::solve::sweep::Four,
    ) -> [Cone; 4] {
        /// The band after next counts too if it is the next one's partner: this much closer to it than the gap.
        const PARTNER: f64 = 1e-3;
        let lower = self.band;
        let upper = self.band + 1;
        let third = (self.band + 2).min(self.size - 1);
        let [own, across, beyond, next] = vectorised(
            #[inline(always)]
            || {
                frame.solve(sweep, four);
                frame.apply(VELOCITY, lower);
                let own = frame.elements(lower);
                let across = frame.elements(upper);
                let beyond = frame.elements(third);
                frame.apply(VELOCITY, upper);
                [own, across, beyond, frame.elements(upper)]
            },
        );
        [0, 1, 2, 3].map(|lane| {
            let level = |band: usize| frame.states.levels[band].0[lane];
            let gap = level(upper) - level(lower);
            let share = f64::from(third > upper && level(third) - level(upper) <= PARTNER * gap);
            let slopes = [
                across.map(|v| v.re.0[lane]),
                across.map(|v| -v.im.0[lane]),
                [0, 1, 2].map(|axis| (own[axis].re.0[lane] - next[axis].re.0[lane]) / 2.0),
            ];
            let more = [
                beyond.map(|v| share * v.re.0[lane]),
                beyond.map(|v| share * v.im.0[lane]),
            ];
            let metric = [0, 1, 2].map(|a| {
                [0, 1, 2].map(|b| slopes.iter().chain(&more).map(|row| row[a] * row[b]).sum())
            });
            Cone {
                k: [0.0; 3],
                energy: level(lower) + gap / 2.0,
                gap,
                slopes,
                metric,
            }
        })
    }

    /// Follows each start downhill, in steps of up to `reach`. It gives the narrowest point that each came to.
    pub fn descend(
        &self,
        starts: Vec<[f64; 3]>,
        reach: f64,
        context: &Context,
    ) -> Result<Vec<Cone>> {
        /// A double Weyl point halves its distance with each step.
        const MAX_STEPS: usize = 50;
        /// A start is given up after this many steps that gain less than a tenth.
        const PATIENCE: usize = 5;
        const ROUNDING: f64 = 1e-14;
        let mut best = self.cones(&KPoints::List(starts), context, |_| true)?;
        let mut walkers = (0..best.len()).map(|at| (at, reach, 0)).collect_vec();
        for _ in 0..MAX_STEPS {
            walkers.retain(|&(at, _, idle)| best[at].gap > ROUNDING && idle < PATIENCE);
            let steps = walkers.iter().map(|&(at, reach, _)| {
                let step = best[at].step();
                step.map(|x| x * (reach / fixed::norm(&step)).min(1.0))
            });
            let steps = steps.collect_vec();
            let trials = walkers
                .iter()
                .zip(&steps)
                .map(|(walker, step)| fixed::add(&best[walker.0].k, step))
                .collect();
            let trials = self.cones(&KPoints::List(trials), context, |_| true)?;
            for (((at, reach, idle), cone), step) in walkers.iter_mut().zip(trials).zip(&steps) {
                *idle += usize::from(cone.gap > 0.9 * best[*at].gap);
                if cone.gap < best[*at].gap {
                    best[*at] = cone
                } else {
                    *reach = fixed::norm(step) / 3.0
                }
            }
        }
        Ok(best)
    }
}
