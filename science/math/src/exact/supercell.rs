//! The cells of a lattice modulo a superlattice, in up to three dimensions.

use crate::exact::normal_form::{hermite, hermite_small};
use crate::fixed::{self, Matrix};
use crate::{Error, Result, require};

/// The largest entry of a supercell matrix. Products of three stay within 128 bits.
const MAX_ENTRY: i64 = 1_000_000_000;

/// A supercell matrix, padded to 3×3. Its cells are numbered through the box under its Hermite
/// form's diagonal.
#[derive(Clone, Copy, Debug)]
pub struct Supercell {
    /// M, whose rows are the supercell's vectors in the lattice's basis.
    pub matrix: Matrix<i64>,
    /// The Hermite form of M. The box 0 ≤ xᵢ < hnfᵢᵢ holds one cell of each class.
    pub hnf: Matrix<i64>,
}

impl Supercell {
    /// Refuses a matrix that is not d×d, is singular, or holds more than `most` cells.
    pub fn new(rows: &[Vec<i64>], dimension: usize, most: usize) -> Result<Self> {
        let size = crate::rows::square_size(rows)?;
        require!(
            dimension <= 3,
            "clusters have up to 3 dimensions, not {dimension}"
        );
        require!(
            size == dimension,
            "the supercell is {size}×{size}, but the lattice has dimension {dimension}"
        );
        let largest = rows
            .iter()
            .flatten()
            .map(|entry| entry.unsigned_abs())
            .max()
            .unwrap_or(0);
        require!(
            largest <= MAX_ENTRY as u64,
            "an entry of the supercell exceeds the limit of {MAX_ENTRY}"
        );
        let matrix: Matrix<i64> = fixed::padded(rows);
        let cells = fixed::determinant(&fixed::map(&matrix, i128::from)).abs();
        if cells == 0 {
            return Err(Error::Singular);
        }
        require!(
            cells <= most as i128,
            "the supercell holds {cells} cells, more than the limit of {most}"
        );
        /// By dimension, the largest entry with which Euclid's algorithm stays within 64 bits.
        const MAX_SMALL_ENTRY: [u64; 4] = [0, 1 << 30, 1 << 20, 1 << 6];
        let hnf = if largest <= MAX_SMALL_ENTRY[dimension] {
            hermite_small(matrix)
        } else {
            fixed::padded(&hermite(rows)?)
        };
        Ok(Self { matrix, hnf })
    }

    /// The number of cells, |det M|.
    pub fn size(&self) -> usize {
        (self.hnf[0][0] * self.hnf[1][1] * self.hnf[2][2]) as usize
    }

    /// The image of a cell in the box.
    pub fn boxed(&self, mut cell: [i64; 3]) -> [i64; 3] {
        for (i, row) in self.hnf.iter().enumerate().rev() {
            let times = cell[i].div_euclid(row[i]);
            cell = std::array::from_fn(|k| cell[k] - times * row[k]);
        }
        cell
    }

    /// The number of a cell that is in the box.
    #[inline]
    pub fn number(&self, boxed: [i64; 3]) -> usize {
        ((boxed[2] * self.hnf[1][1] + boxed[1]) * self.hnf[0][0] + boxed[0]) as usize
    }

    /// The cell in the box that has this number.
    pub fn cell(&self, number: usize) -> [i64; 3] {
        let number = number as i64;
        let a = self.hnf[0][0];
        let b = self.hnf[1][1];
        [number % a, number / a % b, number / a / b]
    }

    /// A cell's coordinates in the supercell's basis, as numerators over [`size`](Self::size).
    fn numerators(&self, cell: [i64; 3]) -> [i128; 3] {
        let wide = fixed::map(&self.matrix, i128::from);
        fixed::row_times(&cell.map(i128::from), &fixed::adjugate(&wide))
            .map(|n| n * fixed::determinant(&wide).signum())
    }

    /// A cell's coordinates in the supercell's basis.
    pub fn fractional(&self, cell: [i64; 3]) -> [f64; 3] {
        self.numerators(cell).map(|n| n as f64 / self.size() as f64)
    }

    /// The image of a cell whose origin lies in [0, 1)³ of the supercell, and the `wrap` with
    /// cell = image + wrap · M.
    pub fn fold(&self, cell: [i64; 3]) -> Result<([i64; 3], [i64; 3])> {
        let size = self.size() as i128;
        let wrap = self.numerators(cell).map(|n| n.div_euclid(size));
        let shift = fixed::row_times(&wrap, &fixed::map(&self.matrix, i128::from));
        let image = fixed::subtract(&cell.map(i128::from), &shift);
        let narrowed = |wide: [i128; 3]| match wide.map(i64::try_from) {
            [Ok(x), Ok(y), Ok(z)] => Ok([x, y, z]),
            _ => Err(Error::Overflow),
        };
        Ok((narrowed(image)?, narrowed(wrap)?))
    }

    /// The cells whose origins lie in [0, 1)³ of the supercell, by number.
    pub fn cells(&self) -> Result<Vec<[i64; 3]>> {
        (0..self.size())
            .map(|number| Ok(self.fold(self.cell(number))?.0))
            .collect()
    }

    /// The k, dual to the lattice, with M k integer: one for each cell, in [0, 1)³.
    pub fn allowed_k(&self) -> Result<Vec<[f64; 3]>> {
        // k = n (Mᵀ)⁻¹ for an integer row n, so the k are the cells of Mᵀ in its own basis.
        let transposed = fixed::corner(&fixed::transpose(&self.matrix), 3);
        let dual = Self::new(&transposed, 3, usize::MAX)?;
        let size = self.size();
        let point = |number| {
            let numerators = dual.numerators(dual.cell(number));
            numerators.map(|n| n.rem_euclid(size as i128) as f64 / size as f64)
        };
        Ok((0..size).map(point).collect())
    }
}

#[test]
fn folding_keeps_a_cell_in_its_class() {
    let supercell =
        Supercell::new(&[vec![3, 1, 0], vec![1, -3, 2], vec![0, 1, 2]], 3, 100).unwrap();
    for (number, cell) in supercell.cells().unwrap().into_iter().enumerate() {
        assert_eq!(supercell.number(supercell.boxed(cell)), number);
        assert!(
            supercell
                .fractional(cell)
                .iter()
                .all(|x| (0.0..1.0).contains(x))
        );
    }
}
