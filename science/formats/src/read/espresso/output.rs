//! The last structure in what pw.x prints.

use super::cards::Card;
use crate::read::text::{BOHR, Span, ends_before, lines};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_symmetry::Structure;

const BANNER: &str = "Program PWSCF";

pub fn recognises(text: &str) -> bool {
    text.contains("PWSCF")
        && text
            .lines()
            .any(|line| line.trim_start().starts_with("Program") && line.contains("starts"))
}

pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let text = &text.replace('\t', " ");
    let all = lines(text, &[]).collect_vec();
    let run = &all[all
        .iter()
        .rposition(|line| line.text.starts_with(BANNER))
        .unwrap_or(0)..];
    let from = |start: &str| {
        let at = run.iter().position(|line| line.text.starts_with(start));
        at.map(|at| &run[at..])
            .ok_or_else(|| ends_before(text, format_args!("`{start}`")))
    };
    let setting = |start: &str| {
        let line = from(start)?[0];
        line.part(line.text.split('=').nth(1).unwrap_or_default())
            .words()
            .next()
            .ok_or_else(|| line.unexpected("a number"))
    };
    let alat = BOHR * setting("celldm(1)")?.number("celldm(1)")?;
    let atoms = setting("number of atoms/cell")?.count("the atoms")?;
    let rows = |lines: &[Span<'_>], count: usize| {
        (lines.len() > count)
            .then_some(1..=count)
            .ok_or_else(|| ends_before(text, "the end of its last structure"))
    };
    // A relaxation prints cards as it goes, with more digits than the summary that opens a run.
    let last_card = |name: &str, count: usize| {
        let onward = run
            .iter()
            .rposition(|line| line.text.starts_with(name))
            .map(|at| &run[at..]);
        onward
            .map(|lines| {
                rows(lines, count).map(|rows| Card::new(lines[0], name, lines[rows].into()))
            })
            .transpose()
    };
    let summary = |start: &str, count: usize| -> Result<Vec<(Span, [f64; 3])>> {
        let lines = from(start)?;
        let numbers = |row: &Span| {
            row.part(
                row.text
                    .rsplit('(')
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches(')'),
            )
            .vector(0, "a vector")
            .map(|x| x.map(|x| x * alat))
        };
        lines[rows(lines, count)?]
            .iter()
            .map(|row| Ok((*row, numbers(row)?)))
            .collect()
    };
    let lattice = match last_card("CELL_PARAMETERS", 3)? {
        Some(card) => card
            .heading
            .lattice(&card.cell(card.own_alat()?.or(Some(alat)))?)?,
        None => {
            let axes = summary("crystal axes", 3)?;
            axes[0].0.lattice(&[0, 1, 2].map(|axis| axes[axis].1))?
        }
    };
    let word = |row: &Span, at: usize| {
        row.words()
            .nth(at)
            .map_or(String::new(), |word| word.text.into())
    };
    let (species, positions) = match last_card("ATOMIC_POSITIONS", atoms)? {
        Some(card) => (
            card.rows.iter().map(|row| word(row, 0)).collect(),
            card.positions(&lattice, alat)?,
        ),
        None => summary("site n.", atoms)?
            .iter()
            .map(|(row, x)| (word(row, 1), lattice.fractional(x)))
            .unzip(),
    };
    if !run.iter().any(|line| line.text.starts_with("JOB DONE")) {
        context.warn("pw.x did not finish; this is the last structure that it printed");
    }
    if run.iter().any(|line| {
        line.text.starts_with("Starting magnetic structure")
            || line.text.starts_with("Noncollinear")
    }) {
        context.warn("moments are not read from pw.x's output");
    }
    Ok(Structure::new(lattice, positions, species, None)?)
}
