//! DFT runs in XML, text, HDF5, NetCDF and Fortran's records, with their wave functions.
#![no_main]

use seitz_base::{Context, LentFile, Result, Source};
use seitz_dft_runs::{ReadOptions, Run};

fn read(source: &Source) -> Result<()> {
    let context = Context::serial();
    let mut options = ReadOptions::default();
    options.projections = true;
    let run = Run::read(source, &options, &context)?;
    run.filling();
    let [channels, points, bands] = run.energies.shape();
    let last = run
        .wave_functions()?
        .at(channels - 1, points - 1, &context)?;
    last.coefficients(bands - 1..bands, &context)?;
    Ok(())
}

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let mut files: Vec<LentFile> = seitz_fuzz::files(bytes)
        .into_iter()
        .map(Into::into)
        .collect();
    let source = match files.len() {
        1 => Source::of_file(files.remove(0)),
        _ => Source::of_folder(files),
    };
    read(&source).ok();
}
