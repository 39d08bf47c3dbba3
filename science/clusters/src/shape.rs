//! The shape, symmetry and name of a cluster.

use crate::Parent;
use itertools::{Itertools, iproduct};
use seitz_math::fixed::{self, Matrix, add, subtract};
use seitz_math::normal_form::hermite_small;
use seitz_math::supercell::Supercell;

/// Lengths within this share of each other tie.
const SAME_LENGTH: f64 = 1e-9;

impl Parent {
    /// √(2|a||b| / (|a+b||a−b|)).
    pub(crate) fn sqrt_squareness(&self, supercell: &Supercell) -> Option<f64> {
        let [a, b, _] = supercell.matrix;
        (self.dimension == 2).then(|| {
            (2.0 * self.length(a) * self.length(b)
                / (self.length(add(&a, &b)) * self.length(subtract(&a, &b))))
            .sqrt()
        })
    }

    /// The least over all Minkowski-reduced bases: where lengths tie there are several, with different values.
    pub(crate) fn cubicity(&self, supercell: &Supercell) -> Option<f64> {
        (self.dimension == 3).then_some(())?;
        let steps = || {
            iproduct!(-1..=1, -1..=1, -1..=1)
                .map(<[i64; 3]>::from)
                .filter(|step| *step > [0; 3])
        };
        let length = |step: &[i64; 3]| self.length(fixed::row_times(step, &supercell.matrix));
        let [a, b, c] = supercell.matrix.map(|edge| {
            steps()
                .filter(|step| (length(step) / self.length(edge) - 1.0).abs() < SAME_LENGTH)
                .collect_vec()
        });
        let bases = iproduct!(a, b, c)
            .map(Matrix::from)
            .filter(|basis| fixed::determinant(basis).abs() == 1);
        bases
            .map(|basis| self.cubicity_of(fixed::multiply(&basis, &supercell.matrix)))
            .min_by(f64::total_cmp)
    }

    fn cubicity_of(&self, [a, b, c]: Matrix<i64>) -> f64 {
        let mean = |vectors: &[[i64; 3]]| {
            vectors
                .iter()
                .map(|&v| self.length(v))
                .product::<f64>()
                .powf(1.0 / vectors.len() as f64)
        };
        let both = |a, b| [add(&a, &b), subtract(&a, &b)];
        let edge = mean(&[a, b, c]);
        let face = mean([both(a, b), both(a, c), both(b, c)].as_flattened());
        let body = mean(both(a, b).map(|diagonal| both(diagonal, c)).as_flattened());
        [3f64.sqrt() * edge / body, 2f64.sqrt() * edge / face]
            .iter()
            .map(|ratio| ratio.max(1.0 / ratio))
            .product()
    }

    /// Those of `rotations` that map the superlattice onto itself.
    pub(crate) fn stabiliser(&self, supercell: &Supercell) -> Vec<Matrix<i64>> {
        let keeps = |rotation: &&Matrix<i64>| {
            fixed::multiply(&supercell.matrix, rotation)
                .iter()
                .all(|&row| supercell.boxed(row) == [0; 3])
        };
        self.rotations.iter().filter(keeps).copied().collect()
    }

    /// The size, a letter for the number of helices h, and their shift k, from the least Hermite form in the class.
    pub(crate) fn label(&self, supercell: &Supercell) -> Option<String> {
        const LETTERS: &[u8] = b"hdtqpsvonculre";
        (self.dimension == 2).then_some(())?;
        let forms = self.rotations.iter().map(|rotation| {
            hermite_small(fixed::multiply(
                &fixed::multiply(&supercell.matrix, rotation),
                &self.to_reduced,
            ))
        });
        let (helices, shift) = forms.map(|hnf| (hnf[1][1], hnf[1][0])).min()?;
        let letter = LETTERS
            .get(helices as usize - 1)
            .map_or(format!("[{helices}]"), |&letter| char::from(letter).into());
        Some(format!("{}{letter}{shift}", supercell.size()))
    }
}
