//! An entry of the store: the results of one job, or of a pack of small ones, with their provenance.

use crate::digest::{Digest, raw_bytes};
use crate::hdf5::{self, tree};
use crate::operation::{Answer, Operation};
use crate::{Error, Result, Value, brief, ensure};
use seitz_abi::{Elements, Services};
use std::{path::Path, time::SystemTime};

pub const FORMAT: &str = "1";
const PROVENANCE: &str = "_provenance";

/// An operation's parameters in normal form, and their hashes.
#[derive(Clone)]
pub struct Job {
    pub key: Digest,
    pub with: Value,
    /// One for each parameter.
    pub inputs: Vec<Digest>,
}

/// What a job gave, and how long it computed.
#[derive(Clone, Debug)]
pub struct Finished {
    pub answer: Answer,
    pub seconds: f64,
}

/// The content of one file, checked against its hash.
pub struct Entry {
    pub provenance: Value,
    pub results: Vec<(Digest, Finished)>,
}

impl Job {
    /// The part of a key that all jobs of an operation share.
    pub fn identity(operation: &Operation) -> Digest {
        let signature = operation.signature();
        let names = Value::list(
            signature
                .takes
                .members()
                .iter()
                .map(|member| Value::text(&*member.name)),
        );
        let parts = [
            Value::text(&*signature.name),
            Value::Int(signature.version),
            Value::text(operation.plugin.build()),
            names,
        ];
        Digest::of(&Value::list(parts))
    }

    pub fn new(identity: Digest, with: Value, inputs: Vec<Digest>) -> Self {
        Self {
            key: Digest::of_digests([identity].into_iter().chain(inputs.iter().copied())),
            with,
            inputs,
        }
    }
}

/// Each digest as two integers, on the last axis.
fn digests(shape: Vec<usize>, all: impl Iterator<Item = Digest>) -> Value {
    Value::array(
        shape,
        Elements::Int(
            all.flat_map(|digest| bytemuck::cast::<_, [i64; 2]>(digest.0))
                .collect(),
        ),
    )
}

pub fn read_digests(value: &Value) -> Vec<Digest> {
    match value {
        Value::Array(array) => raw_bytes(&array.elements)
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(Digest)
            .collect(),
        _ => Vec::new(),
    }
}

/// Whether two results have the same outputs, as those in one pack must.
pub fn alike(first: &Finished, second: &Finished) -> bool {
    let [first, second] =
        [first, second].map(|job| job.answer.outputs.fields().iter().map(|field| &field.name));
    first.eq(second)
}

/// The outputs of one job lie under their names. In a pack each is the list of its jobs' values.
pub fn write(
    path: &Path,
    operation: &Operation,
    step: &str,
    jobs: &[(Job, Finished)],
    threads: &dyn Services,
) -> Result<()> {
    let signature = operation.signature();
    let count = jobs.len();
    let (first, finished) = &jobs[0];
    let each = |part: &dyn Fn(&Job, &Finished) -> Value| {
        Value::list(jobs.iter().map(|(job, finished)| part(job, finished)))
    };
    let shown = |value: &Value| {
        if matches!(
            value,
            Value::Int(_) | Value::Float(_) | Value::Bool(_) | Value::Null
        ) {
            value.clone()
        } else {
            Value::text(brief(value))
        }
    };
    let parameters = first.with.fields().iter().enumerate().map(|(at, field)| {
        let same = jobs
            .iter()
            .all(|(job, _)| job.inputs[at] == first.inputs[at]);
        (
            field.name.clone(),
            if same {
                shown(&field.value)
            } else {
                each(&|job, _| shown(&job.with.fields()[at].value))
            },
        )
    });
    let created = SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |since| since.as_secs() as i64);
    let provenance = Value::record([
        ("operation", Value::text(&*signature.name)),
        ("result_version", Value::Int(signature.version)),
        (
            "plugin",
            Value::text(
                format!(
                    "{} {} {}",
                    operation.plugin.name,
                    operation.plugin.version,
                    operation.plugin.build()
                )
                .trim(),
            ),
        ),
        ("step", Value::text(step)),
        ("created", Value::Int(created)),
        (
            "keys",
            digests(vec![count, 2], jobs.iter().map(|(job, _)| job.key)),
        ),
        ("parameters", Value::record(parameters)),
        (
            "input_hashes",
            digests(
                vec![count, first.inputs.len(), 2],
                jobs.iter().flat_map(|(job, _)| job.inputs.iter().copied()),
            ),
        ),
        (
            "seconds",
            each(&|_, finished| Value::Float(finished.seconds)),
        ),
        (
            "warnings",
            each(&|_, finished| {
                Value::list(
                    finished
                        .answer
                        .warnings
                        .iter()
                        .map(|text| Value::text(&**text)),
                )
            }),
        ),
    ]);
    let outputs = finished
        .answer
        .outputs
        .fields()
        .iter()
        .enumerate()
        .map(|(at, field)| {
            let packed = || each(&|_, finished| finished.answer.outputs.fields()[at].value.clone());
            (
                field.name.as_str(),
                if count == 1 {
                    field.value.clone()
                } else {
                    packed()
                },
            )
        });
    ensure!(
        finished.answer.outputs.get(PROVENANCE).is_none(),
        "no output may be called `{PROVENANCE}`"
    );
    let whole = Value::record(outputs.chain([(PROVENANCE, provenance)]));
    let root = tree::encode(&whole).with("seitz_format", FORMAT);
    hdf5::write_hashed(
        path,
        root,
        "content_hash",
        &|| Digest::of_all(&whole),
        threads,
    )
}

/// The keys in a pack. They are unchecked until it is read whole.
pub fn read_keys(path: &Path) -> Result<Vec<Digest>> {
    Ok(read_digests(&hdf5::read_part(
        path,
        &format!("{PROVENANCE}/keys"),
    )?))
}

pub fn read(path: &Path) -> Result<Entry> {
    let root = hdf5::read_tree(path)?;
    ensure!(
        root.attribute("seitz_format") == Some(FORMAT),
        "it is not a seitz entry of format {FORMAT}"
    );
    let hash = root.attribute("content_hash").and_then(Digest::parse);
    let whole = tree::decode(root)?;
    ensure!(
        hash == Some(Digest::of_all(&whole)),
        "its content does not match its hash"
    );
    let parts = || {
        let (provenance, outputs) = whole
            .fields()
            .split_last()
            .map(|(last, outputs)| (&last.value, outputs))?;
        let keys = read_digests(provenance.get("keys")?);
        let seconds = provenance.get("seconds")?;
        let warnings = provenance.get("warnings")?;
        let result = |(at, &key)| {
            let fields = outputs.iter().map(|f| {
                Some((
                    f.name.clone(),
                    if keys.len() == 1 {
                        f.value.clone()
                    } else {
                        f.value.item(at)?
                    },
                ))
            });
            let outputs = Value::record(fields.collect::<Option<Vec<_>>>()?);
            let warnings = warnings
                .item(at)?
                .items()
                .filter_map(|text| text.as_str().map(String::from))
                .collect();
            Some((
                key,
                Finished {
                    answer: Answer { outputs, warnings },
                    seconds: seconds.item(at)?.as_float()?,
                },
            ))
        };
        Some(Entry {
            provenance: provenance.clone(),
            results: keys.iter().enumerate().map(result).collect::<Option<_>>()?,
        })
    };
    parts().ok_or_else(|| Error::new("its provenance is incomplete"))
}
