//! Bands and their states, also folded into a supercell.

use crate::model::{MAX_NUMBERS, phase};
use crate::solve::levels::Levels;
use crate::solve::sweep::{Sweep, task_length, watched};
use crate::{KPoints, Model};
use itertools::{Itertools, izip};
use seitz_base::{Array, At, Context, Result, ensure};
use seitz_math::quad::{ComplexQuad, packed};
use seitz_math::{
    Complex64, fixed, householder::States, lanes::vectorised, rows::Rows, supercell::Supercell,
};

/// Beyond this size one matrix at a time is as fast.
const MAX_BATCHED: usize = 200;

/// Bands at some k-points.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// By k and band, ascending.
    pub energies: Array<f64, 2>,
    /// By k, band and orbital: the eigenvectors of [`Model::hamiltonian`].
    pub states: Option<Array<Complex64, 3>>,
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
        let count = kpoints.count();
        let fold = |matrix: &Rows<i64>| {
            Supercell::new(
                matrix,
                self.dimension,
                MAX_NUMBERS / 8 / self.size() / count.max(1),
            )
        };
        let supercell = supercell.map(fold).transpose().at("supercell")?;
        if !with_states {
            let levels = supercell.map_or_else(
                || self.levels(kpoints, context),
                |supercell| self.folded_levels(&supercell, kpoints, context),
            )?;
            let bands = self.size() * supercell.map_or(1, |supercell| supercell.size());
            return Ok(Spectrum {
                energies: Array::new([count, bands], levels),
                states: None,
            });
        }
        let folded = supercell
            .map(|supercell| self.in_supercell(&supercell, [false; 3]))
            .transpose()?;
        let model = folded.as_ref().unwrap_or(self);
        let size = model.size();
        ensure!(
            count.saturating_mul(2 * size * size) <= MAX_NUMBERS,
            "the eigenvectors are more than the limit of {MAX_NUMBERS} numbers"
        );
        let mut energies = vec![0.0; count * size];
        let mut states = vec![Complex64::ZERO; count * size * size];
        let fills_lanes = count >= 4;
        let solver =
            Levels::batched_up_to(if fills_lanes { MAX_BATCHED } else { 0 }, model, kpoints);
        let length = if matches!(solver, Levels::Single(_)) {
            1
        } else {
            task_length(kpoints, 2 * size)
        };
        let tasks = energies
            .chunks_mut(length * size)
            .zip(states.chunks_mut(length * size * size))
            .enumerate();
        watched(tasks.collect(), context, |(task, (energies, states))| {
            match &solver {
                Levels::Batched { series, scale, .. } => {
                    model.states_in_lanes(
                        Sweep::new(series, kpoints),
                        kpoints,
                        task * length,
                        energies,
                        states,
                    );
                    energies.iter_mut().for_each(|energy| *energy *= scale);
                }
                Levels::Single(bloch) => {
                    let (values, vectors) = bloch.at(&kpoints.point(task))?.eigen()?;
                    energies.copy_from_slice(&values);
                    states
                        .iter_mut()
                        .enumerate()
                        .for_each(|(at, entry)| *entry = vectors[(at % size, at / size)]);
                }
            }
            Ok(())
        })?;
        Ok(Spectrum {
            energies: Array::new([count, size], energies),
            states: Some(Array::new([count, size, size], states)),
        })
    }

    /// Fills in the points from `first` on, four at a time.
    fn states_in_lanes(
        &self,
        mut sweep: Sweep,
        kpoints: &KPoints,
        first: usize,
        energies: &mut [f64],
        states: &mut [Complex64],
    ) {
        let size = self.size();
        let mut solver = States::new(size);
        let mut matrix = vec![ComplexQuad::ZERO; packed(size, 0)];
        let fours = sweep.fours(first..first + energies.len() / size);
        let mut points = energies
            .chunks_mut(size)
            .zip(states.chunks_mut(size * size));
        for four in fours {
            vectorised(
                #[inline(always)]
                || {
                    sweep.fill(&four, &mut matrix);
                    solver.solve(&mut matrix);
                },
            );
            for (lane, (energies, states)) in (0..four.count).zip(&mut points) {
                // The series lacks the phases of the orbitals' places.
                let k = kpoints.point(four.indices[lane]);
                let phases = self
                    .orbitals
                    .iter()
                    .map(|place| phase(&k, *place).conj())
                    .collect_vec();
                for (band, state) in states.chunks_mut(size).enumerate() {
                    energies[band] = solver.levels[band].0[lane];
                    izip!(state, solver.vector(band), &phases)
                        .for_each(|(entry, own, phase)| *entry = own.lane(lane) * phase);
                }
            }
        }
    }

    /// A supercell's levels at K are the model's own at the k with M k = K, modulo integers.
    pub(crate) fn folded_levels(
        &self,
        supercell: &Supercell,
        kpoints: &KPoints,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let centred = supercell.allowed_k()?;
        let inverse = fixed::identity().map(|unit| supercell.fractional(unit));
        let offsets =
            (0..kpoints.count()).map(|index| fixed::times_column(&inverse, &kpoints.point(index)));
        let unfolded = offsets
            .cartesian_product(&centred)
            .map(|(offset, k)| fixed::add(&offset, k));
        let mut levels = self.levels(&KPoints::List(unfolded.collect()), context)?;
        levels
            .chunks_mut(self.size() * supercell.size())
            .for_each(|levels| levels.sort_unstable_by(f64::total_cmp));
        Ok(levels)
    }
}

#[test]
fn states_solve_the_hamiltonian_with_the_orbitals_phases() {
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
