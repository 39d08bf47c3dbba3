//! VASP's POSCAR and CONTCAR, with or without the line of species.

use super::text::{Span, ends_before, lines};
use crate::elements::{element, without_potential};
use crate::species::distinct;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Structure;
use std::iter::{Peekable, repeat_n};

const COMMENTS: &[char] = &['#', '!'];

/// The title, which may be blank or look like a comment, and the lines after it.
fn split_title(text: &str) -> (&str, Peekable<impl Iterator<Item = Span<'_>>>) {
    let mut lines = lines(text, COMMENTS).peekable();
    let title = lines.next_if(|first| first.line == 1 || first.leading_numbers() == 0);
    (title.map_or("", |title| title.text), lines)
}

pub fn recognises(text: &str) -> bool {
    let mut lines = split_title(text).1;
    // The count of an XYZ file that opens with a blank line is followed by no vector.
    lines
        .next()
        .is_some_and(|scale| scale.leading_numbers() > 0)
        && lines.next().is_none_or(|next| !next.text.contains('='))
}

pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let (title, mut lines) = split_title(text);
    let mut next = |wanted: &str| lines.next().ok_or_else(|| ends_before(text, wanted));
    let scale = next("the scale factor")?;
    let mut cell = [[0.0; 3]; 3];
    for row in &mut cell {
        *row = next("its three lattice vectors")?.vector(0, "a lattice vector")?;
    }
    let stretch = stretch(scale, &cell)?;
    let lattice = scale.lattice(&fixed::multiply(&cell, &stretch))?;

    // VASP wraps the names and the counts after twenty.
    let name_lines = lines
        .peeking_take_while(|line| line.leading_numbers() == 0)
        .collect_vec();
    let first_counts = *lines
        .peek()
        .ok_or_else(|| ends_before(text, "the counts of atoms"))?;
    let mut counts = Vec::new();
    for line in lines.by_ref().take(name_lines.len().max(1)) {
        for word in line.words().take(line.leading_numbers().max(1)) {
            counts.push(word.count("a count of atoms")?);
        }
    }
    let names = name_lines
        .iter()
        .flat_map(|line| line.words())
        .map(|word| without_hash(word.text))
        .collect_vec();
    if !names.is_empty() && names.len() != counts.len() {
        return Err(first_counts.error(format_args!(
            "there are {} species but {} counts",
            names.len(),
            counts.len()
        )));
    }
    let atoms: usize = counts.iter().sum();
    if !(1..=super::MAX_ATOMS).contains(&atoms) {
        return Err(first_counts.error(format_args!(
            "{atoms} atoms are not from 1 to the limit of {}",
            super::MAX_ATOMS
        )));
    }

    lines.next_if(|line| line.text.starts_with(['S', 's']));
    let mode = lines.next_if(|line| line.leading_numbers() == 0);
    let cartesian = mode.is_some_and(|mode| mode.text.starts_with(['C', 'c', 'K', 'k']));
    let rows = lines.by_ref().take(atoms).collect_vec();
    let position = |row: &Span| {
        let x = row.vector(0, "a position")?;
        Ok(if cartesian {
            lattice.fractional(&fixed::row_times(&x, &stretch))
        } else {
            x.into()
        })
    };
    let positions = rows.iter().map(position).collect::<Result<Vec<_>>>()?;
    if positions.len() < atoms {
        return Err(ends_before(
            text,
            format_args!("position {} of {atoms}", positions.len() + 1),
        ));
    }
    // What may follow is a velocity for every atom, after a blank line or a keyword.
    let more = lines
        .take_while(|line| line.leading_numbers() >= 3)
        .collect_vec();
    if let Some(extra) = more
        .first()
        .filter(|extra| more.len() < atoms || extra.line == rows[atoms - 1].line + 1)
    {
        return Err(extra.error(format_args!(
            "the counts add up to {atoms} atoms, which the positions do not match"
        )));
    }

    let names = if names.is_empty() {
        unlisted_names(title, &counts, &rows, context)
    } else {
        distinct(
            &names
                .iter()
                .map(|name| without_potential(name))
                .collect_vec(),
            &names,
            context,
        )
    };
    let species = names
        .into_iter()
        .zip(counts)
        .flat_map(|(name, count)| repeat_n(name, count))
        .collect();
    Ok(Structure::new(lattice, positions, species, None)?)
}

/// The diagonal matrix that scales Cartesian components: from one factor, three, or the negative of the volume.
fn stretch(line: Span, cell: &Matrix<f64>) -> Result<Matrix<f64>> {
    let factors = line
        .words()
        .take(line.leading_numbers())
        .map(|word| word.number("the scale factor"));
    let [x, y, z] = match factors.collect::<Result<Vec<_>>>()?[..] {
        [factor] if factor > 0.0 => [factor; 3],
        [volume] if volume < 0.0 => [(volume / line.lattice(cell)?.determinant()).abs().cbrt(); 3],
        [x, y, z] if x.min(y).min(z) > 0.0 => [x, y, z],
        _ => {
            return Err(
                line.unexpected("a scale factor, three positive ones, or the negative of a volume")
            );
        }
    };
    Ok([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]])
}

/// `Ti_pv` for `Ti_pv/6d3a`.
fn without_hash(word: &str) -> &str {
    word.split('/')
        .next()
        .filter(|name| !name.is_empty())
        .unwrap_or(word)
}

/// VASP 4 has no line of species, but people list them in the title or after the positions.
fn unlisted_names(title: &str, counts: &[usize], rows: &[Span], context: &Context) -> Vec<String> {
    let starts = counts.iter().scan(0, |start, count| {
        Some(std::mem::replace(start, *start + count))
    });
    let labels = starts.map(|start| {
        element(
            rows.get(start)?
                .words()
                .last()
                .filter(|word| !["T", "F"].contains(&word.text))?
                .text,
        )
    });
    let in_title = title
        .split_whitespace()
        .map(|word| element(word).filter(|symbol| *symbol == word));
    let complete = |names: Option<Vec<&'static str>>| {
        names.filter(|names| names.len() == counts.len() && names.iter().all_unique())
    };
    if let Some(names) = complete(labels.collect()).or_else(|| complete(in_title.collect())) {
        return names.into_iter().map(String::from).collect();
    }
    context.warn("the POSCAR names no elements, so its species are called X1, X2 and so on");
    (1..=counts.len()).map(|kind| format!("X{kind}")).collect()
}
