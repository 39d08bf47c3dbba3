//! A grid's points as integers, through the Smith form of its matrix (Hart et al. 2019, section 3).
//!
//! With D = A N B, the grid's points are k = B κ with κᵢ = (gᵢ + (A s)ᵢ) / dᵢ and digits 0 ≤ gᵢ <
//! dᵢ. Read as one mixed-radix number, the digits are the point's index. Every κ is a vector of
//! integers over one denominator.

use seitz_base::{At, Result, ensure};
use seitz_math::exact::fraction;
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::{BigInt, Smith, smith_big, widen};
use seitz_math::rows::{self, Rows};
use seitz_math::{gcd, lcm};
use std::array::from_fn;

/// An index fits 32 bits, and a sum of three products of digits 64.
pub const MAX_POINTS: u64 = 1_000_000_000;
/// A shift this close to a simple fraction is that fraction.
const SAME_SHIFT: f64 = 1e-9;
/// The largest denominator of a simple fraction.
const MAX_SHIFT_DENOMINATOR: i64 = 1000;
/// Any other shift is rounded to a multiple of one over this, a multiple of 10⁴ and of every
/// integer up to 16.
const FINEST_SHIFT: i64 = 720_720_000;

/// The k for which N k − s is integer.
#[derive(Clone, Debug)]
pub struct Grid {
    /// d₁ | d₂ | d₃.
    pub(crate) radices: [u64; 3],
    /// κᵢ = (gᵢ `steps`ᵢ + `offsets`ᵢ) / `denominator`, which is below 2⁶⁰.
    pub(crate) denominator: u64,
    steps: [u64; 3],
    offsets: [u64; 3],
    /// B and B⁻¹.
    right: Rows<BigInt>,
    right_inverse: Rows<BigInt>,
}

/// An operation that maps the whole grid onto itself: g → `columns`ᵀ g + `origin`, each digit
/// modulo its radix.
pub(crate) struct Permutation {
    /// Row i is how the image's digits change with digit i.
    pub columns: Matrix<u64>,
    /// The image of the first point.
    origin: [u64; 3],
}

impl Permutation {
    /// The digits of a point's image.
    #[inline]
    pub fn image(&self, digits: &[u64; 3], radices: &[u64; 3]) -> [u64; 3] {
        let sum = fixed::add(&fixed::row_times(digits, &self.columns), &self.origin);
        from_fn(|i| sum[i] % radices[i])
    }
}

impl Grid {
    /// The grid with matrix N, whose rows are a supercell, and shift s.
    pub fn new(matrix: &Matrix<i64>, shift: [f64; 3]) -> Result<Self> {
        let matrix = fixed::corner(matrix, 3);
        let Smith {
            diagonal,
            left,
            right,
        } = smith_big(&matrix).at("grid")?;
        let total: BigInt = diagonal.iter().product();
        ensure!(
            total <= MAX_POINTS.into(),
            "the grid has {total} points, more than the limit of {MAX_POINTS}"
        );
        let radices: [u64; 3] = from_fn(|i| residue(&diagonal[i], MAX_POINTS + 1));

        // With s = numerators / parts, every κᵢ is a multiple of 1 / (d₃ · parts).
        let (numerators, parts) = exact_shift(shift)?;
        let widening = radices.map(|radix| radices[2] / radix);
        let turned_shift = left
            .iter()
            .map(|row| rows::dot(row, &numerators.map(BigInt::from)));
        let turned_shift: Vec<_> = turned_shift.map(|entry| residue(&entry, parts)).collect();

        // B⁻¹ = D⁻¹ A N.
        let mut right_inverse = rows::multiply(&left, &widen(&matrix));
        for (row, radix) in right_inverse.iter_mut().zip(&diagonal) {
            row.iter_mut().for_each(|entry| *entry /= radix);
        }
        Ok(Self {
            radices,
            denominator: radices[2] * parts,
            steps: widening.map(|factor| factor * parts),
            offsets: from_fn(|i| turned_shift[i] * widening[i]),
            right,
            right_inverse,
        })
    }

    /// The number of points, |det N|.
    pub fn total(&self) -> usize {
        self.radices.iter().product::<u64>() as usize
    }

    /// The index of the point with these digits.
    #[inline]
    pub(crate) fn index(&self, digits: &[u64; 3]) -> usize {
        ((digits[0] * self.radices[1] + digits[1]) * self.radices[2] + digits[2]) as usize
    }

    /// The digits of the point with this index.
    #[inline]
    pub(crate) fn digits(&self, index: usize) -> [u64; 3] {
        let row = index as u64 / self.radices[2];
        let last = index as u64 % self.radices[2];
        [row / self.radices[1], row % self.radices[1], last]
    }

    /// M B, which takes κ to M k.
    pub(crate) fn composed(&self, matrix: &[Vec<BigInt>]) -> Matrix<u64> {
        let product = rows::multiply(matrix, &self.right);
        from_fn(|i| from_fn(|j| residue(&product[i][j], self.denominator)))
    }

    /// B⁻¹ R B, which does to κ what R does to k.
    pub(crate) fn conjugated(&self, rotation: &Matrix<i64>) -> Matrix<u64> {
        self.composed(&rows::multiply(
            &self.right_inverse,
            &widen(&fixed::corner(rotation, 3)),
        ))
    }

    /// The numerators of `matrix` κ, modulo 1.
    #[inline]
    pub(crate) fn numerators(&self, matrix: &Matrix<u64>, digits: &[u64; 3]) -> [u64; 3] {
        let kappa: [u64; 3] = from_fn(|i| digits[i] * self.steps[i] + self.offsets[i]);
        // Three products of such numbers fit in 64 bits, which divide much faster.
        if self.denominator <= 1 << 31 {
            return matrix.map(|row| fixed::dot(&row, &kappa) % self.denominator);
        }
        let kappa = kappa.map(u128::from);
        matrix.map(|row| {
            (fixed::dot(&row.map(u128::from), &kappa) % u128::from(self.denominator)) as u64
        })
    }

    /// The digits of a point's image under a conjugated rotation, if that is on the grid.
    #[inline]
    pub(crate) fn image(&self, rotation: &Matrix<u64>, digits: &[u64; 3]) -> Option<[u64; 3]> {
        let kappa = self.numerators(rotation, digits);
        (0..3)
            .all(|i| kappa[i] % self.steps[i] == self.offsets[i])
            .then(|| from_fn(|i| kappa[i] / self.steps[i]))
    }

    /// A conjugated rotation as a permutation. It is one if it keeps a point and its three
    /// neighbours on the grid.
    pub(crate) fn permutation(&self, rotation: &Matrix<u64>) -> Option<Permutation> {
        let origin = self.image(rotation, &[0; 3])?;
        let mut columns = fixed::identity();
        for column in &mut columns {
            let image = self.image(rotation, column)?;
            *column = from_fn(|i| (image[i] + self.radices[i] - origin[i]) % self.radices[i]);
        }
        Some(Permutation { columns, origin })
    }
}

/// The number modulo `modulus`, from 0.
fn residue(number: &BigInt, modulus: u64) -> u64 {
    u64::try_from((number % modulus + modulus) % modulus).expect("a residue is below its modulus")
}

/// A shift modulo 1, as numerators and their common denominator.
fn exact_shift(shift: [f64; 3]) -> Result<([i64; 3], u64)> {
    ensure!(
        shift.iter().all(|s| s.is_finite()),
        "the shift must be finite"
    );
    let shift = shift.map(|s| s - s.floor());
    let parts = match shift.map(|s| fraction(s, MAX_SHIFT_DENOMINATOR, SAME_SHIFT)) {
        [Some(a), Some(b), Some(c)] => lcm(*a.denom(), lcm(*b.denom(), *c.denom())),
        _ => FINEST_SHIFT,
    };
    let numerators = shift.map(|s| (s * parts as f64).round() as i64);
    let common = numerators.into_iter().fold(parts, gcd);
    Ok((numerators.map(|n| n / common), (parts / common) as u64))
}
