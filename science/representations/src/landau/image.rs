//! The finite group of matrices that a space group has in a real irrep at a rational k.

use super::real_irreps::RealIrrep;
use super::subspace::{VectorSet, generic_vector, real_rows};
use crate::groups::{Cosets, Wavevector};
use itertools::Itertools;
use seitz_base::{Error, ErrorKind, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{self, Rows};
use std::collections::HashMap;

/// The most primitive cells in the cell of a subgroup: 12 along each axis.
pub const MAX_CELLS: usize = 1728;
/// The most entries in all the matrices of an image, which then take 16 MB.
const MAX_ENTRIES: usize = 2_000_000;

/// The lattice translations, in twelfths, as some wavevectors see them.
pub struct Translations {
    /// One for each set of phases.
    pub distinct: Vec<[i64; 3]>,
    /// A basis of those whose phases are all 1.
    pub kernel: Matrix<i64>,
}

impl Translations {
    /// Adds multiples of one primitive vector after another, each until its phases repeat those of
    /// a translation that is known. The difference of those two lies in the kernel.
    pub fn new(cosets: &Cosets, wavevectors: &[Wavevector]) -> Result<Self> {
        let mut distinct = vec![[0; 3]];
        let mut kernel = [[0; 3]; 3];
        for (axis, vector) in cosets.cell().iter().enumerate() {
            let earlier: HashMap<_, _> = distinct
                .iter()
                .map(|t| (phases(wavevectors, t), *t))
                .collect();
            let mut multiple = *vector;
            kernel[axis] = loop {
                if let Some(same) = earlier.get(&phases(wavevectors, &multiple)) {
                    break fixed::subtract(&multiple, same);
                }
                if distinct.len() + earlier.len() > MAX_CELLS {
                    let message = format!(
                        "the star of k needs a cell of more than the limit of {MAX_CELLS} primitive \
                         cells; k must be a simple fraction"
                    );
                    return Err(Error::of(ErrorKind::Limit, message));
                }
                for place in 0..earlier.len() {
                    distinct.push(fixed::add(&distinct[place], &multiple));
                }
                multiple = fixed::add(&multiple, vector);
            };
        }
        Ok(Self { distinct, kernel })
    }
}

/// The numerator of k·t modulo 1, for each k and a translation t in twelfths.
fn phases(wavevectors: &[Wavevector], t: &[i64; 3]) -> Vec<i64> {
    let phase = |k: &Wavevector| {
        let (numerators, denominator) = k.parts();
        fixed::dot(&numerators, t).rem_euclid(12 * denominator)
    };
    wavevectors.iter().map(phase).collect()
}

/// The matrix of every coset, times that of each translation which the irrep tells apart. The
/// cosets run fastest, and a matrix may occur several times.
pub fn image(cosets: &Cosets, irrep: &RealIrrep) -> Result<Vec<Rows<f64>>> {
    let translations = Translations::new(cosets, &irrep.wavevectors)?.distinct;
    let entries = translations.len() * cosets.count() * irrep.dim().pow(2);
    if entries > MAX_ENTRIES {
        let message = format!(
            "the irrep's matrices have {entries} entries in all, more than the limit of {MAX_ENTRIES}"
        );
        return Err(Error::of(ErrorKind::Limit, message));
    }
    let mut matrices = Vec::new();
    for t in &translations {
        let translation = irrep.translation(t);
        matrices.extend(
            irrep
                .matrices
                .iter()
                .map(|matrix| real_rows(&(&translation * matrix))),
        );
    }
    Ok(matrices)
}

/// One of the distinct matrices M of an image.
pub struct ImageElement {
    pub matrix: Rows<f64>,
    /// M⁻¹ applied to the generic vector, which tells M from all others.
    pub generic_preimage: Vec<f64>,
}

/// Each matrix of an image once.
pub fn distinct_elements(image: Vec<Rows<f64>>) -> Vec<ImageElement> {
    let generic = generic_vector(image[0].len());
    let element = |matrix: Rows<f64>| ImageElement {
        // The matrix is orthogonal, so its inverse is its transpose.
        generic_preimage: rows::row_times(&generic, &matrix),
        matrix,
    };
    let mut elements = image.into_iter().map(element).collect_vec();
    let mut seen = VectorSet::default();
    elements.retain(|element| seen.insert(element.generic_preimage.clone()));
    elements
}
