//! Finding and loading plugins.

mod builtin;
mod command;
mod launch;
mod library;
mod listing;
mod script;
mod table;
mod wildcards;
mod workspace;

use crate::Result;
use seitz_abi::PluginRef;
use std::path::{Path, PathBuf};

pub use crate::operation::{Answer, Operation, Plugin};
pub use crate::registry::Registry;
#[doc(hidden)]
pub use crate::{python::prefer as prefer_python, registry::python_and_package};
pub use library::plugin_name;

impl Plugin {
    /// Loads one library.
    pub fn load(path: &Path) -> Result<Self> {
        Self::new(library::load(path)?, Some(path.into()), None)
    }
}

impl Registry {
    /// Loads the libraries in `folders`, then the `bundled` plugins. The first of each name wins.
    pub fn load(folders: Vec<PathBuf>, bundled: &[fn() -> PluginRef]) -> Self {
        let mut registry = Self::default();
        for folder in &folders {
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            let mut paths: Vec<_> = entries
                .map(|entry| entry.path())
                .filter(|p| plugin_name(p).is_some())
                .collect();
            paths.sort();
            for path in paths {
                registry.add(Plugin::load(&path), &path.display().to_string());
            }
        }
        for module in bundled {
            registry.add(Plugin::new(module(), None, Some("")), "a built-in plugin");
        }
        for plugin in [
            command::plugin(),
            listing::plugin(),
            script::plugin(),
            table::plugin(),
        ] {
            registry.add(Ok(plugin), "");
        }
        registry.folders = folders;
        registry
    }
}
