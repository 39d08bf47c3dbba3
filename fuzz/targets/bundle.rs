//! A bundle's zip archive and manifest.
#![no_main]

use seitz_engine::bundle::Unpacked;

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(&file, seitz_fuzz::zipped(bytes)).expect("the file is ours");
    Unpacked::open(file.path()).ok();
}
