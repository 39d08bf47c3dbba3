//! The search of the whole zone for touchings, which it sorts into isolated points and lines.

use crate::model::Model;
use crate::solve::kpoints::KPoints;
use crate::topology::touching::{CLOSED, Cone, Search};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Touchings closer than this, in fractional coordinates, are one.
pub const SAME: f64 = 1e-5;
/// How far from a touching its surroundings are looked at.
pub const PROBE: f64 = 1e-3;
/// The most points of a grid that are followed downhill.
const MAX_STARTS: usize = 200_000;
/// Beyond this many isolated points, no more partners are sought around each.
const MAX_POINTS: usize = 2000;

/// The distance between two fractional k, modulo the reciprocal lattice.
pub fn separation(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    fixed::norm(&fixed::subtract(a, b).map(|x| x - x.round()))
}

/// A set of k, kept in boxes as wide as [`SAME`]. A nodal surface gives too many to compare each
/// with all.
#[derive(Default)]
struct Places(FxHashMap<[i64; 3], Vec<[f64; 3]>>);

impl Places {
    /// Adds a point if it is new, and tells whether it is.
    fn insert(&mut self, k: [f64; 3]) -> bool {
        let boxes = SAME.recip().round() as i64;
        let own = k.map(|x| (x / SAME).floor() as i64);
        let key = |step: [i64; 3]| fixed::add(&own, &step).map(|n| n.rem_euclid(boxes));
        for step in iproduct!(-1..=1, -1..=1, -1..=1) {
            let mut known = self.0.get(&key(step.into())).into_iter().flatten();
            if known.any(|other| separation(other, &k) <= SAME) {
                return false;
            }
        }
        self.0.entry(key([0; 3])).or_default().push(k);
        true
    }
}

/// The touchings between one band and the next that have been found so far.
pub struct Survey<'a> {
    model: &'a Model,
    /// The lower of the two bands.
    pub band: usize,
    context: &'a Context<'a>,
    /// For lists of points.
    pub search: Search,
    /// The spacing of the last grid.
    pub spacing: f64,
    /// The isolated touchings.
    pub points: Vec<Cone>,
    /// Samples of the lines and surfaces of touchings.
    pub lines: Vec<Cone>,
    /// The model's noise, as a share of its energy scale.
    pub noise: f64,
    /// Minima of the gap that are not closed, but lie within the noise.
    pub near_misses: Vec<Cone>,
    /// The least gap that was met.
    pub narrowest: f64,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model, band: usize, noise: f64, context: &'a Context) -> Result<Self> {
        Ok(Self {
            model,
            band,
            context,
            search: Search::new(model, band, &KPoints::List(Vec::new()))?,
            spacing: 0.0,
            points: Vec::new(),
            lines: Vec::new(),
            noise,
            near_misses: Vec::new(),
            narrowest: f64::INFINITY,
        })
    }

    /// Adds the touchings that a grid leads to, and then those that hide beside them.
    pub fn scan(&mut self, grid: [usize; 3]) -> Result<()> {
        let divided = grid.into_iter().filter(|&divisions| divisions > 1);
        self.spacing = 1.0 / divided.min().unwrap_or(1) as f64;
        let mut fresh = self.explore(self.promising_points(grid)?)?;
        while !fresh.is_empty() && self.points.len() <= MAX_POINTS {
            fresh = self.explore(self.starts_around(&fresh))?;
        }
        Ok(())
    }

    /// The points of a grid from which Newton's first step is shorter than the grid's own.
    fn promising_points(&self, grid: [usize; 3]) -> Result<Vec<[f64; 3]>> {
        let kpoints = KPoints::Grid(grid);
        let closed = AtomicUsize::new(0);
        let promising = AtomicUsize::new(0);
        let is_wanted = |cone: &Cone| {
            if cone.gap < CLOSED.max(self.noise) {
                closed.fetch_add(1, Relaxed);
            } else {
                let step = cone.step();
                if !(0..3).all(|axis| step[axis].abs() * (grid[axis] as f64) < 1.0) {
                    return false;
                }
            }
            // One more than the limit is enough to refuse.
            promising.fetch_add(1, Relaxed) <= MAX_STARTS
        };
        let cones = Search::new(self.model, self.band, &kpoints)?.cones(
            &kpoints,
            self.context,
            is_wanted,
        )?;
        ensure!(
            2 * closed.into_inner() < kpoints.count(),
            "bands {} and {} are degenerate throughout the zone; name the upper one of the pair",
            self.band,
            self.band + 1
        );
        ensure!(
            cones.len() <= MAX_STARTS,
            "the bands nearly touch at more than the limit of {MAX_STARTS} points; give a coarser `grid`"
        );
        Ok(cones.iter().map(|cone| cone.k).collect())
    }

    /// Adds the touchings that `starts` lead to, and gives the new isolated ones.
    fn explore(&mut self, starts: Vec<[f64; 3]>) -> Result<Vec<Cone>> {
        let mut known = Places::default();
        for point in &self.points {
            known.insert(point.k);
        }
        let mut found = Vec::new();
        for cone in self.search.descend(starts, self.spacing, self.context)? {
            self.narrowest = self.narrowest.min(cone.gap);
            if cone.gap < CLOSED && known.insert(cone.k) {
                found.push(cone);
            } else if (CLOSED..=self.noise).contains(&cone.gap) {
                self.near_misses.push(cone);
            }
        }
        let probes = found.iter().flat_map(|cone| self.probes(cone)).collect();
        let ends = self.search.descend(probes, PROBE, self.context)?;
        let mut fresh = Vec::new();
        for (cone, ends) in found.into_iter().zip(ends.chunks(4)) {
            if is_on_line(&cone, ends) {
                self.add_to_lines(cone);
            } else {
                fresh.push(cone);
            }
        }
        self.points.extend(&fresh);
        Ok(fresh)
    }

    /// Keeps a sample of a line, unless one lies within a quarter of the grid's spacing.
    pub fn add_to_lines(&mut self, cone: Cone) {
        if self
            .lines
            .iter()
            .all(|known| separation(&known.k, &cone.k) > self.spacing / 4.0)
        {
            self.lines.push(cone);
        }
    }

    /// The unit vector along which a cone's gap opens most slowly.
    pub fn softest_direction(&self, cone: &Cone) -> [f64; 3] {
        // M⁻¹ turns any vector that no symmetry singles out towards that direction.
        let mut askew = [0.53, 0.31, 0.79];
        askew[self.model.dimension..].fill(0.0);
        let softest = cone.solved(&askew);
        softest.map(|x| x / fixed::norm(&softest))
    }

    /// Four starts beside a touching, along the direction that a line through it would take.
    fn probes(&self, cone: &Cone) -> [[f64; 3]; 4] {
        let direction = self.softest_direction(cone);
        [1.0, -1.0, 0.5, -0.5]
            .map(|share| fixed::add(&cone.k, &direction.map(|x| x * share * PROBE)))
    }

    /// Starts around each new point, where a partner may hide from the grid, and at its image under
    /// time reversal.
    fn starts_around(&self, fresh: &[Cone]) -> Vec<[f64; 3]> {
        /// The distances of the starts, in steps of the grid.
        const DISTANCES: [f64; 3] = [1.0, 0.2, 0.04];
        let mut starts = Vec::new();
        for (cone, axis, sign, distance) in
            iproduct!(fresh, 0..self.model.dimension, [-1.0, 1.0], DISTANCES)
        {
            let mut k = cone.k;
            k[axis] += sign * distance * self.spacing;
            starts.push(k);
        }
        starts.extend(fresh.iter().map(|cone| cone.k.map(|x| -x)));
        starts
    }
}

/// Whether a touching lies on a line, given where its probes `ended`. An isolated point draws them
/// back, and a close partner draws those on one side to itself, but a line leaves each elsewhere.
fn is_on_line(cone: &Cone, ended: &[Cone]) -> bool {
    let closed = ended.iter().filter(|probe| probe.gap < CLOSED);
    let touchings = closed.map(|probe| probe.k).chain([cone.k]).collect_vec();
    let is_new = |at: usize| {
        touchings[..at]
            .iter()
            .all(|earlier| separation(earlier, &touchings[at]) > PROBE / 10.0)
    };
    (0..touchings.len()).filter(|&at| is_new(at)).count() >= 3
}
