//! `bandreps.list`, `bandreps.induce` and `bandreps.kpoints`.

use itertools::Itertools;
use seitz_band_topology::{BandRep, Points, Table};
use seitz_kinds::takes_group;
use seitz_representations::internal::tabulated;
use seitz_sdk::{At, Context, Either, Error, Map, Operation, Result, record, unknown_name};

takes_group! {
    /// The elementary band representations of a space group or magnetic group, and its indicator group.
    pub struct List {
        /// Another setting, as its cell in the group's. Labels and letters are always those of the default one.
        transform: Option<String>,
    }
}

takes_group! {
    /// The band representation of some orbitals on one Wyckoff position.
    pub struct Induce {
        /// The position's letter, with or without its multiplicity: `c` or `2c`.
        wyckoff: String,
        /// Shells (s, p, d, f), orbitals such as pz and dx2-y2 with x along a and z along c, or irreps of the site's group.
        orbitals: Either<String, Vec<String>>,
    }
}

takes_group! {
    /// The k at which `bandreps.analyse` needs the irreps. For a `structure` they are dual to its cell, as DFT codes take them.
    pub struct Kpoints {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k is then in that setting.
        transform: Option<String>,
    }
}

record! {
    pub struct Row {
        /// The site's Wyckoff letter.
        wyckoff: String,
        /// Its multiplicity in the conventional cell.
        multiplicity: usize,
        /// Its site symmetry.
        site_symmetry: String,
        /// The irrep of the site's group: Mulliken's label or, with `spinor`, that at Γ of its symmorphic group.
        site_irrep: String,
        /// The number of bands.
        dim: i64,
        /// The multiplicity of each irrep of the unitary little groups, over all maximal k.
        irreps: Map<i64>,
        /// Whether the compatibility relations let it fall into isolated groups of bands.
        splits: bool,
    }
    pub struct Listed {
        /// The elementary band representations.
        bandreps: Vec<Row>,
        /// The orders of the indicator group's cyclic factors; none if it is trivial.
        indicator_group: Vec<i64>,
        /// The same, as text.
        summary: String,
    }
    pub struct Induced {
        /// The band representation.
        bandrep: Row,
        /// Whether it has the irreps of an elementary one.
        elementary: bool,
        /// The same, as text.
        summary: String,
    }
    pub struct Needed {
        /// The points' names.
        labels: Vec<String>,
        /// Their coefficients, for `kgrid.write`.
        kpoints: Vec<[f64; 3]>,
        /// A weight of 1 for each.
        weights: Vec<i64>,
    }
}

/// `Z2 × Z4`.
pub fn written_group(orders: &[i64]) -> String {
    if orders.is_empty() {
        "trivial".into()
    } else {
        orders.iter().map(|order| format!("Z{order}")).join(" × ")
    }
}

/// `GM1+ + 2 GM4-; X1`: the irreps, point by point.
pub fn written_irreps(points: &Points, counts: &[i64]) -> String {
    let at_point = |columns: &std::ops::Range<usize>, irreps: &[seitz_representations::Irrep]| {
        let labels = irreps.iter().map(|irrep| irrep.label.as_str());
        seitz_representations::internal::direct_sum(
            labels
                .zip(counts[columns.clone()].iter().map(|&n| n as usize))
                .filter(|(_, n)| *n > 0),
        )
    };
    points
        .all
        .iter()
        .map(|point| at_point(&point.columns, &point.little.irreps))
        .join("; ")
}

fn row(table: &Table, own: &BandRep) -> Row {
    Row {
        wyckoff: own.wyckoff.letter.into(),
        multiplicity: own.wyckoff.multiplicity,
        site_symmetry: own.wyckoff.site_symmetry.into(),
        site_irrep: own.site_irrep.clone(),
        dim: table.points.dim(&own.counts),
        irreps: Map(table.points.labelled(&own.counts)),
        splits: table.can_split(&own.counts),
    }
}

fn written(table: &Table, bandreps: &[BandRep], rows: &[Row]) -> String {
    let line = |(own, row): (&BandRep, &Row)| {
        [
            own.to_string(),
            row.site_symmetry.clone(),
            row.dim.to_string(),
            if row.splits { "yes" } else { "no" }.into(),
            written_irreps(&table.points, &own.counts),
        ]
    };
    tabulated(
        ["orbital", "site", "bands", "splits", "irreps"],
        bandreps.iter().zip(rows).map(line),
    )
}

impl Operation for List {
    const NAME: &str = "bandreps.list";
    type Output = Listed;

    fn run(self, context: &Context) -> Result<Listed> {
        let group = self.given(self.transform.as_deref(), context)?;
        let table = Table::new(&group, self.spinor)?;
        let bandreps = table
            .elementary
            .iter()
            .map(|own| row(&table, own))
            .collect_vec();
        let indicator_group = table.indicator_group();
        let summary = format!(
            "{group}: the indicator group is {}\n\n{}",
            written_group(&indicator_group),
            written(&table, &table.elementary, &bandreps)
        );
        Ok(Listed {
            bandreps,
            indicator_group,
            summary,
        })
    }
}

impl Operation for Induce {
    const NAME: &str = "bandreps.induce";
    type Output = Induced;

    fn run(self, context: &Context) -> Result<Induced> {
        let table = Table::new(&self.given(None, context)?, self.spinor)?;
        let names = table
            .sites
            .iter()
            .map(|site| site.wyckoff.to_string())
            .collect_vec();
        let place = names.iter().position(|name| {
            *name == self.wyckoff || name.trim_start_matches(char::is_numeric) == self.wyckoff
        });
        let unknown = || {
            Error::new(unknown_name(
                "position",
                &self.wyckoff,
                names.iter().map(String::as_str),
            ))
            .at("wyckoff")
        };
        let site = &table.sites[place.ok_or_else(unknown)?];
        let orbitals = self.orbitals.as_slice();
        seitz_sdk::ensure!(
            (1..=100).contains(&orbitals.len()),
            "give from 1 to 100 orbitals"
        );
        let own = Table::induce(
            &table.points,
            site,
            (
                orbitals.join(","),
                site.character_of(orbitals).at("orbitals")?,
            ),
        );
        let bandrep = row(&table, &own);
        let elementary = table
            .elementary
            .iter()
            .any(|known| known.counts == own.counts);
        Ok(Induced {
            summary: written(&table, &[own], std::slice::from_ref(&bandrep)),
            bandrep,
            elementary,
        })
    }
}

impl Operation for Kpoints {
    const NAME: &str = "bandreps.kpoints";
    type Output = Needed;

    fn run(self, context: &Context) -> Result<Needed> {
        let group = self.given(self.transform.as_deref(), context)?;
        let points = Points::new(&group, self.spinor)?;
        Ok(Needed {
            labels: points.all.iter().map(|point| point.name()).collect(),
            kpoints: points.in_cell(&group)?,
            weights: vec![1; points.all.len()],
        })
    }
}
