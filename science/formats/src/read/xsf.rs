//! XCrySDen's XSF, whose lengths are in Å. Of an animation, the last step is read.

use super::text::{Span, ends_before, lines, starts_with};
use crate::elements::by_number;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_symmetry::Structure;

pub fn recognises(text: &str) -> bool {
    lines(text, &['#']).any(|line| {
        line.line > 1
            && ["PRIMVEC", "PRIMCOORD"]
                .iter()
                .any(|word| starts_with(line.text, word))
    })
}

pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let all = lines(text, &['#'])
        .take_while(|line| !starts_with(line.text, "BEGIN_BLOCK"))
        .collect_vec();
    let after = |name: &str| {
        all.iter()
            .rposition(|line| starts_with(line.text, name))
            .map(|at| &all[at + 1..])
    };
    let Some([a, b, c, ..]) = after("PRIMVEC") else {
        return Err(ends_before(text, "the three vectors of PRIMVEC"));
    };
    let [x, y, z] = [a, b, c].map(|row| row.vector(0, "a lattice vector"));
    let lattice = a.lattice(&[x?, y?, z?])?;
    let Some([count, rows @ ..]) = after("PRIMCOORD") else {
        return Err(ends_before(text, "the atoms of PRIMCOORD"));
    };
    let count = count
        .words()
        .next()
        .unwrap_or(*count)
        .count("the number of atoms")?;
    let rows = rows
        .get(..count)
        .ok_or_else(|| ends_before(text, format_args!("the last of its {count} atoms")))?;
    if after("ANIMSTEPS").is_some() {
        context.warn("the file is an animation, and its last step is read");
    }
    if ["SLAB", "POLYMER", "MOLECULE"]
        .iter()
        .any(|word| after(word).is_some())
    {
        context.warn("the file describes no crystal, but the structure is taken as periodic along all three vectors");
    }
    let atom = |row: &Span| {
        let name = row.text.split_whitespace().next().unwrap_or_default();
        Ok((
            lattice.fractional(&row.vector(1, "a position")?),
            name.parse()
                .ok()
                .and_then(by_number)
                .unwrap_or(name)
                .to_string(),
        ))
    };
    let (positions, species) = rows.iter().map(atom).collect::<Result<_>>()?;
    Ok(Structure::new(lattice, positions, species, None)?)
}
