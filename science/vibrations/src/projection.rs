//! The symmetry-adapted basis of one irrep, by projection.

use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_representations::Irrep;

/// A projected vector is new if this much of it is left beside the earlier ones. A seed has entries
/// of about 1, and one that leaves less gives way to a later seed, which loses fewer digits.
const INDEPENDENT: f64 = 1e-3;

/// `count` orthonormal copies of an irrep Δ in a space of dimension `size`, each with its partners
/// as columns. The partner j is Σ Δⱼ₀(g)* g v, for each basis vector v in turn.
///
/// `image(member, v)` gives the nonzero entries of g v with their rows, for the little group's
/// member g at that place.
pub fn copies<Entries: IntoIterator<Item = (usize, Complex64)>>(
    irrep: &Irrep,
    count: usize,
    size: usize,
    image: impl Fn(usize, usize) -> Entries,
) -> Vec<CMatrix> {
    let dim = irrep.dim();
    let mut found = Vec::<CMatrix>::new();
    for seed in 0..size {
        if found.len() == count {
            break;
        }
        let mut partners = CMatrix::zeros(size, dim);
        for (member, matrix) in irrep.matrices.iter().enumerate() {
            for (row, entry) in image(member, seed) {
                for j in 0..dim {
                    partners[(row, j)] += matrix[(j, 0)].conj() * entry;
                }
            }
        }
        // By Schur's lemma two copies overlap alike in every partner, so one number removes each.
        for copy in &found {
            partners.add_scaled(-copy.inner(&partners) / dim as f64, copy);
        }
        let length = (partners.inner(&partners).re / dim as f64).sqrt();
        if length > INDEPENDENT {
            found.push(partners.scaled(length.recip().into()));
        }
    }
    found
}
