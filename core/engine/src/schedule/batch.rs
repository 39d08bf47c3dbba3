//! Jobs on their way to a worker.

use super::session::Session;
use crate::operation::Operation;
use crate::pipeline::Controls;
use crate::python::Origin;
use crate::store::{self, Job};
use crate::{Result, Value};
use std::ffi::OsString;
use std::path::{Path, PathBuf, absolute};
use std::sync::OnceLock;

static PROGRAM: OnceLock<Vec<OsString>> = OnceLock::new();

/// Names the words that start the command line, for a host whose own executable is another program.
pub fn start_workers_with(words: Vec<OsString>) {
    PROGRAM.get_or_init(|| words);
}

/// How the jobs of one step are to be run.
pub struct Batch<'a> {
    pub session: Session<'a>,
    pub operation: &'a Operation,
    pub step: &'a str,
    pub controls: &'a Controls,
    /// Whether to compute what is stored already.
    pub force: bool,
}

pub fn reply_path(batch: &Path) -> PathBuf {
    batch.with_extension("reply")
}

impl Batch<'_> {
    pub fn write(&self, path: &Path, jobs: &[Value]) -> Result<()> {
        let python = self.operation.plugin.workers();
        let file = python.and_then(|workers| {
            if let Origin::File(file) = &workers.origin {
                absolute(file).ok()
            } else {
                None
            }
        });
        let batch = Value::record([
            (
                "python",
                python.map_or(Value::Null, |workers| workers.interpreter.to_value()),
            ),
            (
                "plugin",
                file.map_or(Value::Null, |file| Value::text(file.to_string_lossy())),
            ),
            ("operation", Value::text(&*self.operation.signature().name)),
            (
                "identity",
                Value::text(Job::identity(self.operation).to_string()),
            ),
            ("step", Value::text(self.step)),
            ("force", Value::Bool(self.force)),
            ("isolate", Value::Bool(self.controls.isolate)),
            ("retries", Value::Int(self.controls.retries as i64)),
            (
                "timeout",
                self.controls
                    .timeout
                    .map_or(Value::Null, |limit| Value::Float(limit.as_secs_f64())),
            ),
            ("memory", Value::Int(self.controls.memory as i64)),
            (
                "tasks",
                self.controls
                    .tasks
                    .map_or(Value::Null, |tasks| Value::Int(tasks as i64)),
            ),
            ("jobs", Value::list(jobs.iter().cloned())),
        ]);
        store::write_value(path, &batch)
    }

    /// The words that start a worker, up to its batch file.
    pub fn command(&self, cache: Option<&Path>) -> Result<Vec<OsString>> {
        let threads = self.controls.threads.unwrap_or(1).to_string();
        let mut words = PROGRAM
            .get()
            .cloned()
            .map_or_else(|| std::env::current_exe().map(|own| vec![own.into()]), Ok)?;
        words.extend(["worker".into(), "-j".into(), threads.into()]);
        for folder in self
            .session
            .registry
            .folders
            .iter()
            .filter(|folder| folder.is_dir())
        {
            words.extend(["--plugin-path".into(), absolute(folder)?.into()]);
        }
        match cache {
            Some(cache) => words.extend(["--cache".into(), absolute(cache)?.into()]),
            None => words.push("--child".into()),
        }
        Ok(words)
    }
}
