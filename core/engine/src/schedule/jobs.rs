//! From a step and the results before it to its jobs.

use super::results::{Axes, Results, SweepItem, View};
use crate::operation::{Machine, SURVEY, portable_key};
use crate::pipeline::{Controls, Node, Pipeline, Step, Target};
use crate::store::{Digest, Job};
use crate::values::plain;
use crate::{Error, Kind, Member, Result, Value};
use std::sync::Arc;

enum Parameter<'a> {
    /// Normalised and hashed once for all jobs.
    Shared(Value, Digest),
    PerJob(&'a Node),
}

/// What a node's value may differ by.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Varies {
    Never,
    ByInstance,
    ByJob,
}

/// The jobs of one step. Each is built when it is asked for.
pub struct Jobs<'a> {
    pipeline: &'a Pipeline,
    pub step: &'a Step,
    results: &'a Results,
    identity: Digest,
    parameters: Vec<Parameter<'a>>,
    /// The conditions that are asked for each job.
    when: Vec<&'a Node>,
}

/// One job of a step.
#[derive(Clone)]
pub struct Ticket {
    pub instance: usize,
    pub index: usize,
    pub axes: Arc<Axes>,
}

pub fn varies(pipeline: &Pipeline, step: &Step, node: &Node) -> Varies {
    let of = |target: Target| match target {
        Target::Each(_) => Varies::ByJob,
        Target::Item(sweep, _) if step.sweep == Some(sweep) => Varies::ByInstance,
        Target::Step(other)
            if step.sweep.is_some() && step.sweep == pipeline.steps[other].sweep =>
        {
            Varies::ByInstance
        }
        _ => Varies::Never,
    };
    node.targets().into_iter().map(of).fold(
        Varies::Never,
        |most, one| if one > most { one } else { most },
    )
}

/// Whether all the conditions hold.
pub fn hold<'a>(
    conditions: impl IntoIterator<Item = &'a Node>,
    results: &Results,
    view: View,
) -> Result<bool> {
    for condition in conditions {
        let value = results
            .evaluate(condition, view)
            .and_then(|value| plain(&value, &Kind::Bool));
        if value.map_err(|error| Error::from(condition.locate(&error)))? != Value::Bool(true) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The normal form of a parameter, or its default.
pub fn normal(
    pipeline: &Pipeline,
    step: &Step,
    member: &Member,
    given: Option<Result<Value>>,
) -> Result<Value> {
    let normal = given
        .transpose()
        .and_then(|given| match (given, &member.default) {
            (None | Some(Value::Null), Some(default)) => Ok(default.clone()),
            (given, _) => pipeline.normalise(step, &given.unwrap_or_default(), &member.kind),
        });
    normal.map_err(|error| error.at(&member.name))
}

impl<'a> Jobs<'a> {
    pub fn new(pipeline: &'a Pipeline, step: &'a Step, results: &'a Results) -> Result<Self> {
        let parameter = |member: &Member| match step.with.get(&member.name) {
            Some(node) if varies(pipeline, step, node) > Varies::Never => {
                Ok(Parameter::PerJob(node))
            }
            node => {
                let value = normal(
                    pipeline,
                    step,
                    member,
                    node.map(|node| results.evaluate(node, View::default())),
                )?;
                Ok(Parameter::Shared(value.clone(), Digest::of(&value)))
            }
        };
        let parameters = step
            .operation
            .signature()
            .takes
            .members()
            .iter()
            .map(parameter)
            .collect::<Result<_>>()?;
        let when = step
            .when
            .iter()
            .filter(|node| varies(pipeline, step, node) == Varies::ByJob)
            .collect();
        Ok(Self {
            pipeline,
            step,
            results,
            identity: Job::identity(&step.operation),
            parameters,
            when,
        })
    }

    /// The parameter at this place, with its hash, if all jobs share it.
    pub fn shared(&self, at: usize) -> Option<(&Value, Digest)> {
        if let Parameter::Shared(value, digest) = &self.parameters[at] {
            Some((value, *digest))
        } else {
            None
        }
    }

    fn view<'v>(&self, instance: usize, each: &'v [Value]) -> View<'v> {
        View {
            instance: self.step.sweep.map(|sweep| SweepItem {
                sweep,
                index: instance,
            }),
            each,
        }
    }

    /// What an instance's jobs run over; `None` if its item is skipped.
    pub fn axes(&self, instance: usize) -> Result<Option<Axes>> {
        let step = self.step;
        let view = self.view(instance, &[]);
        if let Some(items) = step.sweep.and_then(|sweep| self.results.sweep(sweep)) {
            let lacks = |&need: &usize| {
                self.pipeline.steps[need].sweep == step.sweep
                    && self.results.is_skipped(need, instance)
            };
            let conditions = step
                .when
                .iter()
                .filter(|node| varies(self.pipeline, step, node) == Varies::ByInstance);
            if step.needs.iter().any(lacks)
                || items.items(instance, self.results)?.is_none()
                || !hold(conditions, self.results, view)?
            {
                return Ok(None);
            }
        }
        self.results.axes(&step.for_each, view).map(Some)
    }

    /// A job's items; `None` if it is skipped.
    fn items(&self, ticket: &Ticket) -> Result<Option<Vec<Value>>> {
        let Some(items) = ticket.axes.items(ticket.index, self.results)? else {
            return Ok(None);
        };
        Ok(hold(
            self.when.iter().copied(),
            self.results,
            self.view(ticket.instance, &items),
        )?
        .then_some(items))
    }

    /// How one job is to be run.
    pub fn controls(&self, ticket: &Ticket) -> Result<Controls> {
        let Some(items) = self.items(ticket)? else {
            return Ok(self.step.controls.clone());
        };
        self.step.controls.demanding(&self.step.demands, &|node| {
            self.results
                .evaluate(node, self.view(ticket.instance, &items))
        })
    }

    /// What tells a job from the others, as the start of a message.
    pub fn label(&self, instance: usize, ticket: Option<&Ticket>) -> String {
        let item = self
            .step
            .sweep
            .and_then(|sweep| self.results.sweep(sweep))
            .map(|items| items.label("item", instance, self.results));
        let job = ticket.map(|ticket| ticket.axes.label("job", ticket.index, self.results));
        item.into_iter().chain(job).collect()
    }

    /// An error, with its place and its job's [`label`](Self::label).
    pub fn explained(&self, instance: usize, ticket: Option<&Ticket>, error: &Error) -> String {
        format!(
            "{}: {}{error}",
            self.step.with.locate(error).span,
            self.label(instance, ticket)
        )
    }

    /// `None` if the job is skipped.
    pub fn job(&self, ticket: &Ticket) -> Result<Option<Job>> {
        let Some(items) = self.items(ticket)? else {
            return Ok(None);
        };
        let mut fields = Vec::with_capacity(self.parameters.len());
        let mut inputs = Vec::with_capacity(self.parameters.len());
        for (member, parameter) in self
            .step
            .operation
            .signature()
            .takes
            .members()
            .iter()
            .zip(&self.parameters)
        {
            let (value, digest) = match parameter {
                Parameter::Shared(value, digest) => (value.clone(), *digest),
                Parameter::PerJob(node) => {
                    let value = normal(
                        self.pipeline,
                        self.step,
                        member,
                        Some(
                            self.results
                                .evaluate(node, self.view(ticket.instance, &items)),
                        ),
                    )?;
                    (value.clone(), Digest::of(&value))
                }
            };
            fields.push((member.name.as_str(), value));
            inputs.push(digest);
        }
        if let Some(survey) = self.step.operation.survey() {
            let machine = Machine {
                folder_of: &|path| self.step.folder_of(path).into(),
                inputs: &self.pipeline.inputs,
            };
            let found = survey(&Value::record(fields.clone()), &machine)?;
            inputs.push(Digest::of(&found));
            fields.push((SURVEY, found));
        }
        let job = Job::new(self.identity, Value::record(fields), inputs);
        if self.step.operation.runs_programs() {
            self.pipeline
                .inputs
                .note_command(job.key, portable_key(&job.with));
        }
        Ok(Some(job))
    }
}
