//! A file's own formula, as a check on the atoms.

use super::syntax::{Block, number};
use crate::elements::{exact_element, split_letters};
use itertools::Itertools;
use seitz_base::Context;
use std::collections::BTreeMap;

/// Formulas round their amounts, so two agree within this share.
const SAME_AMOUNT: f64 = 0.03;

/// How much of each element.
pub type Amounts<'a> = BTreeMap<&'a str, f64>;

/// `_chemical_formula_sum`, with `_cell_formula_units_Z`.
pub struct Formula<'a> {
    text: &'a str,
    amounts: Amounts<'static>,
    /// Z, the formula units in a cell.
    units: Option<f64>,
}

impl<'a> Formula<'a> {
    /// The formula, if there is one of the usual form `Ca Mg0.5 O3`.
    pub fn of(block: &Block<'a>) -> Option<Self> {
        let text = block.value(&["_chemical_formula_sum"]).ok()??.text;
        let mut amounts = Amounts::new();
        for (letters, digits) in text.split_whitespace().map(split_letters) {
            let element = hydrogen_isotope(letters).or(exact_element(letters))?;
            let amount = match digits {
                "" => 1.0,
                _ => digits.parse().ok().filter(|amount| *amount > 0.0)?,
            };
            *amounts.entry(element).or_default() += amount;
        }
        let z = block.value(&["_cell_formula_units_z"]).ok().flatten();
        Some(Self {
            text,
            amounts,
            units: z.and_then(|z| number(z, "Z").ok()),
        })
    }

    /// Whether it has this element.
    pub fn contains(&self, element: &str) -> bool {
        self.amounts.contains_key(element)
    }

    /// How many formula units have as many atoms as `cell`.
    fn units_in(&self, cell: &Amounts) -> f64 {
        cell.values().sum::<f64>() / self.amounts.values().sum::<f64>()
    }

    /// Whether a cell holds the formula's elements in its proportions.
    pub fn has_proportions(&self, cell: &Amounts) -> bool {
        let units = self.units_in(cell);
        let is_matched = |(element, amount): (&&str, &f64)| {
            cell.get(element)
                .is_some_and(|found| are_close(*found, units * amount))
        };
        cell.len() == self.amounts.len() && self.amounts.iter().all(is_matched)
    }

    /// Whether a cell holds Z formula units' worth of atoms, if Z is given.
    pub fn has_total(&self, cell: &Amounts) -> bool {
        self.units.is_none_or(|z| are_close(z, self.units_in(cell)))
    }

    /// Warns if a cell's content contradicts the formula.
    pub fn check(&self, cell: &Amounts, context: &Context) {
        if !self.has_proportions(cell) {
            let spelt = |(element, amount): (&&str, &f64)| format!("{element}{}", rounded(*amount));
            context.warn(format!(
                "the cell holds {}, which contradicts the file's formula {}",
                cell.iter().map(spelt).join(" "),
                self.text
            ));
        }
    }
}

fn are_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_AMOUNT * a.max(b)
}

/// `H` for deuterium and tritium, which have hydrogen's electrons.
pub fn hydrogen_isotope(letters: &str) -> Option<&'static str> {
    ["D", "T"].contains(&letters).then_some("H")
}

/// An amount to the three decimals that files give.
pub fn rounded(amount: f64) -> f64 {
    (amount * 1e3).round() / 1e3
}
