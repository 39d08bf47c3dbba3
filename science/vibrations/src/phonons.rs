//! The irreps of computed phonons, and which of them neutrons can see.

use crate::action::{Action, squared_norm};
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_math::{Complex64, fixed};
use seitz_representations::internal::{NEGLIGIBLE, mulliken};
use seitz_representations::{LittleGroup, Wavevector};
use std::f64::consts::TAU;
use std::ops::Range;

/// Phonons of one frequency.
#[derive(Clone, Debug)]
pub struct Level {
    pub bands: Range<usize>,
    pub frequency: f64,
    /// Its irreps, joined by ⊕; `?` if none has most of a state.
    pub label: String,
    /// The same in Mulliken's labels, at Γ.
    pub mulliken: Option<String>,
    /// The share of its states that those irreps hold.
    pub purity: f64,
}

impl Action {
    /// Each phonon is its frequency and its eigenvector on the given atoms. As in phonopy, the displacement of the atom at r
    /// is that times exp(2πi k·r). Frequencies within `degeneracy` of the one before are one level.
    pub fn label(
        &self,
        k: Wavevector,
        phonons: &[(f64, Vec<[Complex64; 3]>)],
        degeneracy: f64,
    ) -> Result<Vec<Level>> {
        let little = LittleGroup::new(self.cosets, k, false)?;
        let crystal = &self.crystal;
        let names = k
            .is_equivalent(&Wavevector::ZERO, self.cosets.cell())
            .then(|| mulliken(&little));
        let cells = (crystal.given.len() / crystal.atoms.len()) as f64;
        let characters = little
            .irreps
            .iter()
            .map(|irrep| little.characters(irrep))
            .collect_vec();
        // The share of a state in each irrep, from its overlaps with its images.
        let shares = |vectors: &[[Complex64; 3]]| {
            let mut wave = vec![[Complex64::ZERO; 3]; crystal.atoms.len()];
            for (&(atom, _), vector) in crystal.given.iter().zip(vectors) {
                let phase = Complex64::cis(TAU * fixed::dot(&k.floats(), &crystal.atoms[atom]));
                wave[atom] = fixed::add(&wave[atom], &vector.map(|z| z * phase));
            }
            let overlap = |&g: &usize| {
                let image = self.combined(&[(g, Complex64::ONE)], &k, &wave);
                wave.iter()
                    .flatten()
                    .zip(image.iter().flatten())
                    .map(|(a, b)| a.conj() * b)
                    .sum::<Complex64>()
            };
            let overlaps = little.members.iter().map(overlap).collect_vec();
            let scale = (cells * squared_norm(&vectors.to_vec()) * overlaps.len() as f64)
                .max(f64::MIN_POSITIVE);
            let share = |own: &Vec<Complex64>| {
                own[0].re
                    * own
                        .iter()
                        .zip(&overlaps)
                        .map(|(a, b)| (a.conj() * b).re)
                        .sum::<f64>()
                    / scale
            };
            characters.iter().map(share).collect_vec()
        };
        let mut levels = Vec::new();
        let mut start = 0;
        for level in phonons.chunk_by(|a, b| (b.0 - a.0).abs() <= degeneracy) {
            let mut weights = vec![0.0; characters.len()];
            for (_, vectors) in level {
                ensure!(
                    vectors.len() == crystal.given.len(),
                    "an eigenvector has {} atoms, but the structure has {}",
                    vectors.len(),
                    crystal.given.len()
                );
                weights
                    .iter_mut()
                    .zip(shares(vectors))
                    .for_each(|(sum, share)| *sum += share);
            }
            // An electric field may part an irrep's states, so one whole state is enough to name it.
            let count =
                |at: usize| (weights[at].round() as usize).div_ceil(little.irreps[at].dim());
            let present = (0..weights.len())
                .flat_map(|at| vec![at; count(at)])
                .collect_vec();
            let joined = |name: &dyn Fn(usize) -> String| {
                if present.is_empty() {
                    "?".into()
                } else {
                    present.iter().map(|&at| name(at)).join("⊕")
                }
            };
            levels.push(Level {
                bands: start..start + level.len(),
                frequency: level.iter().map(|phonon| phonon.0).sum::<f64>() / level.len() as f64,
                label: joined(&|at| little.irreps[at].label.clone()),
                mulliken: names.as_ref().map(|names| joined(&|at| names[at].clone())),
                purity: present.iter().dedup().map(|&at| weights[at]).sum::<f64>()
                    / level.len() as f64,
            });
            start += level.len();
        }
        Ok(levels)
    }
}

/// For each irrep at the whole scattering vector Q: whether a phonon of it can scatter there (Perez-Mato et al. 1998).
///
/// The wave Q exp(2πi Q·r) gains the phase exp(−2πi Q·w) under an operation that keeps Q exactly, so the irrep must hold
/// that character on those operations.
pub fn visible_to_neutrons(at_q: &LittleGroup) -> Result<Vec<bool>> {
    let cosets = at_q.cosets;
    let q = at_q.k;
    ensure!(q != Wavevector::ZERO, "no phonon scatters at Q = 0");
    let strict = at_q
        .members
        .iter()
        .enumerate()
        .filter(|(_, g)| cosets.image(**g, &q) == q)
        .collect_vec();
    let overlap = |irrep: &seitz_representations::Irrep| {
        strict
            .iter()
            .map(|&(at, &g)| irrep.matrices[at].trace() * q.phase(&cosets.all[g].twelfths).conj())
            .sum::<Complex64>()
    };
    Ok(at_q
        .irreps
        .iter()
        .map(|irrep| overlap(irrep).norm() > NEGLIGIBLE)
        .collect())
}
