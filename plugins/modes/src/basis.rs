//! The basis vectors of `modes.magnetic`, as text.

use itertools::Itertools;
use seitz_math::fixed::{self, Matrix};
use seitz_math::subspace::echelon;
use seitz_representations::rounding::{is_negligible, tidy_complex};
use seitz_sdk::Complex64;
use seitz_symmetry::Structure;
use seitz_tables::{free_parameter, linear_sum, tabulated};
use seitz_vibrations::{Action, Pattern, Spectrum};

/// The most lines that are printed; the output `basis` has all the vectors.
const MAX_LINES: usize = 200;

/// A pattern on some of its atoms, along the unit vectors of a cell, with its first entry made 1.
fn along_axes(
    pattern: &Pattern,
    places: &[usize],
    to_axes: &Matrix<Complex64>,
) -> Vec<[Complex64; 3]> {
    let on_atom = |&place: &usize| fixed::row_times(&pattern.vectors[place], to_axes);
    let vectors = places.iter().map(on_atom).collect_vec();
    let leading = vectors.as_flattened().iter().find(|z| !is_negligible(**z));
    let scale = leading.map_or(Complex64::ONE, |z| z.inv());
    let scaled = |vector: &[Complex64; 3]| vector.map(|z| tidy_complex(scale * z));
    vectors.iter().map(scaled).collect()
}

/// The copies of one partner of an irrep, mixed so that each has a 1 where the others have 0. Any mixture is as good a
/// basis, and along oblique axes the orthogonal one has awkward coefficients. Complex ones stay as they are.
fn simplest_copies(copies: Vec<Vec<[Complex64; 3]>>) -> Vec<Vec<[Complex64; 3]>> {
    if copies.iter().flatten().flatten().any(|z| z.im != 0.0) {
        return copies;
    }
    let real = |copy: &Vec<[Complex64; 3]>| copy.as_flattened().iter().map(|z| z.re).collect();
    let (reduced, _) = echelon(copies.iter().map(real).collect(), 0.0);
    let on_atom = |vector: &[f64; 3]| vector.map(|x| tidy_complex(x.into()));
    let on_atoms = |row: &Vec<f64>| row.as_chunks().0.iter().map(on_atom).collect();
    if reduced.len() == copies.len() {
        reduced.iter().map(on_atoms).collect()
    } else {
        copies
    }
}

/// For each irrep and orbit, the general moment on the atoms of one primitive cell of the given
/// `structure`. Each letter is the coefficient of one basis vector.
pub fn basis_table(
    action: &Action,
    spectrum: &Spectrum,
    patterns: &[Pattern],
    structure: &Structure,
) -> String {
    let unit_vectors = (structure.lattice.matrix()).map(|v| v.map(|x| x / fixed::norm(&v)));
    let to_axes = fixed::map(&fixed::inverse(&unit_vectors), Complex64::from);
    let mut lines = Vec::new();
    for of_irrep in patterns.chunk_by(|a, b| a.mode == b.mode) {
        let label = &spectrum.irrep(&spectrum.modes[of_irrep[0].mode]).label;
        let mut letters_taken = 0;
        for of_orbit in of_irrep.chunk_by(|a, b| a.orbit == b.orbit) {
            let orbit = &action.crystal.orbits[of_orbit[0].orbit];
            let primitive_atom = |&place: &usize| action.crystal.given[orbit.given[place]].0;
            let places = (0..orbit.given.len())
                .unique_by(primitive_atom)
                .collect_vec();
            let vectors = of_orbit
                .iter()
                .map(|one| along_axes(one, &places, &to_axes));
            let mut vectors = vectors.collect_vec();
            for partner in of_orbit.iter().map(|one| one.partner).unique() {
                let copies = of_orbit
                    .iter()
                    .positions(|one| one.partner == partner)
                    .collect_vec();
                let simplest =
                    simplest_copies(copies.iter().map(|&at| vectors[at].clone()).collect());
                for (at, copy) in copies.into_iter().zip(simplest) {
                    vectors[at] = copy;
                }
            }
            let letters = (letters_taken..)
                .take(vectors.len())
                .map(free_parameter)
                .collect_vec();
            letters_taken += vectors.len();

            for (row, &place) in places.iter().enumerate() {
                let component = |axis: usize| {
                    linear_sum(vectors.iter().map(|vector| vector[row][axis]).zip(&letters))
                };
                let position = &structure.positions[orbit.given[place]];
                let heading = |text: String| if row == 0 { text } else { String::new() };
                lines.push([
                    heading(format!("m{label}")),
                    heading(orbit.to_string()),
                    position.iter().map(|x| format!("{x:.4}")).join(" "),
                    format!("({})", (0..3).map(component).join(", ")),
                ]);
            }
        }
    }
    let rest = match lines.len().saturating_sub(MAX_LINES) {
        0 => String::new(),
        more => format!("and {more} more lines; `basis` has all the vectors\n"),
    };
    lines.truncate(MAX_LINES);
    let headings = [
        "irrep",
        "site",
        "atom",
        "moment along the given cell's axes",
    ];
    tabulated(headings, lines) + &rest
}

#[test]
fn copies_along_oblique_axes_become_the_axes() {
    let copy = |vector: [f64; 3]| vec![vector.map(Complex64::from)];
    let oblique = vec![copy([1.0, 0.0, 0.0]), copy([1.0, 0.0, 63.66])];
    assert_eq!(
        simplest_copies(oblique),
        [copy([1.0, 0.0, 0.0]), copy([0.0, 0.0, 1.0])]
    );
}
