//! The outcomes of a step's jobs, added up as they come. What is reported does not depend on their order.

use super::outcome::{Outcome, Row};
use super::report::{StepReport, Timing};
use itertools::Itertools;
use std::collections::{BTreeMap, HashMap};

/// A job's instance and its index there.
pub type Position = (usize, usize);

#[derive(Default)]
pub struct Tally {
    pub report: StepReport,
    first: Option<Position>,
    /// Each with the first job that gave it, and how many did.
    warnings: HashMap<String, (Position, usize)>,
    errors: BTreeMap<Position, String>,
}

impl Tally {
    /// Counts a job, and gives its result. `explained` spells out an error.
    pub fn add(
        &mut self,
        position: Position,
        outcome: Outcome,
        explained: impl Fn(&crate::Error) -> String,
    ) -> Option<Row> {
        match outcome {
            Outcome::Done { row, warnings, ran } => {
                if self.first.is_none_or(|first| position < first) {
                    (self.first, self.report.key) = (Some(position), Some(row.key));
                }
                for warning in warnings {
                    let (first, count) = self.warnings.entry(warning).or_insert((position, 0));
                    (*first, *count) = (position.min(*first), *count + 1);
                }
                self.report.seconds += row.seconds;
                *if ran.is_some() {
                    &mut self.report.ran
                } else {
                    &mut self.report.cached
                } += 1;
                let timing = |(started, thread)| Timing {
                    job: position.0.max(position.1),
                    thread,
                    started,
                    seconds: row.seconds,
                };
                self.report.timings.extend(ran.map(timing));
                return Some(row);
            }
            Outcome::Failed(error) => {
                self.report.failed += 1;
                self.errors.insert(position, explained(&error));
            }
            Outcome::Skipped => self.report.skipped += 1,
            Outcome::Missing => {}
        }
        None
    }

    /// The report but for its status. With `skip`, errors are listed as failures and are no error of the step.
    /// A warning that only some jobs gave begins with the `label` of the first.
    pub fn into_report(self, skip: bool, label: impl Fn(Position) -> String) -> StepReport {
        /// The most warnings, and errors, shown for one step.
        const SHOWN: usize = 5;
        let mut report = self.report;
        let errors = self.errors.into_values().collect_vec();
        report.warnings = self
            .warnings
            .into_iter()
            .map(|(text, (first, count))| (first, text, count))
            .k_smallest(SHOWN)
            .map(|(first, text, count)| match count {
                _ if count == report.ran + report.cached => text,
                1 => label(first) + &text,
                _ => format!("{}{text} (and in {} more)", label(first), count - 1),
            })
            .collect();
        report
            .timings
            .sort_unstable_by_key(|timing| (timing.job, timing.started));
        if report.failed > 1 && report.ran + report.cached == 0 && skip {
            report.warnings.push(format!(
                "every one of its {} jobs failed, so it has no results",
                report.failed
            ));
        }
        if skip {
            report.failures = errors;
        } else if !errors.is_empty() {
            let more = (errors.len() > SHOWN).then(|| format!("and {} more", errors.len() - SHOWN));
            report.error = Some(errors.into_iter().take(SHOWN).chain(more).join("\n"));
        }
        report
    }
}
