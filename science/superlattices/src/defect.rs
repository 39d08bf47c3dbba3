//! The supercell that keeps a defect farthest from its images.

use crate::enumerate;
use seitz_base::{Context, Result, ensure};
use seitz_math::rows::{self, Rows};
use seitz_symmetry::LatticeSymmetry;

/// The search of one size takes a tenth of a second here.
const MAX_CELLS: i64 = 1500;

#[derive(Clone, Debug)]
pub struct Roomiest {
    pub size: i64,
    /// Its most compact basis.
    pub matrix: Rows<i64>,
    /// Its shortest vector's length.
    pub distance: f64,
}

/// The supercell of one of the ascending `sizes` with the longest shortest vector. Of those that tie it is the smallest,
/// and then the most symmetric.
pub fn roomiest(symmetry: &LatticeSymmetry, sizes: &[i64], context: &Context) -> Result<Roomiest> {
    /// Lengths that differ by less than this share are equal.
    const TIE: f64 = 1e-6;
    let gram = symmetry.given_gram();
    let dimension = symmetry.gram.len();
    ensure!(
        dimension <= 3,
        "a defect's supercell has up to 3 dimensions, not {dimension}"
    );
    ensure!(
        sizes.last().is_some_and(|&size| size <= MAX_CELLS),
        "give from 1 to the limit of {MAX_CELLS} cells"
    );
    // No lattice is denser than the triangular one, or than fcc.
    let densest =
        [1.0, 2.0 / 3f64.sqrt(), 2f64.sqrt()][dimension - 1] * rows::invert(&gram)?.1.sqrt();
    let mut best = Roomiest {
        size: 0,
        matrix: Vec::new(),
        distance: 0.0,
    };
    for some in sizes.rchunks(4) {
        if (densest * some[some.len() - 1] as f64).powf(1.0 / dimension as f64)
            < best.distance * (1.0 - TIE)
        {
            break;
        }
        for (classes, count) in enumerate(symmetry, some, true, context)?.into_iter().rev() {
            let mut images = usize::MAX;
            for (entries, &multiplicity) in classes
                .matrix
                .chunks(dimension * dimension)
                .zip(&classes.multiplicity)
            {
                let length = |row: &[i64]| {
                    let vector: Vec<_> = row.iter().map(|&n| n as f64).collect();
                    rows::dot(&rows::row_times(&vector, &gram), &vector).sqrt()
                };
                let distance = length(&entries[..dimension]);
                if distance > best.distance * (1.0 + TIE)
                    || distance > best.distance * (1.0 - TIE) && multiplicity < images
                {
                    (best, images) = (
                        Roomiest {
                            size: count.size,
                            matrix: entries.chunks(dimension).map(Vec::from).collect(),
                            distance,
                        },
                        multiplicity,
                    );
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
