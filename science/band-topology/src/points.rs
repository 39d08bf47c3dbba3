//! The maximal k of a group, and bands as the multiplicities of the irreps there.

use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::{Complex64, fixed};
use seitz_representations::groups::{Cosets, Element};
use seitz_representations::little_groups::KType;
use seitz_representations::{Group, LittleGroup, Wavevector};
use std::collections::HashSet;
use std::ops::Range;

/// A special point of the zone, which stands for its star under the unitary operations.
#[derive(Clone)]
pub struct Point {
    pub little: LittleGroup,
    /// What follows its irreps' labels: its coefficients, if an earlier point has the same name.
    pub suffix: String,
    /// Its irreps' places in a vector of counts.
    pub columns: Range<usize>,
    /// Each irrep's characters on the unitary members.
    characters: Vec<Vec<Complex64>>,
}

/// The points at which the irreps of bands are needed. Where a little group has antiunitary
/// operations, the counts are those of its corepresentations.
#[derive(Clone)]
pub struct Points {
    /// The group.
    pub cosets: &'static Cosets,
    /// Whether the irreps are double-valued.
    pub spinor: bool,
    /// The points, Γ first.
    pub all: Vec<Point>,
}

impl Point {
    /// `earlier` holds the points before it.
    fn new(little: LittleGroup, earlier: &[Self]) -> Self {
        let start = earlier.last().map_or(0, |last| last.columns.end);
        let is_name_taken = earlier.iter().any(|other| other.little.name == little.name);
        Self {
            suffix: if is_name_taken {
                little.k.to_string()
            } else {
                String::new()
            },
            columns: start..start + little.irreps.len(),
            characters: little
                .irreps
                .iter()
                .map(|irrep| little.characters(irrep))
                .collect(),
            little,
        }
    }

    /// The unitary cosets that keep its k.
    pub fn unitary(&self) -> &[usize] {
        self.little.unitary_members()
    }

    /// How often each irrep occurs in a character on the unitary members, without rounding.
    pub fn multiplicities(&self, character: &[Complex64]) -> Vec<f64> {
        let mut multiplicities = Vec::new();
        for (irrep, own) in self.little.irreps.iter().zip(&self.characters) {
            let overlap: f64 = own
                .iter()
                .zip(character)
                .map(|(a, b)| (a.conj() * b).re)
                .sum();
            multiplicities.push(overlap / (irrep.norm() * own.len()) as f64);
        }
        multiplicities
    }

    /// The same, rounded.
    pub(crate) fn counts(&self, character: &[Complex64]) -> Vec<i64> {
        self.multiplicities(character)
            .iter()
            .map(|count| count.round() as i64)
            .collect()
    }

    /// The character of a unitary element that keeps k, for these counts of its own irreps.
    pub fn character(&self, counts: &[i64], g: Element) -> Complex64 {
        let place = self.little.place(g.coset).expect("the element keeps k");
        let mut sum = Complex64::ZERO;
        for (characters, &count) in self.characters.iter().zip(counts) {
            sum += characters[place] * count as f64;
        }
        sum * g.phase(&self.little.k, self.little.spinor)
    }

    /// The character of the coset g at the arm that the coset q takes k to. It is that of q⁻¹ g q
    /// at k.
    pub fn character_at(&self, q: usize, counts: &[i64], g: usize) -> Complex64 {
        let cosets = self.little.cosets;
        let at_k = self.character(counts, cosets.conjugate(g.into(), q));
        cosets.conjugate_if_antiunitary(q, at_k)
    }

    /// `X`, or `X(1/2,0,0)` for a second point of that name.
    pub fn name(&self) -> String {
        format!("{}{}", self.little.name, self.suffix)
    }
}

impl Points {
    /// The special points of a group, with their single-valued or else double-valued irreps.
    pub fn new(group: &Group, spinor: bool) -> Result<Self> {
        let cosets = group.cosets;
        let tabulated = KType::points(cosets.group.number);
        // A magnetic group's unitary operations may reach only a part of a tabulated star.
        let other_arms = iproduct!(tabulated.clone(), 0..cosets.count())
            .map(|(k, g)| cosets.image(g, &k))
            .flat_map(|arm| [arm, arm.negated()]);

        let mut all = Vec::new();
        let mut covered = HashSet::new();
        for k in tabulated.chain(other_arms).unique() {
            if covered.contains(&k.class(cosets.cell())) {
                continue;
            }
            for g in (0..cosets.count()).filter(|&g| !cosets.is_antiunitary(g)) {
                covered.insert(cosets.image(g, &k).class(cosets.cell()));
            }
            all.push(Point::new(LittleGroup::new(cosets, k, spinor)?, &all));
        }
        Ok(Self {
            cosets,
            spinor,
            all,
        })
    }

    /// The length of a vector of counts.
    pub fn width(&self) -> usize {
        self.all.last().map_or(0, |last| last.columns.end)
    }

    /// The number of bands that some counts hold at Γ.
    pub fn dim(&self, counts: &[i64]) -> i64 {
        let at_gamma = self.all[0].little.irreps.iter().zip(counts);
        at_gamma
            .map(|(irrep, count)| irrep.dim() as i64 * count)
            .sum()
    }

    /// Whether the group holds time reversal by itself.
    pub fn has_time_reversal(&self) -> bool {
        let group = self.cosets.group;
        !group.is_unitary() && group.grey().is_some()
    }

    /// The multiplicity of each irrep of the unitary little groups that occurs, by label.
    pub fn labelled(&self, counts: &[i64]) -> Vec<(String, i64)> {
        let mut labelled = Vec::new();
        for point in &self.all {
            for (irrep, &count) in point
                .little
                .irreps
                .iter()
                .zip(&counts[point.columns.clone()])
            {
                if count == 0 {
                    continue;
                }
                // A corepresentation of type b holds one irrep twice.
                for (copies, label) in irrep.sources.iter().dedup_with_count() {
                    labelled.push((format!("{label}{}", point.suffix), copies as i64 * count));
                }
            }
        }
        labelled
    }

    /// The character of a unitary coset at any k that is equivalent to an arm of one of the points.
    pub fn character(&self, counts: &[i64], k: &Wavevector, g: usize) -> Option<Complex64> {
        let (point, q) = iproduct!(&self.all, 0..self.cosets.count())
            .find(|(point, q)| self.cosets.takes(*q, &point.little.k, k))?;
        Some(point.character_at(q, &counts[point.columns.clone()], g))
    }

    /// Each point in the basis dual to the cell of the structure that `group` comes from, or else to
    /// the user's setting.
    pub fn in_cell(&self, group: &Group) -> Result<Vec<[f64; 3]>> {
        let mut coefficients = Vec::new();
        for point in &self.all {
            let k = match group.in_structure {
                Some(default_cell) => point
                    .little
                    .k
                    .rebased(&fixed::inverse(&default_cell.basis))?,
                None => group.shown(&point.little.k)?,
            };
            coefficients.push(k.floats());
        }
        Ok(coefficients)
    }
}
