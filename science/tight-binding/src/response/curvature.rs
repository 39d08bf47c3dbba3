//! The Berry curvature of the occupied bands, by equation 32 of Wang, Yates, Souza and Vanderbilt (2006).

use crate::KPoints;
use crate::model::MAX_NUMBERS;
use crate::solve::sweep::{Four, Sweep, task_length, watched};
use crate::solve::velocity::{CONNECTION, CURL, Frame, VELOCITY};
use crate::wannier::Material;
use seitz_base::{Array, Context, Result, ensure};
use seitz_math::fourier::Series;
use seitz_math::lanes::vectorised;
use seitz_math::quad::{ComplexQuad, Quad};

/// Which states are occupied.
#[derive(Clone, Copy, Debug)]
pub enum Occupied {
    /// Those below an energy.
    Below(f64),
    /// This many of the lowest bands.
    Bands(usize),
}

/// A material, ready for its curvature at the points of one order.
pub struct Berry {
    pub series: Series,
    pub size: usize,
    scale: f64,
    has_position: bool,
}

/// The buffers of one task.
pub struct Worker<'a> {
    berry: &'a Berry,
    frame: Frame,
    /// The curvature of the lowest 0, 1, 2, … bands.
    sums: Vec<[Quad; 3]>,
    connections: Vec<[ComplexQuad; 3]>,
    counts: Vec<[usize; 4]>,
}

impl Berry {
    pub fn new(material: &Material, kpoints: &KPoints) -> Result<Self> {
        let model = &material.model;
        let position = material.position.as_ref();
        let scale = model.energy_scale();
        let series = model.moving(
            position,
            &model.lattice()?.matrix(),
            &kpoints.order(),
            scale,
        )?;
        Ok(Self {
            series,
            size: model.size(),
            scale,
            has_position: position.is_some(),
        })
    }

    pub fn worker(&self) -> Worker<'_> {
        let frame = Frame::new(self.size, &self.series);
        let sums = vec![[Quad::ZERO; 3]; self.size + 1];
        Worker {
            berry: self,
            frame,
            sums,
            connections: vec![Default::default(); self.size],
            counts: Vec::new(),
        }
    }
}

impl Worker<'_> {
    /// Computes four points for each of `fillings`.
    pub fn solve(&mut self, sweep: &mut Sweep, four: &Four, fillings: &[Occupied]) {
        vectorised(
            #[inline(always)]
            || {
                self.frame.solve(sweep, four);
                let levels = &self.frame.states.levels;
                let scale = self.berry.scale;
                let count = |filling: &Occupied, lane: usize| match *filling {
                    Occupied::Below(energy) => {
                        levels.partition_point(|level| level.0[lane] * scale < energy)
                    }
                    Occupied::Bands(count) => count,
                };
                self.counts.clear();
                self.counts.extend(
                    fillings
                        .iter()
                        .map(|filling| [0, 1, 2, 3].map(|lane| count(filling, lane))),
                );
                let all = self.counts.as_flattened();
                self.add_pairs(
                    all.iter().copied().min().unwrap_or(0),
                    all.iter().copied().max().unwrap_or(0),
                );
            },
        );
    }

    /// Ω in Å² at one of the points, for one of the fillings.
    pub fn curvature(&self, lane: usize, filling: usize) -> [f64; 3] {
        self.sums[self.counts[filling][lane]].map(|part| part.0[lane])
    }

    /// Only pairs of an occupied and an empty band enter, so close levels on one side cost no digits.
    #[inline(always)]
    fn add_pairs(&mut self, fewest: usize, most: usize) {
        /// A squared gap below this is a touching, whose curvature has no value.
        const TOUCHING: f64 = 1e-24;
        let size = self.berry.size;
        let frame = &mut self.frame;
        self.sums.fill([Quad::ZERO; 3]);
        for band in 0..most {
            let first = fewest.max(band + 1);
            let mut sum = [Quad::ZERO; 3];
            if self.berry.has_position {
                frame.apply(CURL, band);
                sum = frame.elements(band).map(|element| element.re);
                self.sums[size] = std::array::from_fn(|axis| self.sums[size][axis] + sum[axis]);
                frame.apply(CONNECTION, band);
                for other in first..size {
                    self.connections[other] = frame.elements(other);
                }
            }
            frame.apply(VELOCITY, band);
            for other in (first..size).rev() {
                let gap = frame.states.levels[other] - frame.states.levels[band];
                let inverse = (gap * gap).above(TOUCHING, Quad::ONE / gap, Quad::ZERO);
                let v = frame.elements(other);
                let d = [
                    v[0].scaled(inverse),
                    v[1].scaled(inverse),
                    v[2].scaled(inverse),
                ];
                let a = &self.connections[other];
                for (axis, (i, j)) in [(1, 2), (2, 0), (0, 1)].into_iter().enumerate() {
                    sum[axis] = sum[axis].minus(
                        Quad::splat(2.0),
                        d[i].cross(d[j]) + d[i].dot(a[j]) - d[j].dot(a[i]),
                    );
                    self.sums[other][axis] = self.sums[other][axis] + sum[axis];
                }
            }
        }
    }
}

impl Material {
    /// The Berry curvature (Ωx, Ωy, Ωz) of the occupied states at each point, in Å².
    pub fn curvature(
        &self,
        kpoints: &KPoints,
        occupied: Occupied,
        context: &Context,
    ) -> Result<Array<f64, 2>> {
        ensure!(
            kpoints.count() <= MAX_NUMBERS / 3,
            "there are more than the limit of {} points",
            MAX_NUMBERS / 3
        );
        if let Occupied::Bands(count) = occupied {
            ensure!(
                count <= self.model.size(),
                "{count} bands are occupied, but the model has {}",
                self.model.size()
            );
        }
        let berry = Berry::new(self, kpoints)?;
        let mut curvature = vec![[0.0; 3]; kpoints.count()];
        let length = task_length(kpoints, berry.size);
        watched(
            curvature.chunks_mut(length).enumerate().collect(),
            context,
            |(task, rows)| {
                let mut sweep = Sweep::new(&berry.series, kpoints);
                let mut worker = berry.worker();
                let start = task * length;
                for four in sweep.fours(start..start + rows.len()) {
                    worker.solve(&mut sweep, &four, &[occupied]);
                    (0..four.count).for_each(|lane| {
                        rows[four.indices[lane] - start] = worker.curvature(lane, 0)
                    });
                }
                Ok(())
            },
        )?;
        Ok(Array::new([kpoints.count(), 3], curvature.into_flattened()))
    }
}
