//! A structure as VASP's POSCAR, with the atoms grouped by species.

use super::columns::{atoms_by_species, moment, numbers};
use itertools::Itertools;
use seitz_base::Context;
use seitz_symmetry::Structure;

/// The file, with this `title` and these `symbols` for the atoms.
pub fn text(structure: &Structure, title: &str, symbols: &[&str], context: &Context) -> String {
    if structure.moments.is_some() {
        context.warn("a POSCAR holds no moments; the output `magmom` is their line for the INCAR");
    }
    if structure.lattice.determinant() < 0.0 {
        context.warn(
            "the cell is left-handed, which VASP refuses; the supercell [-1, -1, -1] of it is right-handed",
        );
    }
    let vectors = structure
        .lattice
        .rows()
        .iter()
        .map(|row| numbers(row))
        .join("\n");
    let mut names = String::new();
    let mut counts = String::new();
    let mut positions = String::new();
    for (_, atoms) in atoms_by_species(structure) {
        names += &format!(" {:>4}", symbols[atoms[0]]);
        counts += &format!(" {:4}", atoms.len());
        positions.extend(
            atoms
                .iter()
                .map(|&atom| numbers(&structure.positions[atom]) + "\n"),
        );
    }
    format!("{title}\n1.0\n{vectors}\n{names}\n{counts}\nDirect\n{positions}")
}

/// The INCAR line for the moments, in the order of the POSCAR's atoms.
pub fn magmom(structure: &Structure) -> Option<String> {
    let moments = structure.moments.as_ref()?;
    let atoms = atoms_by_species(structure)
        .into_iter()
        .flat_map(|(_, atoms)| atoms);
    let components = atoms.flat_map(|atom| moment(moments, atom));
    Some(format!("MAGMOM = {:.4}", components.format(" ")))
}
