//! Kronecker products of full-group irreps, and their symmetric and antisymmetric squares.

use super::reduction::{Reducer, Reduction, Representation};
use crate::groups::Wavevector;
use crate::little_groups::{FullIrrep, Star};
use itertools::iproduct;
use seitz_base::Result;
use seitz_math::Complex64;
use std::f64::consts::FRAC_1_SQRT_2;

seitz_base::choice! {
    /// Which part of the product of an irrep with itself.
    pub enum Square { Symmetric = "symmetric", Antisymmetric = "antisymmetric" }
}

/// Each arm of one star plus each arm of another, with the second running fastest.
pub fn arm_sums(left: &Star, right: &Star) -> Result<Vec<Wavevector>> {
    iproduct!(&left.arms, &right.arms)
        .map(|(k, q)| k.plus(q))
        .collect()
}

/// The product of two irreps, or a square of one.
///
/// The basis of a product is |a⟩|b⟩, with b running fastest. That of a symmetric square is
/// |a⟩|b⟩ + |b⟩|a⟩ for a ≤ b, and that of an antisymmetric one is the difference for a < b; each is
/// normalised.
pub struct Product<'a> {
    /// The first factor.
    pub left: FullIrrep<'a>,
    /// The second factor.
    pub right: FullIrrep<'a>,
    square: Option<Square>,
    /// The pairs (a, b) of the basis.
    pub(crate) states: Vec<(usize, usize)>,
}

impl<'a> Product<'a> {
    /// With `square`, both factors must be the same irrep.
    pub fn new(left: FullIrrep<'a>, right: FullIrrep<'a>, square: Option<Square>) -> Self {
        let is_state = |&(a, b): &(usize, usize)| match square {
            None => true,
            Some(Square::Symmetric) => a <= b,
            Some(Square::Antisymmetric) => a < b,
        };
        Self {
            left,
            right,
            square,
            states: iproduct!(0..left.dim(), 0..right.dim())
                .filter(is_state)
                .collect(),
        }
    }

    /// Its dimension.
    pub fn dim(&self) -> usize {
        self.states.len()
    }

    /// One entry of a coset's matrix.
    fn entry(&self, g: usize, row: usize, column: usize) -> Complex64 {
        let (c, d) = self.states[row];
        let (a, b) = self.states[column];
        let from_ab_to = |c, d| self.left.entry(g, c, a) * self.right.entry(g, d, b);
        // A state |a⟩|a⟩ has one term and not two, and so has another norm.
        let weight = |first, second| if first == second { FRAC_1_SQRT_2 } else { 1.0 };
        match self.square {
            None => from_ab_to(c, d),
            Some(Square::Symmetric) => {
                (from_ab_to(c, d) + from_ab_to(d, c)) * weight(a, b) * weight(c, d)
            }
            Some(Square::Antisymmetric) => from_ab_to(c, d) - from_ab_to(d, c),
        }
    }

    /// Its irreps and, `with_matrix`, its Clebsch–Gordan coefficients.
    pub fn reduce(&self, reducer: &mut Reducer, with_matrix: bool) -> Result<Reduction> {
        let sums = arm_sums(self.left.star, self.right.star)?;
        let wavevector = |&(a, b): &(usize, usize)| {
            let left_arm = a / self.left.small.dim();
            let right_arm = b / self.right.small.dim();
            sums[left_arm * self.right.star.arms.len() + right_arm]
        };
        let representation = Representation {
            wavevectors: self.states.iter().map(wavevector).collect(),
            entry: &|g, row, column| self.entry(g, row, column),
        };
        reducer.reduce(&representation, with_matrix)
    }
}
