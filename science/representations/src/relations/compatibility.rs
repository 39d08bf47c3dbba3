//! Compatibility: how the irreps at a point split as k moves off it along a line or plane.

use crate::groups::{Cosets, Group, KBasis, KInput, Wavevector};
use crate::little_groups::{KType, LittleGroup};
use itertools::Itertools;
use seitz_base::{Context, Either, Result, bail};
use seitz_symmetry::SpaceGroup;

/// For each irrep at `here`, how often it holds each irrep at `there`. The operations that keep
/// `there` must keep the whole segment between the two.
///
/// D(W, w) exp(2πi k·w) has the same factor system all along that segment, and so stays as it is.
/// A step δ therefore only multiplies each character by exp(−2πi δ·w).
pub fn compatibility(here: &LittleGroup, there: &LittleGroup) -> Result<Vec<Vec<usize>>> {
    let cosets = here.cosets;
    let step = there.k.plus(&here.k.negated())?;
    if let Some(lost) = first_that_turns(cosets, &there.members, &step) {
        bail!(
            "the operation `{}` keeps {} but not the segment to it from {}; give a point part of \
             the way, or a line's label",
            cosets.all[lost].operation,
            there.k,
            here.k
        );
    }
    let mut relations = Vec::new();
    for irrep in &here.irreps {
        let carried = |&g: &usize| {
            let place = here
                .place(g)
                .expect("what keeps the segment keeps its start");
            step.phase(&cosets.all[g].twelfths) * irrep.matrices[place].trace()
        };
        let characters = there.unitary_members().iter().map(carried).collect_vec();
        let multiplicity = |part| there.multiplicity(part, &characters);
        relations.push(there.irreps.iter().map(multiplicity).collect());
    }
    Ok(relations)
}

/// The first of some cosets that does not leave a step exactly as it is.
fn first_that_turns(cosets: &Cosets, members: &[usize], step: &Wavevector) -> Option<usize> {
    members
        .iter()
        .copied()
        .find(|&g| cosets.image(g, step) != *step)
}

/// The point that compatibility from k leads to: one on the line or plane with a label, one on the
/// way to a labelled point, or the one with the given coefficients.
pub fn point_toward(
    group: &Group,
    k: &Wavevector,
    given: &KInput,
    basis: KBasis,
    context: &Context,
) -> Result<Wavevector> {
    let Either::Second(label) = given else {
        return group.wavevector(given, basis, context);
    };
    match group.k_type(label) {
        Ok(k_type) if !k_type.is_point() => point_on(group, k, k_type, label),
        _ => short_of(group.cosets, k, &group.wavevector(given, basis, context)?),
    }
}

/// `end` itself or, if that has more symmetry than the segment to it from k, a point on the way.
fn short_of(cosets: &Cosets, k: &Wavevector, end: &Wavevector) -> Result<Wavevector> {
    /// No special point has this denominator.
    const PARTS: i64 = 5;
    let step = end.plus(&k.negated())?;
    match first_that_turns(cosets, &cosets.little_cogroup(end), &step) {
        None => Ok(*end),
        Some(_) => k.plus(&step.divided(PARTS)),
    }
}

/// A point near k on a line or plane, which the user called `label`.
fn point_on(group: &Group, k: &Wavevector, k_type: &KType, label: &str) -> Result<Wavevector> {
    // A magnetic group names its lines as the space group of its family does.
    let number = group.space_group().number;
    let family = SpaceGroup::numbered(number).map_or(group.cosets, Cosets::of);
    if let Some(point) = step_along(family, k, k_type) {
        return Ok(point);
    }
    let passes_through_k =
        |other: &&KType| !other.is_point() && step_along(family, k, other).is_some();
    let others = KType::all(number).iter().filter(passes_through_k);
    bail!(
        "`{label}` is no line or plane through k; those are {}",
        others.map(|other| other.label).join(", ")
    )
}

/// A point near k on a line or plane, if that passes through an arm of its star. It lies on the
/// side where the parameters are least without being negative.
fn step_along(cosets: &Cosets, k: &Wavevector, k_type: &KType) -> Option<Wavevector> {
    let fit_of_arm = |q: usize| Some((q, k_type.fit(&cosets.image(q, k), cosets)?.parameters));
    let (q, parameters) = (0..cosets.count())
        .filter_map(fit_of_arm)
        .min_by_key(|(_, parameters)| parameters.coefficient_sum())?;

    let (mut change, denominator) = KType::GENERIC.parts();
    for (change, parameter) in change.iter_mut().zip(parameters.floats()) {
        if parameter > 0.0 {
            *change = -*change;
        }
    }
    // The step is found at the arm that q reaches, and so is taken back by q⁻¹.
    let step = k_type.offset(&Wavevector::over(change, denominator));
    k.plus(&cosets.image(cosets.all[q].inverse, &step)).ok()
}
