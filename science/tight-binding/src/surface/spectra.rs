//! The spectrum at the face of a half-infinite crystal.

use crate::Model;
use crate::model::MAX_NUMBERS;
use crate::solve::sweep::watched;
use crate::surface::green::Chain;
use crate::symmetry::orbitals::Basis;
use itertools::{Itertools, iproduct};
use seitz_base::{Array, At, Context, Error, Result, choice, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{self, Rows};
use seitz_math::{Complex64, gcd, reduce};
use seitz_symmetry::Lattice;
use std::f64::consts::PI;

choice! {
    /// The crystal fills the cells n ≥ 0 along the normal, or the cells n ≤ 0.
    pub enum Side { Bottom = "bottom", Top = "top" }
}

/// How a crystal is cut.
#[derive(Clone, Debug)]
pub enum Cut {
    /// Across this lattice vector, along the others.
    Normal(usize),
    /// Along the plane with these Miller indices, in the model's own cell.
    Miller(Vec<i64>),
}

/// A surface spectrum to compute.
#[derive(Clone, Debug)]
pub struct Surface {
    pub cut: Cut,
    pub side: Side,
    /// Where the layers are parted, as a share of their spacing; by default each keeps the orbitals of its own cells.
    pub termination: Option<f64>,
    /// Fractional, dual to the vectors of the face.
    pub kpoints: Array<f64, 2>,
    pub energies: Vec<f64>,
    pub broadening: f64,
    pub symprec: f64,
}

/// −Im Tr G / π on one layer, by k and energy.
#[derive(Clone, Debug)]
pub struct Spectra {
    /// On the outermost layer.
    pub surface: Array<f64, 2>,
    /// On a layer of the whole crystal.
    pub bulk: Array<f64, 2>,
    /// With σx, σy and σz in the trace, if the spins are known.
    pub spin: Option<[Array<f64, 2>; 3]>,
}

impl Cut {
    /// Lattice vectors as rows: those of the face, and then one that leads to the next layer.
    fn vectors(&self, model: &Model) -> Result<Matrix<i64>> {
        const MAX_INDEX: i64 = 100;
        let dimension = model.dimension;
        let mut vectors = fixed::identity();
        let indices = match self {
            Self::Normal(axis) => {
                ensure!(
                    *axis < dimension,
                    "`normal` is {axis}, but the model has {dimension} axes, counted from 0"
                );
                vectors[*axis..dimension].rotate_left(1);
                return Ok(vectors);
            }
            Self::Miller(indices) => indices,
        };
        let fits = indices.len() == dimension
            && indices.iter().all(|n| (-MAX_INDEX..=MAX_INDEX).contains(n));
        ensure!(
            fits && indices.iter().any(|n| *n != 0),
            "`miller` needs {dimension} indices of up to {MAX_INDEX}, not all 0"
        );
        let divisor = indices.iter().copied().fold(0, gcd);
        let normal = fixed::padded_vector(indices).map(|n| n / divisor);
        if dimension == 3 {
            vectors = fixed::layer_basis(normal);
            let lattice = model
                .lattice
                .as_ref()
                .map_or(fixed::identity(), Lattice::matrix);
            let face = vectors[..2]
                .iter()
                .map(|row| fixed::row_times(&row.map(|n| n as f64), &lattice))
                .collect_vec();
            let gram = [0, 1].map(|i| [0, 1].map(|j| fixed::dot(&face[i], &face[j])));
            let shortest = reduce::minkowski_small(fixed::identity(), &gram)
                .map(|[a, b]| [0, 1, 2].map(|at| a * vectors[0][at] + b * vectors[1][at]));
            vectors[..2].copy_from_slice(&shortest);
        } else {
            let onward =
                iproduct!(-MAX_INDEX..=MAX_INDEX, -MAX_INDEX..=MAX_INDEX).map(|(a, b)| [a, b, 0]);
            vectors[0] = [normal[1], -normal[0], 0];
            vectors[dimension - 1] = onward
                .filter(|row| fixed::dot(row, &normal) == 1)
                .min_by_key(|row| fixed::dot(row, row))
                .unwrap_or_default();
        }
        vectors[dimension - 1] =
            vectors[dimension - 1].map(|n| n * fixed::dot(&vectors[dimension - 1], &normal));
        if dimension > 1 {
            vectors[0] = vectors[0].map(|n| n * fixed::determinant(&vectors));
        }
        Ok(vectors)
    }

    /// The face's vectors as multiples of the model's, with the one to the next layer last; and the face's own lattice,
    /// whose x axis lies along its first vector.
    pub fn face(&self, model: &Model) -> Result<(Rows<i64>, Rows<f64>)> {
        ensure!(model.dimension > 1, "the end of a chain has no lattice");
        let vectors = fixed::corner(&self.vectors(model)?, model.dimension);
        let face = rows::multiply(
            &rows::floats(&vectors[..model.dimension - 1]),
            model.lattice()?.rows(),
        );
        Ok((vectors, rows::triangular_basis(&rows::gram(&face))))
    }
}

impl Surface {
    /// The model on the face's vectors, with each orbital in the layer that it is counted to.
    fn layered(&self, model: &Model, vectors: &Matrix<i64>) -> Result<Model> {
        /// An orbital this close below the parting counts as on it.
        const ON_PLANE: f64 = 1e-4;
        let mut layered = model.rebased(vectors)?;
        let normal = model.dimension - 1;
        if let Some(parting) = self.termination {
            ensure!(
                (-1.0..=1.0).contains(&parting),
                "`termination` is a share of the layers' spacing, from −1 to 1"
            );
            ensure!(
                model.orbitals.iter().any(|place| *place != [0.0; 3]) || model.size() == 1,
                "`termination` needs the orbitals' places: give `win` or `centres`"
            );
            let layers = layered
                .orbitals
                .iter()
                .map(|place| (place[normal] - parting + ON_PLANE).floor() as i64)
                .collect_vec();
            layered
                .hoppings
                .iter_mut()
                .for_each(|term| term.cell[normal] += layers[term.to] - layers[term.from]);
            layered
                .orbitals
                .iter_mut()
                .zip(layers)
                .for_each(|(place, layer)| place[normal] -= layer as f64);
        }
        Ok(layered)
    }

    pub fn spectra(&self, model: &Model, context: &Context) -> Result<Spectra> {
        /// The most orbitals in as many layers as the hoppings reach.
        const MAX_LAYER: usize = 6000;
        const MAX_ORBITALS: usize = 1000;
        /// A smaller share of the energy scale is lost in rounding.
        const NARROWEST: f64 = 1e-9;
        const ENERGIES_PER_TASK: usize = 4;
        let [points, components] = self.kpoints.shape();
        let energies = self.energies.len();
        let normal = model.dimension - 1;
        ensure!(
            points > 0 && components == normal.max(1),
            "a point of the face has {} components, but `kpoints` has the shape [{points}, {components}]",
            normal.max(1)
        );
        ensure!(
            energies > 0 && points.saturating_mul(energies) <= MAX_NUMBERS / 10,
            "give from 1 to {} pairs of a point and an energy",
            MAX_NUMBERS / 10
        );
        let vectors = self.cut.vectors(model)?;
        let layered = self.layered(model, &vectors)?;
        let scale = model.energy_scale();
        let size = model.size();
        ensure!(
            self.broadening >= NARROWEST * scale,
            "`broadening` must be at least {:.0e}",
            NARROWEST * scale
        );
        let reach = layered
            .hoppings
            .iter()
            .map(|term| term.cell[normal].unsigned_abs() as usize)
            .max()
            .unwrap_or(0);
        ensure!(
            size <= MAX_ORBITALS && reach * size <= MAX_LAYER,
            "the hoppings reach over {reach} layers of {size} orbitals; the limits are {MAX_ORBITALS} in one and {MAX_LAYER} in all"
        );
        let mut order = [0, 1, 2];
        order[normal..].rotate_left(1);
        let series = layered
            .series(&order, scale, 2 * MAX_NUMBERS)
            .ok_or_else(|| Error::new("the model is too large"))?;
        let has_spin = model.characters.as_ref().is_some_and(|_| {
            model
                .parsed_characters()
                .is_ok_and(|all| all[0].spin.is_some())
        });
        let basis = has_spin
            .then(|| Basis::of(model, self.symprec))
            .transpose()
            .at("model")?;
        let task = |(k, energies): (&[f64], &[f64])| {
            let k: [f64; 3] = fixed::padded_vector(&k[..normal]);
            let mut chain = Chain::new(series.at(0, k[0]).at(1, k[1]), size, reach);
            let paulis = basis.as_ref().map(|basis| {
                basis.spin(&fixed::times_column(
                    &fixed::map(&fixed::inverse(&vectors), |n| n as f64),
                    &k,
                ))
            });
            let one = |energy: &f64| {
                let [bulk, surface] = chain.greens(
                    Complex64::new(*energy, self.broadening) / scale,
                    if self.side == Side::Bottom { 1 } else { -1 },
                    context,
                )?;
                let spin = |axis: usize| {
                    paulis
                        .as_ref()
                        .map_or(Complex64::ZERO, |paulis: &[CMatrix; 3]| {
                            paulis[axis].inner(&surface)
                        })
                };
                Ok([surface.trace(), bulk.trace(), spin(0), spin(1), spin(2)]
                    .map(|trace| -trace.im / PI / scale))
            };
            energies.iter().map(one).collect::<Result<Vec<_>>>()
        };
        let values = watched(
            iproduct!(self.kpoints.rows(), self.energies.chunks(ENERGIES_PER_TASK)).collect(),
            context,
            task,
        )?
        .concat();
        let column = |at: usize| {
            Array::new(
                [points, energies],
                values.iter().map(|row| row[at]).collect(),
            )
        };
        Ok(Spectra {
            surface: column(0),
            bulk: column(1),
            spin: has_spin.then(|| [2, 3, 4].map(column)),
        })
    }
}
