//! The matrices of a packet, one after another. Large ones outgrow the cache in lanes, and are better served by
//! blocked matrix products.

use crate::Complex64;
use crate::eigen::dense::CMatrix;
use crate::eigen::householder::NotConverged;
use crate::eigen::states::States;
use crate::kernels::pack::{ComplexPack, Pack, packed};
use std::ops::Range;

/// The Hermitian matrix in one lane of a packed lower triangle.
fn unpacked<const W: usize>(lower: &[ComplexPack<W>], size: usize, lane: usize) -> CMatrix {
    let mut matrix = CMatrix::zeros(size, size);
    for i in 0..size {
        for j in 0..i {
            let entry = lower[packed(i, j)].lane(lane);
            matrix[(i, j)] = entry;
            matrix[(j, i)] = entry.conj();
        }
        matrix[(i, i)] = lower[packed(i, i)].re.0[lane].into();
    }
    matrix
}

/// How many of a packet's points count. The rest repeat the last of those, as their phase factors show.
pub fn distinct_points<const W: usize>(waves: &[[Pack<W>; 2]]) -> usize {
    let is_new = |&lane: &usize| {
        waves
            .as_flattened()
            .iter()
            .any(|wave| wave.0[lane] != wave.0[lane - 1])
    };
    1 + (1..W).rfind(is_new).unwrap_or(0)
}

impl<const W: usize> States<W> {
    /// Solves the first `count` lanes of a packed triangle. The later ones get the last of those solutions.
    pub(super) fn solve_singly(
        &mut self,
        lower: &[ComplexPack<W>],
        count: usize,
    ) -> Result<(), NotConverged> {
        let size = self.levels.len();
        for point in 0..count {
            let (levels, vectors) = unpacked(lower, size, point)
                .eigen()
                .map_err(|_| NotConverged)?;
            for lane in lanes_of::<W>(point, count) {
                for band in 0..size {
                    self.levels[band].0[lane] = levels[band];
                    for row in 0..size {
                        self.vectors[band * size + row].set_lane(lane, vectors[(row, band)]);
                    }
                }
            }
        }
        Ok(())
    }

    /// ⟨n|O|m⟩ in one lane, for n in `rows`, m in `columns`, and the packed `operator` O.
    pub(super) fn elements_singly(
        &self,
        operator: &[ComplexPack<W>],
        rows: &Range<usize>,
        columns: &Range<usize>,
        lane: usize,
    ) -> CMatrix {
        let size = self.levels.len();
        let component =
            |band: usize, row: usize| -> Complex64 { self.vector(band)[row].lane(lane) };
        let bras = CMatrix::from_fn(rows.len(), size, |n, i| component(rows.start + n, i).conj());
        let kets = CMatrix::from_fn(size, columns.len(), |i, m| component(columns.start + m, i));
        let operator = unpacked(operator, size, lane);
        if rows.len() <= columns.len() {
            &(&bras * &operator) * &kets
        } else {
            &bras * &(&operator * &kets)
        }
    }
}

/// The lanes that hold one of `count` distinct points.
pub fn lanes_of<const W: usize>(point: usize, count: usize) -> Range<usize> {
    if point + 1 == count {
        point..W
    } else {
        point..point + 1
    }
}
