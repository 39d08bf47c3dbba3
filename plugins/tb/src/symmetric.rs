//! `tb.symmetric`.

use seitz_kinds::{
    LatticeInput, Listed, ModelRecord, OnMoments, OnOccupancies, PointList, Treatment,
};
use seitz_math::fixed::padded_vector;
use seitz_sdk::{Array, At, Context, Either, Map, Operation, Result, ensure, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::Target;

record! {
    /// Builds the most general model that a crystal's space group or magnetic group allows.
    ///
    /// Its parameters are real. The onsite ones are e1, e2, …; those of shell n are tn_1, tn_2, ….
    pub struct Symmetric {
        /// The crystal. With moments, its magnetic group applies.
        structure: LatticeInput,
        /// For each species that has any: s, p, d, f, or single ones by Wannier90's names, such as px, dx2-y2 and fxyz.
        /// A name that is repeated gives further orbitals of that shape, as in [s, p, s].
        orbitals: Map<Either<String, Vec<String>>>,
        /// How many shells of neighbours, among the atoms with orbitals, have hoppings.
        shells: usize = 1,
        /// In place of `shells`: the longest bond, in Å.
        range: Option<f64>,
        /// Whether each orbital comes with spin up and down.
        spinor: bool = false,
        /// Whether a crystal without moments has time reversal.
        time_reversal: bool = true,
        /// The parameters' values, by name; the others are 0.
        values: Map<f64> = Map(Vec::new()),
        /// Bands to fit the parameters to, starting from `values`.
        fit: Option<Fit>,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Fit {
        /// Fractional points, or a path.
        kpoints: PointList,
        /// [k, band].
        energies: Array<f64, 2>,
        /// The model's band that the lowest of them is, counted from 0.
        first_band: usize = 0,
        /// How many starts are tried: `values`, and then seeded random ones.
        starts: usize = 16,
    }

    pub struct Parameter {
        /// Its name in `values`.
        name: String,
        /// 0 on site, 1 for nearest neighbours.
        shell: usize,
        /// The bond's length.
        distance: f64,
        /// The matrix element that it is the real or imaginary part of.
        element: String,
        /// Its value in `model`.
        value: f64,
    }

    pub struct General {
        /// How many parameters there are.
        count: usize,
        /// The parameters.
        parameters: Vec<Parameter>,
        /// The model at the given values, in three dimensions.
        model: ModelRecord,
        /// With `fit`, the root mean square of the differences.
        residual: Option<f64>,
    }
}

impl Fit {
    fn target(self) -> Result<Target> {
        let kpoints = Listed::of(self.kpoints);
        ensure!(
            kpoints.shape()[1] <= 3,
            "a point of the `fit` has more than three components"
        );
        Ok(Target {
            kpoints: kpoints.rows().map(padded_vector).collect(),
            energies: self.energies,
            first_band: self.first_band,
            starts: self.starts,
        })
    }
}

impl Operation for Symmetric {
    const NAME: &str = "tb.symmetric";
    const VERSION: i64 = 2;
    type Output = General;

    fn run(self, context: &Context) -> Result<General> {
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);
        let wanted = seitz_tight_binding::Symmetric {
            structure: self.structure.take(treatment, context).at("structure")?,
            orbitals: self.orbitals,
            shells: self.shells,
            range: self.range,
            spinor: self.spinor,
            time_reversal: self.time_reversal,
            values: self.values,
            symprec: self.symprec,
        };
        let (model, parameters, residual) = match self.fit {
            None => {
                let (model, parameters) = wanted.model(context)?;
                (model, parameters, None)
            }
            Some(fit) => {
                let (model, parameters, residual) = wanted.fitted(&fit.target()?, context)?;
                (model, parameters, Some(residual))
            }
        };
        let row = |parameter: seitz_tight_binding::Parameter| Parameter {
            name: parameter.name,
            shell: parameter.shell,
            distance: parameter.distance,
            element: parameter.element,
            value: parameter.value,
        };
        Ok(General {
            count: parameters.len(),
            parameters: parameters.into_iter().map(row).collect(),
            model: model.into(),
            residual,
        })
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use itertools::iproduct;
    use seitz_kinds::ModelInput;
    use seitz_sdk::{FromValue, IntoValue, Value, run};
    use seitz_tight_binding::Basis;

    pub fn mos2() -> Value {
        let lattice = vec![
            vec![3.19, 0.0, 0.0],
            vec![-1.595, 2.76262, 0.0],
            vec![0.0, 0.0, 20.0],
        ]
        .into_value();
        let positions = vec![
            [0.0, 0.0, 0.0],
            [1.0 / 3.0, 2.0 / 3.0, 0.08],
            [1.0 / 3.0, 2.0 / 3.0, -0.08],
        ]
        .into_value();
        Value::record([
            ("lattice", lattice),
            ("positions", positions),
            ("species", Value::list(["Mo", "S", "S"].map(Value::text))),
        ])
    }

    /// The model with every parameter set, to unrelated values.
    pub fn general(
        structure: Value,
        orbitals: &[(&str, &[&str])],
        spinor: bool,
    ) -> Result<General> {
        let orbitals = Value::record(orbitals.iter().map(|(species, names)| {
            (
                *species,
                Value::list(names.iter().copied().map(Value::text)),
            )
        }));
        let with = [
            ("structure", structure),
            ("orbitals", orbitals),
            ("spinor", Value::Bool(spinor)),
        ];
        let values = run::<Symmetric>(&with)?
            .parameters
            .into_iter()
            .zip(1..)
            .map(|(parameter, n)| (parameter.name, Value::Float(f64::from(n * n).sin())));
        run::<Symmetric>(&[&with[..], &[("values", Value::record(values))]].concat())
    }

    #[test]
    fn mos2_has_the_eight_parameters_of_liu_et_al_2013() {
        assert_eq!(
            general(mos2(), &[("Mo", &["dz2", "dxy", "dx2-y2"])], false)
                .unwrap()
                .count,
            8
        );
        assert!(
            general(mos2(), &[("Mo", &["dxy"])], false)
                .unwrap_err()
                .to_string()
                .contains("partners")
        );
    }

    #[test]
    fn every_operation_commutes_with_the_hamiltonian() {
        for (structure, orbitals) in [
            (mos2(), &[("Mo", &["d"][..]), ("S", &["p"])][..]),
            (Value::text("hcp"), &[("X", &["s", "p"])]),
        ] {
            let mut record = general(structure, orbitals, true).unwrap().model;
            // The normal form of a parameter has complex energies.
            let onsite = std::mem::take(&mut record.onsite)
                .into_iter()
                .map(seitz_sdk::Complex64::from)
                .collect::<Vec<_>>()
                .into_value();
            let field = |name: &str, value: &Value| {
                (
                    name.to_string(),
                    if name == "onsite" { &onsite } else { value }.clone(),
                )
            };
            let record = Value::record(
                record
                    .into_value()
                    .fields()
                    .iter()
                    .map(|given| field(&given.name, &given.value)),
            );
            let model = ModelInput::from_value(&record)
                .unwrap()
                .build(&Context::serial())
                .unwrap();
            let basis = Basis::of(&model, DEFAULT_SYMPREC).unwrap();
            let mut checked = 0;
            for (action, k) in iproduct!(
                basis.actions(true).unwrap(),
                [
                    [0.5, 0.0, 0.5],
                    [1.0 / 3.0, 1.0 / 3.0, 0.0],
                    [0.1, 0.0, 0.0]
                ]
            ) {
                let (Some(matrix), h) = (
                    basis.at_k(&action, &k).unwrap(),
                    model.hamiltonian(&k).unwrap(),
                ) else {
                    continue;
                };
                let moved = &(&matrix
                    * &if action.operation.antiunitary {
                        h.conjugate()
                    } else {
                        h.clone()
                    })
                    * &matrix.adjoint();
                assert!(moved.distance(&h) < 1e-9);
                checked += 1;
            }
            assert!(checked > 12);
        }
    }
}
