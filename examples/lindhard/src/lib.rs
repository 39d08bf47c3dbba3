//! A plugin that builds on seitz's physics: it takes a structure and a model, and asks seitz for their symmetry and
//! their bands.

mod bubble;

use bubble::Bubble;
use seitz_brillouin::{Grid, Group, Orbits, first_zone};
use seitz_kinds::{LatticeInput, ModelInput, OnMoments, OnOccupancies, Treatment};
use seitz_sdk::{Array, At, Context, Operation, Result, ensure, plugin, record};

record! {
    /// Gives the static Lindhard susceptibility χ₀(q) at the irreducible q of a grid. Its peaks show nesting.
    pub struct Susceptibility {
        /// The crystal, in the model's cell. Its symmetry decides which q are alike.
        structure: LatticeInput,
        /// The model.
        model: ModelInput,
        /// The divisions of the grid, for both k and q.
        grid: [usize; 3],
        /// The Fermi energy.
        fermi_energy: f64,
        /// k_B T, in the model's unit of energy.
        temperature: f64,
    }

    pub struct Response {
        /// The irreducible q, fractional.
        q: Array<f64, 2>,
        /// χ₀ at each, for one cell and one spin.
        chi: Vec<f64>,
        /// The q at which it is largest.
        peak: Vec<f64>,
    }
}

impl Operation for Susceptibility {
    const NAME: &str = "lindhard.susceptibility";
    type Output = Response;

    fn run(self, context: &Context) -> Result<Response> {
        ensure!(self.temperature > 0.0, "`temperature` must be positive");
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);
        let sites = self
            .structure
            .take_sites(treatment, None, context)
            .at("structure")?;
        let model = self.model.build(context)?;
        let [a, b, c] = model
            .grid(&self.grid)
            .at("grid")?
            .map(|divisions| divisions as i64);
        let grid = Grid::new(&[[a, 0, 0], [0, b, 0], [0, 0, c]], [0.0; 3])?;
        let orbits = Orbits::of(
            &grid,
            &Group::of(&sites, true, context).at("structure")?,
            false,
            context,
        )?;
        let q = first_zone(
            &grid,
            &orbits.representatives,
            &sites.structure.lattice,
            context,
        )?;

        let bubble = Bubble::new(
            &model,
            self.grid,
            self.fermi_energy,
            self.temperature,
            context,
        )?;
        let chi = context.map_each(q.rows().collect(), |q| bubble.at(q))?;
        let peak = q
            .rows()
            .zip(&chi)
            .max_by(|a, b| a.1.total_cmp(b.1))
            .map(|(q, _)| q.into())
            .unwrap_or_default();
        Ok(Response { q, chi, peak })
    }
}

plugin!(lindhard: Susceptibility);

#[test]
fn the_half_filled_cubic_lattice_nests_at_the_corner() {
    use seitz_sdk::{IntoValue, Value, run};
    let model = Value::record([("lattice", Value::text("sc")), ("t", Value::Int(1))]);
    let with = [
        ("structure", Value::text("sc")),
        ("model", model),
        ("grid", [6i64; 3].into_value()),
        ("fermi_energy", Value::Int(0)),
        ("temperature", Value::Float(0.2)),
    ];
    let found = run::<Susceptibility>(&with).unwrap();
    assert!(found.peak.iter().all(|q| q.abs() == 0.5));
    // There E(k + q) = −E(k), so χ₀ is the mean of tanh(E/2T)/2E.
    let cosine = |n: usize| (std::f64::consts::TAU * (n % 6) as f64 / 6.0).cos();
    let levels = (0..216).map(|n| 2.0 * (cosine(n) + cosine(n / 6) + cosine(n / 36)) + 1e-9);
    let expected = levels
        .map(|level| (level / 0.4).tanh() / (2.0 * level))
        .sum::<f64>()
        / 216.0;
    assert!((found.chi.iter().copied().fold(0.0, f64::max) - expected).abs() < 1e-6);
}
