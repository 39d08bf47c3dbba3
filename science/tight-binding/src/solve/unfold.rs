//! Unfolds the bands of a supercell's model onto the zone of its primitive cell (Ku, Berlijn and Lee 2010).
//!
//! The supercell's orbitals are sorted into copies of the primitive cell's. A state with the amplitude aⱼ on the orbital
//! j, in the primitive cell Rⱼ, has at k the weight
//!
//! W = (1/N) Σ_α |Σ_{j ∈ α} aⱼ exp(−2πi k·Rⱼ)|²,
//!
//! where α runs over the primitive orbitals and N = |det M|. The weights at the N points of one K add up to 1.

use crate::model::{MAX_NUMBERS, Model, as_floats, phase};
use crate::solve::bloch::Bloch;
use crate::solve::dense::eigensystem;
use itertools::Itertools;
use seitz_base::{Array, Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, rows};

/// Orbitals this close are on one site, in the primitive cell's coordinates. Wannier centres of one atom differ by less.
const SAME_SITE: f64 = 1e-3;

/// The states of a supercell at each primitive k.
#[non_exhaustive]
pub struct Unfolded {
    /// [k, band], ascending.
    pub energies: Array<f64, 2>,
    /// [k, band].
    pub weights: Array<f64, 2>,
    /// How many orbitals the primitive cell was found to have.
    pub primitive_orbitals: usize,
}

/// An orbital of the primitive cell, and its copies in the supercell.
struct Primitive {
    /// In the primitive cell's coordinates.
    place: [f64; 3],
    /// Its character, and how many such orbitals come before it on its site.
    name: (Option<String>, usize),
    copies: Vec<Replica>,
}

struct Replica {
    orbital: usize,
    /// The primitive cell that it lies in.
    cell: [i64; 3],
}

impl Model {
    /// Sorts the orbitals by their place in the primitive cell, to within `tolerance` of its vectors, and by character.
    fn primitive_orbitals(&self, matrix: &Matrix<i64>, tolerance: f64) -> Result<Vec<Primitive>> {
        let places = self
            .orbitals
            .iter()
            .map(|x| fixed::row_times(x, &fixed::map(matrix, |n| n as f64)))
            .collect_vec();
        let character = |orbital: usize| self.characters.as_ref().map(|all| all[orbital].clone());
        let mut found: Vec<Primitive> = Vec::new();
        for (orbital, place) in places.iter().enumerate() {
            let is_twin = |&other: &usize| {
                fixed::norm(&fixed::subtract(&places[other], place)) < SAME_SITE
                    && character(other) == character(orbital)
            };
            let name = (character(orbital), (0..orbital).filter(is_twin).count());
            let miss = |known: &Primitive| {
                let step = fixed::subtract(place, &known.place);
                step.iter()
                    .fold(0.0f64, |most, x| most.max((x - x.round()).abs()))
            };
            let alike = found
                .iter_mut()
                .filter(|known| known.name == name && miss(known) <= tolerance);
            match alike.min_by(|a, b| miss(a).total_cmp(&miss(b))) {
                Some(known) => known.copies.push(Replica {
                    orbital,
                    cell: fixed::subtract(place, &known.place).map(|x| x.round() as i64),
                }),
                None => found.push(Primitive {
                    place: *place,
                    name,
                    copies: vec![Replica {
                        orbital,
                        cell: [0; 3],
                    }],
                }),
            }
        }
        // Two cells are one if they differ by a vector of the supercell, so that R adj(M) is equal modulo det M.
        let cells = fixed::determinant(matrix).abs();
        let class = |copy: &Replica| {
            fixed::row_times(&copy.cell, &fixed::adjugate(matrix)).map(|n| n.rem_euclid(cells))
        };
        for primitive in &found {
            let twice = primitive
                .copies
                .iter()
                .tuple_combinations()
                .find(|(a, b)| class(a) == class(b));
            if let Some((first, second)) = twice {
                seitz_base::bail!(
                    "the orbitals {} and {} are within `tolerance` of one place, and cannot be told apart; lower it, \
                     or give the model's `characters`",
                    first.orbital,
                    second.orbital
                );
            }
        }
        Ok(found)
    }

    /// The weights of all states at `kpoints`, which are dual to the primitive cell. This model's cell is `supercell`
    /// in that one.
    pub fn unfolded(
        &self,
        supercell: &[Vec<i64>],
        kpoints: &[[f64; 3]],
        tolerance: f64,
        context: &Context,
    ) -> Result<Unfolded> {
        /// Products of three larger entries could overflow.
        const MAX_ENTRY: u64 = 100_000;
        let dimension = self.dimension;
        ensure!(
            supercell.len() == dimension && supercell.iter().all(|row| row.len() == dimension),
            "the model has {dimension} dimensions, so `supercell` must be {dimension}×{dimension}"
        );
        ensure!(
            supercell
                .iter()
                .flatten()
                .all(|entry| entry.unsigned_abs() <= MAX_ENTRY),
            "an entry of `supercell` is past the limit of {MAX_ENTRY}"
        );
        ensure!(
            (0.0..0.5).contains(&tolerance),
            "`tolerance` must be from 0 to below 1/2"
        );
        let matrix: Matrix<i64> = fixed::padded(supercell);
        let cells = fixed::determinant(&matrix).abs();
        ensure!(cells > 0, "the rows of `supercell` are not independent");
        self.check_dense()?;
        let size = self.size();
        ensure!(
            kpoints.len().saturating_mul(size) <= MAX_NUMBERS,
            "the result would exceed the limit of {MAX_NUMBERS} numbers"
        );

        let primitive = self.primitive_orbitals(&matrix, tolerance)?;
        let rare = primitive
            .iter()
            .filter(|own| 2 * own.copies.len() as i64 <= cells && cells > 1);
        let strays = rare
            .flat_map(|own| &own.copies)
            .map(|copy| copy.orbital)
            .sorted()
            .collect_vec();
        if !strays.is_empty() {
            context.warn(format!(
                "{} orbitals, from orbital {} on, have a like one in at most half of the primitive cells, and so \
                 count as added ones; if they are only displaced, raise `tolerance`, and check `supercell`",
                strays.len(),
                strays[0]
            ));
        }

        let places = primitive.len() * cells as usize;
        if strays.is_empty() && 4 * size < 3 * places {
            context.warn(format!(
                "only {size} of the {places} places of the perfect crystal have an orbital; check that the rows of \
                 `supercell` are the model's vectors in the primitive ones"
            ));
        }

        let bloch = Bloch::of(self);
        let solved = context.map(kpoints.len(), |index| {
            context.check_cancelled()?;
            let k = &kpoints[index];
            let folded = fixed::times_column(&fixed::map(&matrix, |n| n as f64), k);
            let states = eigensystem(&bloch.at(&folded)?)?;
            let mut weights = vec![0.0; size];
            for own in &primitive {
                let mut sums = vec![Complex64::ZERO; size];
                for copy in &own.copies {
                    // H(K) has the orbitals' places in its phases, so the amplitude is c exp(2πi K·τ).
                    let factor = phase(&folded, self.orbitals[copy.orbital])
                        * phase(k, as_floats(copy.cell)).conj();
                    for (sum, coefficient) in sums.iter_mut().zip(states.vectors.row(copy.orbital))
                    {
                        *sum += factor * coefficient;
                    }
                }
                for (weight, sum) in weights.iter_mut().zip(sums) {
                    *weight += sum.norm_sqr() / cells as f64;
                }
            }
            Ok((states.values, weights))
        })?;
        let (energies, weights): (rows::Rows<f64>, rows::Rows<f64>) = solved.into_iter().unzip();
        Ok(Unfolded {
            energies: Array::new([kpoints.len(), size], energies.concat()),
            weights: Array::new([kpoints.len(), size], weights.concat()),
            primitive_orbitals: primitive.len(),
        })
    }
}
