//! One operation x → W x + w, perhaps with time reversal, and what it does to k, places and spins.

use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::search::FoundOperation;

/// An operation with its Cartesian and spin rotations.
#[derive(Clone, Debug)]
pub struct Action {
    /// (W, w), in the basis of the crystal's cell.
    pub operation: FoundOperation,
    /// W in Cartesian coordinates.
    pub cartesian: Matrix<f64>,
    /// What its proper part does to a spin.
    pub su2: Matrix<Complex64, 2>,
}

impl Action {
    /// −1 if it holds time reversal, and otherwise 1.
    pub(crate) fn time_sign(&self) -> i64 {
        if self.operation.antiunitary { -1 } else { 1 }
    }

    /// det W: −1 if it is improper, and otherwise 1.
    pub(crate) fn handedness(&self) -> f64 {
        fixed::determinant(&self.operation.rotation) as f64
    }

    /// ±W⁻¹, which takes a row k to its image.
    pub(crate) fn on_k(&self) -> Matrix<i64> {
        fixed::map(&fixed::inverse(&self.operation.rotation), |n| {
            self.time_sign() * n
        })
    }

    /// Where it takes k.
    pub(crate) fn moved(&self, k: &[f64; 3]) -> [f64; 3] {
        fixed::row_times(k, &fixed::map(&self.on_k(), |n| n as f64))
    }

    /// Whether it takes k to itself, or to a copy in another zone.
    pub(crate) fn keeps(&self, k: &[f64; 3]) -> bool {
        /// As a k typed to four decimals is off.
        const SAME_K: f64 = 1e-3;
        let shift = fixed::subtract(&self.moved(k), k);
        fixed::norm(&shift.map(|x| x - x.round())) <= SAME_K
    }

    /// Where it takes a fractional place.
    pub(crate) fn placed(&self, place: &[f64; 3]) -> [f64; 3] {
        let rotation = fixed::map(&self.operation.rotation, |n| n as f64);
        fixed::add(
            &fixed::times_column(&rotation, place),
            &self.operation.translation,
        )
    }

    /// What it does to a Cartesian magnetic moment, which is axial and odd in time.
    pub(crate) fn on_moment(&self, moment: &[f64; 3]) -> [f64; 3] {
        let sign = self.handedness() * self.time_sign() as f64;
        fixed::times_column(&self.cartesian, moment).map(|x| sign * x)
    }

    /// What it does to a spin state. Time reversal is iσy K, and comes first.
    pub(crate) fn on_spinor(&self, [up, down]: [Complex64; 2]) -> [Complex64; 2] {
        let reversed = if self.operation.antiunitary {
            [down.conj(), -up.conj()]
        } else {
            [up, down]
        };
        fixed::times_column(&self.su2, &reversed)
    }

    /// The complex conjugate of a matrix if the operation is antiunitary, and otherwise the matrix.
    pub(crate) fn conjugated(&self, matrix: &CMatrix) -> CMatrix {
        if self.operation.antiunitary {
            matrix.conjugate()
        } else {
            matrix.clone()
        }
    }

    /// The image D A D† of an `operator` A, given the operation's `matrix` D. If it is antiunitary,
    /// that is D A* D†.
    pub(crate) fn transformed(&self, matrix: &CMatrix, operator: &CMatrix) -> CMatrix {
        &(matrix * &self.conjugated(operator)) * &matrix.adjoint()
    }
}
