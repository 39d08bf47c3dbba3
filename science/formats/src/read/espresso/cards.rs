//! The cards that follow the namelists, and that pw.x prints as it moves the atoms.

use crate::read::text::{BOHR, Span, lines, starts_with};
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;

pub const COMMENTS: &[char] = &['#', '!'];

const CARDS: [&str; 12] = [
    "ATOMIC_SPECIES",
    "ATOMIC_POSITIONS",
    "K_POINTS",
    "ADDITIONAL_K_POINTS",
    "CELL_PARAMETERS",
    "OCCUPATIONS",
    "CONSTRAINTS",
    "ATOMIC_VELOCITIES",
    "ATOMIC_FORCES",
    "SOLVENTS",
    "HUBBARD",
    "&",
];

pub struct Card<'a> {
    pub heading: Span<'a>,
    /// In lower case, without brackets.
    pub unit: String,
    pub rows: Vec<Span<'a>>,
}

pub fn card<'a>(text: &'a str, name: &str) -> Result<Option<Card<'a>>> {
    let opens = |line: &Span| starts_with(line.text, name);
    let mut lines = lines(text, COMMENTS);
    let Some(heading) = lines.find(opens) else {
        return Ok(None);
    };
    let within = |line: &Span| {
        !CARDS
            .iter()
            .chain(&["/", "END", "EOF"])
            .any(|card| starts_with(line.text, card))
    };
    let mut lines = lines.peekable();
    let rows = lines.peeking_take_while(within).collect();
    if let Some(again) = lines.find(opens) {
        return Err(again.error(format_args!("{name} is given twice")));
    }
    Ok(Some(Card::new(heading, name, rows)))
}

impl<'a> Card<'a> {
    pub fn new(heading: Span<'a>, name: &str, rows: Vec<Span<'a>>) -> Self {
        let unit = heading.text[name.len()..]
            .trim_matches(|c: char| c.is_whitespace() || "{}()".contains(c));
        Self {
            heading,
            unit: unit.to_lowercase(),
            rows,
        }
    }

    /// The length, in Å, in a heading such as `CELL_PARAMETERS (alat= 10.2)`.
    pub fn own_alat(&self) -> Result<Option<f64>> {
        let number = self
            .unit
            .strip_prefix("alat")
            .and_then(|rest| rest.trim().strip_prefix('='));
        number
            .map(|text| {
                Ok(BOHR
                    * Span {
                        text: text.trim(),
                        line: self.heading.line,
                    }
                    .number("alat")?)
            })
            .transpose()
    }

    /// The vectors of `CELL_PARAMETERS`, in Å.
    pub fn cell(&self, alat: Option<f64>) -> Result<Matrix<f64>> {
        let unit = match (self.unit.split('=').next().unwrap_or_default().trim(), alat) {
            ("angstrom", _) => 1.0,
            ("bohr", _) | ("" | "cubic" | "hexagonal", None) => BOHR,
            ("" | "cubic" | "hexagonal" | "alat", Some(alat)) => alat,
            ("alat", None) => {
                return Err(self
                    .heading
                    .error("CELL_PARAMETERS in alat needs celldm(1) or A"));
            }
            _ => {
                return Err(self
                    .heading
                    .unexpected("CELL_PARAMETERS in alat, bohr or angstrom"));
            }
        };
        let [a, b, c] = self.rows[..] else {
            return Err(self.heading.error(format_args!(
                "CELL_PARAMETERS has {} rows, not 3",
                self.rows.len()
            )));
        };
        let [a, b, c] = [a, b, c].map(|row| vector(row, 0, "a lattice vector"));
        Ok(fixed::map(&[a?, b?, c?], |x| x * unit))
    }

    /// The fractional positions of `ATOMIC_POSITIONS`.
    pub fn positions(&self, lattice: &Lattice, alat: f64) -> Result<Vec<Vec<f64>>> {
        let unit = match self.unit.as_str() {
            "crystal" => None,
            "" | "alat" => Some(alat),
            "bohr" => Some(BOHR),
            "angstrom" => Some(1.0),
            "crystal_sg" => {
                return Err(self
                    .heading
                    .error("crystal_sg needs space_group in &SYSTEM"));
            }
            _ => {
                return Err(self.heading.unexpected(
                    "ATOMIC_POSITIONS in alat, bohr, angstrom, crystal or crystal_sg",
                ));
            }
        };
        let position = |row: &Span| {
            let x = vector(*row, 1, "a position")?;
            Ok(unit.map_or(x.into(), |unit| lattice.fractional(&x.map(|x| x * unit))))
        };
        self.rows.iter().map(position).collect()
    }
}

/// The fields of a row, between spaces or commas.
pub fn fields(row: Span<'_>) -> impl Iterator<Item = Span<'_>> {
    row.text
        .split(|c: char| c.is_whitespace() || c == ',')
        .filter(|field| !field.is_empty())
        .map(move |field| row.part(field))
}

/// The three numbers after the first `skipped` fields.
pub fn vector(row: Span, skipped: usize, what: &str) -> Result<[f64; 3]> {
    let has_decimal_comma = |word: &Span| {
        word.text
            .split(',')
            .collect_array::<2>()
            .is_some_and(|parts| parts.iter().all(|part| part.parse::<i64>().is_ok()))
    };
    if row.words().skip(skipped).count() >= 3
        && let Some(word) = row.words().find(has_decimal_comma)
    {
        return Err(word.unexpected(&format!("a decimal point in {what}")));
    }
    let [x, y, z] = fields(row)
        .skip(skipped)
        .next_array()
        .ok_or_else(|| row.unexpected(&format!("three numbers for {what}")))?;
    Ok([
        x.expression(what)?,
        y.expression(what)?,
        z.expression(what)?,
    ])
}
