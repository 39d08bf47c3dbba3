//! What a run reads from the machine, so that no output replaces it.

use crate::{Result, ensure};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct Inputs(Mutex<Known>);

#[derive(Default)]
struct Known {
    /// Every path that was read, as it was given.
    given: HashSet<PathBuf>,
    /// Those whose links have yet to be followed. Most runs never need that.
    unresolved: Vec<PathBuf>,
    real: HashSet<PathBuf>,
    programs: HashMap<ProgramName, Option<PathBuf>>,
}

/// What decides which file a program's name leads to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ProgramName {
    pub name: String,
    pub setup: Option<String>,
    pub environment: Vec<(String, String)>,
}

impl Inputs {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, path: &Path) {
        let mut known = self.known();
        if known.given.insert(path.into()) {
            known.unresolved.push(path.into());
        }
    }

    /// Where a program is. `find` is asked once in a run.
    pub fn program(
        &self,
        name: ProgramName,
        find: impl FnOnce() -> Option<PathBuf>,
    ) -> Option<PathBuf> {
        let found = self
            .known()
            .programs
            .entry(name)
            .or_insert_with(find)
            .clone();
        found.inspect(|path| self.note(path))
    }

    pub fn holds(&self, path: &Path) -> bool {
        let Ok(target) = path.canonicalize() else {
            return false;
        };
        let mut known = self.known();
        for input in std::mem::take(&mut known.unresolved) {
            known.real.extend(input.canonicalize());
        }
        known.real.contains(&target)
    }

    /// Refuses a path that leads to an input.
    pub fn protect(&self, path: &Path) -> Result<()> {
        ensure!(
            !self.holds(path),
            "`{}` is an input of this run, and would be overwritten",
            path.display()
        );
        Ok(())
    }
}
