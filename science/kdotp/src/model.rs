//! A k·p model: named terms, each a polynomial with Hermitian matrices as its coefficients.

use crate::generators::Generator;
use crate::spaces::Monomial;
use itertools::{Itertools, iproduct};
use seitz_base::{Array, At, Error, Map, Result, ensure, unknown_name};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;

/// Far above any order that is solved; it keeps a typed exponent an `i32`.
const MAX_EXPONENT: usize = 1000;
/// A matrix that was saved with six decimals is Hermitian to within this.
const HERMITIAN: f64 = 1e-6;

/// A polynomial in k with Hermitian matrices as its coefficients.
#[derive(Clone, Debug)]
pub struct Term {
    /// The name of its real parameter.
    pub name: String,
    /// Its order in k.
    pub order: Option<usize>,
    /// The exponents of kx, ky and kz.
    pub monomials: Vec<Monomial>,
    /// The matrix of each monomial.
    pub matrices: Array<Complex64, 3>,
    /// In a term that is linear in a field, the component that each monomial is multiplied by.
    pub components: Option<Vec<String>>,
}

/// A k·p model.
#[derive(Clone, Debug)]
pub struct Model {
    /// The number of bands.
    pub dim: usize,
    /// The terms.
    pub terms: Vec<Term>,
    /// The generators that the terms were solved for.
    pub generators: Option<Vec<Generator>>,
}

impl Term {
    /// Each monomial with its field component and its matrix, row after row.
    pub fn parts(&self) -> impl Iterator<Item = (Monomial, Option<&str>, &[Complex64])> {
        let numbered = self.monomials.iter().zip(self.matrices.rows()).enumerate();
        numbered.map(|(index, (powers, matrix))| {
            let component = self.components.as_ref().map(|names| names[index].as_str());
            (*powers, component, matrix)
        })
    }

    /// Adds `value` times the term at k to `sum`. A component that `fields` does not name is 0.
    pub fn add_to(&self, sum: &mut CMatrix, value: f64, k: &[f64; 3], fields: &[(String, f64)]) {
        for (powers, component, matrix) in self.parts() {
            let strength = match component {
                None => 1.0,
                Some(name) => fields
                    .iter()
                    .find(|field| field.0 == name)
                    .map_or(0.0, |field| field.1),
            };
            let monomial: f64 = (0..3)
                .map(|axis| k[axis].powi(powers[axis] as i32))
                .product();
            let factor = value * strength * monomial;
            for (total, entry) in sum.entries.iter_mut().zip(matrix) {
                *total += entry * factor;
            }
        }
    }

    /// Refuses a term whose parts do not fit each other, or a model of `dim` bands.
    fn check(&self, dim: usize) -> Result<()> {
        let count = self.monomials.len();
        ensure!(
            self.matrices.shape() == [count, dim, dim],
            "it needs one {dim}×{dim} matrix for each of its {count} monomials"
        );
        ensure!(
            self.components
                .as_ref()
                .is_none_or(|names| names.len() == count),
            "it needs one component for each of its {count} monomials"
        );
        ensure!(
            self.monomials
                .as_flattened()
                .iter()
                .all(|power| *power <= MAX_EXPONENT),
            "an exponent exceeds the limit of {MAX_EXPONENT}"
        );
        for matrix in self.matrices.rows() {
            let is_conjugate = |(i, j): (usize, usize)| {
                (matrix[i * dim + j] - matrix[j * dim + i].conj()).norm() < HERMITIAN
            };
            ensure!(
                iproduct!(0..dim, 0..dim).all(is_conjugate),
                "a matrix of it is not Hermitian"
            );
        }
        Ok(())
    }
}

impl Model {
    /// The parameter `model`, once its parts are seen to fit.
    pub fn checked(self) -> Result<Self> {
        ensure!(
            !self.terms.is_empty() && self.dim > 0,
            "the model has no terms"
        );
        for (index, term) in self.terms.iter().enumerate() {
            term.check(self.dim)
                .at_item(index)
                .at("terms")
                .at("model")?;
        }
        ensure!(
            self.terms.iter().map(|term| &term.name).all_unique(),
            "two terms of the model have one name"
        );
        Ok(self)
    }

    /// The index of the term with this name.
    pub fn find(&self, name: &str) -> Result<usize> {
        let names = self.terms.iter().map(|term| term.name.as_str());
        let index = names.clone().position(|known| known == name);
        index.ok_or_else(|| Error::new(unknown_name("term", name, names)))
    }

    /// The value of each term; 0 for those not named.
    pub fn values(&self, given: &Map<f64>) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.terms.len()];
        for (name, value) in &given.0 {
            values[self.find(name).at(name).at("values")?] = *value;
        }
        Ok(values)
    }

    /// A value for each term, under the term's name.
    pub fn named(&self, values: Vec<f64>) -> Map<f64> {
        Map(self
            .terms
            .iter()
            .map(|term| term.name.clone())
            .zip(values)
            .collect())
    }

    /// H(k), with a value for each term and the named components of `fields`.
    pub fn hamiltonian(&self, values: &[f64], k: &[f64; 3], fields: &[(String, f64)]) -> CMatrix {
        let mut sum = CMatrix::zeros(self.dim, self.dim);
        for (term, &value) in self.terms.iter().zip(values) {
            if value != 0.0 {
                term.add_to(&mut sum, value, k, fields);
            }
        }
        sum
    }
}
