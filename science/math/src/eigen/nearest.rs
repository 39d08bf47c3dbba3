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
/// The residual that ends the search, and the one that is enough once it has stopped falling.
const RESIDUALS: [f64; 2] = [1e-10, 1e-6];
const MAX_ROUNDS: usize = 400;
/// The most bytes of the factor, and of the vectors.
const MAX_BYTES: usize = 8 << 30;
/// Up to this size, the whole spectrum is found sooner.
const DENSE: usize = 300;

/// Eigenvalues, ascending.
#[derive(Clone, Debug)]
pub struct Nearest {
    pub values: Vec<f64>,
    /// The greatest ‖Hv − λv‖. Each value lies at least this near to a true one.
    pub residual: f64,
}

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

/// The `count` eigenvalues nearest to `target`, or all if there are fewer. `go_on` is asked before each round, and is told its number.
pub fn nearest(
    matrix: &Sparse,
    target: f64,
    count: usize,
    go_on: &dyn Fn(usize) -> bool,
) -> Result<Nearest> {
    let size = matrix.size();
    let [low, high] = matrix.bounds();
    require!(count > 0, "`count` must be positive");
    let target = target.clamp(low, high);
    let block = count + (count / 2).max(6);
    let found = if size <= DENSE.max(4 * block) || low == high {
        let mut all = vec![low; size];
        if low < high {
            let mut dense = CMatrix::zeros(size, size);
            matrix
                .entries()
                .for_each(|(row, column, entry)| dense[(row, column)] += entry);
            all = dense.eigenvalues()?;
        }
        let values = all.into_iter().k_smallest_by(count, |a, b| {
            (a - target).abs().total_cmp(&(b - target).abs())
        });
        Nearest {
            values: values.collect(),
            residual: 0.0,
        }
    } else {
        let scale = (high - target).max(target - low);
        let Nearest { values, residual } = if matrix.entries().all(|(.., entry)| entry.im == 0.0) {
            Shifted::<f64>::new(matrix, target, scale, block)?.search(count, block, go_on)
        } else {
            Shifted::<Complex64>::new(matrix, target, scale, block)?.search(count, block, go_on)
        }?;
        Nearest {
            values: values.iter().map(|value| target + scale * value).collect(),
            residual: scale * residual,
        }
    };
    Ok(Nearest {
        values: found.values.into_iter().sorted_by(f64::total_cmp).collect(),
        ..found
    })
}

/// A = (H − σ) / scale, and the factor of A² + [`FLOOR`].
struct Shifted<T> {
    matrix: SparseColMat<usize, T>,
    pattern: SymbolicCholesky<usize>,
    factor: Vec<T>,
}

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

/// `target` plus `sign` a b.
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

fn diagonal<T: Entry>(entries: &[f64]) -> Mat<T> {
    Mat::from_fn(entries.len(), entries.len(), |i, j| {
        T::of(if i == j { entries[i] } else { 0.0 }.into())
    })
}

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

/// The orthonormal `basis`, and after it the directions that `more` adds.
fn extended<T: Entry>(basis: MatRef<T>, mut more: Mat<T>) -> Result<Mat<T>> {
    /// Among vectors of length 1, a direction with a smaller squared length is mostly rounding.
    const LOST: f64 = 1e-13;
    // The second pass mends what rounding left in the first.
    for _ in 0..2 {
        let overlaps = basis.adjoint() * &more;
        add_product(&mut more, -1.0, basis, overlaps.as_ref());
        for column in more.col_iter_mut() {
            let inverse = column.norm_l2().max(f64::MIN_POSITIVE).recip();
            column
                .iter_mut()
                .for_each(|entry| *entry = T::of(entry.widened() * inverse));
        }
        let (squares, directions) = projected(more.as_ref(), more.as_ref())?;
        let lost = squares.partition_point(|&square| square < LOST);
        let lengths = squares[lost..]
            .iter()
            .map(|square| square.sqrt().recip())
            .collect_vec();
        more = &more * (directions.get(.., lost..) * diagonal::<T>(&lengths));
        if lengths.is_empty() {
            break;
        }
    }
    Ok(side_by_side(basis, more.as_ref()))
}

impl<T: Entry> Shifted<T> {
    fn new(matrix: &Sparse, target: f64, scale: f64, block: usize) -> Result<Self> {
        /// How many blocks of vectors a round holds at once.
        const BLOCKS: usize = 10;
        let size = matrix.size();
        let most = MAX_BYTES / size_of::<T>();
        require!(
            size * block * BLOCKS <= most,
            "so many levels of {size} sites need more than the limit of {} GB",
            MAX_BYTES >> 30
        );
        let entries = matrix
            .entries()
            .chain((0..size).map(|at| (at, at, (-target).into())));
        let entries = entries
            .map(|(row, column, entry)| Triplet::new(row, column, T::of(entry / scale)))
            .collect_vec();
        let matrix = SparseColMat::try_new_from_triplets(size, size, &entries).map_err(failed)?;
        drop(entries);
        let mut square = sparse_sparse_matmul(
            matrix.as_ref(),
            matrix.as_ref(),
            T::of(1.0.into()),
            Par::Seq,
        )
        .map_err(failed)?;
        (0..size).for_each(|at| square[(at, at)] = T::of(square[(at, at)].widened() + FLOOR));
        let pattern = factorize_symbolic_cholesky(
            square.symbolic(),
            Side::Lower,
            Default::default(),
            Default::default(),
        )
        .map_err(failed)?;
        require!(
            pattern.len_val() <= most,
            "the sparse factor would take {} GB, more than the limit of {}; take fewer sites",
            (pattern.len_val() * size_of::<T>()).div_ceil(1 << 30),
            MAX_BYTES >> 30
        );
        let mut factor = vec![T::of(Complex64::ZERO); pattern.len_val()];
        let mut scratch = MemBuffer::new(
            pattern.factorize_numeric_llt_scratch::<T>(Par::Seq, Default::default()),
        );
        let plain = Default::default();
        let stack = MemStack::new(&mut scratch);
        pattern
            .factorize_numeric_llt(
                &mut factor,
                square.as_ref(),
                Side::Lower,
                plain,
                Par::Seq,
                stack,
                Default::default(),
            )
            .map_err(failed)?;
        Ok(Self {
            matrix,
            pattern,
            factor,
        })
    }

    fn times(&self, vectors: MatRef<T>) -> Mat<T> {
        let mut product = Mat::zeros(vectors.nrows(), vectors.ncols());
        sparse_dense_matmul(
            product.as_mut(),
            Accum::Add,
            self.matrix.as_ref(),
            vectors,
            T::of(1.0.into()),
            Par::Seq,
        );
        product
    }

    fn solved(&self, mut vectors: Mat<T>) -> Mat<T> {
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

    /// The `count` least eigenvalues of A within an orthonormal `basis`.
    fn within(&self, basis: MatRef<T>, count: usize) -> Result<Nearest> {
        let images = self.times(basis);
        let (values, mixing) = projected(basis, images.as_ref())?;
        let mut residuals = images * &mixing;
        add_product(
            &mut residuals,
            -1.0,
            basis,
            (mixing * diagonal::<T>(&values)).as_ref(),
        );
        let pairs = values
            .into_iter()
            .zip(residuals.col_iter().map(|residual| residual.norm_l2()));
        let (values, residuals): (Vec<_>, Vec<_>) = pairs
            .k_smallest_by(count, |a, b| a.0.hypot(a.1).total_cmp(&b.0.hypot(b.1)))
            .unzip();
        Ok(Nearest {
            values,
            residual: residuals.into_iter().fold(0.0, f64::max),
        })
    }

    /// The eigenvalues of A, from `states` of A². One of those may mix λ with −λ, and its image under A then parts them.
    fn signed(&self, states: MatRef<T>) -> Result<Nearest> {
        let count = states.ncols();
        let plain = self.within(states, states.ncols())?;
        if plain.residual <= RESIDUALS[0] {
            return Ok(plain);
        }
        // The image of a state that needs none is mostly rounding, and is left out by its large square.
        let basis = extended(states, self.times(states))?;
        let images = self.times(basis.as_ref());
        let (squares, mixing) = projected(images.as_ref(), images.as_ref())?;
        let kept = squares
            .partition_point(|&square| square <= 1.5 * squares[count - 1].abs() + f64::EPSILON);
        let parted = self.within((basis * mixing.get(.., ..kept)).as_ref(), count)?;
        Ok(if parted.residual < plain.residual {
            parted
        } else {
            plain
        })
    }

    fn search(&self, count: usize, block: usize, go_on: &dyn Fn(usize) -> bool) -> Result<Nearest> {
        /// The residual is worth a look once the last wanted square changes by less than this share in a round.
        const SETTLED: f64 = 1e-5;
        /// It has stopped falling if this many looks have not halved it.
        const PATIENCE: usize = 4;
        let size = self.matrix.nrows();
        let mut random = fastrand::Rng::with_seed(1);
        let none = || Mat::<T>::zeros(size, 0);
        let start = Mat::from_fn(size, block, |_, _| {
            T::of(Complex64::new(random.f64() - 0.5, random.f64() - 0.5))
        });
        let mut basis = extended(none().as_ref(), start)?;
        let mut last = f64::INFINITY;
        let mut residuals = Vec::new();
        for round in 0..MAX_ROUNDS {
            require!(go_on(round), "interrupted");
            let images = self.times(basis.as_ref());
            let (squares, mixing) = projected(images.as_ref(), images.as_ref())?;
            let lowest = mixing.get(.., ..block);
            let mut errors = self.times((images * lowest).as_ref());
            let states = &basis * lowest;
            let step = basis.get(.., block..) * lowest.get(block.., ..);
            drop(basis);
            if (last - squares[count - 1]).abs()
                <= SETTLED * squares[count - 1] + 100.0 * f64::EPSILON
            {
                let found = self.signed(states.get(.., ..count))?;
                let is_stuck = residuals
                    .iter()
                    .nth_back(PATIENCE - 1)
                    .is_some_and(|old| found.residual > old / 2.0);
                if found.residual <= RESIDUALS[usize::from(is_stuck)] {
                    return Ok(found);
                }
                residuals.push(found.residual);
            }
            last = squares[count - 1];
            add_product(
                &mut errors,
                -1.0,
                states.as_ref(),
                diagonal::<T>(&squares[..block]).as_ref(),
            );
            basis = extended(
                states.as_ref(),
                side_by_side(self.solved(errors).as_ref(), step.as_ref()),
            )?;
        }
        Err(invalid!(
            "the levels did not settle in {MAX_ROUNDS} rounds: they lie far from `near`, and close together. Move it towards them, or ask for fewer"
        ))
    }
}
