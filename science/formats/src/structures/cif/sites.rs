//! The sites of the asymmetric unit, with their elements and moments.

use super::formula::Formula;
use super::labels::meanings;
use super::syntax::{Block, is_given, number};
use crate::structures::cell::from_spherical;
use crate::text::Span;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed;
use seitz_symmetry::Lattice;
use std::collections::{HashMap, HashSet};

/// The most labels that one warning names.
const MAX_NAMED: usize = 10;

const MULTIPLICITY: [&str; 2] = [
    "_atom_site_symmetry_multiplicity",
    "_atom_site_site_symmetry_multiplicity",
];

/// One element on one position. Several may share a position.
#[derive(Clone)]
pub struct Site<'a> {
    pub label: Span<'a>,
    /// The element, or the file's name for what is none.
    pub element: &'a str,
    /// The oxidation state of its type symbol.
    pub charge: Option<i32>,
    pub position: [f64; 3],
    pub occupancy: f64,
    /// The number of its images, if the file states it.
    pub multiplicity: Option<usize>,
    /// In the cell's basis, so that W turns it as it does a position.
    pub moment: Option<[f64; 3]>,
}

/// One row of a loop.
struct Row<'a, 'b> {
    block: &'b Block<'a>,
    index: usize,
    /// How many rows the loop has.
    count: usize,
}

impl<'a, 'b> Row<'a, 'b> {
    /// The rows of the loop that has `tag`.
    fn all(block: &'b Block<'a>, tag: &str) -> Result<Vec<Self>> {
        let count = block.column(&[tag])?.map_or(0, <[_]>::len);
        Ok((0..count)
            .map(|index| Self {
                block,
                index,
                count,
            })
            .collect())
    }

    /// The value under the first of `tags` that has any. It may be `?` or `.`.
    fn raw(&self, tags: &[&str]) -> Result<Option<Span<'a>>> {
        let Some(column) = self.block.column(tags)? else {
            return Ok(None);
        };
        if column.len() != self.count {
            let fault = format!(
                "{} has {} rows, but there are {} sites",
                tags[0],
                column.len(),
                self.count
            );
            return Err(column[0].error(fault));
        }
        Ok(Some(column[self.index]))
    }

    /// As [`raw`](Self::raw), unless the value is `?` or `.`.
    fn given(&self, tags: &[&str]) -> Result<Option<Span<'a>>> {
        Ok(self.raw(tags)?.filter(is_given))
    }

    /// The numbers under `stem` with each of three `endings`.
    fn triple(&self, stem: &str, endings: [&str; 3]) -> Result<[f64; 3]> {
        let mut numbers = [0.0; 3];
        for (slot, ending) in numbers.iter_mut().zip(endings) {
            let tag = format!("{stem}{ending}");
            *slot = number(
                self.raw(&[&tag])?.ok_or_else(|| self.block.lacks(&tag))?,
                &tag,
            )?;
        }
        Ok(numbers)
    }

    /// The share of a site that is filled. A dummy site, such as a ring's centre, holds nothing.
    fn occupancy(&self) -> Result<f64> {
        if self
            .raw(&["_atom_site_calc_flag"])?
            .is_some_and(|flag| flag.text == "dum")
        {
            return Ok(0.0);
        }
        let Some(value) = self.given(&["_atom_site_occupancy"])? else {
            return Ok(1.0);
        };
        match number(value, "an occupancy")? {
            occupancy if occupancy < 0.0 => Err(value.error("the occupancy is negative")),
            occupancy => Ok(occupancy),
        }
    }
}

/// The sites that hold something; at least one.
pub fn read<'a>(
    block: &Block<'a>,
    lattice: &Lattice,
    formula: Option<&Formula>,
    context: &Context,
) -> Result<Vec<Site<'a>>> {
    let moments = moments(block, lattice)?;
    let mut sites = Vec::new();
    let mut guesses = Vec::new();
    for row in Row::all(block, "_atom_site_fract_x")? {
        let symbol = row.given(&["_atom_site_type_symbol"])?;
        let label = row.given(&["_atom_site_label"])?.or(symbol);
        let label = label.ok_or_else(|| block.lacks("_atom_site_label for each site"))?;
        let occupancy = row.occupancy()?;
        if occupancy == 0.0 {
            continue;
        }
        let position = row.triple("_atom_site_fract_", ["x", "y", "z"])?;
        let multiplicity = row
            .given(&MULTIPLICITY)?
            .and_then(|value| value.text.parse().ok());
        // In a magnetic file, a site that is not listed has no moment.
        let moment = moments.get(label.text).copied().unwrap_or_default();
        let name = symbol.unwrap_or(label).text;
        for meaning in meanings(name, formula) {
            if meaning.is_guess {
                guesses.push(format!("{name} as {}", meaning.element));
            }
            sites.push(Site {
                label,
                element: meaning.element,
                charge: meaning.charge,
                position,
                occupancy: occupancy * meaning.share,
                multiplicity,
                moment: (!moments.is_empty()).then_some(moment),
            });
        }
    }
    if sites.is_empty() {
        return Err(block.lacks("atoms with _atom_site_fract_x"));
    }
    if !guesses.is_empty() {
        let guesses = guesses.iter().unique().take(MAX_NAMED).join(", ");
        context.warn(format!(
            "some labels name no one element, and are read thus: {guesses}"
        ));
    }
    if sites.iter().all(|site| site.element != "H") {
        warn_of_attached_hydrogens(block, context)?;
    }
    Ok(sites)
}

/// A file may count the hydrogens on an atom without giving their places.
fn warn_of_attached_hydrogens(block: &Block, context: &Context) -> Result<()> {
    let counts = block
        .column(&["_atom_site_attached_hydrogens"])?
        .unwrap_or_default();
    if counts
        .iter()
        .any(|count| number(*count, "").is_ok_and(|count| count > 0.0))
    {
        context.warn(
            "the hydrogens of _atom_site_attached_hydrogens have no positions, and are left out",
        );
    }
    Ok(())
}

/// Each label's moment, in the cell's basis.
fn moments<'a>(block: &Block<'a>, lattice: &Lattice) -> Result<HashMap<&'a str, [f64; 3]>> {
    let site_labels = block.column(&["_atom_site_label"])?.unwrap_or_default();
    let site_labels: HashSet<_> = site_labels.iter().map(|label| label.text).collect();
    // Moments have a loop of their own, or else stand in that of the sites.
    let has_own_loop = block.has("_atom_site_moment_label");
    let label_tag = if has_own_loop {
        "_atom_site_moment_label"
    } else {
        "_atom_site_label"
    };

    let mut moments = HashMap::new();
    for row in Row::all(block, label_tag)? {
        let Some(label) = row.given(&[label_tag])? else {
            continue;
        };
        if !site_labels.contains(label.text) {
            return Err(label.unexpected("the label of a site for this moment"));
        }
        match moment(&row, lattice)? {
            Some(moment) => drop(moments.insert(label.text, moment)),
            None if has_own_loop => return Err(label.error("this moment has no three components")),
            None => {}
        }
    }
    Ok(moments)
}

/// A row's moment in the cell's basis, from whichever of the dictionary's three forms it has. The
/// Cartesian and the spherical one have x along a and z along c*, as the lattice does.
fn moment(row: &Row, lattice: &Lattice) -> Result<Option<[f64; 3]>> {
    let cell = lattice.matrix();
    if row.given(&["_atom_site_moment_crystalaxis_x"])?.is_some() {
        // These are along unit vectors parallel to the axes.
        let along_axes = row.triple("_atom_site_moment_crystalaxis_", ["x", "y", "z"])?;
        return Ok(Some(
            [0, 1, 2].map(|axis| along_axes[axis] * fixed::norm(&cell[axis]).recip()),
        ));
    }
    let cartesian = if row.given(&["_atom_site_moment_cartn_x"])?.is_some() {
        row.triple("_atom_site_moment_cartn_", ["x", "y", "z"])?
    } else if row
        .given(&["_atom_site_moment_spherical_modulus"])?
        .is_some()
    {
        let [modulus, polar, azimuth] = row.triple(
            "_atom_site_moment_spherical_",
            ["modulus", "polar", "azimuthal"],
        )?;
        from_spherical(modulus, polar, azimuth)
    } else {
        return Ok(None);
    };
    Ok(Some(fixed::row_times(&cartesian, &fixed::inverse(&cell))))
}
