//! What became of one job, and how much of its result a run holds.

use crate::store::{Digest, Finished, Place};
use crate::values::weight;
use crate::{Error, Result, Value};
use seitz_signature::pack;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

pub enum Outcome {
    Done {
        row: Row,
        warnings: Vec<String>,
        /// When and on which thread it was computed; `None` if it was cached.
        ran: Option<(Instant, usize)>,
    },
    Failed(Error),
    /// Its `when` is false, or its item was skipped before.
    Skipped,
    /// Not in the store, and not run.
    Missing,
}

/// One job's result.
pub struct Row {
    pub key: Digest,
    pub seconds: f64,
    /// Its outputs, with null for those that were let go; or a table of which they are one row.
    pub outputs: Value,
    layout: Layout,
    /// Where the outputs are that were let go.
    stored: Option<Place>,
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Own,
    /// Its own as yet, but small enough to gain from a table.
    Small,
    InTable(u32),
}

/// The bytes of results that a run holds. Beyond its limit, larger outputs are read from the store when they are needed.
pub struct Holding<'a> {
    pub bytes: &'a AtomicUsize,
    pub limit: usize,
}

impl Holding<'_> {
    /// A result that was read from the store.
    pub fn found(
        &self,
        finished: Finished,
        key: Digest,
        place: Place,
        ran: Option<(Instant, usize)>,
    ) -> Outcome {
        let own = weight(&finished.answer.outputs);
        self.done(finished, own, key, Some(place), ran)
    }

    /// `own` is the [`weight`] of its outputs.
    pub fn done(
        &self,
        Finished { answer, seconds }: Finished,
        own: usize,
        key: Digest,
        place: Option<Place>,
        ran: Option<(Instant, usize)>,
    ) -> Outcome {
        /// An output of up to this many bytes costs little more than its place.
        const LIGHT: usize = 512;
        /// Larger results would gain little from a table, and be copied for it.
        const SMALL: usize = 2048;
        let layout = if own <= SMALL {
            Layout::Small
        } else {
            Layout::Own
        };
        let mut row = Row {
            key,
            seconds,
            outputs: answer.outputs,
            layout,
            stored: None,
        };
        let bytes = &self.bytes;
        if own > LIGHT && bytes.fetch_add(own, Relaxed) + own > self.limit && place.is_some() {
            bytes.fetch_sub(own, Relaxed);
            let light = row.outputs.fields().iter().map(|field| {
                (
                    field.name.clone(),
                    if weight(&field.value) > LIGHT {
                        Value::Null
                    } else {
                        field.value.clone()
                    },
                )
            });
            (row.outputs, row.stored) = (Value::record(light), place);
        }
        Outcome::Done {
            row,
            warnings: answer.warnings,
            ran,
        }
    }
}

/// Puts the small results of many jobs into one table, where their names are held once and their numbers side by side.
pub fn share_columns(outcomes: &mut [(usize, Outcome)]) {
    const LEAST_JOBS: usize = 256;
    if outcomes.len() < LEAST_JOBS {
        return;
    }
    let rows = outcomes.iter_mut().filter_map(|(_, outcome)| {
        if let Outcome::Done { row, .. } = outcome {
            Some(row)
        } else {
            None
        }
    });
    let rows: Vec<_> = rows
        .filter(|row| row.is_whole() && row.layout == Layout::Small)
        .collect();
    if let table @ Value::Table(_) = pack(rows.iter().map(|row| row.outputs.clone()).collect()) {
        rows.into_iter()
            .zip(0..)
            .for_each(|(row, at)| (row.outputs, row.layout) = (table.clone(), Layout::InTable(at)));
    }
}

impl Row {
    pub fn is_whole(&self) -> bool {
        self.stored.is_none()
    }

    /// One output, if the job has it.
    pub fn output(&self, name: &str) -> Result<Option<Value>> {
        match (self.outputs.get(name), &self.stored) {
            (Some(Value::Null), Some(place)) => {
                let gone =
                    || Error::new("a result was removed from the cache during the run; run again");
                Ok(place
                    .get(self.key)
                    .ok_or_else(gone)?
                    .answer
                    .outputs
                    .get(name)
                    .cloned())
            }
            (Some(column), _) if let Layout::InTable(at) = self.layout => {
                Ok(column.item(at as usize))
            }
            (output, _) => Ok(output.cloned()),
        }
    }
}
