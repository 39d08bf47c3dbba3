//! The basis in which given bands have a model's matrices.
//!
//! A symmetry has the matrix A on the bands and D in the model. A unitary U changes from the one
//! basis to the other if A U = e^{iθ} U D for each generator, with U* on the left where that is
//! antiunitary. For a known θ this is linear in U over the reals, so each generator narrows down a
//! real space of matrices. The phase θ is free, and each one that the determinants allow is tried.

use crate::element::Element;
use itertools::{Itertools, iproduct};
use seitz_math::dense::CMatrix;
use seitz_math::subspace::null_space;
use seitz_math::{Complex64, rows};
use std::f64::consts::TAU;

/// A matrix U is singular if the eigenvalues of U†U have a smaller ratio than this.
const SINGULAR: f64 = 1e-8;
/// The size of the arbitrary weights that make a combination general: small beside a trace.
const SCATTER: f64 = 0.01;

/// One symmetry in both bases.
pub struct Matched<'a> {
    /// With D.
    pub in_model: &'a Element,
    /// A.
    pub on_bands: CMatrix,
}

impl Matched<'_> {
    /// The `dim` values of θ for which the determinants of both sides agree, the smallest first. `u`
    /// is any invertible candidate, since all of those give the same values.
    fn phases(&self, u: &CMatrix) -> Vec<f64> {
        let dim = u.rows;
        let left = &(&u.adjoint() * &self.on_bands) * &self.in_model.passed(u);
        let total = (left.determinant() / self.in_model.matrix.determinant()).arg();
        let roots = (0..dim).map(|root| (total + TAU * root as f64) / dim as f64);
        roots
            .sorted_by(|a, b| b.cos().total_cmp(&a.cos()))
            .collect()
    }

    /// A basis of the combinations of `candidates` that solve its equation with this `phase`.
    fn solutions(&self, candidates: &[CMatrix], phase: f64) -> Vec<CMatrix> {
        let mut misses = Vec::new();
        for u in candidates {
            let mut miss = &self.on_bands * &self.in_model.passed(u);
            miss.add_scaled(-Complex64::cis(phase), &(u * &self.in_model.matrix));
            misses.push(real_parts(&miss.entries));
        }
        let weights = null_space(&rows::transpose(&misses), candidates.len());
        weights
            .iter()
            .map(|weights| combination(weights, candidates))
            .collect()
    }
}

/// The real and the imaginary part of each entry, in turn.
pub fn real_parts(entries: &[Complex64]) -> Vec<f64> {
    entries.iter().flat_map(|z| [z.re, z.im]).collect()
}

/// U for `dim` bands, if they carry the model's representation.
pub fn intertwiner(mut symmetries: Vec<Matched>, dim: usize) -> Option<CMatrix> {
    symmetries.sort_by_key(|symmetry| symmetry.in_model.antiunitary);
    let mut all_matrices = Vec::new();
    for (index, value) in iproduct!(0..dim * dim, [Complex64::ONE, Complex64::I]) {
        let mut matrix = CMatrix::zeros(dim, dim);
        matrix.entries[index] = value;
        all_matrices.push(matrix);
    }
    search(&symmetries, &all_matrices, true)
}

/// A unitary in the span of `candidates` that suits the remaining `symmetries`. `phase_is_free`
/// holds until an antiunitary one has fixed the overall phase of U.
fn search(symmetries: &[Matched], candidates: &[CMatrix], phase_is_free: bool) -> Option<CMatrix> {
    let invertible = invertible_combination(candidates)?;
    let Some((symmetry, rest)) = symmetries.split_first() else {
        // The unitary factor of an invertible intertwiner is an intertwiner too.
        return invertible.nearest_unitary().ok();
    };
    let is_antiunitary = symmetry.in_model.antiunitary;
    // U's own phase can absorb θ of the first antiunitary generator.
    let phases = if is_antiunitary && phase_is_free {
        vec![0.0]
    } else {
        symmetry.phases(&invertible)
    };
    phases.into_iter().find_map(|phase| {
        search(
            rest,
            &symmetry.solutions(candidates, phase),
            phase_is_free && !is_antiunitary,
        )
    })
}

/// An invertible matrix in the span of `candidates`, if there is one.
fn invertible_combination(candidates: &[CMatrix]) -> Option<CMatrix> {
    let dim = candidates.first()?.rows;
    // The traces bring it near to the identity where that is allowed. Unrelated small weights then
    // make it invertible, if any combination is.
    let weight =
        |(matrix, n): (&CMatrix, i32)| matrix.trace().re + SCATTER * f64::from(n * n).sin();
    let general = combination(
        &candidates.iter().zip(1..).map(weight).collect_vec(),
        candidates,
    );
    let squares = (&general.adjoint() * &general).eigenvalues().ok()?;
    (squares[0] >= SINGULAR * squares[dim - 1]).then_some(general)
}

/// Σ weight · matrix.
fn combination(weights: &[f64], matrices: &[CMatrix]) -> CMatrix {
    let mut sum = CMatrix::zeros(matrices[0].rows, matrices[0].rows);
    for (weight, matrix) in weights.iter().zip(matrices) {
        sum.add_scaled(weight.into(), matrix);
    }
    sum
}
