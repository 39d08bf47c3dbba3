//! A subgroup as parameters.

use itertools::Itertools;
use seitz_representations::Group;
use seitz_representations::groups::Embedding;
use seitz_sdk::{At, Context, Result, bail, ensure};
use seitz_subgroups::{Class, Descent};

/// The subgroup with a name, placed by `transform`. Without one it has the group's own cell if it
/// can, and is otherwise searched for, at `index` or at the least index; several classes are listed
/// in an error.
pub fn placed_subgroup(
    group: &Group,
    name: &str,
    transform: Option<&str>,
    index: Option<usize>,
    time_reversal: bool,
    context: &Context,
) -> Result<(Group, Embedding)> {
    let has_index = |embedding: &Embedding| index.is_none_or(|index| index == embedding.index());
    if let Some(transform) = transform {
        let (subgroup, embedding) = Embedding::of(group, name, transform, time_reversal)?;
        ensure!(
            has_index(&embedding),
            "`transform` gives the index {}, which is not `index`",
            embedding.index()
        );
        return Ok((subgroup, embedding));
    }
    if let Ok((subgroup, embedding)) = Embedding::of(group, name, "a,b,c;0,0,0", time_reversal)
        && has_index(&embedding)
    {
        return Ok((subgroup, embedding));
    }
    let mut subgroup = Group::named(name).at("subgroup")?;
    if time_reversal && subgroup.space_group().bns.is_none() {
        subgroup = subgroup.with_time_reversal()?;
    }
    let embedding = only_embedding(group, &subgroup, index, context)?;
    Ok((subgroup, embedding))
}

/// The one way in which a subgroup lies in a group, up to conjugacy. A warning names it.
fn only_embedding(
    group: &Group,
    subgroup: &Group,
    index: Option<usize>,
    context: &Context,
) -> Result<Embedding> {
    /// A longer list would hide the advice after it.
    const LISTED: usize = 12;
    let descent = Descent::find(group.space_group(), subgroup.space_group(), index, context)
        .at("subgroup")?;
    let Descent { index, classes, .. } = descent;
    let shown = |class: &Class| group.shown_cell(subgroup, &class.transform);
    let [only] = &classes[..] else {
        let cells = classes.iter().take(LISTED).map(shown).join("`, `");
        bail!(
            "{subgroup} lies in {group} in {} ways at index {index}; give one as `transform`: \
             `{cells}`. groups.chains lists them all",
            classes.len()
        )
    };
    context.warn(format!(
        "`transform` is taken as {}, the only class at index {index}",
        shown(only)
    ));
    Embedding::new(group.cosets, subgroup.cosets, only.transform)
}
