//! Wannier90's projections: `site : functions : options (spins) [spin axis]`.

use crate::model::character::{Character, triple};
use crate::model::harmonics::{self, S_SHELL, SHELLS};
use itertools::{Itertools, iproduct};
use seitz_base::{Error, Result, bail, ensure, unknown_name};
use seitz_formats::wannier90::{BOHR, ProjectionLine};
use seitz_math::fixed;
use seitz_symmetry::Structure;

/// Far more than a model that can be described has.
const MAX_FUNCTIONS: usize = 100_000;

/// The functions that do not change about their z axis. For them Wannier90 takes any x axis.
const AXIAL: [&str; 4] = ["s", "pz", "dz2", "fz3"];

/// A trial function. Its character has a spin only if the line names one alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    /// Fractional, in the cell where it was typed.
    pub site: [f64; 3],
    pub character: Character,
}

/// What a block of projections lists.
#[derive(Default)]
pub struct Projections {
    pub listed: Vec<Projection>,
    /// Whether Wannier90 was to make up any missing ones at random.
    pub has_random: bool,
}

/// A line in lower case and without spaces, as Wannier90 reads it.
fn compact(line: &ProjectionLine) -> String {
    line.text.split_whitespace().join("").to_lowercase()
}

/// Whether the lines are those that WIEN2k's interface writes, such as `2:s`. They only put a
/// guiding centre on the atom with that number, whatever the function is.
pub fn are_placeholders(lines: &[ProjectionLine]) -> bool {
    let is_placeholder = |text: &String| {
        text.strip_suffix(":s")
            .is_some_and(|site| site.parse::<u32>().is_ok())
    };
    let texts = lines
        .iter()
        .map(compact)
        .filter(|text| !text.is_empty())
        .collect_vec();
    !texts.is_empty() && texts.iter().all(is_placeholder)
}

/// The functions of `lines`. Atoms are looked for in each of `crystals` in turn.
pub fn read(lines: &[ProjectionLine], crystals: &[&Structure]) -> Result<Projections> {
    let mut projections = Projections::default();
    let mut unit = 1.0;
    for line in lines {
        let text = compact(line);
        let is_keyword = |word: &str| !text.contains(':') && text.contains(word);
        if is_keyword("bohr") {
            unit = BOHR;
        } else if is_keyword("random") {
            projections.has_random = true;
        } else if !text.is_empty() && !is_keyword("ang") {
            let functions = read_line(&text, crystals, unit);
            projections
                .listed
                .extend(functions.map_err(|why| Error::new(format!("{}: {why}", line.place)))?);
        }
        ensure!(
            projections.listed.len() <= MAX_FUNCTIONS,
            "there are more than the limit of {MAX_FUNCTIONS} projections"
        );
    }
    Ok(projections)
}

/// Each function of one compact line on each of its sites. `unit` is that of `c=`, in Å.
fn read_line(text: &str, crystals: &[&Structure], unit: f64) -> Result<Vec<Projection>> {
    // What all the line's functions have in common: their spin and their axes.
    let mut common = Character::named("s");
    let text = common.take_spin_axis(text)?;
    let (text, spin) = split_spin(text);
    common.spin = spin;

    let mut parts = text.split(':');
    let site = parts.next().unwrap_or_default();
    let names = function_names(parts.next().unwrap_or_default())?;
    let needs_x_axis = !names.iter().all(|name| AXIAL.contains(name));
    common.set(parts.filter(|option| needs_x_axis || !option.starts_with("x=")))?;

    let projection = |(site, name)| Projection {
        site,
        character: Character {
            name,
            ..common.clone()
        },
    };
    Ok(iproduct!(sites(site, crystals, unit)?, names)
        .map(projection)
        .collect())
}

/// The text without a final `(u)`, `(d)` or `(u,d)`, and the spin if that names one alone.
fn split_spin(text: &str) -> (&str, Option<usize>) {
    match text
        .strip_suffix(')')
        .and_then(|text| text.rsplit_once('('))
    {
        Some((rest, spins)) if spins.chars().all(|c| "ud,".contains(c)) => {
            let is_down = spins.contains('d');
            (
                rest,
                (spins.contains('u') != is_down).then_some(usize::from(is_down)),
            )
        }
        _ => (text, None),
    }
}

/// The functions that `l=2,mr=1,4;pz,s` names, in Wannier90's order whatever the typed one.
fn function_names(text: &str) -> Result<Vec<&'static str>> {
    let mut wanted = Vec::new();
    for part in text.split(';').filter(|part| !part.is_empty()) {
        if let Some(numbers) = part.strip_prefix("l=") {
            wanted.extend(by_quantum_numbers(numbers)?);
        } else {
            for name in part.split(',') {
                wanted.extend(by_name(name)?);
            }
        }
    }
    ensure!(
        !wanted.is_empty(),
        "a projection is written as `site: functions`, such as `Bi: p`"
    );
    Ok(harmonics::names()
        .filter(|name| wanted.contains(name))
        .collect())
}

/// The functions of a shell such as `p`, or the one function such as `pz`.
fn by_name(name: &str) -> Result<Vec<&'static str>> {
    if let Some((_, members)) = SHELLS.iter().find(|(shell, _)| *shell == name) {
        return Ok(members.to_vec());
    }
    if let Some(function) = harmonics::names().find(|known| *known == name) {
        return Ok(vec![function]);
    }
    let known = SHELLS
        .iter()
        .map(|(shell, _)| *shell)
        .chain(harmonics::names())
        .unique();
    Err(Error::new(unknown_name("orbital", name, known)))
}

/// The functions that follow `l=`: a whole shell such as `2`, or some of it, such as `2,mr=1,4`.
fn by_quantum_numbers(text: &str) -> Result<Vec<&'static str>> {
    let (l, numbers) = text.split_once(",mr=").unwrap_or((text, ""));
    let index = l.parse().ok().and_then(|l| S_SHELL.checked_add_signed(l));
    let Some((_, members)) = index.and_then(|index| SHELLS.get(index)) else {
        bail!("l goes from −5 to 3, but is `{l:.40}`")
    };
    if numbers.is_empty() {
        return Ok(members.to_vec());
    }
    let mut functions = Vec::new();
    for number in numbers.split_terminator(',') {
        match number.parse::<usize>() {
            Ok(mr) if (1..=members.len()).contains(&mr) => functions.push(members[mr - 1]),
            _ => bail!(
                "with l={l}, mr goes from 1 to {}, but is `{number:.40}`",
                members.len()
            ),
        }
    }
    Ok(functions)
}

/// The fractional places that a line's first part names: a point, or the atoms of a species.
fn sites(text: &str, crystals: &[&Structure], unit: f64) -> Result<Vec<[f64; 3]>> {
    if let Some(fractional) = text.strip_prefix("f=") {
        return Ok(vec![triple(fractional)?]);
    }
    if let Some(cartesian) = text.strip_prefix("c=") {
        let in_angstrom = triple(cartesian)?.map(|x| x * unit);
        return Ok(vec![fixed::padded_vector(
            &crystals[0].lattice.fractional(&in_angstrom),
        )]);
    }
    // A species such as `Fe_2` also answers to its letters, if no species has just that name.
    for (by_letters, crystal) in iproduct!([false, true], crystals) {
        let mut places = Vec::new();
        for (species, position) in crystal.species.iter().zip(&crystal.positions) {
            let letters = species
                .split(|c: char| !c.is_alphabetic())
                .next()
                .unwrap_or_default();
            if text.eq_ignore_ascii_case(if by_letters { letters } else { species }) {
                places.push(fixed::padded_vector(position));
            }
        }
        if !places.is_empty() {
            return Ok(places);
        }
    }
    let known = crystals
        .iter()
        .flat_map(|crystal| &crystal.species)
        .map(String::as_str)
        .unique();
    Err(Error::new(unknown_name("atom", text, known)))
}

#[test]
fn the_whole_syntax_is_read_in_wannier90s_order() {
    let hcp = Structure::named("hcp").unwrap();
    let spelt = |text: &str| -> Result<String> {
        let line = ProjectionLine {
            place: "here".into(),
            text: text.into(),
        };
        Ok(read(&[line], &[&hcp])?
            .listed
            .iter()
            .map(|it| &it.character)
            .join(" "))
    };
    for (text, functions) in [
        ("X : px; py, pz", "pz px py pz px py"),
        ("f=0,1/2,0: l=2,mr=5,1; s; sp", "sp-1 sp-2 s dz2 dxy"),
        ("c=0,0,1d0:fz(x2-y2)", "fz(x2-y2)"),
        (
            "c=0,0,0:s:z=1,1,1:r=2:zona=2.0 (d)[1,0,0]",
            "s:z=1,1,1:r=2↓[1,0,0]",
        ),
        ("f=0,0,0:pz:z=1,0,1:x=0,0,1", "pz:z=1,0,1"),
    ] {
        assert_eq!(spelt(text).unwrap(), functions);
    }
    for (text, cause) in [
        ("Y:s", "unknown atom"),
        ("X:l=4", "−5 to 3"),
        ("X:p:z=1,0,1:x=0,0,1", "right angles"),
    ] {
        assert!(
            spelt(text).unwrap_err().to_string().contains(cause),
            "{text}"
        );
    }
}
