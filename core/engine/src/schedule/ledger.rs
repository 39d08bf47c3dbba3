//! Which jobs each Slurm array holds, so that a later run finds those that are still queued, however it groups them.

use crate::store::{Digest, Store};
use crate::{Result, write_whole};
use std::collections::HashSet;
use std::path::PathBuf;

pub struct Ledger(PathBuf);

impl Ledger {
    pub fn of(store: &Store) -> Self {
        Self(store.folder("_slurm"))
    }

    fn page(&self, array: &str) -> PathBuf {
        self.0.join(format!("{array}.keys"))
    }

    pub fn enter(&self, array: &str, keys: impl Iterator<Item = Digest>) -> Result<()> {
        write_whole(
            &self.page(array),
            keys.map(|key| key.0).collect::<Vec<_>>().as_flattened(),
        )
    }

    pub fn strike(&self, array: &str) {
        std::fs::remove_file(self.page(array)).ok();
    }

    /// The arrays that hold any of these jobs.
    pub fn arrays_with(&self, keys: &HashSet<Digest>) -> Vec<String> {
        let names = std::fs::read_dir(&self.0)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok());
        let holds_any = |array: &String| {
            std::fs::read(self.page(array)).is_ok_and(|page| {
                page.as_chunks()
                    .0
                    .iter()
                    .any(|key| keys.contains(&Digest(*key)))
            })
        };
        names
            .filter_map(|name| name.strip_suffix(".keys").map(String::from))
            .filter(holds_any)
            .collect()
    }
}
