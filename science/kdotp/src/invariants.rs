//! The vectors that a group keeps in a product of two real spaces.
//!
//! Each factor first falls apart into the blocks that the generators connect, and each pair of
//! blocks is solved alone. The reduced echelon form of the result is the same whatever the method.

use itertools::Itertools;
use seitz_base::{Result, choice, ensure};
use seitz_math::rows::{self, Rows};
use seitz_math::subspace::{echelon, null_space, span};

choice! {
    /// How the invariants are found: by averaging over the group, or by one of the two methods of
    /// Zhang et al. (2023).
    pub enum Method { Auto = "auto", Iterative = "iterative", Direct = "direct" }
}

/// An entry of an action below this is zero.
const UNCONNECTED: f64 = 1e-10;
/// The character formula gives an integer to within this, for a repaired representation.
const WHOLE: f64 = 1e-4;

/// Basis vectors that the group mixes among themselves, and its action on them. Row i of an action
/// is the image of basis vector i.
pub struct Block {
    /// In the whole space, ascending.
    pub indices: Vec<usize>,
    by_generators: Vec<Rows<f64>>,
    by_elements: Vec<Rows<f64>>,
}

impl Block {
    /// The blocks of a space of `size` dimensions. `entry(g, from, to)` is the coefficient of `to` in
    /// the image of `from` under g, which stands for one of the `generators` or of all the `elements`.
    pub fn split<G>(
        size: usize,
        generators: &[G],
        elements: &[G],
        entry: impl Fn(&G, usize, usize) -> f64,
    ) -> Vec<Self> {
        let are_connected = |a: usize, b: usize| {
            generators
                .iter()
                .any(|g| entry(g, a, b).abs().max(entry(g, b, a).abs()) > UNCONNECTED)
        };
        let mut blocks = Vec::new();
        for indices in connected_sets(size, are_connected) {
            let action = |g: &G| {
                let row = |&from: &usize| indices.iter().map(|&to| entry(g, from, to)).collect();
                indices.iter().map(row).collect()
            };
            let by_generators = generators.iter().map(action).collect();
            let by_elements = elements.iter().map(action).collect();
            blocks.push(Self {
                indices,
                by_generators,
                by_elements,
            });
        }
        blocks
    }
}

/// The connected components of a graph on `size` vertices, each ascending.
fn connected_sets(size: usize, are_connected: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut unreached = (0..size).collect_vec();
    let mut sets = Vec::new();
    while !unreached.is_empty() {
        let mut set = vec![unreached.remove(0)];
        let mut visited = 0;
        while let Some(&from) = set.get(visited) {
            set.extend(unreached.extract_if(.., |to| are_connected(from, *to)));
            visited += 1;
        }
        set.sort_unstable();
        sets.push(set);
    }
    sets
}

/// An invariant in reduced echelon form.
pub struct Invariant {
    /// Its coordinates in a [`Product`].
    pub vector: Vec<f64>,
    /// The index of its leading 1.
    pub leading: usize,
}

/// The product of two blocks. A vector in it is a matrix, row after row, with a row for each basis
/// vector of `slow` and a column for each of `fast`.
pub struct Product<'a> {
    pub slow: &'a Block,
    pub fast: &'a Block,
}

impl Product<'_> {
    /// The number of columns.
    pub fn width(&self) -> usize {
        self.fast.indices.len()
    }

    /// Its dimension.
    pub fn size(&self) -> usize {
        self.slow.indices.len() * self.width()
    }

    /// The number of invariants, which is the mean over the group of the product of the characters.
    pub fn count(&self) -> Result<usize> {
        let trace = |action: &Rows<f64>| (0..action.len()).map(|i| action[i][i]).sum::<f64>();
        let pairs = self.slow.by_elements.iter().zip(&self.fast.by_elements);
        let sum: f64 = pairs.map(|(slow, fast)| trace(slow) * trace(fast)).sum();
        let mean = sum / self.slow.by_elements.len() as f64;
        ensure!(
            (mean - mean.round()).abs() < WHOLE,
            "the character formula gives {mean} terms, so the generators are not a representation"
        );
        Ok(mean.round() as usize)
    }

    /// About how many multiplications it takes to find `count` invariants by `method`.
    pub fn cost(&self, count: usize, method: Method) -> f64 {
        let size = self.size() as f64;
        match method {
            // Orthogonalising the averages.
            Method::Auto => 8.0 * (count as f64).powi(2) * size,
            // A null space for each generator.
            _ => 4.0 * self.slow.by_generators.len() as f64 * size.powi(3),
        }
    }

    /// The invariants. Entries below `noise` do not lead a row of the echelon form.
    pub fn solve(&self, method: Method, noise: f64) -> Result<Vec<Invariant>> {
        let count = self.count()?;
        let basis = match method {
            // The projector's rows, until they span as many dimensions as the characters say.
            Method::Auto => span(self.size(), count, |index| self.averaged(index)),
            Method::Iterative => self.solve_in_turn(),
            Method::Direct => self.solve_and_intersect(),
        };
        let (vectors, leading) = echelon(basis, noise);
        ensure!(
            vectors.len() == count,
            "{} terms were found where the character formula gives {count}; give the generators to more digits",
            vectors.len()
        );
        Ok(vectors
            .into_iter()
            .zip(leading)
            .map(|(vector, leading)| Invariant { vector, leading })
            .collect())
    }

    /// The mean over the group of the images of one basis vector. Each image is the outer product of a
    /// row of each factor's action.
    fn averaged(&self, index: usize) -> Vec<f64> {
        let width = self.width();
        let order = self.slow.by_elements.len() as f64;
        let mut mean = vec![0.0; self.size()];
        for (slow, fast) in self.slow.by_elements.iter().zip(&self.fast.by_elements) {
            let fast_image = &fast[index % width];
            for (row, &weight) in mean.chunks_exact_mut(width).zip(&slow[index / width]) {
                if weight != 0.0 {
                    for (sum, entry) in row.iter_mut().zip(fast_image) {
                        *sum += weight * entry / order;
                    }
                }
            }
        }
        mean
    }

    /// Solves each generator within what those before it left (Zhang et al. 2023, Algorithm 1).
    fn solve_in_turn(&self) -> Rows<f64> {
        let mut basis = rows::identity(self.size());
        for generator in 0..self.slow.by_generators.len() {
            basis = rows::multiply(&self.kept_combinations(generator, &basis), &basis);
        }
        basis
    }

    /// Solves each generator in the whole space. The intersection of the solutions is the orthogonal
    /// complement of all their complements.
    fn solve_and_intersect(&self) -> Rows<f64> {
        let size = self.size();
        let mut complements = Vec::new();
        for generator in 0..self.slow.by_generators.len() {
            let solutions = self.kept_combinations(generator, &rows::identity(size));
            complements.extend(null_space(&solutions, size));
        }
        null_space(&complements, size)
    }

    /// The coefficients of the combinations of `basis` that a generator keeps.
    fn kept_combinations(&self, generator: usize, basis: &Rows<f64>) -> Rows<f64> {
        let changes = basis
            .iter()
            .map(|vector| self.change(generator, vector))
            .collect_vec();
        null_space(&rows::transpose(&changes), basis.len())
    }

    /// g v − v. With v as a matrix V, and the factors' actions S and F, the image is Sᵀ V F.
    fn change(&self, generator: usize, vector: &[f64]) -> Vec<f64> {
        let slow = &self.slow.by_generators[generator];
        let fast = &self.fast.by_generators[generator];
        let times_fast = vector
            .chunks(self.width())
            .map(|row| rows::row_times(row, fast))
            .collect_vec();
        let image = rows::multiply(&rows::transpose(slow), &times_fast).concat();
        image
            .iter()
            .zip(vector)
            .map(|(new, old)| new - old)
            .collect()
    }
}
