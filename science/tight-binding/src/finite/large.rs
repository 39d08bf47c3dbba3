//! Clusters of up to millions of sites, as sparse matrices: the levels near one energy, and the density of states.

use crate::Model;
use crate::finite::cluster::{Condition, Shape};
use crate::model::{MAX_ENERGY, phase};
use crate::solve::sweep::{ranges, watched};
use itertools::Itertools;
use seitz_base::{Context, Either, Result, ensure};
use seitz_math::nearest::{Nearest, nearest};
use seitz_math::quad::ComplexQuad;
use seitz_math::rows::Rows;
use seitz_math::sparse::{Sparse, Strip};
use seitz_math::{Complex64, fixed};
use std::f64::consts::{PI, TAU};

/// About how many rows make one task.
const STRIP_ROWS: usize = 4096;

/// A cluster's Hamiltonian.
pub struct LargeCluster {
    matrix: Sparse,
    /// The orbitals of one cell.
    orbitals: usize,
    seed: u64,
}

/// A density of states from Chebyshev moments.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub energies: Vec<f64>,
    /// States for each cell and unit of energy.
    pub dos: Vec<f64>,
    /// States for each cell below each energy.
    pub integrated: Vec<f64>,
    /// The standard deviation to which a level in the middle of the spectrum is smeared.
    pub resolution: f64,
    /// How many random vectors were averaged.
    pub vectors: usize,
}

/// The random numbers of one part of the work, which do not depend on when it is done.
fn random(seed: u64, part: [usize; 2]) -> fastrand::Rng {
    let mixed = part.into_iter().fold(seed, |seed, part| {
        fastrand::Rng::with_seed(seed).u64(..) ^ part as u64
    });
    fastrand::Rng::with_seed(mixed).fork()
}

impl LargeCluster {
    /// The cluster of [`Model::cluster`], with each onsite energy moved at random by up to half of `disorder`.
    pub fn new(
        model: &Model,
        supercell: &Rows<i64>,
        boundary: Either<Condition, Vec<Condition>>,
        (disorder, seed): (f64, u64),
        context: &Context,
    ) -> Result<Self> {
        /// 4 GB.
        const MAX_ELEMENTS: usize = 200_000_000;
        let Shape {
            supercell,
            twist,
            open,
        } = Shape::new(model, supercell, boundary)?;
        let orbitals = model.size();
        ensure!(
            (0.0..=MAX_ENERGY).contains(&disorder),
            "`disorder` is a width, so it must be from 0 to {MAX_ENERGY:e}"
        );
        ensure!(
            supercell.size() * model.terms().count() <= MAX_ELEMENTS,
            "the cluster has more than the limit of {MAX_ELEMENTS} matrix elements"
        );
        let steps = model.terms().map(|term| term.cell).unique().collect_vec();
        let step_of: rustc_hash::FxHashMap<_, _> = steps.iter().copied().zip(0..).collect();
        let mut rows = vec![Vec::new(); orbitals];
        model
            .terms()
            .skip(orbitals)
            .for_each(|term| rows[term.from].push((step_of[&term.cell], term)));
        let strip = |numbers: std::ops::Range<usize>| {
            let mut strip = Strip::new(numbers.start * orbitals);
            let mut random = random(seed, [0, numbers.start]);
            for number in numbers {
                let cell = supercell.fold(supercell.cell(number))?.0;
                let reached = |step: &[i64; 3]| -> Result<Option<(usize, Complex64)>> {
                    let (image, wrap) = supercell.fold(fixed::add(&cell, step))?;
                    let turn = if wrap == [0; 3] {
                        Complex64::ONE
                    } else {
                        twisted(&twist, wrap)
                    };
                    Ok((0..3)
                        .all(|row| wrap[row] == 0 || !open[row])
                        .then(|| (supercell.number(supercell.boxed(image)), turn)))
                };
                let reached: Vec<_> = steps.iter().map(reached).try_collect()?;
                for (orbital, terms) in rows.iter().enumerate() {
                    let onsite = (
                        (number * orbitals + orbital) as u32,
                        (model.onsite[orbital] + disorder * (random.f64() - 0.5)).into(),
                    );
                    let hoppings =
                        terms
                            .iter()
                            .filter_map(|(step, term): &(usize, crate::Hopping)| {
                                reached[*step].map(|(number, turn)| {
                                    ((number * orbitals + term.to) as u32, term.amplitude * turn)
                                })
                            });
                    strip.push(std::iter::once(onsite).chain(hoppings));
                }
            }
            Ok(strip)
        };
        let strips = watched(
            ranges(supercell.size(), STRIP_ROWS.div_ceil(orbitals)),
            context,
            strip,
        )?;
        Ok(Self {
            matrix: Sparse(strips),
            orbitals,
            seed,
        })
    }

    pub fn sites(&self) -> usize {
        self.matrix.size()
    }

    /// The `count` levels nearest to an energy.
    pub fn levels_near(&self, energy: f64, count: usize, context: &Context) -> Result<Nearest> {
        const MAX_COUNT: usize = 1000;
        /// About as many rounds as most searches take.
        const USUAL_ROUNDS: usize = 15;
        ensure!(
            count <= MAX_COUNT,
            "`count` exceeds the limit of {MAX_COUNT}"
        );
        let go_on = |round: usize| {
            context.progress(round, USUAL_ROUNDS.max(round + 1));
            context.check_cancelled().is_ok()
        };
        Ok(nearest(&self.matrix, energy, count, &go_on)?)
    }

    /// The mean of ⟨r|Tₙ((H − centre) / radius)|r⟩ over the sites and over `batches` of four random vectors.
    fn moments(
        &self,
        count: usize,
        batches: usize,
        [centre, radius]: [f64; 2],
        context: &Context,
    ) -> Result<Vec<f64>> {
        let steps = count.div_ceil(2);
        let mut moments = vec![0.0; count.next_multiple_of(2)];
        for batch in 0..batches {
            let mut random = random(self.seed, [1, batch]);
            let mut site = |_| {
                let phases = [(); 4].map(|_| Complex64::cis(TAU * random.f64()));
                ComplexQuad::from_fn(|lane| phases[lane])
            };
            let mut current = (0..self.sites()).map(&mut site).collect_vec();
            let mut older = vec![ComplexQuad::ZERO; self.sites()];
            let mut first = [0.0; 2];
            for step in 0..steps {
                context.check_cancelled()?;
                context.progress(batch * steps + step, batches * steps);
                let factor = if step == 0 { 1.0 } else { 2.0 } / radius;
                let tasks = self
                    .matrix
                    .0
                    .iter()
                    .zip(older.chunks_mut(self.matrix.0[0].rows().len()))
                    .collect();
                let sums = context.map_each(tasks, |(strip, older)| {
                    Ok(strip.recur(factor, centre, &current, older))
                })?;
                // T₂ₙ = 2 Tₙ² − T₀ and T₂ₙ₊₁ = 2 Tₙ₊₁ Tₙ − T₁ give two moments for each product.
                for part in 0..2 {
                    let mean = sums.iter().map(|sum| sum[part]).sum::<f64>()
                        / (4 * batches * self.sites()) as f64;
                    first[part] = if step == 0 { mean } else { first[part] };
                    moments[2 * step + part] += 2.0 * mean - first[part];
                }
                std::mem::swap(&mut current, &mut older);
            }
        }
        moments.truncate(count);
        Ok(moments)
    }

    /// The density of states by the kernel polynomial method, with Jackson's kernel (Weiße et al. 2006).
    pub fn density(
        &self,
        moments: usize,
        vectors: Option<usize>,
        energies: Option<Vec<f64>>,
        context: &Context,
    ) -> Result<Expansion> {
        const MAX_MOMENTS: usize = 20_000;
        /// Sites × vectors × moments: hours of work.
        const MAX_WORK: f64 = 1e13;
        /// By default sites × vectors is this, which leaves each moment with a noise of 10⁻³.
        const SAMPLES: usize = 1_000_000;
        /// Keeps the levels off the ends of the interval, where the expansion is singular.
        const MARGIN: f64 = 1.01;
        ensure!(
            (2..=MAX_MOMENTS).contains(&moments),
            "`moments` must be from 2 to {MAX_MOMENTS}"
        );
        let batches = vectors
            .unwrap_or(SAMPLES.div_ceil(self.sites()).min(4096))
            .div_ceil(4);
        let work = 4.0 * batches as f64 * moments as f64 * self.sites().max(STRIP_ROWS) as f64;
        ensure!(
            batches > 0 && work <= MAX_WORK,
            "`vectors` must be positive, and sites × vectors × moments at most {MAX_WORK:e}, counting at least {STRIP_ROWS} sites"
        );
        let [low, high] = self.matrix.bounds();
        let centre = (low + high) / 2.0;
        let radius = if high > low {
            MARGIN * (high - low) / 2.0
        } else {
            1.0
        };
        let span = || {
            (0..2 * moments)
                .map(|at| centre + radius * ((at as f64 + 0.5) / moments as f64 - 1.0))
                .collect()
        };
        let energies = energies.unwrap_or_else(span);
        let turn = PI / (moments + 1) as f64;
        let jackson = |n: f64| {
            ((PI - n * turn) * (n * turn).cos() + turn * (n * turn).sin() / turn.tan()) / PI
        };
        let raw = self
            .moments(moments, batches, [centre, radius], context)?
            .into_iter()
            .enumerate();
        let damped = raw
            .map(|(n, moment)| moment * jackson(n as f64) * self.orbitals as f64 / PI)
            .collect_vec();
        let at_energy = |at: usize| {
            let x = (energies[at] - centre) / radius;
            let angle = x.clamp(-1.0, 1.0).acos();
            let mut dos = damped[0];
            let mut below = damped[0] * (PI - angle);
            let mut wave = Complex64::ONE;
            let step = Complex64::cis(angle);
            for (n, moment) in damped.iter().enumerate().skip(1) {
                wave *= step;
                (dos, below) = (
                    dos + 2.0 * moment * wave.re,
                    below - 2.0 * moment * wave.im / n as f64,
                );
            }
            Ok((
                if x.abs() < 1.0 {
                    dos / (radius * step.im)
                } else {
                    0.0
                },
                below,
            ))
        };
        let (dos, integrated) = context.map(energies.len(), at_energy)?.into_iter().unzip();
        Ok(Expansion {
            energies,
            dos,
            integrated,
            resolution: radius * turn,
            vectors: 4 * batches,
        })
    }
}

/// The phase of a hopping that wraps. An antiperiodic one is exactly −1, which keeps a real matrix real.
fn twisted(twist: &[f64; 3], wrap: [i64; 3]) -> Complex64 {
    let turn = phase(twist, wrap.map(|n| n as f64));
    if turn.im.abs() < f64::EPSILON {
        turn.re.into()
    } else {
        turn
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Boundary;
    use seitz_symmetry::{Sites, Structure};

    const OPEN: Condition = Either::First(Boundary::Open);
    const PERIODIC: Condition = Either::First(Boundary::Periodic);
    const ANTIPERIODIC: Condition = Either::First(Boundary::Antiperiodic);

    fn uniform(lattice: &str) -> Model {
        let sites = Sites {
            structure: Structure::named(lattice).unwrap(),
            symprec: None,
        };
        let mut model = Model::on_sites(Some(&sites), None).unwrap();
        model.add_shells(sites, &[1.0]).unwrap();
        model
    }

    /// A cluster as a sparse matrix, and all its levels.
    fn both(model: &Model, [a, b]: [i64; 2], boundary: [Condition; 2]) -> (LargeCluster, Vec<f64>) {
        let supercell = vec![vec![a, 0], vec![0, b]];
        let boundary = || Either::Second(boundary.to_vec());
        let context = Context::serial();
        let large = LargeCluster::new(model, &supercell, boundary(), (0.0, 0), &context).unwrap();
        (
            large,
            model
                .cluster(&supercell, boundary(), 0.5, &context)
                .unwrap()
                .energies,
        )
    }

    #[test]
    fn the_nearest_levels_are_those_of_the_whole_spectrum() {
        let complex =
            crate::solve::levels::tests::random_model(2, 2, &mut fastrand::Rng::with_seed(2));
        // Zero modes that outnumber the block; pairs ±E; edge states; a flat band; a twist; an energy past the bands.
        let cases = [
            (
                uniform("square"),
                [20, 20],
                [OPEN; 2],
                [(0.0, 5), (0.0, 23), (0.37, 9), (-9.0, 4)],
            ),
            (
                uniform("honeycomb"),
                [18, 15],
                [OPEN; 2],
                [(0.0, 1), (0.0, 31), (1.0, 6), (0.01, 12)],
            ),
            (
                uniform("kagome"),
                [12, 12],
                [ANTIPERIODIC; 2],
                [(2.0, 7), (-1.0, 3), (1.9, 9), (0.0, 20)],
            ),
            (
                complex,
                [17, 13],
                [OPEN, Either::Second(0.3)],
                [(0.0, 8), (0.5, 1), (-1.0, 15), (9.0, 2)],
            ),
        ];
        for (model, sides, boundary, wanted) in cases {
            let (large, all) = both(&model, sides, boundary);
            for (energy, count) in wanted {
                let found = large
                    .levels_near(energy, count, &Context::serial())
                    .unwrap();
                let distances = |levels: &[f64]| {
                    levels
                        .iter()
                        .map(|level| (level - energy).abs())
                        .sorted_by(f64::total_cmp)
                };
                let near = |a: f64, b: f64| (a - b).abs() <= found.residual + 1e-12;
                assert!(found.values.len() == count && found.residual < 1e-5);
                assert!(
                    distances(&found.values)
                        .zip(distances(&all))
                        .all(|(a, b)| near(a, b)),
                    "{sides:?} at {energy}: {found:?}"
                );
                assert!(
                    found
                        .values
                        .iter()
                        .all(|&value| all.iter().any(|&level| near(value, level)))
                );
            }
        }
    }

    #[test]
    fn edge_states_closer_than_rounding_are_found() {
        let supercell = vec![vec![70, 0], vec![0, 70]];
        let context = Context::serial();
        let flake = LargeCluster::new(
            &uniform("honeycomb"),
            &supercell,
            Either::First(OPEN),
            (0.0, 0),
            &context,
        )
        .unwrap();
        assert!(
            flake
                .levels_near(0.0, 10, &context)
                .unwrap()
                .values
                .iter()
                .all(|level| level.abs() < 1e-6)
        );
    }

    #[test]
    fn the_density_counts_the_levels() {
        let (large, all) = both(&uniform("honeycomb"), [50, 45], [PERIODIC; 2]);
        let found = large
            .density(150, Some(16), None, &Context::serial())
            .unwrap();
        let area = found.dos.iter().sum::<f64>() * (found.energies[1] - found.energies[0]);
        assert!(
            (area - 2.0).abs() < 0.01 && found.dos.iter().all(|dos| *dos >= 0.0),
            "{area}"
        );
        for (energy, integrated) in found.energies.iter().zip(found.integrated) {
            assert!(
                (integrated
                    - 2.0 * all.partition_point(|level| level < energy) as f64 / all.len() as f64)
                    .abs()
                    < 0.03
            );
        }
    }

    #[test]
    fn disorder_adds_its_variance() {
        let model = uniform("chain");
        let context = Context::serial();
        let large = LargeCluster::new(
            &model,
            &vec![vec![50_000]],
            Either::First(OPEN),
            (3.0, 7),
            &context,
        )
        .unwrap();
        let second = large.moments(3, 1, [0.0, 4.0], &context).unwrap()[2];
        assert!((16.0 * (second + 1.0) / 2.0 - (2.0 + 9.0 / 12.0)).abs() < 0.03);
    }
}
