//! Progress and Ctrl-C while the GIL is released.

use pyo3::prelude::*;
use seitz_engine::schedule::Observer;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// Often enough that Ctrl-C seems immediate, and rarely enough that waiting for the GIL costs nothing.
pub const INTERVAL: Duration = Duration::from_millis(50);

pub struct Watch {
    pub cancelled: AtomicBool,
    /// Python handles signals on one thread only.
    caller: ThreadId,
    began: Instant,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    looked: Duration,
    progress: Option<(String, usize, usize)>,
    is_shown: bool,
    interruption: Option<PyErr>,
}

impl Watch {
    pub fn start() -> Self {
        Self {
            cancelled: false.into(),
            caller: thread::current().id(),
            began: Instant::now(),
            state: Mutex::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the work should stop. On the caller's thread it also lets Python see signals, and draws the progress.
    pub fn look(&self) -> bool {
        /// Shorter work shows no progress.
        const PATIENCE: Duration = Duration::from_secs(1);
        if thread::current().id() == self.caller
            && self.began.elapsed() > self.state().looked + INTERVAL
        {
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
            let mut state = self.state();
            state.looked = self.began.elapsed();
            self.cancelled.fetch_or(outcome.is_err(), Relaxed);
            state.interruption = state.interruption.take().or(outcome.err());
        }
        self.cancelled.load(Relaxed)
    }

    /// Clears the progress, and raises what interrupted the work.
    pub fn end(self, py: Python) -> PyResult<()> {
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
