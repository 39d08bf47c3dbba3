//! Models from typed parts, each checked as it is added.

use crate::model::MAX_CELL;
use crate::{Hopping, Model};
use seitz_base::{At, Error, Result, ensure};
use seitz_math::{Complex64, fixed, rows::Rows};
use seitz_symmetry::Sites;
use std::collections::HashMap;

/// A hopping as it is typed: from, to, cell and amplitude.
type Row<'a> = (usize, usize, &'a [i64], Complex64);

impl Model {
    /// A model without energies, whose orbitals are at the given places or else one on each site.
    pub fn on_sites(sites: Option<&Sites>, orbitals: Option<&Rows<f64>>) -> Result<Self> {
        let places = orbitals
            .or(sites.map(|sites| &sites.structure.positions))
            .filter(|places| !places.is_empty());
        let places = places
            .ok_or_else(|| Error::new("a model needs a `lattice`, and at least one orbital"))?;
        let dimension = sites.map_or(places[0].len(), |sites| sites.structure.lattice.dimension());
        ensure!(
            (1..=3).contains(&dimension),
            "a model has 1 to 3 dimensions, not {dimension}"
        );
        if let Some(index) = places.iter().position(|place| place.len() != dimension) {
            let message = format!(
                "it has {} coordinates, but the model has dimension {dimension}",
                places[index].len()
            );
            return Err(Error::new(message).at_item(index).at("orbitals"));
        }
        let lattice = sites.map(|sites| sites.structure.lattice.clone());
        Ok(Self::empty(
            dimension,
            lattice,
            places
                .iter()
                .map(|place| fixed::padded_vector(place))
                .collect(),
        ))
    }

    /// Sets each orbital's energy, which must be real.
    pub fn set_onsite(&mut self, onsite: &[Complex64]) -> Result<()> {
        ensure!(
            onsite.len() == self.size(),
            "there are {} orbitals but {} onsite energies",
            self.size(),
            onsite.len()
        );
        if let Some(index) = onsite.iter().position(|energy| energy.im != 0.0) {
            return Err(Error::new("it is complex, so the model is not Hermitian")
                .at_item(index)
                .at("onsite"));
        }
        self.onsite = onsite.iter().map(|energy| energy.re).collect();
        Ok(())
    }

    /// Adds the amplitude −t on each shell of neighbours, to a model with one orbital on each of `sites`.
    pub fn add_shells(&mut self, sites: Sites, t: &[f64]) -> Result<()> {
        let shells = sites
            .structure
            .shells(t.len(), sites.tolerance()?)
            .at("t")?;
        for (shell, t) in shells.iter().zip(t).filter(|(_, t)| **t != 0.0) {
            let pairs = shell.pairs.iter().filter(|pair| **pair < pair.reversed());
            self.hoppings.extend(pairs.map(|pair| Hopping {
                from: pair.from,
                to: pair.to,
                cell: pair.cell,
                amplitude: (-t).into(),
            }));
        }
        self.structure = sites.symprec.map(|_| sites.structure);
        Ok(())
    }

    /// Adds hoppings. One that is given twice, or together with its conjugate, is refused.
    pub fn add_hoppings<'a>(&mut self, rows: impl IntoIterator<Item = Row<'a>>) -> Result<()> {
        let rows = rows.into_iter();
        let start = self.hoppings.len();
        self.hoppings.reserve(rows.size_hint().0);
        for (index, row) in rows.enumerate() {
            self.hoppings.push(self.checked(row).at_item(index)?);
        }
        // A model that seitz wrote is in order, and so needs no table of what has been seen.
        let added = &self.hoppings[start..];
        let either = |term: &Hopping| term.key().min(term.conjugate().key());
        let is_forward = |term: &Hopping| (term.from, [0; 3]) < (term.to, term.cell);
        if added.iter().all(is_forward) && added.is_sorted_by(|a, b| a.key() < b.key()) {
            return Ok(());
        }
        let mut seen = HashMap::new();
        for (index, term) in added.iter().enumerate() {
            let message = match seen.insert(either(term), index) {
                None => continue,
                Some(first) if added[first].key() == term.key() => {
                    format!("it is given twice, first as hoppings[{first}]")
                }
                Some(first) => {
                    format!(
                        "it is the conjugate of hoppings[{first}], which is implied; give one of the two"
                    )
                }
            };
            return Err(Error::new(message).at_item(index));
        }
        Ok(())
    }

    fn checked(&self, (from, to, cell, amplitude): Row) -> Result<Hopping> {
        ensure!(
            from.max(to) < self.size(),
            "it names orbital {}, but there are {}, counted from 0",
            from.max(to),
            self.size()
        );
        ensure!(
            cell.len() == self.dimension,
            "its cell has {} components, but the model has dimension {}",
            cell.len(),
            self.dimension
        );
        ensure!(
            cell.iter().all(|n| (-MAX_CELL..=MAX_CELL).contains(n)),
            "its cell is farther than the limit of {MAX_CELL}"
        );
        let hopping = Hopping {
            from,
            to,
            cell: fixed::padded_vector(cell),
            amplitude,
        };
        ensure!(
            hopping.key() != hopping.conjugate().key(),
            "it joins an orbital to itself, and so is its own conjugate; put it in `onsite`"
        );
        Ok(hopping)
    }
}
