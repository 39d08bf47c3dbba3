//! The content-addressed store.
//!
//! ```text
//! v1/OPERATION/KEY.h5           one job
//! v1/OPERATION/packs/NAME.h5    many small jobs
//! v1/_files/HASH/NAME           a command's large files
//! v1/_stamps/HASH/NAME          how each of those stood when it last matched its hash
//! v1/_leases/                   one file for each run that is going
//! v1/_work/                     the folders of commands that are running, or that failed
//! v1/_runs/, v1/_slurm/         what each pipeline last ran with; batches in flight
//! ```
//!
//! Entries are immutable and are renamed into place, so there is no lock and any number of runs can share a store.
//! Whatever is missing or damaged is simply computed again.

mod entry;
mod lease;
mod shelves;
mod upkeep;

pub use crate::digest::Digest;
pub use crate::hdf5::{read_lineage, read_value, write_value};
pub use entry::{Entry, Finished, Job, read as read_entry, read_digests};
pub(crate) use lease::Lease;
pub use shelves::{Place, Shelf, Store};
pub use upkeep::Listed;
