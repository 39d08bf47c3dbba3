//! The group of a DFT run's trace file, and which of its elements each listed operation is.
//!
//! The file has its operations in any cell and about any origin, with rounded translations. Its spin
//! matrices are in a Cartesian frame that it does not state, and each may have either sign.

use itertools::{Itertools, iproduct};
use seitz_base::{Error, Result};
use seitz_formats::Trace;
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational};
use seitz_representations::Group;
use seitz_representations::groups::{Cosets, Element};
use seitz_symmetry::search::FoundOperation;
use seitz_symmetry::{AnySetting, Operation};

/// Files have six decimals, and a relaxed structure is symmetric to about four.
const TRANSLATION_ERROR: f64 = 5e-4;
/// About the origins of the tables, translations are whole in these parts of a primitive cell.
const USUAL_PARTS: i64 = 24;
/// Two spin matrices of one rotation have an alignment of ±1, but for the file's rounding.
const MIN_ALIGNMENT: f64 = 0.9;

type SpinMatrix = Matrix<Complex64, 2>;

/// The symmetry of a run.
pub struct TraceGroup {
    pub group: Group,
    /// The element that each of the file's operations is; none for an antiunitary one.
    pub elements: Vec<Option<Element>>,
    /// The number of primitive cells in the run's.
    pub cells: usize,
}

impl TraceGroup {
    /// Time reversal is added unless that is denied, or the file lists antiunitary operations.
    pub fn of(trace: &Trace, time_reversal: Option<bool>) -> Result<Self> {
        let operations = exact_operations(trace)?;
        let (listed, default_cell) = AnySetting::from_operations(&operations)?.identify()?;
        let mut group = Group::of_crystal(listed, default_cell);
        if time_reversal.unwrap_or(listed.is_unitary()) {
            group = group.with_time_reversal()?;
        }
        let mut elements = Vec::new();
        for operation in default_cell.inverse().to_parent(&operations) {
            let unitary = operation.filter(|g| !g.antiunitary);
            elements.push(unitary.and_then(|g| group.cosets.element_of(&g)));
        }
        if trace.spinor {
            set_bars(trace, group.cosets, &mut elements)?;
        }
        Ok(Self {
            group,
            elements,
            cells: operations.len() / listed.cosets.len(),
        })
    }
}

/// The operations with exact translations. If the origin is in no special place, it is moved to the
/// mean of the translations, about which each is a multiple of 1/n for n operations.
fn exact_operations(trace: &Trace) -> Result<Vec<Operation>> {
    let listed = trace
        .operations
        .iter()
        .map(|(operation, _)| operation)
        .collect_vec();
    let exact_about = |origin: [f64; 3], parts: i64| {
        let rounded = listed.iter().map(|g| rounded_about(g, &origin, parts));
        let operations: Vec<_> = rounded.collect::<Option<_>>()?;
        AnySetting::from_operations(&operations)
            .is_ok()
            .then_some(operations)
    };
    let sum = listed
        .iter()
        .fold([0.0; 3], |sum, g| fixed::add(&sum, &g.translation));
    let mean = sum.map(|x| x / listed.len() as f64);
    exact_about([0.0; 3], USUAL_PARTS)
        .or_else(|| exact_about(mean, listed.len() as i64))
        .ok_or_else(|| Error::new("its operations do not close into a group"))
}

/// An operation about the origin o, where its translation is w + W o − o, if that is whole in
/// `parts`.
fn rounded_about(g: &FoundOperation, origin: &[f64; 3], parts: i64) -> Option<Operation> {
    let rotated = fixed::times_column(&fixed::map(&g.rotation, |w| w as f64), origin);
    let w = fixed::add(&g.translation, &fixed::subtract(&rotated, origin));
    let translation = w.map(|w| Rational::new((w * parts as f64).round() as i64, parts));
    let is_near = (0..3).all(|i| (to_float(translation[i]) - w[i]).abs() < TRANSLATION_ERROR);
    is_near.then_some(Operation {
        rotation: g.rotation,
        translation,
        antiunitary: g.antiunitary,
    })
}

/// Re tr(A†B) / 2, which is 1 for equal spin matrices and −1 for opposite ones.
fn alignment(a: &SpinMatrix, b: &SpinMatrix) -> f64 {
    let pairs = a.as_flattened().iter().zip(b.as_flattened());
    pairs.map(|(a, b)| (a.conj() * b).re).sum::<f64>() / 2.0
}

/// Bars each element whose spin matrix in the file is the opposite of its coset's.
fn set_bars(trace: &Trace, cosets: &Cosets, elements: &mut [Option<Element>]) -> Result<()> {
    let listed_spins = trace.operations.iter().map(|(_, spin)| *spin).collect_vec();
    // The file's first matrix for each unitary coset. Those cosets come first.
    let first_of = |coset: usize| {
        elements
            .iter()
            .position(|g| g.is_some_and(|g| g.coset == coset))
    };
    let spins = (0..cosets.count())
        .map_while(first_of)
        .map(|n| listed_spins[n])
        .collect_vec();

    // The trace 2 cos(θ/2) does not depend on the frame, and so gives the sign, but for half turns.
    let mut by_trace = Vec::new();
    for (spin, coset) in spins.iter().zip(&cosets.all) {
        by_trace.push((coset.turn.order != 2).then(|| fixed::trace(spin).re < 0.0));
    }
    let is_opposite = complete_signs(cosets, &spins, by_trace)
        .ok_or_else(|| Error::new("its spin matrices do not multiply as its operations do"))?;

    for (element, spin) in elements.iter_mut().zip(&listed_spins) {
        if let Some(g) = element {
            g.barred = is_opposite[g.coset] ^ (alignment(spin, &spins[g.coset]) < 0.0);
        }
    }
    Ok(())
}

/// For each unitary coset, whether the file's spin matrix is the opposite of seitz's, given that for
/// some. Where products leave a sign open it is a matter of the frame, and the one that keeps the
/// two frames nearest is tried first.
fn complete_signs(
    cosets: &Cosets,
    spins: &[SpinMatrix],
    mut signs: Vec<Option<bool>>,
) -> Option<Vec<bool>> {
    propagate_signs(cosets, spins, &mut signs)?;
    let Some(open) = signs.iter().position(Option::is_none) else {
        return signs.into_iter().collect();
    };
    let likelier = alignment(&spins[open], &cosets.all[open].spin.matrix()) < 0.0;
    [likelier, !likelier].into_iter().find_map(|sign| {
        signs[open] = Some(sign);
        complete_signs(cosets, spins, signs.clone())
    })
}

/// Fills in the sign of every product of two cosets with known signs, until no more follow. Gives
/// none on a contradiction.
fn propagate_signs(
    cosets: &Cosets,
    spins: &[SpinMatrix],
    signs: &mut [Option<bool>],
) -> Option<()> {
    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        for (g, h) in iproduct!(0..spins.len(), 0..spins.len()) {
            let (Some(sign_of_g), Some(sign_of_h)) = (signs[g], signs[h]) else {
                continue;
            };
            let product = cosets.times(g.into(), h.into());
            let in_file = alignment(
                &fixed::multiply(&spins[g], &spins[h]),
                &spins[product.coset],
            );
            let sign = sign_of_g ^ sign_of_h ^ product.barred ^ (in_file < 0.0);
            if in_file.abs() <= MIN_ALIGNMENT || signs[product.coset] == Some(!sign) {
                return None;
            }
            has_grown |= signs[product.coset].replace(sign).is_none();
        }
    }
    Some(())
}
