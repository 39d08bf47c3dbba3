//! Each format, as people save it and as it goes wrong.

mod accounting;

use crate::{Format, read};
use itertools::Itertools;
use seitz_base::{Context, File, Result};
use seitz_math::{fixed, rows};
use seitz_symmetry::search::symmetry;
use seitz_symmetry::{Moments, Structure};

const POSCAR: &str = "salt\n4.0\n0 .5 .5\n.5 0 .5\n.5 .5 0\nNa_pv/1f Cl\n1 1\nSelective\nCartesian\n0 0 0 T T F\n.5 .5 5D-1 T T T\n";
const XYZ: &str = "2\nnote=\"lattice=1\" Lattice=\"0 2 2 2 0 2 2 2 0\" Properties=Z:I:1:pos:R:3:magmoms:R:1\n11 0 0 0 0\n17 2 2 2 0\n";
const ESPRESSO: &str = "&control title='a/b' /\n&system ibrav=2, A=4.0d0,\n nat = 2 ! nat=3\n/\nATOMIC_SPECIES\nNa 23 a\nCl 35 b\n\
    ATOMIC_POSITIONS {crystal}\nNa 0 0 0\ncl 1/2 1/2 1/2 0 0 1\nK_POINTS gamma\n";
const CIF: &str = "data_text\n_note\n;\nloop_\n;\ndata_salt\n_cell_length_a 4.0(1)\n_cell.length_b 4\n_cell_length_c 4.\n\
    _chemical_formula_sum 'Cl Na'\n_symmetry_space_group_name_H-M F m -3 m\n\
    loop_\n_atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\nNA1 0 0 0\nCl1- .5 .5 .5\n";
const MAGNETIC: &str = "data_cr\n_cell_length_a 3\n_cell_length_b 3\n_cell_length_c 3\n\
    loop_\n_space_group_symop_magn_operation.xyz\nx,y,z,+1\n-x, -y, -z, +1\n\
    loop_\n_space_group_symop_magn_centering.xyz\nx,y,z,+1\n'x+1/2,y+1/2,z+1/2,-1'\n\
    loop_\n_atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\nCr1 0 0 0\n\
    loop_\n_atom_site_moment.label\n_atom_site_moment.crystalaxis_x\n_atom_site_moment.crystalaxis_y\n\
    _atom_site_moment.crystalaxis_z\nCr1 0 0 0.6\n";
const WYCKOFF: &str =
    "&system space_group=225, A=4, nat=2 /\nATOMIC_POSITIONS crystal_sg\nNa 4a\nCl, 1/2, .5, 0.5\n";
const OUTPUT: &str = "Program PWSCF v.6 starts on 1Jan\nnumber of atoms/cell = 2\ncelldm(1)= 9.0 celldm(2)= 0.0\n\
    CELL_PARAMETERS (angstrom)\n0 2 2\n2 0 2\n2 2 0\nATOMIC_POSITIONS (crystal)\nNa 0 0 0\nCl .5 .5 .5\nJOB DONE.\n";
const ABINIT: &str = "acell 3*4 Angstrom\nrprim 0 2*1/2 .5 0 .5 .5 .5 0\nnatom 2 ntypat 2 typat 1 2 znucl 11 17\nxred 3*0 *1/2\n";
const CASTEP: &str = "%BLOCK LATTICE_CART\nnm\n0 .2 .2\n.2 0 .2\n.2 .2 0\n%ENDBLOCK LATTICE_CART\n\
    %block positions_abs\nNa 0 0 0 SPIN=0\n17 2 2 2\n%endblock positions_abs\n";
const AIMS: &str = "lattice_vector 0 2 2\nlattice_vector 2 0 2\nlattice_vector 2 2 0\natom 0 0 0 Na\natom_frac .5 .5 .5 Cl\n";
const XSF: &str =
    "CRYSTAL\nPRIMVEC\n0 2 2\n2 0 2\n2 2 0\nPRIMCOORD\n2 1\n11 0 0 0\nCl 2 2 2 0 0 .1\n";
const HALL: &str = "data_x\n_cell_length_a 4\n_cell_length_b 4\n_cell_length_c 4\n_space_group_name_Hall '-F 4 2 3 (x,y,z+1/4)'\n\
    loop_\n_atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\nNa 0 0 .25\nCl .5 .5 .75\n";
const SAMPLES: [&str; 12] = [
    POSCAR, XYZ, ESPRESSO, CIF, WYCKOFF, OUTPUT, ABINIT, CASTEP, AIMS, XSF, HALL, MAGNETIC,
];

/// The structure and the warnings.
fn parsed(text: &str) -> Result<(Structure, String)> {
    let context = Context::serial();
    Ok((
        read(&File::new("file", text), &context)?,
        context.warnings().join("\n"),
    ))
}

/// A CIF with a = b, whose sites have an occupancy.
fn cif(
    a: f64,
    c: f64,
    [alpha, gamma]: [f64; 2],
    symmetry: &str,
    sites: &str,
) -> (Structure, String) {
    let text = format!(
        "data_x\n_cell_length_a {a}\n_cell_length_b {a}\n_cell_length_c {c}\n_cell_angle_alpha {alpha}\n\
         _cell_angle_beta {alpha}\n_cell_angle_gamma {gamma}\n_space_group_name_H-M_alt {symmetry}\nloop_\n\
         _atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\n_atom_site_occupancy\n{sites}\n"
    );
    parsed(&text).unwrap()
}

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
fn occupancies_are_written_or_missed_aloud() {
    let (mut oxide, _) = cif(
        4.2,
        4.2,
        [90.0; 2],
        "P1",
        "Fe 0 0 0 .25\nNi 0 0 0 .75\nO .5 .5 .5 .9",
    );
    oxide.moments = Some(Moments::Vectors(vec![[0.0, 0.0, 2.0], [0.0, 0.45, 0.0]]));
    for format in [Format::Cif, Format::Xyz] {
        let back = parsed(&format.write(&oxide, &Context::serial()).unwrap().text())
            .unwrap()
            .0;
        let Some(Moments::Vectors(moments)) = back.moments else {
            panic!("the moments are lost")
        };
        assert!(
            back.species == ["Fe0.25Ni0.75", "O0.9"]
                && (moments[0][2] + moments[1][1] - 2.45).abs() < 1e-9
        );
    }
    let context = Context::serial();
    Format::Poscar.write(&oxide, &context).unwrap();
    assert!(context.warnings()[0].contains("no occupancies"));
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
fn faults_are_refused_with_their_line() {
    let faults = [
        (
            POSCAR,
            "1 1\n",
            "1 2\n",
            "line 11: the file ends before position 3 of 3",
        ),
        (
            POSCAR,
            "1 1\n",
            "1 0\n",
            "line 11: the counts add up to 1 atoms",
        ),
        (POSCAR, "5D-1", "NaN", "line 11: expected a finite number"),
        (
            POSCAR,
            ".5 .5 0\n",
            ".5 .5 1\n",
            "line 2: the cell is unusable",
        ),
        (
            POSCAR,
            "1 1\n",
            "1 99999999999\n",
            "line 7: 99999999999 atoms are more than the limit",
        ),
        (XYZ, "Lattice", "Cell", "line 2: there is no Lattice"),
        (XYZ, "2 2 2 0\n", "2 2\n", "line 4: expected the 5 columns"),
        (ESPRESSO, "nat = 2", "nat = 3", "line 8: nat is 3"),
        (
            ESPRESSO,
            "4.0d0",
            "4,5",
            "line 2: expected one number for a",
        ),
        (
            ESPRESSO,
            "cl 1",
            "K 1",
            "line 10: expected a label from ATOMIC_SPECIES",
        ),
        (
            CIF,
            ".5 .5 .5",
            ".5 .5",
            "line 18: the loop of _atom_site_label ends within a row",
        ),
        (
            CIF,
            "F m -3 m",
            "F m -3 q",
            "line 11: expected a space group's symbol",
        ),
        (
            CIF,
            "_cell_length_c 4.",
            "_cell_length_a 5",
            "line 9: _cell_length_a is given twice",
        ),
        (
            MAGNETIC,
            "0.6",
            "1e308",
            "line 24: expected a number within the limit",
        ),
        (
            MAGNETIC,
            "-x, -y, -z",
            "-y, x, z",
            "line 7: the operations listed from here on are no group",
        ),
    ];
    for (sample, from, to, message) in faults {
        let error = parsed(&sample.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn what_is_written_reads_back_unmirrored() {
    let lattice = seitz_symmetry::Lattice::new(vec![
        vec![0.3, 4.0, 0.1],
        vec![3.0, 0.2, -0.4],
        vec![1.0, 0.5, 5.0],
    ])
    .unwrap();
    let positions = vec![
        vec![0.1, 0.2, 0.3],
        vec![0.5, 0.1, 0.4],
        vec![0.2, 0.6, 0.5],
        vec![0.3, 0.3, 0.9],
    ];
    let moments = vec![[1.0, 2.0, 3.0], [0.0; 3], [0.5, 0.0, -1.0], [0.0; 3]];
    let species = ["Fe", "Fe", "O", "S"].map(String::from).into();
    let given =
        Structure::new(lattice, positions, species, Some(Moments::Vectors(moments))).unwrap();
    // The signed volume of the four atoms, and the first moment along a bond.
    let invariants = |structure: &Structure| {
        let bonds = [1, 2, 3].map(|atom| {
            let gap = (0..3).map(|i| structure.positions[atom][i] - structure.positions[0][i]);
            fixed::padded_vector(&rows::row_times(
                &gap.map(|x| x - x.round()).collect_vec(),
                structure.lattice.rows(),
            ))
        });
        let along = if let Some(Moments::Vectors(m)) = &structure.moments {
            Some(fixed::dot(&m[0], &bonds[1]))
        } else {
            None
        };
        (fixed::determinant(&bonds), along)
    };
    for format in [Format::Poscar, Format::Cif, Format::Xyz] {
        let back = parsed(&format.write(&given, &Context::serial()).unwrap().text())
            .unwrap()
            .0;
        let [(volume, along), (volume_back, along_back)] = [&given, &back].map(invariants);
        assert!(
            back.species == given.species && (volume - volume_back).abs() < 1e-9,
            "{format:?}"
        );
        assert!(
            format == Format::Poscar || (along.unwrap() - along_back.unwrap()).abs() < 1e-9,
            "{format:?}"
        );
    }
    let hostile = Structure {
        species: vec!["Fe\n_cell".into(); 4],
        ..given
    };
    assert!(Format::Cif.write(&hostile, &Context::serial()).is_err());
}

/// Mutated samples give an error or a finite structure, and never a panic.
fn fuzz(rounds: usize) {
    const WORDS: &str = "0 -1 1e308 1e-308 nan inf 18446744073709551615 999999 ? . ; ' \" ( ) = / & é ‘ \u{2003} loop_ data_ \
        _cell_angle_beta _atom_site_occupancy _space_group_IT_number 999x,y,z x+1/997,y,z ibrav=14 celldm(4294967295)= 999999*1 2* (1:0:-1) 48h :R:3 [[";
    let mut random = fastrand::Rng::with_seed(1);
    let words = WORDS.split(' ').chain(["\n", " ", ""]).collect_vec();
    for sample in SAMPLES.iter().cycle().take(rounds) {
        let mut pieces = sample
            .split_inclusive([' ', '\n', '=', ':', ','])
            .map(String::from)
            .collect_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..pieces.len());
            let other = random.usize(..pieces.len());
            let word = words[random.usize(..words.len())];
            match random.u8(..6) {
                0 => pieces.swap(at, other),
                1 => pieces.truncate(at + 1),
                2 => pieces[at] = pieces[other].clone(),
                3 => pieces[at].insert_str(0, word),
                4 => pieces[at] = pieces[at].chars().filter(|_| random.u8(..4) > 0).collect(),
                _ => pieces[at] = word.chars().chain(pieces[at].chars().last()).collect(),
            }
        }
        let text = pieces.concat();
        let Ok(outcome) = std::panic::catch_unwind(|| parsed(&text)) else {
            panic!("on this file:\n{text}")
        };
        if let Ok((
            Structure {
                moments: Some(Moments::Vectors(moments)),
                ..
            },
            _,
        )) = outcome
        {
            assert!(
                moments.iter().all(|moment| fixed::norm(moment).is_finite()),
                "{text}"
            );
        }
    }
}

#[test]
fn mutated_files_cause_no_panic() {
    fuzz(20_000);
}

#[test]
#[ignore = "half a million files"]
fn many_more_mutated_files_cause_no_panic() {
    fuzz(500_000);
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
