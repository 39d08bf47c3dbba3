//! Paths through the Brillouin zone, with k in the basis dual to the cell that was given.

mod plane;
mod route;
mod space;
mod table;

pub use route::{Route, spelt};
pub(crate) use table::{Point, Standard, ascii};

use seitz_base::{Array, Context, Result, bail, ensure};
use seitz_math::fixed;
use seitz_symmetry::Sites;
use seitz_symmetry::{Lattice, Moments, Structure};
use std::f64::consts::TAU;

const MAX_POINTS: usize = 10_000_000;

/// A corner of a path. Two neighbouring ticks at one distance are a jump.
#[derive(Clone, Debug)]
pub struct Tick {
    /// Its name, such as Γ or X₁.
    pub label: String,
    /// Its coordinates, in the basis dual to the given cell.
    pub k: Vec<f64>,
    /// Its place in `kpoints`, counted from 0.
    pub index: usize,
}
/// Points along straight lines in the Brillouin zone.
#[derive(Clone, Debug)]
pub struct Path {
    /// The points, in the basis dual to the given cell.
    pub kpoints: Array<f64, 2>,
    /// How far along the path each point is, in 1/Å with 2π included.
    pub distances: Vec<f64>,
    /// The corners.
    pub ticks: Vec<Tick>,
}

/// The standard points and path of a structure's magnetic cell. Without `time_reversal`, the path of a
/// three-dimensional crystal that lacks inversion goes on through the points at −k.
pub(crate) fn standard(sites: &Sites, time_reversal: bool, context: &Context) -> Result<Standard> {
    match sites.structure.lattice.dimension() {
        1 => Standard::of(&plane::chain()),
        2 => Standard::of(&plane::classify(&sites.symmetry()?)),
        3 => {
            let crystal = Sites {
                structure: coloured(&sites.structure),
                ..*sites
            };
            let symmetry = crystal.space_group(context)?;
            let cells = crystal.structure.species.len() / symmetry.primitive.species.len();
            if cells > 1 {
                context.warn(format!(
                    "the cell holds {cells} primitive ones: the path runs through their zone, and its bands are folded. \
                     crystal.write with `primitive: true` gives the primitive cell"
                ));
            }
            let mut standard =
                Standard::of(&space::classify(&symmetry, &sites.structure.lattice)?)?;
            if !time_reversal
                && symmetry
                    .operations
                    .iter()
                    .all(|operation| fixed::trace(&operation.rotation) != -3)
            {
                let inverted: Vec<_> = standard
                    .runs
                    .iter()
                    .map(|run| run.iter().map(Point::inverted).collect())
                    .collect();
                standard.runs.extend(inverted);
            }
            Ok(standard)
        }
        dimension => bail!("a path needs a lattice of up to 3 dimensions, not {dimension}"),
    }
}

/// With atoms of different moments as different species, so that the primitive cell is the magnetic one.
fn coloured(structure: &Structure) -> Structure {
    /// Files give moments to two or three decimals.
    const SAME_MOMENT: f64 = 0.01;
    let moments = match &structure.moments {
        None => return structure.clone(),
        Some(Moments::Collinear(sizes)) => sizes.iter().map(|&size| [0.0, 0.0, size]).collect(),
        Some(Moments::Vectors(vectors)) => vectors.clone(),
    };
    let first_alike = |moment| {
        moments
            .iter()
            .position(|other| fixed::norm(&fixed::subtract(other, moment)) < SAME_MOMENT)
    };
    let species = structure
        .species
        .iter()
        .zip(&moments)
        .map(|(name, moment)| format!("{name} {:?}", first_alike(moment)));
    Structure {
        species: species.collect(),
        moments: None,
        ..structure.clone()
    }
}

impl Path {
    /// `points` points, spaced about evenly, or more if the corners alone need more.
    pub(crate) fn along(runs: &[Vec<Point>], lattice: &Lattice, points: usize) -> Result<Self> {
        ensure!(
            (2..=MAX_POINTS).contains(&points),
            "points must be at least 2 and at most {MAX_POINTS}, not {points}"
        );
        ensure!(
            runs.iter().all(|run| run.len() >= 2),
            "a path needs at least two points, also between its jumps"
        );
        let dimension = lattice.dimension();
        let dual = fixed::padded::<_, 3>(&lattice.reciprocal());
        let length = |ends: &[Point]| {
            TAU * fixed::norm(&fixed::row_times(
                &fixed::subtract(&ends[1].k, &ends[0].k),
                &dual,
            ))
        };
        let whole: f64 = runs.iter().flat_map(|run| run.windows(2)).map(length).sum();
        ensure!(
            whole > 0.0 && whole.is_finite(),
            "the path must have a finite length above zero"
        );
        // Rounding the running total of the spare points, and not each segment's share, makes them add up.
        let spare = points.saturating_sub(runs.iter().map(Vec::len).sum());
        let spent = |walked: f64| (walked / whole * spare as f64).round() as usize;
        let mut kpoints = Vec::new();
        let mut distances = Vec::new();
        let mut ticks = Vec::new();
        let mut walked = 0.0;
        for run in runs {
            for (place, end) in run.iter().enumerate() {
                if place > 0 {
                    let start = run[place - 1].k;
                    let length = length(&run[place - 1..]);
                    let steps = 1 + spent(walked + length) - spent(walked);
                    for share in (1..steps).map(|step| step as f64 / steps as f64) {
                        kpoints.extend(
                            (0..dimension).map(|i| start[i] + share * (end.k[i] - start[i])),
                        );
                        distances.push(walked + share * length);
                    }
                    walked += length;
                }
                ticks.push(Tick {
                    label: end.label.clone(),
                    k: end.k[..dimension].into(),
                    index: distances.len(),
                });
                kpoints.extend(&end.k[..dimension]);
                distances.push(walked);
            }
        }
        Ok(Self {
            kpoints: Array::new([distances.len(), dimension], kpoints),
            distances,
            ticks,
        })
    }

    /// Whether the path jumps from one tick to the next. The ticks lie within `distances`.
    pub(crate) fn jumps(&self, ends: &[Tick]) -> bool {
        self.distances[ends[0].index] == self.distances[ends[1].index]
    }
}
