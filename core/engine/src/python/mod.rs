//! Plugins in Python. Each runs in worker processes that stay alive between jobs; `seitz/_worker.py` is the other side.

mod interpreter;
mod worker;

use crate::child::Limits;
use crate::{Result, Value, ensure};
use seitz_abi::Services;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use worker::Worker;

pub use interpreter::{Interpreter, prefer};

/// Where a plugin's code is.
#[derive(Clone, Debug)]
pub enum Origin {
    File(PathBuf),
    /// The entry point of this name in the group `seitz.plugins`.
    Installed(String),
}

impl Origin {
    fn request(&self) -> Result<Value> {
        let (field, text) = match self {
            Self::File(path) => (
                "file",
                std::path::absolute(path)?.to_string_lossy().into_owned(),
            ),
            Self::Installed(name) => ("installed", name.clone()),
        };
        Ok(Value::record([
            ("verb", Value::text("load")),
            (field, Value::text(text)),
        ]))
    }
}

/// A plugin that has been imported, and its idle workers.
pub struct Workers {
    pub origin: Origin,
    pub interpreter: Interpreter,
    /// What the first worker said of the plugin.
    pub manifest: Value,
    idle: Mutex<Vec<Worker>>,
}

/// One answer from a worker that imports no plugin, such as the list of those that are installed.
pub fn ask(verb: &str) -> Result<(Interpreter, Value)> {
    let (interpreter, mut worker) = Worker::start_any(None)?;
    Ok((
        interpreter,
        worker.ask(&Value::record([("verb", Value::text(verb))]))?,
    ))
}

impl Workers {
    /// `None` if no package has an entry point of that name.
    pub fn start(origin: Origin, interpreter: Option<Interpreter>) -> Result<Option<Self>> {
        let (interpreter, mut worker) = Worker::start_any(interpreter)?;
        let manifest = worker.ask(&origin.request()?)?;
        let idle = Mutex::new(vec![worker]);
        Ok((manifest != Value::Null).then_some(Self {
            origin,
            interpreter,
            manifest,
            idle,
        }))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The files of the user's own that the plugin is made of.
    pub fn files(&self) -> Vec<PathBuf> {
        let files = self
            .manifest
            .get("files")
            .into_iter()
            .flat_map(Value::items);
        files
            .filter_map(|file| file.as_str().map(PathBuf::from))
            .collect()
    }

    /// An idle worker, or else a new one. So there are never more than the jobs that run at once.
    fn take(&self, threads: usize) -> Result<Worker> {
        let mut idle = self.idle();
        // A worker with another number of threads is let go, and those of a parent are not a forked child's.
        while let Some(worker) = idle.pop() {
            if !worker.is_own() {
                std::mem::forget(worker);
            } else if worker.threads == threads {
                return Ok(worker);
            }
        }
        drop(idle);
        let mut worker = Worker::start(&self.interpreter, threads)?;
        ensure!(
            worker.ask(&self.origin.request()?)?.get("tables") == self.manifest.get("tables"),
            "the plugin's code changed during the run; run again"
        );
        Ok(worker)
    }

    /// The reply to a job. A worker that crashed or was stopped is not used again.
    pub fn run(
        &self,
        request: &Value,
        services: &dyn Services,
        limits: Limits,
        threads: usize,
    ) -> Result<Value> {
        let mut worker = self.take(threads)?;
        let reply = worker.exchange(request, services, limits)?;
        self.idle().push(worker);
        Ok(reply)
    }
}
