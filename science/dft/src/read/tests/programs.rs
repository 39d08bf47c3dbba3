//! Files of pw.x and ABINIT.

use super::*;
use crate::Spin;

#[test]
fn half_of_the_plane_waves_give_the_same_state_as_all() {
    for (half, whole) in [("half.save", "whole.save"), ("half_WFK", "whole_WFK.nc.gz")] {
        let [half, whole] = [half, whole].map(|name| read(&fixture(name)).unwrap());
        for k in 0..half.kpoints.len() {
            let [a, b] = [&half, &whole].map(|run| state(run, 0, k, 0).unwrap());
            assert_near(&[overlap(&a, &b)], &[1.0], 1e-4);
            let higher = state(&half, 0, k, 3).unwrap();
            assert_near(
                &[overlap(&higher, &higher), overlap(&higher, &b)],
                &[1.0, 0.0],
                1e-3,
            );
        }
    }
}

#[test]
fn abinits_three_kinds_of_file_agree() {
    let records = read(&fixture("half_WFK")).unwrap();
    for name in ["whole_WFK.nc.gz", "whole_GSR.nc.gz"] {
        let other = read(&fixture(name)).unwrap();
        assert_eq!(other.structure, records.structure);
        assert_eq!(other.electrons, Some(8.0));
        assert_near(
            &other.bands_at(0, 7)[..4],
            &records.bands_at(0, 7)[..4],
            1e-4,
        );
    }
    assert_eq!(
        moments(&read(&fixture("antiferro_WFK")).unwrap()),
        [1.0, -1.0]
    );
}

#[test]
fn abinits_older_headers_give_the_same_run() {
    let bytes = fixture("half_WFK").remove(0).1;
    let mut records = Vec::new();
    let mut rest = &bytes[..];
    while let Some(&marker) = rest.first_chunk() {
        let length = u32::from_le_bytes(marker) as usize;
        records.push(rest[4..4 + length].to_vec());
        rest = &rest[length + 8..];
    }
    let with_form = |form: i32, mut records: Vec<Vec<u8>>| {
        records[0] = [&b"7.10.5"[..], &form.to_le_bytes(), &2i32.to_le_bytes()].concat();
        let framed = records.iter().flat_map(|record| {
            let marker = (record.len() as u32).to_le_bytes();
            [&marker[..], record, &marker].concat()
        });
        read(&vec![file("o_WFK", framed.collect::<Vec<_>>())])
    };
    let current = with_form(80, records.clone()).unwrap();
    // Form 57 has the pseudopotential before the atoms, and no record of the electrons.
    records.remove(4);
    records.swap(3, 4);
    let old = with_form(57, records.clone()).unwrap();
    assert_eq!(
        (&old.structure, &old.energies),
        (&current.structure, &current.energies)
    );
    assert_refused(with_form(44, records), &["o_WFK", "form 44"]);
}

#[test]
fn an_antiferromagnet_is_one_species_with_opposite_moments() {
    let mut files = fixture("collinear.save");
    files.push(file(
        "H.pz-vbc.UPF",
        r#"<PP_CHI.1 label="1S" l="0" occupation="1.0">"#,
    ));
    let context = Context::serial();
    let run = read_with(&files, ReadOptions::default(), &context).unwrap();
    assert_eq!(run.spin, Spin::Collinear);
    assert_eq!(run.atoms().unwrap().species, ["H", "H"]);
    assert_eq!(moments(&run), [0.8, -0.8]);
    assert!(context.warnings()[0].contains("started from"));

    // The lowest band of each spin lies on that spin's atom.
    let projections = run.projections.unwrap();
    let [up, down] = [0, 1].map(|channel| &projections.weights.rows().nth(channel).unwrap()[..2]);
    assert!(up[0] > 0.8 && up[1] < 0.2, "{up:?}");
    assert_near(down, &[up[1], up[0]], 1e-3);
}

#[test]
fn spinors_of_version_7_point_along_their_moments() {
    let context = Context::serial();
    let run = read_with(&fixture("spinors.save"), ReadOptions::default(), &context).unwrap();
    assert_eq!(context.warnings(), [""; 0]);
    let m = moments(&run)[0];
    assert_near(&moments(&run), &[m, m, 0.0, -m, -m, 0.0], 1e-3);

    // The first atom is at the origin, where ψ = Σ c(G). The spin density there has mx + i my = 2 ψ↑* ψ↓.
    let mut across = Complex64::ZERO;
    for band in 0..2 {
        let state = state(&run, 0, 0, band).unwrap();
        let [up, down] = [0, 1].map(|spin| state.values().map(|c| c[spin]).sum::<Complex64>());
        across += 2.0 * up.conj() * down;
    }
    assert_near(&[across.arg().to_degrees()], &[45.0], 0.1);
}

#[test]
fn a_run_that_is_unfinished_or_mixed_up_is_refused_by_name() {
    let edited = |from: &str, to: &str| {
        let mut files = silicon();
        files[0].1 = String::from_utf8_lossy(&files[0].1)
            .replace(from, to)
            .into();
        read(&files)
    };
    assert_refused(
        edited("<status>0", "<status>2"),
        &["data-file-schema.xml", "did not converge"],
    );
    assert_refused(
        edited("<calculation>bands", "<calculation>scf"),
        &["did not converge"],
    );
    assert_refused(edited("<status>0", "<status>255"), &["did not finish"]);
    assert_refused(edited("<nks>17", "<nks>18"), &["17 of its 18 k-points"]);

    let mut files = silicon();
    let place = |name: &str| files.iter().position(|(own, _)| own == name).unwrap();
    let [first, second, third, fourth] =
        ["wfc1.dat", "wfc2.dat", "wfc3.dat", "wfc4.dat"].map(place);
    files[first].1 = files[second].1.clone();
    files[second].1.truncate(9000);
    files[third].1[60..64].copy_from_slice(&i32::MAX.to_le_bytes());
    files.remove(fourth);
    let run = read(&files).unwrap();
    assert_refused(state(&run, 0, 0, 0), &["wfc1.dat", "another run"]);
    assert_refused(state(&run, 0, 1, 0), &["wfc2.dat", "cut short"]);
    assert_refused(
        state(&run, 0, 2, 0),
        &["wfc3.dat", "claims 2147483647 plane waves"],
    );
    assert_refused(state(&run, 0, 3, 0), &["point 3", "wfc4.dat"]);
    assert_refused(state(&run, 0, 17, 0), &["no point 17"]);
}

#[test]
fn an_unfinished_relaxation_and_a_fixed_moment_are_named() {
    let text = String::from_utf8(fixture("whole.save").remove(0).1).unwrap();
    let unrelaxed = "<opt_conv><convergence_achieved>false</convergence_achieved></opt_conv></convergence_info>";
    let text = text
        .replace("<calculation>scf", "<calculation>relax")
        .replace("</convergence_info>", unrelaxed)
        .replace(
            "<nks>",
            "<two_fermi_energies>0.1 0</two_fermi_energies><nks>",
        );
    let context = Context::serial();
    read_with(
        &vec![file("run.xml", text)],
        ReadOptions::default(),
        &context,
    )
    .unwrap();
    let warnings = context.warnings().concat();
    assert!(
        warnings.contains("relaxation did not converge") && warnings.contains("2.7211 eV"),
        "{warnings}"
    );
}

#[test]
fn a_structure_is_checked_against_the_run_and_turned_into_its_frame() {
    use seitz_symmetry::{Lattice, Moments};
    let own = read(&fixture("spinors.save")).unwrap().structure.unwrap();
    let with = |structure| {
        let options = ReadOptions {
            structure: Some(structure),
            ..ReadOptions::default()
        };
        read_with(&fixture("spinors.save"), options, &Context::serial())
    };
    let mut turned = own.clone();
    let rows = own.lattice.rows().iter().map(|a| vec![-a[1], a[0], a[2]]);
    turned.lattice = Lattice::new(rows.collect()).unwrap();
    turned.moments = Some(Moments::Vectors(vec![[0.0, 1.0, 0.0]; 2]));
    assert_near(
        &moments(&with(turned).unwrap()),
        &[1.0, 0.0, 0.0, 1.0, 0.0, 0.0],
        1e-12,
    );

    let mut moved = own;
    moved.positions[1][0] += 0.1;
    assert_refused(with(moved), &["structure", "atom 1"]);
    assert_refused(
        with(read(&silicon()).unwrap().structure.unwrap()),
        &["not this run's", "lattice"],
    );
}

#[test]
fn a_cycle_that_pw_x_let_pass_unconverged_is_named() {
    let text = String::from_utf8(fixture("whole.save").remove(0).1).unwrap();
    let (before, error) = text.split_once("<scf_error>").unwrap();
    let (_, after) = error.split_once("</scf_error>").unwrap();
    let forced = format!("{before}<scf_error>2e-3</scf_error>{after}");
    for (text, is_named) in [(text.clone(), false), (forced, true)] {
        let context = Context::serial();
        read_with(
            &vec![file("run.xml", text)],
            ReadOptions::default(),
            &context,
        )
        .unwrap();
        assert_eq!(context.warnings().concat().contains("conv_thr"), is_named);
    }
}
