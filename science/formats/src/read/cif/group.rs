//! A block's symmetry: its listed operations, or else its Hall symbol, Hermann–Mauguin symbol or number, in that order.

use super::hall;
use super::syntax::Block;
use crate::read::text::Span;
use itertools::{Itertools, iproduct};
use moyo::base::MagneticOperation;
use moyo::data::{self, HallSymbolEntry};
use seitz_base::{Context, Result};
use seitz_math::{exact::to_float, fixed};
use seitz_symmetry::search::{FoundOperation, separation};
use seitz_symmetry::{Lattice, Operation, symbol};

const LISTED: [&str; 3] = [
    "_space_group_symop_magn_operation_xyz",
    "_space_group_symop_operation_xyz",
    "_symmetry_equiv_pos_as_xyz",
];
const MODULATED: [&str; 2] = [
    "_space_group_symop_magn_ssg_operation_algebraic",
    "_space_group_symop_ssg_operation_algebraic",
];
const HALL: [&str; 2] = ["_space_group_name_hall", "_symmetry_space_group_name_hall"];
const SYMBOL: [&str; 3] = [
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_space_group_name_h-m_full",
];
const NUMBER: [&str; 2] = ["_space_group_it_number", "_symmetry_int_tables_number"];

/// Fm-3m, grey, in a cell of eight conventional ones has 3072.
const MAX_OPERATIONS: usize = 20_000;
/// A setting fits a cell whose scalar products it changes by less than this share, as rounding may.
const FITS: f64 = 1e-3;
/// Beyond this share the cell and the symmetry contradict each other.
const CONTRADICTS: f64 = 1e-2;

pub struct Setting {
    /// `1` or `2` for an origin choice.
    pub code: &'static str,
    pub operations: Vec<FoundOperation>,
}

/// The symmetry that a block states.
pub struct Stated {
    /// The setting, or both origin choices, the second first, if the file names neither.
    pub settings: Vec<Setting>,
    /// The listed operations, if they are only the identity or lack the centring of the group that is named.
    pub cut_short: Option<Vec<FoundOperation>>,
}

pub fn stated(block: &Block, lattice: &Lattice, context: &Context) -> Result<Stated> {
    let (settings, cut_short) = match listed(block)? {
        Some(operations) => match completed(block, &operations, lattice) {
            Some(settings) => (settings, Some(operations)),
            None => (
                vec![Setting {
                    code: "",
                    operations,
                }],
                None,
            ),
        },
        None => (named(block, lattice, context)?, None),
    };
    if misfit(&settings[0].operations, lattice) > CONTRADICTS {
        context.warn("the cell lacks the symmetry that the file states; it is read as written");
    }
    Ok(Stated {
        settings,
        cut_short,
    })
}

/// The named settings that fit the cell and that `listed` is a stub of.
fn completed(block: &Block, listed: &[FoundOperation], lattice: &Lattice) -> Option<Vec<Setting>> {
    /// Translations are simple fractions.
    const SAME_TRANSLATION: f64 = 1e-3;
    let rotations = |operations: &[FoundOperation]| {
        operations
            .iter()
            .map(|operation| operation.rotation)
            .unique()
            .count()
    };
    (!block.has(LISTED[0]) && rotations(listed) == listed.len()).then_some(())?;
    let mut settings = named(block, lattice, &Context::serial()).ok()?;
    settings.retain(|Setting { operations, .. }| {
        let is_among = |own: &FoundOperation| {
            operations.iter().any(|other| {
                other.rotation == own.rotation
                    && separation(&other.translation, &own.translation, &fixed::identity())
                        < SAME_TRANSLATION
            })
        };
        operations.len() > listed.len()
            && (listed.len() == 1 || rotations(operations) == listed.len())
            && listed.iter().all(is_among)
            && misfit(operations, lattice) <= CONTRADICTS
    });
    (!settings.is_empty()).then_some(settings)
}

/// The operations of a Hall symbol that is not tabulated, or of a triclinic cell with a centring, such as `C -1`.
fn untabulated(block: &Block) -> Result<Option<Vec<FoundOperation>>> {
    if let Some(symbol) = block.value(&HALL)? {
        return Ok(hall::operations(symbol.text).filter(|_| tabulated(symbol.text).is_none()));
    }
    let triclinic = |name: Span| match symbol::compact(name.text).as_bytes() {
        [letter, b'1'] => hall::operations(&format!("{} 1", char::from(*letter))),
        [letter, b'-', b'1'] => hall::operations(&format!("-{} 1", char::from(*letter))),
        _ => None,
    };
    Ok(block.value(&SYMBOL)?.and_then(triclinic))
}

fn tabulated(symbol: &str) -> Option<HallSymbolEntry> {
    let wanted = hall::spelt(symbol);
    (1..)
        .map_while(data::hall_symbol_entry)
        .find(|entry| hall::spelt(entry.hall_symbol) == wanted)
}

fn listed(block: &Block) -> Result<Option<Vec<FoundOperation>>> {
    let parse = |texts: &[Span]| {
        texts
            .iter()
            .map(|text| text.text.parse().map_err(|error| text.error(error)))
            .collect::<Result<Vec<Operation>>>()
    };
    let Some(texts) = block.column(&LISTED)? else {
        return magnetic(block);
    };
    let centrings = block.column(&["_space_group_symop_magn_centering_xyz"])?;
    let centrings = centrings.map_or(Ok(vec![Operation::identity()]), parse)?;
    let cosets = parse(texts)?;
    if centrings.len() * cosets.len() > MAX_OPERATIONS {
        return Err(texts[0].error(format_args!(
            "there are more operations than the limit of {MAX_OPERATIONS}"
        )));
    }
    // A list that was cut short lacks the product of two of its members.
    let rotations: std::collections::HashSet<_> =
        cosets.iter().map(|operation| operation.rotation).collect();
    if rotations.len() > 48
        || !iproduct!(&rotations, &rotations)
            .all(|(a, b)| rotations.contains(&fixed::multiply(a, b)))
    {
        return Err(texts[0]
            .error("the operations listed from here on are no group: some are missing or wrong"));
    }
    let product = |(centring, coset): (&Operation, &Operation)| {
        let turned = fixed::times_column(
            &fixed::map(&centring.rotation, |w| w as f64),
            &coset.translation.map(to_float),
        );
        FoundOperation {
            rotation: fixed::multiply(&centring.rotation, &coset.rotation),
            translation: fixed::add(&turned, &centring.translation.map(to_float)),
            antiunitary: centring.antiunitary != coset.antiunitary,
        }
    };
    Ok(Some(iproduct!(&centrings, &cosets).map(product).collect()))
}

/// A magnetic group without its operations says nothing of the cell's setting, so it is refused.
fn magnetic(block: &Block) -> Result<Option<Vec<FoundOperation>>> {
    if let Some(operation) = block.value(&MODULATED)? {
        return Err(operation
            .error("the structure is modulated, and so has no unit cell in three dimensions"));
    }
    match block.value(&["_space_group_magn_number_bns", "_space_group_magn_name_bns"])? {
        Some(group) => Err(group.error(
            "a magnetic group needs its operations, in _space_group_symop_magn_operation.xyz",
        )),
        None => Ok(None),
    }
}

fn named(block: &Block, lattice: &Lattice, context: &Context) -> Result<Vec<Setting>> {
    if let Some(operations) = untabulated(block)? {
        return Ok(vec![Setting {
            code: "",
            operations,
        }]);
    }
    let entries = candidates(block, context)?;
    let setting = |entry: &HallSymbolEntry| {
        let operations = data::operations_from_number(
            entry.number,
            data::Setting::HallNumber(entry.hall_number),
            false,
        )?;
        let unitary =
            |operation| FoundOperation::from(&MagneticOperation::from_operation(operation, false));
        Ok(Setting {
            code: entry.setting,
            operations: operations.into_iter().map(unitary).collect(),
        })
    };
    let settings = entries.iter().map(setting).collect::<Result<Vec<_>>>()?;
    // The cell's shape picks the unique axis, and hexagonal or rhombohedral axes.
    let misfits = settings
        .iter()
        .map(|setting| misfit(&setting.operations, lattice).max(FITS))
        .collect_vec();
    let first = &entries[misfits
        .iter()
        .position_min_by(|a, b| a.total_cmp(b))
        .unwrap_or(0)];
    let is_rival = |entry: &HallSymbolEntry| {
        let axes = [first, entry].map(|entry| entry.setting.strip_prefix(['1', '2']));
        entry.hall_number == first.hall_number || (axes[0].is_some() && axes[0] == axes[1])
    };
    Ok(settings
        .into_iter()
        .zip(&entries)
        .rev()
        .filter(|(_, entry)| is_rival(entry))
        .map(|(setting, _)| setting)
        .collect())
}

/// The tabulated settings that the block's names allow; at least one.
fn candidates(block: &Block, context: &Context) -> Result<Vec<HallSymbolEntry>> {
    let table = || (1..).map_while(data::hall_symbol_entry);
    let hall = block.value(&HALL)?;
    if let Some(entry) = hall.and_then(|hall| tabulated(hall.text)) {
        return Ok(vec![entry]);
    }
    let number = block.value(&NUMBER)?;
    let has_number = |entry: &HallSymbolEntry| {
        number.is_none_or(|number| number.text.parse() == Ok(entry.number))
    };
    let (mut entries, code) = match (block.value(&SYMBOL)?, number, hall) {
        (_, _, Some(hall)) if hall.text.contains('(') => {
            return Err(hall.unexpected(
                "a Hall symbol, perhaps with a change of basis such as (x,y,z+1/4), or a list of operations",
            ));
        }
        (Some(name), ..) => by_symbol(name)?,
        (None, Some(_), _) => (table().collect(), String::new()),
        (None, None, Some(hall)) => {
            return Err(hall.unexpected(
                "a Hall symbol, perhaps with a change of basis such as (x,y,z+1/4), or a list of operations",
            ));
        }
        (None, None, None) => {
            context.warn("the file states no symmetry, so the atoms listed are taken to be all");
            (table().take(1).collect(), String::new())
        }
    };
    entries.retain(has_number);
    if let Some(number) = number.filter(|_| entries.is_empty()) {
        return Err(
            number.unexpected("a number from 1 to 230 that agrees with the space group's symbol")
        );
    }
    let code = block
        .value(&["_space_group_it_coordinate_system_code"])?
        .map_or(code, |code| code.text.into());
    let has_code = |entry: &HallSymbolEntry| {
        entry.setting.eq_ignore_ascii_case(&code)
            || (["1", "2"].contains(&&*code) && entry.setting.starts_with(&code))
    };
    if !code.is_empty() && entries.iter().any(has_code) {
        entries.retain(has_code);
    } else if block.value(&SYMBOL)?.is_none() && (3..=74).contains(&entries[0].number) {
        context.warn(
            "the file gives only the space group's number, so its standard setting is assumed",
        );
    }
    Ok(entries)
}

/// The settings of a symbol, and the code after it: `:2`, `:H`, or ICSD's `S` and `Z` for the two origins.
fn by_symbol(name: Span) -> Result<(Vec<HallSymbolEntry>, String)> {
    let (stem, code) = symbol::split_choice(name.text);
    let halls = symbol::hall_numbers(stem);
    let code = code.unwrap_or_default();
    if halls.is_empty() {
        let nearest = symbol::nearest_symbols(stem, 2).join(" or ");
        return Err(name.unexpected(&format!("a space group's symbol such as {nearest}")));
    }
    Ok((
        halls
            .into_iter()
            .filter_map(data::hall_symbol_entry)
            .collect(),
        code.into(),
    ))
}

/// The largest share by which an operation changes a scalar product of the cell's edges.
fn misfit(operations: &[FoundOperation], lattice: &Lattice) -> f64 {
    let cell = lattice.matrix();
    let changes = operations
        .iter()
        .map(|operation| operation.rotation)
        .unique()
        .flat_map(|rotation| {
            let turned = fixed::multiply(
                &fixed::map(&fixed::transpose(&rotation), |w| w as f64),
                &cell,
            );
            iproduct!(0..3, 0..3).map(move |(i, j)| {
                (fixed::dot(&turned[i], &turned[j]) - fixed::dot(&cell[i], &cell[j])).abs()
                    / (fixed::norm(&cell[i]) * fixed::norm(&cell[j]))
            })
        });
    changes.fold(0.0, f64::max)
}
