//! Small vectors and matrices as arrays, of integers, fractions or floats.

use num_traits::Num;
use std::array::from_fn;

/// A square matrix, as an array of rows.
pub type Matrix<T, const N: usize = 3> = [[T; N]; N];

/// The unit matrix.
pub fn identity<T: Num, const N: usize>() -> Matrix<T, N> {
    from_fn(|i| from_fn(|j| if i == j { T::one() } else { T::zero() }))
}

/// a · b, without complex conjugation.
#[inline]
pub fn dot<T: Num + Copy, const N: usize>(a: &[T; N], b: &[T; N]) -> T {
    (0..N).fold(T::zero(), |sum, i| sum + a[i] * b[i])
}

/// a + b.
#[inline]
pub fn add<T: Num + Copy, const N: usize>(a: &[T; N], b: &[T; N]) -> [T; N] {
    from_fn(|i| a[i] + b[i])
}

/// a − b.
#[inline]
pub fn subtract<T: Num + Copy, const N: usize>(a: &[T; N], b: &[T; N]) -> [T; N] {
    from_fn(|i| a[i] - b[i])
}

/// The Euclidean length.
pub fn norm<const N: usize>(a: &[f64; N]) -> f64 {
    dot(a, a).sqrt()
}

/// a × b.
#[inline]
pub fn cross<T: Num + Copy>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// Mᵀ.
#[inline]
pub fn transpose<T: Copy, const N: usize>(m: &Matrix<T, N>) -> Matrix<T, N> {
    from_fn(|i| from_fn(|j| m[j][i]))
}

/// Each entry converted, as from integers to floats.
#[inline]
pub fn map<T: Copy, U, const N: usize>(m: &Matrix<T, N>, convert: impl Fn(T) -> U) -> Matrix<U, N> {
    from_fn(|i| from_fn(|j| convert(m[i][j])))
}

/// M v, for a column v.
#[inline]
pub fn times_column<T: Num + Copy, const N: usize>(m: &Matrix<T, N>, v: &[T; N]) -> [T; N] {
    from_fn(|i| dot(&m[i], v))
}

/// v M, for a row v.
#[inline]
pub fn row_times<T: Num + Copy, const N: usize>(v: &[T; N], m: &Matrix<T, N>) -> [T; N] {
    from_fn(|j| (0..N).fold(T::zero(), |sum, i| sum + v[i] * m[i][j]))
}

/// The product A B.
#[inline]
pub fn multiply<T: Num + Copy, const N: usize>(a: &Matrix<T, N>, b: &Matrix<T, N>) -> Matrix<T, N> {
    from_fn(|i| row_times(&a[i], b))
}

/// The sum of the diagonal.
pub fn trace<T: Num + Copy, const N: usize>(m: &Matrix<T, N>) -> T {
    (0..N).fold(T::zero(), |sum, i| sum + m[i][i])
}

/// det M.
#[inline]
pub fn determinant<T: Num + Copy>(m: &Matrix<T>) -> T {
    dot(&m[0], &cross(&m[1], &m[2]))
}

/// det M · M⁻¹.
#[inline]
pub fn adjugate<T: Num + Copy>(m: &Matrix<T>) -> Matrix<T> {
    transpose(&[
        cross(&m[1], &m[2]),
        cross(&m[2], &m[0]),
        cross(&m[0], &m[1]),
    ])
}

/// The inverse of a matrix known to have one; for integers, of a unimodular one.
pub fn inverse<T: Num + Copy>(m: &Matrix<T>) -> Matrix<T> {
    let volume = determinant(m);
    map(&adjugate(m), |entry| entry / volume)
}

/// The first entries of `v`, then zeros.
pub fn padded_vector<T: Num + Copy, const N: usize>(v: &[T]) -> [T; N] {
    from_fn(|i| v.get(i).copied().unwrap_or(T::zero()))
}

/// `rows` in the upper left corner of the identity.
pub fn padded<T: Num + Copy, const N: usize>(rows: &[Vec<T>]) -> Matrix<T, N> {
    from_fn(|i| {
        rows.get(i)
            .map_or(identity::<T, N>()[i], |row| padded_vector(row))
    })
}

/// The upper left d×d corner.
pub fn corner<T: Copy, const N: usize>(m: &Matrix<T, N>, dimension: usize) -> Vec<Vec<T>> {
    m[..dimension]
        .iter()
        .map(|row| row[..dimension].to_vec())
        .collect()
}

/// A basis of ℤ³ whose first two rows span the plane `normal` · v = 0, and whose third is in the
/// next layer.
pub fn layer_basis(normal: [i64; 3]) -> Matrix<i64> {
    let mut basis = identity::<i64, 3>();
    // `heights[i]` is always `normal` · `basis[i]`. Euclid's algorithm clears the first two.
    let mut heights = normal;
    for i in 0..2 {
        while heights[i] != 0 {
            let factor = heights[2] / heights[i];
            heights[2] %= heights[i];
            basis[2] = subtract(&basis[2], &basis[i].map(|n| factor * n));
            heights.swap(i, 2);
            basis.swap(i, 2);
        }
    }
    basis
}
