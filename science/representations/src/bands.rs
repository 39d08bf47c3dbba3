//! Character tables in a structure's own cell, by which its bands are labelled.

use crate::{Group, KBasis, KInput, LittleGroup, Wavevector};
use itertools::Itertools;
use seitz_base::{Context, Error, Result};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational};
use seitz_symmetry::{Operation, Structure};

/// Each primitive cell in the structure's repeats every operation.
const MAX_CELLS: usize = 64;

/// A unitary operation x → W x + w on the fractional columns of a structure's cell.
#[derive(Clone, Copy, Debug)]
pub struct CellOperation {
    /// W.
    pub rotation: Matrix<i64>,
    /// w. It is not wrapped, and the characters hold for this very w.
    pub translation: [f64; 3],
    /// What it does to a spin, in the structure's own Cartesian frame.
    pub su2: Matrix<Complex64, 2>,
}

/// An irrep's label and characters.
#[derive(Clone, Debug)]
pub struct CellIrrep {
    /// `GM4-`, `-K7`.
    pub label: String,
    /// Its dimension.
    pub dim: usize,
    /// One for each operation.
    pub characters: Vec<Complex64>,
}

/// The unitary little group of k in a structure's own cell. A translation t is represented by exp(−2πi k·t).
#[derive(Clone, Debug)]
pub struct CellCharacters {
    /// The name of k.
    pub name: String,
    /// One for each coset of that cell's translations. If the cell is not primitive, its centring translations are
    /// among them, so that bands folded onto k from elsewhere have no part in any irrep.
    pub operations: Vec<CellOperation>,
    /// With antiunitary operations in the little group these are corepresentations, so divide an overlap by their norm.
    pub irreps: Vec<CellIrrep>,
    /// False if the labels are seitz's own.
    pub published: bool,
}

/// The characters at k, which is fractional in the cell of `structure`. `group` is [`Group::from_structure`] of it.
pub fn cell_characters(
    group: &Group,
    structure: &Structure,
    k: [f64; 3],
    spinor: bool,
    context: &Context,
) -> Result<CellCharacters> {
    let cell = group
        .in_structure
        .ok_or_else(|| Error::new("the group does not come from a structure"))?;
    let k = group.wavevector(&KInput::First(k.to_vec()), KBasis::Cell, context)?;
    let little = LittleGroup::new(group.cosets, k, spinor)?;
    let cosets = group.cosets;
    let members = &little.members[..little.unitary_order()];
    let moved: Option<Vec<_>> = cell
        .to_parent(members.iter().map(|&g| &cosets.all[g].operation))
        .into_iter()
        .collect();
    let moved = moved.ok_or_else(|| {
        Error::new("the structure's cell has less symmetry than its atoms; use a primitive cell")
    })?;
    let vectors = fixed::multiply(
        &fixed::transpose(&structure.lattice.matrix()),
        &fixed::map(&cell.basis, to_float),
    );
    let frame = fixed::multiply(&vectors, &fixed::inverse(&cosets.axes));
    let centrings = centrings(&little, &cell.basis)?;
    let operation =
        |((&g, moved), (shift, _)): ((&usize, &Operation), &([Rational; 3], Complex64))| {
            CellOperation {
                rotation: moved.rotation,
                translation: fixed::add(&moved.translation, shift).map(to_float),
                su2: cosets.all[g].spin.in_frame(&frame).su2(),
            }
        };
    let irreps = little.irreps.iter().map(|irrep| {
        let characters = little
            .characters(irrep)
            .into_iter()
            .cartesian_product(&centrings)
            .map(|(z, (_, phase))| z * phase);
        CellIrrep {
            label: irrep.label.clone(),
            dim: irrep.dim(),
            characters: characters.collect(),
        }
    });
    Ok(CellCharacters {
        operations: members
            .iter()
            .zip(&moved)
            .cartesian_product(&centrings)
            .map(operation)
            .collect(),
        irreps: irreps.collect(),
        published: little.published,
        name: little.name,
    })
}

/// The lattice translations inside the structure's cell, with their phases.
fn centrings(
    little: &LittleGroup,
    basis: &Matrix<Rational>,
) -> Result<Vec<([Rational; 3], Complex64)>> {
    let primitive = little
        .cosets
        .group
        .cell()
        .map(|vector| fixed::times_column(basis, &vector));
    let k = Wavevector::rebased(&little.k, &fixed::inverse(basis))?.fractions();
    let found = seitz_symmetry::centrings(&primitive, MAX_CELLS)?;
    let phase =
        |t: &[Rational; 3]| Complex64::cis(-std::f64::consts::TAU * to_float(fixed::dot(&k, t)));
    Ok(found.into_iter().map(|t| (t, phase(&t))).collect())
}
