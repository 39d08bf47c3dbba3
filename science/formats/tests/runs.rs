//! The readers of what other programs' runs leave: trace.txt and phonopy's eigenvectors.

use seitz_base::{Context, File};
use seitz_formats::{Phonons, PhonopyFile, Trace, TraceFile};
use seitz_symmetry::Moments;

/// Two bands under the identity and inversion, at two k. Some of the fields touch.
const TRACE: &str = "2\n0\n2
 1 0 0 0 1 0 0 0 1 0.0 0.0 0.0  1.0 0.0 0.0 0.0 0.0 0.0 1.0 0.0
-1 0 0 0-1 0 0 0-1 0.5 0.0 0.0  1.0 0.0 0.0 0.0 0.0 0.0 1.0 0.0
2\n0.0 0.0 0.0\n0.5 0.0 0.0
2\n1 2\n1 1 -3.5 1.0 0.0 1.0 0.0\n2 1 1.0D-1 1.0 0.0-1.0 0.0
2\n1 2\n1 2 -2.0 2.0 0.0 0.0 0.0
";

/// One atom at one q.
fn phonons() -> String {
    let band = |band: usize| {
        let parts = [0, 1, 2].map(|axis| format!("      - [ {}, 0.0 ]\n", u8::from(axis == band)));
        format!(
            "  - # {band}\n    frequency: {band}.5\n    eigenvector:\n    - # atom 1\n{}",
            parts.concat()
        )
    };
    "lattice:\n- [ 3, 0, 0 ] # a\n- [ 0, 4, 0 ]\n- [ 0, 0, 5 ]\npoints:\n- symbol: Cu\n  coordinates: [ 0, 0, 0 ]\n"
        .to_string()
        + "phonon:\n- q-position: [ 0.5, 0, 0 ]\n  band:\n"
        + &[0, 1, 2].map(band).concat()
}

#[test]
fn a_trace_gives_its_levels() {
    let trace = Trace::read(&File::new("trace.txt", TRACE.replace('\n', "\r\n"))).unwrap();
    assert_eq!(
        (trace.bands, trace.spinor, trace.operations[1].0.rotation[2]),
        (2, false, [0, 0, -1])
    );
    assert_eq!(
        (
            trace.points[0].levels[1].1[1].re,
            trace.points[1].levels[0].0
        ),
        (-1.0, 2)
    );
    let refusal = |text: &str| {
        Trace::read(&File::new("trace.txt", text))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&TRACE[..TRACE.len() - 5]).contains("ends before a character"));
    assert!(refusal(&TRACE.replace("-3.5", "****")).contains("line 11"));
}

#[test]
fn phonopys_file_gives_its_crystal_and_its_modes() {
    let Phonons { structure, points } = Phonons::read(&File::new("band.yaml", phonons())).unwrap();
    assert_eq!(
        (structure.unwrap().species, points[0].q[0]),
        (vec!["Cu".into()], 0.5)
    );
    assert_eq!(
        (
            points[0].bands[2].0,
            points[0].bands[2].1[0].map(|part| part.re)
        ),
        (2.5, [0.0, 0.0, 1.0])
    );
    let without = phonons().replace("eigenvector", "other");
    assert!(
        Phonons::read(&File::new("band.yaml", without))
            .unwrap_err()
            .to_string()
            .contains("--eigvecs")
    );
}

#[test]
fn a_damaged_file_is_read_or_refused_by_name() {
    let mut random = fastrand::Rng::with_seed(9);
    let phonons = phonons();
    let pieces = [
        "",
        "-",
        "\n",
        "9999999999",
        "1e999",
        "nan",
        "0",
        "[",
        ": ",
        "*a",
        "é",
    ];
    for trial in 0..4000 {
        let mut text = [TRACE, &phonons][trial % 2].as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text.splice(
                at..text.len().min(at + random.usize(..6)),
                pieces[random.usize(..pieces.len())].bytes(),
            );
        }
        let file = File::new("damaged", text);
        let refusal = if trial % 2 == 0 {
            Trace::read(&file).err()
        } else {
            Phonons::read(&file).err()
        };
        assert!(refusal.is_none_or(|why| why.to_string().starts_with("damaged")));
    }
}

#[test]
fn a_traces_first_line_need_not_count_its_bands() {
    let read =
        |text: &str| TraceFile::read(&File::new("trace.txt", text), &Context::serial()).unwrap();
    for (first_line, bands) in [("1", 1), ("4", 2), ("1 2", 1)] {
        let file = read(&TRACE.replacen('2', first_line, 1));
        assert_eq!((file.trace.bands, file.listed_bands()), (bands, 2));
        assert_eq!(file.energies, [vec![-3.5, 0.1], vec![-2.0]]);
    }
    assert_eq!(read(TRACE).channels().len(), 1);
    assert_eq!(
        read(&TRACE.replace("\n0.5 0.0 0.0\n", "\n0.0 0.0 0.0\n"))
            .channels()
            .len(),
        2
    );
}

#[test]
fn phonopys_masses_and_moments_are_read_and_strange_keys_named() {
    let atom = "0, 0, 0 ]\n  extended_symbol: Cu1\n  mass: 65.0\n  magnetic_moment: [ 0, 0, 1 ]\n  charge: 2\n";
    let text = phonons().replace("0, 0, 0 ]\n", atom);
    let context = Context::serial();
    let file = PhonopyFile::read(&File::new("band.yaml", text), &context).unwrap();
    let structure = file.phonons.structure.unwrap();
    assert_eq!(
        (file.masses, structure.species),
        (Some(vec![65.0]), vec!["Cu1".into()])
    );
    assert_eq!(
        structure.moments,
        Some(Moments::Vectors(vec![[0.0, 0.0, 1.0]]))
    );
    assert!(context.warnings()[0].contains("`charge`"));
}
