//! The extinction rules of inelastic neutron scattering (Perez-Mato et al. 1998).

use seitz_base::{Result, ensure};
use seitz_math::Complex64;
use seitz_representations::rounding::is_negligible;
use seitz_representations::{Irrep, LittleGroup, Wavevector};

/// For each irrep at the whole scattering vector Q: whether a phonon of it can scatter there.
///
/// The wave Q exp(2πi Q·r) gains the phase exp(−2πi Q·w) under an operation (W, w) that keeps Q
/// exactly, so the irrep must hold that character on those operations.
pub fn visible_to_neutrons(at_q: &LittleGroup) -> Result<Vec<bool>> {
    let cosets = at_q.cosets;
    let q = at_q.k;
    ensure!(q != Wavevector::ZERO, "no phonon scatters at Q = 0");
    let is_visible = |irrep: &Irrep| {
        let mut overlap = Complex64::ZERO;
        for (&g, matrix) in at_q.members.iter().zip(&irrep.matrices) {
            if cosets.image(g, &q) == q {
                overlap += matrix.trace() * q.phase(&cosets.all[g].twelfths).conj();
            }
        }
        !is_negligible(overlap)
    };
    Ok(at_q.irreps.iter().map(is_visible).collect())
}
