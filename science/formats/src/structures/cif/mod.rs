//! CIF and magnetic CIF: the cell as written, filled by the file's symmetry.

mod filling;
mod formula;
mod group;
mod hall;
mod labels;
mod places;
mod sites;
mod syntax;

use super::cell::cell_from_shape;
use crate::Vocabulary;
use crate::text::{lines, starts_with};
use filling::Filling;
use formula::Formula;
use group::Stated;
use itertools::Itertools;
use seitz_base::{Context, Error, Result, unknown_name};
use seitz_symmetry::{Lattice, Structure};
use sites::Site;
use syntax::Block;

const ANGLES: [&str; 3] = ["_cell_angle_alpha", "_cell_angle_beta", "_cell_angle_gamma"];

/// The categories of CIF's dictionaries that describe a structure. The others are about the
/// experiment or the paper, or hold what follows from the structure, such as bond lengths.
const STRUCTURAL: [&str; 4] = ["_atom_site", "_cell", "_space_group", "_symmetry"];

const TAGS: Vocabulary = Vocabulary::new(
    "tags",
    "_cell_length_* _cell_angle_* _cell_formula_units_z _atom_site_label _atom_site_type_symbol \
     _atom_site_fract_* _atom_site_occupancy _atom_site_calc_flag _atom_site_attached_hydrogens \
     _atom_site_symmetry_multiplicity _atom_site_site_symmetry_multiplicity \
     _atom_site_moment_label _atom_site_moment_crystalaxis* _atom_site_moment_cartn* \
     _atom_site_moment_spherical_* _space_group_symop_operation_xyz _symmetry_equiv_pos_as_xyz \
     _space_group_symop_magn_operation_xyz _space_group_symop_magn_centering_xyz \
     _space_group_name_* _symmetry_space_group_name_* _space_group_it_* _symmetry_int_tables_number",
    "_cell_volume* _cell_measurement* _cell_reciprocal* _cell_special_details _cell_entry_id \
     _cell_z_pdb _atom_site_aniso* _atom_site_u_* _atom_site_b_* _atom_site_adp_type \
     _atom_site_thermal_displace_type _atom_site_wyckoff* _atom_site_site_symmetry_* \
     _atom_site_refinement_flags* _atom_site_disorder_* _atom_site_description _atom_site_cartn* \
     _atom_site_calc_attached_atom _atom_site_chemical_conn_number _atom_site_constraints \
     _atom_site_restraints _atom_site_label_component* _atom_site_id _atom_site_charge \
     _atom_site_moment_symmform _atom_site_moment_magnitude* _atom_site_moment_refinement* \
     _atom_sites_* _space_group_symop_id _space_group_symop_magn_* _symmetry_equiv_pos_site_id \
     _space_group_magn* _space_group_crystal_system _space_group_id _space_group_centring_type \
     _space_group_bravais_type _space_group_laue_class _space_group_point_group* \
     _space_group_patterson* _space_group_reference_setting _space_group_transform* \
     _symmetry_cell_setting _symmetry_entry_id _atom_site_magnetic_moment_symmetry* \
     _atom_site_details _atom_site_occupancy_* _atom_site_tensor_beta* _atom_site_moment_modulation* \
     _cell_atomic_mass _cell_convert_* _cell_details _cell_diffrn_id _cell_formula_units_z_* \
     _cell_metric_tensor _cell_orthogonal_matrix _cell_vector_* _space_group_multiplicity \
     _space_group_symop_operation_description _space_group_wyckoff*",
)
.leaving_out(&[(
    "_cell_wave_vector* _cell_modulation* _cell_subsystem* _atom_site_fourier* \
     _atom_site_displace_* _atom_site_occ_* _atom_site_moment_fourier* _atom_site_moment_special* \
     _atom_site_rot_* _space_group_ssg* _space_group_symop_ssg* _space_group_symop_magn_ssg*",
    "the structure is modulated, and only its average is read"),
    ("_atom_site_rotation*", "a site has no orientation here, so the symmetry may be higher"),
    ("_space_group_symop_magn_og_centering_xyz", "only the operations and centrings of the BNS setting fill the cell"),
    (
        "_space_group_generator* _space_group_symop_r _space_group_symop_rt _space_group_symop_t \
         _space_group_symop_seitz_matrix",
        "the group is read from its operations as x,y,z, or else from its name",
    ),
]);

/// Whether some line after the first opens with a tag or a loop.
pub fn recognises(text: &str) -> bool {
    lines(text, &['#']).any(|line| {
        line.line > 1 && (line.text.starts_with('_') || starts_with(line.text, "loop_"))
    })
}

/// Reads the block called `wanted`, or else the first with atoms.
pub fn read(text: &str, wanted: Option<&str>, context: &Context) -> Result<Structure> {
    with_filling(text, wanted, context, |filling| filling.structure(context))
}

/// The label of each site of the first block with atoms, and the atoms that are its images.
pub fn labels(text: &str) -> Result<Vec<(String, Vec<usize>)>> {
    with_filling(text, None, &Context::serial(), |filling| {
        Ok(filling.labels())
    })
}

/// Fills the cell of a block, and takes something from it.
fn with_filling<T>(
    text: &str,
    wanted: Option<&str>,
    context: &Context,
    take: impl FnOnce(&Filling) -> Result<T>,
) -> Result<T> {
    let blocks = syntax::blocks(text)?;
    let block = choose_block(&blocks, wanted, context)?;
    let is_structural = |tag: &&str| STRUCTURAL.iter().any(|category| tag.starts_with(category));
    TAGS.account_for(block.given_tags().filter(is_structural), context);

    let lattice = lattice(block)?;
    let formula = Formula::of(block);
    let sites = sites::read(block, &lattice, formula.as_ref(), context)?;
    let stated = group::stated(block, &lattice, context)?;
    let filling = fill(&sites, &stated, &lattice, formula.as_ref(), context)?;
    if let Some(formula) = formula {
        formula.check(&filling.amounts(), context);
    }
    take(&filling)
}

/// What speaks against one way to fill the cell. The fields are in the order of their weight, and
/// the smaller value is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Objections {
    /// How many sites have not as many images as the file says.
    wrong_multiplicities: usize,
    /// The elements are not in the formula's proportions.
    wrong_proportions: bool,
    /// The cell does not hold Z formula units.
    wrong_total: bool,
}

impl Objections {
    fn to(filling: &Filling, formula: Option<&Formula>) -> Self {
        let amounts = filling.amounts();
        Self {
            wrong_multiplicities: filling.wrong_multiplicities(),
            wrong_proportions: formula.is_some_and(|formula| !formula.has_proportions(&amounts)),
            wrong_total: formula.is_some_and(|formula| !formula.has_total(&amounts)),
        }
    }
}

/// Fills the cell by the symmetry that the multiplicities and the formula bear out, where the file
/// leaves a choice.
fn fill<'a>(
    sites: &'a [Site],
    stated: &Stated,
    lattice: &'a Lattice,
    formula: Option<&Formula>,
    context: &Context,
) -> Result<Filling<'a>> {
    let mut candidates = Vec::new();
    for setting in &stated.settings {
        let filling = Filling::new(sites, &setting.operations, lattice)?;
        candidates.push((Objections::to(&filling, formula), filling, setting.code));
    }
    // Without evidence, the likelier origin is the one that puts more atoms on special positions.
    candidates.sort_by_key(|(objections, filling, _)| (*objections, filling.atom_count()));
    let (objections, best, code) = candidates.remove(0);

    // Some programs list every atom, and only the identity, under the group that they found.
    if let Some(listed) = &stated.incomplete_list {
        let as_listed = Filling::new(sites, listed, lattice)?;
        let adds_nothing = as_listed.atom_count() == best.atom_count();
        if adds_nothing || Objections::to(&as_listed, formula) < objections {
            return Ok(as_listed);
        }
        context.warn(
            "the file lists only some operations of the group that it names, so the others are added",
        );
    }
    if candidates
        .first()
        .is_some_and(|(rival, ..)| *rival == objections)
    {
        context.warn(format!(
            "the space group has two origins and the file does not say which: origin choice {code} \
             is assumed. List the operations, or end the symbol in :1 or :2"
        ));
    }
    Ok(best)
}

/// The block called `wanted`, or else the first with atoms.
fn choose_block<'a, 'b>(
    blocks: &'b [Block<'a>],
    wanted: Option<&str>,
    context: &Context,
) -> Result<&'b Block<'a>> {
    const MAX_NAMED: usize = 10;
    let with_atoms = blocks
        .iter()
        .filter(|block| block.has("_atom_site_fract_x"))
        .collect_vec();
    let names = with_atoms.iter().map(|block| block.name.text);
    if let Some(wanted) = wanted {
        let name = wanted.strip_prefix("data_").unwrap_or(wanted);
        let found = blocks
            .iter()
            .find(|block| block.name.text.eq_ignore_ascii_case(name));
        return found.ok_or_else(|| Error::new(unknown_name("block", name, names)));
    }
    if with_atoms.len() > 1 {
        context.warn(format!(
            "the file has {} structures ({}) and the first is read; crystal.read takes `block`",
            with_atoms.len(),
            names.take(MAX_NAMED).join(", ")
        ));
    }
    // Without atoms anywhere, reading the last block says what it lacks.
    let chosen = with_atoms.first().copied().or(blocks.last());
    chosen.ok_or_else(|| Error::new("the file has no data block"))
}

/// The cell of the block's edges and angles, with a along x and b in the xy plane.
fn lattice(block: &Block) -> Result<Lattice> {
    let [a, b, c] =
        ["_cell_length_a", "_cell_length_b", "_cell_length_c"].map(|tag| edge(block, tag));
    let edges = [a?, b?, c?];
    // An angle is 90° by default, but a file that gives only some of the three has lost a line.
    let any_angle = block.value(&ANGLES)?;
    let mut cosines = [0.0; 3];
    if any_angle.is_some() {
        let [alpha, beta, gamma] = ANGLES.map(|tag| cosine(block, tag));
        cosines = [alpha?, beta?, gamma?];
    }
    let line = any_angle.unwrap_or(block.name);
    let cell = cell_from_shape(edges, cosines);
    line.lattice(&cell.ok_or_else(|| line.error("no cell has these three angles"))?)
}

/// The positive length under `tag`.
fn edge(block: &Block, tag: &str) -> Result<f64> {
    let value = block.value(&[tag])?.ok_or_else(|| block.lacks(tag))?;
    match syntax::number(value, tag)? {
        length if length > 0.0 => Ok(length),
        _ => Err(value.unexpected("a positive length")),
    }
}

/// The cosine of the angle under `tag`, which is exact for 90° and 120°.
fn cosine(block: &Block, tag: &str) -> Result<f64> {
    let value = block.value(&[tag])?.ok_or_else(|| block.lacks(tag))?;
    match syntax::number(value, tag)? {
        90.0 => Ok(0.0),
        120.0 => Ok(-0.5),
        degrees if 0.0 < degrees && degrees < 180.0 => Ok(degrees.to_radians().cos()),
        _ => Err(value.unexpected("an angle between 0 and 180 degrees")),
    }
}
