//! The compiled part of the Python package. It knows no operation: the package makes its functions from signatures.

mod aside;
mod calls;
mod convert;
mod host;
mod runs;
mod watch;
mod wire;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::calls::{Operation, operations, operations_in_python};
    #[pymodule_export]
    use crate::wire::{builds, decode, digest, encode, normal};
    #[pymodule_export]
    const WIRE: i64 = seitz_data::wire::VERSION;
    #[pymodule_export]
    use crate::convert::{Held, array, file, hold, read, table};
    #[pymodule_export]
    use crate::host::{command, skipped_plugins};
    #[pymodule_export]
    use crate::runs::{Run, run};
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
