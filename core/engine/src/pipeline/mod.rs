//! Pipelines: from YAML to a checked graph of steps. Whatever can be known before running is checked here.

mod bind;
mod check;
mod controls;
mod documents;
pub(crate) mod expectation;
mod load;
mod programs;
mod requires;
mod settings;
mod steps;
pub(crate) mod sweep;

pub use crate::document::{
    Body, Diagnostic, Entry, Node, Reference, Source, Span, Target, parse_data,
};
pub use crate::values::select;
pub use controls::{Controls, SlurmOptions, parse_bytes, parse_duration};
pub(crate) use documents::{PIPELINE_KEYS, STEP_KEYS};
pub use settings::Settings;
pub use steps::{Output, Pipeline, Step, Sweep};
