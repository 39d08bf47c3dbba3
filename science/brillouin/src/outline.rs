//! The first Brillouin zone, as the Voronoi cell of the reciprocal lattice.

use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::{fixed, reduce::minkowski};
use seitz_symmetry::Lattice;

/// A corner this near to a plane, as a share of its distance from Γ, lies on it. It absorbs a rounded cell.
const ON_PLANE: f64 = 1e-4;

/// An edge of the zone: its two ends, and the normals of the faces that meet at it.
pub type Edge = ([[f64; 3]; 2], Vec<[f64; 3]>);

/// Its place, and the planes that it lies on.
type Corner = ([f64; 3], Vec<usize>);

/// The edges of a lattice's zone, in Cartesian coordinates without 2π.
pub fn zone_edges(lattice: &Lattice) -> Result<Vec<Edge>> {
    let dimension = lattice.dimension();
    ensure!(
        dimension <= 3,
        "a zone is drawn in up to 3 dimensions, not {dimension}"
    );
    Ok(edges(
        &fixed::padded(&minkowski(&lattice.reciprocal())?.basis),
        dimension,
    ))
}

/// A zone of fewer dimensions is flat.
fn edges(reduced: &fixed::Matrix<f64>, dimension: usize) -> Vec<Edge> {
    let range = |axis| if axis < dimension { -1..=1 } else { 0..=0 };
    let steps = iproduct!(range(0), range(1), range(2))
        .map(<[i64; 3]>::from)
        .filter(|step| *step != [0; 3]);
    let vectors = steps
        .map(|step| fixed::row_times(&step.map(|n| n as f64), reduced))
        .collect_vec();
    // Each plane is normal · k = height.
    let planes = vectors
        .iter()
        .map(|g| (g.map(|x| 2.0 * x / fixed::dot(g, g)), 1.0))
        .collect_vec();
    let flat = fixed::identity()
        .into_iter()
        .skip(dimension)
        .map(|axis| (axis, 0.0))
        .collect_vec();
    let corner = |chosen: Vec<&([f64; 3], f64)>| {
        let (normals, heights): (Vec<_>, Vec<_>) = chosen
            .into_iter()
            .chain(&flat)
            .map(|(normal, height)| (normal.to_vec(), *height))
            .unzip();
        let point = fixed::times_column(
            &fixed::inverse(&fixed::padded(&normals)),
            &fixed::padded_vector(&heights),
        );
        let touched = planes
            .iter()
            .positions(|plane| (fixed::dot(&plane.0, &point) - 1.0).abs() < ON_PLANE)
            .collect_vec();
        planes
            .iter()
            .all(|plane| fixed::dot(&plane.0, &point) < 1.0 + ON_PLANE)
            .then_some((point, touched))
    };
    let corners = planes
        .iter()
        .combinations(dimension)
        .filter_map(corner)
        .unique_by(|(_, touched)| touched.clone())
        .collect_vec();
    let is_face = |plane: &usize| {
        corners
            .iter()
            .filter(|(_, touched)| touched.contains(plane))
            .count()
            >= dimension
    };
    let edge = |(a, b): (&Corner, &Corner)| {
        let faces =
            a.1.iter()
                .filter(|plane| b.1.contains(plane) && is_face(plane))
                .map(|&plane| planes[plane].0)
                .collect_vec();
        (faces.len() + 1 >= dimension).then_some(([a.0, b.0], faces))
    };
    corners
        .iter()
        .tuple_combinations()
        .filter_map(edge)
        .collect()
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
