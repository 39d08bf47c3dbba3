//! A model's mean over its crystal's operations, H̄ = (1/|G|) Σ_g g H g⁻¹.
//!
//! It is taken one orbit of bonds at a time. Every block of the orbit is mapped back onto one bond
//! and averaged there, and the mean is mapped out again.

use crate::model::{Hopping, Model, as_floats};
use crate::solve::bloch::Bloch;
use crate::solve::tasks::run_tasks;
use crate::symmetry::action::Action;
use crate::symmetry::bonds::{Blocks, orbit};
use crate::symmetry::orbitals::{Basis, Image};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use seitz_base::{Context, Result};
use seitz_math::dense::CMatrix;
use seitz_math::fixed;
use seitz_symmetry::Neighbour;

/// What rounding leaves of an element that symmetry forbids, as a share of the energy scale.
const FORBIDDEN: f64 = 1e-15;
const ORBITS_PER_TASK: usize = 16;

/// A model's blocks, and the group that they are averaged over.
struct Averaging<'a> {
    basis: &'a Basis,
    actions: &'a [Action],
    /// The images of the sites under each action.
    images: Vec<Vec<Image>>,
    blocks: Blocks,
    /// An element up to this size is rounding.
    noise: f64,
}

/// The symmetric terms on some orbits.
#[derive(Default)]
struct Averaged {
    terms: Vec<Hopping>,
    /// The most that an element changed.
    change: f64,
}

impl Averaging<'_> {
    /// One bond of each orbit on which the model has a block.
    fn representatives(&self) -> Vec<Neighbour> {
        let mut seen = FxHashSet::default();
        let mut representatives = Vec::new();
        for bond in self.blocks.keys().copied().sorted() {
            if !seen.contains(&bond) {
                seen.extend(orbit(bond, self.actions, &self.images).into_keys());
                representatives.push(bond);
            }
        }
        representatives
    }

    /// Adds the symmetric terms on the orbit of `representative` to `result`.
    fn average_orbit(&self, representative: Neighbour, result: &mut Averaged) {
        let orbit = orbit(representative, self.actions, &self.images);
        // Each operation gives two maps, with and without Hermitian conjugation.
        let weight = 0.5 / self.actions.len() as f64;
        let own = &self.blocks[&representative];
        let mut mean = CMatrix::zeros(own.rows, own.columns);
        for (bond, maps) in &orbit {
            // A bond that the model lacks adds zero.
            let Some(block) = self.blocks.get(bond) else {
                continue;
            };
            for map in maps {
                mean.add_scaled(weight.into(), &map.undo(block));
            }
        }
        for (bond, maps) in &orbit {
            // The mean is symmetric, so every map onto a bond gives the same block.
            let block = maps[0].apply(&mean);
            let change = match self.blocks.get(bond) {
                Some(before) => block.distance(before),
                None => block.distance(&CMatrix::zeros(block.rows, block.columns)),
            };
            result.change = result.change.max(change);
            result
                .terms
                .extend(self.basis.terms(*bond, &block, self.noise));
        }
    }

    /// Each orbital's place on its site, with the sites averaged over the group.
    fn symmetric_places(&self) -> Vec<[f64; 3]> {
        let basis = self.basis;
        let mut places = basis.cells.iter().copied().map(as_floats).collect_vec();
        for (action, images) in self.actions.iter().zip(&self.images) {
            for (site, image) in basis.sites.iter().zip(images) {
                let in_home_cell = fixed::subtract(&action.placed(site), &as_floats(image.cell));
                let share = in_home_cell.map(|x| x / self.actions.len() as f64);
                for &orbital in &basis.on_site[image.site] {
                    places[orbital] = fixed::add(&places[orbital], &share);
                }
            }
        }
        places
    }
}

impl Model {
    /// The model that has the symmetry exactly, and the most that an element changed. Its orbitals
    /// lie on their sites. A crystal without moments has time reversal if `time_reversal` says so.
    ///
    /// Like atoms with clearly different energies are not averaged, and a warning says so.
    pub fn symmetrised(
        &self,
        time_reversal: bool,
        symprec: f64,
        context: &Context,
    ) -> Result<(Self, f64)> {
        let split = self.with_split_species(&Basis::of(self, symprec)?, context)?;
        let model = split.as_ref().unwrap_or(self);
        let basis = Basis::of(model, symprec)?;
        let actions = basis.actions(time_reversal)?;
        let bloch = Bloch::of(model);
        let mismatch = bloch.mismatch(&basis, &actions, &bloch.generic())?;
        if !mismatch.is_symmetry() {
            context.warn(format!(
                "the model is far from symmetric, so its bands will change: {mismatch}"
            ));
        }
        model.averaged(&basis, &actions, context)
    }

    /// The mean over the operations that the model nearly keeps; `None` if it keeps them exactly,
    /// or not at all.
    pub fn tidied(&self, symprec: f64, context: &Context) -> Result<Option<Self>> {
        let basis = Basis::of(self, symprec)?;
        let bloch = Bloch::of(self);
        for time_reversal in [true, false] {
            let actions = basis.actions(time_reversal)?;
            // Orbitals that lack their partners under these operations do not keep them.
            let Ok(mismatch) = bloch.mismatch(&basis, &actions, &bloch.generic()) else {
                continue;
            };
            if mismatch.is_exact() {
                break;
            }
            if mismatch.is_symmetry() {
                let (model, change) = self.symmetrised(time_reversal, symprec, context)?;
                context.warn(format!(
                    "the model is symmetrised first, which changes an element by up to {change:.1e} eV"
                ));
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// The mean over `actions`, and the most that an element changed.
    fn averaged(
        &self,
        basis: &Basis,
        actions: &[Action],
        context: &Context,
    ) -> Result<(Self, f64)> {
        let averaging = Averaging {
            basis,
            actions,
            images: context.map(actions.len(), |at| basis.images(&actions[at]))?,
            blocks: basis.blocks(self),
            noise: FORBIDDEN * self.energy_scale(),
        };
        let representatives = averaging.representatives();
        let parts = run_tasks(
            representatives.chunks(ORBITS_PER_TASK).collect(),
            context,
            |bonds| {
                let mut part = Averaged::default();
                for &bond in bonds {
                    averaging.average_orbit(bond, &mut part);
                }
                Ok(part)
            },
        )?;
        let change = parts.iter().map(|part| part.change).fold(0.0, f64::max);
        let terms = parts.into_iter().flat_map(|part| part.terms).collect();
        Ok((
            self.moved_to_sites(averaging.symmetric_places())?
                .with_terms(terms),
            change,
        ))
    }

    /// These orbitals without energies, at `places` that are their sites.
    fn moved_to_sites(&self, mut places: Vec<[f64; 3]>) -> Result<Self> {
        for place in &mut places {
            place[self.dimension..].fill(0.0);
        }
        let mut moved = Self::empty(self.dimension, self.lattice.clone(), places);
        moved.structure = self.structure.clone();
        if self.characters.is_some() {
            let mut characters = self.parsed_characters()?;
            for character in &mut characters {
                character.site = [0.0; 3];
            }
            moved.characters = Some(characters.iter().map(ToString::to_string).collect());
        }
        Ok(moved)
    }
}
