//! A block's symmetry: its listed operations, or else its Hall symbol, Hermann–Mauguin symbol or
//! number, in that order.

use super::hall;
use super::syntax::Block;
use crate::structures::cell::floats;
use crate::text::Span;
use itertools::{Itertools, iproduct};
use moyo::base::MagneticOperation;
use moyo::data::{self, HallSymbolEntry};
use seitz_base::{Context, Result};
use seitz_math::{exact::to_float, fixed};
use seitz_symmetry::search::{FoundOperation, separation};
use seitz_symmetry::{Lattice, Operation, symbol};
use std::collections::HashSet;

const MAGNETIC_LIST: &str = "_space_group_symop_magn_operation_xyz";
const LIST: [&str; 3] = [
    MAGNETIC_LIST,
    "_space_group_symop_operation_xyz",
    "_symmetry_equiv_pos_as_xyz",
];
const MODULATED: [&str; 2] = [
    "_space_group_symop_magn_ssg_operation_algebraic",
    "_space_group_symop_ssg_operation_algebraic",
];
const BNS: [&str; 2] = ["_space_group_magn_number_bns", "_space_group_magn_name_bns"];
const HALL: [&str; 2] = ["_space_group_name_hall", "_symmetry_space_group_name_hall"];
const SYMBOL: [&str; 4] = [
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_space_group_name_h-m_full",
    "_space_group_name_h-m_ref",
];
const NUMBER: [&str; 2] = ["_space_group_it_number", "_symmetry_int_tables_number"];

/// Fm-3m, grey, in a cell of eight conventional ones has 3072.
const MAX_OPERATIONS: usize = 20_000;
/// The order of the largest crystallographic point group.
const MAX_ROTATIONS: usize = 48;
/// A setting fits a cell whose scalar products it changes by less than this share, as rounding may.
const FITS: f64 = 1e-3;
/// Beyond this share the cell and the symmetry contradict each other.
const CONTRADICTS: f64 = 1e-2;
/// Translations are simple fractions, so two that differ by less are one.
const SAME_TRANSLATION: f64 = 1e-3;

/// A space group in one choice of axes and origin.
pub struct Setting {
    /// The tables' code, such as `1` or `2` for an origin choice; empty if it is not tabulated.
    pub code: &'static str,
    /// With the centrings.
    pub operations: Vec<FoundOperation>,
}

impl Setting {
    fn untabulated(operations: Vec<FoundOperation>) -> Self {
        Self {
            code: "",
            operations,
        }
    }

    fn tabulated(entry: &HallSymbolEntry) -> Result<Self> {
        let setting = data::Setting::HallNumber(entry.hall_number);
        let operations = data::operations_from_number(entry.number, setting, false)?;
        let unitary =
            |operation| FoundOperation::from(&MagneticOperation::from_operation(operation, false));
        Ok(Self {
            code: entry.setting,
            operations: operations.into_iter().map(unitary).collect(),
        })
    }

    /// Whether it has this operation, up to a lattice translation.
    fn contains(&self, operation: &FoundOperation) -> bool {
        self.operations.iter().any(|own| {
            own.rotation == operation.rotation
                && separation(&own.translation, &operation.translation, &fixed::identity())
                    < SAME_TRANSLATION
        })
    }

    /// The largest share by which an operation changes a scalar product of the cell's edges.
    fn misfit(&self, lattice: &Lattice) -> f64 {
        let cell = lattice.matrix();
        let mut worst = 0.0f64;
        for rotation in self
            .operations
            .iter()
            .map(|operation| operation.rotation)
            .unique()
        {
            let turned = fixed::multiply(&floats(&fixed::transpose(&rotation)), &cell);
            for (i, j) in iproduct!(0..3, 0..3) {
                let change = fixed::dot(&turned[i], &turned[j]) - fixed::dot(&cell[i], &cell[j]);
                worst = worst.max(change.abs() / (fixed::norm(&cell[i]) * fixed::norm(&cell[j])));
            }
        }
        worst
    }
}

/// The symmetry that a block states.
pub struct Stated {
    /// The setting; or both origin choices, the second first, if the file names neither.
    pub settings: Vec<Setting>,
    /// The listed operations, if they are only the identity or lack the centring of the group that
    /// is named. `settings` then has that whole group.
    pub incomplete_list: Option<Vec<FoundOperation>>,
}

/// Reads the block's symmetry, and warns if the cell lacks it.
pub fn stated(block: &Block, lattice: &Lattice, context: &Context) -> Result<Stated> {
    let stated = match listed_operations(block)? {
        None => Stated {
            settings: named_settings(block, lattice, context)?,
            incomplete_list: None,
        },
        Some(listed) => match completions(block, &listed, lattice) {
            settings if !settings.is_empty() => Stated {
                settings,
                incomplete_list: Some(listed),
            },
            _ => Stated {
                settings: vec![Setting::untabulated(listed)],
                incomplete_list: None,
            },
        },
    };
    if stated.settings[0].misfit(lattice) > CONTRADICTS {
        context.warn("the cell lacks the symmetry that the file states; it is read as written");
    }
    Ok(stated)
}

fn rotation_count(operations: &[FoundOperation]) -> usize {
    operations
        .iter()
        .map(|operation| operation.rotation)
        .unique()
        .count()
}

/// The named settings that fit the cell, and of which `listed` is only the identity or only the
/// operations without centring.
fn completions(block: &Block, listed: &[FoundOperation], lattice: &Lattice) -> Vec<Setting> {
    let has_centring = rotation_count(listed) < listed.len();
    if has_centring || block.has(MAGNETIC_LIST) {
        return Vec::new();
    }
    // The list outranks the names, so names that are missing or faulty do not matter here.
    let mut settings = named_settings(block, lattice, &Context::serial()).unwrap_or_default();
    settings.retain(|setting| {
        setting.operations.len() > listed.len()
            && (listed.len() == 1 || rotation_count(&setting.operations) == listed.len())
            && listed.iter().all(|operation| setting.contains(operation))
            && setting.misfit(lattice) <= CONTRADICTS
    });
    settings
}

/// The operations that the block lists, each times each of a magnetic group's centrings.
fn listed_operations(block: &Block) -> Result<Option<Vec<FoundOperation>>> {
    let Some(texts) = block.column(&LIST)? else {
        refuse_groups_that_need_a_list(block)?;
        return Ok(None);
    };
    let centrings = match block.column(&["_space_group_symop_magn_centering_xyz"])? {
        Some(texts) => parsed_operations(texts)?,
        None => vec![Operation::identity()],
    };
    let cosets = parsed_operations(texts)?;
    if centrings.len() * cosets.len() > MAX_OPERATIONS {
        return Err(texts[0].error(format!(
            "there are more operations than the limit of {MAX_OPERATIONS}"
        )));
    }
    // A list that was cut short lacks the product of two of its members.
    let rotations: HashSet<_> = cosets.iter().map(|operation| operation.rotation).collect();
    let is_group = rotations.len() <= MAX_ROTATIONS
        && iproduct!(&rotations, &rotations)
            .all(|(a, b)| rotations.contains(&fixed::multiply(a, b)));
    if !is_group {
        let fault = "the operations listed from here on are no group: some are missing or wrong";
        return Err(texts[0].error(fault));
    }
    Ok(Some(
        iproduct!(&centrings, &cosets)
            .map(|(left, right)| product(left, right))
            .collect(),
    ))
}

fn parsed_operations(texts: &[Span]) -> Result<Vec<Operation>> {
    texts
        .iter()
        .map(|text| text.text.parse().map_err(|error| text.error(error)))
        .collect()
}

/// (W, w)(W′, w′) = (W W′, W w′ + w), in floats, since a file's fractions may be anything.
fn product(left: &Operation, right: &Operation) -> FoundOperation {
    let turned = fixed::times_column(&floats(&left.rotation), &right.translation.map(to_float));
    FoundOperation {
        rotation: fixed::multiply(&left.rotation, &right.rotation),
        translation: fixed::add(&turned, &left.translation.map(to_float)),
        antiunitary: left.antiunitary != right.antiunitary,
    }
}

/// A superspace group has no cell, and a magnetic group's name says nothing of the cell's setting.
fn refuse_groups_that_need_a_list(block: &Block) -> Result<()> {
    if let Some(operation) = block.value(&MODULATED)? {
        let fault = "the structure is modulated, and so has no unit cell in three dimensions";
        return Err(operation.error(fault));
    }
    if let Some(group) = block.value(&BNS)? {
        let fault =
            "a magnetic group needs its operations, in _space_group_symop_magn_operation.xyz";
        return Err(group.error(fault));
    }
    Ok(())
}

/// The setting that the block's names and the cell's shape pick, in each origin choice that they
/// leave open.
fn named_settings(block: &Block, lattice: &Lattice, context: &Context) -> Result<Vec<Setting>> {
    if let Some(operations) = untabulated_operations(block)? {
        return Ok(vec![Setting::untabulated(operations)]);
    }
    let entries = allowed_entries(block, context)?;
    let settings: Vec<_> = entries.iter().map(Setting::tabulated).try_collect()?;

    // The cell's shape picks the unique axis, and hexagonal or rhombohedral axes. Of several that
    // fit, the first is the standard one.
    let misfits = settings
        .iter()
        .map(|setting| setting.misfit(lattice).max(FITS));
    let best = misfits.position_min_by(f64::total_cmp).unwrap_or(0);

    // The codes of two origin choices, such as `1cab` and `2cab`, differ only in their digit.
    let axes_of = |setting: &Setting| setting.code.strip_prefix(['1', '2']);
    let best_axes = axes_of(&settings[best]);
    let mut open = Vec::new();
    for (index, setting) in settings.into_iter().enumerate().rev() {
        if index == best || best_axes.is_some() && axes_of(&setting) == best_axes {
            open.push(setting);
        }
    }
    Ok(open)
}

/// The operations of a Hall symbol that is not tabulated, or of a triclinic cell with a centring,
/// such as `C -1`.
fn untabulated_operations(block: &Block) -> Result<Option<Vec<FoundOperation>>> {
    if let Some(symbol) = block.value(&HALL)? {
        let is_tabulated = hall::entry(symbol.text).is_some();
        return Ok(if is_tabulated {
            None
        } else {
            hall::operations(symbol.text)
        });
    }
    let Some(name) = block.value(&SYMBOL)? else {
        return Ok(None);
    };
    Ok(match symbol::compact(name.text).as_bytes() {
        [centring, b'1'] => hall::operations(&format!("{} 1", char::from(*centring))),
        [centring, b'-', b'1'] => hall::operations(&format!("-{} 1", char::from(*centring))),
        _ => None,
    })
}

/// The tabulated settings that the block's names allow; at least one.
fn allowed_entries(block: &Block, context: &Context) -> Result<Vec<HallSymbolEntry>> {
    let name = block.value(&SYMBOL)?;
    let number = block.value(&NUMBER)?;
    if let Some(symbol) = block.value(&HALL)? {
        if let Some(entry) = hall::entry(symbol.text) {
            return Ok(vec![entry]);
        }
        // The other names can stand in for it, but know nothing of a change of basis.
        if symbol.text.contains('(') || name.or(number).is_none() {
            return Err(symbol.unexpected(
                "a Hall symbol, perhaps with a change of basis such as (x,y,z+1/4), or a list of operations",
            ));
        }
        context.warn(format!(
            "`{:.40}` is no Hall symbol, so the group's other names are used",
            symbol.text
        ));
    }

    let mut entries = match (name, number) {
        (Some(name), _) => entries_of_symbol(name)?,
        (None, Some(_)) => hall::table().collect(),
        (None, None) => {
            context.warn("the file states no symmetry, so the atoms listed are taken to be all");
            hall::table().take(1).collect()
        }
    };
    if let Some(number) = number {
        entries.retain(|entry| number.text.parse() == Ok(entry.number));
        if entries.is_empty() {
            return Err(number
                .unexpected("a number from 1 to 230 that agrees with the space group's symbol"));
        }
    }

    // A code follows the symbol as `:2` or `:H`, or has a tag of its own.
    let own_code = block
        .value(&["_space_group_it_coordinate_system_code"])?
        .map(|code| code.text);
    let code = own_code.or(name.and_then(|name| symbol::split_choice(name.text).1));
    let is_monoclinic_or_orthorhombic = (3..=74).contains(&entries[0].number);
    match code {
        Some(code) if entries.iter().any(|entry| has_code(entry, code)) => {
            entries.retain(|entry| has_code(entry, code));
        }
        _ if name.is_none() && is_monoclinic_or_orthorhombic => context.warn(
            "the file gives only the space group's number, so its standard setting is assumed",
        ),
        _ => {}
    }
    Ok(entries)
}

/// Whether an entry has this code. An origin choice alone goes with any axes.
fn has_code(entry: &HallSymbolEntry, code: &str) -> bool {
    let is_origin = ["1", "2"].contains(&code);
    !code.is_empty() && entry.setting.eq_ignore_ascii_case(code)
        || is_origin && entry.setting.starts_with(code)
}

/// The tabulated settings of a Hermann–Mauguin symbol, whatever code follows it.
fn entries_of_symbol(name: Span) -> Result<Vec<HallSymbolEntry>> {
    let stem = symbol::split_choice(name.text).0;
    let hall_numbers = symbol::hall_numbers(stem);
    if hall_numbers.is_empty() {
        let nearest = symbol::nearest_symbols(stem, 2).join(" or ");
        return Err(name.unexpected(&format!("a space group's symbol such as {nearest}")));
    }
    Ok(hall_numbers
        .into_iter()
        .filter_map(data::hall_symbol_entry)
        .collect())
}
