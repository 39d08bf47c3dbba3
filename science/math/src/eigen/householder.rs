//! The reduction of four Hermitian matrices at once to tridiagonal form, by Householder reflections.
//!
//! The rows are taken from the last one up. For the column x above a row's diagonal entry, the
//! reflection P = 1 − β u u† leaves only x's last entry. Here u is x with |x| added to that entry
//! along its own phase, so that nothing cancels, and β = 2 / u†u.

use crate::kernels::quad::{ComplexQuad, Quad, hermitian_times, inner, packed};
use std::fmt;

/// A square this small, in a matrix of norm 1, is below rounding; it stands in for 0 in a divisor.
pub const NEGLIGIBLE: f64 = 1e-40;
/// The QL iteration converges cubically, and needs two or three sweeps for each level.
pub const MAX_SWEEPS: usize = 60;

/// The QL iteration ran out of sweeps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NotConverged;

impl fmt::Display for NotConverged {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "the eigensolver did not converge in {MAX_SWEEPS} sweeps"
        )
    }
}

impl std::error::Error for NotConverged {}

/// One row of the tridiagonal matrix, and the reflection that made it.
#[derive(Clone, Copy, Default)]
pub struct Reflected {
    pub diagonal: Quad,
    /// The entry above the diagonal, and its squared modulus.
    pub above: ComplexQuad,
    pub square: Quad,
    /// The reflection is 1 − β u u†.
    pub beta: Quad,
}

/// The number of modulus `length` that has the phase of `z`; a real one where z is 0.
#[inline(always)]
fn with_phase_of(z: ComplexQuad, length: Quad) -> ComplexQuad {
    const ZERO: f64 = NEGLIGIBLE * NEGLIGIBLE;
    let square = z.dot(z);
    let scaled = z.scaled(length / square.sqrt());
    ComplexQuad {
        re: square.above(ZERO, scaled.re, length),
        im: square.above(ZERO, scaled.im, Quad::ZERO),
    }
}

/// Replaces the packed Hermitian `block` A by P A P, for P = 1 − β u u†. `q` is a buffer.
///
/// That is A + u q† + q u†, with q = −β A u + (β²/2) (u† A u) u.
#[inline(always)]
fn reflect_both_sides(
    block: &mut [ComplexQuad],
    u: &[ComplexQuad],
    beta: Quad,
    q: &mut [ComplexQuad],
) {
    hermitian_times(block, u, q);
    let along_u = inner(u, q).re * beta * beta * Quad::splat(0.5);
    for i in 0..u.len() {
        // Row i needs q only up to its entry i, so q is finished on the way.
        let u_i = u[i];
        let q_i = u_i.scaled(along_u).plus_scaled(q[i], -beta);
        q[i] = q_i;
        let row = &mut block[packed(i, 0)..][..=i];
        for ((entry, u_j), q_j) in row.iter_mut().zip(u).zip(&*q) {
            *entry = entry.plus(u_i, q_j.conj()).plus(q_i, u_j.conj());
        }
    }
}

/// Clears row `last` of a packed triangle but for its last two entries, which it gives. The row
/// then holds the reflector u. `work` is a buffer of one row.
#[inline(always)]
pub fn reflect(matrix: &mut [ComplexQuad], last: usize, work: &mut [ComplexQuad]) -> Reflected {
    let (block, row) = matrix.split_at_mut(packed(last, 0));
    let diagonal = row[last].re;
    // The row is the conjugate of the column x.
    let u = &mut row[..last];
    let mut square = Quad::ZERO;
    for entry in u.iter_mut() {
        *entry = entry.conj();
        square = square + entry.dot(*entry);
    }
    if last < 2 {
        // The first two rows are tridiagonal as they are.
        let above = u.first().copied().unwrap_or_default();
        return Reflected {
            diagonal,
            above,
            square,
            beta: Quad::ZERO,
        };
    }
    let length = square.sqrt();
    let tip = u[last - 1];
    let added = with_phase_of(tip, length);
    u[last - 1] = tip.plus_scaled(added, Quad::ONE);
    // u†u / 2 = |x|² + |x| |tip|. A column of zeros needs no reflection.
    let half_norm = square.plus(length, tip.dot(tip).sqrt());
    let beta = square.above(NEGLIGIBLE, Quad::ONE / half_norm, Quad::ZERO);
    reflect_both_sides(block, u, beta, &mut work[..last]);
    Reflected {
        diagonal,
        above: added.scaled(-Quad::ONE),
        square,
        beta,
    }
}
