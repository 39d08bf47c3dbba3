//! Extended XYZ: a count, a line of `key=value` pairs with the lattice, and a row for each atom.

use super::text::{Span, ends_before, lines};
use crate::elements::by_number;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_symmetry::{Moments, Structure};

const DEFAULT_PROPERTIES: &str = "species:S:1:pos:R:3";
/// The columns that may hold moments: those of a calculation's result, then those of its start.
const MOMENTS: [&str; 4] = ["magmoms", "magmom", "initial_magmoms", "magnetic_moments"];

/// A property's name, its first column and its width.
type Column<'a> = (&'a str, usize, usize);

fn content(text: &str) -> impl Iterator<Item = Span<'_>> {
    lines(text, &[]).filter(|line| !line.text.starts_with('#') || value(*line, "lattice").is_some())
}

pub fn recognises(text: &str) -> bool {
    content(text)
        .next()
        .is_some_and(|first| first.text.parse::<u64>().is_ok())
}

/// The last frame, which in a relaxation is the relaxed one.
pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let mut lines = content(text);
    let mut frames = Vec::new();
    while let Some(count) = lines.next() {
        let atoms = count.count("the number of atoms that opens a frame")?;
        let header = lines
            .next()
            .ok_or_else(|| ends_before(text, "the line with Lattice=\"…\""))?;
        let vectors = value(header, "lattice")
            .ok_or_else(|| header.error("there is no Lattice=\"…\", so no cell"))?;
        let rows = lines.by_ref().take(atoms).collect_vec();
        if rows.len() < atoms {
            return Err(ends_before(
                text,
                format_args!("atom {} of {atoms}", rows.len() + 1),
            ));
        }
        frames.push((header, vectors, rows));
    }
    let (header, vectors, rows) = frames
        .pop()
        .ok_or_else(|| ends_before(text, "its first frame"))?;
    if !frames.is_empty() {
        context.warn(format!(
            "the file has {} frames, and the last is read",
            frames.len() + 1
        ));
    }
    if value(header, "pbc").is_some_and(|flags| flags.contains(['F', 'f'])) {
        context.warn("the file's pbc is false along some axis, but the structure is taken as periodic along all three");
    }
    frame(header, vectors, &rows)
}

fn frame(header: Span, vectors: &str, rows: &[Span]) -> Result<Structure> {
    let vectors = vectors.replace([',', '[', ']'], " ");
    let vectors = Span {
        text: &vectors,
        line: header.line,
    };
    if vectors.words().count() != 9 {
        return Err(vectors.unexpected("nine numbers for the Lattice"));
    }
    let [a, b, c] = [0, 3, 6].map(|skipped| vectors.vector(skipped, "the Lattice"));
    let lattice = header.lattice(&[a?, b?, c?])?;

    let columns = columns(header)?;
    let width: usize = columns.iter().map(|column| column.2).sum();
    if let Some(row) = rows.iter().find(|row| row.words().count() < width) {
        return Err(row.unexpected(&format!("the {width} columns of the Properties")));
    }
    let find = |names: &[&str]| {
        names.iter().find_map(|name| {
            columns
                .iter()
                .find(|column| column.0.eq_ignore_ascii_case(name))
        })
    };
    let (Some(&(_, name_at, 1)), Some(&(_, position_at, 3))) = (
        find(&["species_name", "species", "Z"]),
        find(&["pos", "positions"]),
    ) else {
        return Err(header.error("the Properties need species:S:1 or Z:I:1, and pos:R:3"));
    };
    let name = |row: &Span| {
        let word = row.words().nth(name_at).map_or("", |word| word.text);
        word.parse()
            .ok()
            .and_then(by_number)
            .unwrap_or(word)
            .to_string()
    };
    let positions = rows
        .iter()
        .map(|row| Ok(lattice.fractional(&row.vector(position_at, "a position")?)));
    let positions = positions.collect::<Result<_>>()?;
    let moments = find(&MOMENTS).map_or(Ok(None), |&column| moments(rows, column, header))?;
    Ok(Structure::new(
        lattice,
        positions,
        rows.iter().map(name).collect(),
        moments,
    )?)
}

/// A column of zeros, which programs write by default, is no magnetic order.
fn moments(rows: &[Span], (name, start, width): Column, header: Span) -> Result<Option<Moments>> {
    let words = rows
        .iter()
        .flat_map(|row| row.words().skip(start).take(width));
    let numbers = words
        .map(|word| word.number("a moment"))
        .collect::<Result<Vec<_>>>()?;
    match width {
        _ if numbers.iter().all(|&number| number == 0.0) => Ok(None),
        1 => Ok(Some(Moments::Collinear(numbers))),
        3 => Ok(Some(Moments::Vectors(numbers.as_chunks().0.into()))),
        _ => Err(header.error(format_args!("{name} must have 1 or 3 columns, not {width}"))),
    }
}

fn columns(header: Span<'_>) -> Result<Vec<Column<'_>>> {
    let properties = header.part(value(header, "properties").unwrap_or(DEFAULT_PROPERTIES));
    let mut columns = Vec::new();
    let mut start = 0;
    for property in properties.text.split(':').collect_vec().chunks(3) {
        let width = property.get(2).and_then(|width| width.parse::<u16>().ok());
        let width = width
            .ok_or_else(|| properties.unexpected("Properties as name:type:columns"))?
            .into();
        columns.push((property[0], start, width));
        start += width;
    }
    Ok(columns)
}

/// The value of `key`, without its quotes or brackets.
fn value<'a>(header: Span<'a>, key: &str) -> Option<&'a str> {
    let mut rest = header.text;
    let mut name = "";
    loop {
        rest = rest.trim_start();
        rest.chars().next()?;
        let (is_value, start) = rest
            .strip_prefix('=')
            .map_or((false, rest), |after| (true, after.trim_start()));
        let word;
        (word, rest) = split_word(start, is_value);
        if is_value && name.eq_ignore_ascii_case(key) {
            return Some(word);
        }
        name = if is_value { "" } else { word };
    }
}

/// A key or a value, and what follows it. Within quotes, a backslash takes the meaning off the next character.
fn split_word(text: &str, is_value: bool) -> (&str, &str) {
    const DELIMITERS: [(&str, &str); 5] = [
        ("\"", "\""),
        ("'", "'"),
        ("{", "}"),
        ("[[", "]]"),
        ("[", "]"),
    ];
    let delimited = |(open, close): &(&str, &str)| {
        let inside = text.strip_prefix(open)?;
        let mut escaped = false;
        let (end, _) = inside.char_indices().find(|&(at, character)| {
            let closes = !escaped && inside[at..].starts_with(close);
            escaped = !escaped && character == '\\';
            closes
        })?;
        Some((&inside[..end], &inside[end + close.len()..]))
    };
    let bare = || {
        text.split_at(
            text.find(|c: char| c.is_whitespace() || c == '=' && !is_value)
                .unwrap_or(text.len()),
        )
    };
    DELIMITERS.iter().find_map(delimited).unwrap_or_else(bare)
}
