//! Many small Hermitian eigenproblems at once, one in each lane of the vector registers.
//!
//! Every lane does the same arithmetic, so results are the same on every CPU. Call these inside
//! [`vectorised`] to use the widest instructions that the machine has.

use crate::eigen::householder::{MAX_SWEEPS, NEGLIGIBLE, reflect};
use crate::eigen::roots;
use crate::kernels::quad::{ComplexQuad, Quad};
use std::array::from_fn;

pub use crate::kernels::quad::packed;
pub use crate::kernels::wide::{ComplexLanes, LANES, Lanes, vectorised};

/// The levels of [`LANES`] matrices that are given across all lanes.
pub struct Solver {
    /// The packed lower triangle, with a norm of at most about 1.
    pub matrix: Vec<ComplexLanes>,
    batch: Batch,
}

impl Solver {
    pub fn new(size: usize) -> Self {
        Self {
            matrix: vec![ComplexLanes::default(); packed(size, 0)],
            batch: Batch::new(size),
        }
    }

    /// The eigenvalues, ascending.
    #[inline(always)]
    pub fn solve(&mut self) -> &[Lanes] {
        for (quarter, matrix) in self.batch.quarters.iter_mut().enumerate() {
            let part = |whole: &Lanes| Quad(whole.0.as_chunks().0[quarter]);
            for (entry, whole) in matrix.iter_mut().zip(&self.matrix) {
                *entry = ComplexQuad {
                    re: part(&whole.re),
                    im: part(&whole.im),
                };
            }
        }
        self.batch.solve()
    }
}

/// The levels of [`LANES`] matrices that are given four at a time, so that each four stay in the cache.
pub struct Batch {
    /// Packed lower triangles, with a norm of at most about 1. Solving overwrites them.
    pub quarters: [Vec<ComplexQuad>; LANES / 4],
    diagonal: Vec<Lanes>,
    /// The squared moduli beside the diagonal.
    squares: Vec<Lanes>,
    work: Vec<ComplexQuad>,
    /// How many batches in a row have had levels too close for [`roots`].
    refusals: usize,
}

impl Batch {
    pub fn new(size: usize) -> Self {
        Self {
            quarters: from_fn(|_| vec![ComplexQuad::ZERO; packed(size, 0)]),
            diagonal: vec![Lanes::default(); size],
            squares: vec![Lanes::default(); size],
            work: vec![ComplexQuad::ZERO; size],
            refusals: 0,
        }
    }

    /// The eigenvalues, ascending.
    #[inline(always)]
    pub fn solve(&mut self) -> &[Lanes] {
        /// After so many the levels are probably close everywhere, as in Kramers pairs.
        const MOST_REFUSALS: usize = 64;
        let is_solved = match self.diagonal.len() {
            3 if self.refusals < MOST_REFUSALS => {
                roots::solve::<3>(&self.quarters, &mut self.diagonal)
            }
            4 if self.refusals < MOST_REFUSALS => {
                roots::solve::<4>(&self.quarters, &mut self.diagonal)
            }
            _ => false,
        };
        self.refusals = if is_solved { 0 } else { self.refusals + 1 };
        if is_solved {
            return &self.diagonal;
        }
        self.tridiagonalise();
        self.diagonalise();
        let levels = &mut self.diagonal;
        for end in 1..levels.len() {
            for i in (0..end).rev() {
                let a = levels[i];
                let b = levels[i + 1];
                (levels[i], levels[i + 1]) = (
                    a.zip(b, |a, b| if a < b { a } else { b }),
                    a.zip(b, |a, b| if a < b { b } else { a }),
                );
            }
        }
        levels
    }

    /// Householder reflections, from the last row up.
    #[inline(always)]
    fn tridiagonalise(&mut self) {
        /// Rows up to this long mostly wait for roots and divisions, so the quarters take turns at them.
        const SHORT: usize = 12;
        let size = self.diagonal.len();
        let mut end = size;
        while end > 0 {
            let start = if end > SHORT { SHORT } else { end - 1 };
            for (quarter, matrix) in self.quarters.iter_mut().enumerate() {
                for last in (start..end).rev() {
                    let step = reflect(matrix, last, &mut self.work);
                    self.diagonal[last].0.as_chunks_mut().0[quarter] = step.diagonal.0;
                    self.squares[last.checked_sub(1).unwrap_or(size - 1)]
                        .0
                        .as_chunks_mut()
                        .0[quarter] = step.square.0;
                }
            }
            end = start;
        }
    }

    /// The root-free QL iteration of Pal, Walker and Kahan (Parlett 1998) with Wilkinson's shift. Its
    /// shift is explicit, so lanes need not agree on where the matrix splits.
    #[inline(always)]
    fn diagonalise(&mut self) {
        let d = &mut self.diagonal;
        let e = &mut self.squares;
        let last = self.work.len() - 1;
        let zero = Lanes::splat(0.0);
        let one = Lanes::splat(1.0);
        let half = Lanes::splat(0.5);
        let floor = Lanes::splat(NEGLIGIBLE);
        for top in 0..last {
            for _ in 0..MAX_SWEEPS {
                let gap = (d[top + 1] - d[top]) * half;
                let radius = (gap * gap + e[top]).sqrt();
                if top + 1 == last {
                    (d[top], d[last]) = (d[top] + gap - radius, d[top] + gap + radius);
                    break;
                } else if !e[top].0.iter().fold(false, |any, &square| {
                    any | (square > f64::EPSILON * f64::EPSILON)
                }) {
                    break;
                }
                let shift = d[top] + gap - radius.zip(gap, f64::copysign);
                let mut cosine = one;
                let mut sine = zero;
                let mut gamma = d[last] - shift;
                let mut p = gamma * gamma;
                for i in (top..last).rev() {
                    let square = e[i] + floor;
                    let r = p + square;
                    let old_cosine = cosine;
                    let old_gamma = gamma;
                    e[i + 1] = sine * r;
                    // The two divisions do not wait for each other.
                    let inverse = one / r;
                    let secant = r / p;
                    (cosine, sine) = (p * inverse, square * inverse);
                    gamma = cosine * (d[i] - shift) - sine * old_gamma;
                    d[i + 1] = old_gamma + (d[i] - gamma);
                    p = cosine.above(
                        NEGLIGIBLE * NEGLIGIBLE,
                        gamma * gamma * secant,
                        old_cosine * square,
                    );
                }
                (e[top], d[top]) = (sine * p, shift + gamma);
            }
        }
    }
}

#[test]
fn lanes_agree_with_the_dense_solver() {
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
