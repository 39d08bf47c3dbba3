//! The subgroup that `irreps.subduce` and `irreps.landau` are given, by name or by two structures.

use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, Treatment, placed_subgroup};
use seitz_representations::Group;
use seitz_representations::groups::Embedding;
use seitz_sdk::{At, Context, Result, bail, ensure};
use seitz_vibrations::{Action, Leeway};

/// The parameters that say how the symmetry is broken.
pub struct Breaking<'a> {
    pub subgroup: Option<&'a str>,
    pub transform: Option<&'a str>,
    pub index: Option<usize>,
    pub parent: Option<&'a LatticeInput>,
    pub distorted: Option<&'a LatticeInput>,
    pub symprec: Option<f64>,
    pub time_reversal: bool,
}

impl Breaking<'_> {
    /// The subgroup, and its place in `group`.
    pub fn subgroup(&self, group: &Group, context: &Context) -> Result<(Group, Embedding)> {
        // A user may think that `transform` starts from the cell in the file.
        if let Some(cell) = group.in_structure.filter(|cell| !cell.is_identity()) {
            context.warn(format!(
                "`transform` starts from the group's default cell, which is {cell} in the structure's"
            ));
        }
        match (self.subgroup, self.parent, self.distorted, self.transform) {
            (Some(name), _, None, transform) => placed_subgroup(
                group,
                name,
                transform,
                self.index,
                self.time_reversal,
                context,
            ),
            (None, Some(parent), Some(distorted), None) => {
                self.of_structures(group, parent, distorted, context)
            }
            _ => {
                bail!("give `subgroup`, or else `structure` and `distorted` without a `transform`")
            }
        }
    }

    /// The subgroup that the displacements from one structure to another leave.
    fn of_structures(
        &self,
        group: &Group,
        parent: &LatticeInput,
        distorted: &LatticeInput,
        context: &Context,
    ) -> Result<(Group, Embedding)> {
        ensure!(
            self.time_reversal || group.space_group().bns.is_none(),
            "`distorted` needs a `structure` without moments"
        );
        let treatment = Treatment::new(OnMoments::Dropped, OnOccupancies::Dropped);
        let parent = parent
            .take_sites(treatment, self.symprec, context)
            .at("structure")?;
        let distorted = distorted
            .take_sites(treatment, self.symprec, context)
            .at("distorted")?;
        let pairing = Action::new(parent, context)?.pair(distorted, Leeway::USUAL, context);
        let found = pairing.at("distorted")?.embedding;
        ensure!(
            self.index.is_none_or(|index| index == found.index()),
            "`distorted` gives the index {}, which is not `index`",
            found.index()
        );
        // It is placed anew, since with time reversal both groups are grey.
        let number = found.subgroup.group.number.to_string();
        Embedding::of(
            group,
            &number,
            &found.transform.to_string(),
            self.time_reversal,
        )
    }
}
