//! The list of k-points with which pw.x integrates over a given grid.
//!
//! pw.x takes a list to be irreducible under the group of the bare lattice. It spreads each point
//! over that star, and then reduces by the crystal's group. So a grid that the lattice's group
//! keeps is given reduced by that group, and any other can be had only with `nosym`.

use crate::{Choice, Demand, Grid, Group, Orbits, search};
use itertools::{Itertools, iproduct};
use seitz_base::{Array, Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, Operation};
use std::collections::HashMap;

/// How far from an integer pw.x lets an entry of a lattice's rotation be.
const INTEGER: f64 = 1e-6;
/// The most points of the whole grid, which is kept in a hash table.
const MAX_POINTS: usize = 4_000_000;
/// Weights within this share of each other are equal.
const SAME_WEIGHT: f64 = 1e-9;

/// Points for a `K_POINTS crystal` card.
#[derive(Clone, Debug)]
pub struct EspressoList {
    /// The points.
    pub kpoints: Array<f64, 2>,
    /// Their weights.
    pub weights: Vec<f64>,
    /// Whether pw.x must be run with `nosym = .true.`.
    pub nosym: bool,
}

/// The same for points that differ by a reciprocal vector. No fraction of a grid lies near a
/// boundary of its rounding.
fn key(k: &[f64; 3]) -> [i64; 3] {
    const PARTS: i64 = 1 << 30;
    k.map(|x| ((x * PARTS as f64).round() as i64).rem_euclid(PARTS))
}

/// The Cartesian rotations that pw.x tries: those of a cube, and of a hexagon about z.
fn tried_rotations() -> Vec<Matrix<f64>> {
    const SIGNS: [f64; 2] = [1.0, -1.0];
    let mut all = Vec::new();
    for (axes, x, y, z) in iproduct!((0..3).permutations(3), SIGNS, SIGNS, SIGNS) {
        let mut rotation = [[0.0; 3]; 3];
        for (row, sign) in [x, y, z].into_iter().enumerate() {
            rotation[row][axes[row]] = sign;
        }
        all.push(rotation);
    }
    // The turns by 0 and 3 sixths are among the cube's.
    for (sixths, mirror, up) in iproduct!([1, 2, 4, 5], SIGNS, SIGNS) {
        let (sine, cosine) = (f64::from(sixths) * std::f64::consts::FRAC_PI_3).sin_cos();
        all.push([
            [cosine, -mirror * sine, 0.0],
            [sine, mirror * cosine, 0.0],
            [0.0, 0.0, up],
        ]);
    }
    all
}

/// The actions on k of the lattice's rotations that pw.x finds.
fn lattice_rotations(lattice: &Lattice) -> Vec<Matrix<f64>> {
    let cell = lattice.matrix();
    let mut found = Vec::new();
    for cartesian in tried_rotations() {
        let on_k = fixed::multiply(&fixed::multiply(&cell, &cartesian), &fixed::inverse(&cell));
        if on_k
            .as_flattened()
            .iter()
            .all(|x| (x - x.round()).abs() <= INTEGER)
        {
            found.push(fixed::map(&on_k, f64::round));
        }
    }
    // Rounding may leave it a set that is no group, and it then uses none.
    let is_group = iproduct!(&found, &found).all(|(a, b)| found.contains(&fixed::multiply(a, b)));
    if is_group {
        found
    } else {
        vec![fixed::identity()]
    }
}

/// The group of the crystal's rotations together with those that pw.x finds in its lattice.
fn with_lattice_rotations(group: &Group, lattice: &Lattice, context: &Context) -> Result<Group> {
    let on_positions = |on_k: &Matrix<f64>| fixed::transpose(&fixed::map(on_k, |x| x as i64));
    let of_lattice = lattice_rotations(lattice)
        .iter()
        .map(on_positions)
        .collect_vec();
    let of_crystal = group.operations().iter().map(|g| g.rotation).collect_vec();
    if of_crystal
        .iter()
        .any(|rotation| !of_lattice.contains(rotation))
    {
        context.warn(
            "pw.x does not find all the crystal's rotations in this cell, and so needs more points \
             than these; the `primitive` cell of crystal.symmetry has its axes where pw.x looks \
             for them",
        );
    }
    let about_origin = |rotation| Operation {
        rotation,
        ..Operation::identity()
    };
    let generators = of_lattice.into_iter().chain(of_crystal).map(about_origin);
    Group::generated(&generators.collect_vec(), true)
}

/// As [`search`], among the grids that pw.x does not add to: the best under the lattice's group,
/// counted under `group`.
pub fn search_for_espresso(
    lattice: &Lattice,
    group: &Group,
    demand: Demand,
    context: &Context,
) -> Result<(Choice, Option<Choice>)> {
    let larger = with_lattice_rotations(group, lattice, context)?;
    let (best, diagonal) = search(lattice, &larger, demand, context)?;
    let recounted = |choice: Choice| -> Result<Choice> {
        let grid = Grid::new(&choice.grid, choice.shift)?;
        let count = Orbits::of(&grid, group, false, context)?.weights.len() as i64;
        Ok(Choice { count, ..choice })
    };
    let best = recounted(best)?;
    let diagonal = diagonal.map(recounted).transpose()?;
    // Under the smaller group the diagonal grid may come out ahead.
    let winner = diagonal.filter(|diagonal| diagonal.count < best.count);
    Ok((winner.unwrap_or(best), diagonal))
}

/// All points of a grid, with their weights.
#[derive(Default)]
struct WholeGrid {
    /// In the order in which they were met.
    points: Vec<[f64; 3]>,
    /// By each point's [`key`].
    weights: HashMap<[i64; 3], f64>,
}

impl WholeGrid {
    /// Spreads each irreducible point's weight evenly over its star.
    fn unfolded(kpoints: &Array<f64, 2>, weights: &[f64], group: &Group) -> Self {
        let in_floats = |rotation: &Matrix<i64>| fixed::map(rotation, |n| n as f64);
        let rotations = group.rotations().iter().map(in_floats).collect_vec();
        let mut whole = Self::default();
        for (k, weight) in kpoints.rows().zip(weights) {
            for rotation in &rotations {
                let image = fixed::times_column(rotation, &fixed::padded_vector(k));
                if !whole.weights.contains_key(&key(&image)) {
                    whole.points.push(image);
                }
                *whole.weights.entry(key(&image)).or_default() += weight / rotations.len() as f64;
            }
        }
        whole
    }

    /// Whether a rotation takes every point to one of the same weight.
    fn is_kept_by(&self, rotation: &Matrix<f64>) -> bool {
        self.points.iter().all(|k| {
            let own = self.weights[&key(k)];
            let of_image = self.weights.get(&key(&fixed::times_column(rotation, k)));
            of_image.is_some_and(|weight| (weight - own).abs() <= SAME_WEIGHT * weight)
        })
    }

    /// The first point of each star under `rotations`, and the weight of the whole star.
    fn reduced(mut self, rotations: &[Matrix<f64>]) -> (Array<f64, 2>, Vec<f64>) {
        let mut coordinates = Vec::new();
        let mut weights = Vec::new();
        for k in self.points {
            // The star's weights are taken out, so its later points find nothing.
            let star = rotations.iter().map(|r| key(&fixed::times_column(r, &k)));
            let weight: f64 = star.filter_map(|image| self.weights.remove(&image)).sum();
            if weight > 0.0 {
                let is_whole = (weight - weight.round()).abs() <= SAME_WEIGHT * weight;
                weights.push(if is_whole { weight.round() } else { weight });
                // Adding 0 turns −0 into 0.
                coordinates.extend(k.map(|x| x + 0.0));
            }
        }
        (Array::new([weights.len(), 3], coordinates), weights)
    }
}

impl EspressoList {
    /// The list for points and weights that were reduced by `group`.
    pub fn new(
        kpoints: &Array<f64, 2>,
        weights: &[f64],
        lattice: &Lattice,
        group: &Group,
        time_reversal: bool,
    ) -> Result<Self> {
        ensure!(
            weights.len() == kpoints.shape()[0],
            "there are {} kpoints but {} weights",
            kpoints.shape()[0],
            weights.len()
        );
        ensure!(
            weights.len().saturating_mul(group.operations().len()) <= MAX_POINTS,
            "the whole grid has more than the limit of {MAX_POINTS} points"
        );
        let whole = WholeGrid::unfolded(kpoints, weights, group);
        let mut rotations = lattice_rotations(lattice);
        let nosym = !rotations.iter().all(|rotation| whole.is_kept_by(rotation));
        if nosym {
            // pw.x then joins only k and −k.
            rotations = vec![fixed::identity()];
            if time_reversal {
                rotations.push(fixed::map(&fixed::identity(), |x: f64| -x));
            }
        }
        let (kpoints, weights) = whole.reduced(&rotations);
        Ok(Self {
            kpoints,
            weights,
            nosym,
        })
    }
}

#[test]
fn the_list_is_reduced_by_the_lattices_group_or_else_asks_for_nosym() {
    use crate::first_zone;
    let context = &Context::serial();
    let lattice = seitz_symmetry::Structure::named("sc").unwrap().lattice;
    let list = |[a, b, c]: [i64; 3]| {
        let grid = Grid::new(&[[a, 0, 0], [0, b, 0], [0, 0, c]], [0.0; 3]).unwrap();
        let group = Group::generated(&["-x,-y,z".parse().unwrap()], true).unwrap();
        let orbits = Orbits::of(&grid, &group, false, context).unwrap();
        let points = first_zone(&grid, &orbits.representatives, &lattice, context).unwrap();
        let list = EspressoList::new(
            &points,
            &orbits
                .weights
                .iter()
                .map(|&weight| weight.into())
                .collect_vec(),
            &lattice,
            &group,
            true,
        )
        .unwrap();
        (
            list.weights.len(),
            list.weights.iter().sum::<f64>(),
            list.nosym,
        )
    };
    assert_eq!(
        [list([4, 4, 4]), list([3, 3, 5])],
        [(10, 64.0, false), (23, 45.0, true)]
    );
}
