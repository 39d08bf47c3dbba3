//! Order parameters as parameters.

use seitz_representations::landau::RealStar;
use seitz_representations::little_groups::spelling;
use seitz_representations::{Group, KBasis, KInput};
use seitz_sdk::{At, Context, Either, Result, record};

record! {
    /// An irrep with its wavevector.
    pub struct IrrepAt {
        /// Three coefficients, or the label of a point.
        k: KInput,
        /// The irrep's label.
        irrep: String,
    }
}

/// A label at a point, such as `R4+`, or a label with its k.
pub type IrrepInput = Either<String, IrrepAt>;

/// The real irreps at k, and the place of the one with this label. Without a k, the label's letters
/// name the point.
pub fn real_irrep(
    group: &Group,
    k: Option<&KInput>,
    label: &str,
    basis: KBasis,
    context: &Context,
) -> Result<(RealStar, usize)> {
    let letters = spelling(label)
        .chars()
        .take_while(char::is_ascii_alphabetic)
        .collect();
    let named_point = KInput::Second(letters);
    let k = group
        .wavevector(k.unwrap_or(&named_point), basis, context)
        .at("k")?;
    let star = RealStar::new(group.cosets, k, true)?;
    let place = star.position(label).at("irrep")?;
    Ok((star, place))
}

/// [`real_irrep`] for each of a list.
pub fn real_irreps(
    group: &Group,
    given: &[IrrepInput],
    basis: KBasis,
    context: &Context,
) -> Result<Vec<(RealStar, usize)>> {
    /// More than any coupling in the literature; the work grows with the square of their dimension.
    const MOST: usize = 12;
    seitz_sdk::ensure!(
        given.len() <= MOST,
        "there are more than the limit of {MOST} irreps"
    );
    let one = |input: &IrrepInput| match input {
        Either::First(label) => real_irrep(group, None, label, basis, context),
        Either::Second(IrrepAt { k, irrep }) => real_irrep(group, Some(k), irrep, basis, context),
    };
    given
        .iter()
        .enumerate()
        .map(|(at, input)| one(input).at_item(at))
        .collect()
}
