//! The first Brillouin zone, as the Voronoi cell of the reciprocal lattice.
//!
//! Each reciprocal vector G bounds the zone by its Bragg plane, n · k = 1 with n = 2 G / |G|². In d
//! dimensions, a corner is a point on d such planes that lies beyond none, and an edge joins two
//! corners that share d − 1 faces.

use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::minkowski;
use seitz_symmetry::Lattice;

/// A corner this near to a plane, as a share of its distance from Γ, lies on it. It absorbs a
/// rounded cell.
const ON_PLANE: f64 = 1e-4;

/// An edge of the zone: its two ends, and the normals of the faces that meet at it.
pub type Edge = ([[f64; 3]; 2], Vec<[f64; 3]>);

struct Corner {
    point: [f64; 3],
    /// The numbers of the Bragg planes that it lies on.
    planes: Vec<usize>,
}

/// The edges of a lattice's zone, in Cartesian coordinates without 2π. A zone of fewer than three
/// dimensions is flat.
pub fn zone_edges(lattice: &Lattice) -> Result<Vec<Edge>> {
    let dimension = lattice.dimension();
    ensure!(
        dimension <= 3,
        "a zone is drawn in up to 3 dimensions, not {dimension}"
    );
    let reduced = fixed::padded(&minkowski(&lattice.reciprocal())?.basis);
    let normals = bragg_normals(&reduced, dimension);
    let corners = (normals.iter().combinations(dimension))
        .filter_map(|chosen| corner_of(&chosen, &normals))
        .unique_by(|corner| corner.planes.clone())
        .collect_vec();
    // A plane with fewer corners only touches the zone.
    let is_face =
        |plane: &usize| corners.iter().filter(|c| c.planes.contains(plane)).count() >= dimension;

    let mut edges = Vec::new();
    for (a, b) in corners.iter().tuple_combinations() {
        let shared = a
            .planes
            .iter()
            .filter(|plane| b.planes.contains(plane) && is_face(plane));
        let faces = shared.map(|&plane| normals[plane]).collect_vec();
        if faces.len() + 1 >= dimension {
            edges.push(([a.point, b.point], faces));
        }
    }
    Ok(edges)
}

/// The n of each Bragg plane that may bound the zone. In a reduced basis, its G has the coordinates
/// −1, 0 and 1.
fn bragg_normals(reduced: &Matrix<f64>, dimension: usize) -> Vec<[f64; 3]> {
    let steps = |axis| if axis < dimension { -1..=1 } else { 0..=0 };
    let mut normals = Vec::new();
    for step in iproduct!(steps(0), steps(1), steps(2)).map(<[i64; 3]>::from) {
        if step != [0; 3] {
            let g = fixed::row_times(&step.map(|n| n as f64), reduced);
            normals.push(g.map(|x| 2.0 * x / fixed::dot(&g, &g)));
        }
    }
    normals
}

/// The point where the `chosen` planes meet, if it belongs to the zone.
fn corner_of(chosen: &[&[f64; 3]], normals: &[[f64; 3]]) -> Option<Corner> {
    // The coordinates that the lattice lacks get the equation kᵢ = 0.
    let mut equations = fixed::identity();
    let mut values = [0.0; 3];
    for (i, normal) in chosen.iter().enumerate() {
        equations[i] = **normal;
        values[i] = 1.0;
    }
    // Planes that do not meet give a point that is not finite, and so not inside.
    let point = fixed::times_column(&fixed::inverse(&equations), &values);
    let heights = normals.iter().map(|normal| fixed::dot(normal, &point));
    let is_inside = heights.clone().all(|height| height < 1.0 + ON_PLANE);
    is_inside.then(|| Corner {
        point,
        planes: heights
            .positions(|height| (height - 1.0).abs() < ON_PLANE)
            .collect(),
    })
}

#[test]
fn known_zones_have_their_edges() {
    for (name, count) in [
        ("chain", 1),
        ("square", 4),
        ("triangular", 6),
        ("sc", 12),
        ("bcc", 24),
        ("fcc", 36),
        ("hcp", 18),
    ] {
        let lattice = seitz_symmetry::Structure::named(name).unwrap().lattice;
        assert_eq!(zone_edges(&lattice).unwrap().len(), count, "{name}");
    }
}
