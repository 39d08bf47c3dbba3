//! What became of each step.

use super::results::{Results, SweepItem, View};
use crate::pipeline::Node;
use crate::store::Digest;
use crate::{Result, Value};
use itertools::Itertools;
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
    /// Whether only some steps were asked for.
    pub(super) is_partial: bool,
    pub(super) results: Results,
    /// Results are read from the store for as long as the run is kept.
    pub(super) _lease: Option<crate::store::Lease>,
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
        instance: Option<SweepItem>,
    ) -> Option<Result<Value>> {
        self.knows(node, instance).then(|| {
            self.results.evaluate(
                node,
                View {
                    instance,
                    each: &[],
                },
            )
        })
    }

    /// Whether every step that a node needs has a result.
    pub(crate) fn knows(&self, node: &Node, instance: Option<SweepItem>) -> bool {
        let view = View {
            instance,
            each: &[],
        };
        node.targets()
            .into_iter()
            .all(|target| self.results.knows(target, view))
    }

    /// Whether it did all that its pipeline asks for.
    pub(crate) fn is_whole(&self) -> bool {
        !self.interrupted && !self.failed() && !self.is_partial
    }

    /// How many items a sweep has.
    pub(crate) fn items(&self, sweep: usize) -> usize {
        self.results.sweep(sweep).map_or(0, |axes| axes.count())
    }

    /// Whether a step was skipped for one item of its sweep.
    pub(crate) fn is_skipped(&self, step: usize, instance: usize) -> bool {
        self.results.is_skipped(step, instance)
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

    /// Lets go of the store without freeing the results, for a process that is about to end.
    #[doc(hidden)]
    pub fn leak(self) {
        std::mem::forget(self.results);
    }

    pub fn failed(&self) -> bool {
        self.steps.iter().any(|step| step.status == Status::Failed)
    }
}

impl StepReport {
    /// Its `failures` for a person. If there are many, the first of each cause stands for the others.
    pub fn failures_in_brief(&self) -> Vec<String> {
        /// The most lines for one step.
        const SHOWN: usize = 8;
        if self.failures.len() <= SHOWN {
            return self
                .failures
                .iter()
                .map(|failure| format!("skipped {failure}"))
                .collect();
        }
        let counts = self.failures.iter().map(|failure| cause(failure)).counts();
        let mut lines = Vec::new();
        let mut unlisted = self.failures.len();
        for first in self
            .failures
            .iter()
            .unique_by(|failure| cause(failure))
            .take(SHOWN)
        {
            let count = counts[&cause(first)];
            unlisted -= count;
            lines.push(match count {
                1 => format!("skipped {first}"),
                _ => format!("skipped {count} jobs that failed alike; the first: {first}"),
            });
        }
        if unlisted > 0 {
            lines.push(format!(
                "skipped {unlisted} more jobs; `seitz run --json` lists all"
            ));
        }
        lines
    }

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

/// A failure without what tells its job from others: its label, and each word that holds a number, a path or a name.
fn cause(failure: &str) -> Vec<&str> {
    let line = failure.lines().next().unwrap_or_default();
    let message = line.split_once("): ").map_or(line, |(_, message)| message);
    let is_particular =
        |word: &&str| word.contains(|c: char| c.is_ascii_digit() || "/.`_".contains(c));
    message
        .split_whitespace()
        .filter(|word| !is_particular(word))
        .collect()
}
