//! The eigenvectors of [`Model::hamiltonian`] at one point after another.

use crate::model::Model;
use crate::solve::dense::not_converged;
use crate::solve::kpoints::KPoints;
use crate::solve::levels::Levels;
use crate::solve::sweep::Sweep;
use seitz_base::{Context, Result};
use seitz_math::dense::CMatrix;
use seitz_math::eigen::batched::StateSolver;
use seitz_math::{Complex64, fixed};
use std::ops::Range;

/// The levels and states at one k.
pub struct Solution {
    pub k: [f64; 3],
    /// Ascending.
    pub energies: Vec<f64>,
    /// A row for each band.
    pub states: CMatrix,
}

/// A model, ready to be solved at one grid, or at any lists of points.
pub struct Eigenstates<'a> {
    model: &'a Model,
    solver: Levels<'a>,
}

impl<'a> Eigenstates<'a> {
    pub fn new(model: &'a Model, kpoints: &KPoints) -> Self {
        /// Beyond this many orbitals, one matrix at a time is as fast.
        const MAX_BATCHED: usize = 200;
        Self {
            model,
            solver: Levels::batched_up_to(MAX_BATCHED, model, kpoints),
        }
    }

    /// For many lines along one axis, or short lists if that is the last.
    pub fn for_lines(model: &'a Model, axis: usize) -> Self {
        /// They are taken to have about this many points.
        const USUAL: usize = 16;
        Self::new(model, &KPoints::line(axis, USUAL))
    }

    /// Its solver of the levels alone.
    pub fn level_solver(&self) -> &Levels<'a> {
        &self.solver
    }

    /// The levels alone at a short list of points, point after point.
    pub fn levels(&self, points: Vec<[f64; 3]>) -> Result<Vec<f64>> {
        let mut levels = vec![0.0; points.len() * self.model.size()];
        self.solver
            .fill(&KPoints::List(points), 0, &mut levels, &Context::serial())?;
        Ok(levels)
    }

    /// How many of the points make one task.
    pub fn task_length(&self, kpoints: &KPoints) -> usize {
        match self.solver {
            Levels::Single(_) => 1,
            // States cost about as much as the levels of a matrix twice the size.
            Levels::Batched { size, .. } => kpoints.task_length(2 * size),
        }
    }

    /// Shows `visit` the solution at each of the `points`, with its place among them.
    pub fn each(
        &self,
        kpoints: &KPoints,
        points: Range<usize>,
        visit: impl FnMut(usize, &mut Solution) -> Result<()>,
    ) -> Result<()> {
        self.each_from([0.0; 3], kpoints, points, visit)
    }

    /// As [`each`](Self::each), with every point moved by `origin`.
    pub fn each_from(
        &self,
        origin: [f64; 3],
        kpoints: &KPoints,
        points: Range<usize>,
        mut visit: impl FnMut(usize, &mut Solution) -> Result<()>,
    ) -> Result<()> {
        let size = self.model.size();
        let first = points.start;
        let mut solution = Solution {
            k: [0.0; 3],
            energies: vec![0.0; size],
            states: CMatrix::zeros(size, size),
        };
        match &self.solver {
            Levels::Single(bloch) => {
                for index in points {
                    solution.k = fixed::add(&origin, &kpoints.point(index));
                    let solved = bloch.solve(&solution.k)?;
                    solution.energies = solved.values;
                    solution.states = CMatrix::from_fn(size, size, |n, i| solved.vectors[(i, n)]);
                    visit(index - first, &mut solution)?;
                }
            }
            Levels::Batched { series, scale, .. } => {
                let mut sweep = Sweep::new(series, kpoints).within(origin, [1.0; 3]);
                let mut solver = StateSolver::new(size, 1);
                for packet in sweep.packets(points) {
                    let (series, waves) = sweep.series_at(&packet);
                    solver.solve(series, waves).map_err(not_converged)?;
                    for (point, &index) in packet.indices().iter().enumerate() {
                        solution.k = fixed::add(&origin, &kpoints.point(index));
                        self.read(&solver, point, *scale, &mut solution);
                        visit(index - first, &mut solution)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Copies one `point` of a solved packet of H / `scale` to a solution that has its k already.
    fn read(&self, solver: &StateSolver, point: usize, scale: f64, solution: &mut Solution) {
        // The series lacks the phases of the orbitals' places.
        let phases: Vec<Complex64> = self.model.orbital_phases(&solution.k);
        for (band, state) in solution.states.entries.chunks_mut(phases.len()).enumerate() {
            solution.energies[band] = scale * solver.level(point, band);
            for (orbital, entry) in state.iter_mut().enumerate() {
                *entry = solver.component(point, band, orbital) * phases[orbital].conj();
            }
        }
    }
}
