//! A run's outputs, as files.

mod manifest;
mod names;
mod single;
mod writer;

use crate::Result;
use crate::pipeline::Pipeline;
use crate::schedule::Run;
use std::path::{Path, PathBuf};

#[doc(hidden)]
pub use crate::folder::entries;
pub use crate::formats::{Grid, files_in, inline, json, text, write};
pub use crate::large::content;
#[doc(hidden)]
pub use single::write_call;

/// What writing a run's outputs did.
#[derive(Default)]
#[non_exhaustive]
pub struct Exported {
    /// Each file that was written, and each error.
    pub written: Vec<Result<PathBuf>>,
    /// The files of an earlier run that this one did not write again, and that nobody had changed.
    pub removed: Vec<PathBuf>,
    /// A line on each of the others.
    pub warnings: Vec<String>,
}

/// Writes the pipeline's outputs whose steps have results, and removes what is left of its earlier runs.
pub fn export(pipeline: &Pipeline, run: &Run, folder: &Path) -> Exported {
    let mut writer = writer::Writer::new(pipeline, run, folder);
    for output in &pipeline.outputs {
        writer.plan(output);
    }
    writer.write()
}

/// As [`export`], giving only what was written.
pub fn write_outputs(pipeline: &Pipeline, run: &Run, folder: &Path) -> Vec<Result<PathBuf>> {
    export(pipeline, run, folder).written
}
