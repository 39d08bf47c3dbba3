//! `tb.bands`.

use seitz_kinds::{KPointsInput, ModelInput, kpoints};
use seitz_math::rows::Rows;
use seitz_sdk::{Array, At, Complex64, Context, Operation, Result, record};
use seitz_tight_binding::wannier::Need;

record! {
    /// Gives a model's bands, or those of a supercell, at k-points.
    pub struct Bands {
        /// The model.
        model: ModelInput,
        /// A list of fractional points, a path from `kgrid.path`, or {grid: [n1, n2, n3]}.
        kpoints: KPointsInput,
        /// Folds the bands into this supercell's zone; k is then dual to the supercell.
        supercell: Option<Rows<i64>>,
        /// Whether to give the eigenvectors.
        eigenvectors: bool = false,
        /// Whether to give the orbital weights.
        weights: bool = false,
    }

    pub struct Spectrum {
        /// [k, band], ascending.
        energies: Array<f64, 2>,
        /// [k, band, orbital], so each is a row. They are those of the H(k) whose phases hold the orbitals' places. Their gauge is arbitrary.
        eigenvectors: Option<Array<Complex64, 3>>,
        /// [k, band, orbital]: the squared moduli of the eigenvectors.
        weights: Option<Array<f64, 3>>,
    }
}

fn squared_moduli(states: &Array<Complex64, 3>) -> Array<f64, 3> {
    let squares = states.elements().iter().map(Complex64::norm_sqr);
    Array::new(states.shape(), squares.collect())
}

impl Operation for Bands {
    const NAME: &str = "tb.bands";
    const VERSION: i64 = 3;
    type Output = Spectrum;

    fn run(self, context: &Context) -> Result<Spectrum> {
        // Only the eigenvectors depend on the orbitals' places.
        let need = if self.eigenvectors {
            Need::Places
        } else {
            Need::Levels
        };
        let model = self.model.load(need, context)?.model;
        let kpoints = kpoints(self.kpoints, &model).at("kpoints")?;
        let with_states = self.eigenvectors || self.weights;
        let found = model.spectrum(&kpoints, self.supercell.as_ref(), with_states, context)?;
        Ok(Spectrum {
            energies: found.energies,
            weights: found
                .states
                .as_ref()
                .filter(|_| self.weights)
                .map(squared_moduli),
            eigenvectors: found.states.filter(|_| self.eigenvectors),
        })
    }
}
