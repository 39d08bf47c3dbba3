//! Wannier90's files, sound and damaged.

use super::*;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, File};
use seitz_math::Complex64;

const WIN: &str = "num_wann = 1\nBegin Unit_Cell_Cart ! rows\nbohr\n2 0 0\n0 2d0 0\n0 0 4\nEnd Unit_Cell_Cart\n\
    begin atoms_frac\nH 0.25 0 0\nend atoms_frac\nBeginProjections\nH: l=0,mr=1:z=0,0,1\nend projections\nmp_grid : 2 1 1\n";
const CHAIN: &str =
    "a chain\n1\n3\n 2 1 2\n-1 0 0 1 1 -2 0.4\n0 0 0 1 1 0.5 0\n1 0 0 1 1 -2 -0.4\n";
const WSVEC: &str =
    "## heading\n-1 0 0 1 1\n2\n0 0 0\n2 0 0\n0 0 0 1 1\n1\n0 0 0\n1 0 0 1 1\n2\n0 0 0\n-2 0 0\n";
const CENTRES: &str = "2\n centres\nX 0.26458860 0 0\nH 0 0 0\n";

fn read_all([main, wsvec, win, centres]: &[Vec<u8>; 4]) -> Result<Model> {
    let file = |bytes: &Vec<u8>| File::new("f", bytes.clone());
    let [wsvec, win, centres] = [wsvec, win, centres].map(|bytes| Some(file(bytes)));
    Ok(Source {
        wsvec,
        win,
        centres,
        ..Source::new(file(main))
    }
    .read(Need::Places, &Context::serial())?
    .model)
}

fn read(text: &str) -> Result<Model> {
    Ok(Source::new(File::new("f", text))
        .read(Need::Levels, &Context::serial())?
        .model)
}

#[test]
fn degeneracies_divide_and_companions_apply() {
    let plain = read(CHAIN).unwrap();
    assert_eq!(
        (plain.onsite[0], plain.hoppings[0].amplitude),
        (0.5, Complex64::new(-1.0, -0.2))
    );
    let full = read_all(&[CHAIN, WSVEC, WIN, CENTRES].map(Vec::from)).unwrap();
    assert_eq!(full.hoppings[0].amplitude, Complex64::new(-1.0, 0.0));
    assert!((full.orbitals[0][0] - 0.25).abs() < 1e-8);
}

#[test]
fn degeneracies_come_fifteen_to_a_line() {
    let degeneracies = (-8..=8i64)
        .map(|r| r.abs() + 1)
        .chunks(15)
        .into_iter()
        .map(|mut line| line.join(" "))
        .join("\n");
    let rows = (-8..=8i64)
        .map(|r| format!("{r} 0 0 1 1 {} 0\n", r.abs() + 1))
        .join("");
    let model = read(&format!("title\n1\n17\n{degeneracies}\n{rows}")).unwrap();
    assert!(
        model.hoppings.len() == 8 && model.terms().all(|term| term.amplitude == Complex64::ONE)
    );
}

#[test]
fn faults_are_refused_with_their_place() {
    let error = |text: &str| read(text).unwrap_err().to_string();
    assert!(error(&CHAIN[..CHAIN.len() - 6]).contains("line 7: the file ends"));
    assert!(error(&CHAIN.replace("-2 0.4", "-2 0.5")).contains("not Hermitian"));
}

#[test]
fn mutated_files_are_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut refused = 0;
    let pieces = [
        "",
        "\n",
        " ",
        "-",
        "0",
        "9999999999999999999",
        "1e999",
        "nan",
        "X",
        "é",
        "#",
        "1000000",
    ];
    for _ in 0..20_000 {
        let mut files = [CHAIN, WSVEC, WIN, CENTRES].map(Vec::from);
        let file = &mut files[random.usize(..4)];
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..file.len());
            file.splice(
                at..file.len().min(at + random.usize(..4)),
                pieces[random.usize(..pieces.len())].bytes(),
            );
        }
        refused += read_all(&files).is_err() as usize;
    }
    assert!((5000..20_000).contains(&refused));
}

#[test]
fn typed_and_sparse_forms_are_the_same_model() {
    let rows = "-1 0 0 1 1-1.000000 0.2\n0 0 0 1 1 0.5 0\n1 0 0 1 1\n-1.0-0.200000\n";
    for heading in [
        "typed\n1 !num_wann\n3\n1 1 1 1 1\n",
        "! sparse\n3 ! lines\n1\n",
    ] {
        assert_eq!(
            read(&format!("{heading}{rows}")).unwrap().hoppings,
            read(CHAIN).unwrap().hoppings
        );
    }
}

/// Two orbitals on a ring of three cells, the second at `x`. Wannier90 gathers them into [0, 1).
#[test]
fn functions_that_wannier90_gathered_are_put_back() {
    let files = |mode: &str, shift: i64, with_wsvec: bool| {
        let element = |r: i64, m: i64, n: i64| match (m, n) {
            (1, 2) => [-1.0, 0.3, -2.0][(r + shift).rem_euclid(3) as usize],
            (2, 1) => [-1.0, 0.3, -2.0][(shift - r).rem_euclid(3) as usize],
            _ => 0.1 * m as f64,
        };
        let each = || iproduct!(-1..=1, 1..=2, 1..=2);
        let rows = each()
            .map(|(r, n, m)| format!("{r} 0 0 {m} {n} {} 0\n", element(r, m, n)))
            .join("");
        let image = |r: i64, m: i64, n: i64| if r * (n - m) == -1 { -3 * r } else { 0 };
        let wsvec = each()
            .map(|(r, n, m)| format!("{r} 0 0 {m} {n}\n1\n{} 0 0\n", image(r, m, n)))
            .join("");
        let win = format!(
            "begin unit_cell_cart\n2 0 0\n0 5 0\n0 0 7\nend unit_cell_cart\nmp_grid 3 1 1\nbands_plot true\n\
            translation_centre_frac 0.5 0 0\nbands_plot_mode = {mode}"
        );
        let source = Source {
            wsvec: with_wsvec.then(|| File::new("f", format!("title\n{wsvec}"))),
            win: Some(File::new("f", win)),
            centres: Some(File::new("f", "2\n\nX 0.6 0 0\nX -0.8 0 0\n")),
            ..Source::new(File::new("f", format!("title\n2\n3\n1 1 1\n{rows}")))
        };
        source.read(Need::Levels, &Context::serial()).unwrap().model
    };
    for (with_wsvec, k) in [(true, 0.1), (false, 1.0 / 3.0)] {
        let [plain, cut] = [("s-k", 0), ("cut", 1)].map(|(mode, shift)| {
            files(mode, shift, with_wsvec)
                .hamiltonian(&[k, 0.0, 0.0])
                .unwrap()
        });
        assert!(plain.distance(&cut) < 1e-12);
    }
}

#[test]
fn what_is_written_reads_back() {
    let mut model =
        crate::solve::levels::tests::random_model(3, 4, &mut fastrand::Rng::with_seed(1));
    // An `_hr.dat` holds no places.
    model.orbitals.fill([0.0; 3]);
    let text = write(&model).unwrap();
    assert!(
        text.lines()
            .rev()
            .take(100)
            .all(|line| line.len() == 5 * 5 + 2 * 12)
    );
    let [first, second] =
        [model, read(&text).unwrap()].map(|model| model.hamiltonian(&[0.1, 0.2, 0.3]).unwrap());
    assert!(first.distance(&second) < 1e-7);
}

/// Graphene with this onsite energy on its second atom. The `.win` has these atoms and projections.
fn graphene(gap: f64, labels: [&str; 2], projections: &str) -> Source {
    let hop = |from, to, cell, amplitude: f64| crate::Hopping {
        from,
        to,
        cell,
        amplitude: amplitude.into(),
    };
    let model = Model {
        onsite: vec![0.0, gap],
        hoppings: [[0, 0, 0], [-1, 0, 0], [0, 1, 0]]
            .map(|cell| hop(0, 1, cell, -2.7))
            .into(),
        ..Model::empty(3, None, vec![[0.0; 3]; 2])
    };
    let [first, second] = labels;
    let win = format!(
        "num_wann 2\nbegin unit_cell_cart\n2.46 0 0\n-1.23 2.130422493 0\n0 0 10\nend unit_cell_cart\n\
         begin atoms_frac\n{first} 0.333333333 0.666666667 0\n{second} 0.666666667 0.333333333 0\n\
         end atoms_frac\nbegin projections\n{projections}\nend projections\n"
    );
    Source {
        win: Some(File::new("f.win", win)),
        centres: Some(File::new(
            "f",
            "2\n\nX 0 1.420281662 0\nX 1.23 0.710140831 0\n",
        )),
        ..Source::new(File::new("f", write(&model).unwrap()))
    }
}

/// The group, the first orbital and the warnings.
fn described(source: &Source) -> Result<(String, String, String)> {
    let context = Context::serial();
    let material = source.read(Need::Symmetry, &context)?;
    let orbital = material.model.characters.unwrap().remove(0);
    Ok((
        material.description.unwrap().group,
        orbital,
        context.warnings().join("\n"),
    ))
}

#[test]
fn every_valid_block_of_projections_is_read() {
    for block in [
        "random\nC:pz",
        "Ang.\nC:pz",
        "C:pz\nC:s",
        "C:s;pz\nend projections\nselect_projections 2:2;4\nbegin kpoints",
    ] {
        let (group, orbital, _) = described(&graphene(0.0, ["C", "C"], block)).unwrap();
        assert!(
            group.contains("P6/mmm") && orbital == "pz",
            "{block}: {group}, {orbital}"
        );
    }
}

#[test]
fn a_fallback_to_s_functions_is_announced() {
    let (_, orbital, warnings) = described(&graphene(0.0, ["C", "C"], "random")).unwrap();
    assert!(orbital == "s" && warnings.contains("s functions") && warnings.contains("random"));
}

#[test]
fn labels_count_as_their_element_unless_the_hamiltonian_tells_them_apart() {
    for (gap, expected) in [(0.0, "P6/mmm"), (0.2, "P-6m2")] {
        let (group, _, warnings) = described(&graphene(gap, ["C1", "C2"], "C1:pz\nC2:pz")).unwrap();
        assert!(
            group.contains(expected) && warnings.contains("C1, C2"),
            "{group}: {warnings}"
        );
    }
}

#[test]
fn like_atoms_with_different_energies_are_told_apart() {
    let (group, _, warnings) = described(&graphene(0.2, ["C", "C"], "C:pz")).unwrap();
    assert!(
        group.contains("P-6m2") && warnings.contains("spin channel"),
        "{group}: {warnings}"
    );
}

/// Three Kramers pairs, of which localisation has mixed two for spin up alone.
#[test]
fn mixed_spins_are_not_taken_for_a_magnet() {
    let mixing = crate::Hopping {
        from: 0,
        to: 2,
        cell: [0; 3],
        amplitude: 1.2.into(),
    };
    let model = Model {
        onsite: vec![0.4, 0.0, 3.6, 4.0, 9.0, 9.0],
        hoppings: vec![mixing],
        ..Model::empty(3, None, vec![[0.0; 3]; 6])
    };
    let win = "spinors true\nbegin unit_cell_cart\n3 0 0\n0 3 0\n0 0 5\nend unit_cell_cart\n\
        begin atoms_frac\nGa 0 0 0\nAs 0 0 0.3\nend atoms_frac\nbegin projections\nGa:s\nAs:s;pz\nend projections\n";
    let source = Source {
        win: Some(File::new("f.win", win)),
        ..Source::new(File::new("f", write(&model).unwrap()))
    };
    assert!(
        described(&source)
            .unwrap_err()
            .to_string()
            .contains("localisation")
    );
}

#[test]
fn placeholders_are_not_taken_for_orbitals() {
    let refusal = described(&graphene(0.0, ["1", "2"], "1:s\n2:s")).unwrap_err();
    assert!(refusal.to_string().contains("WIEN2k"));
}

#[test]
fn a_win_must_have_the_cell_of_a_tb_dat() {
    let table = "title\n3 0 0\n0 3 0\n0 0 3\n1\n1\n1\n0 0 0\n1 1 0.5 0\n0 0 0\n1 1 0 0 0 0 0 0\n";
    let source = Source {
        win: Some(File::new("f.win", WIN)),
        ..Source::new(File::new("f", table))
    };
    let refusal = source.read(Need::Levels, &Context::serial()).unwrap_err();
    assert!(refusal.to_string().contains("does not fit"));
}

#[test]
fn a_missing_wsvec_is_remarked_unless_the_run_had_none() {
    let rows = iproduct!(-1..=1, 1..=2, 1..=2)
        .map(|(r, n, m)| format!("{r} 0 0 {m} {n} 0.1 0\n"))
        .join("");
    let warnings = |win: &str| {
        let main = File::new("f", format!("title\n2\n3\n2 1 2\n{rows}"));
        let context = Context::serial();
        Source {
            win: Some(File::new("f.win", win)),
            ..Source::new(main)
        }
        .read(Need::Levels, &context)
        .unwrap();
        context.warnings().join("")
    };
    assert!(warnings("num_wann 2").contains("100 meV"));
    assert_eq!(warnings("use_ws_distance = .false."), "");
}

/// An s and a pz orbital in a tetragonal cell, which localisation has turned into each other by 30°.
#[test]
fn localised_functions_are_turned_back_onto_their_projections() {
    let (sin, cos) = 30f64.to_radians().sin_cos();
    // H = Uᵀ diag(−1, 3) U, with the columns of U as the functions.
    let [h11, h12, h22] = [
        3.0 * sin * sin - cos * cos,
        4.0 * sin * cos,
        3.0 * cos * cos - sin * sin,
    ];
    let table = format!(
        "title\n2\n1\n1\n0 0 0 1 1 {h11} 0\n0 0 0 2 1 {h12} 0\n0 0 0 1 2 {h12} 0\n0 0 0 2 2 {h22} 0\n"
    );
    let win = "num_wann 2\nmp_grid 1 1 1\nbegin unit_cell_cart\n3 0 0\n0 3 0\n0 0 5\nend unit_cell_cart\n\
        begin atoms_frac\nPo 0 0 0\nend atoms_frac\nbegin projections\nPo:s;pz\nend projections\n";
    let source = Source {
        win: Some(File::new("f.win", win)),
        ..Source::new(File::new("f", table))
    };
    let context = &Context::serial();
    assert!(
        source
            .read(Need::Symmetry, context)
            .unwrap_err()
            .to_string()
            .contains("`amn`")
    );

    let amn = File::new(
        "f.amn",
        "title\n2 1 2\n1 1 1 0.9 0\n2 1 1 0 0\n1 2 1 0 0\n2 2 1 0 0.8\n",
    );
    let u = File::new(
        "f_u.mat",
        format!("title\n1 2 2\n\n0.0+0.0+0.0\n{cos}+0.0\n{sin}+0.0\n-{sin}+0.0\n{cos}+0.0\n"),
    );
    let gauge = Gauge {
        eig: Some(File::new("f.eig", "1 1 -1.0\n2 1 3.0\n")),
        ..Gauge::new(amn, u)
    };
    let Material {
        model, description, ..
    } = source.read_projected(&gauge, context).unwrap();
    assert!((model.onsite[0] + 1.0).abs() < 1e-12 && (model.onsite[1] - 3.0).abs() < 1e-12);
    assert!(description.unwrap().group.contains("P4/mmm"));
}
