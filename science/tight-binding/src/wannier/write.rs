//! A model as an `_hr.dat`.

use super::blocks::Blocks;
use crate::Model;
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use std::collections::BTreeSet;
use std::fmt::Write as _;

/// The text of a model's `_hr.dat`.
pub fn write(model: &Model) -> Result<String> {
    /// They fill the largest file that can be read back.
    const MAX_ROWS: usize = 42_000_000;
    const DEGENERACIES_PER_LINE: usize = 15;
    let cells = model.terms().map(|term| term.cell).collect::<BTreeSet<_>>();
    let size = model.size();
    ensure!(
        cells.len().saturating_mul(size * size) <= MAX_ROWS,
        "the file would have more than the limit of {MAX_ROWS} rows"
    );
    let mut blocks = Blocks::new(size);
    model
        .terms()
        .for_each(|term| *blocks.entry(term.from, term.to, term.cell) += term.amplitude);
    let degeneracies = cells
        .iter()
        .chunks(DEGENERACIES_PER_LINE)
        .into_iter()
        .map(|line| "    1".repeat(line.count()))
        .join("\n");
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

/// Some programs read Wannier90's F12.6 by column. That takes any number of decimals, so this has as many as fit.
fn in_twelve_columns(number: f64) -> String {
    let digits = if number.abs() < 9.0 {
        1
    } else {
        format!("{:.8}", number.abs()).find('.').unwrap_or(1)
    };
    match 9usize.checked_sub(digits) {
        Some(decimals @ 1..) => format!("{number:12.decimals$}"),
        _ => format!(" {number:11.4e}"),
    }
}

#[test]
fn what_is_written_reads_back() {
    use seitz_base::File;
    let model = crate::levels::tests::random_model(3, 4, &mut fastrand::Rng::with_seed(1));
    let text = write(&model).unwrap();
    assert!(
        text.lines()
            .rev()
            .take(100)
            .all(|line| line.len() == 5 * 5 + 2 * 12)
    );
    let back = super::Source::new(File::new("f", text))
        .read(super::Need::Levels, &seitz_base::Context::serial())
        .unwrap()
        .model;
    let [first, second] = [model, back].map(|model| {
        model
            .hamiltonian(&[0.1, 0.2, 0.3])
            .unwrap()
            .eigenvalues()
            .unwrap()
    });
    assert!(first.iter().zip(second).all(|(a, b)| (a - b).abs() < 1e-7));
}
