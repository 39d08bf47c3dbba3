//! Energies as a parameter.

use seitz_sdk::{Either, Result, ensure, record};

record! {
    /// Evenly spaced energies.
    pub struct Span {
        /// The first.
        from: f64,
        /// The last.
        to: f64,
        /// How many.
        points: usize = 100,
    }
}

/// One energy, a list, or a span.
pub type Energies = Either<Span, Either<f64, Vec<f64>>>;

/// The energies as a list.
pub fn listed(energies: Energies) -> Result<Vec<f64>> {
    const MAX_POINTS: usize = 1_000_000;
    match energies {
        Either::First(Span { from, to, points }) => {
            ensure!(
                (2..=MAX_POINTS).contains(&points),
                "`points` must be from 2 to {MAX_POINTS}"
            );
            ensure!(
                ((to - from) * points as f64).is_finite(),
                "`from` and `to` are too far apart"
            );
            Ok((0..points)
                .map(|at| from + (to - from) * at as f64 / (points - 1) as f64)
                .collect())
        }
        Either::Second(given) => Ok(given.as_slice().into()),
    }
}
