//! The irreps of a tight-binding model's bands.

use crate::bands::{Bands, Level};
use crate::points::{Point, Points};
use itertools::Itertools;
use seitz_base::{At, Context, Error, Result, ensure};
use seitz_math::fixed;
use seitz_representations::Group;
use seitz_symmetry::{Sites, Wyckoff};
use seitz_tight_binding::{Basis, Model};
use std::ops::Range;

impl Points {
    /// Each point in the basis dual to the cell of the structure that `group` comes from, or else to the user's setting.
    pub fn in_cell(&self, group: &Group) -> Result<Vec<[f64; 3]>> {
        let carried = |point: &Point| match group.in_structure {
            Some(cell) => point.little.k.rebased(&fixed::inverse(&cell.basis)),
            None => group.shown(&point.little.k),
        };
        self.all
            .iter()
            .map(|point| Ok(carried(point)?.floats()))
            .collect()
    }
}

/// The positions of so many atoms, from the first.
fn positions_of_first(sites: &Sites, atoms: usize) -> Result<Vec<&'static Wyckoff>> {
    let orbits = sites.crystal(&Context::serial())?.orbits.into_iter();
    Ok(orbits
        .filter(|orbit| orbit.given.iter().any(|&atom| atom < atoms))
        .map(|orbit| orbit.wyckoff)
        .collect())
}

impl Bands {
    /// The positions of a structure's atoms.
    pub fn positions_of(sites: &Sites) -> Result<Vec<&'static Wyckoff>> {
        positions_of_first(sites, usize::MAX)
    }

    /// Time reversal counts if the model has it, unless that is given.
    pub fn of_model(
        model: &Model,
        range: Range<usize>,
        time_reversal: Option<bool>,
        symprec: f64,
        context: &Context,
    ) -> Result<Self> {
        let given = Basis::of(model, symprec)?;
        let atoms = given.structure.species.len();
        let lowered = model.with_own_symmetry(&given, context)?;
        let basis = lowered
            .as_ref()
            .map_or(Ok(given), |lowered| Basis::of(lowered, symprec))?;
        let model = lowered.as_ref().unwrap_or(model);
        let own = Group::from_structure(&basis.structure, symprec, context)?;
        let has_it = model.has_time_reversal(&basis)?;
        ensure!(
            has_it || time_reversal != Some(true),
            "the model breaks time reversal"
        );
        let group = if time_reversal.unwrap_or(has_it) {
            own.clone().with_time_reversal()?
        } else {
            own.clone()
        };
        let points = Points::new(&group, basis.spinor)?;
        let places = points.in_cell(&group)?;
        // A sheet or a chain is stacked without hoppings, so its points off the plane repeat those on it.
        let found =
            model.labels_in_space(&basis, &own, &places, &range.clone().collect_vec(), context)?;
        let mut levels = vec![Some(Vec::new()); places.len()];
        for (at, level) in found {
            let point = &points.all[at];
            let fault = |why: &str| {
                Error::new(format!(
                    "at {} the bands {:?} {why}",
                    points.all[at].name(),
                    level.bands
                ))
            };
            let mut own = Level::empty(point, level.bands[0]..level.bands[0] + level.bands.len());
            for label in level.label.split('⊕') {
                let why = if label == "folded" {
                    "are folded; give the model in a primitive cell"
                } else {
                    "are no sum of irreps; tb.symmetrise mends that"
                };
                own.add(point, label, 1).ok_or_else(|| fault(why))?;
            }
            levels[at].get_or_insert_default().push(own);
        }
        let sites = Sites {
            structure: basis.structure,
            symprec: Some(symprec),
        };
        let occupied = positions_of_first(&sites, atoms).at("structure")?;
        Ok(Self {
            occupied: Some(occupied),
            ..Self::new(points, levels, range)?
        })
    }
}
