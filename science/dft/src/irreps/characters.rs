//! The characters of levels, from their plane waves.
//!
//! The operation (W, w) takes the plane wave q = k + G to q′ = q W⁻¹, times exp(−2πi q′·w), and turns its spin by U:
//!
//! χ(g) = Σₙ ⟨ψₙ|gψₙ⟩ = Σₙ Σ_q cₙ(q′)† U cₙ(q) exp(−2πi q′·w).
//!
//! Ultrasoft and PAW states are not orthonormal in the plane waves. But their smooth parts transform as the true states
//! do, so making those of each level orthonormal gives the exact tr(O⁻¹M) without the augmentation.

use super::folds::Folds;
use super::group::{Action, RunGroup};
use crate::PlaneWaves;
use crate::waves::BLOCK_COEFFICIENTS;
use rustc_hash::FxHashMap;
use seitz_base::{Context, Result, ensure};
use seitz_math::{Complex64, fixed};
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::OnceLock;

/// A state of which less than this share is left beside the others of its level is no state of its own.
const INDEPENDENT: f64 = 1e-6;

/// The states at one k, ready to be moved by its little groups.
pub(super) struct Sphere<'a> {
    states: &'a dyn PlaneWaves,
    k: [f64; 3],
    /// 2 for spinors.
    components: usize,
    /// The places of each fold's plane waves.
    by_fold: Vec<Vec<usize>>,
    /// Each fold with the action of each of its unitary members, in the order of the characters.
    actions: Vec<(usize, Action)>,
    /// What each of those does to its fold's plane waves, once a block of bands has needed that.
    images: Vec<OnceLock<Images>>,
    /// The place of each G.
    places: FxHashMap<[i32; 3], usize>,
}

/// Where an operation takes some plane waves.
struct Images {
    /// The place of each one's image, or [`OUTSIDE`].
    places: Vec<u32>,
    /// The phase is a product of three factors exp(−2πi q′ₐ wₐ). These are by axis, and by G′ₐ from −`reach` on.
    factors: [Vec<Complex64>; 3],
    reach: i32,
}

/// Rounding may leave the image of a wave on the cutoff outside the sphere. Its weight is tiny.
const OUTSIDE: u32 = u32::MAX;

impl Images {
    /// exp(−2πi q′·w) for q′ = k + `vector`.
    fn phase(&self, vector: [i32; 3]) -> Complex64 {
        let factor = |axis: usize| self.factors[axis][(vector[axis] + self.reach) as usize];
        factor(0) * factor(1) * factor(2)
    }
}

/// The coefficients of some bands as [G, band, spin component], so that an operation moves whole rows.
struct Block {
    coefficients: Vec<Complex64>,
    bands: usize,
}

/// ⟨a|b⟩.
fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

/// Makes the rows of one level orthonormal, by Gram and Schmidt. It gives false if they are not independent.
fn orthonormalise(rows: &mut [Complex64], length: usize) -> bool {
    for start in (0..rows.len()).step_by(length) {
        let (earlier, rest) = rows.split_at_mut(start);
        let row = &mut rest[..length];
        let before = inner(row, row).re;
        for other in earlier.chunks_exact(length) {
            let overlap = inner(other, row);
            row.iter_mut()
                .zip(other)
                .for_each(|(own, other)| *own -= overlap * other);
        }
        let after = inner(row, row).re;
        if !after.is_normal() || after < INDEPENDENT * before {
            return false;
        }
        let scale = after.sqrt().recip();
        row.iter_mut().for_each(|own| *own *= scale);
    }
    true
}

impl<'a> Sphere<'a> {
    pub fn new(states: &'a dyn PlaneWaves, k: [f64; 3], folds: &Folds, group: &RunGroup) -> Self {
        let vectors = states.vectors();
        let mut by_fold = vec![Vec::new(); folds.little.len()];
        for (place, &vector) in vectors.iter().enumerate() {
            by_fold[folds.of_wave(vector)].push(place);
        }
        let mut actions = Vec::new();
        for (fold, little) in folds.little.iter().enumerate() {
            let members = little.unitary_members().iter();
            actions.extend(members.map(|&coset| (fold, group.action(coset))));
        }
        Self {
            states,
            k,
            components: if group.spinor { 2 } else { 1 },
            places: vectors.iter().copied().zip(0..).collect(),
            by_fold,
            images: actions.iter().map(|_| OnceLock::new()).collect(),
            actions,
        }
    }

    /// The coefficients of one band.
    fn band_length(&self) -> usize {
        self.components * self.states.vectors().len()
    }

    /// The characters [level, fold, unitary member] of neighbouring `levels`.
    pub fn characters(
        &self,
        levels: &[Range<usize>],
        context: &Context,
    ) -> Result<Vec<Vec<Vec<Complex64>>>> {
        ensure!(self.band_length() > 0, "it has no plane waves");
        let most_bands = BLOCK_COEFFICIENTS / self.band_length();
        let mut characters = Vec::new();
        let mut waiting = levels;
        while let Some(first) = waiting.first() {
            context.check_cancelled()?;
            let fitting = waiting.partition_point(|level| level.end - first.start <= most_bands);
            let (now, later) = waiting.split_at(fitting.max(1));
            characters.extend(self.characters_in_block(now, context)?);
            waiting = later;
        }
        Ok(characters)
    }

    fn characters_in_block(
        &self,
        levels: &[Range<usize>],
        context: &Context,
    ) -> Result<Vec<Vec<Vec<Complex64>>>> {
        let block = self.read(levels, context)?;
        let by_action = context.map(self.actions.len(), |index| {
            let (fold, action) = &self.actions[index];
            let waves = &self.by_fold[*fold];
            let images = self.images[index].get_or_init(|| self.images_of(action, waves));
            Ok(self.expectations(&block, action, waves, images))
        })?;

        let first = levels[0].start;
        let mut characters = Vec::new();
        for level in levels {
            let mut by_fold = vec![Vec::new(); self.by_fold.len()];
            for ((fold, _), by_band) in self.actions.iter().zip(&by_action) {
                by_fold[*fold].push(by_band[level.start - first..level.end - first].iter().sum());
            }
            characters.push(by_fold);
        }
        Ok(characters)
    }

    /// The bands of some levels, orthonormal within each.
    fn read(&self, levels: &[Range<usize>], context: &Context) -> Result<Block> {
        let bands = levels[0].start..levels[levels.len() - 1].end;
        let length = self.band_length();
        let mut by_band = self.states.coefficients(bands.clone(), context)?;
        for level in levels {
            let rows = &mut by_band[(level.start - bands.start) * length..][..level.len() * length];
            ensure!(
                orthonormalise(rows, length),
                "the wave functions of the bands {}..{} are zero, not finite, or not independent",
                level.start,
                level.end - 1
            );
        }
        let waves = self.states.vectors().len();
        let mut coefficients = Vec::with_capacity(by_band.len());
        for wave in 0..waves {
            coefficients.extend(by_band[wave..].iter().step_by(waves));
        }
        Ok(Block {
            coefficients,
            bands: bands.len(),
        })
    }

    /// What an operation does to the plane waves at the places `waves`.
    fn images_of(&self, action: &Action, waves: &[usize]) -> Images {
        let vectors = self.states.vectors();
        let moved = |place: usize| {
            let q = fixed::add(&self.k, &vectors[place].map(f64::from));
            fixed::subtract(&fixed::row_times(&q, &action.on_waves), &self.k)
        };
        let image = |&place: &usize| {
            let vector = moved(place).map(|x| x.round() as i32);
            self.places
                .get(&vector)
                .map_or(OUTSIDE, |&image| image as u32)
        };
        // k is kept only as well as it was typed, and what is missed is the same for each wave.
        let miss = waves
            .first()
            .map_or([0.0; 3], |&place| moved(place).map(|x| x - x.round()));
        let reach = vectors
            .as_flattened()
            .iter()
            .map(|g| g.abs())
            .max()
            .unwrap_or(0);
        let factors = [0, 1, 2].map(|axis| {
            let q = |g: i32| self.k[axis] + miss[axis] + f64::from(g);
            let factor = |g: i32| Complex64::cis(-TAU * q(g) * action.translation[axis]);
            (-reach..=reach).map(factor).collect()
        });
        Images {
            places: waves.iter().map(image).collect(),
            factors,
            reach,
        }
    }

    /// ⟨ψ|gψ⟩ for each band, within the plane waves at the places `waves`.
    fn expectations(
        &self,
        block: &Block,
        action: &Action,
        waves: &[usize],
        images: &Images,
    ) -> Vec<Complex64> {
        let width = block.bands * self.components;
        let row = |place: usize| &block.coefficients[place * width..][..width];
        let vectors = self.states.vectors();
        let mut sums = vec![Complex64::ZERO; block.bands];
        for (&place, &image) in waves.iter().zip(&images.places) {
            if image == OUTSIDE {
                continue;
            }
            let image = image as usize;
            let phase = images.phase(vectors[image]);
            match &action.su2 {
                None => {
                    for ((sum, from), to) in sums.iter_mut().zip(row(place)).zip(row(image)) {
                        *sum += to.conj() * from * phase;
                    }
                }
                Some(su2) => {
                    let turn = fixed::map(su2, |entry| entry * phase);
                    let spinors = row(place).as_chunks::<2>().0.iter();
                    let images = row(image).as_chunks::<2>().0;
                    for ((sum, [up, down]), to) in sums.iter_mut().zip(spinors).zip(images) {
                        let turned_up = turn[0][0] * up + turn[0][1] * down;
                        let turned_down = turn[1][0] * up + turn[1][1] * down;
                        *sum += to[0].conj() * turned_up + to[1].conj() * turned_down;
                    }
                }
            }
        }
        sums
    }

    /// The most by which an operation misses the wavevector that it is taken to keep.
    pub fn largest_miss(&self) -> f64 {
        let misses = self.actions.iter().filter_map(|(fold, action)| {
            let &place = self.by_fold[*fold].first()?;
            let q = fixed::add(&self.k, &self.states.vectors()[place].map(f64::from));
            let step = fixed::subtract(&fixed::row_times(&q, &action.on_waves), &self.k);
            Some(fixed::norm(&step.map(|x| x - x.round())))
        });
        misses.fold(0.0, f64::max)
    }
}
