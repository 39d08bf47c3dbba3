//! A study in one file: a pipeline with all that it read and wrote, as a Workflow Run RO-Crate in a zip archive.
//!
//! ```text
//! ro-crate-metadata.json   what repositories read
//! seitz-bundle.json        what `seitz reproduce` reads
//! study/                   the pipeline and its inputs, as they lay beside each other
//! external/                the inputs that were named by absolute paths
//! outputs/, printed.txt    what the run wrote and printed
//! results/                 its commands' results, if they are carried
//! report.html, README.md
//! ```
#![doc(hidden)]

mod archive;
mod compare;
mod manifest;
mod pack;
mod rocrate;
mod study;
mod unpack;

pub use compare::{Agreement, Compared};
pub use manifest::Invocation;
pub use pack::pack;
pub use study::Study;
pub use unpack::Unpacked;

const STUDY: &str = "study";
const EXTERNAL: &str = "external";
const OUTPUTS: &str = "outputs";
const RESULTS: &str = "results";
const PRINTED: &str = "printed.txt";
const REPORT: &str = "report.html";
