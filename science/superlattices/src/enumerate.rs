//! Every superlattice of a size is one Hermite normal form. Walking through them in order and ticking off the orbit of
//! each new one finds the classes with one reduction per class and rotation.

use crate::Classes;
use crate::cyclic::Cyclic;
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::gcd;
use seitz_math::normal_form::{hermite, hermite_small, smith};
use seitz_math::reduce::{minkowski, minkowski_small};
use seitz_math::rows;
use seitz_symmetry::{LatticeSymmetry, laue_class};

const MAX_SIZE: i64 = 10_000_000;
/// About a minute's work.
const MAX_FORMS: f64 = 2e9;
/// About a gigabyte, on the way to the store.
const MAX_ROWS: f64 = 3e6;

/// Every way to write `size` as the diagonal of a Hermite form.
fn diagonals(size: i64, dimension: usize) -> Vec<Vec<i64>> {
    if dimension == 1 {
        return vec![vec![size]];
    }
    let small = (1..=size.isqrt()).filter(|factor| size % factor == 0);
    let mut factors: Vec<_> = small.flat_map(|factor| [factor, size / factor]).collect();
    factors.sort_unstable_by(|a, b| b.cmp(a));
    factors.dedup();
    let starting = |first: i64| {
        diagonals(size / first, dimension - 1)
            .into_iter()
            .map(move |rest| [vec![first], rest].concat())
    };
    factors.into_iter().flat_map(starting).collect()
}

/// How many forms have this diagonal: each entry below it takes as many values as its column's diagonal entry.
fn forms_with(diagonal: &[i64]) -> f64 {
    diagonal
        .iter()
        .rev()
        .enumerate()
        .map(|(below, &entry)| (entry as f64).powi(below as i32))
        .product()
}

/// The classes of each size, and the number of all its supercells. Without `unique`, each supercell gets a row.
pub fn enumerate(
    symmetry: &LatticeSymmetry,
    sizes: &[i64],
    unique: bool,
    context: &Context,
) -> Result<Vec<(Classes, Count)>> {
    let dimension = symmetry.gram.len();
    let per_row = if unique {
        symmetry.rotations.len() as f64 / 2.0
    } else {
        1.0
    };
    let most = MAX_FORMS.min(MAX_ROWS * per_row);
    let mut forms = 0.0;
    for &size in sizes {
        ensure!(size > 0, "a size must be positive, not {size}");
        ensure!(
            size <= MAX_SIZE,
            "the size {size} exceeds the limit of {MAX_SIZE}"
        );
        let least = (size as f64).powi(dimension as i32 - 1);
        forms += if least > most {
            least
        } else {
            diagonals(size, dimension)
                .iter()
                .map(|diagonal| forms_with(diagonal))
                .sum()
        };
        ensure!(
            forms <= most,
            "by size {size} there are more supercells than the limit of {most:e} for this lattice"
        );
    }
    let of_size = match dimension {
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

/// Numbers the Hermite forms of one size. They are padded to N×N with the identity.
struct Numbering<const N: usize> {
    dimension: usize,
    /// Each diagonal, descending, and the number of its first form.
    starts: Vec<([i64; N], usize)>,
    count: usize,
}

impl<const N: usize> Numbering<N> {
    fn new(size: i64, dimension: usize) -> Self {
        let mut starts = Vec::new();
        let mut count = 0;
        for diagonal in diagonals(size, dimension) {
            starts.push((
                std::array::from_fn(|i| diagonal.get(i).copied().unwrap_or(1)),
                count,
            ));
            count += forms_with(&diagonal) as usize;
        }
        Self {
            dimension,
            starts,
            count,
        }
    }

    fn below(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        (0..self.dimension.min(N)).flat_map(|i| (0..i).map(move |j| (i, j)))
    }

    fn start(&self, diagonal: [i64; N]) -> usize {
        self.starts[self.starts.partition_point(|(other, _)| *other > diagonal)].1
    }

    fn number(&self, hnf: &Matrix<i64, N>) -> usize {
        let start = self.start(std::array::from_fn(|i| hnf[i][i]));
        start
            + self
                .below()
                .fold(0, |digits, (i, j)| digits * hnf[j][j] + hnf[i][j]) as usize
    }

    fn form(&self, number: usize) -> Matrix<i64, N> {
        let (diagonal, start) =
            self.starts[self.starts.partition_point(|(_, start)| *start <= number) - 1];
        let mut hnf = [[0; N]; N];
        let mut digits = (number - start) as i64;
        (0..N).for_each(|i| hnf[i][i] = diagonal[i]);
        for (i, j) in self.below().rev() {
            (hnf[i][j], digits) = (digits % diagonal[j], digits / diagonal[j]);
        }
        hnf
    }
}

fn of_size<const N: usize>(
    symmetry: &LatticeSymmetry,
    size: i64,
    unique: bool,
    context: &Context,
) -> Result<(Classes, Count)> {
    const FORMS_PER_CHECK: usize = 1 << 20;
    let dimension = symmetry.gram.len();
    let rotations: Vec<Matrix<i64, N>> = symmetry
        .rotations_up_to_sign()
        .map(|rotation| fixed::padded(rotation))
        .collect();
    let numbering = Numbering::<N>::new(size, dimension);
    let gram = fixed::padded::<_, N>(&symmetry.gram);
    let is_reduced = symmetry.to_reduced == rows::identity::<i64>(dimension);
    let cyclic = (N == 3 && size <= Cyclic::MAX_SIZE).then(|| {
        Cyclic::new(size, |diagonal| {
            numbering.start(fixed::padded_vector(&diagonal))
        })
    });
    let residues: Vec<_> = cyclic
        .iter()
        .flat_map(|cyclic| rotations.iter().map(|r| cyclic.reduced(&in_space(r))))
        .collect();
    // Most classes have as many forms as there are rotations.
    let rows = if unique {
        4 * numbering.count / 3 / rotations.len()
    } else {
        numbering.count
    };
    let mut seen = vec![0u64; numbering.count.div_ceil(64)];
    let mut classes = Classes::with_capacity(dimension, rows);
    let mut count = Count {
        size,
        all: numbering.count,
        unique: 0,
    };
    let mut images = Vec::new();
    let mut kept = Vec::new();
    for number in 0..numbering.count {
        let is_new = seen[number / 64] & 1 << (number % 64) == 0;
        if number % FORMS_PER_CHECK == FORMS_PER_CHECK - 1 {
            context.check_cancelled()?;
        }
        if unique && !is_new {
            continue;
        }
        count.unique += is_new as usize;
        let form = numbering.form(number);
        match cyclic
            .as_ref()
            .and_then(|cyclic| Some((cyclic, cyclic.character(&in_space(&form))?)))
        {
            Some((cyclic, v)) => {
                images.extend(residues.iter().map(|rotation| cyclic.image(rotation, &v)))
            }
            None => images.extend(
                rotations
                    .iter()
                    .map(|r| numbering.number(&hermite_small(fixed::multiply(&form, r)))),
            ),
        }
        kept.clear();
        for (image, rotation) in images.drain(..).zip(&rotations) {
            seen[image / 64] |= 1 << (image % 64);
            if image == number {
                kept.push(*rotation);
            }
        }
        let matrix = if N <= 3 {
            minkowski_small(form, &gram)
        } else {
            let hnf = fixed::corner(&form, dimension);
            let basis =
                rows::multiply(&rows::floats(&hnf), &rows::triangular_basis(&symmetry.gram));
            fixed::padded(&rows::multiply(&minkowski(&basis)?.transform, &hnf))
        };
        let (hnf, matrix) = if is_reduced {
            (form, matrix)
        } else {
            let given =
                rows::checked_multiply(&fixed::corner(&matrix, dimension), &symmetry.to_reduced)?;
            (fixed::padded(&hermite(&given)?), fixed::padded(&given))
        };
        for row in 0..dimension {
            classes.hnf.extend_from_slice(&hnf[row][..dimension]);
            classes.matrix.extend_from_slice(&matrix[row][..dimension]);
        }
        classes.size.push(size);
        classes
            .snf
            .extend_from_slice(&smith_diagonal(&form, dimension, size)?[..dimension]);
        classes.multiplicity.push(rotations.len() / kept.len());
        classes.point_group.push(
            laue_class(&kept).map_or_else(|| format!("order {}", 2 * kept.len()), String::from),
        );
    }
    Ok((classes, count))
}

/// A matrix of three rows, as the type that says so.
fn in_space<const N: usize>(matrix: &Matrix<i64, N>) -> Matrix<i64> {
    std::array::from_fn(|i| fixed::padded_vector(&matrix[i % N]))
}

/// The product of the first k entries is the gcd of the k×k minors.
fn smith_diagonal<const N: usize>(
    hnf: &Matrix<i64, N>,
    dimension: usize,
    size: i64,
) -> Result<[i64; N]> {
    let common = |all: &[i64]| {
        all.iter().rev().fold(
            size,
            |all, &entry| if all == 1 { 1 } else { gcd(all, entry) },
        )
    };
    let entries = common(hnf.as_flattened());
    Ok(match N {
        1 => [size; N],
        2 => fixed::padded_vector(&[entries, size / entries]),
        3 => {
            let minors = common(fixed::adjugate(&in_space(hnf)).as_flattened());
            fixed::padded_vector(&[entries, minors / entries, size / minors])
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
                    cyclic.image(&cyclic.reduced(&rotation), &v),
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
