//! How a tight-binding model's bands answer to k and to a magnetic field, to second order.
//!
//! For a set of states i, j, with all the other bands m and the velocities vᵃ = ∂H/∂kₐ, let
//!
//! Tᵃᵇᵢⱼ = Σₘ vᵃᵢₘ vᵇₘⱼ (1/(Eᵢ − Eₘ) + 1/(Eⱼ − Eₘ))/2.
//!
//! Its symmetric part bends the bands, and its antisymmetric part is their angular momentum:
//!
//! (mₑ/m)ᵃᵇ = (∂ₐ∂ᵦH + Tᵃᵇ + Tᵇᵃ) mₑ/ħ²,  Lᶻ = −i (Tˣʸ − Tʸˣ) mₑ/ħ².
//!
//! A field adds μ_B B·(L + σ). The angular momentum of an orbital within its own atom is not part of
//! a tight-binding model, and is left out. Energies are in eV and lengths in Å.

use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, rows};
use seitz_tight_binding::{Basis, Model};
use std::collections::BTreeMap;

/// ħ²/mₑ, in eV Å².
pub(crate) const FREE_CURVATURE: f64 = 7.619_964_2;
/// The states of a level have one mass tensor if theirs differ by less than this share of it.
const SAME_MASS: f64 = 1e-3;
/// Principal values that differ by less than this share are one but for rounding.
const SAME_VALUE: f64 = 1e-9;

/// A symmetric tensor, by its eigenvalues and eigenvectors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Principal {
    /// The value along each axis.
    pub values: [f64; 3],
    /// Cartesian unit vectors, as rows.
    pub axes: Matrix<f64>,
}

impl Principal {
    /// The values of a symmetric `tensor`, ascending, with each axis's largest component positive.
    pub(crate) fn of(tensor: &Matrix<f64>) -> Result<Self> {
        let (values, vectors) = CMatrix::from_fn(3, 3, |a, b| tensor[a][b].into()).eigen()?;
        let mut axes: Vec<[f64; 3]> = Vec::new();
        for column in 0..3 {
            // The solver is complex, but the real and the imaginary part of an eigenvector are
            // eigenvectors too. Of those with this value, the one least along the earlier axes is taken.
            let mut best = [0.0; 3];
            for (other, phase) in iproduct!(0..3, [Complex64::ONE, Complex64::I]) {
                let part = [0, 1, 2].map(|row| (phase * vectors[(row, other)]).re);
                let new = without_parts_along(part, &axes);
                let has_this_value =
                    (values[other] - values[column]).abs() <= SAME_VALUE * values[column].abs();
                if has_this_value && fixed::norm(&new) > fixed::norm(&best) {
                    best = new;
                }
            }
            axes.push(oriented_unit(best));
        }
        Ok(Self {
            values: [values[0], values[1], values[2]],
            axes: [axes[0], axes[1], axes[2]],
        })
    }

    /// The Cartesian components, Σ value · axis ⊗ axis.
    pub fn tensor(&self) -> Matrix<f64> {
        let entry = |a: usize, b: usize| {
            (0..3)
                .map(|i| self.values[i] * self.axes[i][a] * self.axes[i][b])
                .sum()
        };
        [0, 1, 2].map(|a| [0, 1, 2].map(|b| entry(a, b)))
    }
}

/// The unit vector along `vector` or against it, whichever has its largest component positive.
fn oriented_unit(vector: [f64; 3]) -> [f64; 3] {
    let largest = vector
        .into_iter()
        .max_by(|a, b| a.abs().total_cmp(&b.abs()))
        .unwrap_or_default();
    vector.map(|x| x * largest.signum() / fixed::norm(&vector) + 0.0)
}

/// The part of `vector` that is orthogonal to some orthonormal `axes`.
fn without_parts_along(mut vector: [f64; 3], axes: &[[f64; 3]]) -> [f64; 3] {
    for axis in axes {
        let along = rows::dot(&vector, axis);
        vector = fixed::subtract(&vector, &axis.map(|x| along * x));
    }
    vector
}

/// The tensors of one level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LevelTensors {
    /// In 1/mₑ. `None` if the level's states bend differently, as heavy and light holes do.
    pub inverse_mass: Option<Principal>,
    /// `None` unless the level has two states, spin included. A value is negative if a field along
    /// its axis raises the state whose spin is against it.
    pub g: Option<Principal>,
}

impl LevelTensors {
    /// The tensors of each of some `levels` of `model` at the fractional `k`. A level is a list of all
    /// the bands with one energy.
    pub fn of(
        model: &Model,
        k: &[f64; 3],
        levels: &[Vec<usize>],
        symprec: f64,
        context: &Context,
    ) -> Result<Vec<Self>> {
        let states = States::new(model, &Basis::of(model, symprec)?, k)?;
        let mut all = Vec::new();
        for bands in levels {
            let inverse_mass = states.inverse_mass(bands)?;
            if inverse_mass.is_none() {
                context.warn(format!(
                    "the bands {bands:?} bend differently, so they have no principal masses"
                ));
            }
            all.push(Self {
                inverse_mass,
                g: states.g_tensor(bands)?,
            });
        }
        Ok(all)
    }
}

/// The eigenstates of a model at one k, and its operators among them.
pub struct States<'a> {
    model: &'a Model,
    k: [f64; 3],
    /// Ascending.
    pub levels: Vec<f64>,
    /// As columns.
    pub vectors: CMatrix,
    velocities: Vec<CMatrix>,
    /// The Pauli matrices, if the orbitals have spin.
    spin: Option<[CMatrix; 3]>,
    /// The derivatives of H up to the second, which every use needs, by their powers.
    derivatives: BTreeMap<[usize; 3], CMatrix>,
}

/// U† A U.
pub fn in_basis(operator: &CMatrix, basis: &CMatrix) -> CMatrix {
    &(&basis.adjoint() * operator) * basis
}

/// The part of an operator among some `bands`.
fn among(operator: &CMatrix, bands: &[usize]) -> CMatrix {
    CMatrix::from_fn(bands.len(), bands.len(), |i, j| {
        operator[(bands[i], bands[j])]
    })
}

/// A matrix's mean diagonal entry, and the matrix without it.
fn split_trace(matrix: &CMatrix) -> (f64, CMatrix) {
    let mean = matrix.trace().re / matrix.rows as f64;
    let mut traceless = matrix.clone();
    traceless.add_scaled((-mean).into(), &CMatrix::identity(matrix.rows));
    (mean, traceless)
}

/// The component of a vector operator along `axis`.
fn along(axis: &[f64; 3], components: &[CMatrix; 3]) -> CMatrix {
    let mut sum = components[0].scaled(axis[0].into());
    sum.add_scaled(axis[1].into(), &components[1]);
    sum.add_scaled(axis[2].into(), &components[2]);
    sum
}

impl<'a> States<'a> {
    /// Solves `model`, whose orbitals are `basis`, at the fractional `k`.
    pub fn new(model: &'a Model, basis: &Basis, k: &[f64; 3]) -> Result<Self> {
        let (levels, vectors) = model.hamiltonian(k)?.eigen()?;
        let spin = basis
            .spin_at(k)
            .map(|paulis| paulis.map(|pauli| in_basis(&pauli, &vectors)));
        let all_powers = iproduct!(0..=2, 0..=2, 0..=2).map(<[usize; 3]>::from);
        let powers = all_powers
            .filter(|powers| powers.iter().sum::<usize>() <= 2)
            .collect_vec();
        let on_orbitals = model.derivatives(k, &powers)?;
        let on_states = on_orbitals
            .iter()
            .map(|derivative| in_basis(derivative, &vectors));
        let derivatives = powers.into_iter().zip(on_states).collect();
        let mut states = Self {
            model,
            k: *k,
            levels,
            vectors,
            velocities: Vec::new(),
            spin,
            derivatives,
        };
        states.velocities = fixed::identity()
            .into_iter()
            .map(|powers| states.derivative(powers))
            .try_collect()?;
        Ok(states)
    }

    /// The derivative of H of these `powers` in the Cartesian k, among the eigenstates.
    pub fn derivative(&self, powers: [usize; 3]) -> Result<CMatrix> {
        match self.derivatives.get(&powers) {
            Some(known) => Ok(known.clone()),
            None => Ok(in_basis(
                &self.model.derivative(&self.k, powers)?,
                &self.vectors,
            )),
        }
    }

    /// Tᵃᵇ among `bands`, none of which may be degenerate with another band.
    fn through_other_bands(&self, a: usize, b: usize, bands: &[usize]) -> CMatrix {
        let others = (0..self.levels.len())
            .filter(|band| !bands.contains(band))
            .collect_vec();
        let levels = &self.levels;
        let through = |i: usize, m: usize, j: usize| {
            let inverse_gap = (1.0 / (levels[i] - levels[m]) + 1.0 / (levels[j] - levels[m])) / 2.0;
            self.velocities[a][(i, m)] * self.velocities[b][(m, j)] * inverse_gap
        };
        CMatrix::from_fn(bands.len(), bands.len(), |i, j| {
            others.iter().map(|&m| through(bands[i], m, bands[j])).sum()
        })
    }

    /// L + σ among `bands`, along x, y and z: their energy in a field, in μ_B B.
    pub fn moment(&self, bands: &[usize]) -> [CMatrix; 3] {
        [0, 1, 2].map(|axis| {
            let a = (axis + 1) % 3;
            let b = (axis + 2) % 3;
            let mut antisymmetric = self.through_other_bands(a, b, bands);
            antisymmetric.add_scaled(-Complex64::ONE, &self.through_other_bands(b, a, bands));
            let mut moment = antisymmetric.scaled(-Complex64::I / FREE_CURVATURE);
            if let Some(spin) = &self.spin {
                moment.add_scaled(Complex64::ONE, &among(&spin[axis], bands));
            }
            moment
        })
    }

    /// The inverse mass tensor of a level, if each of its components is a multiple of the identity.
    fn inverse_mass(&self, bands: &[usize]) -> Result<Option<Principal>> {
        let mut tensor = [[0.0; 3]; 3];
        let mut spread = 0.0f64;
        for (a, b) in iproduct!(0..3, 0..3).filter(|(a, b)| a <= b) {
            let mut powers = [0; 3];
            powers[a] += 1;
            powers[b] += 1;
            let mut curvature = among(&self.derivative(powers)?, bands);
            curvature.add_scaled(Complex64::ONE, &self.through_other_bands(a, b, bands));
            curvature.add_scaled(Complex64::ONE, &self.through_other_bands(b, a, bands));
            let (mean, rest) = split_trace(&curvature.scaled(FREE_CURVATURE.recip().into()));
            tensor[a][b] = mean;
            tensor[b][a] = mean;
            spread = spread.max(rest.inner(&rest).re.sqrt());
        }
        let size = tensor
            .as_flattened()
            .iter()
            .map(|x| x.abs())
            .fold(f64::EPSILON, f64::max);
        (spread <= SAME_MASS * size)
            .then(|| Principal::of(&tensor))
            .transpose()
    }

    /// The g tensor of a level of two states. A field splits them by μ_B √(B·G B), where
    /// Gₐᵦ = 2 Tr(Mₐ Mᵦ) for the traceless part M of the moment; g is the root of G.
    fn g_tensor(&self, bands: &[usize]) -> Result<Option<Principal>> {
        let spin = match (&self.spin, bands.len()) {
            (Some(spin), 2) => spin.each_ref().map(|pauli| among(pauli, bands)),
            // Without spin–orbit coupling, one band holds a free spin.
            (None, 1) => {
                return Ok(Some(Principal {
                    values: [2.0; 3],
                    axes: fixed::identity(),
                }));
            }
            _ => return Ok(None),
        };
        let moment = self
            .moment(bands)
            .map(|component| split_trace(&component).1);
        let squared = [0, 1, 2].map(|a| [0, 1, 2].map(|b| 2.0 * moment[a].inner(&moment[b]).re));
        let mut g = Principal::of(&squared)?;
        for (value, axis) in g.values.iter_mut().zip(&g.axes) {
            let alignment = along(axis, &moment).inner(&along(axis, &spin)).re;
            *value = value.max(0.0).sqrt().copysign(alignment);
        }
        Ok(Some(g))
    }
}
