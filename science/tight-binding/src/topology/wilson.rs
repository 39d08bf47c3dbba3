//! Parallel transport of a set of bands: Wilson loops, and the Berry flux of Fukui, Hatsugai and Suzuki (2005).
//!
//! With A = i⟨u|∇u⟩, a closed path's Berry phase is −arg det Π ⟨u(k)|u(k′)⟩.

use crate::model::phase;
use crate::solve::bloch::Bloch;
use crate::solve::sweep::watched;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed;
use std::f64::consts::{PI, TAU};

/// States that overlap by less may have turned either way between their two points.
const SAFE_OVERLAP: f64 = 0.5;
const MAX_REFINED_POINTS: usize = 2_000_000;

pub struct Bundle<'a> {
    pub bloch: &'a Bloch<'a>,
    pub bands: Vec<usize>,
    /// If only a part of the bands is wanted: a Hermitian operator at each k that is +1 on it and −1 on the rest.
    pub sector: Option<Operator<'a>>,
}

pub type Operator<'a> = &'a (dyn Fn(&[f64; 3]) -> CMatrix + Sync);

/// The states along one closed line of k.
struct Line {
    states: Vec<CMatrix>,
    /// The smallest gap to the other bands, and where.
    narrowest: (f64, [f64; 3]),
}

/// What the lines of one plane give.
pub struct Sheet {
    /// The Wilson loop's phases on each line, in turns, ascending in [0, 1).
    pub centres: Vec<Vec<f64>>,
    /// The Berry flux between each line and the next.
    pub fluxes: Vec<f64>,
}

/// A unitary matrix shares its eigenvectors with any mix of its Hermitian parts; an irrational mix splits them all.
fn turns_of(unitary: &CMatrix) -> Result<Vec<f64>> {
    let mut mix = unitary.scaled(Complex64::cis(1.0));
    mix.add_scaled(Complex64::ONE, &mix.adjoint());
    let vectors = mix.eigen()?.1;
    let diagonal = &(&vectors.adjoint() * unitary) * &vectors;
    Ok((0..unitary.rows)
        .map(|i| in_first_turn(-diagonal[(i, i)].arg() / TAU))
        .sorted_by(f64::total_cmp)
        .collect())
}

/// Modulo 1, with what rounding left just below 1 as 0.
pub fn in_first_turn(turns: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    (turns - (turns + ROUNDING).floor()).max(0.0)
}

fn link(from: &CMatrix, to: &CMatrix) -> Complex64 {
    if from.columns == to.columns {
        (&from.adjoint() * to).determinant()
    } else {
        Complex64::ZERO
    }
}

fn doubled<const N: usize>(counts: [usize; N]) -> Result<[usize; N]> {
    ensure!(
        counts.iter().map(|count| 2 * count).product::<usize>() <= MAX_REFINED_POINTS,
        "the gap is so narrow that a grid of {} points does not resolve it; give a finer one",
        counts.iter().format("×")
    );
    Ok(counts.map(|count| 2 * count))
}

impl Bundle<'_> {
    fn states(&self, k: &[f64; 3]) -> Result<CMatrix> {
        self.chosen(k, &self.bloch.at(k)?.eigen()?.1)
    }

    /// The bundle's own among all the states at k.
    pub fn chosen(&self, k: &[f64; 3], all: &CMatrix) -> Result<CMatrix> {
        /// An eigenvalue that should be ±1 is no nearer to 0 unless the symmetry is broken.
        const CLEAR: f64 = 0.5;
        let states = all.select_columns(&self.bands);
        let Some(operator) = self.sector else {
            return Ok(states);
        };
        let (signs, mixes) = (&(&states.adjoint() * &operator(k)) * &states).eigen()?;
        ensure!(
            signs.iter().all(|sign| sign.abs() > CLEAR),
            "the bands do not keep the mirror; tb.symmetrise mends that"
        );
        Ok(&states
            * &mixes.select_columns(&signs.iter().positions(|sign| *sign > 0.0).collect_vec()))
    }

    /// Whether the narrowest gap near the grid point `k` has states like those at the grid point nearest to it. If
    /// not, they wind within one cell of the grid, and no link shows it.
    fn resolves(&self, k: [f64; 3], axes: &[usize], counts: &[usize]) -> Result<bool> {
        let narrowest = self.narrowest(
            k,
            axes,
            1.0 / counts.iter().copied().min().unwrap_or(1) as f64,
        )?;
        let mut nearest = narrowest;
        for (&axis, &count) in axes.iter().zip(counts) {
            nearest[axis] = (narrowest[axis] * count as f64).round() / count as f64;
        }
        Ok(link(&self.states(&narrowest)?, &self.states(&nearest)?).norm() > SAFE_OVERLAP)
    }

    /// `count` steps along `axis` from `start`. The last state is the first, moved by a reciprocal vector.
    fn line(&self, start: [f64; 3], axis: usize, count: usize) -> Result<Line> {
        let mut line = Line {
            states: Vec::with_capacity(count + 1),
            narrowest: (f64::INFINITY, start),
        };
        for step in 0..count {
            let mut k = start;
            k[axis] += step as f64 / count as f64;
            let (levels, vectors) = self.bloch.at(&k)?.eigen()?;
            line.narrowest = if self.gap(&levels) < line.narrowest.0 {
                (self.gap(&levels), k)
            } else {
                line.narrowest
            };
            line.states.push(self.chosen(&k, &vectors)?);
        }
        let first = &line.states[0];
        let back = fixed::identity::<f64, 3>()[axis].map(|x| -x);
        line.states
            .push(CMatrix::from_fn(first.rows, first.columns, |i, j| {
                first[(i, j)] * phase(&back, self.bloch.model.orbitals[i])
            }));
        Ok(line)
    }

    fn centres(&self, line: &Line) -> Result<Vec<f64>> {
        ensure!(
            line.states.iter().map(|states| states.columns).all_equal(),
            "bands of the two mirror sectors cross, so they have no invariant"
        );
        let overlaps = line
            .states
            .windows(2)
            .map(|pair| &pair[0].adjoint() * &pair[1]);
        let product = overlaps.fold(
            CMatrix::identity(line.states[0].columns),
            |product, overlap| &product * &overlap,
        );
        turns_of(&product.nearest_unitary()?)
    }

    /// The Wannier centres of a chain. The grid is refined until no step is in doubt.
    pub fn chain_centres(&self, mut count: [usize; 1]) -> Result<Vec<f64>> {
        loop {
            let line = self.line([0.0; 3], 0, count[0])?;
            let is_smooth = line
                .states
                .windows(2)
                .all(|pair| link(&pair[0], &pair[1]).norm() > SAFE_OVERLAP);
            if self.resolves(line.narrowest.1, &[0], &count)? && is_smooth {
                return self.centres(&line);
            }
            count = doubled(count)?;
        }
    }

    /// Loops along `axes[0]`, side by side along `axes[1]`. The grid is refined until no plaquette's flux is in doubt.
    pub fn sheet(
        &self,
        origin: [f64; 3],
        axes: [usize; 2],
        mut counts: [usize; 2],
        context: &Context,
    ) -> Result<Sheet> {
        /// A flux counts modulo 2π, so one near π could be off by a turn.
        const SAFE_FLUX: f64 = PI / 3.0;
        const STRIPS_PER_TASK: usize = 8;
        /// How many of the narrowest places are searched for a closing gap.
        const SUSPECTS: usize = 8;
        // Time reversal needs the line halfway.
        counts[1] = counts[1].next_multiple_of(2);
        loop {
            let line = |index: usize| {
                let mut start = origin;
                start[axes[1]] += index as f64 / counts[1] as f64;
                self.line(start, axes[0], counts[0])
            };
            let task = |task: usize| {
                let mut near = line(task * STRIPS_PER_TASK)?;
                let mut strips = Vec::new();
                for index in task * STRIPS_PER_TASK..counts[1].min((task + 1) * STRIPS_PER_TASK) {
                    let far = line(index + 1)?;
                    let plaquette = |(a, b): (&[CMatrix], &[CMatrix])| {
                        let links = [
                            link(&a[0], &a[1]),
                            link(&a[1], &b[1]),
                            link(&b[1], &b[0]),
                            link(&b[0], &a[0]),
                        ];
                        let flux = -links.iter().product::<Complex64>().arg();
                        (
                            flux,
                            flux.abs() < SAFE_FLUX
                                && links.iter().all(|link| link.norm() > SAFE_OVERLAP),
                        )
                    };
                    let plaquettes = near
                        .states
                        .windows(2)
                        .zip(far.states.windows(2))
                        .map(plaquette);
                    let (flux, is_safe) =
                        plaquettes.fold((0.0, true), |all, one| (all.0 + one.0, all.1 && one.1));
                    strips.push((self.centres(&near), flux, is_safe, near.narrowest));
                    near = far;
                }
                Ok(strips)
            };
            let strips = watched(
                (0..counts[1].div_ceil(STRIPS_PER_TASK)).collect(),
                context,
                task,
            )?
            .concat();
            let suspects = strips
                .iter()
                .map(|strip| strip.3)
                .sorted_by(|a, b| a.0.total_cmp(&b.0))
                .take(SUSPECTS)
                .collect();
            let resolved = context.map_each(suspects, |(_, k)| self.resolves(k, &axes, &counts))?;
            if !resolved.contains(&false) && strips.iter().all(|strip| strip.2) {
                let fluxes = strips.iter().map(|strip| strip.1).collect();
                return Ok(Sheet {
                    centres: strips
                        .into_iter()
                        .map(|strip| strip.0)
                        .collect::<Result<_>>()?,
                    fluxes,
                });
            }
            counts = doubled(counts)?;
        }
    }
}

impl Sheet {
    pub fn chern(&self) -> i64 {
        (self.fluxes.iter().sum::<f64>() / TAU).round() as i64
    }

    /// The flux through half the zone, less the loops on its two edges (Fu and Kane 2006). On an edge the centres come
    /// in Kramers pairs, so their sum is known modulo 2 once both of a pair lie on one branch.
    pub fn z2(&self) -> i64 {
        let half = self.fluxes.len() / 2;
        let paired_sum = |centres: &[f64]| {
            let apart = |skip: usize| {
                centres[skip..]
                    .chunks_exact(2)
                    .map(|pair| pair[1] - pair[0])
                    .sum::<f64>()
            };
            let straddles = apart(1) + (centres[0] + 1.0 - centres[centres.len() - 1]) < apart(0);
            centres.iter().sum::<f64>() + f64::from(straddles)
        };
        let flux = self.fluxes[..half].iter().sum::<f64>() / TAU;
        ((flux + paired_sum(&self.centres[half]) - paired_sum(&self.centres[0])).round() as i64)
            .rem_euclid(2)
    }
}
