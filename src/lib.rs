//! What is built into the `seitz` binary and into the Python package. It is no interface for other programs.
#![doc(hidden)]

#[cfg(feature = "bundled")]
mod linked;

use seitz_cli::Bundle;

/// Results are many small values, made on one thread and freed on another; the system's allocator is slow at that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[cfg(feature = "bundled")]
use linked::PLUGINS;
#[cfg(not(feature = "bundled"))]
const PLUGINS: &[fn() -> seitz_engine::PluginRef] = &[];

pub static BUNDLE: Bundle = Bundle {
    plugins: PLUGINS,
    pipelines: include!(concat!(env!("OUT_DIR"), "/pipelines.rs")),
    sdk: include!(concat!(env!("OUT_DIR"), "/sdk.rs")),
};
