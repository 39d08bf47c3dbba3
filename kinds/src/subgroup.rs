//! A subgroup as parameters.

use itertools::Itertools;
use seitz_representations::Group;
use seitz_representations::internal::Embedding;
use seitz_sdk::{At, Context, Result, bail, ensure};
use seitz_subgroups::Descent;

/// The subgroup with a name, placed by `transform`. Without one it has the group's own cell if it can, and is otherwise
/// searched for, at `index` or at the least index; several classes are listed in an error.
pub fn placed_subgroup(
    group: &Group,
    name: &str,
    transform: Option<&str>,
    index: Option<usize>,
    time_reversal: bool,
    context: &Context,
) -> Result<(Group, Embedding)> {
    /// A longer list would hide the advice after it.
    const LISTED: usize = 12;
    let placed = Embedding::of(
        group,
        name,
        transform.unwrap_or("a,b,c;0,0,0"),
        time_reversal,
    );
    let has_index = |embedding: &Embedding| index.is_none_or(|index| index == embedding.index());
    if transform.is_some()
        || placed
            .as_ref()
            .is_ok_and(|(_, embedding)| has_index(embedding))
    {
        let (subgroup, embedding) = placed?;
        ensure!(
            has_index(&embedding),
            "`transform` gives the index {}, which is not `index`",
            embedding.index()
        );
        return Ok((subgroup, embedding));
    }
    let mut subgroup = Group::named(name).at("subgroup")?;
    if time_reversal && subgroup.space_group().bns.is_none() {
        subgroup = subgroup.with_time_reversal()?;
    }
    let Descent { index, classes, .. } =
        Descent::find(group.space_group(), subgroup.space_group(), index, context)
            .at("subgroup")?;
    let [only] = &classes[..] else {
        let cells = classes
            .iter()
            .take(LISTED)
            .map(|class| format!("`{}`", group.shown_cell(&subgroup, &class.transform)))
            .join(", ");
        bail!(
            "{subgroup} lies in {group} in {} ways at index {index}; give one as `transform`: {cells}. groups.chains lists them all",
            classes.len()
        )
    };
    context.warn(format!(
        "`transform` is taken as {}, the only class at index {index}",
        group.shown_cell(&subgroup, &only.transform)
    ));
    let embedding = Embedding::new(group.cosets, subgroup.cosets, only.transform)?;
    Ok((subgroup, embedding))
}
