//! Four Hermitian matrices at once: their reduction to tridiagonal form, and their eigenvectors.

use crate::kernels::quad::{ComplexQuad, Quad, hermitian_times, inner, packed};

/// A square this small, in a matrix of norm 1, is below rounding; it stands in for 0 in a divisor.
pub(crate) const NEGLIGIBLE: f64 = 1e-40;
/// The QL iteration converges cubically, and needs two or three sweeps for each level.
pub(crate) const MAX_SWEEPS: usize = 60;

/// What one reflection leaves.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reflected {
    pub diagonal: Quad,
    /// The squared modulus of the entry above the diagonal.
    pub square: Quad,
    /// That entry.
    above: ComplexQuad,
    /// The reflection is 1 − β u u†.
    beta: Quad,
}

/// Clears row `last` of a packed triangle but for two entries. The row then holds the reflector u.
#[inline(always)]
pub(crate) fn reflect(
    matrix: &mut [ComplexQuad],
    last: usize,
    work: &mut [ComplexQuad],
) -> Reflected {
    const TINY: f64 = NEGLIGIBLE * NEGLIGIBLE;
    let (block, row) = matrix.split_at_mut(packed(last, 0));
    let diagonal = row[last].re;
    let u = &mut row[..last];
    let q = &mut work[..last];
    let mut square = Quad::ZERO;
    for entry in u.iter_mut() {
        *entry = entry.conj();
        square = square + entry.dot(*entry);
    }
    if last < 2 {
        return Reflected {
            diagonal,
            square,
            above: u.first().copied().unwrap_or_default(),
            beta: Quad::ZERO,
        };
    }
    let tip = u[last - 1];
    let length = square.sqrt();
    let tip_square = tip.dot(tip);
    let modulus = tip.dot(tip).sqrt();
    let along = tip.scaled(length / modulus);
    let along = ComplexQuad {
        re: tip_square.above(TINY, along.re, length),
        im: tip_square.above(TINY, along.im, Quad::ZERO),
    };
    u[last - 1] = tip.plus_scaled(along, Quad::ONE);
    let beta = square.above(
        NEGLIGIBLE,
        Quad::ONE / square.plus(length, modulus),
        Quad::ZERO,
    );
    // With p = −β A u and q = p − (β/2)(u† p) u, the reflected matrix is A + u q† + q u†.
    hermitian_times(block, u, q);
    let shift = inner(u, q).re * beta * beta * Quad::splat(0.5);
    for i in 0..last {
        let u_i = u[i];
        let q_i = u[i].scaled(shift).plus_scaled(q[i], -beta);
        q[i] = q_i;
        for ((entry, u), q) in block[packed(i, 0)..][..=i].iter_mut().zip(&*u).zip(&*q) {
            *entry = entry.plus(u_i, q.conj()).plus(q_i, u.conj());
        }
    }
    Reflected {
        diagonal,
        square,
        above: along.scaled(-Quad::ONE),
        beta,
    }
}

/// The levels and states of four matrices of one size.
pub struct States {
    /// Ascending.
    pub levels: Vec<Quad>,
    /// By band, and then by component.
    pub vectors: Vec<ComplexQuad>,
    steps: Vec<Reflected>,
    beside: Vec<Quad>,
    /// The states of the real tridiagonal matrix.
    real: Vec<Quad>,
    work: Vec<ComplexQuad>,
}

impl States {
    pub fn new(size: usize) -> Self {
        Self {
            levels: vec![Quad::ZERO; size],
            vectors: vec![ComplexQuad::ZERO; size * size],
            steps: vec![Reflected::default(); size],
            beside: vec![Quad::ZERO; size],
            real: vec![Quad::ZERO; size * size],
            work: vec![ComplexQuad::ZERO; size],
        }
    }

    /// The state of one band.
    #[inline(always)]
    pub fn vector(&self, band: usize) -> &[ComplexQuad] {
        &self.vectors[band * self.levels.len()..][..self.levels.len()]
    }

    /// Solves packed lower triangles whose norm is at most about 1, and overwrites them.
    #[inline(always)]
    pub fn solve(&mut self, matrix: &mut [ComplexQuad]) {
        let size = self.levels.len();
        for last in (0..size).rev() {
            self.steps[last] = reflect(matrix, last, &mut self.work);
            self.levels[last] = self.steps[last].diagonal;
            self.beside[(last + size - 1) % size] = self.steps[last].square.sqrt();
        }
        // These phases make the tridiagonal matrix real.
        self.work[0] = ComplexQuad::ONE;
        for i in 1..size {
            let step = self.steps[i];
            let turn = self.steps[i]
                .above
                .conj()
                .scaled(Quad::ONE / self.beside[i - 1]);
            let turn = ComplexQuad {
                re: step.square.above(NEGLIGIBLE, turn.re, Quad::ONE),
                im: step.square.above(NEGLIGIBLE, turn.im, Quad::ZERO),
            };
            self.work[i] = ComplexQuad::ZERO.plus(self.work[i - 1], turn);
        }
        self.rotate();
        self.sort();
        for (vector, real) in self
            .vectors
            .chunks_exact_mut(size)
            .zip(self.real.chunks_exact(size))
        {
            for ((entry, real), phase) in vector.iter_mut().zip(real).zip(&self.work) {
                *entry = phase.scaled(*real);
            }
        }
        for last in 2..size {
            let u = &matrix[packed(last, 0)..][..last];
            let beta = self.steps[last].beta;
            for vector in self.vectors.chunks_exact_mut(size) {
                let overlap = inner(u, vector).scaled(-beta);
                for (entry, u) in vector.iter_mut().zip(u) {
                    *entry = entry.plus(*u, overlap);
                }
            }
        }
    }

    /// The QL iteration with Wilkinson's shift. The shift is explicit, so lanes need not agree on where the matrix splits.
    #[inline(always)]
    fn rotate(&mut self) {
        let d = &mut self.levels;
        let e = &mut self.beside;
        let size = self.steps.len();
        self.real.fill(Quad::ZERO);
        self.real
            .iter_mut()
            .step_by(size + 1)
            .for_each(|entry| *entry = Quad::ONE);
        for top in 0..size - 1 {
            for _ in 0..MAX_SWEEPS {
                if e[top].0.iter().all(|entry| entry.abs() <= f64::EPSILON) {
                    break;
                }
                let gap = (d[top + 1] - d[top]) * Quad::splat(0.5);
                let radius = (gap * gap).plus(e[top], e[top]).sqrt();
                let shift = d[top] + gap - gap.above(0.0, radius, -radius);
                let mut p = d[size - 1] - shift;
                let mut cosine = Quad::ONE;
                let mut sine = Quad::ZERO;
                for i in (top..size - 1).rev() {
                    let side =
                        (e[i] * e[i]).above(NEGLIGIBLE, e[i], Quad::splat(NEGLIGIBLE.sqrt()));
                    let g = cosine * side;
                    let h = cosine * p;
                    let level = d[i] - shift;
                    let length = (side * side).plus(p, p).sqrt();
                    e[i + 1] = sine * length;
                    (cosine, sine) = (p / length, side / length);
                    p = (cosine * level).minus(sine, g);
                    d[i + 1] = (h + shift).plus(sine, (cosine * g).plus(sine, level));
                    let (near, far) = self.real[i * size..][..2 * size].split_at_mut(size);
                    for (a, b) in near.iter_mut().zip(far) {
                        (*a, *b) = ((cosine * *a).minus(sine, *b), (cosine * *b).plus(sine, *a));
                    }
                }
                (e[top], d[top]) = (sine * p, shift.plus(cosine, p));
            }
        }
    }

    #[inline(always)]
    fn sort(&mut self) {
        let size = self.levels.len();
        for (lane, band) in (0..4).flat_map(|lane| (0..size).map(move |band| (lane, band))) {
            let level = |band: usize| self.levels[band].0[lane];
            let lowest = (band..size).fold(band, |best, other| {
                if level(other) < level(best) {
                    other
                } else {
                    best
                }
            });
            if lowest != band {
                (self.levels[band].0[lane], self.levels[lowest].0[lane]) =
                    (level(lowest), level(band));
                let (near, far) = self.real.split_at_mut(lowest * size);
                for (a, b) in near[band * size..][..size].iter_mut().zip(far) {
                    std::mem::swap(&mut a.0[lane], &mut b.0[lane]);
                }
            }
        }
    }
}

#[test]
fn states_are_orthonormal_and_solve_their_matrices() {
    use crate::{Complex64, dense::CMatrix};
    let mut random = fastrand::Rng::with_seed(4);
    for size in (1..14).cycle().take(130) {
        // Small integers, most of them zero, give split and degenerate matrices.
        let matrices = [0, 1, 2, 3].map(|lane| {
            let mut entry = || {
                if lane < 2 {
                    random.f64() - 0.5
                } else {
                    (random.i64(-8..10) / 9) as f64
                }
            };
            let mut half = CMatrix::from_fn(size, size, |_, _| {
                Complex64::new(entry(), entry()) / size as f64
            });
            half.add_scaled(Complex64::ONE, &half.adjoint());
            half
        });
        let lower = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let mut states = States::new(size);
        states.solve(
            &mut lower
                .map(|at| ComplexQuad::from_fn(|lane| matrices[lane][at]))
                .collect::<Vec<_>>(),
        );
        for (lane, matrix) in matrices.iter().enumerate() {
            let vectors = CMatrix::from_fn(size, size, |i, band| states.vector(band)[i].lane(lane));
            let scaled = CMatrix::from_fn(size, size, |i, band| {
                vectors[(i, band)] * states.levels[band].0[lane]
            });
            assert!((matrix * &vectors).distance(&scaled) < 1e-13, "size {size}");
            assert!((&vectors.adjoint() * &vectors).distance(&CMatrix::identity(size)) < 1e-13);
            assert!(states.levels.iter().map(|level| level.0[lane]).is_sorted());
        }
    }
}
