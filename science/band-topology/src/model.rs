//! The irreps of a tight-binding model's bands.

use crate::bands::{Bands, Level};
use crate::points::{Point, Points};
use itertools::Itertools;
use seitz_base::{At, Context, Result, bail, ensure};
use seitz_representations::Group;
use seitz_symmetry::{Sites, Wyckoff};
use seitz_tight_binding::{Basis, Model};
use std::ops::Range;

/// The Wyckoff positions of a structure's first `count` atoms.
fn positions_of_first(sites: &Sites, count: usize) -> Result<Vec<&'static Wyckoff>> {
    let mut orbits = sites.crystal(&Context::serial())?.orbits;
    orbits.retain(|orbit| orbit.given.iter().any(|&atom| atom < count));
    Ok(orbits.iter().map(|orbit| orbit.wyckoff).collect())
}

/// The level of some neighbouring bands, from their irreps' labels joined by ⊕.
fn level_with_label(point: &Point, bands: &[usize], label: &str) -> Result<Level> {
    let mut level = Level::empty(point, bands[0]..bands[0] + bands.len());
    for part in label.split('⊕') {
        if level.add(point, part, 1).is_none() {
            let why = match part {
                "folded" => "are folded; give the model in a primitive cell",
                _ => "are no sum of irreps; tb.symmetrise mends that",
            };
            bail!("at {} the bands {bands:?} {why}", point.name());
        }
    }
    Ok(level)
}

impl Bands {
    /// The Wyckoff positions of a structure's atoms.
    pub fn positions_of(sites: &Sites) -> Result<Vec<&'static Wyckoff>> {
        positions_of_first(sites, usize::MAX)
    }

    /// The irreps of a range of a model's bands, in the group that its hoppings have. Time reversal
    /// counts if the model has it, unless that is given.
    pub fn of_model(
        model: &Model,
        range: Range<usize>,
        time_reversal: Option<bool>,
        symprec: f64,
        context: &Context,
    ) -> Result<Self> {
        let mut basis = Basis::of(model, symprec)?;
        // A model with less symmetry than its atoms gains markers after them, which hold no charge.
        let real_atoms = basis.structure.species.len();
        let lowered = model.with_own_symmetry(&basis, context)?;
        if let Some(lowered) = &lowered {
            basis = Basis::of(lowered, symprec)?;
        }
        let model = lowered.as_ref().unwrap_or(model);

        let crystal_group = Group::from_structure(&basis.structure, symprec, context)?;
        let has_time_reversal = model.has_time_reversal(&basis)?;
        ensure!(
            has_time_reversal || time_reversal != Some(true),
            "the model breaks time reversal"
        );
        let mut group = crystal_group.clone();
        if time_reversal.unwrap_or(has_time_reversal) {
            group = group.with_time_reversal()?;
        }

        // A sheet or a chain is stacked without hoppings, so its points off the plane repeat those
        // on it.
        let points = Points::new(&group, basis.spinor)?;
        let kpoints = points.in_cell(&group)?;
        let bands = range.clone().collect_vec();
        let mut levels = vec![Vec::new(); kpoints.len()];
        for (place, level) in
            model.labels_in_space(&basis, &crystal_group, &kpoints, &bands, context)?
        {
            levels[place].push(level_with_label(
                &points.all[place],
                &level.bands,
                &level.label,
            )?);
        }

        let sites = Sites {
            structure: basis.structure,
            symprec: Some(symprec),
        };
        Ok(Self {
            occupied: Some(positions_of_first(&sites, real_atoms).at("structure")?),
            ..Self::new(points, levels.into_iter().map(Some).collect(), range)?
        })
    }
}
