//! Progress and Ctrl-C while the GIL is released.

use pyo3::prelude::*;
use seitz_engine::schedule::Observer;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use std::time::{Duration, Instant};

/// Often enough that Ctrl-C seems immediate, and rarely enough that waiting for the GIL costs nothing.
pub const INTERVAL: Duration = Duration::from_millis(50);

/// The time that work gets to notice Ctrl-C and to stop its programs.
pub const GRACE: Duration = Duration::from_millis(500);

pub struct Watch {
    pub cancelled: AtomicBool,

    began: Instant,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    progress: Option<(String, usize, usize)>,
    is_shown: bool,
    interruption: Option<PyErr>,
}

impl Watch {
    pub fn start() -> Self {
        Self {
            cancelled: false.into(),

            began: Instant::now(),
            state: Mutex::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets Python see signals, and draws the progress. Only the caller's thread may do that.
    pub fn look(&self) {
        /// Shorter work shows no progress.
        const PATIENCE: Duration = Duration::from_secs(1);
        let progress = self
            .state()
            .progress
            .take()
            .filter(|_| self.began.elapsed() > PATIENCE);
        self.state().is_shown |= progress.is_some();
        let outcome = Python::attach(|py| {
            py.check_signals()?;
            progress.map_or(Ok(()), |at| {
                py.import("seitz._messages")?
                    .call_method1("show_progress", at)
                    .map(drop)
            })
        });
        if let Err(interruption) = outcome {
            self.cancelled.store(true, Relaxed);
            self.state().interruption.get_or_insert(interruption);
        }
    }

    /// Clears the progress, and raises what interrupted the work.
    pub fn end(&self, py: Python) -> PyResult<()> {
        let state = std::mem::take(&mut *self.state());
        if state.is_shown {
            py.import("seitz._messages")?
                .call_method0("clear_progress")?;
        }
        state.interruption.map_or(Ok(()), Err)
    }
}

impl Observer for Watch {
    fn progress(&self, step: &str, done: usize, total: usize) {
        self.state().progress = Some((step.into(), done, total));
    }
}
