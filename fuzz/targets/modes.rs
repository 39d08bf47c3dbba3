//! phonopy's eigenvectors, trace files and MAGMOM lines.
#![no_main]

use seitz_base::{Context, File};
use seitz_formats::{PhonopyFile, TraceFile, read_magmom};

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let (file, context) = (File::new("modes", bytes), Context::serial());
    PhonopyFile::read(&file, &context).ok();
    if let Ok(trace) = TraceFile::read(&file, &context) {
        trace.channels();
    }
    read_magmom(&String::from_utf8_lossy(bytes)).ok();
}
