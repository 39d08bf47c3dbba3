//! The runtime of seitz: it loads plugins, checks pipelines, schedules their jobs and stores the results.
//!
//! It knows no physics.

mod child;
mod digest;
mod document;
pub mod expect;
pub mod export;
mod expression;
mod files;
mod formats;
mod hdf5;
mod large;
mod operation;
pub mod pipeline;
pub mod plugins;
mod registry;
pub mod report;
pub mod schedule;
pub mod schema;
pub mod store;
mod values;

pub use files::write_whole;
pub use seitz_abi::{PluginRef, Value};
pub use seitz_signature::{Error, Kind, Member, Result, bail, brief, ensure, unknown_name};
