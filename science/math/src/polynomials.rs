//! Homogeneous polynomials in any number of variables, and how a linear map acts on them.
//!
//! Variables are numbered from 0. The monomials of one degree always stand in dictionary order,
//! which for x, y and z is x², xy, xz, y², yz, z².

use crate::rows::Rows;
use itertools::Itertools;
use std::collections::BTreeMap;

/// A product of variables. The default is the empty product, 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    factors: Vec<usize>,
}

/// The coefficient of each monomial.
pub type Polynomial = BTreeMap<Monomial, f64>;

/// A sum of variables, as pairs of a variable and its coefficient.
pub type LinearForm = Vec<(usize, f64)>;

impl Monomial {
    /// The variables, ascending and with repeats: x²z is `[0, 0, 2]`.
    pub fn factors(&self) -> &[usize] {
        &self.factors
    }

    /// The exponents of the first `N` variables: x²z is `[2, 0, 1]`.
    pub fn powers<const N: usize>(&self) -> [usize; N] {
        std::array::from_fn(|variable| self.factors.iter().filter(|&&v| v == variable).count())
    }

    /// The product with one more variable.
    pub fn times(&self, variable: usize) -> Self {
        let (before, after) = self
            .factors
            .split_at(self.factors.partition_point(|&v| v < variable));
        Self {
            factors: [before, &[variable], after].concat(),
        }
    }

    /// The polynomial that results when each variable v is replaced by `images[v]`. This suits one
    /// monomial and a sparse map; for all monomials, see [`substitution_matrices`].
    pub fn substituted(&self, images: &[LinearForm]) -> Polynomial {
        let mut product = Polynomial::from([(Self::default(), 1.0)]);
        for &factor in &self.factors {
            for (monomial, coefficient) in std::mem::take(&mut product) {
                for &(variable, weight) in &images[factor] {
                    *product.entry(monomial.times(variable)).or_default() += coefficient * weight;
                }
            }
        }
        product
    }
}

/// All monomials of one degree, in dictionary order.
pub fn monomials(variables: usize, degree: usize) -> Vec<Monomial> {
    (0..variables)
        .combinations_with_replacement(degree)
        .map(|factors| Monomial { factors })
        .collect()
}

/// How many [`monomials`] there are: the binomial coefficient (variables + degree − 1, degree). It
/// is a float, so that a request that is far too large can be measured and refused.
pub fn count_monomials(variables: usize, degree: usize) -> f64 {
    (0..degree).fold(1.0, |count, n| {
        count * (variables + n) as f64 / (n + 1) as f64
    })
}

/// Where `monomial` stands among `all`, which are the [`monomials`] of its degree.
pub fn position(all: &[Monomial], monomial: &Monomial) -> usize {
    all.partition_point(|other| other < monomial)
}

/// The matrices S of the substitution x → M x, for each degree from 0 to `highest`:
///
/// pᵢ(M x) = Σⱼ Sᵢⱼ pⱼ(x), where the p are the [`monomials`] of that degree.
///
/// `map` holds the rows of the square matrix M. A rotation R acts on functions by M = R⁻¹.
pub fn substitution_matrices(map: &[impl AsRef<[f64]>], highest: usize) -> Vec<Rows<f64>> {
    let mut matrices = vec![vec![vec![1.0]]];
    let mut lower = monomials(map.len(), 0);
    for degree in 1..=highest {
        let all = monomials(map.len(), degree);
        // `raised[j][v]` is the position of the lower monomial j times the variable v.
        let mut raised = Vec::new();
        for monomial in &lower {
            let products = (0..map.len()).map(|v| position(&all, &monomial.times(v)));
            raised.push(products.collect_vec());
        }
        let mut matrix = vec![vec![0.0; all.len()]; all.len()];
        for (row, monomial) in matrix.iter_mut().zip(&all) {
            // The monomial is its first variable times the rest, whose image is already known.
            let (first, rest) = (monomial.factors[0], &monomial.factors[1..]);
            let rest = lower.partition_point(|other| other.factors() < rest);
            for (coefficient, products) in matrices[degree - 1][rest].iter().zip(&raised) {
                for (weight, &product) in map[first].as_ref().iter().zip(products) {
                    row[product] += coefficient * weight;
                }
            }
        }
        matrices.push(matrix);
        lower = all;
    }
    matrices
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rows;

    #[test]
    fn monomials_are_counted_and_ordered() {
        for (variables, degree) in (1..6).cartesian_product(0..7) {
            let all = monomials(variables, degree);
            assert_eq!(all.len() as f64, count_monomials(variables, degree));
            assert!(all.is_sorted());
        }
        assert_eq!(monomials(3, 2)[2].powers(), [1, 0, 1]);
    }

    #[test]
    fn a_substitution_gives_the_value_at_the_image() {
        let map = [[0.5, -1.0, 2.0], [0.0, 3.0, 1.0], [-2.0, 0.25, 1.5]];
        let x = [0.5, -2.0, 1.25];
        let image = crate::fixed::times_column(&map, &x);
        let value = |p: &Monomial, x: &[f64]| p.factors().iter().map(|&v| x[v]).product::<f64>();
        let forms = map.map(|row| row.into_iter().enumerate().collect_vec());
        for (degree, matrix) in substitution_matrices(&map, 4).iter().enumerate() {
            let all = monomials(3, degree);
            let values = all.iter().map(|p| value(p, &x)).collect_vec();
            for (p, row) in all.iter().zip(matrix) {
                assert_eq!(rows::dot(row, &values), value(p, &image));
                assert_eq!(p.substituted(&forms).into_values().collect_vec(), *row);
            }
        }
    }
}
