//! The mean of a response over the Brillouin zone, (1/N) Σ_k T(k), on a Γ-centred grid of N points.
//!
//! The integrator owns the grid, its reduction by symmetry, the refinement of points where T is
//! large, the threads and the progress. A [`Response`] only says what T is at one k. The mean over
//! a grid with half the divisions comes with it, and shows how far it is from converged.
//!
//! The density of states is not summed here, since its simplices need several k together.

use crate::model::operators::System;
use crate::response::reduction::{Reduction, Representative, exact_group};
use crate::response::tensor::Tensor;
use crate::solve::kpoints::{KPoints, grid_steps};
use crate::solve::states::{Needs, OperatorSeries, PacketStates, Pairs, States};
use crate::solve::sweep::Sweep;
use crate::solve::tasks::{part_count, ranges, run_tasks};
use crate::symmetry::action::Action;
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use std::ops::Range;

/// A formula for some tensors of one kind at one k, such as one for each Fermi energy.
///
/// Each task works on a copy of its own, so a response may keep buffers.
pub trait Response: Clone + Sync {
    /// How each tensor changes under symmetry.
    const TENSOR: Tensor;

    /// How many numbers are summed.
    fn length(&self) -> usize;

    /// The operators that the formula reads.
    fn needs(&self) -> Needs;

    /// The pairs of bands whose elements it reads at a point with these levels.
    fn pairs(&self, energies: &[f64]) -> Pairs;

    /// Adds `weight` times the values at one k to `sums`.
    fn add(&mut self, states: &States, weight: f64, sums: &mut [f64]);

    /// The tensors, one after another, which are linear in the sums. Usually they are the sums.
    fn tensors(&self, sums: Vec<f64>, _: &Context) -> Result<Vec<f64>> {
        Ok(sums)
    }
}

/// How the zone is sampled.
#[derive(Clone, Debug)]
pub struct Integrator {
    grid: Vec<usize>,
    symprec: f64,
    refine: usize,
    threshold: f64,
}

/// The result of a sum over the zone, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summed<T> {
    /// What the grid gives.
    pub value: T,
    /// What `coarse_grid` gives. The difference estimates the error of `value`.
    pub coarse: T,
    /// The grid's divisions, padded with ones.
    pub grid: [usize; 3],
    /// Half as many, rounded up.
    pub coarse_grid: [usize; 3],
    /// How many of the grid's points were computed.
    pub points: usize,
    /// How many of those were refined.
    pub refined: usize,
    /// Whether the model's symmetry allows only zero.
    pub is_forbidden: bool,
}

impl<T> Summed<T> {
    /// Something that follows from the result, on both grids.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Summed<U> {
        Summed {
            value: convert(&self.value),
            coarse: convert(&self.coarse),
            grid: self.grid,
            coarse_grid: self.coarse_grid,
            points: self.points,
            refined: self.refined,
            is_forbidden: self.is_forbidden,
        }
    }
}

/// The weighted sum over some points.
struct PartialSum {
    /// Over the points whose steps along all axes are even. Where the divisions are even, those are
    /// the coarse grid.
    even: Vec<f64>,
    /// Over the others.
    odd: Vec<f64>,
    points: usize,
    refined: usize,
}

impl PartialSum {
    fn zero(length: usize) -> Self {
        Self {
            even: vec![0.0; length],
            odd: vec![0.0; length],
            points: 0,
            refined: 0,
        }
    }

    /// The sums to which the point at these `steps` of the grid belongs.
    fn for_point(&mut self, steps: [usize; 3]) -> &mut [f64] {
        if steps.iter().all(|step| step.is_multiple_of(2)) {
            &mut self.even
        } else {
            &mut self.odd
        }
    }

    /// Its sums, and then its two counts.
    fn into_numbers(self) -> Vec<f64> {
        [
            self.even,
            self.odd,
            vec![self.points as f64, self.refined as f64],
        ]
        .concat()
    }

    fn from_numbers(numbers: Vec<f64>) -> Self {
        let (sums, counts) = numbers.split_at(numbers.len() - 2);
        let (even, odd) = sums.split_at(sums.len() / 2);
        Self {
            even: even.into(),
            odd: odd.into(),
            points: counts[0] as usize,
            refined: counts[1] as usize,
        }
    }

    fn absorb(&mut self, other: &Self) {
        add_scaled(&mut self.even, 1.0, &other.even);
        add_scaled(&mut self.odd, 1.0, &other.odd);
        self.points += other.points;
        self.refined += other.refined;
    }

    /// The sums over all its points.
    fn whole(&self) -> Vec<f64> {
        let mut whole = self.even.clone();
        add_scaled(&mut whole, 1.0, &self.odd);
        whole
    }
}

fn add_scaled(sums: &mut [f64], weight: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += weight * value;
    }
}

/// One task's copy of a response, with its buffers.
struct Evaluator<'a, R> {
    response: R,
    states: PacketStates<'a>,
}

impl<'a, R: Response> Evaluator<'a, R> {
    fn new(response: &R, operators: &'a OperatorSeries) -> Self {
        Self {
            response: response.clone(),
            states: PacketStates::new(operators),
        }
    }

    /// Shows `visit` the states at each of the ascending `indices`, with its place among them.
    fn each(
        &mut self,
        mut sweep: Sweep,
        indices: impl Iterator<Item = usize>,
        context: &Context,
        mut visit: impl FnMut(usize, &mut R, &States),
    ) -> Result<()> {
        let mut place = 0;
        for packet in sweep.packets(indices) {
            context.check_cancelled()?;
            self.states.solve(&mut sweep, &packet, |energies| {
                self.response.pairs(energies)
            })?;
            for point in 0..packet.indices().len() {
                visit(place, &mut self.response, &self.states.at(point));
                place += 1;
            }
        }
        Ok(())
    }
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

/// A response's values at each of some points, point after point.
pub fn at_points<R: Response>(
    system: &System,
    response: &R,
    kpoints: &KPoints,
    context: &Context,
) -> Result<Vec<f64>> {
    let operators = operators_for(system, response, kpoints)?;
    let per_point = response.length();
    let per_task = kpoints.task_length(operators.size);
    let mut all = vec![0.0; kpoints.count() * per_point];
    let tasks = ranges(kpoints.count(), per_task)
        .into_iter()
        .zip(all.chunks_mut(per_task * per_point));
    run_tasks(tasks.collect(), context, |(indices, rows)| {
        let sweep = Sweep::new(&operators.series, kpoints);
        let mut evaluator = Evaluator::new(response, &operators);
        evaluator.each(sweep, indices, context, |place, response, states| {
            response.add(states, 1.0, &mut rows[place * per_point..][..per_point]);
        })
    })?;
    Ok(all)
}

impl Integrator {
    /// A grid with these divisions; that of a sheet or a wire may leave out the axes across the
    /// vacuum. Symmetry is sought with the tolerance `symprec`, in Å.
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

    /// The means of a response's tensors over the zone, one after another.
    #[doc(hidden)]
    pub fn mean<R: Response>(
        &self,
        system: &System,
        response: &R,
        context: &Context,
    ) -> Result<Summed<Vec<f64>>> {
        OperatorSeries::check_size(system)?;
        let model = system.model();
        let divisions = model.with_empty_axes(&self.grid);
        let grid = model.summed_grid(&divisions).at("grid")?;
        let coarse_grid = grid.map(|n| n.div_ceil(2));
        let group = exact_group(system, self.symprec, context)?;
        let job = Job::new(self, system, response, grid, &group, context)?;
        let total = job.total()?;
        let coarse = if grid.iter().all(|&n| n == 1 || n.is_multiple_of(2)) {
            job.mean_of(total.even.clone(), coarse_grid)?
        } else {
            let job = Job::new(self, system, response, coarse_grid, &group, context)?;
            job.mean_of(job.total()?.whole(), coarse_grid)?
        };
        Ok(Summed {
            value: job.mean_of(total.whole(), grid)?,
            coarse,
            grid,
            coarse_grid,
            points: total.points,
            refined: total.refined,
            is_forbidden: R::TENSOR.is_forbidden_by(&job.reduction.group),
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

impl<'a, R: Response> Job<'a, R> {
    fn new(
        settings: &'a Integrator,
        system: &System,
        response: &'a R,
        grid: [usize; 3],
        group: &[Action],
        context: &'a Context<'a>,
    ) -> Result<Self> {
        Ok(Self {
            settings,
            grid,
            response,
            operators: operators_for(system, response, &KPoints::Grid(grid))?,
            reduction: Reduction::new(group, grid),
            context,
        })
    }

    /// The sum over the whole grid. A large one comes in parts, which the host may store and spread over machines.
    /// They are added in order, so the result has the same bits however they were run.
    fn total(&self) -> Result<PartialSum> {
        /// Each task holds a list of its points.
        const LONGEST_TASK: usize = 1 << 16;
        let kpoints = KPoints::Grid(self.grid);
        let per_task = kpoints.task_length(self.operators.size).min(LONGEST_TASK);
        let tasks = kpoints.count().div_ceil(per_task);
        let parts = part_count(kpoints.count(), self.operators.size).min(tasks);

        let mut total = PartialSum::zero(self.response.length());
        self.context.in_parts(
            parts,
            |part| Ok(self.part(part, parts, per_task)?.into_numbers()),
            |numbers| total.absorb(&PartialSum::from_numbers(numbers)),
        )?;
        Ok(total)
    }

    /// The sum over every `parts`-th task from the one numbered `part`. Neighbouring tasks have about as many irreducible
    /// points, so the parts are about equal. The tasks run in rounds, so that few of their sums are held at once.
    fn part(&self, part: usize, parts: usize, per_task: usize) -> Result<PartialSum> {
        /// How many numbers the sums of one round may hold, if there are tasks for all threads: 16 MB.
        const HELD: usize = 1 << 21;
        /// Progress is shown after each round.
        const TASKS_PER_THREAD: usize = 64;
        let count = KPoints::Grid(self.grid).count();
        let length = self.response.length();
        let threads = self.context.threads().max(1);
        let tasks_per_round = (HELD / (2 * length)).clamp(threads, TASKS_PER_THREAD * threads);

        let mut total = PartialSum::zero(length);
        let starts = (part * per_task..count).step_by(parts * per_task);
        for round in &starts.chunks(tasks_per_round) {
            let starts = round.collect_vec();
            let reached = starts[starts.len() - 1];
            let sums = self
                .context
                .map_each(starts, |start| self.sum(start..count.min(start + per_task)))?;
            sums.iter().for_each(|sum| total.absorb(sum));
            self.context
                .progress((part * count + reached) / parts, count);
        }
        Ok(total)
    }

    /// The tensors that follow from the `sums` over the stars of a `grid`.
    fn mean_of(&self, sums: Vec<f64>, grid: [usize; 3]) -> Result<Vec<f64>> {
        let count = KPoints::Grid(grid).count() as f64;
        let means = sums.into_iter().map(|sum| sum / count).collect();
        let tensors = self.response.tensors(means, self.context)?;
        Ok(R::TENSOR.symmetrised(&self.reduction.group, &tensors))
    }

    /// The weighted sum over the stars that some of the grid's points stand for.
    fn sum(&self, indices: Range<usize>) -> Result<PartialSum> {
        self.context.check_cancelled()?;
        let points = indices
            .filter_map(|index| self.reduction.representative(index))
            .collect_vec();
        let mut sum = PartialSum::zero(self.response.length());
        sum.points = points.len();

        let kpoints = KPoints::Grid(self.grid);
        let sweep = Sweep::new(&self.operators.series, &kpoints);
        let mut evaluator = Evaluator::new(self.response, &self.operators);
        let mut peaks = Vec::new();
        let indices = points.iter().map(|point| point.index);
        evaluator.each(sweep, indices, self.context, |place, response, states| {
            let point = points[place];
            let sums = sum.for_point(grid_steps(&self.grid, point.index));
            if self.settings.refine == 1 {
                return response.add(states, point.weight, sums);
            }
            let mut values = vec![0.0; sums.len()];
            response.add(states, 1.0, &mut values);
            if self.is_peak(&values) {
                peaks.push(point);
            } else {
                add_scaled(sums, point.weight, &values);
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
        each.any(|tensor| norm(tensor) > self.settings.threshold)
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
        let weight = peak.weight / fine.count() as f64;
        sum.refined += 1;
        let sums = sum.for_point(grid_steps(&self.grid, peak.index));
        evaluator.each(
            sweep,
            0..fine.count(),
            self.context,
            |_, response, states| response.add(states, weight, sums),
        )
    }
}
