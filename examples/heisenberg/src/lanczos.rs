//! The lowest eigenvalue of a real symmetric operator, by the recursion of Lanczos (1950).

use seitz_sdk::{Result, bail};

const MAX_STEPS: usize = 500;
/// The eigenvalue has settled once a step moves it by less than this.
const SETTLED: f64 = 1e-11;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `apply(v, w)` adds the operator times v to w.
pub fn lowest(size: usize, apply: impl Fn(&[f64], &mut [f64]) -> Result<()>) -> Result<f64> {
    // A start with no symmetry overlaps every state, and is the same on every run.
    let mut current: Vec<f64> = (1..=size)
        .map(|index| (index as f64).powf(1.5).sin())
        .collect();
    let mut previous = vec![0.0; size];
    let mut length = dot(&current, &current).sqrt();
    let mut tridiagonal = Vec::new();
    let mut energy = f64::INFINITY;
    for step in 0..MAX_STEPS {
        current.iter_mut().for_each(|x| *x /= length);
        previous.iter_mut().for_each(|x| *x *= -length);
        apply(&current, &mut previous)?;
        let diagonal = dot(&previous, &current);
        previous
            .iter_mut()
            .zip(&current)
            .for_each(|(next, current)| *next -= diagonal * current);
        tridiagonal.push((diagonal, if step == 0 { 0.0 } else { length }));
        let before = std::mem::replace(&mut energy, lowest_of(&tridiagonal));
        (length, current, previous) = (dot(&previous, &previous).sqrt(), previous, current);
        if before - energy < SETTLED || length < SETTLED {
            return Ok(energy);
        }
    }
    bail!("Lanczos did not converge in {MAX_STEPS} steps")
}

/// By bisection: x is below every eigenvalue exactly when all pivots of T − x are positive.
fn lowest_of(tridiagonal: &[(f64, f64)]) -> f64 {
    let bound = 1.0
        + 3.0
            * tridiagonal
                .iter()
                .fold(0.0, |most: f64, (a, b)| most.max(a.abs()).max(*b));
    let is_below = |x: f64| {
        tridiagonal
            .iter()
            .try_fold(1.0, |pivot, (a, b)| {
                Some(a - x - b * b / pivot).filter(|pivot| *pivot > 0.0)
            })
            .is_some()
    };
    (0..f64::MANTISSA_DIGITS as i32 + 8)
        .map(|halving| bound / 2f64.powi(halving))
        .fold(
            -bound,
            |x, step| if is_below(x + step) { x + step } else { x },
        )
}
