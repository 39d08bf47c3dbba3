//! A step that is under way: its instances that are ready or open, and the groups of jobs that they make.

use super::jobs::{Jobs, Ticket};
use super::outcome::{Outcome, Row};
use super::report::StepReport;
use super::results::{Axes, Instance};
use super::runner::Runner;
use super::tally::Tally;
use crate::Result;
use crate::pipeline::Controls;
use crate::store::Job;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Jobs that became ready together and need the same resources. They share packs, and on Slurm an array.
pub struct JobGroup<'a> {
    jobs: Arc<Jobs<'a>>,
    tickets: Vec<Ticket>,
    pub runner: Runner<'a>,
}

impl JobGroup<'_> {
    pub fn job(&self, at: usize) -> Result<Option<Job>> {
        self.jobs.job(&self.tickets[at])
    }
}

/// An instance with jobs that have yet to give a result.
struct Open {
    axes: Arc<Axes>,
    rows: Vec<Option<Row>>,
    left: usize,
}

pub struct Active<'a> {
    pub jobs: Arc<Jobs<'a>>,
    /// The instances whose inputs exist.
    pub ready: Vec<usize>,
    /// How many instances have not been opened.
    pub unopened: usize,
    open: FxHashMap<usize, Open>,
    /// The instances that have ended since they were last taken.
    pub ended: Vec<(usize, Instance)>,
    pub groups: Vec<Arc<JobGroup<'a>>>,
    /// How many of its slices are running.
    pub slices: usize,
    /// How many jobs have been made, and how many have an outcome.
    pub made: usize,
    pub done: usize,
    tally: Tally,
}

impl<'a> Active<'a> {
    pub fn new(jobs: Jobs<'a>, ready: Vec<usize>, instances: usize) -> Self {
        let jobs = jobs.into();
        let open = FxHashMap::default();
        let tally = Tally::default();
        Self {
            jobs,
            ready,
            unopened: instances,
            open,
            ended: Vec::new(),
            groups: Vec::new(),
            slices: 0,
            made: 0,
            done: 0,
            tally,
        }
    }

    /// Whether a job has failed, and the step may not leave it out.
    pub fn has_failed(&self) -> bool {
        self.tally.report.failed > 0 && !self.jobs.step.controls.skip
    }

    /// Makes groups of the instances that are ready. `runner` gives what runs so many jobs with these controls.
    pub fn open_instances(&mut self, runner: impl Fn(Controls, usize) -> Runner<'a>) {
        let step = self.jobs.step;
        let mut tickets = Vec::new();
        for instance in std::mem::take(&mut self.ready) {
            self.unopened -= 1;
            match self.jobs.axes(instance) {
                Ok(Some(axes)) if axes.count() > 0 => {
                    let left = axes.count();
                    let axes = Arc::new(axes);
                    tickets.extend((0..left).map(|index| Ticket {
                        instance,
                        index,
                        axes: axes.clone(),
                    }));
                    self.open.insert(
                        instance,
                        Open {
                            axes,
                            rows: (0..left).map(|_| None).collect(),
                            left,
                        },
                    );
                }
                Ok(Some(axes)) => self.ended.push((
                    instance,
                    Instance {
                        axes: axes.into(),
                        rows: Some(Vec::new()),
                    },
                )),
                other => {
                    let goes_on = other.is_ok() || step.controls.skip;
                    self.tally.add(
                        (instance, 0),
                        other.map_or_else(Outcome::Failed, |_| Outcome::Skipped),
                        |error| self.jobs.explained(instance, None, error),
                    );
                    self.ended.extend(goes_on.then(|| {
                        (
                            instance,
                            Instance {
                                axes: Arc::default(),
                                rows: None,
                            },
                        )
                    }));
                }
            }
        }
        self.made += tickets.len();
        self.tally.report.timings.reserve(tickets.len());
        let mut groups = BTreeMap::<_, (Controls, Vec<Ticket>)>::new();
        if step.demands.is_empty() && !tickets.is_empty() {
            groups.insert(
                Default::default(),
                (step.controls.clone(), std::mem::take(&mut tickets)),
            );
        }
        for ticket in tickets {
            match self.jobs.controls(&ticket) {
                Ok(own) => groups
                    .entry((own.threads, own.memory, own.timeout, own.tasks))
                    .or_insert((own, Vec::new()))
                    .1
                    .push(ticket),
                Err(error) => self.take(&ticket, Outcome::Failed(error)),
            }
        }
        for (controls, tickets) in groups.into_values() {
            self.groups.push(Arc::new(JobGroup {
                jobs: self.jobs.clone(),
                runner: runner(controls, tickets.len()),
                tickets,
            }));
        }
    }

    pub fn receive(&mut self, group: &JobGroup, outcomes: Vec<(usize, Outcome)>) {
        outcomes
            .into_iter()
            .for_each(|(at, outcome)| self.take(&group.tickets[at], outcome));
    }

    fn take(&mut self, ticket: &Ticket, outcome: Outcome) {
        let counts = match outcome {
            Outcome::Failed(_) => self.jobs.step.controls.skip,
            Outcome::Missing => false,
            _ => true,
        };
        let row = self
            .tally
            .add((ticket.instance, ticket.index), outcome, |error| {
                self.jobs.explained(ticket.instance, Some(ticket), error)
            });
        self.done += 1;
        let Some(open) = self.open.get_mut(&ticket.instance).filter(|_| counts) else {
            return;
        };
        (open.rows[ticket.index], open.left) = (row, open.left - 1);
        if open.left == 0
            && let Some(Open { axes, rows, .. }) = self.open.remove(&ticket.instance)
        {
            self.ended.push((
                ticket.instance,
                Instance {
                    axes,
                    rows: Some(rows),
                },
            ));
        }
    }

    pub fn into_report(self) -> StepReport {
        let label = |(instance, index)| {
            let ticket = self.jobs.axes(instance).ok().flatten().map(|axes| Ticket {
                instance,
                index,
                axes: axes.into(),
            });
            self.jobs.label(instance, ticket.as_ref())
        };
        self.tally.into_report(self.jobs.step.controls.skip, label)
    }
}
