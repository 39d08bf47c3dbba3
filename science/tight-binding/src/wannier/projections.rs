//! Wannier90's projections: `site : functions : options (spins) [spin axis]`.

use super::win::BOHR;
use crate::character::{Character, triple};
use crate::harmonics::{self, S_SHELL, SHELLS};
use itertools::{Itertools, iproduct};
use seitz_base::{Error, Result, bail, ensure, unknown_name};
use seitz_math::fixed;
use seitz_symmetry::Structure;

/// A trial function. Its character has a spin only if the line names one alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    /// Fractional, in the cell where it was typed.
    pub site: [f64; 3],
    pub character: Character,
}

/// The functions that `l=2,mr=1,4;pz,s` names, in Wannier90's order whatever the typed one.
fn functions(text: &str) -> Result<Vec<&'static str>> {
    let mut wanted = Vec::new();
    for part in text.split(';').filter(|part| !part.is_empty()) {
        let Some(numbers) = part.strip_prefix("l=") else {
            for name in part.split(',') {
                let shell = SHELLS
                    .iter()
                    .find(|shell| shell.0 == name)
                    .map(|shell| shell.1.to_vec());
                let found = shell.or_else(|| {
                    harmonics::names()
                        .find(|known| *known == name)
                        .map(|name| vec![name])
                });
                let known = || {
                    SHELLS
                        .iter()
                        .map(|shell| shell.0)
                        .chain(harmonics::names())
                        .unique()
                };
                wanted.extend(
                    found.ok_or_else(|| Error::new(unknown_name("orbital", name, known())))?,
                );
            }
            continue;
        };
        let (l, members) = numbers.split_once(",mr=").unwrap_or((numbers, ""));
        let shell = l
            .parse()
            .ok()
            .and_then(|l| SHELLS.get(S_SHELL.checked_add_signed(l)?));
        let (_, names) =
            shell.ok_or_else(|| Error::new(format!("l goes from −5 to 3, but is `{l:.40}`")))?;
        if members.is_empty() {
            wanted.extend(*names);
        }
        for member in members.split_terminator(',') {
            let name = member
                .parse()
                .ok()
                .and_then(|mr: usize| names.get(mr.checked_sub(1)?));
            let wrong = || {
                Error::new(format!(
                    "with l={l}, mr goes from 1 to {}, but is `{member:.40}`",
                    names.len()
                ))
            };
            wanted.push(name.ok_or_else(wrong)?);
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

/// The places that a line's first part names. A species such as `Fe_2` also answers to its element.
fn sites(text: &str, crystals: &[&Structure], unit: f64) -> Result<Vec<[f64; 3]>> {
    if let Some(place) = text.strip_prefix("f=") {
        return Ok(vec![triple(place)?]);
    } else if let Some(place) = text.strip_prefix("c=") {
        return Ok(vec![fixed::padded_vector(
            &crystals[0]
                .lattice
                .fractional(&triple(place)?.map(|x| x * unit)),
        )]);
    }
    let spellings: [fn(&str) -> &str; 2] = [
        |species| species,
        |species| {
            species
                .split(|c: char| !c.is_alphabetic())
                .next()
                .unwrap_or_default()
        },
    ];
    let matching = iproduct!(spellings, crystals).map(|(spelling, crystal)| {
        let atoms = crystal
            .species
            .iter()
            .positions(|species| spelling(species).eq_ignore_ascii_case(text));
        atoms
            .map(|atom| fixed::padded_vector(&crystal.positions[atom]))
            .collect_vec()
    });
    let known = crystals
        .iter()
        .flat_map(|crystal| &crystal.species)
        .map(String::as_str)
        .unique();
    matching
        .into_iter()
        .find(|places| !places.is_empty())
        .ok_or_else(|| Error::new(unknown_name("atom", text, known)))
}

fn line(text: &str, crystals: &[&Structure], unit: f64) -> Result<Vec<Projection>> {
    let mut common = Character::named("s");
    let mut text = common.take_spin_axis(text)?;
    if let Some((rest, spins)) = text
        .strip_suffix(')')
        .and_then(|text| text.rsplit_once('('))
        && spins.chars().all(|c| "ud,".contains(c))
    {
        let up = spins.contains('u');
        let down = spins.contains('d');
        (text, common.spin) = (rest, (up != down).then_some(usize::from(down)));
    }
    let mut parts = text.split(':');
    let site = parts.next().unwrap_or_default();
    let names = functions(parts.next().unwrap_or_default())?;
    common.set(parts)?;
    let each = iproduct!(sites(site, crystals, unit)?, names);
    Ok(each
        .map(|(site, name)| Projection {
            site,
            character: Character {
                name,
                ..common.clone()
            },
        })
        .collect())
}

/// The functions of `lines`, each of which comes with its place for messages. Atoms are looked for in each of
/// `crystals` in turn.
pub fn read(lines: &[(String, String)], crystals: &[&Structure]) -> Result<Vec<Projection>> {
    const MAX_FUNCTIONS: usize = 100_000;
    let mut unit = 1.0;
    let mut all = Vec::new();
    for (place, text) in lines {
        match &*text.split_whitespace().join("").to_lowercase() {
            "" | "ang" | "angstrom" => {}
            "bohr" => unit = BOHR,
            "random" => bail!("{place}: random projections do not say what the orbitals are"),
            text => all.extend(
                line(text, crystals, unit).map_err(|why| Error::new(format!("{place}: {why}")))?,
            ),
        }
        ensure!(
            all.len() <= MAX_FUNCTIONS,
            "there are more than the limit of {MAX_FUNCTIONS} projections"
        );
    }
    Ok(all)
}

#[test]
fn the_whole_syntax_is_read_in_wannier90s_order() {
    let hcp = Structure::named("hcp").unwrap();
    let spelt = |text: &str| {
        let found = read(&[("here".into(), text.into())], &[&hcp])?;
        Ok::<_, Error>(
            found
                .iter()
                .map(|projection| &projection.character)
                .join(" "),
        )
    };
    assert_eq!(spelt("X : px; py, pz").unwrap(), "pz px py pz px py");
    assert_eq!(
        spelt("f=0,1/2,0: l=2,mr=5,1; s; sp").unwrap(),
        "sp-1 sp-2 s dz2 dxy"
    );
    assert_eq!(spelt("c=0,0,1d0:fz(x2-y2)").unwrap(), "fz(x2-y2)");
    assert_eq!(
        spelt("c=0,0,0:s:z=1,1,1:r=2:zona=2.0 (d)[1,0,0]").unwrap(),
        "s:z=1,1,1:r=2↓[1,0,0]"
    );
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
