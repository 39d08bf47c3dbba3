//! Finds the band path among a run's k-points, and names its corners.

use crate::Run;
use itertools::{Itertools, iproduct};
use seitz_base::{Array, Context, Result};
use seitz_brillouin::{Path, Tick, special_points};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{DEFAULT_SYMPREC, Sites, Structure, search};
use std::f64::consts::TAU;

/// Two steps lie on one line if the sine between them is below this, which allows for k with four decimals.
const STRAIGHT: f64 = 0.03;
/// Two lines have different directions if the sine between them is above this.
const TURNED: f64 = 0.2;
/// A shorter step, in 1/Å, repeats a point.
const REPEATED: f64 = 1e-5;
/// A step on no line is a jump if it is this many times as long as the steps around it.
const JUMP: f64 = 1.6;
/// A corner is a special point if its fractional k is this near, so that 0.333 is 1/3.
/// A point within a line must be nearer, or its neighbours would be named too.
const NEAR_CORNER: f64 = 1.5e-3;
const NEAR_WITHIN: f64 = 2e-5;

/// The way from one point to the next.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Along a line, by this much in 1/Å.
    Walk(f64),
    /// To the same point again, as where VASP's lines meet.
    Stay,
    Jump,
}

/// The steps between some points, and whether each goes straight on from the one before.
struct Walk {
    steps: Vec<Step>,
    goes_on: Vec<bool>,
}

impl Walk {
    /// None unless most points lie on lines. `dual` has the reciprocal lattice vectors as rows, without 2π.
    fn through(kpoints: &[[f64; 3]], dual: &Matrix<f64>) -> Option<Self> {
        let between =
            |(from, to)| fixed::row_times(&fixed::subtract(to, from), dual).map(|x| TAU * x);
        let vectors = kpoints.iter().tuple_windows().map(between).collect_vec();
        let lengths = vectors.iter().map(fixed::norm).collect_vec();
        // Along one line the steps are alike, to within the factor by which two segments' spacings may differ.
        let is_straight = |(a, b): (&[f64; 3], &[f64; 3])| {
            let [first, second] = [a, b].map(fixed::norm);
            first.min(second) > REPEATED
                && fixed::dot(a, b) > 0.0
                && fixed::norm(&fixed::cross(a, b)) < STRAIGHT * first * second
                && first.max(second) < JUMP * first.min(second)
        };
        let straight = vectors.iter().tuple_windows().map(is_straight);
        let goes_on = [false]
            .into_iter()
            .chain(straight)
            .chain([false])
            .collect_vec();

        let is_on_line = |index: usize| goes_on[index] || goes_on[index + 1];
        let on_lines = (0..vectors.len())
            .filter(|&index| is_on_line(index))
            .collect_vec();
        let moves = lengths.iter().filter(|&&length| length > REPEATED).count();
        if on_lines.is_empty() || 3 * on_lines.len() < 2 * moves {
            return None;
        }
        let step = |(index, &length): (usize, &f64)| {
            let after = on_lines.partition_point(|&other| other < index);
            let around = on_lines[after.saturating_sub(1)..].iter().take(2);
            let spacing = around.map(|&other| lengths[other]).fold(0.0, f64::max);
            match length {
                ..=REPEATED => Step::Stay,
                _ if is_on_line(index) || length < JUMP * spacing => Step::Walk(length),
                _ => Step::Jump,
            }
        };
        Some(Self {
            steps: lengths.iter().enumerate().map(step).collect(),
            goes_on,
        })
    }
}

/// The special points of a crystal, and the rotations that make other points equal to them.
#[derive(Default)]
struct SpecialPoints {
    /// Each name with its k.
    points: Vec<(String, Vec<f64>)>,
    rotations: Vec<Matrix<f64>>,
}

impl SpecialPoints {
    /// Those of the run's own zone: the crystal's if its cell is primitive, and otherwise the bare lattice's.
    fn of(run: &Run) -> Result<Self> {
        let Some(lattice) = &run.lattice else {
            return Ok(Self::default());
        };
        let mut structure = run
            .structure
            .clone()
            .unwrap_or_else(|| Structure::bare(lattice.clone()));
        structure.moments = None;
        let mut symmetry = search::symmetry(&structure, DEFAULT_SYMPREC)?;
        if symmetry.primitive.species.len() < structure.species.len() {
            structure = Structure::bare(lattice.clone());
            symmetry = search::symmetry(&structure, DEFAULT_SYMPREC)?;
        }
        let sites = Sites {
            structure,
            symprec: Some(DEFAULT_SYMPREC),
        };
        // The warnings of a standard path are not about the run's own.
        let points = special_points(&sites, &Context::serial())?;
        let rotations = iproduct!([1.0, -1.0], &symmetry.operations)
            .map(|(sign, g)| fixed::map(&g.rotation, |w| sign * w as f64));
        Ok(Self {
            points,
            rotations: rotations.collect(),
        })
    }

    /// The name of k. Names differ between points such as K and U that only a reciprocal lattice vector makes equal,
    /// so a match without one comes first.
    fn name(&self, k: &[f64; 3], tolerance: f64) -> Option<String> {
        let matching = |wrap: fn(f64) -> f64| {
            let found = iproduct!(&self.points, &self.rotations).find(|((_, point), rotation)| {
                let image = fixed::row_times(&fixed::padded_vector(point), rotation);
                fixed::subtract(k, &image)
                    .iter()
                    .all(|&x| wrap(x).abs() < tolerance)
            });
            found.map(|((name, _), _)| name.clone())
        };
        let is_origin = k.iter().all(|x| x.abs() < tolerance);
        let origin = is_origin.then(|| "Γ".to_string());
        origin
            .or_else(|| matching(|x| x))
            .or_else(|| matching(|x| x - x.round()))
    }
}

/// A label from a KPOINTS file, as it is printed.
fn printed(label: &str) -> String {
    match label.trim_start_matches('\\').to_uppercase().as_str() {
        "GAMMA" | "GM" => "Γ".into(),
        _ => label.into(),
    }
}

impl Run {
    fn kpoints_of(&self, points: &[usize]) -> Vec<[f64; 3]> {
        points.iter().map(|&point| self.kpoints[point]).collect()
    }

    fn walk_through(&self, kpoints: &[[f64; 3]]) -> Option<Walk> {
        Walk::through(kpoints, &fixed::transpose(&fixed::inverse(&self.cell())))
    }

    /// Whether some points lie on lines of several directions. The lines of a grid are all parallel.
    pub(crate) fn lines_turn(&self, points: &[usize]) -> bool {
        let kpoints = self.kpoints_of(points);
        let Some(walk) = self.walk_through(&kpoints) else {
            return false;
        };
        let within_lines = walk.goes_on.iter().positions(|&goes_on| goes_on);
        let steps = within_lines.map(|at| fixed::subtract(&kpoints[at + 1], &kpoints[at]));
        steps.tuple_windows().any(|(a, b)| {
            fixed::norm(&fixed::cross(&a, &b)) > TURNED * fixed::norm(&a) * fixed::norm(&b)
        })
    }

    /// The path, with the numbers that its points have in the run. Points without weight that follow a grid, as a
    /// hybrid functional needs them, are the path by themselves.
    pub fn path(&self, context: &Context) -> Option<(Path, Vec<usize>)> {
        let mut points = self.weightless_points();
        let is_beside_grid = !points.is_empty();
        if !is_beside_grid {
            points = (0..self.kpoints.len()).collect();
        }
        let kpoints = self.kpoints_of(&points);
        let walk = self.walk_through(&kpoints)?;
        // A grid is lines too, with jumps between them.
        if !is_beside_grid && walk.steps.contains(&Step::Jump) && self.has_grid() {
            return None;
        }
        if self.lattice.is_none() {
            context.warn(
                "the file has no cell, so the path's lengths are those of its fractional k, and its points have \
                 no names; give the run as `{path, structure}`",
            );
        }
        let special = SpecialPoints::of(self).unwrap_or_else(|why| {
            context.warn(format!("the path's points have no names: {why}"));
            SpecialPoints::default()
        });

        let mut distances = vec![0.0];
        for (index, step) in walk.steps.iter().enumerate() {
            let length = if let Step::Walk(length) = step {
                *length
            } else {
                0.0
            };
            distances.push(distances[index] + length);
        }
        let mut ticks = Vec::new();
        for (index, k) in kpoints.iter().enumerate() {
            let given = self
                .labels
                .iter()
                .find(|(point, _)| *point == points[index]);
            let given = given
                .map(|(_, label)| printed(label))
                .filter(|label| !label.is_empty());
            let label = given.or_else(|| match walk.goes_on[index] {
                true => special.name(k, NEAR_WITHIN),
                false => Some(special.name(k, NEAR_CORNER).unwrap_or_else(|| spelt(k))),
            });
            ticks.extend(label.map(|label| Tick {
                label,
                k: k.to_vec(),
                index,
            }));
        }
        let path = Path {
            kpoints: Array::new([points.len(), 3], kpoints.into_flattened()),
            distances,
            ticks,
        };
        Some((path, points))
    }
}

/// A point as an axis has room for it: each coordinate a simple fraction, or else three decimals.
fn spelt(k: &[f64; 3]) -> String {
    let coordinate = |&x: &f64| match seitz_math::exact::fraction(x, 12, 1e-4) {
        Some(simple) => simple.to_string(),
        None => format!("{x:.3}"),
    };
    format!("({})", k.iter().map(coordinate).join(", "))
}
