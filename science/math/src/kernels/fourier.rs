//! Fourier series in three variables, whose values are long vectors such as packed matrices.
//!
//! The cells R and −R share a cosine and a sine. The sum over one variable can be done first, which on a grid leaves a
//! short series for each line.

use crate::kernels::quad::{ComplexQuad, Quad};
use crate::kernels::wide::vectorised;
use crate::{Complex64, fixed};
use rustc_hash::FxHashMap;
use std::f64::consts::TAU;

/// How many components are summed together: as many as fit the registers.
const TILE: usize = 4;

/// The real and the imaginary parts of a tile's components, beside the cosine and then beside the sine.
type Coefficients = [Quad; 4];

/// F(k) = Σ a exp(2πi k·R).
#[derive(Clone, Debug, Default)]
pub struct Series {
    length: usize,
    /// One of each pair ±R, sorted by the last component first.
    cells: Vec<[i64; 3]>,
    /// The first component of each tile that is not zero.
    tiles: Vec<usize>,
    /// By tile, and then by cell.
    coefficients: Vec<Coefficients>,
}

/// The cosine and the sine of each cell at four points.
pub type Waves = Vec<[Quad; 2]>;

fn wave(turns: f64) -> [f64; 2] {
    let (sine, cosine) = (TAU * (turns - turns.round())).sin_cos();
    [cosine, sine]
}

/// The one of ±R that is kept, and the sign that leads to it.
fn forward(cell: [i64; 3]) -> ([i64; 3], f64) {
    if (cell[2], cell[1], cell[0]) < (0, 0, 0) {
        (cell.map(|n| -n), -1.0)
    } else {
        (cell, 1.0)
    }
}

impl Series {
    /// The series of vectors of a `length`, from its terms as (component, cell, amplitude), which are gone through twice.
    /// It is `None` if it would hold more than `most` numbers.
    pub fn new<I>(length: usize, terms: impl Fn() -> I, most: usize) -> Option<Self>
    where
        I: Iterator<Item = (usize, [i64; 3], Complex64)>,
    {
        let mut slots = FxHashMap::from_iter([([0; 3], 0)]);
        let mut used = vec![false; length.div_ceil(TILE)];
        terms().for_each(|(component, cell, _)| {
            used[component / TILE] = true;
            slots.entry(forward(cell).0).or_default();
        });
        let tiles: Vec<_> = (0..used.len())
            .filter(|&tile| used[tile])
            .map(|tile| tile * TILE)
            .collect();
        if (tiles.len() * slots.len()).saturating_mul(4 * TILE) > most {
            return None;
        }
        let mut cells: Vec<_> = slots.keys().copied().collect();
        cells.sort_unstable_by_key(|&[x, y, z]| [z, y, x]);
        slots.extend(cells.iter().copied().zip(0..));
        let mut starts = vec![0; used.len()];
        tiles
            .iter()
            .enumerate()
            .for_each(|(index, first)| starts[first / TILE] = index * cells.len());
        let mut coefficients = vec![Coefficients::default(); tiles.len() * cells.len()];
        terms().for_each(|(component, cell, a)| {
            let (cell, sign) = forward(cell);
            let target = &mut coefficients[starts[component / TILE] + slots[&cell]];
            for (part, amount) in target
                .iter_mut()
                .zip([a.re, a.im, -sign * a.im, sign * a.re])
            {
                part.0[component % TILE] += amount;
            }
        });
        Some(Self {
            length,
            cells,
            tiles,
            coefficients,
        })
    }

    /// How many components a value has.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The series that is left when variable `axis` is fixed at `k`. The variables before it must be fixed already.
    pub fn at(&self, axis: usize, k: f64) -> Self {
        let waves: Vec<_> = self
            .cells
            .iter()
            .map(|cell| wave(k * cell[axis] as f64))
            .collect();
        let runs: Vec<_> = self
            .cells
            .chunk_by(|a, b| a[axis + 1..] == b[axis + 1..])
            .collect();
        let mut coefficients = Vec::with_capacity(self.tiles.len() * runs.len());
        vectorised(
            #[inline(always)]
            || {
                for tile in self.coefficients.chunks_exact(self.cells.len()) {
                    let mut terms = tile.iter().zip(&waves);
                    for run in &runs {
                        let mut sum = Coefficients::default();
                        for (term, &[cosine, sine]) in terms.by_ref().take(run.len()) {
                            let cosine = Quad::splat(cosine);
                            let sine = Quad::splat(sine);
                            for part in 0..2 {
                                sum[part] = sum[part]
                                    .plus(term[part], cosine)
                                    .plus(term[part + 2], sine);
                                sum[part + 2] = sum[part + 2]
                                    .plus(term[part + 2], cosine)
                                    .minus(term[part], sine);
                            }
                        }
                        coefficients.push(sum);
                    }
                }
            },
        );
        let cells = runs
            .iter()
            .map(|run| std::array::from_fn(|other| if other > axis { run[0][other] } else { 0 }));
        Self {
            length: self.length,
            cells: cells.collect(),
            tiles: self.tiles.clone(),
            coefficients,
        }
    }

    /// The value at one point.
    pub fn value(&self, k: &[f64; 3]) -> Vec<Complex64> {
        let constant = self.at(0, k[0]).at(1, k[1]).at(2, k[2]);
        let mut value = vec![Complex64::ZERO; self.length];
        for (&first, [re, im, ..]) in constant.tiles.iter().zip(&constant.coefficients) {
            for (component, (re, im)) in value[first..].iter_mut().zip(re.0.into_iter().zip(im.0)) {
                *component = Complex64::new(re, im);
            }
        }
        value
    }

    /// What [`values`](Self::values) needs to know of four points.
    pub fn waves(&self, points: &[[f64; 3]; 4]) -> Waves {
        let of = |cell: &[i64; 3]| {
            let waves = points.map(|k| wave(fixed::dot(&k, &cell.map(|n| n as f64))));
            [0, 1].map(|part| Quad::from_fn(|lane| waves[lane][part]))
        };
        self.cells.iter().map(of).collect()
    }

    /// The values at four points.
    #[inline(always)]
    pub fn values(&self, waves: &[[Quad; 2]], values: &mut [ComplexQuad]) {
        if self.tiles.len() * TILE < self.length {
            values.fill(ComplexQuad::ZERO);
        }
        for (&first, tile) in self
            .tiles
            .iter()
            .zip(self.coefficients.chunks_exact(self.cells.len()))
        {
            let mut sums = [ComplexQuad::ZERO; TILE];
            for (term, &[cosine, sine]) in tile.iter().zip(waves) {
                for (at, sum) in sums.iter_mut().enumerate() {
                    sum.re = sum
                        .re
                        .plus(Quad::splat(term[0].0[at]), cosine)
                        .plus(Quad::splat(term[2].0[at]), sine);
                    sum.im = sum
                        .im
                        .plus(Quad::splat(term[1].0[at]), cosine)
                        .plus(Quad::splat(term[3].0[at]), sine);
                }
            }
            match values[first..].first_chunk_mut() {
                Some(whole) => *whole = sums,
                None => values[first..].copy_from_slice(&sums[..self.length - first]),
            }
        }
    }
}

#[test]
fn every_way_of_summing_agrees() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut term = |_| {
        (
            [0, 2, 9][random.usize(..3)],
            [0; 3].map(|_| random.i64(-2..3)),
            Complex64::cis(random.f64()),
        )
    };
    let terms: Vec<_> = (0..40).map(&mut term).collect();
    let k = [0.1, 0.27, -0.4];
    let mut expected = [Complex64::ZERO; 10];
    for (component, cell, amplitude) in &terms {
        expected[*component] +=
            amplitude * Complex64::cis(TAU * fixed::dot(&k, &cell.map(|n| n as f64)));
    }
    let series = Series::new(10, || terms.iter().copied(), usize::MAX).unwrap();
    for series in [series.at(0, k[0]), series] {
        let mut values = [ComplexQuad::ONE; 10];
        series.values(&series.waves(&[k; 4]), &mut values);
        assert!((0..10).all(|i| (values[i].lane(2) - expected[i]).norm() < 1e-13));
        assert!(
            series
                .value(&k)
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).norm() < 1e-13)
        );
    }
}
