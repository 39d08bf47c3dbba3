//! A k·p model as a parameter and an output.

use seitz_kinds::{Listed, PointList};
use seitz_math::rows::Rows;
use seitz_sdk::{Array, Complex64, Open, Result, ensure, record};

record! {
    pub struct Generator {
        /// D, unitary. Its phase does not matter.
        matrix: Rows<Complex64>,
        /// R, of one to three dimensions, without time reversal's sign.
        rotation: Option<Rows<f64>>,
        /// In place of `rotation`: the whole image of k, such as [-kx, ky, -kz], with time reversal's sign.
        k: Option<Vec<String>>,
        /// Whether it includes time reversal, and so acts as D K.
        antiunitary: bool = false,
    }

    pub struct Term {
        /// The name of its real parameter.
        name: String,
        /// Its order in k.
        order: Option<usize>,
        /// The exponents of kx, ky and kz.
        monomials: Vec<[usize; 3]>,
        /// The matrix of each monomial.
        matrices: Array<Complex64, 3>,
        /// In a term that is linear in a field, the component that each monomial is multiplied by.
        components: Option<Vec<String>>,
    }

    /// A k·p model.
    pub struct Model {
        /// The number of bands.
        dim: usize,
        /// The terms.
        terms: Vec<Term>,
        /// The generators that the terms were solved for.
        generators: Option<Vec<Generator>>,
    }
}

impl From<Generator> for seitz_kdotp::Generator {
    fn from(
        Generator {
            matrix,
            rotation,
            k,
            antiunitary,
        }: Generator,
    ) -> Self {
        Self {
            matrix,
            rotation,
            k,
            antiunitary,
        }
    }
}

impl From<seitz_kdotp::Generator> for Generator {
    fn from(
        seitz_kdotp::Generator {
            matrix,
            rotation,
            k,
            antiunitary,
        }: seitz_kdotp::Generator,
    ) -> Self {
        Self {
            matrix,
            rotation,
            k,
            antiunitary,
        }
    }
}

impl From<Term> for seitz_kdotp::Term {
    fn from(
        Term {
            name,
            order,
            monomials,
            matrices,
            components,
        }: Term,
    ) -> Self {
        Self {
            name,
            order,
            monomials,
            matrices,
            components,
        }
    }
}

impl From<seitz_kdotp::Term> for Term {
    fn from(
        seitz_kdotp::Term {
            name,
            order,
            monomials,
            matrices,
            components,
        }: seitz_kdotp::Term,
    ) -> Self {
        Self {
            name,
            order,
            monomials,
            matrices,
            components,
        }
    }
}

/// Each item, as its twin across the border.
pub fn converted<A, B: From<A>>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

impl From<seitz_kdotp::Model> for Model {
    fn from(model: seitz_kdotp::Model) -> Self {
        Self {
            dim: model.dim,
            terms: converted(model.terms),
            generators: model.generators.map(converted),
        }
    }
}

impl Model {
    /// The parameter `model`, once its parts are seen to fit.
    pub fn checked(Open(model): Open<Self>) -> Result<seitz_kdotp::Model> {
        seitz_kdotp::Model {
            dim: model.dim,
            terms: converted(model.terms),
            generators: model.generators.map(converted),
        }
        .checked()
    }
}

/// Points of up to three components, padded.
pub fn points(list: PointList) -> Result<Vec<[f64; 3]>> {
    let points = Listed::of(list);
    ensure!(
        points.shape()[1] <= 3,
        "a k-point has up to 3 components, not {}",
        points.shape()[1]
    );
    Ok(points
        .rows()
        .map(seitz_math::fixed::padded_vector)
        .collect())
}
