//! YAML, and a pipeline's checks. It is loaded as a stranger's bundle is, so it reads nothing outside and starts nothing.
#![no_main]

use seitz_engine::bundle::Unpacked;
use seitz_engine::plugins::Registry;
use std::path::Path;

const BUNDLE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../tests/fixtures/bundles/format-1.zip"
);

thread_local! {
    static STUDY: Unpacked = Unpacked::open(Path::new(BUNDLE)).expect("it is a bundle");
    static REGISTRY: Registry = Registry::load(Vec::new(), &[seitz_crystal::root_module, seitz_kgrid::root_module]);
}

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    seitz_data::document::parse_data("data", bytes).ok();
    STUDY.with(|study| {
        std::env::set_current_dir(study.working_folder()).expect("it was unpacked");
        std::fs::write("study.yaml", bytes).expect("the folder is ours");
        study.code().ok();
        REGISTRY.with(|registry| study.load(registry, false, true).ok());
    });
}
