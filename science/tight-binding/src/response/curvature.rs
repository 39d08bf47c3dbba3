//! The Berry curvature of the occupied bands, by equation 32 of Wang, Yates, Souza and Vanderbilt
//! (2006). For a, b and c in cyclic order,
//!
//! Ωₐ = Σₙ ⟨n|(∇ × A)ₐ|n⟩ − 2 Σₙₘ [Im(D_b D_c*) + Re(D_b A_c*) − Re(D_c A_b*)],
//!
//! where n is occupied and m is empty, D = ⟨n|∇H|m⟩ / (Eₘ − Eₙ), and A = ⟨n|A|m⟩ is the connection
//! of the orbitals themselves. No pair of two occupied bands enters, so close levels among them
//! cost no digits.

use crate::model::MAX_NUMBERS;
use crate::model::operators::System;
use crate::response::tensor::{Tensor, TimeReversal};
use crate::response::zone::{Response, at_points};
use crate::solve::kpoints::KPoints;
use crate::solve::states::{Needs, Pairs, States, Vector};
use seitz_base::{Array, Context, Result, ensure};
use seitz_math::fixed;

/// A gap below this share of the energy scale is a touching, whose curvature has no value.
const TOUCHING: f64 = 1e-12;

/// Which states are occupied.
#[derive(Clone, Copy, Debug)]
pub enum Occupied {
    /// Those below an energy.
    Below(f64),
    /// This many of the lowest bands.
    Bands(usize),
}

impl Occupied {
    /// How many of these ascending levels are occupied.
    fn count(self, energies: &[f64]) -> usize {
        match self {
            Self::Below(fermi_energy) => energies.partition_point(|&energy| energy < fermi_energy),
            Self::Bands(count) => count,
        }
    }
}

/// Ω in Å², for each of some fillings.
#[derive(Clone)]
pub struct BerryCurvature<'a> {
    fillings: &'a [Occupied],
    /// Whether the orbitals' connection A is not zero.
    has_position: bool,
    /// A buffer for the curvature of the lowest 0, 1, 2, … bands.
    of_lowest: Vec<[f64; 3]>,
}

impl<'a> BerryCurvature<'a> {
    pub fn new(system: &System, fillings: &'a [Occupied]) -> Self {
        Self {
            fillings,
            has_position: system.has_position(),
            of_lowest: vec![[0.0; 3]; system.model().size() + 1],
        }
    }

    /// What an occupied band n and an empty band m add to Ω.
    #[inline]
    fn of_pair(&self, states: &States, n: usize, m: usize) -> [f64; 3] {
        let gap = states.energies[m] - states.energies[n];
        if gap <= TOUCHING * states.energy_scale {
            return [0.0; 3];
        }
        let inverse_gap = 1.0 / gap;
        let d = states
            .element(Vector::Velocity, n, m)
            .map(|v| v * inverse_gap);
        let cyclic = [(1, 2), (2, 0), (0, 1)];
        let from_hamiltonian = cyclic.map(|(b, c)| -2.0 * (d[b] * d[c].conj()).im);
        if !self.has_position {
            return from_hamiltonian;
        }
        let a = states.element(Vector::Connection, n, m);
        let from_position =
            cyclic.map(|(b, c)| -2.0 * (d[b] * a[c].conj() - d[c] * a[b].conj()).re);
        fixed::add(&from_hamiltonian, &from_position)
    }
}

impl Response for BerryCurvature<'_> {
    const TENSOR: Tensor = Tensor {
        rank: 1,
        is_axial: true,
        time_reversal: TimeReversal::Odd,
    };

    fn count(&self) -> usize {
        self.fillings.len()
    }

    fn needs(&self) -> Needs {
        let mut needs = Needs {
            elements: vec![Vector::Velocity],
            expectations: Vec::new(),
        };
        if self.has_position {
            needs.elements.push(Vector::Connection);
            needs.expectations.push(Vector::ConnectionCurl);
        }
        needs
    }

    /// The bands that some filling occupies, with those that some filling leaves empty.
    fn pairs(&self, energies: &[f64]) -> Pairs {
        let mut fewest = energies.len();
        let mut most = 0;
        for filling in self.fillings {
            let count = filling.count(energies);
            fewest = fewest.min(count);
            most = most.max(count);
        }
        Pairs {
            rows: 0..most,
            columns: fewest..energies.len(),
        }
    }

    fn at(&mut self, states: &States, tensors: &mut [f64]) {
        let Pairs { rows, columns } = self.pairs(states.energies);
        let bands = states.energies.len();
        self.of_lowest.fill([0.0; 3]);
        for n in rows {
            // Band n's share of Ω while every band is occupied.
            let mut share = [0.0; 3];
            if self.has_position {
                share = states.expectation(Vector::ConnectionCurl, n);
            }
            self.of_lowest[bands] = fixed::add(&self.of_lowest[bands], &share);
            // The bands are emptied from the top, so that each pair serves all fillings at once.
            for m in (columns.start.max(n + 1)..bands).rev() {
                share = fixed::add(&share, &self.of_pair(states, n, m));
                self.of_lowest[m] = fixed::add(&self.of_lowest[m], &share);
            }
        }
        for (filling, omega) in self.fillings.iter().zip(tensors.chunks_exact_mut(3)) {
            omega.copy_from_slice(&self.of_lowest[filling.count(states.energies)]);
        }
    }
}

impl System<'_> {
    /// The Berry curvature (Ωx, Ωy, Ωz) of the occupied states at each point, in Å².
    pub fn curvature(
        &self,
        kpoints: &KPoints,
        occupied: Occupied,
        context: &Context,
    ) -> Result<Array<f64, 2>> {
        const MAX_POINTS: usize = MAX_NUMBERS / 3;
        ensure!(
            kpoints.count() <= MAX_POINTS,
            "there are more than the limit of {MAX_POINTS} points"
        );
        if let Occupied::Bands(count) = occupied {
            let size = self.model().size();
            ensure!(
                count <= size,
                "{count} bands are occupied, but the model has {size}"
            );
        }
        let values = at_points(
            self,
            &BerryCurvature::new(self, &[occupied]),
            kpoints,
            context,
        )?;
        Ok(Array::new([kpoints.count(), 3], values))
    }
}
