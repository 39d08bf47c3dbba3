//! The basis in which given bands have a model's matrices.

use crate::group::Element;
use itertools::Itertools;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::rows;
use seitz_math::subspace::null_space;
use std::f64::consts::TAU;

/// Beside a largest singular value of 1, one whose square is below this makes an intertwiner singular.
const SINGULAR: f64 = 1e-8;

fn parts(matrix: &CMatrix) -> Vec<f64> {
    matrix.entries.iter().flat_map(|z| [z.re, z.im]).collect()
}

fn combined(weights: &[f64], basis: &[CMatrix]) -> CMatrix {
    let mut sum = CMatrix::zeros(basis[0].rows, basis[0].rows);
    weights
        .iter()
        .zip(basis)
        .for_each(|(weight, matrix)| sum.add_scaled(weight.into(), matrix));
    sum
}

/// A unitary U with `actual` U = phase · U `wanted` for each pair (wanted, actual), U conjugated on the left where
/// the pair is antiunitary. A generator's phase is free, so each one that the determinants allow is tried.
pub fn intertwiner(pairs: &[(&Element, CMatrix)], dim: usize) -> Option<CMatrix> {
    let unit = |part: usize| {
        CMatrix::from_fn(dim, dim, |i, j| {
            [Complex64::ONE, Complex64::I][part % 2] * f64::from(i * dim + j == part / 2)
        })
    };
    narrow(
        &pairs
            .iter()
            .sorted_by_key(|(wanted, _)| wanted.antiunitary)
            .collect_vec(),
        (0..2 * dim * dim).map(unit).collect(),
        true,
    )
}

fn narrow(
    pairs: &[&(&Element, CMatrix)],
    basis: Vec<CMatrix>,
    phase_is_free: bool,
) -> Option<CMatrix> {
    let dim = basis.first()?.rows;
    // Near the identity where that is allowed; unrelated weights make it invertible if any is.
    let weights = basis
        .iter()
        .zip(1..)
        .map(|(matrix, n)| matrix.trace().re + 0.01 * f64::from(n * n).sin())
        .collect_vec();
    let generic = combined(&weights, &basis);
    let squares = (&generic.adjoint() * &generic).eigenvalues().ok()?;
    if squares[0] < SINGULAR * squares[dim - 1] {
        return None;
    }
    let Some(((wanted, actual), rest)) = pairs.split_first() else {
        return generic.nearest_unitary().ok();
    };
    // U's own phase absorbs that of the first antiunitary generator. That of a later one shows in their product.
    let angles = match (wanted.antiunitary, phase_is_free) {
        (true, true) => vec![0.0],
        _ => {
            let left = &(&generic.adjoint() * actual) * &wanted.passed(&generic);
            let turn = (left.determinant() / wanted.matrix.determinant()).arg();
            (0..dim)
                .map(|root| (turn + TAU * root as f64) / dim as f64)
                .sorted_by(|a, b| b.cos().total_cmp(&a.cos()))
                .collect()
        }
    };
    angles.into_iter().find_map(|angle| {
        let defect = |u: &CMatrix| {
            let mut defect = actual * &wanted.passed(u);
            defect.add_scaled(-Complex64::cis(angle), &(u * &wanted.matrix));
            parts(&defect)
        };
        let kept = null_space(
            &rows::transpose(&basis.iter().map(defect).collect_vec()),
            basis.len(),
        );
        narrow(
            rest,
            kept.iter()
                .map(|weights| combined(weights, &basis))
                .collect(),
            phase_is_free && !wanted.antiunitary,
        )
    })
}
