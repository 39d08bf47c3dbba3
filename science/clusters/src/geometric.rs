//! Shells by distance, and their imperfection J. Each site of a cluster counts once, at its nearest
//! image. The shells around all sites of one cell are added up.

use crate::Parent;
use crate::shells::{add_shells, imperfection};
use itertools::iproduct;
use seitz_base::{Result, ensure};
use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed::{self, Matrix};

/// Squared distances within this share of each other are one shell.
const SAME_SHELL: f64 = 1e-9;
/// The most sites of the infinite lattice that are sorted into shells.
const MAX_SITES: f64 = 4e7;
/// With this many buckets for each shell, most buckets hold no more than one.
const BUCKETS_PER_SHELL: usize = 4;

/// A cluster's shells and their imperfection.
pub struct Geometry {
    pub shells: Vec<usize>,
    pub imperfection: usize,
}

/// The shells of the infinite lattice around each site of a cell.
pub struct FullShells(Vec<Around>);

struct Shell {
    /// The squared distance.
    square: f64,
    size: usize,
}

/// The shells around one site, with a table that finds the shell of a distance in constant time.
struct Around {
    shells: Vec<Shell>,
    /// A squared distance times this is the number of its bucket.
    buckets_per_square: f64,
    /// How many shells lie before each bucket.
    shells_before: Vec<usize>,
}

impl Around {
    /// Sorts the squared distances to other sites into shells.
    fn new(mut squares: Vec<f64>) -> Self {
        // Positive floats sort as their bits do, and that is faster.
        squares.sort_unstable_by_key(|square| square.to_bits());
        let shells: Vec<_> = squares
            .chunk_by(|a, b| b - a <= SAME_SHELL * b)
            .map(|same| Shell {
                square: same[0],
                size: same.len(),
            })
            .collect();
        let buckets = BUCKETS_PER_SHELL * shells.len();
        let buckets_per_square = shells
            .last()
            .map_or(0.0, |last| buckets as f64 / last.square);
        let before = |bucket: usize| {
            shells.partition_point(|shell| shell.square * buckets_per_square < bucket as f64)
        };
        Self {
            shells_before: (0..=buckets).map(before).collect(),
            shells,
            buckets_per_square,
        }
    }

    /// The shell of a squared distance, counted from 0.
    fn shell_of(&self, square: f64) -> usize {
        let square = square * (1.0 + SAME_SHELL / 2.0);
        let bucket =
            ((square * self.buckets_per_square) as usize).min(self.shells_before.len() - 1);
        let mut reached = self.shells_before[bucket];
        while self
            .shells
            .get(reached)
            .is_some_and(|shell| shell.square <= square)
        {
            reached += 1;
        }
        reached.saturating_sub(1)
    }
}

/// A vector t of a superlattice, whose bisecting plane may be a face of the Voronoi cell.
struct Face {
    vector: [f64; 3],
    /// The plain product of a point with this is x · t / |t|².
    dual: [f64; 3],
}

/// The points that are nearer to the origin than to any other point of a superlattice.
struct VoronoiCell {
    basis: Matrix<f64>,
    inverse: Matrix<f64>,
    faces: Vec<Face>,
}

impl VoronoiCell {
    fn new(parent: &Parent, supercell: &Supercell) -> Self {
        let basis = fixed::map(&supercell.matrix, |n| n as f64);
        // In a reduced basis, every face's vector has the coefficients −1, 0 and 1.
        let face = |step: [i64; 3]| {
            let vector = fixed::row_times(&step.map(|n| n as f64), &basis);
            let dual = fixed::row_times(&vector, &parent.gram).map(|x| x / parent.square(&vector));
            Face { vector, dual }
        };
        Self {
            basis,
            inverse: fixed::inverse(&basis),
            faces: parent.unit_steps().into_iter().map(face).collect(),
        }
    }

    /// The shortest image of `cell` + `offset`. They are kept apart so that the whole part is
    /// reduced without rounding errors.
    #[inline]
    fn shortest_image(&self, cell: &[f64; 3], offset: &[f64; 3]) -> [f64; 3] {
        // This rounds, and is faster than `round` on plain x86-64.
        let rounded = |x: f64| (x + 0.5f64.copysign(x)) as i64 as f64;
        let wraps = fixed::row_times(&fixed::add(cell, offset), &self.inverse).map(rounded);
        let near_cell = fixed::subtract(cell, &fixed::row_times(&wraps, &self.basis));
        let mut image = fixed::add(&near_cell, offset);
        // That image is near. While it lies beyond a face, the one across that face is nearer.
        let lies_beyond =
            |image: &[f64; 3], face: &Face| fixed::dot(image, &face.dual).abs() > 0.5 + SAME_SHELL;
        while let Some(face) = self.faces.iter().find(|face| lies_beyond(&image, face)) {
            let steps = fixed::dot(&image, &face.dual).round();
            image = fixed::subtract(&image, &face.vector.map(|x| x * steps));
        }
        image
    }
}

impl Parent {
    /// The shells out to the farthest site of any of these clusters.
    pub(crate) fn full_shells<'a>(
        &self,
        supercells: impl Iterator<Item = &'a Supercell>,
    ) -> Result<FullShells> {
        // No point is farther from a superlattice than half the root sum of squares of its basis.
        let farthest_square = |supercell: &Supercell| {
            let edges = supercell.matrix[..self.dimension].iter();
            edges.map(|&edge| self.length(edge).powi(2)).sum::<f64>() / 4.0
        };
        let limit = supercells.map(farthest_square).fold(0.0, f64::max) * (1.0 + 2.0 * SAME_SHELL);
        // A sphere reaches as many cells along an axis as its radius times the dual vector's
        // length.
        let dual_gram = fixed::inverse(&self.gram);
        let mut reach = [0.0; 3];
        for axis in 0..self.dimension {
            reach[axis] = (limit * dual_gram[axis][axis]).sqrt();
        }
        let cells: f64 = reach.iter().map(|reach| 2.0 * reach + 1.0).product();
        ensure!(
            self.positions.len().pow(2) as f64 * cells <= MAX_SITES,
            "a cluster is too long: its shells reach over more than the limit of {MAX_SITES:e} \
             lattice sites"
        );
        let around = |centre| Around::new(self.squares_within(centre, limit, reach));
        Ok(FullShells(self.positions.iter().map(around).collect()))
    }

    /// The squared distances up to `limit` from `centre` to other sites. None of those sites is
    /// more than `reach` cells away along any axis.
    fn squares_within(&self, centre: &[f64; 3], limit: f64, reach: [f64; 3]) -> Vec<f64> {
        let mut squares = Vec::new();
        for position in &self.positions {
            let offset = fixed::subtract(position, centre);
            let cells = |i: usize| {
                (-reach[i] - offset[i]).ceil() as i64..=(reach[i] - offset[i]).floor() as i64
            };
            for (x, y, z) in iproduct!(cells(0), cells(1), cells(2)) {
                let square = self.square(&fixed::add(&[x as f64, y as f64, z as f64], &offset));
                if 0.0 < square && square <= limit {
                    squares.push(square);
                }
            }
        }
        squares
    }

    /// The geometric shells of a cluster, and their imperfection J.
    pub(crate) fn geometry(&self, supercell: &Supercell, full: &FullShells) -> Geometry {
        let voronoi = VoronoiCell::new(self, supercell);
        let mut sum = Geometry {
            shells: Vec::new(),
            imperfection: 0,
        };
        for (from, full) in full.0.iter().enumerate() {
            let shells = self.shells_around(from, supercell, &voronoi, full);
            sum.imperfection += imperfection(&shells, full.shells.iter().map(|shell| shell.size));
            add_shells(&mut sum.shells, &shells);
        }
        sum
    }

    /// How many of a cluster's sites lie in each of the `full` shells around site `from`.
    fn shells_around(
        &self,
        from: usize,
        supercell: &Supercell,
        voronoi: &VoronoiCell,
        full: &Around,
    ) -> Vec<usize> {
        let [a, b, c] = [0, 1, 2].map(|axis| supercell.hnf[axis][axis]);
        let mut sizes = Vec::new();
        for (to, position) in self.positions.iter().enumerate() {
            let offset = fixed::subtract(position, &self.positions[from]);
            for (z, y) in iproduct!(0..c, 0..b) {
                // The site itself is in no shell.
                let first_x = if to == from && [y, z] == [0, 0] { 1 } else { 0 };
                for x in first_x..a {
                    let image = voronoi.shortest_image(&[x, y, z].map(|n| n as f64), &offset);
                    let shell = full.shell_of(self.square(&image));
                    sizes.resize(sizes.len().max(shell + 1), 0);
                    sizes[shell] += 1;
                }
            }
        }
        sizes
    }
}
