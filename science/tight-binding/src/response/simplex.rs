//! A band that is linear on each simplex of a grid (Lehmann and Taut 1972; Blöchl, Jepsen and
//! Andersen 1994). A simplex is a segment, a triangle or a tetrahedron.

use itertools::Itertools;
use seitz_math::fixed::{self, Matrix};

/// A simplex's corners, as steps of 0 or 1 along each axis from a point of the grid.
pub type Simplex = Vec<[usize; 3]>;

/// A number of states below an energy, and its derivative by that energy.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub below: f64,
    pub density: f64,
}

/// The d! simplices that fill a cell of the grid. They share the cell's shortest diagonal, given
/// the grid's `steps` in Cartesian coordinates.
pub fn simplices(dimension: usize, steps: &Matrix<f64>) -> Vec<Simplex> {
    // Each diagonal has one end among these corners.
    let ends = &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]][..1 << (dimension - 1)];
    let length = |start: &[usize; 3]| {
        let diagonal = start.map(|step| if step == 0 { 1.0 } else { -1.0 });
        fixed::norm(&fixed::row_times(&diagonal, steps))
    };
    let shortest = ends.iter().min_by(|a, b| length(a).total_cmp(&length(b)));
    let start = shortest.copied().unwrap_or_default();
    // Each order of the axes is a path along edges to the other end, and its corners are a simplex.
    let mut simplices = Vec::new();
    for axes in (0..dimension).permutations(dimension) {
        let mut corner = start;
        let mut simplex = vec![corner];
        for axis in axes {
            corner[axis] = 1 - corner[axis];
            simplex.push(corner);
        }
        simplices.push(simplex);
    }
    simplices
}

/// The share of a simplex that lies below x, given its corners' energies in ascending order.
pub fn share_below(corners: &[f64], x: f64) -> Count {
    let last = corners.len() - 1;
    match *corners {
        _ if x <= corners[0] => Count {
            below: 0.0,
            density: 0.0,
        },
        _ if x > corners[last] => Count {
            below: 1.0,
            density: 0.0,
        },
        _ if x <= corners[1] => tip(corners, 0, x),
        [e1, e2, e3, e4] if x <= e3 => {
            // The middle of a tetrahedron, by Blöchl's Eq. (A3).
            let y = x - e2;
            let e21 = e2 - e1;
            let bend = (e3 - e1 + e4 - e2) / ((e3 - e2) * (e4 - e2));
            let scale = (e3 - e1) * (e4 - e1);
            Count {
                below: (e21.powi(2) + 3.0 * e21 * y + 3.0 * y * y - bend * y.powi(3)) / scale,
                density: (3.0 * e21 + 6.0 * y - 3.0 * bend * y * y) / scale,
            }
        }
        _ => {
            let above = tip(corners, last, x);
            Count {
                below: 1.0 - above.below,
                ..above
            }
        }
    }
}

/// The share between x and the lowest or highest `corner` c, with no other corner in between. That
/// part is a small simplex, of the share Πᵢ |x − E_c| / |Eᵢ − E_c| over the other corners.
fn tip(corners: &[f64], corner: usize, x: f64) -> Count {
    let dimension = corners.len() as i32 - 1;
    let mut edges = 1.0;
    for (other, energy) in corners.iter().enumerate() {
        if other != corner {
            edges *= (energy - corners[corner]).abs();
        }
    }
    let depth = (x - corners[corner]).abs();
    Count {
        below: depth.powi(dimension) / edges,
        density: f64::from(dimension) * depth.powi(dimension - 1) / edges,
    }
}

#[test]
fn the_density_integrates_to_the_share() {
    for corners in [
        &[0.0, 1.0][..],
        &[0.0, 0.3, 1.0],
        &[0.0, 0.2, 0.7, 1.0],
        &[0.0, 0.0, 1.0, 1.0],
        &[0.0, 0.5, 0.5, 1.0],
    ] {
        let mut area = 0.0;
        for step in 0..1000 {
            area += share_below(corners, (step as f64 + 0.5) / 1000.0).density / 1000.0;
            let share = share_below(corners, (step + 1) as f64 / 1000.0).below;
            assert!((area - share).abs() < 1e-5, "{corners:?}");
        }
    }
}
