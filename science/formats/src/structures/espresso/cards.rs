//! The cards that follow the namelists, and that pw.x prints as it moves the atoms.

use crate::structures::cell::{BOHR, Coordinates};
use crate::text::{Span, lines, starts_with};
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;

pub const COMMENTS: &[char] = &['#', '!'];

/// What ends a card's rows: any card, a namelist, or the end of a shell script's input.
const ENDINGS: &str = "ATOMIC_SPECIES ATOMIC_POSITIONS K_POINTS ADDITIONAL_K_POINTS \
    CELL_PARAMETERS OCCUPATIONS CONSTRAINTS ATOMIC_VELOCITIES ATOMIC_FORCES SOLVENTS HUBBARD & / \
    END EOF";

/// A heading such as `ATOMIC_POSITIONS {crystal}`, and the rows under it.
pub struct Card<'a> {
    pub heading: Span<'a>,
    /// What follows the name, in lower case and without brackets.
    pub unit: String,
    pub rows: Vec<Span<'a>>,
}

impl<'a> Card<'a> {
    /// The card whose `heading` begins with `name`.
    pub fn new(heading: Span<'a>, name: &str, rows: Vec<Span<'a>>) -> Self {
        let is_padding = |c: char| c.is_whitespace() || "{}()".contains(c);
        let unit = heading.text[name.len()..]
            .trim_matches(is_padding)
            .to_lowercase();
        Self {
            heading,
            unit,
            rows,
        }
    }

    /// The card `name` of an input file, which may have it once.
    pub fn find(text: &'a str, name: &str) -> Result<Option<Self>> {
        let opens = |line: &Span| starts_with(line.text, name);
        let is_row = |line: &Span| {
            !ENDINGS
                .split(' ')
                .any(|ending| starts_with(line.text, ending))
        };
        let mut lines = lines(text, COMMENTS).peekable();
        let Some(heading) = lines.find(opens) else {
            return Ok(None);
        };
        let rows = lines.peeking_take_while(is_row).collect();
        if let Some(again) = lines.find(opens) {
            return Err(again.error(format_args!("{name} is given twice")));
        }
        Ok(Some(Self::new(heading, name, rows)))
    }

    /// The length in a heading such as `CELL_PARAMETERS (alat= 10.2)`, in Å.
    pub fn own_alat(&self) -> Result<Option<f64>> {
        match self.unit.split_once('=') {
            Some((name, bohrs)) if name.trim() == "alat" => {
                Ok(Some(BOHR * self.heading.part(bohrs.trim()).number("alat")?))
            }
            _ => Ok(None),
        }
    }

    /// The vectors of `CELL_PARAMETERS`, in Å. Without a unit they are in `alat` if that is given,
    /// and otherwise in bohr.
    pub fn vectors(&self, alat: Option<f64>) -> Result<Matrix<f64>> {
        let heading = self.heading;
        let unit = match self.unit.split('=').next().unwrap_or_default().trim() {
            "angstrom" => 1.0,
            "bohr" => BOHR,
            "" | "cubic" | "hexagonal" => alat.unwrap_or(BOHR),
            "alat" => {
                alat.ok_or_else(|| heading.error("CELL_PARAMETERS in alat needs celldm(1) or A"))?
            }
            _ => return Err(heading.unexpected("CELL_PARAMETERS in alat, bohr or angstrom")),
        };
        let [a, b, c] = self.rows[..] else {
            let count = self.rows.len();
            return Err(heading.error(format_args!("CELL_PARAMETERS has {count} rows, not 3")));
        };
        let read = |row| vector(row, 0, "a lattice vector");
        Ok(fixed::map(&[read(a)?, read(b)?, read(c)?], |x| x * unit))
    }

    /// The fractional positions of `ATOMIC_POSITIONS`.
    pub fn positions(&self, lattice: &Lattice, alat: f64) -> Result<Vec<Vec<f64>>> {
        let coordinates = match self.unit.as_str() {
            "crystal" => Coordinates::Fractional,
            "" | "alat" => Coordinates::Cartesian(alat),
            "bohr" => Coordinates::Cartesian(BOHR),
            "angstrom" => Coordinates::Cartesian(1.0),
            "crystal_sg" => {
                return Err(self
                    .heading
                    .error("crystal_sg needs space_group in &SYSTEM"));
            }
            _ => {
                let wanted = "ATOMIC_POSITIONS in alat, bohr, angstrom, crystal or crystal_sg";
                return Err(self.heading.unexpected(wanted));
            }
        };
        let position =
            |row: &Span| Ok(coordinates.fractional(vector(*row, 1, "a position")?, lattice));
        self.rows.iter().map(position).collect()
    }
}

/// The three numbers or expressions after the first `skipped` fields, between spaces or commas.
pub fn vector(row: Span, skipped: usize, what: &str) -> Result<[f64; 3]> {
    // Where spaces already part three fields, `0,5` is a decimal comma and not two fields.
    let is_spaced = row.words().skip(skipped).count() >= 3;
    if is_spaced && let Some(word) = row.words().find(|word| has_decimal_comma(word.text)) {
        return Err(word.unexpected(&format!("a decimal point in {what}")));
    }
    let fields = row.words_between(',').skip(skipped).next_array();
    let [x, y, z] = fields.ok_or_else(|| row.unexpected(&format!("three numbers for {what}")))?;
    Ok([
        x.expression(what)?,
        y.expression(what)?,
        z.expression(what)?,
    ])
}

/// Whether a word is two integers around a comma.
fn has_decimal_comma(word: &str) -> bool {
    word.split_once(',').is_some_and(|(whole, decimals)| {
        whole.parse::<i64>().is_ok() && decimals.parse::<i64>().is_ok()
    })
}
