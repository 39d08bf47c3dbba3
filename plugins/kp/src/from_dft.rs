//! `kp.from_dft` and `kp.fit_points`.

use crate::model::Model;
use itertools::Itertools;
use seitz_dft_runs::irreps::{PointLevels, Request, RunGroup};
use seitz_dft_runs::{Neighbourhood, Run, SAME_OFFSET};
use seitz_kdotp::{Problem, fixes_a_form, write};
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, RunInput, Treatment};
use seitz_math::exact::Notation;
use seitz_math::fixed;
use seitz_representations::KInput;
use seitz_sdk::{Array, At, Context, Either, Map, Operation, Range, Result, bail, ensure, record};
use seitz_symmetry::{DEFAULT_SYMPREC, Moments};

/// Bands move by some 10 meV within this many 1/Å. That is far above the rounding of a run's energies, and far below
/// most gaps.
const DEFAULT_RADIUS: f64 = 0.03;
/// A smaller inverse mass is what a fit leaves of a flat band.
const FLAT: f64 = 1e-4;

/// A smaller slope, in eV Å, is not worth a word in the summary.
const CONE: f64 = 0.01;

record! {
    /// Finds the k·p model of some bands of a DFT run from their irreps, and fits it to the run's bands around the point.
    ///
    /// kx, ky and kz are along the run's Cartesian axes, in 1/Å with 2π included.
    pub struct FromDft {
        /// A run at the k-points of `kp.fit_points`, or at any others around `k`.
        run: RunInput,
        /// The point: a label, or three coefficients dual to the run's cell.
        k: KInput,
        /// Neighbouring bands that make up whole levels there, counted from 0.
        bands: Range,
        /// The highest order in k.
        order: usize = 2,
        /// The run's k-points within this distance are fitted, in 1/Å.
        radius: f64 = DEFAULT_RADIUS,
        /// The spin channel of a collinear magnet.
        channel: usize = 0,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct FittedLevel {
        /// Its bands, counted from 0.
        bands: Vec<usize>,
        /// Its energy.
        energy: f64,
        /// Its irreps.
        label: String,
        /// [axis, state]: ħv along x, y and z, in eV Å. The states count from the lowest beside the point.
        velocities: Vec<Vec<f64>>,
        /// [axis, state]: the effective masses along x, y and z, in mₑ. A flat direction has null.
        masses: Vec<Vec<Option<f64>>>,
        /// The three principal masses in mₑ, by ascending inverse; null if the level's states bend differently.
        principal_masses: Option<Vec<Option<f64>>>,
        /// The Cartesian direction of each principal mass.
        mass_axes: Option<[[f64; 3]; 3]>,
    }

    pub struct FittedModel {
        /// The point, dual to the run's cell. Of the arms of its star, it is the one that the run has.
        k: [f64; 3],
        /// The bands' irreps, from the lowest.
        irreps: Vec<String>,
        /// The model, for `kp.bands`.
        model: Model,
        /// The values of its parameters, in eV and Å. Their signs and phases depend on the basis.
        values: Map<f64>,
        /// The root mean square of the differences from the run's bands, in eV.
        residual: f64,
        /// The largest difference.
        worst: f64,
        /// The numbers of the run's k-points that were fitted.
        points: Vec<usize>,
        /// The velocities and masses of each level.
        levels: Vec<FittedLevel>,
        /// The Hamiltonian, as text.
        text: String,
        /// The Hamiltonian, for a formula in LaTeX.
        latex: String,
        /// The Hamiltonian, for `sympy.sympify`.
        sympy: String,
        /// The fit, the masses and the Hamiltonian.
        summary: String,
    }

    /// Lists the k-points that a DFT run needs for `kp.from_dft`. `kgrid.write` makes a file of them.
    pub struct FitPoints {
        /// The crystal, in the cell that will be run.
        structure: LatticeInput,
        /// The point: a label, or three coefficients dual to that cell.
        k: KInput,
        /// The greatest distance from it, in 1/Å.
        radius: f64 = DEFAULT_RADIUS,
        /// How many distances to take along each direction; at least the order of the model.
        shells: usize = 3,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Sampled {
        /// The point, and then those around it, dual to the cell. No two are equal by symmetry.
        kpoints: Vec<[f64; 3]>,
    }
}

fn mass(inverse: &f64) -> Option<f64> {
    (inverse.abs() > FLAT).then(|| inverse.recip())
}

impl FittedLevel {
    /// The levels of a model with these `values`, whose bands are those of `at`.
    fn all(model: &seitz_kdotp::Model, values: &[f64], at: &PointLevels) -> Result<Vec<Self>> {
        let first = at.levels[0].bands.start;
        let mut levels = Vec::new();
        for level in &at.levels {
            let states = level.bands.start - first..level.bands.end - first;
            let axes: fixed::Matrix<f64> = fixed::identity();
            let along: Vec<_> = axes
                .iter()
                .map(|axis| model.dispersion(values, &states, axis))
                .try_collect()?;
            let tensor = model.inverse_mass_tensor(values, &states)?;
            levels.push(Self {
                bands: level.bands.clone().collect(),
                energy: level.energy,
                label: at.label(level),
                velocities: along.iter().map(|axis| axis.slopes.clone()).collect(),
                masses: along
                    .iter()
                    .map(|axis| axis.inverse_masses.iter().map(mass).collect())
                    .collect(),
                principal_masses: tensor
                    .as_ref()
                    .map(|tensor| tensor.values.iter().map(mass).collect()),
                mass_axes: tensor.map(|tensor| tensor.axes),
            });
        }
        Ok(levels)
    }

    fn line(&self) -> String {
        let written = |masses: &[Option<f64>]| {
            masses
                .iter()
                .map(|mass| mass.map_or("∞".into(), |mass| format!("{mass:.3}")))
                .join(", ")
        };
        let masses = match &self.principal_masses {
            Some(masses) => format!("principal masses {}", written(masses)),
            None => format!("masses along x {}", written(&self.masses[0])),
        };
        let fastest = |slopes: &Vec<f64>| {
            slopes
                .iter()
                .fold(0.0f64, |most, slope| most.max(slope.abs()))
        };
        if self.velocities.iter().any(|slopes| fastest(slopes) > CONE) {
            let slopes = self
                .velocities
                .iter()
                .map(|slopes| format!("{:.3}", fastest(slopes)))
                .join(", ");
            return format!(
                "{} at {:.4} eV: ħv along x, y and z {slopes} eV Å; {masses}",
                self.label, self.energy
            );
        }
        format!("{} at {:.4} eV: {masses}", self.label, self.energy)
    }
}

impl FromDft {
    /// The levels of `bands` at one of the run's points, once they are seen to be whole and to have irreps.
    fn levels_at(
        &self,
        run: &Run,
        group: &RunGroup,
        point: usize,
        context: &Context,
    ) -> Result<PointLevels> {
        ensure!(
            self.bands.0.iter().all(|&band| band >= 0),
            "`bands` are counted from 0"
        );
        let mut request = Request::all_of(run);
        request.channels = vec![self.channel];
        request.points = vec![point];
        request.bands = self
            .bands
            .0
            .iter()
            .map(|&band| band as usize)
            .sorted()
            .dedup()
            .collect();
        let at = group.levels(run, &request, context)?.remove(0);
        ensure!(
            at.folds.little.len() == 1,
            "the run's cell is not primitive, so other k fold onto this one"
        );
        let whole = at.levels[0].bands.start..at.levels[at.levels.len() - 1].bands.end;
        ensure!(
            whole.clone().eq(request.bands),
            "`bands` must be neighbours, and whole levels; here they would be {}..{}",
            whole.start,
            whole.end - 1
        );
        if let Some(level) = at.levels.iter().find(|level| level.counts.is_none()) {
            bail!(
                "the level from band {} on is no sum of irreps; dft.irreps says more",
                level.bands.start
            );
        }
        Ok(at)
    }

    /// The most general model of these levels.
    fn model(
        &self,
        group: &RunGroup,
        at: &PointLevels,
        irreps: &[String],
        context: &Context,
    ) -> Result<seitz_kdotp::Model> {
        ensure!(self.order >= 1, "`order` must be at least 1");
        let problem = Problem {
            order: Either::First(self.order),
            structure: Some(group.sites.structure.clone()),
            k: Some(Either::First(at.k.into())),
            irreps: Some(irreps.into()),
            spinor: group.spinor,
            time_reversal: group.has_time_reversal,
            symprec: self.symprec,
            ..Problem::default()
        };
        let model = problem.solve(context)?;
        let bands: usize = at.levels.iter().map(|level| level.bands.len()).sum();
        ensure!(
            model.dim == bands,
            "with time reversal these irreps make {} bands, not {bands}; add their partners to `bands`, or give a \
             magnet's moments",
            model.dim
        );
        Ok(model)
    }
}

impl Operation for FromDft {
    const NAME: &str = "kp.from_dft";
    const CITE: &[&str] = &["Zhang et al. 2023, Computer Physics Communications 290, 108784"];
    type Output = FittedModel;

    fn run(self, context: &Context) -> Result<FittedModel> {
        ensure!(self.radius > 0.0, "`radius` must be positive");
        let run = self.run.load(context).at("run")?;
        let group = RunGroup::of(&run, self.symprec, context).at("run")?;
        let wanted = group.point_in_cell(&self.k, context).at("k")?;
        let Some(own_arm) = Neighbourhood::new(wanted, &group)
            .within(&run, SAME_OFFSET)
            .first()
            .map(|arm| arm.point)
        else {
            bail!("the run lacks the k-point {wanted:?}; kp.fit_points lists those that it needs");
        };
        // The point itself comes first if the run has it, and otherwise another arm stands for it.
        let is_itself = |k: &[f64; 3]| {
            fixed::subtract(k, &wanted)
                .iter()
                .all(|x| (x - x.round()).abs() < SAME_OFFSET)
        };
        let centre = run.kpoints.iter().position(is_itself).unwrap_or(own_arm);
        let k = run.kpoints[centre];
        if !is_itself(&k) {
            context.warn(format!(
                "the model is at {k:?}, the arm of the star of {wanted:?} that the run has"
            ));
        }

        let at = self.levels_at(&run, &group, centre, context)?;
        let labels = at
            .levels
            .iter()
            .flat_map(|level| at.irreps(level))
            .flatten();
        let irreps = labels.map(String::from).collect_vec();
        let model = self.model(&group, &at, &irreps, context)?;

        let around = Neighbourhood::new(k, &group);
        let neighbours = around.within(&run, self.radius);
        ensure!(
            fixes_a_form(
                &around.images(&run, &neighbours),
                self.order > 1,
                around.dimensions()
            ),
            "the run's {} k-points within `radius` lie along too few directions to fix the model; kp.fit_points lists \
             those that it needs",
            neighbours.len()
        );
        let first = at.levels[0].bands.start;
        let rows = neighbours
            .iter()
            .map(|one| &run.bands_at(self.channel, one.point)[first..][..model.dim]);
        let energies = Array::new(
            [neighbours.len(), model.dim],
            rows.flatten().copied().collect(),
        );
        let offsets = neighbours.iter().map(|one| one.offset).collect_vec();
        let best = model.fit_around(&offsets, &energies, context)?;
        let levels = FittedLevel::all(&model, &model.values(&best.values)?, &at)?;

        let text = write(&model, Notation::Text);
        let values = best
            .values
            .0
            .iter()
            .map(|(name, value)| format!("{name} = {value:.4}"))
            .join(", ");
        let summary = format!(
            "{} parameters fitted to {} k-points, with a residual of {:.3} meV\n{}\n\n{text}\n{values}",
            model.terms.len(),
            neighbours.len(),
            1e3 * best.residual,
            levels.iter().map(FittedLevel::line).join("\n")
        );
        Ok(FittedModel {
            k,
            irreps,
            values: best.values,
            residual: best.residual,
            worst: best.worst,
            points: neighbours.iter().map(|one| one.point).collect(),
            levels,
            text,
            latex: write(&model, Notation::Latex),
            sympy: write(&model, Notation::Sympy),
            summary,
            model: model.into(),
        })
    }
}

impl Operation for FitPoints {
    const NAME: &str = "kp.fit_points";
    type Output = Sampled;

    fn run(self, context: &Context) -> Result<Sampled> {
        /// No fit gains from more.
        const MAX_SHELLS: usize = 20;
        /// In 1/Å. No zone is so wide.
        const MAX_RADIUS: f64 = 100.0;
        ensure!(
            self.radius > 0.0 && self.radius <= MAX_RADIUS,
            "`radius` must be positive, and at most {MAX_RADIUS}"
        );
        ensure!(
            (1..=MAX_SHELLS).contains(&self.shells),
            "`shells` must be from 1 to {MAX_SHELLS}"
        );
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);
        let structure = self.structure.take(treatment, context).at("structure")?;
        let spinor = matches!(structure.moments, Some(Moments::Vectors(_)));
        let group =
            RunGroup::of_structure(&structure, spinor, self.symprec, context).at("structure")?;
        let centre = group.point_in_cell(&self.k, context).at("k")?;
        Ok(Sampled {
            kpoints: Neighbourhood::new(centre, &group).sample(self.radius, self.shells),
        })
    }
}
