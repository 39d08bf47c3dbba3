//! Which irreps a model's bands carry, by their characters.

use crate::Model;
use crate::solve::bloch::Bloch;
use crate::symmetry::mismatch::Mismatch;
use crate::symmetry::orbitals::{Action, Basis};
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::exact::Notation;
use seitz_representations::{CellCharacters, Group, NEAR_TWELFTH, cell_characters};
use seitz_symmetry::search::FoundOperation;
use std::ops::Range;

/// Bands of one energy at one k.
#[derive(Clone, Debug)]
pub struct Level {
    /// The wavevector, as it was given.
    pub k: Vec<f64>,
    /// Its energy.
    pub energy: f64,
    /// Its bands, counted from 0.
    pub bands: Vec<usize>,
    /// Its irreps, joined by ⊕.
    pub label: String,
    /// How far its irreps' multiplicities are from integers.
    pub deviation: f64,
}

/// Labelled levels.
#[derive(Clone, Debug)]
pub struct Labels {
    /// The levels at each k, ascending.
    pub levels: Vec<Level>,
    /// The irreps of all those levels in order, as `kp.solve` takes them.
    pub irreps: Vec<String>,
    /// The group whose labels they are.
    pub group: Group,
}

/// In a model that is only nearly symmetric, levels this close are one, in eV.
const ALWAYS_ONE: f64 = 0.01;
/// Levels up to this far apart are one if symmetry joins their states.
const NEVER_ONE: f64 = 0.06;
/// A set of states is a level if symmetry takes no more than this share of it elsewhere.
const LEAK: f64 = 0.1;

/// The states at one k, and its little group.
struct Little {
    energies: Vec<f64>,
    /// The operations' matrices among the states, the unitary ones first and in the order of the character table.
    matrices: Vec<CMatrix>,
    mismatch: Mismatch,
}

impl Little {
    fn at(
        bloch: &Bloch,
        basis: &Basis,
        table: &CellCharacters,
        others: &[Action],
        k: &[f64; 3],
    ) -> Result<Self> {
        let found = table.operations.iter().map(|cell| FoundOperation {
            rotation: cell.rotation,
            translation: cell.translation,
            antiunitary: false,
        });
        let unitary = basis
            .with_rotations(found.collect())?
            .into_iter()
            .zip(&table.operations);
        let unitary = unitary.map(|(action, cell)| Action {
            su2: cell.su2,
            ..action
        });
        let hamiltonian = bloch.at(k)?;
        let (energies, states) = hamiltonian.eigen()?;
        let mut little = Self {
            energies,
            matrices: Vec::new(),
            mismatch: Mismatch::default(),
        };
        // One antiunitary operation joins all the states that the others do.
        for action in unitary.chain(
            others
                .iter()
                .find(|action| action.operation.antiunitary && action.keeps(k))
                .cloned(),
        ) {
            let Some(matrix) = basis.at_k(&action, k)? else {
                continue;
            };
            let mismatch = Mismatch::between(
                &action.transformed(&matrix, &hamiltonian),
                &hamiltonian,
                &action,
                bloch.scale,
            );
            if !action.operation.antiunitary {
                little.mismatch = little.mismatch.worse(mismatch);
                little
                    .matrices
                    .push(&(&states.adjoint() * &matrix) * &states);
            } else if mismatch.is_symmetry() {
                little
                    .matrices
                    .push(&(&states.adjoint() * &matrix) * &states.conjugate());
            }
        }
        Ok(little)
    }

    fn is_level(&self, bands: &Range<usize>) -> bool {
        let kept = |matrix: &CMatrix| {
            iproduct!(bands.clone(), bands.clone())
                .map(|at| matrix[at].norm_sqr())
                .sum::<f64>()
        };
        self.matrices
            .iter()
            .all(|matrix| bands.len() as f64 - kept(matrix) <= LEAK)
    }

    /// The bands of each level: those within `near` of each other, and those within `far` that symmetry joins.
    fn levels(&self, near: f64, far: f64) -> Vec<Range<usize>> {
        let mut levels: Vec<Range<usize>> = Vec::new();
        for (band, energy) in self.energies.iter().enumerate() {
            match levels.last_mut() {
                Some(last)
                    if energy - self.energies[band - 1]
                        <= if self.is_level(last) { near } else { far } =>
                {
                    last.end += 1
                }
                _ => levels.push(band..band + 1),
            }
        }
        levels
    }

    /// How often each irrep occurs among some bands.
    fn multiplicities(&self, table: &CellCharacters, bands: &Range<usize>) -> Vec<f64> {
        let characters = self
            .matrices
            .iter()
            .map(|matrix| bands.clone().map(|band| matrix[(band, band)]).sum())
            .collect_vec();
        let overlap = |a: &[Complex64], b: &[Complex64]| {
            a.iter().zip(b).map(|(a, b)| (a.conj() * b).re).sum::<f64>()
        };
        table
            .irreps
            .iter()
            .map(|irrep| {
                overlap(&irrep.characters, &characters)
                    / overlap(&irrep.characters, &irrep.characters)
            })
            .collect()
    }
}

impl Model {
    /// The irreps of the levels at `points` that hold any of the `wanted` bands. Levels closer than `degeneracy`, as a
    /// share of the energy scale, are one; by default that follows from how symmetric the model is.
    pub fn labels(
        &self,
        points: Vec<Vec<f64>>,
        wanted: Option<&[usize]>,
        degeneracy: Option<f64>,
        symprec: f64,
        context: &Context,
    ) -> Result<Labels> {
        let distinct = points
            .into_iter()
            .unique_by(|k| k.iter().map(|x| x.to_bits()).collect_vec());
        let points = distinct
            .map(|given| Ok((snapped(self.point(&given).at("k")?, context), given)))
            .collect::<Result<_>>()?;
        let basis = Basis::of(self, symprec).at("model")?;
        let bloch = Bloch::of(self);
        let group = Group::from_structure(&basis.structure, symprec, context).at("model")?;
        let found = bloch.labels(&basis, &group, points, wanted, degeneracy, context)?;
        // At a special point a term that breaks the symmetry may vanish, as Rashba's does at Γ.
        let elsewhere = bloch.mismatch(&basis, &basis.actions(false)?, &bloch.generic())?;
        if !elsewhere.is_symmetry() {
            context.warn(format!(
                "away from these k the model has less symmetry than its crystal, so the labels may mislead: {elsewhere}"
            ));
        }
        let irreps = found
            .iter()
            .flat_map(|(_, level)| level.label.split('⊕'))
            .filter(|label| !["?", "folded"].contains(label));
        Ok(Labels {
            irreps: irreps.map(String::from).collect(),
            levels: found.into_iter().map(|(_, level)| level).collect(),
            group,
        })
    }

    /// Whether time reversal alone is a symmetry of a model without moments.
    pub fn has_time_reversal(&self, basis: &Basis) -> Result<bool> {
        let is_plain = |action: &Action| {
            action.operation.antiunitary
                && action.operation.rotation == seitz_math::fixed::identity()
        };
        let bloch = Bloch::of(self);
        let reversal = basis
            .actions(true)?
            .into_iter()
            .find(is_plain)
            .filter(|_| basis.structure.moments.is_none());
        let Some(reversal) = reversal else {
            return Ok(false);
        };
        let mismatch = bloch.mismatch(basis, &[reversal], &bloch.generic())?;
        let all = basis.actions(false)?;
        // In a model with exact symmetry the least breaking is meant; in another it may be the noise that they all have.
        let noise = bloch.mismatch(basis, &all, &bloch.generic())?;
        Ok(mismatch.is_exact() || mismatch.is_symmetry() && !noise.is_exact())
    }

    /// As [`labels`](Self::labels), in the group of the basis's crystal, at points with all three coefficients. Each level
    /// comes with the place of its k.
    #[doc(hidden)]
    pub fn labels_in_space(
        &self,
        basis: &Basis,
        group: &Group,
        points: &[[f64; 3]],
        wanted: &[usize],
        context: &Context,
    ) -> Result<Vec<(usize, Level)>> {
        Bloch::of(self).labels(
            basis,
            group,
            points.iter().map(|k| (*k, k.to_vec())).collect(),
            Some(wanted),
            None,
            context,
        )
    }
}

impl Bloch<'_> {
    /// Each k comes with all three coefficients, and as it was given.
    fn labels(
        &self,
        basis: &Basis,
        group: &Group,
        points: Vec<([f64; 3], Vec<f64>)>,
        wanted: Option<&[usize]>,
        degeneracy: Option<f64>,
        context: &Context,
    ) -> Result<Vec<(usize, Level)>> {
        /// What rounding splits a level by, as a share of the energy scale.
        const EXACT: f64 = 1e-6;
        /// Multiplicities further than this from integers name no irreps.
        const DOUBTFUL: f64 = 0.2;
        ensure!(
            degeneracy.is_none_or(|share| share >= 0.0),
            "`degeneracy` cannot be negative"
        );
        let actions = basis.actions(true)?;
        if self.model.structure.is_none() && self.model.size() > 1 && actions.len() <= 2 {
            context.warn(
                "the model names no crystal, and its orbitals' places and energies have no symmetry; give `structure`",
            );
        }
        let mut levels = Vec::new();
        for (place, (k, given)) in points.into_iter().enumerate() {
            context.check_cancelled()?;
            let table = cell_characters(group, &basis.structure, k, basis.spinor, context)?;
            if !table.published {
                context.warn(format!(
                    "the labels at {} are seitz's own, since none are published",
                    table.name
                ));
            }
            let little = Little::at(self, basis, &table, &actions, &k).at("model")?;
            ensure!(
                little.mismatch.is_symmetry(),
                "at k = {given:?} the model has less symmetry than its crystal: {}; check its `structure` and `characters`",
                little.mismatch
            );
            if little.mismatch.element > NEVER_ONE {
                context.warn(format!(
                    "at k = {given:?} the labels are only approximate: {}",
                    little.mismatch
                ));
            }
            let [near, far] = match degeneracy.or(little.mismatch.is_exact().then_some(EXACT)) {
                Some(share) => [share * self.scale; 2],
                None => [ALWAYS_ONE, NEVER_ONE],
            };
            for bands in little.levels(near, far) {
                if wanted.is_some_and(|wanted| !wanted.iter().any(|band| bands.contains(band))) {
                    continue;
                }
                let counts = little.multiplicities(&table, &bands);
                let deviation = counts.iter().fold(0.0, |worst: f64, count| {
                    worst.max((count - count.round()).abs())
                });
                let present = table
                    .irreps
                    .iter()
                    .zip(&counts)
                    .flat_map(|(irrep, count)| vec![irrep; count.round() as usize]);
                let (mut label, dims): (Vec<_>, Vec<_>) = present
                    .map(|irrep| (irrep.label.clone(), irrep.dim))
                    .unzip();
                if deviation > DOUBTFUL {
                    ensure!(
                        near < far,
                        "at k = {given:?} the bands {bands:?} are only a part of a level; raise `degeneracy`"
                    );
                    context.warn(format!(
                        "at k = {given:?} the model mixes levels of different symmetry, which are labelled `?`; tb.symmetrise mends that"
                    ));
                    label = vec!["?".into()];
                } else if dims.iter().sum::<usize>() < bands.len() {
                    context.warn("the cell is not primitive: states folded here from other k are left out of `irreps`");
                    label.push("folded".into());
                }
                let width = little.energies[bands.end - 1] - little.energies[bands.start];
                if degeneracy.is_none() && width > ALWAYS_ONE.max(EXACT * self.scale) {
                    context.warn(format!(
                        "at k = {given:?} the bands {bands:?} are {width:.3} eV apart, and count as one level"
                    ));
                }
                let energy =
                    little.energies[bands.clone()].iter().sum::<f64>() / bands.len() as f64;
                levels.push((
                    place,
                    Level {
                        k: given.clone(),
                        energy,
                        bands: bands.collect(),
                        label: label.join("⊕"),
                        deviation,
                    },
                ));
            }
        }
        Ok(levels)
    }
}

/// As the irreps library reads it: 0.3333 is 1/3.
pub fn snapped(k: [f64; 3], context: &Context) -> [f64; 3] {
    /// A computed k is off by less, which is not worth a word.
    const ROUNDING: f64 = 1e-9;
    let exact = k.map(|x| {
        Some((12.0 * x).round() / 12.0)
            .filter(|near| (near - x).abs() <= NEAR_TWELFTH)
            .unwrap_or(x)
    });
    if k.iter()
        .zip(exact)
        .any(|(given, exact)| (given - exact).abs() > ROUNDING)
    {
        context.warn(format!(
            "k = {k:?} is taken as ({})",
            exact.map(|x| Notation::Text.write(x.into())).join(", ")
        ));
    }
    exact
}
