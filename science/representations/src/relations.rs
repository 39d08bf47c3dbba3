//! Subduction to a subgroup, Kronecker products and their squares, and compatibility along a line.

use crate::cosets::Cosets;
use crate::embedding::Embedding;
use crate::labels::Kind;
use crate::reduction::{Reducer, Reduction, Representation};
use crate::star::Star;
use crate::{Group, Irrep, KBasis, KInput, LittleGroup, Wavevector};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Either, Error, Result, bail};
use seitz_math::fixed;
use seitz_symmetry::SpaceGroup;
use std::f64::consts::FRAC_1_SQRT_2;

seitz_base::choice! {
    /// Which part of the product of an irrep with itself.
    pub enum Square { Symmetric = "symmetric", Antisymmetric = "antisymmetric" }
}

/// A full-group irrep.
pub type Full<'a> = (&'a Star, &'a Irrep);

/// An irrep of the group as a sum of the subgroup's (Aroyo et al. 2006, Eq. 15). `reducer` is the subgroup's.
pub fn subduce(
    embedding: &Embedding,
    (star, irrep): Full,
    reducer: &mut Reducer,
) -> Result<Reduction> {
    let in_group = star.wavevectors(irrep);
    let entry = |coset: usize, row: usize, column: usize| {
        let image = embedding.images[coset];
        image.phase(&in_group[row], star.little.spinor)
            * star.entry(irrep, image.coset, row, column)
    };
    let wavevectors = in_group
        .iter()
        .map(|k| embedding.wavevector(k))
        .try_collect()?;
    reducer.reduce(
        &Representation {
            wavevectors,
            entry: &entry,
        },
        true,
    )
}

/// The states (a, b) of a product, b fastest; those with a ≤ b of a symmetric square, and with a < b of an
/// antisymmetric one.
pub fn product_states(left: usize, right: usize, square: Option<Square>) -> Vec<(usize, usize)> {
    let keep = |&(a, b): &(usize, usize)| {
        square.is_none() || a < b || (a == b && square == Some(Square::Symmetric))
    };
    iproduct!(0..left, 0..right).filter(keep).collect()
}

/// The Kronecker product of two irreps as a sum of irreps; or, of one irrep given twice, a square.
pub fn product(
    left: Full,
    right: Full,
    square: Option<Square>,
    reducer: &mut Reducer,
    with_matrix: bool,
) -> Result<Reduction> {
    let states = product_states(left.0.dim(left.1), right.0.dim(right.1), square);
    let entry = |g: usize, row: usize, column: usize| {
        let (c, d) = states[row];
        let (a, b) = states[column];
        let term = |c, d| left.0.entry(left.1, g, c, a) * right.0.entry(right.1, g, d, b);
        let weight = |same: bool| if same { FRAC_1_SQRT_2 } else { 1.0 };
        match square {
            None => term(c, d),
            Some(Square::Symmetric) => (term(c, d) + term(d, c)) * weight(a == b) * weight(c == d),
            Some(Square::Antisymmetric) => term(c, d) - term(d, c),
        }
    };
    let sums = arm_sums(left.0, right.0)?;
    let at =
        |&(a, b): &(usize, usize)| sums[a / left.1.dim() * right.0.arms.len() + b / right.1.dim()];
    reducer.reduce(
        &Representation {
            wavevectors: states.iter().map(at).collect(),
            entry: &entry,
        },
        with_matrix,
    )
}

/// Each arm of one star plus each of another, the second fastest.
pub fn arm_sums(left: &Star, right: &Star) -> Result<Vec<Wavevector>> {
    iproduct!(&left.arms, &right.arms)
        .map(|(k, q)| k.plus(q))
        .collect()
}

/// A point near k on a line or plane through it, on the side where the parameters are least. `cosets` is a space group.
pub fn step_along(cosets: &Cosets, k: &Wavevector, kind: &Kind) -> Option<Wavevector> {
    let meetings = (0..cosets.count())
        .filter_map(|arm| Some((arm, kind.meets(&cosets.image(arm, k), cosets)?.0)));
    let (arm, parameters) = meetings.min_by_key(|(_, parameters)| {
        parameters.fractions().iter().sum::<seitz_math::Rational>()
    })?;
    let (steps, denominator) = Kind::GENERIC.parts();
    let (u, _) = parameters.parts();
    let step = Wavevector::over(
        std::array::from_fn(|i| if u[i] > 0 { -steps[i] } else { steps[i] }),
        denominator,
    );
    k.plus(&cosets.image(cosets.all[arm].inverse, &kind.offset(&step)))
        .ok()
}

/// A point near k on the line or plane with a label.
fn along(group: &Group, k: &Wavevector, label: &str) -> Result<Wavevector> {
    let number = group.space_group().number;
    let labelled = SpaceGroup::numbered(number).map_or(group.cosets, Cosets::of);
    let step = |kind: &Kind| step_along(labelled, k, kind).filter(|_| !kind.directions.is_empty());
    step(group.kind(label)?).ok_or_else(|| {
        let through = Kind::all(number)
            .iter()
            .filter(|kind| step(kind).is_some())
            .map(|kind| kind.label)
            .join(", ");
        Error::new(format!(
            "`{label}` is no line or plane through k; those are {through}"
        ))
    })
}

/// The point that compatibility from k leads to: one on the line or plane with a label, one on the way to a labelled
/// point, or the one with the given coefficients.
pub fn toward(
    group: &Group,
    k: &Wavevector,
    given: &KInput,
    basis: KBasis,
    context: &Context,
) -> Result<Wavevector> {
    match given {
        Either::Second(label)
            if group
                .kind(label)
                .is_ok_and(|kind| !kind.directions.is_empty()) =>
        {
            along(group, k, label)
        }
        Either::Second(_) => short_of(group.cosets, k, &group.wavevector(given, basis, context)?),
        Either::First(_) => group.wavevector(given, basis, context),
    }
}

/// `end`, or if it has more symmetry than the segment to it from k, a point on the way.
pub fn short_of(cosets: &Cosets, k: &Wavevector, end: &Wavevector) -> Result<Wavevector> {
    /// No point with more symmetry has this denominator.
    const PARTS: i64 = 5;
    let step = end.plus(&k.negated())?;
    if cosets
        .keeping(end)
        .into_iter()
        .all(|g| cosets.image(g, &step) == step)
    {
        return Ok(*end);
    }
    let (numerators, denominator) = step.parts();
    k.plus(&Wavevector::over(numerators, denominator * PARTS))
}

/// How often each irrep at `there` occurs in each at `here`, when carried along the segment between them.
pub fn compatibility(here: &LittleGroup, there: &LittleGroup) -> Result<Vec<Vec<usize>>> {
    let cosets = here.cosets;
    let step = there.k.plus(&here.k.negated())?;
    if let Some(&lost) = there
        .members
        .iter()
        .find(|&&g| cosets.image(g, &step) != step)
    {
        bail!(
            "the operation `{}` keeps {} but not the segment to it from {}; \
             give a point part of the way, or a line's label",
            cosets.all[lost].operation,
            there.k,
            here.k
        );
    }
    // D(W, w) exp(2πi k·w) has the same factor system all along the segment, and so stays as it is.
    let carry = |&g: &usize| Some((here.place(g)?, step.phase(&cosets.all[g].twelfths)));
    let carried = there.members[..there.unitary_order()]
        .iter()
        .filter_map(carry)
        .collect_vec();
    let parts = |irrep: &Irrep| {
        let characters = carried
            .iter()
            .map(|&(place, phase)| phase * irrep.matrices[place].trace())
            .collect_vec();
        there
            .irreps
            .iter()
            .map(|part| there.multiplicity(part, &characters))
            .collect()
    };
    Ok(here.irreps.iter().map(parts).collect())
}

/// One wavevector from each class of the group's that are Γ in the subgroup.
pub fn folded_to_gamma(embedding: &Embedding) -> Vec<Wavevector> {
    let cell = embedding.group.cell();
    let volume = fixed::determinant(&embedding.cell);
    let duals = fixed::transpose(&fixed::adjugate(&embedding.cell))
        .map(|dual| dual.map(|entry| 12 * entry * volume.signum()));
    // Six times a whole vector is in every reciprocal lattice.
    let denominator = volume.abs();
    let mut found = vec![[0; 3]];
    let mut classes = std::collections::HashSet::from([Wavevector::ZERO]);
    let mut next = 0;
    while let Some(&from) = found.get(next) {
        let neighbours =
            duals.map(|dual| fixed::add(&from, &dual).map(|k| k.rem_euclid(6 * denominator)));
        found.extend(
            neighbours
                .into_iter()
                .filter(|&k| classes.insert(Wavevector::over(k, denominator).class(cell))),
        );
        next += 1;
    }
    found
        .into_iter()
        .map(|k| Wavevector::over(k, denominator))
        .collect()
}
