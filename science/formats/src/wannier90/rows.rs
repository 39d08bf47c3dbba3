//! The fields that several of the files have.

use super::blocks::Element;
use crate::fortran::Reader;
use seitz_base::Result;
use seitz_symmetry::Lattice;

/// The farthest cell that an element may reach.
const MAX_CELL: i64 = 1_000_000;

/// Three integers: a lattice vector R.
#[inline(always)]
pub fn cell(reader: &mut Reader) -> Result<[i64; 3]> {
    let mut component = || reader.integer("a lattice vector's component", -MAX_CELL..=MAX_CELL);
    Ok([component()?, component()?, component()?])
}

/// Two of `size` functions, m and n, which come back counted from 0.
#[inline(always)]
pub fn pair(reader: &mut Reader, size: usize) -> Result<(usize, usize)> {
    let from = reader.count("an orbital", size)? - 1;
    let to = reader.count("an orbital", size)? - 1;
    Ok((from, to))
}

/// `m n re im`, for a known `cell`.
#[inline(always)]
pub fn element_in(reader: &mut Reader, cell: [i64; 3], size: usize) -> Result<Element> {
    let (from, to) = pair(reader, size)?;
    Ok(Element {
        from,
        to,
        cell,
        amplitude: reader.complex("an amplitude")?,
    })
}

/// `R m n re im`.
#[inline]
pub fn element(reader: &mut Reader, size: usize) -> Result<Element> {
    let cell = cell(reader)?;
    element_in(reader, cell, size)
}

/// Three vectors, in a `unit` of so many Å. As in Fortran, words after a vector are passed over.
pub fn lattice(reader: &mut Reader, unit: f64) -> Result<Lattice> {
    let mut vectors = Vec::new();
    for _ in 0..3 {
        vectors.push(reader.vector("a lattice vector")?.map(|x| unit * x).into());
        let mut probe = *reader;
        if probe.line_has_more() && probe.number("").is_err() {
            *reader = reader.line_after(0);
        }
    }
    Lattice::new(vectors).map_err(|why| reader.error(why))
}
