//! The magnetic order that a model's Hamiltonian shows, where its structure has no moments.

use crate::Model;
use crate::solve::dense::eigenvalues;
use crate::symmetry::action::Action;
use crate::symmetry::orbitals::Basis;
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::fixed;
use seitz_symmetry::{Moments, Neighbour};

/// Localisation leaves a smaller onsite field than this in a well-behaved model with time reversal,
/// in eV.
const NOISE: f64 = 0.05;
/// A net field above [`NOISE`] splits some Kramers pair by more than this, in eV.
const UNSPLIT: f64 = 0.02;
/// Fields that differ by less than this share of the largest are equal.
const EQUAL: f64 = 0.05;
/// A weaker field on every atom is none, in eV.
const WEAKEST: f64 = 0.01;

/// What a model's onsite terms and levels say of time reversal.
#[derive(Clone, Copy, PartialEq)]
pub enum Exchange {
    /// The two spins of each orbital are alike.
    Absent,
    /// They differ, but the levels at Γ are Kramers pairs. The model is an antiferromagnet, or else
    /// localisation has mixed its spins.
    Paired,
    /// They differ, and the levels are split.
    Split,
}

impl Exchange {
    /// Looks at a model whose spins may be listed in either order.
    pub fn of(model: &Model) -> Result<Self> {
        let half = model.size() / 2;
        let if_interleaved = (0..half)
            .map(|orbital| (2 * orbital, 2 * orbital + 1))
            .collect_vec();
        let if_in_blocks = (0..half)
            .map(|orbital| (orbital, orbital + half))
            .collect_vec();
        if !(spins_differ(model, &if_interleaved) && spins_differ(model, &if_in_blocks)) {
            return Ok(Self::Absent);
        }
        let levels = eigenvalues(&model.hamiltonian(&[0.0; 3])?)?;
        let is_paired = levels
            .iter()
            .tuples()
            .all(|(lower, upper)| upper - lower < UNSPLIT);
        Ok(if is_paired { Self::Paired } else { Self::Split })
    }

    /// A moment for each atom, against its exchange field and with the largest of size 1; or `None`
    /// if the model is no magnet with these orbitals.
    pub fn moments(self, model: &Model, basis: &Basis) -> Result<Option<Moments>> {
        let fields = onsite_fields(model, basis);
        let largest = fields.iter().map(fixed::norm).fold(0.0, f64::max);
        let net = fields
            .iter()
            .fold([0.0; 3], |sum, field| fixed::add(&sum, field));
        // Kramers pairs leave no room for a net moment, so such fields come from the localisation.
        let is_spurious = self == Self::Paired && fixed::norm(&net) > EQUAL * largest;
        if largest <= WEAKEST || is_spurious {
            return Ok(None);
        }
        let symmetric = symmetrised(&fields, EQUAL * largest, basis)?;
        Ok(Some(Moments::Vectors(
            symmetric
                .iter()
                .map(|field| field.map(|x| x / largest))
                .collect(),
        )))
    }
}

/// Whether the spins of one of the ascending `pairs` of orbitals feel a field on site. Spin–orbit
/// coupling alone leaves them alike.
fn spins_differ(model: &Model, pairs: &[(usize, usize)]) -> bool {
    // A field b along z parts the two energies by 2b, and one across it joins them by b.
    let along_z = pairs
        .iter()
        .any(|&(up, down)| (model.onsite[up] - model.onsite[down]).abs() > 2.0 * NOISE);
    let across = model.hoppings.iter().any(|hopping| {
        hopping.cell == [0; 3]
            && hopping.amplitude.norm() > NOISE
            && pairs.binary_search(&(hopping.from, hopping.to)).is_ok()
    });
    along_z || across
}

/// −Tr(σ H)/n over the n orbitals of each atom, in eV.
fn onsite_fields(model: &Model, basis: &Basis) -> Vec<[f64; 3]> {
    let blocks = basis.blocks(model);
    let field = |atom: usize| match blocks.get(&Neighbour {
        from: atom,
        to: atom,
        cell: [0; 3],
    }) {
        Some(onsite) => basis
            .spin_on(atom)
            .map(|pauli| -pauli.inner(onsite).re / onsite.rows as f64),
        None => [0.0; 3],
    };
    (0..basis.structure.species.len()).map(field).collect()
}

/// The mean of the atoms' `fields` over the operations that keep them within `slack`.
fn symmetrised(fields: &[[f64; 3]], slack: f64, basis: &Basis) -> Result<Vec<[f64; 3]>> {
    let mut sums = vec![[0.0; 3]; fields.len()];
    let mut kept = 0.0;
    for action in basis.actions(true)? {
        let Some(moved) = moved_fields(fields, &action, basis) else {
            continue;
        };
        if moved
            .iter()
            .zip(fields)
            .all(|(new, old)| fixed::norm(&fixed::subtract(new, old)) <= slack)
        {
            for (sum, field) in sums.iter_mut().zip(&moved) {
                *sum = fixed::add(sum, field);
            }
            kept += 1.0;
        }
    }
    Ok(sums.iter().map(|sum| sum.map(|x| x / kept)).collect())
}

/// The field on each atom after an operation; `None` if that does not keep the orbitals.
fn moved_fields(fields: &[[f64; 3]], action: &Action, basis: &Basis) -> Option<Vec<[f64; 3]>> {
    let mut moved = vec![[0.0; 3]; fields.len()];
    for (image, field) in basis.images(action).ok()?.iter().zip(fields) {
        *moved.get_mut(image.site)? = action.on_moment(field);
    }
    Some(moved)
}
