//! ABINIT's input: names, each followed by its numbers and perhaps a unit. Lengths are in bohr by
//! default. A name with a number after it, such as `ecut2`, holds for that dataset alone.

use super::cell::{BOHR, Coordinates, cell_from_shape, collinear_moments, vector_moments};
use crate::Vocabulary;
use crate::elements::by_number;
use crate::species::distinct_names;
use crate::text::{Span, ends_before, lines};
use itertools::Itertools;
use seitz_base::{Context, Error, File, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Lattice, Moments, Structure};
use std::array::from_fn;

/// What describes the cell and the atoms.
const GEOMETRY: [&str; 11] = [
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
/// What describes the moments.
const MAGNETISM: [&str; 3] = ["spinat", "nspden", "nspinor"];
/// With these, ABINIT makes atoms that the file does not list, or takes them from another file.
const BUILDERS: [&str; 7] = [
    "natrd",
    "nobj",
    "spgroup",
    "supercell_latt",
    "structure",
    "xyzfile",
    "vacnum",
];

/// The variables besides [`GEOMETRY`], [`MAGNETISM`] and [`BUILDERS`], which are dealt with first.
const VARIABLES: Vocabulary = Vocabulary::new("variables", "include", include_str!("abinit.txt"))
    .leaving_out(&[
        (
            "mixalch",
            "each type counts as the element at its place in znucl",
        ),
        (
            "getxred getxcart getcell",
            "a dataset may have another structure than the one listed",
        ),
        (
            "nimage xred_* xcart_* acell_* rprim_* angdeg_*",
            "the first image is read",
        ),
        (
            "chrgat",
            "atoms of one type count as alike, whatever their charges",
        ),
        ("random_atpos", "the atoms are read as they are listed"),
        (
            "efield red_efield* dfield red_dfield bfield zeemanfield nucdipmom jellslab",
            "a field may lower the symmetry",
        ),
    ]);

/// The words of a file.
struct Input<'a> {
    text: &'a str,
    words: Vec<Span<'a>>,
}

/// The numbers of a variable.
struct Values {
    numbers: Vec<f64>,
    /// Å for each, if they are lengths.
    unit: f64,
}

impl Values {
    fn vectors(&self) -> &[[f64; 3]] {
        self.numbers.as_chunks().0
    }
}

fn words(text: &str) -> impl Iterator<Item = Span<'_>> {
    let words = lines(text, &['#', '!']).flat_map(|line| line.words_between('='));
    // ABINIT reads each word as Fortran reads a list, in which a comma ends a value.
    words
        .map(|word| word.part(word.text.trim_end_matches(',')))
        .filter(|word| !word.text.is_empty())
}

/// A name in lower case, without the marks of its dataset: `ecut` for `ecut2`, `ecut:` or `ecut?1`.
fn without_dataset(name: &str) -> String {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || ":+*?".contains(c))
        .to_lowercase()
}

/// Whether the text gives `znucl`, which every input needs.
pub fn recognises(text: &str) -> bool {
    words(text).tuple_windows().any(|(name, value)| {
        name.text.eq_ignore_ascii_case("znucl")
            && value
                .text
                .starts_with(|c: char| c.is_ascii_digit() || c == '*')
    })
}

/// Reads the structure, in which each of `includes` stands where the text includes it. Types of one
/// element stay apart unless `merge_types` is set.
pub fn read(
    text: &str,
    includes: &[File],
    merge_types: bool,
    context: &Context,
) -> Result<Structure> {
    let texts = includes.iter().map(|file| file.read(super::MAX_BYTES));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let mut all = words(text).collect_vec();
    // One file may include another, so each pass takes whichever is named now.
    let mut unused = includes.iter().zip(&texts).collect_vec();
    while let Some((index, at)) = (unused.iter().enumerate())
        .find_map(|(index, (file, _))| Some((index, inclusion_of(file.name(), &all)?)))
    {
        all.splice(at..at + 2, words(unused.remove(index).1));
    }
    let names = unused.iter().map(|(file, _)| file.name()).join(", ");
    ensure!(
        unused.is_empty(),
        "it is no input of ABINIT with an `include` of {names}"
    );

    let input = Input { text, words: all };
    read_words(&input, merge_types, context).map_err(|why| match includes {
        [] => why,
        _ => Error::new(format!("in it or in a file that it includes, {why}")),
    })
}

/// Where the words hold `include "NAME"`, whatever folder comes before the name.
fn inclusion_of(name: &str, words: &[Span]) -> Option<usize> {
    let base = |path: &str| {
        path.trim_matches(['"', '\''])
            .rsplit('/')
            .next()
            .map(String::from)
    };
    words.windows(2).position(|pair| {
        pair[0].text.eq_ignore_ascii_case("include") && base(pair[1].text) == base(name)
    })
}

fn read_words(input: &Input, merge_types: bool, context: &Context) -> Result<Structure> {
    input.check_names(context)?;
    input.check_include(context)?;
    let lattice = input.lattice()?;
    let atoms = input.count("natom")?;
    let positions = input.positions(atoms, &lattice)?;
    let species = input.species(atoms, merge_types, context)?;
    Ok(Structure::new(
        lattice,
        positions,
        species,
        input.moments(atoms, context)?,
    )?)
}

impl Input<'_> {
    /// The index of a variable's name among the words. The first dataset's value overrides the
    /// general one.
    fn find(&self, name: &str) -> Option<usize> {
        let spelt = |suffix: &str| {
            let wanted = format!("{name}{suffix}");
            self.words
                .iter()
                .position(|word| word.text.eq_ignore_ascii_case(&wanted))
        };
        spelt("1").or_else(|| spelt(":")).or_else(|| spelt(""))
    }

    /// An error on the line of the variable `name`.
    fn error(&self, name: &str, message: impl std::fmt::Display) -> Error {
        self.words[self.find(name).unwrap_or(0)].error(message)
    }

    /// The indices of the words that name variables: not numbers, and not within quotes.
    fn names(&self) -> Vec<usize> {
        let mut names = Vec::new();
        let mut is_quoted = false;
        for (index, word) in self.words.iter().enumerate() {
            let is_name = word.text.starts_with(char::is_alphabetic) && !word.text.contains('(');
            if is_name && !is_quoted {
                names.push(index);
            }
            is_quoted ^= word.text.matches('"').count() % 2 == 1;
        }
        names
    }

    /// Refuses variables that make the listed structure wrong, and accounts for the others.
    fn check_names(&self, context: &Context) -> Result<()> {
        let mut others = Vec::new();
        let mut seen = Vec::new();
        let mut moments_vary = false;
        for index in self.names() {
            let word = self.words[index];
            let name = word.text.to_lowercase();
            let stem = without_dataset(&name);
            let is_off = self
                .words
                .get(index + 1)
                .is_none_or(|value| value.text == "0");
            if GEOMETRY.contains(&&*stem) {
                if stem != name {
                    let fault = "makes the structure differ between datasets; keep one";
                    return Err(word.error(format_args!("`{name}` {fault}")));
                }
                if seen.contains(&name) {
                    context.warn(format!("`{name}` is given twice, and the first is read"));
                }
                seen.push(name);
            } else if BUILDERS.contains(&&*stem) {
                if !is_off {
                    let fault = "is not read; list the cell and every atom";
                    return Err(word.error(format_args!("`{name}` {fault}")));
                }
            } else if MAGNETISM.contains(&&*stem) {
                moments_vary |= stem != name;
            } else if !(is_off && stem.starts_with("get")) {
                others.push(stem);
            }
        }
        if moments_vary {
            context.warn("spinat, nspden or nspinor differs between datasets; dataset 1 is read");
        }
        VARIABLES.account_for(others.iter().map(String::as_str), context);
        Ok(())
    }

    /// ABINIT's defaults must not stand in for an included file that was not given.
    fn check_include(&self, context: &Context) -> Result<()> {
        if self.find("include").is_none() {
            return Ok(());
        }
        let has_any = |names: &[&str]| names.iter().any(|name| self.find(name).is_some());
        let is_complete = has_any(&["acell"])
            && has_any(&["rprim", "angdeg"])
            && has_any(&["natom"])
            && has_any(&["xred", "xcart", "xangst"]);
        if !is_complete {
            return Err(self.error(
                "include",
                "`include` is not followed, and this file alone does not give acell, rprim, natom \
                 and the positions; give the other file to crystal.read as `includes`",
            ));
        }
        context.warn("`include` is not followed, so any spinat or scalecart in that file is left out; give it \
             to crystal.read as `includes`");
        Ok(())
    }

    /// The `count` numbers of a variable, in which `3*x` is x three times and `*x` is x for all
    /// the rest.
    fn values(&self, name: &str, count: usize) -> Result<Option<Values>> {
        let Some(index) = self.find(name) else {
            return Ok(None);
        };
        let mut words = self.words[index + 1..].iter();
        let mut numbers = Vec::new();
        while numbers.len() < count {
            let Some(word) = words.next() else {
                return Err(ends_before(
                    self.text,
                    format_args!("the {count} numbers of {name}"),
                ));
            };
            let (copies, text) = match word.text.split_once('*') {
                Some(("", text)) => (count, text),
                Some((copies, text)) => (word.part(copies).count("a repeat")?, text),
                None => (1, word.text),
            };
            let what = format!("one of the {count} numbers of {name}");
            let number = word.part(text).expression(&what)?;
            numbers.resize((numbers.len() + copies).min(count), number);
        }
        let unit = match words.next().map(|word| word.text.to_lowercase()).as_deref() {
            Some(word) if word.starts_with("angstr") || word == "ang" => 1.0,
            Some("nm") => 10.0,
            _ => BOHR,
        };
        Ok(Some(Values { numbers, unit }))
    }

    /// A variable that counts something. Each one that is read here is 1 by default.
    fn count(&self, name: &str) -> Result<usize> {
        match self.find(name) {
            Some(index) => self
                .words
                .get(index + 1)
                .unwrap_or(&self.words[index])
                .count(name),
            None => Ok(1),
        }
    }

    /// Component j of vector i is scalecart(j) · rprim(j, i) · acell(i).
    fn lattice(&self) -> Result<Lattice> {
        let ones = || Values {
            numbers: vec![1.0; 3],
            unit: BOHR,
        };
        let acell = self.values("acell", 3)?.unwrap_or_else(ones);
        let scalecart = self.values("scalecart", 3)?.unwrap_or_else(ones).numbers;
        let rprim: Matrix<f64> = match (self.values("rprim", 9)?, self.values("angdeg", 3)?) {
            (Some(rprim), _) => from_fn(|i| rprim.vectors()[i]),
            (None, Some(angdeg)) => from_angles(angdeg.vectors()[0])
                .ok_or_else(|| self.error("angdeg", "no cell has the angles of angdeg"))?,
            (None, None) => fixed::identity(),
        };
        let cell =
            from_fn(|i| from_fn(|j| acell.unit * acell.numbers[i] * scalecart[j] * rprim[i][j]));
        self.words[self.find("acell").unwrap_or(0)].lattice(&cell)
    }

    /// The fractional positions, from whichever of the three variables is given.
    fn positions(&self, atoms: usize, lattice: &Lattice) -> Result<Vec<Vec<f64>>> {
        let xred = self.values("xred", 3 * atoms)?;
        let xcart = self.values("xcart", 3 * atoms)?;
        let xangst = self.values("xangst", 3 * atoms)?;
        let (coordinates, values) = match (xred, xcart, xangst) {
            (Some(xred), None, None) => (Coordinates::Fractional, xred),
            (None, Some(xcart), None) => (Coordinates::Cartesian(xcart.unit), xcart),
            (None, None, Some(xangst)) => (Coordinates::Cartesian(1.0), xangst),
            (None, None, None) if atoms == 1 => return Ok(vec![vec![0.0; 3]]),
            _ => {
                let advice = "give the atoms by exactly one of xred, xcart and xangst";
                return Err(self.error("natom", advice));
            }
        };
        Ok(values
            .vectors()
            .iter()
            .map(|&x| coordinates.fractional(x, lattice))
            .collect())
    }

    /// Each atom's species: `typat` gives its type, and `znucl` each type's atomic number.
    fn species(&self, atoms: usize, merge_types: bool, context: &Context) -> Result<Vec<String>> {
        let types = self.count("ntypat")?;
        let mut elements = Vec::new();
        for z in self
            .values("znucl", types)?
            .map_or(Vec::new(), |znucl| znucl.numbers)
        {
            match by_number(z as usize) {
                Some(element) if z.fract() == 0.0 => elements.push(element),
                _ => return Err(self.error("znucl", "znucl must hold atomic numbers")),
            }
        }
        let names = match merge_types {
            true => elements.iter().map(|element| element.to_string()).collect(),
            false => distinct_names(&elements, &elements, context),
        };

        let untyped = || {
            self.error(
                "typat",
                format_args!("typat must give each atom a type from 1 to {types}"),
            )
        };
        let typat = match self.values("typat", atoms)? {
            Some(typat) => typat.numbers,
            None if types == 1 => vec![1.0; atoms],
            None => return Err(untyped()),
        };
        let name_of = |kind: &f64| names.get((*kind as usize).checked_sub(1)?).cloned();
        typat
            .iter()
            .map(|kind| name_of(kind).ok_or_else(untyped))
            .collect()
    }

    /// `spinat`. Only its z counts unless the density has four components, or may have with spinors.
    fn moments(&self, atoms: usize, context: &Context) -> Result<Option<Moments>> {
        let Some(spinat) = self.values("spinat", 3 * atoms)? else {
            return Ok(None);
        };
        let is_noncollinear = match self.find("nspden") {
            Some(_) => self.count("nspden")? == 4,
            None => self.count("nspinor")? == 2,
        };
        let has_moment = spinat.numbers.iter().any(|&component| component != 0.0);
        if is_noncollinear && has_moment && self.find("nspden").is_none() {
            context.warn(
                "the moments are those of `spinat`, but the file has no `nspden`; ABINIT uses them with spinors \
                 only if that is 4, and its default is `nsppol`",
            );
        }
        Ok(match is_noncollinear {
            true => vector_moments(spinat.vectors().into()),
            false => collinear_moments(spinat.vectors().iter().map(|spin| spin[2]).collect()),
        })
    }
}

/// The unit vectors of `angdeg`. Three equal angles other than 90° put the threefold axis along z,
/// with the first vector in the xz plane.
fn from_angles(angles: [f64; 3]) -> Option<Matrix<f64>> {
    let cosines = angles.map(|degrees| {
        if degrees == 90.0 {
            0.0
        } else {
            degrees.to_radians().cos()
        }
    });
    let general = cell_from_shape([1.0; 3], cosines)?;
    if !angles.iter().all_equal() || angles[0] == 90.0 {
        return Some(general);
    }
    // Two of the vectors have the product height² − radius²/2, and each has length 1.
    let radius = (2.0 / 3.0 * (1.0 - cosines[0])).sqrt();
    let height = ((1.0 + 2.0 * cosines[0]) / 3.0).sqrt();
    let sin_120 = 0.75f64.sqrt();
    Some([
        [radius, 0.0, height],
        [-0.5 * radius, sin_120 * radius, height],
        [-0.5 * radius, -sin_120 * radius, height],
    ])
}
