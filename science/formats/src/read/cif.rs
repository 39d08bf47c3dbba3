//! CIF and magnetic CIF: the cell as written, filled by the file's symmetry.

mod filling;
mod formula;
mod group;
mod hall;
mod sites;
mod syntax;

use super::text::{cell_from_shape, lines, starts_with};
use filling::Filling;
use formula::Formula;
use itertools::Itertools;
use seitz_base::{Context, Error, Result, bail, unknown_name};
use seitz_symmetry::{Lattice, Structure};
use syntax::Block;

const ANGLES: [&str; 3] = ["_cell_angle_alpha", "_cell_angle_beta", "_cell_angle_gamma"];

pub fn recognises(text: &str) -> bool {
    lines(text, &['#']).any(|line| {
        line.line > 1 && (line.text.starts_with('_') || starts_with(line.text, "loop_"))
    })
}

pub fn read(text: &str, wanted: Option<&str>, context: &Context) -> Result<Structure> {
    let blocks = syntax::blocks(text)?;
    let block = choose(&blocks, wanted, context)?;
    let lattice = lattice(block)?;
    let formula = Formula::of(block);
    let sites = sites::read(block, &lattice, formula.as_ref())?;
    let group::Stated {
        settings,
        cut_short,
    } = group::stated(block, &lattice, context)?;
    let fill = |setting: &group::Setting| Filling::new(&sites, &setting.operations, &lattice);
    let fillings = settings.iter().map(fill).collect::<Result<Vec<_>>>()?;

    // Of two origins, the one that the multiplicities or the formula bear out; or else that with more special positions.
    let evidence = |filling: &Filling| {
        let amounts = filling.amounts();
        let [in_ratio, in_full] = formula
            .as_ref()
            .map_or([true; 2], |formula| formula.agreement(&amounts));
        (filling.wrong_multiplicities(), !in_ratio, !in_full)
    };
    let ranked = fillings
        .iter()
        .zip(&settings)
        .sorted_by_key(|(filling, _)| (evidence(filling), filling.len()))
        .collect_vec();
    let (mut filling, setting) = ranked[0];
    // Some programs list every atom, and only the identity, under the symbol of the group that they found.
    let as_listed = cut_short
        .map(|operations| Filling::new(&sites, &operations, &lattice))
        .transpose()?;
    match &as_listed {
        Some(listed) if evidence(listed) < evidence(filling) || listed.len() == filling.len() => filling = listed,
        Some(_) => {
            context.warn("the file lists only some operations of the group that it names, so the others are added")
        }
        None => {}
    }
    if std::ptr::eq(filling, ranked[0].0)
        && ranked
            .get(1)
            .is_some_and(|(rival, _)| evidence(rival) == evidence(filling))
    {
        context.warn(format!(
            "the space group has two origins and the file does not say which: origin choice {0} is assumed. List the \
             operations, or end the symbol in :1 or :2",
            setting.code
        ));
    }
    let amounts = filling.amounts();
    if let Some(formula) = formula.filter(|formula| !formula.agreement(&amounts)[0]) {
        let found = amounts
            .iter()
            .map(|(element, amount)| format!("{element}{}", formula::rounded(*amount)))
            .join(" ");
        context.warn(format!(
            "the cell holds {found}, which contradicts the file's formula {}",
            formula.text
        ));
    }
    filling.structure(context)
}

/// The block called `wanted`, or else the first with atoms.
fn choose<'a, 'b>(
    blocks: &'b [Block<'a>],
    wanted: Option<&str>,
    context: &Context,
) -> Result<&'b Block<'a>> {
    let structures = blocks
        .iter()
        .filter(|block| block.has("_atom_site_fract_x"))
        .collect_vec();
    let names = || structures.iter().map(|block| block.name.text);
    if let Some(wanted) = wanted {
        let name = wanted.strip_prefix("data_").unwrap_or(wanted);
        let found = blocks
            .iter()
            .find(|block| block.name.text.eq_ignore_ascii_case(name));
        return found.ok_or_else(|| Error::new(unknown_name("block", name, names())));
    } else if structures.len() > 1 {
        let listed = names().take(10).join(", ");
        context.warn(format!(
            "the file has {} structures ({listed}) and the first is read; crystal.read takes `block`",
            structures.len()
        ));
    }
    match structures.first().copied().or(blocks.last()) {
        Some(block) => Ok(block),
        None => bail!("the file has no data block"),
    }
}

fn lattice(block: &Block) -> Result<Lattice> {
    let edge = |tag: &str| {
        let value = block.value(&[tag])?.ok_or_else(|| block.lacks(tag))?;
        Some(syntax::number(value, tag)?)
            .filter(|&edge| edge > 0.0)
            .ok_or_else(|| value.unexpected("a positive length"))
    };
    // The dictionary's default for an angle is 90°, but a file that gives only some of the three has lost a line.
    let any_angle = block.value(&ANGLES)?;
    let cosine = |tag: &str| {
        let Some(value) = block.value(&[tag])? else {
            return any_angle.map_or(Ok(0.0), |_| Err(block.lacks(tag)));
        };
        match syntax::number(value, tag)? {
            90.0 => Ok(0.0),
            120.0 => Ok(-0.5),
            degrees if 0.0 < degrees && degrees < 180.0 => Ok(degrees.to_radians().cos()),
            _ => Err(value.unexpected("an angle between 0 and 180 degrees")),
        }
    };
    let edges = [
        edge("_cell_length_a")?,
        edge("_cell_length_b")?,
        edge("_cell_length_c")?,
    ];
    let cosines = [cosine(ANGLES[0])?, cosine(ANGLES[1])?, cosine(ANGLES[2])?];
    let place = any_angle.unwrap_or(block.name);
    place.lattice(
        &cell_from_shape(edges, cosines)
            .ok_or_else(|| place.error("no cell has these three angles"))?,
    )
}
