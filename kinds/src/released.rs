//! Accessors of release 0.1, which stay valid. They decide nothing about moments and occupancies,
//! so the standard plugins do not use them.

use crate::{LatticeInput, OnMoments, OnOccupancies, Treatment};
use seitz_sdk::{Context, Result};
use seitz_symmetry::{Sites, Structure};

/// The moments are handed over, and mixed sites are named in a warning.
const AS_GIVEN: Treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);

impl LatticeInput {
    /// The structure as it was given. Prefer [`take`](Self::take).
    pub fn structure(&self, context: &Context) -> Result<Structure> {
        self.take(AS_GIVEN, context)
    }

    /// The structure with its tolerance. Prefer [`take_sites`](Self::take_sites).
    pub fn sites(&self, symprec: Option<f64>, context: &Context) -> Result<Sites> {
        self.take_sites(AS_GIVEN, symprec, context)
    }
}
