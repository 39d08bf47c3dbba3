//! A k·p model: named terms, each a polynomial with Hermitian matrices as its coefficients.

use crate::generators::Generator;
use crate::spaces::{Field, Monomial};
use itertools::Itertools;
use seitz_base::{Array, At, Error, Map, Result, ensure, unknown_name};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;

/// Far above any order that is solved; it keeps a typed exponent an `i32`.
const MAX_EXPONENT: usize = 1000;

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
    /// Each monomial with its field component and its matrix.
    pub fn parts(&self) -> impl Iterator<Item = (Monomial, Option<&str>, &[Complex64])> {
        let component = |at: usize| {
            self.components
                .as_ref()
                .map(|components| components[at].as_str())
        };
        self.monomials
            .iter()
            .zip(self.matrices.rows())
            .enumerate()
            .map(move |(at, (powers, matrix))| (*powers, component(at), matrix))
    }

    /// Adds `value` times the term at k to `sum`.
    pub fn add_to(&self, sum: &mut CMatrix, value: f64, k: &[f64; 3], fields: &[(String, f64)]) {
        for (powers, component, matrix) in self.parts() {
            let strength = component.map_or(1.0, |name| {
                fields
                    .iter()
                    .find(|(given, _)| given == name)
                    .map_or(0.0, |(_, value)| *value)
            });
            let factor = value
                * strength
                * (0..3)
                    .map(|axis| k[axis].powi(powers[axis] as i32))
                    .product::<f64>();
            sum.entries
                .iter_mut()
                .zip(matrix)
                .for_each(|(sum, entry)| *sum += entry * factor);
        }
    }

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
        let hermitian = |m: &[Complex64]| {
            (0..dim)
                .cartesian_product(0..dim)
                .all(|(i, j)| (m[i * dim + j] - m[j * dim + i].conj()).norm() < 1e-6)
        };
        ensure!(
            self.matrices.rows().all(hermitian),
            "a matrix of it is not Hermitian"
        );
        Ok(())
    }
}

impl Model {
    /// The parameter `model`, once its parts are seen to fit.
    pub fn checked(self) -> Result<Self> {
        let model = self;
        ensure!(
            !model.terms.is_empty() && model.dim > 0,
            "the model has no terms"
        );
        model
            .terms
            .iter()
            .enumerate()
            .try_for_each(|(index, term)| term.check(model.dim).at_item(index))
            .at("terms")
            .at("model")?;
        ensure!(
            model.terms.iter().map(|term| &term.name).all_unique(),
            "two terms of the model have one name"
        );
        Ok(model)
    }

    /// The index of the term with this name.
    pub fn find(&self, name: &str) -> Result<usize> {
        let names = || self.terms.iter().map(|term| term.name.as_str());
        names()
            .position(|known| known == name)
            .ok_or_else(|| Error::new(unknown_name("term", name, names())))
    }

    /// The value of each term; 0 for those not named.
    pub fn values(&self, given: &Map<f64>) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.terms.len()];
        for (name, value) in &given.0 {
            values[self.find(name).at(name).at("values")?] = *value;
        }
        Ok(values)
    }

    pub fn named(&self, values: Vec<f64>) -> Map<f64> {
        Map(self
            .terms
            .iter()
            .map(|term| term.name.clone())
            .zip(values)
            .collect())
    }

    pub fn hamiltonian(&self, values: &[f64], k: &[f64; 3], fields: &[(String, f64)]) -> CMatrix {
        let mut sum = CMatrix::zeros(self.dim, self.dim);
        self.terms
            .iter()
            .zip(values)
            .filter(|(_, value)| **value != 0.0)
            .for_each(|(term, value)| term.add_to(&mut sum, *value, k, fields));
        sum
    }
}

pub fn check_fields(fields: &Map<f64>) -> Result<()> {
    let known = || {
        [Field::Magnetic, Field::Electric, Field::Strain]
            .into_iter()
            .flat_map(Field::components)
            .copied()
    };
    let stray = fields
        .0
        .iter()
        .find(|(name, _)| !known().contains(name.as_str()));
    stray.map_or(Ok(()), |(name, _)| {
        Err(Error::new(unknown_name("component", name, known())).at("fields"))
    })
}
