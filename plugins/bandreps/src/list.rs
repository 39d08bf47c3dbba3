//! `bandreps.list`, `bandreps.induce` and `bandreps.kpoints`.

use crate::text::{written_group, written_irreps};
use itertools::Itertools;
use seitz_band_topology::{BandRep, Points, Site, Table};
use seitz_kinds::takes_group;
use seitz_sdk::{At, Context, Either, Error, Map, Operation, Result, ensure, record, unknown_name};
use seitz_tables::tabulated;

/// Far more than any atom has; the time to try a splitting grows quickly with them.
const MAX_ORBITALS: usize = 100;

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

/// A line for each band representation, whose rows are `rows`.
fn written(table: &Table, bandreps: &[BandRep], rows: &[Row]) -> String {
    let mut lines = Vec::new();
    for (bandrep, row) in bandreps.iter().zip(rows) {
        lines.push([
            bandrep.to_string(),
            row.site_symmetry.clone(),
            row.dim.to_string(),
            if row.splits { "yes" } else { "no" }.into(),
            written_irreps(&table.points, &bandrep.counts),
        ]);
    }
    tabulated(["orbital", "site", "bands", "splits", "irreps"], lines)
}

/// The site of a position, which is named as `2c` or as `c`.
fn site_named<'a>(table: &'a Table, wanted: &str) -> Result<&'a Site> {
    let names = table
        .sites
        .iter()
        .map(|site| site.wyckoff.to_string())
        .collect_vec();
    let is_wanted =
        |name: &String| name == wanted || name.trim_start_matches(char::is_numeric) == wanted;
    match names.iter().position(is_wanted) {
        Some(place) => Ok(&table.sites[place]),
        None => Err(Error::new(unknown_name(
            "position",
            wanted,
            names.iter().map(String::as_str),
        ))),
    }
}

impl Operation for List {
    const NAME: &str = "bandreps.list";
    const CITE: &[&str] = &["Po et al. 2017, Nat. Commun. 8, 50"];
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
    const VERSION: i64 = 2;
    type Output = Induced;

    fn run(self, context: &Context) -> Result<Induced> {
        let group = self.given(None, context)?;
        let table = Table::new(&group, self.spinor)?;
        let site = site_named(&table, &self.wyckoff).at("wyckoff")?;
        let orbitals = self.orbitals.as_slice();
        ensure!(
            (1..=MAX_ORBITALS).contains(&orbitals.len()),
            "give from 1 to {MAX_ORBITALS} orbitals"
        );
        if group
            .setting
            .or(group.in_structure)
            .is_some_and(|cell| !cell.is_identity())
        {
            context.warn(format!(
                "Wyckoff letters, and the x, y and z of orbitals, are those of the default cell of \
                 {}, which is not the one that was given",
                group.space_group()
            ));
        }
        let character = site.character_of(orbitals).at("orbitals")?;
        let own = Table::induce(&table.points, site, (orbitals.join(","), character));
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
