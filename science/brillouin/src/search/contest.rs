//! The best grid so far, and the bounds that it sets on the rest. All is in a reduced basis of the lattice.

use super::{Choice, Demand, Gamma, count};
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::minkowski_small;
use std::f64::consts::SQRT_2;

/// Lengths that differ by less than this share are equal: 10 × 4 Å reaches 40 Å, and rounding breaks no ties.
pub const SAME_LENGTH: f64 = 1e-9;

pub struct Contest {
    pub basis: Matrix<f64>,
    gram: Matrix<f64>,
    pub volume: f64,
    pub rotations: Vec<Matrix<i64>>,
    pub min_distance: f64,
    pub min_points: i64,
    pub gamma: Gamma,
    /// No admissible grid has fewer points.
    pub fewest: i64,
    /// The count to match or beat.
    count: i64,
    pub best: Option<Choice>,
}

impl Contest {
    pub fn new(basis: Matrix<f64>, rotations: Vec<Matrix<i64>>, demand: Demand) -> Self {
        let mut contest = Self {
            gram: fixed::multiply(&basis, &fixed::transpose(&basis)),
            volume: fixed::determinant(&basis).abs(),
            basis,
            rotations,
            min_distance: demand.min_distance * (1.0 - SAME_LENGTH),
            min_points: demand.min_points,
            gamma: demand.gamma,
            fewest: 0,
            count: 0,
            best: None,
        };
        contest.fewest = demand
            .min_points
            .max(contest.fewest_by_distance().ceil() as i64);
        // The uniform grid of the conventional cell, which holds up to four primitive ones, has shifts that serve.
        contest.count = contest.uniform_size().saturating_pow(3).saturating_mul(4);
        contest
    }

    /// No superlattice packs spheres closer than fcc does.
    pub fn fewest_by_distance(&self) -> f64 {
        self.min_distance.powi(3) / (SQRT_2 * self.volume)
    }

    /// The least n for which n × n × n meets the demand.
    pub fn uniform_size(&self) -> i64 {
        (self.min_distance / fixed::norm(&self.basis[0]))
            .max((self.min_points as f64).cbrt())
            .ceil() as i64
    }

    /// A grid with more points cannot match the best count.
    pub fn most(&self) -> i64 {
        self.count.saturating_mul(self.rotations.len() as i64)
    }

    /// How many layers of `size` points make enough points.
    pub fn layers_needed(&self, size: i64) -> i64 {
        (self.fewest + size - 1) / size
    }

    /// The distance that a grid of `size` points needs. One that can only match the best count must be longer too.
    pub fn distance_needed(&self, size: i64) -> f64 {
        match self.best {
            Some(best) if size > self.most() - self.rotations.len() as i64 => best.distance,
            _ => self.min_distance,
        }
    }

    pub fn cartesian(&self, vector: &[i64; 3]) -> [f64; 3] {
        fixed::row_times(&vector.map(|n| n as f64), &self.basis)
    }

    pub fn length(&self, vector: &[i64; 3]) -> f64 {
        fixed::norm(&self.cartesian(vector))
    }

    /// Keeps a superlattice, with its best shift, if it is admissible and beats the best so far.
    pub fn enter(&mut self, rows: &Matrix<i64>) {
        let short = minkowski_small(*rows, &self.gram);
        let size = fixed::determinant(&short).abs();
        let distance = self.length(&short[0]);
        if size < self.fewest || distance < self.distance_needed(size) {
            return;
        }
        let Some((count, shift)) = count::best_shift(&short, &self.rotations, self.gamma) else {
            return;
        };
        let longer = self
            .best
            .is_none_or(|best| distance > best.distance * (1.0 + SAME_LENGTH));
        if count < self.count || (count == self.count && longer) {
            // The same grid in the basis `rows`: N′ = U N has the shift U s.
            let change = fixed::multiply(rows, &fixed::adjugate(&short));
            let shift = fixed::times_column(&fixed::map(&change, |entry| entry / size), &shift);
            self.best = Some(Choice {
                grid: *rows,
                shift: shift.map(|s| s.rem_euclid(2) as f64 / 2.0),
                distance,
                count,
            });
            self.count = count;
        }
    }

    /// As [`enter`](Self::enter), for a superlattice that is to be given by its shortest right-handed basis.
    pub fn enter_reduced(&mut self, rows: Matrix<i64>) {
        let short = minkowski_small(rows, &self.gram);
        let sign = fixed::determinant(&short).signum();
        self.enter(&fixed::map(&short, |entry| sign * entry));
    }
}
