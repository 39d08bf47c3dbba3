//! The names of species: elements, labels such as `Fe1`, and compositions such as `Fe0.25Ni0.75`.

use crate::elements::{element, split_letters};
use itertools::Itertools;
use seitz_base::Context;

/// How the warning about partial occupancies begins.
pub const MIXED_SITES: &str =
    "sites of mixed or partial occupancy count as whole atoms of their own kind";

/// The elements and occupancies of a species such as `Fe0.25Ni0.75` or `O0.5`; none for any other name.
pub fn composition(name: &str) -> Option<Vec<(&'static str, f64)>> {
    let mut parts = Vec::new();
    let mut rest = name;
    while !rest.is_empty() {
        let (letters, after) = split_letters(rest);
        let amount;
        (amount, rest) = after.split_at(
            after
                .find(|c: char| c.is_ascii_alphabetic())
                .unwrap_or(after.len()),
        );
        parts.push((
            element(letters)?,
            amount
                .parse()
                .ok()
                .filter(|amount| (0.0..=1.0).contains(amount))?,
        ));
    }
    name.contains('.').then_some(parts)
}

/// A name for each of a file's types of atom. Types of one element are different atoms to a DFT code, so they keep
/// their `labels` if those differ, and are otherwise numbered.
pub fn distinct(elements: &[&str], labels: &[&str], context: &Context) -> Vec<String> {
    let alike = elements.iter().zip(0..).into_group_map();
    let mut names = elements
        .iter()
        .map(|element| element.to_string())
        .collect_vec();
    for (element, types) in alike
        .into_iter()
        .filter(|(_, types)| types.len() > 1)
        .sorted()
    {
        let is_labelled = types.iter().map(|&at: &usize| labels[at]).all_unique();
        for (&at, number) in types.iter().zip(1..) {
            names[at] = if is_labelled {
                labels[at].into()
            } else {
                format!("{element}{number}")
            };
        }
        context.warn(format!(
            "the file has several types of {element}, which count as different species: {}",
            types.iter().take(10).map(|&at| &names[at]).join(", ")
        ));
    }
    names
}
