//! VASP's files. The WAVECARs are written here, from states of pw.x.

use super::*;
use crate::{Filling, Spin};
use itertools::iproduct;

/// The G that a WAVECAR keeps: all, or those of a half.
type Keep = fn([i32; 3]) -> bool;
pub const ALL: Keep = |_| true;

/// The first k of a run with this cutoff in Ry, as a WAVECAR whose `tag` tells its precision.
pub fn wavecar(run: &Run, rydbergs: f64, tag: f64, keep: Keep) -> Vec<u8> {
    let indices = || (0..=9).chain(-9..0);
    let bands = run.energies.shape()[2];
    let mut states = Vec::new();
    for band in 0..bands {
        let state = state(run, 0, 0, band).unwrap();
        let vectors = iproduct!(indices(), indices(), indices()).map(|(z, y, x)| [x, y, z]);
        let vectors: Vec<_> = vectors
            .filter(|g| state.contains_key(g) && keep(*g))
            .collect();
        let scale = |g: [i32; 3]| {
            if vectors.len() < state.len() && g != [0; 3] {
                2f64.sqrt()
            } else {
                1.0
            }
        };
        let components = iproduct!(0..run.spin.components(), &vectors)
            .map(|(spin, &g)| scale(g) * state[&g][spin]);
        states.push(components.collect::<Vec<_>>());
    }

    let length = 16 * states[0].len().max(20);
    let doubles = |numbers: &[f64]| {
        numbers
            .iter()
            .flat_map(|x| x.to_le_bytes())
            .collect::<Vec<_>>()
    };
    let sizes = [1.0, bands as f64, rydbergs * 13.605826];
    let mut heading = [&[states[0].len() as f64][..], &run.kpoints[0]].concat();
    for (band, &energy) in run.bands_at(0, 0).iter().enumerate() {
        heading.extend([energy, 0.0, f64::from(band < 2)]);
    }
    let mut records = vec![
        doubles(&[length as f64, 1.0, tag]),
        doubles(&[&sizes, run.cell().as_flattened(), &[0.5]].concat()),
        doubles(&heading),
    ];
    for state in states {
        let parts: Vec<_> = state.iter().flat_map(|c| [c.re, c.im]).collect();
        records.push(match tag % 100.0 == 10.0 {
            true => doubles(&parts),
            false => parts
                .iter()
                .flat_map(|&x| (x as f32).to_le_bytes())
                .collect(),
        });
    }
    records
        .iter_mut()
        .for_each(|record| record.resize(length, 0));
    records.concat()
}

#[test]
fn each_kind_of_wavecar_gives_its_states_back() {
    let half_x: Keep = |[x, y, z]| x > 0 || (x == 0 && (y > 0 || (y == 0 && z >= 0)));
    let half_z: Keep = |[x, y, z]| z > 0 || (z == 0 && (y > 0 || (y == 0 && x >= 0)));
    let kinds = [
        (silicon(), 10.0, ALL),
        (fixture("half.save"), 6.0, half_x),
        (fixture("half.save"), 6.0, half_z),
        (fixture("spinors.save"), 6.0, ALL),
    ];
    for ((files, cutoff, keep), tag) in iproduct!(&kinds, [45200.0, 45210.0, 53300.0, 53310.0]) {
        let source = read(files).unwrap();
        let run = read(&vec![file(
            "any name",
            wavecar(&source, *cutoff, tag, *keep),
        )])
        .unwrap();
        assert_eq!(
            (run.spin, run.bands_at(0, 0)),
            (source.spin, source.bands_at(0, 0))
        );
        let [a, b] = [&run, &source].map(|run| state(run, 0, 0, 3).unwrap());
        assert_near(&[overlap(&a, &b)], &[1.0], 1e-5);
    }
}

#[test]
fn saxis_turns_the_spinors_and_the_moments() {
    let context = Context::serial();
    let source = read(&fixture("spinors.save")).unwrap();
    let poscar = "H\n3.9688291\n1 0 0\n0 1 0\n0 0 1\nH\n2\nDirect\n0 0 0\n.5 .5 .5\n";
    let files = vec![
        file("WAVECAR", wavecar(&source, 6.0, 45210.0, ALL)),
        file("POSCAR", poscar),
        file("CONTCAR", ""),
        file(
            "INCAR",
            "LNONCOLLINEAR = T\nSAXIS = 0 1 0\nMAGMOM = 2*0 1 \\\n 2*0 -1 two atoms\n",
        ),
    ];
    let run = read(&files).unwrap();
    assert_near(&moments(&run), &[0.0, 1.0, 0.0, 0.0, -1.0, 0.0], 1e-12);
    // With SAXIS along y, VASP's axes are −z, −x and y.
    let [turned, plain] =
        [&run, &source].map(|run| run.spins(&context).unwrap().unwrap().into_elements());
    assert_near(&turned[..3], &[-plain[1], plain[2], -plain[0]], 1e-9);
}

pub const VASPRUN: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<modeling><incar><i name="SYSTEM">Fe & nothing</i></incar>
<kpoints><varray name="kpointlist"><v> 0 0 0 </v><v> 0.5 -0.25 0 </v></varray>
<varray name="weights"><v> 0.25 </v><v> 0.75 </v></varray></kpoints>
<parameters><separator><i name="NELECT"> 2.0</i><v name="MAGMOM"> 5.0</v></separator></parameters>
<atominfo><array name="atoms"><set><rc><c>Fe</c><c> 1</c></rc></set></array></atominfo>
<calculation><structure><crystal><varray name="basis"><v>3 0 0</v><v>0 3 0</v><v>0 0 3</v></varray></crystal>
<varray name="positions"><v>0 0 0</v></varray></structure>
<eigenvalues><array><field>eigene</field><field>occ</field><set>
<set><set><r> -3.0 1.0</r><r> -1.0 1.0</r></set><set><r> -2.5 1.0</r><r> -2.0 1.0</r></set></set>
<set><set><r> 2.0 0.0</r><r> 3.0 0.0</r></set><set><r> 0.5 0.0</r><r> 4.0 0.0</r></set></set>
</set></array></eigenvalues></calculation></modeling>"#;

pub const EIGENVAL: &str = "1 1 1 2\n0.27E+02 0.3E-09 0.3E-09 0.3E-09 0.5E-15\n1.0E-004\n CAR\n 2 words\n 2 2 2\n
0 0 0 0.25\n1 -3.0 2.0 1.0 0.0\n2 -1.0 3.0 1.0 0.0\n\n0.5 -0.25 0 0.75\n1 -2.5 0.5 1.0 0.0\n2 -2.0 4.0 1.0 0.0\n";

pub fn procar() -> String {
    let mut text = String::from("PROCAR lm decomposed + phase\n");
    for (levels, occupation) in [
        ([[-3.0, -1.0], [-2.5, -2.0]], 1),
        ([[2.0, 3.0], [0.5, 4.0]], 0),
    ] {
        text += "# of k-points: 2  # of bands: 2  # of ions: 1\n";
        for (k, energies) in ["0.0 0.0 0.0 weight = 0.25", "0.5-0.25 0.0 weight = 0.75"]
            .iter()
            .zip(levels)
        {
            text += &format!("\n k-point *** : {k}\n");
            for energy in energies {
                text += &format!(
                    "band 1 # energy {energy} # occ. {occupation}\nion s x2-y2 tot\n 1 0.25 0.5 0.75\n"
                );
                text += "ion s x2-y2\n 1 0.1 0.2 0.3 0.4\ncharge 0.25 0.5\n";
            }
        }
    }
    text
}

#[test]
fn the_three_text_files_tell_one_run() {
    for text in [VASPRUN, EIGENVAL, &procar()] {
        let run = read(&vec![file("any name", text.replace('\n', "\r\n"))]).unwrap();
        assert_eq!(run.kpoints, [[0.0; 3], [0.5, -0.25, 0.0]]);
        assert_eq!(
            run.energies.elements(),
            [-3.0, -1.0, -2.5, -2.0, 2.0, 3.0, 0.5, 4.0]
        );
        // The gap lies between the spins.
        let Filling::Gapped(edges) = run.filling() else {
            panic!("there is a gap")
        };
        assert_eq!(
            (
                run.filling().gap(),
                edges.direct_gap,
                edges.conduction.channel
            ),
            (Some(1.5), 2.5, 1)
        );
        assert_refused(
            read(&vec![file("cut", &text[..text.len() * 9 / 10])]),
            &["cut"],
        );
    }
}

#[test]
fn the_bands_of_kpoints_opt_are_named_or_read() {
    let extra = r#"<eigenvalues_kpoints_opt><kpoints><varray name="kpointlist"><v>0.1 0 0</v></varray>
<varray name="weights"><v>1</v></varray></kpoints><eigenvalues><array><field>eigene</field><set>
<set><set><r>-3</r><r>-2</r></set></set><set><set><r>1</r><r>2</r></set></set>
</set></array></eigenvalues></eigenvalues_kpoints_opt></calculation>"#;
    let files = vec![file(
        "vasprun.xml",
        VASPRUN.replace("</calculation>", extra),
    )];
    for (kpoints_opt, gap) in [(false, 1.5), (true, 3.0)] {
        let context = Context::serial();
        let options = ReadOptions {
            kpoints_opt,
            ..ReadOptions::default()
        };
        assert_eq!(
            read_with(&files, options, &context)
                .unwrap()
                .filling()
                .gap(),
            Some(gap)
        );
        assert_eq!(
            context.warnings().concat().contains("KPOINTS_OPT"),
            !kpoints_opt
        );
    }
}

#[test]
fn a_procar_that_ends_after_spin_up_does_not_pass_in_silence() {
    let text = procar();
    let half = file("PROCAR", &text[..text.rfind("# of k").unwrap()]);
    let context = Context::serial();
    read_with(&vec![half.clone()], ReadOptions::default(), &context).unwrap();
    assert!(context.warnings().concat().contains("may be cut short"));
    assert_refused(
        read(&vec![half, file("INCAR", "ISPIN = 2")]),
        &["PROCAR is cut short"],
    );
}

#[test]
fn a_folder_adds_what_fits_and_names_what_does_not() {
    let outcar =
        " magnetization (x)\n\n# of ion s p d tot\n----\n 1 0.0 0.0 2.2 2.2\n\n total time\n";
    let stale = wavecar(&read(&silicon()).unwrap(), 10.0, 45200.0, ALL);
    let files = vec![
        file("vasprun.xml", VASPRUN),
        file("PROCAR", procar()),
        file("OUTCAR", outcar),
        file("WAVECAR", stale),
    ];
    let run = read(&files).unwrap();
    assert_eq!(moments(&run), [2.2]);
    assert_eq!(run.orbital_sets()[1].name, "Fe d");
    assert_refused(state(&run, 0, 0, 0), &["WAVECAR is from another run"]);
}

#[test]
fn vaspout_has_cartesian_spins_and_moments() {
    let run = read(&fixture("vaspout.h5.gz")).unwrap();
    assert_eq!(
        (run.spin, run.filling().gap(), run.cell()[0][0]),
        (Spin::Spinor, Some(3.0), 3.0)
    );
    assert_near(&moments(&run), &[2.0, 0.0, 0.0], 1e-12);
    let projections = run.projections.unwrap();
    assert_eq!(projections.weights.elements(), [0.5, 0.25, 0.0, 1.0]);
    assert_near(
        projections.spins.unwrap().elements(),
        &[0.75, 0.0, 0.0, -1.0, 0.0, 0.0],
        1e-12,
    );
}

#[test]
fn the_fermi_energy_is_the_grids_and_not_that_of_kpoints_opt() {
    let both = r#"<dos comment="kpoints_opt"><i name="efermi">0.3</i></dos>
<dos><i name="efermi">0.1</i></dos></calculation>"#;
    let run = read(&vec![file(
        "vasprun.xml",
        VASPRUN.replace("</calculation>", both),
    )])
    .unwrap();
    assert_eq!(run.fermi_energy, Some(0.1));
}

#[test]
fn a_relaxation_that_ran_out_of_steps_is_named() {
    for (steps, is_named) in [(2, true), (3, false)] {
        let settings = format!(r#"<i name="IBRION">2</i><i name="NSW">{steps}</i></incar>"#);
        let text = VASPRUN
            .replace("</incar>", &settings)
            .replace("<calculation>", "<calculation/><calculation>");
        let context = Context::serial();
        read_with(
            &vec![file("vasprun.xml", text)],
            ReadOptions::default(),
            &context,
        )
        .unwrap();
        assert_eq!(context.warnings().concat().contains("NSW"), is_named);
    }
}
