//! The irreps that the atoms' vectors hold at one k, their basis vectors, and what light sees of them at Γ.

use crate::Action;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use seitz_representations::internal::{
    NEGLIGIBLE, direct_sum, letter, linear_sum, mulliken, tidy_complex,
};
use seitz_representations::{Irrep, LittleGroup, Wavevector};

/// An irrep that occurs.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Its place among the little group's.
    pub irrep: usize,
    pub multiplicity: usize,
    /// How often it occurs on each orbit of the crystal.
    pub on_orbits: Vec<usize>,
    /// For displacements at Γ.
    pub optics: Option<Optics>,
}

#[derive(Clone, Debug)]
pub struct Optics {
    pub mulliken: String,
    /// How many of the multiplicity are translations of the whole crystal.
    pub acoustic: usize,
    pub infrared: bool,
    pub raman: bool,
    /// For each partner of an irrep that is Raman active: its tensor, with x along a and z along c of the default setting.
    pub raman_tensors: Vec<[[String; 3]; 3]>,
}

pub struct Spectrum {
    pub little: LittleGroup,
    pub modes: Vec<Mode>,
}

/// One basis vector of an irrep, of unit length over a primitive cell.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Its place in [`Spectrum::modes`].
    pub mode: usize,
    pub orbit: usize,
    /// Which of the irrep's copies on that orbit, and which of its rows.
    pub copy: usize,
    pub partner: usize,
    /// Cartesian, on each of the orbit's atoms in the given structure.
    pub vectors: Vec<[Complex64; 3]>,
}

/// `count` orthonormal copies of an irrep, each with its partners as columns: Σ D(g)ⱼ₀* g applied to each seed in turn.
/// `act` gives the nonzero entries of what a member does to a seed.
fn copies(
    irrep: &Irrep,
    count: usize,
    size: usize,
    act: impl Fn(usize, usize) -> Vec<(usize, Complex64)>,
) -> Vec<CMatrix> {
    /// A seed has entries of about 1. One that leaves less than this is left for a later one, which loses fewer digits.
    const INDEPENDENT: f64 = 1e-3;
    let mut found = Vec::<CMatrix>::new();
    for seed in 0..size {
        if found.len() == count {
            break;
        }
        let mut block = CMatrix::zeros(size, irrep.dim());
        for (member, matrix) in irrep.matrices.iter().enumerate() {
            for ((row, entry), j) in iproduct!(act(member, seed), 0..irrep.dim()) {
                block[(row, j)] += matrix[(j, 0)].conj() * entry;
            }
        }
        // By Schur's lemma two copies overlap alike in every partner, so one number takes each away.
        for copy in &found {
            block.add_scaled(-copy.inner(&block) / irrep.dim() as f64, copy);
        }
        let length = (block.inner(&block).re / irrep.dim() as f64).sqrt();
        found.extend((length > INDEPENDENT).then(|| block.scaled(length.recip().into())));
    }
    found
}

fn raman_tensors(little: &LittleGroup, irrep: &Irrep, count: usize) -> Vec<[[String; 3]; 3]> {
    let act = |member: usize, seed: usize| {
        let r = little.cosets.cartesian(member);
        let a = seed / 3;
        let b = seed % 3;
        iproduct!(0..3, 0..3)
            .map(|(i, j)| (3 * i + j, (r[i][a] * r[j][b] + r[i][b] * r[j][a]).into()))
            .collect()
    };
    let mut found = copies(irrep, count, 9, act);
    for block in &mut found {
        let leading = iproduct!(0..irrep.dim(), 0..9)
            .map(|(j, row)| block[(row, j)])
            .find(|z| z.norm() > NEGLIGIBLE);
        *block = block.scaled(leading.unwrap_or(Complex64::ONE).inv());
    }
    let entry = |row: usize, j: usize| {
        linear_sum(
            found
                .iter()
                .enumerate()
                .map(|(at, block)| (block[(row, j)], letter(at))),
        )
    };
    (0..irrep.dim())
        .map(|j| [0, 1, 2].map(|a| [0, 1, 2].map(|b| entry(3 * a + b, j))))
        .collect()
}

fn optics(little: &LittleGroup, irrep: &Irrep, multiplicity: usize, mulliken: &str) -> Optics {
    let trace = |g: usize| fixed::trace(&little.cosets.all[g].operation.rotation) as f64;
    let count = |character: &dyn Fn(usize) -> f64| {
        little.multiplicity(
            irrep,
            &little
                .members
                .iter()
                .map(|&g| character(g).into())
                .collect_vec(),
        )
    };
    let acoustic = count(&trace);
    let tensors = count(&|g| (trace(g).powi(2) + trace(little.cosets.product(g, g))) / 2.0);
    let infrared = acoustic > 0 && multiplicity > acoustic;
    let raman = tensors > 0 && multiplicity > acoustic;
    let raman_tensors = if raman {
        raman_tensors(little, irrep, tensors)
    } else {
        Vec::new()
    };
    Optics {
        mulliken: mulliken.into(),
        acoustic,
        infrared,
        raman,
        raman_tensors,
    }
}

impl Action {
    pub fn spectrum(&self, k: Wavevector) -> Result<Spectrum> {
        let little = LittleGroup::new(self.cosets, k, false)?;
        let characters = |orbit: usize| {
            self.orbits.contains(&orbit).then(|| {
                little
                    .members
                    .iter()
                    .map(|&g| self.character(orbit, g, &k))
                    .collect_vec()
            })
        };
        let characters = (0..self.crystal.orbits.len()).map(characters).collect_vec();
        let is_optical = !self.is_axial && k.is_equivalent(&Wavevector::ZERO, self.cosets.cell());
        let names = is_optical.then(|| mulliken(&little));
        let mode = |(at, irrep): (usize, &Irrep)| {
            let on_orbits = characters
                .iter()
                .map(|own| {
                    own.as_ref()
                        .map_or(0, |own| little.multiplicity(irrep, own))
                })
                .collect_vec();
            let multiplicity = on_orbits.iter().sum();
            let optics = names
                .as_ref()
                .map(|names| optics(&little, irrep, multiplicity, &names[at]));
            (multiplicity > 0).then_some(Mode {
                irrep: at,
                multiplicity,
                on_orbits,
                optics,
            })
        };
        Ok(Spectrum {
            modes: little.irreps.iter().enumerate().filter_map(mode).collect(),
            little,
        })
    }

    /// The symmetry-adapted basis, by irrep and then by orbit.
    pub fn patterns(
        &self,
        Spectrum { little, modes }: &Spectrum,
        context: &Context,
    ) -> Result<Vec<Pattern>> {
        let on_orbit = |(mode, orbit): (usize, usize)| {
            let own = &self.crystal.orbits[orbit];
            let irrep = &little.irreps[modes[mode].irrep];
            let act = |member: usize, seed: usize| {
                let g = little.members[member];
                let (target, shift) = self.image(g, own.atoms.start + seed / 3);
                let phase = little.k.phase(&shift);
                (0..3)
                    .map(|i| {
                        (
                            3 * (target - own.atoms.start) + i,
                            phase * self.rotations[g][i][seed % 3],
                        )
                    })
                    .collect()
            };
            let blocks = copies(
                irrep,
                modes[mode].on_orbits[orbit],
                3 * own.atoms.len(),
                act,
            );
            let homes = own.given.iter().map(|&atom| self.crystal.given[atom]);
            let homes = homes
                .map(|(home, shift)| (3 * (home - own.atoms.start), little.k.phase(&shift).conj()))
                .collect_vec();
            let pattern = |(copy, partner): (usize, usize)| {
                let vector = |&(row, phase): &(usize, Complex64)| {
                    [0, 1, 2].map(|i| tidy_complex(phase * blocks[copy][(row + i, partner)]))
                };
                Pattern {
                    mode,
                    orbit,
                    copy,
                    partner,
                    vectors: homes.iter().map(vector).collect(),
                }
            };
            Ok(iproduct!(0..blocks.len(), 0..irrep.dim())
                .map(pattern)
                .collect_vec())
        };
        Ok(context
            .map_each(
                iproduct!(0..modes.len(), self.orbits.iter().copied()).collect(),
                on_orbit,
            )?
            .concat())
    }
}

impl Spectrum {
    /// A sum with `count` of each mode, as it is printed: at Γ in Mulliken's labels, with each conjugate pair as one E.
    pub fn printed(&self, count: impl Fn(&Mode) -> usize) -> String {
        let term = |at: usize| {
            let mode = &self.modes[at];
            let name = mode
                .optics
                .as_ref()
                .map_or(&self.little.irreps[mode.irrep].label, |optics| {
                    &optics.mulliken
                });
            (!name.starts_with('2') && count(mode) > 0)
                .then(|| (name.trim_start_matches('1'), count(mode)))
        };
        let mut terms = (0..self.modes.len()).filter_map(term).collect_vec();
        if self.modes.iter().all(|mode| mode.optics.is_some()) {
            terms.sort_by_key(|(name, _)| (name.ends_with('u') || name.ends_with("''"), *name));
        }
        direct_sum(terms)
    }
}
