//! Which irreps a model's bands carry, by their characters.

use crate::model::Model;
use crate::solve::bloch::Bloch;
use crate::symmetry::action::Action;
use crate::symmetry::little::{Degeneracy, Representation};
use crate::symmetry::orbitals::Basis;
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::exact::Notation;
use seitz_representations::{CellCharacters, Group, NEAR_TWELFTH, cell_characters};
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

/// The label of a level that carries no irreps.
const UNKNOWN: &str = "?";
/// The label of states that come from another k of a smaller cell.
const FOLDED: &str = "folded";

/// The levels of a model that is only nearly symmetric, in eV.
const NEARLY_SYMMETRIC: Degeneracy = Degeneracy {
    always: 0.01,
    if_mixed: 0.06,
};
/// What rounding splits a level by, as a share of the energy scale.
const ROUNDING: f64 = 1e-6;
/// A Wannier model breaks its symmetry by up to this share of the energy scale, which is some
/// 50 meV, even at a k where H itself nearly vanishes.
const NOISE: f64 = 3e-3;
/// Multiplicities further than this from integers name no irreps.
const DOUBTFUL: f64 = 0.2;

/// What can be done about a Wannier model that has lost its symmetry.
const REMEDIES: &str = "give the model's `centres` if it has none; if it is nearly symmetric, tb.symmetrise mends that; if localisation has mixed its functions, \
    run Wannier90 with num_iter = 0 or site_symmetry, or give the model's `amn` and `u`";

/// What stays the same from one k to the next.
struct Labeller<'a> {
    bloch: Bloch<'a>,
    basis: &'a Basis,
    group: &'a Group,
    /// All the crystal's operations, with time reversal.
    actions: Vec<Action>,
    /// Only levels that hold one of these bands are labelled.
    wanted: Option<&'a [usize]>,
    /// How close the bands of one level are, if the user says, as a share of the energy scale.
    degeneracy: Option<f64>,
    context: &'a Context<'a>,
}

/// One k, ready for its levels to be labelled.
struct Point<'a> {
    given: &'a [f64],
    table: CellCharacters,
    states: Representation,
    degeneracy: Degeneracy,
    /// Whether H(k) breaks the little group by more than noise.
    is_broken: bool,
}

impl<'a> Labeller<'a> {
    /// A labeller of all levels, with the default tolerances. `group` is that of the basis's crystal.
    fn new(
        model: &'a Model,
        basis: &'a Basis,
        group: &'a Group,
        context: &'a Context,
    ) -> Result<Self> {
        let actions = basis.actions(true)?;
        // The identity and time reversal are always there.
        if model.structure.is_none() && model.size() > 1 && actions.len() <= 2 {
            context.warn(
                "the model names no crystal, and its orbitals' places and energies have no symmetry; give `structure`",
            );
        }
        Ok(Self {
            bloch: Bloch::of(model),
            basis,
            group,
            actions,
            wanted: None,
            degeneracy: None,
            context,
        })
    }

    /// Solves the model at k, which the user typed as `given`.
    fn point<'k>(&self, k: [f64; 3], given: &'k [f64]) -> Result<Point<'k>> {
        let basis = self.basis;
        let table = cell_characters(self.group, &basis.structure, k, basis.spinor, self.context)?;
        if !table.published {
            self.context.warn(format!(
                "the labels at {} are seitz's own, since none are published",
                table.name
            ));
        }
        let states =
            Representation::at(&self.bloch, basis, &table, &self.actions, &k).at("model")?;
        let mismatch = states.mismatch;
        let scale = self.bloch.scale;
        let degeneracy = match self.degeneracy.or(mismatch.is_exact().then_some(ROUNDING)) {
            Some(share) => Degeneracy {
                always: share * scale,
                if_mixed: share * scale,
            },
            None => NEARLY_SYMMETRIC,
        };
        let is_broken = !mismatch.is_symmetry() && mismatch.element > NOISE * scale;
        Ok(Point {
            given,
            table,
            states,
            degeneracy,
            is_broken,
        })
    }

    /// The wanted levels at k. It fails if the model's symmetry there is broken for all of them.
    fn levels_at(&self, k: [f64; 3], given: &[f64]) -> Result<Vec<Level>> {
        self.context.check_cancelled()?;
        let point = self.point(k, given)?;
        let mut levels = Vec::new();
        for bands in point.states.levels(point.degeneracy) {
            if self
                .wanted
                .is_none_or(|wanted| wanted.iter().any(|band| bands.contains(band)))
            {
                levels.push(self.level(&point, bands)?);
            }
        }
        let mismatch = point.states.mismatch;
        let unknown = levels.iter().filter(|level| level.label == UNKNOWN).count();
        if point.is_broken {
            let lack = format!(
                "at k = {given:?} the model has less symmetry than its crystal: {mismatch}"
            );
            ensure!(
                unknown < levels.len(),
                "{lack}; check its `structure` and `characters`; {REMEDIES}"
            );
            self.context.warn(format!(
                "{lack}; only the levels that keep the symmetry are labelled"
            ));
        } else if mismatch.element > NEARLY_SYMMETRIC.if_mixed {
            self.context.warn(format!(
                "at k = {given:?} the labels are only approximate: {mismatch}"
            ));
        }
        if unknown > 0 {
            self.context.warn(format!(
                "at k = {given:?} the model mixes levels of different symmetry, which are labelled `?`; {REMEDIES}"
            ));
        }
        Ok(levels)
    }

    /// Labels one level.
    fn level(&self, point: &Point, bands: Range<usize>) -> Result<Level> {
        let given = point.given;
        let energies = &point.states.energies[bands.clone()];
        let width = energies[energies.len() - 1] - energies[0];
        let counts = point.states.multiplicities(&point.table, &bands);
        let deviation = counts
            .iter()
            .map(|count| (count - count.round()).abs())
            .fold(0.0, f64::max);
        // Where the symmetry is broken, whole multiplicities may be chance.
        let keeps_symmetry = !point.is_broken
            || (point.states.is_invariant(&bands) && width <= NOISE * self.bloch.scale);
        let is_strict = point.degeneracy.always == point.degeneracy.if_mixed;
        ensure!(
            deviation <= DOUBTFUL || !is_strict || point.is_broken,
            "at k = {given:?} the bands {:?} are only a part of a level; raise `degeneracy`",
            Vec::from_iter(bands)
        );
        let label = if keeps_symmetry && deviation <= DOUBTFUL {
            self.label(&point.table, &counts, bands.len())
        } else {
            UNKNOWN.into()
        };
        if self.degeneracy.is_none()
            && width > NEARLY_SYMMETRIC.always.max(ROUNDING * self.bloch.scale)
        {
            self.context.warn(format!(
                "at k = {given:?} the bands {:?} are {width:.3} eV apart, and count as one level",
                Vec::from_iter(bands.clone())
            ));
        }
        Ok(Level {
            k: given.into(),
            energy: energies.iter().sum::<f64>() / energies.len() as f64,
            bands: bands.collect(),
            label,
            deviation,
        })
    }

    /// The irreps with these multiplicities, joined by ⊕, for a level of so many `states`.
    fn label(&self, table: &CellCharacters, multiplicities: &[f64], states: usize) -> String {
        let mut names = Vec::new();
        let mut labelled = 0;
        for (irrep, multiplicity) in table.irreps.iter().zip(multiplicities) {
            for _ in 0..multiplicity.round() as usize {
                names.push(irrep.label.as_str());
                labelled += irrep.dim;
            }
        }
        if labelled < states {
            self.context.warn("the cell is not primitive: states folded here from other k are left out of `irreps`");
            names.push(FOLDED);
        }
        names.join("⊕")
    }

    /// At a special point a term that breaks the symmetry may vanish, as Rashba's does at Γ.
    fn warn_if_broken_elsewhere(&self) -> Result<()> {
        let unitary = self.basis.actions(false)?;
        let elsewhere = self
            .bloch
            .mismatch(self.basis, &unitary, &self.bloch.generic())?;
        if !elsewhere.is_symmetry() {
            self.context.warn(format!(
                "away from these k the model has less symmetry than its crystal, so the labels may mislead: {elsewhere}"
            ));
        }
        Ok(())
    }
}

impl Model {
    /// The irreps of the levels at `points` that hold any of the `wanted` bands. Levels closer than
    /// `degeneracy`, as a share of the energy scale, are one; by default that follows from how
    /// symmetric the model is.
    pub fn labels(
        &self,
        points: Vec<Vec<f64>>,
        wanted: Option<&[usize]>,
        degeneracy: Option<f64>,
        symprec: f64,
        context: &Context,
    ) -> Result<Labels> {
        ensure!(
            degeneracy.is_none_or(|share| share >= 0.0),
            "`degeneracy` cannot be negative"
        );
        let basis = Basis::of(self, symprec).at("model")?;
        let group = Group::from_structure(&basis.structure, symprec, context).at("model")?;
        let labeller = Labeller {
            wanted,
            degeneracy,
            ..Labeller::new(self, &basis, &group, context)?
        };
        let mut levels = Vec::new();
        // A path comes back to the same points, which are labelled once.
        for given in points
            .iter()
            .unique_by(|k| k.iter().map(|x| x.to_bits()).collect_vec())
        {
            let k = snapped(self.point(given).at("k")?, context);
            levels.extend(labeller.levels_at(k, given)?);
        }
        labeller.warn_if_broken_elsewhere()?;
        let parts = levels.iter().flat_map(|level| level.label.split('⊕'));
        let irreps = parts
            .filter(|part| ![UNKNOWN, FOLDED].contains(part))
            .map(String::from)
            .collect();
        Ok(Labels {
            levels,
            irreps,
            group,
        })
    }

    /// As [`labels`](Self::labels), in the group of the basis's crystal, at points with all three
    /// coefficients. Each level comes with the place of its k.
    #[doc(hidden)]
    pub fn labels_in_space(
        &self,
        basis: &Basis,
        group: &Group,
        points: &[[f64; 3]],
        wanted: &[usize],
        context: &Context,
    ) -> Result<Vec<(usize, Level)>> {
        let labeller = Labeller {
            wanted: Some(wanted),
            ..Labeller::new(self, basis, group, context)?
        };
        let mut levels = Vec::new();
        for (place, k) in points.iter().enumerate() {
            levels.extend(
                labeller
                    .levels_at(*k, k)?
                    .into_iter()
                    .map(|level| (place, level)),
            );
        }
        Ok(levels)
    }
}

/// k as the irreps library reads it: a component near a twelfth is that twelfth, so 0.3333 is 1/3.
pub fn snapped(k: [f64; 3], context: &Context) -> [f64; 3] {
    /// A computed k is off by less, which is not worth a word.
    const COMPUTED: f64 = 1e-9;
    let exact = k.map(|x| {
        let twelfth = (12.0 * x).round() / 12.0;
        if (twelfth - x).abs() <= NEAR_TWELFTH {
            twelfth
        } else {
            x
        }
    });
    if (0..3).any(|axis| (k[axis] - exact[axis]).abs() > COMPUTED) {
        let spelt = exact.map(|x| Notation::Text.write(x.into())).join(", ");
        context.warn(format!("k = {k:?} is taken as ({spelt})"));
    }
    exact
}
