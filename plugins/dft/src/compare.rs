//! `dft.compare`.

use seitz_kinds::{ModelInput, RunInput};
use seitz_sdk::{Array, At, Context, Error, Operation, Result, ensure, record};
use seitz_tight_binding::KPoints;
use seitz_tight_binding::wannier::Need;

record! {
    /// Says how far a model's bands lie from those of a DFT run.
    pub struct Compare {
        /// The run's file or folder.
        run: RunInput,
        /// The model, which is solved at the run's k-points.
        model: ModelInput,
        /// The least and greatest energy that counts, in eV from the run's Fermi energy. By default it reaches 1 eV past the band edges.
        window: Option<[f64; 2]>,
        /// What to add to the model's energies, in eV.
        shift: f64 = 0.0,
        /// The run's channel: 1 for spin down.
        channel: usize = 0,
        /// A larger error, in eV, gives a warning.
        tolerance: f64 = 0.05,
    }

    /// The level of the run that the model misses most.
    pub struct Worst {
        /// Its k.
        k: [f64; 3],
        /// The number of that point in the run.
        point: usize,
        /// Its band in the run.
        band: usize,
        /// Its energy, in eV.
        energy: f64,
        /// The model's energy minus that.
        error: f64,
    }

    /// What `dft.compare` gives.
    pub struct Compared {
        /// The errors, in words.
        summary: String,
        /// Whether the largest error is within the tolerance, with no level missing or extra.
        agrees: bool,
        /// The root mean square of the model's energy minus the run's, in eV.
        rms: f64,
        /// The mean of that.
        mean: f64,
        /// The largest size of that.
        largest: f64,
        /// Where it is largest.
        worst: Worst,
        /// The window, in the run's own energies.
        window: [f64; 2],
        /// How many of the run's levels in the window have a partner in the model.
        pairs: usize,
        /// How many have none, since the model has too few bands.
        missing: usize,
        /// How many levels the model has in the window that the run has not.
        extra: usize,
        /// How many of the run's bands lie below the model's first.
        bands_below: usize,
        /// [k, band]: the model's shifted energies at the run's k-points, for `plot.bands`.
        energies: Array<f64, 2>,
    }
}

impl Operation for Compare {
    const NAME: &str = "dft.compare";
    type Output = Compared;

    fn run(self, context: &Context) -> Result<Compared> {
        /// In eV. No level of a run lies so far off.
        const MAX_SHIFT: f64 = 1e6;
        ensure!(
            self.shift.abs() <= MAX_SHIFT,
            "`shift` is beyond the limit of {MAX_SHIFT:e} eV"
        );
        let run = self.run.load_bands(false, context).at("run")?;
        let model = self.model.load(Need::Levels, context)?.model;
        let window = match self.window {
            Some(window) => {
                ensure!(
                    window[0] < window[1],
                    "`window` needs its least energy first"
                );
                let zero = run.zero_of_energy().unwrap_or_else(|| {
                    context.warn(
                        "the run has no Fermi energy, so `window` is taken in its own energies",
                    );
                    0.0
                });
                window.map(|energy| energy + zero)
            }
            None => run
                .default_window()
                .ok_or_else(|| Error::new("the run has no Fermi energy, so give a `window`"))?,
        };

        let kpoints = match &model.lattice {
            Some(lattice) => run.kpoints_in(lattice).at("model")?,
            // An _hr.dat alone has the cell of the run that it came from.
            None => run
                .kpoints
                .iter()
                .map(|k| k[..model.dimension].to_vec())
                .collect(),
        };
        let kpoints = kpoints
            .iter()
            .map(|k| model.point(k))
            .collect::<Result<_>>()?;
        let levels = model
            .spectrum(&KPoints::List(kpoints), None, false, context)?
            .energies;
        let shifted = levels.elements().iter().map(|energy| energy + self.shift);
        let energies = Array::new(levels.shape(), shifted.collect());

        let found = run.compare(self.channel, &energies, window)?;
        let worst = found.worst;
        let largest = worst.error.abs();
        let mut summary = format!(
            "between {:.2} and {:.2} eV, the model is off by {:.1} meV (rms) over {} levels, and by at most {:.1} meV, \
             in band {} at k = {:.3?}",
            window[0],
            window[1],
            1e3 * found.rms,
            found.pairs,
            1e3 * largest,
            worst.band,
            run.kpoints[worst.point]
        );
        if run.spin.channels() == 2 {
            summary.insert_str(0, ["for spin up, ", "for spin down, "][self.channel]);
        }
        if found.missing > 0 {
            summary += &format!("; it lacks {} of the run's levels", found.missing);
        }
        if found.extra > 0 {
            summary += &format!("; it has {} levels that the run has not", found.extra);
        }
        let agrees = largest <= self.tolerance && found.missing == 0 && found.extra == 0;
        if !agrees {
            context.warn(format!("the model and the run disagree: {summary}"));
        }
        Ok(Compared {
            summary,
            agrees,
            rms: found.rms,
            mean: found.mean,
            largest,
            worst: Worst {
                k: run.kpoints[worst.point],
                point: worst.point,
                band: worst.band,
                energy: worst.energy,
                error: worst.error,
            },
            window,
            pairs: found.pairs,
            missing: found.missing,
            extra: found.extra,
            bands_below: found.bands_below,
            energies,
        })
    }
}
