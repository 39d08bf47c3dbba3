//! Polynomials in x, y and z, and rotations Rx, Ry and Rz, that transform by an irrep's matrices.

use crate::Irrep;
use crate::algebra::{extend_orthonormal, is_negligible};
use crate::cosets::Cosets;
use crate::text::linear_sum;
use itertools::Itertools;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};

/// Every irrep gets all its functions up to this degree, and one without any gets those of the least degree that has
/// some.
const ALWAYS_LISTED: usize = 2;
const SUPERSCRIPTS: [&str; 10] = ["", "", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"];

/// Some functions, and each operation's matrix on them.
struct Functions {
    names: Vec<String>,
    matrices: Vec<CMatrix>,
}

fn monomials(degree: usize) -> Vec<[usize; 3]> {
    (0..=degree)
        .rev()
        .flat_map(|a| (0..=degree - a).rev().map(move |b| [a, b, degree - a - b]))
        .collect()
}

/// Where a monomial stands in [`monomials`].
fn place([_, b, c]: [usize; 3]) -> usize {
    (b + c) * (b + c + 1) / 2 + c
}

impl Functions {
    /// The monomials of `degree`, from the matrices on those of one degree less.
    fn raised(&self, degree: usize, rotations: &[Matrix<f64>]) -> Self {
        let lower = monomials(degree - 1);
        let all = monomials(degree);
        let raise = |(below, rotation): (&CMatrix, &Matrix<f64>)| {
            let mut matrix = CMatrix::zeros(all.len(), all.len());
            for (column, powers) in all.iter().enumerate() {
                let factor = powers.iter().position(|&power| power > 0).unwrap_or(0);
                let rest = place(fixed::subtract(powers, &fixed::identity::<_, 3>()[factor]));
                let terms = lower
                    .iter()
                    .enumerate()
                    .filter(|(row, _)| !is_negligible(below[(*row, rest)]));
                for ((row, powers), axis) in terms.cartesian_product(0..3) {
                    let product = place(fixed::add(powers, &fixed::identity::<_, 3>()[axis]));
                    matrix[(product, column)] += below[(row, rest)] * rotation[axis][factor];
                }
            }
            matrix
        };
        let name = |powers: &[usize; 3]| {
            ["x", "y", "z"]
                .iter()
                .zip(powers)
                .filter(|(_, n)| **n > 0)
                .flat_map(|(x, &n)| [*x, SUPERSCRIPTS[n]])
                .collect()
        };
        Self {
            names: all.iter().map(name).collect(),
            matrices: self.matrices.iter().zip(rotations).map(raise).collect(),
        }
    }

    /// Each independent set of partners Σ Dᵢ₀(g)* g f, scaled so that its first coefficient is 1.
    fn partners(&self, irrep: &Irrep) -> Vec<String> {
        let size = self.names.len();
        let mut independent = Vec::new();
        let mut sets = Vec::new();
        let pairs = || self.matrices.iter().zip(&irrep.matrices);
        let overlap: f64 = pairs()
            .map(|(big, small)| (big.trace() * small.trace().conj()).re)
            .sum();
        let count = (overlap / self.matrices.len() as f64).round() as usize;
        for seed in 0..size {
            if sets.len() == count {
                break;
            }
            let set = CMatrix::from_fn(size, irrep.dim(), |i, j| {
                pairs()
                    .map(|(big, small)| big[(i, seed)] * small[(j, 0)].conj())
                    .sum()
            });
            let first = set.select_columns(&[0]);
            let Some(&leading) = first.entries.iter().find(|z| !is_negligible(**z)) else {
                continue;
            };
            extend_orthonormal(&mut independent, first);
            if independent.len() > sets.len() {
                let function = |j: usize| {
                    linear_sum((0..size).map(|i| (set[(i, j)] / leading, &self.names[i])))
                };
                let functions = (0..irrep.dim()).map(function).join(", ");
                sets.push(if irrep.dim() > 1 {
                    format!("({functions})")
                } else {
                    functions
                });
            }
        }
        sets
    }
}

/// The basis functions of each irrep of a point group.
pub fn basis_functions(cosets: &Cosets, irreps: &[Irrep]) -> Vec<Vec<String>> {
    let rotations = (0..cosets.count())
        .map(|g| cosets.cartesian(g))
        .collect_vec();
    let axial = Functions {
        names: ["Rx", "Ry", "Rz"].map(String::from).into(),
        matrices: rotations
            .iter()
            .map(|r| CMatrix::from_fn(3, 3, |i, j| (r[i][j] * fixed::determinant(r)).into()))
            .collect(),
    };
    let mut found = vec![Vec::new(); irreps.len()];
    let mut functions = Functions {
        names: Vec::new(),
        matrices: vec![CMatrix::identity(1); rotations.len()],
    };
    for degree in 1..SUPERSCRIPTS.len() {
        if degree > ALWAYS_LISTED && !found.iter().any(Vec::is_empty) {
            break;
        }
        functions = functions.raised(degree, &rotations);
        for (sets, irrep) in found
            .iter_mut()
            .zip(irreps)
            .filter(|(sets, _)| degree <= ALWAYS_LISTED || sets.is_empty())
        {
            sets.extend(functions.partners(irrep));
            sets.extend(if degree == 1 {
                axial.partners(irrep)
            } else {
                Vec::new()
            });
        }
    }
    found
}
