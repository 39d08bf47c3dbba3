//! States and their velocities, at four k-points at once.

use crate::model::{MAX_NUMBERS, Position};
use crate::solve::bloch::{Order, in_triangle};
use crate::solve::sweep::{Four, Sweep};
use crate::{Hopping, Model};
use itertools::chain;
use seitz_base::{Error, Result};
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_math::fourier::Series;
use seitz_math::householder::States;
use seitz_math::quad::{ComplexQuad, hermitian_times, inner, packed};

/// Where each group of three operators starts. H comes first.
pub const VELOCITY: usize = 1;
/// The Berry connection of the orbitals, and its curl.
pub const CONNECTION: usize = 4;
pub const CURL: usize = 7;

impl Model {
    /// H / `scale` and its derivatives, side by side; then what `position` adds. The derivatives are by the k for which
    /// the rows of `vectors` are the lattice vectors.
    pub(crate) fn moving(
        &self,
        position: Option<&Position>,
        vectors: &Matrix<f64>,
        order: &Order,
        scale: f64,
    ) -> Result<Series> {
        let length = packed(self.size(), 0);
        let slot = |operator: usize, term: Hopping, factor: Complex64| {
            let (entry, cell, amplitude) = in_triangle(
                Hopping {
                    amplitude: term.amplitude * factor,
                    ..term
                },
                order,
            );
            (operator * length + entry, cell, amplitude)
        };
        let slopes =
            |term: &Hopping| fixed::row_times(&self.span(term), vectors).map(|x| Complex64::I * x);
        let of_energy = |term: Hopping| {
            let [x, y, z] = slopes(&term);
            [Complex64::ONE, x, y, z]
                .into_iter()
                .enumerate()
                .map(move |(at, factor)| slot(at, term, factor / scale))
        };
        let of_position = |(axis, term): (usize, Hopping)| {
            let slopes = slopes(&term);
            let next = (axis + 1) % 3;
            let last = (axis + 2) % 3;
            [
                slot(CONNECTION + axis, term, Complex64::ONE),
                slot(CURL + next, term, slopes[last]),
                slot(CURL + last, term, -slopes[next]),
            ]
        };
        let terms = || {
            let parts = position.into_iter().flatten().enumerate();
            let placed =
                parts.flat_map(|(axis, terms)| terms.iter().map(move |term| (axis, *term)));
            chain(
                self.half_terms().flat_map(of_energy),
                placed.flat_map(of_position),
            )
        };
        let series = Series::new(
            length
                * if position.is_some() {
                    CURL + 3
                } else {
                    CONNECTION
                },
            terms,
            2 * MAX_NUMBERS,
        );
        series.ok_or_else(|| {
            Error::new(format!(
                "the model and its derivatives are more than the limit of {} numbers",
                2 * MAX_NUMBERS
            ))
        })
    }
}

/// The states at four points, and the operators of [`Model::moving`] there.
pub struct Frame {
    pub states: States,
    operators: Vec<ComplexQuad>,
    /// Three operators times one state.
    products: [Vec<ComplexQuad>; 3],
}

impl Frame {
    pub fn new(size: usize, series: &Series) -> Self {
        let products = [(); 3].map(|_| vec![ComplexQuad::ZERO; size]);
        Self {
            states: States::new(size),
            operators: vec![ComplexQuad::ZERO; series.length()],
            products,
        }
    }

    #[inline(always)]
    pub fn solve(&mut self, sweep: &mut Sweep, four: &Four) {
        sweep.fill(four, &mut self.operators);
        self.states.solve(&mut self.operators);
    }

    /// Applies the three operators from `first` on to the state of `band`.
    #[inline(always)]
    pub fn apply(&mut self, first: usize, band: usize) {
        let length = packed(self.states.levels.len(), 0);
        for (operator, product) in self.operators[first * length..]
            .chunks_exact(length)
            .zip(&mut self.products)
        {
            hermitian_times(operator, self.states.vector(band), product);
        }
    }

    /// ⟨n|O|`band`⟩, for the operators that were last applied and their state n.
    #[inline(always)]
    pub fn elements(&self, band: usize) -> [ComplexQuad; 3] {
        let state = self.states.vector(band);
        [
            inner(&self.products[0], state),
            inner(&self.products[1], state),
            inner(&self.products[2], state),
        ]
    }
}
