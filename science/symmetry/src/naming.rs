//! The group and the setting that a name stands for.

use crate::space_group::{cell_twelfths, expand};
use crate::{AnySetting, SpaceGroup, Transform, symbol};
use itertools::Itertools;
use moyo::data::{self, MagneticHallSymbol, Setting};
use seitz_math::{Rational, Result, fixed, invalid, require};

impl SpaceGroup {
    /// The group with a number, a BNS number or a symbol; and, unless that names the default setting, the default cell
    /// in the coordinates of the setting that it names, as for `Pbnm`, `P21/n`, `Fd-3m:1` or `R-3m:R`.
    pub fn named(name: &str) -> Result<(&'static Self, Option<Transform>)> {
        if let Some(group) = name
            .parse()
            .ok()
            .or_else(|| symbol::schoenflies_number(name))
            .and_then(Self::numbered)
        {
            return Ok((group, None));
        }
        require!(
            !name.contains(['\'', '′']),
            "give a magnetic group by its BNS number, such as 62.448, not as `{name}`"
        );
        let (stem, choice) = symbol::split_choice(name);
        let halls = if stem.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
            if stem.contains('.') {
                return Ok((Self::with_bns(name.trim())?, None));
            }
            let group = stem.parse().ok().and_then(Self::numbered);
            let group = group.ok_or_else(|| {
                invalid!("there is no space group `{stem}`: they are numbered from 1 to 230")
            })?;
            if choice.is_none() {
                return Ok((group, None));
            }
            (1..)
                .map_while(data::hall_symbol_entry)
                .filter(|entry| entry.number == group.number)
                .collect_vec()
        } else {
            symbol::hall_numbers(stem)
                .into_iter()
                .filter_map(data::hall_symbol_entry)
                .collect()
        };
        let unknown = || {
            invalid!(
                "unknown space group `{stem}`; the nearest are {}",
                symbol::nearest_symbols(stem, 3).join(", ")
            )
        };
        let is_default = |entry: &data::HallSymbolEntry| {
            Setting::Standard.hall_number(entry.number) == Some(entry.hall_number)
        };
        let first = halls.first().ok_or_else(unknown)?;
        let entry = match choice {
            None => {
                let second_origin = halls.iter().find(|entry| entry.setting.starts_with('2'));
                halls
                    .iter()
                    .find(|entry| is_default(entry))
                    .or(second_origin)
                    .unwrap_or(first)
            }
            Some(choice) => halls
                .iter()
                .find(|entry| {
                    entry
                        .setting
                        .to_lowercase()
                        .starts_with(&choice.to_lowercase())
                })
                .ok_or_else(|| {
                    let known = halls
                        .iter()
                        .map(|entry| entry.setting)
                        .filter(|setting| !setting.is_empty())
                        .join(", ");
                    invalid!(
                        "`{stem}` has no setting `{choice}`; it has {}",
                        if known.is_empty() { "only one" } else { &known }
                    )
                })?,
        };
        if is_default(entry) {
            return Ok((Self::numbered(entry.number).ok_or_else(unknown)?, None));
        }
        let hall = MagneticHallSymbol::new(entry.hall_symbol).ok_or_else(unknown)?;
        let cell = fixed::map(&cell_twelfths(hall.centering), |entry| {
            Rational::new(entry, 12)
        });
        let (group, transform) = AnySetting::new(&cell, &expand(&hall)[0])?.identify()?;
        Ok((group, Some(transform)))
    }

    fn with_bns(bns: &str) -> Result<&'static Self> {
        let found = Self::magnetic_types().find(|kind| kind.bns_number == bns);
        found
            .and_then(|kind| Self::magnetic(kind.uni_number))
            .ok_or_else(|| {
                let number = bns.split('.').next().and_then(|number| number.parse().ok());
                let family = Self::magnetic_types()
                    .filter(|kind| Some(kind.number) == number)
                    .collect_vec();
                match family.first().zip(family.last()) {
                    Some((first, last)) => {
                        invalid!(
                            "there is no BNS number `{bns}`; its family runs from {} to {}",
                            first.bns_number,
                            last.bns_number
                        )
                    }
                    None => {
                        invalid!("there is no BNS number `{bns}`; they run from 1.1 to 230.149")
                    }
                }
            })
    }
}

#[test]
fn names_give_a_group_and_its_setting() {
    for (name, number, default) in [
        ("Fd-3m", 227, true),
        ("227:1", 227, false),
        ("Pbnm", 62, false),
        ("R-3m:R", 166, false),
        ("191.240", 191, true),
    ] {
        let (group, transform) = SpaceGroup::named(name).unwrap();
        assert_eq!(
            (group.number, transform.is_none()),
            (number, default),
            "{name}"
        );
    }
    for name in ["0", "231", "-3", "191.24", "Fd-3x", "Pm-3m:2", ""] {
        assert!(SpaceGroup::named(name).is_err(), "{name}");
    }
}
