//! The Green's function of a chain of layers, and of one half of it.
//!
//! Between layers that are d apart, the whole chain has G(d) = ∫ dk exp(−2πi k d) (z − H(k))⁻¹,
//! which needs only matrices of one layer. Taking out a set B of as many layers as the hoppings
//! reach parts the chain in two. On the layer 0 beside them, Dyson's equation then gives
//!
//! g = G₀₀ − G₀B (G_BB)⁻¹ G_B0.
//!
//! That costs one elimination of B, where decimation (López Sancho, López Sancho and Rubio 1985)
//! needs dozens of products of that size.

use seitz_base::{Context, Error, ErrorKind, Result};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::resolvent::ResolventIntegral;
use std::ops::Range;

/// G on one layer.
pub struct Greens {
    /// In the whole chain.
    pub bulk: CMatrix,
    /// At the end of a half chain.
    pub surface: CMatrix,
}

/// A chain of layers, with the buffers to integrate over its k.
pub struct Chain {
    integral: ResolventIntegral,
    /// The orbitals of one layer.
    size: usize,
    /// How many layers the hoppings reach.
    reach: usize,
}

impl Chain {
    /// `series` gives H(k) in its last variable.
    pub fn new(series: Series, size: usize, reach: usize) -> Self {
        Self {
            integral: ResolventIntegral::new(series, size, reach),
            size,
            reach,
        }
    }

    /// Integrates over k, and halves each interval until the integrand is smooth on it.
    fn integrate(&mut self, z: Complex64, context: &Context) -> Result<()> {
        const MAX_INTERVALS: usize = 200_000;
        // No interval spans more than one period of the fastest wave.
        let pieces = self.reach.max(2);
        let width = 1.0 / pieces as f64;
        let mut pending: Vec<_> = (0..pieces)
            .map(|at| (at as f64 / pieces as f64, width))
            .collect();
        self.integral.clear();
        for _ in 0..=MAX_INTERVALS {
            let Some((start, width)) = pending.pop() else {
                return Ok(());
            };
            context.check_cancelled()?;
            if !self.integral.add_if_smooth(z, start, width) {
                pending.push((start, width / 2.0));
                pending.push((start + width / 2.0, width / 2.0));
            }
        }
        Err(Error::of(
            ErrorKind::NotConverged,
            "the broadening is too small to integrate over; raise it",
        ))
    }

    /// G at the complex energy z. The half chain goes on from its end in the direction `onward`,
    /// which is ±1.
    pub fn greens(&mut self, z: Complex64, onward: i64, context: &Context) -> Result<Greens> {
        self.integrate(z, context)?;
        let size = self.size;
        let coefficients = self.integral.coefficients();
        // Layer 0 comes first, and then those that are taken out, away from the half that stays.
        let block = |rows: &Range<usize>, columns: &Range<usize>| {
            CMatrix::from_fn(rows.len(), columns.len(), |i, j| {
                let row = rows.start + i;
                let column = columns.start + j;
                let apart = onward * ((row / size) as i64 - (column / size) as i64);
                coefficients.at(apart)[(row % size, column % size)]
            })
        };
        let end = 0..size;
        let removed = size..size + self.reach * size;
        let bulk = block(&end, &end);
        let mut surface = bulk.clone();
        if self.reach > 0 {
            let scattered =
                &block(&end, &removed) * &block(&removed, &removed).solve(&block(&removed, &end));
            surface.add_scaled(-Complex64::ONE, &scattered);
        }
        Ok(Greens { bulk, surface })
    }
}
