//! A model's mean over its crystal's operations.

use crate::Model;
use crate::model::character::Character;
use crate::solve::bloch::Bloch;
use crate::solve::sweep::watched;
use crate::symmetry::bonds::orbit;
use crate::symmetry::mismatch::Mismatch;
use crate::symmetry::orbitals::{Action, Basis, Image};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use seitz_base::{Context, Result};
use seitz_math::dense::CMatrix;
use seitz_math::fixed;
use seitz_symmetry::Moments;

impl Model {
    /// The model that has the symmetry exactly, and the most that an element changed. Its orbitals lie on their sites.
    /// A crystal without moments has time reversal if `time_reversal` says so.
    pub fn symmetrised(
        &self,
        time_reversal: bool,
        symprec: f64,
        context: &Context,
    ) -> Result<(Self, f64)> {
        let basis = Basis::of(self, symprec)?;
        let actions = basis.actions(time_reversal)?;
        let bloch = Bloch::of(self);
        let mismatch = bloch.mismatch(&basis, &actions, &bloch.generic())?;
        if !mismatch.is_symmetry() {
            context.warn(format!(
                "the model is far from symmetric, so its bands will change: {mismatch}"
            ));
        }
        self.averaged(&basis, &actions, context)
    }

    /// The mean over the operations that the model nearly keeps; `None` if it has no such near misses.
    pub fn tidied(&self, symprec: f64, context: &Context) -> Result<Option<Self>> {
        let basis = Basis::of(self, symprec)?;
        let bloch = Bloch::of(self);
        for time_reversal in [true, false] {
            let actions = basis.actions(time_reversal)?;
            match bloch.mismatch(&basis, &actions, &bloch.generic()) {
                Ok(mismatch) if mismatch.is_exact() => break,
                Ok(mismatch) if mismatch.is_symmetry() => {
                    let (model, change) = self.averaged(&basis, &actions, context)?;
                    context.warn(format!(
                        "the model is symmetrised first, which changes an element by up to {change:.1e} eV"
                    ));
                    return Ok(Some(model));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// If the hoppings break some of the crystal's symmetry: the model in a crystal that has only the rest. That crystal's
    /// last atoms are marks on general positions, which carry no orbitals.
    pub fn with_own_symmetry(&self, basis: &Basis, context: &Context) -> Result<Option<Self>> {
        /// Beside operations that hold exactly, one that changes H by more than this share is broken on purpose.
        const MEANT: f64 = 1e-3;
        const MARKS: [(&str, [f64; 3]); 2] = [
            ("mark A", [0.137, 0.291, 0.173]),
            ("mark B", [0.359, 0.083, 0.317]),
        ];
        let actions = basis.actions(false)?;
        let bloch = Bloch::of(self);
        let mismatches = bloch.mismatches(basis, &actions, &bloch.generic())?;
        let is_exact = mismatches
            .iter()
            .filter(|mismatch| mismatch.is_exact())
            .count()
            > 1;
        let holds = |mismatch: &Mismatch| {
            if is_exact {
                mismatch.share <= MEANT
            } else {
                mismatch.is_symmetry()
            }
        };
        let Some(broken) = mismatches.iter().find(|mismatch| !holds(mismatch)) else {
            return Ok(None);
        };
        context.warn(format!(
            "the model has less symmetry than its crystal, so only the rest is used: {broken}"
        ));
        let mut crystal = basis.structure.clone();
        for ((action, _), (name, place)) in actions
            .iter()
            .zip(&mismatches)
            .filter(|(_, own)| holds(own))
            .cartesian_product(MARKS)
        {
            crystal.positions.push(action.placed(&place).into());
            crystal.species.push(name.into());
            match &mut crystal.moments {
                Some(Moments::Collinear(moments)) => moments.push(0.0),
                Some(Moments::Vectors(moments)) => moments.push([0.0; 3]),
                None => {}
            }
        }
        Ok(Some(Self {
            structure: Some(crystal),
            ..self.clone()
        }))
    }

    fn averaged(
        &self,
        basis: &Basis,
        actions: &[Action],
        context: &Context,
    ) -> Result<(Self, f64)> {
        /// What rounding leaves of an element that symmetry forbids, as a share of the energy scale.
        const FORBIDDEN: f64 = 1e-15;
        const ORBITS_PER_TASK: usize = 16;
        let images = context.map(actions.len(), |at| basis.images(&actions[at]))?;
        let blocks = basis.blocks(self);
        let mut seen = FxHashSet::default();
        let noise = FORBIDDEN * self.energy_scale();
        let mut leaders = blocks.keys().copied().sorted().collect_vec();
        leaders.retain(|bond| {
            !seen.contains(bond) && {
                seen.extend(orbit(*bond, actions, &images).into_keys());
                true
            }
        });
        let parts = watched(
            leaders.chunks(ORBITS_PER_TASK).collect(),
            context,
            |leaders| {
                let mut terms = Vec::new();
                let mut change = 0.0f64;
                for leader in leaders {
                    let orbit = orbit(*leader, actions, &images);
                    let mut mean = blocks[leader].scaled(0.0.into());
                    for (block, carriers) in orbit
                        .iter()
                        .filter_map(|(bond, carriers)| Some((blocks.get(bond)?, carriers)))
                    {
                        carriers.iter().for_each(|carrier| {
                            mean.add_scaled(
                                (0.5 / actions.len() as f64).into(),
                                &carrier.carry_back(block),
                            )
                        });
                    }
                    for (bond, carriers) in &orbit {
                        let block = carriers[0].carry(&mean);
                        change = change.max(
                            block.distance(
                                blocks
                                    .get(bond)
                                    .unwrap_or(&CMatrix::zeros(block.rows, block.columns)),
                            ),
                        );
                        terms.extend(basis.terms(*bond, &block, noise));
                    }
                }
                Ok((terms, change))
            },
        )?;
        let change = parts.iter().fold(0.0, |worst: f64, part| worst.max(part.1));
        let mut frame = Self::empty(
            self.dimension,
            self.lattice.clone(),
            exact_places(basis, actions, &images),
        );
        frame
            .orbitals
            .iter_mut()
            .for_each(|place| place[self.dimension..].fill(0.0));
        let on_site = self.parsed_characters()?.into_iter().map(|character| {
            Character {
                site: [0.0; 3],
                ..character
            }
            .to_string()
        });
        (frame.structure, frame.characters) = (
            self.structure.clone(),
            self.characters.is_some().then(|| on_site.collect()),
        );
        Ok((
            frame.with_terms(parts.into_iter().flat_map(|part| part.0).collect()),
            change,
        ))
    }
}

/// Each orbital's site, averaged over the group.
fn exact_places(basis: &Basis, actions: &[Action], images: &[Vec<Image>]) -> Vec<[f64; 3]> {
    let mut places = basis
        .cells
        .iter()
        .map(|cell| cell.map(|n| n as f64))
        .collect_vec();
    for (action, images) in actions.iter().zip(images) {
        for (site, image) in basis.sites.iter().zip(images) {
            let share = fixed::subtract(&action.placed(site), &image.cell.map(|n| n as f64))
                .map(|x| x / actions.len() as f64);
            basis.on_site[image.site]
                .iter()
                .for_each(|&orbital| places[orbital] = fixed::add(&places[orbital], &share));
        }
    }
    places
}
