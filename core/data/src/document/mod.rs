//! YAML and JSON as trees in which every value knows its place.

mod node;
mod read;
mod source;
mod yaml;

pub use node::{Body, Entry, Formula, Node, Reference, Target};
pub use read::{parse_data, read_document};
pub use source::{COMMAND_LINE, Diagnostic, Source, Span};
pub use yaml::parse;
