//! The superlattices of a size, one for each class under the lattice's point group.
//!
//! Every superlattice is one Hermite normal form H, and a rotation R takes it to the form of H R.
//! Walking through the forms in order and ticking off the orbit of each new one finds the classes,
//! with one reduction per class and rotation. The work is done in the lattice's reduced basis.

use crate::Classes;
use crate::cyclic::Cyclic;
use crate::numbering::{Numbering, count_forms};
use seitz_base::{Context, Result, ensure};
use seitz_math::exact::normal_form::{hermite, hermite_small, smith};
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::{minkowski, minkowski_small};
use seitz_math::{gcd, rows};
use seitz_symmetry::{LatticeSymmetry, laue_class};

/// Products of two entries of a Hermite form stay well within 64 bits.
const MAX_SIZE: i64 = 10_000_000;
/// About a minute's work.
const MAX_FORMS: f64 = 2e9;
/// About a gigabyte, on the way to the store.
const MAX_ROWS: f64 = 3e6;

/// How many supercells one size has.
#[derive(Clone, Debug)]
pub struct Count {
    /// The number of cells.
    pub size: i64,
    /// All its supercells.
    pub all: usize,
    /// Their classes.
    pub unique: usize,
}

/// The classes of each size, and the number of all its supercells. Without `unique`, each supercell
/// gets a row.
pub fn enumerate(
    symmetry: &LatticeSymmetry,
    sizes: &[i64],
    unique: bool,
    context: &Context,
) -> Result<Vec<(Classes, Count)>> {
    check_limits(symmetry, sizes, unique)?;
    // Matrices are arrays of a fixed size, for speed. Rare dimensions share a padded one.
    let of_size = match symmetry.gram.len() {
        1 => of_size::<1>,
        2 => of_size::<2>,
        3 => of_size::<3>,
        4 => of_size::<4>,
        5..=8 => of_size::<8>,
        _ => of_size::<16>,
    };
    // The largest sizes start first, so that the threads end together.
    let mut found = context.map(sizes.len(), |index| {
        of_size(symmetry, sizes[sizes.len() - 1 - index], unique, context)
    })?;
    found.reverse();
    Ok(found)
}

/// Refuses a request that would take too long, or give too many rows.
fn check_limits(symmetry: &LatticeSymmetry, sizes: &[i64], unique: bool) -> Result<()> {
    let dimension = symmetry.gram.len();
    let forms_per_row = if unique {
        symmetry.rotations.len() / 2
    } else {
        1
    };
    let most = MAX_FORMS.min(MAX_ROWS * forms_per_row as f64);
    let mut forms = 0.0;
    for &size in sizes {
        ensure!(size > 0, "a size must be positive, not {size}");
        ensure!(
            size <= MAX_SIZE,
            "the size {size} exceeds the limit of {MAX_SIZE}"
        );
        // One diagonal alone has this many, which spares listing the others in a hopeless case.
        let at_least = (size as f64).powi(dimension as i32 - 1);
        forms += if at_least > most {
            at_least
        } else {
            count_forms(size, dimension)
        };
        ensure!(
            forms <= most,
            "by size {size} there are more supercells than the limit of {most:e} for this lattice"
        );
    }
    Ok(())
}

/// How the point group permutes the Hermite forms of one size.
struct Action<const N: usize> {
    numbering: Numbering<N>,
    /// One of each pair ±R.
    rotations: Vec<Matrix<i64, N>>,
    /// In three dimensions: the tables of the fast way, and the rotations modulo the size.
    cyclic: Option<(Cyclic, Vec<Matrix<u32>>)>,
}

impl<const N: usize> Action<N> {
    fn new(symmetry: &LatticeSymmetry, size: i64) -> Self {
        let numbering = Numbering::new(size, symmetry.gram.len());
        let halves = symmetry.rotations_up_to_sign();
        let rotations: Vec<_> = halves.map(|rotation| fixed::padded(rotation)).collect();
        let mut cyclic = None;
        if N == 3 && size <= Cyclic::MAX_SIZE {
            let start = |diagonal: [i64; 3]| numbering.start(fixed::padded_vector(&diagonal));
            let tables = Cyclic::new(size, start);
            let residues = rotations
                .iter()
                .map(|r| tables.residues(&as_3x3(r)))
                .collect();
            cyclic = Some((tables, residues));
        }
        Self {
            numbering,
            rotations,
            cyclic,
        }
    }

    /// Lists the number of the image of `form` under each rotation. The fast way uses each one's
    /// inverse, which gives the same orbit and the same stabiliser.
    fn images(&self, form: &Matrix<i64, N>, images: &mut Vec<usize>) {
        images.clear();
        if let Some((tables, residues)) = &self.cyclic
            && let Some(character) = tables.character(&as_3x3(form))
        {
            images.extend(residues.iter().map(|r| tables.image(r, &character)));
        } else {
            let rotated = self.rotations.iter().map(|r| fixed::multiply(form, r));
            images.extend(rotated.map(|matrix| self.numbering.number(&hermite_small(matrix))));
        }
    }
}

/// A set of small numbers, one bit for each.
struct BitSet(Vec<u64>);

impl BitSet {
    fn below(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    #[inline]
    fn contains(&self, number: usize) -> bool {
        self.0[number / 64] & (1 << (number % 64)) != 0
    }

    #[inline]
    fn insert(&mut self, number: usize) {
        self.0[number / 64] |= 1 << (number % 64);
    }
}

/// The classes of one size, with matrices padded to N×N.
fn of_size<const N: usize>(
    symmetry: &LatticeSymmetry,
    size: i64,
    unique: bool,
    context: &Context,
) -> Result<(Classes, Count)> {
    /// Some milliseconds pass between two looks at whether the user has cancelled.
    const FORMS_PER_CHECK: usize = 1 << 20;
    let action = Action::<N>::new(symmetry, size);
    let all = action.numbering.count;
    let group_order = action.rotations.len();
    // Most classes have as many forms as there are rotations; a third more rows covers the rest.
    let expected_rows = if unique {
        4 * all / 3 / group_order
    } else {
        all
    };
    let mut table = Table::<N>::new(symmetry, size, expected_rows);
    let mut count = Count {
        size,
        all,
        unique: 0,
    };
    let mut seen = BitSet::below(all);
    let mut images = Vec::new();
    let mut stabiliser = Vec::new();
    for number in 0..all {
        if (number + 1).is_multiple_of(FORMS_PER_CHECK) {
            context.check_cancelled()?;
        }
        if !seen.contains(number) {
            count.unique += 1;
        } else if unique {
            continue;
        }
        let form = action.numbering.form(number);
        action.images(&form, &mut images);
        stabiliser.clear();
        for (&image, rotation) in images.iter().zip(&action.rotations) {
            seen.insert(image);
            if image == number {
                stabiliser.push(*rotation);
            }
        }
        table.add(&form, &stabiliser, group_order / stabiliser.len())?;
    }
    Ok((table.classes, count))
}

/// The rows of one size, as they are written: in the basis that the user gave.
struct Table<'a, const N: usize> {
    classes: Classes,
    size: i64,
    symmetry: &'a LatticeSymmetry,
    /// The metric of the reduced basis.
    gram: Matrix<f64, N>,
    /// Whether the given basis is the reduced one.
    is_given_reduced: bool,
}

impl<'a, const N: usize> Table<'a, N> {
    fn new(symmetry: &'a LatticeSymmetry, size: i64, expected_rows: usize) -> Self {
        let dimension = symmetry.gram.len();
        Self {
            classes: Classes::with_capacity(dimension, expected_rows),
            size,
            symmetry,
            gram: fixed::padded(&symmetry.gram),
            is_given_reduced: symmetry.to_reduced == rows::identity::<i64>(dimension),
        }
    }

    /// The most compact basis of a superlattice.
    fn compact_basis(&self, form: &Matrix<i64, N>) -> Result<Matrix<i64, N>> {
        if N <= 3 {
            return Ok(minkowski_small(*form, &self.gram));
        }
        let hnf = fixed::corner(form, self.classes.dimension);
        let cell = rows::triangular_basis(&self.symmetry.gram);
        let reduced = minkowski(&rows::multiply(&rows::floats(&hnf), &cell))?;
        Ok(fixed::padded(&rows::multiply(&reduced.transform, &hnf)))
    }

    /// Adds the row of a `form` in the reduced basis, which ± each of `stabiliser` keeps.
    fn add(
        &mut self,
        form: &Matrix<i64, N>,
        stabiliser: &[Matrix<i64, N>],
        multiplicity: usize,
    ) -> Result<()> {
        let dimension = self.classes.dimension;
        let mut hnf = *form;
        let mut compact = self.compact_basis(form)?;
        if !self.is_given_reduced {
            let in_reduced = fixed::corner(&compact, dimension);
            let in_given = rows::checked_multiply(&in_reduced, &self.symmetry.to_reduced)?;
            hnf = fixed::padded(&hermite(&in_given)?);
            compact = fixed::padded(&in_given);
        }
        let classes = &mut self.classes;
        for row in 0..dimension {
            classes.hnf.extend_from_slice(&hnf[row][..dimension]);
            classes.matrix.extend_from_slice(&compact[row][..dimension]);
        }
        let snf = smith_diagonal(form, dimension, self.size)?;
        classes.snf.extend_from_slice(&snf[..dimension]);
        classes.size.push(self.size);
        classes.multiplicity.push(multiplicity);
        classes.point_group.push(match laue_class(stabiliser) {
            Some(symbol) => symbol.into(),
            None => format!("order {}", 2 * stabiliser.len()),
        });
        Ok(())
    }
}

/// A matrix for which N is 3, as the type that says so.
fn as_3x3<const N: usize>(matrix: &Matrix<i64, N>) -> Matrix<i64> {
    std::array::from_fn(|i| fixed::padded_vector(&matrix[i % N]))
}

/// The diagonal of the Smith form. Up to three dimensions it follows from the rule that the product
/// of its first k entries is the gcd of the k×k minors.
fn smith_diagonal<const N: usize>(
    hnf: &Matrix<i64, N>,
    dimension: usize,
    size: i64,
) -> Result<[i64; N]> {
    let gcd_of = |numbers: &[i64]| {
        // It divides the size, and is usually 1 after the last entry or two.
        let mut common = size;
        for &number in numbers.iter().rev() {
            if common == 1 {
                break;
            }
            common = gcd(common, number);
        }
        common
    };
    let of_entries = gcd_of(hnf.as_flattened());
    Ok(match N {
        1 => [size; N],
        2 => fixed::padded_vector(&[of_entries, size / of_entries]),
        3 => {
            let of_minors = gcd_of(fixed::adjugate(&as_3x3(hnf)).as_flattened());
            fixed::padded_vector(&[of_entries, of_minors / of_entries, size / of_minors])
        }
        _ => fixed::padded_vector(&smith(&fixed::corner(hnf, dimension))?.diagonal),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use seitz_symmetry::{Lattice, Structure};

    fn counts(structure: &Structure, sizes: &[i64]) -> Vec<(usize, usize)> {
        let found = enumerate(
            &structure.laue_symmetry(None).unwrap(),
            sizes,
            true,
            &Context::serial(),
        )
        .unwrap();
        assert!(
            found
                .iter()
                .all(|(classes, count)| classes.multiplicity.iter().sum::<usize>() == count.all)
        );
        found
            .iter()
            .map(|(_, count)| (count.all, count.unique))
            .collect()
    }

    #[test]
    fn fcc_has_the_counts_of_hart_and_forcade_2008_in_any_basis() {
        let fcc = Structure::named("fcc").unwrap();
        let skew = Structure::bare(
            fcc.lattice
                .supercell(&[vec![1, 7, -3], vec![0, 1, 12], vec![2, 14, -5]])
                .unwrap(),
        );
        for structure in [fcc, skew] {
            assert_eq!(
                counts(&structure, &[2, 3, 4, 5, 6, 7, 8]),
                [
                    (7, 2),
                    (13, 3),
                    (35, 7),
                    (31, 5),
                    (91, 10),
                    (57, 7),
                    (155, 20)
                ]
            );
        }
    }

    #[test]
    fn residues_give_the_images_that_euclid_does() {
        let rotation = [[2, 1, 0], [-3, -1, 4], [0, 0, 1]];
        for size in [1, 2, 7, 8, 12, 27, 30, 36] {
            let numbering = Numbering::<3>::new(size, 3);
            let cyclic = Cyclic::new(size, |diagonal| numbering.start(diagonal));
            let forms = (0..numbering.count).map(|number| numbering.form(number));
            let found: Vec<_> = forms
                .filter_map(|form| Some((form, cyclic.character(&form)?)))
                .collect();
            assert!(2 * found.len() > numbering.count);
            for (form, v) in found {
                let image = hermite_small(fixed::multiply(&form, &fixed::inverse(&rotation)));
                assert_eq!(
                    cyclic.image(&cyclic.residues(&rotation), &v),
                    numbering.number(&image)
                );
            }
        }
    }

    #[test]
    fn a_hypercubic_lattice_has_one_doubling_per_number_of_axes() {
        for dimension in 1..=5 {
            let lattice = Lattice::new(rows::identity(dimension)).unwrap();
            assert_eq!(
                counts(&Structure::bare(lattice), &[2]),
                [((1 << dimension) - 1, dimension)]
            );
        }
    }
}
