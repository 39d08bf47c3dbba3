//! The mean of a response over the Brillouin zone, (1/N) Σ_k T(k), on a Γ-centred grid of N points.
//!
//! The integrator owns the grid, its reduction by symmetry, the refinement of points where T is
//! large, the threads and the progress. A [`Response`] only says what T is at one k.
//!
//! The density of states is not summed here, since its simplices need several k together.

use crate::model::operators::System;
use crate::response::reduction::{Reduction, Representative};
use crate::response::tensor::Tensor;
use crate::solve::kpoints::KPoints;
use crate::solve::states::{Needs, OperatorSeries, PacketStates, Pairs, States};
use crate::solve::sweep::Sweep;
use crate::solve::tasks::{ranges, run_tasks};
use seitz_base::{At, Context, Result, ensure};
use std::ops::Range;

/// A formula for some tensors of one kind at one k, such as one for each Fermi energy.
///
/// Each task works on a copy of its own, so a response may keep buffers.
pub trait Response: Clone + Sync {
    /// How each tensor changes under symmetry.
    const TENSOR: Tensor;

    /// How many tensors there are.
    fn count(&self) -> usize;

    /// The operators that the formula reads.
    fn needs(&self) -> Needs;

    /// The pairs of bands whose elements it reads at a point with these levels.
    fn pairs(&self, energies: &[f64]) -> Pairs;

    /// Sets `tensors` to their values at one k, one after another.
    fn at(&mut self, states: &States, tensors: &mut [f64]);
}

/// How the zone is sampled.
#[derive(Clone, Debug)]
pub struct Integrator {
    grid: Vec<usize>,
    symprec: f64,
    refine: usize,
    threshold: f64,
}

/// A response's mean over the zone, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mean {
    /// The tensors, one after another.
    pub tensors: Vec<f64>,
    /// How many of the grid's points were computed.
    pub points: usize,
    /// How many of those were refined.
    pub refined: usize,
    /// Whether the model's symmetry allows only zero.
    pub is_forbidden: bool,
}

/// What one task adds to the sum.
struct PartialSum {
    tensors: Vec<f64>,
    refined: usize,
}

impl PartialSum {
    fn add(&mut self, weight: f64, tensors: &[f64]) {
        for (sum, value) in self.tensors.iter_mut().zip(tensors) {
            *sum += weight * value;
        }
    }
}

/// One task's copy of a response, with its buffers.
struct Evaluator<'a, R> {
    response: R,
    states: PacketStates<'a>,
    tensors: Vec<f64>,
}

impl<'a, R: Response> Evaluator<'a, R> {
    fn new(response: &R, operators: &'a OperatorSeries) -> Self {
        Self {
            response: response.clone(),
            states: PacketStates::new(operators),
            tensors: vec![0.0; length(response)],
        }
    }

    /// Shows `visit` the tensors at each of the ascending `indices`, with its place among them.
    fn each(
        &mut self,
        mut sweep: Sweep,
        indices: impl Iterator<Item = usize>,
        context: &Context,
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<()> {
        let mut place = 0;
        for packet in sweep.packets(indices) {
            context.check_cancelled()?;
            self.states.solve(&mut sweep, &packet, |energies| {
                self.response.pairs(energies)
            })?;
            for point in 0..packet.indices().len() {
                self.response.at(&self.states.at(point), &mut self.tensors);
                visit(place, &self.tensors);
                place += 1;
            }
        }
        Ok(())
    }
}

/// How many numbers a response gives at one k.
fn length<R: Response>(response: &R) -> usize {
    response.count() * R::TENSOR.components()
}

/// The series of what a response reads, for Cartesian derivatives at these points.
fn operators_for(
    system: &System,
    response: &impl Response,
    kpoints: &KPoints,
) -> Result<OperatorSeries> {
    let vectors = system.model().lattice()?.matrix();
    OperatorSeries::new(system, response.needs(), &vectors, &kpoints.order())
}

/// A response's tensors at each of some points, point after point.
pub fn at_points<R: Response>(
    system: &System,
    response: &R,
    kpoints: &KPoints,
    context: &Context,
) -> Result<Vec<f64>> {
    let operators = operators_for(system, response, kpoints)?;
    let per_point = length(response);
    let per_task = kpoints.task_length(operators.size);
    let mut all = vec![0.0; kpoints.count() * per_point];
    let tasks = ranges(kpoints.count(), per_task)
        .into_iter()
        .zip(all.chunks_mut(per_task * per_point));
    run_tasks(tasks.collect(), context, |(indices, rows)| {
        let sweep = Sweep::new(&operators.series, kpoints);
        Evaluator::new(response, &operators).each(sweep, indices, context, |place, tensors| {
            rows[place * per_point..][..per_point].copy_from_slice(tensors);
        })
    })?;
    Ok(all)
}

impl Integrator {
    /// A grid with these divisions. Symmetry is sought with the tolerance `symprec`, in Å.
    pub fn new(grid: &[usize], symprec: f64) -> Self {
        Self {
            grid: grid.into(),
            symprec,
            refine: 1,
            threshold: f64::INFINITY,
        }
    }

    /// A point at which some tensor's norm exceeds `threshold` is replaced by `refine` points along
    /// each axis, which fill its cell of the grid.
    pub fn refined(self, refine: usize, threshold: f64) -> Result<Self> {
        /// One point then costs as much as 15,625 others.
        const MAX_REFINE: usize = 25;
        ensure!(
            (1..=MAX_REFINE).contains(&refine),
            "`refine` must be from 1 to {MAX_REFINE}"
        );
        ensure!(threshold >= 0.0, "`threshold` cannot be negative");
        Ok(Self {
            refine,
            threshold,
            ..self
        })
    }

    /// The mean of a response over the zone.
    pub fn mean<R: Response>(
        &self,
        system: &System,
        response: &R,
        context: &Context,
    ) -> Result<Mean> {
        let grid = system.model().summed_grid(&self.grid).at("grid")?;
        let kpoints = KPoints::Grid(grid);
        let job = Job {
            settings: self,
            grid,
            response,
            operators: operators_for(system, response, &kpoints)?,
            reduction: Reduction::of(system, grid, self.symprec, context)?,
            context,
        };
        let tasks = ranges(
            job.reduction.count(),
            kpoints.task_length(job.operators.size),
        );
        let mut total = PartialSum {
            tensors: vec![0.0; length(response)],
            refined: 0,
        };
        for part in run_tasks(tasks, context, |points| job.sum(points))? {
            total.add(1.0 / kpoints.count() as f64, &part.tensors);
            total.refined += part.refined;
        }
        let group = &job.reduction.group;
        let tensors = total.tensors.chunks(R::TENSOR.components());
        Ok(Mean {
            tensors: tensors
                .flat_map(|tensor| R::TENSOR.symmetrised(group, tensor))
                .collect(),
            points: job.reduction.count(),
            refined: total.refined,
            is_forbidden: R::TENSOR.is_forbidden_by(group),
        })
    }
}

/// What the tasks of one integration share.
struct Job<'a, R> {
    settings: &'a Integrator,
    grid: [usize; 3],
    response: &'a R,
    operators: OperatorSeries,
    reduction: Reduction,
    context: &'a Context<'a>,
}

impl<R: Response> Job<'_, R> {
    /// The weighted sum over some of the irreducible points.
    fn sum(&self, points: Range<usize>) -> Result<PartialSum> {
        let kpoints = KPoints::Grid(self.grid);
        let mut evaluator = Evaluator::new(self.response, &self.operators);
        let mut sum = PartialSum {
            tensors: vec![0.0; length(self.response)],
            refined: 0,
        };
        let mut peaks = Vec::new();
        let sweep = Sweep::new(&self.operators.series, &kpoints);
        let indices = points.clone().map(|n| self.reduction.point(n).index);
        evaluator.each(sweep, indices, self.context, |place, tensors| {
            let point = self.reduction.point(points.start + place);
            if self.is_peak(tensors) {
                peaks.push(point);
            } else {
                sum.add(point.weight.into(), tensors);
            }
        })?;
        for peak in peaks {
            self.add_refined(peak, &mut evaluator, &mut sum)?;
        }
        Ok(sum)
    }

    /// Whether a point with these tensors is to be refined.
    fn is_peak(&self, tensors: &[f64]) -> bool {
        let norm = |tensor: &[f64]| tensor.iter().map(|x| x * x).sum::<f64>().sqrt();
        let mut each = tensors.chunks(R::TENSOR.components());
        self.settings.refine > 1 && each.any(|tensor| norm(tensor) > self.settings.threshold)
    }

    /// Adds the mean over a fine grid that is centred on `peak`, and fills its cell.
    fn add_refined(
        &self,
        peak: Representative,
        evaluator: &mut Evaluator<R>,
        sum: &mut PartialSum,
    ) -> Result<()> {
        // The fine grid divides the same axes as the coarse one, and so can use the same series.
        let divisions = self
            .grid
            .map(|n| if n > 1 { self.settings.refine } else { 1 });
        let fine = KPoints::Grid(divisions);
        let centre = KPoints::Grid(self.grid).point(peak.index);
        let cell = self.grid.map(|n| 1.0 / n as f64);
        let origin = [0, 1, 2].map(|axis| {
            let from_first_to_last = cell[axis] * (1.0 - 1.0 / divisions[axis] as f64);
            centre[axis] - from_first_to_last / 2.0
        });
        let sweep = Sweep::new(&self.operators.series, &fine).within(origin, cell);
        let weight = f64::from(peak.weight) / fine.count() as f64;
        sum.refined += 1;
        evaluator.each(sweep, 0..fine.count(), self.context, |_, tensors| {
            sum.add(weight, tensors)
        })
    }
}
