//! Löwdin's (1951) partitioning to any order, on power series in k with matrices as coefficients.

use crate::spaces::{Monomial, monomials};
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use std::collections::BTreeMap;

/// A power series in kx, ky and kz that is cut off after some order.
#[derive(Clone)]
pub struct Series {
    order: usize,
    /// One for every monomial up to that order.
    coefficients: BTreeMap<Monomial, CMatrix>,
}

impl Series {
    /// The series up to `order` with this `coefficient` for each monomial.
    pub fn from_fn(
        order: usize,
        coefficient: impl Fn(Monomial) -> Result<CMatrix>,
    ) -> Result<Self> {
        let mut coefficients = BTreeMap::new();
        for powers in (0..=order).flat_map(|degree| monomials(degree, 3)) {
            coefficients.insert(powers, coefficient(powers)?);
        }
        Ok(Self {
            order,
            coefficients,
        })
    }

    /// The coefficient of a monomial within its order.
    pub fn coefficient(&self, powers: Monomial) -> &CMatrix {
        &self.coefficients[&powers]
    }

    /// The series with each coefficient converted.
    pub fn map(&self, convert: impl Fn(&CMatrix) -> CMatrix) -> Self {
        let converted = self
            .coefficients
            .iter()
            .map(|(powers, matrix)| (*powers, convert(matrix)));
        Self {
            order: self.order,
            coefficients: converted.collect(),
        }
    }

    /// The part with these `rows` and `columns`.
    fn block(&self, rows: &[usize], columns: &[usize]) -> Self {
        self.map(|matrix| {
            CMatrix::from_fn(rows.len(), columns.len(), |i, j| {
                matrix[(rows[i], columns[j])]
            })
        })
    }

    /// This series plus `factor` times another of the same order.
    fn plus(&self, factor: f64, other: &Self) -> Self {
        let mut sum = self.clone();
        for (total, term) in sum
            .coefficients
            .values_mut()
            .zip(other.coefficients.values())
        {
            total.add_scaled(factor.into(), term);
        }
        sum
    }

    /// The product, cut off after the same order.
    fn times(&self, other: &Self) -> Self {
        let columns = other.coefficient([0; 3]).columns;
        let mut product = self.map(|matrix| CMatrix::zeros(matrix.rows, columns));
        for ((a, left), (b, right)) in iproduct!(&self.coefficients, &other.coefficients) {
            if let Some(sum) = product.coefficients.get_mut(&fixed::add(a, b)) {
                sum.add_scaled(Complex64::ONE, &(left * right));
            }
        }
        product
    }

    /// (1 + S)^p, for this series S, which must start at the second order. In Horner's form the
    /// binomial series is 1 + p S (1 + (p − 1)/2 S (1 + …)).
    fn binomial(&self, p: f64) -> Self {
        let size = self.coefficient([0; 3]).rows;
        let mut one = self.map(|_| CMatrix::zeros(size, size));
        one.coefficients.insert([0; 3], CMatrix::identity(size));
        let mut result = one.clone();
        for n in (1..=self.order / 2).rev() {
            result = one.plus((p + 1.0 - n as f64) / n as f64, &self.times(&result));
        }
        result
    }
}

/// The effective Hamiltonian of the states `kept`, given H(k) in the basis in which H(0) is
/// diag(`levels`). No kept level may equal another one.
///
/// Call the kept states A and the others B. The kept bands at k have the states (a, X a), where
///
/// H_BA + H_BB X = X (H_AA + H_AB X),
///
/// so their levels are those of H_AA + H_AB X. The similarity by √(1 + X†X) makes that Hermitian
/// (des Cloizeaux 1960).
pub fn partition(hamiltonian: &Series, levels: &[f64], kept: &[usize]) -> Series {
    let others = (0..levels.len())
        .filter(|state| !kept.contains(state))
        .collect_vec();
    let h_aa = hamiltonian.block(kept, kept);
    let h_ab = hamiltonian.block(kept, &others);
    let h_ba = hamiltonian.block(&others, kept);
    let h_bb = hamiltonian.block(&others, &others);
    let effective = |x: &Series| h_aa.plus(1.0, &h_ab.times(x));
    let over_gaps = |matrix: &CMatrix| {
        CMatrix::from_fn(others.len(), kept.len(), |b, a| {
            matrix[(b, a)] / (levels[kept[a]] - levels[others[b]])
        })
    };

    // Each pass makes X right to one more order. H_AB starts at the first, so the last is not needed.
    let mut x = h_ba.map(|_| CMatrix::zeros(others.len(), kept.len()));
    for _ in 1..hamiltonian.order {
        let miss = h_ba
            .plus(1.0, &h_bb.times(&x))
            .plus(-1.0, &x.times(&effective(&x)));
        x = x.plus(1.0, &miss.map(over_gaps));
    }
    let overlap = x.map(CMatrix::adjoint).times(&x);
    overlap
        .binomial(0.5)
        .times(&effective(&x))
        .times(&overlap.binomial(-0.5))
}
