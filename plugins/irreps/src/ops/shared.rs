//! What several operations give or print alike.

use itertools::Itertools;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::exact::to_float;
use seitz_representations::groups::{Cosets, Embedding};
use seitz_representations::{Group, LittleGroup};
use seitz_sdk::{Array, Result, ensure, record};
use seitz_symmetry::Operation;

/// The method of induction, subduction and products.
pub const AROYO: &str = "Aroyo et al. 2006, Acta Cryst. A62, 115";

record! {
    /// x → W x + w on fractional columns.
    pub struct OperationRow {
        /// W.
        rotation: [[i64; 3]; 3],
        /// w.
        translation: [f64; 3],
        /// Whether it holds time reversal.
        antiunitary: bool,
        /// With `spinor`, its rotation of a spin, with x along a and z along c of the default setting.
        su2: Option<[[Complex64; 2]; 2]>,
    }
}

/// Refuses what Landau theory does not apply to.
pub fn require_ordinary(group: &Group, spinor: bool) -> Result<()> {
    ensure!(
        !spinor,
        "an order parameter is real and single-valued, so `spinor` does not apply"
    );
    ensure!(
        group.space_group().bns.is_none(),
        "order parameters are found for the 230 space groups, not for magnetic or grey ones"
    );
    Ok(())
}

/// A row for each of the cosets `members`. `shown` holds them in the user's setting.
pub fn operation_rows(
    cosets: &Cosets,
    members: &[usize],
    shown: &[Operation],
    spinor: bool,
) -> Vec<OperationRow> {
    let row = |(&g, operation): (&usize, &Operation)| OperationRow {
        rotation: operation.rotation,
        translation: operation.translation.map(to_float),
        antiunitary: operation.antiunitary,
        su2: spinor.then(|| cosets.all[g].spin.matrix()),
    };
    members.iter().zip(shown).map(row).collect()
}

/// One or more square matrices of one size, as one array.
pub fn stacked(matrices: &[CMatrix]) -> Array<Complex64, 3> {
    let size = matrices[0].rows;
    let mut entries = Vec::with_capacity(matrices.len() * size * size);
    for matrix in matrices {
        entries.extend_from_slice(&matrix.entries);
    }
    Array::new([matrices.len(), size, size], entries)
}

/// `X = (0,1/2,0)`, with the parameters if it is on a line or plane.
pub fn described_k(group: &Group, little: &LittleGroup) -> Result<String> {
    let mut text = format!("{} = {}", little.name, group.shown(&little.k)?);
    if let Some(parameters) = little
        .location
        .as_ref()
        .and_then(|location| location.describe())
    {
        text += &format!(", on {parameters}");
    }
    if let Some(unitary) = Embedding::unitary(group.cosets)? {
        let subgroup = unitary.subgroup.group;
        if subgroup.number != group.space_group().number || !unitary.transform.is_identity() {
            text += &format!(
                " (named as in the unitary subgroup {subgroup} at {})",
                unitary.transform
            );
        }
    }
    Ok(text)
}

/// A line that names the wavevectors whose labels are not published ones, if there are any.
pub fn own_labels<'a>(littles: impl IntoIterator<Item = &'a LittleGroup>) -> String {
    let unpublished = littles.into_iter().filter(|little| !little.published);
    own_labels_at(unpublished.map(|little| little.name.clone()))
}

/// The same line, from the names of those wavevectors.
pub fn own_labels_at(names: impl Iterator<Item = String>) -> String {
    let names = names.unique().join(", ");
    if names.is_empty() {
        return names;
    }
    format!(
        "\nThe labels at {names} are seitz's own numbering, since no published labels are at hand there.\n"
    )
}
