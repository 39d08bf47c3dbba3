//! An operator as Wannier90 lists it: a full matrix for each cell.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Result, ensure};
use seitz_math::Complex64;

/// The files round to six decimals. An element and its partner's conjugate may differ by that, and
/// by no more than this, in eV.
const HERMITIAN: f64 = 1e-4;

/// ⟨from, 0|O|to, cell⟩.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// A function of the home cell.
    pub from: usize,
    /// A function of `cell`.
    pub to: usize,
    /// In lattice vectors.
    pub cell: [i64; 3],
    /// Its value.
    pub amplitude: Complex64,
}

impl Element {
    /// Refuses it unless it is the conjugate of `partner`, which the file `name` gives for
    /// ⟨to, 0|O|from, −cell⟩.
    pub(super) fn check_against(&self, partner: Complex64, name: &str) -> Result<()> {
        let Self {
            from,
            to,
            cell,
            amplitude,
        } = self;
        ensure!(
            (amplitude - partner.conj()).norm_sqr() <= HERMITIAN * HERMITIAN,
            "{name} is not Hermitian: ({m}, {n}) at R = {cell:?} is {amplitude}, but ({n}, {m}) at \
             −R is {partner}",
            m = from + 1,
            n = to + 1
        );
        Ok(())
    }
}

/// (O + O†)/2, without the elements that are implied.
pub struct HermitianPart {
    /// ⟨i, 0|O|i, 0⟩ for each function.
    pub diagonal: Vec<f64>,
    /// One of each conjugate pair of the other elements, unless it is 0.
    pub off_diagonal: Vec<Element>,
}

/// The elements of an operator, by cell.
#[derive(Clone, Default)]
pub struct Blocks {
    /// The number of functions.
    pub size: usize,
    /// ⟨from, 0|O|to, cell⟩ lies at `from` · size + `to` of its cell's block.
    pub by_cell: FxHashMap<[i64; 3], Vec<Complex64>>,
}

impl Blocks {
    /// The zero operator on `size` functions.
    pub fn new(size: usize) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    /// The operator on `size` functions that is the sum of `elements`.
    pub fn from_elements(size: usize, elements: impl IntoIterator<Item = Element>) -> Self {
        let mut blocks = Self::new(size);
        for element in elements {
            *blocks.entry(element.from, element.to, element.cell) += element.amplitude;
        }
        blocks
    }

    /// An element. Its cell gets a block of zeros if it has none.
    pub fn entry(&mut self, from: usize, to: usize, cell: [i64; 3]) -> &mut Complex64 {
        let size = self.size;
        let block = self
            .by_cell
            .entry(cell)
            .or_insert_with(|| vec![Complex64::ZERO; size * size]);
        &mut block[from * size + to]
    }

    /// The operator with each element shared equally among the cells that `images` gives for it.
    pub fn rearranged(&self, images: impl Fn(&Element) -> Vec<[i64; 3]>) -> Self {
        let mut result = Self::new(self.size);
        // In order, so that the sums do not depend on the hash map's.
        for (&cell, block) in self.by_cell.iter().sorted_by_key(|(cell, _)| **cell) {
            for (index, &amplitude) in block.iter().enumerate() {
                if amplitude == Complex64::ZERO {
                    continue;
                }
                let element = Element {
                    from: index / self.size,
                    to: index % self.size,
                    cell,
                    amplitude,
                };
                let cells = images(&element);
                for &image in &cells {
                    *result.entry(element.from, element.to, image) +=
                        amplitude / cells.len() as f64;
                }
            }
        }
        result
    }

    /// The Hermitian part. With `checked_file`, which names the source, any other part must be no
    /// more than rounding.
    pub fn hermitian_part(&self, checked_file: Option<&str>) -> Result<HermitianPart> {
        let size = self.size;
        let zeros = vec![Complex64::ZERO; size * size];
        let block = |cell: [i64; 3]| &self.by_cell.get(&cell).unwrap_or(&zeros)[..];
        let opposite = |cell: [i64; 3]| cell.map(|n| -n);
        let cells = self
            .by_cell
            .keys()
            .flat_map(|&cell| [cell, opposite(cell)])
            .sorted()
            .dedup();
        let block_pairs = cells
            .map(|cell| (cell, block(cell), block(opposite(cell))))
            .collect_vec();

        let mut diagonal = vec![0.0; size];
        let mut off_diagonal = Vec::with_capacity(block_pairs.len() * size * size / 2);
        // Of two partners, the one with from < to is kept; and for from = to, the one with cell ≥ 0.
        for (from, to) in (0..size).flat_map(|from| (from..size).map(move |to| (from, to))) {
            for &(cell, forward, backward) in &block_pairs {
                if from == to && cell < [0; 3] {
                    continue;
                }
                let given = Element {
                    from,
                    to,
                    cell,
                    amplitude: forward[from * size + to],
                };
                let partner = backward[to * size + from];
                if let Some(name) = checked_file {
                    given.check_against(partner, name)?;
                }
                let amplitude = given.amplitude / 2.0 + partner.conj() / 2.0;
                if from == to && cell == [0; 3] {
                    diagonal[from] = amplitude.re;
                } else if amplitude != Complex64::ZERO {
                    off_diagonal.push(Element { amplitude, ..given });
                }
            }
        }
        off_diagonal.shrink_to_fit();
        Ok(HermitianPart {
            diagonal,
            off_diagonal,
        })
    }
}
