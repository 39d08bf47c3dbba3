//! Hall symbols, also beyond the 530 tabulated ones: with another centring or a change of basis.
//!
//! The change V, as `(x,y,z+1/4)` or as `(0 0 3)` in twelfths, takes each operation S to V S V⁻¹
//! (International Tables B, appendix A1.4.2).

use itertools::{Itertools, iproduct};
use moyo::data::{HallSymbol, HallSymbolEntry, hall_symbol_entry};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::group::try_closure;
use seitz_symmetry::linear_form;
use seitz_symmetry::search::{FoundOperation, wrapped};

/// More lattice points than a published cell has.
const MAX_CENTRINGS: usize = 64;
/// No rotation of a published cell has a larger entry.
const MAX_ENTRY: f64 = 1e3;
/// Entries are simple fractions, so anything below this is rounding.
const ROUNDING: f64 = 1e-9;

/// The 530 tabulated settings.
pub fn table() -> impl Iterator<Item = HallSymbolEntry> {
    (1..).map_while(hall_symbol_entry)
}

/// The tabulated setting with this Hall symbol.
pub fn entry(symbol: &str) -> Option<HallSymbolEntry> {
    let wanted = normalised(symbol);
    table().find(|entry| normalised(entry.hall_symbol) == wanted)
}

/// A Hall symbol in lower case, with single spaces, and with `=` for a double prime.
fn normalised(symbol: &str) -> String {
    symbol
        .replace('_', " ")
        .replace('"', "=")
        .to_lowercase()
        .split_whitespace()
        .join(" ")
}

/// The three parts of a normalised symbol, such as `-f`, `4 2 3` and `x,y,z+1/4`.
struct Parts<'a> {
    lattice: &'a str,
    axes: &'a str,
    change: &'a str,
}

impl<'a> Parts<'a> {
    fn of(symbol: &'a str) -> Option<Self> {
        let (stem, change) = symbol.split_once('(').unwrap_or((symbol, "0 0 0"));
        let (lattice, axes) = stem.trim().split_once(' ')?;
        Some(Self {
            lattice,
            axes,
            change: change.trim_end_matches(')'),
        })
    }

    /// Whether the lattice is a letter and the axes are some tabulated symbol's. Only such a symbol
    /// is sure to generate a finite group.
    fn are_known(&self) -> bool {
        let letter = self.lattice.strip_prefix('-').unwrap_or(self.lattice);
        let has_these_axes = |entry: HallSymbolEntry| {
            Parts::of(&normalised(entry.hall_symbol)).is_some_and(|known| known.axes == self.axes)
        };
        ["p", "a", "b", "c", "i", "f", "r"].contains(&letter) && table().any(has_these_axes)
    }
}

/// The change of basis x → V x + v.
struct Change {
    linear: Matrix<f64>,
    shift: [f64; 3],
}

impl Change {
    /// Reads `x,y,z+1/4`, or a shift in twelfths such as `0 0 3`.
    fn parse(text: &str) -> Option<Self> {
        let mut change = Self {
            linear: fixed::identity(),
            shift: [0.0; 3],
        };
        if let Some(forms) = text.split(',').collect_array::<3>() {
            for (axis, form) in forms.into_iter().enumerate() {
                let [x, y, z, constant] = linear_form(form, ['x', 'y', 'z']).ok()?.map(to_float);
                change.linear[axis] = [x, y, z];
                change.shift[axis] = constant;
            }
        } else {
            let twelfths = text.split_whitespace().collect_array::<3>()?;
            for (axis, word) in twelfths.into_iter().enumerate() {
                change.shift[axis] = f64::from(word.parse::<i8>().ok()?) / 12.0;
            }
        }
        Some(change)
    }

    /// (W, w) in the new basis, W′ = V W V⁻¹ and w′ = V w + v − W′ v, and then a `centring` of the
    /// new cell. `None` means that W′ is not integral, so that the new cell lacks this symmetry.
    fn applied(
        &self,
        operation: &moyo::base::Operation,
        centring: &[f64; 3],
    ) -> Option<FoundOperation> {
        let old = fixed::map(&operation.rotation_as_array(), f64::from);
        let new = fixed::multiply(
            &fixed::multiply(&self.linear, &old),
            &fixed::inverse(&self.linear),
        );
        let is_integer = |w: &f64| (w - w.round()).abs() < ROUNDING && w.abs() < MAX_ENTRY;
        if !new.as_flattened().iter().all(is_integer) {
            return None;
        }
        let carried = fixed::times_column(&self.linear, &operation.translation.into());
        let from_origin = fixed::subtract(&self.shift, &fixed::times_column(&new, &self.shift));
        Some(FoundOperation {
            rotation: fixed::map(&new, |w| w.round() as i64),
            translation: fixed::add(&fixed::add(&carried, centring), &from_origin),
            antiunitary: false,
        })
    }
}

/// Every operation of the cell, if the symbol can be read.
pub fn operations(symbol: &str) -> Option<Vec<FoundOperation>> {
    let symbol = normalised(symbol);
    let parts = Parts::of(&symbol).filter(Parts::are_known)?;
    let hall = HallSymbol::new(&format!("{} {}", parts.lattice.to_uppercase(), parts.axes))?;
    let change = Change::parse(parts.change)?;

    // The old cell's centrings and edges generate the centrings of the new cell.
    let old_centrings = hall
        .centering
        .lattice_points()
        .into_iter()
        .map(<[f64; 3]>::from);
    let old_steps = old_centrings.chain(fixed::identity());
    let steps = old_steps
        .map(|step| fixed::times_column(&change.linear, &step))
        .collect_vec();
    let centrings = centrings(&steps)?;
    iproduct!(&hall.traverse(), &centrings)
        .map(|(coset, centring)| change.applied(coset, centring))
        .collect()
}

/// The translations within the cell that `steps` reach, unless they are too many.
fn centrings(steps: &[[f64; 3]]) -> Option<Vec<[f64; 3]>> {
    let moved = |from: &[f64; 3], step: &[f64; 3]| wrapped(fixed::add(from, step));
    let is_new = |known: &[[f64; 3]], point: &[f64; 3]| {
        if known.len() > MAX_CENTRINGS {
            return Err(());
        }
        Ok(known
            .iter()
            .all(|other| fixed::norm(&fixed::subtract(other, point)) > ROUNDING))
    };
    try_closure([0.0; 3], steps, moved, is_new).ok()
}
