//! Wannier90's files, each alone and together as a model.
#![no_main]

use seitz_base::Context;
use seitz_formats::wannier90::{Win, read_energies, read_overlaps, read_unitaries};
use seitz_tight_binding::wannier::{Need, Source};

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let context = Context::serial();
    let files = seitz_fuzz::files(bytes);
    for file in &files {
        read_overlaps(file).ok();
        read_unitaries(file).ok();
        read_energies(file, 2, 2).ok();
        if let Ok(win) = Win::read(file, &context) {
            win.projections().ok();
            win.selected(4).ok();
        }
    }
    let ending_in = |ending| files.iter().find(|file| file.name().ends_with(ending));
    let mut source = Source::new(files[0].clone());
    source.win = ending_in(".win").cloned();
    source.wsvec = ending_in("_wsvec.dat").cloned();
    source.centres = ending_in("_centres.xyz").cloned();
    source.position = ending_in("_r.dat").cloned();
    source.read(Need::Places, &context).ok();
}
