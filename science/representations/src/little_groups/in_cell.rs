//! Character tables in a structure's own cell, by which its bands are labelled.

use super::little_group::LittleGroup;
use crate::groups::{Group, KBasis, KInput};
use seitz_base::{Context, Result, bail};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational};
use seitz_symmetry::{Structure, Transform};
use std::f64::consts::TAU;

/// The most primitive cells in the structure's, each of which repeats every operation.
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

/// The unitary little group of k in a structure's own cell. A translation t is represented by
/// exp(−2πi k·t).
#[derive(Clone, Debug)]
pub struct CellCharacters {
    /// The name of k.
    pub name: String,
    /// One for each coset of that cell's translations. If the cell is not primitive, its centring
    /// translations are among them, so that bands folded onto k from elsewhere have no part in any
    /// irrep.
    pub operations: Vec<CellOperation>,
    /// With antiunitary operations in the little group these are corepresentations, so divide an
    /// overlap by their norm.
    pub irreps: Vec<CellIrrep>,
    /// False if the labels are seitz's own.
    pub published: bool,
}

/// A lattice translation inside the structure's cell.
struct Centring {
    /// In that cell's coordinates.
    translation: [Rational; 3],
    /// exp(−2πi k·t).
    phase: Complex64,
}

/// The characters at k, which is fractional in the cell of `structure`. `group` is
/// [`Group::from_structure`] of it.
pub fn cell_characters(
    group: &Group,
    structure: &Structure,
    k: [f64; 3],
    spinor: bool,
    context: &Context,
) -> Result<CellCharacters> {
    let Some(default_cell) = group.in_structure else {
        bail!("the group does not come from a structure")
    };
    let k = group.wavevector(&KInput::First(k.to_vec()), KBasis::Cell, context)?;
    let little = LittleGroup::new(group.cosets, k, spinor)?;
    let centrings = centrings(&little, &default_cell)?;
    let operations = operations_in_cell(&little, structure, &default_cell, &centrings)?;

    let mut irreps = Vec::new();
    for irrep in &little.irreps {
        let mut characters = Vec::with_capacity(operations.len());
        for character in little.characters(irrep) {
            characters.extend(centrings.iter().map(|centring| character * centring.phase));
        }
        irreps.push(CellIrrep {
            label: irrep.label.clone(),
            dim: irrep.dim(),
            characters,
        });
    }
    Ok(CellCharacters {
        name: little.name,
        operations,
        irreps,
        published: little.published,
    })
}

/// Each unitary member of the little group followed by each centring, in the structure's cell.
fn operations_in_cell(
    little: &LittleGroup,
    structure: &Structure,
    default_cell: &Transform,
    centrings: &[Centring],
) -> Result<Vec<CellOperation>> {
    let cosets = little.cosets;
    // The default cell's vectors as columns, in the structure's Cartesian frame.
    let vectors = fixed::multiply(
        &fixed::transpose(&structure.lattice.matrix()),
        &fixed::map(&default_cell.basis, to_float),
    );
    let to_structure_frame = fixed::multiply(&vectors, &fixed::inverse(&cosets.axes));

    let members = little.unitary_members();
    let in_cell = default_cell.to_parent(members.iter().map(|&g| &cosets.all[g].operation));
    let mut operations = Vec::new();
    for (&g, operation) in members.iter().zip(in_cell) {
        let Some(operation) = operation else {
            bail!("the structure's cell has less symmetry than its atoms; use a primitive cell")
        };
        let su2 = cosets.all[g].spin.in_frame(&to_structure_frame).matrix();
        for centring in centrings {
            let translation = fixed::add(&operation.translation, &centring.translation);
            operations.push(CellOperation {
                rotation: operation.rotation,
                translation: translation.map(to_float),
                su2,
            });
        }
    }
    Ok(operations)
}

/// The lattice translations inside the structure's cell, zero included.
fn centrings(little: &LittleGroup, default_cell: &Transform) -> Result<Vec<Centring>> {
    let basis = &default_cell.basis;
    let primitive = little.cosets.group.cell();
    let primitive_in_cell = primitive.map(|vector| fixed::times_column(basis, &vector));
    let k_in_cell = little.k.rebased(&fixed::inverse(basis))?.fractions();
    let with_phase = |translation| Centring {
        translation,
        phase: Complex64::cis(-TAU * to_float(fixed::dot(&k_in_cell, &translation))),
    };
    let translations = seitz_symmetry::centrings(&primitive_in_cell, MAX_CELLS)?;
    Ok(translations.into_iter().map(with_phase).collect())
}
