//! Short bases of a lattice, by LLL and by Minkowski reduction.

use crate::fixed::{self, Matrix};
use crate::rows::{self, Rows};
use crate::short_vectors::{GramSchmidt, TailCondition};
use crate::{Error, Result, gcd, invalid};

/// A vector counts as shorter only below this share of the other's squared length, so that ties do
/// not cycle.
const SHORTER: f64 = 1.0 - 1e-10;
/// Lovász's δ. Any value above the customary 3/4 meets that condition too.
const LOVASZ: f64 = 0.99;
/// A basis is size-reduced if no |μ| exceeds a half. The margin keeps rounding from cycling a tie.
const MAX_MU: f64 = 0.5 + 1e-7;
/// A height this small, beside the longest given vector, is the rounding error of dependent
/// vectors.
const FLAT: f64 = 1e-12;
/// Far more exchanges than any basis of 64-bit floats needs.
const MAX_STEPS: usize = 100_000;
/// Floats hold the integers below this exactly. Only dependent vectors need larger coefficients.
const MAX_COEFFICIENT: u64 = 1 << 53;

/// A short basis of a lattice.
#[derive(Clone, Debug)]
pub struct Reduced {
    /// Its vectors, as rows.
    pub basis: Rows<f64>,
    /// The unimodular matrix with basis = transform · the given basis.
    pub transform: Rows<i64>,
}

impl Reduced {
    fn swap(&mut self, i: usize, j: usize) {
        self.basis.swap(i, j);
        self.transform.swap(i, j);
    }

    /// Adds `factor` times vector `source` to vector `target`. The sum is rebuilt from the `given`
    /// basis, so that rounding errors do not pile up.
    fn add(&mut self, given: &[Vec<f64>], target: usize, factor: i64, source: usize) -> Result<()> {
        let mut row = self.transform[target].clone();
        let overflows = rows::add_multiple(&mut row, factor, &self.transform[source]).is_err();
        if overflows || row.iter().any(|n| n.unsigned_abs() >= MAX_COEFFICIENT) {
            return Err(Error::Singular);
        }
        self.basis[target] = rows::lattice_vector(&row, given);
        self.transform[target] = row;
        Ok(())
    }

    /// LLL, leaving the vectors before `start` as they are.
    fn lll_from(&mut self, given: &[Vec<f64>], start: usize) -> Result<()> {
        let squares = given.iter().map(|row| rows::dot(row, row));
        let least_height = FLAT * FLAT * squares.fold(0.0, f64::max);
        let is_sound = |&height: &f64| height > least_height && height.is_finite();
        // The vectors before k are reduced.
        let mut k = start;
        for _ in 0..MAX_STEPS {
            let GramSchmidt { mu, heights } =
                GramSchmidt::of(&self.basis[..given.len().min(k + 1)]);
            if !heights.iter().all(is_sound) {
                return Err(Error::Singular);
            }
            if k == given.len() {
                return Ok(());
            }
            if let Some(j) = (0..k).rev().find(|&j| mu[k][j].abs() > MAX_MU) {
                // Vector k leans over vector j by more than half of it.
                self.add(given, k, -mu[k][j].round() as i64, j)?;
            } else if k > start && heights[k] < (LOVASZ - mu[k][k - 1].powi(2)) * heights[k - 1] {
                // Lovász's condition fails: vector k would be much lower in the place before.
                self.swap(k, k - 1);
                k -= 1;
            } else {
                k += 1;
            }
        }
        Err(invalid!(
            "the lattice's reduction did not end within {MAX_STEPS} steps"
        ))
    }

    /// The coefficients of the shortest vector that extends the first `i` to a basis, unless vector
    /// i is as short already.
    fn shorter_extension(&self, i: usize) -> Option<Vec<i64>> {
        let extends_to_basis = TailCondition {
            start: i,
            holds: |tail| tail.iter().fold(0, |all, &x| gcd(all, x)) == 1,
        };
        let mut shortest = None;
        let mut keep_and_shrink = |x: &[i64], square: f64| {
            shortest = Some(x.to_vec());
            SHORTER * square
        };
        let to_beat = SHORTER * rows::dot(&self.basis[i], &self.basis[i]);
        GramSchmidt::of(&self.basis).visit_within(to_beat, extends_to_basis, &mut keep_and_shrink);
        shortest
    }

    /// Makes ±x · basis the vector i, and keeps those before it. The entries of x from i on are
    /// coprime.
    fn insert(&mut self, given: &[Vec<f64>], i: usize, mut x: Vec<i64>) -> Result<()> {
        // Euclid's algorithm on the tail of x, mirrored on the basis, leaves ±1 at i.
        for j in i + 1..x.len() {
            while x[j] != 0 {
                self.add(given, j, x[i] / x[j], i)?;
                x[i] %= x[j];
                x.swap(i, j);
                self.swap(i, j);
            }
        }
        (0..i).try_for_each(|j| self.add(given, i, x[j] * x[i], j))
    }
}

/// The reduction of Lenstra, Lenstra and Lovász (1982). It refuses dependent vectors.
pub fn lll(basis: &[Vec<f64>]) -> Result<Reduced> {
    let mut reduced = Reduced {
        basis: basis.to_vec(),
        transform: rows::identity(rows::square_size(basis)?),
    };
    reduced.lll_from(basis, 0)?;
    Ok(reduced)
}

/// Minkowski's reduction: each vector is a shortest one that extends those before it to a basis.
pub fn minkowski(basis: &[Vec<f64>]) -> Result<Reduced> {
    let mut reduced = lll(basis)?;
    for i in 0..basis.len() {
        if let Some(shorter) = reduced.shorter_extension(i) {
            reduced.insert(basis, i, shorter)?;
            // Short later vectors keep the next search small.
            reduced.lll_from(basis, i + 1)?;
        }
    }
    Ok(reduced)
}

/// A Minkowski-reduced basis of the superlattice with integer rows `m`, shortest first, where
/// `gram` is the metric of the lattice itself. It does not allocate, and takes up to three
/// dimensions.
///
/// There a sorted basis is reduced once no vector can be shortened by a multiple of an earlier one,
/// nor the third by ± the first ± the second.
#[inline]
pub fn minkowski_small<const N: usize>(m: Matrix<i64, N>, gram: &Matrix<f64, N>) -> Matrix<i64, N> {
    debug_assert!(N <= 3);
    let mut basis = SmallBasis {
        rows: m,
        squares: [0.0; N],
        gram,
    };
    basis.squares = m.map(|row| basis.product(&row, &row));
    while basis.improve_a_pair() || N == 3 && basis.improve_the_third() {}
    basis.rows
}

/// Integer vectors under a metric, with their squared lengths.
struct SmallBasis<'a, const N: usize> {
    rows: Matrix<i64, N>,
    squares: [f64; N],
    gram: &'a Matrix<f64, N>,
}

impl<const N: usize> SmallBasis<'_, N> {
    #[inline]
    fn product(&self, a: &[i64; N], b: &[i64; N]) -> f64 {
        let lowered = fixed::row_times(&a.map(|x| x as f64), self.gram);
        fixed::dot(&lowered, &b.map(|x| x as f64))
    }

    /// Puts `vector` in place `i` if its squared length is below `bound`, and tells whether it did.
    #[inline]
    fn replace_if_below(&mut self, i: usize, vector: [i64; N], bound: f64) -> bool {
        let square = self.product(&vector, &vector);
        if square < bound {
            self.rows[i] = vector;
            self.squares[i] = square;
        }
        square < bound
    }

    /// Sorts or shortens one pair of vectors, and tells whether any needed that.
    #[inline]
    fn improve_a_pair(&mut self) -> bool {
        for i in 1..N {
            for j in 0..i {
                if self.squares[i] < SHORTER * self.squares[j] {
                    self.rows.swap(i, j);
                    self.squares.swap(i, j);
                    return true;
                }
                let lean = self.product(&self.rows[i], &self.rows[j]) / self.squares[j];
                if SHORTER * lean.abs() > 0.5 {
                    // This rounds, and is faster than `round` on plain x86-64.
                    let factor = (lean + 0.5f64.copysign(lean)) as i64;
                    let upright = fixed::subtract(&self.rows[i], &self.rows[j].map(|n| factor * n));
                    if self.replace_if_below(i, upright, self.squares[i]) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Replaces the third vector by a shorter body diagonal, and tells whether there was one.
    #[inline]
    fn improve_the_third(&mut self) -> bool {
        let [a, b, c] = self.rows[..] else {
            return false;
        };
        for (sign_a, sign_b) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let diagonal = std::array::from_fn(|k| c[k] + sign_a * a[k] + sign_b * b[k]);
            if self.replace_if_below(N - 1, diagonal, SHORTER * self.squares[N - 1]) {
                return true;
            }
        }
        false
    }
}

#[test]
fn reduction_finds_the_same_lengths_from_any_basis() {
    let mut random = fastrand::Rng::with_seed(2);
    let lengths = |basis: &[Vec<f64>]| {
        basis
            .iter()
            .map(|row| rows::dot(row, row))
            .collect::<Vec<_>>()
    };
    for trial in 0..200 {
        let size = 2 + trial % 4;
        let basis: Rows<f64> = (0..size)
            .map(|_| (0..size).map(|_| random.f64() - 0.5).collect())
            .collect();
        let mut skew = rows::identity::<i64>(size);
        for _ in 0..8 {
            let i = random.usize(..size);
            let factor = random.i64(-3..4);
            skew[i] = skew[i]
                .iter()
                .zip(&skew[(i + 1) % size])
                .map(|(a, b)| a + factor * b)
                .collect();
        }
        let expected = lengths(&minkowski(&basis).unwrap().basis);
        let mut found = vec![
            minkowski(&rows::multiply(&rows::floats(&skew), &basis))
                .unwrap()
                .basis,
        ];
        if size == 3 {
            let small =
                minkowski_small::<3>(fixed::padded(&skew), &fixed::padded(&rows::gram(&basis)));
            found.push(rows::multiply(
                &rows::floats(&fixed::corner(&small, 3)),
                &basis,
            ));
        }
        assert!(found.iter().all(|basis| {
            lengths(basis)
                .iter()
                .zip(&expected)
                .all(|(a, b)| (a / b - 1.0).abs() < 1e-7)
        }));
    }
    assert_eq!(
        lll(&[
            vec![0.1, 0.2, 0.3],
            vec![0.4, 0.5, 0.6],
            vec![0.7, 0.8, 0.9]
        ])
        .err(),
        Some(Error::Singular)
    );
}
