//! The supercells that a caller gives. There may be millions, so each is read by the thread that
//! reduces it.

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
    /// Every given supercell, checked and in the reduced basis.
    pub(crate) fn supercells(
        &self,
        matrices: &dyn Supercells,
        context: &Context,
    ) -> Result<Vec<Supercell>> {
        let read = |index: usize| self.supercell(&matrices.matrix(index)?);
        // The threads fill one list in place, which spares a copy of it.
        let blank = Supercell {
            matrix: [[0; 3]; 3],
            hnf: [[0; 3]; 3],
        };
        let mut all = vec![blank; matrices.count()];
        let batches = all.chunks_mut(BATCH).enumerate().collect();
        context.map_each(batches, |(batch, slots)| {
            for (index, slot) in (batch * BATCH..).zip(slots) {
                *slot = read(index).at_item(index)?;
            }
            Ok(())
        })?;
        Ok(all)
    }
}
