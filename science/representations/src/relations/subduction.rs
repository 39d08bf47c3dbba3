//! What becomes of an irrep in a subgroup.

use super::reduction::{Reducer, Reduction, Representation};
use crate::groups::Embedding;
use crate::little_groups::FullIrrep;
use itertools::Itertools;
use seitz_base::Result;

/// An irrep of the group as a sum of the subgroup's, with the matrix that reduces it (Aroyo et al.
/// 2006, Eq. 15). `reducer` is the subgroup's.
pub fn subduce(
    embedding: &Embedding,
    irrep: FullIrrep,
    reducer: &mut Reducer,
) -> Result<Reduction> {
    let in_group = irrep.wavevectors();
    // Each of the subgroup's representatives is one of the group's, times a translation and perhaps
    // a rotation by 2π. Those two multiply each row by a phase.
    let entry = |coset: usize, row: usize, column: usize| {
        let g = embedding.images[coset];
        g.phase(&in_group[row], irrep.star.little.spinor) * irrep.entry(g.coset, row, column)
    };
    let restricted = Representation {
        wavevectors: in_group
            .iter()
            .map(|k| embedding.wavevector(k))
            .try_collect()?,
        entry: &entry,
    };
    reducer.reduce(&restricted, true)
}
