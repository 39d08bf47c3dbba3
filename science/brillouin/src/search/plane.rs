//! A plane lattice within the crystal's lattice, and the superlattices that are stacks of it.

use super::state::{SAME_LENGTH, Search};
use seitz_math::fixed::{self, Matrix};
use std::array::from_fn;

/// A sublattice of one of the crystal's layers.
pub struct Plane {
    /// A reduced basis a and b, with an acute angle.
    rows: [[i64; 3]; 2],
    cartesian: [[f64; 3]; 2],
    gram: Matrix<f64, 2>,
    /// How many cells of the layer its own cell holds.
    pub size: i64,
    /// The distance between the crystal's layers.
    spacing: f64,
    /// The square of the farthest that a point in the plane can be from the plane lattice.
    squared_covering_radius: f64,
}

/// The shortest basis of a plane lattice, with an acute angle, by Lagrange's reduction.
fn reduced([mut a, mut b]: [[i64; 3]; 2], search: &Search) -> [[i64; 3]; 2] {
    let product =
        |u: &[i64; 3], v: &[i64; 3]| fixed::dot(&search.cartesian(u), &search.cartesian(v));
    loop {
        let square = product(&a, &a);
        let factor = (product(&a, &b) / square).round() as i64;
        b = fixed::subtract(&b, &a.map(|n| factor * n));
        if product(&b, &b) >= (1.0 - SAME_LENGTH) * square {
            break;
        }
        std::mem::swap(&mut a, &mut b);
    }
    if product(&a, &b) < 0.0 {
        [a, b.map(|n| -n)]
    } else {
        [a, b]
    }
}

impl Plane {
    /// The plane lattice of two `rows`, whose cell holds `size` of the layer's.
    pub fn new(rows: [[i64; 3]; 2], size: i64, search: &Search) -> Self {
        let rows = reduced(rows, search);
        let cartesian = rows.map(|row| search.cartesian(&row));
        let gram = cartesian.map(|a| cartesian.map(|b| fixed::dot(&a, &b)));
        let [[aa, ab], [_, bb]] = gram;
        let squared_area = aa * bb - ab * ab;
        Self {
            rows,
            cartesian,
            gram,
            size,
            spacing: search.volume * size as f64 / squared_area.sqrt(),
            // It is the circumradius of the triangle 0, a, b.
            squared_covering_radius: aa * bb * (aa + bb - 2.0 * ab) / (4.0 * squared_area),
        }
    }

    /// The length of its shortest vector.
    pub fn shortest(&self) -> f64 {
        self.gram[0][0].sqrt()
    }

    /// The fewest of the crystal's layers that the next plane must be away, for the grid to have
    /// enough points and for that plane to be `distance` from this one's points.
    pub fn least_height(&self, distance: f64, search: &Search) -> i64 {
        let squared_height = (distance * distance - self.squared_covering_radius).max(0.0);
        let layers = (squared_height.sqrt() * (1.0 - SAME_LENGTH) / self.spacing).ceil() as i64;
        layers.max(search.layers_needed(self.size))
    }

    /// The cell of the plane lattice that lies under a Cartesian point.
    #[inline]
    fn cell_under(&self, point: &[f64; 3]) -> [f64; 2] {
        let [[aa, ab], [_, bb]] = self.gram;
        let [on_a, on_b] = self.cartesian.map(|side| fixed::dot(&side, point));
        let squared_area = aa * bb - ab * ab;
        [on_a * bb - on_b * ab, on_b * aa - on_a * ab].map(|x| (x / squared_area).floor())
    }

    /// Tries the stack whose next plane is moved by `third`, unless that comes within `distance` of
    /// this one's points.
    #[inline]
    pub fn try_stack(&self, third: [i64; 3], distance: f64, search: &mut Search) {
        let point = search.cartesian(&third);
        let [x, y] = self.cell_under(&point);
        let [a, b] = &self.cartesian;
        // In a reduced basis the nearest point is a corner of that cell.
        for [x, y] in [[x, y], [x + 1.0, y], [x, y + 1.0], [x + 1.0, y + 1.0]] {
            let gap: [f64; 3] = from_fn(|i| point[i] - x * a[i] - y * b[i]);
            if fixed::dot(&gap, &gap) < distance * distance * (1.0 - SAME_LENGTH) {
                return;
            }
        }
        let [a, b] = self.rows;
        let upright = from_fn(|i| third[i] - x as i64 * a[i] - y as i64 * b[i]);
        search.consider_reduced([a, b, upright]);
    }
}
