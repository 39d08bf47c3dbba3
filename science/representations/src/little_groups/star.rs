//! Full-group irreps, induced from the little group's over the arms of the star (Aroyo et al. 2006,
//! Eq. 11).
//!
//! Let the coset qⱼ take k to the arm j. Any g takes that arm to an arm i, so g qⱼ = qᵢ h for an h
//! in the little group. The matrix of g then has the block Δ(h) in the block row i of the block
//! column j, and zeros in the rest of that column.

use super::little_group::{Irrep, LittleGroup};
use crate::groups::{Cosets, Wavevector};
use crate::rounding::tidy_complex;
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;

/// The one block of a coset's matrix that is not zero in a block column: g qⱼ = qᵢ h.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Block {
    /// The arm i, which is the block row.
    pub arm: usize,
    /// The place of h in the little group.
    pub member: usize,
    /// The factor from the translation and the rotation by 2π by which g qⱼ exceeds qᵢ h.
    pub phase: Complex64,
}

/// The star of a wavevector, and how the group permutes its arms.
#[derive(Debug)]
pub struct Star {
    /// The little group of the first arm.
    pub little: LittleGroup,
    /// The cosets qⱼ that take k to each arm.
    pub representatives: Vec<usize>,
    /// The arms, k first.
    pub arms: Vec<Wavevector>,
    /// The cosets of the group that the irreps are induced to.
    pub members: Vec<usize>,
    /// By coset, and then by block column.
    blocks: Vec<Block>,
}

impl Star {
    /// The whole star of k, with single-valued or else double-valued irreps.
    pub fn new(cosets: &'static Cosets, k: Wavevector, spinor: bool) -> Result<Self> {
        let little = LittleGroup::new(cosets, k, spinor)?;
        Ok(Self::within(little, (0..cosets.count()).collect()))
    }

    /// The arms that a subgroup reaches. It must hold the little group, and only the blocks of its
    /// own `members` mean anything.
    pub(crate) fn within(little: LittleGroup, members: Vec<usize>) -> Self {
        let cosets = little.cosets;
        let representatives = cosets.transversal(members.iter().copied(), &little.members);
        let arms = (representatives.iter())
            .map(|&q| cosets.image(q, &little.k))
            .collect_vec();

        // Each coset is qᵢ h in one way; this holds i and the place of h.
        let mut factors = vec![(0, 0); cosets.count()];
        for (arm, &q) in representatives.iter().enumerate() {
            for (member, &h) in little.members.iter().enumerate() {
                factors[cosets.product(q, h)] = (arm, member);
            }
        }

        let mut blocks = Vec::with_capacity(cosets.count() * arms.len());
        for g in 0..cosets.count() {
            for &q in &representatives {
                let g_q = cosets.times(g.into(), q.into());
                let (arm, member) = factors[g_q.coset];
                let q_h = cosets.times(representatives[arm].into(), little.members[member].into());
                let k = &arms[arm];
                let phase = g_q.phase(k, little.spinor) * q_h.phase(k, little.spinor).conj();
                blocks.push(Block {
                    arm,
                    member,
                    phase: tidy_complex(phase),
                });
            }
        }
        Self {
            little,
            representatives,
            arms,
            members,
            blocks,
        }
    }

    /// What a coset does to the states at an arm.
    pub fn block(&self, coset: usize, arm: usize) -> Block {
        self.blocks[coset * self.arms.len() + arm]
    }

    /// The full-group irrep that the little group's irrep with this place induces.
    pub fn irrep(&self, place: usize) -> FullIrrep<'_> {
        FullIrrep {
            star: self,
            small: &self.little.irreps[place],
        }
    }

    /// All the full-group irreps, in the order of their labels.
    pub fn irreps(&self) -> impl Iterator<Item = FullIrrep<'_>> + Clone {
        (0..self.little.irreps.len()).map(|place| self.irrep(place))
    }
}

/// An irrep of the whole group. Its rows count through the block of each arm in turn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FullIrrep<'a> {
    /// The star that it lives on.
    pub star: &'a Star,
    /// The irrep of the little group that induces it, and whose label it bears.
    pub small: &'a Irrep,
}

impl FullIrrep<'_> {
    /// Its dimension.
    pub fn dim(&self) -> usize {
        self.small.dim() * self.star.arms.len()
    }

    /// The wavevector of each row.
    pub fn wavevectors(&self) -> Vec<Wavevector> {
        let arm_of = |row: usize| self.star.arms[row / self.small.dim()];
        (0..self.dim()).map(arm_of).collect()
    }

    /// One entry of a coset's matrix.
    pub fn entry(&self, coset: usize, row: usize, column: usize) -> Complex64 {
        let size = self.small.dim();
        let block = self.star.block(coset, column / size);
        if block.arm != row / size {
            return Complex64::ZERO;
        }
        let entry = self.small.matrices[block.member][(row % size, column % size)];
        let q = self.star.representatives[block.arm];
        block.phase * self.star.little.cosets.conjugate_if_antiunitary(q, entry)
    }

    /// The matrix of a coset's representative.
    pub fn matrix(&self, coset: usize) -> CMatrix {
        CMatrix::from_fn(self.dim(), self.dim(), |row, column| {
            tidy_complex(self.entry(coset, row, column))
        })
    }
}
