//! The factors of a term, and how the group acts on each: (g H)(k) = D H(g⁻¹ k) D†.
//!
//! An action is a real matrix whose row i holds the image of basis vector i.

use crate::element::Element;
use itertools::{Itertools, iproduct};
use seitz_base::choice;
use seitz_math::rows::Rows;
use seitz_math::{Complex64, fixed, polynomials};

/// The exponents of kx, ky and kz.
pub type Monomial = [usize; 3];

/// The monomials of one order in the first `dimension` components of k, the highest power of kx first.
pub fn monomials(order: usize, dimension: usize) -> Vec<Monomial> {
    polynomials::monomials(dimension, order)
        .iter()
        .map(|monomial| monomial.powers())
        .collect()
}

/// The action on the [`monomials`] of each order up to `highest`.
pub fn on_monomials(element: &Element, highest: usize, dimension: usize) -> Vec<Rows<f64>> {
    let inverse = fixed::corner(&fixed::inverse(&element.on_k()), dimension);
    polynomials::substitution_matrices(&inverse, highest)
}

choice! {
    /// A perturbation that terms may be linear in.
    pub enum Field { Magnetic = "magnetic", Electric = "electric", Strain = "strain" }
}

/// The axes of the strain's six components, in Voigt's order.
const STRAINS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)];

impl Field {
    pub(crate) const ALL: [Self; 3] = [Self::Magnetic, Self::Electric, Self::Strain];

    /// The names of its components.
    pub fn components(self) -> &'static [&'static str] {
        match self {
            Self::Magnetic => &["Bx", "By", "Bz"],
            Self::Electric => &["Ex", "Ey", "Ez"],
            Self::Strain => &["exx", "eyy", "ezz", "eyz", "exz", "exy"],
        }
    }

    /// What follows the `C` in the names of its terms.
    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::Magnetic => "B",
            Self::Electric => "E",
            Self::Strain => "S",
        }
    }

    /// The action on its components. E is polar, B is axial and odd under time reversal, and strain is
    /// a symmetric tensor.
    pub fn action(self, element: &Element) -> Rows<f64> {
        let r = fixed::inverse(&element.rotation);
        match self {
            Self::Electric => fixed::corner(&r, 3),
            Self::Magnetic => {
                // det(−R) = −det R, so this has the signs of both the inversion and time reversal.
                let sign = fixed::determinant(&element.on_k()).signum();
                fixed::corner(&fixed::map(&r, |entry| sign * entry), 3)
            }
            Self::Strain => {
                // ε′ᵢⱼ = Σ rᵢₐ rⱼᵦ εₐᵦ, in which εₐᵦ and εᵦₐ are one component.
                let entry = |(i, j): (usize, usize), (a, b): (usize, usize)| {
                    r[i][a] * r[j][b] + if a == b { 0.0 } else { r[i][b] * r[j][a] }
                };
                STRAINS
                    .map(|row| STRAINS.map(|column| entry(row, column)).to_vec())
                    .into()
            }
        }
    }
}

/// The action on products of two spaces' basis vectors, with the first running slowly.
pub fn kronecker(first: &Rows<f64>, second: &Rows<f64>) -> Rows<f64> {
    let product_of_rows = |(left, right): (&Vec<f64>, &Vec<f64>)| {
        iproduct!(left, right).map(|(a, b)| a * b).collect()
    };
    iproduct!(first, second).map(product_of_rows).collect()
}

/// A basis vector of the Hermitian matrices. It has `value` at (row, column), on or above the
/// diagonal, and its conjugate opposite.
#[derive(Clone, Copy, Debug)]
pub struct HermitianUnit {
    pub row: usize,
    pub column: usize,
    pub value: Complex64,
}

impl HermitianUnit {
    /// A real basis on `dim` bands: the diagonal, then σx and σy on each pair.
    pub fn basis(dim: usize) -> Vec<Self> {
        let mut basis = (0..dim)
            .map(|row| Self {
                row,
                column: row,
                value: Complex64::ONE,
            })
            .collect_vec();
        for (row, column) in (0..dim).tuple_combinations() {
            basis.extend([Complex64::ONE, -Complex64::I].map(|value| Self { row, column, value }));
        }
        basis
    }

    /// The coefficient of `other` in D U D†, where U is this matrix, conjugated if the element is
    /// antiunitary. Only the entry at the place of `other` is needed, and U has two entries at most.
    pub fn image_along(&self, other: &Self, element: &Element) -> f64 {
        let d = &element.matrix;
        let value = if element.antiunitary {
            self.value.conj()
        } else {
            self.value
        };
        let mut entry = value * d[(other.row, self.row)] * d[(other.column, self.column)].conj();
        if self.row != self.column {
            entry +=
                value.conj() * d[(other.row, self.column)] * d[(other.column, self.row)].conj();
        }
        (entry * other.value.conj()).re
    }

    /// Adds `coefficient` times this matrix to the `entries` of one on `dim` bands.
    pub fn add_to(&self, entries: &mut [Complex64], dim: usize, coefficient: f64) {
        let upper = self.row * dim + self.column;
        entries[upper] += self.value * coefficient;
        entries[self.column * dim + self.row] = entries[upper].conj();
    }
}
