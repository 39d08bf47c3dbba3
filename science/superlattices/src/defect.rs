//! The supercell that keeps a defect farthest from its images.
//!
//! All supercells are tried, from the largest size down, until not even a close packing of the
//! remaining sizes could do as well as the best so far.

use crate::enumerate;
use seitz_base::{Context, Result, ensure};
use seitz_math::rows::{self, Rows};
use seitz_symmetry::LatticeSymmetry;

/// The search of one size takes a tenth of a second here.
const MAX_CELLS: i64 = 1500;
/// Lengths that differ by less than this share are equal.
const TIE: f64 = 1e-6;
/// So many sizes are enumerated at once, each on its own thread.
const SIZES_PER_ROUND: usize = 4;

/// A supercell, and how far a defect in it is from its nearest image.
#[derive(Clone, Debug)]
pub struct Roomiest {
    /// The number of cells.
    pub size: i64,
    /// Its most compact basis.
    pub matrix: Rows<i64>,
    /// Its shortest vector's length.
    pub distance: f64,
}

/// The longest that the shortest vector of a lattice with this cell volume can be. The chain, the
/// triangular lattice and fcc reach it.
fn close_packed_distance(volume: f64, dimension: usize) -> f64 {
    let power_over_volume = [1.0, 2.0 / 3f64.sqrt(), 2f64.sqrt()][dimension - 1];
    (power_over_volume * volume).powf(1.0 / dimension as f64)
}

/// The supercell of one of the ascending `sizes` with the longest shortest vector. Of those that
/// tie it is the smallest, and then the most symmetric.
pub fn roomiest(symmetry: &LatticeSymmetry, sizes: &[i64], context: &Context) -> Result<Roomiest> {
    let gram = symmetry.given_gram();
    let dimension = gram.len();
    ensure!(
        dimension <= 3,
        "a defect's supercell has up to 3 dimensions, not {dimension}"
    );
    ensure!(
        sizes.last().is_some_and(|&size| size <= MAX_CELLS),
        "give from 1 to the limit of {MAX_CELLS} cells"
    );
    let (_, squared_volume) = rows::invert(&gram)?;
    let length = |vector: &[i64]| {
        let vector: Vec<_> = vector.iter().map(|&n| n as f64).collect();
        rows::dot(&rows::row_times(&vector, &gram), &vector).sqrt()
    };
    let mut best = Roomiest {
        size: 0,
        matrix: Vec::new(),
        distance: 0.0,
    };
    for round in sizes.rchunks(SIZES_PER_ROUND) {
        let largest_volume = round[round.len() - 1] as f64 * squared_volume.sqrt();
        if close_packed_distance(largest_volume, dimension) < best.distance * (1.0 - TIE) {
            break;
        }
        for (classes, count) in enumerate(symmetry, round, true, context)?.into_iter().rev() {
            // A lower multiplicity means more symmetry. Starting anew lets a smaller size win a
            // tie.
            let mut best_multiplicity = usize::MAX;
            for (matrix, &multiplicity) in classes.matrices().zip(&classes.multiplicity) {
                let distance = length(&matrix[0]);
                let is_longer = distance > best.distance * (1.0 + TIE);
                let ties = distance > best.distance * (1.0 - TIE);
                if is_longer || ties && multiplicity < best_multiplicity {
                    best_multiplicity = multiplicity;
                    best = Roomiest {
                        size: count.size,
                        matrix,
                        distance,
                    };
                }
            }
        }
    }
    Ok(best)
}

#[test]
fn a_cubic_lattice_has_a_close_packed_supercell() {
    let cubic = seitz_symmetry::Structure::named("sc")
        .unwrap()
        .laue_symmetry(None)
        .unwrap();
    let best = roomiest(&cubic, &(10..=17).collect::<Vec<_>>(), &Context::serial()).unwrap();
    assert!(best.size == 16 && (best.distance - 8f64.sqrt()).abs() < 1e-9);
}
