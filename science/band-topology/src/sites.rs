//! The groups of a crystal's sites, their irreps, and induction from them.

use crate::points::Points;
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::{Complex64, fixed};
use seitz_representations::internal::{Cosets, Element, Embedding, NEGLIGIBLE, mulliken};
use seitz_representations::{LittleGroup, Wavevector};
use seitz_symmetry::{AnySetting, Rotation, Wyckoff};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

/// Every generic point of a Wyckoff position is whole in this many parts of the cell's vectors.
const PARTS: i64 = 96 * 97;

/// A label, and the character of each coset: 0 unless it is unitary and keeps the site.
pub type SiteIrrep = (String, Vec<Complex64>);

/// The generic point of a Wyckoff position.
pub struct Site {
    pub wyckoff: &'static Wyckoff,
    pub(crate) cosets: &'static Cosets,
    pub(crate) spinor: bool,
    /// Its points in a primitive cell, in [`PARTS`], each with a coset that takes the first one there.
    orbit: Vec<(usize, [i64; 3])>,
    /// The elements that keep the first point, the unitary ones first.
    pub(crate) members: Vec<Element>,
}

fn moved(cosets: &Cosets, g: usize, point: &[i64; 3]) -> [i64; 3] {
    fixed::add(
        &fixed::times_column(&cosets.all[g].operation.rotation, point),
        &cosets.all[g].twelfths.map(|n| n * (PARTS / 12)),
    )
}

/// The lattice translation by which a coset moves a point, in twelfths, if that is all that it does to it.
fn displacement(cosets: &Cosets, g: usize, point: &[i64; 3]) -> Option<[i64; 3]> {
    let gap = fixed::subtract(&moved(cosets, g, point), point);
    gap.iter()
        .all(|n| n % (PARTS / 12) == 0)
        .then(|| gap.map(|n| n / (PARTS / 12)))
        .filter(|t| cosets.has_translation(t))
}

pub fn are_same(first: &[Complex64], second: &[Complex64]) -> bool {
    first
        .iter()
        .zip(second)
        .all(|(a, b)| (a - b).norm_sqr() < NEGLIGIBLE)
}

impl Site {
    pub fn new(cosets: &'static Cosets, wyckoff: &'static Wyckoff, spinor: bool) -> Self {
        let point = wyckoff
            .first
            .generic_point()
            .map(|x| (x * PARTS).to_integer());
        let member = |coset| {
            Some(Element {
                coset,
                shift: displacement(cosets, coset, &point)?.map(|n| -n),
                barred: false,
            })
        };
        let members = (0..cosets.count()).filter_map(member).collect_vec();
        let reaching = cosets.transversal(
            0..cosets.count(),
            &members.iter().map(|g| g.coset).collect_vec(),
        );
        let orbit = reaching
            .into_iter()
            .map(|g| (g, moved(cosets, g, &point)))
            .collect();
        Self {
            wyckoff,
            cosets,
            spinor,
            orbit,
            members,
        }
    }

    pub(crate) fn unitary(&self) -> &[Element] {
        &self.members[..self
            .members
            .partition_point(|g| !self.cosets.is_antiunitary(g.coset))]
    }

    /// The value of a character of the site's group on g carried back by q: on q⁻¹ g q, conjugated if q is antiunitary.
    fn carried(&self, character: &[Complex64], g: usize, q: usize) -> Complex64 {
        let back = self.cosets.conjugate(g.into(), q);
        let value = if self.spinor && back.barred {
            -character[back.coset]
        } else {
            character[back.coset]
        };
        if self.cosets.is_antiunitary(q) {
            value.conj()
        } else {
            value
        }
    }

    /// The irreps of the unitary members, from those at Γ of the symmorphic group that they make with the lattice.
    fn unitary_irreps(&self) -> Result<Vec<SiteIrrep>> {
        type Known = HashMap<(Vec<Rotation>, fixed::Matrix<i64>, [bool; 2]), Vec<SiteIrrep>>;
        // Naming a group takes far longer than the rest, and few kinds of site occur.
        static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
        let cosets = self.cosets;
        let members = self.unitary();
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let operations = members
            .iter()
            .map(|g| cosets.shifted(g.coset, &g.shift))
            .collect_vec();
        let key = (
            operations.iter().map(|g| g.rotation).collect_vec(),
            *cosets.cell(),
            [self.spinor, cosets.axes == fixed::identity()],
        );
        let found = known().get(&key).cloned();
        let on_members = found.map(Ok).unwrap_or_else(|| -> Result<_> {
            let (group, cell) = AnySetting::new(&cosets.group.cell(), &operations)?.identify()?;
            let embedding = Embedding::new(cosets, Cosets::of(group), cell)?;
            let little = LittleGroup::new(embedding.subgroup, Wavevector::ZERO, self.spinor)?;
            let labels = if self.spinor {
                little
                    .irreps
                    .iter()
                    .map(|irrep| irrep.label.clone())
                    .collect()
            } else {
                mulliken(&little)
            };
            let in_order = embedding
                .images
                .iter()
                .enumerate()
                .sorted_by_key(|(_, image)| image.coset)
                .collect_vec();
            let characters = little.irreps.iter().map(|irrep| {
                in_order
                    .iter()
                    .map(|(g, image)| {
                        irrep.matrices[*g].trace() * image.phase(&Wavevector::ZERO, self.spinor)
                    })
                    .collect()
            });
            Ok(known()
                .entry(key)
                .or_insert(labels.into_iter().zip(characters).collect())
                .clone())
        })?;
        let spread = |(label, values): SiteIrrep| {
            let mut character = vec![Complex64::ZERO; cosets.count()];
            members
                .iter()
                .zip(values)
                .for_each(|(g, value)| character[g.coset] = value);
            (label, character)
        };
        Ok(on_members.into_iter().map(spread).collect())
    }

    /// Its irreps, or its corepresentations by Herring's test.
    pub fn irreps(&self) -> Result<Vec<SiteIrrep>> {
        let irreps = self.unitary_irreps()?;
        let antiunitary = &self.members[self.unitary().len()..];
        let Some(a) = antiunitary.first() else {
            return Ok(irreps);
        };
        let joined = |(at, (label, character)): (usize, &SiteIrrep)| {
            let squares = antiunitary.iter().map(|&g| self.cosets.times(g, g));
            if squares
                .map(|g| (character[g.coset] * g.phase(&Wavevector::ZERO, self.spinor)).re)
                .sum::<f64>()
                > NEGLIGIBLE
            {
                return Some((label.clone(), character.clone()));
            }
            let partner = (0..character.len())
                .map(|g| self.carried(character, g, a.coset))
                .collect_vec();
            let (other, _) = irreps[at..]
                .iter()
                .find(|(_, other)| are_same(other, &partner))?;
            Some((
                format!("{label}{}", other.trim_start_matches('-')),
                character.iter().zip(partner).map(|(a, b)| a + b).collect(),
            ))
        };
        Ok(irreps.iter().enumerate().filter_map(joined).collect())
    }

    /// The multiplicities of the band representation that a character of the site's group induces.
    pub fn induced(&self, character: &[Complex64], points: &Points) -> Vec<i64> {
        let mut staying = vec![Vec::new(); self.cosets.count()];
        for ((q, point), g) in iproduct!(&self.orbit, self.unitary()) {
            let there = self.cosets.product(
                self.cosets.product(*q, g.coset),
                self.cosets.all[*q].inverse,
            );
            staying[there].extend(
                displacement(self.cosets, there, point)
                    .map(|shift| (shift, self.carried(character, there, *q))),
            );
        }
        let at_point = |point: &crate::points::Point| {
            let trace = |&g: &usize| {
                staying[g]
                    .iter()
                    .map(|(shift, value)| point.little.k.phase(shift) * value)
                    .sum()
            };
            point.multiplicities(&point.unitary().iter().map(trace).collect_vec())
        };
        points
            .all
            .iter()
            .flat_map(at_point)
            .map(|count| count.round() as i64)
            .collect()
    }

    /// For each of this site's points that the group of a `lower` site keeps, a coset that takes the first one there.
    pub(crate) fn met_by(&self, lower: &Self) -> Vec<usize> {
        /// The lower site's first point lies in the cell, so its line or plane meets every class of point this near.
        const CELLS: i64 = 1;
        let cosets = self.cosets;
        let centrings = self.cosets.group.centrings();
        let keeps = |point: &[i64; 3]| {
            lower.members.iter().all(|g| {
                fixed::add(
                    &moved(cosets, g.coset, point),
                    &g.shift.map(|n| n * (PARTS / 12)),
                ) == *point
            })
        };
        let meets = |(_, point): &&(usize, [i64; 3])| {
            let homes = centrings.iter().map(|c| {
                [0, 1, 2].map(|i| (point[i] + (c[i] * PARTS).to_integer()).rem_euclid(PARTS))
            });
            let mut near = iproduct!(homes, -CELLS..=CELLS, -CELLS..=CELLS, -CELLS..=CELLS);
            lower
                .members
                .iter()
                .all(|g| displacement(cosets, g.coset, point).is_some())
                && near
                    .any(|(home, a, b, c)| keeps(&fixed::add(&home, &[a, b, c].map(|n| n * PARTS))))
        };
        let is_larger = self.members.len() > lower.members.len()
            && self.members.len().is_multiple_of(lower.members.len());
        self.orbit
            .iter()
            .filter(|_| is_larger)
            .filter(meets)
            .map(|(q, _)| *q)
            .collect()
    }

    /// The character of this site's group that one of a `lower` site's induces, where they meet at the point of the coset q.
    pub(crate) fn raised(&self, lower: &Self, character: &[Complex64], q: usize) -> Vec<Complex64> {
        let cosets = self.cosets;
        let mut raised = vec![Complex64::ZERO; self.cosets.count()];
        for (g, h) in iproduct!(self.unitary(), &self.members) {
            raised[g.coset] += self.carried(
                character,
                g.coset,
                cosets.product(h.coset, cosets.all[q].inverse),
            ) / lower.members.len() as f64;
        }
        raised
    }
}
