//! One operation, run without a pipeline.

use crate::aside::{STACK_BYTES, watched};
use crate::convert::{Held, from_python};
use crate::host::{REGISTRY, cores, raised};
use crate::watch::{GRACE, Watch};
use pyo3::prelude::*;
use seitz_abi::Services;
use seitz_engine::Value;
use seitz_engine::schedule::Observer;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[pyclass(frozen, module = "seitz._native")]
pub struct Operation(seitz_engine::plugins::Operation);

#[pyfunction]
pub fn operations() -> Vec<Operation> {
    REGISTRY.operations().map(Operation).collect()
}

/// Those of a plugin in Python that is installed.
#[pyfunction]
pub fn operations_in_python(py: Python, plugin: &str) -> PyResult<Vec<Operation>> {
    crate::host::name_workers(py)?;
    let found = py
        .detach(|| REGISTRY.operations_in_python(plugin))
        .map_err(raised)?;
    Ok(found.into_iter().map(Operation).collect())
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
        let watch = Arc::new(Watch::start());
        let lender = Lender {
            operation: self.0.clone(),
            watch: watch.clone(),
            spare: (cores() - 1).into(),
        };
        let answer =
            py.detach(|| watched(&watch, GRACE, move || lender.operation.call(&with, &lender)));
        watch.end(py)?;
        answer
            .map(|answer| (Held(answer.outputs), answer.warnings))
            .map_err(raised)
    }
}

/// Lends threads that end with each loop. A lasting pool would be dead in a forked child.
struct Lender {
    operation: seitz_engine::plugins::Operation,
    watch: Arc<Watch>,
    /// The cores that no loop has taken.
    spare: AtomicUsize,
}

impl Services for Lender {
    fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let wanted = count.saturating_sub(1);
        let work = || {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            claimed
                .take_while(|&index| index < count && !self.watch.cancelled.load(Relaxed))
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
            Some("cancelled") => return Value::Bool(self.watch.cancelled.load(Relaxed)),
            Some("threads") => return Value::Int(cores() as i64),
            Some("progress") => self.watch.progress(
                &self.operation.signature().name,
                number("done"),
                number("total"),
            ),
            _ => {}
        }
        Value::Null
    }
}
