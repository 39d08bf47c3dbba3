//! The input of Quantum ESPRESSO's pw.x. Labels such as `O1` and `O2` stay distinct species, as they do there.

mod bravais;
mod cards;
mod namelist;
pub mod output;
mod wyckoff;

use super::text::{BOHR, Span, ends_before, lines, starts_with, vector_moments};
use cards::{COMMENTS, Card, card, fields};
use itertools::Itertools;
use namelist::Namelist;
use seitz_base::{Context, Result, bail};
use seitz_math::fixed;
use seitz_symmetry::{Lattice, Moments, Structure};
use wyckoff::Setting;

pub fn recognises(text: &str) -> bool {
    lines(text, COMMENTS).any(|line| {
        ["&control", "&system", "ATOMIC_POSITIONS"]
            .iter()
            .any(|start| starts_with(line.text, start))
    })
}

pub fn read(text: &str, context: &Context) -> Result<Structure> {
    let system = Namelist::find(text, "&system")?;
    let setting = Setting::of(&system)?;
    let (lattice, alat) = cell(text, &system, setting.as_ref(), context)?;
    let atoms = card(text, "ATOMIC_POSITIONS")?
        .ok_or_else(|| ends_before(text, "an ATOMIC_POSITIONS card"))?;
    let count = system
        .get("nat")
        .map_or(Ok(atoms.rows.len()), |nat| nat.count("nat"))?;
    if count != atoms.rows.len() {
        return Err(atoms.heading.error(format_args!(
            "nat is {count}, but the card lists {} atoms",
            atoms.rows.len()
        )));
    }
    let (rows, positions): (Vec<usize>, _) = match &setting {
        Some(setting) => setting.filled(&atoms, &lattice)?.into_iter().unzip(),
        None => ((0..count).collect(), atoms.positions(&lattice, alat)?),
    };
    let (labels, types) = types(text, &atoms)?;
    let types = rows.iter().map(|&row| types[row]).collect_vec();
    let species = types.iter().map(|&kind| labels[kind].to_string()).collect();
    Ok(Structure::new(
        lattice,
        positions,
        species,
        moments(&system, &types, context)?,
    )?)
}

/// The directions of a non-collinear calculation. In a collinear one, pw.x tells spins apart by their labels alone.
fn moments(system: &Namelist, types: &[usize], context: &Context) -> Result<Option<Moments>> {
    if system.truth("noncolin")? != Some(true) {
        return Ok(None);
    }
    let moment = |kind: &usize| {
        let of_type = |key: &str| {
            system
                .number(&format!("{key}({})", kind + 1))
                .map(Option::unwrap_or_default)
        };
        let [(sin_polar, cos_polar), (sin_azimuth, cos_azimuth)] =
            [of_type("angle1")?, of_type("angle2")?].map(|degrees| degrees.to_radians().sin_cos());
        let size = of_type("starting_magnetization")?;
        Ok([sin_polar * cos_azimuth, sin_polar * sin_azimuth, cos_polar].map(|x| size * x))
    };
    let moments = vector_moments(types.iter().map(moment).collect::<Result<_>>()?);
    if moments.is_some() {
        context.warn(
            "the moments have the sizes of starting_magnetization, which is not in Bohr magnetons",
        );
    }
    Ok(moments)
}

/// The labels as `ATOMIC_SPECIES` spells them, and the place among those of each row's.
fn types<'a>(text: &'a str, atoms: &Card<'a>) -> Result<(Vec<&'a str>, Vec<usize>)> {
    let labels = |card: &Card<'a>| {
        card.rows
            .iter()
            .map(|row| fields(*row).next().unwrap_or(*row))
            .collect_vec()
    };
    let declared = labels(card(text, "ATOMIC_SPECIES")?.as_ref().unwrap_or(atoms))
        .iter()
        .map(|label| label.text)
        .unique()
        .collect_vec();
    let place = |label: Span| {
        declared
            .iter()
            .position(|known| known.eq_ignore_ascii_case(label.text))
            .ok_or_else(|| label.unexpected("a label from ATOMIC_SPECIES"))
    };
    let types = labels(atoms).into_iter().map(place).try_collect()?;
    Ok((declared, types))
}

/// The lattice and `alat`, in Å.
fn cell(
    text: &str,
    system: &Namelist,
    setting: Option<&Setting>,
    context: &Context,
) -> Result<(Lattice, f64)> {
    let alat = match (
        system.number("celldm(1)")?.filter(|&a| a != 0.0),
        system.number("a")?.filter(|&a| a != 0.0),
    ) {
        (Some(_), Some(_)) => {
            return Err(system.heading.error("&SYSTEM gives both celldm(1) and A"));
        }
        (in_bohr, in_angstrom) => in_bohr.map(|a| a * BOHR).or(in_angstrom),
    };
    if alat.is_some_and(|alat| alat < 0.0) {
        return Err(system.heading.error("celldm(1) or A must be positive"));
    }
    let vectors = card(text, "CELL_PARAMETERS")?;
    let typed = |ibrav: Span<'_>| {
        ibrav
            .text
            .parse::<i32>()
            .map_err(|_| ibrav.unexpected("a whole number for ibrav"))
    };
    let kind = match setting {
        Some(setting) => setting.ibrav,
        None => system.get("ibrav").map_or(Ok(0), typed)?,
    };
    if kind != 0 {
        let ibrav = system.get("ibrav").unwrap_or(system.heading);
        if vectors.is_some() {
            context.warn("CELL_PARAMETERS is passed over, since ibrav is not 0");
        }
        let alat = alat.ok_or_else(|| ibrav.error("this ibrav needs celldm(1) or A"))?;
        let cell = bravais::cell(kind, ibrav, system, context)?;
        return Ok((ibrav.lattice(&fixed::map(&cell, |x| x * alat))?, alat));
    }
    let Some(card) = vectors else {
        bail!(
            "line {}: with ibrav 0 the file needs a CELL_PARAMETERS card",
            system.heading.line
        )
    };
    /// pw.x prints alat to eight decimals, and people type fewer.
    const SAME_ALAT: f64 = 1e-4;
    let pasted = card.own_alat()?;
    if alat
        .zip(pasted)
        .is_some_and(|(alat, pasted)| (alat / pasted - 1.0).abs() > SAME_ALAT)
    {
        context.warn("the alat after CELL_PARAMETERS differs from that in &SYSTEM; the latter is used, as pw.x does");
    }
    let alat = alat.or(pasted);
    let cell = card.cell(alat)?;
    Ok((
        card.heading.lattice(&cell)?,
        alat.unwrap_or(fixed::norm(&cell[0])),
    ))
}
