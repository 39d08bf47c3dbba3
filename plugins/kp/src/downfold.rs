//! `kp.downfold`.

use crate::model::Model;
use seitz_kdotp::LevelTensors;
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
        /// The three principal masses in mₑ, by ascending inverse; null if the level's states bend differently.
        principal_masses: Option<Vec<Option<f64>>>,
        /// The Cartesian direction of each principal mass.
        mass_axes: Option<[[f64; 3]; 3]>,
        /// The g-factors for a field along x, y and z; null unless the level has two states, spin included.
        g: Option<[f64; 3]>,
        /// The symmetric g tensor; null where `g` is.
        g_tensor: Option<[[f64; 3]; 3]>,
        /// Its principal values, by ascending size.
        principal_g: Option<[f64; 3]>,
        /// The Cartesian direction of each.
        g_axes: Option<[[f64; 3]; 3]>,
        /// [axis, state]: the energies in a field along x, y and z, in μ_B B.
        zeeman: Vec<Vec<f64>>,
    }

    pub struct Downfolded {
        /// Each parameter's value, by term name. Terms in B are in eV/T. Those in E, in strain, or in both B and k are null.
        values: Map<Option<f64>>,
        /// The largest coefficient of the effective Hamiltonian that the terms do not account for.
        residual: f64,
        /// The masses and g-factors of each level of `bands`.
        levels: Vec<Level>,
    }
}

/// The mass with this `inverse`; `None` for a flat direction.
fn mass(inverse: &f64) -> Option<f64> {
    /// A smaller inverse mass is what rounding leaves of 0.
    const FLAT: f64 = 1e-9;
    (inverse.abs() > FLAT).then(|| inverse.recip())
}

impl Level {
    fn new(edge: Edge, tensors: LevelTensors) -> Self {
        let inverse_mass = tensors.inverse_mass.as_ref();
        let g = tensors.g.as_ref();
        Self {
            bands: edge.bands,
            energy: edge.energy,
            masses: edge
                .inverse_masses
                .map(|along_axis| along_axis.iter().map(mass).collect())
                .into(),
            principal_masses: inverse_mass.map(|tensor| tensor.values.iter().map(mass).collect()),
            mass_axes: inverse_mass.map(|tensor| tensor.axes),
            g: edge.g,
            g_tensor: g.map(|g| g.tensor()),
            principal_g: g.map(|g| g.values),
            g_axes: g.map(|g| g.axes),
            zeeman: edge.zeeman.into(),
        }
    }
}

impl Operation for Downfold {
    const NAME: &str = "kp.downfold";
    const CITE: &[&str] = &[
        "Löwdin 1951, Journal of Chemical Physics 19, 1396",
        "des Cloizeaux 1960, Nuclear Physics 20, 321",
    ];
    const VERSION: i64 = 2;
    type Output = Downfolded;

    fn run(self, context: &Context) -> Result<Downfolded> {
        let model = Model::checked(self.model)?;
        let given = self
            .tight_binding
            .load_as("tight_binding", Need::Symmetry, context)?
            .model;
        let symmetrised = given.tidied(self.symprec, context).at("tight_binding")?;
        let full = symmetrised.unwrap_or(given);
        let found = model.downfolded(&full, &self.k, &self.bands.0, self.symprec, context)?;

        let k = snapped(full.point(&self.k)?, context);
        let edges = full.edges(&k, &full.bands(&self.bands.0)?, self.symprec, context)?;
        let levels: Vec<_> = edges.iter().map(|edge| edge.bands.clone()).collect();
        let tensors = LevelTensors::of(&full, &k, &levels, self.symprec, context)?;
        Ok(Downfolded {
            values: found.values,
            residual: found.residual,
            levels: edges
                .into_iter()
                .zip(tensors)
                .map(|(edge, tensors)| Level::new(edge, tensors))
                .collect(),
        })
    }
}
