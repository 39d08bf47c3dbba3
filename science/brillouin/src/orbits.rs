//! The orbits of a grid's points, in time linear in their number.
//!
//! Hart et al. (2019, algorithm 2) tick off each orbit in a table of all indices, so that its point of least index
//! represents it. Here the same points are found with no table, as those that no operation takes to a lower index. That
//! needs no memory beyond the result, stays in the cache, and lets threads share the grid.

use crate::grid::{Grid, Permutation};
use crate::group::Group;
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::lanes::vectorised;
use std::array::from_fn;
use std::num::Wrapping;
use std::ops::Range;

/// Their coordinates and weights take about 1 GB.
const MAX_IRREDUCIBLE: usize = 30_000_000;
/// The same for a mapping.
const MAX_MAPPED: usize = 20_000_000;
const POINTS_PER_TASK: usize = 1 << 18;
/// How many points that differ only in their last digit are sifted together, in vector registers.
const RUN: usize = 32;

/// The classes of equivalent points of a grid.
#[derive(Clone, Debug)]
pub struct Orbits {
    /// The least index in each orbit, ascending.
    pub representatives: Vec<u32>,
    /// The size of each orbit.
    pub weights: Vec<u8>,
    /// If asked for, each point's orbit, and the operation that takes the point to that orbit's representative.
    pub mapping: Vec<(u32, u8)>,
    /// How many operations move some point off the grid.
    pub broken: usize,
}

impl Orbits {
    /// Two points are in one orbit exactly when an operation joins them, even one that does not keep the whole grid.
    pub fn of(grid: &Grid, group: &Group, with_mapping: bool, context: &Context) -> Result<Self> {
        let rotations: Vec<_> = group
            .rotations()
            .iter()
            .map(|rotation| grid.conjugated(rotation))
            .collect();
        let total = grid.total();
        let sieve = Sieve::new(grid, &rotations[1..]);
        let expected = total / (1 + sieve.whole.len());
        ensure!(
            expected <= MAX_IRREDUCIBLE,
            "the grid has about {expected} irreducible points, more than the limit of {MAX_IRREDUCIBLE}"
        );
        ensure!(
            !with_mapping || total <= MAX_MAPPED,
            "the grid has {total} points, more than the limit of {MAX_MAPPED} for a mapping"
        );
        let parts = context.map(total.div_ceil(POINTS_PER_TASK), |task| {
            context.check_cancelled()?;
            Ok(vectorised(
                #[inline(always)]
                || sieve.sift(task * POINTS_PER_TASK..total.min((task + 1) * POINTS_PER_TASK)),
            ))
        })?;
        let (representatives, weights): (Vec<_>, _) = parts.into_iter().flatten().unzip();
        let mapping = if with_mapping {
            mapping(grid, &rotations, &representatives)
        } else {
            Vec::new()
        };
        Ok(Self {
            representatives,
            weights,
            mapping,
            broken: sieve.partial.len(),
        })
    }
}

fn mapping(grid: &Grid, rotations: &[Matrix<u64>], representatives: &[u32]) -> Vec<(u32, u8)> {
    let mut mapping = vec![(0, 0); grid.total()];
    for (&first, orbit) in representatives.iter().zip(0..) {
        let digits = grid.digits(first as usize);
        // Of the operations that serve, the earliest is written last.
        for (operation, rotation) in rotations.iter().enumerate().rev() {
            if let Some(image) = grid.image(rotation, &digits) {
                mapping[grid.index(&image)] = (orbit, operation as u8);
            }
        }
    }
    mapping
}

/// A number for each point of a run. Sums of two indices fit, and unchecked arithmetic is what vectorises.
type Lanes = [Wrapping<i32>; RUN];

/// The operations besides the identity.
struct Sieve<'a> {
    grid: &'a Grid,
    /// What a unit of each digit adds to an index.
    strides: [u64; 3],
    /// Those that keep the grid, each with how far every digit's share of an image's index moves along a run. The
    /// images of a run then need no division.
    whole: Vec<(Permutation, [Lanes; 3])>,
    /// Those that move some points off it.
    partial: Vec<Matrix<u64>>,
}

impl<'a> Sieve<'a> {
    fn new(grid: &'a Grid, rotations: &[Matrix<u64>]) -> Self {
        let strides = fixed::identity().map(|digits| grid.index(&digits) as u64);
        let mut sieve = Self {
            grid,
            strides,
            whole: Vec::new(),
            partial: Vec::new(),
        };
        for rotation in rotations {
            match grid.permutation(rotation) {
                Some(permutation) => {
                    let moved = |i: usize, step: usize| {
                        step as u64 * permutation.columns[2][i] % grid.radices[i]
                    };
                    let moves = from_fn(|i| from_fn(|step| lane(moved(i, step) * strides[i])));
                    sieve.whole.push((permutation, moves));
                }
                None => sieve.partial.push(*rotation),
            }
        }
        sieve
    }

    /// The representatives among `indices`, with their weights.
    #[inline(always)]
    fn sift(&self, indices: Range<usize>) -> Vec<(u32, u8)> {
        let mut found = Vec::new();
        let mut start = indices.start;
        let mut order: Vec<_> = self.whole.iter().collect();
        while start < indices.end {
            let digits = self.grid.digits(start);
            let length = RUN
                .min((self.grid.radices[2] - digits[2]) as usize)
                .min(indices.end - start);
            let mut fixers: Lanes = from_fn(|step| Wrapping((step < length).into()));
            // An iterator's closure would not be compiled for the vector instructions.
            let mut emptier = None;
            for (at, (permutation, moves)) in order.iter().enumerate() {
                if self.strike(
                    &mut fixers,
                    start,
                    permutation.image(&digits, &self.grid.radices),
                    moves,
                ) {
                    emptier = Some(at);
                    break;
                }
            }
            match emptier {
                // The operation that empties one run is likely to empty the next.
                Some(last) => order[..=last].rotate_right(1),
                None => found.extend((0..length).filter(|&step| fixers[step].0 > 0).filter_map(
                    |step| {
                        self.weigh(
                            &fixed::add(&digits, &[0, 0, step as u64]),
                            fixers[step].0 as u8,
                        )
                    },
                )),
            }
            start += length;
        }
        found
    }

    /// Applies one operation to a run, given its image of the `first` point, and says whether no point is left.
    /// `fixers` counts the operations so far that fix each point, and is 0 once one has taken it lower.
    #[inline(always)]
    fn strike(
        &self,
        fixers: &mut Lanes,
        start: usize,
        first: [u64; 3],
        moves: &[Lanes; 3],
    ) -> bool {
        let periods: [_; 3] = from_fn(|i| lane(self.grid.radices[i] * self.strides[i]));
        let lowered: [_; 3] = from_fn(|i| lane(first[i] * self.strides[i]) - periods[i]);
        // All bits are set for a negative number, and none for any other.
        let negative = |number: Wrapping<i32>| number >> 31;
        let mut left = Wrapping(0);
        for step in 0..RUN {
            let share = |i: usize| {
                lowered[i] + moves[i][step] + (negative(lowered[i] + moves[i][step]) & periods[i])
            };
            let rise = share(0) + share(1) + share(2) - lane(start as u64) - lane(step as u64);
            fixers[step] = (fixers[step] + Wrapping((rise.0 == 0).into()))
                & negative(-fixers[step])
                & !negative(rise);
            left |= fixers[step];
        }
        left.0 == 0
    }

    /// A point's index and weight, unless an operation that breaks the grid takes it lower. The operations that leave
    /// it on the grid reach each point of its orbit as often as they fix it.
    #[inline]
    fn weigh(&self, digits: &[u64; 3], mut fixers: u8) -> Option<(u32, u8)> {
        let index = self.grid.index(digits);
        let mut on_grid = 1 + self.whole.len() as u8;
        for image in self
            .partial
            .iter()
            .filter_map(|rotation| self.grid.image(rotation, digits))
        {
            let rise = self.grid.index(&image).checked_sub(index)?;
            (on_grid, fixers) = (on_grid + 1, fixers + u8::from(rise == 0));
        }
        Some((index as u32, on_grid / fixers))
    }
}

#[inline]
fn lane(index: u64) -> Wrapping<i32> {
    Wrapping(index as i32)
}
