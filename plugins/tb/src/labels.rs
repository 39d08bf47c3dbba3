//! `tb.irreps`.

use seitz_kinds::{DescriptionRecord, ModelInput};
use seitz_sdk::{At, Context, Either, Open, Operation, Range, Result, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::wannier::{Material, Need};

record! {
    pub struct Tick {
        /// Fractional.
        k: Vec<f64>,
    }

    /// Labels a model's bands by the irreps of the little group, at any k.
    ///
    /// The model's `characters` or projections say what its orbitals are; otherwise they are s orbitals.
    pub struct Irreps {
        /// The model.
        model: ModelInput,
        /// A fractional k, a list of them, or a table with a column `k`, such as a path's ticks.
        k: Either<Vec<f64>, Either<Vec<Vec<f64>>, Vec<Open<Tick>>>>,
        /// Only the levels that hold these bands, counted from 0.
        bands: Option<Range>,
        /// Levels closer than this share of the model's energy scale are one. By default it is 1e-6 for a symmetric model; in a nearly
        /// symmetric one, levels within 0.01 eV are one, and those within 0.06 eV if symmetry joins them.
        degeneracy: Option<f64>,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Level {
        /// The wavevector, as it was given.
        k: Vec<f64>,
        /// Its energy.
        energy: f64,
        /// Its bands, counted from 0.
        bands: Vec<usize>,
        /// Its irreps, joined by ⊕.
        label: String,
        /// How far its irreps' multiplicities are from integers.
        deviation: f64,
    }

    pub struct Labels {
        /// The levels at each k, ascending.
        levels: Vec<Level>,
        /// The irreps of all those levels in order, as `kp.solve` takes them.
        irreps: Vec<String>,
        /// The group whose labels they are.
        group: String,
        /// What was found of a Wannier model's orbitals and symmetry; null for a typed model.
        description: Option<DescriptionRecord>,
    }
}

impl Operation for Irreps {
    const NAME: &str = "tb.irreps";
    const VERSION: i64 = 2;
    type Output = Labels;

    fn run(self, context: &Context) -> Result<Labels> {
        let Material {
            model, description, ..
        } = self.model.load(Need::Symmetry, context)?;
        let wanted = self
            .bands
            .map(|bands| model.bands(&bands.0))
            .transpose()
            .at("bands")?;
        let points = match self.k {
            Either::First(one) => vec![one],
            Either::Second(Either::First(many)) => many,
            Either::Second(Either::Second(table)) => table.into_iter().map(|row| row.0.k).collect(),
        };
        let found = model.labels(
            points,
            wanted.as_deref(),
            self.degeneracy,
            self.symprec,
            context,
        )?;
        let level = |level: seitz_tight_binding::Level| Level {
            k: level.k,
            energy: level.energy,
            bands: level.bands,
            label: level.label,
            deviation: level.deviation,
        };
        Ok(Labels {
            levels: found.levels.into_iter().map(level).collect(),
            irreps: found.irreps,
            group: found.group.to_string(),
            description: description.map(Into::into),
        })
    }
}

#[test]
fn graphenes_bands_have_their_known_labels() {
    use seitz_sdk::{IntoValue, Value, run};
    let general =
        crate::symmetric::tests::general(Value::text("honeycomb"), &[("X", &["pz"])], false)
            .unwrap();
    let k = vec![
        [0.0, 0.0, 0.0],
        [0.6667, 0.3333, 0.0],
        [1.0 / 3.0, 2.0 / 3.0, 0.0],
    ]
    .into_value();
    let found = run::<Irreps>(&[("model", general.model.into_value()), ("k", k)]).unwrap();
    assert_eq!(found.irreps, ["GM2-", "GM3+", "K6", "K6"]);
}

#[test]
fn a_term_that_vanishes_at_gamma_is_not_missed() -> Result<()> {
    use seitz_tight_binding::{Hopping, Model};
    let hopping = |cell, t: f64| Hopping {
        from: 0,
        to: 0,
        cell,
        amplitude: t.into(),
    };
    let lattice = seitz_symmetry::Structure::named("square").map(|square| square.lattice);
    let hoppings = vec![hopping([1, 0, 0], 1.0), hopping([0, 1, 0], 2.0)];
    let model = Model {
        dimension: 2,
        lattice,
        orbitals: vec![[0.0; 3]],
        onsite: vec![0.0],
        hoppings,
        structure: None,
        characters: None,
    };
    let context = Context::serial();
    assert_eq!(
        model
            .labels(vec![vec![0.0; 2]], None, None, DEFAULT_SYMPREC, &context)?
            .irreps,
        ["GM1+"]
    );
    assert!(
        context
            .warnings()
            .concat()
            .contains("less symmetry than its crystal")
    );
    Ok(())
}
