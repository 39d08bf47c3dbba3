//! The invariants of a plane of k, from its Berry fluxes and its Wannier centres.

use itertools::Itertools;
use std::f64::consts::TAU;

/// What the lines of one plane give.
pub struct Plane {
    /// The Wannier centres on each line, in turns, ascending in [0, 1). Those that were not wanted are empty.
    pub centres: Vec<Vec<f64>>,
    /// The Berry flux between each line and the next.
    pub fluxes: Vec<f64>,
    /// The number of the line halfway across the zone.
    pub half: usize,
}

/// The sum, modulo 2, of ascending Wannier centres that come in Kramers pairs. Rounding may have
/// put the two of a pair at 0 on either side of the cut, and then one is moved back.
fn sum_of_pairs(centres: &[f64]) -> f64 {
    let splitting =
        |paired: &[f64]| -> f64 { paired.chunks_exact(2).map(|pair| pair[1] - pair[0]).sum() };
    let across_cut = centres[0] + 1.0 - centres[centres.len() - 1];
    let straddles = splitting(&centres[1..]) + across_cut < splitting(centres);
    centres.iter().sum::<f64>() + f64::from(straddles)
}

impl Plane {
    /// The Chern number: the whole flux over 2π.
    pub fn chern(&self) -> i64 {
        (self.fluxes.iter().sum::<f64>() / TAU).round() as i64
    }

    /// The most that the two Wannier centres of a Kramers pair differ, in turns, on the lines that time reversal keeps.
    pub fn kramers_splitting(&self) -> f64 {
        let splitting = |centres: &Vec<f64>| {
            // The pairs are neighbours on a circle, and so begin at the first centre or at the second.
            let around = centres.iter().circular_tuple_windows();
            let steps = around
                .map(|(lower, upper)| (upper - lower).rem_euclid(1.0))
                .collect_vec();
            let widest = |first: usize| {
                steps
                    .iter()
                    .skip(first)
                    .step_by(2)
                    .copied()
                    .fold(0.0, f64::max)
            };
            widest(0).min(widest(1))
        };
        splitting(&self.centres[0]).max(splitting(&self.centres[self.half]))
    }

    /// Z₂: the flux through half the zone, less the Berry phases of its two edges, over 2π and
    /// modulo 2 (Fu and Kane 2006).
    pub fn z2(&self) -> i64 {
        let half = self.half;
        let flux = self.fluxes[..half].iter().sum::<f64>() / TAU;
        let edges = sum_of_pairs(&self.centres[half]) - sum_of_pairs(&self.centres[0]);
        ((flux + edges).round() as i64).rem_euclid(2)
    }
}
