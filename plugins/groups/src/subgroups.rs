//! `groups.subgroups` and `groups.chains`.

use itertools::Itertools;
use seitz_kinds::{placed_subgroup, takes_group};
use seitz_representations::Group;
use seitz_sdk::{At, Context, Operation, Result, record};
use seitz_subgroups::{Descent, Maximal, maximal};
use seitz_tables::tabulated;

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
        /// The subgroup's cell in the group's, as `modes.decompose` gives it. Only the chains to its class are then listed.
        transform: Option<String>,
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

/// A subgroup's name. In a magnetic group every subgroup has a BNS number, even one without primes.
fn symbol(parent: &Group, subgroup: &Maximal) -> String {
    match parent.space_group().bns {
        Some(_) => subgroup.group.as_magnetic().short_name(),
        None => subgroup.group.short_name(),
    }
}

impl Subgroup {
    fn new(parent: &Group, found: &Maximal) -> Self {
        Self {
            kind: if found.keeps_lattice { "t" } else { "k" }.into(),
            number: found.group.number.into(),
            symbol: symbol(parent, found),
            index: found.index,
            conjugates: found.conjugates,
            transform: parent.in_setting(&found.transform).to_string(),
        }
    }

    fn line(&self) -> [String; 6] {
        [
            self.kind.clone(),
            self.index.to_string(),
            self.symbol.clone(),
            self.number.to_string(),
            self.conjugates.to_string(),
            self.transform.clone(),
        ]
    }
}

impl Operation for Subgroups {
    const NAME: &str = "groups.subgroups";
    type Output = MaximalSubgroups;

    fn run(self, context: &Context) -> Result<MaximalSubgroups> {
        let group = self.given(self.transform.as_deref(), context)?;
        let found = maximal(group.space_group(), self.max_index).at("max_index")?;
        let subgroups = found
            .iter()
            .map(|found| Subgroup::new(&group, found))
            .collect_vec();
        let headings = ["kind", "index", "subgroup", "No.", "conjugates", "cell"];
        let table = tabulated(headings, subgroups.iter().map(Subgroup::line));
        Ok(MaximalSubgroups {
            summary: format!("Maximal subgroups of {group}\n\n{table}"),
            subgroups,
        })
    }
}

impl Chain {
    fn new(top: &Group, chain: &seitz_subgroups::Chain) -> Self {
        let steps = &chain.steps;
        let mut symbols = vec![top.space_group().short_name()];
        symbols.extend(steps.iter().map(|step| symbol(top, step)));
        Self {
            symbols,
            indices: steps.iter().map(|step| step.index).collect(),
            transforms: steps
                .iter()
                .map(|step| step.transform.to_string())
                .collect(),
            class: chain.class,
        }
    }
}

/// The table of classes, and that of the chains which differ in their types of groups.
fn descent_tables(classes: &[Class], chains: &[Chain]) -> String {
    let class_lines = classes.iter().enumerate().map(|(number, row)| {
        [
            number.to_string(),
            row.conjugates.to_string(),
            row.chains.to_string(),
            row.transform.clone(),
        ]
    });
    let chain_lines = chains
        .iter()
        .map(|row| [row.symbols.join(" > "), row.indices.iter().join(" × ")]);
    format!(
        "{}\n{}",
        tabulated(["class", "conjugates", "chains", "cell"], class_lines),
        tabulated(["chain", "indices"], chain_lines.unique())
    )
}

impl Chains {
    /// The subgroup, and the chains to it: at its `transform`, or else in every way.
    fn descent(&self, group: &Group, context: &Context) -> Result<(Group, Descent)> {
        let Some(transform) = self.transform.as_deref() else {
            let subgroup = Group::named(&self.subgroup).at("subgroup")?;
            let descent = Descent::find(
                group.space_group(),
                subgroup.space_group(),
                self.index,
                context,
            )?;
            return Ok((subgroup, descent));
        };
        let (subgroup, embedding) = placed_subgroup(
            group,
            &self.subgroup,
            Some(transform),
            self.index,
            self.time_reversal,
            context,
        )?;
        Ok((subgroup, Descent::to(&embedding, context)?))
    }
}

impl Operation for Chains {
    const NAME: &str = "groups.chains";
    type Output = Descents;

    fn run(self, context: &Context) -> Result<Descents> {
        let group = self.given(None, context)?;
        let (subgroup, descent) = self.descent(&group, context)?;

        let chains = descent
            .chains
            .iter()
            .map(|chain| Chain::new(&group, chain))
            .collect_vec();
        let mut classes = Vec::new();
        for (number, class) in descent.classes.iter().enumerate() {
            classes.push(Class {
                transform: group.shown_cell(&subgroup, &class.transform).to_string(),
                conjugates: class.conjugates,
                chains: chains.iter().filter(|chain| chain.class == number).count(),
            });
        }
        let index = descent.index;
        let tables = descent_tables(&classes, &chains);
        Ok(Descents {
            index,
            classes,
            chains,
            summary: format!("{group} > {subgroup}, index {index}\n\n{tables}"),
        })
    }
}
