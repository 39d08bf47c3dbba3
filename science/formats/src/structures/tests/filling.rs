//! How a CIF fills its cell.

use super::cif;
use super::{MAGNETIC, parsed};
use itertools::Itertools;
use seitz_symmetry::Moments;
use seitz_symmetry::search::symmetry;

#[test]
fn rounded_coordinates_do_not_double_an_atom() {
    let (sulfide, _) = cif(
        3.16,
        12.3,
        [90.0, 120.0],
        "'P 63/m m c'",
        "Mo .333 .667 .25 1\nS .3333 .6667 .621 1",
    );
    assert_eq!(
        (
            sulfide.species.len(),
            symmetry(&sulfide, 1e-8).unwrap().number
        ),
        (6, 194)
    );
}

#[test]
fn the_cell_picks_the_axes_and_the_formula_the_origin() {
    assert_eq!(
        cif(4.5, 11.8, [90.0, 120.0], "R-3m", "Bi 0 0 .234 1")
            .0
            .species
            .len(),
        6
    );
    assert_eq!(
        cif(4.7, 4.7, [57.2, 57.2], "R-3m", "Bi .234 .234 .234 1")
            .0
            .species
            .len(),
        2
    );
    let silicon = |symmetry| {
        let (structure, warnings) = cif(5.43, 5.43, [90.0; 2], symmetry, "Si 0 0 0 1");
        (
            structure.species.len(),
            warnings.contains("origin choice 1 is assumed"),
        )
    };
    assert_eq!(
        ["Fd-3m", "Fd-3m:2", "'F d -3 m S'"].map(silicon),
        [(8, true), (16, false), (8, false)]
    );
    assert_eq!(
        silicon("Fd-3m\n_chemical_formula_sum Si\n_cell_formula_units_Z 16"),
        (16, false)
    );
}

#[test]
fn disorder_and_contradictions_are_reported() {
    let (alloy, warnings) = cif(
        3.0,
        3.1,
        [90.0; 2],
        "Pm-3m\n_chemical_formula_sum 'Fe Ni'",
        "Ni 0 0 0 .25\nFe1 0 0 0 .75\nFe2 .5 .5 .5 1",
    );
    assert_eq!(alloy.species, ["Fe0.75Ni0.25", "Fe"]);
    let vacant = cif(
        3.0,
        3.0,
        [90.0; 2],
        "P1",
        "Ti 0 0 0 .9\nO1 .5 0 0 1\nO2 0 .5 0 .5",
    )
    .0;
    assert_eq!(vacant.species, ["Ti0.9", "O", "O0.5"]);
    assert!(
        ["occupancy", "formula", "lacks the symmetry"]
            .iter()
            .all(|word| warnings.contains(word)),
        "{warnings}"
    );
}

#[test]
fn a_stub_of_operations_is_completed_unless_the_atoms_are_all_there() {
    let salt = |more: &str| {
        cif(
            5.6,
            5.6,
            [90.0; 2],
            &format!("Fm-3m\n{more}\nloop_\n_symmetry_equiv_pos_as_xyz\nx,y,z"),
            "Na 0 0 0 1\nCl .5 .5 .5 1",
        )
    };
    assert!(salt("").0.species.len() == 8 && salt("").1.contains("others are added"));
    assert_eq!(
        salt("_chemical_formula_sum 'Cl Na'\n_cell_formula_units_Z 1")
            .0
            .species
            .len(),
        2
    );
}

#[test]
fn symbols_may_say_their_setting_in_words_or_centre_a_triclinic_cell() {
    let atoms = |symbol: &str| {
        cif(5.4, 5.4, [90.0; 2], symbol, "Si 0 0 0 1")
            .0
            .species
            .len()
    };
    assert_eq!(
        [
            "'F d -3 m (origin choice 1)'",
            "'F 41/d -3 2/m (origin choice 2)'",
            "'C -1'",
            "F1"
        ]
        .map(atoms),
        [8, 16, 2, 4]
    );
}

#[test]
fn an_antitranslation_turns_the_moment_round() {
    let moments = parsed(MAGNETIC).unwrap().0.moments;
    let Some(Moments::Vectors(moments)) = moments else {
        panic!("there are no vector moments")
    };
    assert_eq!(
        moments
            .concat()
            .iter()
            .map(|m| (10.0 * m).round())
            .collect_vec(),
        [0.0, 0.0, 6.0, 0.0, 0.0, -6.0]
    );
}

#[test]
fn no_round_coordinate_gives_an_atom_twice() {
    for (tenths, hundredths) in itertools::iproduct!(85..95, 2..49) {
        let sites = format!("O 0 0 {} 1", hundredths as f64 / 100.0);
        let (found, _) = cif(
            4.0,
            tenths as f64 / 10.0 + 0.07,
            [90.0; 2],
            "P4/mmm",
            &sites,
        );
        assert_eq!(found.species.len(), 2, "{tenths}, {hundredths}");
    }
}

/// How many atoms of each species a cubic CIF with an edge of 4 Å has, and its warnings.
fn census(group: &str, sites: &str) -> (Vec<(usize, String)>, String) {
    let (structure, warnings) = cif(4.0, 4.0, [90.0; 2], group, sites);
    (
        structure.species.into_iter().dedup_with_count().collect(),
        warnings,
    )
}

#[test]
fn a_split_atom_is_gathered_whole_at_its_centre() {
    for split in [
        "Ti .512 .512 .512 .125",
        "Ti .515 .5 .5 .16667",
        "Ti .51 .5 .5 .16667",
        "Ti .517 .517 .5 .08333",
    ] {
        let (perovskite, warnings) = cif(
            4.0,
            4.0,
            [90.0; 2],
            "Pm-3m",
            &format!("Ba 0 0 0 1\n{split}\nO .5 .5 0 1"),
        );
        assert_eq!(perovskite.species, ["Ba", "Ti", "O", "O", "O"], "{split}");
        assert_eq!(symmetry(&perovskite, 1e-8).unwrap().number, 221);
        assert!(warnings.contains("split"));
    }
    // A rounded third is one position, however empty it is.
    let (rounded, _) = cif(5.0, 8.0, [90.0, 120.0], "P3", "Na .333 .667 0 .25");
    assert_eq!(rounded.species, ["Na0.25"]);
}

#[test]
fn listed_images_of_a_partly_filled_site_do_not_fill_it() {
    let (carbide, warnings) = census("Fm-3m", "Ti 0 0 0 1\nC1 .5 .5 .5 .5\nC2 .5 0 0 .5");
    assert_eq!(carbide, [(4, "Ti".into()), (4, "C0.5".into())]);
    assert!(warnings.contains("C2"));
    let (steel, _) = census(
        "Im-3m",
        "Fe1 0 0 0 .7\nCr1 0 0 0 .3\nFe2 .5 .5 .5 .7\nCr2 .5 .5 .5 .3",
    );
    assert_eq!(steel, [(2, "Cr0.3Fe0.7".into())]);
}

#[test]
fn shares_that_are_rounded_past_one_are_both_kept() {
    let (manganese, _) = census("Pm-3m", "Mn1 0 0 0 .63\nMn2 0 0 0 .38");
    assert_eq!(manganese, [(1, "Mn".into())]);
}

#[test]
fn the_reference_symbol_names_the_group() {
    let (nickel, _) = census("?\n_space_group_name_H-M_ref 'F m -3 m'", "Ni 0 0 0 1");
    assert_eq!(nickel, [(4, "Ni".into())]);
}
