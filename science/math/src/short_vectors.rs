//! The lattice vectors inside a sphere, by the enumeration of Schnorr and Euchner (1994).
//!
//! With the Gram–Schmidt vectors bᵢ*, the squared length of x B is a sum of squares,
//!
//! |x B|² = Σᵢ (xᵢ − cᵢ)² |bᵢ*|², where cᵢ = −Σ_{j > i} xⱼ μⱼᵢ.
//!
//! Term i depends only on the coefficients from i on. So they are chosen from the last to the
//! first, each outwards from cᵢ, until the partial sum leaves the sphere.

use crate::rows::{self, Rows};

/// The Gram–Schmidt form of a basis: bᵢ = bᵢ* + Σ_{j < i} μᵢⱼ bⱼ*.
pub(crate) struct GramSchmidt {
    pub mu: Rows<f64>,
    /// |bᵢ*|²: the squared height of each vector above the span of those before it.
    pub heights: Vec<f64>,
}

/// A condition on the coefficients from `start` on, which prunes the search early.
#[derive(Clone, Copy)]
pub(crate) struct TailCondition {
    pub start: usize,
    pub holds: fn(&[i64]) -> bool,
}

/// Sees a vector's coefficients and its squared length, and gives the squared radius to go on with.
/// A negative one ends the search.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&[i64], f64) -> f64;

struct Search<'a> {
    basis: &'a GramSchmidt,
    tail: TailCondition,
    squared_radius: f64,
    coefficients: Vec<i64>,
    visit: Visitor<'a>,
}

impl GramSchmidt {
    pub fn of(basis: &[Vec<f64>]) -> Self {
        let mut stars = basis.to_vec();
        let mut mu = rows::identity(basis.len());
        let mut heights = vec![0.0; basis.len()];
        for i in 0..basis.len() {
            for j in 0..i {
                mu[i][j] = rows::dot(&stars[i], &stars[j]) / heights[j];
                for axis in 0..stars[i].len() {
                    stars[i][axis] -= mu[i][j] * stars[j][axis];
                }
            }
            heights[i] = rows::dot(&stars[i], &stars[i]);
        }
        Self { mu, heights }
    }

    /// Visits each x with |x B|² ≤ `squared_radius` that meets the condition on its `tail`.
    pub fn visit_within(&self, squared_radius: f64, tail: TailCondition, visit: Visitor) {
        let dimension = self.heights.len();
        let mut search = Search {
            basis: self,
            tail,
            squared_radius,
            coefficients: vec![0; dimension],
            visit,
        };
        search.descend(dimension, 0.0);
    }
}

impl Search<'_> {
    /// Chooses the coefficients before `level`. Those from there on are fixed, and their terms add
    /// up to `partial_sum`.
    fn descend(&mut self, level: usize, partial_sum: f64) {
        if level == self.tail.start && !(self.tail.holds)(&self.coefficients[level..]) {
            return;
        }
        if level == 0 {
            self.squared_radius = (self.visit)(&self.coefficients, partial_sum);
            return;
        }
        let i = level - 1;
        let later = level..self.coefficients.len();
        let shifts = later.map(|j| self.coefficients[j] as f64 * self.basis.mu[j][i]);
        let centre = -shifts.sum::<f64>();
        for x in integers_outwards(centre) {
            let sum = partial_sum + (x as f64 - centre).powi(2) * self.basis.heights[i];
            if sum > self.squared_radius {
                break;
            }
            self.coefficients[i] = x;
            self.descend(i, sum);
        }
    }
}

/// All integers, by their distance from `centre`.
fn integers_outwards(centre: f64) -> impl Iterator<Item = i64> {
    let nearest = centre.round() as i64;
    let side = if centre >= centre.round() { 1 } else { -1 };
    let pairs = (1..).flat_map(move |step| [nearest + side * step, nearest - side * step]);
    std::iter::once(nearest).chain(pairs)
}
