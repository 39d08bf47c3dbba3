//! The Bloch states at many k-points, and the matrix elements of vector operators among them.
//!
//! All operators are parts of one Fourier series, after H itself. Eight points are solved at once,
//! and each is then read through [`States`], in plain numbers.

use crate::model::operators::{Operator, System};
use crate::model::{Hopping, MAX_NUMBERS};
use crate::solve::bloch::series_term;
use crate::solve::dense::not_converged;
use crate::solve::kpoints::AxisOrder;
use crate::solve::sweep::{Packet, Sweep};
use seitz_base::{Error, ErrorKind, Result, ensure};
use seitz_math::Complex64;
use seitz_math::eigen::batched::{Block, PACKET, StateSolver};
use seitz_math::fixed::{self, Matrix};
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::packed;
use std::ops::Range;

/// An operator with three Cartesian components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vector {
    /// ħv = ∂H/∂k, in eV Å.
    Velocity,
    /// The Berry connection A(k) of the orbitals themselves, in Å: the Bloch sum of the position
    /// operator. It is zero if that is only the orbitals' places.
    Connection,
    /// ∇ × A, in Å².
    ConnectionCurl,
    /// The Pauli matrices.
    Spin,
}

/// How many kinds of [`Vector`] there are.
const VECTORS: usize = 4;

/// The matrix elements ⟨n|O|m⟩ that are wanted, for n in `rows` and m in `columns`.
#[derive(Clone, Debug)]
pub struct Pairs {
    /// The bands n, counted from 0.
    pub rows: Range<usize>,
    /// The bands m.
    pub columns: Range<usize>,
}

impl Pairs {
    /// The least set of this form that holds both.
    fn union(self, other: Self) -> Self {
        let hull = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        Self {
            rows: hull(self.rows, other.rows),
            columns: hull(self.columns, other.columns),
        }
    }
}

/// The operators that a formula reads.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    /// Those with elements ⟨n|O|m⟩ for all its [`Pairs`].
    pub elements: Vec<Vector>,
    /// Those with only the expectation values ⟨n|O|n⟩, for the rows of its pairs.
    pub expectations: Vec<Vector>,
}

impl Needs {
    /// What [`States::velocity`] reads, in a system with or without a position operator.
    pub fn velocity(has_position: bool) -> Self {
        let mut elements = vec![Vector::Velocity];
        if has_position {
            elements.push(Vector::Connection);
        }
        Self {
            elements,
            expectations: Vec::new(),
        }
    }

    /// The operators in the order in which the series holds them.
    fn all(&self) -> impl Iterator<Item = Vector> {
        self.elements.iter().chain(&self.expectations).copied()
    }
}

/// H and some vector operators, as one Fourier series.
pub struct OperatorSeries {
    pub series: Series,
    /// The number of orbitals.
    pub size: usize,
    /// The model's energy scale, by which H is divided in the series.
    pub scale: f64,
    needs: Needs,
}

/// The terms of the component `axis` of a vector operator, one of each conjugate pair. k is the one
/// for which the rows of `vectors` are the lattice vectors.
fn component_terms<'a>(
    system: &'a System,
    vector: Vector,
    axis: usize,
    vectors: &'a Matrix<f64>,
) -> Box<dyn Iterator<Item = Hopping> + 'a> {
    // ∂/∂kₐ multiplies a term by i dₐ, where d leads from its first orbital to its second.
    let derivative = move |operator: Operator, along: usize| {
        system.terms(operator).map(move |term| {
            let d = fixed::row_times(&system.model().span(&term), vectors);
            term.times(Complex64::I * d[along])
        })
    };
    match vector {
        Vector::Velocity => Box::new(derivative(Operator::Hamiltonian, axis)),
        Vector::Connection => Box::new(system.terms(Operator::Position(axis))),
        Vector::ConnectionCurl => {
            // (∇ × A)ₐ = ∂_b A_c − ∂_c A_b, for a, b and c in cyclic order.
            let b = (axis + 1) % 3;
            let c = (axis + 2) % 3;
            let subtracted = derivative(Operator::Position(b), c).map(|term| term.times(-1.0));
            Box::new(derivative(Operator::Position(c), b).chain(subtracted))
        }
        Vector::Spin => Box::new(system.terms(Operator::Spin(axis))),
    }
}

impl OperatorSeries {
    /// Refuses a system whose packets of matrices could not be held.
    pub fn check_size(system: &System) -> Result<()> {
        /// A packet of so many takes 9 GB on each thread.
        const MAX_ORBITALS: usize = 4000;
        let size = system.model().size();
        ensure!(
            size <= MAX_ORBITALS,
            "{size} orbitals are more than the limit of {MAX_ORBITALS} for matrix elements among the states"
        );
        Ok(())
    }

    /// Derivatives are by the k for which the rows of `vectors` are the lattice vectors.
    pub fn new(
        system: &System,
        needs: Needs,
        vectors: &Matrix<f64>,
        order: &AxisOrder,
    ) -> Result<Self> {
        const MOST: usize = 2 * MAX_NUMBERS;
        Self::check_size(system)?;
        ensure!(
            system.has(Operator::Spin(0)) || needs.all().all(|vector| vector != Vector::Spin),
            "this needs the orbitals' spins; name them in `characters`"
        );
        let size = system.model().size();
        let scale = system.model().energy_scale();
        let triangle = packed(size, 0);
        // Matrix 0 is H, and each vector operator adds three.
        let matrices = 1 + 3 * needs.all().count();
        let matrix_terms = |matrix: usize| -> Box<dyn Iterator<Item = Hopping>> {
            let Some(component) = matrix.checked_sub(1) else {
                return Box::new(
                    system
                        .terms(Operator::Hamiltonian)
                        .map(|term| term.times(1.0 / scale)),
                );
            };
            let vector = needs.all().nth(component / 3).expect("it was counted");
            component_terms(system, vector, component % 3, vectors)
        };
        let placed = |matrix: usize| {
            matrix_terms(matrix).map(move |term| {
                let (entry, cell, amplitude) = series_term(term, order);
                (matrix * triangle + entry, cell, amplitude)
            })
        };
        let Some(series) =
            Series::new(matrices * triangle, || (0..matrices).flat_map(placed), MOST)
        else {
            let message =
                format!("the model and its derivatives are more than the limit of {MOST} numbers");
            return Err(Error::of(ErrorKind::Limit, message));
        };
        Ok(Self {
            series,
            size,
            scale,
            needs,
        })
    }
}

/// The buffers in which one task solves packet after packet.
pub struct PacketStates<'a> {
    operators: &'a OperatorSeries,
    solver: StateSolver,
    /// The levels at each of the packet's points.
    energies: [Vec<f64>; PACKET],
    /// For each kind of [`Vector`], its elements and its expectation values.
    elements: [Block; VECTORS],
    expectations: [Block; VECTORS],
}

impl<'a> PacketStates<'a> {
    pub fn new(operators: &'a OperatorSeries) -> Self {
        Self {
            operators,
            solver: StateSolver::new(operators.size, 1 + 3 * operators.needs.all().count()),
            energies: std::array::from_fn(|_| vec![0.0; operators.size]),
            elements: Default::default(),
            expectations: Default::default(),
        }
    }

    /// Solves a packet. `pairs` is told a point's levels, and says which elements it will need.
    pub fn solve(
        &mut self,
        sweep: &mut Sweep,
        packet: &Packet,
        pairs: impl Fn(&[f64]) -> Pairs,
    ) -> Result<()> {
        let (series, waves) = sweep.series_at(packet);
        self.solver.solve(series, waves).map_err(not_converged)?;
        for (point, energies) in self.energies.iter_mut().enumerate() {
            for (band, energy) in energies.iter_mut().enumerate() {
                *energy = self.operators.scale * self.solver.level(point, band);
            }
        }
        let mut wanted = pairs(&self.energies[0]);
        for energies in &self.energies[1..packet.indices().len()] {
            wanted = wanted.union(pairs(energies));
        }
        let needs = &self.operators.needs;
        for (place, vector) in needs.all().enumerate() {
            let first_matrix = 1 + 3 * place;
            if place < needs.elements.len() {
                let block = &mut self.elements[vector as usize];
                self.solver
                    .elements(first_matrix, &wanted.rows, &wanted.columns, block);
            } else {
                let block = &mut self.expectations[vector as usize];
                self.solver.diagonal(first_matrix, &wanted.rows, block);
            }
        }
        Ok(())
    }

    /// The states at one point of the packet that was last solved.
    #[inline]
    pub fn at(&self, point: usize) -> States<'_> {
        States {
            energies: &self.energies[point],
            energy_scale: self.operators.scale,
            has_connection: self.operators.needs.elements.contains(&Vector::Connection),
            elements: &self.elements,
            expectations: &self.expectations,
            point,
        }
    }
}

/// The Bloch states at one k. Asking for an element that was not declared as needed panics.
pub struct States<'a> {
    /// The levels, ascending.
    pub energies: &'a [f64],
    /// A bound on the size of the levels, beside which a gap can be told from rounding.
    pub energy_scale: f64,
    /// Whether the elements of [`Vector::Connection`] are there.
    pub has_connection: bool,
    elements: &'a [Block; VECTORS],
    expectations: &'a [Block; VECTORS],
    point: usize,
}

impl States<'_> {
    /// ⟨n|O|m⟩, for the x, y and z components of O.
    #[inline]
    pub fn element(&self, operator: Vector, n: usize, m: usize) -> [Complex64; 3] {
        self.elements[operator as usize].get(self.point, n, m)
    }

    /// ħv = i [H, r] between two bands, in eV Å. That is ∂H/∂k + i (Eₙ − Eₘ) A, for the orbitals'
    /// connection A.
    #[inline(always)]
    pub fn velocity(&self, n: usize, m: usize) -> [Complex64; 3] {
        let slope = self.element(Vector::Velocity, n, m);
        if !self.has_connection {
            return slope;
        }
        let factor = Complex64::I * (self.energies[n] - self.energies[m]);
        let connection = self.element(Vector::Connection, n, m);
        fixed::add(&slope, &connection.map(|a| factor * a))
    }

    /// ⟨n|O|n⟩, for the x, y and z components of O.
    #[inline]
    pub fn expectation(&self, operator: Vector, n: usize) -> [f64; 3] {
        let values = self.expectations[operator as usize].get(self.point, n, 0);
        values.map(|value| value.re)
    }
}
