//! Where a band touches the next: Weyl points, Dirac points and nodal lines.

use crate::solve::bloch::Bloch;
use crate::topology::touching::{CLOSED, Cone, Search};
use crate::{KPoints, Model};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use seitz_base::{At, Context, Result, choice, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Touchings closer than this, in fractional coordinates, are one.
const SAME: f64 = 1e-5;
/// How far from a touching its surroundings are looked at.
const PROBE: f64 = 1e-3;

choice! {
    /// A point with Berry flux; a fourfold one without, or a cone in a sheet; or any other touching.
    pub enum NodeKind { Weyl = "weyl", Dirac = "dirac", Other = "other" }
}

/// A point where two bands touch.
#[derive(Clone, Debug)]
pub struct Node {
    /// Fractional, from −1/2 to 1/2.
    pub k: [f64; 3],
    pub energy: f64,
    /// The Berry flux of the bands up to the lower one, out of a small sphere, over 2π.
    pub chirality: i64,
    pub kind: NodeKind,
    /// How many bands meet.
    pub degeneracy: usize,
}

/// All that was found.
#[derive(Clone, Debug, Default)]
pub struct Nodes {
    pub points: Vec<Node>,
    /// Points along nodal lines or surfaces, each with its energy.
    pub lines: Vec<([f64; 3], f64)>,
}

fn separation(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    fixed::norm(&fixed::subtract(a, b).map(|x| x - x.round()))
}

/// Points of the zone, in boxes as wide as [`SAME`]. A nodal surface gives too many to compare each with all.
#[derive(Default)]
struct Places(FxHashMap<[i64; 3], Vec<[f64; 3]>>);

impl Places {
    /// Adds a point if it is new, and tells whether it is.
    fn insert(&mut self, k: [f64; 3]) -> bool {
        let boxes = SAME.recip().round() as i64;
        let beside = |step: [i64; 3]| {
            fixed::add(&k.map(|x| (x / SAME).floor() as i64), &step).map(|n| n.rem_euclid(boxes))
        };
        let mut near = iproduct!(-1..=1, -1..=1, -1..=1)
            .filter_map(|step| self.0.get(&beside(step.into())))
            .flatten();
        let is_new = near.all(|known| separation(known, &k) > SAME);
        if is_new {
            self.0.entry(beside([0; 3])).or_default().push(k);
        }
        is_new
    }
}

/// The touchings found so far.
struct Survey<'a> {
    search: Search,
    context: &'a Context<'a>,
    dimension: usize,
    /// The grid's spacing.
    reach: f64,
    points: Vec<Cone>,
    lines: Vec<Cone>,
    narrowest: f64,
}

impl Survey<'_> {
    /// Adds what `starts` lead to, and gives the new points. A touching is on a line if a start beside it finds another.
    fn explore(&mut self, starts: Vec<[f64; 3]>) -> Result<Vec<Cone>> {
        let mut found = Vec::new();
        let mut known = Places::default();
        self.points
            .iter()
            .for_each(|point| _ = known.insert(point.k));
        for cone in self.search.descend(starts, self.reach, self.context)? {
            self.narrowest = self.narrowest.min(cone.gap);
            if cone.gap < CLOSED && known.insert(cone.k) {
                found.push(cone);
            }
        }
        let beside = |cone: &Cone| {
            let askew = [0, 1, 2].map(|axis| {
                if axis < self.dimension {
                    [0.53, 0.31, 0.79][axis]
                } else {
                    0.0
                }
            });
            let softest = cone.solved(&askew);
            [1.0, -1.0, 0.5, -0.5].map(|share| {
                fixed::add(
                    &cone.k,
                    &softest.map(|x| x * share * PROBE / fixed::norm(&softest)),
                )
            })
        };
        let probes =
            self.search
                .descend(found.iter().flat_map(beside).collect(), PROBE, self.context)?;
        let mut fresh = Vec::new();
        for (cone, probes) in found.into_iter().zip(probes.chunks(4)) {
            // A close partner draws the probes on one side to itself, and a line leaves each somewhere else.
            let ends = probes
                .iter()
                .filter(|probe| probe.gap < CLOSED)
                .map(|probe| probe.k)
                .chain([cone.k])
                .collect_vec();
            let distinct = (0..ends.len()).filter(|&at| {
                ends[..at]
                    .iter()
                    .all(|end| separation(end, &ends[at]) > PROBE / 10.0)
            });
            if distinct.count() < 3 {
                fresh.push(cone);
            } else if self
                .lines
                .iter()
                .all(|known| separation(&known.k, &cone.k) > self.reach / 4.0)
            {
                self.lines.push(cone);
            }
        }
        self.points.extend(&fresh);
        Ok(fresh)
    }

    /// Starts around each new point, where a partner may hide from the grid, and at its image under time reversal.
    fn near(&self, fresh: &[Cone]) -> Vec<[f64; 3]> {
        let offsets = iproduct!(0..self.dimension, [-1.0, 1.0], [1.0, 0.2, 0.04]);
        let offsets = offsets.map(|(axis, sign, share)| {
            fixed::identity::<f64, 3>()[axis].map(|x| x * sign * share * self.reach)
        });
        let around = iproduct!(fresh, offsets).map(|(cone, offset)| fixed::add(&cone.k, &offset));
        around
            .chain(fresh.iter().map(|cone| cone.k.map(|x| -x)))
            .collect()
    }
}

/// The Berry flux of the lowest `bands` out of a cube around a cone, over 2π, for a right-handed basis. The cube is
/// squeezed along the cone's steep directions, so that the flux spreads over its faces.
fn flux(bloch: &Bloch, cone: &Cone, bands: usize, radius: f64) -> Result<i64> {
    const DIVISIONS: usize = 6;
    let metric = CMatrix::from_fn(3, 3, |i, j| cone.metric[i][j].into());
    let floor = radius * radius * fixed::trace(&cone.metric);
    let softest = metric.eigenvalues()?[0].max(0.0) + floor.max(f64::MIN_POSITIVE);
    let squeeze = metric.function(|steepness| {
        (softest / (steepness.max(0.0) + floor.max(f64::MIN_POSITIVE))).sqrt()
    })?;
    let lowest = (0..bands).collect_vec();
    let mut total = 0.0;
    for (axis, side) in iproduct!(0..3, [-1.0, 1.0]) {
        let states = |(a, b): (usize, usize)| {
            let mut corner = [
                side,
                2.0 * a as f64 / DIVISIONS as f64 - 1.0,
                2.0 * b as f64 / DIVISIONS as f64 - 1.0,
            ];
            corner.rotate_right(axis);
            let k = [0, 1, 2].map(|i| {
                cone.k[i] + radius * (0..3).map(|j| squeeze[(i, j)].re * corner[j]).sum::<f64>()
            });
            Ok(bloch.at(&k)?.eigen()?.1.select_columns(&lowest))
        };
        let face = iproduct!(0..=DIVISIONS, 0..=DIVISIONS)
            .map(states)
            .collect::<Result<Vec<_>>>()?;
        for first in iproduct!(0..DIVISIONS, 0..DIVISIONS).map(|(a, b)| a * (DIVISIONS + 1) + b) {
            let corners = [
                first,
                first + DIVISIONS + 1,
                first + DIVISIONS + 2,
                first + 1,
            ]
            .into_iter();
            let links = corners
                .circular_tuple_windows()
                .map(|(from, to)| (&face[from].adjoint() * &face[to]).determinant());
            total -= side * links.product::<Complex64>().arg();
        }
    }
    Ok((total / std::f64::consts::TAU).round() as i64)
}

impl Model {
    fn node(&self, bloch: &Bloch, cone: &Cone, band: usize, others: &[Cone]) -> Result<Node> {
        /// Levels this close at a touching are one, as a share of the energy scale.
        const DEGENERATE: f64 = 1e-6;
        /// A cone whose slopes span a smaller share of a cube is not linear in every direction.
        const FLAT: f64 = 1e-4;
        let energy = cone.energy * bloch.scale;
        let levels = bloch.levels(&cone.k)?;
        let within = |share: f64| {
            levels
                .iter()
                .filter(|level| (*level - energy).abs() < share * bloch.scale)
                .count()
        };
        // Rounding may split a Dirac point a little, but a third band that is merely near takes no part.
        let degeneracy = if within(DEGENERATE) == 3 {
            within(10.0 * CLOSED)
        } else {
            within(DEGENERATE)
        };
        let volume = fixed::determinant(&cone.slopes);
        let handedness = self
            .lattice
            .as_ref()
            .map_or(1.0, |lattice| lattice.determinant().signum());
        let nearest = others
            .iter()
            .map(|other| separation(&other.k, &cone.k))
            .filter(|distance| *distance > SAME)
            .fold(1.0, f64::min);
        let chirality = handedness as i64
            * match (self.dimension, degeneracy) {
                (2, _) => 0,
                (_, 2) if volume.abs() > FLAT * fixed::trace(&cone.metric).max(FLAT).powf(1.5) => {
                    volume.signum() as i64
                }
                _ => flux(bloch, cone, band + 1, PROBE.min(nearest / 4.0))?,
            };
        let is_dirac = degeneracy == 4
            || self.dimension == 2 && fixed::trace(&fixed::adjugate(&cone.metric)) > FLAT * FLAT;
        let kind = if chirality != 0 {
            NodeKind::Weyl
        } else if is_dirac {
            NodeKind::Dirac
        } else {
            NodeKind::Other
        };
        Ok(Node {
            k: cone.k.map(|x| x - (x - SAME).round()),
            energy,
            chirality,
            kind,
            degeneracy,
        })
    }

    /// Where `band` touches the next. The search starts from a `grid`, which by default suits the hoppings' range, and
    /// doubles it until the chiralities add up to 0.
    pub fn nodes(&self, band: usize, grid: Option<&[usize]>, context: &Context) -> Result<Nodes> {
        const MAX_DOUBLINGS: usize = 2;
        const MAX_STARTS: usize = 200_000;
        /// A start is followed if its first step ends within this many of the grid's steps.
        const NEARBY: f64 = 1.0;
        ensure!(
            self.dimension > 1,
            "nodes are sought in models of two or three dimensions"
        );
        ensure!(
            band < self.size() - 1,
            "there is no band after band {band}: the model has {}, counted from 0",
            self.size()
        );
        let suited = |axis: usize| {
            (6 * self
                .hoppings
                .iter()
                .map(|term| term.cell[axis].unsigned_abs() as usize)
                .max()
                .unwrap_or(0))
            .clamp(24, 48)
        };
        let mut grid = self
            .grid(grid.unwrap_or(&(0..self.dimension).map(suited).collect_vec()))
            .at("grid")?;
        let bloch = Bloch::of(self);
        let search = Search::new(self, band, &KPoints::List(Vec::new()))?;
        let mut survey = Survey {
            search,
            context,
            dimension: self.dimension,
            reach: 0.0,
            points: vec![],
            lines: vec![],
            narrowest: f64::INFINITY,
        };
        let mut points = Vec::new();
        for _ in 0..=MAX_DOUBLINGS {
            survey.reach = 1.0 / grid[..self.dimension].iter().copied().min().unwrap_or(1) as f64;
            let kpoints = KPoints::Grid(grid);
            let closed = AtomicUsize::new(0);
            let near = AtomicUsize::new(0);
            let cones = Search::new(self, band, &kpoints)?.cones(&kpoints, context, |cone| {
                closed.fetch_add(usize::from(cone.gap < CLOSED), Relaxed);
                let is_near = cone.gap < CLOSED
                    || cone
                        .step()
                        .iter()
                        .zip(grid)
                        .all(|(step, divisions)| step.abs() * (divisions as f64) < NEARBY);
                // One more than the limit is enough to refuse.
                is_near && near.fetch_add(1, Relaxed) <= MAX_STARTS
            })?;
            ensure!(
                2 * closed.into_inner() < kpoints.count(),
                "bands {band} and {} are degenerate throughout the zone; name the upper one of the pair",
                band + 1
            );
            ensure!(
                cones.len() <= MAX_STARTS,
                "the bands nearly touch at more than the limit of {MAX_STARTS} points; give a coarser `grid`"
            );
            let mut fresh = survey.explore(cones.iter().map(|cone| cone.k).collect())?;
            while !fresh.is_empty() && survey.points.len() <= MAX_STARTS / 100 {
                fresh = survey.explore(survey.near(&fresh))?;
            }
            points = context.map(survey.points.len(), |at| {
                self.node(&bloch, &survey.points[at], band, &survey.points)
            })?;
            if !survey.lines.is_empty()
                || points.iter().map(|node| node.chirality).sum::<i64>() == 0
            {
                break;
            }
            grid = grid.map(|divisions| if divisions > 1 { 2 * divisions } else { 1 });
        }
        match points.iter().map(|node| node.chirality).sum::<i64>() {
            0 if points.is_empty() && survey.lines.is_empty() => context.warn(format!(
                "bands {band} and {} do not touch{}",
                band + 1,
                match survey.narrowest * bloch.scale {
                    gap if gap.is_finite() => format!(
                        "; they come within {gap:.2e} eV, and a node that needs symmetry shows only after tb.symmetrise"
                    ),
                    _ => String::new(),
                }
            )),
            0 => {}
            sum => context.warn(format!(
                "the chiralities add up to {sum}: a nodal line holds the rest, or a finer `grid` finds it"
            )),
        }
        points.sort_by_key(|node| node.k.map(|x| (x / SAME).round() as i64));
        let lines = survey
            .lines
            .iter()
            .map(|cone| (cone.k.map(|x| x - x.round()), cone.energy * bloch.scale))
            .collect();
        Ok(Nodes { points, lines })
    }
}
