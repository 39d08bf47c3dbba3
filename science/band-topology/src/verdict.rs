//! Whether bands can come from atomic orbitals, and why.

use crate::bands::Bands;
use crate::table::{BandRep, Table};
use itertools::{Itertools, iproduct};
use seitz_base::{Error, Result, choice};
use seitz_math::integer::{Span, cheapest_combination};
use seitz_math::{Rational, fixed};
use seitz_representations::Wavevector;
use std::ops::Range;

choice! {
    /// What the irreps of some bands are: a sum of band representations, a difference of them, neither, or no
    /// solution of the compatibility relations.
    pub enum Kind { Atomic = "atomic", Fragile = "fragile", Topological = "topological", Semimetal = "semimetal" }
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub bands: Range<usize>,
    pub kind: Kind,
    /// The multiplicities, unless the bands cut a degenerate level.
    pub counts: Option<Vec<i64>>,
    /// One for each factor of the indicator group; none for a semimetal.
    pub indicators: Vec<i64>,
    /// With inversion: (z2w,1, z2w,2, z2w,3, z4) in CDML's primitive cell (Song, Zhang, Fang and Fang 2018).
    pub parities: Option<[i64; 4]>,
    /// One way to write atomic or fragile bands.
    pub decomposition: Vec<(BandRep, i64)>,
    /// Where the bands of a semimetal must meet others.
    pub crossing: Option<String>,
    /// For atomic bands on known atoms: whether no orbitals on those atoms have their irreps.
    pub is_obstructed: Option<bool>,
}

/// The fewest of the `candidates` that add up to `counts`. With `signs`, they may be subtracted, as few bands as can be.
fn sum_of(
    candidates: &[BandRep],
    counts: &[i64],
    signs: bool,
) -> Result<Option<Vec<(BandRep, i64)>>> {
    let fits = |own: &&BandRep| signs || own.counts.iter().zip(counts).all(|(a, b)| a <= b);
    let usable = candidates
        .iter()
        .filter(fits)
        .unique_by(|own| &own.counts)
        .collect_vec();
    let mut rows = usable.iter().map(|own| own.counts.clone()).collect_vec();
    // Branching would go on for long where only the integers forbid a sum.
    let Some(any) = Span::of(&rows, counts.len())?.combination(counts) else {
        return Ok(None);
    };
    let mut costs = vec![i64::from(!signs); rows.len()];
    for own in usable.iter().filter(|_| signs) {
        rows.push(own.counts.iter().map(|count| -count).collect());
        costs.push(own.counts.iter().sum());
    }
    let net = |found: Vec<i64>| {
        (0..usable.len())
            .map(|at| found[at] - found.get(usable.len() + at).unwrap_or(&0))
            .collect_vec()
    };
    let found = match cheapest_combination(&rows, &costs, counts) {
        Err(_) if signs => Some(any),
        outcome => outcome?.map(net),
    };
    Ok(found.map(|found| {
        usable
            .into_iter()
            .cloned()
            .zip(found)
            .filter(|(_, count)| *count != 0)
            .collect()
    }))
}

impl Table {
    /// The odd states at the points that inversion keeps; with spin and time reversal, their Kramers pairs.
    fn parities(&self, counts: &[i64]) -> Option<[i64; 4]> {
        let cosets = self.points.cosets;
        let dim = self.points.dim(counts);
        let inversion = cosets
            .all
            .iter()
            .position(|g| g.turn.kind() == "-1" && !g.operation.antiunitary)?;
        let is_paired =
            self.points.spinor && cosets.group.grey().is_some() && !cosets.group.is_unitary();
        let to_conventional = fixed::inverse(&fixed::transpose(&cosets.group.cell()));
        let mut sums = [0; 4];
        for halves in iproduct!(0..2, 0..2, 0..2).map(<[i64; 3]>::from) {
            let k = Wavevector::new(fixed::row_times(
                &halves.map(|n| Rational::new(n, 2)),
                &to_conventional,
            ))
            .ok()?;
            let odd = (dim - self.points.character(counts, &k, inversion)?.re.round() as i64)
                / if is_paired { 4 } else { 2 };
            sums.iter_mut()
                .zip(halves.into_iter().chain([1]))
                .for_each(|(sum, counted)| *sum += counted * odd);
        }
        Some([sums[0] % 2, sums[1] % 2, sums[2] % 2, sums[3] % 4])
    }

    /// The verdict on some of the bands, whose points are this table's.
    pub fn judge(&self, bands: &Bands, range: Range<usize>) -> Result<Verdict> {
        let counts = bands.counts(&range);
        let mut verdict = Verdict {
            bands: range,
            kind: Kind::Semimetal,
            counts: counts.clone().ok(),
            indicators: Vec::new(),
            parities: None,
            decomposition: Vec::new(),
            crossing: counts.clone().err(),
            is_obstructed: None,
        };
        let Ok(counts) = counts else {
            return Ok(verdict);
        };
        let Some(coordinates) = self.span.coordinates(&counts) else {
            let unexplained = || {
                Error::new(
                    "the irreps meet every compatibility relation, but are no combination of band representations",
                )
            };
            return Ok(Verdict {
                crossing: Some(self.points.crossing(&counts)?.ok_or_else(unexplained)?),
                ..verdict
            });
        };
        let factors = coordinates
            .iter()
            .zip(&self.span.diagonal)
            .filter(|(_, order)| **order > 1);
        (verdict.indicators, verdict.parities) = (
            factors.map(|(x, &order)| x.rem_euclid(order)).collect(),
            self.parities(&counts),
        );
        if verdict.indicators.iter().any(|&indicator| indicator != 0) {
            return Ok(Verdict {
                kind: Kind::Topological,
                ..verdict
            });
        }
        let Some(sum) = sum_of(&self.elementary, &counts, false)? else {
            return Ok(Verdict {
                kind: Kind::Fragile,
                decomposition: sum_of(&self.elementary, &counts, true)?.unwrap_or_default(),
                ..verdict
            });
        };
        let on_atoms = bands
            .occupied
            .as_ref()
            .map(|positions| sum_of(&self.on_positions(positions)?, &counts, false))
            .transpose()?;
        let is_obstructed = on_atoms.as_ref().map(Option::is_none);
        Ok(Verdict {
            kind: Kind::Atomic,
            decomposition: on_atoms.flatten().unwrap_or(sum),
            is_obstructed,
            ..verdict
        })
    }

    /// The smallest groups that symmetry lets be isolated, from the lowest. The last one may be what is left.
    pub fn isolated(&self, bands: &Bands) -> Vec<Range<usize>> {
        let mut groups = Vec::new();
        let mut start = bands.range.start;
        for end in bands.range.start + 1..=bands.range.end {
            if end == bands.range.end
                || bands
                    .counts(&(start..end))
                    .is_ok_and(|counts| self.span.coordinates(&counts).is_some())
            {
                groups.push(start..end);
                start = end;
            }
        }
        groups
    }
}
