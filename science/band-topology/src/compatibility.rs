//! The compatibility relations: along a line or plane that an operation (W, w) keeps, its character
//! times exp(2πi k·w) stays as it is. Bands that break one must meet other bands on the way.

use crate::points::{Point, Points};
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::{Complex64, fixed};
use seitz_representations::groups::Coset;
use seitz_representations::rounding::is_negligible;
use seitz_representations::{LittleGroup, Wavevector};
use std::collections::HashMap;

/// One relation: an operation keeps the whole segment from one point to an arm of another.
pub struct Link<'a> {
    from: &'a Point,
    to: &'a Point,
    /// The coset that takes `to` to that arm.
    to_arm: usize,
    /// The coset that keeps the segment.
    operation: usize,
    /// From the start of the segment to its end.
    step: Wavevector,
}

impl Link<'_> {
    /// By how much the character at the far end differs from what the near end demands.
    pub fn excess(&self, counts: &[i64]) -> Complex64 {
        let g = self.operation;
        let near = self
            .from
            .character(&counts[self.from.columns.clone()], g.into());
        let far = self
            .to
            .character_at(self.to_arm, &counts[self.to.columns.clone()], g);
        far - near * self.step.phase(&self.from.little.cosets.all[g].twelfths)
    }
}

/// The coefficients of a special point, in twelfths.
fn in_twelfths(k: &Wavevector) -> [i64; 3] {
    let (numerators, denominator) = k.parts();
    numerators.map(|n| 12 * n / denominator)
}

/// The steps δ = `gap` + G that an operation (W, w) keeps exactly, for G among `reciprocal`. Steps
/// with the same phase exp(2πi δ·w) give the same relation, so only the shortest of them is kept.
fn distinct_steps(operation: &Coset, gap: &[i64; 3], reciprocal: &[[i64; 3]]) -> Vec<[i64; 3]> {
    let mut shortest = HashMap::new();
    for vector in reciprocal {
        let step = fixed::add(gap, vector);
        if fixed::row_times(&step, &operation.on_k) != step {
            continue;
        }
        // Both factors are in twelfths.
        let phase = fixed::dot(&step, &operation.twelfths).rem_euclid(12 * 12);
        let known = shortest.entry(phase).or_insert(step);
        if fixed::dot(&step, &step) < fixed::dot(known, known) {
            *known = step;
        }
    }
    shortest.into_values().sorted().collect()
}

impl Points {
    /// The reciprocal lattice vectors near Γ, in twelfths.
    fn near_reciprocal_vectors(&self) -> Vec<[i64; 3]> {
        /// A rhombohedral reciprocal lattice repeats after three conventional vectors.
        const FARTHEST: i64 = 3;
        iproduct!(
            -FARTHEST..=FARTHEST,
            -FARTHEST..=FARTHEST,
            -FARTHEST..=FARTHEST
        )
        .map(|whole| Wavevector::over(whole.into(), 1))
        .filter(|k| k.is_equivalent(&Wavevector::ZERO, self.cosets.cell()))
        .map(|k| in_twelfths(&k))
        .collect()
    }

    /// Links that together are all the relations. Those of rotations come first, since a line says
    /// more than a mirror's plane, and among them the shortest.
    pub fn links(&self) -> Vec<Link<'_>> {
        let cosets = self.cosets;
        let reciprocal = self.near_reciprocal_vectors();
        let mut links = Vec::new();
        for (place, from) in self.all.iter().enumerate() {
            for to in &self.all[place..] {
                let arms = cosets.transversal(0..cosets.count(), to.unitary());
                for (&operation, &to_arm) in iproduct!(from.unitary(), &arms) {
                    let end = in_twelfths(&cosets.image(to_arm, &to.little.k));
                    let gap = fixed::subtract(&end, &in_twelfths(&from.little.k));
                    for step in distinct_steps(&cosets.all[operation], &gap, &reciprocal) {
                        links.push(Link {
                            from,
                            to,
                            to_arm,
                            operation,
                            step: Wavevector::over(step, 12),
                        });
                    }
                }
            }
        }
        links.sort_by_cached_key(|link| {
            let step = in_twelfths(&link.step);
            (
                cosets.all[link.operation].turn.improper,
                fixed::dot(&step, &step),
            )
        });
        links
    }

    /// Says where bands with these counts must meet others, if anywhere.
    pub fn crossing(&self, counts: &[i64]) -> Result<Option<String>> {
        /// No point with more symmetry than its line has this denominator.
        const PARTS: i64 = 37;
        let links = self.links();
        let Some(broken) = links
            .iter()
            .find(|link| !is_negligible(link.excess(counts)))
        else {
            return Ok(None);
        };
        let from = broken.from.name();
        let to = broken.to.name();
        if broken.step == Wavevector::ZERO {
            return Ok(Some(format!(
                "an antiunitary operation takes {from} to {to}, but not the irreps there to each other"
            )));
        }
        let start = broken.from.little.k;
        let end = start.plus(&broken.step)?;
        let on_the_way = start.plus(&broken.step.divided(PARTS))?;
        let line = LittleGroup::new(self.cosets, on_the_way, self.spinor)?.name;
        let turn = self.cosets.all[broken.operation].turn;
        Ok(Some(format!(
            "on {line}, between {from} = {start} and {to} = {end}, where {turn} has other eigenvalues"
        )))
    }
}
