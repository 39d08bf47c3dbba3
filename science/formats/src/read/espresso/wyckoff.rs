//! `space_group` with `crystal_sg`: the inequivalent atoms, in the conventional cell of International Tables A.

use super::bravais::primitive;
use super::cards::{Card, fields, vector};
use super::namelist::Namelist;
use crate::read::text::Span;
use itertools::Itertools;
use moyo::data::{self, HallSymbolEntry};
use seitz_base::Result;
use seitz_math::{exact::to_float, fixed};
use seitz_symmetry::search::{separation, wrapped};
use seitz_symmetry::{Lattice, linear_form};

/// Images this close, in Å, are one atom, whose position was rounded.
const SAME_SITE: f64 = 0.01;
/// With the 48 images of each, far more atoms than pw.x can run.
const MAX_SITES: usize = 10_000;
/// The rhombohedral cell in the hexagonal one, obverse, as rows in thirds.
const OBVERSE: [[i32; 3]; 3] = [[2, 1, 1], [-1, 1, 1], [-1, -2, 1]];

pub struct Setting {
    entry: HallSymbolEntry,
    pub ibrav: i32,
}

impl Setting {
    /// pw.x's defaults are unique axis c, origin choice 1 and rhombohedral axes.
    pub fn of(system: &Namelist) -> Result<Option<Self>> {
        let Some(typed) = system.get("space_group").filter(|group| group.text != "0") else {
            return Ok(None);
        };
        let number = typed
            .text
            .parse()
            .ok()
            .filter(|number| (1..=230).contains(number));
        let number: i32 = number.ok_or_else(|| typed.unexpected("a space_group from 1 to 230"))?;
        let unique_b = system.truth("uniqueb")? == Some(true);
        let entries = (1..)
            .map_while(data::hall_symbol_entry)
            .filter(|entry| entry.number == number)
            .collect_vec();
        let letter = entries[0].hm_short.chars().next();
        // With unique axis c, pw.x has the glide along b and the centring B.
        let codes: &[&str] = match (number, letter) {
            (3..=15, _) if unique_b => &["b", "b1"],
            (3..=15, Some('C')) => &["-c1", "c2"],
            (3..=15, _) => &["c", "c3"],
            (_, Some('R')) if system.truth("rhombohedral")? == Some(false) => &["H"],
            (_, Some('R')) => &["R"],
            _ if system.number("origin_choice")? == Some(2.0) => &["2"],
            _ => &["1"],
        };
        let chosen = codes
            .iter()
            .find_map(|code| entries.iter().find(|entry| entry.setting == *code));
        let entry = chosen.unwrap_or(&entries[0]).clone();
        let ibrav = match (number, letter) {
            (..=2, _) => 14,
            (..=15, Some('P')) => {
                if unique_b {
                    -12
                } else {
                    12
                }
            }
            (..=15, _) => {
                if unique_b {
                    -13
                } else {
                    13
                }
            }
            (..=74, Some('P')) => 8,
            (..=74, Some('C')) => 9,
            (..=74, Some('A')) => 91,
            (..=74, Some('F')) => 10,
            (..=74, _) => 11,
            (..=142, Some('P')) => 6,
            (..=142, _) => 7,
            (_, Some('R')) => 5,
            (..=194, _) => 4,
            (_, Some('P')) => 1,
            (_, Some('F')) => 2,
            _ => 3,
        };
        Ok(Some(Self { entry, ibrav }))
    }

    /// Every atom of the cell of `ibrav`: the row that it comes from, and its position.
    pub fn filled(&self, card: &Card, lattice: &Lattice) -> Result<Vec<(usize, Vec<f64>)>> {
        if card.unit != "crystal_sg" {
            return Err(card
                .heading
                .unexpected("ATOMIC_POSITIONS crystal_sg, since space_group is given"));
        } else if card.rows.len() > MAX_SITES {
            return Err(card.heading.error(format_args!(
                "there are more sites than the limit of {MAX_SITES}"
            )));
        }
        let operations = data::operations_from_number(
            self.entry.number,
            data::Setting::HallNumber(self.entry.hall_number),
            false,
        )?;
        let cell = if self.entry.setting == "H" {
            fixed::map(&OBVERSE, |n| f64::from(n) / 3.0)
        } else {
            primitive(self.ibrav)
        };
        let to_cell = fixed::inverse(&cell);
        let basis = lattice.matrix();
        let mut atoms = Vec::new();
        for (index, row) in card.rows.iter().enumerate() {
            let site = self.site(*row)?;
            let mut orbit = Vec::new();
            for operation in &operations {
                let turned = fixed::times_column(
                    &fixed::map(&operation.rotation_as_array(), f64::from),
                    &site,
                );
                let image = wrapped(fixed::row_times(
                    &fixed::add(&turned, &operation.translation.into()),
                    &to_cell,
                ));
                if orbit
                    .iter()
                    .all(|known| separation(known, &image, &basis) > SAME_SITE)
                {
                    orbit.push(image);
                }
            }
            atoms.extend(orbit.into_iter().map(|image| (index, image.into())));
        }
        Ok(atoms)
    }

    /// `O 0.3 0.3 0`, or a Wyckoff position with its free parameters, as in `O 4f 0.3`.
    fn site(&self, row: Span) -> Result<[f64; 3]> {
        let mut fields = fields(row).skip(1);
        let Some(label) = fields
            .next()
            .filter(|label| label.text.ends_with(|c: char| c.is_ascii_alphabetic()))
        else {
            return vector(row, 1, "a position");
        };
        let mut positions = data::iter_wyckoff_positions_from_hall_number(self.entry.hall_number);
        // On rhombohedral axes the multiplicities are a third of those on hexagonal ones, so the letter decides.
        let found = positions.find(|position| {
            label
                .text
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .chars()
                .eq([position.letter])
        });
        let found = found.ok_or_else(|| {
            label.unexpected(&format!(
                "a Wyckoff position of group {}",
                self.entry.number
            ))
        })?;
        let forms: Vec<_> = found
            .coordinates
            .split(',')
            .map(|form| linear_form(form, ['x', 'y', 'z']).map(|form| form.map(to_float)))
            .try_collect()?;
        let mut values = [0.0, 0.0, 0.0, 1.0];
        for free in (0..3).filter(|&free| forms.iter().any(|form| form[free] != 0.0)) {
            let missing = || {
                row.error(format_args!(
                    "the position {} is {}, and a parameter is missing",
                    label.text, found.coordinates
                ))
            };
            values[free] = fields
                .next()
                .ok_or_else(missing)?
                .expression("a position")?;
        }
        Ok([0, 1, 2].map(|axis| fixed::dot(&forms[axis], &values)))
    }
}
