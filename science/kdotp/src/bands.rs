//! A model's bands, and where they touch.

use crate::model::{Model, check_fields};
use seitz_base::{Array, Context, Map, Result, ensure};
use seitz_math::fixed;
use seitz_symmetry::Lattice;
use std::f64::consts::TAU;

const POINTS_PER_TASK: usize = 64;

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

impl Model {
    /// The levels by k and band. With a `lattice`, the points and the `centre` are fractional in its reciprocal basis.
    pub fn bands(
        &self,
        values: &Map<f64>,
        fields: &Map<f64>,
        points: &[[f64; 3]],
        centre: &[f64],
        lattice: Option<&Lattice>,
        context: &Context,
    ) -> Result<Array<f64, 2>> {
        let values = self.values(values)?;
        check_fields(fields)?;
        ensure!(
            centre.len() <= 3,
            "the centre has up to 3 components, not {}",
            centre.len()
        );

        let basis = lattice.map_or(fixed::identity(), |lattice| {
            fixed::map(&fixed::padded(&lattice.reciprocal()), |x| TAU * x)
        });
        let levels = |k: &[f64; 3]| {
            let offset =
                fixed::row_times(&fixed::subtract(k, &fixed::padded_vector(centre)), &basis);
            self.hamiltonian(&values, &offset, &fields.0).eigenvalues()
        };
        let batches = context.map_each(points.chunks(POINTS_PER_TASK).collect(), |points| {
            Ok(points
                .iter()
                .map(levels)
                .collect::<seitz_math::Result<Vec<_>>>()?
                .concat())
        })?;
        Ok(Array::new([points.len(), self.dim], batches.concat()))
    }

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
        const SAMPLES: usize = 100;
        const MAX_RAYS: usize = 100_000;
        /// Each step keeps two thirds of the bracket.
        const NARROWINGS: usize = 70;
        /// A gap below this share of the widest on its ray is closed.
        const CLOSED: f64 = 1e-8;

        let values = self.values(values)?;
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
            fixed::norm(&fixed::cross(&plane[0], &plane[1])) > 0.0,
            "the vectors of `plane` are parallel"
        );
        let ray = |ray: usize| {
            let (sine, cosine) = (TAU * ray as f64 / rays as f64).sin_cos();
            let at = |share: f64| {
                [0, 1, 2]
                    .map(|axis| share * radius * (cosine * plane[0][axis] + sine * plane[1][axis]))
            };
            let pair = |share: f64| {
                self.hamiltonian(&values, &at(share), &[])
                    .eigenvalues()
                    .map(|levels| (levels[band + 1] - levels[band], levels[band]))
            };
            let gaps = (0..=SAMPLES)
                .map(|sample| Ok(pair(sample as f64 / SAMPLES as f64)?.0))
                .collect::<Result<Vec<_>>>()?;
            let closed = CLOSED * gaps.iter().copied().fold(0.0, f64::max);
            let mut nodes = Vec::new();
            for sample in (1..SAMPLES).filter(|&sample| {
                gaps[sample] < gaps[sample - 1] && gaps[sample] <= gaps[sample + 1]
            }) {
                let mut near = (sample - 1) as f64 / SAMPLES as f64;
                let mut far = (sample + 1) as f64 / SAMPLES as f64;
                for _ in 0..NARROWINGS {
                    let third = (far - near) / 3.0;
                    (near, far) = if pair(near + third)?.0 < pair(far - third)?.0 {
                        (near, far - third)
                    } else {
                        (near + third, far)
                    };
                }
                let (gap, energy) = pair(near)?;
                let [kx, ky, kz] = at(near);
                nodes.extend((gap < closed).then(|| Node {
                    kx,
                    ky,
                    kz,
                    distance: fixed::norm(&[kx, ky, kz]),
                    energy,
                }));
            }
            Ok(nodes)
        };
        Ok(context.map(rays, ray)?.concat())
    }
}
