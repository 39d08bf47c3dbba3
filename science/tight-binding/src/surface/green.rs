//! The Green's function of a chain of cells, and of one half of it.
//!
//! The whole chain's G(d) = ∫ dk exp(−2πi k d) (z − H(k))⁻¹ needs only matrices of one cell. Taking out as many cells as
//! the hoppings reach parts the chain in two, and Dyson's equation gives G beside the gap. That costs one elimination
//! of a principal layer, where decimation (López Sancho, López Sancho and Rubio 1985) needs dozens of products.

use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fourier::Series;
use seitz_math::lanes::vectorised;
use seitz_math::quad::{ComplexQuad, Quad, invert, packed};
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

const NODES: usize = 16;

/// A node of Gauss–Legendre quadrature on [0, 1]: its place, its weight, and the two highest Legendre polynomials there.
static RULE: LazyLock<[[f64; 4]; NODES]> = LazyLock::new(|| {
    let next =
        |x: f64, [_, a, b]: [f64; 3], n: f64| [a, b, ((2.0 * n + 1.0) * x * b - n * a) / (n + 1.0)];
    let highest = |x: f64| (0..NODES).fold([0.0, 0.0, 1.0], |last, n| next(x, last, n as f64));
    let slope = |x: f64| NODES as f64 * (x * highest(x)[2] - highest(x)[1]) / (x * x - 1.0);
    std::array::from_fn(|node| {
        let guess = (PI * (node as f64 + 0.75) / (NODES as f64 + 0.5)).cos();
        let x = (0..6).fold(guess, |x, _| x - highest(x)[2] / slope(x));
        [
            (1.0 - x) / 2.0,
            ((1.0 - x * x) * slope(x).powi(2)).recip(),
            highest(x)[0],
            highest(x)[1],
        ]
    })
});

/// A chain, with the buffers to integrate over its k.
pub struct Chain {
    /// H(k) in its last variable.
    series: Series,
    size: usize,
    reach: usize,
    hamiltonian: Vec<ComplexQuad>,
    /// (z − H)⁻¹ at the nodes of one interval.
    inverses: [Vec<ComplexQuad>; NODES / 4],
    pivots: Vec<ComplexQuad>,
    /// For each entry and each d from 0 to `reach`: its integrals with the cosine and with the sine.
    sums: Vec<[ComplexQuad; 2]>,
}

/// `sum` plus one entry's values at the nodes, each times its weight. As a closure it would not be vectorised.
#[inline(always)]
fn weighted(
    [a, b, c, d]: &[Vec<ComplexQuad>; 4],
    entry: usize,
    sum: ComplexQuad,
    by: &[Quad; 4],
) -> ComplexQuad {
    sum.plus_scaled(a[entry], by[0])
        .plus_scaled(b[entry], by[1])
        .plus_scaled(c[entry], by[2])
        .plus_scaled(d[entry], by[3])
}

impl Chain {
    pub fn new(series: Series, size: usize, reach: usize) -> Self {
        let zeros = |length: usize| vec![ComplexQuad::ZERO; length];
        let inverses = [(); 4].map(|_| zeros(size * size));
        let sums = vec![Default::default(); size * size * (reach + 1)];
        Self {
            series,
            size,
            reach,
            hamiltonian: zeros(packed(size, 0)),
            inverses,
            pivots: zeros(size),
            sums,
        }
    }

    /// Adds an interval's integrals, unless the integrand is too rough on it.
    #[inline(always)]
    fn add(&mut self, z: Complex64, start: f64, width: f64) -> bool {
        /// How large the two highest Legendre coefficients may be, times the width. The error is about their square.
        const ROUGH: f64 = 1e-5;
        let column = |part: usize| {
            [0, 1, 2, 3].map(|quarter| Quad::from_fn(|lane| RULE[4 * quarter + lane][part]))
        };
        let places = column(0).map(|x| x.0.map(|x| start + width * x));
        let weights = column(1).map(|w| w * Quad::splat(width));
        for (places, inverse) in places.iter().zip(&mut self.inverses) {
            self.series.values(
                &self.series.waves(&places.map(|k| [0.0, 0.0, k])),
                &mut self.hamiltonian,
            );
            for i in 0..self.size {
                for (j, entry) in self.hamiltonian[packed(i, 0)..][..i].iter().enumerate() {
                    inverse[i * self.size + j] = entry.scaled(-Quad::ONE);
                    inverse[j * self.size + i] = entry.conj().scaled(-Quad::ONE);
                }
                inverse[i * self.size + i] = ComplexQuad {
                    re: Quad::splat(z.re) - self.hamiltonian[packed(i, i)].re,
                    im: Quad::splat(z.im),
                };
            }
            invert(inverse, &mut self.pivots);
        }
        let inverses = &self.inverses;
        let mut roughness = 0.0;
        let tails = [2, 3].map(|part| [0, 1, 2, 3].map(|at| column(part)[at] * weights[at]));
        for entry in 0..self.size * self.size {
            for tail in &tails {
                let sum = weighted(inverses, entry, ComplexQuad::ZERO, tail);
                roughness += sum.re.sum().powi(2) + sum.im.sum().powi(2);
            }
        }
        if roughness > ROUGH * ROUGH {
            return false;
        }
        let wave = |d: usize, part: fn(f64) -> f64| {
            [0, 1, 2, 3].map(|at| weights[at] * Quad(places[at].map(|k| part(TAU * k * d as f64))))
        };
        let waves = (0..=self.reach)
            .map(|d| [wave(d, f64::cos), wave(d, f64::sin)])
            .collect_vec();
        for (entry, sums) in self.sums.chunks_exact_mut(self.reach + 1).enumerate() {
            for (sum, [cosine, sine]) in sums.iter_mut().zip(&waves) {
                *sum = [
                    weighted(inverses, entry, sum[0], cosine),
                    weighted(inverses, entry, sum[1], sine),
                ];
            }
        }
        true
    }

    /// G on one cell: of the whole chain, and of the half that ends with that cell and goes on in the direction `onward`,
    /// which is ±1.
    pub fn greens(&mut self, z: Complex64, onward: i64, context: &Context) -> Result<[CMatrix; 2]> {
        const MAX_INTERVALS: usize = 200_000;
        let size = self.size;
        let reach = self.reach;
        let pieces = self.reach.max(2);
        let mut intervals = (0..pieces)
            .map(|at| (at as f64 / pieces as f64, 1.0 / pieces as f64))
            .collect_vec();
        let mut tried = 0;
        self.sums.fill(Default::default());
        while let Some((start, width)) = intervals.pop() {
            tried += 1;
            context.check_cancelled()?;
            ensure!(
                tried <= MAX_INTERVALS,
                "the broadening is too small to integrate over; raise it"
            );
            if !vectorised(
                #[inline(always)]
                || self.add(z, start, width),
            ) {
                intervals.extend([(start, width / 2.0), (start + width / 2.0, width / 2.0)]);
            }
        }
        let total = |sum: &ComplexQuad| Complex64::new(sum.re.sum(), sum.im.sum());
        let sums = self
            .sums
            .iter()
            .map(|parts| parts.each_ref().map(total))
            .collect_vec();
        // Cell 0 comes first, and then those that are taken out, away from the half that stays.
        let green = |row: usize, column: usize| {
            let d = onward * ((row / size) as i64 - (column / size) as i64);
            let [cosine, sine] =
                sums[(row % size * size + column % size) * (reach + 1) + d.unsigned_abs() as usize];
            cosine - Complex64::I * sine * d.signum() as f64
        };
        let block = |top: usize, rows: usize, left: usize, columns: usize| {
            CMatrix::from_fn(rows, columns, |i, j| green(top + i, left + j))
        };
        let whole = block(0, size, 0, size);
        let layer = reach * size;
        let mut half = whole.clone();
        if reach > 0 {
            let scattered = &block(0, size, size, layer)
                * &block(size, layer, size, layer).solve(&block(size, layer, 0, size));
            iproduct!(0..size, 0..size).for_each(|at| half[at] -= scattered[at]);
        }
        Ok([whole, half])
    }
}
