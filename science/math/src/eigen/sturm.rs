//! The eigenvalues of a real tridiagonal matrix.
//!
//! The leading minors of T − x obey pᵢ = (dᵢ − x) pᵢ₋₁ − eᵢ² pᵢ₋₂, and change sign as often as there
//! are eigenvalues below x. Bisection on that count isolates each eigenvalue. The false position of
//! Anderson and Björck (1973) on the last minor, which is the determinant, then closes in on it.

use crate::kernels::wide::{LANES, Lanes, vectorised};
use itertools::Itertools;
use std::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_3};
use std::ops::Range;

/// Each eᵢ² is at least this, which moves a level by less than rounding. A row then shrinks the
/// minors by no more.
const LEAST_SQUARE: f64 = 1e-34;
/// After this many rows the minors are scaled back to about 1, before they can leave the range of a
/// float.
const ROWS_PER_SCALING: usize = 8;
/// False position needs about eight trials. One that has needed this many goes on by bisection,
/// which is sure.
const MOST_GUESSES: usize = 20;

/// One row of the recurrence.
struct Row {
    diagonal: f64,
    /// −eᵢ², for the entry eᵢ before the diagonal.
    minus_square: f64,
}

/// A symmetric tridiagonal matrix, whose norm is at most 1.
pub struct Tridiagonal(Vec<Row>);

/// What the minors tell at one x.
#[derive(Clone, Copy)]
struct Probe {
    x: f64,
    /// How many levels lie below x.
    below: usize,
    /// log₂ |det (T − x)|; NaN if it was not computed.
    log_size: f64,
}

/// Where one level lies.
#[derive(Clone, Copy)]
struct Bracket {
    /// Below it and above it.
    ends: [Probe; 2],
    /// The end that moved last.
    moved: usize,
    /// How many trials have fallen in it since it holds no other level.
    guesses: usize,
}

impl Bracket {
    /// Whether it holds exactly one level.
    fn is_isolated(&self) -> bool {
        self.ends[1].below == self.ends[0].below + 1
    }

    fn middle(&self) -> f64 {
        self.ends[0].x.midpoint(self.ends[1].x)
    }

    /// Where to look next; `None` once it is as narrow as rounding allows.
    fn trial(&self) -> Option<f64> {
        let [low, high] = self.ends;
        let least = low.x + f64::EPSILON;
        let most = high.x - f64::EPSILON;
        if least >= most {
            return None;
        }
        let ratio = (high.log_size - low.log_size).exp2();
        if !self.is_isolated() || self.guesses >= MOST_GUESSES || ratio.is_nan() {
            return Some(self.middle());
        }
        // The zero of the line through the two determinants, whose signs are opposite.
        Some((low.x + (high.x - low.x) / (1.0 + ratio)).clamp(least, most))
    }

    /// Takes in a probe that lies between its ends. It is the bracket of this `level`.
    fn narrow(&mut self, level: usize, probe: Probe) {
        let side = usize::from(probe.below > level);
        if self.guesses > 0 && side == self.moved {
            // One end moves twice in a row. Anderson and Björck then shrink the other end's value by
            // 1 − new/old, or else by half, so that the next trial falls on the other side.
            let factor = 1.0 - (probe.log_size - self.ends[side].log_size).exp2();
            self.ends[1 - side].log_size += if factor > 0.0 { factor.log2() } else { -1.0 };
        }
        if self.is_isolated() {
            self.guesses += 1;
        }
        self.ends[side] = probe;
        self.moved = side;
    }
}

/// An integer for each lane. Its sums wrap, since a check for overflow would keep them from being
/// vectorised.
type Integers = [u64; LANES];

/// Adds 1 to `changes` in each lane where two minors differ in sign.
#[inline(always)]
fn count_sign_changes(before: &Lanes, after: &Lanes, changes: &mut Integers) {
    const SIGN_BIT: u32 = 63;
    for lane in 0..LANES {
        let differing_bits = before.0[lane].to_bits() ^ after.0[lane].to_bits();
        changes[lane] = changes[lane].wrapping_add(differing_bits >> SIGN_BIT);
    }
}

/// Divides two minors by a power of two near their size, which is exact, and adds that power to
/// `exponents`, which are read as signed numbers.
#[inline(always)]
fn rescale(before: &mut Lanes, after: &mut Lanes, exponents: &mut Integers) {
    // A positive float's bits are its exponent plus BIAS, and then its mantissa.
    const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: u64 = 1023;
    for lane in 0..LANES {
        let size = before.0[lane].abs() + after.0[lane].abs();
        let biased = size.to_bits() >> MANTISSA_BITS;
        let inverse = f64::from_bits((2 * BIAS).wrapping_sub(biased) << MANTISSA_BITS);
        before.0[lane] *= inverse;
        after.0[lane] *= inverse;
        exponents[lane] = exponents[lane].wrapping_add(biased).wrapping_sub(BIAS);
    }
}

impl Tridiagonal {
    /// From each diagonal entry and the entry before it.
    pub fn new(entries: impl Iterator<Item = (f64, f64)>) -> Self {
        let row = |(diagonal, before): (f64, f64)| Row {
            diagonal,
            minus_square: -(before * before).max(LEAST_SQUARE),
        };
        Self(entries.map(row).collect())
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// Runs the recurrence of the minors, for sixteen x at once.
    fn probes(&self, x: Lanes) -> [Probe; LANES] {
        let (determinants, sign_changes, exponents) = vectorised(
            #[inline(always)]
            || {
                let mut previous = Lanes::splat(0.0);
                let mut minor = Lanes::splat(1.0);
                let mut sign_changes = [0; LANES];
                let mut exponents = [0; LANES];
                for rows in self.0.chunks(ROWS_PER_SCALING) {
                    for row in rows {
                        let next = (previous * Lanes::splat(row.minus_square))
                            .plus(Lanes::splat(row.diagonal) - x, minor);
                        previous = minor;
                        minor = next;
                        count_sign_changes(&previous, &minor, &mut sign_changes);
                    }
                    rescale(&mut previous, &mut minor, &mut exponents);
                }
                (minor, sign_changes, exponents)
            },
        );
        std::array::from_fn(|lane| Probe {
            x: x.0[lane],
            below: sign_changes[lane] as usize,
            log_size: determinants.0[lane].abs().log2() + exponents[lane] as i64 as f64,
        })
    }

    /// Some levels, counted from the lowest. They share their trials, so a few hundred at once is
    /// the most efficient.
    pub fn levels(&self, wanted: Range<usize>) -> Vec<f64> {
        // Irrational ends just beyond ±1 keep the bisection off exact levels such as 0.
        let low = Probe {
            x: -FRAC_PI_3,
            below: 0,
            log_size: f64::NAN,
        };
        let high = Probe {
            x: FRAC_2_SQRT_PI,
            below: self.size(),
            log_size: f64::NAN,
        };
        let mut brackets = vec![
            Bracket {
                ends: [low, high],
                moved: 0,
                guesses: 0
            };
            wanted.len()
        ];
        loop {
            // Levels that still share a bracket ask for the same trial.
            let trials = brackets
                .iter()
                .filter_map(Bracket::trial)
                .dedup()
                .take(LANES)
                .collect_vec();
            if trials.is_empty() {
                return brackets.iter().map(Bracket::middle).collect();
            }
            let probes = self.probes(Lanes(crate::fixed::padded_vector(&trials)));
            for probe in &probes[..trials.len()] {
                // The brackets are in order, so those around a probe follow each other.
                let first = brackets.partition_point(|bracket| bracket.ends[1].x <= probe.x);
                for (bracket, level) in brackets[first..].iter_mut().zip(wanted.start + first..) {
                    if bracket.ends[0].x >= probe.x {
                        break;
                    }
                    bracket.narrow(level, *probe);
                }
            }
        }
    }
}

#[test]
fn chains_have_their_cosines_however_often_they_are_repeated() {
    for (length, copies) in [(1, 1), (2, 3), (301, 1), (41, 7)] {
        let entry = |site: usize| {
            (
                0.0,
                if site.is_multiple_of(length) {
                    0.0
                } else {
                    0.5
                },
            )
        };
        let chains = Tridiagonal::new((0..length * copies).map(entry));
        let levels = [
            chains.levels(0..length / 2),
            chains.levels(length / 2..length * copies),
        ]
        .concat();
        for (at, level) in levels.iter().enumerate() {
            let angle = std::f64::consts::PI * (at / copies + 1) as f64 / (length + 1) as f64;
            assert!(
                (level + angle.cos()).abs() < 2e-15,
                "level {at} of {length}"
            );
        }
    }
}
