//! The maximal k of a group, and bands as the multiplicities of the irreps there.

use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_representations::internal::{Cosets, Element, Kind};
use seitz_representations::{Group, LittleGroup, Wavevector};
use std::ops::Range;

/// One arm of a star under the unitary operations.
#[derive(Clone)]
pub struct Point {
    pub little: LittleGroup,
    /// What follows its irreps' labels: its coefficients, if an earlier point has the same name.
    pub suffix: String,
    /// Its irreps' places in a vector of multiplicities.
    pub columns: Range<usize>,
    /// Each irrep's characters on the unitary members.
    characters: Vec<Vec<Complex64>>,
}

/// Where the little group has antiunitary operations, the multiplicities are those of its corepresentations.
#[derive(Clone)]
pub struct Points {
    pub cosets: &'static Cosets,
    pub spinor: bool,
    pub all: Vec<Point>,
}

impl Point {
    pub fn unitary(&self) -> &[usize] {
        &self.little.members[..self.little.unitary_order()]
    }

    /// How often each irrep occurs in a character on the unitary members.
    pub fn multiplicities(&self, character: &[Complex64]) -> Vec<f64> {
        let overlap = |own: &Vec<Complex64>| {
            own.iter()
                .zip(character)
                .map(|(a, b)| (a.conj() * b).re)
                .sum::<f64>()
        };
        self.characters
            .iter()
            .zip(&self.little.irreps)
            .map(|(own, irrep)| overlap(own) / (irrep.norm() * own.len()) as f64)
            .collect()
    }

    /// The character of a unitary element that keeps k, for these multiplicities of its irreps.
    pub fn character(&self, counts: &[i64], g: Element) -> Complex64 {
        let place = self.little.place(g.coset).expect("the element keeps k");
        let sum: Complex64 = self
            .characters
            .iter()
            .zip(counts)
            .map(|(own, &count)| own[place] * count as f64)
            .sum();
        sum * g.phase(&self.little.k, self.little.spinor)
    }

    /// The same at the arm that the coset q takes k to.
    pub fn character_at(&self, q: usize, counts: &[i64], g: usize) -> Complex64 {
        let character = self.character(counts, self.little.cosets.conjugate(g.into(), q));
        if self.little.cosets.is_antiunitary(q) {
            character.conj()
        } else {
            character
        }
    }

    pub fn name(&self) -> String {
        format!("{}{}", self.little.name, self.suffix)
    }
}

impl Points {
    pub fn new(group: &Group, spinor: bool) -> Result<Self> {
        let cosets = group.cosets;
        let mut all = Vec::<Point>::new();
        let tabulated = Kind::all(cosets.group.number)
            .iter()
            .filter(|kind| kind.directions.is_empty());
        let tabulated = tabulated
            .map(|kind| kind.at(&Wavevector::ZERO))
            .collect_vec();
        // A magnetic group's unitary operations may part a star of its family.
        let others = iproduct!(&tabulated, 0..cosets.count())
            .map(|(k, g)| cosets.image(g, k))
            .flat_map(|k| [k, k.negated()]);
        let unitary = (0..cosets.count()).filter(|&g| !cosets.is_antiunitary(g));
        let mut covered = std::collections::HashSet::new();
        for k in tabulated.iter().copied().chain(others).unique() {
            if covered.contains(&k.class(cosets.cell())) {
                continue;
            }
            covered.extend(
                unitary
                    .clone()
                    .map(|g| cosets.image(g, &k).class(cosets.cell())),
            );
            let little = LittleGroup::new(cosets, k, spinor)?;
            let start = all.last().map_or(0, |last| last.columns.end);
            let suffix = if all.iter().any(|known| known.little.name == little.name) {
                k.to_string()
            } else {
                String::new()
            };
            let characters = little
                .irreps
                .iter()
                .map(|irrep| little.characters(irrep))
                .collect_vec();
            all.push(Point {
                columns: start..start + characters.len(),
                little,
                suffix,
                characters,
            });
        }
        Ok(Self {
            cosets,
            spinor,
            all,
        })
    }

    /// The length of a vector of multiplicities.
    pub fn width(&self) -> usize {
        self.all.last().map_or(0, |last| last.columns.end)
    }

    /// The number of bands.
    pub fn dim(&self, counts: &[i64]) -> i64 {
        self.all[0]
            .little
            .irreps
            .iter()
            .zip(counts)
            .map(|(irrep, count)| irrep.dim() as i64 * count)
            .sum()
    }

    /// The multiplicity of each irrep of the unitary little groups that occurs, by label.
    pub fn labelled(&self, counts: &[i64]) -> Vec<(String, i64)> {
        let mut labelled = Vec::new();
        for point in &self.all {
            for (irrep, count) in point
                .little
                .irreps
                .iter()
                .zip(&counts[point.columns.clone()])
                .filter(|(_, count)| **count != 0)
            {
                let sources = irrep.sources.iter().dedup_with_count();
                labelled.extend(sources.map(|(copies, label)| {
                    (format!("{label}{}", point.suffix), copies as i64 * count)
                }));
            }
        }
        labelled
    }

    /// The character of a unitary coset at any k that is equivalent to an arm of one of the points.
    pub fn character(&self, counts: &[i64], k: &Wavevector, g: usize) -> Option<Complex64> {
        let reaches = |(point, q): &(&Point, usize)| {
            self.cosets
                .image(*q, &point.little.k)
                .is_equivalent(k, self.cosets.cell())
        };
        let (point, q) = iproduct!(&self.all, 0..self.cosets.count()).find(reaches)?;
        Some(point.character_at(q, &counts[point.columns.clone()], g))
    }
}
