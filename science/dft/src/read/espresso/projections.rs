//! `atomic_proj.xml` of projwfc.x. It numbers the atomic states, and the pseudopotentials tell which they are.

use crate::read::atoms::HARTREE;
use crate::read::files::{Folder, with_text};
use crate::read::xml::Element;
use crate::{Orbital, Projections, Run, Spin};
use itertools::Itertools;
use seitz_base::{Array, Context, Error, LentFile, Result, ensure};
use seitz_formats::fortran;

/// The real harmonics of each l, in pw.x's order.
const HARMONICS: [&[&str]; 4] = [
    &["s"],
    &["pz", "px", "py"],
    &["dz2", "dxz", "dyz", "dx2-y2", "dxy"],
    &[
        "fz3",
        "fxz2",
        "fyz2",
        "fz(x2-y2)",
        "fxyz",
        "fx(x2-3y2)",
        "fy(3x2-y2)",
    ],
];
/// projwfc.x copies the energies, in eV up to rounding.
const SAME_ENERGY: f64 = 1e-4;

/// An atomic wave function of a pseudopotential.
struct Shell {
    l: usize,
    /// Twice j, in a fully relativistic potential.
    twice_j: Option<usize>,
    occupation: f64,
}

/// The number under `name` in each tag that starts with `tag`. UPF files are often not well-formed XML.
fn attributes(text: &str, tag: &str, name: &str) -> Vec<Option<f64>> {
    let value = |rest: &str| {
        let pieces = rest.split('>').next()?.split('"').tuples();
        let mut pairs = pieces.map(|(key, value)| (key.trim_end_matches(['=', ' ']), value));
        let (_, value) = pairs.find(|(key, _)| key.split_whitespace().last() == Some(name))?;
        fortran::number(value.trim())
    };
    text.split(tag).skip(1).map(value).collect()
}

/// Column `index` of the rows that follow the line with a `heading`, as long as they have one.
fn column(text: &str, heading: &str, index: usize) -> Vec<Option<f64>> {
    let rows = text.lines().skip_while(|line| !line.contains(heading));
    let cell = |row: &str| fortran::number(row.split_whitespace().nth(index)?);
    rows.skip(1).map(cell).take_while(Option::is_some).collect()
}

/// The shells of a UPF file, of version 2 or 1.
fn shells(text: &str) -> Result<Vec<Shell>> {
    let [l, occupations, j] = match text.contains("<PP_CHI.") {
        true => [
            attributes(text, "<PP_CHI.", "l"),
            attributes(text, "<PP_CHI.", "occupation"),
            attributes(text, "<PP_RELWFC.", "jchi"),
        ],
        false => [
            column(text, " Wavefunctions  ", 1),
            column(text, " Wavefunctions  ", 2),
            column(text, "<PP_ADDINFO>", 3),
        ],
    };
    let mut shells = Vec::new();
    for (index, l) in l.into_iter().enumerate() {
        let l = l.filter(|l| (0.0..=3.0).contains(l));
        let j = j
            .get(index)
            .copied()
            .flatten()
            .filter(|j| (0.5..=3.5).contains(j));
        shells.push(Shell {
            l: l.ok_or_else(|| Error::new("a wave function has no l from 0 to 3"))? as usize,
            twice_j: j.map(|j| (2.0 * j).round() as usize),
            occupation: occupations.get(index).copied().flatten().unwrap_or(0.0),
        });
    }
    Ok(shells)
}

/// The name of each state that projwfc.x makes of a shell.
fn state_names(shell: &Shell, run: &Run) -> Vec<String> {
    let harmonics = HARMONICS[shell.l].iter().map(|name| name.to_string());
    let multiplet =
        |twice_j: usize| vec![format!("{}{twice_j}/2", &"spdf"[shell.l..][..1]); twice_j + 1];
    let twice_l = 2 * shell.l;
    match (run.spin_orbit == Some(true), shell.twice_j) {
        // A negative occupation marks a state that is not bound.
        _ if shell.occupation < 0.0 => Vec::new(),
        (true, Some(twice_j)) => multiplet(twice_j),
        (true, None) if shell.l == 0 => multiplet(1),
        (true, None) => [multiplet(twice_l - 1), multiplet(twice_l + 1)].concat(),
        // Without spin–orbit coupling the two j of one l are averaged into one shell.
        (false, Some(twice_j)) if twice_j < twice_l => Vec::new(),
        (false, _) if run.spin == Spin::Spinor => harmonics.clone().chain(harmonics).collect(),
        (false, _) => harmonics.collect(),
    }
}

/// The orbital of each atomic state, given the `<species>` of each atom.
fn states(
    folder: Folder,
    types: &[&Element],
    run: &Run,
    context: &Context,
) -> Result<Vec<Orbital>> {
    let mut names_by_file = rustc_hash::FxHashMap::default();
    let mut states = Vec::new();
    for (atom, species) in types.iter().enumerate() {
        let potential = species.get("pseudo_file")?.text();
        if !names_by_file.contains_key(potential) {
            let file = folder.find(potential).ok_or_else(|| {
                Error::new(format!(
                    "the orbitals are named by the pseudopotential {potential}, which is not among the folder's `.upf` files"
                ))
            })?;
            let shells = with_text(file, context, shells)?;
            let names = shells.iter().flat_map(|shell| state_names(shell, run));
            names_by_file.insert(potential, names.collect_vec());
        }
        states.extend(
            names_by_file[potential]
                .iter()
                .map(|name| Orbital::new(atom, name)),
        );
    }
    Ok(states)
}

/// The weights |⟨φ|ψ⟩|². States of one atom and name, such as its two spins, are added up.
pub fn read(
    file: &LentFile,
    folder: Folder,
    types: &[&Element],
    run: &Run,
    context: &Context,
) -> Result<Projections> {
    let states = states(folder, types, run, context)?;
    let orbitals = states.iter().unique().cloned().collect_vec();
    let places = states
        .iter()
        .filter_map(|state| orbitals.iter().position(|own| own == state));
    let places = places.collect_vec();
    let [channels, points, bands] = run.energies.shape();

    with_text(file, context, |text| {
        let root = Element::parse(text)?;
        let all = root.find("EIGENSTATES");
        let all =
            all.ok_or_else(|| Error::new("it is not in the format of version 6.6 or later"))?;
        let mut energies = Vec::new();
        for levels in all.all("E") {
            energies.extend(
                levels
                    .numbers()?
                    .iter()
                    .map(|rydberg| rydberg * HARTREE / 2.0),
            );
        }
        ensure!(
            run.has_energies(&energies, SAME_ENERGY)
                && all.all("PROJS").count() == channels * points,
            "its energies are those of another run; run projwfc.x again"
        );

        let mut weights = Vec::new();
        for point in all.all("PROJS") {
            let overlaps = point.all("ATOMIC_WFC").collect_vec();
            ensure!(
                overlaps.len() == states.len() && !states.is_empty(),
                "it has {} atomic states, but the pseudopotentials have {}",
                overlaps.len(),
                states.len()
            );
            let mut here = vec![0.0; bands * orbitals.len()];
            for (state, place) in overlaps.iter().zip(&places) {
                let parts = state.exactly(2 * bands)?;
                for (band, [re, im]) in parts.as_chunks().0.iter().enumerate() {
                    here[band * orbitals.len() + place] += re * re + im * im;
                }
            }
            weights.extend(here);
        }
        Ok(Projections {
            weights: Array::new([channels, points, bands, orbitals.len()], weights),
            orbitals,
            spins: None,
        })
    })
}
