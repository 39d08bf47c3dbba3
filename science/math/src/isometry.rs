//! Isometries between lattices of any dimension, by matching short vectors (after Plesken and
//! Souvignier 1997).
//!
//! An isometry takes each basis vector to a lattice vector of the same length. Those candidates are
//! listed first. One is then chosen for each basis vector in turn, so that all scalar products fit.

use crate::rows::{self, Rows};
use crate::short_vectors::{GramSchmidt, TailCondition};
use crate::{Result, require};

/// The most candidate vectors, and the most isometries. Six dimensions need up to 103,680.
pub const MAX_ISOMETRIES: usize = 110_000;

/// A lattice vector that is as long as one of the shape's.
struct Candidate {
    coefficients: Vec<i64>,
    cartesian: Vec<f64>,
}

/// Up to `most` integer matrices X for which X · `basis` has the shape of `shape`, with the tip of
/// each vector in place to within `slack` of its length. Both bases are Minkowski reduced.
pub fn isometries(
    basis: &[Vec<f64>],
    shape: &[Vec<f64>],
    slack: f64,
    most: usize,
) -> Result<Vec<Rows<i64>>> {
    let gram = rows::gram(shape);
    let candidates = (0..shape.len())
        .map(|i| candidates_for(i, basis, &gram, slack))
        .collect::<Result<Vec<_>>>()?;
    let mut matching = Matching {
        candidates: &candidates,
        gram,
        slack,
        most,
        chosen: Vec::new(),
        found: Vec::new(),
    };
    matching.extend();
    Ok(matching.found)
}

/// The vectors of `basis`'s lattice that may be the image of vector `i` of the metric `gram`.
fn candidates_for(
    i: usize,
    basis: &[Vec<f64>],
    gram: &Rows<f64>,
    slack: f64,
) -> Result<Vec<Candidate>> {
    let orthogonal = GramSchmidt::of(basis);
    let largest_square = |vector: usize| gram[vector][vector] * (1.0 + slack).powi(2);
    let least_square = gram[i][i] * (1.0 - slack).powi(2);

    // If all heights from j on exceed the first j lengths, the first j images fill the span of the
    // first j basis vectors, and image i lies outside it. A needle's many short vectors are so
    // never listed.
    let separates = |&j: &usize| {
        let later_heights = orthogonal.heights[j..].iter().copied();
        let lowest = later_heights.fold(f64::INFINITY, f64::min);
        (0..j).all(|earlier| lowest > largest_square(earlier))
    };
    let leaves_that_span = TailCondition {
        start: (0..=i).rev().find(separates).unwrap_or(0),
        holds: |tail| tail.iter().any(|&x| x != 0),
    };

    const STOP: f64 = -1.0;
    let mut found = Vec::new();
    let mut visited = 0;
    orthogonal.visit_within(largest_square(i), leaves_that_span, &mut |x, square| {
        if square >= least_square {
            found.push(Candidate {
                coefficients: x.to_vec(),
                cartesian: rows::lattice_vector(x, basis),
            });
        }
        visited += 1;
        if visited > MAX_ISOMETRIES {
            STOP
        } else {
            largest_square(i)
        }
    });
    require!(
        visited <= MAX_ISOMETRIES,
        "the lattice is too elongated to find its symmetry: more than the limit of \
         {MAX_ISOMETRIES} vectors are alike"
    );
    Ok(found)
}

/// The backtracking search for one candidate per basis vector.
struct Matching<'a> {
    candidates: &'a [Vec<Candidate>],
    /// The scalar products that the images must have.
    gram: Rows<f64>,
    slack: f64,
    most: usize,
    /// The images of the first basis vectors.
    chosen: Vec<&'a Candidate>,
    found: Vec<Rows<i64>>,
}

impl Matching<'_> {
    /// Finds every isometry that begins with the chosen images.
    fn extend(&mut self) {
        let Some(candidates) = self.candidates.get(self.chosen.len()) else {
            let images = self.chosen.iter().map(|image| image.coefficients.clone());
            self.found.push(images.collect());
            return;
        };
        for next in candidates {
            if self.found.len() < self.most && self.fits(next) {
                self.chosen.push(next);
                self.extend();
                self.chosen.pop();
            }
        }
    }

    /// Whether `next` has the right scalar product with each chosen image.
    fn fits(&self, next: &Candidate) -> bool {
        let i = self.chosen.len();
        self.chosen.iter().enumerate().all(|(j, earlier)| {
            let error = rows::dot(&next.cartesian, &earlier.cartesian) - self.gram[i][j];
            // Either vector's tip may be off.
            error.abs() <= 2.0 * self.slack * (self.gram[i][i] * self.gram[j][j]).sqrt()
        })
    }
}

#[test]
fn known_lattices_have_their_orders() {
    let d4 = vec![
        vec![1.0, 1.0, 0.0, 0.0],
        vec![1.0, -1.0, 0.0, 0.0],
        vec![0.0, 1.0, -1.0, 0.0],
        vec![0.0, 0.0, 1.0, -1.0],
    ];
    let needle = vec![
        vec![1.0, 0.0, 0.0],
        vec![0.0, 1.0, 0.0],
        vec![0.0, 0.0, 1e3],
    ];
    for (basis, order) in [(d4, 1152), (rows::identity(3), 48), (needle, 16)] {
        let basis = crate::reduce::minkowski(&basis).unwrap().basis;
        assert_eq!(
            isometries(&basis, &basis, 1e-5, MAX_ISOMETRIES)
                .unwrap()
                .len(),
            order
        );
    }
}
