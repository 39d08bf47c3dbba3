//! The 230 space groups and 1651 magnetic space groups in their default settings, exactly, from
//! moyo's Hall symbols.

use crate::{Operation, Turn, symbol};

use moyo::base::MagneticOperation;
use moyo::data::{self, Centering, MagneticHallSymbol, Setting};
use seitz_math::Rational;
use seitz_math::fixed::{self, Matrix};
use std::{cmp::Reverse, fmt, sync::OnceLock};

const SPACE_GROUPS: usize = 230;
const MAGNETIC_GROUPS: usize = data::NUM_MAGNETIC_SPACE_GROUP_TYPES;

/// Hall symbols by UNI number, where moyo's put the primes on other axes than the BNS symbols
/// P2'2'2, Pc'c2' and so on do.
const BNS_AXES: [(i32, &str); 9] = [
    (101, "P 2 2'"),
    (178, "P 2' -2c'"),
    (235, "P 2' -2ab'"),
    (256, "P 2' -2n'"),
    (265, "C 2' -2'"),
    (280, "C 2' -2c'"),
    (319, "F 2' -2'"),
    (324, "F 2' -2d'"),
    (329, "I 2' -2'"),
];

/// A group in its default setting: unique axis b, cell choice 1, hexagonal axes, origin choice 2;
/// or that of BNS.
#[derive(Debug, PartialEq, Eq)]
pub struct SpaceGroup {
    /// Its place among all [`COUNT`](Self::COUNT) groups.
    pub index: usize,
    /// The ITA number; for a magnetic group, that with which the BNS number begins.
    pub number: i32,
    /// The BNS number of a magnetic group.
    pub bns: Option<&'static str>,
    /// Twelve times the primitive vectors of Cracknell, Davies, Miller and Love (Aroyo et al. 2006,
    /// Table 1), as rows.
    pub cell_twelfths: Matrix<i64>,
    /// One operation for each coset of the translations: the identity first, the antiunitary ones
    /// last.
    pub cosets: Vec<Operation>,
    /// Operations that generate it, together with the translations.
    pub generators: Vec<Operation>,
}

/// Twelve times the primitive vectors of a centring, as rows.
pub(crate) fn cell_twelfths(centring: Centering) -> Matrix<i64> {
    match centring {
        Centering::P => [[12, 0, 0], [0, 12, 0], [0, 0, 12]],
        Centering::A => [[12, 0, 0], [0, 6, 6], [0, -6, 6]],
        Centering::B => [[6, 0, -6], [0, 12, 0], [6, 0, 6]],
        Centering::C => [[6, -6, 0], [6, 6, 0], [0, 0, 12]],
        Centering::F => [[0, 6, 6], [6, 0, 6], [6, 6, 0]],
        Centering::I => [[-6, 6, 6], [6, -6, 6], [6, 6, -6]],
        Centering::R => [[8, 4, 4], [-4, 4, 4], [-4, -8, 4]],
    }
}

/// One operation for each coset of a Hall symbol's group.
pub(crate) fn cosets_of(hall: &MagneticHallSymbol) -> Vec<Operation> {
    exact_operations(&hall.traverse(), hall.centering)
}

/// moyo's operations in fractions, each with the simplest translation that the centring allows.
fn exact_operations(operations: &[MagneticOperation], centring: Centering) -> Vec<Operation> {
    let lattice_points = centring.lattice_points();
    let in_twelfths = |w: [f64; 3]| w.map(|x| ((12.0 * x).round() as i64).rem_euclid(12));
    let complexity = |w: &[i64; 3]| {
        let nonzero = w.iter().filter(|&&x| x != 0).count();
        (nonzero, w.iter().sum::<i64>(), *w)
    };
    let exact = |found: &MagneticOperation| {
        let choices = lattice_points
            .iter()
            .map(|point| found.operation.translation + point);
        let simplest = choices
            .map(|w| in_twelfths(w.into()))
            .min_by_key(complexity);
        Operation {
            rotation: fixed::map(&found.operation.rotation_as_array(), i64::from),
            translation: simplest.unwrap_or_default().map(|w| Rational::new(w, 12)),
            antiunitary: found.time_reversal,
        }
    };
    operations.iter().map(exact).collect()
}

/// The order of the cosets: unitary ones first, rotations before rotoinversions, then by order, and
/// the axes z, y and x before the diagonals.
fn rank(operation: &Operation) -> impl Ord + use<> {
    let turn = Turn::of(&operation.rotation);
    let [u, v, w] = turn.axis;
    let obliqueness = u.abs() + v.abs() + w.abs();
    let z_then_y_then_x = Reverse([w.abs(), v, u, w, turn.sense]);
    (
        operation.antiunitary,
        turn.improper,
        turn.order,
        obliqueness,
        z_then_y_then_x,
    )
}

impl SpaceGroup {
    /// The space groups and the magnetic groups together.
    pub const COUNT: usize = SPACE_GROUPS + MAGNETIC_GROUPS;

    /// The group at `index`, which is built from its Hall symbol on first use.
    fn cached(
        index: usize,
        number: i32,
        bns: Option<&'static str>,
        hall: &str,
    ) -> Option<&'static Self> {
        static GROUPS: [OnceLock<Option<Box<SpaceGroup>>>; SpaceGroup::COUNT] =
            [const { OnceLock::new() }; _];
        let build = || {
            let hall = MagneticHallSymbol::new(hall)?;
            let generators = exact_operations(&hall.generators, hall.centering);
            let mut cosets = cosets_of(&hall);
            cosets.sort_by_cached_key(rank);
            Some(Box::new(Self {
                index,
                number,
                bns,
                cell_twelfths: cell_twelfths(hall.centering),
                cosets,
                generators,
            }))
        };
        GROUPS[index].get_or_init(build).as_deref()
    }

    /// The space group with an ITA number.
    pub fn numbered(number: i32) -> Option<&'static Self> {
        if !(1..=SPACE_GROUPS as i32).contains(&number) {
            return None;
        }
        let entry = data::hall_symbol_entry(Setting::Standard.hall_number(number)?)?;
        Self::cached(number as usize - 1, number, None, entry.hall_symbol)
    }

    /// The magnetic group with a UNI number, from 1 to 1651.
    pub fn magnetic(uni: i32) -> Option<&'static Self> {
        if !(1..=MAGNETIC_GROUPS as i32).contains(&uni) {
            return None;
        }
        let kind = data::get_magnetic_space_group_type(uni)?;
        let hall = match BNS_AXES.iter().find(|(known, _)| *known == uni) {
            Some((_, corrected)) => corrected,
            None => data::magnetic_hall_symbol_entry(uni)?.magnetic_hall_symbol,
        };
        let index = SPACE_GROUPS + uni as usize - 1;
        Self::cached(index, kind.number, Some(kind.bns_number), hall)
    }

    /// The cosets in the setting to which [`search`](crate::search) transforms; for nine magnetic
    /// groups its axes differ.
    pub(crate) fn searched_cosets(&self) -> Vec<Operation> {
        if let Some(place) = self.index.checked_sub(SPACE_GROUPS)
            && let Some(entry) = data::magnetic_hall_symbol_entry(place as i32 + 1)
            && let Some(hall) = MagneticHallSymbol::new(entry.magnetic_hall_symbol)
        {
            return cosets_of(&hall);
        }
        self.cosets.clone()
    }

    /// All types of magnetic group, by UNI number.
    pub(crate) fn magnetic_types() -> impl Iterator<Item = data::MagneticSpaceGroupType> {
        (1..=MAGNETIC_GROUPS as i32).filter_map(data::get_magnetic_space_group_type)
    }

    /// This group times time reversal, unless it has antiunitary operations without time reversal
    /// itself.
    pub fn grey(&self) -> Option<&'static Self> {
        let reversal = Operation {
            antiunitary: true,
            ..Operation::identity()
        };
        let is_grey =
            |kind: &data::MagneticSpaceGroupType| kind.construct_type == data::ConstructType::Type2;
        let kind =
            Self::magnetic_types().find(|kind| kind.number == self.number && is_grey(kind))?;
        Self::magnetic(kind.uni_number)
            .filter(|_| self.is_unitary() || self.cosets.contains(&reversal))
    }

    /// The same operations as a magnetic group: one of the first type, if they are all unitary.
    pub fn as_magnetic(&'static self) -> &'static Self {
        if self.bns.is_some() {
            return self;
        }
        // Each family begins with its group of the first type.
        let first = Self::magnetic_types().find(|kind| kind.number == self.number);
        first
            .and_then(|kind| Self::magnetic(kind.uni_number))
            .unwrap_or(self)
    }

    /// `P4mm`, or a BNS number.
    pub fn short_name(&self) -> String {
        self.bns.map_or_else(
            || symbol::short_symbol(self.number).unwrap_or_default(),
            String::from,
        )
    }

    /// Whether no operation holds time reversal.
    pub fn is_unitary(&self) -> bool {
        self.cosets.last().is_none_or(|last| !last.antiunitary)
    }

    /// The primitive vectors, as rows.
    pub fn cell(&self) -> Matrix<Rational> {
        fixed::map(&self.cell_twelfths, |entry| Rational::new(entry, 12))
    }
}

/// `P4bm (No. 100)` or `BNS 191.234`.
impl fmt::Display for SpaceGroup {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.bns {
            Some(bns) => write!(out, "BNS {bns}"),
            None => write!(
                out,
                "{} (No. {})",
                symbol::short_symbol(self.number).unwrap_or_default(),
                self.number
            ),
        }
    }
}

#[test]
fn a_grey_group_shares_the_setting_of_its_space_group() {
    for group in (1..=230).map(|number| SpaceGroup::numbered(number).unwrap()) {
        let grey = group.grey().unwrap();
        let (unitary, antiunitary) = grey.cosets.split_at(group.cosets.len());
        assert_eq!(
            (unitary, grey.cell_twelfths),
            (&group.cosets[..], group.cell_twelfths),
            "{group}"
        );
        assert_eq!(
            antiunitary[0],
            Operation {
                antiunitary: true,
                ..Operation::identity()
            }
        );
    }
}
