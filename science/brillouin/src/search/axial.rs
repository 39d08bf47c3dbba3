//! The superlattices of a crystal with a rotation axis or a mirror.
//!
//! Each is a stack of planes normal to the axis. In a basis whose first two vectors lie in that plane, its Hermite form
//! is (a, 0, 0), (b, c, 0), (d, e, f). The rotation leaves at most four (d, e) for each plane and height.

use super::contest::Contest;
use super::plane::Plane;
use itertools::iproduct;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// A cell is symmetric only to within `symprec`, so a bound that rests on its symmetry is eased by this factor.
const EASED: f64 = 0.98;

pub struct Axis {
    /// The layers' basis.
    basis: Matrix<i64>,
    /// A twofold or threefold rotation about the axis, on rows in `basis`.
    turn: Matrix<i64>,
    order: i64,
    /// The actions on the plane, besides ±1, of the operations that keep it.
    in_plane: Vec<Matrix<i64, 2>>,
}

impl Axis {
    /// The axis of highest order, if there is any.
    pub fn of(rotations: &[Matrix<i64>]) -> Option<Self> {
        let proper = |rotation: &Matrix<i64>| {
            fixed::map(rotation, |entry| entry * fixed::determinant(rotation))
        };
        // The traces of twofold, threefold, fourfold and sixfold rotations are −1, 0, 1 and 2.
        let highest = rotations
            .iter()
            .map(proper)
            .filter(|turn| fixed::trace(turn) < 3)
            .max_by_key(fixed::trace)?;
        let turn = if fixed::trace(&highest) > 0 {
            fixed::multiply(&highest, &highest)
        } else {
            highest
        };
        // The rows of R − 1 span the plane.
        let moved: Matrix<i64> =
            std::array::from_fn(|i| fixed::subtract(&turn[i], &fixed::identity()[i]));
        let normal = fixed::transpose(&fixed::adjugate(&moved))
            .into_iter()
            .find(|normal| *normal != [0; 3])?;
        let basis = fixed::layer_basis(normal);
        let in_layers = |rotation: &Matrix<i64>| {
            fixed::multiply(&fixed::multiply(&basis, rotation), &fixed::inverse(&basis))
        };
        let keeping = rotations
            .iter()
            .map(in_layers)
            .filter(|r| r[0][2] == 0 && r[1][2] == 0);
        let in_plane = keeping
            .map(|r| [[r[0][0], r[0][1]], [r[1][0], r[1][1]]])
            .filter(|r| fixed::trace(r).abs() < 2);
        Some(Self {
            basis,
            turn: in_layers(&turn),
            order: fixed::trace(&turn) + 3,
            in_plane: in_plane.collect(),
        })
    }

    pub fn search(&self, contest: &mut Contest, context: &Context) -> Result<()> {
        // Only a cubic group has more than one threefold axis, and no cubic superlattice is less compact than sc.
        if contest
            .rotations
            .iter()
            .filter(|rotation| fixed::trace(rotation) == 0)
            .count()
            >= 8
        {
            let edge = (contest.fewest as f64 * contest.volume).cbrt();
            contest.min_distance = contest.min_distance.max(EASED * edge);
        }
        let area = fixed::norm(&fixed::cross(
            &contest.cartesian(&self.basis[0]),
            &contest.cartesian(&self.basis[1]),
        ));
        // `order` planes up there is a lattice point on the axis.
        let lowest = ((EASED * contest.min_distance * area / contest.volume / self.order as f64)
            .ceil() as i64)
            .max(1);
        // No plane lattice packs discs closer than the triangular one.
        let mut size = ((0.75f64.sqrt() * contest.min_distance.powi(2) / area) as i64).max(1);
        while size * lowest <= contest.most() {
            context.check_cancelled()?;
            let least = size * lowest.max(contest.layers_needed(size));
            let divisors = (1..=size.isqrt()).filter(|n| size % n == 0);
            for (a, c) in divisors.flat_map(|n| {
                [(size / n, n), (n, size / n)]
                    .into_iter()
                    .take(1 + usize::from(n * n < size))
            }) {
                let first = self.basis[0].map(|n| a * n);
                if least > contest.most() || contest.length(&first) < contest.min_distance {
                    continue;
                }
                for b in (0..a).filter(|&b| self.keeps([a, b, c])) {
                    let plane = Plane::new(
                        [first, fixed::row_times(&[b, c, 0], &self.basis)],
                        size,
                        contest,
                    );
                    if plane.shortest() >= contest.distance_needed(least) {
                        self.stack(&plane, [a, b, c], lowest, contest);
                    }
                }
            }
            size += 1;
        }
        Ok(())
    }

    /// Whether the plane lattice (a, 0), (b, c) has the symmetry of the plane.
    fn keeps(&self, [a, b, c]: [i64; 3]) -> bool {
        let holds = |[x, y]: [i64; 2]| y % c == 0 && (x - y / c * b) % a == 0;
        self.in_plane.iter().all(|turn| {
            holds(fixed::row_times(&[b, c], turn)) && holds(fixed::row_times(&[a, 0], turn))
        })
    }

    /// Enters each stack with a third row v for which v (R − 1) lies in the plane lattice.
    fn stack(&self, plane: &Plane, [a, b, c]: [i64; 3], lowest: i64, contest: &mut Contest) {
        let [[p, q, _], [r, s, _], [tilt_x, tilt_y, _]] = self.turn;
        let adjugate = [[s - 1, -q], [-r, p - 1]];
        let determinant = (p - 1) * (s - 1) - q * r;
        let mut height = lowest.max(plane.lowest(contest.min_distance, contest));
        while plane.size * height <= contest.most() {
            let distance = contest.distance_needed(plane.size * height);
            for (i, j) in iproduct!(0..self.order, 0..self.order) {
                let [d, e] = fixed::row_times(
                    &[i * a + j * b - height * tilt_x, j * c - height * tilt_y],
                    &adjugate,
                );
                if d % determinant == 0 && e % determinant == 0 {
                    let third =
                        fixed::row_times(&[d / determinant, e / determinant, height], &self.basis);
                    plane.stack(third, distance, contest);
                }
            }
            height += 1;
        }
    }
}
