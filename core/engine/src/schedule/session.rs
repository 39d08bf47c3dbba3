//! What the jobs of a run share.

use super::report::StepReport;
use crate::registry::Registry;
use crate::store::Store;
use std::sync::atomic::AtomicBool;

/// Sees a run's progress.
pub trait Observer: Sync {
    fn progress(&self, _step: &str, _done: usize, _total: usize) {}
    fn ended(&self, _step: &str, _report: &StepReport) {}
}

impl Observer for () {}

/// What all jobs of a run share.
#[derive(Clone, Copy)]
pub struct Session<'a> {
    pub registry: &'a Registry,
    pub store: &'a Store,
    pub observer: &'a dyn Observer,
    /// Set on Ctrl-C.
    pub cancelled: &'a AtomicBool,
}
