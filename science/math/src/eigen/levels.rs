//! The eigenvalues of sixteen Hermitian matrices at once, without their vectors.
//!
//! Reflections make them tridiagonal, one part at a time so that it stays in the cache. The QL
//! iteration then runs on all sixteen, so that one division's latency hides another's.

use crate::eigen::householder::{MAX_SWEEPS, NEGLIGIBLE, NotConverged, reflect};
use crate::eigen::roots;
use crate::kernels::pack::{ComplexPack, one_turn_at_a_time, packed};
use crate::kernels::wide::{LANES, Lanes};

/// The levels of sixteen matrices, which are given in `PARTS` parts of `W`.
pub struct Batch<const W: usize, const PARTS: usize> {
    /// Packed lower triangles, with a norm of at most about 1. Solving overwrites them.
    pub quarters: [Vec<ComplexPack<W>>; PARTS],
    /// The diagonal of the tridiagonal matrices, which becomes the levels.
    diagonal: Vec<Lanes>,
    /// Entry i is the squared modulus of what joins the rows i and i + 1. The last is spare.
    squares: Vec<Lanes>,
    work: Vec<ComplexPack<W>>,
    /// How many batches in a row have had levels too close for [`roots`].
    refusals: usize,
}

impl<const W: usize, const PARTS: usize> Batch<W, PARTS> {
    /// Buffers for matrices of `size` rows.
    pub fn new(size: usize) -> Self {
        const { assert!(W * PARTS == LANES) };
        Self {
            quarters: std::array::from_fn(|_| vec![ComplexPack::ZERO; packed(size, 0)]),
            diagonal: vec![Lanes::default(); size],
            squares: vec![Lanes::default(); size],
            work: vec![ComplexPack::ZERO; size],
            refusals: 0,
        }
    }

    /// The eigenvalues that were last found, ascending.
    #[inline(always)]
    pub(crate) fn levels(&self) -> &[Lanes] {
        &self.diagonal
    }

    /// Finds the eigenvalues. If the iteration fails, they are NaN.
    #[inline(always)]
    pub(crate) fn try_solve(&mut self) -> Result<(), NotConverged> {
        if self.solve_by_roots() {
            return Ok(());
        }
        self.tridiagonalise();
        if let Err(failure) = self.diagonalise() {
            self.diagonal.fill(Lanes::splat(f64::NAN));
            return Err(failure);
        }
        self.sort();
        Ok(())
    }

    /// Tries the closed forms for three or four rows, and tells whether they were accurate.
    #[inline(always)]
    fn solve_by_roots(&mut self) -> bool {
        /// After so many refusals the levels are probably close everywhere, as in Kramers pairs.
        const MOST_REFUSALS: usize = 64;
        let is_solved = match self.diagonal.len() {
            _ if self.refusals >= MOST_REFUSALS => false,
            3 => roots::solve::<3, W>(&self.quarters, &mut self.diagonal),
            4 => roots::solve::<4, W>(&self.quarters, &mut self.diagonal),
            _ => false,
        };
        self.refusals = if is_solved { 0 } else { self.refusals + 1 };
        is_solved
    }

    /// Householder reflections, from the last row up.
    #[inline(always)]
    fn tridiagonalise(&mut self) {
        /// Rows up to this long mostly wait for square roots and divisions, so the parts take
        /// turns at each of them. The longer rows of one part are done together, in the cache.
        const SHORT: usize = 12;
        let mut end = self.diagonal.len();
        while end > 0 {
            let start = if end > SHORT { SHORT } else { end - 1 };
            for (part, matrix) in self.quarters.iter_mut().enumerate() {
                for row in (start..end).rev() {
                    let reflected = reflect(matrix, row, &mut self.work);
                    self.diagonal[row].set_part(part, reflected.diagonal.0);
                    if row > 0 {
                        self.squares[row - 1].set_part(part, reflected.square.0);
                    }
                }
            }
            end = start;
        }
    }

    /// Sweeps until the top row has split off in every lane, and then goes on to the next row. The
    /// last two rows are solved in closed form.
    #[inline(always)]
    fn diagonalise(&mut self) -> Result<(), NotConverged> {
        let Some(last_but_one) = self.diagonal.len().checked_sub(2) else {
            return Ok(());
        };
        for top in 0..last_but_one {
            let mut sweeps = 0;
            while !self.squares[top].all_at_most(f64::EPSILON * f64::EPSILON) {
                if sweeps == MAX_SWEEPS {
                    return Err(NotConverged);
                }
                self.sweep(top);
                sweeps += 1;
            }
        }
        let (half_gap, radius) = self.block_at(last_but_one);
        let middle = self.diagonal[last_but_one] + half_gap;
        self.diagonal[last_but_one] = middle - radius;
        self.diagonal[last_but_one + 1] = middle + radius;
        Ok(())
    }

    /// For the 2 × 2 block at row `top`: half the step from its first diagonal entry to its second,
    /// and half the distance between its eigenvalues.
    #[inline(always)]
    fn block_at(&self, top: usize) -> (Lanes, Lanes) {
        let half_gap = (self.diagonal[top + 1] - self.diagonal[top]) * Lanes::splat(0.5);
        (half_gap, (half_gap * half_gap + self.squares[top]).sqrt())
    }

    /// One QL step on the rows from `top` down, in the root-free form of Pal, Walker and Kahan
    /// (Parlett 1998). It is the step of [`States`](super::states::States), written in the squares of
    /// the cosines, the sines and the entries beside the diagonal.
    #[inline(always)]
    fn sweep(&mut self, top: usize) {
        // Wilkinson's shift is the eigenvalue of the top 2 × 2 block that is nearer to d[top].
        let (half_gap, radius) = self.block_at(top);
        let d = &mut self.diagonal;
        let e2 = &mut self.squares;
        let shift = d[top] + half_gap - radius.zip(half_gap, f64::copysign);

        let last = d.len() - 1;
        let mut cos2 = Lanes::splat(1.0);
        let mut sin2 = Lanes::splat(0.0);
        // The pivot times the last rotation's cosine.
        let mut gamma = d[last] - shift;
        let mut pivot2 = gamma * gamma;
        for i in (top..last).rev() {
            // Where the matrix has split, a tiny entry keeps the rotation defined.
            let side2 = e2[i] + Lanes::splat(NEGLIGIBLE);
            let length2 = pivot2 + side2;
            let old_cos2 = cos2;
            let old_gamma = gamma;
            e2[i + 1] = sin2 * length2;
            // The two divisions do not wait for each other.
            let inverse = Lanes::splat(1.0) / length2;
            let over_cos2 = length2 / pivot2;
            cos2 = pivot2 * inverse;
            sin2 = side2 * inverse;
            gamma = cos2 * (d[i] - shift) - sin2 * old_gamma;
            // A rotation keeps the trace of its two rows.
            d[i + 1] = old_gamma + (d[i] - gamma);
            // Where the cosine vanishes, γ²/cos² has the limit on the right.
            pivot2 = cos2.above(
                NEGLIGIBLE * NEGLIGIBLE,
                gamma * gamma * over_cos2,
                old_cos2 * side2,
            );
        }
        e2[top] = sin2 * pivot2;
        d[top] = shift + gamma;
    }

    /// Sorts every lane by the same sequence of comparisons: an insertion that never stops early.
    #[inline(always)]
    fn sort(&mut self) {
        let levels = &mut self.diagonal;
        for end in 1..levels.len() {
            let mut sinking = levels[end];
            for i in (0..end).rev() {
                one_turn_at_a_time();
                let other = levels[i];
                levels[i + 1] = other.zip(sinking, |a, b| if a < b { b } else { a });
                sinking = other.zip(sinking, |a, b| if a < b { a } else { b });
            }
            levels[0] = sinking;
        }
    }
}

#[test]
fn lanes_agree_with_the_dense_solver() {
    use crate::lanes::{ComplexLanes, Solver};
    use crate::{Complex64, dense::CMatrix};
    let mut random = fastrand::Rng::with_seed(3);
    for trial in 0..120 {
        let size = 1 + trial % 12;
        // Small integers, most of them zero, give split and degenerate matrices.
        let mut entry = |lane: usize| {
            if lane.is_multiple_of(2) {
                random.f64() - 0.5
            } else {
                (random.i64(-9..10) / 8) as f64
            }
        };
        let mut hermitian = |lane| {
            let mut half = CMatrix::from_fn(size, size, |_, _| {
                Complex64::new(entry(lane), entry(lane)) / size as f64
            });
            half.add_scaled(Complex64::ONE, &half.adjoint());
            half
        };
        let matrices = (0..LANES).map(&mut hermitian).collect::<Vec<_>>();
        let mut solver = Solver::new(size);
        (0..size).for_each(|i| {
            (0..=i).for_each(|j| {
                solver.matrix[packed(i, j)] = ComplexLanes::from_fn(|lane| matrices[lane][(i, j)])
            })
        });
        let levels = solver.solve();
        for (lane, matrix) in matrices.iter().enumerate() {
            assert!(
                matrix
                    .eigenvalues()
                    .unwrap()
                    .iter()
                    .zip(levels)
                    .all(|(a, b)| (a - b.0[lane]).abs() < 1e-13),
                "size {size}"
            );
        }
    }
}
