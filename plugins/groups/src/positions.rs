//! `groups.wyckoff` and `groups.splitting`.

use itertools::Itertools;
use seitz_kinds::{placed_subgroup, takes_group};
use seitz_sdk::{Context, Operation, Result, record};
use seitz_subgroups::{WyckoffSetting, splitting};
use seitz_symmetry::Locus;
use seitz_tables::tabulated;

/// How many points a line of the summary has.
const POINTS_PER_LINE: usize = 4;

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

/// The points of each position, but for those that one of `centrings` translations gives.
fn position_table(positions: &[Position], centrings: usize) -> String {
    let mut lines = Vec::new();
    for row in positions {
        // Only a position's first line names it.
        let mut name = format!("{}{}", row.multiplicity, row.letter);
        let mut site = row.site_symmetry.clone();
        for points in row.coordinates[..row.multiplicity / centrings].chunks(POINTS_PER_LINE) {
            let points = points.iter().map(|point| format!("({point})")).join(" ");
            lines.push([std::mem::take(&mut name), std::mem::take(&mut site), points]);
        }
    }
    tabulated(["position", "site", "coordinates"], lines)
}

impl Operation for Wyckoff {
    const NAME: &str = "groups.wyckoff";
    type Output = Positions;

    fn run(self, context: &Context) -> Result<Positions> {
        let group = self.given(self.transform.as_deref(), context)?;
        let setting = WyckoffSetting::of(&group)?;
        let mut positions = Vec::new();
        for position in group.space_group().wyckoff_positions()? {
            let points = setting.points(position);
            positions.push(Position {
                letter: position.letter.into(),
                multiplicity: points.len(),
                site_symmetry: position.site_symmetry.into(),
                free_parameters: position.first.free_parameters(),
                coordinates: points.iter().map(Locus::to_string).collect(),
            });
        }

        let centrings = setting.centrings();
        let mut summary = group.to_string();
        if centrings.len() > 1 {
            for translation in centrings {
                summary += &format!(" ({})+", translation.iter().join(","));
            }
        }
        summary += "\n\n";
        summary += &position_table(&positions, centrings.len());
        Ok(Positions { positions, summary })
    }
}

impl From<seitz_subgroups::Part> for Part {
    fn from(part: seitz_subgroups::Part) -> Self {
        Self {
            position: part.position.to_string(),
            site_symmetry: part.position.site_symmetry.into(),
            point: part.point.to_string(),
        }
    }
}

impl Split {
    /// Its line in the summary, whose last cell reads like `4a + 2×8h`. The `point` is in the user's setting.
    fn line(&self, point: String) -> [String; 3] {
        let counted = self
            .parts
            .iter()
            .map(|part| &part.position)
            .dedup_with_count();
        let mut terms = counted.map(|(count, position)| match count {
            1 => position.clone(),
            _ => format!("{count}×{position}"),
        });
        [self.position.clone(), point, terms.join(" + ")]
    }
}

impl Operation for Splitting {
    const NAME: &str = "groups.splitting";
    const VERSION: i64 = 2;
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
        let setting = WyckoffSetting::of(&group)?;
        let mut splittings = Vec::new();
        let mut lines = Vec::new();
        for position in group.space_group().wyckoff_positions()? {
            let parts = splitting(&embedding, position)?;
            let split = Split {
                position: position.to_string(),
                point: position.first.to_string(),
                parts: parts.into_iter().map(Part::from).collect(),
            };
            lines.push(split.line(setting.points(position)[0].to_string()));
            splittings.push(split);
        }
        let index = embedding.index();
        let transform = group
            .shown_cell(&subgroup, &embedding.transform)
            .to_string();
        let headings = ["position", "point", "in the subgroup"];
        let table = tabulated(headings, lines);
        Ok(Splits {
            summary: format!("{group} > {subgroup} at {transform}, index {index}\n\n{table}"),
            index,
            transform,
            splittings,
        })
    }
}
