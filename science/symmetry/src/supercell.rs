//! A structure repeated to fill a supercell.

use crate::{Moments, Structure};
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_math::normal_form::hermite;
use seitz_math::rows;

/// The most atoms of a structure that is read or built.
pub const MAX_ATOMS: usize = 1_000_000;

/// A coordinate this close below 1 is 0, but for rounding.
const ROUNDING: f64 = 1e-10;

/// The structure in the cell `matrix` · lattice, in any dimension. The copies of each atom stay
/// together.
pub fn supercell(structure: &Structure, matrix: &[Vec<i64>]) -> Result<Structure> {
    let copies = structure.lattice.cells_in(matrix)? as usize;
    let atoms = copies.saturating_mul(structure.positions.len());
    ensure!(
        atoms <= MAX_ATOMS,
        "the supercell has {atoms} atoms, more than the limit of {MAX_ATOMS}"
    );
    let lattice = structure.lattice.supercell(matrix)?;
    // The box of the Hermite form's diagonal holds one translation of each class.
    let hnf = hermite(matrix)?;
    let cells = (0..hnf.len())
        .map(|i| 0..hnf[i][i])
        .multi_cartesian_product()
        .collect_vec();
    let (inverse, _) = rows::invert(&rows::floats(matrix))?;
    let wrapped = |x: f64| (x - (x + ROUNDING).floor()).max(0.0);
    let mut positions = Vec::with_capacity(atoms);
    for position in &structure.positions {
        for cell in &cells {
            let moved = position.iter().zip(cell).map(|(x, &n)| x + n as f64);
            let in_supercell = rows::row_times(&moved.collect_vec(), &inverse);
            positions.push(in_supercell.into_iter().map(wrapped).collect());
        }
    }
    let moments = structure.moments.as_ref().map(|moments| match moments {
        Moments::Collinear(numbers) => Moments::Collinear(repeated(numbers, copies)),
        Moments::Vectors(vectors) => Moments::Vectors(repeated(vectors, copies)),
    });
    Ok(Structure::new(
        lattice,
        positions,
        repeated(&structure.species, copies),
        moments,
    )?)
}

/// Each item so many times in a row.
fn repeated<T: Clone>(items: &[T], copies: usize) -> Vec<T> {
    items
        .iter()
        .flat_map(|item| std::iter::repeat_n(item.clone(), copies))
        .collect()
}

#[test]
fn a_supercell_has_the_primitive_cell_that_it_came_from() {
    let matrix = [vec![2, -1, 0], vec![1, 3, 1], vec![0, 5, -2]];
    let large = supercell(&Structure::named("hcp").unwrap(), &matrix).unwrap();
    let found = crate::search::symmetry(&large, 1e-5).unwrap();
    assert_eq!(
        (
            large.species.len(),
            found.number,
            found.primitive.species.len()
        ),
        (48, 194, 2)
    );
}
