//! The states at one k as a representation of its little group.

use crate::solve::bloch::Bloch;
use crate::solve::dense::{among, eigensystem};
use crate::symmetry::action::Action;
use crate::symmetry::mismatch::Mismatch;
use crate::symmetry::orbitals::Basis;
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_representations::CellCharacters;
use seitz_symmetry::search::FoundOperation;
use std::ops::Range;

/// How close the bands of one level are, as energies.
#[derive(Clone, Copy)]
pub struct Degeneracy {
    /// Bands this close are always one level.
    pub always: f64,
    /// Bands this close are one level if symmetry mixes their states.
    pub if_mixed: f64,
}

/// The levels at one k, and the little group's matrices among their states.
pub struct Representation {
    pub energies: Vec<f64>,
    /// Those of the unitary operations, in the order of the character table.
    unitary: Vec<CMatrix>,
    /// That of one antiunitary symmetry, if there is any. It mixes all the states that others do.
    antiunitary: Option<CMatrix>,
    /// How far H(k) is from keeping the unitary operations.
    pub mismatch: Mismatch,
}

/// The operations of a character table, with the signs that it gives their spin rotations.
fn actions_in(table: &CellCharacters, basis: &Basis) -> Result<Vec<Action>> {
    let operations = table.operations.iter().map(|listed| FoundOperation {
        rotation: listed.rotation,
        translation: listed.translation,
        antiunitary: false,
    });
    let mut actions = basis.with_rotations(operations.collect())?;
    for (action, listed) in actions.iter_mut().zip(&table.operations) {
        action.su2 = listed.su2;
    }
    Ok(actions)
}

impl Representation {
    /// `table` is that of the little group of k, and `group` holds all the crystal's operations.
    pub fn at(
        bloch: &Bloch,
        basis: &Basis,
        table: &CellCharacters,
        group: &[Action],
        k: &[f64; 3],
    ) -> Result<Self> {
        let hamiltonian = bloch.at(k)?;
        let solved = eigensystem(&hamiltonian)?;
        let states = &solved.vectors;
        let mismatch_of = |action: &Action, matrix: &CMatrix| {
            Mismatch::between(
                &action.transformed(matrix, &hamiltonian),
                &hamiltonian,
                action,
                bloch.scale,
            )
        };
        let mut mismatch = Mismatch::default();
        let mut unitary = Vec::new();
        for action in actions_in(table, basis)? {
            if let Some(matrix) = basis.at_k(&action, k)? {
                mismatch = mismatch.worse(mismatch_of(&action, &matrix));
                unitary.push(among(&matrix, states));
            }
        }
        let mut antiunitary = None;
        if let Some(action) = group
            .iter()
            .find(|action| action.operation.antiunitary && action.keeps(k))
            && let Some(matrix) = basis.at_k(action, k)?
            && mismatch_of(action, &matrix).is_symmetry()
        {
            antiunitary = Some(&(&states.adjoint() * &matrix) * &states.conjugate());
        }
        Ok(Self {
            energies: solved.values,
            unitary,
            antiunitary,
            mismatch,
        })
    }

    /// Whether every operation takes the states of these bands into each other.
    pub fn is_invariant(&self, bands: &Range<usize>) -> bool {
        /// An operation may take this much of one state's weight to other bands.
        const LEAK: f64 = 0.1;
        self.unitary.iter().chain(&self.antiunitary).all(|matrix| {
            let block = iproduct!(bands.clone(), bands.clone());
            let kept: f64 = block.map(|entry| matrix[entry].norm_sqr()).sum();
            bands.len() as f64 - kept <= LEAK
        })
    }

    /// The bands of each level, ascending.
    pub fn levels(&self, degeneracy: Degeneracy) -> Vec<Range<usize>> {
        let mut levels = Vec::new();
        let mut start = 0;
        for next in 1..self.energies.len() {
            let is_complete = self.is_invariant(&(start..next));
            let reach = if is_complete {
                degeneracy.always
            } else {
                degeneracy.if_mixed
            };
            if self.energies[next] - self.energies[next - 1] > reach {
                levels.push(start..next);
                start = next;
            }
        }
        levels.push(start..self.energies.len());
        levels
    }

    /// How often each irrep α occurs among some bands: Σ_g χ_α(g)* χ(g) / Σ_g |χ_α(g)|².
    pub fn multiplicities(&self, table: &CellCharacters, bands: &Range<usize>) -> Vec<f64> {
        let trace = |matrix: &CMatrix| bands.clone().map(|band| matrix[(band, band)]).sum();
        let characters = self.unitary.iter().map(trace).collect_vec();
        let product = |a: &[Complex64], b: &[Complex64]| -> f64 {
            a.iter().zip(b).map(|(a, b)| (a.conj() * b).re).sum()
        };
        let irreps = table.irreps.iter().map(|irrep| &irrep.characters);
        irreps
            .map(|own| product(own, &characters) / product(own, own))
            .collect()
    }
}
