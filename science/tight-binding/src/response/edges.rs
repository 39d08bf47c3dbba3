//! Effective masses and g-factors, by second-order perturbation theory over all the other bands.
//!
//! For the states i and j of a level at the energy E, let
//! Pᵃᵇᵢⱼ = Σₘ ⟨i|∂ₐH|m⟩ ⟨m|∂_bH|j⟩ / (E − Eₘ), over the bands m of other levels. Then
//!
//! - the inverse masses along a are the eigenvalues of (∂ₐ²H + 2 Pᵃᵃ) / ħ², and
//! - the orbital moment is Lₐ = −i (mₑ/ħ²) (Pᵇᶜ − Pᶜᵇ), for a, b and c in cyclic order.

use crate::model::Model;
use crate::solve::dense::{among, eigensystem, eigenvalues};
use crate::symmetry::orbitals::Basis;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;

/// ħ²/mₑ, in eV Å².
const FREE_CURVATURE: f64 = 7.619_964_2;
/// Levels closer than this share of the energy scale are one, and a smaller slope is none.
const DEGENERATE: f64 = 1e-6;

/// How one level responds to k and to a magnetic field, along x, y and z.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The level's bands, counted from 0.
    pub bands: Vec<usize>,
    /// Its energy.
    pub energy: f64,
    /// For each axis, its states' inverse masses in 1/mₑ, ascending.
    pub inverse_masses: [Vec<f64>; 3],
    /// For each axis, the eigenvalues of L + 2S: its states' energies in μ_B B, ascending.
    pub zeeman: [Vec<f64>; 3],
    /// The splitting of a pair of states in μ_B B; negative if the upper one's spin is against the
    /// field.
    pub g: Option<[f64; 3]>,
}

/// The levels at one k, and operators among all their states, for each Cartesian axis.
struct Expansion {
    energies: Vec<f64>,
    /// ∂ₐH.
    slopes: Vec<CMatrix>,
    /// ∂ₐ²H.
    curvatures: Vec<CMatrix>,
    /// σₐ, if the orbitals have spin.
    spins: Option<[CMatrix; 3]>,
}

/// The part of an operator among the bands of one level.
fn within(operator: &CMatrix, level: &[usize]) -> CMatrix {
    CMatrix::from_fn(level.len(), level.len(), |i, j| {
        operator[(level[i], level[j])]
    })
}

impl Expansion {
    /// Solves the model at k, and turns the derivatives of H and the spins into its eigenbasis.
    fn at(model: &Model, basis: &Basis, k: &[f64; 3]) -> Result<Self> {
        let solved = eigensystem(&model.hamiltonian(k)?)?;
        let derivative = |axis: usize, order: usize| -> Result<CMatrix> {
            let mut powers = [0; 3];
            powers[axis] = order;
            Ok(among(&model.derivative(k, powers)?, &solved.vectors))
        };
        Ok(Self {
            slopes: (0..3).map(|axis| derivative(axis, 1)).try_collect()?,
            curvatures: (0..3).map(|axis| derivative(axis, 2)).try_collect()?,
            spins: basis
                .spin_at(k)
                .map(|paulis| paulis.map(|pauli| among(&pauli, &solved.vectors))),
            energies: solved.values,
        })
    }

    /// Pᵃᵇ of a level.
    fn second_order(&self, level: &[usize], a: usize, b: usize) -> CMatrix {
        let energy = self.energies[level[0]];
        let mut sum = CMatrix::zeros(level.len(), level.len());
        for m in (0..self.energies.len()).filter(|m| !level.contains(m)) {
            for (i, j) in iproduct!(0..level.len(), 0..level.len()) {
                let product = self.slopes[a][(level[i], m)] * self.slopes[b][(m, level[j])];
                sum[(i, j)] += product / (energy - self.energies[m]);
            }
        }
        sum
    }

    /// A level's inverse masses along an axis, in 1/mₑ.
    fn inverse_masses(&self, level: &[usize], a: usize) -> Result<Vec<f64>> {
        let mut curvature = within(&self.curvatures[a], level);
        curvature.add_scaled(2.0.into(), &self.second_order(level, a, a));
        eigenvalues(&curvature.map(|entry| entry / FREE_CURVATURE))
    }

    /// The eigenvalues of Lₐ + σₐ in a level, and the g-factor of the two outermost.
    fn zeeman(&self, level: &[usize], a: usize) -> Result<(Vec<f64>, f64)> {
        let b = (a + 1) % 3;
        let c = (a + 2) % 3;
        let mut antisymmetric = self.second_order(level, b, c);
        antisymmetric.add_scaled(-Complex64::ONE, &self.second_order(level, c, b));
        let mut moment = antisymmetric.scaled(-Complex64::I / FREE_CURVATURE);
        let spin = match &self.spins {
            Some(spins) => within(&spins[a], level),
            None => {
                // Each state of a model without spin stands for two, along and against the field.
                let mut pauli = CMatrix::identity(2);
                pauli[(1, 1)] = -Complex64::ONE;
                moment = moment.kronecker(&CMatrix::identity(2));
                CMatrix::identity(level.len()).kronecker(&pauli)
            }
        };
        moment.add_scaled(Complex64::ONE, &spin);
        let shifts = eigensystem(&moment)?;
        let top = shifts.values.len() - 1;
        let spin_of_top = among(&spin, &shifts.vectors)[(top, top)].re;
        let g = (shifts.values[top] - shifts.values[0]).copysign(spin_of_top);
        Ok((shifts.values, g))
    }

    /// The masses and the Zeeman splittings of the bands of one `level`, along all three axes.
    fn edge(&self, level: &[usize]) -> Result<Edge> {
        let mut inverse_masses = <[Vec<f64>; 3]>::default();
        let mut zeeman = <[Vec<f64>; 3]>::default();
        let mut g = [0.0; 3];
        for axis in 0..3 {
            inverse_masses[axis] = self.inverse_masses(level, axis)?;
            (zeeman[axis], g[axis]) = self.zeeman(level, axis)?;
        }
        Ok(Edge {
            bands: level.into(),
            energy: self.energies[level[0]],
            inverse_masses,
            g: (zeeman[0].len() == 2).then_some(g),
            zeeman,
        })
    }
}

impl Model {
    /// The levels at k that hold any of `bands`. The orbitals' own angular momentum is not in the
    /// model, and is left out.
    pub fn edges(
        &self,
        k: &[f64; 3],
        bands: &[usize],
        symprec: f64,
        context: &Context,
    ) -> Result<Vec<Edge>> {
        let expansion = Expansion::at(self, &Basis::of(self, symprec)?, k)?;
        let energies = &expansion.energies;
        let negligible = DEGENERATE * self.energy_scale();
        let all = (0..self.size()).collect_vec();
        let mut edges = Vec::new();
        for level in all.chunk_by(|&lower, &upper| energies[upper] - energies[lower] <= negligible)
        {
            if !level.iter().any(|band| bands.contains(band)) {
                continue;
            }
            let mut slopes = iproduct!(&expansion.slopes, level, level);
            if slopes.any(|(slope, &i, &j)| slope[(i, j)].norm() > negligible) {
                context.warn(format!(
                    "the bands {level:?} have a slope at this k, which their masses leave out"
                ));
            }
            edges.push(expansion.edge(level)?);
        }
        Ok(edges)
    }
}
