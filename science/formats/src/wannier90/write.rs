//! A Hamiltonian as an `_hr.dat`.

use super::blocks::{Blocks, Element};
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use std::fmt::Write as _;

/// They fill the largest file that can be read back.
const MAX_ROWS: usize = 42_000_000;
const DEGENERACIES_PER_LINE: usize = 15;

/// The text for `size` functions. `elements` must have both of each conjugate pair.
pub fn write_hr(size: usize, elements: Vec<Element>) -> Result<String> {
    let cells = elements
        .iter()
        .map(|element| element.cell)
        .unique()
        .sorted()
        .collect_vec();
    ensure!(
        cells.len().saturating_mul(size * size) <= MAX_ROWS,
        "the file would have more than the limit of {MAX_ROWS} rows"
    );
    let mut blocks = Blocks::from_elements(size, elements);
    let ones = |line: &[[i64; 3]]| "    1".repeat(line.len());
    let degeneracies = cells.chunks(DEGENERACIES_PER_LINE).map(ones).join("\n");
    let mut text = format!(
        " written by seitz\n{size:12}\n{:12}\n{degeneracies}\n",
        cells.len()
    );
    for (&[x, y, z], to, from) in iproduct!(&cells, 0..size, 0..size) {
        let amplitude = *blocks.entry(from, to, [x, y, z]);
        let [re, im] = [amplitude.re, amplitude.im].map(in_twelve_columns);
        writeln!(
            text,
            " {x:4} {y:4} {z:4} {:4} {:4}{re}{im}",
            from + 1,
            to + 1
        )?;
    }
    Ok(text)
}

/// Some programs read Wannier90's F12.6 by column. That takes any number of decimals, so this has
/// as many as fit.
fn in_twelve_columns(number: f64) -> String {
    /// What a space, the sign and the point leave.
    const DIGITS: usize = 9;
    // Rounding may add a digit before the point, so the slow way counts them after it.
    let whole_digits = match number.abs() {
        size if size < 9.0 => 1,
        size => format!("{size:.8}").find('.').unwrap_or(1),
    };
    match DIGITS.saturating_sub(whole_digits) {
        0 => format!(" {number:11.4e}"),
        decimals => format!("{number:12.decimals$}"),
    }
}
