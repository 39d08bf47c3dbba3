//! The subgroup that `irreps.subduce` and `irreps.landau` are given, by name or by two structures.

use seitz_kinds::{LatticeInput, placed_subgroup};
use seitz_representations::Group;
use seitz_representations::internal::Embedding;
use seitz_sdk::{At, Context, Result, bail, ensure};
use seitz_vibrations::{Action, Leeway};

pub struct Breaking<'a> {
    pub subgroup: Option<&'a str>,
    pub transform: Option<&'a str>,
    pub index: Option<usize>,
    pub structures: [Option<&'a LatticeInput>; 2],
    pub symprec: Option<f64>,
    pub time_reversal: bool,
}

impl Breaking<'_> {
    pub fn subgroup(&self, group: &Group, context: &Context) -> Result<(Group, Embedding)> {
        // A user may think that `transform` starts from the cell in the file.
        if let Some(cell) = group.in_structure.filter(|cell| !cell.is_identity()) {
            context
                .warn(format!("`transform` starts from the group's default cell, which is {cell} in the structure's"));
        }
        match (self.subgroup, self.structures, self.transform) {
            (Some(name), [_, None], _) => placed_subgroup(
                group,
                name,
                self.transform,
                self.index,
                self.time_reversal,
                context,
            ),
            (None, [Some(parent), Some(distorted)], None) => {
                ensure!(
                    self.time_reversal || group.space_group().bns.is_none(),
                    "`distorted` needs structures without moments"
                );
                let action = Action::new(
                    parent.sites(self.symprec, context).at("structure")?,
                    context,
                )?;
                let sites = distorted.sites(self.symprec, context).at("distorted")?;
                let found = action
                    .pair(sites, Leeway::USUAL, context)
                    .at("distorted")?
                    .embedding;
                Embedding::of(
                    group,
                    &found.subgroup.group.number.to_string(),
                    &found.transform.to_string(),
                    self.time_reversal,
                )
            }
            _ => {
                bail!("give `subgroup`, or else `structure` and `distorted` without a `transform`")
            }
        }
    }
}
