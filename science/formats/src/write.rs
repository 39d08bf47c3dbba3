//! Structures as POSCAR, CIF and extended XYZ.

use crate::elements::{element, split_letters, without_potential};
use crate::species::composition;
use itertools::Itertools;
use seitz_base::{Context, File, Result, bail, choice, ensure};
use seitz_math::exact::to_float;
use seitz_math::fixed;
use seitz_symmetry::search::separation;
use seitz_symmetry::{Moments, Operation, SpaceGroup, Structure};

choice! {
    /// A format that is written.
    pub enum Format { Poscar = "poscar", Cif = "cif", Xyz = "xyz" }
}

impl Format {
    /// The file of a three-dimensional structure. What the format cannot hold is named in a warning.
    pub fn write(self, structure: &Structure, context: &Context) -> Result<File> {
        let dimension = structure.lattice.dimension();
        ensure!(
            dimension == 3,
            "a structure file needs 3 dimensions, not {dimension}"
        );
        let kinds = kinds(structure)
            .into_iter()
            .map(|(name, atoms)| Ok((self.symbol(name, context)?, atoms)));
        let kinds = kinds.collect::<Result<Vec<_>>>()?;
        let mut symbols = vec![""; structure.species.len()];
        kinds
            .iter()
            .for_each(|(symbol, atoms)| atoms.iter().for_each(|&atom| symbols[atom] = symbol));
        Ok(match self {
            Self::Poscar => File::new("POSCAR", poscar(structure, &kinds, context)),
            Self::Cif => File::new("structure.cif", cif(structure, &symbols, None, context)),
            Self::Xyz => File::new("structure.xyz", xyz(structure, &symbols)),
        })
    }

    /// The word that stands for a species: the element of a label such as `O1`, since codes know only elements.
    fn symbol<'a>(self, name: &'a str, context: &Context) -> Result<&'a str> {
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c));
        ensure!(
            is_word,
            "the species {name:?} cannot be written: it must be a letter, then letters, digits and _ . + -"
        );
        let mixed = composition(name)
            .and_then(|parts| parts.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)));
        let Some(symbol) = mixed
            .map(|(most, _)| most)
            .or(element(split_letters(name).0))
        else {
            context.warn(format!(
                "the species {name} is no element, so other programs may refuse the file"
            ));
            return Ok(name);
        };
        let lost = match (self, mixed) {
            (Self::Poscar, None) if without_potential(name) == symbol => return Ok(name),
            (Self::Cif, Some(_)) => None,
            _ if symbol == name => None,
            (Self::Poscar, Some(_)) => Some("a POSCAR holds no occupancies"),
            (Self::Poscar, None) => Some("it stays a type of its own"),
            (Self::Cif, None) => Some(
                "a CIF does not tell the types of one element apart, so its symmetry may be higher",
            ),
            (Self::Xyz, _) => Some("its whole name is in a column that other programs pass over"),
        };
        if let Some(lost) = lost {
            context.warn(format!("the species {name} is written as {symbol}; {lost}"));
        }
        Ok(symbol)
    }
}

/// Each species with its atoms, in the order of first appearance, which is a POSCAR's.
fn kinds(structure: &Structure) -> Vec<(&str, Vec<usize>)> {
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

/// The chemical formula of the cell.
pub fn formula(structure: &Structure) -> String {
    let part = |(name, atoms): (&str, Vec<usize>)| match element(name) {
        Some(_) => format!("{name}{}", atoms.len()),
        None => format!("({name}){}", atoms.len()),
    };
    kinds(structure).into_iter().map(part).join(" ")
}

/// The INCAR line for the moments, in the order of the POSCAR's atoms.
pub fn magmom(structure: &Structure) -> Option<String> {
    let moments = structure.moments.as_ref()?;
    let atoms = kinds(structure).into_iter().flat_map(|(_, atoms)| atoms);
    Some(format!(
        "MAGMOM = {}",
        atoms
            .flat_map(|atom| moment(moments, atom))
            .map(|m| format!("{m:.4}"))
            .join(" ")
    ))
}

fn moment(moments: &Moments, atom: usize) -> &[f64] {
    match moments {
        Moments::Collinear(numbers) => &numbers[atom..=atom],
        Moments::Vectors(vectors) => &vectors[atom],
    }
}

fn numbers(row: &[f64]) -> String {
    row.iter().map(|x| format!(" {:19.14}", x + 0.0)).join("")
}

fn poscar(structure: &Structure, kinds: &[(&str, Vec<usize>)], context: &Context) -> String {
    if structure.moments.is_some() {
        context.warn("a POSCAR holds no moments; the output `magmom` is their line for the INCAR");
    }
    if structure.lattice.determinant() < 0.0 {
        context.warn("the cell is left-handed, which VASP refuses; the supercell [-1, -1, -1] of it is right-handed");
    }
    format!(
        "{}\n1.0\n{}\n{}\n{}\nDirect\n{}\n",
        formula(structure),
        structure
            .lattice
            .rows()
            .iter()
            .map(|row| numbers(row))
            .join("\n"),
        kinds
            .iter()
            .map(|(symbol, _)| format!(" {symbol:>4}"))
            .join(""),
        kinds
            .iter()
            .map(|(_, atoms)| format!(" {:4}", atoms.len()))
            .join(""),
        kinds
            .iter()
            .flat_map(|(_, atoms)| atoms)
            .map(|&atom| numbers(&structure.positions[atom]))
            .join("\n")
    )
}

fn xyz(structure: &Structure, symbols: &[&str]) -> String {
    let moments = structure.moments.as_ref();
    let is_renamed = !structure.species.iter().eq(symbols);
    let row = |(atom, symbol): (usize, &&str)| {
        let position = numbers(&structure.lattice.cartesian(&structure.positions[atom]));
        let name = if is_renamed {
            format!(" {}", structure.species[atom])
        } else {
            String::new()
        };
        format!(
            "{symbol:3}{position}{}{name}\n",
            moments.map_or(String::new(), |moments| numbers(moment(moments, atom)))
        )
    };
    format!(
        "{}\nLattice=\"{}\" Properties=species:S:1:pos:R:3{}{} pbc=\"T T T\"\n{}",
        symbols.len(),
        structure
            .lattice
            .rows()
            .iter()
            .flatten()
            .map(|x| format!("{x:.14}"))
            .join(" "),
        moments.map_or(String::new(), |moments| format!(
            ":initial_magmoms:R:{}",
            moment(moments, 0).len()
        )),
        if is_renamed { ":species_name:S:1" } else { "" },
        symbols.iter().enumerate().map(row).join("")
    )
}

/// A structure with vector moments in the default cell of its magnetic `group`, as that group and one atom of each orbit.
pub fn magnetic_cif(structure: &Structure, group: &SpaceGroup, context: &Context) -> Result<File> {
    /// The structure is symmetric but for rounding, in Å.
    const SAME: f64 = 1e-4;
    let vectors = structure.lattice.matrix();
    let centrings = group.centrings();
    let mut kept = Vec::new();
    let mut images = Vec::new();
    for (atom, x) in structure
        .positions
        .iter()
        .map(|x| fixed::padded_vector(x))
        .enumerate()
    {
        if images
            .iter()
            .all(|image| separation(image, &x, &vectors) > SAME)
        {
            kept.push(atom);
            images.extend(
                group
                    .cosets
                    .iter()
                    .cartesian_product(&centrings)
                    .map(|(g, c)| fixed::add(&g.apply(&x), &c.map(to_float))),
            );
        }
    }
    let Some(Moments::Vectors(moments)) = &structure.moments else {
        bail!("a magnetic CIF needs vector moments")
    };
    let unit = Structure {
        lattice: structure.lattice.clone(),
        positions: kept
            .iter()
            .map(|&atom| structure.positions[atom].clone())
            .collect(),
        species: kept
            .iter()
            .map(|&atom| structure.species[atom].clone())
            .collect(),
        moments: Some(Moments::Vectors(
            kept.iter().map(|&atom| moments[atom]).collect(),
        )),
    };
    let symbols: Vec<_> = unit
        .species
        .iter()
        .map(|name| Format::Cif.symbol(name, context))
        .try_collect()?;
    Ok(File::new(
        "structure.mcif",
        cif(&unit, &symbols, Some(group), context),
    ))
}

/// The operations of a magnetic group. Those that do not turn are its centrings.
fn magnetic_operations(group: &SpaceGroup) -> String {
    let listed = |tag: &str, operations: Vec<Operation>| {
        let row = |(id, g): (usize, Operation)| {
            format!(
                "{id} {}{}\n",
                g.wrapped(),
                if g.antiunitary { "" } else { ",+1" }
            )
        };
        format!(
            "\nloop_\n_space_group_symop_magn_{tag}.id\n_space_group_symop_magn_{tag}.xyz\n{}",
            (1..).zip(operations).map(row).join("")
        )
    };
    let shifts = group.centrings().into_iter().map(|translation| Operation {
        translation,
        ..Operation::identity()
    });
    let centrings = group
        .cosets
        .iter()
        .filter(|g| g.rotation == fixed::identity())
        .cartesian_product(shifts);
    format!("_space_group_magn.number_BNS {}\n", group.short_name())
        + &listed(
            "operation",
            group
                .cosets
                .iter()
                .unique_by(|g| g.rotation)
                .copied()
                .collect(),
        )
        + &listed(
            "centering",
            centrings.map(|(g, shift)| shift.times(g)).collect(),
        )
}

/// The atoms as they are given: in P1, unless they are the asymmetric unit of a magnetic `group`.
fn cif(
    structure: &Structure,
    symbols: &[&str],
    group: Option<&SpaceGroup>,
    context: &Context,
) -> String {
    // Edges and angles describe a right-handed cell, so a left-handed one is reversed, lest the crystal be mirrored.
    let hand = structure.lattice.determinant().signum();
    let cell = fixed::map(&structure.lattice.matrix(), |x| hand * x);
    let edges = cell.map(|row| fixed::norm(&row));
    let angle = |j: usize, k: usize| {
        (fixed::dot(&cell[j], &cell[k]) / (edges[j] * edges[k]))
            .acos()
            .to_degrees()
    };
    let tags = [
        "length_a",
        "length_b",
        "length_c",
        "angle_alpha",
        "angle_beta",
        "angle_gamma",
    ];
    let values = edges
        .into_iter()
        .chain([angle(1, 2), angle(2, 0), angle(0, 1)]);
    let mut text = String::from("data_structure\n");
    text.extend(
        tags.iter()
            .zip(values)
            .map(|(tag, value)| format!("_cell_{tag:12} {value:.12}\n")),
    );
    let plain = "_space_group_name_H-M_alt 'P 1'\n_space_group_IT_number 1\n\nloop_\n_space_group_symop_operation_xyz\n'x,y,z'\n";
    text += &group.map_or(plain.into(), magnetic_operations);
    text += "\nloop_\n_atom_site_label\n_atom_site_type_symbol\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\n";
    text += "_atom_site_occupancy\n";
    // A site has a row for each of its elements.
    let rows = |atom: usize| {
        let parts = composition(&structure.species[atom]).unwrap_or(vec![(symbols[atom], 1.0)]);
        parts.into_iter().map(move |(symbol, occupancy)| {
            (
                format!("{}{}", split_letters(symbol).0, atom + 1),
                symbol,
                occupancy,
            )
        })
    };
    for (atom, position) in structure.positions.iter().enumerate() {
        let position = numbers(&position.iter().map(|x| hand * x).collect_vec());
        text.extend(rows(atom).map(|(label, symbol, occupancy)| {
            format!(
                "{label:6} {:5}{position} {occupancy}\n",
                format!("'{symbol}'")
            )
        }));
    }
    match &structure.moments {
        Some(Moments::Vectors(vectors)) => {
            let identity = "\nloop_\n_space_group_symop_magn_operation.id\n_space_group_symop_magn_operation.xyz\n1 x,y,z,+1\n";
            text += if group.is_none() { identity } else { "" };
            text += "\nloop_\n_atom_site_moment.label\n";
            text.extend(
                ["x", "y", "z"].map(|axis| format!("_atom_site_moment.crystalaxis_{axis}\n")),
            );
            for (atom, moment) in vectors.iter().enumerate() {
                let along = fixed::row_times(moment, &fixed::inverse(&cell));
                // A structure's moment is the mean over the site, and a file's is that of an atom that is there.
                let present = rows(atom)
                    .map(|(.., occupancy)| occupancy)
                    .sum::<f64>()
                    .max(f64::MIN_POSITIVE);
                let components = numbers(&[0, 1, 2].map(|i| along[i] * edges[i] / present));
                text.extend(rows(atom).map(|(label, ..)| format!("{label:6}{components}\n")));
            }
        }
        Some(Moments::Collinear(_)) => {
            context.warn("a CIF holds no collinear moments, so they are left out; xyz keeps them")
        }
        None => {}
    }
    text
}
