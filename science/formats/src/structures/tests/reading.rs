//! Each format gives its structure.

use super::{ABINIT, AIMS, CASTEP, ESPRESSO, POSCAR, SAMPLES, XYZ, parsed};
use crate::Format;
use itertools::Itertools;
use seitz_base::{Context, File};
use seitz_symmetry::Moments;
use seitz_symmetry::search::symmetry;

#[test]
fn every_format_gives_rock_salt_however_it_is_saved() {
    for sample in &SAMPLES[..11] {
        let (salt, warnings) = parsed(sample).unwrap();
        let found = symmetry(&salt, 1e-6).unwrap();
        assert_eq!(
            (
                found.number,
                found.primitive.species.iter().sorted().join(""),
                &*warnings
            ),
            (225, "ClNa".into(), "")
        );
        assert!((found.primitive.lattice.determinant() - 16.0).abs() < 1e-9);
        let saved = [
            sample.replace('\n', "\r\n"),
            sample.replace('\n', " \n\n"),
            format!("\n# note\n{sample}\n"),
            sample.replace(' ', "\t"),
        ];
        for text in saved {
            assert_eq!(
                parsed(&text).map(|read| read.0).as_ref(),
                Ok(&salt),
                "{text}"
            );
        }
    }
}

#[test]
fn a_poscar_has_three_kinds_of_scale_and_may_lack_names() {
    let salt = parsed(POSCAR).unwrap().0;
    for text in [
        POSCAR.replace("4.0", "-16"),
        POSCAR.replace("4.0", "4 4 4"),
        POSCAR.replace("Na_pv/1f Cl\n", "").replace("salt", "Na Cl"),
    ] {
        assert_eq!(parsed(&text).unwrap().0, salt);
    }
    assert_eq!(
        parsed(&POSCAR.replace("Na_pv/1f Cl\n", ""))
            .unwrap()
            .0
            .species,
        ["X1", "X2"]
    );
}

#[test]
fn a_namelist_is_read_as_fortran_reads_it() {
    let cell = |celldm: &str| {
        parsed(&ESPRESSO.replace("ibrav=2, A=4.0d0", &format!("ibrav=5, {celldm}")))
            .map(|read| read.0.lattice)
    };
    let plain = cell("celldm(1)=10, celldm(4)=0.3").unwrap();
    for celldm in [
        "celldm=10,,,0.3",
        "celldm=10 , 2*0.0 0.3",
        "celldm=10,2*,.3",
        "celldm(:2)=10,0 celldm(3:4)=0,0.3",
        "celldm(4:1:-3)=.3 10",
        "celldm=,,,.3 celldm=10",
    ] {
        assert_eq!(cell(celldm).as_ref(), Ok(&plain), "{celldm}");
    }
    assert!(
        cell("celldm(1:2)=10,0,0,0.3")
            .unwrap_err()
            .to_string()
            .contains("more values than the slice")
    );
}

#[test]
fn types_of_one_element_stay_apart() {
    for (types, species) in [
        ("Fe Fe", ["Fe1", "Fe2"]),
        ("Eu_2 Eu_3/9a", ["Eu_2", "Eu_3"]),
    ] {
        let read = parsed(&POSCAR.replace("Na_pv/1f Cl", types)).unwrap().0;
        assert_eq!(read.species, species);
        for format in [Format::Poscar, Format::Xyz] {
            assert_eq!(
                parsed(&format.write(&read, &Context::serial()).unwrap().text())
                    .unwrap()
                    .0
                    .species,
                species
            );
        }
        let context = Context::serial();
        Format::Cif.write(&read, &context).unwrap();
        assert!(context.warnings()[0].contains("symmetry may be higher"));
    }
}

#[test]
fn quotes_within_a_comment_hide_no_key() {
    assert_eq!(
        parsed(&XYZ.replace("lattice=1", r#"a \"b\" Lattice=1 \\"#)),
        parsed(XYZ)
    );
}

#[test]
fn each_code_gives_its_moments() {
    let espresso = ESPRESSO.replace(
        "nat = 2",
        "noncolin=T starting_magnetization=.5,0 angle1=90 angle2(1)=90",
    );
    let Some(Moments::Vectors(moments)) = parsed(&espresso).unwrap().0.moments else {
        panic!("there are no vectors")
    };
    assert!((moments[0][1] - 0.5).abs() < 1e-12 && moments[1] == [0.0; 3]);
    for text in [
        CASTEP.replace("SPIN=0", "SPIN=2"),
        AIMS.replace("Na\n", "Na\ninitial_moment 2\n"),
        format!("{ABINIT}spinat 0 0 2 3*0"),
    ] {
        assert_eq!(
            parsed(&text).unwrap().0.moments,
            Some(Moments::Collinear(vec![2.0, 0.0]))
        );
    }
}

const PHONOPY: &str = "phonopy:\n  version: 2.0\nphysical_unit:\n  length: \"au\"\n\
    primitive_cell:\n  lattice:\n  - [0, 2, 2] # a\n  - [2, 0, 2]\n  - [2, 2, 0]\n  points:\n  \
    - symbol: Ni # 1\n    coordinates: [0, 0, 0]\n    mass: 58.7\n    magnetic_moment: 0.6\n\
    unit_cell:\n  lattice:\n  - [2, 2, 0]\n  - [-2, 2, 0]\n  - [0, 0, 4]\n  points:\n  \
    - symbol: Ni\n    coordinates: [0, 0, 0]\n  - symbol: Ni\n    coordinates: [.5, .5, .5]\n";

#[test]
fn phonopys_cells_are_read_in_their_unit() {
    let (nickel, warnings) = parsed(PHONOPY).unwrap();
    assert!((nickel.lattice.rows()[0][1] - 1.058354).abs() < 1e-6);
    assert_eq!(nickel.moments, Some(Moments::Collinear(vec![0.6])));
    assert!(warnings.contains("`block: unit_cell`"), "{warnings}");

    let cell =
        |name| crate::read_block(&File::new("file", PHONOPY), Some(name), &Context::serial());
    assert_eq!(cell("unit_cell").unwrap().species.len(), 2);
    assert!(cell("supercell").is_err());

    let opposed = PHONOPY.replace(
        "[.5, .5, .5]\n",
        "[.5, .5, .5]\n    magnetic_moment: -0.6\n",
    );
    let opposed = opposed.replace("[0, 0, 0]\n  -", "[0, 0, 0]\n    magnetic_moment: 0.6\n  -");
    assert_eq!(
        parsed(&opposed).unwrap().0.moments,
        Some(Moments::Collinear(vec![0.6, -0.6]))
    );
    let mixed = PHONOPY.replace("mass: 58.7", "mixture: [[Ni, 0.75], [Cu, 0.25]]");
    assert_eq!(parsed(&mixed).unwrap().0.species, ["Ni0.75Cu0.25"]);
}

#[test]
fn abinits_includes_are_followed_where_they_are_given() {
    let (cell, atoms) = ABINIT.split_at(ABINIT.find("natom").unwrap());
    let main = File::new("run.abi", "include \"parts/atoms.abi\"\necut 10");
    let mut options = crate::ReadOptions {
        includes: vec![
            File::new("cell.abi", cell),
            File::new("atoms.abi", format!("{atoms}include \"cell.abi\"")),
        ],
        ..Default::default()
    };
    let context = Context::serial();
    let joined = crate::read_with(&main, &options, &context).unwrap();
    assert_eq!(joined, parsed(ABINIT).unwrap().0);
    assert!(context.warnings().is_empty());

    options.includes.push(File::new("other.abi", ""));
    let refusal = crate::read_with(&main, &options, &context).unwrap_err();
    assert!(refusal.to_string().contains("other.abi"));
}

#[test]
fn a_sheet_may_be_finite_across_its_vacuum() {
    let xyz = |c| format!("1\nLattice=\"3 0 0 0 3 0 0 0 {c}\" pbc=\"T T F\"\nC 0 0 1\n");
    assert_eq!(parsed(&xyz(15)).unwrap().1, "");
    assert!(parsed(&xyz(3)).unwrap().1.contains("pbc"));
    assert_eq!(
        parsed(&xyz(0)).unwrap().0.lattice.rows()[2],
        [0.0, 0.0, 20.0]
    );
    let slab = "SLAB\nPRIMVEC\n3 0 0\n0 3 0\n0 0 15\nPRIMCOORD\n1 1\nC 0 0 0\n";
    assert_eq!(parsed(slab).unwrap().1, "");
}

#[test]
fn abinits_numbers_may_end_in_commas() {
    let input = "natom 1 ntypat 1 typat 1 znucl 1 xred 0 0 0 acell 6, 6, 7 Angstrom";
    let (structure, _) = super::parsed(input).unwrap();
    assert_eq!(structure.lattice.matrix()[2][2], 7.0);
}
