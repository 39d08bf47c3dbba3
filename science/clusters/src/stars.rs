//! Which clusters allow given wavevectors, such as those of an expected magnetic order.

use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, ensure};
use seitz_math::{Rational, fixed};
use seitz_representations::groups::Motif;
use seitz_representations::{KBasis, KInput};
use seitz_symmetry::Sites;

/// The stars of some k, which are coefficients or the labels of points, in the basis dual to the
/// lattice.
pub fn stars(given: &Sites, points: &[KInput], context: &Context) -> Result<Vec<[Rational; 3]>> {
    let motif = Motif::new(given, context)?;
    let dimension = given.structure.lattice.dimension();
    let mut arms = Vec::new();
    for (index, point) in points.iter().enumerate() {
        arms.extend(star(&motif, dimension, point, context).at_item(index)?);
    }
    Ok(arms.into_iter().unique().collect())
}

/// The images of one k under the point group, with repeats.
fn star(
    motif: &Motif,
    dimension: usize,
    point: &KInput,
    context: &Context,
) -> Result<Vec<[Rational; 3]>> {
    let in_space = match point {
        KInput::First(k) if k.len() == dimension => {
            KInput::First(fixed::padded_vector::<_, 3>(k).into())
        }
        other => other.clone(),
    };
    // The group acts in its default cell.
    let group = motif.group();
    let k = group.wavevector(&in_space, KBasis::Cell, context)?;
    let to_given = fixed::inverse(&motif.crystal.cell.basis);
    let mut arms = Vec::new();
    for &(coset, _) in &motif.cosets {
        arms.push(
            group
                .cosets
                .image(coset, &k)
                .rebased(&to_given)?
                .fractions(),
        );
    }
    ensure!(
        arms[0][dimension..].iter().all(Rational::is_integer),
        "it lies outside the lattice's own dimensions; give its coefficients"
    );
    Ok(arms)
}

/// Whether a supercell allows all these k: k · t is whole for each of its vectors t.
pub fn allows(matrix: &[Vec<i64>], points: &[[Rational; 3]]) -> bool {
    // Only the fractional part of n k matters, and the remainder keeps the product from
    // overflowing.
    let term = |(&n, k): (&i64, &Rational)| (k * (n % k.denom())).fract();
    iproduct!(matrix, points).all(|(t, k)| t.iter().zip(k).map(term).sum::<Rational>().is_integer())
}
