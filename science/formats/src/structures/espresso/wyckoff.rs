//! `space_group` with `crystal_sg`: the inequivalent atoms, in the conventional cell of
//! International Tables A.

use super::bravais::primitive;
use super::cards::{Card, vector};
use crate::fortran::Namelist;
use crate::text::Span;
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

/// A space group in the setting that `&SYSTEM` asks for.
pub struct Setting {
    entry: HallSymbolEntry,
    /// The lattice that pw.x gives it.
    pub ibrav: i32,
}

impl Setting {
    /// The setting of `space_group`, if that is given. pw.x's defaults are unique axis c, origin
    /// choice 1 and rhombohedral axes.
    pub fn of(system: &Namelist) -> Result<Option<Self>> {
        let Some(typed) = system.get("space_group").filter(|group| group.text != "0") else {
            return Ok(None);
        };
        let Ok(number @ 1..=230) = typed.text.parse::<i32>() else {
            return Err(typed.unexpected("a space_group from 1 to 230"));
        };
        let table = (1..).map_while(data::hall_symbol_entry);
        let entries = table.filter(|entry| entry.number == number).collect_vec();
        let centring = entries[0].hm_short.chars().next().unwrap_or('P');
        let unique_b = system.logical("uniqueb")? == Some(true);

        // The tables' codes for that setting. With unique axis c, pw.x has the glide along b and
        // the centring B.
        let codes: &[&str] = match (number, centring) {
            (3..=15, _) if unique_b => &["b", "b1"],
            (3..=15, 'C') => &["-c1", "c2"],
            (3..=15, _) => &["c", "c3"],
            (_, 'R') if system.logical("rhombohedral")? == Some(false) => &["H"],
            (_, 'R') => &["R"],
            _ if system.number("origin_choice")? == Some(2.0) => &["2"],
            _ => &["1"],
        };
        let with_code = |code: &&str| entries.iter().find(|entry| entry.setting == *code);
        // A group with one setting has no code.
        let entry = codes
            .iter()
            .find_map(with_code)
            .unwrap_or(&entries[0])
            .clone();
        Ok(Some(Self {
            entry,
            ibrav: ibrav_of(number, centring, unique_b),
        }))
    }

    /// For each row of the card, the fractional positions of its atoms in the cell of `ibrav`.
    pub fn orbits(&self, card: &Card, lattice: &Lattice) -> Result<Vec<Vec<Vec<f64>>>> {
        if card.unit != "crystal_sg" {
            let wanted = "ATOMIC_POSITIONS crystal_sg, since space_group is given";
            return Err(card.heading.unexpected(wanted));
        }
        if card.rows.len() > MAX_SITES {
            let fault = format!("there are more sites than the limit of {MAX_SITES}");
            return Err(card.heading.error(fault));
        }
        let setting = data::Setting::HallNumber(self.entry.hall_number);
        let operations = data::operations_from_number(self.entry.number, setting, false)?;
        let to_primitive = fixed::inverse(&match self.entry.setting {
            "H" => fixed::map(&OBVERSE, |n| f64::from(n) / 3.0),
            _ => primitive(self.ibrav),
        });
        let vectors = lattice.matrix();

        let mut orbits = Vec::new();
        for row in &card.rows {
            let site = self.site(*row)?;
            let mut orbit = Vec::new();
            for operation in &operations {
                let rotation = fixed::map(&operation.rotation_as_array(), f64::from);
                let turned = fixed::times_column(&rotation, &site);
                let conventional = fixed::add(&turned, &operation.translation.into());
                let image = wrapped(fixed::row_times(&conventional, &to_primitive));
                if orbit
                    .iter()
                    .all(|known| separation(known, &image, &vectors) > SAME_SITE)
                {
                    orbit.push(image);
                }
            }
            orbits.push(orbit.into_iter().map(Vec::from).collect());
        }
        Ok(orbits)
    }

    /// The conventional coordinates of `O 0.3 0.3 0`, or of a Wyckoff position with its free
    /// parameters, as in `O 4f 0.3`.
    fn site(&self, row: Span) -> Result<[f64; 3]> {
        let mut fields = row.words_between(',').skip(1);
        let is_wyckoff = |field: &Span| field.text.ends_with(|c: char| c.is_ascii_alphabetic());
        let Some(label) = fields.next().filter(is_wyckoff) else {
            return vector(row, 1, "a position");
        };
        let coordinates = self.coordinates_of(label)?;

        // Each coordinate is a form a x + b y + c z + d, and the row gives those of x, y, z that occur.
        let mut forms = Vec::new();
        for form in coordinates.split(',') {
            forms.push(linear_form(form, ['x', 'y', 'z'])?.map(to_float));
        }
        let mut values = [0.0, 0.0, 0.0, 1.0];
        for variable in 0..3 {
            if forms.iter().all(|form| form[variable] == 0.0) {
                continue;
            }
            let Some(field) = fields.next() else {
                return Err(row.error(format_args!(
                    "the position {} is {coordinates}, and a parameter is missing",
                    label.text
                )));
            };
            values[variable] = field.expression("a position")?;
        }
        Ok([0, 1, 2].map(|axis| fixed::dot(&forms[axis], &values)))
    }

    /// The first point of a Wyckoff position, such as `x,x,0` for `4f`. On rhombohedral axes the
    /// multiplicities are a third of those on hexagonal ones, so the letter decides.
    fn coordinates_of(&self, label: Span) -> Result<&'static str> {
        let letter = label.text.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut positions = data::iter_wyckoff_positions_from_hall_number(self.entry.hall_number);
        match positions.find(|position| letter.chars().eq([position.letter])) {
            Some(position) => Ok(position.coordinates),
            None => Err(label.unexpected(&format!(
                "a Wyckoff position of group {}",
                self.entry.number
            ))),
        }
    }
}

/// The `ibrav` of a space group, from its crystal system and its centring.
fn ibrav_of(number: i32, centring: char, unique_b: bool) -> i32 {
    let axis_sign = if unique_b { -1 } else { 1 };
    match (number, centring) {
        (..=2, _) => 14,
        // Monoclinic.
        (..=15, 'P') => 12 * axis_sign,
        (..=15, _) => 13 * axis_sign,
        // Orthorhombic.
        (..=74, 'P') => 8,
        (..=74, 'C') => 9,
        (..=74, 'A') => 91,
        (..=74, 'F') => 10,
        (..=74, _) => 11,
        // Tetragonal.
        (..=142, 'P') => 6,
        (..=142, _) => 7,
        // Trigonal and hexagonal.
        (_, 'R') => 5,
        (..=194, _) => 4,
        // Cubic.
        (_, 'P') => 1,
        (_, 'F') => 2,
        _ => 3,
    }
}
