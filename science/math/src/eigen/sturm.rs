//! The eigenvalues of a real tridiagonal matrix. Bisection on Sturm counts isolates each, and the false position of
//! Anderson and Björck (1973) then closes in on it.

use crate::eigen::lanes::{LANES, Lanes, vectorised};
use itertools::Itertools;
use std::ops::Range;

/// Each square is at least this, which moves a level by less than rounding. A step then shrinks the minors by no more.
const LEAST_SQUARE: f64 = 1e-34;
/// After this many steps the minors are scaled back to about 1, before they can leave the range of a float.
const STEPS: usize = 8;
/// False position needs about eight trials. One that has needed this many goes on by bisection, which is sure.
const MOST_GUESSES: usize = 20;

/// Each diagonal entry, with minus the square of the entry before it. The norm is at most 1.
pub struct Tridiagonal(Vec<(f64, f64)>);

/// What the determinant of the matrix less `at` tells.
#[derive(Clone, Copy)]
struct Probe {
    at: f64,
    /// How many levels lie below.
    below: usize,
    /// The logarithm of its modulus, to the base 2.
    size: f64,
}

/// Where one level lies.
#[derive(Clone, Copy)]
struct Bracket {
    ends: [Probe; 2],
    /// The end that moved last.
    moved: usize,
    /// How many trials have fallen in it since it holds no other level.
    guesses: usize,
}

impl Bracket {
    fn is_isolated(&self) -> bool {
        self.ends[1].below == self.ends[0].below + 1
    }

    fn middle(&self) -> f64 {
        self.ends[0].at.midpoint(self.ends[1].at)
    }

    /// Where to look next, unless it is narrow enough.
    fn trial(&self) -> Option<f64> {
        let [low, high] = self.ends;
        let least = low.at + f64::EPSILON;
        let most = high.at - f64::EPSILON;
        (least < most).then(|| match (high.size - low.size).exp2() {
            ratio if self.is_isolated() && self.guesses < MOST_GUESSES && !ratio.is_nan() => {
                (low.at + (high.at - low.at) / (1.0 + ratio)).clamp(least, most)
            }
            _ => self.middle(),
        })
    }

    /// Takes in a probe that lies between its ends.
    fn narrow(&mut self, level: usize, probe: Probe) {
        let side = usize::from(probe.below > level);
        if self.guesses > 0 && side == self.moved {
            let kept = 1.0 - (probe.size - self.ends[side].size).exp2();
            self.ends[1 - side].size += if kept > 0.0 { kept.log2() } else { -1.0 };
        }
        self.guesses += usize::from(self.is_isolated());
        (self.ends[side], self.moved) = (probe, side);
    }
}

impl Tridiagonal {
    /// From each diagonal entry and the entry before it.
    pub fn new(entries: impl Iterator<Item = (f64, f64)>) -> Self {
        Self(
            entries
                .map(|(diagonal, before)| (diagonal, -(before * before).max(LEAST_SQUARE)))
                .collect(),
        )
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// The levels below a trial are the changes of sign among the leading minors, which need no division.
    fn probes(&self, trials: Lanes) -> [Probe; LANES] {
        const MANTISSA: u32 = f64::MANTISSA_DIGITS - 1;
        const BIAS: u64 = 1023;
        let (determinants, changes, exponents) = vectorised(
            #[inline(always)]
            || {
                let mut older = Lanes::splat(0.0);
                let mut minor = Lanes::splat(1.0);
                let mut changes = [0u64; LANES];
                let mut exponents = [0u64; LANES];
                for steps in self.0.chunks(STEPS) {
                    for &(diagonal, square) in steps {
                        let next = (older * Lanes::splat(square))
                            .plus(Lanes::splat(diagonal) - trials, minor);
                        (older, minor) = (minor, next);
                        for lane in 0..LANES {
                            let change = (older.0[lane].to_bits() ^ minor.0[lane].to_bits()) >> 63;
                            changes[lane] = changes[lane].wrapping_add(change);
                        }
                    }
                    for lane in 0..LANES {
                        let exponent =
                            (older.0[lane].abs() + minor.0[lane].abs()).to_bits() >> MANTISSA;
                        let scale = f64::from_bits((2 * BIAS).wrapping_sub(exponent) << MANTISSA);
                        (older.0[lane], minor.0[lane]) =
                            (older.0[lane] * scale, minor.0[lane] * scale);
                        exponents[lane] = exponents[lane].wrapping_add(exponent).wrapping_sub(BIAS);
                    }
                }
                (minor, changes, exponents)
            },
        );
        std::array::from_fn(|lane| Probe {
            at: trials.0[lane],
            below: changes[lane] as usize,
            size: determinants.0[lane].abs().log2() + exponents[lane] as i64 as f64,
        })
    }

    /// Some levels, counted from the lowest. They share their trials, so a few hundred at once is the most efficient.
    pub fn levels(&self, wanted: Range<usize>) -> Vec<f64> {
        // Irrational ends keep the bisection off exact levels such as 0.
        let end = |at, below| Probe {
            at,
            below,
            size: f64::NAN,
        };
        let ends = [
            end(-std::f64::consts::FRAC_PI_3, 0),
            end(std::f64::consts::FRAC_2_SQRT_PI, self.size()),
        ];
        let mut brackets = vec![
            Bracket {
                ends,
                moved: 0,
                guesses: 0
            };
            wanted.len()
        ];
        loop {
            let trials = brackets
                .iter()
                .filter_map(Bracket::trial)
                .dedup()
                .take(LANES)
                .collect_vec();
            if trials.is_empty() {
                return brackets.iter().map(Bracket::middle).collect();
            }
            for probe in &self.probes(Lanes(crate::fixed::padded_vector(&trials)))[..trials.len()] {
                let first = brackets.partition_point(|bracket| bracket.ends[1].at <= probe.at);
                for (bracket, level) in brackets[first..].iter_mut().zip(wanted.start + first..) {
                    if bracket.ends[0].at >= probe.at {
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
