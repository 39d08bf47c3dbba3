//! The closure of a group: all products of some generators.
//!
//! The elements are found breadth first. Each known element is multiplied by each generator, and
//! the products that are new join the end of the list, which therefore starts with the identity
//! and is sorted by the number of factors. A finite group needs no inverses, since they are powers.
//!
//! The caller says what is new, so elements may be compared exactly, within a tolerance, or modulo
//! a lattice. Starting from a point instead of the identity gives that point's orbit.

use std::convert::Infallible;

/// Every product of `generators`, for a group that is known to be finite.
///
/// `product(element, generator)` multiplies. `is_new(known, candidate)` tells whether a candidate
/// differs from all elements so far. It is shown the identity first, so it may keep a set of its
/// own instead of searching `known`.
///
/// ```
/// use seitz_math::group::closure;
///
/// let sum = |a: &u32, b: &u32| (a + b) % 12;
/// assert_eq!(closure(0, &[8], sum, |known, n| !known.contains(n)), [0, 8, 4]);
/// ```
pub fn closure<Element, Generator>(
    identity: Element,
    generators: &[Generator],
    product: impl FnMut(&Element, &Generator) -> Element,
    mut is_new: impl FnMut(&[Element], &Element) -> bool,
) -> Vec<Element> {
    let Ok(elements) = try_closure(identity, generators, product, |known, candidate| {
        Ok::<_, Infallible>(is_new(known, candidate))
    });
    elements
}

/// As [`closure`], for generators that may not close: `is_new` ends the search with an error, as
/// when `known` has grown past a limit.
pub fn try_closure<Element, Generator, Failure>(
    identity: Element,
    generators: &[Generator],
    mut product: impl FnMut(&Element, &Generator) -> Element,
    mut is_new: impl FnMut(&[Element], &Element) -> Result<bool, Failure>,
) -> Result<Vec<Element>, Failure> {
    is_new(&[], &identity)?;
    let mut elements = vec![identity];
    let mut next = 0;
    while next < elements.len() {
        for generator in generators {
            let candidate = product(&elements[next], generator);
            if is_new(&elements, &candidate)? {
                elements.push(candidate);
            }
        }
        next += 1;
    }
    Ok(elements)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixed::{self, Matrix};
    use std::collections::HashSet;

    #[test]
    fn two_rotations_and_the_inversion_give_the_cubes_group() {
        let fourfold = [[0, -1, 0], [1, 0, 0], [0, 0, 1]];
        let threefold = [[0, 0, 1], [1, 0, 0], [0, 1, 0]];
        let inversion = [[-1, 0, 0], [0, -1, 0], [0, 0, -1]];
        let mut seen = HashSet::new();
        let group = closure(
            fixed::identity(),
            &[fourfold, threefold, inversion],
            fixed::multiply,
            |_, candidate| seen.insert(*candidate),
        );
        assert_eq!(group.len(), 48);
    }

    #[test]
    fn a_shear_is_stopped() {
        let shear: Matrix<i64, 2> = [[1, 1], [0, 1]];
        let is_new = |known: &[_], candidate: &_| match known.len() {
            ..48 => Ok(!known.contains(candidate)),
            _ => Err("infinite"),
        };
        let group = try_closure(fixed::identity(), &[shear], fixed::multiply, is_new);
        assert_eq!(group, Err("infinite"));
    }
}
