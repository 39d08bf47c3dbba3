//! The points of a face that time reversal spares: the spectrum at −k is that at k, with the spins reversed.

use crate::model::Model;
use crate::model::operators::System;
use crate::response::reduction::exact_group;
use crate::symmetry::action::Action;
use crate::symmetry::orbitals::Basis;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Context, Result};
use seitz_math::fixed;

/// Two k are opposite if they are so to this many parts of the zone, which is rounding.
const PARTS: f64 = 1e12;

/// Whether time reversal is an exact symmetry that keeps each orbital within its layer, however the layers are parted.
fn reverses_each_layer(model: &Model, symprec: f64) -> Result<bool> {
    /// What rounding leaves of a zero translation.
    const ROUNDING: f64 = 1e-9;
    let is_pure = |Action { operation, .. }: &Action| {
        operation.antiunitary
            && operation.rotation == fixed::identity()
            && fixed::norm(&operation.translation) < ROUNDING
    };
    // A model whose symmetry cannot be found only takes longer, so its warnings are not passed on.
    let group = exact_group(&System::of(model, None), symprec, &Context::serial())?;
    if !group.iter().any(is_pure) {
        return Ok(false);
    }
    let basis = Basis::of(model, symprec)?;
    let is_together = |orbitals: &Vec<usize>| {
        let places = orbitals
            .iter()
            .map(|&one| (model.orbitals[one], basis.cells[one]));
        places.into_iter().all_equal()
    };
    Ok(basis.on_site.iter().all(is_together))
}

/// For each of the `points`, an earlier one whose spectrum gives its own, if there is one. That one has none itself.
pub fn earlier_opposites(
    model: &Model,
    points: &[&[f64]],
    symprec: f64,
) -> Result<Vec<Option<usize>>> {
    let key = |k: &[f64], sign: f64| -> [i64; 3] {
        let in_zone = fixed::padded_vector(k).map(|x: f64| (sign * x).rem_euclid(1.0));
        in_zone.map(|x| (x * PARTS).round() as i64 % PARTS as i64)
    };
    let mut solved = FxHashMap::default();
    let mut opposites = Vec::new();
    for (number, k) in points.iter().enumerate() {
        let opposite = solved.get(&key(k, -1.0)).copied();
        if opposite.is_none() {
            solved.insert(key(k, 1.0), number);
        }
        opposites.push(opposite);
    }
    if opposites.iter().any(Option::is_some) && !reverses_each_layer(model, symprec)? {
        opposites.fill(None);
    }
    Ok(opposites)
}
