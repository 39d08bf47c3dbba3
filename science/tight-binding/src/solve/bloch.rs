//! A model's Fourier series, from which H(k) comes far faster than from its hoppings.
//!
//! The series is H̃(k) = Σ_R H(R) exp(2πi k·R), with the phases of the cells alone, and holds only
//! the lower triangle. The orbitals' places τ are a change of basis:
//! H(k)ᵢⱼ = exp(−2πi k·τᵢ) H̃(k)ᵢⱼ exp(2πi k·τⱼ).

use crate::model::{Hopping, MAX_NUMBERS, Model, phase};
use crate::solve::dense::{Eigensystem, eigensystem, eigenvalues};
use crate::solve::kpoints::AxisOrder;
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::packed;

/// A term of a Hermitian operator as a term of a series: (entry of the packed lower triangle,
/// cell in the series' `order`, amplitude). One above the diagonal is replaced by its conjugate.
#[inline(always)]
pub fn series_term(term: Hopping, order: &AxisOrder) -> (usize, [i64; 3], Complex64) {
    let term = if term.to > term.from {
        term.conjugate()
    } else {
        term
    };
    // Only the real part of the diagonal is read, and a + a* = Re 2a.
    let is_doubled = term.to == term.from && !term.is_onsite();
    let amplitude = if is_doubled {
        2.0 * term.amplitude
    } else {
        term.amplitude
    };
    (
        packed(term.from, term.to),
        [
            term.cell[order[0]],
            term.cell[order[1]],
            term.cell[order[2]],
        ],
        amplitude,
    )
}

impl Model {
    /// The series of H / `scale`; `None` if it would hold more than `most` numbers.
    pub(crate) fn series(&self, order: &AxisOrder, scale: f64, most: usize) -> Option<Series> {
        let factor = scale.recip();
        let terms = || {
            self.listed_terms()
                .map(|term| series_term(term.times(factor), order))
        };
        Series::new(packed(self.size(), 0), terms, most)
    }

    /// As [`series`](Self::series); `None` if it would be mostly zeros, and so slower than the
    /// hoppings themselves.
    pub(crate) fn dense_series(&self, order: &AxisOrder, scale: f64) -> Option<Series> {
        /// A series of this many numbers is quick whatever it holds.
        const ALWAYS: usize = 1 << 20;
        /// One hopping's phase costs as much as this many numbers of a series.
        const PER_HOPPING: usize = 64;
        let most = MAX_NUMBERS.min(ALWAYS + PER_HOPPING * self.hoppings.len());
        self.series(order, scale, most)
    }

    /// exp(2πi k·τ) for each orbital.
    pub(crate) fn orbital_phases(&self, k: &[f64; 3]) -> Vec<Complex64> {
        self.orbitals.iter().map(|place| phase(k, *place)).collect()
    }
}

/// H(k) at one point after another.
pub struct Bloch<'a> {
    pub model: &'a Model,
    /// The model's [`energy_scale`](Model::energy_scale).
    pub scale: f64,
    /// Present if the model has hoppings enough for it to pay.
    series: Option<Series>,
}

impl<'a> Bloch<'a> {
    pub fn of(model: &'a Model) -> Self {
        let is_full = model.hoppings.len() >= model.size().pow(2);
        Self {
            model,
            scale: model.energy_scale(),
            series: if is_full {
                model.dense_series(&[0, 1, 2], 1.0)
            } else {
                None
            },
        }
    }

    /// What [`Model::hamiltonian`] gives.
    pub fn at(&self, k: &[f64; 3]) -> Result<CMatrix> {
        let Some(series) = &self.series else {
            return self.model.hamiltonian(k);
        };
        let lower = series.value(k);
        let phases = self.model.orbital_phases(k);
        let mut matrix = CMatrix::zeros(phases.len(), phases.len());
        for i in 0..phases.len() {
            matrix[(i, i)] = lower[packed(i, i)].re.into();
            for j in 0..i {
                let entry = lower[packed(i, j)] * phases[j] * phases[i].conj();
                matrix[(i, j)] = entry;
                matrix[(j, i)] = entry.conj();
            }
        }
        Ok(matrix)
    }

    /// The levels at k, ascending.
    pub fn levels(&self, k: &[f64; 3]) -> Result<Vec<f64>> {
        eigenvalues(&self.at(k)?)
    }

    /// The levels and the states at k.
    pub fn solve(&self, k: &[f64; 3]) -> Result<Eigensystem> {
        eigensystem(&self.at(k)?)
    }
}
