//! One operation, run on the caller's thread.

use crate::convert::{Held, from_python};
use crate::host::{REGISTRY, cores, raised};
use crate::watch::Watch;
use pyo3::prelude::*;
use seitz_abi::Services;
use seitz_engine::Value;
use seitz_engine::schedule::Observer;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[pyclass(frozen, module = "seitz._native")]
pub struct Operation(seitz_engine::plugins::Operation);

#[pyfunction]
pub fn operations() -> Vec<Operation> {
    REGISTRY.operations().map(Operation).collect()
}

#[pymethods]
impl Operation {
    #[getter]
    fn name(&self) -> &str {
        &self.0.signature().name
    }

    #[getter]
    fn plugin_help(&self) -> &str {
        &self.0.plugin.help
    }

    /// Its entry in its plugin's manifest.
    fn signature(&self) -> Held {
        Held(self.0.signature().to_value())
    }

    /// Its outputs and warnings.
    fn call(&self, py: Python, with: &Bound<PyAny>) -> PyResult<(Held, Vec<String>)> {
        let with = from_python(with, 0)?;
        let lender = Lender {
            name: self.name(),
            watch: Watch::start(),
            spare: (cores() - 1).into(),
        };
        let answer = py.detach(|| self.0.call(&with, &lender));
        lender.watch.end(py)?;
        answer
            .map(|answer| (Held(answer.outputs), answer.warnings))
            .map_err(raised)
    }
}

/// Lends threads that end with each loop. A lasting pool would be dead in a forked child.
struct Lender<'a> {
    name: &'a str,
    watch: Watch,
    /// The cores that no loop has taken.
    spare: AtomicUsize,
}

impl Services for Lender<'_> {
    fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        /// As the engine's threads have.
        const STACK_BYTES: usize = 8 << 20;
        let next = AtomicUsize::new(0);
        let wanted = count.saturating_sub(1);
        let work = || {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            claimed
                .take_while(|&index| index < count && !self.watch.look())
                .for_each(task);
        };
        let helpers = self
            .spare
            .update(Relaxed, Relaxed, |spare| spare.saturating_sub(wanted))
            .min(wanted);
        std::thread::scope(|scope| {
            for _ in 0..helpers {
                // If the system refuses a thread, the others do its share.
                std::thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, work)
                    .ok();
            }
            work();
        });
        self.spare.fetch_add(helpers, Relaxed);
    }

    fn request(&self, request: &Value) -> Value {
        let number = |name| request.get(name).and_then(Value::as_int).unwrap_or(0) as usize;
        match request.get("verb").and_then(Value::as_str) {
            Some("cancelled") => return Value::Bool(self.watch.look()),
            Some("threads") => return Value::Int(cores() as i64),
            Some("progress") => self
                .watch
                .progress(self.name, number("done"), number("total")),
            _ => {}
        }
        Value::Null
    }
}
