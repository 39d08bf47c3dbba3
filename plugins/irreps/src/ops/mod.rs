//! The operations: their parameters, their outputs, and what `seitz call` prints.

mod breaking;
mod invariants;
mod kpoints;
mod little;
mod point;
mod relations;
mod transitions;

pub use invariants::Invariants;
pub use kpoints::Kpoints;
pub use little::{Full, Little};
pub use point::Point;
pub use relations::{Compatibility, Product, Subduce};
pub use transitions::{Isotropy, Landau};

use itertools::Itertools;
use seitz_representations::internal::{Cosets, Embedding};
use seitz_representations::{Group, LittleGroup};

use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::exact::to_float;
use seitz_sdk::{Array, Result, ensure, record};
use seitz_symmetry::Operation;

const OWN_LABELS: &str = "are seitz's own numbering, since no published labels are at hand there";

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

fn require_ordinary(group: &Group, spinor: bool) -> Result<()> {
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

/// `shown` holds the cosets `members` in the user's setting.
fn operation_rows(
    cosets: &Cosets,
    members: &[usize],
    shown: &[Operation],
    spinor: bool,
) -> Vec<OperationRow> {
    let row = |(&g, operation): (&usize, &Operation)| OperationRow {
        rotation: operation.rotation,
        translation: operation.translation.map(to_float),
        antiunitary: operation.antiunitary,
        su2: spinor.then(|| cosets.all[g].spin.su2()),
    };
    members.iter().zip(shown).map(row).collect()
}

fn stacked(matrices: &[CMatrix]) -> Array<Complex64, 3> {
    let size = matrices[0].rows;
    let mut entries = Vec::with_capacity(matrices.len() * size * size);
    matrices
        .iter()
        .for_each(|matrix| entries.extend_from_slice(&matrix.entries));
    Array::new([matrices.len(), size, size], entries)
}

fn flat(matrix: CMatrix) -> Array<Complex64, 2> {
    Array::new([matrix.rows, matrix.columns], matrix.entries)
}

/// `X = (0,1/2,0)`, with the parameters if it is on a line or plane.
fn place(group: &Group, little: &LittleGroup) -> Result<String> {
    let parameters = little
        .location
        .as_ref()
        .and_then(|location| location.describe());
    let renamed = Embedding::unitary(group.cosets)?.filter(|unitary| {
        unitary.subgroup.group.number != group.space_group().number
            || !unitary.transform.is_identity()
    });
    let renamed = renamed.map_or(String::new(), |unitary| {
        format!(
            " (named as in the unitary subgroup {} at {})",
            unitary.subgroup.group, unitary.transform
        )
    });
    Ok(format!(
        "{} = {}{}{renamed}",
        little.name,
        group.shown(&little.k)?,
        parameters.map_or(String::new(), |text| format!(", on {text}"))
    ))
}

/// A line that names the wavevectors whose labels are not published ones, if there are any.
fn own_labels<'a>(littles: impl IntoIterator<Item = &'a LittleGroup>) -> String {
    own_labels_at(
        littles
            .into_iter()
            .filter(|little| !little.published)
            .map(|little| little.name.as_str()),
    )
}

fn own_labels_at<'a>(names: impl Iterator<Item = &'a str>) -> String {
    match names.unique().join(", ") {
        names if names.is_empty() => names,
        names => format!("\nThe labels at {names} {OWN_LABELS}.\n"),
    }
}
