//! A uniform magnetic field, by Peierls's substitution.
//!
//! With x and y the fractional coordinates of the plane and φ flux quanta through a cell, the
//! Landau gauge is A = φ x dy. An electron that goes along a straight bond gains exp(−2πi ∫A).
//! Giving an orbital at (n + τₓ, τᵧ) the phase 2π φ n τᵧ makes that periodic in q cells along x.

use crate::compose::family::Family;
use crate::model::Model;
use seitz_base::{At, Context, Result, bail, ensure};
use seitz_math::Complex64;
use seitz_math::exact::fraction;
use seitz_math::fixed::{self, Matrix};
use std::f64::consts::TAU;

/// The most cells in a magnetic cell.
const MAX_CELLS: i64 = 10_000;
/// A larger flux has lost the digits that tell its fraction.
const MAX_FLUX: f64 = 1000.0;
/// How far a flux may be from its fraction: a few roundings, and far less than 1/`MAX_CELLS`².
const ROUNDING: f64 = 1e-12;

impl Family {
    /// The model with `flux` quanta through each cell of a plane, along the cross product of its two
    /// lattice vectors. It has `cells` cells along the first, or else the fewest that are periodic.
    pub fn with_flux(
        mut self,
        flux: f64,
        plane: Option<[usize; 2]>,
        cells: Option<usize>,
        context: &Context,
    ) -> Result<Self> {
        self.check_has_no_holes().at("model")?;
        let dimension = self.fixed.model.dimension;
        ensure!(
            dimension >= 2,
            "a flux needs a plane, but the model has one dimension"
        );
        let [x, y] = match plane {
            Some(plane) => plane,
            None => self.at_values()?.default_plane(),
        };
        ensure!(
            x != y && x.max(y) < dimension,
            "`plane` must name two of the model's {dimension} lattice vectors, counted from 0"
        );
        let period = period_of(flux).at("flux")?;
        let cells = cells.map_or(period, |cells| cells as i64);
        ensure!(
            (1..=MAX_CELLS).contains(&cells) && cells % period == 0,
            "`cells` must be a multiple of the flux's denominator {period}, up to the limit of {MAX_CELLS}"
        );

        self.drop_position("a flux", context);
        let mut matrix: Matrix<i64> = fixed::identity();
        matrix[x][x] = cells;
        let supercell = fixed::corner(&matrix, dimension);
        self.changed(|model| {
            let mut magnetic = model.supercell(&supercell, &[]).at("flux")?;
            let size = model.size();
            for term in &mut magnetic.hoppings {
                let end = model.orbitals[term.from % size];
                let start = model.orbitals[term.to % size];
                let end_cell = (term.from / size) as f64;
                let start_cell = ((term.to / size) as i64 + cells * term.cell[x]) as f64;
                let middle = (end_cell + end[x] + start_cell + start[x]) / 2.0;
                let rise = end[y] - start[y] - term.cell[y] as f64;
                let gauge = end_cell * end[y] - start_cell * start[y];
                let turns = flux * (middle * rise - gauge);
                // Whole quarter turns are split off, so that a flux of 1/2 leaves a real model real.
                let quarters = (4.0 * turns).round();
                let exact = (-Complex64::I).powi(quarters.rem_euclid(4.0) as i32);
                term.amplitude *= exact * Complex64::cis(-TAU * (turns - quarters / 4.0));
            }
            Ok(magnetic)
        })
    }
}

/// The q of a flux p/q.
fn period_of(flux: f64) -> Result<i64> {
    ensure!(
        flux.abs() <= MAX_FLUX,
        "it exceeds the limit of {MAX_FLUX} quanta"
    );
    match fraction(flux, MAX_CELLS, ROUNDING * flux.abs().min(1.0)) {
        Some(fraction) => Ok(*fraction.denom()),
        None => bail!(
            "a flux p/q needs q cells, and {flux:?} needs more than the limit of {MAX_CELLS}; give a fraction, such as 1/3"
        ),
    }
}

impl Model {
    /// A sheet's own plane, and otherwise that of the first two lattice vectors.
    fn default_plane(&self) -> [usize; 2] {
        self.periodic_axes().try_into().unwrap_or([0, 1])
    }
}
