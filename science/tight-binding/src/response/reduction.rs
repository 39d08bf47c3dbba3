//! The points of a grid that must be computed, given the symmetry that a model has exactly.
//!
//! If an operation g is a symmetry, a response at g k is the image under g of that at k. So the sum
//! over the grid is the invariant part of the sum over one point of each star, each times the size
//! of its star.

use crate::model::Model;
use crate::model::operators::System;
use crate::solve::bloch::Bloch;
use crate::solve::kpoints::grid_index;
use crate::symmetry::action::Action;
use crate::symmetry::orbitals::Basis;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_brillouin::{Grid, Group, Orbits, first_zone};
use seitz_math::{fixed, rows};
use seitz_symmetry::{Lattice, Operation};

/// One point of a star.
#[derive(Clone, Copy)]
pub struct Representative {
    /// Its index in the grid.
    pub index: usize,
    /// How many points the star has.
    pub weight: u8,
}

/// A grid, reduced by symmetry.
pub struct Reduction {
    /// The operations that were used; none if the grid is summed in full.
    pub group: Vec<Action>,
    /// Ascending. `None` stands for every point of the grid.
    stars: Option<Vec<Representative>>,
    total: usize,
}

impl Reduction {
    /// A model that names a crystal, but cannot be reduced by it, is summed in full with a warning.
    pub fn of(system: &System, grid: [usize; 3], symprec: f64, context: &Context) -> Result<Self> {
        let whole = Self {
            group: Vec::new(),
            stars: None,
            total: grid.iter().product(),
        };
        // The position operator need not have the symmetry of H.
        if system.has_position() || system.model().structure.is_none() {
            return Ok(whole);
        }
        let reduced = exact_group(system.model(), grid, symprec).and_then(|group| {
            let stars = if group.len() > 1 {
                Some(stars(&group, grid, context)?)
            } else {
                None
            };
            Ok(Self {
                group,
                stars,
                total: whole.total,
            })
        });
        context.check_cancelled()?;
        Ok(reduced.unwrap_or_else(|why| {
            context.warn(format!(
                "every point of the grid is computed, without symmetry, since {why}"
            ));
            whole
        }))
    }

    /// How many points must be computed.
    pub fn count(&self) -> usize {
        self.stars.as_ref().map_or(self.total, Vec::len)
    }

    /// The n-th of those points.
    #[inline]
    pub fn point(&self, n: usize) -> Representative {
        match &self.stars {
            Some(stars) => stars[n],
            None => Representative {
                index: n,
                weight: 1,
            },
        }
    }
}

/// The operations that are exact symmetries of the model and map the grid onto itself, one for
/// each rotation with and without time reversal.
fn exact_group(model: &Model, grid: [usize; 3], symprec: f64) -> Result<Vec<Action>> {
    let basis = Basis::of(model, symprec)?;
    let bloch = Bloch::of(model);
    let actions = basis.actions(true)?;
    let mismatches = bloch.mismatches(&basis, &actions, &bloch.generic())?;
    let mut group = Vec::new();
    for (action, mismatch) in actions.into_iter().zip(mismatches) {
        if mismatch.is_exact() && keeps_grid(&action, grid) && keeps_places(model, &basis, &action)?
        {
            group.push(action);
        }
    }
    let point_operation =
        |action: &Action| (action.operation.rotation, action.operation.antiunitary);
    Ok(group.into_iter().unique_by(point_operation).collect())
}

/// Whether the image of each of the grid's three steps is a point of the grid.
fn keeps_grid(action: &Action, grid: [usize; 3]) -> bool {
    let images = action.on_k();
    iproduct!(0..3, 0..3).all(|(i, j)| images[i][j] * grid[j] as i64 % grid[i] as i64 == 0)
}

/// Whether an operation takes each orbital's place to the places of the orbitals that it mixes it
/// into, but for one common shift. Velocities are symmetric only then, since they hold the places.
fn keeps_places(model: &Model, basis: &Basis, action: &Action) -> Result<bool> {
    /// What rounding leaves of a zero, in a fractional place or in a unitary matrix.
    const ROUNDING: f64 = 1e-9;
    let mut shifts = Vec::new();
    for entry in basis.entries(&basis.images(action)?) {
        if entry.value.norm() > ROUNDING {
            let image = action.placed(&model.orbitals[entry.source]);
            let shift = fixed::subtract(&image, &model.orbitals[entry.target]);
            shifts.push(shift.map(|x| x - x.round()));
        }
    }
    Ok(shifts
        .iter()
        .all(|shift| fixed::norm(&fixed::subtract(shift, &shifts[0])) < ROUNDING))
}

/// One point of each star of a Γ-centred grid, in ascending order.
fn stars(
    group: &[Action],
    divisions: [usize; 3],
    context: &Context,
) -> Result<Vec<Representative>> {
    let mut matrix = [[0; 3]; 3];
    for axis in 0..3 {
        matrix[axis][axis] = divisions[axis] as i64;
    }
    let grid = Grid::new(&matrix, [0.0; 3])?;
    let point_operation = |action: &Action| Operation {
        rotation: action.operation.rotation,
        antiunitary: action.operation.antiunitary,
        ..Operation::identity()
    };
    let on_k = Group::generated(&group.iter().map(point_operation).collect_vec(), false)?;
    let orbits = Orbits::of(&grid, &on_k, false, context)?;

    // The orbits number the points in an order of their own, so they are found again by their k.
    // Any lattice serves, since k is taken modulo 1.
    let points = first_zone(
        &grid,
        &orbits.representatives,
        &Lattice::new(rows::identity(3))?,
        context,
    )?;
    let mut stars = Vec::with_capacity(orbits.weights.len());
    for (k, &weight) in points.rows().zip(&orbits.weights) {
        let steps = [0, 1, 2].map(|axis| {
            let n = divisions[axis] as f64;
            (k[axis] * n).round().rem_euclid(n) as usize
        });
        stars.push(Representative {
            index: grid_index(&divisions, steps),
            weight,
        });
    }
    stars.sort_unstable_by_key(|star| star.index);
    Ok(stars)
}
