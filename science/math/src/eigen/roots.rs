//! The levels of Hermitian matrices of three or four rows, as the roots of their characteristic polynomials.
//!
//! That is several times as fast as an iteration, but loses digits where levels are close. So each root is checked, and
//! the caller iterates if one fails, as in the hybrid method of Kopp (2008) for three rows.

use crate::kernels::quad::{ComplexQuad, Quad, packed};
use crate::kernels::wide::{LANES, Lanes};

/// With the sum of the squared roots at 1, rounding moves the polynomial by about 10⁻¹⁶, and a root by that over the slope.
const LEAST_SLOPE: f64 = 4e-3;
/// After a step of Newton's this small, what is left is below rounding.
const MOST_STEP: f64 = 1e-9;

/// The mean level, and the sums of the second, third and fourth powers of the levels' distances from it.
#[inline(always)]
fn moments<const N: usize>(matrix: &[ComplexQuad]) -> [Quad; 4] {
    let matrix = &matrix[..packed(N, 0)];
    let mut mean = Quad::ZERO;
    for i in 0..N {
        mean = mean.plus(matrix[packed(i, i)].re, Quad::splat(1.0 / N as f64));
    }
    let mut diagonal = [Quad::ZERO; N];
    let mut squares = [Quad::ZERO; N];
    for i in 0..N {
        diagonal[i] = matrix[packed(i, i)].re - mean;
        squares[i] = diagonal[i] * diagonal[i];
    }
    let [mut second, mut third, mut fourth] = [Quad::ZERO; 3];
    for i in 0..N {
        for j in 0..N {
            if j < i {
                let entry = matrix[packed(i, j)];
                let mut square = entry.scaled(diagonal[i] + diagonal[j]);
                for k in 0..N {
                    if k != i && k != j {
                        let left = if k < i {
                            matrix[packed(i, k)]
                        } else {
                            matrix[packed(k, i)].conj()
                        };
                        let right = if j < k {
                            matrix[packed(k, j)]
                        } else {
                            matrix[packed(j, k)].conj()
                        };
                        square = square.plus(left, right);
                    }
                }
                (squares[i], squares[j]) =
                    (squares[i] + entry.dot(entry), squares[j] + entry.dot(entry));
                (third, fourth) = (third + square.dot(entry), fourth + square.dot(square));
            }
        }
    }
    (third, fourth) = (third + third, fourth + fourth);
    for i in 0..N {
        second = second + squares[i];
        (third, fourth) = (
            third.plus(squares[i], diagonal[i]),
            fourth.plus(squares[i], squares[i]),
        );
    }
    [mean, second, third, fourth]
}

/// The roots of t³ − a t − b, ascending, if all are real.
#[inline(always)]
fn cubic(a: Lanes, b: Lanes) -> [Lanes; 3] {
    /// The cubic with the values and slopes of cos(arccos(c) / 3) at 0 and 1, which is within 4·10⁻⁴ of it.
    const START: [f64; 4] = [
        0.866_025_403_8,
        0.166_666_666_7,
        -0.042_520_655_8,
        0.009_828_585_3,
    ];
    let splat = Lanes::splat;
    let size = (a * splat(1.0 / 3.0)).sqrt();
    let triple = (b / (a * size)).zip(b, |x, _| 1.5 * x.abs());
    let mut cosine = splat(START[0]).plus(
        triple,
        splat(START[1]).plus(triple, splat(START[2]).plus(triple, splat(START[3]))),
    );
    for _ in 0..2 {
        let square = cosine * cosine;
        cosine = triple.plus(splat(8.0) * square, cosine) / splat(-3.0).plus(splat(12.0), square);
    }
    let far = size * cosine;
    let spread = size * splat(3.0).plus(splat(-3.0) * cosine, cosine).sqrt();
    let middle = (far - spread).zip(b, |x, b| x.copysign(-b));
    let near = far + spread;
    [
        splat(0.0) - b.above(0.0, near, far + far),
        middle,
        b.above(0.0, far + far, near),
    ]
}

/// Writes the levels, ascending, and tells whether all are accurate. There are `N` of them, which is 3 or 4.
#[inline(always)]
pub(crate) fn solve<const N: usize>(
    quarters: &[Vec<ComplexQuad>; LANES / 4],
    levels: &mut [Lanes],
) -> bool {
    let (splat, mut all) = (Lanes::splat, [Lanes::splat(0.0); 4]);
    for (quarter, matrix) in quarters.iter().enumerate() {
        for (whole, part) in all.iter_mut().zip(moments::<N>(matrix)) {
            whole.0.as_chunks_mut().0[quarter] = part.0;
        }
    }
    // In units of `width`, Newton's identities give x⁴ − x²/2 − q x + r, or for three rows x³ − x/2 − q.
    let [mean, second, third, fourth] = all;
    let width = second.sqrt();
    let inverse = splat(1.0) / second;
    let q = third * inverse * inverse * width * splat(1.0 / 3.0);
    let r = splat(0.125).plus(fourth * splat(-0.25), inverse * inverse);
    let starts = if N == 3 {
        let [low, middle, high] = cubic(splat(0.5), q);
        [low, middle, high, high]
    } else {
        // Euler's resolvent has the roots (x₄ + xᵢ)², whose mean is 1/3.
        let constant = splat(-1.0 / 108.0).plus(r, splat(4.0 / 3.0)).plus(q, q);
        let [_, middle, high] = cubic(splat(1.0 / 12.0).plus(r, splat(4.0)), constant);
        let a = (high + splat(1.0 / 3.0)).sqrt() * splat(0.5);
        let b = (middle + splat(1.0 / 3.0)).sqrt() * splat(0.5);
        let c = q / (a * b * splat(8.0));
        [c - a - b, b - a - c, a - b - c, a + b + c]
    };
    let mut is_accurate = true;
    for (rank, level) in levels[..N].iter_mut().enumerate() {
        let x = starts[rank];
        let sign = if (N - rank) % 2 == 1 { 1.0 } else { -1.0 };
        let square = x * x;
        let minus_q = splat(0.0) - q;
        let shorter = minus_q.plus(x, square - splat(0.5));
        let (value, slope) = match N {
            3 => (shorter, splat(-0.5).plus(square, splat(3.0))),
            _ => (
                r.plus(x, shorter),
                minus_q.plus(x, splat(-1.0).plus(square, splat(4.0))),
            ),
        };
        let step = value / slope;
        for lane in 0..LANES {
            is_accurate &= (sign * slope.0[lane] > LEAST_SLOPE) & (step.0[lane].abs() < MOST_STEP);
        }
        *level = mean.plus(width, x - step);
    }
    is_accurate
}

#[test]
fn roots_are_accurate_or_refused() {
    use crate::{Complex64, dense::CMatrix};
    let mut random = fastrand::Rng::with_seed(8);
    let mut accepted = [0; 9];
    for trial in 0..1800 {
        let size = 3 + trial % 2;
        let closeness = trial / 2 % 9;
        let mut levels: Vec<_> = (0..size).map(|_| random.f64() - 0.5).collect();
        levels[1] = levels[0] + random.f64() * 0.1f64.powi(closeness as i32);
        let mut entry = |_, _| Complex64::new(random.f64() - 0.5, random.f64() - 0.5);
        let states = CMatrix::from_fn(size, size, &mut entry)
            .nearest_unitary()
            .unwrap();
        let matrix =
            &CMatrix::from_fn(size, size, |i, j| states[(i, j)] * levels[j]) * &states.adjoint();
        let lower = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let quarters = [(); 4].map(|()| {
            lower
                .clone()
                .map(|at| ComplexQuad::from_fn(|_| matrix[at]))
                .collect()
        });
        let found = &mut [Lanes::default(); 4];
        if [solve::<3>, solve::<4>][size - 3](&quarters, found) {
            accepted[closeness] += 1;
            assert!(
                matrix
                    .eigenvalues()
                    .unwrap()
                    .iter()
                    .zip(found)
                    .all(|(a, b)| (a - b.0[5]).abs() < 1e-13)
            );
        }
    }
    assert!(accepted[0] > 160 && accepted[8] == 0, "{accepted:?}");
}
