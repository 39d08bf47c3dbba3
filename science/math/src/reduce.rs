//! Short bases of a lattice, by LLL and by Minkowski reduction, and its short vectors.

use crate::fixed::{self, Matrix};
use crate::rows::{self, Rows};
use crate::{Error, Result, gcd};

/// A vector counts as shorter only by more than this share of its squared length, so that ties do not cycle.
const SHORTER: f64 = 1.0 - 1e-10;
/// Lovász's δ. Any value above the customary 3/4 meets that condition too.
const LOVASZ: f64 = 0.99;
/// A height this small, beside the longest given vector, is the rounding error of dependent vectors.
const FLAT: f64 = 1e-12;
/// Far more exchanges than any basis of 64-bit floats needs.
const MAX_STEPS: usize = 100_000;

/// basis = transform · the given basis.
#[derive(Clone, Debug)]
pub struct Reduced {
    pub basis: Rows<f64>,
    pub transform: Rows<i64>,
}

/// Gram–Schmidt: bᵢ = bᵢ* + Σ mu[i][j] bⱼ*, and heights[i] = |bᵢ*|².
pub(crate) struct Orthogonal {
    mu: Rows<f64>,
    pub heights: Vec<f64>,
}

impl Orthogonal {
    pub fn of(basis: &[Vec<f64>]) -> Self {
        let mut stars = basis.to_vec();
        let mut mu = rows::identity(basis.len());
        let mut heights = vec![0.0; basis.len()];
        for i in 0..basis.len() {
            for j in 0..i {
                mu[i][j] = rows::dot(&stars[i], &stars[j]) / heights[j];
                stars[i] = stars[i]
                    .iter()
                    .zip(&stars[j])
                    .map(|(a, b)| a - mu[i][j] * b)
                    .collect();
            }
            heights[i] = rows::dot(&stars[i], &stars[i]);
        }
        Self { mu, heights }
    }

    /// Visits the x with |x B|² ≤ `limit` whose entries from `tail` on satisfy `admit`, nearest first at each level
    /// (Schnorr and Euchner 1994). `visit` gives the limit to go on with.
    pub fn search(
        &self,
        mut limit: f64,
        tail: usize,
        admit: fn(&[i64]) -> bool,
        visit: &mut dyn FnMut(&[i64], f64) -> f64,
    ) {
        self.descend(
            &mut vec![0; self.heights.len()],
            self.heights.len(),
            0.0,
            &mut limit,
            (tail, admit),
            visit,
        );
    }

    fn descend(
        &self,
        x: &mut [i64],
        level: usize,
        length: f64,
        limit: &mut f64,
        rule: (usize, fn(&[i64]) -> bool),
        visit: &mut dyn FnMut(&[i64], f64) -> f64,
    ) {
        if level == rule.0 && !rule.1(&x[level..]) {
            return;
        }
        let Some(i) = level.checked_sub(1) else {
            return *limit = visit(x, length);
        };
        let centre = -(level..x.len())
            .map(|j| x[j] as f64 * self.mu[j][i])
            .sum::<f64>();
        let side = if centre >= centre.round() { 1 } else { -1 };
        for step in 0i64.. {
            x[i] = centre.round() as i64
                + side
                    * if step % 2 == 1 {
                        (step + 1) / 2
                    } else {
                        -step / 2
                    };
            let longer = length + (x[i] as f64 - centre).powi(2) * self.heights[i];
            if longer > *limit {
                break;
            }
            self.descend(x, i, longer, limit, rule, visit);
        }
    }
}

impl Reduced {
    fn swap(&mut self, i: usize, j: usize) {
        self.basis.swap(i, j);
        self.transform.swap(i, j);
    }

    /// Adds `factor` times vector `source` to vector `target`. It is rebuilt from `given`, so errors do not pile up.
    fn add(&mut self, given: &[Vec<f64>], target: usize, factor: i64, source: usize) -> Result<()> {
        let sum = |(a, b): (&i64, &i64)| {
            b.checked_mul(factor)?
                .checked_add(*a)
                .filter(|sum| sum.unsigned_abs() < 1 << 53)
        };
        let row: Vec<_> = self.transform[target]
            .iter()
            .zip(&self.transform[source])
            .map(sum)
            .collect::<Option<_>>()
            .ok_or(Error::Singular)?;
        self.basis[target] =
            rows::row_times(&row.iter().map(|&n| n as f64).collect::<Vec<_>>(), given);
        self.transform[target] = row;
        Ok(())
    }

    /// LLL, leaving the first `fixed` vectors as they are.
    fn lll_from(&mut self, given: &[Vec<f64>], fixed: usize) -> Result<()> {
        let flat = FLAT
            * FLAT
            * given
                .iter()
                .map(|row| rows::dot(row, row))
                .fold(0.0, f64::max);
        let mut k = fixed;
        for _ in 0..MAX_STEPS {
            let Orthogonal { mu, heights } =
                Orthogonal::of(&self.basis[..(k + 1).min(given.len())]);
            if !heights
                .iter()
                .all(|&height| height > flat && height.is_finite())
            {
                break;
            } else if k == given.len() {
                return Ok(());
            } else if let Some(j) = (0..k).rev().find(|&j| mu[k][j].abs() > 0.5 + 1e-7) {
                self.add(given, k, -mu[k][j].round() as i64, j)?;
            } else if k > fixed && heights[k] < (LOVASZ - mu[k][k - 1].powi(2)) * heights[k - 1] {
                self.swap(k, k - 1);
                k -= 1;
            } else {
                k += 1;
            }
        }
        Err(Error::Singular)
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

/// Each vector is a shortest one that extends those before it to a basis.
pub fn minkowski(basis: &[Vec<f64>]) -> Result<Reduced> {
    let mut reduced = lll(basis)?;
    for i in 0..basis.len() {
        let mut best = None;
        let primitive = |tail: &[i64]| tail.iter().fold(0, |all, &x| gcd(all, x)) == 1;
        let limit = SHORTER * rows::dot(&reduced.basis[i], &reduced.basis[i]);
        Orthogonal::of(&reduced.basis).search(limit, i, primitive, &mut |x, length| {
            best = Some(x.to_vec());
            SHORTER * length
        });
        let Some(mut x) = best else { continue };
        // Euclid's algorithm on the tail of x, mirrored on the basis, leaves ±1 at i.
        for j in i + 1..basis.len() {
            while x[j] != 0 {
                reduced.add(basis, j, x[i] / x[j], i)?;
                (x[i], x[j]) = (x[j], x[i] % x[j]);
                reduced.swap(i, j);
            }
        }
        (0..i).try_for_each(|j| reduced.add(basis, i, x[j] * x[i], j))?;
        reduced.lll_from(basis, i + 1)?;
    }
    Ok(reduced)
}

/// A Minkowski-reduced basis of the superlattice with integer rows `m`, in up to three dimensions, shortest first.
#[inline]
pub fn minkowski_small<const N: usize>(
    mut m: Matrix<i64, N>,
    gram: &Matrix<f64, N>,
) -> Matrix<i64, N> {
    debug_assert!(N <= 3);
    let product = |a: &[i64; N], b: &[i64; N]| {
        fixed::dot(
            &fixed::row_times(&a.map(|x| x as f64), gram),
            &b.map(|x| x as f64),
        )
    };
    let mut lengths = m.map(|row| product(&row, &row));
    'again: loop {
        for i in 1..N {
            for j in 0..i {
                if lengths[i] < SHORTER * lengths[j] {
                    m.swap(i, j);
                    lengths.swap(i, j);
                    continue 'again;
                }
                let factor = product(&m[i], &m[j]) / lengths[j];
                if SHORTER * factor.abs() > 0.5 {
                    let factor = (factor + 0.5f64.copysign(factor)) as i64;
                    let shorter = std::array::from_fn(|k| m[i][k] - factor * m[j][k]);
                    if product(&shorter, &shorter) < lengths[i] {
                        (m[i], lengths[i]) = (shorter, product(&shorter, &shorter));
                        continue 'again;
                    }
                }
            }
        }
        for (first, second) in [(1, 1), (1, -1), (-1, 1), (-1, -1)]
            .into_iter()
            .filter(|_| N == 3)
        {
            let diagonal =
                std::array::from_fn(|k| m[N - 1][k] + first * m[0][k] + second * m[1 % N][k]);
            if product(&diagonal, &diagonal) < SHORTER * lengths[N - 1] {
                (m[N - 1], lengths[N - 1]) = (diagonal, product(&diagonal, &diagonal));
                continue 'again;
            }
        }
        return m;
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
