//! Models that have less symmetry than their crystal, and the crystals that have only theirs.

use crate::model::Model;
use crate::solve::bloch::Bloch;
use crate::symmetry::action::Action;
use crate::symmetry::mismatch::Mismatch;
use crate::symmetry::orbitals::Basis;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed;
use seitz_symmetry::{Moments, Structure};

/// Two general positions. The orbits of atoms there have no more symmetry than the group that made
/// them, which one orbit alone may have.
const MARKS: [(&str, [f64; 3]); 2] = [
    ("mark A", [0.137, 0.291, 0.173]),
    ("mark B", [0.359, 0.083, 0.317]),
];

/// Adds the images of the marks under one operation, as atoms without moments.
fn add_marks(crystal: &mut Structure, action: &Action) {
    for (name, place) in MARKS {
        crystal.positions.push(action.placed(&place).into());
        crystal.species.push(name.into());
        match &mut crystal.moments {
            Some(Moments::Collinear(moments)) => moments.push(0.0),
            Some(Moments::Vectors(moments)) => moments.push([0.0; 3]),
            None => {}
        }
    }
}

/// Atoms that the energies of their orbitals tell apart.
struct Split {
    /// The crystal, in which such atoms are of different species.
    crystal: Structure,
    /// The species that is split the most, and by how much.
    species: String,
    splitting: f64,
}

impl Model {
    /// If the hoppings break some of the crystal's symmetry: the model in a crystal that has only
    /// the rest. That crystal's last atoms are marks on general positions, which carry no orbitals.
    pub fn with_own_symmetry(&self, basis: &Basis, context: &Context) -> Result<Option<Self>> {
        /// Beside operations that hold exactly, one that changes H by more than this share is
        /// broken on purpose.
        const MEANT: f64 = 1e-3;
        let actions = basis.actions(false)?;
        let bloch = Bloch::of(self);
        let mismatches = bloch.mismatches(basis, &actions, &bloch.generic())?;
        // The identity is always exact.
        let has_exact_symmetry = mismatches.iter().filter(|one| one.is_exact()).count() > 1;
        let holds = |mismatch: &Mismatch| {
            if has_exact_symmetry {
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
        for (action, mismatch) in actions.iter().zip(&mismatches) {
            if holds(mismatch) {
                add_marks(&mut crystal, action);
            }
        }
        Ok(Some(Self {
            structure: Some(crystal),
            ..self.clone()
        }))
    }

    /// If atoms that the crystal makes equivalent have clearly different energies, as in one spin
    /// channel of an antiferromagnet: the model in a crystal where they are of different species.
    pub(crate) fn with_split_species(
        &self,
        basis: &Basis,
        context: &Context,
    ) -> Result<Option<Self>> {
        /// A splitting is no noise if the symmetry that remains holds this many times better.
        const CLEAR: f64 = 3.0;
        let Some(split) = self.split_by_energy(basis) else {
            return Ok(None);
        };
        let lowered = Self {
            structure: Some(split.crystal),
            ..self.clone()
        };
        let lowered_basis = Basis::of(&lowered, basis.symprec)?;
        let remaining = lowered_basis.actions(false)?;
        if remaining.len() == basis.actions(false)?.len() {
            return Ok(None);
        }
        let bloch = Bloch::of(self);
        let noise = bloch
            .mismatch(&lowered_basis, &remaining, &bloch.generic())?
            .element;
        if CLEAR * noise > split.splitting {
            return Ok(None);
        }
        context.warn(format!(
            "atoms of {} differ in their orbitals' mean energy by {:.3} eV, as in one spin channel of an \
            antiferromagnet, so they count as different species; give the structure's moments, or with zero \
            moments have them averaged",
            split.species, split.splitting
        ));
        Ok(Some(lowered))
    }

    /// Numbers the atoms of each species by their orbitals' mean energy, where that takes several
    /// values. `None` if it does for no species, or if moments already say which atoms are alike.
    fn split_by_energy(&self, basis: &Basis) -> Option<Split> {
        /// Localisation leaves the mean energies of equivalent atoms closer than this, in eV.
        const ALIKE: f64 = 0.05;
        let given = self
            .structure
            .as_ref()
            .filter(|crystal| crystal.moments.is_none())?;
        // The mean is a trace, so it does not depend on how an atom's orbitals are mixed.
        let energy = |atom: usize| {
            let orbitals = &basis.on_site[atom];
            orbitals
                .iter()
                .map(|&orbital| self.onsite[orbital])
                .sum::<f64>()
                / orbitals.len() as f64
        };
        let mut split = Split {
            crystal: given.clone(),
            species: String::new(),
            splitting: 0.0,
        };
        for species in given.species.iter().unique() {
            let mut atoms = given
                .species
                .iter()
                .positions(|other| other == species)
                .collect_vec();
            atoms.retain(|&atom| !basis.on_site[atom].is_empty());
            atoms.sort_by(|&a, &b| energy(a).total_cmp(&energy(b)));
            let kinds = atoms
                .chunk_by(|&a, &b| energy(b) - energy(a) <= ALIKE)
                .collect_vec();
            if kinds.len() < 2 {
                continue;
            }
            for (number, kind) in (1..).zip(kinds) {
                for &atom in kind {
                    split.crystal.species[atom] = format!("{species}_{number}");
                }
            }
            let splitting = energy(atoms[atoms.len() - 1]) - energy(atoms[0]);
            if splitting > split.splitting {
                split.species = species.clone();
                split.splitting = splitting;
            }
        }
        (split.splitting > 0.0).then_some(split)
    }

    /// Whether time reversal alone is a symmetry of a model without moments.
    pub fn has_time_reversal(&self, basis: &Basis) -> Result<bool> {
        if basis.structure.moments.is_some() {
            return Ok(false);
        }
        let is_reversal = |action: &Action| {
            action.operation.antiunitary && action.operation.rotation == fixed::identity()
        };
        let Some(reversal) = basis.actions(true)?.into_iter().find(is_reversal) else {
            return Ok(false);
        };
        let bloch = Bloch::of(self);
        let mismatch = bloch.mismatch(basis, &[reversal], &bloch.generic())?;
        // In a model with exact symmetry the least breaking is meant; in another it may be the
        // noise that all operations have.
        let noise = bloch.mismatch(basis, &basis.actions(false)?, &bloch.generic())?;
        Ok(mismatch.is_exact() || (mismatch.is_symmetry() && !noise.is_exact()))
    }
}
