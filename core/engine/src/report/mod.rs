//! A run as JSON, as a timeline and as a page; a pipeline as a graph.

mod escape;
mod graph;
mod html;

use crate::expect::Verdict;
use crate::pipeline::Pipeline;
use crate::schedule::{Run, StepReport};
use crate::{Result, Value, export};
use serde_json::json;

pub use graph::{dot, svg};
pub(crate) use html::timeless_html;
pub use html::{Section, html};

/// What `run --json` prints.
pub fn json(pipeline: &Pipeline, run: &Run, verdicts: &[Verdict]) -> Result<String> {
    let text = |text: &Option<String>| text.as_deref().map(Value::text);
    let texts = |texts: &[String]| {
        (!texts.is_empty()).then(|| Value::list(texts.iter().map(|text| Value::text(&**text))))
    };
    let step = |report: &StepReport, outputs: Option<Value>, repeated: bool| {
        let counts = [
            ("ran", report.ran),
            ("cached", report.cached),
            ("failed", report.failed),
        ]
        .into_iter();
        let counts = counts.chain((report.skipped > 0).then_some(("skipped", report.skipped)));
        let fields = [
            ("status", Some(Value::text(report.status.word()))),
            ("outputs", outputs),
            ("error", text(&report.error)),
            ("reason", text(&report.reason)),
            (
                "jobs",
                repeated.then(|| {
                    Value::record(counts.map(|(name, count)| (name, Value::Int(count as i64))))
                }),
            ),
            ("warnings", texts(&report.warnings)),
            ("failures", texts(&report.failures)),
        ];
        Value::record(
            fields
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?))),
        )
    };
    let steps = pipeline
        .steps
        .iter()
        .zip(&run.steps)
        .enumerate()
        .map(|(at, (declared, report))| {
            let repeated = !declared.for_each.is_empty() || declared.sweep.is_some();
            Ok((
                declared.id.as_str(),
                step(report, run.outputs(at).transpose()?, repeated),
            ))
        })
        .collect::<Result<Vec<_>>>()?;
    let claim = |verdict: &Verdict| {
        let claim = Value::text(&*verdict.expectation.claim);
        let miss = text(&verdict.miss);
        Value::record([
            ("claim", claim),
            ("holds", Value::Bool(miss.is_none())),
            ("miss", miss.unwrap_or_default()),
        ])
    };
    let expect =
        (!verdicts.is_empty()).then(|| ("expect", Value::list(verdicts.iter().map(claim))));
    Ok(export::json(&Value::record(
        [("steps", Value::record(steps))].into_iter().chain(expect),
    )))
}

/// The computed jobs as complete events of the Trace Event Format, which Perfetto opens. Times are in microseconds.
pub fn trace(pipeline: &Pipeline, run: &Run) -> String {
    let events = pipeline.steps.iter().zip(&run.steps).flat_map(|(step, report)| {
        report.timings.iter().map(|timing| {
            let start = timing.started.duration_since(run.started).as_secs_f64();
            let event = json!({
                "name": step.id, "cat": step.operation.signature().name, "ph": "X", "pid": 1, "tid": timing.thread + 1,
                "ts": start * 1e6, "dur": timing.seconds * 1e6, "args": {"job": timing.job},
            });
            event.to_string()
        })
    });
    format!(
        "{{\"traceEvents\":[\n{}\n]}}\n",
        events.collect::<Vec<_>>().join(",\n")
    )
}
