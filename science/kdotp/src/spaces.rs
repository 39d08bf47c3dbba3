//! The two factors of a term, and how the group acts on each: (g H)(k) = D H(g⁻¹ k) D†.
//!
//! An action is a real matrix whose row i holds the image of basis vector i.

use crate::group::Element;
use itertools::{Itertools, iproduct};
use seitz_base::choice;
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::Rows;

pub type Monomial = [usize; 3];

/// The exponents of kx, ky and kz of one order in `dimension` variables, the highest power of kx first.
pub fn monomials(order: usize, dimension: usize) -> Vec<Monomial> {
    let all = (0..=order)
        .rev()
        .flat_map(|a| (0..=order - a).rev().map(move |b| [a, b, order - a - b]));
    all.filter(|powers| powers[dimension..].iter().all(|power| *power == 0))
        .collect()
}

/// Where a monomial stands among those of its order in three variables.
pub fn place([_, b, c]: Monomial) -> usize {
    (b + c) * (b + c + 1) / 2 + c
}

/// The action on the monomials of each order up to `highest`.
pub fn on_monomials(element: &Element, highest: usize, dimension: usize) -> Vec<Rows<f64>> {
    let inverse = fixed::inverse(&element.on_k());
    let mut actions = vec![vec![vec![1.0]]];
    for order in 1..=highest {
        let lower = monomials(order - 1, 3);
        let image = |mut powers: Monomial| {
            let variable = powers.iter().position(|power| *power > 0).unwrap_or(0);
            powers[variable] -= 1;
            let mut row = vec![0.0; place([0, 0, order]) + 1];
            for ((&term, coefficient), axis) in lower
                .iter()
                .zip(&actions[order - 1][place(powers)])
                .cartesian_product(0..3)
            {
                row[place(fixed::add(&term, &fixed::identity()[axis]))] +=
                    coefficient * inverse[variable][axis];
            }
            row
        };
        actions.push(monomials(order, 3).into_iter().map(image).collect());
    }
    let restricted = |(order, action): (usize, Rows<f64>)| {
        let kept = monomials(order, dimension);
        kept.iter()
            .map(|&row| {
                kept.iter()
                    .map(|&column| action[place(row)][place(column)])
                    .collect()
            })
            .collect()
    };
    actions.into_iter().enumerate().map(restricted).collect()
}

choice! {
    /// A perturbation that terms may be linear in.
    pub enum Field { Magnetic = "magnetic", Electric = "electric", Strain = "strain" }
}

const STRAINS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)];

impl Field {
    pub fn components(self) -> &'static [&'static str] {
        match self {
            Self::Magnetic => &["Bx", "By", "Bz"],
            Self::Electric => &["Ex", "Ey", "Ez"],
            Self::Strain => &["exx", "eyy", "ezz", "eyz", "exz", "exy"],
        }
    }

    /// B is axial and odd under time reversal, E is polar, and strain is a symmetric tensor.
    pub fn action(self, element: &Element) -> Rows<f64> {
        let r: Matrix<f64> = fixed::inverse(&element.rotation);
        let sign = if self == Self::Magnetic {
            fixed::determinant(&element.on_k()).signum()
        } else {
            1.0
        };
        let entry = |(i, j): (usize, usize), (a, b): (usize, usize)| {
            r[i][a] * r[j][b] + if a == b { 0.0 } else { r[i][b] * r[j][a] }
        };
        match self {
            Self::Strain => STRAINS
                .iter()
                .map(|&row| STRAINS.iter().map(|&column| entry(row, column)).collect())
                .collect(),
            _ => fixed::corner(&fixed::map(&r, |entry| sign * entry), 3),
        }
    }
}

pub fn kronecker(a: &Rows<f64>, b: &Rows<f64>) -> Rows<f64> {
    iproduct!(a, b)
        .map(|(a, b)| iproduct!(a, b).map(|(a, b)| a * b).collect())
        .collect()
}

/// The Hermitian matrix with `value` at (row, column), on or above the diagonal, and its conjugate opposite.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    pub row: usize,
    pub column: usize,
    pub value: Complex64,
}

/// A real basis of the Hermitian matrices: the diagonal, then σx and σy on each pair.
pub fn units(dim: usize) -> Vec<Unit> {
    let diagonal = (0..dim).map(|row| Unit {
        row,
        column: row,
        value: Complex64::ONE,
    });
    let pairs = (0..dim).tuple_combinations().flat_map(|(row, column)| {
        [Complex64::ONE, -Complex64::I].map(|value| Unit { row, column, value })
    });
    diagonal.chain(pairs).collect()
}

/// The coefficient of `to` in the image of `from`.
pub fn on_units(element: &Element, from: &Unit, to: &Unit) -> f64 {
    let d = &element.matrix;
    let value = if element.antiunitary {
        from.value.conj()
    } else {
        from.value
    };
    let mut entry = value * d[(to.row, from.row)] * d[(to.column, from.column)].conj();
    if from.row != from.column {
        entry += value.conj() * d[(to.row, from.column)] * d[(to.column, from.row)].conj();
    }
    (entry * to.value.conj()).re
}
