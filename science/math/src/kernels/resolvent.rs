//! The Fourier coefficients G(d) = ∫₀¹ dk exp(−2πi k d) (z − H(k))⁻¹ of a resolvent, for many z.
//!
//! Intervals of k are integrated by Gauss–Legendre quadrature. At a node (z − H)⁻¹ = Σₙ Pₙ / (z − Eₙ),
//! so one solution of H serves every z. Each projector is kept as the real matrix Q = Re P + Im P, whose
//! symmetric part is Re P and whose antisymmetric part is Im P.

use crate::Complex64;
use crate::eigen::batched::{LevelSolver, NotConverged, PACKET, PACKETS, StateSolver, Waves};
use crate::eigen::dense::CMatrix;
use crate::kernels::fourier::Series;
use crate::kernels::pack::{ComplexPack, Pack, one_turn_at_a_time};
use crate::kernels::wide::vectorised;
use std::array::from_fn;
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

/// The nodes in each interval. They integrate polynomials up to degree 31 exactly.
const NODES: usize = PACKETS * PACKET;
/// How many consecutive entries of a matrix's row are summed together.
const TILE: usize = 16;
/// How many of the highest Legendre coefficients show whether a function is smooth.
const TELLING: usize = 4;

/// Gauss–Legendre quadrature on [0, 1].
struct Rule {
    places: [f64; NODES],
    weights: [f64; NODES],
    /// The highest Legendre polynomials that the nodes can tell apart, times the weights.
    highest: [[f64; NODES]; TELLING],
}

/// The Legendre polynomials at x, up to the degree that is the number of nodes.
fn legendre(x: f64) -> [f64; NODES + 1] {
    let mut values = [1.0; NODES + 1];
    values[1] = x;
    for degree in 1..NODES {
        let n = degree as f64;
        values[degree + 1] =
            ((2.0 * n + 1.0) * x * values[degree] - n * values[degree - 1]) / (n + 1.0);
    }
    values
}

/// The derivative of the last of those.
fn legendre_slope(x: f64) -> f64 {
    let [.., before, last] = legendre(x);
    NODES as f64 * (x * last - before) / (x * x - 1.0)
}

/// One zero of the last of those, in (−1, 1).
fn legendre_zero(node: usize) -> f64 {
    /// The first guess has three digits, and each of Newton's steps doubles them.
    const STEPS: usize = 6;
    let mut x = (PI * (node as f64 + 0.75) / (NODES as f64 + 0.5)).cos();
    for _ in 0..STEPS {
        x -= legendre(x)[NODES] / legendre_slope(x);
    }
    x
}

static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let zeros: [f64; NODES] = from_fn(legendre_zero);
    let weights = zeros.map(|x| ((1.0 - x * x) * legendre_slope(x).powi(2)).recip());
    Rule {
        places: zeros.map(|x| (1.0 - x) / 2.0),
        weights,
        highest: from_fn(|rank| {
            from_fn(|node| weights[node] * legendre(zeros[node])[NODES - 1 - rank])
        }),
    }
});

/// The integrals over the intervals that have been added so far.
pub struct ResolventIntegral {
    series: Series,
    size: usize,
    /// The largest |d| that is wanted.
    reach: usize,
    /// Each z.
    energies: Vec<Complex64>,
    level_solver: LevelSolver,
    state_solver: StateSolver,
    /// At the nodes of one interval, by node and band.
    levels: Vec<f64>,
    /// At one packet of those nodes, by node, band and tile.
    states: Vec<ComplexPack<TILE>>,
    /// Σ Qₙ / (z − Eₙ), integrated with each of the waves 1, cos 2πk, sin 2πk, cos 4πk, …. By row, tile,
    /// z and wave.
    sums: Vec<ComplexPack<TILE>>,
}

/// G(d), for each d up to some reach in size.
pub struct Coefficients(Vec<CMatrix>);

impl Coefficients {
    /// G(d).
    #[inline]
    pub fn at(&self, d: i64) -> &CMatrix {
        &self.0[(self.0.len() as i64 / 2 + d) as usize]
    }
}

impl ResolventIntegral {
    /// `series` gives the packed H(k), of `size` rows and a norm of at most about 1, in its last
    /// variable. G(d) is wanted for |d| up to `reach`, at `energies` that are not real.
    pub fn new(series: Series, size: usize, reach: usize, energies: Vec<Complex64>) -> Self {
        let tiles = size * size.div_ceil(TILE);
        Self {
            series,
            size,
            reach,
            level_solver: LevelSolver::new(size),
            state_solver: StateSolver::new(size, 1),
            levels: vec![0.0; NODES * size],
            states: vec![ComplexPack::ZERO; PACKET * tiles],
            sums: vec![ComplexPack::ZERO; tiles * energies.len() * (2 * reach + 1)],
            energies,
        }
    }

    /// How many numbers the sums of each energy take.
    pub fn numbers_per_energy(size: usize, reach: usize) -> usize {
        2 * size * size.next_multiple_of(TILE) * (2 * reach + 1)
    }

    /// The places of an interval's nodes, and their phase factors.
    fn nodes(&self, start: f64, width: f64) -> ([f64; NODES], [Waves; PACKETS]) {
        let places = RULE.places.map(|x| start + width * x);
        let phases = from_fn(|packet| {
            let points: [_; PACKET] = from_fn(|point| [0.0, 0.0, places[packet * PACKET + point]]);
            self.series.waves_in_lanes(&points)
        });
        (places, phases)
    }

    /// Those of the `wanted` energies at which the integrand is smooth on the interval of k from `start` on, and the
    /// others. Energies are named by their numbers.
    pub fn smooth_and_rough(
        &mut self,
        wanted: &[usize],
        start: f64,
        width: f64,
    ) -> Result<(Vec<usize>, Vec<usize>), NotConverged> {
        let (_, phases) = self.nodes(start, width);
        self.find_levels(&phases)?;
        Ok(wanted.iter().partition(|&&energy| self.is_smooth(energy)))
    }

    /// Adds an interval to the integrals of some energies, which are `smooth` on it.
    pub fn add(&mut self, smooth: &[usize], start: f64, width: f64) -> Result<(), NotConverged> {
        /// The factors 1 / (z − E) of so many energies stay in the cache.
        const TOGETHER: usize = 64;
        let (places, phases) = self.nodes(start, width);
        for (packet, phases) in phases.iter().enumerate() {
            self.find_states(phases)?;
            let nodes: [_; PACKET] = from_fn(|point| packet * PACKET + point);
            let weights = nodes.map(|node| width * RULE.weights[node]);
            let mut waves = vec![weights];
            for d in 1..=self.reach {
                let angles = nodes.map(|node| TAU * places[node] * d as f64);
                waves.push(from_fn(|point| weights[point] * angles[point].cos()));
                waves.push(from_fn(|point| weights[point] * angles[point].sin()));
            }
            for energies in smooth.chunks(TOGETHER) {
                self.accumulate(energies, &waves);
            }
        }
        Ok(())
    }

    /// Finds the levels at the nodes, given their phase factors.
    fn find_levels(&mut self, phases: &[Waves; PACKETS]) -> Result<(), NotConverged> {
        vectorised(
            #[inline(always)]
            || {
                for (packet, phases) in phases.iter().enumerate() {
                    self.level_solver.load(packet, &self.series, phases);
                }
                self.level_solver.solve()
            },
        )?;
        for (node, row) in self.levels.chunks_exact_mut(self.size).enumerate() {
            self.level_solver
                .write_levels(node / PACKET, node % PACKET, 1.0, row);
        }
        Ok(())
    }

    /// Finds the states at one packet of nodes, and puts their levels first.
    fn find_states(&mut self, phases: &Waves) -> Result<(), NotConverged> {
        let tiles = self.size.div_ceil(TILE);
        self.state_solver.solve(&self.series, phases)?;
        for point in 0..PACKET {
            for band in 0..self.size {
                let number = point * self.size + band;
                self.levels[number] = self.state_solver.level(point, band);
                for row in 0..self.size {
                    let component = self.state_solver.component(point, band, row);
                    let tile = &mut self.states[number * tiles + row / TILE];
                    tile.re.0[row % TILE] = component.re;
                    tile.im.0[row % TILE] = component.im;
                }
            }
        }
        Ok(())
    }

    /// Whether the resolvent has no pole near the interval whose levels were last found.
    ///
    /// Each pole in complex k is a zero of det(z − H), and so gives ln |det|² a singularity of the same
    /// strength, which shows in its highest Legendre coefficients.
    fn is_smooth(&self, energy: usize) -> bool {
        /// What a pole gives that leaves an error of 10⁻¹⁰ of its residue.
        const ROUGH: f64 = 6e-6;
        /// So many factors of 10⁻¹⁸ cannot underflow.
        const FACTORS: usize = 16;
        let z = self.energies[energy];
        let logarithm = |levels: &[f64]| -> f64 {
            let squares = levels.iter().map(|level| (z - level).norm_sqr());
            squares.product::<f64>().ln()
        };
        let values: [f64; NODES] = from_fn(|node| {
            let levels = &self.levels[node * self.size..][..self.size];
            levels.chunks(FACTORS).map(logarithm).sum()
        });
        let coefficients = RULE
            .highest
            .map(|polynomial| crate::fixed::dot(&polynomial, &values));
        // Where a product overflows, z is far from every level.
        values[0] == f64::INFINITY || crate::fixed::norm(&coefficients) <= ROUGH
    }

    /// Adds the terms of one packet of nodes to the sums of some energies. `waves` has their weights.
    fn accumulate(&mut self, energies: &[usize], waves: &[[f64; PACKET]]) {
        let size = self.size;
        let tiles = size.div_ceil(TILE);
        // 1 / (z − Eₙ), by energy, node and band.
        let levels = &self.levels[..PACKET * size];
        let mut factors = vec![Complex64::ZERO; energies.len() * levels.len()];
        vectorised(
            #[inline(always)]
            || {
                for (&energy, factors) in
                    energies.iter().zip(factors.chunks_exact_mut(levels.len()))
                {
                    let z = self.energies[energy];
                    for (factor, level) in factors.iter_mut().zip(levels) {
                        *factor = (z - level).inv();
                    }
                }
            },
        );
        let mut projectors = vec![Pack::ZERO; levels.len()];
        let each_tile = self
            .sums
            .chunks_exact_mut(self.energies.len() * waves.len());
        vectorised(
            #[inline(always)]
            || {
                for (number, sums) in each_tile.enumerate() {
                    find_projectors(
                        &self.states,
                        number / tiles,
                        number % tiles,
                        &mut projectors,
                    );
                    for (&energy, factors) in
                        energies.iter().zip(factors.chunks_exact(levels.len()))
                    {
                        add_resolvents(
                            &projectors,
                            factors,
                            waves,
                            &mut sums[energy * waves.len()..],
                        );
                    }
                }
            },
        );
    }

    /// G(d) at one of the energies, once its intervals cover [0, 1].
    pub fn coefficients(&self, energy: usize) -> Coefficients {
        let size = self.size;
        let tiles = size.div_ceil(TILE);
        let waves = 2 * self.reach + 1;
        // The sums of one entry of Q, for each wave.
        let sums_of = |i: usize, j: usize| {
            let first = ((i * tiles + j / TILE) * self.energies.len() + energy) * waves;
            &self.sums[first..first + waves]
        };
        let mut matrices = vec![CMatrix::zeros(size, size); waves];
        for i in 0..size {
            for j in 0..size {
                let own = sums_of(i, j);
                let transposed = sums_of(j, i);
                // P = (Q + Qᵀ)/2 + i (Q − Qᵀ)/2.
                let integral = |wave: usize| {
                    let q = own[wave].lane(j % TILE);
                    let q_transposed = transposed[wave].lane(i % TILE);
                    (q + q_transposed + times_i(q - q_transposed)) * 0.5
                };
                matrices[self.reach][(i, j)] = integral(0);
                for d in 1..=self.reach {
                    let cosine = integral(2 * d - 1);
                    let sine = times_i(integral(2 * d));
                    matrices[self.reach - d][(i, j)] = cosine + sine;
                    matrices[self.reach + d][(i, j)] = cosine - sine;
                }
            }
        }
        Coefficients(matrices)
    }
}

fn times_i(z: Complex64) -> Complex64 {
    Complex64::new(-z.im, z.re)
}

/// Sets `projectors` to one `tile` of one `row` of the Q of each of some `states`.
#[inline(always)]
fn find_projectors(
    states: &[ComplexPack<TILE>],
    row: usize,
    tile: usize,
    projectors: &mut [Pack<TILE>],
) {
    let tiles = states.len() / projectors.len();
    for (projector, state) in projectors.iter_mut().zip(states.chunks_exact(tiles)) {
        one_turn_at_a_time();
        // With u = a + ib, Qᵢⱼ = (bᵢ + aᵢ) aⱼ + (bᵢ − aᵢ) bⱼ.
        let own = state[row / TILE].lane(row % TILE);
        let first = Pack::splat(own.im + own.re) * state[tile].re;
        *projector = first.plus(Pack::splat(own.im - own.re), state[tile].im);
    }
}

/// Adds Σₙ Qₙ / (z − Eₙ) at a packet's nodes to the first of `sums`, with the weights of each of the `waves`.
#[inline(always)]
fn add_resolvents(
    projectors: &[Pack<TILE>],
    factors: &[Complex64],
    waves: &[[f64; PACKET]],
    sums: &mut [ComplexPack<TILE>],
) {
    let size = projectors.len() / PACKET;
    let mut resolvents = [ComplexPack::ZERO; PACKET];
    let terms_at = |node: usize| {
        let bands = node * size..(node + 1) * size;
        projectors[bands.clone()].iter().zip(&factors[bands])
    };
    // Two nodes go together, since each sum waits for its own last term.
    for node in (0..PACKET).step_by(2) {
        let mut first = ComplexPack::ZERO;
        let mut second = ComplexPack::ZERO;
        for ((q, factor), (next_q, next_factor)) in terms_at(node).zip(terms_at(node + 1)) {
            first = first.plus_scaled(ComplexPack::splat(*factor), *q);
            one_turn_at_a_time();
            second = second.plus_scaled(ComplexPack::splat(*next_factor), *next_q);
        }
        resolvents[node] = first;
        resolvents[node + 1] = second;
    }
    for (sum, weights) in sums.iter_mut().zip(waves) {
        one_turn_at_a_time();
        let mut total = *sum;
        for (resolvent, weight) in resolvents.iter().zip(weights) {
            total = total.plus_scaled(*resolvent, Pack::splat(*weight));
        }
        *sum = total;
    }
}
