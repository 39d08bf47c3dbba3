//! The `_wsvec.dat` of `use_ws_distance`.
//!
//! On a grid of k, R and R + T are the same for any vector T of the grid's supercell. For each
//! element `R m n`, the file counts and lists the T that bring the two functions closest.

use super::blocks::Blocks;
use super::rows;
use super::table::Operators;
use crate::fortran::Reader;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use seitz_base::{File, Result, ensure};
use seitz_math::fixed;

/// Far more images than can be equally near.
const MAX_IMAGES: usize = 1000;
/// The most elements of one operator: 4 GB.
const MAX_ELEMENTS: usize = 250_000_000;

/// Shares each element of the `operators` equally among the images that `file` lists for it.
pub fn apply_wsvec(operators: &mut Operators, file: &File) -> Result<()> {
    let text = file.read(File::MAX_BYTES)?;
    let reader = &mut Reader::after_title(file.name(), &text);
    let size = operators.hamiltonian.size;
    let cells: FxHashSet<_> = operators.hamiltonian.by_cell.keys().copied().collect();
    // The operators start again from zero, and are filled from what they were.
    let mut originals = operators
        .each_mut()
        .map(|it| std::mem::replace(it, Blocks::new(size)))
        .collect_vec();
    let mut is_listed = FxHashMap::<[i64; 3], Vec<bool>>::default();

    for _ in 0..cells.len() * size * size {
        let cell = rows::cell(reader)?;
        let (from, to) = rows::pair(reader, size)?;
        let flags = is_listed
            .entry(cell)
            .or_insert_with(|| vec![false; size * size]);
        let is_repeated = std::mem::replace(&mut flags[from * size + to], true);
        if is_repeated || !cells.contains(&cell) {
            return Err(reader.error(format!(
                "the element ({}, {}) at R = {cell:?} is repeated, or is not in the model's file",
                from + 1,
                to + 1
            )));
        }
        let images = reader.count("the number of images", MAX_IMAGES)?;
        for _ in 0..images {
            let image = fixed::add(&cell, &rows::cell(reader)?);
            for (operator, original) in operators.each_mut().zip(&mut originals) {
                *operator.entry(from, to, image) += *original.entry(from, to, cell) / images as f64;
            }
        }
        let elements = operators.hamiltonian.by_cell.len() * size * size;
        ensure!(
            elements <= MAX_ELEMENTS,
            "{} reaches too many cells",
            file.name()
        );
    }
    if reader.has_more() {
        return Err(reader.error("there are more elements than in the model's file"));
    }
    Ok(())
}
