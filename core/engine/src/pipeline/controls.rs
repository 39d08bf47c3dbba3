//! How a step's jobs are run. None of this enters a cache key.

use crate::child::Limits;
use crate::document::{Body, Entry, Node, read_document};
use crate::values::plain;
use crate::{Error, Kind, Member, Result, Value, bail, brief, ensure};
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Controls {
    /// How many threads each job takes. Without it a job counts as one, and borrows whichever are idle.
    pub threads: Option<usize>,
    /// What each job needs, in bytes.
    pub memory: u64,
    /// How many MPI processes a command starts, each with `threads`.
    pub tasks: Option<usize>,
    /// Whether a job that fails is left out, and the run goes on.
    pub skip: bool,
    pub retries: usize,
    pub timeout: Option<Duration>,
    pub isolate: bool,
    pub slurm: SlurmOptions,
}

/// Options for `sbatch`, from a profile, a pipeline or a step.
#[derive(Clone, Debug, Default)]
pub struct SlurmOptions {
    pub partition: Option<String>,
    pub account: Option<String>,
    pub time: Option<Duration>,
    pub memory: Option<u64>,
    /// The most tasks in one array; more jobs than that share tasks.
    pub tasks: Option<usize>,
    /// How long a result may take to show on this machine after its task has ended.
    pub latency: Option<Duration>,
}

fn quantity(text: &str, units: &[(&str, f64)], example: &str) -> Result<f64> {
    let (number, unit) = text.split_at(
        text.find(|c: char| c.is_alphabetic() || c == ' ')
            .unwrap_or(text.len()),
    );
    let scale = units.iter().find(|(names, _)| {
        names
            .split('|')
            .any(|name| name.eq_ignore_ascii_case(unit.trim()))
    });
    match (number.parse::<f64>(), scale) {
        (Ok(number), Some((_, scale))) if (0.0..1e18).contains(&(number * scale)) => {
            Ok(number * scale)
        }
        _ => bail!("cannot read `{text}`; write it as {example}"),
    }
}

/// `90s`, `30m`, `2h`, `7d`, or seconds.
pub fn parse_duration(text: &str) -> Result<Duration> {
    let units = [
        ("|s", 1.0),
        ("ms", 1e-3),
        ("m|min", 60.0),
        ("h", 3600.0),
        ("d", 86400.0),
    ];
    quantity(text, &units, "90s, 30m, 2h or 7d").map(Duration::from_secs_f64)
}

/// `500M` or `4GB`, in powers of 1024 as Slurm counts them.
pub fn parse_bytes(text: &str) -> Result<u64> {
    let units = [
        ("B", 0),
        ("K|KB|KiB", 1),
        ("M|MB|MiB", 2),
        ("G|GB|GiB", 3),
        ("T|TB|TiB", 4),
    ];
    quantity(
        text,
        &units.map(|(names, power)| (names, 1024f64.powi(power))),
        "500MB or 4GB",
    )
    .map(|bytes| bytes as u64)
}

/// The value under `name`, read as `kind` and converted.
fn setting<T>(
    node: &Node,
    name: &str,
    kind: Kind,
    convert: impl Fn(&Value) -> Result<T>,
) -> Result<Option<T>> {
    let Some(node) = node.get(name) else {
        return Ok(None);
    };
    let value = node.constant().ok_or_else(|| {
        Error::new("it must be known before the run, so it may refer to `$params` only")
    });
    let read = value.and_then(|value| {
        if value == Value::Null {
            Ok(None)
        } else {
            convert(&plain(&value, &kind)?).map(Some)
        }
    });
    Ok(read.map_err(|error| node.span.error(error.at(name)))?)
}

fn count(node: &Node, name: &str, least: i64) -> Result<Option<usize>> {
    const MOST: i64 = 100_000;
    setting(node, name, Kind::Int, |value| {
        let count = value.as_int().unwrap_or_default();
        ensure!(
            (least..=MOST).contains(&count),
            "it must be from {least} to {MOST}, not {count}"
        );
        Ok(count as usize)
    })
}

fn text<T>(node: &Node, name: &str, parse: fn(&str) -> Result<T>) -> Result<Option<T>> {
    setting(node, name, Kind::Text, |value| parse(&brief(value)))
}

impl Controls {
    /// Those that may differ from job to job.
    const DEMANDS: [&str; 4] = ["threads", "memory", "timeout", "tasks"];

    /// Reads a step whose references are bound. What it leaves out is taken from `outer` and `inherited`. The entries are
    /// the controls that are not known before the run.
    pub(super) fn read(
        step: &Node,
        outer: &Self,
        inherited: &[Entry],
    ) -> Result<(Self, Vec<Entry>)> {
        let is_demand = |entry: &Entry| {
            Self::DEMANDS.contains(&&*entry.name) && !entry.value.targets().is_empty()
        };
        let (mut demands, known): (Vec<_>, Vec<_>) =
            step.entries().iter().cloned().partition(is_demand);
        demands.extend(
            inherited
                .iter()
                .filter(|entry| step.get(&entry.name).is_none())
                .cloned(),
        );
        Ok((
            outer.with(&Node::new(step.span.clone(), Body::Map(known.into()))?)?,
            demands,
        ))
    }

    pub(crate) fn limits(&self) -> Limits {
        Limits {
            timeout: self.timeout,
            memory: self.memory,
        }
    }

    /// These, with the `demands` of one job.
    pub(crate) fn demanding(
        &self,
        demands: &[Entry],
        value: &dyn Fn(&Node) -> Result<Value>,
    ) -> Result<Self> {
        demands.iter().try_fold(self.clone(), |controls, demand| {
            let known = Entry {
                value: Node::leaf(
                    demand.value.span.clone(),
                    Body::Scalar(value(&demand.value)?),
                ),
                ..demand.clone()
            };
            controls.with(&Node::new(demand.span.clone(), Body::Map([known].into()))?)
        })
    }

    fn with(&self, step: &Node) -> Result<Self> {
        let timeout = text(step, "timeout", parse_duration)?.or(self.timeout);
        let isolate = setting(step, "isolate", Kind::Bool, |value| {
            Ok(*value == Value::Bool(true))
        })?;
        let choices = Kind::Choice(vec!["stop".into(), "skip".into()]);
        Ok(Self {
            threads: count(step, "threads", 1)?.or(self.threads),
            memory: text(step, "memory", parse_bytes)?.unwrap_or(self.memory),
            tasks: count(step, "tasks", 1)?.or(self.tasks),
            skip: setting(step, "on_error", choices, |word| {
                Ok(word.as_str() == Some("skip"))
            })?
            .unwrap_or(self.skip),
            retries: count(step, "retries", 0)?.unwrap_or(self.retries),
            timeout,
            // A thread cannot be stopped, so a time limit needs a process.
            isolate: isolate.unwrap_or(self.isolate) || timeout.is_some(),
            slurm: step
                .get("slurm")
                .map_or(Ok(SlurmOptions::default()), SlurmOptions::read)?
                .or(&self.slurm),
        })
    }
}

impl SlurmOptions {
    pub(crate) const KEYS: &[&str] =
        &["partition", "account", "time", "memory", "tasks", "latency"];

    pub(super) fn read(node: &Node) -> Result<Self> {
        let any = |name: &&str| Member {
            name: (*name).into(),
            help: String::new(),
            kind: Kind::Any,
            default: Some(Value::Null),
        };
        let kind = Kind::Record {
            members: Self::KEYS.iter().map(any).collect(),
            open: false,
        };
        plain(&node.evaluate(&|_| Some(Ok(Value::Null)))?, &kind)
            .map_err(|error| node.locate(&error))?;
        Ok(Self {
            partition: text(node, "partition", |text| Ok(text.into()))?,
            account: text(node, "account", |text| Ok(text.into()))?,
            time: text(node, "time", parse_duration)?,
            memory: text(node, "memory", parse_bytes)?,
            tasks: count(node, "tasks", 1)?,
            latency: text(node, "latency", parse_duration)?,
        })
    }

    /// Reads a profile: a YAML file with the same keys.
    pub fn load(path: &std::path::Path) -> Result<Self> {
        Self::read(&read_document(path)?)
    }

    /// These options, and `other` for those left out.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            partition: self.partition.clone().or(other.partition.clone()),
            account: self.account.clone().or(other.account.clone()),
            time: self.time.or(other.time),
            memory: self.memory.or(other.memory),
            tasks: self.tasks.or(other.tasks),
            latency: self.latency.or(other.latency),
        }
    }
}

#[test]
fn quantities_need_units_that_are_known() {
    assert_eq!(parse_duration("1.5 m"), Ok(Duration::from_secs(90)));
    assert_eq!(parse_bytes("2GB"), Ok(2 << 30));
    assert!(
        parse_bytes("2").is_err()
            && parse_duration("-1s").is_err()
            && parse_duration("1:30").is_err()
    );
}
