//! Many small Hermitian eigenproblems at once, one in each lane of the vector registers.
//!
//! The matrices come from a Fourier [`Series`] of packed lower triangles, a packet of eight points at
//! a time. The matrix that is solved must have a norm of at most about 1.

use crate::Complex64;
use crate::eigen::levels::Batch;
use crate::eigen::singly::{distinct_points, lanes_of};
use crate::eigen::states::States;
use crate::kernels::fourier::Series;
use crate::kernels::pack::{ComplexPack, Pack, hermitian_times, inner, packed};
use crate::kernels::wide::{LANES, vectorised};
use itertools::iproduct;
use std::ops::Range;

pub use crate::eigen::householder::NotConverged;

/// How many points a packet has.
pub const PACKET: usize = 8;
/// How many packets a [`LevelSolver`] takes at once.
pub const PACKETS: usize = LANES / PACKET;

/// The phase factors of a series' cells at the points of a packet, from [`Series::waves_in_lanes`].
pub type Waves = Vec<[Pack<PACKET>; 2]>;
/// A complex number at each point of a packet.
type AtPacket = ComplexPack<PACKET>;

/// The eigenvalues at two packets of points. Its methods are so short that the whole loop around
/// them should run inside [`vectorised`].
pub struct LevelSolver(Batch<PACKET, PACKETS>);

impl LevelSolver {
    /// A solver for matrices of `size` rows.
    pub fn new(size: usize) -> Self {
        Self(Batch::new(size))
    }

    /// Puts the values of a series at a packet's points into one of the [`PACKETS`] slots.
    #[inline(always)]
    pub fn load(&mut self, slot: usize, series: &Series, waves: &Waves) {
        series.values(waves, &mut self.0.quarters[slot]);
    }

    /// Fills a slot that no packet is left for with zeros.
    #[inline(always)]
    pub fn clear(&mut self, slot: usize) {
        self.0.quarters[slot].fill(AtPacket::ZERO);
    }

    /// Solves all the slots, which must then be loaded or cleared anew.
    #[inline(always)]
    pub fn solve(&mut self) -> Result<(), NotConverged> {
        self.0.try_solve()
    }

    /// Sets `row` to `factor` times the eigenvalues at one point of a slot, ascending.
    #[inline(always)]
    pub fn write_levels(&self, slot: usize, point: usize, factor: f64, row: &mut [f64]) {
        let lane = slot * PACKET + point;
        for (level, lanes) in row.iter_mut().zip(self.0.levels()) {
            *level = factor * lanes.0[lane];
        }
    }
}

/// Some matrix elements of three operators, at the points of a packet.
#[derive(Default)]
pub struct Block {
    rows: Range<usize>,
    columns: Range<usize>,
    /// Row after row.
    entries: Vec<[AtPacket; 3]>,
}

impl Block {
    /// Makes room for the elements of these bands. Until they are set, they hold old values.
    fn reshape(&mut self, rows: Range<usize>, columns: Range<usize>) {
        self.entries
            .resize(rows.len() * columns.len(), Default::default());
        self.rows = rows;
        self.columns = columns;
    }

    /// Where the elements between two bands are in `entries`.
    #[inline(always)]
    fn place(&self, row: usize, column: usize) -> usize {
        assert!(
            self.rows.contains(&row) && self.columns.contains(&column),
            "this matrix element was not computed"
        );
        let width = self.columns.end - self.columns.start;
        (row - self.rows.start) * width + (column - self.columns.start)
    }

    #[inline(always)]
    fn set(&mut self, row: usize, column: usize, elements: [AtPacket; 3]) {
        let place = self.place(row, column);
        self.entries[place] = elements;
    }

    /// The three elements between two bands, at one point. It panics unless they were computed.
    #[inline(always)]
    pub fn get(&self, point: usize, row: usize, column: usize) -> [Complex64; 3] {
        let [x, y, z] = &self.entries[self.place(row, column)];
        [x.lane(point), y.lane(point), z.lane(point)]
    }
}

/// The eigenvalues and eigenvectors at one packet of points, and matrix elements among them.
///
/// The series holds some Hermitian matrices side by side. Number 0 is solved, and the others are
/// operators.
pub struct StateSolver {
    states: States<PACKET>,
    /// The values of the series.
    matrices: Vec<AtPacket>,
    /// Three operators times one state.
    applied: [Vec<AtPacket>; 3],
    /// How many points were solved one by one, if the matrices are so large.
    solved_singly: Option<usize>,
}

impl StateSolver {
    /// A solver for a series of so many `matrices`, each of `size` rows.
    pub fn new(size: usize, matrices: usize) -> Self {
        Self {
            states: States::new(size),
            matrices: vec![AtPacket::ZERO; matrices * packed(size, 0)],
            applied: std::array::from_fn(|_| vec![AtPacket::ZERO; size]),
            solved_singly: None,
        }
    }

    /// Evaluates the series at a packet's points, and solves its first matrix there.
    pub fn solve(&mut self, series: &Series, waves: &Waves) -> Result<(), NotConverged> {
        /// A packet of matrices with more rows is far larger than a core's own cache.
        const MAX_IN_LANES: usize = 160;
        vectorised(
            #[inline(always)]
            || series.values(waves, &mut self.matrices),
        );
        if self.states.levels.len() > MAX_IN_LANES {
            let count = distinct_points(waves);
            self.solved_singly = Some(count);
            return self.states.solve_singly(&self.matrices, count);
        }
        vectorised(
            #[inline(always)]
            || self.states.try_solve(&mut self.matrices),
        )
    }

    /// One eigenvalue at one point. The bands are in ascending order.
    #[inline]
    pub fn level(&self, point: usize, band: usize) -> f64 {
        self.states.levels[band].0[point]
    }

    /// One component of that eigenvalue's vector.
    #[inline]
    pub fn component(&self, point: usize, band: usize, row: usize) -> Complex64 {
        self.states.vector(band)[row].lane(point)
    }

    /// Applies the three matrices from number `first` on to the state of `band`.
    #[inline(always)]
    fn apply(&mut self, first: usize, band: usize) {
        let length = packed(self.states.levels.len(), 0);
        let operators = self.matrices[first * length..].chunks_exact(length);
        for (operator, applied) in operators.zip(&mut self.applied) {
            hermitian_times(operator, self.states.vector(band), applied);
        }
    }

    /// ⟨n|O|`band`⟩, for the operators O that were last applied, and their state n.
    #[inline(always)]
    fn overlaps(&self, band: usize) -> [AtPacket; 3] {
        let state = self.states.vector(band);
        let [x, y, z] = &self.applied;
        [inner(x, state), inner(y, state), inner(z, state)]
    }

    /// Sets `block` to ⟨n|O|m⟩, for n in `rows`, m in `columns`, and the three matrices O from
    /// number `first` on.
    pub fn elements(
        &mut self,
        first: usize,
        rows: &Range<usize>,
        columns: &Range<usize>,
        block: &mut Block,
    ) {
        block.reshape(rows.clone(), columns.clone());
        if let Some(count) = self.solved_singly {
            return self.elements_singly(first, count, block);
        }
        // Applying O costs the most, so it is done on the side with fewer bands.
        let by_rows = rows.len() <= columns.len();
        let (fewer, more) = if by_rows {
            (rows, columns)
        } else {
            (columns, rows)
        };
        vectorised(
            #[inline(always)]
            || {
                for a in fewer.clone() {
                    self.apply(first, a);
                    for b in more.clone() {
                        let (row, column) = if by_rows { (a, b) } else { (b, a) };
                        let place = block.place(row, column);
                        let state = self.states.vector(b);
                        for (entry, applied) in block.entries[place].iter_mut().zip(&self.applied) {
                            *entry = if by_rows {
                                inner(applied, state)
                            } else {
                                inner(state, applied)
                            };
                        }
                    }
                }
            },
        );
    }

    /// Fills `block` as [`elements`](Self::elements) does, by matrix products at each of `count` points.
    fn elements_singly(&self, first: usize, count: usize, block: &mut Block) {
        let length = packed(self.states.levels.len(), 0);
        for (axis, point) in iproduct!(0..3, 0..count) {
            let operator = &self.matrices[(first + axis) * length..][..length];
            let elements =
                self.states
                    .elements_singly(operator, &block.rows, &block.columns, point);
            for (entry, element) in block.entries.iter_mut().zip(elements.entries) {
                for lane in lanes_of::<PACKET>(point, count) {
                    entry[axis].set_lane(lane, element);
                }
            }
        }
    }

    /// Sets column 0 of `block` to ⟨n|O|n⟩, for n in `bands` and the three matrices O from number
    /// `first` on.
    pub fn diagonal(&mut self, first: usize, bands: &Range<usize>, block: &mut Block) {
        block.reshape(bands.clone(), 0..1);
        vectorised(
            #[inline(always)]
            || {
                for band in bands.clone() {
                    self.apply(first, band);
                    block.set(band, 0, self.overlaps(band));
                }
            },
        );
    }
}

#[test]
fn a_matrix_that_cannot_be_solved_is_an_error() {
    for size in [2, 3, 4, 7] {
        let terms = || (0..packed(size, 0)).map(|entry| (entry, [0; 3], Complex64::from(f64::NAN)));
        let series = Series::new(packed(size, 0), terms, usize::MAX).unwrap();
        let waves = series.waves_in_lanes(&[[0.0; 3]; PACKET]);
        assert!(StateSolver::new(size, 1).solve(&series, &waves).is_err());
        let mut levels = LevelSolver::new(size);
        levels.load(0, &series, &waves);
        // Two rows have a closed form, which cannot run out of steps.
        assert_eq!(levels.solve().is_err(), size > 2);
    }
}

#[test]
fn large_matrices_are_diagonal_among_their_own_states() {
    let size = 161;
    let length = packed(size, 0);
    let mut random = fastrand::Rng::with_seed(8);
    let amplitudes: Vec<_> = (0..length)
        .map(|_| Complex64::cis(7.0 * random.f64()) / size as f64)
        .collect();
    // All four matrices are the same.
    let terms = || {
        (0..4 * length).map(|entry| {
            (
                entry,
                [0, 0, (entry % length % 2) as i64],
                amplitudes[entry % length],
            )
        })
    };
    let series = Series::new(4 * length, terms, usize::MAX).unwrap();
    let points = [0.1, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2].map(|k| [0.0, 0.0, k]);
    let mut solver = StateSolver::new(size, 4);
    solver
        .solve(&series, &series.waves_in_lanes(&points))
        .unwrap();
    assert_eq!(solver.solved_singly, Some(2));
    let mut block = Block::default();
    solver.elements(1, &(3..40), &(20..50), &mut block);
    for (point, n, m) in iproduct!(0..PACKET, 3..40, 20..50) {
        let expected = if n == m { solver.level(point, n) } else { 0.0 };
        assert!(
            block
                .get(point, n, m)
                .iter()
                .all(|element| (element - expected).norm() < 1e-13)
        );
    }
}
