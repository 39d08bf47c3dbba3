//! `groups.subgroups` and `groups.chains`.

use itertools::Itertools;
use seitz_kinds::takes_group;
use seitz_representations::Group;
use seitz_representations::internal::tabulated;
use seitz_sdk::{At, Context, Operation, Result, record};
use seitz_subgroups::{Descent, Maximal, maximal};

takes_group! {
    /// A group's maximal subgroups, one from each conjugacy class.
    pub struct Subgroups {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. The subgroups' cells are then in that setting.
        transform: Option<String>,
        /// The highest index of a subgroup that loses translations. Those beyond 4 are isomorphic to the group, and
        /// never end.
        max_index: usize = 4,
    }
}

takes_group! {
    /// Every chain of maximal subgroups from a group to one type of subgroup, and the classes that they end in.
    pub struct Chains {
        /// The subgroup's number or symbol.
        subgroup: String,
        /// Its index, lost translations included; by default the least that has any.
        index: Option<usize>,
    }
}

record! {
    pub struct Subgroup {
        /// `t` if it keeps every translation, and `k` if it keeps every rotation.
        kind: String,
        /// Its ITA number; for a magnetic group, that with which its BNS number begins.
        number: i64,
        /// Its symbol, or its BNS number.
        symbol: String,
        /// Its index.
        index: usize,
        /// How many subgroups its class has.
        conjugates: usize,
        /// Its default cell in the group's.
        transform: String,
    }
    pub struct MaximalSubgroups {
        /// Those of kind t first, and then by index.
        subgroups: Vec<Subgroup>,
        /// The same, as text.
        summary: String,
    }
    pub struct Class {
        /// One subgroup's cell in the group's, for `irreps.landau` and `irreps.subduce`.
        transform: String,
        /// How many subgroups the class has.
        conjugates: usize,
        /// How many chains end in it.
        chains: usize,
    }
    pub struct Chain {
        /// The groups, from the top.
        symbols: Vec<String>,
        /// The index of each step.
        indices: Vec<usize>,
        /// Each subgroup's default cell in that of the group before it.
        transforms: Vec<String>,
        /// The row of `classes` that it ends in, counted from 0.
        class: usize,
    }
    pub struct Descents {
        /// The subgroup's index.
        index: usize,
        /// The subgroups of that type and index, one from each conjugacy class.
        classes: Vec<Class>,
        /// The chains, through one of each class of maximal subgroups at each step. `plot.chains` draws them.
        chains: Vec<Chain>,
        /// The classes, and the chains of types.
        summary: String,
    }
}

/// In a magnetic group every subgroup has a BNS number, even one without primes.
fn symbol(parent: &Group, step: &Maximal) -> String {
    if parent.space_group().bns.is_some() {
        step.group.as_magnetic()
    } else {
        step.group
    }
    .short_name()
}

impl Operation for Subgroups {
    const NAME: &str = "groups.subgroups";
    type Output = MaximalSubgroups;

    fn run(self, context: &Context) -> Result<MaximalSubgroups> {
        let group = self.given(self.transform.as_deref(), context)?;
        let row = |found: Maximal| Subgroup {
            kind: if found.keeps_lattice { "t" } else { "k" }.into(),
            number: found.group.number.into(),
            symbol: symbol(&group, &found),
            index: found.index,
            conjugates: found.conjugates,
            transform: group.in_setting(&found.transform).to_string(),
        };
        let subgroups = maximal(group.space_group(), self.max_index)
            .at("max_index")?
            .into_iter()
            .map(row)
            .collect_vec();
        let line = |row: &Subgroup| {
            [
                row.kind.clone(),
                row.index.to_string(),
                row.symbol.clone(),
                row.number.to_string(),
                row.conjugates.to_string(),
                row.transform.clone(),
            ]
        };
        let table = tabulated(
            ["kind", "index", "subgroup", "No.", "conjugates", "cell"],
            subgroups.iter().map(line),
        );
        Ok(MaximalSubgroups {
            summary: format!("Maximal subgroups of {group}\n\n{table}"),
            subgroups,
        })
    }
}

impl Operation for Chains {
    const NAME: &str = "groups.chains";
    type Output = Descents;

    fn run(self, context: &Context) -> Result<Descents> {
        let group = self.given(None, context)?;
        let subgroup = Group::named(&self.subgroup).at("subgroup")?;
        let Descent {
            index,
            classes,
            chains,
        } = Descent::find(
            group.space_group(),
            subgroup.space_group(),
            self.index,
            context,
        )?;
        let class = |(at, class): (usize, &seitz_subgroups::Class)| Class {
            transform: group.shown_cell(&subgroup, &class.transform).to_string(),
            conjugates: class.conjugates,
            chains: chains.iter().filter(|chain| chain.class == at).count(),
        };
        let chain = |seitz_subgroups::Chain { steps, class }: &seitz_subgroups::Chain| Chain {
            symbols: [group.space_group().short_name()]
                .into_iter()
                .chain(steps.iter().map(|step| symbol(&group, step)))
                .collect(),
            indices: steps.iter().map(|step| step.index).collect(),
            transforms: steps
                .iter()
                .map(|step| step.transform.to_string())
                .collect(),
            class: *class,
        };
        let classes = classes.iter().enumerate().map(class).collect_vec();
        let chains = chains.iter().map(chain).collect_vec();
        let lines = classes.iter().enumerate().map(|(at, row)| {
            [
                at.to_string(),
                row.conjugates.to_string(),
                row.chains.to_string(),
                row.transform.clone(),
            ]
        });
        let types = chains
            .iter()
            .map(|row| [row.symbols.join(" > "), row.indices.iter().join(" × ")])
            .unique();
        let summary = format!(
            "{group} > {subgroup}, index {index}\n\n{}\n{}",
            tabulated(["class", "conjugates", "chains", "cell"], lines),
            tabulated(["chain", "indices"], types)
        );
        Ok(Descents {
            index,
            classes,
            chains,
            summary,
        })
    }
}
