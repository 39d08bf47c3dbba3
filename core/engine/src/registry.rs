//! The plugins that are loaded, and finding an operation among them.

use crate::operation::{Code, Operation, Plugin};
use crate::{Error, Result, unknown_name};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A plugin as it was loaded. One that is linked in describes its operations only when they are asked for, since all of
/// them together take longer than many a run.
struct Loaded {
    first: Arc<Plugin>,
    whole: OnceLock<Arc<Plugin>>,
}

impl Loaded {
    /// The plugin with all its operations, or with at least this one if it has it.
    fn with(&self, only: Option<&str>) -> Arc<Plugin> {
        match (self.first.code, &self.first.path) {
            (Code::Library(module), None) if let Ok(plugin) = Plugin::new(module, None, only) => {
                Arc::new(plugin)
            }
            _ => self.first.clone(),
        }
    }
}

/// Every plugin, by name.
#[derive(Default)]
pub struct Registry {
    plugins: BTreeMap<String, Loaded>,
    found: Mutex<BTreeMap<String, Operation>>,
    /// The folders that were searched, in order of precedence.
    pub folders: Vec<PathBuf>,
    /// One line for each library that was skipped.
    pub skipped: Vec<String>,
    /// One line for each plugin that another of its name hides.
    pub hidden: Vec<String>,
}

impl Registry {
    pub(crate) fn add(&mut self, loaded: Result<Plugin>, origin: &str) {
        match loaded {
            Err(why) => self.skipped.push(format!("skipped {origin}: {why}")),
            Ok(plugin) => match self.plugins.get(&plugin.name) {
                Some(Loaded { first, .. }) => {
                    self.hidden.push(format!(
                        "plugin `{}`: {} wins over {}",
                        plugin.name,
                        first.origin(),
                        plugin.origin()
                    ));
                }
                None => drop(self.plugins.insert(
                    plugin.name.clone(),
                    Loaded {
                        first: Arc::new(plugin),
                        whole: OnceLock::new(),
                    },
                )),
            },
        }
    }

    pub fn plugins(&self) -> impl Iterator<Item = &Arc<Plugin>> {
        self.plugins
            .values()
            .map(|loaded| loaded.whole.get_or_init(|| loaded.with(None)))
    }

    pub fn operations(&self) -> impl Iterator<Item = Operation> {
        let of = |plugin: &Arc<Plugin>| {
            (0..plugin.operations.len())
                .map(|index| Operation {
                    plugin: plugin.clone(),
                    index,
                })
                .collect::<Vec<_>>()
        };
        self.plugins().flat_map(of)
    }

    pub fn find(&self, name: &str) -> Result<Operation> {
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let own = |loaded: &Loaded| {
            let plugin = loaded.with(Some(name));
            plugin
                .operations
                .iter()
                .position(|op| op.name == name)
                .map(|index| Operation { plugin, index })
        };
        let Some(operation) = found
            .get(name)
            .cloned()
            .or_else(|| self.plugins.values().find_map(own))
        else {
            let known = self
                .plugins()
                .flat_map(|plugin| &plugin.operations)
                .map(|op| op.name.as_str());
            return Err(Error::new(unknown_name("operation", name, known)));
        };
        found.insert(name.into(), operation.clone());
        Ok(operation)
    }
}
