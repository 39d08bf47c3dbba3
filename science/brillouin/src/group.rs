//! How a crystal's operations act on k.

use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Sites;
use seitz_symmetry::search::FoundOperation;
use seitz_symmetry::{Lattice, Operation};

/// No finite group of integer 3×3 matrices is larger, even with time reversal.
const MAX_ORDER: usize = 96;
/// An element of a finite group with larger entries belongs to a cell too skew for the symmetry search.
const MAX_ENTRY: i64 = 1_000_000;

/// The share of the lattice's metric by which a typed operation may change it.
const ISOMETRY: f64 = 1e-2;

/// The operations that make k-points equivalent, one for each action on k, the identity first.
///
/// (W, w) takes k to W⁻ᵀ k, or to −W⁻ᵀ k if it is antiunitary.
#[derive(Clone, Debug)]
pub struct Group {
    operations: Vec<FoundOperation>,
}

impl Group {
    /// The group of a crystal. With moments, time reversal is a symmetry only within the magnetic group's antiunitary
    /// operations, and `time_reversal` says whether those count.
    pub fn of(sites: &Sites, time_reversal: bool, context: &Context) -> Result<Self> {
        let mut operations = sites.space_group(context)?.operations;
        operations.retain(|operation| time_reversal || !operation.antiunitary);
        Ok(Self::new(
            operations,
            time_reversal && sites.structure.moments.is_none(),
        ))
    }

    /// The group that `generators` give, with time reversal if it is asked for.
    pub fn generated(generators: &[Operation], time_reversal: bool) -> Result<Self> {
        let mut all = vec![Operation::identity()];
        let mut done = 0;
        while let Some(&known) = all.get(done) {
            for product in generators
                .iter()
                .map(|generator| known.times(generator).wrapped())
            {
                if all.iter().all(|other| {
                    (other.rotation, other.antiunitary) != (product.rotation, product.antiunitary)
                }) {
                    let bounded = product
                        .rotation
                        .as_flattened()
                        .iter()
                        .all(|w| w.abs() <= MAX_ENTRY);
                    ensure!(
                        bounded && all.len() < MAX_ORDER,
                        "their rotations do not generate a finite point group"
                    );
                    all.push(product);
                }
            }
            done += 1;
        }
        let measured = |Operation {
                            rotation,
                            translation,
                            antiunitary,
                        }| FoundOperation {
            rotation,
            translation: translation.map(to_float),
            antiunitary,
        };
        Ok(Self::new(
            all.into_iter().map(measured).collect(),
            time_reversal,
        ))
    }

    /// The group that operations such as `-y,x,z` generate, once they are seen to keep the lattice.
    pub fn typed(texts: &[String], lattice: &Lattice, time_reversal: bool) -> Result<Self> {
        let cell = lattice.matrix();
        let generator = |text: &String| -> Result<Operation> {
            let operation: Operation = text.parse()?;
            let turned = fixed::multiply(
                &fixed::map(&fixed::transpose(&operation.rotation), |w| w as f64),
                &cell,
            );
            let turn = fixed::multiply(&fixed::inverse(&cell), &turned);
            let keeps = |(i, j): (usize, usize)| {
                (fixed::dot(&turn[i], &turn[j]) - f64::from(i == j)).abs() < ISOMETRY
            };
            ensure!(
                (0..3).cartesian_product(0..3).all(keeps),
                "`{text}` is no symmetry of the lattice: it changes lengths"
            );
            Ok(operation)
        };
        let generators = texts
            .iter()
            .enumerate()
            .map(|(index, text)| generator(text).at_item(index));
        Self::generated(&generators.collect::<Result<Vec<_>>>()?, time_reversal)
    }

    fn new(operations: Vec<FoundOperation>, grey: bool) -> Self {
        let reversed = operations
            .iter()
            .filter(|_| grey)
            .map(|found| FoundOperation {
                antiunitary: !found.antiunitary,
                ..*found
            });
        Self {
            operations: operations
                .iter()
                .copied()
                .chain(reversed)
                .unique_by(pull_back)
                .collect(),
        }
    }

    /// The operations, in the order in which a mapping counts them.
    pub fn operations(&self) -> &[FoundOperation] {
        &self.operations
    }

    /// For each operation, ±Wᵀ: what its inverse does to a column k, and up to sign what it does to a lattice row.
    pub(crate) fn rotations(&self) -> Vec<Matrix<i64>> {
        self.operations.iter().map(pull_back).collect()
    }
}

fn pull_back(operation: &FoundOperation) -> Matrix<i64> {
    fixed::map(&fixed::transpose(&operation.rotation), |w| {
        if operation.antiunitary { -w } else { w }
    })
}
