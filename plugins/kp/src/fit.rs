//! `kp.fit`.

use crate::model::{Model, Values, known_values, points};
use seitz_kinds::PointList;
use seitz_sdk::{Array, At, Context, Map, Open, Operation, Result, record};

record! {
    /// Fits a model's parameters to band energies.
    ///
    /// Levels fix the parameters only up to a change of basis, so signs and phases may differ from another fit's.
    pub struct Fit {
        /// The model, from `kp.solve`.
        model: Open<Model>,
        /// A list of (kx, ky, kz), or a path.
        kpoints: PointList,
        /// [k, band]: as many bands as the model has.
        energies: Array<f64, 2>,
        /// Starting values, by term name.
        values: Values = Map(Vec::new()),
        /// The terms that keep their starting values.
        fixed: Vec<String> = Vec::new(),
        /// How many starts to try: `values` first, then seeded random ones.
        starts: usize = 16,
    }

    pub struct Fitted {
        /// The root mean square of the differences.
        residual: f64,
        /// The largest difference.
        worst: f64,
        /// The best values, by term name.
        values: Map<f64>,
    }
}

impl Operation for Fit {
    const NAME: &str = "kp.fit";
    type Output = Fitted;

    fn run(self, context: &Context) -> Result<Fitted> {
        let model = Model::checked(self.model)?;
        let kpoints = points(self.kpoints).at("kpoints")?;
        let start = known_values(self.values, &model, &Map(Vec::new()), context)?;
        let best = model.fit(
            &kpoints,
            &self.energies,
            &start,
            &self.fixed,
            self.starts,
            context,
        )?;
        Ok(Fitted {
            residual: best.residual,
            worst: best.worst,
            values: best.values,
        })
    }
}
