//! The gap between a set of bands and the others, and the search for where it closes.

use crate::solve::bloch::Bloch;
use crate::solve::eigenstates::Eigenstates;
use itertools::Itertools;
use seitz_base::{Error, ErrorKind, Result, ensure};
use seitz_math::{fixed, rows};

/// A gap below this share of the energy scale is closed.
const CLOSED: f64 = 1e-7;
/// The search ends once its step in k is this short. Across it a band moves far less than
/// [`CLOSED`].
const SHORTEST_STEP: f64 = 1e-10;
/// Most searches take some thirty moves.
const MAX_MOVES: usize = 2000;

/// The gap between two neighbouring bands at one k.
#[derive(Clone, Copy)]
pub struct Gap {
    /// The upper of the two.
    pub upper: usize,
    pub size: f64,
    pub k: [f64; 3],
}

impl Gap {
    /// The gap below the band `upper`, from the `levels` at k.
    pub fn below(upper: usize, levels: &[f64], k: [f64; 3]) -> Self {
        let size = levels[upper] - levels[upper - 1];
        Self { upper, size, k }
    }
}

/// The upper band of each gap between one of `bands` and one of the others, in a model of this `size`. Each is
/// searched by itself, since a narrow open one would hide a touching in another.
pub fn boundaries(bands: &[usize], size: usize) -> Vec<usize> {
    let is_boundary = |upper: &usize| bands.contains(upper) != bands.contains(&(upper - 1));
    (1..size).filter(is_boundary).collect()
}

/// Refuses a gap that is closed, and says where it is.
pub fn check_open(bloch: &Bloch, gap: Gap) -> Result<()> {
    // Adding 0 turns −0 into 0.
    let place = gap.k[..bloch.model.dimension].iter().map(|x| x + 0.0);
    ensure!(
        gap.size > CLOSED * bloch.scale,
        "the bands touch others: the gap closes at k = ({:.5}), so they have no invariant",
        place.format(", ")
    );
    Ok(())
}

/// A search for the least gap below one band, along some axes of k.
pub struct GapSearch<'a> {
    pub bloch: &'a Bloch<'a>,
    pub solver: &'a Eigenstates<'a>,
    pub upper: usize,
    pub axes: &'a [usize],
}

impl GapSearch<'_> {
    /// Follows the gap downhill from `start`, in steps of `step` at first, since bands may touch
    /// between the points of a grid. It gives where the gap is least, and fails if it closes there.
    pub fn narrowest(&self, start: [f64; 3], mut step: f64) -> Result<Gap> {
        /// A move that leaves more than this share of the gap may be too long for the valley.
        const GOOD_GAIN: f64 = 0.9;
        const AFTER_SMALL_GAIN: f64 = 1.2;
        const AFTER_NO_GAIN: f64 = 3.0;
        /// A gap that changes by less than this share all round its least point is at its minimum.
        const LEVEL: f64 = 1e-5;
        /// So is one that changes by less than this, if neither the block nor Newton's move leads away.
        const SHALLOW: f64 = 1e-2;
        // With longer steps it could look so only because it repeats.
        let short = step / (AFTER_NO_GAIN * AFTER_SMALL_GAIN);
        let mut best = Gap {
            upper: self.upper,
            size: f64::MAX,
            k: start,
        };
        for _ in 0..MAX_MOVES {
            let block = self.block(best.k, step)?;
            let centre = block[block.len() / 2];
            let towards_minimum = self.newton_trials(&block, step)?;
            best = centre;
            for trial in block.iter().chain(&towards_minimum) {
                if trial.size < best.size {
                    best = *trial;
                }
            }
            check_open(self.bloch, best)?;
            // After a move this short, a block of shorter steps still holds the point that was left.
            let moved = fixed::norm(&fixed::subtract(&best.k, &centre.k));
            let has_stayed = moved <= step / AFTER_NO_GAIN;
            let rise = if has_stayed { SHALLOW } else { LEVEL };
            let is_level = block.iter().all(|gap| gap.size <= (1.0 + rise) * best.size);
            if (is_level && step < short) || step < SHORTEST_STEP {
                return Ok(best);
            }
            if has_stayed {
                step /= AFTER_NO_GAIN;
            } else if best.size >= GOOD_GAIN * centre.size {
                step /= AFTER_SMALL_GAIN;
            }
        }
        let message =
            format!("the search for the narrowest gap did not settle in {MAX_MOVES} moves");
        Err(Error::of(ErrorKind::NotConverged, message))
    }

    /// The gaps at k, moved by `step` times each of some offsets along the axes.
    fn moved(
        &self,
        k: [f64; 3],
        offsets: impl Iterator<Item = Vec<f64>>,
        step: f64,
    ) -> Result<Vec<Gap>> {
        let moved = |offsets: Vec<f64>| {
            let mut k = k;
            for (&axis, offset) in self.axes.iter().zip(offsets) {
                k[axis] += offset * step;
            }
            k
        };
        let points = offsets.map(moved).collect_vec();
        let levels = self.solver.levels(points.clone())?;
        let each = levels.chunks(self.bloch.model.size()).zip(points);
        Ok(each
            .map(|(levels, k)| Gap::below(self.upper, levels, k))
            .collect())
    }

    /// The gaps on a 3 × 3 × … block around k.
    fn block(&self, k: [f64; 3], step: f64) -> Result<Vec<Gap>> {
        let offsets = self.axes.iter().map(|_| [-1.0, 0.0, 1.0]);
        self.moved(k, offsets.multi_cartesian_product(), step)
    }

    /// The gaps on the way to the minimum that a `block` points to.
    fn newton_trials(&self, block: &[Gap], step: f64) -> Result<Vec<Gap>> {
        /// How much of Newton's move is tried.
        const SHARES: [f64; 3] = [1.0, 0.3, 0.1];
        let squares = block.iter().map(|gap| gap.size * gap.size).collect_vec();
        let Some(newton) = newton_move(&squares, self.axes.len()) else {
            return Ok(Vec::new());
        };
        let moves = SHARES.map(|share| newton.iter().map(|x| share * x).collect_vec());
        // A move across the whole zone says nothing.
        let is_short = |offsets: &Vec<f64>| offsets.iter().all(|x| x.abs() * step < 1.0);
        self.moved(
            block[block.len() / 2].k,
            moves.into_iter().filter(is_short),
            step,
        )
    }
}

/// The move to the stationary point of the quadratic through `values`, which lie on a 3 × 3 × …
/// block, last axis fastest. The squared gap near a cone is such a quadratic, however oblique its
/// valley. `None` if the quadratic is flat in some direction.
fn newton_move(values: &[f64], dimension: usize) -> Option<Vec<f64>> {
    let centre = values.len() / 2;
    // How far apart two neighbours along each axis are in `values`.
    let strides = (0..dimension)
        .rev()
        .map(|axis| 3usize.pow(axis as u32))
        .collect_vec();
    let slope = |at: usize, stride: usize| (values[at + stride] - values[at - stride]) / 2.0;
    let mut hessian = vec![vec![0.0; dimension]; dimension];
    for (i, &a) in strides.iter().enumerate() {
        for (j, &b) in strides.iter().enumerate() {
            hessian[i][j] = if i == j {
                values[centre + a] + values[centre - a] - 2.0 * values[centre]
            } else {
                (slope(centre + a, b) - slope(centre - a, b)) / 2.0
            };
        }
    }
    let downhill = strides
        .iter()
        .map(|&stride| -slope(centre, stride))
        .collect_vec();
    let (inverse, _) = rows::invert(&hessian).ok()?;
    Some(rows::row_times(&downhill, &inverse))
}
