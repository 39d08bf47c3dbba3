//! The points of a grid that no operation takes to a lower index, in time linear in their number.
//!
//! Hart et al. (2019, algorithm 2) tick off each orbit in a table of all indices. Testing each
//! point on its own finds the same ones with no table, so it stays in the cache and threads can
//! share it.
//!
//! The points are tested in runs, within which only the last digit changes. An operation that keeps
//! the grid is linear in the digits, so the images of a run are that of its first point plus fixed
//! offsets. They need no division, and the compiler puts a whole run in vector registers.

use crate::grid::{Grid, Permutation};
use seitz_math::fixed::{self, Matrix};
use seitz_math::kernels::vectorised;
use std::array::from_fn;
use std::num::Wrapping;
use std::ops::Range;

/// The most points of a run: a few vector registers' worth.
const RUN: usize = 32;

/// An index or a count. Sums of two indices fit, and only unchecked arithmetic vectorises.
type Word = Wrapping<i32>;

#[inline]
fn word(number: u64) -> Word {
    Wrapping(number as i32)
}

/// All bits set if the number is negative, and none otherwise. `x & mask` then stands for an `if`,
/// which would keep a loop from vectorising.
#[inline(always)]
fn mask_if_negative(number: Word) -> Word {
    number >> 31
}

/// The point of least index in its orbit.
pub struct Representative {
    pub index: u32,
    /// The size of the orbit.
    pub weight: u8,
}

/// An operation that keeps the whole grid.
struct Keeping {
    permutation: Permutation,
    /// `offsets[i][step]` is what digit i of the image adds to its index, `step` points into a run,
    /// beyond what it adds for the first point.
    offsets: [[Word; RUN]; 3],
}

/// Consecutive points that differ only in their last digit.
struct Run {
    /// The index and the digits of the first.
    start: usize,
    digits: [u64; 3],
    length: usize,
    /// For each point, how many operations so far fix it; 0 once one has taken it to a lower index.
    stabilisers: [Word; RUN],
}

/// The operations besides the identity, ready to be applied to a grid.
pub struct Sieve<'a> {
    grid: &'a Grid,
    /// What a unit of each digit adds to an index.
    strides: [u64; 3],
    keeping: Vec<Keeping>,
    /// The operations that move some points off the grid.
    breaking: Vec<Matrix<u64>>,
}

impl<'a> Sieve<'a> {
    /// `rotations` have been through [`Grid::conjugated`].
    pub fn new(grid: &'a Grid, rotations: &[Matrix<u64>]) -> Self {
        let strides = fixed::identity().map(|digits| grid.index(&digits) as u64);
        let mut keeping = Vec::new();
        let mut breaking = Vec::new();
        for rotation in rotations {
            let Some(permutation) = grid.permutation(rotation) else {
                breaking.push(*rotation);
                continue;
            };
            let digit =
                |i: usize, step: usize| step as u64 * permutation.columns[2][i] % grid.radices[i];
            let offsets = from_fn(|i| from_fn(|step| word(digit(i, step) * strides[i])));
            keeping.push(Keeping {
                permutation,
                offsets,
            });
        }
        Self {
            grid,
            strides,
            keeping,
            breaking,
        }
    }

    /// How many operations move some point off the grid.
    pub fn broken(&self) -> usize {
        self.breaking.len()
    }

    /// The representatives among `indices`, ascending.
    pub fn representatives(&self, indices: Range<usize>) -> Vec<Representative> {
        vectorised(
            #[inline(always)]
            || self.sift(indices),
        )
    }

    /// The same. Only what is inlined here is compiled for the vector instructions, which is why it
    /// has loops in place of iterators' closures.
    #[inline(always)]
    fn sift(&self, indices: Range<usize>) -> Vec<Representative> {
        let mut found = Vec::new();
        let mut operations: Vec<_> = self.keeping.iter().collect();
        let mut start = indices.start;
        'runs: while start < indices.end {
            let mut run = self.run_from(start, indices.end);
            start += run.length;
            for place in 0..operations.len() {
                if !self.strike_out(&mut run, operations[place]) {
                    // The operation that empties one run is likely to empty the next, so it goes
                    // first.
                    operations[..=place].rotate_right(1);
                    continue 'runs;
                }
            }
            for step in 0..run.length {
                let stabiliser = run.stabilisers[step].0 as u8;
                if stabiliser > 0 {
                    let digits = fixed::add(&run.digits, &[0, 0, step as u64]);
                    found.extend(self.weighed(&digits, stabiliser));
                }
            }
        }
        found
    }

    /// The longest run from `start` that stops before `end`. The identity fixes each of its points.
    #[inline(always)]
    fn run_from(&self, start: usize, end: usize) -> Run {
        let digits = self.grid.digits(start);
        let left_in_row = (self.grid.radices[2] - digits[2]) as usize;
        let length = RUN.min(left_in_row).min(end - start);
        let stabilisers = from_fn(|step| word((step < length).into()));
        Run {
            start,
            digits,
            length,
            stabilisers,
        }
    }

    /// Strikes out the points of a run that an operation lowers, and counts it for those that it
    /// fixes. It tells whether any point is left.
    #[inline(always)]
    fn strike_out(&self, run: &mut Run, operation: &Keeping) -> bool {
        let first_image = operation.permutation.image(&run.digits, &self.grid.radices);
        // Digit i adds less than its period to an index. A sum of two such shares is wrapped by
        // taking the period off, and putting it back if that leaves a negative number.
        let periods: [_; 3] = from_fn(|i| word(self.grid.radices[i] * self.strides[i]));
        let lowered: [_; 3] = from_fn(|i| word(first_image[i] * self.strides[i]) - periods[i]);
        let mut any_left = word(0);
        for step in 0..RUN {
            let mut image = word(0);
            for i in 0..3 {
                let share = lowered[i] + operation.offsets[i][step];
                image += share + (periods[i] & mask_if_negative(share));
            }
            let rise = image - word(run.start as u64) - word(step as u64);
            let so_far = run.stabilisers[step];
            let is_left = mask_if_negative(-so_far) & !mask_if_negative(rise);
            run.stabilisers[step] = (so_far + word((rise.0 == 0).into())) & is_left;
            any_left |= run.stabilisers[step];
        }
        any_left.0 != 0
    }

    /// A point with its weight, unless an operation that breaks the grid lowers it. `stabiliser`
    /// counts the other operations that fix it.
    #[inline]
    fn weighed(&self, digits: &[u64; 3], mut stabiliser: u8) -> Option<Representative> {
        let index = self.grid.index(digits);
        let mut images_on_grid = 1 + self.keeping.len() as u8;
        for rotation in &self.breaking {
            if let Some(image) = self.grid.image(rotation, digits) {
                match self.grid.index(&image) {
                    lower if lower < index => return None,
                    other => stabiliser += u8::from(other == index),
                }
                images_on_grid += 1;
            }
        }
        // The operations reach each point of the orbit as often as they fix this one.
        Some(Representative {
            index: index as u32,
            weight: images_on_grid / stabiliser,
        })
    }
}
