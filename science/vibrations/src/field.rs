//! Real vectors on the atoms of a supercell.

use crate::action::{Action, Wave};
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_small;
use seitz_math::rows::{self, Rows};
use seitz_math::supercell::Supercell;
use seitz_math::{Complex64, subspace};
use seitz_representations::Wavevector;
use seitz_representations::internal::{RealIrrep, twelfths};
use seitz_symmetry::search::wrapped;
use seitz_symmetry::{Lattice, Moments, SpaceGroup, Structure, Transform};

/// Projecting takes time quadratic in the atoms.
pub const MAX_ATOMS: usize = 2000;

/// Three Cartesian components for each atom of each cell of a [`Patch`].
pub type Field = Vec<f64>;

/// The cells of a crystal, modulo a superlattice.
pub struct Patch<'a> {
    pub action: &'a Action,
    supercell: Supercell,
    /// Each cell's translation, in twelfths.
    pub cells: Vec<[i64; 3]>,
}

pub fn length(field: &Field) -> f64 {
    rows::dot(field, field).sqrt()
}

pub fn vectors(field: &[f64]) -> &[[f64; 3]] {
    field.as_chunks().0
}

/// Takes away the shift of the whole crystal.
pub fn centre(field: &mut Field) {
    let mean = vectors(field)
        .iter()
        .fold([0.0; 3], |sum, u| fixed::add(&sum, u))
        .map(|x| 3.0 * x / field.len() as f64);
    field
        .iter_mut()
        .zip(mean.iter().cycle())
        .for_each(|(x, mean)| *x -= mean);
}

impl<'a> Patch<'a> {
    /// `lattice` has the superlattice's primitive vectors as rows, in twelfths.
    pub fn new(action: &'a Action, lattice: &Matrix<i64>) -> Result<Self> {
        let hnf = hermite_small(lattice.map(|vector| action.cosets.in_primitive(&vector)));
        let supercell = Supercell { matrix: hnf, hnf };
        let atoms = supercell.size() * action.crystal.atoms.len();
        ensure!(
            atoms <= MAX_ATOMS,
            "the subgroup's primitive cell has {atoms} atoms, more than the limit of {MAX_ATOMS}"
        );
        let cells = (0..supercell.size())
            .map(|cell| fixed::row_times(&supercell.cell(cell), action.cosets.cell()))
            .collect();
        Ok(Self {
            action,
            supercell,
            cells,
        })
    }

    /// On the lattice of a subgroup whose default cell is `cell`.
    pub fn of_subgroup(
        action: &'a Action,
        subgroup: &SpaceGroup,
        cell: &Transform,
    ) -> Result<Self> {
        Self::new(
            action,
            &subgroup.cell().map(|vector| {
                twelfths(&fixed::times_column(&cell.basis, &vector)).unwrap_or_default()
            }),
        )
    }

    fn atoms(&self) -> usize {
        self.action.crystal.atoms.len()
    }

    /// Each site's translation and atom, in the order of a field.
    fn sites(&self) -> impl Iterator<Item = (&[i64; 3], usize)> + Clone {
        iproduct!(&self.cells, 0..self.atoms())
    }

    pub fn zeros(&self) -> Field {
        vec![0.0; 3 * self.cells.len() * self.atoms()]
    }

    /// The place in a field of an atom's copy at any translation.
    pub fn site(&self, shift: &[i64; 3], atom: usize) -> usize {
        self.supercell
            .number(self.supercell.boxed(self.action.cosets.in_primitive(shift)))
            * self.atoms()
            + atom
    }

    /// Whether a coset, followed by a translation, leaves a field as it is. The coset keeps the superlattice.
    pub fn keeps(&self, g: usize, translation: &[i64; 3], field: &Field, tolerance: f64) -> bool {
        let rotation = &self.action.cosets.all[g].operation.rotation;
        self.sites().zip(vectors(field)).all(|((cell, atom), u)| {
            let (target, shift) = self.action.image(g, atom);
            let there = self.site(
                &fixed::add(
                    &fixed::times_column(rotation, cell),
                    &fixed::add(&shift, translation),
                ),
                target,
            );
            fixed::norm(&fixed::subtract(
                &fixed::times_column(&self.action.rotations[g], u),
                &vectors(field)[there],
            )) <= tolerance
        })
    }

    /// Whether a wave at k repeats with the superlattice.
    pub fn allows(&self, k: &Wavevector) -> bool {
        let lattice = fixed::multiply(&self.supercell.hnf, self.action.cosets.cell());
        k.class(&lattice) == Wavevector::ZERO
    }

    /// A field's Fourier component.
    pub fn wave(&self, k: &Wavevector, field: &Field) -> Wave {
        let mut wave = vec![[Complex64::ZERO; 3]; self.atoms()];
        for (cell, own) in self.cells.iter().zip(vectors(field).chunks(self.atoms())) {
            let factor = k.phase(cell) / self.cells.len() as f64;
            wave.iter_mut()
                .zip(own)
                .for_each(|(sum, u)| *sum = fixed::add(sum, &u.map(|x| factor * x)));
        }
        wave
    }

    /// Adds a wave's real part.
    pub fn add(&self, k: &Wavevector, wave: &Wave, field: &mut Field) {
        for (cell, own) in self.cells.iter().zip(field.chunks_mut(3 * self.atoms())) {
            let factor = k.phase(cell).conj();
            own.iter_mut()
                .zip(wave.iter().flatten())
                .for_each(|(x, z)| *x += (factor * z).re);
        }
    }

    /// An orthonormal basis of the fields that transform as the direction η of a real irrep: Σ (η · D(g) eⱼ) g applied to a
    /// vector on one atom, over the whole group. The superlattice keeps η. A shift of the whole crystal is left out.
    pub fn copies(&self, irrep: &RealIrrep, direction: &[f64]) -> Rows<f64> {
        let action = self.action;
        let size = irrep.dim();
        let real_product = |row: &[f64], matrix: &seitz_math::dense::CMatrix| {
            (0..size)
                .map(|j| (0..size).map(|i| row[i] * matrix[(i, j)].re).sum())
                .collect::<Vec<f64>>()
        };
        let moved = self
            .cells
            .iter()
            .map(|cell| real_product(direction, &irrep.translation(cell)))
            .collect_vec();
        let weights = iproduct!(&moved, &irrep.matrices[..action.cosets.count()])
            .map(|(row, matrix)| real_product(row, matrix));
        let weights = weights.collect_vec();
        let seeds = iproduct!(&action.orbits, 0..size, 0..3).collect_vec();
        let projected = |seed: usize| {
            let (&orbit, j, axis) = seeds[seed];
            let mut field = self.zeros();
            for ((cell, g), weights) in
                iproduct!(&self.cells, 0..action.cosets.count()).zip(&weights)
            {
                let (target, shift) = action.image(g, action.crystal.orbits[orbit].atoms.start);
                let site = self.site(&fixed::add(cell, &shift), target);
                (0..3)
                    .for_each(|i| field[3 * site + i] += weights[j] * action.rotations[g][i][axis]);
            }
            if !action.is_axial {
                centre(&mut field);
            }
            field
        };
        subspace::span(seeds.len(), seeds.len(), projected)
    }

    /// The crystal in a conventional `cell` of the superlattice, and a field's vector on each of its atoms.
    pub fn structure(&self, cell: &Transform, field: &Field) -> Result<(Structure, Vec<[f64; 3]>)> {
        let crystal = &self.action.crystal;
        let into = cell.inverse();
        let basis = fixed::map(&into.basis, to_float);
        let origin = into.origin.map(to_float);
        let primitive = crystal
            .group
            .cell()
            .map(|vector| fixed::times_column(&into.basis, &vector));
        let shifts = seitz_symmetry::centrings(&primitive, 4 * MAX_ATOMS)?;
        let shifts = shifts
            .iter()
            .map(|shift| twelfths(&fixed::times_column(&cell.basis, shift)).unwrap_or_default());
        let mut positions = Vec::new();
        let mut species = Vec::new();
        let mut own = Vec::new();
        for (atom, shift) in iproduct!(0..self.atoms(), shifts) {
            let x = fixed::add(&crystal.atoms[atom], &shift.map(|n| n as f64 / 12.0));
            positions.push(wrapped(fixed::add(&fixed::times_column(&basis, &x), &origin)).into());
            species.push(crystal.orbit_of(atom).species.clone());
            own.push(vectors(field)[self.site(&shift, atom)]);
        }
        let rows = fixed::multiply(
            &fixed::transpose(&fixed::map(&cell.basis, to_float)),
            &crystal.vectors,
        );
        let moments = self.action.is_axial.then(|| Moments::Vectors(own.clone()));
        Ok((
            Structure::new(
                Lattice::new(fixed::corner(&rows, 3))?,
                positions,
                species,
                moments,
            )?,
            own,
        ))
    }
}
