//! The Green's function of a chain of layers, and of one half of it.
//!
//! Between layers that are d apart, the whole chain has G(d) = ∫ dk exp(−2πi k d) (z − H(k))⁻¹,
//! which needs only matrices of one layer. Taking out a set B of as many layers as the hoppings
//! reach parts the chain in two. On the layer 0 beside them, Dyson's equation then gives
//!
//! g = G₀₀ − G₀B (G_BB)⁻¹ G_B0.
//!
//! That costs one elimination of B, where decimation needs dozens of products of that size.

use crate::solve::dense::not_converged;
use itertools::iproduct;
use seitz_base::{Context, Error, ErrorKind, Result};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::resolvent::ResolventIntegral;
use std::collections::VecDeque;
use std::ops::Range;

/// G on one layer.
pub struct Greens {
    /// In the whole chain.
    pub bulk: CMatrix,
    /// At the end of a half chain.
    pub surface: CMatrix,
}

/// A chain of layers, with its Green's function at some energies.
pub struct Chain {
    integral: ResolventIntegral,
    /// The orbitals of one layer.
    size: usize,
    /// How many layers the hoppings reach.
    reach: usize,
    /// For each energy, whether it was integrated.
    is_done: Vec<bool>,
}

/// An interval of k, and the numbers of the energies that it is for.
struct Interval {
    start: f64,
    width: f64,
    energies: Vec<usize>,
}

impl Chain {
    /// Integrates over k for each of the complex `energies`, but those that would need more than `budget` intervals.
    /// `series` gives H(k) in its last variable.
    pub fn new(
        series: Series,
        size: usize,
        reach: usize,
        energies: Vec<Complex64>,
        budget: Option<usize>,
        context: &Context,
    ) -> Result<Self> {
        let mut chain = Self {
            is_done: vec![true; energies.len()],
            integral: ResolventIntegral::new(series, size, reach, energies),
            size,
            reach,
        };
        for mut interval in chain.smooth_intervals(budget, context)? {
            context.check_cancelled()?;
            interval.energies.retain(|&energy| chain.is_done[energy]);
            if !interval.energies.is_empty() {
                let added = chain
                    .integral
                    .add(&interval.energies, interval.start, interval.width);
                added.map_err(not_converged)?;
            }
        }
        Ok(chain)
    }

    /// Halves each interval until the integrand is smooth on it, and gives up the energies that pass the `budget`.
    /// What an energy gets does not depend on the others.
    fn smooth_intervals(
        &mut self,
        budget: Option<usize>,
        context: &Context,
    ) -> Result<Vec<Interval>> {
        /// The nodes of a narrower interval are lost in rounding.
        const NARROWEST: f64 = 1e-14;
        /// For each energy.
        const MAX_INTERVALS: usize = 100_000;
        // No interval spans more than one period of the fastest wave.
        let pieces = self.reach.max(2);
        let piece = |at: usize| Interval {
            start: at as f64 / pieces as f64,
            width: 1.0 / pieces as f64,
            energies: (0..self.is_done.len()).collect(),
        };
        let mut pending: VecDeque<_> = (0..pieces).map(piece).collect();
        let mut counts = vec![pieces; self.is_done.len()];
        let mut smooth_ones = Vec::new();
        while let Some(Interval {
            start,
            width,
            mut energies,
        }) = pending.pop_front()
        {
            context.check_cancelled()?;
            for &energy in &energies {
                self.is_done[energy] = budget.is_none_or(|most| counts[energy] <= most);
            }
            energies.retain(|&energy| self.is_done[energy]);
            let Some(most) = energies.iter().map(|&energy| counts[energy]).max() else {
                continue;
            };
            if width < NARROWEST || most > MAX_INTERVALS {
                let message = "the broadening is too small to integrate over; raise it";
                return Err(Error::of(ErrorKind::NotConverged, message));
            }
            let sorted = self.integral.smooth_and_rough(&energies, start, width);
            let (smooth, rough) = sorted.map_err(not_converged)?;
            smooth_ones.push(Interval {
                start,
                width,
                energies: smooth,
            });
            for &energy in &rough {
                counts[energy] += 1;
            }
            pending.extend([start, start + width / 2.0].map(|start| Interval {
                start,
                width: width / 2.0,
                energies: rough.clone(),
            }));
        }
        Ok(smooth_ones)
    }

    /// G at the energy of this number, unless that was given up. The half chain goes on from its end in the
    /// direction `onward`, which is ±1.
    pub fn greens(&self, energy: usize, onward: i64) -> Option<Greens> {
        if !self.is_done[energy] {
            return None;
        }
        let size = self.size;
        let coefficients = self.integral.coefficients(energy);
        // Layer 0 comes first, and then those that are taken out, away from the half that stays.
        let block = |rows: &Range<usize>, columns: &Range<usize>| {
            let mut matrix = CMatrix::zeros(rows.len() * size, columns.len() * size);
            let mut pieces = matrix.entries.chunks_exact_mut(size);
            for (from, row, to) in iproduct!(rows.clone(), 0..size, columns.clone()) {
                let piece = pieces.next().expect("the layers fill the matrix");
                piece.copy_from_slice(coefficients.at(onward * (from as i64 - to as i64)).row(row));
            }
            matrix
        };
        let end = 0..1;
        let removed = 1..1 + self.reach;
        let bulk = block(&end, &end);
        let mut surface = bulk.clone();
        if self.reach > 0 {
            let scattered =
                &block(&end, &removed) * &block(&removed, &removed).solve(&block(&removed, &end));
            surface.add_scaled(-Complex64::ONE, &scattered);
        }
        Some(Greens { bulk, surface })
    }
}
