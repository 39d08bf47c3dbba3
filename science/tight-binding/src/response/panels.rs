//! Sums Σ w / (Δ − z) over many transition energies Δ, for many complex z at once.
//!
//! The axis of Δ is cut into panels, each far narrower than its distance from any z. On a panel with
//! the centre c and the half-width h, where Δ = c + h x,
//!
//! 1 / (Δ − z) = Σₚ xᵖ (−h)ᵖ / (c − z)ᵖ⁺¹.
//!
//! So a transition only adds to the moments Σ w xᵖ of its panel, however many z there are.

use itertools::Itertools;
use seitz_base::{Error, ErrorKind, Result};
use seitz_math::Complex64;

/// How many terms of the series are kept. The rest is below 4⁻¹⁶ · 4/3, or 3 · 10⁻¹⁰ of the sum.
pub const TERMS: usize = 16;
/// No z is nearer to a panel's centre than this many half-widths.
const CLEARANCE: f64 = 4.0;
/// The moments of a tensor on so many take 35 MB.
const MAX_PANELS: usize = 30_000;
/// Each z is summed over each panel, and so many pairs take some five seconds.
const MAX_PAIRS: usize = 40_000_000;

/// One interval of Δ.
#[derive(Clone, Copy)]
pub struct Panel {
    centre: f64,
    half_width: f64,
}

impl Panel {
    /// 1, x, x², … for an energy on the panel.
    #[inline(always)]
    pub fn powers(&self, energy: f64) -> [f64; TERMS] {
        // In four fours, so that few products wait for another.
        let x = (energy - self.centre) / self.half_width;
        let first_four = |x: f64| [1.0, x, x * x, x * x * x];
        let low = first_four(x);
        let high = first_four(low[2] * low[2]);
        let mut powers = [0.0; TERMS];
        for p in 0..TERMS {
            powers[p] = high[p / 4] * low[p % 4];
        }
        powers
    }

    /// The coefficients of those powers in 1 / (Δ − z).
    pub fn series(&self, z: Complex64) -> [Complex64; TERMS] {
        let mut coefficients = [(self.centre - z).inv(); TERMS];
        let ratio = -self.half_width * coefficients[0];
        for p in 1..TERMS {
            coefficients[p] = coefficients[p - 1] * ratio;
        }
        coefficients
    }
}

/// Panels side by side, from Δ = 0 on.
pub struct Panels {
    pub all: Vec<Panel>,
    /// Where each but the last ends.
    ends: Vec<f64>,
}

impl Panels {
    /// Panels up to `largest`, for z = ±(E + i `broadening`) with each E of `energies`.
    pub fn new(energies: &[f64], broadening: f64, largest: f64) -> Result<Self> {
        let moduli = energies.iter().map(|energy| energy.abs());
        let poles = moduli.sorted_by(f64::total_cmp).collect_vec();
        let mut all = Vec::new();
        let mut ends = Vec::new();
        let mut start = 0.0;
        let most = MAX_PANELS.min(MAX_PAIRS / energies.len().max(1));
        while all.len() < most {
            let next = poles.partition_point(|&pole| pole < start);
            let neighbours = &poles[next.saturating_sub(1)..poles.len().min(next + 1)];
            let distances = neighbours.iter().map(|pole| broadening.hypot(pole - start));
            // The centre is at most one half-width nearer to z than the start is.
            let half_width = distances.fold(largest, f64::min) / (CLEARANCE + 1.0);
            all.push(Panel {
                centre: start + half_width,
                half_width,
            });
            start += 2.0 * half_width;
            if start >= largest {
                return Ok(Self { all, ends });
            }
            ends.push(start);
        }
        let message = format!(
            "so many energies with so small a broadening need more than the limit of {most} intervals; raise \
            `broadening`, or give fewer `energies`"
        );
        Err(Error::of(ErrorKind::Limit, message))
    }

    /// The number of the panel that holds an energy.
    #[inline(always)]
    pub fn find(&self, energy: f64) -> usize {
        self.ends.partition_point(|&end| end <= energy)
    }
}

#[test]
fn the_series_gives_every_pole_to_nine_digits() {
    let mut random = fastrand::Rng::with_seed(2);
    for broadening in [1e-7, 0.01, 3.0] {
        let energies = [0.0, 0.4, -1.3, 1.31, 7.0];
        let panels = Panels::new(&energies, broadening, 20.0).unwrap();
        for trial in 0..3000 {
            let energy = energies[trial % 5];
            let gap = (energy + 10.0 * (random.f64() - 0.5).powi(7) * 128.0).abs();
            let panel = panels.all[panels.find(gap)];
            for z in [1.0, -1.0].map(|sign| sign * Complex64::new(energy, broadening)) {
                let terms = panel.series(z).into_iter().zip(panel.powers(gap));
                let sum: Complex64 = terms.map(|(coefficient, power)| coefficient * power).sum();
                assert!((sum * (gap - z) - 1.0).norm() < 1e-9, "{gap} {z}");
            }
        }
    }
}
