//! Rotations of a spin 1/2.
//!
//! The rotation by θ about the unit vector n turns a spinor by U = cos(θ/2) − i sin(θ/2) n·σ.
//! U and −U belong to the same rotation. The inversion leaves a spin as it is.

use crate::Complex64;
use crate::fixed::{self, Matrix};

/// An element of SU(2), kept as the unit quaternion (cos(θ/2), sin(θ/2) n).
#[derive(Clone, Copy, Debug)]
pub struct Su2 {
    cosine: f64,
    vector: [f64; 3],
}

/// `vector` scaled to a signed length. Zero stays zero.
fn with_length(vector: [f64; 3], length: f64) -> [f64; 3] {
    let norm = fixed::norm(&vector);
    vector.map(|x| if norm > 0.0 { x / norm * length } else { 0.0 })
}

impl Su2 {
    /// The rotation about a Cartesian `axis` of any length. The angle is given as exp(iθ/2), so
    /// that a caller who knows it exactly loses nothing; a half turn is `Complex64::I`.
    pub fn about(axis: [f64; 3], half_angle: Complex64) -> Self {
        Self {
            cosine: half_angle.re,
            vector: with_length(axis, half_angle.im),
        }
    }

    /// One of the two elements that belong to a Cartesian rotation, proper or not.
    pub fn of_rotation(rotation: &Matrix<f64>) -> Self {
        let sign = fixed::determinant(rotation).signum();
        let r = fixed::map(rotation, |entry| entry * sign);
        // The products of the quaternion's components (w, x, y, z), each times 4.
        let ww = 1.0 + r[0][0] + r[1][1] + r[2][2];
        let xx = 1.0 + r[0][0] - r[1][1] - r[2][2];
        let yy = 1.0 - r[0][0] + r[1][1] - r[2][2];
        let zz = 1.0 - r[0][0] - r[1][1] + r[2][2];
        let wx = r[2][1] - r[1][2];
        let wy = r[0][2] - r[2][0];
        let wz = r[1][0] - r[0][1];
        let xy = r[0][1] + r[1][0];
        let xz = r[0][2] + r[2][0];
        let yz = r[1][2] + r[2][1];
        // Each row is a multiple of the quaternion, and the longest is the most accurate.
        let multiples = [
            [ww, wx, wy, wz],
            [wx, xx, xy, xz],
            [wy, xy, yy, yz],
            [wz, xz, yz, zz],
        ];
        let longest = multiples
            .into_iter()
            .max_by(|a, b| fixed::norm(a).total_cmp(&fixed::norm(b)))
            .unwrap_or_default();
        let [cosine, vector @ ..] = longest.map(|part| part / fixed::norm(&longest));
        Self { cosine, vector }
    }

    /// cos(θ/2), which is half the trace.
    pub fn cosine(&self) -> f64 {
        self.cosine
    }

    /// sin(θ/2) n.
    pub fn vector(&self) -> [f64; 3] {
        self.vector
    }

    /// The product, in which `other` acts first.
    pub fn times(&self, other: &Self) -> Self {
        let cross = fixed::cross(&self.vector, &other.vector);
        Self {
            cosine: self.cosine * other.cosine - fixed::dot(&self.vector, &other.vector),
            vector: std::array::from_fn(|i| {
                self.cosine * other.vector[i] + other.cosine * self.vector[i] + cross[i]
            }),
        }
    }

    /// Of two elements that belong to one rotation: whether they differ in sign.
    pub fn opposes(&self, other: &Self) -> bool {
        self.cosine * other.cosine + fixed::dot(&self.vector, &other.vector) < 0.0
    }

    /// The same element in another Cartesian frame, where a vector v reads `change` · v. The change
    /// may hold a strain, if the rotation keeps that strain.
    pub fn in_frame(&self, change: &Matrix<f64>) -> Self {
        // The axis is an axial vector, so it gains a sign where the frame changes hand.
        let length = fixed::norm(&self.vector) * fixed::determinant(change).signum();
        Self {
            cosine: self.cosine,
            vector: with_length(fixed::times_column(change, &self.vector), length),
        }
    }

    /// U in the basis of spin up and spin down along z.
    pub fn matrix(&self) -> Matrix<Complex64, 2> {
        let [x, y, z] = self.vector;
        // Adding 0 turns −0 into 0, which prints better.
        let entry = |re: f64, im: f64| Complex64::new(re + 0.0, im + 0.0);
        [
            [entry(self.cosine, -z), entry(-y, -x)],
            [entry(y, -x), entry(self.cosine, z)],
        ]
    }
}

#[test]
fn spins_multiply_as_their_rotations_do() {
    let about_z = [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
    let mirror_x = [[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let quarter = Su2::about([0.0, 0.0, 2.0], Complex64::I.sqrt());
    let half = Su2::about([1.0, 0.0, 0.0], Complex64::I);
    let product = quarter.times(&half);
    let direct = Su2::of_rotation(&fixed::multiply(&about_z, &mirror_x));
    assert!((fixed::dot(&product.vector(), &direct.vector()).abs() - 1.0).abs() < 1e-14);
    let by_matrices = fixed::multiply(&quarter.matrix(), &half.matrix());
    for (a, b) in by_matrices.concat().iter().zip(product.matrix().concat()) {
        assert!((a - b).norm() < 1e-14);
    }
    // A full turn is −1.
    assert_eq!(half.times(&half).cosine(), -1.0);
}
