//! CASTEP's `.cell`. A label such as `Fe:up` becomes the species `Fe_up`.

use super::text::{
    BOHR, Span, cell_from_shape, collinear_moments, ends_before, lines, starts_with, vector_moments,
};
use crate::elements::{by_number, element};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed;
use seitz_symmetry::{Lattice, Structure};

const COMMENTS: &[char] = &['#', '!', ';'];
/// In Å.
const UNITS: [(&str, f64); 6] = [
    ("ang", 1.0),
    ("bohr", BOHR),
    ("a0", BOHR),
    ("nm", 10.0),
    ("cm", 1e8),
    ("m", 1e10),
];

struct Block<'a> {
    heading: Span<'a>,
    unit: f64,
    rows: Vec<Span<'a>>,
}

struct Atom {
    position: Vec<f64>,
    /// The species on the site, with their weights if it is a mixture.
    content: Vec<(String, Option<f64>)>,
    mixture: Option<u64>,
    spin: Vec<f64>,
}

pub fn recognises(text: &str) -> bool {
    lines(text, COMMENTS).any(|line| starts_with(line.text, "%block"))
}

/// CASTEP ignores case and `_` in a name.
fn block<'a>(text: &'a str, name: &str) -> Result<Option<Block<'a>>> {
    let plain = |text: &str| text.to_lowercase().replace(['_', ' ', '\t'], "");
    let mut lines = lines(text, COMMENTS);
    let opening = plain(&format!("%block{name}"));
    let Some(heading) =
        lines.find(|line| starts_with(line.text, "%") && plain(line.text) == opening)
    else {
        return Ok(None);
    };
    let mut rows = lines
        .take_while_inclusive(|line| !line.text.starts_with('%'))
        .collect_vec();
    if !rows
        .pop()
        .is_some_and(|last| starts_with(last.text, "%endblock"))
    {
        return Err(heading.error("this block has no %ENDBLOCK"));
    }
    let mut unit = 1.0;
    if rows.first().is_some_and(|first| first.words().count() == 1) {
        let word = rows.remove(0);
        unit = UNITS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(word.text))
            .ok_or_else(|| word.unexpected("a unit such as ang or bohr"))?
            .1;
    }
    Ok(Some(Block {
        heading,
        unit,
        rows,
    }))
}

fn vector(row: Span, skipped: usize, what: &str) -> Result<[f64; 3]> {
    let [x, y, z] = row.triple(skipped, what)?;
    Ok([
        x.expression(what)?,
        y.expression(what)?,
        z.expression(what)?,
    ])
}

fn lattice(text: &str) -> Result<Lattice> {
    let (
        Block {
            heading,
            unit,
            rows,
        },
        is_cartesian,
    ) = match block(text, "lattice_cart")? {
        Some(block) => (block, true),
        None => (
            block(text, "lattice_abc")?
                .ok_or_else(|| ends_before(text, "a block LATTICE_CART or LATTICE_ABC"))?,
            false,
        ),
    };
    let rows: Vec<_> = rows
        .iter()
        .map(|row| vector(*row, 0, "the lattice"))
        .try_collect()?;
    let cell = match rows[..] {
        [a, b, c] if is_cartesian => [a, b, c],
        [edges, angles] if !is_cartesian => {
            cell_from_shape(edges, angles.map(|degrees| degrees.to_radians().cos()))
                .ok_or_else(|| heading.error("no cell has these three angles"))?
        }
        _ => return Err(heading.error(format_args!("this block cannot have {} rows", rows.len()))),
    };
    heading.lattice(&fixed::map(&cell, |x| x * unit))
}

/// `Fe:up 0 0 0 SPIN=2 MIXTURE=(1 0.5)`
fn atom(row: Span, place: impl Fn([f64; 3]) -> Vec<f64>) -> Result<Atom> {
    let label = row.text.split_whitespace().next().unwrap_or_default();
    let (symbol, suffix) = label
        .split_once(':')
        .map_or((label, String::new()), |(symbol, suffix)| {
            (symbol, format!("_{suffix}"))
        });
    let name = symbol
        .parse()
        .ok()
        .and_then(by_number)
        .or(element(symbol))
        .unwrap_or(symbol)
        .to_string()
        + &suffix;
    let settings = row
        .words()
        .skip(4)
        .map(|word| word.text)
        .join(" ")
        .to_lowercase()
        .replace(['=', ':', '(', ')'], " ");
    let numbers = |keys: &[&str]| {
        let words = Span {
            text: &settings,
            line: row.line,
        }
        .words()
        .skip_while(|word| !keys.contains(&word.text))
        .skip(1);
        words.map_while(|word| word.number("").ok()).collect_vec()
    };
    let spin = numbers(&["spin", "magmom"]);
    let mixture = numbers(&["mixture"]);
    if ![0, 1, 3].contains(&spin.len()) || ![0, 2].contains(&mixture.len()) {
        return Err(row.unexpected("one or three numbers after SPIN, and two after MIXTURE"));
    }
    Ok(Atom {
        position: place(vector(row, 1, "a position")?),
        content: vec![(name, mixture.get(1).copied())],
        mixture: mixture.first().map(|number| number.to_bits()),
        spin,
    })
}

pub fn read(text: &str, _: &Context) -> Result<Structure> {
    let lattice = lattice(text)?;
    let mut atoms = Vec::<Atom>::new();
    let (Block { unit, rows, .. }, is_cartesian) = match block(text, "positions_frac")? {
        Some(block) => (block, false),
        None => (
            block(text, "positions_abs")?
                .ok_or_else(|| ends_before(text, "a block POSITIONS_FRAC or POSITIONS_ABS"))?,
            true,
        ),
    };
    for row in rows {
        let new = atom(row, |x| {
            if is_cartesian {
                lattice.fractional(&x.map(|x| x * unit))
            } else {
                x.into()
            }
        })?;
        match new.mixture.and_then(|_| {
            atoms
                .iter_mut()
                .rfind(|known| known.mixture == new.mixture && known.position == new.position)
        }) {
            Some(known) => known.content.extend(new.content),
            None => atoms.push(new),
        }
    }
    // One number among vectors is a moment along z.
    let as_vector = |atom: &Atom| {
        if let [z] = atom.spin[..] {
            [0.0, 0.0, z]
        } else {
            fixed::padded_vector(&atom.spin)
        }
    };
    let moments = match atoms.iter().any(|atom| atom.spin.len() == 3) {
        true => vector_moments(atoms.iter().map(as_vector).collect()),
        false => collinear_moments(atoms.iter().map(|atom| as_vector(atom)[2]).collect()),
    };
    let part = |(name, weight): &(String, Option<f64>)| {
        weight.map_or(name.clone(), |weight| format!("{name}{weight}"))
    };
    let (species, positions) = atoms
        .into_iter()
        .map(|atom| {
            (
                atom.content.iter().map(part).sorted().join(""),
                atom.position,
            )
        })
        .unzip();
    Ok(Structure::new(lattice, positions, species, moments)?)
}
