//! The list of k-points with which pw.x integrates over a given grid.
//!
//! pw.x takes a list to be irreducible under the group of the bare lattice. It spreads each point over that star, and
//! then reduces by the crystal's group. So a grid that the lattice's group keeps is given reduced by that group, and
//! any other can be had only with `nosym`.

use crate::{Choice, Demand, Grid, Group, Orbits, search};
use itertools::{Itertools, iproduct};
use seitz_base::{Array, Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, Operation};
use std::collections::HashMap;

/// How far from an integer pw.x lets an entry of a lattice's rotation be.
const INTEGER: f64 = 1e-6;
/// The most points of the whole grid.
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

/// The same for points that differ by a reciprocal vector. No fraction of a grid lies near a boundary of its rounding.
fn key(k: &[f64; 3]) -> [i64; 3] {
    const PARTS: i64 = 1 << 30;
    k.map(|x| ((x * PARTS as f64).round() as i64).rem_euclid(PARTS))
}

/// The actions on k of the lattice's rotations that pw.x finds. It tries those of a cube, and of a hexagon about z, on
/// the Cartesian axes.
fn lattice_rotations(lattice: &Lattice) -> Vec<Matrix<f64>> {
    let signs = iproduct!([1.0, -1.0], [1.0, -1.0], [1.0, -1.0]).map(<[f64; 3]>::from);
    let cubic = iproduct!((0..3).permutations(3), signs).map(|(axes, signs)| {
        [0, 1, 2].map(|i| fixed::identity::<f64, 3>()[axes[i]].map(|x| x * signs[i]))
    });
    let hexagonal = iproduct!([1.0, 2.0, 4.0, 5.0], [1.0, -1.0], [1.0, -1.0]).map(
        |(sixths, mirror, up): (f64, f64, f64)| {
            let (sine, cosine) = (sixths * std::f64::consts::FRAC_PI_3).sin_cos();
            [
                [cosine, -mirror * sine, 0.0],
                [sine, mirror * cosine, 0.0],
                [0.0, 0.0, up],
            ]
        },
    );
    let cell = lattice.matrix();
    let on_k = cubic
        .chain(hexagonal)
        .map(|turn| fixed::multiply(&fixed::multiply(&cell, &turn), &fixed::inverse(&cell)));
    let found = on_k
        .filter(|m| {
            m.as_flattened()
                .iter()
                .all(|x| (x - x.round()).abs() <= INTEGER)
        })
        .map(|m| fixed::map(&m, f64::round))
        .collect_vec();
    // Rounding may leave it a set that is no group, and it then uses none.
    let is_group = iproduct!(&found, &found).all(|(a, b)| found.contains(&fixed::multiply(a, b)));
    if is_group {
        found
    } else {
        vec![fixed::identity()]
    }
}

/// As [`search`], among the grids that pw.x does not add to: the best under the lattice's group, counted under `group`.
pub fn search_for_espresso(
    lattice: &Lattice,
    group: &Group,
    demand: Demand,
    context: &Context,
) -> Result<(Choice, Option<Choice>)> {
    let of_lattice = lattice_rotations(lattice)
        .iter()
        .map(|on_k| fixed::transpose(&fixed::map(on_k, |x| x as i64)))
        .collect_vec();
    if group
        .operations()
        .iter()
        .any(|operation| !of_lattice.contains(&operation.rotation))
    {
        context.warn(
            "pw.x does not find all the crystal's rotations in this cell, and so needs more points than these; the \
            `primitive` cell of crystal.symmetry has its axes where pw.x looks for them",
        );
    }
    let rotations = of_lattice.into_iter().chain(
        group
            .operations()
            .iter()
            .map(|operation| operation.rotation),
    );
    let generators = rotations
        .map(|rotation| Operation {
            rotation,
            ..Operation::identity()
        })
        .collect_vec();
    let (best, diagonal) = search(
        lattice,
        &Group::generated(&generators, true)?,
        demand,
        context,
    )?;
    let counted = |choice: Choice| -> Result<Choice> {
        let orbits = Orbits::of(
            &Grid::new(&choice.grid, choice.shift)?,
            group,
            false,
            context,
        )?;
        Ok(Choice {
            count: orbits.weights.len() as i64,
            ..choice
        })
    };
    let best = counted(best)?;
    let diagonal = diagonal.map(counted).transpose()?;
    Ok((
        diagonal
            .filter(|diagonal| diagonal.count < best.count)
            .unwrap_or(best),
        diagonal,
    ))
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
        let rotations = group
            .rotations()
            .iter()
            .map(|rotation| fixed::map(rotation, |n| n as f64))
            .collect_vec();
        ensure!(
            weights.len() == kpoints.shape()[0],
            "there are {} kpoints but {} weights",
            kpoints.shape()[0],
            weights.len()
        );
        ensure!(
            weights.len().saturating_mul(rotations.len()) <= MAX_POINTS,
            "the whole grid has more than the limit of {MAX_POINTS} points"
        );
        let mut order = Vec::new();
        let mut whole = HashMap::new();
        for ((k, weight), rotation) in iproduct!(kpoints.rows().zip(weights), &rotations) {
            let image = fixed::times_column(rotation, &fixed::padded_vector(k));
            *whole.entry(key(&image)).or_insert_with(|| {
                order.push(image);
                0.0
            }) += weight / rotations.len() as f64;
        }
        let mut rotations = lattice_rotations(lattice);
        let identity = fixed::identity();
        let is_kept = |(k, rotation): (&[f64; 3], &Matrix<f64>)| {
            whole
                .get(&key(&fixed::times_column(rotation, k)))
                .is_some_and(|weight| (weight - whole[&key(k)]).abs() <= SAME_WEIGHT * weight)
        };
        let nosym = !iproduct!(&order, &rotations).all(is_kept);
        if nosym {
            rotations = [
                Some(identity),
                time_reversal.then(|| fixed::map(&identity, |x: f64| -x)),
            ]
            .into_iter()
            .flatten()
            .collect();
        }
        let mut points = Vec::new();
        let mut weights = Vec::new();
        for k in order {
            let weight: f64 = rotations
                .iter()
                .filter_map(|rotation| whole.remove(&key(&fixed::times_column(rotation, &k))))
                .sum();
            if weight > 0.0 {
                points.extend(k.map(|x| x + 0.0));
                weights.push(if (weight - weight.round()).abs() <= SAME_WEIGHT * weight {
                    weight.round()
                } else {
                    weight
                });
            }
        }
        Ok(Self {
            kpoints: Array::new([weights.len(), 3], points),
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
