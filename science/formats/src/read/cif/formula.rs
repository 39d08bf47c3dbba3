//! A file's own formula, as a check on the atoms.

use super::syntax::{Block, number};
use crate::elements::{element, split_letters};
use std::collections::BTreeMap;

/// Formulas round their amounts, so two agree within this share.
const SAME_AMOUNT: f64 = 0.03;

/// How much of each element.
pub type Amounts<'a> = BTreeMap<&'a str, f64>;

pub struct Formula<'a> {
    pub text: &'a str,
    pub amounts: Amounts<'static>,
    /// Z, the formula units in a cell.
    units: Option<f64>,
}

impl<'a> Formula<'a> {
    /// The formula, if there is one of the usual form `Ca Mg0.5 O3`.
    pub fn of(block: &Block<'a>) -> Option<Self> {
        let text = block.value(&["_chemical_formula_sum"]).ok()??.text;
        let mut amounts = Amounts::new();
        for (letters, amount) in text.split_whitespace().map(split_letters) {
            let amount = if amount.is_empty() {
                1.0
            } else {
                amount.parse().ok().filter(|amount| *amount > 0.0)?
            };
            *amounts
                .entry(isotope(letters).or(element(letters).filter(|symbol| *symbol == letters))?)
                .or_default() += amount;
        }
        let units = block
            .value(&["_cell_formula_units_z"])
            .ok()
            .flatten()
            .and_then(|value| number(value, "Z").ok());
        Some(Self {
            text,
            amounts,
            units,
        })
    }

    /// Whether a cell's content has the formula's proportions, and whether it is Z times the formula.
    pub fn agreement(&self, found: &Amounts) -> [bool; 2] {
        let units = found.values().sum::<f64>() / self.amounts.values().sum::<f64>();
        let close = |a: f64, b: f64| (a - b).abs() <= SAME_AMOUNT * a.max(b);
        let matches = |(element, amount): (&&str, &f64)| {
            found
                .get(element)
                .is_some_and(|found| close(*found, units * amount))
        };
        [
            found.len() == self.amounts.len() && self.amounts.iter().all(matches),
            self.units.is_none_or(|z| close(z, units)),
        ]
    }
}

/// Deuterium and tritium have hydrogen's electrons.
pub fn isotope(letters: &str) -> Option<&'static str> {
    ["D", "T"].contains(&letters).then_some("H")
}

/// An amount to the three decimals that files give.
pub fn rounded(amount: f64) -> f64 {
    (amount * 1e3).round() / 1e3
}
