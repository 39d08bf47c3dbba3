//! The group and the setting that a name stands for.

use crate::space_group::{cell_twelfths, cosets_of};
use crate::{AnySetting, SpaceGroup, Transform, symbol};
use itertools::Itertools;
use moyo::data::{self, HallSymbolEntry, MagneticHallSymbol, Setting};
use seitz_math::{Error, Rational, Result, fixed, invalid, require};

impl SpaceGroup {
    /// The group with a number, a BNS number or a symbol; and, unless that names the default
    /// setting, the default cell in the coordinates of the setting that it names, as for `Pbnm`,
    /// `P21/n`, `Fd-3m:1` or `R-3m:R`.
    pub fn named(name: &str) -> Result<(&'static Self, Option<Transform>)> {
        let number = name
            .parse()
            .ok()
            .or_else(|| symbol::schoenflies_number(name));
        if let Some(group) = number.and_then(Self::numbered) {
            return Ok((group, None));
        }
        require!(
            !name.contains(['\'', '′']),
            "give a magnetic group by its BNS number, such as 62.448, not as `{name}`"
        );
        let (stem, choice) = symbol::split_choice(name);
        let is_numeric = stem.starts_with(|first: char| first.is_ascii_digit() || first == '-');
        if is_numeric && stem.contains('.') {
            return Ok((Self::with_bns(name.trim())?, None));
        }
        let settings = if is_numeric {
            settings_of_number(stem)?
        } else {
            let halls = symbol::hall_numbers(stem).into_iter();
            halls.filter_map(data::hall_symbol_entry).collect()
        };
        let setting = chosen_setting(&settings, stem, choice)?;
        if is_default(setting) {
            let group = Self::numbered(setting.number).ok_or_else(|| unknown(stem))?;
            return Ok((group, None));
        }
        let hall = MagneticHallSymbol::new(setting.hall_symbol).ok_or_else(|| unknown(stem))?;
        let cell = fixed::map(&cell_twelfths(hall.centering), |n| Rational::new(n, 12));
        let (group, transform) = AnySetting::new(&cell, &cosets_of(&hall))?.identify()?;
        Ok((group, Some(transform)))
    }

    /// The magnetic group with a BNS number.
    fn with_bns(bns: &str) -> Result<&'static Self> {
        if let Some(kind) = Self::magnetic_types().find(|kind| kind.bns_number == bns)
            && let Some(group) = Self::magnetic(kind.uni_number)
        {
            return Ok(group);
        }
        let number = bns.split('.').next().and_then(|number| number.parse().ok());
        let family = Self::magnetic_types().filter(|kind| Some(kind.number) == number);
        Err(match family.map(|kind| kind.bns_number).collect_vec()[..] {
            [first, .., last] => {
                invalid!("there is no BNS number `{bns}`; its family runs from {first} to {last}")
            }
            _ => invalid!("there is no BNS number `{bns}`; they run from 1.1 to 230.149"),
        })
    }
}

fn unknown(stem: &str) -> Error {
    let nearest = symbol::nearest_symbols(stem, 3).join(", ");
    invalid!("unknown space group `{stem}`; the nearest are {nearest}")
}

fn is_default(setting: &HallSymbolEntry) -> bool {
    Setting::Standard.hall_number(setting.number) == Some(setting.hall_number)
}

/// Every setting of the group whose ITA number is typed.
fn settings_of_number(typed: &str) -> Result<Vec<HallSymbolEntry>> {
    let Ok(number @ 1..=230) = typed.parse::<i32>() else {
        return Err(invalid!(
            "there is no space group `{typed}`: they are numbered from 1 to 230"
        ));
    };
    let all = (1..).map_while(data::hall_symbol_entry);
    Ok(all.filter(|entry| entry.number == number).collect())
}

/// The one of the `settings` of `stem` that has the chosen origin or axes. Without a choice it is
/// the default setting, or else that with the second origin, or else the first.
fn chosen_setting<'a>(
    settings: &'a [HallSymbolEntry],
    stem: &str,
    choice: Option<&str>,
) -> Result<&'a HallSymbolEntry> {
    let first = settings.first().ok_or_else(|| unknown(stem))?;
    let with_choice = |choice: &str| {
        let choice = choice.to_lowercase();
        settings
            .iter()
            .find(|entry| entry.setting.to_lowercase().starts_with(&choice))
    };
    let Some(choice) = choice else {
        let default = settings.iter().find(|entry| is_default(entry));
        return Ok(default.or(with_choice("2")).unwrap_or(first));
    };
    with_choice(choice).ok_or_else(|| {
        let names = settings.iter().map(|entry| entry.setting);
        let known = names.filter(|name| !name.is_empty()).join(", ");
        let known = if known.is_empty() { "only one" } else { &known };
        invalid!("`{stem}` has no setting `{choice}`; it has {known}")
    })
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
