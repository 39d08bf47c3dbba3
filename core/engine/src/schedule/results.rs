//! What a run has computed so far, and the values that references see in it.
//!
//! A step has an instance for each item of the sweep that it belongs to, or else one instance. An instance has a row for each job.

use super::outcome::Row;
use crate::pipeline::sweep::{EACH, MAX_JOBS, SECONDS, axis_items};
use crate::pipeline::{Body, Entry, Node, Pipeline, Reference, Target, select};
use crate::{Error, Result, Value, brief, ensure, unknown_name};
use itertools::Itertools;
use seitz_signature::pack;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// One item of a repeated pipeline.
#[derive(Clone, Copy)]
pub struct SweepItem {
    pub sweep: usize,
    pub index: usize,
}

/// Where a node is evaluated.
#[derive(Clone, Copy, Default)]
pub struct View<'a> {
    /// A sweep, and the one of its items that is seen.
    pub instance: Option<SweepItem>,
    /// The job's own items.
    pub each: &'a [Value],
}

/// What one name of a `for_each` runs over.
enum Axis {
    Plain(Value),
    /// A part of each row or instance of a step. It is read an item at a time, and an item that was skipped stays so.
    Column {
        step: usize,
        instance: Option<usize>,
        path: Vec<String>,
        count: usize,
    },
    SideBySide(Vec<(String, Axis)>),
}

/// What a `for_each` runs over. The first axis is the slowest.
#[derive(Default)]
pub struct Axes(Vec<(String, Axis)>);

/// The jobs of one step for one item of its sweep. Without `rows`, that item was skipped.
pub struct Instance {
    pub axes: Arc<Axes>,
    pub rows: Option<Vec<Option<Row>>>,
}

struct StepResults {
    sweep: Option<usize>,
    is_repeated: bool,
    declared: Vec<String>,
    instances: OnceLock<Vec<OnceLock<Instance>>>,
    is_complete: AtomicBool,
    /// Whether some outputs are only in the store.
    is_spilled: AtomicBool,
    /// Outputs of all jobs side by side, by instance and name.
    columns: Mutex<HashMap<(Option<usize>, String), Value>>,
}

pub struct Results {
    steps: Vec<StepResults>,
    sweeps: Vec<OnceLock<Axes>>,
}

fn part(value: Value, path: &[String]) -> Result<Value> {
    path.iter()
        .try_fold(value, |value, name| select(&value, name))
}

impl Axis {
    fn count(&self) -> usize {
        match self {
            Self::Plain(items) => items.count().unwrap_or(0),
            Self::Column { count, .. } => *count,
            Self::SideBySide(columns) => columns.first().map_or(0, |column| column.1.count()),
        }
    }

    /// `None` if the item was skipped.
    fn item(&self, index: usize, results: &Results) -> Result<Option<Value>> {
        match self {
            Self::Plain(items) => Ok(items.item(index)),
            Self::Column {
                step,
                instance,
                path,
                ..
            } => {
                let whole = match instance {
                    Some(instance) => results.of_row(*step, *instance, index, &path[0])?,
                    None => results.field(*step, Some(index), &path[0])?,
                };
                whole
                    .map(|whole| {
                        if whole == Value::Null {
                            Ok(whole)
                        } else {
                            part(whole, &path[1..])
                        }
                    })
                    .transpose()
            }
            Self::SideBySide(columns) => {
                let cells = columns.iter().map(|(name, axis)| {
                    Ok(axis.item(index, results)?.map(|item| (name.as_str(), item)))
                });
                Ok(cells
                    .collect::<Result<Option<Vec<_>>>>()?
                    .map(Value::record))
            }
        }
    }
}

impl Axes {
    pub fn count(&self) -> usize {
        self.0
            .iter()
            .fold(1, |count, (_, axis)| count.saturating_mul(axis.count()))
    }

    fn item(&self, axis: usize, index: usize, results: &Results) -> Result<Option<Value>> {
        let faster: usize = self.0[axis + 1..]
            .iter()
            .map(|(_, axis)| axis.count())
            .product();
        self.0[axis]
            .1
            .item(index / faster % self.0[axis].1.count(), results)
    }

    /// A job's item of each axis; `None` if one of them was skipped.
    pub fn items(&self, index: usize, results: &Results) -> Result<Option<Vec<Value>>> {
        (0..self.0.len())
            .map(|axis| self.item(axis, index, results))
            .collect()
    }

    /// What tells a job from the others, for a message.
    pub fn label(&self, noun: &str, index: usize, results: &Results) -> String {
        let items = self
            .items(index, results)
            .ok()
            .flatten()
            .unwrap_or_default();
        let named = self
            .0
            .iter()
            .zip(&items)
            .map(|((name, _), item)| match item.get("file") {
                Some(Value::File(_))
                    if let Some(path) = item.get("path").and_then(Value::as_str) =>
                {
                    format!("{name} = {path}")
                }
                _ => format!("{name} = {}", brief(item)),
            });
        if self.0.is_empty() {
            String::new()
        } else {
            format!("{noun} {index} ({}): ", named.format(", "))
        }
    }
}

impl Results {
    pub fn new(pipeline: &Pipeline) -> Self {
        let empty = |step: &crate::pipeline::Step| StepResults {
            sweep: step.sweep,
            is_repeated: !step.for_each.is_empty(),
            declared: step
                .gives
                .members()
                .iter()
                .map(|member| member.name.clone())
                .collect(),
            instances: OnceLock::new(),
            is_complete: false.into(),
            is_spilled: false.into(),
            columns: Mutex::default(),
        };
        Self {
            steps: pipeline.steps.iter().map(empty).collect(),
            sweeps: pipeline.sweeps.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// The items of a sweep, worked out from its `for_each` the first time.
    pub fn open_sweep(&self, sweep: usize, for_each: &[Entry]) -> Result<&Axes> {
        match self.sweeps[sweep].get() {
            Some(axes) => Ok(axes),
            None => self
                .axes(for_each, View::default())
                .map(|axes| self.sweeps[sweep].get_or_init(|| axes)),
        }
    }

    pub fn sweep(&self, sweep: usize) -> Option<&Axes> {
        self.sweeps[sweep].get()
    }

    pub fn open_step(&self, step: usize, instances: usize) {
        self.steps[step]
            .instances
            .get_or_init(|| (0..instances).map(|_| OnceLock::new()).collect());
    }

    pub fn is_open(&self, step: usize) -> bool {
        self.steps[step].instances.get().is_some()
    }

    pub fn set_instance(&self, step: usize, index: usize, instance: Instance) {
        self.steps[step].is_spilled.fetch_or(
            !instance.rows.iter().flatten().flatten().all(Row::is_whole),
            Relaxed,
        );
        self.steps[step]
            .instances
            .get()
            .map(|instances| instances[index].set(instance));
    }

    pub fn instance(&self, step: usize, index: usize) -> Option<&Instance> {
        self.steps[step].instances.get()?.get(index)?.get()
    }

    /// Whether an instance has ended without a result, as it was allowed to.
    pub fn is_skipped(&self, step: usize, index: usize) -> bool {
        self.instance(step, index).is_some_and(|instance| {
            instance
                .rows
                .as_ref()
                .is_none_or(|rows| !self.steps[step].is_repeated && rows[0].is_none())
        })
    }

    /// Marks a step complete if all its instances are, and tells whether it is.
    pub fn close_step(&self, step: usize) -> bool {
        let is_complete = self.steps[step]
            .instances
            .get()
            .is_some_and(|instances| instances.iter().all(|instance| instance.get().is_some()));
        self.steps[step].is_complete.store(is_complete, Relaxed);
        is_complete
    }

    pub fn is_complete(&self, step: usize) -> bool {
        self.steps[step].is_complete.load(Relaxed)
    }

    pub fn is_spilled(&self, step: usize) -> bool {
        self.steps[step].is_spilled.load(Relaxed)
    }

    /// The instance of `step` that a view sees alone; `None` if it sees them all.
    fn instance_seen(&self, step: usize, view: View) -> Option<usize> {
        self.steps[step].sweep.map_or(Some(0), |own| {
            view.instance
                .filter(|item| item.sweep == own)
                .map(|item| item.index)
        })
    }

    /// Whether what a target names exists.
    pub fn knows(&self, target: Target, view: View) -> bool {
        match target {
            Target::Step(step) => self
                .instance_seen(step, view)
                .map_or(self.is_complete(step), |instance| {
                    self.instance(step, instance).is_some()
                }),
            Target::Each(axis) => axis < view.each.len(),
            Target::Item(sweep, _) => self.sweep(sweep).is_some(),
        }
    }

    pub fn evaluate(&self, node: &Node, view: View) -> Result<Value> {
        node.evaluate(&|reference| {
            self.knows(reference.target, view)
                .then(|| self.look_up(reference, view))
        })
    }

    fn look_up(&self, Reference { target, path }: &Reference, view: View) -> Result<Value> {
        match (*target, path.split_first()) {
            (Target::Each(axis), _) => part(view.each[axis].clone(), path),
            (Target::Item(sweep, axis), _) => {
                let axes = self
                    .sweep(sweep)
                    .ok_or_else(|| Error::new("the sweep has not started"))?;
                let item = |instance: usize| {
                    axes.item(axis, instance, self)
                        .map(Option::unwrap_or_default)
                };
                match view.instance.filter(|seen| seen.sweep == sweep) {
                    Some(seen) => part(item(seen.index)?, path),
                    None => part(pack((0..axes.count()).map(item).try_collect()?), path),
                }
            }
            (Target::Step(step), Some((name, rest))) => {
                match self.field(step, self.instance_seen(step, view), name)? {
                    Some(value) => part(value, rest),
                    None => Ok(Value::Null),
                }
            }
            (Target::Step(step), None) => {
                self.record(step, self.instance_seen(step, view), &[SECONDS, EACH])
            }
        }
    }

    /// A step's outputs, of all its instances and jobs.
    pub fn outputs(&self, step: usize) -> Result<Value> {
        self.record(step, self.instance_seen(step, View::default()), &[])
    }

    fn first_row(&self, step: usize) -> Option<&Row> {
        self.steps[step]
            .instances
            .get()?
            .iter()
            .filter_map(|instance| instance.get()?.rows.as_ref())
            .flatten()
            .flatten()
            .next()
    }

    fn record(&self, step: usize, instance: Option<usize>, extras: &[&str]) -> Result<Value> {
        let given = self
            .first_row(step)
            .into_iter()
            .flat_map(|row| row.outputs.fields())
            .map(|field| field.name.as_str());
        let names = self.steps[step]
            .declared
            .iter()
            .map(String::as_str)
            .chain(given)
            .chain(extras.iter().copied())
            .unique();
        Ok(Value::record(
            names
                .map(|name| Ok((name, self.field(step, instance, name)?.unwrap_or_default())))
                .collect::<Result<Vec<_>>>()?,
        ))
    }

    /// One output of an instance, or of all instances side by side.
    fn field(&self, step: usize, instance: Option<usize>, name: &str) -> Result<Option<Value>> {
        let own = &self.steps[step];
        if let (Some(instance), false) = (instance, own.is_repeated) {
            return self.of_row(step, instance, 0, name);
        } else if instance.is_some_and(|instance| self.is_skipped(step, instance)) {
            return Ok(None);
        }
        let columns = || own.columns.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (instance, name.to_string());
        if let Some(column) = columns().get(&key) {
            return Ok(Some(column.clone()));
        }
        let cell = |at: usize| {
            instance.map_or_else(
                || self.field(step, Some(at), name),
                |instance| self.of_row(step, instance, at, name),
            )
        };
        let mut column = pack(
            (0..self.length(step, instance))
                .map(|at| cell(at).map(Option::unwrap_or_default))
                .try_collect()?,
        );
        if let Some(axes) = instance
            .and_then(|instance| self.instance(step, instance))
            .map(|instance| &instance.axes)
            .filter(|_| self.is_extra(step, name, EACH))
        {
            // The items are known even of the jobs that were skipped.
            let items = |axis: usize| {
                (0..axes.count())
                    .map(|at| axes.item(axis, at, self).map(Option::unwrap_or_default))
                    .try_collect()
                    .map(pack)
            };
            column = Value::record(
                axes.0
                    .iter()
                    .enumerate()
                    .map(|(axis, (name, _))| Ok((name.as_str(), items(axis)?)))
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        if !self.is_spilled(step) {
            columns().insert(key, column.clone());
        }
        Ok(Some(column))
    }

    /// Whether `name` is the `extra` that every step has, and no output of this one.
    fn is_extra(&self, step: usize, name: &str, extra: &str) -> bool {
        name == extra
            && self
                .first_row(step)
                .is_none_or(|row| row.outputs.get(name).is_none())
    }

    /// How many jobs an instance has, or how many instances a step has.
    fn length(&self, step: usize, instance: Option<usize>) -> usize {
        match instance {
            Some(instance) => self
                .instance(step, instance)
                .and_then(|instance| instance.rows.as_ref())
                .map_or(0, Vec::len),
            None => self.steps[step].instances.get().map_or(0, Vec::len),
        }
    }

    fn of_row(
        &self,
        step: usize,
        instance: usize,
        index: usize,
        name: &str,
    ) -> Result<Option<Value>> {
        let Some(Instance {
            axes,
            rows: Some(rows),
        }) = self.instance(step, instance)
        else {
            return Ok(None);
        };
        let Some(row) = &rows[index] else {
            return Ok(None);
        };
        let is_elsewhere = || {
            self.first_row(step)
                .is_some_and(|first| first.outputs.get(name).is_some())
        };
        Ok(Some(match row.output(name)? {
            Some(output) => output,
            None if is_elsewhere()
                || self.steps[step]
                    .declared
                    .iter()
                    .any(|declared| declared == name) =>
            {
                Value::Null
            }
            None if name == SECONDS => Value::Float(row.seconds),
            None if name == EACH => Value::record(
                axes.0
                    .iter()
                    .map(|axis| axis.0.as_str())
                    .zip(axes.items(index, self)?.unwrap_or_default()),
            ),
            None => {
                return Err(Error::new(unknown_name(
                    "name",
                    name,
                    row.outputs.fields().iter().map(|field| field.name.as_str()),
                )));
            }
        }))
    }

    /// What a `for_each` runs over.
    pub fn axes(&self, for_each: &[Entry], view: View) -> Result<Axes> {
        let axes = Axes(
            self.named_axes(for_each, view)
                .map_err(|error| error.at("for_each"))?,
        );
        ensure!(
            axes.count() <= MAX_JOBS,
            "`for_each` gives {} jobs, more than the limit of {MAX_JOBS}",
            axes.count()
        );
        Ok(axes)
    }

    fn named_axes(&self, entries: &[Entry], view: View) -> Result<Vec<(String, Axis)>> {
        entries
            .iter()
            .map(|entry| {
                Ok((
                    entry.name.clone(),
                    self.axis(&entry.value, view)
                        .map_err(|error| error.at(&entry.name))?,
                ))
            })
            .collect()
    }

    fn axis(&self, node: &Node, view: View) -> Result<Axis> {
        match &node.body {
            Body::Reference(reference)
                if let Target::Step(step) = reference.target
                    && let instance = self.instance_seen(step, view)
                    && (instance.is_none() || self.steps[step].is_repeated)
                    && reference.path.len()
                        > usize::from(reference.path.first().is_some_and(|name| name == EACH))
                    && reference
                        .path
                        .iter()
                        .all(|name| name.parse::<usize>().is_err()) =>
            {
                Ok(Axis::Column {
                    step,
                    instance,
                    path: reference.path.clone(),
                    count: self.length(step, instance),
                })
            }
            Body::Map(entries) if !entries.is_empty() => {
                let columns = self.named_axes(entries, view)?;
                let lengths = || columns.iter().map(|(_, column)| column.count());
                ensure!(
                    lengths().all_equal(),
                    "columns side by side need one length, not {}",
                    lengths().join(", ")
                );
                Ok(Axis::SideBySide(columns))
            }
            _ => Ok(Axis::Plain(axis_items(&self.evaluate(node, view)?)?)),
        }
    }
}
