//! Which cell each Wannier function and each hopping is counted to.
//!
//! A model from a grid of k fixes H(R) only up to vectors T of the grid's supercell. Its bands
//! between the grid's points are best when each element goes to the R + T that brings its two
//! functions closest, and is shared equally where several do.

use super::material::{elements_of, set_hamiltonian};
use crate::Model;
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_formats::wannier90::{Blocks, Element, Operators};
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::Lattice;
use std::array::from_fn;

/// Wannier90's `ws_distance_tol`, in Å.
const AS_SHORT: f64 = 1e-5;
/// Wannier90's `ws_search_size`: how many supercells are tried in each direction.
const SEARCH: i64 = 2;

/// The lattice vector by which Wannier90 moves a function at `place` into the cell around `middle`.
pub fn gathering_shift(place: &[f64; 3], middle: &[f64; 3]) -> [f64; 3] {
    fixed::subtract(place, middle).map(|x| -(x + 0.5).floor())
}

/// The supercell of a grid of k.
struct Supercell {
    grid: [i64; 3],
    /// Of the primitive cell, in Å.
    vectors: Matrix<f64>,
}

impl Supercell {
    /// The length of a fractional `span` plus a lattice vector `shift`, in Å.
    fn length(&self, span: &[f64; 3], shift: &[i64; 3]) -> f64 {
        let shifted = fixed::add(span, &shift.map(|n| n as f64));
        fixed::norm(&fixed::row_times(&shifted, &self.vectors))
    }

    /// The vectors T that make `span` + T shortest.
    fn shortest_shifts(&self, span: &[f64; 3]) -> Vec<[i64; 3]> {
        let nearest: [i64; 3] =
            from_fn(|axis| -(span[axis] / self.grid[axis] as f64).round() as i64);
        let mut candidates = Vec::new();
        for (a, b, c) in iproduct!(-SEARCH..=SEARCH, -SEARCH..=SEARCH, -SEARCH..=SEARCH) {
            let multiples = fixed::add(&nearest, &[a, b, c]);
            let shift = from_fn(|axis| multiples[axis] * self.grid[axis]);
            candidates.push((shift, self.length(span, &shift)));
        }
        let least = candidates
            .iter()
            .map(|(_, length)| *length)
            .fold(f64::INFINITY, f64::min);
        candidates.retain(|(_, length)| *length <= least + AS_SHORT);
        candidates.into_iter().map(|(shift, _)| shift).collect()
    }

    /// An operator on functions at `places`, with each element shared among its shortest images.
    fn shortened(&self, operator: &Blocks, places: &[[f64; 3]]) -> Blocks {
        operator.rearranged(|&Element { from, to, cell, .. }| {
            let within_cell = fixed::subtract(&places[to], &places[from]);
            let span = fixed::add(&cell.map(|n| n as f64), &within_cell);
            self.shortest_shifts(&span)
                .iter()
                .map(|shift| fixed::add(&cell, shift))
                .collect()
        })
    }
}

/// Moves the `places` and the position operator to where a gathered Hamiltonian has its functions:
/// in the cell around `middle`.
pub fn gather(operators: &mut Operators, places: &mut [[f64; 3]], middle: &[f64; 3]) {
    let mut shifts = Vec::new();
    for place in places {
        let shift = gathering_shift(place, middle);
        *place = fixed::add(place, &shift);
        shifts.push(shift.map(|x| x as i64));
    }
    for component in operators.position.iter_mut().flatten() {
        *component = component.rearranged(|&Element { from, to, cell, .. }| {
            vec![fixed::add(
                &cell,
                &fixed::subtract(&shifts[from], &shifts[to]),
            )]
        });
    }
}

/// Does the work of a `_wsvec.dat`, for functions at `places` that come from this `grid`.
pub fn shorten_operators(
    operators: &mut Operators,
    places: &[[f64; 3]],
    lattice: &Lattice,
    grid: [i64; 3],
) -> Result<()> {
    let modulo_supercell =
        |cell: &[i64; 3]| [0, 1, 2].map(|axis| cell[axis].rem_euclid(grid[axis]));
    let classes = operators
        .hamiltonian
        .by_cell
        .keys()
        .map(modulo_supercell)
        .unique()
        .count();
    ensure!(
        classes as i64 == grid.iter().product::<i64>(),
        "the model's cells are not those of `mp_grid` in `win`"
    );
    let supercell = Supercell {
        grid,
        vectors: lattice.matrix(),
    };
    for operator in operators.each_mut() {
        *operator = supercell.shortened(operator, places);
    }
    Ok(())
}

/// Shares each hopping of a model from this `grid` among its shortest images.
pub fn shorten_model(model: &mut Model, grid: [i64; 3]) -> Result<()> {
    let supercell = Supercell {
        grid,
        vectors: model.lattice()?.matrix(),
    };
    let hamiltonian = Blocks::from_elements(model.size(), elements_of(model));
    let shortened = supercell.shortened(&hamiltonian, &model.orbitals);
    set_hamiltonian(model, shortened.hermitian_part(None)?);
    Ok(())
}

/// Whether the hoppings are markedly longer than their shortest images, by Σ |t|² d². Wannier90
/// finds wrong centres for atoms far from the origin on a coarse grid, and its `_wsvec.dat` follows
/// them.
pub fn has_needlessly_long_hoppings(model: &Model, grid: [i64; 3]) -> Result<bool> {
    /// Taking the sites for the true centres changes the sum by far less than this factor.
    const MARKED: f64 = 1.25;
    /// The many hoppings with less than this share of the largest |t|² add little to the sum.
    const WEAK: f64 = 1e-4;
    let supercell = Supercell {
        grid,
        vectors: model.lattice()?.matrix(),
    };
    let weights = model
        .hoppings
        .iter()
        .map(|hopping| hopping.amplitude.norm_sqr());
    let largest = weights.clone().fold(0.0, f64::max);
    let mut as_given = 0.0;
    let mut at_best = 0.0;
    for (hopping, weight) in model.hoppings.iter().zip(weights) {
        if weight > WEAK * largest {
            let span = model.span(hopping);
            as_given += weight * supercell.length(&span, &[0; 3]).powi(2);
            at_best += weight
                * supercell
                    .length(&span, &supercell.shortest_shifts(&span)[0])
                    .powi(2);
        }
    }
    Ok(as_given > MARKED * at_best)
}
