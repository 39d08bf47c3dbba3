//! CIF, POSCAR and the other structure files.
#![no_main]

use seitz_base::{Context, File};

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let file = File::new("structure", bytes);
    seitz_formats::read(&file, &Context::serial()).ok();
    seitz_formats::site_labels(&file).ok();
    seitz_formats::stated_bns(&file);
}
