//! What goes to standard error during a run: a line for each step, bars on a terminal, and the log.

use crate::terminal::{BARS, say};
use indicatif::{ProgressBar, ProgressStyle};
use seitz_engine::schedule::{Observer, Status, StepReport};
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields, format::Writer};

struct LogLine;

impl<
    S: Subscriber + for<'a> tracing_subscriber::registry::LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
> FormatEvent<S, N> for LogLine
{
    fn format_event(
        &self,
        context: &FmtContext<S, N>,
        _: Writer,
        event: &Event,
    ) -> std::fmt::Result {
        let mut line = String::new();
        context.format_fields(Writer::new(&mut line), event)?;
        say(format_args!(
            "{}: {line}",
            if *event.metadata().level() <= Level::WARN {
                "warning"
            } else {
                "log"
            }
        ));
        Ok(())
    }
}

pub fn start_log(verbosity: u8) {
    let level = [Level::WARN, Level::INFO, Level::DEBUG][verbosity.min(2) as usize];
    let subscriber = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(std::io::sink)
        .event_format(LogLine)
        .finish();
    tracing::subscriber::set_global_default(subscriber).ok();
}

#[derive(Default)]
pub struct Progress {
    /// Whether to say only what went wrong.
    pub quiet: bool,
    pub bars: Mutex<HashMap<String, ProgressBar>>,
}

impl Observer for Progress {
    fn progress(&self, step: &str, done: usize, total: usize) {
        if BARS.is_hidden() {
            return;
        }
        let mut bars = self.bars.lock().unwrap_or_else(PoisonError::into_inner);
        let bar = bars.entry(step.into()).or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{spinner} {msg:20} {wide_bar} {pos}/{len} {elapsed}")
                    .expect("the template is valid");
            let bar = BARS.add(
                ProgressBar::new(0)
                    .with_style(style)
                    .with_message(step.to_string()),
            );
            bar.enable_steady_tick(Duration::from_millis(150));
            bar
        });
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }

    fn ended(&self, step: &str, report: &StepReport) {
        if let Some(bar) = self
            .bars
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .remove(step)
        {
            bar.finish_and_clear();
            BARS.remove(&bar);
        }
        let jobs = match (report.ran, report.cached) {
            (0, 0 | 1) | (1, 0) => String::new(),
            (0, count) | (count, 0) => format!("{count} jobs"),
            (ran, cached) => format!("{ran} jobs, and {cached} cached"),
        };
        let left_out = [(report.failed, "failed"), (report.skipped, "skipped")]
            .into_iter()
            .filter(|(count, _)| *count > 0);
        let jobs = left_out.fold(jobs, |jobs, (count, word)| {
            format!(
                "{jobs}{}{count} {word}",
                if jobs.is_empty() { "" } else { ", " }
            )
        });
        let computing: f64 = report.timings.iter().map(|timing| timing.seconds).sum();
        let detail = match report.status {
            Status::Ran => format!("{computing:.3} s  {jobs}"),
            _ => report.reason.clone().unwrap_or(jobs),
        };
        if !self.quiet {
            say(format!("{:>7}  {step:<16} {detail}", report.status.word()).trim_end());
        }
        report
            .warnings
            .iter()
            .for_each(|warning| say(format_args!("warning: {step}: {warning}")));
        report
            .failures_in_brief()
            .iter()
            .for_each(|line| say(format_args!("warning: {step}: {line}")));
        report
            .error
            .iter()
            .for_each(|error| say(format_args!("error: {step}: {error}")));
    }
}
