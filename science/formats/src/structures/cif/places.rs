//! Which of a site's images are one position.

use crate::structures::cell::floats;
use itertools::iproduct;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::search::{FoundOperation, separation, wrapped};
use std::array::from_fn;
use std::collections::HashMap;

/// Images this close, in Å, are one atom: 0.333 for 1/3 is this far off in a cell of 100 Å, and no
/// bond is so short.
pub const SAME_SITE: f64 = 0.1;

/// A position and its moment, both in the cell's basis.
#[derive(Clone, Copy)]
pub struct Placed {
    pub position: [f64; 3],
    pub moment: [f64; 3],
}

impl Placed {
    /// The image under `operation`. A moment is an axial vector that time reversal turns round.
    pub fn image(&self, operation: &FoundOperation) -> Self {
        let rotation = floats(&operation.rotation);
        let time_sign = if operation.antiunitary { -1.0 } else { 1.0 };
        let sign = fixed::determinant(&rotation) * time_sign;
        let turned = fixed::times_column(&rotation, &self.position);
        Self {
            position: wrapped(fixed::add(&turned, &operation.translation)),
            moment: fixed::times_column(&rotation, &self.moment).map(|m| sign * m),
        }
    }
}

/// The shortest way between two fractional positions, modulo the cell.
fn offset(from: &[f64; 3], to: &[f64; 3]) -> [f64; 3] {
    fixed::subtract(to, from).map(|x| x - x.round())
}

/// How far a fractional `position` may be from the one that was meant, given its decimals.
fn rounding_of(position: &[f64; 3]) -> f64 {
    /// Cutting 2/3 short loses two thirds of the last decimal.
    const OF_LAST_DECIMAL: f64 = 0.75;
    /// 0.33 is nearer than this to 1/3, and nobody writes fewer decimals.
    const MOST: f64 = 0.0035;
    const MAX_DECIMALS: i32 = 8;
    let has_only = |decimals: &i32| {
        let shifted = position.map(|x| x * 10f64.powi(*decimals));
        shifted.iter().all(|x| (x - x.round()).abs() < 1e-6)
    };
    let decimals = (0..MAX_DECIMALS).find(has_only).unwrap_or(MAX_DECIMALS);
    MOST.min(OF_LAST_DECIMAL / 10f64.powi(decimals))
}

/// A cell's vectors, and the operations that fill it.
pub struct Symmetry<'a> {
    pub cell: Matrix<f64>,
    pub operations: &'a [FoundOperation],
}

impl Symmetry<'_> {
    /// The mean of the images of `placed` that lie within [`SAME_SITE`] of it, and their number.
    fn mean_nearby(&self, placed: &Placed) -> (Placed, usize) {
        let mut offset_sum = [0.0; 3];
        let mut moment_sum = [0.0; 3];
        let mut count = 0;
        for operation in self.operations {
            let image = placed.image(operation);
            if separation(&image.position, &placed.position, &self.cell) < SAME_SITE {
                offset_sum = fixed::add(&offset_sum, &offset(&placed.position, &image.position));
                moment_sum = fixed::add(&moment_sum, &image.moment);
                count += 1;
            }
        }
        let mean = |sum: [f64; 3]| sum.map(|x| x / count.max(1) as f64);
        let centre = Placed {
            position: fixed::add(&placed.position, &mean(offset_sum)),
            moment: mean(moment_sum),
        };
        (centre, count)
    }

    /// The mean of `given` over its own symmetry, which lies exactly on a special position.
    pub fn centre_of(&self, given: &Placed) -> Placed {
        // The operations that nearly keep a point need not form a group, and then the mean has further
        // images near it.
        let mut centre = *given;
        let mut count = 1;
        loop {
            let (next, next_count) = self.mean_nearby(&Placed {
                position: centre.position,
                moment: given.moment,
            });
            if next_count <= count {
                return centre;
            }
            centre = next;
            count = next_count;
        }
    }

    /// How many images of a `typed` position were gathered at its `centre`. It is 1 if they differ only by rounding.
    pub fn images_gathered(&self, typed: &[f64; 3], centre: &[f64; 3]) -> usize {
        /// Two places that are nearer than this, in Å, differ by the noise of a computation.
        const NOISE: f64 = 0.01;
        let rounding = rounding_of(typed);
        let order_at = |position: &[f64; 3]| {
            let placed = Placed {
                position: *position,
                moment: [0.0; 3],
            };
            let keeps = |operation: &&FoundOperation| {
                let image = placed.image(operation).position;
                let is_rounded = offset(position, &image)
                    .iter()
                    .all(|x| x.abs() <= 2.0 * rounding);
                is_rounded || separation(position, &image, &self.cell) < NOISE
            };
            self.operations.iter().filter(keeps).count()
        };
        order_at(centre) / order_at(typed).max(1)
    }
}

/// The cell divided into boxes, so that the search for an atom nearby is quick.
pub struct Boxes {
    /// Along each axis. A box is at least twice [`SAME_SITE`] wide.
    divisions: [i64; 3],
    atoms: HashMap<[i64; 3], Vec<usize>>,
}

impl Boxes {
    pub fn new(cell: &Matrix<f64>) -> Self {
        const MAX_DIVISIONS: i64 = 1 << 20;
        let heights =
            fixed::transpose(&fixed::inverse(cell)).map(|dual| fixed::norm(&dual).recip());
        let divisions =
            heights.map(|height| ((height / (2.0 * SAME_SITE)) as i64).clamp(1, MAX_DIVISIONS));
        Self {
            divisions,
            atoms: HashMap::new(),
        }
    }

    /// The box that holds a fractional position.
    fn box_of(&self, position: &[f64; 3]) -> [i64; 3] {
        from_fn(|axis| {
            let divisions = self.divisions[axis];
            ((position[axis].rem_euclid(1.0) * divisions as f64) as i64).rem_euclid(divisions)
        })
    }

    pub fn insert(&mut self, atom: usize, position: &[f64; 3]) {
        self.atoms
            .entry(self.box_of(position))
            .or_default()
            .push(atom);
    }

    /// The atoms in the two nearest boxes along each axis, which hold all within [`SAME_SITE`].
    pub fn near(&self, position: &[f64; 3]) -> impl Iterator<Item = usize> {
        let half_a_box_lower = from_fn(|axis| position[axis] - 0.5 / self.divisions[axis] as f64);
        let lower = self.box_of(&half_a_box_lower);
        let [x, y, z] = from_fn(|axis| [lower[axis], (lower[axis] + 1) % self.divisions[axis]]);
        iproduct!(x, y, z)
            .filter_map(|(x, y, z)| self.atoms.get(&[x, y, z]))
            .flatten()
            .copied()
    }
}
