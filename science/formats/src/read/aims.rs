//! FHI-aims' `geometry.in`.

use super::text::{Span, collinear_moments, ends_before, lines};
use seitz_base::{Context, Result};
use seitz_symmetry::Structure;

fn keyword<'a>(line: &Span<'a>) -> &'a str {
    line.text.split_whitespace().next().unwrap_or_default()
}

pub fn recognises(text: &str) -> bool {
    lines(text, &['#']).any(|line| {
        ["lattice_vector", "atom", "atom_frac"].contains(&keyword(&line))
            && line.vector(1, "").is_ok()
    })
}

pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let mut vectors = Vec::new();
    let mut atoms = Vec::new();
    let mut moments = Vec::new();
    for line in lines(text, &['#']) {
        match keyword(&line) {
            "lattice_vector" => vectors.push((line, line.vector(1, "a lattice vector")?)),
            "atom" | "atom_frac" => {
                atoms.push(line);
                moments.push(0.0);
            }
            "initial_moment" => {
                let moment = moments
                    .last_mut()
                    .ok_or_else(|| line.error("initial_moment must follow an atom"))?;
                *moment = line.words().nth(1).unwrap_or(line).number("a moment")?;
            }
            "empty" => {
                context.warn("empty sites hold basis functions and no atom, and are left out")
            }
            _ => {}
        }
    }
    let lattice = match vectors[..] {
        [(first, a), (_, b), (_, c)] => first.lattice(&[a, b, c])?,
        [_, _, _, (fourth, _), ..] => return Err(fourth.error("this is a fourth lattice_vector")),
        _ => {
            return Err(ends_before(
                text,
                "its third lattice_vector, so it has no cell",
            ));
        }
    };
    let atom = |line: &Span| {
        let x = line.vector(1, "a position")?;
        let name = line
            .words()
            .nth(4)
            .ok_or_else(|| line.unexpected("a position and then a species"))?;
        Ok((
            if keyword(line) == "atom" {
                lattice.fractional(&x)
            } else {
                x.into()
            },
            name.text.to_string(),
        ))
    };
    let (positions, species) = atoms.iter().map(atom).collect::<Result<_>>()?;
    Ok(Structure::new(
        lattice,
        positions,
        species,
        collinear_moments(moments),
    )?)
}
