//! The files that relate the Wannier functions and the trial orbitals to the Bloch states.

use crate::fortran::Reader;
use itertools::iproduct;
use seitz_base::{File, Result};
use seitz_math::dense::CMatrix;

/// The matrix of a `_u.mat` or a `_u_dis.mat` at one k.
pub struct Unitary {
    /// Fractional.
    pub k: [f64; 3],
    /// Its columns are the functions. Its rows are the disentangled states in a `_u.mat`, and in a
    /// `_u_dis.mat` the bands from the bottom of the outer window.
    pub matrix: CMatrix,
}

/// Three counts on one line, whose product is the number of entries. None of them can exceed the
/// file's `length`, so wrong ones cannot exhaust memory.
fn read_counts(reader: &mut Reader, names: [&str; 3], length: usize) -> Result<[usize; 3]> {
    let mut counts = [0; 3];
    for (count, name) in counts.iter_mut().zip(names) {
        *count = reader.count(&format!("the number of {name}"), length)?;
    }
    if counts
        .iter()
        .fold(1usize, |product, count| product.saturating_mul(*count))
        > length
    {
        return Err(reader.error("the file is too short for its counts; is it truncated?"));
    }
    // The SCDM method adds its two parameters to this line.
    *reader = reader.line_after(0);
    Ok(counts)
}

fn check_end(reader: &mut Reader) -> Result<()> {
    match reader.has_more() {
        true => Err(reader.error("there is more than the heading counts")),
        false => Ok(()),
    }
}

/// A(k)ₘₙ = ⟨ψₘₖ|gₙ⟩ of band m and trial orbital n, at each k, from an `.amn`.
pub fn read_overlaps(file: &File) -> Result<Vec<CMatrix>> {
    let text = file.read(File::MAX_BYTES)?;
    let reader = &mut Reader::after_title(file.name(), &text);
    let [bands, points, orbitals] =
        read_counts(reader, ["bands", "k-points", "projections"], text.len())?;
    let mut overlaps = vec![CMatrix::zeros(bands, orbitals); points];
    for _ in 0..bands * points * orbitals {
        let band = reader.count("a band", bands)? - 1;
        let orbital = reader.count("a projection", orbitals)? - 1;
        let point = reader.count("a k-point", points)? - 1;
        overlaps[point][(band, orbital)] = reader.complex("an overlap")?;
    }
    check_end(reader)?;
    Ok(overlaps)
}

/// The matrices of a `_u.mat` or a `_u_dis.mat`, which lists each column by column.
pub fn read_unitaries(file: &File) -> Result<Vec<Unitary>> {
    let text = file.read(File::MAX_BYTES)?;
    let reader = &mut Reader::after_title(file.name(), &text);
    let [points, columns, rows] =
        read_counts(reader, ["k-points", "functions", "states"], text.len())?;
    let mut unitaries = Vec::new();
    for _ in 0..points {
        let k = reader.vector("a k-point")?;
        let mut matrix = CMatrix::zeros(rows, columns);
        for (column, row) in iproduct!(0..columns, 0..rows) {
            matrix[(row, column)] = reader.complex("an entry")?;
        }
        unitaries.push(Unitary { k, matrix });
    }
    check_end(reader)?;
    Ok(unitaries)
}

/// The energies of an `.eig` in eV, by k and band. It has no heading, so the counts are given.
pub fn read_energies(file: &File, points: usize, bands: usize) -> Result<Vec<Vec<f64>>> {
    let text = file.read(File::MAX_BYTES)?;
    let reader = &mut Reader::new(file.name(), &text, 0);
    let mut energies = vec![Vec::new(); points];
    for (point, band) in iproduct!(1..=points as i64, 1..=bands as i64) {
        reader.integer("the next band", band..=band)?;
        reader.integer("the next k-point", point..=point)?;
        energies[point as usize - 1].push(reader.number("an energy")?);
    }
    if reader.has_more() {
        return Err(reader.error(format!(
            "there are more than {bands} bands at {points} k-points"
        )));
    }
    Ok(energies)
}
