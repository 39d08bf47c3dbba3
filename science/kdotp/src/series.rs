//! Löwdin's (1951) partitioning to any order, on power series in k with matrices as coefficients.

use crate::spaces::{Monomial, monomials};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed;
use std::collections::BTreeMap;

/// It has a coefficient for every monomial up to its order.
#[derive(Clone)]
pub struct Series(pub BTreeMap<Monomial, CMatrix>);

impl Series {
    pub fn from_fn(order: usize, coefficient: impl Fn(Monomial) -> CMatrix) -> Self {
        Self(
            (0..=order)
                .flat_map(|degree| monomials(degree, 3))
                .map(|powers| (powers, coefficient(powers)))
                .collect(),
        )
    }

    pub fn map(&self, convert: impl Fn(&CMatrix) -> CMatrix) -> Self {
        Self(
            self.0
                .iter()
                .map(|(powers, matrix)| (*powers, convert(matrix)))
                .collect(),
        )
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.0
            .values_mut()
            .zip(other.0.values())
            .for_each(|(sum, term)| sum.add_scaled(factor.into(), term));
        self
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = self.map(|matrix| CMatrix::zeros(matrix.rows, other.0[&[0; 3]].columns));
        for ((a, left), (b, right)) in itertools::iproduct!(&self.0, &other.0) {
            if let Some(sum) = product.0.get_mut(&fixed::add(a, b)) {
                sum.add_scaled(Complex64::ONE, &(left * right));
            }
        }
        product
    }

    /// (1 + this)^exponent, for a series that starts at the second order.
    fn binomial(&self, exponent: f64, order: usize) -> Self {
        let size = self.0[&[0; 3]].rows;
        let one = Self::from_fn(order, |powers| {
            if powers == [0; 3] {
                CMatrix::identity(size)
            } else {
                CMatrix::zeros(size, size)
            }
        });
        (1..=order / 2).rev().fold(one.clone(), |inner, n| {
            one.clone()
                .plus((exponent + 1.0 - n as f64) / n as f64, &self.times(&inner))
        })
    }
}

/// The effective Hamiltonian of the states `kept`, given H(k) in the basis in which H(0) is diag(`levels`).
///
/// The kept space is the graph of X, where H_BA + H_BB X = X (H_AA + H_AB X). Each pass makes X right to one more
/// order. The similarity by √(1 + X† X) makes the result Hermitian (des Cloizeaux 1960).
pub fn partition(hamiltonian: &Series, levels: &[f64], kept: &[usize], order: usize) -> Series {
    let rest: Vec<_> = (0..levels.len())
        .filter(|state| !kept.contains(state))
        .collect();
    let block = |rows: &[usize], columns: &[usize]| {
        hamiltonian.map(|matrix| {
            CMatrix::from_fn(rows.len(), columns.len(), |i, j| {
                matrix[(rows[i], columns[j])]
            })
        })
    };
    let aa = block(kept, kept);
    let ab = block(kept, &rest);
    let ba = block(&rest, kept);
    let bb = block(&rest, &rest);
    let mut x = ba.map(|matrix| CMatrix::zeros(matrix.rows, matrix.columns));
    for _ in 1..order {
        let miss = ba
            .clone()
            .plus(1.0, &bb.times(&x))
            .plus(-1.0, &x.times(&aa.clone().plus(1.0, &ab.times(&x))));
        x = x.plus(
            1.0,
            &miss.map(|miss| {
                CMatrix::from_fn(rest.len(), kept.len(), |i, j| {
                    miss[(i, j)] / (levels[kept[j]] - levels[rest[i]])
                })
            }),
        );
    }
    let overlap = x.map(CMatrix::adjoint).times(&x);
    overlap
        .binomial(0.5, order)
        .times(&aa.plus(1.0, &ab.times(&x)))
        .times(&overlap.binomial(-0.5, order))
}
