//! Bands and their states, also folded into a supercell.

use crate::model::{MAX_NUMBERS, Model};
use crate::solve::dense::not_converged;
use crate::solve::kpoints::KPoints;
use crate::solve::levels::Levels;
use crate::solve::sweep::Sweep;
use crate::solve::tasks::run_tasks;
use seitz_base::{Array, At, Context, Result, ensure};
use seitz_math::eigen::batched::StateSolver;
use seitz_math::rows::Rows;
use seitz_math::supercell::Supercell;
use seitz_math::{Complex64, fixed};

/// Bands at some k-points.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// By k and band, ascending.
    pub energies: Array<f64, 2>,
    /// By k, band and orbital: the eigenvectors of [`Model::hamiltonian`].
    pub states: Option<Array<Complex64, 3>>,
}

/// One task's part of a spectrum.
struct Part<'a> {
    /// The index of its first point.
    first: usize,
    energies: &'a mut [f64],
    states: &'a mut [Complex64],
}

impl Model {
    /// The bands of this model or of its `supercell`, to which k is then dual.
    pub fn spectrum(
        &self,
        kpoints: &KPoints,
        supercell: Option<&Rows<i64>>,
        with_states: bool,
        context: &Context,
    ) -> Result<Spectrum> {
        /// Folding holds the unfolded points too, so it may give only this many levels.
        const MAX_FOLDED: usize = MAX_NUMBERS / 8;
        let count = kpoints.count();
        let without_states = |bands: usize, levels: Vec<f64>| Spectrum {
            energies: Array::new([count, bands], levels),
            states: None,
        };
        let Some(matrix) = supercell else {
            if with_states {
                return self.levels_and_states(kpoints, context);
            }
            return Ok(without_states(self.size(), self.levels(kpoints, context)?));
        };
        let most_cells = MAX_FOLDED / self.size() / count.max(1);
        let supercell = Supercell::new(matrix, self.dimension, most_cells).at("supercell")?;
        if with_states {
            let folded = self.in_supercell(&supercell, [false; 3])?;
            return folded.levels_and_states(kpoints, context);
        }
        let levels = self.folded_levels(&supercell, kpoints, context)?;
        Ok(without_states(self.size() * supercell.size(), levels))
    }

    /// The spectrum with its eigenvectors. Each task writes its own part of the two arrays.
    fn levels_and_states(&self, kpoints: &KPoints, context: &Context) -> Result<Spectrum> {
        /// Beyond this many orbitals, one matrix at a time is as fast.
        const MAX_BATCHED: usize = 200;
        let size = self.size();
        let count = kpoints.count();
        ensure!(
            count.saturating_mul(2 * size * size) <= MAX_NUMBERS,
            "the eigenvectors are more than the limit of {MAX_NUMBERS} numbers"
        );
        let mut energies = vec![0.0; count * size];
        let mut states = vec![Complex64::ZERO; count * size * size];
        let solver = Levels::batched_up_to(MAX_BATCHED, self, kpoints);
        let length = match solver {
            Levels::Single(_) => 1,
            // States cost about as much as the levels of a matrix twice the size.
            Levels::Batched { .. } => kpoints.task_length(2 * size),
        };
        let parts = itertools::izip!(
            (0..count).step_by(length),
            energies.chunks_mut(length * size),
            states.chunks_mut(length * size * size)
        );
        let parts = parts.map(|(first, energies, states)| Part {
            first,
            energies,
            states,
        });
        run_tasks(parts.collect(), context, |part| match &solver {
            Levels::Batched { series, scale, .. } => {
                self.solve_in_packets(Sweep::new(series, kpoints), kpoints, *scale, part)
            }
            Levels::Single(bloch) => {
                let solved = bloch.solve(&kpoints.point(part.first))?;
                part.energies.copy_from_slice(&solved.values);
                for (band, state) in part.states.chunks_mut(size).enumerate() {
                    for orbital in 0..size {
                        state[orbital] = solved.vectors[(orbital, band)];
                    }
                }
                Ok(())
            }
        })?;
        Ok(Spectrum {
            energies: Array::new([count, size], energies),
            states: Some(Array::new([count, size, size], states)),
        })
    }

    /// Fills in a part, four points at a time, from a sweep over the series of H / `scale`.
    fn solve_in_packets(
        &self,
        mut sweep: Sweep,
        kpoints: &KPoints,
        scale: f64,
        part: Part,
    ) -> Result<()> {
        let size = self.size();
        let mut solver = StateSolver::new(size, 1);
        for packet in sweep.packets(part.first..part.first + part.energies.len() / size) {
            let (series, waves) = sweep.series_at(&packet);
            solver.solve(series, waves).map_err(not_converged)?;
            for (point, &index) in packet.indices().iter().enumerate() {
                // The series lacks the phases of the orbitals' places.
                let phases = self.orbital_phases(&kpoints.point(index));
                for band in 0..size {
                    let row = (index - part.first) * size + band;
                    part.energies[row] = scale * solver.level(point, band);
                    let state = &mut part.states[row * size..][..size];
                    for orbital in 0..size {
                        state[orbital] =
                            solver.component(point, band, orbital) * phases[orbital].conj();
                    }
                }
            }
        }
        Ok(())
    }

    /// The levels of the supercell M at each K, ascending. They are the model's own at all the k
    /// with M k = K, modulo integers.
    pub(crate) fn folded_levels(
        &self,
        supercell: &Supercell,
        kpoints: &KPoints,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let folded_onto_gamma = supercell.allowed_k()?;
        let inverse = fixed::identity().map(|unit| supercell.fractional(unit));
        let mut unfolded = Vec::with_capacity(kpoints.count() * supercell.size());
        for index in 0..kpoints.count() {
            let offset = fixed::times_column(&inverse, &kpoints.point(index));
            unfolded.extend(folded_onto_gamma.iter().map(|k| fixed::add(&offset, k)));
        }
        let mut levels = self.levels(&KPoints::List(unfolded), context)?;
        for at_one_point in levels.chunks_mut(self.size() * supercell.size()) {
            at_one_point.sort_unstable_by(f64::total_cmp);
        }
        Ok(levels)
    }
}

#[test]
fn states_solve_the_hamiltonian_with_the_orbitals_phases() {
    use itertools::Itertools;
    let mut random = fastrand::Rng::with_seed(9);
    for (size, grid) in [
        (1, [2, 1, 5]),
        (3, [2, 3, 7]),
        (8, [5, 1, 2]),
        (70, [1, 1, 3]),
        (70, [1, 1, 5]),
    ] {
        let model = crate::solve::levels::tests::random_model(3, size, &mut random);
        let kpoints = KPoints::Grid(grid);
        let Spectrum { energies, states } = model
            .spectrum(&kpoints, None, true, &Context::serial())
            .unwrap();
        for (at, (levels, states)) in energies
            .rows()
            .zip(states.unwrap().elements().chunks(size * size))
            .enumerate()
        {
            let vectors =
                seitz_math::dense::CMatrix::from_fn(size, size, |i, band| states[band * size + i]);
            let diagonal =
                &vectors.adjoint() * &(&model.hamiltonian(&kpoints.point(at)).unwrap() * &vectors);
            let expected = |(i, j): (usize, usize)| if i == j { levels[i] } else { 0.0 };
            assert!(
                (0..size)
                    .cartesian_product(0..size)
                    .all(|at| (diagonal[at] - expected(at)).norm() < 1e-12)
            );
        }
    }
}
