//! What all the writers take from a structure.

use itertools::Itertools;
use seitz_symmetry::{Moments, Structure};

/// Each species with its atoms, in the order of first appearance, which is a POSCAR's.
pub fn atoms_by_species(structure: &Structure) -> Vec<(&str, Vec<usize>)> {
    let groups = structure
        .species
        .iter()
        .map(String::as_str)
        .zip(0..)
        .into_group_map();
    groups
        .into_iter()
        .sorted_by_key(|(_, atoms)| atoms[0])
        .collect()
}

/// An atom's moment: one number or three.
pub fn moment(moments: &Moments, atom: usize) -> &[f64] {
    match moments {
        Moments::Collinear(numbers) => &numbers[atom..=atom],
        Moments::Vectors(vectors) => &vectors[atom],
    }
}

/// Numbers in columns, with all their digits. Adding 0 turns −0 into 0.
pub fn numbers(row: &[f64]) -> String {
    row.iter().map(|x| format!(" {:19.14}", x + 0.0)).join("")
}
