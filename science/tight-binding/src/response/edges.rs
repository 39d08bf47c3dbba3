//! Effective masses and g-factors, by second-order perturbation theory over all the other bands.

use crate::Model;
use crate::model::phase;
use crate::symmetry::orbitals::Basis;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};

/// ħ²/mₑ, in eV Å².
const FREE_CURVATURE: f64 = 7.619_964_2;

/// How one level responds to k and to a magnetic field, along x, y and z.
#[derive(Clone, Debug)]
pub struct Edge {
    pub bands: Vec<usize>,
    pub energy: f64,
    /// For each axis, its states' inverse masses in 1/mₑ, ascending.
    pub inverse_masses: [Vec<f64>; 3],
    /// For each axis, the eigenvalues of L + 2S: its states' energies in μ_B B, ascending.
    pub zeeman: [Vec<f64>; 3],
    /// The splitting of a pair of states in μ_B B; negative if the upper one's spin is against the field.
    pub g: Option<[f64; 3]>,
}

impl Model {
    /// The derivative of H(k) of the given powers in the Cartesian k.
    pub fn derivative(&self, k: &[f64; 3], powers: [usize; 3]) -> Result<CMatrix> {
        let vectors = self.lattice()?.matrix();
        let mut derivative = CMatrix::zeros(self.size(), self.size());
        for term in self.terms() {
            let span = fixed::row_times(&self.span(&term), &vectors);
            let factor: Complex64 = (0..3)
                .map(|axis| (Complex64::I * span[axis]).powu(powers[axis] as u32))
                .product();
            derivative[(term.from, term.to)] +=
                term.amplitude * phase(k, self.span(&term)) * factor;
        }
        Ok(derivative)
    }

    /// The levels at k that hold any of `bands`. The orbitals' own angular momentum is not in the model, and is left out.
    pub fn edges(
        &self,
        k: &[f64; 3],
        bands: &[usize],
        symprec: f64,
        context: &Context,
    ) -> Result<Vec<Edge>> {
        /// Levels closer than this share of the energy scale are one, and a smaller slope is none.
        const DEGENERATE: f64 = 1e-6;
        let basis = Basis::of(self, symprec)?;
        let (levels, states) = self.hamiltonian(k)?.eigen()?;
        let same = DEGENERATE * self.energy_scale();
        let among = |operator: &CMatrix, states: &CMatrix| &(&states.adjoint() * operator) * states;
        let derivatives = |power: usize| -> Result<Vec<_>> {
            fixed::identity()
                .map(|unit| {
                    Ok(among(
                        &self.derivative(k, unit.map(|n: usize| n * power))?,
                        &states,
                    ))
                })
                .into_iter()
                .collect()
        };
        let in_cells = CMatrix::from_fn(states.rows, states.rows, |i, band| {
            states[(i, band)] * phase(k, self.orbitals[i])
        });
        let slopes = derivatives(1)?;
        let bends = derivatives(2)?;
        let spins = basis.spin(k).map(|pauli| among(&pauli, &in_cells));
        let edge = |own: &[usize]| {
            let energy = levels[own[0]];
            let others = (0..levels.len())
                .filter(|band| !own.contains(band))
                .collect_vec();
            let block = |entry: &dyn Fn(usize, usize) -> Complex64| {
                CMatrix::from_fn(own.len(), own.len(), |i, j| entry(own[i], own[j]))
            };
            let through = |a: usize, b: usize, i: usize, j: usize| -> Complex64 {
                others
                    .iter()
                    .map(|&m| slopes[a][(i, m)] * slopes[b][(m, j)] / (energy - levels[m]))
                    .sum()
            };
            if iproduct!(&slopes, own, own).any(|(slope, &i, &j)| slope[(i, j)].norm() > same) {
                context.warn(format!(
                    "the bands {own:?} have a slope at this k, which their masses leave out"
                ));
            }
            let mut inverse_masses = <[Vec<f64>; 3]>::default();
            let mut zeeman = <[Vec<f64>; 3]>::default();
            let mut g = [0.0; 3];
            for (axis, (a, b)) in [(1, 2), (2, 0), (0, 1)].into_iter().enumerate() {
                inverse_masses[axis] = block(&|i, j| {
                    (bends[axis][(i, j)] + 2.0 * through(axis, axis, i, j)) / FREE_CURVATURE
                })
                .eigenvalues()?;
                let mut spin = block(&|i, j| spins[axis][(i, j)]);
                let mut moment = block(&|i, j| {
                    (through(a, b, i, j) - through(b, a, i, j)) * -Complex64::I / FREE_CURVATURE
                });
                if !basis.spinor {
                    spin =
                        CMatrix::identity(own.len()).kronecker(&CMatrix::from_fn(2, 2, |i, j| {
                            ([[1.0, 0.0], [0.0, -1.0]][i][j]).into()
                        }));
                    moment = moment.kronecker(&CMatrix::identity(2));
                }
                moment.add_scaled(Complex64::ONE, &spin);
                let (shifts, mixes) = moment.eigen()?;
                let top = shifts.len() - 1;
                let along = among(&spin, &mixes);
                g[axis] = (shifts[top] - shifts[0]).copysign(along[(top, top)].re);
                zeeman[axis] = shifts;
            }
            Ok(Edge {
                bands: own.into(),
                energy,
                inverse_masses,
                g: (zeeman[0].len() == 2).then_some(g),
                zeeman,
            })
        };
        let all = (0..levels.len()).collect_vec();
        all.chunk_by(|&a, &b| levels[b] - levels[a] <= same)
            .filter(|own| own.iter().any(|band| bands.contains(band)))
            .map(edge)
            .collect()
    }
}
