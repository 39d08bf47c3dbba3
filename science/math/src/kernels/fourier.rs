//! Fourier series F(k) = Σ a_R exp(2πi k·R) in three variables, whose values are long vectors such
//! as packed matrices.
//!
//! The cells R and −R are kept together, as c cos 2πk·R + s sin 2πk·R with c = a_R + a_−R and
//! s = i (a_R − a_−R). The sum over one variable can be done first, which on a grid leaves a short
//! series for each line.

use crate::kernels::pack::{ComplexPack, ComplexQuad, Pack, Quad};
use crate::kernels::wide::vectorised;
use crate::{Complex64, fixed};
use rustc_hash::FxHashMap;
use std::f64::consts::TAU;

/// How many consecutive components are summed together: as many as fit the registers. Tiles that
/// are zero in every cell are left out.
const TILE: usize = 4;

/// The coefficients c and s of one cell, with one component of a tile in each lane.
#[derive(Clone, Copy, Debug, Default)]
struct Coefficients {
    cosine: ComplexQuad,
    sine: ComplexQuad,
}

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

/// The phase factors of a series' cells at four points. Pass them on as they are.
pub type Waves = Vec<[Quad; 2]>;

/// The cosine and the sine of an angle in turns.
fn wave(turns: f64) -> [f64; 2] {
    let (sine, cosine) = (TAU * (turns - turns.round())).sin_cos();
    [cosine, sine]
}

/// The one of ±R that is kept, and the sign that leads to it.
fn forward(cell: [i64; 3]) -> ([i64; 3], f64) {
    let [x, y, z] = cell;
    if [z, y, x] < [0; 3] {
        (cell.map(|n| -n), -1.0)
    } else {
        (cell, 1.0)
    }
}

impl Coefficients {
    /// Adds the term a exp(`sign` · 2πi k·R) to one component.
    #[inline]
    fn add_term(&mut self, lane: usize, a: Complex64, sign: f64) {
        self.cosine.re.0[lane] += a.re;
        self.cosine.im.0[lane] += a.im;
        self.sine.re.0[lane] += -sign * a.im;
        self.sine.im.0[lane] += sign * a.re;
    }

    /// `sum` plus c cos + s sin of one component, at the points of a `wave`.
    #[inline(always)]
    fn added_to<const W: usize>(
        &self,
        sum: ComplexPack<W>,
        component: usize,
        &[cosine, sine]: &[Pack<W>; 2],
    ) -> ComplexPack<W> {
        let c = ComplexPack::splat(self.cosine.lane(component));
        let s = ComplexPack::splat(self.sine.lane(component));
        sum.plus_scaled(c, cosine).plus_scaled(s, sine)
    }

    /// Adds the coefficients of a `term` whose angle has a fixed part α, given by its cosine and
    /// sine. They are c′ = c cos α + s sin α and s′ = s cos α − c sin α.
    #[inline(always)]
    fn add_advanced(&mut self, term: &Self, [cosine, sine]: [f64; 2]) {
        let cosine = Quad::splat(cosine);
        let sine = Quad::splat(sine);
        self.cosine = self
            .cosine
            .plus_scaled(term.cosine, cosine)
            .plus_scaled(term.sine, sine);
        self.sine = self
            .sine
            .plus_scaled(term.sine, cosine)
            .plus_scaled(term.cosine, -sine);
    }
}

impl Series {
    /// The series of vectors of a `length`, from its terms as (component, cell, amplitude), which are
    /// gone through twice. It is `None` if it would hold more than `most` numbers.
    pub fn new<I>(length: usize, terms: impl Fn() -> I, most: usize) -> Option<Self>
    where
        I: Iterator<Item = (usize, [i64; 3], Complex64)>,
    {
        /// The real numbers in one [`Coefficients`].
        const NUMBERS: usize = 4 * TILE;
        // The first pass finds which tiles occur, and numbers the cells as they come. R = 0 is always there.
        let mut met = vec![[0; 3]];
        let mut number_of_cell = FxHashMap::from_iter([((0, 0, 0), 0)]);
        let mut numbers = Vec::new();
        let mut is_used = vec![false; length.div_ceil(TILE)];
        terms().for_each(|(component, [x, y, z], _)| {
            is_used[component / TILE] = true;
            // A tuple is hashed several times as fast as an array.
            let number = number_of_cell.entry((x, y, z)).or_insert_with(|| {
                met.push([x, y, z]);
                met.len() as u32 - 1
            });
            numbers.push(*number);
        });
        let order = |&[x, y, z]: &[i64; 3]| [z, y, x];
        let mut cells: Vec<_> = met.iter().map(|&cell| forward(cell).0).collect();
        cells.sort_unstable_by_key(order);
        cells.dedup();
        let place_and_sign = |&cell: &[i64; 3]| {
            let (kept, sign) = forward(cell);
            (
                cells.partition_point(|other| order(other) < order(&kept)),
                sign,
            )
        };
        let places: Vec<_> = met.iter().map(place_and_sign).collect();
        let mut tiles = Vec::new();
        let mut start_of_tile = vec![0; is_used.len()];
        for tile in (0..is_used.len()).filter(|&tile| is_used[tile]) {
            start_of_tile[tile] = tiles.len() * cells.len();
            tiles.push(tile * TILE);
        }
        if (tiles.len() * cells.len()).saturating_mul(NUMBERS) > most {
            return None;
        }

        let mut coefficients = vec![Coefficients::default(); tiles.len() * cells.len()];
        terms()
            .enumerate()
            .for_each(|(term, (component, _, amplitude))| {
                let (place, sign) = places[numbers[term] as usize];
                coefficients[start_of_tile[component / TILE] + place].add_term(
                    component % TILE,
                    amplitude,
                    sign,
                );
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

    /// The series that is left when variable `axis` is fixed at `k`. The variables before it must be
    /// fixed already.
    pub fn at(&self, axis: usize, k: f64) -> Self {
        let waves: Vec<_> = self
            .cells
            .iter()
            .map(|cell| wave(k * cell[axis] as f64))
            .collect();
        // Cells that differ only along `axis` follow each other, and merge into one.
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
                        let mut merged = Coefficients::default();
                        for (term, wave) in terms.by_ref().take(run.len()) {
                            merged.add_advanced(term, *wave);
                        }
                        coefficients.push(merged);
                    }
                }
            },
        );
        let mut cells: Vec<_> = runs.iter().map(|run| run[0]).collect();
        for cell in &mut cells {
            cell[..=axis].fill(0);
        }
        Self {
            length: self.length,
            cells,
            tiles: self.tiles.clone(),
            coefficients,
        }
    }

    /// The value at one point.
    pub fn value(&self, k: &[f64; 3]) -> Vec<Complex64> {
        // With all three variables fixed, only the cosine of R = 0 is left.
        let constant = self.at(0, k[0]).at(1, k[1]).at(2, k[2]);
        let mut value = vec![Complex64::ZERO; self.length];
        for (&first, tile) in constant.tiles.iter().zip(&constant.coefficients) {
            for (lane, component) in value[first..].iter_mut().take(TILE).enumerate() {
                *component = tile.cosine.lane(lane);
            }
        }
        value
    }

    /// The phase factors of its cells at four points.
    pub fn waves(&self, points: &[[f64; 3]; 4]) -> Waves {
        self.waves_in_lanes(points)
    }

    /// As [`waves`](Self::waves), for any number of points.
    #[doc(hidden)]
    pub fn waves_in_lanes<const W: usize>(&self, points: &[[f64; 3]; W]) -> Vec<[Pack<W>; 2]> {
        /// With fewer cells, or cells further out, the tables below would not pay.
        const MANY_CELLS: usize = 64;
        const MAX_REACH: i64 = 10;
        let in_lanes = |turns: [f64; W]| {
            let waves = turns.map(wave);
            ComplexPack {
                re: Pack(waves.map(|[cosine, _]| cosine)),
                im: Pack(waves.map(|[_, sine]| sine)),
            }
        };
        let reach = self
            .cells
            .as_flattened()
            .iter()
            .fold(0, |most, n| n.abs().max(most));
        if self.cells.len() < MANY_CELLS || reach > MAX_REACH {
            let of_cell =
                |cell: &[i64; 3]| in_lanes(points.map(|k| fixed::dot(&k, &cell.map(|n| n as f64))));
            return self
                .cells
                .iter()
                .map(of_cell)
                .map(|z| [z.re, z.im])
                .collect();
        }
        // exp(2πi k·R) is a product of one factor for each axis, and those are few.
        let tables = [0, 1, 2].map(|axis| {
            Vec::from_iter((0..=reach).map(|n| in_lanes(points.map(|k| k[axis] * n as f64))))
        });
        let mut waves = Vec::with_capacity(self.cells.len());
        vectorised(
            #[inline(always)]
            || {
                for cell in &self.cells {
                    let mut product = ComplexPack::ONE;
                    for (table, &n) in tables.iter().zip(cell) {
                        let factor = table[n.unsigned_abs() as usize];
                        product = ComplexPack::ZERO
                            .plus(product, if n < 0 { factor.conj() } else { factor });
                    }
                    waves.push([product.re, product.im]);
                }
            },
        );
        waves
    }

    /// Sets each of `values` to one component of F, with one point in each lane.
    #[doc(hidden)]
    #[inline(always)]
    pub fn values<const W: usize>(&self, waves: &[[Pack<W>; 2]], values: &mut [ComplexPack<W>]) {
        if self.tiles.len() * TILE < self.length {
            values.fill(ComplexPack::ZERO);
        }
        for (&first, tile) in self
            .tiles
            .iter()
            .zip(self.coefficients.chunks_exact(self.cells.len()))
        {
            let mut sums = [ComplexPack::ZERO; TILE];
            for (term, wave) in tile.iter().zip(waves) {
                // As a loop, this would be vectorised across the components and not across the points.
                sums = [
                    term.added_to(sums[0], 0, wave),
                    term.added_to(sums[1], 1, wave),
                    term.added_to(sums[2], 2, wave),
                    term.added_to(sums[3], 3, wave),
                ];
            }
            // The last tile may reach beyond the end.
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

#[test]
fn many_cells_have_the_waves_of_few() {
    let terms = || {
        itertools::iproduct!(-3..=3, -2..=2, -3..=3).map(|cell| (0, cell.into(), Complex64::ONE))
    };
    let series = Series::new(1, terms, usize::MAX).unwrap();
    let k = [0.1, 0.27, -0.4];
    for (cell, [cosine, sine]) in series.cells.iter().zip(series.waves(&[k; 4])) {
        let expected = Complex64::cis(TAU * fixed::dot(&k, &cell.map(|n| n as f64)));
        assert!((Complex64::new(cosine.0[1], sine.0[1]) - expected).norm() < 1e-14);
    }
}
