//! The shape, symmetry and name of a cluster. a, b and c are its most compact vectors.

use crate::Parent;
use crate::parent::plane_part;
use itertools::{Itertools, iproduct};
use seitz_math::exact::normal_form::hermite_small;
use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed::{self, Matrix, add, subtract};
use seitz_symmetry::laue_class;

/// Lengths within this share of each other tie.
const SAME_LENGTH: f64 = 1e-9;

impl Parent {
    /// In two dimensions, √(2|a||b| / (|a+b||a−b|)).
    pub(crate) fn sqrt_squareness(&self, supercell: &Supercell) -> Option<f64> {
        if self.dimension != 2 {
            return None;
        }
        let [a, b, _] = supercell.matrix;
        let diagonals = self.length(add(&a, &b)) * self.length(subtract(&a, &b));
        Some((2.0 * self.length(a) * self.length(b) / diagonals).sqrt())
    }

    /// In three dimensions, the least cubicity of any Minkowski-reduced basis. Where lengths tie
    /// there are several such bases, with different values.
    pub(crate) fn cubicity(&self, supercell: &Supercell) -> Option<f64> {
        if self.dimension != 3 {
            return None;
        }
        // The combinations of a, b and c that could take the place of an edge.
        let as_long_as = |edge: [i64; 3]| {
            let mut steps = self.unit_steps();
            steps.retain(|step| {
                let length = self.length(fixed::row_times(step, &supercell.matrix));
                (length / self.length(edge) - 1.0).abs() < SAME_LENGTH
            });
            steps
        };
        let [for_a, for_b, for_c] = supercell.matrix.map(as_long_as);
        iproduct!(for_a, for_b, for_c)
            .map(Matrix::from)
            .filter(|change| fixed::determinant(change).abs() == 1)
            .map(|change| self.cubicity_of(fixed::multiply(&change, &supercell.matrix)))
            .min_by(f64::total_cmp)
    }

    /// max(x, 1/x) · max(y, 1/y), with x = √3 l / d and y = √2 l / f. Here l, f and d are the
    /// geometric means of the edges, the face diagonals and the body diagonals.
    fn cubicity_of(&self, [a, b, c]: Matrix<i64>) -> f64 {
        let mean_length = |vectors: &[[i64; 3]]| {
            let product: f64 = vectors.iter().map(|&v| self.length(v)).product();
            product.powf(1.0 / vectors.len() as f64)
        };
        let diagonals = |u, v| [add(&u, &v), subtract(&u, &v)];
        let edge = mean_length(&[a, b, c]);
        let face = mean_length([diagonals(a, b), diagonals(a, c), diagonals(b, c)].as_flattened());
        let body = mean_length(
            diagonals(a, b)
                .map(|base| diagonals(base, c))
                .as_flattened(),
        );
        let from_one = |ratio: f64| ratio.max(1.0 / ratio);
        from_one(3f64.sqrt() * edge / body) * from_one(2f64.sqrt() * edge / face)
    }

    /// Those of `rotations` that map the superlattice onto itself.
    pub(crate) fn stabiliser(&self, supercell: &Supercell) -> Vec<Matrix<i64>> {
        let keeps = |rotation: &Matrix<i64>| {
            let images = fixed::multiply(&supercell.matrix, rotation);
            images.iter().all(|&image| supercell.boxed(image) == [0; 3])
        };
        self.rotations.iter().copied().filter(keeps).collect()
    }

    /// The symbol of the point group of ± some of `rotations`.
    pub(crate) fn symbol(&self, rotations: &[Matrix<i64>]) -> &'static str {
        let symbol = match self.dimension {
            1 => Some("-1"),
            2 => laue_class(&rotations.iter().map(plane_part).collect_vec()),
            _ => laue_class(rotations),
        };
        symbol.unwrap_or_default()
    }

    /// In two dimensions, a name such as `16d4`. A cluster with the Hermite form (N/h, 0), (k, h)
    /// is h helices with the shift k. The name has N, a letter for h, and k, from the least form in
    /// its class.
    pub(crate) fn label(&self, supercell: &Supercell) -> Option<String> {
        /// Helix, double, triple, quadruple and so on.
        const LETTERS: &str = "hdtqpsvonculre";
        if self.dimension != 2 {
            return None;
        }
        let helices_and_shift = |rotation: &Matrix<i64>| {
            let turned = fixed::multiply(&supercell.matrix, rotation);
            let [_, [shift, helices, _], _] =
                hermite_small(fixed::multiply(&turned, &self.to_reduced));
            (helices, shift)
        };
        let (helices, shift) = self.rotations.iter().map(helices_and_shift).min()?;
        let size = supercell.size();
        Some(match LETTERS.chars().nth(helices as usize - 1) {
            Some(letter) => format!("{size}{letter}{shift}"),
            None => format!("{size}[{helices}]{shift}"),
        })
    }
}
