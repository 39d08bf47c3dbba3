//! Where two bands of a model touch.
//!
//! The gap is sampled along rays from k = 0. Each of its minima is narrowed down, and is a node if
//! the gap closes there.

use crate::model::Model;
use seitz_base::{Context, Map, Result, ensure};
use seitz_math::fixed;
use std::f64::consts::TAU;

/// The steps along a ray. Two nodes within one of them count as one.
const SAMPLES: usize = 100;
/// Far more than a figure of a ring needs.
const MAX_RAYS: usize = 100_000;
/// Each keeps two thirds of the bracket, so that these leave 10⁻¹⁴ of the ray.
const NARROWINGS: usize = 70;
/// A gap below this share of the widest on its ray is closed.
const CLOSED: f64 = 1e-8;

/// A point where two bands touch.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its first component.
    pub kx: f64,
    /// Its second.
    pub ky: f64,
    /// Its third.
    pub kz: f64,
    /// Its distance from k = 0.
    pub distance: f64,
    /// The energy of the two bands there.
    pub energy: f64,
}

/// Two neighbouring bands along the line from k = 0 to `end`. A place on it is a share of its length.
struct Ray<'a> {
    model: &'a Model,
    values: &'a [f64],
    /// The lower band.
    band: usize,
    end: [f64; 3],
}

impl Ray<'_> {
    fn k(&self, share: f64) -> [f64; 3] {
        self.end.map(|x| share * x)
    }

    /// The energies of the two bands.
    fn levels(&self, share: f64) -> Result<[f64; 2]> {
        let levels = self
            .model
            .hamiltonian(self.values, &self.k(share), &[])
            .eigenvalues()?;
        Ok([levels[self.band], levels[self.band + 1]])
    }

    fn gap(&self, share: f64) -> Result<f64> {
        let [lower, upper] = self.levels(share)?;
        Ok(upper - lower)
    }

    /// Where the gap is least between `near` and `far`, by ternary search, which needs no derivative
    /// at the kink of a crossing.
    fn narrowest(&self, mut near: f64, mut far: f64) -> Result<f64> {
        for _ in 0..NARROWINGS {
            let third = (far - near) / 3.0;
            if self.gap(near + third)? < self.gap(far - third)? {
                far -= third;
            } else {
                near += third;
            }
        }
        Ok(near)
    }

    /// The nodes between its ends.
    fn nodes(&self) -> Result<Vec<Node>> {
        let share_of = |sample: usize| sample as f64 / SAMPLES as f64;
        let gaps = (0..=SAMPLES)
            .map(|sample| self.gap(share_of(sample)))
            .collect::<Result<Vec<_>>>()?;
        let widest = gaps.iter().copied().fold(0.0, f64::max);
        let mut nodes = Vec::new();
        for sample in 1..SAMPLES {
            let is_minimum = gaps[sample] < gaps[sample - 1] && gaps[sample] <= gaps[sample + 1];
            if !is_minimum {
                continue;
            }
            let share = self.narrowest(share_of(sample - 1), share_of(sample + 1))?;
            let [lower, upper] = self.levels(share)?;
            if upper - lower < CLOSED * widest {
                let k @ [kx, ky, kz] = self.k(share);
                nodes.push(Node {
                    kx,
                    ky,
                    kz,
                    distance: fixed::norm(&k),
                    energy: lower,
                });
            }
        }
        Ok(nodes)
    }
}

impl Model {
    /// Where `band` touches the next, along `rays` of length `radius` from k = 0 in a `plane`.
    pub fn nodes(
        &self,
        values: &Map<f64>,
        band: usize,
        radius: f64,
        plane: [[f64; 3]; 2],
        rays: usize,
        context: &Context,
    ) -> Result<Vec<Node>> {
        let values = &self.values(values)?;
        let [first, second] = plane;
        ensure!(
            band < self.dim - 1,
            "band {band} has none above it: the model has {}, counted from 0",
            self.dim
        );
        ensure!(radius > 0.0, "`radius` must be positive");
        ensure!(
            (1..=MAX_RAYS).contains(&rays),
            "`rays` must be from 1 to the limit of {MAX_RAYS}"
        );
        ensure!(
            fixed::norm(&fixed::cross(&first, &second)) > 0.0,
            "the vectors of `plane` are parallel"
        );

        let on_each_ray = context.map(rays, |ray| {
            let (sine, cosine) = (TAU * ray as f64 / rays as f64).sin_cos();
            let end = [0, 1, 2].map(|axis| radius * (cosine * first[axis] + sine * second[axis]));
            Ray {
                model: self,
                values,
                band,
                end,
            }
            .nodes()
        })?;
        Ok(on_each_ray.concat())
    }
}
