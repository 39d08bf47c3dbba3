//! The form that a point group or magnetic point group allows a property tensor.
//!
//! By Neumann's principle the tensor is unchanged by every operation, so the allowed ones are the
//! means over the group of all tensors of its kind. A tensor is held flat, with its last index
//! running fastest, so the *place* of a component is its indices read as digits in base 3.

use super::frame::Frame;
use super::jahn::Tensor;
use crate::algebra::echelon;
use crate::rounding::NEGLIGIBLE;
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::Rows;
use seitz_math::subspace;
use seitz_tables::{free_parameter, linear_sum};

/// The tensors of one kind that a group allows.
#[non_exhaustive]
pub struct TensorForm {
    /// The number of indices.
    pub rank: usize,
    /// One tensor for each free parameter, with the last index fastest.
    pub basis: Rows<f64>,
}

/// A component that need not be zero.
#[non_exhaustive]
pub struct Component {
    /// Such as `xxy`.
    pub indices: String,
    /// In terms of the free parameters, such as `-a`.
    pub value: String,
}

fn component_count(rank: usize) -> usize {
    3usize.pow(rank as u32)
}

/// The indices of the component at a place.
fn indices(place: usize, rank: usize) -> Vec<usize> {
    let digit = |position: usize| place / component_count(position) % 3;
    (0..rank).rev().map(digit).collect()
}

/// T′ᵢⱼ… = Σ Rᵢₐ Rⱼᵦ … Tₐᵦ…, one index at a time.
fn rotated(mut tensor: Vec<f64>, rank: usize, rotation: &Matrix<f64>) -> Vec<f64> {
    for stride in (0..rank).map(component_count) {
        let component = |place: usize| {
            let index = place / stride % 3;
            let with_index_0 = place - index * stride;
            let along_index = [0, 1, 2].map(|a| tensor[with_index_0 + a * stride]);
            fixed::dot(&rotation[index], &along_index)
        };
        tensor = (0..tensor.len()).map(component).collect();
    }
    tensor
}

impl Tensor {
    /// The tensors of this kind that a group allows, on the axes of its frame.
    pub fn form(&self, frame: &Frame) -> TensorForm {
        let unconstrained = self.intrinsic_basis();
        let count = unconstrained.len();
        let means = subspace::span(count, count, |n| self.mean(&unconstrained[n], frame));
        TensorForm {
            rank: self.rank,
            basis: echelon(means),
        }
    }

    /// The place of a component once the run of indices at `start` is exchanged with the next.
    fn exchanged(&self, place: usize, start: usize, length: usize) -> usize {
        let mut indices = indices(place, self.rank);
        indices[start..start + 2 * length].rotate_left(length);
        indices.iter().fold(0, |place, index| 3 * place + index)
    }

    /// A basis of the tensors that have the symmetry of the indices. Each is ±1 on one set of
    /// components that the exchanges tie together.
    fn intrinsic_basis(&self) -> Rows<f64> {
        let size = component_count(self.rank);
        let mut basis = Vec::new();
        let mut is_seen = vec![false; size];
        while let Some(first) = is_seen.iter().position(|seen| !seen) {
            let mut tensor = vec![0.0; size];
            // A component that has to equal its own negative vanishes, and its whole set with it.
            let mut vanishes = false;
            let mut pending = vec![(first, 1.0)];
            while let Some((place, value)) = pending.pop() {
                if is_seen[place] {
                    vanishes |= tensor[place] == -value;
                    continue;
                }
                is_seen[place] = true;
                tensor[place] = value;
                for exchange in &self.exchanges {
                    let other = self.exchanged(place, exchange.start, exchange.length);
                    pending.push((other, exchange.sign * value));
                }
            }
            if !vanishes {
                basis.push(tensor);
            }
        }
        basis
    }

    /// What an operation makes of a tensor of this kind.
    fn transformed(&self, tensor: &[f64], rotation: &Matrix<f64>, reverses_time: bool) -> Vec<f64> {
        let mut sign = 1.0;
        if self.is_axial && fixed::determinant(rotation) < 0.0 {
            sign = -sign;
        }
        if self.is_time_odd && reverses_time {
            sign = -sign;
        }
        let component = |place: usize| {
            if self.is_transport && reverses_time {
                sign * tensor[self.exchanged(place, 0, 1)]
            } else {
                sign * tensor[place]
            }
        };
        rotated(
            (0..tensor.len()).map(component).collect(),
            self.rank,
            rotation,
        )
    }

    /// The mean of a tensor's images under the whole group.
    fn mean(&self, tensor: &[f64], frame: &Frame) -> Vec<f64> {
        let mut sum = vec![0.0; tensor.len()];
        for (g, rotation) in frame.rotations.iter().enumerate() {
            let image = self.transformed(tensor, rotation, frame.cosets.is_antiunitary(g));
            sum.iter_mut().zip(image).for_each(|(sum, x)| *sum += x);
        }
        sum.iter()
            .map(|x| x / frame.rotations.len() as f64)
            .collect()
    }
}

impl TensorForm {
    /// Each component that need not be zero.
    pub fn components(&self) -> Vec<Component> {
        let mut components = Vec::new();
        for place in 0..component_count(self.rank) {
            if self
                .basis
                .iter()
                .all(|tensor| tensor[place].abs() <= NEGLIGIBLE)
            {
                continue;
            }
            let coefficients = self.basis.iter().map(|tensor| tensor[place].into());
            let axes = indices(place, self.rank).into_iter();
            components.push(Component {
                indices: axes.map(|axis| ['x', 'y', 'z'][axis]).collect(),
                value: linear_sum(coefficients.zip((0..).map(free_parameter))),
            });
        }
        components
    }
}

#[test]
fn tensors_have_their_published_numbers_of_constants() {
    let count = |group: &str, name: &str| {
        Tensor::named(name)
            .unwrap()
            .form(&Frame::default_of(
                crate::Group::named(group).unwrap().cosets,
            ))
            .basis
            .len()
    };
    assert_eq!(
        ["1", "10", "47", "83", "123", "148", "166", "191", "221"].map(|g| count(g, "elastic")),
        [21, 13, 9, 7, 6, 7, 6, 5, 3]
    );
    assert_eq!(
        ["P3_121", "P4mm", "F-43m", "P432"].map(|group| count(group, "piezoelectric")),
        [2, 3, 1, 0]
    );
    assert_eq!((count("221", "[[V2]3]"), count("1", "{V3}")), (6, 1));
    // Cr₂O₃ is magnetoelectric; iron along z has a Hall effect.
    assert_eq!(
        (count("167.106", "magnetoelectric"), count("167.106", "aeV")),
        (2, 0)
    );
    assert_eq!(
        (
            count("139.537", "conductivity"),
            count("139.532", "conductivity")
        ),
        (3, 2)
    );
    assert!(
        ["", "V7", "[V2", "W", "[[[[[[[[V"]
            .iter()
            .all(|name| Tensor::named(name).is_err())
    );
}
