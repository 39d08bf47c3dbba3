//! The eigenvalues of a sparse Hermitian matrix H that lie nearest to a number σ.
//!
//! They belong to the lowest states of A², with A = H − σ. Those are found by the block method of Knyazev (2001), with a
//! sparse Cholesky factor of A² as its preconditioner. A factor of A itself would be smaller, but needs pivoting. A block
//! of vectors, unlike Lanczos's single one, finds every copy of a degenerate level.

use crate::eigen::dense::CMatrix;
use crate::eigen::sparse::Sparse;
use crate::{Complex64, Result, invalid, require};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::sparse::linalg::matmul::{sparse_dense_matmul, sparse_sparse_matmul};
use faer::sparse::{SparseColMat, Triplet};
use faer::traits::ComplexField;
use faer::{Accum, Conj, Mat, MatRef, Par, Side};
use itertools::Itertools;

/// Added to A², whose norm is at most 1, so that rounding leaves it positive.
const FLOOR: f64 = 1e-13;
/// The residual that ends the search.
const CONVERGED: f64 = 1e-10;
/// The residual that is enough once it has stopped falling.
const ACCEPTABLE: f64 = 1e-6;
/// Most searches take some fifteen.
#[doc(hidden)]
pub const MAX_ROUNDS: usize = 400;
/// The most bytes of the factor, and of the vectors.
const MAX_BYTES: usize = 8 << 30;
/// Up to this size, the whole spectrum is found sooner.
const DENSE: usize = 300;

/// Eigenvalues, ascending.
#[derive(Clone, Debug)]
pub struct Nearest {
    /// The eigenvalues.
    pub values: Vec<f64>,
    /// The greatest ‖Hv − λv‖. Each value lies at least this near to a true one.
    pub residual: f64,
}

/// A real or a complex number. A real matrix is solved in real arithmetic, in half the memory.
trait Entry: ComplexField<Real = f64, Canonical = Self> + Copy {
    fn of(number: Complex64) -> Self;
    fn widened(self) -> Complex64;
}

impl Entry for f64 {
    fn of(number: Complex64) -> Self {
        number.re
    }

    fn widened(self) -> Complex64 {
        self.into()
    }
}

impl Entry for Complex64 {
    fn of(number: Complex64) -> Self {
        number
    }

    fn widened(self) -> Complex64 {
        self
    }
}

/// The `count` eigenvalues nearest to `target`, or all if there are fewer. `go_on` is asked before
/// each round, and is told its number.
pub fn nearest(
    matrix: &Sparse,
    target: f64,
    count: usize,
    go_on: &dyn Fn(usize) -> bool,
) -> Result<Nearest> {
    /// The block has half as many vectors again as are wanted, and at least this many more. They
    /// speed up the last wanted ones.
    const LEAST_SPARE: usize = 6;
    /// The search spans three blocks, so it needs a matrix that is larger than this many.
    const LEAST_BLOCKS: usize = 4;
    require!(count > 0, "`count` must be positive");
    let [low, high] = matrix.bounds();
    if low == high {
        return Ok(Nearest {
            values: vec![low; count.min(matrix.size())],
            residual: 0.0,
        });
    }
    // Beyond the spectrum the same levels are nearest, but they would settle more slowly.
    let target = target.clamp(low, high);
    let block = count + (count / 2).max(LEAST_SPARE);
    if matrix.size() <= DENSE.max(LEAST_BLOCKS * block) {
        return nearest_of_all(matrix, target, count);
    }
    let scale = (high - target).max(target - low);
    let found = if matrix.entries().all(|(.., entry)| entry.im == 0.0) {
        Shifted::<f64>::new(matrix, target, scale, block)?.search(count, block, go_on)?
    } else {
        Shifted::<Complex64>::new(matrix, target, scale, block)?.search(count, block, go_on)?
    };
    let values = found.values.iter().map(|value| target + scale * value);
    Ok(Nearest {
        values: values.sorted_by(f64::total_cmp).collect(),
        residual: scale * found.residual,
    })
}

/// As [`nearest`], from the whole spectrum.
fn nearest_of_all(matrix: &Sparse, target: f64, count: usize) -> Result<Nearest> {
    let mut dense = CMatrix::zeros(matrix.size(), matrix.size());
    for (row, column, entry) in matrix.entries() {
        dense[(row, column)] += entry;
    }
    let by_distance = |a: &f64, b: &f64| (a - target).abs().total_cmp(&(b - target).abs());
    let values = dense
        .eigenvalues()?
        .into_iter()
        .k_smallest_by(count, by_distance);
    Ok(Nearest {
        values: values.sorted_by(f64::total_cmp).collect(),
        residual: 0.0,
    })
}

/// A = (H − σ) / scale, and the factor of A² + [`FLOOR`].
struct Shifted<T> {
    matrix: SparseColMat<usize, T>,
    /// Where the factor has entries, and those entries.
    pattern: SymbolicCholesky<usize>,
    factor: Vec<T>,
}

/// The error for whatever faer refuses, which is mostly for lack of memory.
fn failed(why: impl std::fmt::Debug) -> crate::Error {
    invalid!(
        "the sparse solver failed ({why:?}); its factor may take up to {} GB, so take fewer sites",
        MAX_BYTES >> 30
    )
}

/// The eigenvalues of a† b, which is Hermitian, and its eigenvectors.
fn projected<T: Entry>(a: MatRef<T>, b: MatRef<T>) -> Result<(Vec<f64>, Mat<T>)> {
    let small = a.adjoint() * b;
    let solved = small.self_adjoint_eigen(Side::Lower).map_err(failed)?;
    Ok((
        (0..small.nrows())
            .map(|at| solved.S()[at].widened().re)
            .collect(),
        solved.U().to_owned(),
    ))
}

/// Adds `sign` a b to `target`.
fn add_product<T: Entry>(target: &mut Mat<T>, sign: f64, a: MatRef<T>, b: MatRef<T>) {
    faer::linalg::matmul::matmul(
        target.as_mut(),
        Accum::Add,
        a,
        b,
        T::of(sign.into()),
        Par::Seq,
    );
}

/// The diagonal matrix with these entries.
fn diagonal<T: Entry>(entries: &[f64]) -> Mat<T> {
    Mat::from_fn(entries.len(), entries.len(), |i, j| {
        T::of(if i == j { entries[i] } else { 0.0 }.into())
    })
}

/// The columns of `left`, and then those of `right`.
fn side_by_side<T: Entry>(left: MatRef<T>, right: MatRef<T>) -> Mat<T> {
    let split = left.ncols();
    Mat::from_fn(left.nrows(), split + right.ncols(), |i, j| {
        if j < split {
            left[(i, j)]
        } else {
            right[(i, j - split)]
        }
    })
}

/// Scales each column that is not zero to the length 1.
fn normalise<T: Entry>(vectors: &mut Mat<T>) {
    for column in vectors.col_iter_mut() {
        let inverse = column.norm_l2().max(f64::MIN_POSITIVE).recip();
        for entry in column.iter_mut() {
            *entry = T::of(entry.widened() * inverse);
        }
    }
}

/// The orthonormal `basis`, and after it the orthonormal directions that `more` adds.
fn extended<T: Entry>(basis: MatRef<T>, mut more: Mat<T>) -> Result<Mat<T>> {
    /// Among vectors of length 1, a direction with a smaller squared length is mostly rounding.
    const LOST: f64 = 1e-13;
    // The second pass mends what rounding left in the first.
    for _ in 0..2 {
        let along_basis = basis.adjoint() * &more;
        add_product(&mut more, -1.0, basis, along_basis.as_ref());
        normalise(&mut more);
        // The eigenvectors of the overlaps are orthogonal combinations, of these squared lengths.
        let (squares, directions) = projected(more.as_ref(), more.as_ref())?;
        let lost = squares.partition_point(|&square| square < LOST);
        let inverse_lengths = squares[lost..]
            .iter()
            .map(|square| square.sqrt().recip())
            .collect_vec();
        more = &more * (directions.get(.., lost..) * diagonal::<T>(&inverse_lengths));
        if inverse_lengths.is_empty() {
            break;
        }
    }
    Ok(side_by_side(basis, more.as_ref()))
}

/// The Cholesky factor of a positive matrix: where it has entries, and those entries.
fn cholesky<T: Entry>(
    matrix: &SparseColMat<usize, T>,
) -> Result<(SymbolicCholesky<usize>, Vec<T>)> {
    let pattern = factorize_symbolic_cholesky(
        matrix.symbolic(),
        Side::Lower,
        Default::default(),
        Default::default(),
    )
    .map_err(failed)?;
    let bytes = pattern.len_val() * size_of::<T>();
    require!(
        bytes <= MAX_BYTES,
        "the sparse factor would take {} GB, more than the limit of {}; take fewer sites",
        bytes.div_ceil(1 << 30),
        MAX_BYTES >> 30
    );
    let mut factor = vec![T::of(Complex64::ZERO); pattern.len_val()];
    let mut scratch =
        MemBuffer::new(pattern.factorize_numeric_llt_scratch::<T>(Par::Seq, Default::default()));
    let no_regularisation = Default::default();
    let stack = MemStack::new(&mut scratch);
    pattern
        .factorize_numeric_llt(
            &mut factor,
            matrix.as_ref(),
            Side::Lower,
            no_regularisation,
            Par::Seq,
            stack,
            Default::default(),
        )
        .map_err(failed)?;
    Ok((pattern, factor))
}

/// The best approximations to the lowest states of A² within some basis.
struct Approximation<T> {
    /// Their eigenvalues of A², ascending.
    squares: Vec<f64>,
    states: Mat<T>,
    /// A² x − λ x for each state x.
    errors: Mat<T>,
    /// The part of each that came from outside the previous states.
    steps: Mat<T>,
}

/// Whether the last of these `residuals` ends the search.
fn is_good_enough(residuals: &[f64]) -> bool {
    /// It has stopped falling if this many rounds have not halved it.
    const PATIENCE: usize = 4;
    let last = residuals[residuals.len() - 1];
    let is_stuck = residuals
        .iter()
        .nth_back(PATIENCE)
        .is_some_and(|old| last > old / 2.0);
    last <= if is_stuck { ACCEPTABLE } else { CONVERGED }
}

impl<T: Entry> Shifted<T> {
    /// Sets up a search with `block` vectors, if the memory allows it.
    fn new(matrix: &Sparse, target: f64, scale: f64, block: usize) -> Result<Self> {
        /// How many blocks of vectors a round holds at once.
        const BLOCKS: usize = 10;
        let size = matrix.size();
        require!(
            size * block * BLOCKS <= MAX_BYTES / size_of::<T>(),
            "so many levels of {size} sites need more than the limit of {} GB",
            MAX_BYTES >> 30
        );
        let shift = (0..size).map(|at| (at, at, Complex64::from(-target)));
        let triplet = |(row, column, entry)| Triplet::new(row, column, T::of(entry / scale));
        let triplets = matrix.entries().chain(shift).map(triplet).collect_vec();
        let matrix = SparseColMat::try_new_from_triplets(size, size, &triplets).map_err(failed)?;
        drop(triplets);
        let one = T::of(Complex64::ONE);
        let mut square = sparse_sparse_matmul(matrix.as_ref(), matrix.as_ref(), one, Par::Seq)
            .map_err(failed)?;
        for at in 0..size {
            square[(at, at)] = T::of(square[(at, at)].widened() + FLOOR);
        }
        let (pattern, factor) = cholesky(&square)?;
        Ok(Self {
            matrix,
            pattern,
            factor,
        })
    }

    /// A times some vectors.
    fn times(&self, vectors: MatRef<T>) -> Mat<T> {
        let mut product = Mat::zeros(vectors.nrows(), vectors.ncols());
        let one = T::of(Complex64::ONE);
        sparse_dense_matmul(
            product.as_mut(),
            Accum::Add,
            self.matrix.as_ref(),
            vectors,
            one,
            Par::Seq,
        );
        product
    }

    /// (A² + [`FLOOR`])⁻¹ times some vectors.
    fn preconditioned(&self, mut vectors: Mat<T>) -> Mat<T> {
        let mut scratch = MemBuffer::new(
            self.pattern
                .solve_in_place_scratch::<T>(vectors.ncols(), Par::Seq),
        );
        let factor = LltRef::new(&self.pattern, &self.factor);
        factor.solve_in_place_with_conj(
            Conj::No,
            vectors.as_mut(),
            Par::Seq,
            MemStack::new(&mut scratch),
        );
        vectors
    }

    /// The `count` eigenvalues of A within an orthonormal `basis` that are nearest to 0.
    fn within(&self, basis: MatRef<T>, count: usize) -> Result<Nearest> {
        let images = self.times(basis);
        let (values, mixing) = projected(basis, images.as_ref())?;
        // A x − λ x, for each x = basis · mixing.
        let mut errors = images * &mixing;
        add_product(
            &mut errors,
            -1.0,
            basis,
            (mixing * diagonal::<T>(&values)).as_ref(),
        );
        let residuals = errors.col_iter().map(|error| error.norm_l2()).collect_vec();
        // A mix of ±λ has a value near 0 too, so the vectors are ranked by ‖A x‖.
        let length = |at: usize| values[at].hypot(residuals[at]);
        let best = (0..values.len())
            .k_smallest_by(count, |&a, &b| length(a).total_cmp(&length(b)))
            .collect_vec();
        Ok(Nearest {
            values: best.iter().map(|&at| values[at]).collect(),
            residual: best.iter().map(|&at| residuals[at]).fold(0.0, f64::max),
        })
    }

    /// The eigenvalues of A, from `states` of A². One of those may mix λ with −λ, and its image under
    /// A then parts them.
    fn signed(&self, states: MatRef<T>) -> Result<Nearest> {
        /// A new direction is kept if its square is at most this many times the last wanted one. The
        /// image of a state that needs none is mostly rounding, and has a far larger square.
        const REACH: f64 = 1.5;
        let count = states.ncols();
        let plain = self.within(states, count)?;
        if plain.residual <= CONVERGED {
            return Ok(plain);
        }
        let basis = extended(states, self.times(states))?;
        let images = self.times(basis.as_ref());
        let (squares, mixing) = projected(images.as_ref(), images.as_ref())?;
        let largest = REACH * squares[count - 1].abs() + f64::EPSILON;
        let kept = squares.partition_point(|&square| square <= largest);
        let parted = self.within((basis * mixing.get(.., ..kept)).as_ref(), count)?;
        Ok(if parted.residual < plain.residual {
            parted
        } else {
            plain
        })
    }

    /// The lowest `block` states of A² within an orthonormal `basis`, whose first `block` columns
    /// are the previous states.
    fn approximate(&self, basis: Mat<T>, block: usize) -> Result<Approximation<T>> {
        let images = self.times(basis.as_ref());
        let (mut squares, mixing) = projected(images.as_ref(), images.as_ref())?;
        squares.truncate(block);
        let lowest = mixing.get(.., ..block);
        let mut errors = self.times((images * lowest).as_ref());
        let states = &basis * lowest;
        add_product(
            &mut errors,
            -1.0,
            states.as_ref(),
            diagonal::<T>(&squares).as_ref(),
        );
        let steps = basis.get(.., block..) * lowest.get(block.., ..);
        Ok(Approximation {
            squares,
            states,
            errors,
            steps,
        })
    }

    /// The `count` eigenvalues of A nearest to 0. Each round searches the span of the last states,
    /// their preconditioned errors and their last steps.
    fn search(&self, count: usize, block: usize, go_on: &dyn Fn(usize) -> bool) -> Result<Nearest> {
        /// The residual is worth a look once the last wanted square changes by less than this share
        /// in a round, or by no more than rounding.
        const SETTLED: f64 = 1e-5;
        const ROUNDING: f64 = 100.0 * f64::EPSILON;
        let size = self.matrix.nrows();
        let mut random = fastrand::Rng::with_seed(1);
        let start = Mat::from_fn(size, block, |_, _| {
            T::of(Complex64::new(random.f64() - 0.5, random.f64() - 0.5))
        });
        let mut basis = extended(Mat::<T>::zeros(size, 0).as_ref(), start)?;
        let mut previous = f64::INFINITY;
        let mut residuals = Vec::new();
        for round in 0..MAX_ROUNDS {
            require!(go_on(round), "interrupted");
            let Approximation {
                squares,
                states,
                errors,
                steps,
            } = self.approximate(basis, block)?;
            let last_wanted = squares[count - 1];
            if (previous - last_wanted).abs() <= SETTLED * last_wanted + ROUNDING {
                let found = self.signed(states.get(.., ..count))?;
                residuals.push(found.residual);
                if is_good_enough(&residuals) {
                    return Ok(found);
                }
            }
            previous = last_wanted;
            let directions = side_by_side(self.preconditioned(errors).as_ref(), steps.as_ref());
            basis = extended(states.as_ref(), directions)?;
        }
        Err(invalid!(
            "the levels did not settle in {MAX_ROUNDS} rounds: they lie far from `near`, and close together. Move it \
            towards them, or ask for fewer"
        ))
    }
}
