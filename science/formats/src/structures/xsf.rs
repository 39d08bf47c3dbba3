//! XCrySDen's XSF, whose lengths are in Å. Three more numbers after a position are a force.

use crate::Vocabulary;
use crate::elements::symbol_if_number;
use crate::text::{Span, ends_before, lines, starts_with};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_symmetry::Structure;

const KEYWORDS: Vocabulary = Vocabulary::new(
    "keywords",
    "CRYSTAL PRIMVEC PRIMCOORD",
    "CONVVEC CONVCOORD RECIP-* DIM-GROUP ATOMS",
)
.leaving_out(&[
    (
        "ANIMSTEPS",
        "the file is an animation, and its last step is read",
    ),
    (
        "SLAB POLYMER MOLECULE",
        "the structure is taken as periodic along all three vectors",
    ),
]);

/// Whether the text has a primitive cell or its atoms.
pub fn recognises(text: &str) -> bool {
    lines(text, &['#']).any(|line| {
        line.line > 1 && (starts_with(line.text, "PRIMVEC") || starts_with(line.text, "PRIMCOORD"))
    })
}

/// Reads the primitive cell and its atoms; of an animation, the last step.
pub fn read(text: &str, context: &Context) -> Result<Structure> {
    // Grids of data follow the structure.
    let all = lines(text, &['#']).take_while(|line| !starts_with(line.text, "BEGIN_BLOCK"));
    let all = all.collect_vec();
    let is_keyword = |line: &&Span| line.leading_numbers() == 0 && line.vector(1, "").is_err();
    KEYWORDS.account_for(
        all.iter()
            .filter(is_keyword)
            .map(|line| line.first_word().text),
        context,
    );
    let lines_after = |keyword: &str| {
        let last = all.iter().rposition(|line| starts_with(line.text, keyword));
        last.map_or(&[][..], |index| &all[index + 1..])
    };

    let [a, b, c, ..] = lines_after("PRIMVEC") else {
        return Err(ends_before(text, "the three vectors of PRIMVEC"));
    };
    let vector = |row: &Span| row.vector(0, "a lattice vector");
    let lattice = a.lattice(&[vector(a)?, vector(b)?, vector(c)?])?;

    let [count, rows @ ..] = lines_after("PRIMCOORD") else {
        return Err(ends_before(text, "the atoms of PRIMCOORD"));
    };
    let count = count.first_word().count("the number of atoms")?;
    if rows.len() < count {
        return Err(ends_before(
            text,
            format_args!("the last of its {count} atoms"),
        ));
    }
    if let Some(extra) = rows.get(count).filter(|row| row.vector(1, "").is_ok()) {
        return Err(extra.error(format_args!(
            "PRIMCOORD counts {count} atoms, but lists more"
        )));
    }
    let mut positions = Vec::new();
    let mut species = Vec::new();
    for row in &rows[..count] {
        positions.push(lattice.fractional(&row.vector(1, "a position")?));
        species.push(symbol_if_number(row.first_word().text).to_string());
    }
    Ok(Structure::new(lattice, positions, species, None)?)
}
