//! Which cell each Wannier function is counted to, where Wannier90's files disagree on that.

use super::blocks::Blocks;
use super::table::Full;
use crate::Model;
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;

/// The cells by which Wannier90 moves a function into the cell around `middle`.
pub fn gathering(place: &[f64; 3], middle: &[f64; 3]) -> [f64; 3] {
    fixed::subtract(place, middle).map(|x| -(x + 0.5).floor())
}

/// The multiples of the grid's supercell that make a fractional `span` shortest.
fn shortening(span: &[f64; 3], grid: &[i64; 3], vectors: &Matrix<f64>) -> Vec<[i64; 3]> {
    /// Wannier90's `ws_distance_tol`, in Å.
    const AS_SHORT: f64 = 1e-5;
    let nearest = [0, 1, 2].map(|axis| -(span[axis] / grid[axis] as f64).round() as i64);
    let steps = iproduct!(-2..=2, -2..=2, -2..=2)
        .map(|(a, b, c)| [0, 1, 2].map(|axis| ([a, b, c][axis] + nearest[axis]) * grid[axis]));
    let lengths = steps
        .map(|step| {
            (
                step,
                fixed::norm(&fixed::row_times(
                    &fixed::add(span, &step.map(|n| n as f64)),
                    vectors,
                )),
            )
        })
        .collect_vec();
    let least = lengths
        .iter()
        .map(|(_, length)| *length)
        .fold(f64::INFINITY, f64::min);
    lengths
        .into_iter()
        .filter(|(_, length)| *length <= least + AS_SHORT)
        .map(|(step, _)| step)
        .collect()
}

/// The cells of an element's shortest images.
fn shortest(
    places: &[[f64; 3]],
    grid: &[i64; 3],
    vectors: &Matrix<f64>,
) -> impl Fn(usize, usize, [i64; 3]) -> Vec<[i64; 3]> {
    |from, to, cell| {
        let span = fixed::add(
            &cell.map(|n| n as f64),
            &fixed::subtract(&places[to], &places[from]),
        );
        shortening(&span, grid, vectors)
            .iter()
            .map(|step| fixed::add(&cell, step))
            .collect()
    }
}

/// Moves the `places` and the position operator to where the Hamiltonian has its functions: in the cell around `middle`.
/// With a `grid`, each element is then shared among its shortest images, which the `_wsvec.dat` of such a run gets wrong.
pub fn gather(
    full: &mut Full,
    places: &mut [[f64; 3]],
    middle: &[f64; 3],
    lattice: &Lattice,
    grid: Option<[i64; 3]>,
) -> Result<()> {
    let shifts = places
        .iter()
        .map(|place| gathering(place, middle).map(|x| x as i64))
        .collect_vec();
    places
        .iter_mut()
        .zip(&shifts)
        .for_each(|(place, shift)| *place = fixed::add(place, &shift.map(|n| n as f64)));
    for part in full.position.iter_mut().flatten() {
        *part = part.rearranged(|from, to, cell| {
            vec![fixed::add(
                &cell,
                &fixed::subtract(&shifts[from], &shifts[to]),
            )]
        });
    }
    let Some(grid) = grid else { return Ok(()) };
    let classes = full
        .hamiltonian
        .by_cell
        .keys()
        .map(|cell| [0, 1, 2].map(|axis| cell[axis].rem_euclid(grid[axis])));
    ensure!(
        classes.unique().count() as i64 == grid.iter().product::<i64>(),
        "the model's cells are not those of `mp_grid` in `win`"
    );
    for part in [&mut full.hamiltonian]
        .into_iter()
        .chain(full.position.iter_mut().flatten())
    {
        *part = Blocks::rearranged(part, shortest(places, &grid, &lattice.matrix()));
    }
    Ok(())
}

/// Shares each hopping among its shortest images again, if that shortens the model markedly, and says whether it did.
/// Wannier90 finds wrong centres for atoms far from the origin on a coarse grid, and its `_wsvec.dat` follows them.
pub fn shorten(model: &mut Model, grid: &[i64; 3]) -> Result<bool> {
    /// Sites in place of the true centres change the weighted mean square of the lengths by far less than this factor.
    const MARKED: f64 = 1.25;
    let vectors = model.lattice()?.matrix();
    let square = |span: &[f64; 3]| fixed::norm(&fixed::row_times(span, &vectors)).powi(2);
    let strongest = model
        .hoppings
        .iter()
        .map(|term| term.amplitude.norm_sqr())
        .fold(0.0, f64::max);
    let mut given = 0.0;
    let mut least = 0.0;
    // The many weak hoppings add little to either sum.
    for term in model
        .hoppings
        .iter()
        .filter(|term| term.amplitude.norm_sqr() > 1e-4 * strongest)
    {
        let span = model.span(term);
        given += term.amplitude.norm_sqr() * square(&span);
        least += term.amplitude.norm_sqr()
            * square(&fixed::add(
                &span,
                &shortening(&span, grid, &vectors)[0].map(|n| n as f64),
            ));
    }
    if given <= MARKED * least {
        return Ok(false);
    }
    let mut blocks = Blocks::new(model.size());
    model
        .terms()
        .for_each(|term| *blocks.entry(term.from, term.to, term.cell) += term.amplitude);
    (model.onsite, model.hoppings) = blocks
        .rearranged(shortest(&model.orbitals, grid, &vectors))
        .halved(|_, _| Ok(()))?;
    Ok(true)
}
