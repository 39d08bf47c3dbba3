//! A structure as extended XYZ.

use super::columns::{moment, numbers};
use itertools::Itertools;
use seitz_symmetry::Structure;

/// The file, with these `symbols` for the atoms. Species that differ from them get a last column.
pub fn text(structure: &Structure, symbols: &[&str]) -> String {
    let is_renamed = !structure.species.iter().eq(symbols);
    let mut properties = String::from("species:S:1:pos:R:3");
    if let Some(moments) = &structure.moments {
        properties += &format!(":initial_magmoms:R:{}", moment(moments, 0).len());
    }
    if is_renamed {
        properties += ":species_name:S:1";
    }
    let vectors = structure.lattice.rows().iter().flatten().format(" ");
    let count = symbols.len();
    let mut text =
        format!("{count}\nLattice=\"{vectors:.14}\" Properties={properties} pbc=\"T T T\"\n");

    for (atom, symbol) in symbols.iter().enumerate() {
        text += &format!("{symbol:3}");
        text += &numbers(&structure.lattice.cartesian(&structure.positions[atom]));
        if let Some(moments) = &structure.moments {
            text += &numbers(moment(moments, atom));
        }
        if is_renamed {
            text += &format!(" {}", structure.species[atom]);
        }
        text.push('\n');
    }
    text
}
