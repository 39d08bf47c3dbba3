//! Structure files. The content tells the format, never the name.

mod abinit;
mod aims;
mod castep;
mod cif;
mod espresso;
mod poscar;
#[cfg(test)]
mod tests;
mod text;
mod xsf;
mod xyz;

use seitz_base::{Context, Error, File, Result, bail, ensure};
use seitz_symmetry::{MAX_ATOMS, Structure};

/// The structure in a file of any format that `docs/crystal.md` lists, in the cell as written.
pub fn read(file: &File, context: &Context) -> Result<Structure> {
    read_block(file, None, context)
}

/// The same, from the CIF block called `block`.
pub fn read_block(file: &File, block: Option<&str>, context: &Context) -> Result<Structure> {
    /// A million atoms take less.
    const MAX_BYTES: usize = 256 << 20;
    parse(&file.read(MAX_BYTES)?, block, context)
        .map_err(|error| Error::new(format!("{}: {error}", file.name())))
}

fn parse(text: &str, block: Option<&str>, context: &Context) -> Result<Structure> {
    ensure!(!text.trim().is_empty(), "the file is empty");
    ensure!(!text.contains('\0'), "the file is not text");
    if cif::recognises(text) {
        return cif::read(text, block, context);
    }
    ensure!(block.is_none(), "only a CIF has blocks, and this is no CIF");
    type Reader = (fn(&str) -> bool, fn(&str, &Context) -> Result<Structure>);
    // The formats that have keywords come first.
    const READERS: [Reader; 8] = [
        (espresso::output::recognises, espresso::output::read),
        (espresso::recognises, espresso::read),
        (castep::recognises, castep::read),
        (aims::recognises, aims::read),
        (xsf::recognises, xsf::read),
        (abinit::recognises, abinit::read),
        (poscar::recognises, poscar::read),
        (xyz::recognises, xyz::read),
    ];
    match READERS.iter().find(|(recognises, _)| recognises(text)) {
        Some((_, read)) => read(text, context),
        None => bail!(
            "this is no CIF, extended XYZ or XSF, no file of pw.x, ABINIT, CASTEP or FHI-aims, and no POSCAR, whose line 2 \
would hold a scale factor"
        ),
    }
}
