//! `groups.wyckoff` and `groups.splitting`.

use itertools::Itertools;
use seitz_kinds::{placed_subgroup, takes_group};
use seitz_math::fixed;
use seitz_representations::internal::{direct_sum, tabulated};
use seitz_sdk::{At, Context, Operation, Result, ensure, record};
use seitz_symmetry::{Locus, centrings};

/// The most primitive cells in the cell of a setting.
const MAX_CELLS: usize = 64;

takes_group! {
    /// A group's Wyckoff positions, the general one first.
    ///
    /// A magnetic group has the letters and site symmetries of the space group that is left without its primes.
    pub struct Wyckoff {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. The site symmetries stay oriented as in the
        /// default one.
        transform: Option<String>,
    }
}

takes_group! {
    /// How each Wyckoff position of a group splits in a subgroup.
    pub struct Splitting {
        /// The subgroup's number or symbol.
        subgroup: String,
        /// The subgroup's cell in the group's. Without it, the subgroup has the group's own cell if it can, and is
        /// otherwise searched for.
        transform: Option<String>,
        /// The subgroup's index, for that search; by default the least.
        index: Option<usize>,
    }
}

record! {
    pub struct Position {
        /// Its letter. The 27th of Pmmm, which International Tables call α, is `A`.
        letter: String,
        /// How many points the cell holds.
        multiplicity: usize,
        /// The oriented symbol of the site's point group.
        site_symmetry: String,
        /// 0 for a point, 1 for a line, 2 for a plane and 3 for the general position.
        free_parameters: usize,
        /// All the points of the cell, as `x,y,z`.
        coordinates: Vec<String>,
    }
    pub struct Positions {
        /// From the general position to `a`.
        positions: Vec<Position>,
        /// The same, as text.
        summary: String,
    }
    pub struct Part {
        /// The subgroup's position, such as `4e`.
        position: String,
        /// Its site symmetry.
        site_symmetry: String,
        /// One point of it in the subgroup's default cell, in terms of the x, y and z of the group's position.
        point: String,
    }
    pub struct Split {
        /// The group's position, such as `3c`.
        position: String,
        /// Its first point, in the group's default cell.
        point: String,
        /// The subgroup's orbits that it falls into.
        parts: Vec<Part>,
    }
    pub struct Splits {
        /// The subgroup's index.
        index: usize,
        /// Its cell in the group's.
        transform: String,
        /// One row for each position of the group.
        splittings: Vec<Split>,
        /// The same, as text.
        summary: String,
    }
}

impl Operation for Wyckoff {
    const NAME: &str = "groups.wyckoff";
    type Output = Positions;

    fn run(self, context: &Context) -> Result<Positions> {
        /// How many points a line of the summary has.
        const PER_LINE: usize = 4;
        let group = self.given(self.transform.as_deref(), context)?;
        let own = group.space_group();
        let into = group.setting.map(|setting| setting.inverse());
        let primitive = own
            .cell()
            .map(|vector| into.map_or(vector, |into| fixed::times_column(&into.basis, &vector)));
        let is_whole = fixed::inverse(&primitive)
            .as_flattened()
            .iter()
            .all(|entry| entry.is_integer());
        ensure!(
            is_whole,
            "the vectors of `transform` are not translations of {own}"
        );
        let shifts = centrings(&primitive, MAX_CELLS).at("transform")?;
        let cosets = group.shown_operations(&(0..own.cosets.len()).collect_vec());
        let position = |position: &seitz_symmetry::Wyckoff| {
            let orbit = into
                .map_or(position.first, |into| {
                    position.first.carried(&into).renamed()
                })
                .orbit(&cosets, &shifts);
            Position {
                letter: position.letter.into(),
                multiplicity: orbit.len(),
                site_symmetry: position.site_symmetry.into(),
                free_parameters: position.first.free_parameters(),
                coordinates: orbit.iter().map(Locus::to_string).collect(),
            }
        };
        let positions = own.wyckoff_positions()?.iter().map(position).collect_vec();
        let lines = positions.iter().flat_map(|row| {
            let heads = [[
                format!("{}{}", row.multiplicity, row.letter),
                row.site_symmetry.clone(),
            ]]
            .into_iter()
            .chain(std::iter::repeat(Default::default()));
            let points = row.coordinates[..row.multiplicity / shifts.len()].chunks(PER_LINE);
            heads.zip(points).map(|([name, site], points)| {
                [
                    name,
                    site,
                    points.iter().map(|point| format!("({point})")).join(" "),
                ]
            })
        });
        let added = shifts
            .iter()
            .filter(|_| shifts.len() > 1)
            .map(|shift| format!(" ({})+", shift.iter().join(",")))
            .join("");
        let summary = format!(
            "{group}{added}\n\n{}",
            tabulated(["position", "site", "coordinates"], lines)
        );
        Ok(Positions { positions, summary })
    }
}

impl Operation for Splitting {
    const NAME: &str = "groups.splitting";
    type Output = Splits;

    fn run(self, context: &Context) -> Result<Splits> {
        let group = self.given(None, context)?;
        let (subgroup, embedding) = placed_subgroup(
            &group,
            &self.subgroup,
            self.transform.as_deref(),
            self.index,
            self.time_reversal,
            context,
        )?;
        let part = |part: seitz_subgroups::Part| Part {
            position: part.position.to_string(),
            site_symmetry: part.position.site_symmetry.into(),
            point: part.point.to_string(),
        };
        let split = |position: &seitz_symmetry::Wyckoff| {
            let parts = seitz_subgroups::splitting(&embedding, position)?
                .into_iter()
                .map(part)
                .collect();
            Ok(Split {
                position: position.to_string(),
                point: position.first.to_string(),
                parts,
            })
        };
        let splittings = group
            .space_group()
            .wyckoff_positions()?
            .iter()
            .map(split)
            .collect::<Result<Vec<_>>>()?;
        let line = |split: &Split| {
            let names = split
                .parts
                .iter()
                .map(|part| &part.position)
                .dedup_with_count();
            let names = names
                .map(|(count, name)| {
                    if count > 1 {
                        format!("{count}×{name}")
                    } else {
                        name.clone()
                    }
                })
                .collect_vec();
            [
                split.position.clone(),
                split.point.clone(),
                direct_sum(names.iter().map(|name| (name.as_str(), 1))),
            ]
        };
        let index = embedding.index();
        let transform = group
            .shown_cell(&subgroup, &embedding.transform)
            .to_string();
        let table = tabulated(
            ["position", "point", "in the subgroup"],
            splittings.iter().map(line),
        );
        Ok(Splits {
            summary: format!("{group} > {subgroup} at {transform}, index {index}\n\n{table}"),
            index,
            transform,
            splittings,
        })
    }
}
