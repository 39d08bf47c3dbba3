//! Polynomials in x, y and z, and rotations Rx, Ry and Rz, that transform by an irrep's matrices.
//!
//! From any function f, the projections fⱼ = Σ Δⱼ₀(g)* g f over the group are partners of the irrep
//! Δ, or else all zero.

use crate::algebra::extend_orthonormal;
use crate::groups::Cosets;
use crate::little_groups::Irrep;
use crate::rounding::is_negligible;
use itertools::Itertools;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::polynomials::{Monomial, monomials, substitution_matrices};
use seitz_tables::linear_sum;

/// Every irrep gets all its functions up to this degree. One without any gets those of the least
/// degree that has some.
const ALWAYS_LISTED: usize = 2;
/// The pseudoscalar of m-3m needs the highest degree.
const HIGHEST_DEGREE: usize = 9;

/// The basis functions of each irrep of a point group, as sets such as `(xz, yz)`.
pub(super) fn basis_functions(cosets: &Cosets, irreps: &[Irrep]) -> Vec<Vec<String>> {
    let rotations = (0..cosets.count())
        .map(|g| cosets.cartesian(g))
        .collect_vec();
    let axial = Functions::axial_vector(&rotations);
    let mut found = vec![Vec::new(); irreps.len()];
    for degree in 1..=HIGHEST_DEGREE {
        let is_wanted = |sets: &Vec<String>| degree <= ALWAYS_LISTED || sets.is_empty();
        if !found.iter().any(is_wanted) {
            break;
        }
        let polynomials = Functions::monomials(degree, &rotations);
        for (sets, irrep) in found.iter_mut().zip(irreps) {
            if is_wanted(sets) {
                sets.extend(polynomials.partners(irrep));
            }
            if degree == 1 {
                sets.extend(axial.partners(irrep));
            }
        }
    }
    found
}

/// `x²z`.
fn written(monomial: &Monomial) -> String {
    const EXPONENTS: [&str; HIGHEST_DEGREE + 1] = ["", "", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"];
    let mut text = String::new();
    for (variable, power) in ["x", "y", "z"].into_iter().zip(monomial.powers::<3>()) {
        if power > 0 {
            text.extend([variable, EXPONENTS[power]]);
        }
    }
    text
}

/// Some functions that the group turns into one another.
struct Functions {
    names: Vec<String>,
    /// For each operation, the image of each function as a column.
    matrices: Vec<CMatrix>,
}

impl Functions {
    fn axial_vector(rotations: &[Matrix<f64>]) -> Self {
        let matrix = |rotation: &Matrix<f64>| {
            let parity = fixed::determinant(rotation);
            CMatrix::from_fn(3, 3, |i, j| (parity * rotation[i][j]).into())
        };
        Self {
            names: ["Rx", "Ry", "Rz"].map(String::from).into(),
            matrices: rotations.iter().map(matrix).collect(),
        }
    }

    /// A rotation R takes the function f(x) to f(R⁻¹x), and R⁻¹ is the transpose.
    fn monomials(degree: usize, rotations: &[Matrix<f64>]) -> Self {
        let matrix = |rotation: &Matrix<f64>| {
            let images = &substitution_matrices(&fixed::transpose(rotation), degree)[degree];
            CMatrix::from_fn(images.len(), images.len(), |i, j| images[j][i].into())
        };
        Self {
            names: monomials(3, degree).iter().map(written).collect(),
            matrices: rotations.iter().map(matrix).collect(),
        }
    }

    /// How often an irrep occurs among the functions.
    fn multiplicity(&self, irrep: &Irrep) -> usize {
        let pairs = self.matrices.iter().zip(&irrep.matrices);
        let overlap: f64 = pairs
            .map(|(own, small)| (own.trace() * small.trace().conj()).re)
            .sum();
        (overlap / self.matrices.len() as f64).round() as usize
    }

    /// The partners that are projected from one function, as columns.
    fn projected(&self, irrep: &Irrep, function: usize) -> CMatrix {
        CMatrix::from_fn(self.names.len(), irrep.dim(), |i, j| {
            let pairs = self.matrices.iter().zip(&irrep.matrices);
            pairs
                .map(|(own, small)| own[(i, function)] * small[(j, 0)].conj())
                .sum()
        })
    }

    /// Each independent set of an irrep's partners, scaled so that its first coefficient is 1.
    fn partners(&self, irrep: &Irrep) -> Vec<String> {
        let wanted = self.multiplicity(irrep);
        let mut independent = Vec::new();
        let mut sets = Vec::new();
        for function in 0..self.names.len() {
            if sets.len() == wanted {
                break;
            }
            let partners = self.projected(irrep, function);
            let first = partners.select_columns(&[0]);
            let Some(&leading) = first.entries.iter().find(|z| !is_negligible(**z)) else {
                continue;
            };
            // A set is new if its first partner is.
            extend_orthonormal(&mut independent, first);
            if independent.len() > sets.len() {
                sets.push(self.written_set(&partners, leading));
            }
        }
        sets
    }

    /// `z²` or `(xz, yz)`: the columns of `partners`, divided by `scale`.
    fn written_set(&self, partners: &CMatrix, scale: Complex64) -> String {
        let function = |j: usize| {
            let coefficients = (0..partners.rows).map(|i| partners[(i, j)] / scale);
            linear_sum(coefficients.zip(&self.names))
        };
        match partners.columns {
            1 => function(0),
            count => format!("({})", (0..count).map(function).join(", ")),
        }
    }
}
