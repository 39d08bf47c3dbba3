//! The atoms that a site's label or type symbol stands for.
//!
//! People write `Fe3+`, `Ca1`, `CA1`, `OW`, `Wat2`, `NH4` or `0.65Mn + 0.35Fe`.

use super::formula::{Formula, hydrogen_isotope};
use crate::elements::{element, exact_element, plausible_element, split_letters};
use crate::species::Charge;
use crate::text::starts_with;
use itertools::Itertools;

/// Names of water, which stands on the site of its oxygen.
const WATER: [&str; 4] = ["wat", "h2o", "d2o", "h3o"];

/// One kind of atom that a name stands for.
pub struct Meaning<'a> {
    /// The element, or the name itself if it holds none.
    pub element: &'a str,
    pub charge: Option<i32>,
    /// Its share of the site: 1 unless the name is a mixture.
    pub share: f64,
    /// Whether the name could also mean something else.
    pub is_guess: bool,
}

/// What a name stands for. The file's `formula` settles whether `CA` is calcium or carbon.
pub fn meanings<'a>(name: &'a str, formula: Option<&Formula>) -> Vec<Meaning<'a>> {
    mixture(name).unwrap_or_else(|| vec![single(name, formula)])
}

/// The parts of `0.667(4)Mn + 0.333(4)Fe`; `None` for any other kind of name.
fn mixture(name: &str) -> Option<Vec<Meaning<'_>>> {
    let mut parts = Vec::new();
    for part in name.split('+').map(str::trim) {
        let (amount, symbol) = part.split_at(part.find(|c: char| c.is_ascii_alphabetic())?);
        let without_uncertainty = amount.split('(').next()?.trim();
        let share = without_uncertainty
            .parse()
            .ok()
            .filter(|share| (0.0..=1.0).contains(share))?;
        parts.push(Meaning {
            element: element(symbol)?,
            charge: None,
            share,
            is_guess: false,
        });
    }
    Some(parts)
}

/// The meaning of a name for one atom or one group of atoms.
fn single<'a>(name: &'a str, formula: Option<&Formula>) -> Meaning<'a> {
    let (letters, rest) = split_letters(name);
    let meaning = |element, is_guess| Meaning {
        element,
        charge: Charge::parse(rest).map(|charge| charge.0),
        share: 1.0,
        is_guess,
    };
    let lacks = |element| formula.is_some_and(|formula| !formula.contains(element));
    if WATER.iter().any(|water| starts_with(name, water)) {
        return meaning("O", false);
    }
    // Mineralogists label water `W1`.
    if letters == "W" && lacks("W") && !lacks("O") {
        return meaning("O", true);
    }
    if let Some(element) = exact_element(letters) {
        return meaning(element, false);
    }

    let readings = [
        letters.get(..2).and_then(plausible_element),
        letters.get(..1).and_then(element),
        hydrogen_isotope(letters),
    ];
    let mut readings = readings.into_iter().flatten().collect_vec();
    let is_confirmed = formula.is_some() && !readings.iter().all(|element| lacks(element));
    if is_confirmed {
        readings.retain(|element| !lacks(element));
    }
    let Some(&element) = readings.first() else {
        return meaning(name, false);
    };
    // `CaM1` is plain, but `CA1` is not. `T1` is more often a tetrahedral site than tritium.
    let has_rival = readings.len() > 1 && !letters.starts_with(element);
    let is_group = ["NH", "CH"].contains(&letters) && !rest.is_empty();
    meaning(
        element,
        has_rival || is_group || letters == "T" && !is_confirmed,
    )
}

#[test]
fn a_label_gives_its_element_and_says_when_that_is_a_guess() {
    let read = |name| {
        let meaning = meanings(name, None).remove(0);
        (meaning.element, meaning.is_guess)
    };
    assert_eq!(["WatX1", "H2O", "OW1"].map(read), [("O", false); 3]);
    assert_eq!(
        ["NH4", "CA1", "CaM1"].map(read),
        [("N", true), ("Ca", true), ("Ca", false)]
    );
    let mixed = meanings("0.667(4)Mn + 0.333(4)Fe", None);
    let shares = mixed
        .iter()
        .map(|part| (part.element, part.share))
        .collect_vec();
    assert_eq!(shares, [("Mn", 0.667), ("Fe", 0.333)]);
}
