//! Newton's method for the points where a band touches the next.
//!
//! Near such a point the two bands are E + d·σ with d linear in k, and a step goes to where that d
//! is least. Energies are shares of the model's energy scale, and k is fractional.

use crate::model::Model;
use crate::model::operators::System;
use crate::solve::kpoints::KPoints;
use crate::solve::states::{Needs, OperatorSeries, PacketStates, Pairs, States, Vector};
use crate::solve::sweep::Sweep;
use crate::solve::tasks::{ranges, run_tasks};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// A gap below this is closed.
pub const CLOSED: f64 = 1e-9;

/// The two bands at one point, to first order in the step q from it.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub k: [f64; 3],
    /// Midway between the two bands.
    pub energy: f64,
    pub gap: f64,
    /// The rows are the gradients of dx, dy and dz, with the lower band as spin up. At the point
    /// itself, d = (0, 0, −gap/2).
    pub slopes: Matrix<f64>,
    /// The M for which |d|² grows as q·M q.
    pub metric: Matrix<f64>,
}

impl Cone {
    /// The cone between the band `lower` and the next.
    fn of(states: &States, lower: usize, k: [f64; 3]) -> Self {
        /// The band after next counts too if it is the next one's partner, as in a Kramers pair:
        /// closer to it than this share of the gap.
        const PARTNER: f64 = 1e-3;
        let upper = lower + 1;
        let energy = |band: usize| states.energies[band] / states.energy_scale;
        let velocity = |n, m| {
            states
                .element(Vector::Velocity, n, m)
                .map(|v| v / states.energy_scale)
        };
        let gap = energy(upper) - energy(lower);
        let across = velocity(lower, upper);
        let difference = fixed::subtract(&velocity(lower, lower), &velocity(upper, upper));
        let slopes = [
            across.map(|v| v.re),
            across.map(|v| -v.im),
            difference.map(|v| v.re / 2.0),
        ];

        let mut metric = [[0.0; 3]; 3];
        let mut add_square = |gradient: [f64; 3]| {
            for (a, b) in iproduct!(0..3, 0..3) {
                metric[a][b] += gradient[a] * gradient[b];
            }
        };
        slopes.into_iter().for_each(&mut add_square);
        let third = upper + 1;
        if third < states.energies.len() && energy(third) - energy(upper) <= PARTNER * gap {
            let to_partner = velocity(lower, third);
            add_square(to_partner.map(|v| v.re));
            add_square(to_partner.map(|v| v.im));
        }
        Self {
            k,
            energy: energy(lower) + gap / 2.0,
            gap,
            slopes,
            metric,
        }
    }

    /// M⁻¹ `vector`. A direction without slope gets a large but finite share.
    pub fn solved(&self, vector: &[f64; 3]) -> [f64; 3] {
        /// Added to the diagonal of M / tr M, which then needs no pivoting.
        const DAMPING: f64 = 1e-10;
        /// Stands for the trace where both bands are flat.
        const TINY: f64 = 1e-100;
        let trace = fixed::trace(&self.metric).max(TINY);
        let mut matrix = fixed::map(&self.metric, |x| x / trace);
        for axis in 0..3 {
            matrix[axis][axis] += DAMPING;
        }
        // Gauss–Jordan elimination, which leaves the matrix diagonal.
        let mut right = *vector;
        for (pivot, row) in iproduct!(0..3, 0..3).filter(|(pivot, row)| pivot != row) {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            matrix[row] = fixed::subtract(&matrix[row], &matrix[pivot].map(|x| factor * x));
            right[row] -= factor * right[pivot];
        }
        [0, 1, 2].map(|axis| right[axis] / matrix[axis][axis] / trace)
    }

    /// Newton's step, q = M⁻¹ (gap/2) ∇dz.
    pub fn step(&self) -> [f64; 3] {
        self.solved(&self.slopes[2].map(|slope| slope * self.gap / 2.0))
    }
}

/// One start on its way downhill.
struct Descent {
    /// The narrowest point so far.
    best: Cone,
    /// The longest step that it may take.
    reach: f64,
    /// How many of its steps have gained little.
    poor_steps: usize,
}

impl Descent {
    /// Whether it has reached a touching, or has stopped gaining.
    fn is_done(&self) -> bool {
        /// A start is given up after this many poor steps.
        const PATIENCE: usize = 5;
        /// A gap this small is rounding.
        const ROUNDING: f64 = 1e-14;
        self.best.gap <= ROUNDING || self.poor_steps >= PATIENCE
    }

    /// Newton's step, cut to its reach.
    fn step(&self) -> [f64; 3] {
        let step = self.best.step();
        let share = (self.reach / fixed::norm(&step)).min(1.0);
        step.map(|x| x * share)
    }

    /// Takes in what lies at the end of its step.
    fn advance(&mut self, trial: Cone) {
        /// A step that leaves more than this share of the gap is poor.
        const POOR: f64 = 0.9;
        /// After a step that fails, the next is this many times shorter.
        const SHORTER: f64 = 3.0;
        if trial.gap > POOR * self.best.gap {
            self.poor_steps += 1;
        }
        if trial.gap < self.best.gap {
            self.best = trial;
        } else {
            self.reach = fixed::norm(&self.step()) / SHORTER;
        }
    }
}

/// The search between one band and the next.
pub struct Search {
    operators: OperatorSeries,
    band: usize,
}

impl Search {
    /// A search at points that have the order of `kpoints`.
    pub fn new(model: &Model, band: usize, kpoints: &KPoints) -> Result<Self> {
        // With lattice vectors of length 2π, derivatives are by the fractional k.
        let vectors = fixed::map(&fixed::identity(), |unit: f64| unit * std::f64::consts::TAU);
        let needs = Needs {
            elements: vec![Vector::Velocity],
            ..Needs::default()
        };
        let operators =
            OperatorSeries::new(&System::of(model, None), needs, &vectors, &kpoints.order())?;
        Ok(Self { operators, band })
    }

    /// The cones at the points of which `wanted` approves.
    pub fn cones(
        &self,
        kpoints: &KPoints,
        context: &Context,
        wanted: impl Fn(&Cone) -> bool + Sync,
    ) -> Result<Vec<Cone>> {
        let size = self.operators.size;
        let pairs = Pairs {
            rows: self.band..self.band + 2,
            columns: self.band..size.min(self.band + 3),
        };
        let tasks = ranges(kpoints.count(), kpoints.task_length(size));
        let parts = run_tasks(tasks, context, |indices| {
            let mut sweep = Sweep::new(&self.operators.series, kpoints);
            let mut states = PacketStates::new(&self.operators);
            let mut cones = Vec::new();
            for packet in sweep.packets(indices) {
                states.solve(&mut sweep, &packet, |_| pairs.clone())?;
                for (point, &index) in packet.indices().iter().enumerate() {
                    let cone = Cone::of(&states.at(point), self.band, kpoints.point(index));
                    if wanted(&cone) {
                        cones.push(cone);
                    }
                }
            }
            Ok(cones)
        })?;
        Ok(parts.concat())
    }

    /// The cone at each of some points.
    pub fn cones_at(&self, points: Vec<[f64; 3]>, context: &Context) -> Result<Vec<Cone>> {
        self.cones(&KPoints::List(points), context, |_| true)
    }

    /// Follows each start downhill, in steps of up to `reach`. It gives the narrowest point that
    /// each came to, whose gap tells whether it is a touching.
    pub fn descend(
        &self,
        starts: Vec<[f64; 3]>,
        reach: f64,
        context: &Context,
    ) -> Result<Vec<Cone>> {
        let start = |best: Cone| Descent {
            best,
            reach,
            poor_steps: 0,
        };
        let mut descents = self
            .cones_at(starts, context)?
            .into_iter()
            .map(start)
            .collect_vec();
        // Every step but a few poor ones takes a tenth off the gap, so this ends.
        loop {
            let mut active = descents
                .iter_mut()
                .filter(|descent| !descent.is_done())
                .collect_vec();
            if active.is_empty() {
                return Ok(descents.iter().map(|descent| descent.best).collect());
            }
            let ends = active
                .iter()
                .map(|descent| fixed::add(&descent.best.k, &descent.step()));
            let trials = self.cones_at(ends.collect(), context)?;
            for (descent, trial) in active.iter_mut().zip(trials) {
                descent.advance(trial);
            }
        }
    }
}
