//! The `_centres.xyz`: a count, a title, a row with the symbol X for each function, and the atoms.

use crate::fortran::Reader;
use seitz_base::{File, Result, ensure};

/// The Cartesian centres of `size` functions, in Å. The atoms repeat those of the `.win`.
pub fn read_centres(file: &File, size: usize) -> Result<Vec<[f64; 3]>> {
    let text = file.read(File::MAX_BYTES)?;
    let blank_lines = text
        .lines()
        .take_while(|line| line.trim().is_empty())
        .count();
    let mut reader = Reader::new(file.name(), &text, blank_lines + 2);
    let mut centres = Vec::new();
    while reader.take("x") {
        centres.push(reader.vector("a centre's coordinate")?);
    }
    ensure!(
        centres.len() == size,
        "{} has {} centres (rows of X), but the model has {size} functions",
        file.name(),
        centres.len()
    );
    Ok(centres)
}
