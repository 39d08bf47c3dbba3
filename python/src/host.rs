//! This process as a host of plugins.

use pyo3::prelude::*;
use seitz_engine::plugins::Registry;
use seitz_engine::schedule::start_workers_with;
use std::ffi::OsString;
use std::sync::LazyLock;

pyo3::import_exception!(seitz._messages, Error);

pub static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
    Registry::load(
        seitz_cli::plugin_folders(&[]).unwrap_or_default(),
        seitz::BUNDLE.plugins,
    )
});

/// An error as `seitz.Error`.
pub fn raised(error: impl ToString) -> PyErr {
    Error::new_err(error.to_string())
}

pub fn cores() -> usize {
    /// Asking reads the cgroup's files, which takes longer than a small call.
    static CORES: LazyLock<usize> = LazyLock::new(|| {
        let stated = std::env::var("SEITZ_THREADS")
            .ok()
            .and_then(|count| count.parse().ok());
        stated
            .or(std::thread::available_parallelism().ok())
            .map_or(1, usize::from)
    });
    *CORES
}

/// Isolated jobs and Slurm's tasks start this package's command, from wherever it was imported.
pub fn name_workers(py: Python) -> PyResult<()> {
    let start = py
        .import("seitz.__main__")?
        .call_method0("words_that_start_it")?;
    let words: Vec<OsString> = start.extract()?;
    // The last is the folder that holds the package. Put first, site-packages would hide the standard library.
    let folder = words
        .last()
        .map(std::path::PathBuf::from)
        .filter(|folder| !folder.to_string_lossy().ends_with("-packages"));
    seitz_engine::plugins::prefer_python(words[0].clone(), folder);
    start_workers_with(words);
    Ok(())
}

/// One line for each library that could not be loaded.
#[pyfunction]
pub fn skipped_plugins() -> Vec<String> {
    REGISTRY.skipped.clone()
}

/// Runs the command line, and gives its exit code.
#[pyfunction]
pub fn command(py: Python, words: Vec<OsString>) -> PyResult<u8> {
    name_workers(py)?;
    Ok(py.detach(|| seitz_cli::command(words, &seitz::BUNDLE)))
}
