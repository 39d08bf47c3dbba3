//! A plane lattice within the crystal's lattice, and the superlattices that are stacks of it.

use super::contest::{Contest, SAME_LENGTH};
use seitz_math::fixed::{self, Matrix};

pub struct Plane {
    /// A reduced basis, with an acute angle.
    rows: [[i64; 3]; 2],
    cartesian: [[f64; 3]; 2],
    gram: Matrix<f64, 2>,
    /// Its index in the crystal's plane lattice.
    pub size: i64,
    /// The distance between the crystal's layers.
    spacing: f64,
    /// The square of the farthest that a point in the plane can be from the plane lattice.
    hole: f64,
}

impl Plane {
    pub fn new(mut rows: [[i64; 3]; 2], size: i64, contest: &Contest) -> Self {
        let mut cartesian = rows.map(|row| contest.cartesian(&row));
        // Lagrange's reduction.
        loop {
            let factor = (fixed::dot(&cartesian[0], &cartesian[1])
                / fixed::dot(&cartesian[0], &cartesian[0]))
            .round();
            rows[1] = fixed::subtract(&rows[1], &rows[0].map(|n| factor as i64 * n));
            cartesian[1] = contest.cartesian(&rows[1]);
            if fixed::dot(&cartesian[1], &cartesian[1])
                >= (1.0 - SAME_LENGTH) * fixed::dot(&cartesian[0], &cartesian[0])
            {
                break;
            }
            rows.reverse();
            cartesian.reverse();
        }
        if fixed::dot(&cartesian[0], &cartesian[1]) < 0.0 {
            (rows[1], cartesian[1]) = (rows[1].map(|n| -n), cartesian[1].map(|x| -x));
        }
        let gram = cartesian.map(|a| cartesian.map(|b| fixed::dot(&a, &b)));
        let [[aa, ab], [_, bb]] = gram;
        let area_squared = aa * bb - ab * ab;
        let spacing = contest.volume * size as f64 / area_squared.sqrt();
        // The circumradius of the triangle 0, a, b.
        let hole = aa * bb * (aa + bb - 2.0 * ab) / (4.0 * area_squared);
        Self {
            rows,
            cartesian,
            gram,
            size,
            spacing,
            hole,
        }
    }

    pub fn shortest(&self) -> f64 {
        self.gram[0][0].sqrt()
    }

    /// The fewest of the crystal's layers that the next plane must be away, to be `distance` from this one's points.
    pub fn lowest(&self, distance: f64, contest: &Contest) -> i64 {
        let height = (distance * distance - self.hole).max(0.0).sqrt() * (1.0 - SAME_LENGTH);
        ((height / self.spacing).ceil() as i64).max(contest.layers_needed(self.size))
    }

    /// Enters the stack whose next plane is moved by `third`, unless that comes within `distance` of this one's points.
    #[inline]
    pub fn stack(&self, third: [i64; 3], distance: f64, contest: &mut Contest) {
        let place = contest.cartesian(&third);
        let [[aa, ab], [_, bb]] = self.gram;
        let [on_a, on_b] = self.cartesian.map(|side| fixed::dot(&side, &place));
        let area_squared = aa * bb - ab * ab;
        let cell =
            [on_a * bb - on_b * ab, on_b * aa - on_a * ab].map(|x| (x / area_squared).floor());
        let far = |corner: &[f64; 2]| {
            let [x, y] = fixed::add(&cell, corner);
            let gap: [f64; 3] = std::array::from_fn(|i| {
                place[i] - x * self.cartesian[0][i] - y * self.cartesian[1][i]
            });
            fixed::dot(&gap, &gap) >= distance * distance * (1.0 - SAME_LENGTH)
        };
        if [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]
            .iter()
            .all(far)
        {
            let near = std::array::from_fn(|i| {
                third[i] - cell[0] as i64 * self.rows[0][i] - cell[1] as i64 * self.rows[1][i]
            });
            contest.enter_reduced([self.rows[0], self.rows[1], near]);
        }
    }
}
