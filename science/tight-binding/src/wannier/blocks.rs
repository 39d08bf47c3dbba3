//! An operator as Wannier90 lists it: a full matrix for each cell.

use crate::Hopping;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Result, ensure};
use seitz_math::{Complex64, fixed};

/// The files round to six decimals; an element and its conjugate may differ by that, and no more than this, in eV.
const HERMITIAN: f64 = 1e-4;

/// Refuses an element whose conjugate, as given, is not its conjugate.
pub fn check_pair(term: &Hopping, partner: Complex64, name: &str) -> Result<()> {
    let Hopping {
        cell, amplitude, ..
    } = term;
    let m = term.from + 1;
    let n = term.to + 1;
    ensure!(
        (amplitude - partner.conj()).norm_sqr() <= HERMITIAN * HERMITIAN,
        "{name} is not Hermitian: ({m}, {n}) at R = {cell:?} is {amplitude}, but ({n}, {m}) at −R is {partner}"
    );
    Ok(())
}

/// ⟨from, 0|O|to, cell⟩ lies at `from` · size + `to` of its cell's block.
#[derive(Clone, Default)]
pub struct Blocks {
    pub size: usize,
    pub by_cell: FxHashMap<[i64; 3], Vec<Complex64>>,
}

impl Blocks {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    pub fn entry(&mut self, from: usize, to: usize, cell: [i64; 3]) -> &mut Complex64 {
        let size = self.size;
        &mut self
            .by_cell
            .entry(cell)
            .or_insert_with(|| vec![Complex64::ZERO; size * size])[from * size + to]
    }

    /// The elements, each shared equally among the cells that `moved` gives for it.
    pub fn rearranged(&self, moved: impl Fn(usize, usize, [i64; 3]) -> Vec<[i64; 3]>) -> Self {
        let mut result = Self::new(self.size);
        for (cell, block) in self.by_cell.iter().sorted_by_key(|(cell, _)| **cell) {
            for (at, amplitude) in block
                .iter()
                .enumerate()
                .filter(|(_, amplitude)| **amplitude != Complex64::ZERO)
            {
                let from = at / self.size;
                let to = at % self.size;
                let images = moved(from, to, *cell);
                images.iter().for_each(|image| {
                    *result.entry(from, to, *image) += amplitude / images.len() as f64
                });
            }
        }
        result
    }

    /// The diagonal of the home cell, and one of each conjugate pair of the rest, of the Hermitian part. `check` sees
    /// each element with its partner.
    pub fn halved(
        &self,
        check: impl Fn(&Hopping, Complex64) -> Result<()>,
    ) -> Result<(Vec<f64>, Vec<Hopping>)> {
        let size = self.size;
        let none = vec![Complex64::ZERO; self.size * self.size];
        let block = |cell: &[i64; 3]| &self.by_cell.get(cell).unwrap_or(&none)[..];
        let cells = self
            .by_cell
            .keys()
            .flat_map(|cell| [*cell, fixed::subtract(&[0; 3], cell)])
            .sorted()
            .dedup();
        let pairs = cells
            .map(|cell| (cell, block(&cell), block(&cell.map(|n| -n))))
            .collect_vec();
        let mut onsite = vec![0.0; size];
        let mut hoppings = Vec::with_capacity(pairs.len() * size * size / 2);
        for (from, to) in (0..size).flat_map(|from| (from..size).map(move |to| (from, to))) {
            for &(cell, there, back) in pairs.iter().filter(|pair| from < to || pair.0 >= [0; 3]) {
                let term = Hopping {
                    from,
                    to,
                    cell,
                    amplitude: there[from * size + to],
                };
                let partner = back[to * size + from];
                check(&term, partner)?;
                let amplitude = term.amplitude / 2.0 + partner.conj() / 2.0;
                if from == to && cell == [0; 3] {
                    onsite[from] = amplitude.re;
                } else if amplitude != Complex64::ZERO {
                    hoppings.push(Hopping { amplitude, ..term });
                }
            }
        }
        hoppings.shrink_to_fit();
        Ok((onsite, hoppings))
    }
}
