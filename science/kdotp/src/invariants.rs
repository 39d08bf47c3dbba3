//! The vectors that a group keeps in a product of two spaces.
//!
//! Each factor first falls apart into the blocks that the generators connect, and each pair of blocks is solved alone.
//! The reduced echelon form of the result is the same whatever the method.

use itertools::Itertools;
use seitz_base::{Result, choice, ensure};
use seitz_math::rows::{self, Rows};
use seitz_math::subspace::{echelon, null_space, span};

choice! {
    pub enum Method { Auto = "auto", Iterative = "iterative", Direct = "direct" }
}

/// An entry of an action below this is zero.
const UNCONNECTED: f64 = 1e-10;

/// Basis vectors that the group mixes among themselves, and its action on them.
pub struct Block {
    pub indices: Vec<usize>,
    /// One matrix for each generator, and then one for each element.
    actions: Vec<Rows<f64>>,
}

/// How many of a block's actions are the generators', and how many the elements'.
#[derive(Clone, Copy)]
pub struct Counts {
    pub generators: usize,
    pub elements: usize,
}

/// The blocks of a space of `size` dimensions, given `entry(action, from, to)`.
pub fn blocks(
    size: usize,
    counts: Counts,
    entry: impl Fn(usize, usize, usize) -> f64,
) -> Vec<Block> {
    let mut left = (0..size).collect_vec();
    let mut blocks = Vec::new();
    while !left.is_empty() {
        let mut indices = vec![left.remove(0)];
        let mut next = 0;
        while let Some(&from) = indices.get(next) {
            let linked = |&mut to: &mut usize| {
                (0..counts.generators)
                    .any(|g| entry(g, from, to).abs().max(entry(g, to, from).abs()) > UNCONNECTED)
            };
            indices.extend(left.extract_if(.., linked));
            next += 1;
        }
        indices.sort_unstable();
        let action = |g| {
            indices
                .iter()
                .map(|&from| indices.iter().map(|&to| entry(g, from, to)).collect())
                .collect()
        };
        blocks.push(Block {
            actions: (0..counts.generators + counts.elements)
                .map(action)
                .collect(),
            indices,
        });
    }
    blocks
}

/// A pair of blocks. Its coordinates run over the first slowly.
pub struct Product<'a> {
    pub slow: &'a Block,
    pub fast: &'a Block,
    pub counts: Counts,
}

impl Product<'_> {
    pub fn size(&self) -> usize {
        self.slow.indices.len() * self.fast.indices.len()
    }

    fn elements(&self) -> std::ops::Range<usize> {
        self.counts.generators..self.counts.generators + self.counts.elements
    }

    /// The number of invariants, by the character formula.
    pub fn count(&self) -> Result<usize> {
        let trace = |action: &Rows<f64>| {
            action
                .iter()
                .enumerate()
                .map(|(i, row)| row[i])
                .sum::<f64>()
        };
        let mean = self
            .elements()
            .map(|g| trace(&self.slow.actions[g]) * trace(&self.fast.actions[g]))
            .sum::<f64>()
            / self.counts.elements as f64;
        ensure!(
            (mean - mean.round()).abs() < 1e-4,
            "the character formula gives {mean} terms, so the generators are not a representation"
        );
        Ok(mean.round() as usize)
    }

    /// The mean over the group of the images of one basis vector.
    fn averaged(&self, index: usize) -> Vec<f64> {
        let width = self.fast.indices.len();
        let mut mean = vec![0.0; self.size()];
        for g in self.elements() {
            let fast = &self.fast.actions[g][index % width];
            for (mean, slow) in mean
                .chunks_exact_mut(width)
                .zip(&self.slow.actions[g][index / width])
                .filter(|(_, slow)| **slow != 0.0)
            {
                mean.iter_mut()
                    .zip(fast)
                    .for_each(|(mean, fast)| *mean += slow * fast / self.counts.elements as f64);
            }
        }
        mean
    }

    /// g v − v.
    fn defect(&self, g: usize, vector: &[f64]) -> Vec<f64> {
        let turned = vector
            .chunks(self.fast.indices.len())
            .map(|part| rows::row_times(part, &self.fast.actions[g]))
            .collect_vec();
        let image = rows::multiply(&rows::transpose(&self.slow.actions[g]), &turned).concat();
        image
            .iter()
            .zip(vector)
            .map(|(image, vector)| image - vector)
            .collect()
    }

    /// The linear conditions on the coefficients of `basis` that generator `g` sets.
    fn conditions(&self, g: usize, basis: &Rows<f64>) -> Rows<f64> {
        rows::transpose(
            &basis
                .iter()
                .map(|vector| self.defect(g, vector))
                .collect_vec(),
        )
    }

    /// The invariants in echelon form, with the index of each one's leading 1.
    pub fn solve(&self, method: Method, noise: f64) -> Result<(Rows<f64>, Vec<usize>)> {
        let count = self.count()?;
        let size = self.size();
        let generators = 0..self.counts.generators;
        let basis = match method {
            // The projector's rows, until they span as many dimensions as the characters say.
            Method::Auto => span(size, count, |index| self.averaged(index)),
            // Each generator is solved within what those before it left (Zhang et al. 2023, Algorithm 1).
            Method::Iterative => generators.fold(rows::identity(size), |basis, g| {
                rows::multiply(
                    &null_space(&self.conditions(g, &basis), basis.len()),
                    &basis,
                )
            }),
            // Each generator is solved in the whole space, and the solutions are intersected.
            Method::Direct => {
                let solutions = generators
                    .map(|g| null_space(&self.conditions(g, &rows::identity(size)), size));
                null_space(
                    &solutions
                        .flat_map(|basis| null_space(&basis, size))
                        .collect_vec(),
                    size,
                )
            }
        };
        let (basis, leading) = echelon(basis, noise);
        ensure!(
            basis.len() == count,
            "{} terms were found where the character formula gives {count}; give the generators to more digits",
            basis.len()
        );
        Ok((basis, leading))
    }
}
