//! What became of each step.

use super::results::{Results, View};
use crate::pipeline::Node;
use crate::store::Digest;
use crate::{Result, Value};
use std::time::Instant;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    Ran,
    Cached,
    Failed,
    #[default]
    Skipped,
    /// In a dry run: it would run.
    Pending,
}

impl Status {
    pub fn word(self) -> &'static str {
        ["ran", "cached", "failed", "skipped", "pending"][self as usize]
    }
}

/// One computed job on the timeline.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub job: usize,
    pub thread: usize,
    pub started: Instant,
    pub seconds: f64,
}

#[derive(Clone, Debug, Default)]
pub struct StepReport {
    pub status: Status,
    /// The errors of the jobs that `on_error: skip` left out.
    pub failures: Vec<String>,
    pub error: Option<String>,
    /// Why it is skipped or pending.
    pub reason: Option<String>,
    pub warnings: Vec<String>,
    pub ran: usize,
    pub cached: usize,
    pub failed: usize,
    /// How many jobs or items were left out by their `when`, or for lack of an input.
    pub skipped: usize,
    /// The time that its jobs computed for, whenever that was.
    pub seconds: f64,
    /// The key of its first job.
    pub key: Option<Digest>,
    pub timings: Vec<Timing>,
}

/// A run that has ended.
pub struct Run {
    pub steps: Vec<StepReport>,
    pub started: Instant,
    pub interrupted: bool,
    pub(super) results: Results,
}

impl Run {
    /// The value of a node; `None` if a step that it needs has no result.
    pub fn evaluate(&self, node: &Node) -> Option<Result<Value>> {
        self.evaluate_for(node, None)
    }

    /// The same, for one item of one sweep.
    pub(crate) fn evaluate_for(
        &self,
        node: &Node,
        lane: Option<(usize, usize)>,
    ) -> Option<Result<Value>> {
        let view = View { lane, each: &[] };
        node.targets()
            .into_iter()
            .all(|target| self.results.knows(target, view))
            .then(|| self.results.evaluate(node, view))
    }

    /// How many items a sweep has.
    pub(crate) fn items(&self, sweep: usize) -> usize {
        self.results.sweep(sweep).map_or(0, |axes| axes.count())
    }

    /// Whether a step was skipped for one item of its sweep.
    pub(crate) fn is_skipped(&self, step: usize, lane: usize) -> bool {
        self.results.is_skipped(step, lane)
    }

    /// A step's outputs, if it has ended well. For a repeated step each is the list of its jobs' values.
    pub fn outputs(&self, step: usize) -> Option<Result<Value>> {
        self.results
            .is_complete(step)
            .then(|| self.results.outputs(step))
    }

    /// Whether a step's outputs were too large to hold, and would have to be read from the store.
    pub fn is_spilled(&self, step: usize) -> bool {
        self.results.is_spilled(step)
    }

    pub fn failed(&self) -> bool {
        self.steps.iter().any(|step| step.status == Status::Failed)
    }
}

impl StepReport {
    pub(super) fn without_jobs(status: Status, why: String) -> Self {
        let (error, reason) = if status == Status::Failed {
            (Some(why), None)
        } else {
            (None, Some(why))
        };
        Self {
            status,
            error,
            reason,
            ..Self::default()
        }
    }
}
