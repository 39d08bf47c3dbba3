//! ABINIT's input: names, each followed by its numbers and perhaps a unit. Lengths are in bohr by default.

use super::text::{BOHR, Span, collinear_moments, ends_before, lines, vector_moments};
use crate::elements::by_number;
use crate::species::distinct;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, Moments, Structure};

/// What describes the structure.
const NAMES: [&str; 11] = [
    "acell",
    "rprim",
    "angdeg",
    "scalecart",
    "natom",
    "ntypat",
    "typat",
    "znucl",
    "xred",
    "xcart",
    "xangst",
];
/// With these, ABINIT makes atoms that the file does not list.
const BUILDERS: [&str; 5] = ["natrd", "nobj", "spgroup", "supercell_latt", "structure"];

struct Input<'a> {
    text: &'a str,
    words: Vec<Span<'a>>,
}

fn words(text: &str) -> impl Iterator<Item = Span<'_>> {
    lines(text, &['#', '!']).flat_map(|line| {
        line.text
            .split(|c: char| c.is_whitespace() || c == '=')
            .filter(|word| !word.is_empty())
            .map(move |word| line.part(word))
    })
}

pub fn recognises(text: &str) -> bool {
    let mut pairs = words(text).tuple_windows();
    pairs.any(|(name, next)| {
        name.text.eq_ignore_ascii_case("znucl")
            && next
                .text
                .starts_with(|c: char| c.is_ascii_digit() || c == '*')
    })
}

impl Input<'_> {
    fn find(&self, name: &str) -> Option<usize> {
        self.words
            .iter()
            .position(|word| word.text.eq_ignore_ascii_case(name))
    }

    /// `count` numbers, in which `3*x` is x three times and `*x` is x for all the rest; and the Å in their unit.
    fn numbers(&self, name: &str, count: usize) -> Result<Option<(Vec<f64>, f64)>> {
        let Some(at) = self.find(name) else {
            return Ok(None);
        };
        let mut words = self.words[at + 1..].iter();
        let mut numbers = Vec::new();
        while numbers.len() < count {
            let word = words.next().ok_or_else(|| {
                ends_before(self.text, format_args!("the {count} numbers of {name}"))
            })?;
            let (times, number) = match word.text.split_once('*') {
                Some(("", number)) => (count, number),
                Some((times, number)) => (word.part(times).count("a repeat")?, number),
                None => (1, word.text),
            };
            numbers.resize(
                (numbers.len() + times).min(count),
                word.part(number)
                    .expression(&format!("one of the {count} numbers of {name}"))?,
            );
        }
        let unit = match words.next().map(|word| word.text.to_lowercase()).as_deref() {
            Some(word) if word.starts_with("angstr") || word == "ang" => 1.0,
            Some("nm") => 10.0,
            _ => BOHR,
        };
        Ok(Some((numbers, unit)))
    }

    fn count(&self, name: &str) -> Result<usize> {
        self.find(name).map_or(Ok(1), |at| {
            self.words
                .get(at + 1)
                .unwrap_or(&self.words[at])
                .count(name)
        })
    }

    fn vectors(&self, name: &str, count: usize) -> Result<Option<(Vec<[f64; 3]>, f64)>> {
        Ok(self
            .numbers(name, 3 * count)?
            .map(|(numbers, unit)| (numbers.as_chunks().0.into(), unit)))
    }

    fn lattice(&self) -> Result<Lattice> {
        let place = self.words[self.find("acell").unwrap_or(0)];
        let (acell, unit) = self.numbers("acell", 3)?.unwrap_or((vec![1.0; 3], BOHR));
        let stretch = self
            .numbers("scalecart", 3)?
            .map_or(vec![1.0; 3], |(numbers, _)| numbers);
        let shape = match (self.vectors("rprim", 3)?, self.vectors("angdeg", 1)?) {
            (Some((rows, _)), _) => [rows[0], rows[1], rows[2]],
            (None, Some((angles, _))) => from_angles(angles[0])
                .ok_or_else(|| place.error("no cell has the angles of angdeg"))?,
            (None, None) => fixed::identity(),
        };
        place.lattice(&std::array::from_fn(|i| {
            std::array::from_fn(|j| unit * acell[i] * stretch[j] * shape[i][j])
        }))
    }

    /// Collinear unless the density has four components, as it has by default with spinors.
    fn moments(&self, atoms: usize) -> Result<Option<Moments>> {
        let Some((spins, _)) = self.vectors("spinat", atoms)? else {
            return Ok(None);
        };
        let is_vector = self.count("nspden")? == 4
            || self.find("nspden").is_none() && self.count("nspinor")? == 2;
        Ok(if is_vector {
            vector_moments(spins)
        } else {
            collinear_moments(spins.iter().map(|spin| spin[2]).collect())
        })
    }
}

/// Unit vectors. Three equal angles other than 90° put the threefold axis along z, with the first vector in the xz plane.
fn from_angles(angles: [f64; 3]) -> Option<Matrix<f64>> {
    let cosines = angles.map(|degrees| {
        if degrees == 90.0 {
            0.0
        } else {
            degrees.to_radians().cos()
        }
    });
    let general = super::text::cell_from_shape([1.0; 3], cosines)?;
    if !angles.iter().all_equal() || angles[0] == 90.0 {
        return Some(general);
    }
    let across = (2.0 / 3.0 * (1.0 - cosines[0])).sqrt();
    let along = ((1.0 + 2.0 * cosines[0]) / 3.0).sqrt();
    Some(
        [(1.0, 0.0), (-0.5, 0.75f64.sqrt()), (-0.5, -0.75f64.sqrt())]
            .map(|(x, y)| [across * x, across * y, along]),
    )
}

pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let input = Input {
        text,
        words: words(text).collect(),
    };
    for (word, next) in input.words.iter().tuple_windows() {
        let name = word.text.to_lowercase();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || ":+*?".contains(c));
        if stem != name && NAMES.contains(&stem) {
            return Err(word.error(format_args!(
                "`{name}` makes the structure differ between datasets; keep one"
            )));
        } else if BUILDERS.contains(&&*name) && next.text != "0" {
            return Err(word.error(format_args!(
                "`{name}` is not read; list the cell and every atom"
            )));
        }
    }
    let lattice = input.lattice()?;
    let atoms = input.count("natom")?;
    let types = input.count("ntypat")?;
    let cartesian = |(rows, unit): (Vec<[f64; 3]>, f64)| {
        rows.iter()
            .map(|x| lattice.fractional(&x.map(|x| x * unit)))
            .collect()
    };
    let positions = match (
        input.vectors("xred", atoms)?,
        input.vectors("xcart", atoms)?,
        input.vectors("xangst", atoms)?,
    ) {
        (Some((rows, _)), None, None) => rows.into_iter().map(Vec::from).collect(),
        (None, Some(given), None) => cartesian(given),
        (None, None, Some((rows, _))) => cartesian((rows, 1.0)),
        (None, None, None) if atoms == 1 => vec![vec![0.0; 3]],
        _ => {
            return Err(input.words[input.find("natom").unwrap_or(0)]
                .error("give the atoms by exactly one of xred, xcart and xangst"));
        }
    };
    let at = |name: &str| input.words[input.find(name).unwrap_or(0)];
    let charges = input.numbers("znucl", types)?.unwrap_or_default().0;
    let elements: Option<Vec<_>> = charges
        .iter()
        .map(|z| by_number(*z as usize).filter(|_| z.fract() == 0.0))
        .collect();
    let elements = elements.ok_or_else(|| at("znucl").error("znucl must hold atomic numbers"))?;
    let names = distinct(&elements, &elements, context);
    let typat = input
        .numbers("typat", atoms)?
        .map(|(numbers, _)| numbers)
        .or((types == 1).then(|| vec![1.0; atoms]));
    let species = typat.and_then(|all| {
        all.iter()
            .map(|kind| names.get((*kind as usize).checked_sub(1)?).cloned())
            .collect()
    });
    let species = species.ok_or_else(|| {
        at("typat").error(format_args!(
            "typat must give each atom a type from 1 to {types}"
        ))
    })?;
    let moments = input.moments(atoms)?;
    Ok(Structure::new(lattice, positions, species, moments)?)
}
