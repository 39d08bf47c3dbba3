//! The irreps of a band structure, level by level.

use crate::points::{Point, Points};
use itertools::Itertools;
use seitz_base::{Error, Result, bail, ensure, unknown_name};
use seitz_representations::internal::spelling;
use seitz_symmetry::Wyckoff;
use std::ops::Range;

/// Bands that symmetry or chance makes degenerate at one point.
#[derive(Clone, Debug)]
pub struct Level {
    pub bands: Range<usize>,
    /// For each of the point's corepresentations, how often each of its one or two unitary irreps occurs.
    pub halves: Vec<[i64; 2]>,
}

pub struct Bands {
    pub points: Points,
    /// For each point, from the lowest; `None` where an antiunitary operation gives it from another.
    pub(crate) levels: Vec<Option<Vec<Level>>>,
    /// The bands that are judged.
    pub range: Range<usize>,
    /// The atoms' positions, if they are known.
    pub occupied: Option<Vec<&'static Wyckoff>>,
}

impl Level {
    pub fn empty(point: &Point, bands: Range<usize>) -> Self {
        Self {
            bands,
            halves: vec![[0; 2]; point.columns.len()],
        }
    }

    /// Adds copies of an irrep or a corepresentation, if the point has one with this label, and gives their dimension.
    pub fn add(&mut self, point: &Point, label: &str, copies: i64) -> Option<i64> {
        let is_it = |known: &str| known.eq_ignore_ascii_case(label);
        point
            .little
            .irreps
            .iter()
            .zip(&mut self.halves)
            .find_map(|(irrep, halves)| {
                let dim = irrep.dim() as i64;
                match irrep.sources.iter().position(|source| is_it(source)) {
                    Some(half) if irrep.sources.len() == 2 => {
                        halves[half] += copies;
                        Some(copies * dim / 2)
                    }
                    found => {
                        (found.is_some() || is_it(&irrep.label) || is_it(&irrep.sources.concat()))
                            .then(|| {
                                *halves = halves.map(|count| count + copies);
                                copies * dim
                            })
                    }
                }
            })
    }
}

impl Bands {
    /// Refuses a point that neither has levels nor is the image of one that has.
    pub(crate) fn new(
        points: Points,
        levels: Vec<Option<Vec<Level>>>,
        range: Range<usize>,
    ) -> Result<Self> {
        let bands = Self {
            points,
            levels,
            range,
            occupied: None,
        };
        let missing = bands
            .points
            .all
            .iter()
            .filter(|point| bands.source(point).is_none());
        let missing = missing
            .map(|point| format!("{} = {}", point.name(), point.little.k))
            .join(", ");
        ensure!(
            missing.is_empty(),
            "there are no irreps at {missing}; bandreps.kpoints lists the k that {} needs",
            bands.points.cosets.group
        );
        Ok(bands)
    }

    /// From the multiplicities of irreps, by label.
    pub fn typed(points: Points, irreps: &[(String, i64)]) -> Result<Self> {
        /// Keeps every sum of the verdict far within 64 bits.
        const MAX_MULTIPLICITY: i64 = 100_000;
        let mut levels = points
            .all
            .iter()
            .map(|point| (Level::empty(point, 0..0), 0))
            .collect_vec();
        for (label, copies) in irreps {
            ensure!(
                (0..=MAX_MULTIPLICITY).contains(copies),
                "the multiplicity of {label} must be from 0 to {MAX_MULTIPLICITY}"
            );
            let (stem, suffix) = label.split_at(label.find('(').unwrap_or(label.len()));
            let mut candidates = points
                .all
                .iter()
                .zip(&mut levels)
                .filter(|(point, _)| point.suffix == suffix);
            let added = candidates.find_map(|(point, (level, dim))| {
                level
                    .add(point, &spelling(stem), *copies)
                    .map(|more| *dim += more)
            });
            if added.is_none() {
                let known = points.labelled(&vec![1; points.width()]);
                let hint = if label.starts_with('-') == points.spinor {
                    ""
                } else {
                    ". A label has a leading - if, and only if, `spinor` is true"
                };
                bail!(
                    "{}{hint}",
                    unknown_name(
                        "irrep",
                        label,
                        known.iter().map(|(label, _)| label.as_str())
                    )
                );
            }
        }
        let dims = points
            .all
            .iter()
            .zip(&levels)
            .map(|(point, (_, dim))| (point.name(), *dim))
            .filter(|(_, dim)| *dim > 0)
            .collect_vec();
        let (first, count) = dims
            .first()
            .cloned()
            .ok_or_else(|| Error::new("there are no irreps"))?;
        if let Some((name, other)) = dims.iter().find(|(_, dim)| *dim != count) {
            bail!(
                "the numbers of bands differ: there are {count} at {first}, but {other} at {name}"
            );
        }
        let range = 0..count as usize;
        let levels = levels.into_iter().map(|(level, dim)| {
            (dim > 0).then(|| {
                vec![Level {
                    bands: range.clone(),
                    ..level
                }]
            })
        });
        Self::new(points, levels.collect(), range)
    }

    /// The place of a point with levels, and a coset that takes it to this one.
    fn source(&self, point: &Point) -> Option<(usize, usize)> {
        let cosets = self.points.cosets;
        let reaches = |&(q, at): &(usize, usize)| {
            cosets
                .image(q, &self.points.all[at].little.k)
                .is_equivalent(&point.little.k, cosets.cell())
        };
        (0..cosets.count())
            .cartesian_product(self.levels.iter().positions(Option::is_some).collect_vec())
            .find(reaches)
            .map(|(q, at)| (at, q))
    }

    fn counts_at(&self, at: usize, range: &Range<usize>) -> std::result::Result<Vec<i64>, String> {
        let point = &self.points.all[at];
        let Some(levels) = &self.levels[at] else {
            let (source, q) = self.source(point).unwrap_or_default();
            let counts = self.counts_at(source, range)?;
            let character = point
                .unitary()
                .iter()
                .map(|&g| self.points.all[source].character_at(q, &counts, g))
                .collect_vec();
            return Ok(point
                .multiplicities(&character)
                .iter()
                .map(|count| count.round() as i64)
                .collect());
        };
        let cut = || {
            format!(
                "at {} = {}, where the bands hold only a part of a degenerate level",
                point.name(),
                point.little.k
            )
        };
        let within = levels
            .iter()
            .filter(|level| level.bands.start < range.end && range.start < level.bands.end);
        if within.clone().map(|level| level.bands.len()).sum::<usize>() != range.len() {
            return Err(cut());
        }
        let count = |(place, irrep): (usize, &seitz_representations::Irrep)| {
            let [first, second] = [0, 1].map(|half| {
                within
                    .clone()
                    .map(|level| level.halves[place][half])
                    .sum::<i64>()
            });
            let is_doubled = irrep.sources.len() == 2 && irrep.sources[0] == irrep.sources[1];
            (if is_doubled {
                (first + second) % 2 == 0
            } else {
                first == second
            })
            .then_some((first + second) / 2)
            .ok_or_else(cut)
        };
        point.little.irreps.iter().enumerate().map(count).collect()
    }

    /// The multiplicities of some of the bands, or where they meet others at a point.
    pub(crate) fn counts(&self, range: &Range<usize>) -> std::result::Result<Vec<i64>, String> {
        (0..self.levels.len())
            .map(|at| self.counts_at(at, range))
            .flatten_ok()
            .collect()
    }
}
