//! A model's Fourier series, from which H(k) comes far faster than from its hoppings.
//!
//! The series has the phases of the cells alone. Those of the orbitals' places are a change of basis.

use crate::model::{MAX_NUMBERS, phase};
use crate::{Hopping, Model};
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fourier::Series;
use seitz_math::quad::packed;

/// The model's axes in the order in which a series sums over them.
pub type Order = [usize; 3];

/// A term of a Hermitian operator, or else its conjugate, as an entry of the packed lower triangle. On the diagonal,
/// where only the real part is read, the term counts for both.
pub fn in_triangle(term: Hopping, order: &Order) -> (usize, [i64; 3], Complex64) {
    let term = if term.to > term.from {
        term.conjugate()
    } else {
        term
    };
    let share = if term.to == term.from && term.cell != [0; 3] {
        2.0
    } else {
        1.0
    };
    (
        packed(term.from, term.to),
        order.map(|axis| term.cell[axis]),
        term.amplitude * share,
    )
}

impl Model {
    /// The onsite energies and the hoppings, without the conjugates.
    pub(crate) fn half_terms(&self) -> impl Iterator<Item = Hopping> {
        self.terms()
            .take(self.size())
            .chain(self.hoppings.iter().copied())
    }

    /// The series of H / `scale`; `None` if it would hold more than `most` numbers.
    pub(crate) fn series(&self, order: &Order, scale: f64, most: usize) -> Option<Series> {
        let scaled = |term: Hopping| {
            in_triangle(
                Hopping {
                    amplitude: term.amplitude * scale.recip(),
                    ..term
                },
                order,
            )
        };
        Series::new(
            packed(self.size(), 0),
            || self.half_terms().map(scaled),
            most,
        )
    }

    /// How many numbers a series may hold before it is mostly zeros, and slower than the hoppings themselves.
    pub(crate) fn worthwhile(&self) -> usize {
        MAX_NUMBERS.min((1 << 20) + 64 * self.hoppings.len())
    }
}

/// H(k) at one point after another.
pub struct Bloch<'a> {
    pub model: &'a Model,
    /// The model's [`energy_scale`](Model::energy_scale).
    pub scale: f64,
    series: Option<Series>,
}

impl<'a> Bloch<'a> {
    pub fn of(model: &'a Model) -> Self {
        let is_full = model.hoppings.len() >= model.size().pow(2);
        let series = is_full
            .then(|| model.series(&[0, 1, 2], 1.0, model.worthwhile()))
            .flatten();
        Self {
            model,
            scale: model.energy_scale(),
            series,
        }
    }

    /// What [`Model::hamiltonian`] gives.
    pub fn at(&self, k: &[f64; 3]) -> Result<CMatrix> {
        let Some(series) = &self.series else {
            return self.model.hamiltonian(k);
        };
        let lower = series.value(k);
        let phases = self
            .model
            .orbitals
            .iter()
            .map(|place| phase(k, *place))
            .collect_vec();
        Ok(CMatrix::from_fn(
            phases.len(),
            phases.len(),
            |i, j| match i.cmp(&j) {
                std::cmp::Ordering::Equal => lower[packed(i, i)].re.into(),
                std::cmp::Ordering::Greater => lower[packed(i, j)] * phases[j] * phases[i].conj(),
                std::cmp::Ordering::Less => {
                    (lower[packed(j, i)] * phases[i] * phases[j].conj()).conj()
                }
            },
        ))
    }

    pub fn levels(&self, k: &[f64; 3]) -> Result<Vec<f64>> {
        Ok(self.at(k)?.eigenvalues()?)
    }
}
