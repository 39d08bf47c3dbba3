//! Settings beyond the 530 tabulated ones: a tabulated Hall symbol with another centring or a change of basis.
//!
//! The change V, as `(x,y,z+1/4)` or as `(0 0 3)` in twelfths, takes each operation S to V S V⁻¹ (International Tables
//! B, appendix A1.4.2).

use itertools::{Itertools, iproduct};
use moyo::data::{HallSymbol, hall_symbol_entry};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::linear_form;
use seitz_symmetry::search::{FoundOperation, wrapped};

/// More lattice points than a published cell has.
const MAX_CENTRINGS: usize = 64;
/// Entries are simple fractions, so anything below this is rounding.
const ROUNDING: f64 = 1e-9;

/// A Hall symbol in lower case, with single spaces.
pub fn spelt(symbol: &str) -> String {
    symbol
        .replace('_', " ")
        .replace('"', "=")
        .to_lowercase()
        .split_whitespace()
        .join(" ")
}

/// Every operation of the cell, if the symbol can be read.
pub fn operations(symbol: &str) -> Option<Vec<FoundOperation>> {
    let symbol = spelt(symbol);
    let (stem, change) = symbol
        .split_once('(')
        .map_or((&*symbol, "0 0 0"), |(stem, change)| {
            (stem.trim(), change.trim_end_matches(')'))
        });
    let (lattice, axes) = stem.split_once(' ')?;
    let is_known = |entry: moyo::data::HallSymbolEntry| {
        spelt(entry.hall_symbol)
            .split(" (")
            .next()
            .and_then(|known| known.split_once(' '))
            .is_some_and(|(_, known)| known == axes)
    };
    let letter = lattice.strip_prefix('-').unwrap_or(lattice);
    (["p", "a", "b", "c", "i", "f", "r"].contains(&letter)
        && (1..).map_while(hall_symbol_entry).any(is_known))
    .then_some(())?;
    let hall = HallSymbol::new(&format!("{} {axes}", lattice.to_uppercase()))?;
    let (linear, shift) = change_of_basis(change)?;
    let steps = hall
        .centering
        .lattice_points()
        .into_iter()
        .map(<[f64; 3]>::from)
        .chain(fixed::identity());
    let centrings = centrings(
        &steps
            .map(|step| fixed::times_column(&linear, &step))
            .collect_vec(),
    )?;
    let moved = |(coset, centring): (&moyo::base::Operation, &[f64; 3])| {
        let turned = fixed::multiply(
            &fixed::multiply(&linear, &fixed::map(&coset.rotation_as_array(), f64::from)),
            &fixed::inverse(&linear),
        );
        turned
            .as_flattened()
            .iter()
            .all(|w| (w - w.round()).abs() < ROUNDING && w.abs() < 1e3)
            .then_some(())?;
        let own = fixed::add(
            &fixed::times_column(&linear, &coset.translation.into()),
            centring,
        );
        let translation = fixed::add(
            &own,
            &fixed::subtract(&shift, &fixed::times_column(&turned, &shift)),
        );
        Some(FoundOperation {
            rotation: fixed::map(&turned, |w| w.round() as i64),
            translation,
            antiunitary: false,
        })
    };
    iproduct!(&hall.traverse(), &centrings).map(moved).collect()
}

fn change_of_basis(text: &str) -> Option<(Matrix<f64>, [f64; 3])> {
    if let Some(forms) = text.split(',').collect_array::<3>() {
        let [a, b, c] = forms.map(|form| {
            linear_form(form, ['x', 'y', 'z'])
                .ok()
                .map(|form| form.map(to_float))
        });
        let forms = [a?, b?, c?];
        return Some((
            forms.map(|[x, y, z, _]| [x, y, z]),
            forms.map(|form| form[3]),
        ));
    }
    let twelfths = text
        .split_whitespace()
        .map(|word| word.parse::<i8>().ok())
        .collect::<Option<Vec<_>>>()?;
    Some((
        fixed::identity(),
        <[i8; 3]>::try_from(twelfths)
            .ok()?
            .map(|n| f64::from(n) / 12.0),
    ))
}

/// The translations within the cell that `steps` reach.
fn centrings(steps: &[[f64; 3]]) -> Option<Vec<[f64; 3]>> {
    let mut found = vec![[0.0; 3]];
    let mut next = 0;
    while let Some(&from) = found.get(next) {
        for to in steps.iter().map(|step| wrapped(fixed::add(&from, step))) {
            if found
                .iter()
                .all(|known| fixed::norm(&fixed::subtract(known, &to)) > ROUNDING)
            {
                found.push(to);
            }
        }
        (found.len() <= MAX_CENTRINGS).then_some(())?;
        next += 1;
    }
    Some(found)
}
