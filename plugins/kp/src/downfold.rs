//! `kp.downfold`.

use crate::model::Model;
use seitz_kinds::ModelInput;
use seitz_sdk::{At, Context, Map, Open, Operation, Range, Result, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::wannier::Need;
use seitz_tight_binding::{Edge, snapped};

record! {
    /// Gives the values of a k·p model's parameters for bands of a tight-binding model, by Löwdin partitioning.
    ///
    /// kx, ky and kz are along the lattice's Cartesian axes, in inverse units of its length, 2π included.
    pub struct Downfold {
        /// The k·p model, from `kp.solve` with the same structure, k and the bands' irreps.
        model: Open<Model>,
        /// The tight-binding model.
        tight_binding: ModelInput,
        /// The point to expand around, fractional.
        k: Vec<f64>,
        /// The bands to keep, counted from 0.
        bands: Range,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Level {
        /// Its bands, counted from 0.
        bands: Vec<usize>,
        /// Its energy.
        energy: f64,
        /// [axis, state]: the effective masses along x, y and z in mₑ, for a model in eV and Å. A flat direction has null.
        masses: Vec<Vec<Option<f64>>>,
        /// The g-factors for a field along x, y and z; null unless the level has two states, spin included.
        g: Option<[f64; 3]>,
        /// [axis, state]: the energies in a field along x, y and z, in μ_B B.
        zeeman: Vec<Vec<f64>>,
    }

    pub struct Downfolded {
        /// Each parameter's value, by term name.
        values: Map<f64>,
        /// The largest coefficient of the effective Hamiltonian that the terms do not account for.
        residual: f64,
        /// The masses and g-factors of each level of `bands`.
        levels: Vec<Level>,
    }
}

impl From<Edge> for Level {
    fn from(
        Edge {
            bands,
            energy,
            inverse_masses,
            zeeman,
            g,
        }: Edge,
    ) -> Self {
        /// A smaller inverse mass is what rounding leaves of 0.
        const FLAT: f64 = 1e-9;
        let masses = inverse_masses.map(|axis| {
            axis.iter()
                .map(|inverse| (inverse.abs() > FLAT).then(|| inverse.recip()))
                .collect()
        });
        Self {
            bands,
            energy,
            masses: masses.into(),
            g,
            zeeman: zeeman.into(),
        }
    }
}

impl Operation for Downfold {
    const NAME: &str = "kp.downfold";
    type Output = Downfolded;

    fn run(self, context: &Context) -> Result<Downfolded> {
        let model = Model::checked(self.model)?;
        let full = self
            .tight_binding
            .load_as("tight_binding", Need::Symmetry, context)?
            .model;
        let full = full
            .tidied(self.symprec, context)
            .at("tight_binding")?
            .unwrap_or(full);
        let (values, residual) =
            model.downfold(&full, &self.k, &self.bands.0, self.symprec, context)?;
        let edges = full.edges(
            &snapped(full.point(&self.k)?, context),
            &full.bands(&self.bands.0)?,
            self.symprec,
            context,
        )?;
        Ok(Downfolded {
            values,
            residual,
            levels: edges.into_iter().map(Level::from).collect(),
        })
    }
}
