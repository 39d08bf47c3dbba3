//! The sites of the asymmetric unit, with their elements and moments.

use super::formula::{Formula, isotope};
use super::syntax::{Block, is_given, number};
use crate::elements::{element, split_letters};
use crate::read::text::Span;
use seitz_base::Result;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;
use std::collections::HashMap;

pub struct Site<'a> {
    pub label: Span<'a>,
    /// The element, or the file's name for what is none.
    pub element: &'a str,
    pub position: [f64; 3],
    pub occupancy: f64,
    pub multiplicity: Option<usize>,
    /// In the cell's basis, so that W turns it as it does a position.
    pub moment: Option<[f64; 3]>,
}

/// The values of one row of a loop.
struct Row<'a, 'b> {
    block: &'b Block<'a>,
    index: usize,
    count: usize,
}

impl<'a> Row<'a, '_> {
    fn get(&self, tags: &[&str]) -> Result<Option<Span<'a>>> {
        match self.block.column(tags)? {
            Some(column) if column.len() != self.count => Err(column[0].error(format_args!(
                "{} has {} rows, but there are {} sites",
                tags[0],
                column.len(),
                self.count
            ))),
            column => Ok(column.map(|column| column[self.index])),
        }
    }

    fn given(&self, tags: &[&str]) -> Result<Option<Span<'a>>> {
        Ok(self.get(tags)?.filter(is_given))
    }

    /// The numbers of `stem` with x, y and z after it.
    fn vector(&self, stem: &str) -> Result<[f64; 3]> {
        let tags = ["x", "y", "z"].map(|axis| format!("{stem}{axis}"));
        let [x, y, z] = tags.map(|tag| {
            number(
                self.get(&[&tag])?.ok_or_else(|| self.block.lacks(&tag))?,
                &tag,
            )
        });
        Ok([x?, y?, z?])
    }
}

/// The rows of the loop that has `tag`.
fn rows<'a, 'b>(
    block: &'b Block<'a>,
    tag: &str,
) -> Result<impl Iterator<Item = Row<'a, 'b>> + use<'a, 'b>> {
    let count = block.column(&[tag])?.map_or(0, <[_]>::len);
    Ok((0..count).map(move |index| Row {
        block,
        index,
        count,
    }))
}

pub fn read<'a>(
    block: &Block<'a>,
    lattice: &Lattice,
    formula: Option<&Formula>,
) -> Result<Vec<Site<'a>>> {
    let moments = moments(block, lattice)?;
    let mut sites = Vec::new();
    for row in rows(block, "_atom_site_fract_x")? {
        let symbol = row.given(&["_atom_site_type_symbol"])?;
        let label = row
            .given(&["_atom_site_label"])?
            .or(symbol)
            .ok_or_else(|| block.lacks("_atom_site_label for each site"))?;
        let occupancy = row
            .given(&["_atom_site_occupancy"])?
            .map_or(Ok(1.0), |value| number(value, "an occupancy"))?;
        if occupancy < 0.0 {
            return Err(label.error("the occupancy is negative"));
        } else if occupancy == 0.0
            || row
                .get(&["_atom_site_calc_flag"])?
                .is_some_and(|flag| flag.text == "dum")
        {
            continue;
        }
        let multiplicity = row.given(&[
            "_atom_site_symmetry_multiplicity",
            "_atom_site_site_symmetry_multiplicity",
        ])?;
        sites.push(Site {
            label,
            element: element_of(symbol.unwrap_or(label).text, formula),
            position: row.vector("_atom_site_fract_")?,
            occupancy,
            multiplicity: multiplicity.and_then(|value| value.text.parse().ok()),
            moment: (!moments.is_empty())
                .then(|| moments.get(label.text).copied().unwrap_or_default()),
        });
    }
    if sites.is_empty() {
        Err(block.lacks("atoms with _atom_site_fract_x"))
    } else {
        Ok(sites)
    }
}

/// Each label's moment. A file gives it along unit vectors parallel to the axes, or in Cartesian components.
fn moments<'a>(block: &Block<'a>, lattice: &Lattice) -> Result<HashMap<&'a str, [f64; 3]>> {
    let cell = lattice.matrix();
    let mut moments = HashMap::new();
    let [a, b, c] = cell.map(|row| fixed::norm(&row).recip());
    let (stem, to_basis): (_, Matrix<f64>) = match block.has("_atom_site_moment_crystalaxis_x") {
        false if block.has("_atom_site_moment_cartn_x") => {
            ("_atom_site_moment_cartn_", fixed::inverse(&cell))
        }
        _ => (
            "_atom_site_moment_crystalaxis_",
            [[a, 0.0, 0.0], [0.0, b, 0.0], [0.0, 0.0, c]],
        ),
    };
    let known = block
        .column(&["_atom_site_label"])?
        .unwrap_or_default()
        .iter()
        .map(|label| label.text);
    let known: std::collections::HashSet<_> = known.collect();
    for row in rows(block, "_atom_site_moment_label")? {
        let Some(label) = row.given(&["_atom_site_moment_label"])? else {
            continue;
        };
        if !known.contains(label.text) {
            return Err(label.unexpected("the label of a site for this moment"));
        }
        moments.insert(label.text, fixed::row_times(&row.vector(stem)?, &to_basis));
    }
    Ok(moments)
}

/// The element of `Fe3+`, `Ca1`, `OW` or `Wat`. The formula settles whether `CA` is calcium or carbon.
fn element_of<'a>(name: &'a str, formula: Option<&Formula>) -> &'a str {
    let letters = split_letters(name).0;
    let water = letters.eq_ignore_ascii_case("wat").then_some("O");
    let readings = [
        water,
        letters.get(..2).and_then(element),
        letters.get(..1).and_then(element),
        isotope(letters),
    ];
    let exact = element(letters).filter(|symbol| *symbol == letters);
    let in_formula =
        |symbol: &&str| formula.is_some_and(|formula| formula.amounts.contains_key(symbol));
    let mut readings = readings.into_iter().flatten();
    exact
        .or(readings.clone().find(in_formula))
        .or(readings.next())
        .unwrap_or(name)
}
