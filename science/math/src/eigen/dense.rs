//! Dense matrices. faer does the large work, behind functions that are not generic, so that it compiles once.

use crate::kernels::determinant::determinant;
use crate::{Complex64, Result, invalid};
use faer::{MatMut, MatRef, Side};
use std::ops::{Index, IndexMut, Mul};

/// A complex matrix, stored by rows.
#[derive(Clone, Debug, PartialEq)]
pub struct CMatrix {
    /// How many rows it has.
    pub rows: usize,
    /// How many columns it has.
    pub columns: usize,
    /// Row after row.
    pub entries: Vec<Complex64>,
}

impl Index<(usize, usize)> for CMatrix {
    type Output = Complex64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &Complex64 {
        &self.entries[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for CMatrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Complex64 {
        &mut self.entries[row * self.columns + column]
    }
}

impl Mul for &CMatrix {
    type Output = CMatrix;

    fn mul(self, other: &CMatrix) -> CMatrix {
        /// Up to this size a plain loop that skips zeros is the faster.
        const SMALL: usize = 12;
        assert_eq!(self.columns, other.rows, "the shapes of a product must fit");
        let mut product = CMatrix::zeros(self.rows, other.columns);
        if self.rows.min(self.columns).min(other.columns) > SMALL {
            let target =
                MatMut::from_row_major_slice_mut(&mut product.entries, self.rows, other.columns);
            faer::linalg::matmul::matmul(
                target,
                faer::Accum::Replace,
                self.view(),
                other.view(),
                Complex64::ONE,
                faer::Par::Seq,
            );
            return product;
        }
        // Row i of the product is the sum of the other's rows k, each times the entry (i, k).
        let target_rows = product.entries.chunks_exact_mut(other.columns.max(1));
        for (i, target) in target_rows.enumerate() {
            for (k, factor) in self.row(i).iter().enumerate() {
                if *factor == Complex64::ZERO {
                    continue;
                }
                for (entry, other) in target.iter_mut().zip(other.row(k)) {
                    *entry += factor * other;
                }
            }
        }
        product
    }
}

fn unconverged<E>(_: E) -> crate::Error {
    invalid!("the eigensolver did not converge; the matrix may hold numbers too large to square")
}

impl CMatrix {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            columns,
            entries: vec![Complex64::ZERO; rows * columns],
        }
    }

    /// From the entry at each row and column.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Complex64,
    ) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for i in 0..rows {
            for j in 0..columns {
                matrix[(i, j)] = entry(i, j);
            }
        }
        matrix
    }

    /// The unit matrix.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| f64::from(i == j).into())
    }

    /// From rows of one length.
    pub fn from_rows(rows: &[Vec<Complex64>]) -> Self {
        Self::from_fn(rows.len(), rows.first().map_or(0, Vec::len), |i, j| {
            rows[i][j]
        })
    }

    /// As a list of rows.
    pub fn to_rows(&self) -> Vec<Vec<Complex64>> {
        (0..self.rows).map(|i| self.row(i).to_vec()).collect()
    }

    /// One row.
    pub fn row(&self, i: usize) -> &[Complex64] {
        &self.entries[i * self.columns..(i + 1) * self.columns]
    }

    /// The given columns, side by side.
    pub fn select_columns(&self, columns: &[usize]) -> Self {
        Self::from_fn(self.rows, columns.len(), |i, j| self[(i, columns[j])])
    }

    /// A function of each entry.
    pub fn map(&self, convert: impl Fn(Complex64) -> Complex64) -> Self {
        Self {
            entries: self.entries.iter().copied().map(convert).collect(),
            ..*self
        }
    }

    /// This times a number.
    pub fn scaled(&self, factor: Complex64) -> Self {
        self.map(|entry| entry * factor)
    }

    /// The complex conjugate of each entry.
    pub fn conjugate(&self) -> Self {
        self.map(|entry| entry.conj())
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].conj())
    }

    /// Adds `factor` times a matrix of the same shape.
    pub fn add_scaled(&mut self, factor: Complex64, other: &Self) {
        for (entry, other) in self.entries.iter_mut().zip(&other.entries) {
            *entry += factor * other;
        }
    }

    /// The sum of the diagonal.
    pub fn trace(&self) -> Complex64 {
        (0..self.rows).map(|i| self[(i, i)]).sum()
    }

    /// The product of the pivots of Gaussian elimination, with a sign for each exchange of rows.
    pub fn determinant(&self) -> Complex64 {
        if self.rows == 0 {
            return Complex64::ONE;
        }
        determinant(&self.entries, self.rows)
    }

    /// tr(A† B).
    pub fn inner(&self, other: &Self) -> Complex64 {
        self.entries
            .iter()
            .zip(&other.entries)
            .map(|(a, b)| a.conj() * b)
            .sum()
    }

    /// The largest difference between two entries.
    pub fn distance(&self, other: &Self) -> f64 {
        self.entries
            .iter()
            .zip(&other.entries)
            .map(|(a, b)| (a - b).norm_sqr())
            .fold(0.0, f64::max)
            .sqrt()
    }

    /// The Kronecker product, in which the index of `other` runs fastest.
    pub fn kronecker(&self, other: &Self) -> Self {
        let rows = other.rows;
        let columns = other.columns;
        Self::from_fn(self.rows * rows, self.columns * columns, |i, j| {
            self[(i / rows, j / columns)] * other[(i % rows, j % columns)]
        })
    }

    /// Square blocks along the diagonal.
    pub fn direct_sum(blocks: &[&Self]) -> Self {
        let size = blocks.iter().map(|block| block.rows).sum();
        let mut sum = Self::zeros(size, size);
        let mut start = 0;
        for block in blocks {
            for (i, j) in itertools::iproduct!(0..block.rows, 0..block.rows) {
                sum[(start + i, start + j)] = block[(i, j)];
            }
            start += block.rows;
        }
        sum
    }

    fn view(&self) -> MatRef<'_, Complex64> {
        MatRef::from_row_major_slice(&self.entries, self.rows, self.columns)
    }

    /// The eigenvalues of a Hermitian matrix, ascending.
    pub fn eigenvalues(&self) -> Result<Vec<f64>> {
        if self.entries.iter().any(|entry| entry.im != 0.0) {
            return self
                .view()
                .self_adjoint_eigenvalues(Side::Lower)
                .map_err(unconverged);
        }
        // Real arithmetic is several times as fast.
        faer::Mat::from_fn(self.rows, self.rows, |i, j| self[(j, i)].re)
            .self_adjoint_eigenvalues(Side::Lower)
            .map_err(unconverged)
    }

    /// The eigenvalues of a Hermitian matrix, ascending, and its eigenvectors as columns.
    pub fn eigen(&self) -> Result<(Vec<f64>, Self)> {
        let solved = self
            .view()
            .self_adjoint_eigen(Side::Lower)
            .map_err(unconverged)?;
        let values = (0..self.rows).map(|i| solved.S()[i].re).collect();
        let vectors = Self::from_fn(self.rows, self.rows, |i, j| solved.U()[(i, j)]);
        Ok((values, vectors))
    }

    /// A⁻¹ B, by elimination with partial pivoting.
    pub fn solve(&self, right: &Self) -> Self {
        let [solved] = self.solve_each([right]);
        solved
    }

    /// A⁻¹ B for each of some B, from one elimination.
    #[doc(hidden)]
    pub fn solve_each<const N: usize>(&self, rights: [&Self; N]) -> [Self; N] {
        let mut solutions = rights.map(Self::clone);
        self.solve_in_place(&mut solutions);
        solutions
    }

    fn solve_in_place(&self, rights: &mut [Self]) {
        let factors = self.view().partial_piv_lu();
        for right in rights {
            let solved = faer::linalg::solvers::Solve::solve(&factors, right.view());
            *right = Self::from_fn(right.rows, right.columns, |i, j| solved[(i, j)]);
        }
    }

    /// f(A) of a Hermitian matrix.
    pub fn function(&self, f: impl Fn(f64) -> f64) -> Result<Self> {
        let (values, vectors) = self.eigen()?;
        let scaled = Self::from_fn(self.rows, self.rows, |i, j| vectors[(i, j)] * f(values[j]));
        Ok(&scaled * &vectors.adjoint())
    }

    /// A (A† A)^(−1/2): the nearest matrix with orthonormal columns, to one whose columns are independent.
    pub fn nearest_unitary(&self) -> Result<Self> {
        Ok(self * &(&self.adjoint() * self).function(|square| square.sqrt().recip())?)
    }
}
