//! The superlattices of a crystal with a rotation axis or a mirror.
//!
//! Each is a stack of planes normal to the axis. In a basis whose first two vectors lie in that
//! plane, its Hermite form is (a, 0, 0), (b, c, 0), (d, e, f). The rotation leaves at most four
//! (d, e) for each plane and height f.

use super::plane::Plane;
use super::state::Search;
use itertools::iproduct;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// A cell is symmetric only to within `symprec`, so a bound that rests on its symmetry is eased by
/// this factor.
const EASED: f64 = 0.98;

/// A rotation axis, with the layers of the lattice across it.
pub struct Axis {
    /// Two vectors in a layer, and one to the next layer.
    basis: Matrix<i64>,
    /// A twofold or threefold rotation about the axis, on rows in `basis`.
    rotation: Matrix<i64>,
    /// The order of that rotation.
    order: i64,
    /// The actions on the plane, besides ±1, of the operations that keep it.
    in_plane: Vec<Matrix<i64, 2>>,
}

/// The plane lattice with the rows (a, 0) and (b, c).
#[derive(Clone, Copy)]
struct PlaneForm {
    a: i64,
    b: i64,
    c: i64,
}

impl PlaneForm {
    fn contains(self, [x, y]: [i64; 2]) -> bool {
        y % self.c == 0 && (x - y / self.c * self.b) % self.a == 0
    }

    fn is_kept_by(self, action: &Matrix<i64, 2>) -> bool {
        self.contains(fixed::row_times(&[self.b, self.c], action))
            && self.contains(fixed::row_times(&[self.a, 0], action))
    }
}

/// Every pair [a, c] with a c = `size`.
fn factorisations(size: i64) -> impl Iterator<Item = [i64; 2]> {
    let small_divisors = (1..=size.isqrt()).filter(move |n| size % n == 0);
    small_divisors.flat_map(move |n| {
        let distinct = if n * n == size { 1 } else { 2 };
        [[size / n, n], [n, size / n]].into_iter().take(distinct)
    })
}

/// The twofold or threefold rotation about the group's axis of highest order. A mirror counts as
/// the half turn about its normal, since every lattice has the inversion.
fn main_rotation(rotations: &[Matrix<i64>]) -> Option<Matrix<i64>> {
    let proper = |r: &Matrix<i64>| fixed::map(r, |entry| entry * fixed::determinant(r));
    // The traces of twofold, threefold, fourfold and sixfold rotations are −1, 0, 1 and 2.
    let turns = rotations.iter().map(proper).filter(|r| fixed::trace(r) < 3);
    let highest = turns.max_by_key(fixed::trace)?;
    Some(match fixed::trace(&highest) {
        1 | 2 => fixed::multiply(&highest, &highest),
        _ => highest,
    })
}

impl Axis {
    /// The axis of highest order, if there is any.
    pub fn of(rotations: &[Matrix<i64>]) -> Option<Self> {
        let rotation = main_rotation(rotations)?;
        // The rows of R − 1 span the plane, so the cross product of some two is its normal.
        let identity: Matrix<i64> = fixed::identity();
        let moved = std::array::from_fn(|i| fixed::subtract(&rotation[i], &identity[i]));
        let cross_products = fixed::transpose(&fixed::adjugate(&moved));
        let normal = cross_products
            .into_iter()
            .find(|normal| *normal != [0; 3])?;

        let basis = fixed::layer_basis(normal);
        let in_basis =
            |r: &Matrix<i64>| fixed::multiply(&fixed::multiply(&basis, r), &fixed::inverse(&basis));
        let mut in_plane = Vec::new();
        for r in rotations.iter().map(in_basis) {
            let keeps_plane = r[0][2] == 0 && r[1][2] == 0;
            let action = [[r[0][0], r[0][1]], [r[1][0], r[1][1]]];
            if keeps_plane && fixed::trace(&action).abs() < 2 {
                in_plane.push(action);
            }
        }
        Some(Self {
            basis,
            rotation: in_basis(&rotation),
            order: if fixed::trace(&rotation) == 0 { 3 } else { 2 },
            in_plane,
        })
    }

    /// Tries every superlattice that has the axis and may beat the best so far.
    pub fn try_grids(&self, search: &mut Search, context: &Context) -> Result<()> {
        // Only a cubic group has eight threefold rotations, and no cubic superlattice is less
        // compact than sc.
        let threefold = search.rotations.iter().filter(|r| fixed::trace(r) == 0);
        if threefold.count() >= 8 {
            let edge = (search.fewest_points as f64 * search.volume).cbrt();
            search.min_distance = search.min_distance.max(EASED * edge);
        }
        // `order` planes up there is a lattice point on the axis, which must be far enough away.
        let area = search.area(&self.basis[0], &self.basis[1]);
        let layers_to_clear = EASED * search.min_distance * area / search.volume;
        let least_height = ((layers_to_clear / self.order as f64).ceil() as i64).max(1);

        let mut size = search.fewest_in_plane(area);
        while size * least_height <= search.most_points() {
            context.check_cancelled()?;
            self.try_planes(size, least_height, search);
            size += 1;
        }
        Ok(())
    }

    /// Tries the stacks of each symmetric plane lattice that holds `size` cells.
    fn try_planes(&self, size: i64, least_height: i64, search: &mut Search) {
        let least_points = size * least_height.max(search.layers_needed(size));
        for [a, c] in factorisations(size) {
            let first = self.basis[0].map(|n| a * n);
            if least_points > search.most_points() || search.length(&first) < search.min_distance {
                continue;
            }
            for b in 0..a {
                let form = PlaneForm { a, b, c };
                if !self.in_plane.iter().all(|action| form.is_kept_by(action)) {
                    continue;
                }
                let second = fixed::row_times(&[b, c, 0], &self.basis);
                let plane = Plane::new([first, second], size, search);
                if plane.shortest() >= search.distance_needed(least_points) {
                    self.try_stacks(&plane, form, least_height, search);
                }
            }
        }
    }

    /// Tries each third row v = (d, e, f) for which v (R − 1) lies in the plane lattice:
    ///
    /// (d, e) (R₂ − 1) + f t = i (a, 0) + j (b, c),
    ///
    /// where R₂ is the rotation within the plane, and t is how it moves the third basis vector. The
    /// integers i and j matter only modulo the rotation's order.
    fn try_stacks(&self, plane: &Plane, form: PlaneForm, least_height: i64, search: &mut Search) {
        let PlaneForm { a, b, c } = form;
        let [[p, q, _], [r, s, _], [tx, ty, _]] = self.rotation;
        // These give the inverse of R₂ − 1.
        let adjugate = [[s - 1, -q], [-r, p - 1]];
        let determinant = (p - 1) * (s - 1) - q * r;
        let mut f = least_height.max(plane.least_height(search.min_distance, search));
        while plane.size * f <= search.most_points() {
            let distance = search.distance_needed(plane.size * f);
            for (i, j) in iproduct!(0..self.order, 0..self.order) {
                let scaled = fixed::row_times(&[i * a + j * b - f * tx, j * c - f * ty], &adjugate);
                if scaled.iter().all(|n| n % determinant == 0) {
                    let [d, e] = scaled.map(|n| n / determinant);
                    plane.try_stack(fixed::row_times(&[d, e, f], &self.basis), distance, search);
                }
            }
            f += 1;
        }
    }
}
