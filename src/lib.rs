//! What is built into the `seitz` binary and into the Python package. It is no interface for other programs.
#![doc(hidden)]

mod memory;

use seitz_cli::Bundle;

#[cfg(feature = "bundled")]
const PLUGINS: &[fn() -> seitz_engine::PluginRef] = &[
    seitz_betts::root_module,
    seitz_crystal::root_module,
    seitz_irreps::root_module,
    seitz_kgrid::root_module,
    seitz_kp::root_module,
    seitz_groups::root_module,
    seitz_modes::root_module,
    seitz_bandreps::root_module,
    seitz_plot::root_module,
    seitz_supercells::root_module,
    seitz_tb::root_module,
];
#[cfg(not(feature = "bundled"))]
const PLUGINS: &[fn() -> seitz_engine::PluginRef] = &[];

pub static BUNDLE: Bundle = Bundle {
    plugins: PLUGINS,
    pipelines: include!(concat!(env!("OUT_DIR"), "/pipelines.rs")),
    sdk: include!(concat!(env!("OUT_DIR"), "/sdk.rs")),
};
