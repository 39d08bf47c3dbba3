//! Wannier90's files, sound and damaged.

use super::*;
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
    let moves = |setting| {
        Win::new(&File::new("f", format!("{WIN}{setting}")))
            .unwrap()
            .flag("translate_home_cell")
            == Some(true)
    };
    assert!(moves("Translate_Home_Cell = .TRUE.") && !moves("translate_home_cell F") && !moves(""));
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
    let scaled = File::new("f", WIN.replace("bohr", "5.43"));
    assert!(
        Win::new(&scaled)
            .unwrap()
            .lattice()
            .unwrap_err()
            .to_string()
            .contains("more than nine numbers")
    );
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
