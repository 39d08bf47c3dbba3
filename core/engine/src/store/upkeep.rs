//! Listing and trimming the store. A run that loses an entry computes it again, so both are safe beside one.

use super::shelves::{Store, entries_in};
use crate::files::PARTIAL_PREFIX;
use crate::large;
use std::path::{Path, PathBuf};
use std::{fs, time::Duration};

/// No write takes this long, so an older partial file is that of a killed run.
const ABANDONED: Duration = Duration::from_secs(3600);

/// One file of the store.
pub struct Listed {
    pub operation: String,
    pub path: PathBuf,
    pub bytes: u64,
    /// The time since it was last used.
    pub idle: Duration,
}

fn idle(metadata: &fs::Metadata) -> Duration {
    metadata
        .modified()
        .ok()
        .and_then(|time| time.elapsed().ok())
        .unwrap_or_default()
}

fn within(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

impl Listed {
    /// Checks the file against its hash. A damaged large file is emptied, so that a run notices.
    pub fn verify(&self) -> crate::Result<()> {
        if self.operation != large::FOLDER {
            return super::entry::read(&self.path).map(drop);
        }
        let hash = large::hash_of(&self.path)?;
        if !self
            .path
            .parent()
            .is_some_and(|folder| folder.ends_with(hash))
        {
            fs::File::create(&self.path)?;
            crate::bail!("its content does not match its hash");
        }
        Ok(())
    }
}

impl Store {
    /// Each operation with each of its folders.
    fn folders(&self) -> Vec<(String, PathBuf)> {
        let shelves = fs::read_dir(self.folder(""))
            .into_iter()
            .flatten()
            .flatten();
        let both = |shelf: fs::DirEntry| {
            [shelf.path(), shelf.path().join("packs")]
                .map(|path| (shelf.file_name().to_string_lossy().into(), path))
        };
        shelves.flat_map(both).collect()
    }

    /// Every entry, the most recently used first.
    pub fn list(&self) -> Vec<Listed> {
        let mut listed = Vec::new();
        for (operation, folder) in self.folders() {
            let paths = if operation == large::FOLDER {
                within(&folder).flat_map(|hash| within(&hash)).collect()
            } else {
                entries_in(&folder)
            };
            listed.extend(paths.into_iter().filter_map(|path| {
                let metadata = path.metadata().ok()?;
                Some(Listed {
                    operation: operation.clone(),
                    path,
                    bytes: metadata.len(),
                    idle: idle(&metadata),
                })
            }));
        }
        listed.sort_by_key(|entry| entry.idle);
        listed
    }

    /// The entries idle for longer than `max_idle`, and the least recently used of those beyond `max_bytes`.
    pub fn surplus(&self, max_idle: Option<Duration>, max_bytes: Option<u64>) -> Vec<Listed> {
        let mut total = 0;
        let surplus = |entry: &Listed| {
            total += entry.bytes;
            max_idle.is_some_and(|most| entry.idle > most)
                || max_bytes.is_some_and(|most| total > most)
        };
        self.list().into_iter().filter(surplus).collect()
    }

    /// Removes entries, and the partial files of killed runs.
    pub fn remove(&self, entries: &[Listed]) -> crate::Result<()> {
        for entry in entries {
            if let Err(why) = fs::remove_file(&entry.path) {
                crate::ensure!(
                    why.kind() == std::io::ErrorKind::NotFound,
                    "cannot remove `{}`: {why}",
                    entry.path.display()
                );
            }
        }
        for folder in within(&self.folder(large::FOLDER)) {
            // Only an empty one goes.
            fs::remove_dir(folder).ok();
        }
        for file in self
            .folders()
            .iter()
            .flat_map(|(_, folder)| fs::read_dir(folder).into_iter().flatten().flatten())
        {
            if file
                .file_name()
                .to_string_lossy()
                .starts_with(PARTIAL_PREFIX)
                && file.metadata().is_ok_and(|m| idle(&m) > ABANDONED)
            {
                fs::remove_file(file.path()).ok();
            }
        }
        Ok(())
    }
}
