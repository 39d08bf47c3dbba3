//! The compatibility relations: along a line or plane that an operation (W, w) keeps, its character times exp(2πi k·w)
//! stays as it is.

use crate::points::{Point, Points};
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::{Complex64, fixed};
use seitz_representations::internal::NEGLIGIBLE;
use seitz_representations::{LittleGroup, Wavevector};

/// The coset g keeps the whole segment from one point to an arm of another, which the coset q reaches.
pub struct Link<'a> {
    from: &'a Point,
    to: &'a Point,
    q: usize,
    g: usize,
    step: Wavevector,
}

impl Link<'_> {
    /// By how much the character at the far end differs from what the near end demands.
    pub fn excess(&self, counts: &[i64]) -> Complex64 {
        let near = self
            .from
            .character(&counts[self.from.columns.clone()], self.g.into());
        let far = self
            .to
            .character_at(self.q, &counts[self.to.columns.clone()], self.g);
        far - near
            * self
                .step
                .phase(&self.from.little.cosets.all[self.g].twelfths)
    }
}

impl Points {
    /// Links that together are all the relations, the shortest first.
    pub fn links(&self) -> Vec<Link<'_>> {
        /// A rhombohedral reciprocal lattice repeats after three conventional vectors.
        const FARTHEST: i64 = 3;
        let cosets = self.cosets;
        let mut links = Vec::new();
        let range = -FARTHEST..=FARTHEST;
        let lattice =
            iproduct!(range.clone(), range.clone(), range).map(|n| Wavevector::over(n.into(), 1));
        let twelfths = |k: &Wavevector| k.parts().0.map(|n| 12 * n / k.parts().1);
        let lattice = lattice
            .filter(|n| n.is_equivalent(&Wavevector::ZERO, cosets.cell()))
            .map(|n| twelfths(&n))
            .collect_vec();
        for (from, to) in self
            .all
            .iter()
            .enumerate()
            .flat_map(|(at, from)| self.all[at..].iter().map(move |to| (from, to)))
        {
            for (&g, q) in iproduct!(
                from.unitary(),
                cosets.transversal(0..cosets.count(), to.unitary())
            ) {
                let gap = fixed::subtract(
                    &twelfths(&cosets.image(q, &to.little.k)),
                    &twelfths(&from.little.k),
                );
                let steps = lattice
                    .iter()
                    .map(|n| fixed::add(&gap, n))
                    .filter(|step| fixed::row_times(step, &cosets.all[g].on_k) == *step);
                let distinct = steps.into_grouping_map_by(|step| {
                    fixed::dot(step, &cosets.all[g].twelfths).rem_euclid(144)
                });
                let shortest = distinct
                    .min_by_key(|_, step| fixed::dot(step, step))
                    .into_values()
                    .sorted();
                links.extend(shortest.map(|step| Link {
                    from,
                    to,
                    q,
                    g,
                    step: Wavevector::over(step, 12),
                }));
            }
        }
        // A rotation names a line, which says more than a mirror's plane.
        let rank = |link: &Link| {
            (
                cosets.all[link.g].turn.improper,
                fixed::dot(&twelfths(&link.step), &twelfths(&link.step)),
            )
        };
        links.sort_by_cached_key(rank);
        links
    }

    /// Where bands with these multiplicities must meet others, if anywhere.
    pub fn crossing(&self, counts: &[i64]) -> Result<Option<String>> {
        /// No point with more symmetry has this denominator.
        const PARTS: i64 = 37;
        let links = self.links();
        let Some(Link {
            from, to, g, step, ..
        }) = links
            .iter()
            .find(|link| link.excess(counts).norm() > NEGLIGIBLE)
        else {
            return Ok(None);
        };
        let start = from.little.k;
        let (steps, denominator) = step.parts();
        if *step == Wavevector::ZERO {
            return Ok(Some(format!(
                "an antiunitary operation takes {} to {}, but not the irreps there to each other",
                from.name(),
                to.name()
            )));
        }
        let line = LittleGroup::new(
            self.cosets,
            start.plus(&Wavevector::over(steps, PARTS * denominator))?,
            self.spinor,
        )?;
        let ends = format!(
            "{} = {start} and {} = {}",
            from.name(),
            to.name(),
            start.plus(step)?
        );
        Ok(Some(format!(
            "on {}, between {ends}, where {} has other eigenvalues",
            line.name, self.cosets.all[*g].turn
        )))
    }
}
