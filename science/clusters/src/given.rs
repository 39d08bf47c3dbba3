//! The supercells that a caller gives. There may be millions, so each is read by the thread that reduces it.

use crate::Parent;
use seitz_base::{At, Context, Result};
use seitz_math::rows::Rows;
use seitz_math::supercell::Supercell;

/// Clusters per task: enough to outweigh handing a task out.
const BATCH: usize = 256;

/// A list of supercell matrices.
pub trait Supercells: Sync {
    /// How many there are.
    fn count(&self) -> usize;
    /// One of them.
    fn matrix(&self, index: usize) -> Result<Rows<i64>>;
}

impl Supercells for Vec<Rows<i64>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn matrix(&self, index: usize) -> Result<Rows<i64>> {
        Ok(self[index].clone())
    }
}

impl Parent {
    pub(crate) fn supercells(
        &self,
        matrices: &dyn Supercells,
        context: &Context,
    ) -> Result<Vec<Supercell>> {
        let mut all = vec![
            Supercell {
                matrix: [[0; 3]; 3],
                hnf: [[0; 3]; 3]
            };
            matrices.count()
        ];
        context.map_each(
            all.chunks_mut(BATCH).enumerate().collect(),
            |(batch, supercells)| {
                for (index, supercell) in (batch * BATCH..).zip(supercells) {
                    *supercell = matrices
                        .matrix(index)
                        .and_then(|matrix| self.supercell(&matrix))
                        .at_item(index)?;
                }
                Ok(())
            },
        )?;
        Ok(all)
    }
}
