//! The gap on a grid, solved only where the symmetry of the levels does not give it.
//!
//! The symmetry is read from the levels themselves, so it needs neither the atoms nor the orbitals, nor even the cell.
//! It may be approximate, as in any model from Wannier90, and is then trusted only if the gap is far wider than its error.

use crate::solve::bloch::Bloch;
use crate::solve::kpoints::{KPoints, grid_index, grid_steps};
use crate::solve::levels::Levels;
use crate::solve::tasks::run_tasks;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// The symmetry is sought on a grid of so many divisions. It is prime, so that few of its points are special.
const TRIAL_DIVISIONS: usize = 7;
/// No lattice has more rotations.
const MAX_ROTATIONS: usize = 48;
/// So many points are suspect however wide their gaps are.
const NARROWEST: usize = 8;
/// One step along each axis.
const UNITS: [[isize; 3]; 3] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/// Integer matrices W for which the gap at W k is that at k.
#[derive(Default)]
pub struct GapSymmetry {
    rotations: Vec<Matrix<i64>>,
    /// The most that the squared gap was seen to differ between such points. A small mass hardly changes a wide gap,
    /// but changes its square as much as that of a narrow one.
    error: f64,
}

impl GapSymmetry {
    /// Whether the gap is open at every image of a wedge in which it is at `least` this. To close at one, its square
    /// would have to differ by as much as that one's.
    pub fn vouches_for(&self, least: f64) -> bool {
        /// Elsewhere the error may be this many times what the trial points show.
        const MARGIN: f64 = 4.0;
        least * least > MARGIN * self.error
    }
}

/// The gap at each point of a grid.
pub struct GapsOnGrid {
    pub grid: [usize; 3],
    pub gaps: Vec<f64>,
    /// The indices of the points that were solved, ascending. The others are their images.
    pub wedge: Vec<usize>,
}

/// The matrices of determinant ±1 with entries from −1 to 1. In a reduced cell they include every rotation.
fn simple_matrices() -> impl Iterator<Item = Matrix<i64>> {
    let rows = || iproduct!(-1..=1, -1..=1, -1..=1).map(<[i64; 3]>::from);
    let matrices = iproduct!(rows(), rows(), rows()).map(Matrix::from);
    matrices.filter(|matrix| fixed::determinant(matrix).abs() == 1)
}

/// What a `rotation` of k does to the steps of a grid's points; `None` if it takes some off the grid.
fn on_steps(rotation: &Matrix<i64>, grid: [usize; 3]) -> Option<Matrix<i64>> {
    let mut matrix = *rotation;
    for (i, j) in iproduct!(0..3, 0..3) {
        let stretched = rotation[i][j] * grid[i] as i64;
        if stretched % grid[j] as i64 != 0 {
            return None;
        }
        matrix[i][j] = stretched / grid[j] as i64;
    }
    Some(matrix)
}

/// The index of the image of a grid's point, under a matrix that acts on its `steps`.
fn image(matrix: &Matrix<i64>, grid: &[usize; 3], steps: [usize; 3]) -> usize {
    let moved = fixed::times_column(matrix, &steps.map(|step| step as i64));
    let in_zone = [0, 1, 2].map(|axis| moved[axis].rem_euclid(grid[axis] as i64) as usize);
    grid_index(grid, in_zone)
}

/// The gap below one band, throughout the zone.
pub struct Gaps<'a> {
    pub bloch: &'a Bloch<'a>,
    /// For points whose last axis changes fastest.
    pub solver: &'a Levels<'a>,
    pub upper: usize,
    pub context: &'a Context<'a>,
}

impl Gaps<'_> {
    /// The gap at those `kpoints` that have these ascending `indices`.
    fn at(&self, kpoints: &KPoints, indices: &[usize]) -> Result<Vec<f64>> {
        let size = self.bloch.model.size();
        let solver = self.solver;
        let tasks = indices.chunks(solver.task_length(kpoints)).collect();
        let parts = run_tasks(tasks, self.context, |indices| {
            let mut levels = vec![0.0; indices.len() * size];
            solver.solve(kpoints, indices.iter().copied(), &mut levels)?;
            let gaps = levels
                .chunks(size)
                .map(|at_k| at_k[self.upper] - at_k[self.upper - 1]);
            Ok(gaps.collect_vec())
        })?;
        Ok(parts.concat())
    }

    /// The gap at every one of some points.
    fn at_all(&self, kpoints: &KPoints) -> Result<Vec<f64>> {
        self.at(kpoints, &(0..kpoints.count()).collect_vec())
    }

    /// The rotations that keep the gap, to within a small share of it, and map `grid` onto itself.
    pub fn symmetry(&self, grid: [usize; 3]) -> Result<GapSymmetry> {
        /// A rotation may change the gap by this share of the least one that is seen.
        const NEARLY: f64 = 0.05;
        /// The search costs as much as a few trial grids, and so does not pay for a smaller grid than this.
        const LEAST_POINTS: usize = 8 * TRIAL_DIVISIONS.pow(3);
        if grid.iter().product::<usize>() < LEAST_POINTS {
            return Ok(GapSymmetry::default());
        }
        let trial = [TRIAL_DIVISIONS; 3];
        let gaps = self.at_all(&KPoints::Grid(trial))?;
        let allowed = NEARLY * gaps.iter().copied().fold(f64::INFINITY, f64::min);
        let on_trial = |rotation: Matrix<i64>| {
            let images = (0..gaps.len())
                .map(move |index| image(&rotation, &trial, grid_steps(&trial, index)));
            gaps.iter().zip(images.map(|index| &gaps[index]))
        };
        let is_near = |(here, there): (&f64, &f64)| (here - there).abs() <= allowed;
        let candidates = simple_matrices()
            .filter(|rotation| *rotation != fixed::identity() && on_steps(rotation, grid).is_some())
            .filter(|&rotation| on_trial(rotation).all(is_near))
            .take(MAX_ROTATIONS)
            .collect_vec();

        // A long hopping may look symmetric on the trial grid, but not between its points.
        let generic = self.bloch.generic();
        let mut points = generic.to_vec();
        for rotation in &candidates {
            let rotation = fixed::map(rotation, |n| n as f64);
            points.extend(generic.map(|k| fixed::times_column(&rotation, &k)));
        }
        let between = self.at_all(&KPoints::List(points))?;
        let (own, images) = between.split_at(generic.len());
        let mut symmetry = GapSymmetry::default();
        for (rotation, images) in candidates.into_iter().zip(images.chunks(own.len())) {
            if own.iter().zip(images).all(is_near) {
                symmetry.rotations.push(rotation);
                for (here, there) in on_trial(rotation).chain(own.iter().zip(images)) {
                    symmetry.error = symmetry.error.max((here * here - there * there).abs());
                }
            }
        }
        Ok(symmetry)
    }

    /// The gap on a grid. A point that the `symmetry` takes to an earlier one gets that one's gap.
    pub fn on_grid(&self, grid: [usize; 3], symmetry: &GapSymmetry) -> Result<GapsOnGrid> {
        let kpoints = KPoints::Grid(grid);
        let matrices = symmetry.rotations.iter();
        let matrices = matrices
            .filter_map(|rotation| on_steps(rotation, grid))
            .collect_vec();
        let earlier_image = |index: usize| {
            let steps = grid_steps(&grid, index);
            let mut images = matrices.iter().map(|matrix| image(matrix, &grid, steps));
            images.find(|&other| other < index).unwrap_or(index)
        };
        let sources = (0..kpoints.count()).map(earlier_image).collect_vec();
        let wedge = (0..kpoints.count())
            .filter(|&index| sources[index] == index)
            .collect_vec();

        let mut gaps = vec![0.0; kpoints.count()];
        for (&index, gap) in wedge.iter().zip(self.at(&kpoints, &wedge)?) {
            gaps[index] = gap;
        }
        for (index, &source) in sources.iter().enumerate() {
            gaps[index] = gaps[source];
        }
        Ok(GapsOnGrid { grid, gaps, wedge })
    }
}

impl GapsOnGrid {
    /// The gap so many steps away from a point.
    fn beside(&self, index: usize, offset: [isize; 3]) -> f64 {
        let steps = grid_steps(&self.grid, index);
        let moved = |axis: usize| {
            let divisions = self.grid[axis];
            (steps[axis] + divisions).saturating_add_signed(offset[axis]) % divisions
        };
        self.gaps[grid_index(&self.grid, [0, 1, 2].map(moved))]
    }

    /// The most that the gap can fall from a point to any k that is nearer to it than to other points.
    ///
    /// Such a k is up to half a step away along each axis. The slope along an axis is taken as up to twice the
    /// steepest that the grid shows, which makes a whole step of it.
    fn greatest_fall(&self) -> f64 {
        let steepest = |unit: [isize; 3]| {
            let change = |&index: &usize| (self.gaps[index] - self.beside(index, unit)).abs();
            self.wedge.iter().map(change).fold(0.0, f64::max)
        };
        UNITS.map(steepest).iter().sum()
    }

    /// The points of the wedge beside which the gap may close: the narrowest few, and then the bottom of each
    /// valley that the slopes do not rule out.
    pub fn suspects(&self) -> Vec<usize> {
        /// A flat valley has a bottom at each of its points, and so many of the lowest stand for them.
        const MAX_VALLEYS: usize = 200;
        let by_gap = |a: &usize, b: &usize| self.gaps[*a].total_cmp(&self.gaps[*b]);
        let wedge = self.wedge.iter().copied();
        let narrowest = wedge.clone().k_smallest_by(NARROWEST, by_gap);

        let fall = self.greatest_fall();
        let is_bottom = |index: usize| {
            iproduct!(-1..=1, -1..=1, -1..=1)
                .all(|offset| self.gaps[index] <= self.beside(index, offset.into()))
        };
        let bottoms = wedge.filter(|&index| self.gaps[index] <= fall && is_bottom(index));
        narrowest
            .chain(bottoms.k_smallest_by(MAX_VALLEYS, by_gap))
            .unique()
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Hopping, Model};

    /// Two levels at ±|d|, with dz = 7 + 2 Σ t cos(2π k·R) over some hoppings.
    fn model(hoppings: &[([i64; 3], f64)]) -> Model {
        let mut model = Model::empty(3, None, vec![[0.0; 3]; 2]);
        model.onsite = vec![7.0, -7.0];
        for (&(cell, t), (orbital, sign)) in iproduct!(hoppings, [(0, 1.0), (1, -1.0)]) {
            let amplitude = (sign * t).into();
            model
                .hoppings
                .push(Hopping::new(orbital, orbital, cell, amplitude));
        }
        model
    }

    #[test]
    fn the_wedge_gives_the_gaps_of_the_whole_grid() {
        let cubic = [([1, 0, 0], 1.0), ([0, 1, 0], 1.0), ([0, 0, 1], 1.0)];
        let hexagonal = [
            ([1, 0, 0], 0.5),
            ([0, 1, 0], 0.5),
            ([1, 1, 0], 0.5),
            ([0, 0, 1], 0.3),
        ];
        // This is constant on the trial grid, where it leaves the model cubic.
        let disguised = [&cubic[..], &[([7, 0, 0], 0.2)]].concat();
        for (hoppings, order) in [(&cubic[..], 48), (&hexagonal, 24), (&disguised, 16)] {
            let model = model(hoppings);
            let gaps = Gaps {
                bloch: &Bloch::of(&model),
                solver: &Levels::new(&model, &KPoints::Grid([16; 3])),
                upper: 1,
                context: &Context::serial(),
            };
            let grid = [16; 3];
            let symmetry = gaps.symmetry(grid).unwrap();
            assert_eq!(1 + symmetry.rotations.len(), order);
            let reduced = gaps.on_grid(grid, &symmetry).unwrap();
            let whole = gaps.on_grid(grid, &GapSymmetry::default()).unwrap();
            assert!(reduced.wedge.len() * order < 2 * whole.wedge.len());
            for (a, b) in reduced.gaps.iter().zip(&whole.gaps) {
                assert!((a - b).abs() < 1e-12);
            }
        }
    }
}
