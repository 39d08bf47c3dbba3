//! Localised functions, turned back onto their projections.
//!
//! Localisation mixes the functions, so that they need no longer turn as their trial orbitals gₙ do.
//! At each k of the grid they are the columns of V = U_dis U among the Bloch states, and the trial
//! orbitals are those of A. So B = V†A holds the trial orbitals in the functions' basis, and
//!
//! W = B (B†B)^(−1/2),  H′(k) = W† H(k) W
//!
//! is the Hamiltonian of the orthonormal functions that are nearest to them (Löwdin 1950). It has
//! the same levels on the grid, and is what Wannier90 gives with `num_iter = 0`.

use super::material::set_hamiltonian;
use crate::Model;
use crate::solve::dense::{Eigensystem, eigensystem};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Error, File, Result, bail, ensure};
use seitz_formats::wannier90::{
    Blocks, Unitary, Win, read_energies, read_overlaps, read_unitaries,
};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use std::f64::consts::TAU;

/// People type a grid's k to five decimals or more, so k times the grid is this near to an integer.
const ON_GRID: f64 = 1e-3;
/// An `_hr.dat` has six decimals, so a sum over its cells is right to far better than this, in eV.
const SAME_ENERGY: f64 = 2e-3;
/// With a smaller ratio of the eigenvalues of B†B, some function is in no trial orbital.
const DEPENDENT: f64 = 1e-6;

/// The files that tell how the functions were localised.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gauge {
    /// The `.amn`.
    pub amn: File,
    /// The `_u.mat`.
    pub u: File,
    /// The `_u_dis.mat`, if there are more bands than functions.
    pub u_dis: Option<File>,
    /// The `.eig`. It tells which bands lie below `dis_win_min`, and checks the other files.
    pub eig: Option<File>,
}

impl Gauge {
    /// The files of a run without disentanglement.
    pub fn new(amn: File, u: File) -> Self {
        Self {
            amn,
            u,
            u_dis: None,
            eig: None,
        }
    }

    /// Replaces the Hamiltonian of a model, whose orbitals all lie at the origin, by H′. Its cells
    /// are right only modulo the supercell of the `grid`.
    pub(super) fn undo(
        &self,
        model: &mut Model,
        win: &Win,
        grid: [i64; 3],
        context: &Context,
    ) -> Result<()> {
        let size = model.size();
        let overlaps = read_overlaps(&self.amn)?;
        let unitaries = read_unitaries(&self.u)?;
        let points = grid_points(&unitaries, grid, self.u.name())?;
        let bands = overlaps[0].rows;
        check_shape(&self.u, &unitaries, [points.len(), size, size])?;
        ensure!(
            overlaps.len() == points.len() && overlaps[0].columns >= size,
            "{} is not for {size} functions at {} k-points",
            self.amn.name(),
            points.len()
        );
        let selected = win
            .selected(overlaps[0].columns)?
            .unwrap_or((0..size).collect());
        ensure!(
            selected.len() == size,
            "select_projections does not pick {size} projections"
        );
        let energies = self
            .eig
            .as_ref()
            .map(|eig| read_energies(eig, points.len(), bands))
            .transpose()?;
        let functions = self.functions(unitaries, bands, energies.as_deref(), win)?;

        let turned = context.map(points.len(), |point| {
            let hamiltonian = model.hamiltonian(&points[point])?;
            if let Some(energies) = &energies {
                check_hamiltonian(&hamiltonian, &functions[point], &energies[point])?;
            }
            let b = &functions[point].adjoint() * &overlaps[point].select_columns(&selected);
            let (w, missed) = orthonormalised(&b)?;
            Ok((&(&w.adjoint() * &hamiltonian) * &w, missed))
        })?;
        let (turned, missed): (Vec<_>, Vec<_>) = turned.into_iter().unzip();
        warn_of_missed_states(&points, &missed, context);
        let blocks = to_real_space(&turned, &points, grid, context)?;
        set_hamiltonian(model, blocks.hermitian_part(None)?);
        Ok(())
    }

    /// V at each k, with a row for each of the `bands`.
    fn functions(
        &self,
        unitaries: Vec<Unitary>,
        bands: usize,
        energies: Option<&[Vec<f64>]>,
        win: &Win,
    ) -> Result<Vec<CMatrix>> {
        let size = unitaries[0].matrix.rows;
        let Some(file) = &self.u_dis else {
            ensure!(
                bands == size,
                "the run made {size} functions of {bands} bands, so give `u_dis` too"
            );
            return Ok(unitaries
                .into_iter()
                .map(|unitary| unitary.matrix)
                .collect());
        };
        let subspaces = read_unitaries(file)?;
        check_shape(file, &subspaces, [unitaries.len(), bands, size])?;
        let window_bottom = win.number("dis_win_min")?;

        let mut functions = Vec::new();
        for (point, (subspace, unitary)) in subspaces.iter().zip(&unitaries).enumerate() {
            // The file's rows begin with the lowest band in the outer window.
            let below = match (window_bottom, energies) {
                (None, _) => 0,
                (Some(bottom), Some(energies)) => {
                    energies[point].iter().filter(|e| **e < bottom).count()
                }
                (Some(_), None) => {
                    bail!("with dis_win_min, the bands in the window need `eig` too")
                }
            };
            let in_window = &subspace.matrix * &unitary.matrix;
            functions.push(CMatrix::from_fn(bands, size, |band, function| {
                match band.checked_sub(below) {
                    Some(row) => in_window[(row, function)],
                    None => Complex64::ZERO,
                }
            }));
        }
        Ok(functions)
    }
}

/// Refuses a file of matrices unless its numbers of k, rows and columns are `wanted`.
fn check_shape(file: &File, unitaries: &[Unitary], wanted: [usize; 3]) -> Result<()> {
    let [points, rows, columns] = wanted;
    let first = &unitaries[0].matrix;
    ensure!(
        [unitaries.len(), first.rows, first.columns] == wanted,
        "{} should have a matrix of {rows}×{columns} at each of {points} k-points",
        file.name()
    );
    Ok(())
}

/// The exact k of the `unitaries`, which must be all the points of the Γ-centred `grid`.
fn grid_points(unitaries: &[Unitary], grid: [i64; 3], name: &str) -> Result<Vec<[f64; 3]>> {
    let fault = || {
        Error::new(format!(
            "the k-points of {name} are not those of `mp_grid` around Γ"
        ))
    };
    let mut indices = Vec::new();
    for Unitary { k, .. } in unitaries {
        let scaled = [0, 1, 2].map(|axis| k[axis] * grid[axis] as f64);
        if scaled.iter().any(|x| (x - x.round()).abs() > ON_GRID) {
            return Err(fault());
        }
        indices.push([0, 1, 2].map(|axis| (scaled[axis].round() as i64).rem_euclid(grid[axis])));
    }
    if indices.len() as i64 != grid.iter().product::<i64>() || !indices.iter().all_unique() {
        return Err(fault());
    }
    Ok(indices
        .iter()
        .map(|index| [0, 1, 2].map(|axis| index[axis] as f64 / grid[axis] as f64))
        .collect())
}

/// Refuses files of different runs, by testing H(k) = V† E V.
fn check_hamiltonian(hamiltonian: &CMatrix, functions: &CMatrix, energies: &[f64]) -> Result<()> {
    let weighted = CMatrix::from_fn(functions.rows, functions.columns, |band, function| {
        energies[band] * functions[(band, function)]
    });
    let difference = (&functions.adjoint() * &weighted).distance(hamiltonian);
    ensure!(
        difference <= SAME_ENERGY,
        "the U matrices and `eig` give a Hamiltonian that is {difference:.3} eV from the model's"
    );
    Ok(())
}

/// W, and the number of states that the trial orbitals miss.
///
/// With the singular values B = Σ s p q†, W is Σ p q†. Where s = 0, a band has another symmetry than
/// any trial orbital. It is then paired with the combination of them that is left over, as it is in
/// Wannier90.
fn orthonormalised(b: &CMatrix) -> Result<(CMatrix, usize)> {
    let size = b.rows;
    let Eigensystem {
        values: squares,
        vectors: right,
    } = eigensystem(&(&b.adjoint() * b))?;
    let left = eigensystem(&(b * &b.adjoint()))?.vectors;
    let missed = squares.partition_point(|square| *square <= DEPENDENT * squares[size - 1]);
    ensure!(
        missed < size,
        "the projections have no overlap with the functions at some k"
    );
    // B q = s p fixes the phase of each p with s > 0.
    let images = b * &right;
    let paired = CMatrix::from_fn(size, size, |row, column| match column < missed {
        true => left[(row, column)],
        false => images[(row, column)] / squares[column].sqrt(),
    });
    // A missed state's s is only nearly 0, which leaves the product a little short of unitary.
    Ok(((&paired * &right.adjoint()).nearest_unitary()?, missed))
}

/// Says where the trial orbitals `missed` states, which then spoil the turned model's symmetry.
fn warn_of_missed_states(points: &[[f64; 3]], missed: &[usize], context: &Context) {
    let affected = missed.iter().positions(|count| *count > 0).collect_vec();
    if let Some(&first) = affected.first() {
        context.warn(format!(
            "at {} of the grid's k, such as {:?}, the projections miss {} of the states, so the model \
             cannot have the crystal's symmetry there; give the run more bands or other projections",
            affected.len(),
            points[first],
            missed[first]
        ));
    }
}

/// H(R) = (1/N) Σ exp(−2πi k·R) H(k), for each R in the supercell of the `grid`.
fn to_real_space(
    at_points: &[CMatrix],
    points: &[[f64; 3]],
    grid: [i64; 3],
    context: &Context,
) -> Result<Blocks> {
    let size = at_points[0].rows;
    let cells = iproduct!(0..grid[0], 0..grid[1], 0..grid[2])
        .map(<[i64; 3]>::from)
        .collect();
    let blocks = context.map_each(cells, |cell| {
        let mut sum = CMatrix::zeros(size, size);
        for (k, hamiltonian) in points.iter().zip(at_points) {
            let phase = Complex64::cis(-TAU * fixed::dot(k, &cell.map(|n| n as f64)));
            sum.add_scaled(phase / points.len() as f64, hamiltonian);
        }
        Ok((cell, sum.entries))
    })?;
    Ok(Blocks {
        size,
        by_cell: blocks.into_iter().collect(),
    })
}

#[test]
fn a_state_that_the_projections_miss_takes_the_place_that_is_left() {
    let b = CMatrix::from_fn(2, 2, |row, column| {
        if [row, column] == [1, 0] {
            0.7.into()
        } else {
            Complex64::ZERO
        }
    });
    let (w, missed) = orthonormalised(&b).unwrap();
    assert_eq!(missed, 1);
    assert!((w[(1, 0)] - 1.0).norm() < 1e-12 && (w[(0, 1)].norm() - 1.0).abs() < 1e-12);
}
