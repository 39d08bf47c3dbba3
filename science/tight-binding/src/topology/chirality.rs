//! The Berry flux out of a touching, over 2π.

use crate::solve::bloch::Bloch;
use crate::solve::dense::{eigenvalues, function_of};
use crate::topology::touching::Cone;
use crate::topology::wilson::link;
use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};

/// How many plaquettes lie along each edge of the box. Each then holds a flux far below π.
const DIVISIONS: usize = 6;

/// The map from the cube [−1, 1]³ to a box around a cone. Its half width is `radius` along the
/// cone's softest direction, and less along the steeper ones, so that the gap is about the same all
/// over its faces and the flux spreads across them.
fn box_around(cone: &Cone, radius: f64) -> Result<Matrix<f64>> {
    let metric = CMatrix::from_fn(3, 3, |i, j| cone.metric[i][j].into());
    // A direction without slope still has the second-order term.
    let floor = (radius * radius * fixed::trace(&cone.metric)).max(f64::MIN_POSITIVE);
    let softest = eigenvalues(&metric)?[0].max(0.0) + floor;
    let squeeze = function_of(&metric, |steepness| {
        (softest / (steepness.max(0.0) + floor)).sqrt()
    })?;
    Ok([0, 1, 2].map(|i| [0, 1, 2].map(|j| radius * squeeze[(i, j)].re)))
}

/// The flux through a square of (DIVISIONS + 1)² sets of states, along the cross product of its
/// first and second directions.
fn flux_through(face: &[Vec<CMatrix>]) -> f64 {
    let mut flux = 0.0;
    for (a, b) in iproduct!(0..DIVISIONS, 0..DIVISIONS) {
        let corners = [
            &face[a][b],
            &face[a + 1][b],
            &face[a + 1][b + 1],
            &face[a][b + 1],
        ];
        let links = (0..4).map(|corner| link(corners[corner], corners[(corner + 1) % 4]));
        flux -= links.product::<Complex64>().arg();
    }
    flux
}

/// The flux of the lowest `bands` out of a box around a cone, for a right-handed basis.
pub fn chirality(bloch: &Bloch, cone: &Cone, bands: usize, radius: f64) -> Result<i64> {
    let to_box = box_around(cone, radius)?;
    let lowest = (0..bands).collect_vec();
    let coordinate = |step: usize| 2.0 * step as f64 / DIVISIONS as f64 - 1.0;
    let mut outward = 0.0;
    for (axis, side) in iproduct!(0..3, [-1.0, 1.0]) {
        let mut face = vec![Vec::new(); DIVISIONS + 1];
        for (a, b) in iproduct!(0..=DIVISIONS, 0..=DIVISIONS) {
            // The face's two directions follow `axis` in cyclic order.
            let mut on_cube = [side, coordinate(a), coordinate(b)];
            on_cube.rotate_right(axis);
            let k = fixed::add(&cone.k, &fixed::times_column(&to_box, &on_cube));
            face[a].push(bloch.solve(&k)?.vectors.select_columns(&lowest));
        }
        outward += side * flux_through(&face);
    }
    Ok((outward / std::f64::consts::TAU).round() as i64)
}
