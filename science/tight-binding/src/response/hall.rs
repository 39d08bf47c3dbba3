//! The anomalous Hall conductivity: the Berry curvature of the occupied states, summed over the zone.

use crate::KPoints;
use crate::response::curvature::{Berry, Occupied, Worker};
use crate::solve::bloch::Bloch;
use crate::solve::sweep::{Sweep, ranges, task_length, watched};
use crate::symmetry::orbitals::{Action, Basis};
use crate::wannier::Material;
use itertools::{Itertools, iproduct};
use seitz_base::{Array, At, Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};

/// e²/ħ for each Å, in S/cm.
const CONDUCTANCE: f64 = 2.434_134_807e4;

/// What a Hall conductivity is summed over.
#[derive(Clone, Debug)]
pub struct Hall {
    /// The divisions of the Γ-centred grid.
    pub grid: Vec<usize>,
    pub fermi_energies: Vec<f64>,
    /// A point whose curvature exceeds `threshold`, in Å², is replaced by this many along each axis.
    pub refine: usize,
    pub threshold: f64,
    pub symprec: f64,
}

/// A Hall conductivity, and the work that it took.
#[derive(Clone, Debug)]
pub struct Conductivity {
    /// (σyz, σzx, σxy) in S/cm, for each Fermi energy.
    pub values: Array<f64, 2>,
    /// How many of the grid's points were computed.
    pub points: usize,
    /// How many of those were refined.
    pub refined: usize,
}

/// The exact symmetries of a model that keep a grid.
struct Reduction {
    grid: [usize; 3],
    /// Each with its matrix on the grid's integer coordinates, as rows.
    actions: Vec<(Action, Matrix<i64>)>,
}

impl Reduction {
    fn of(material: &Material, grid: [usize; 3], symprec: f64) -> Self {
        let on_grid = |action: Action| {
            let images =
                fixed::identity().map(|unit| action.moved(&unit).map(|x| x.round() as i64));
            let scaled = |i: usize, j: usize| images[i][j] * grid[j] as i64;
            let keeps = iproduct!(0..3, 0..3).all(|(i, j)| scaled(i, j) % grid[i] as i64 == 0);
            keeps.then(|| {
                (
                    action,
                    [0, 1, 2].map(|i| [0, 1, 2].map(|j| scaled(i, j) / grid[i] as i64)),
                )
            })
        };
        // A model whose symmetry cannot be worked out is summed in full.
        let exact = Self::exact(material, symprec)
            .unwrap_or_default()
            .into_iter();
        Self {
            grid,
            actions: exact
                .unique_by(|action| (action.operation.rotation, action.operation.antiunitary))
                .filter_map(on_grid)
                .collect(),
        }
    }

    fn exact(material: &Material, symprec: f64) -> Result<Vec<Action>> {
        /// The curvature is symmetric only if the orbitals' places are, to this in fractional coordinates.
        const ON_SITE: f64 = 1e-9;
        let model = &material.model;
        if material.position.is_some() || model.structure.is_none() {
            return Ok(Vec::new());
        }
        let basis = Basis::of(model, symprec)?;
        let bloch = Bloch::of(model);
        let actions = basis.actions(true)?;
        let mismatches = bloch.mismatches(&basis, &actions, &bloch.generic())?;
        let keeps_places = |action: &Action| {
            let (Ok(images), mut drifts) = (basis.images(action), Vec::new()) else {
                return false;
            };
            for (image, sources) in images.iter().zip(&basis.on_site) {
                for ((i, &to), (j, &from)) in iproduct!(
                    basis.on_site[image.site].iter().enumerate(),
                    sources.iter().enumerate()
                ) {
                    let gap =
                        fixed::subtract(&action.placed(&model.orbitals[from]), &model.orbitals[to]);
                    drifts.extend(
                        (image.matrix[(i, j)].norm() > ON_SITE).then(|| gap.map(|x| x - x.round())),
                    );
                }
            }
            drifts
                .iter()
                .all(|drift| fixed::norm(&fixed::subtract(drift, &drifts[0])) < ON_SITE)
        };
        Ok(actions
            .into_iter()
            .zip(mismatches)
            .filter(|(action, mismatch)| mismatch.is_exact() && keeps_places(action))
            .map(|pair| pair.0)
            .collect())
    }

    /// How many points this one stands for; 0 unless it is the first of its star.
    fn weight(&self, index: usize) -> usize {
        let [_, b, c] = self.grid;
        let mut fixing = 0;
        let point = [index / c / b, index / c % b, index % c].map(|n| n as i64);
        for (_, matrix) in &self.actions {
            let image = fixed::row_times(&point, matrix);
            match [0, 1, 2]
                .map(|axis| image[axis].rem_euclid(self.grid[axis] as i64))
                .cmp(&point)
            {
                std::cmp::Ordering::Less => return 0,
                order => fixing += usize::from(order.is_eq()),
            }
        }
        self.actions.len().checked_div(fixing).unwrap_or(1)
    }

    /// The mean of a curvature's images.
    fn symmetrised(&self, curvature: [f64; 3]) -> [f64; 3] {
        let images = self.actions.iter().map(|(action, _)| {
            action
                .on_moment(&curvature)
                .map(|x| x / self.actions.len() as f64)
        });
        images
            .reduce(|sum, image| fixed::add(&sum, &image))
            .unwrap_or(curvature)
    }
}

fn add(sums: &mut [[f64; 3]], worker: &Worker, lane: usize, weight: f64) {
    for (filling, sum) in sums.iter_mut().enumerate() {
        *sum = fixed::add(sum, &worker.curvature(lane, filling).map(|x| x * weight));
    }
}

impl Hall {
    pub fn conductivity(&self, material: &Material, context: &Context) -> Result<Conductivity> {
        const MAX_ENERGIES: usize = 10_000;
        const MAX_REFINE: usize = 25;
        let model = &material.model;
        let grid = model.summed_grid(&self.grid).at("grid")?;
        let volume = model.lattice()?.determinant().abs();
        ensure!(model.dimension > 1, "a chain has no Hall conductivity");
        ensure!(
            (1..=MAX_ENERGIES).contains(&self.fermi_energies.len()),
            "give 1 to {MAX_ENERGIES} Fermi energies"
        );
        ensure!(
            (1..=MAX_REFINE).contains(&self.refine),
            "`refine` must be from 1 to {MAX_REFINE}"
        );
        ensure!(self.threshold >= 0.0, "`threshold` cannot be negative");
        if model.dimension == 2 {
            context.warn(
                "the model is a sheet, which is taken to be 1 Å thick; e²/h is then 3874.05 S/cm",
            );
        }
        let kpoints = KPoints::Grid(grid);
        let fillings = self
            .fermi_energies
            .iter()
            .copied()
            .map(Occupied::Below)
            .collect_vec();
        // The finer grid has the same axes, and so the same order.
        let fine = grid.map(|divisions| if divisions > 1 { self.refine } else { 1 });
        let berry = Berry::new(material, &kpoints)?;
        let reduction = Reduction::of(material, grid, self.symprec);
        let finer = KPoints::Grid(fine);
        let task = |range: std::ops::Range<usize>| {
            let mut sweep = Sweep::new(&berry.series, &kpoints);
            let mut worker = berry.worker();
            let mut sums = vec![[0.0; 3]; fillings.len()];
            let mut points = 0;
            let mut spikes = Vec::new();
            for four in sweep.fours(range.filter(|&index| reduction.weight(index) > 0)) {
                context.check_cancelled()?;
                worker.solve(&mut sweep, &four, &fillings);
                points += four.count;
                for (lane, &index) in four.indices[..four.count].iter().enumerate() {
                    match self.refine > 1
                        && (0..fillings.len())
                            .any(|at| fixed::norm(&worker.curvature(lane, at)) > self.threshold)
                    {
                        true => spikes.push(index),
                        false => add(&mut sums, &worker, lane, reduction.weight(index) as f64),
                    }
                }
            }
            for &index in &spikes {
                context.check_cancelled()?;
                let k = kpoints.point(index);
                let extent = grid.map(|divisions| 1.0 / divisions as f64);
                let origin = [0, 1, 2]
                    .map(|axis| k[axis] - 0.5 * extent[axis] * (1.0 - 1.0 / fine[axis] as f64));
                let mut sweep = Sweep::new(&berry.series, &finer).within(origin, extent);
                for four in sweep.fours(0..finer.count()) {
                    worker.solve(&mut sweep, &four, &fillings);
                    let weight = reduction.weight(index) as f64 / finer.count() as f64;
                    (0..four.count).for_each(|lane| add(&mut sums, &worker, lane, weight));
                }
            }
            Ok((sums, points, spikes.len()))
        };
        let parts = watched(
            ranges(kpoints.count(), task_length(&kpoints, berry.size)),
            context,
            task,
        )?;
        if reduction.actions.len() > 1
            && fixed::identity()
                .iter()
                .all(|axis| fixed::norm(&reduction.symmetrised(*axis)) < 1e-9)
        {
            context.warn("the model's symmetry forbids a Hall conductivity");
        }
        let total = |at: usize| {
            reduction.symmetrised(
                parts
                    .iter()
                    .fold([0.0; 3], |sum, part| fixed::add(&sum, &part.0[at])),
            )
        };
        let factor = -CONDUCTANCE / volume / kpoints.count() as f64;
        Ok(Conductivity {
            values: Array::new(
                [fillings.len(), 3],
                (0..fillings.len())
                    .flat_map(total)
                    .map(|x| x * factor + 0.0)
                    .collect(),
            ),
            points: parts.iter().map(|part| part.1).sum(),
            refined: parts.iter().map(|part| part.2).sum(),
        })
    }
}
