//! Fractional coordinates modulo the lattice.

use seitz_math::fixed::{self, Matrix};

/// A coordinate this close to an integer is that integer, but for rounding.
const ROUNDING: f64 = 1e-10;

/// The same point in [0, 1)³.
pub fn wrapped(x: [f64; 3]) -> [f64; 3] {
    x.map(|x| {
        if (x - x.round()).abs() < ROUNDING {
            0.0
        } else {
            x - x.floor()
        }
    })
}

/// The distance between two points across the faces of the cell; exact when it is small beside the
/// cell's heights.
pub fn separation(a: &[f64; 3], b: &[f64; 3], basis: &Matrix<f64>) -> f64 {
    let gap = fixed::subtract(a, b).map(|x| x - x.round());
    fixed::norm(&fixed::row_times(&gap, basis))
}

/// The first two points that are less than `distance` apart.
pub(crate) fn close_pair(
    points: &[[f64; 3]],
    basis: &Matrix<f64>,
    distance: f64,
) -> Option<[usize; 2]> {
    // Most pairs are told apart by their first coordinates alone.
    let first_dual = fixed::transpose(&fixed::inverse(basis))[0];
    let reach = distance * fixed::norm(&first_dual);
    let along: Vec<_> = points.iter().map(|x| x[0].rem_euclid(1.0)).collect();
    for second in 0..points.len() {
        for first in 0..second {
            let is_far = (reach..=1.0 - reach).contains(&(along[first] - along[second]).abs());
            if !is_far && separation(&points[first], &points[second], basis) < distance {
                return Some([first, second]);
            }
        }
    }
    None
}
