//! A step that is under way: its lanes that are ready or open, and the waves of jobs that they make.

use super::jobs::{Jobs, Ticket};
use super::outcome::{Outcome, Row};
use super::report::StepReport;
use super::results::{Axes, Lane};
use super::runner::Runner;
use super::tally::Tally;
use crate::Result;
use crate::pipeline::Controls;
use crate::store::Job;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Jobs that became ready together and need the same resources. They share packs, and on Slurm an array.
pub struct Wave<'a> {
    jobs: Arc<Jobs<'a>>,
    tickets: Vec<Ticket>,
    pub runner: Runner<'a>,
}

impl Wave<'_> {
    pub fn job(&self, at: usize) -> Result<Option<Job>> {
        self.jobs.job(&self.tickets[at])
    }
}

/// A lane with jobs that have yet to give a result.
struct Open {
    axes: Arc<Axes>,
    rows: Vec<Option<Row>>,
    left: usize,
}

pub struct Active<'a> {
    pub jobs: Arc<Jobs<'a>>,
    /// The lanes whose inputs exist.
    pub ready: Vec<usize>,
    /// How many lanes have not been opened.
    pub unopened: usize,
    open: FxHashMap<usize, Open>,
    /// The lanes that have ended since they were last taken.
    pub ended: Vec<(usize, Lane)>,
    pub waves: Vec<Arc<Wave<'a>>>,
    /// How many of its slices are running.
    pub slices: usize,
    /// How many jobs have been made, and how many have an outcome.
    pub made: usize,
    pub done: usize,
    tally: Tally,
}

impl<'a> Active<'a> {
    pub fn new(jobs: Jobs<'a>, ready: Vec<usize>, lanes: usize) -> Self {
        let jobs = jobs.into();
        let open = FxHashMap::default();
        let tally = Tally::default();
        Self {
            jobs,
            ready,
            unopened: lanes,
            open,
            ended: Vec::new(),
            waves: Vec::new(),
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

    /// Makes waves of the lanes that are ready. `runner` gives what runs so many jobs with these controls.
    pub fn open_lanes(&mut self, runner: impl Fn(Controls, usize) -> Runner<'a>) {
        let step = self.jobs.step;
        let mut tickets = Vec::new();
        for lane in std::mem::take(&mut self.ready) {
            self.unopened -= 1;
            match self.jobs.axes(lane) {
                Ok(Some(axes)) if axes.count() > 0 => {
                    let left = axes.count();
                    let axes = Arc::new(axes);
                    tickets.extend((0..left).map(|index| Ticket {
                        lane,
                        index,
                        axes: axes.clone(),
                    }));
                    self.open.insert(
                        lane,
                        Open {
                            axes,
                            rows: (0..left).map(|_| None).collect(),
                            left,
                        },
                    );
                }
                Ok(Some(axes)) => self.ended.push((
                    lane,
                    Lane {
                        axes: axes.into(),
                        rows: Some(Vec::new()),
                    },
                )),
                other => {
                    let goes_on = other.is_ok() || step.controls.skip;
                    self.tally.add(
                        (lane, 0),
                        other.map_or_else(Outcome::Failed, |_| Outcome::Skipped),
                        |error| self.jobs.explained(lane, None, error),
                    );
                    self.ended.extend(goes_on.then(|| {
                        (
                            lane,
                            Lane {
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
            self.waves.push(Arc::new(Wave {
                jobs: self.jobs.clone(),
                runner: runner(controls, tickets.len()),
                tickets,
            }));
        }
    }

    pub fn receive(&mut self, wave: &Wave, outcomes: Vec<(usize, Outcome)>) {
        outcomes
            .into_iter()
            .for_each(|(at, outcome)| self.take(&wave.tickets[at], outcome));
    }

    fn take(&mut self, ticket: &Ticket, outcome: Outcome) {
        let counts = match outcome {
            Outcome::Failed(_) => self.jobs.step.controls.skip,
            Outcome::Missing => false,
            _ => true,
        };
        let row = self
            .tally
            .add((ticket.lane, ticket.index), outcome, |error| {
                self.jobs.explained(ticket.lane, Some(ticket), error)
            });
        self.done += 1;
        let Some(open) = self.open.get_mut(&ticket.lane).filter(|_| counts) else {
            return;
        };
        (open.rows[ticket.index], open.left) = (row, open.left - 1);
        if open.left == 0
            && let Some(Open { axes, rows, .. }) = self.open.remove(&ticket.lane)
        {
            self.ended.push((
                ticket.lane,
                Lane {
                    axes,
                    rows: Some(rows),
                },
            ));
        }
    }

    pub fn into_report(self) -> StepReport {
        let label = |(lane, index)| {
            let ticket = self.jobs.axes(lane).ok().flatten().map(|axes| Ticket {
                lane,
                index,
                axes: axes.into(),
            });
            self.jobs.label(lane, ticket.as_ref())
        };
        self.tally.into_report(self.jobs.step.controls.skip, label)
    }
}
