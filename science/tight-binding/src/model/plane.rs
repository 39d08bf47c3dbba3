//! A plane through k-space, with Cartesian axes of its own.

use crate::model::Model;
use seitz_base::{At, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use std::f64::consts::TAU;

/// A plane of k.
#[derive(Clone, Debug)]
pub struct KPlane {
    /// Its origin, fractional.
    pub centre: [f64; 3],
    /// Right-handed Cartesian unit vectors: two in the plane, and its normal.
    pub axes: Matrix<f64>,
    /// The fractional steps for 1/Å along the first two.
    steps: [[f64; 3]; 2],
}

/// Refuses a fractional k beside which small steps are lost in rounding.
pub fn check_near_gamma(k: &[f64; 3]) -> Result<()> {
    /// In zones.
    const FARTHEST: f64 = 1e3;
    ensure!(
        k.iter().all(|x| x.abs() <= FARTHEST),
        "a point is more than the limit of {FARTHEST} zones from Γ"
    );
    Ok(())
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|x| x / fixed::norm(&vector))
}

impl KPlane {
    /// The plane through `centre` across a Cartesian `normal`. That is z by default, and for a sheet its
    /// own normal. Across z the plane's axes are x and y, and so on in cyclic order.
    pub fn new(model: &Model, centre: [f64; 3], normal: Option<[f64; 3]>) -> Result<Self> {
        ensure!(model.dimension > 1, "a chain has no plane of k");
        check_near_gamma(&centre).at("centre")?;
        let vectors = model.lattice()?.matrix();
        let steepest = |vector: &[f64; 3]| {
            let by_size = |a: &usize, b: &usize| vector[*a].abs().total_cmp(&vector[*b].abs());
            (0..3).max_by(by_size).unwrap_or(2)
        };
        let normal = unit(match (normal, &model.periodic_axes()[..]) {
            (Some(given), _) => given,
            (None, &[first, second]) => {
                let across = fixed::cross(&vectors[first], &vectors[second]);
                across.map(|x| x * across[steepest(&across)].signum())
            }
            (None, _) => [0.0, 0.0, 1.0],
        });
        ensure!(
            normal.iter().all(|x| x.is_finite()),
            "`normal` has no direction"
        );
        ensure!(
            model.dimension == 3 || normal[..2] == [0.0; 2],
            "the lattice has two dimensions, so `normal` can only lie along z"
        );
        let next = fixed::identity()[(steepest(&normal) + 1) % 3];
        let second = unit(fixed::cross(&normal, &next));
        let first = fixed::cross(&second, &normal);
        // A Cartesian k has the fractional coordinates aᵢ · k / 2π.
        let fractional = |axis: [f64; 3]| fixed::times_column(&vectors, &axis).map(|x| x / TAU);
        Ok(Self {
            centre,
            axes: [first, second, normal],
            steps: [first, second].map(fractional),
        })
    }

    /// The fractional k at (x, y), which are in 1/Å with 2π included.
    pub fn point(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        [0, 1, 2].map(|i| self.centre[i] + x * self.steps[0][i] + y * self.steps[1][i])
    }
}
