//! Isometries between lattices of any dimension, by matching short vectors (after Plesken and Souvignier 1997).

use crate::reduce::Orthogonal;
use crate::rows::{self, Rows};
use crate::{Result, require};

/// The most candidate vectors, and the most isometries. Six dimensions need up to 103,680.
pub const MAX_ISOMETRIES: usize = 110_000;

struct Candidate {
    coefficients: Vec<i64>,
    cartesian: Vec<f64>,
}

/// Up to `most` integer matrices X for which X · `basis` has the shape of `shape`, with the tip of each vector in place
/// to within `slack` of its length. Both bases are Minkowski reduced.
pub fn isometries(
    basis: &[Vec<f64>],
    shape: &[Vec<f64>],
    slack: f64,
    most: usize,
) -> Result<Vec<Rows<i64>>> {
    let orthogonal = Orthogonal::of(basis);
    let gram = rows::gram(shape);
    let mut candidates = Vec::new();
    for i in 0..shape.len() {
        // Where all the later heights exceed the earlier lengths, the earlier vectors have their span to themselves.
        let gap = |&j: &usize| {
            (0..j).all(|a| {
                orthogonal.heights[j..]
                    .iter()
                    .all(|&height| height > gram[a][a] * (1.0 + slack).powi(2))
            })
        };
        let tail = (0..=i).rev().find(gap).unwrap_or(0);
        let mut found = Vec::new();
        let limit = gram[i][i] * (1.0 + slack).powi(2);
        let mut visited = 0;
        orthogonal.search(
            limit,
            tail,
            |tail| tail.iter().any(|&x| x != 0),
            &mut |x, length| {
                if length >= gram[i][i] * (1.0 - slack).powi(2) {
                    let cartesian =
                        rows::row_times(&x.iter().map(|&x| x as f64).collect::<Vec<_>>(), basis);
                    found.push(Candidate {
                        coefficients: x.to_vec(),
                        cartesian,
                    });
                }
                visited += 1;
                if visited > MAX_ISOMETRIES {
                    -1.0
                } else {
                    limit
                }
            },
        );
        require!(
            visited <= MAX_ISOMETRIES,
            "the lattice is too elongated to find its symmetry: more than the limit of {MAX_ISOMETRIES} vectors are alike"
        );
        candidates.push(found);
    }
    let mut found = Vec::new();
    extend(&mut Vec::new(), &candidates, &gram, slack, most, &mut found);
    Ok(found)
}

fn extend<'a>(
    chosen: &mut Vec<&'a Candidate>,
    candidates: &'a [Vec<Candidate>],
    gram: &Rows<f64>,
    slack: f64,
    most: usize,
    found: &mut Vec<Rows<i64>>,
) {
    let i = chosen.len();
    if i == gram.len() {
        return found.push(
            chosen
                .iter()
                .map(|candidate| candidate.coefficients.clone())
                .collect(),
        );
    }
    for next in &candidates[i] {
        let fits = |j: usize| {
            (rows::dot(&next.cartesian, &chosen[j].cartesian) - gram[i][j]).abs()
                <= 2.0 * slack * (gram[i][i] * gram[j][j]).sqrt()
        };
        if found.len() < most && (0..i).all(fits) {
            chosen.push(next);
            extend(chosen, candidates, gram, slack, most, found);
            chosen.pop();
        }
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
