//! The density of states of a large cluster, by the kernel polynomial method (Weiße et al. 2006).
//!
//! With the spectrum scaled into x = cos θ in [−1, 1], the density for each site is
//!
//! ρ(x) = (g₀ μ₀ + 2 Σₙ gₙ μₙ cos nθ) / (π sin θ).
//!
//! The moment μₙ is the mean of ⟨r|Tₙ(H)|r⟩ over vectors r of random phases, for each site.
//! Jackson's factors gₙ damp the ringing of a series that is cut short.

use crate::finite::large::{LargeCluster, STRIP_ROWS, Stream, random_numbers};
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::kernels::chebyshev::{Recurrence, VECTORS};
use std::f64::consts::{PI, TAU};

/// A density of states from Chebyshev moments.
#[derive(Clone, Debug)]
pub struct Expansion {
    /// The energies.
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

/// The energies E = centre + radius · x, for x in [−1, 1].
#[derive(Clone, Copy)]
pub struct Interval {
    pub centre: f64,
    pub radius: f64,
}

impl Interval {
    /// One that holds the levels from `low` to `high`.
    fn around([low, high]: [f64; 2]) -> Self {
        /// Keeps the levels off the ends, where the expansion is singular.
        const MARGIN: f64 = 1.01;
        let radius = if high > low {
            MARGIN * (high - low) / 2.0
        } else {
            1.0
        };
        Self {
            centre: (low + high) / 2.0,
            radius,
        }
    }

    /// The middles of `count` equal parts of it.
    fn energies(&self, count: usize) -> Vec<f64> {
        let x = |part: usize| (2 * part + 1) as f64 / count as f64 - 1.0;
        (0..count)
            .map(|part| self.centre + self.radius * x(part))
            .collect()
    }
}

/// Jackson's factor gₙ, for an expansion of `count` moments.
fn jackson(n: usize, count: usize) -> f64 {
    let step = PI / (count + 1) as f64;
    let angle = n as f64 * step;
    ((PI - angle) * angle.cos() + step * angle.sin() / step.tan()) / PI
}

/// ρ(x) and its integral up to x, from the `damped` moments gₙ μₙ.
fn summed(damped: &[f64], x: f64) -> (f64, f64) {
    let theta = x.clamp(-1.0, 1.0).acos();
    let step = Complex64::cis(theta);
    let mut density = damped[0];
    let mut below = damped[0] * (PI - theta);
    // exp(i n θ).
    let mut wave = Complex64::ONE;
    for (n, moment) in damped.iter().enumerate().skip(1) {
        wave *= step;
        density += 2.0 * moment * wave.re;
        below -= 2.0 * moment * wave.im / n as f64;
    }
    let density = if x.abs() < 1.0 {
        density / (PI * step.im)
    } else {
        0.0
    };
    (density, below / PI)
}

impl LargeCluster {
    /// The first `count` moments, from `batches` of four random vectors each.
    pub(crate) fn moments(
        &self,
        count: usize,
        batches: usize,
        interval: Interval,
        context: &Context,
    ) -> Result<Vec<f64>> {
        // T₂ₙ = 2 Tₙ² − T₀ and T₂ₙ₊₁ = 2 Tₙ₊₁ Tₙ − T₁ give two moments for each product with H.
        let steps = count.div_ceil(2);
        let samples = (VECTORS * batches * self.sites()) as f64;
        let mut moments = vec![0.0; 2 * steps];
        for batch in 0..batches {
            let mut random = random_numbers(self.seed, Stream::Vectors, batch);
            let random_phase = || Complex64::cis(TAU * random.f64());
            let mut recurrence =
                Recurrence::new(&self.matrix, interval.centre, interval.radius, random_phase);
            // This batch's shares of μ₀ and μ₁.
            let mut lowest = [0.0; 2];
            for n in 0..steps {
                context.check_cancelled()?;
                context.progress(batch * steps + n, batches * steps);
                let parts = context.map_each(recurrence.step(), |part| Ok(part.run()))?;
                let square = parts.iter().map(|part| part.square).sum::<f64>() / samples;
                let overlap = parts.iter().map(|part| part.overlap).sum::<f64>() / samples;
                if n == 0 {
                    lowest = [square, overlap];
                }
                moments[2 * n] += 2.0 * square - lowest[0];
                moments[2 * n + 1] += 2.0 * overlap - lowest[1];
            }
        }
        moments.truncate(count);
        Ok(moments)
    }

    /// How many batches of random vectors serve for the wanted number of `vectors`.
    fn batches(&self, vectors: Option<usize>, moments: usize) -> Result<usize> {
        /// By default sites × vectors is this, which leaves each moment with a noise of 10⁻³,
        const SAMPLES: usize = 1_000_000;
        /// but a tiny cluster gets no more vectors than this.
        const MOST_BY_DEFAULT: usize = 4096;
        /// Sites × vectors × moments: hours of work.
        const MAX_WORK: f64 = 1e13;
        let by_default = SAMPLES.div_ceil(self.sites()).min(MOST_BY_DEFAULT);
        let batches = vectors.unwrap_or(by_default).div_ceil(VECTORS);
        let work =
            VECTORS as f64 * batches as f64 * moments as f64 * self.sites().max(STRIP_ROWS) as f64;
        ensure!(
            batches > 0 && work <= MAX_WORK,
            "`vectors` must be positive, and sites × vectors × moments at most {MAX_WORK:e}, counting at least \
            {STRIP_ROWS} sites"
        );
        Ok(batches)
    }

    /// The density of states at `energies`, which by default span all the levels.
    pub fn density(
        &self,
        moments: usize,
        vectors: Option<usize>,
        energies: Option<Vec<f64>>,
        context: &Context,
    ) -> Result<Expansion> {
        const MAX_MOMENTS: usize = 20_000;
        ensure!(
            (2..=MAX_MOMENTS).contains(&moments),
            "`moments` must be from 2 to {MAX_MOMENTS}"
        );
        let batches = self.batches(vectors, moments)?;
        let interval = Interval::around(self.matrix.bounds());
        let energies = energies.unwrap_or_else(|| interval.energies(2 * moments));
        let raw = self.moments(moments, batches, interval, context)?;
        let damped = (0..moments)
            .map(|n| raw[n] * jackson(n, moments))
            .collect_vec();
        let per_cell = self.orbitals as f64;
        let values = context.map(energies.len(), |at| {
            let (density, below) =
                summed(&damped, (energies[at] - interval.centre) / interval.radius);
            Ok((per_cell * density / interval.radius, per_cell * below))
        })?;
        let (dos, integrated) = values.into_iter().unzip();
        Ok(Expansion {
            energies,
            dos,
            integrated,
            resolution: interval.radius * PI / (moments + 1) as f64,
            vectors: VECTORS * batches,
        })
    }
}
