//! `plot.bands`.

mod inputs;
mod states;

pub use inputs::Path;

use crate::sheet::Drawn;
use crate::width::{Width, drawn_at};
use inputs::{Dos, Label, RunBands};
use seitz_figures::{BandOptions, DensityPanel, Format, LegendPlace};
use seitz_kinds::RunInput;
use seitz_sdk::{Array, At, Context, Either, Error, Map, Open, Operation, Range, Result};
use seitz_sdk::{bail, choice, ensure, record};
use states::{Numbers, States};

/// A run is shown this far, in eV, past its band edges or its Fermi energy. Its core levels lie much lower.
const REACH: f64 = 6.0;
const DEFAULT_LABEL: &str = "Energy";

type Texts = Vec<Vec<String>>;
/// Bands with their names.
type Sets = Vec<(String, Array<f64, 2>)>;

choice! {
    /// A Cartesian axis.
    pub enum SpinAxis { X = "x", Y = "y", Z = "z" }
}

record! {
    /// Plots bands along a path.
    pub struct Bands {
        /// [k, band] or [channel, k, band]; or several sets of bands by name, of which the later ones are dashed. With `run`, they are laid over it.
        energies: Option<Either<Numbers<f64>, Map<Array<f64, 2>>>>,
        /// The path, from `kgrid.path` or `dft.read`; without it the points are evenly spaced.
        path: Option<Open<Path>>,
        /// Labels for levels, as `tb.irreps` and `dft.irreps` give them.
        labels: Option<Vec<Open<Label>>>,
        /// [k, band, orbital] from `tb.bands`, or [channel, k, band, orbital]. Each is drawn as a disc whose width follows it.
        weights: Option<Either<Array<f64, 3>, Array<f64, 4>>>,
        /// The orbitals that make up each colour, as {Bi: 0..5, Se: 6..14}; by default each has its own. For a run, also a list of its `orbital_sets`, as [Fe d, O p].
        orbitals: Option<Either<Map<Range>, Vec<String>>>,
        /// Where to draw a horizontal line.
        fermi_energy: Option<f64>,
        /// The least and greatest energy shown, from `zero`; by default those of the first set, or 6 eV past a run's band edges.
        y_range: Option<[f64; 2]>,
        /// The energy axis's label.
        y_label: String = DEFAULT_LABEL.into(),
        /// The width and height of the plot's box, in pixels.
        size: [usize; 2] = [400, 280],
        /// In place of `size`, the width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The heading, or a list of its words, such as [N =, $each.size].
        title: Either<String, Vec<String>> = Either::First(String::new()),
        /// The figure's format.
        format: Format = Format::Svg,
        /// A DFT run: its file or folder, or all that `dft.read` gave. It brings its path, fat bands and density of states.
        run: Option<Either<Open<RunBands>, RunInput>>,
        /// The energy that is put at 0; by default a run's Fermi energy.
        zero: Option<f64>,
        /// A density of states to draw beside the bands, such as `dos` from `dft.read` of a run on a grid; or false for none.
        dos: Option<Either<bool, Open<Dos>>>,
        /// A number that colours each state: [k, band], [channel, k, band], or [k, band, component].
        values: Option<Numbers<f64>>,
        /// Which component of `values` to show, counted from 0.
        component: Option<usize>,
        /// The label of the colour bar.
        values_label: String = String::new(),
        /// The values at its two ends.
        values_range: Option<[f64; 2]>,
        /// Colours a run's spinors by their spin along this axis.
        spin: Option<SpinAxis>,
        /// A name that colours each state, as [k][band] or [channel][k][band], such as `labels` from `dft.irreps`.
        categories: Option<Either<Texts, Vec<Texts>>>,
        /// The band that each curve follows at each k, such as `order` from `dft.irreps`.
        order: Option<Numbers<i64>>,
        /// Where the legend is.
        legend: LegendPlace = LegendPlace::Right,
    }
}

/// The bands that are the plot's subject, and those that are laid over them.
struct Layers {
    subject: States<f64>,
    /// That of a subject with one channel.
    name: String,
    others: Sets,
}

impl Bands {
    /// The subject is the run, or else the first set.
    fn layers(&mut self, context: &Context) -> Result<Layers> {
        let mut others = match self.energies.take() {
            None => Vec::new(),
            Some(Either::Second(Map(named))) => named,
            Some(Either::First(numbers)) if self.run.is_none() => {
                return Ok(Layers {
                    subject: States::of(numbers),
                    name: String::new(),
                    others: Vec::new(),
                });
            }
            Some(Either::First(numbers)) => named_channels(States::of(numbers), "model"),
        };
        let run = match self.run.take() {
            Some(Either::First(Open(run))) => run,
            Some(Either::Second(files)) => {
                RunBands::read(&files, self.spin.is_some(), context).at("run")?
            }
            None if others.is_empty() => bail!("give the bands as `energies`, or a DFT `run`"),
            None => {
                let (name, first) = others.remove(0);
                let subject = States::of_array(first, false);
                return Ok(Layers {
                    subject,
                    name,
                    others,
                });
            }
        };
        Ok(Layers {
            subject: self.adopt(run, context)?,
            name: if others.is_empty() { "" } else { "DFT" }.into(),
            others,
        })
    }

    /// Takes from a run whatever the user has not given, and gives its energies.
    fn adopt(&mut self, run: RunBands, context: &Context) -> Result<States<f64>> {
        if let Some(Either::Second(Open(dos))) = &self.dos {
            run.check_density(dos, context);
        }
        self.path = self.path.take().or(run.path);
        if self.path.is_none() {
            context.warn("the run's k-points follow no path, so they are drawn in their order");
        }
        let [valence, conduction] =
            [run.valence, run.conduction].map(|edge| edge.map(|Open(edge)| edge.energy));
        self.fermi_energy = self.fermi_energy.or(run.zero);
        if let Some(fermi_energy) = self.fermi_energy {
            let zero = *self.zero.get_or_insert(fermi_energy);
            let levels = || run.energies.elements().iter().copied();
            let low = levels().fold(f64::INFINITY, f64::min) - 0.1 * REACH;
            let high = levels().fold(low, f64::max) + 0.1 * REACH;
            let low = low.max(valence.unwrap_or(fermi_energy) - REACH);
            let high = high.min(conduction.unwrap_or(fermi_energy) + REACH);
            self.y_range = self
                .y_range
                .or((low < high).then_some([low - zero, high - zero]));
        }
        if self.y_label == DEFAULT_LABEL {
            let is_from_fermi = self.zero.is_some() && self.zero == self.fermi_energy;
            self.y_label = if is_from_fermi {
                "Energy from the Fermi level (eV)"
            } else {
                "Energy (eV)"
            }
            .into();
        }
        self.dos = match self.dos.take() {
            None => run
                .dos
                .filter(|Open(dos)| dos.is_of_grid)
                .map(Either::Second),
            Some(Either::First(true)) => run.dos.map(Either::Second).or(Some(Either::First(true))),
            given => given,
        };

        if let Some(axis) = self.spin.take() {
            ensure!(self.values.is_none(), "give either `spin` or `values`");
            let missing = "the run has no spins: those need spinors, with their wave functions or projections";
            self.values = Some(Either::Second(
                run.spins.ok_or_else(|| Error::new(missing)).at("spin")?,
            ));
            self.component = Some(axis as usize);
            self.values_range = self.values_range.or(Some([-1.0, 1.0]));
            if self.values_label.is_empty() {
                self.values_label = format!("⟨σ{}⟩", axis.word());
            }
        }
        let is_coloured = self.values.is_some() || self.categories.is_some();
        if self.weights.is_none() && (self.orbitals.is_some() || !is_coloured) {
            self.weights = run.projections.map(Either::Second);
            let Map(sets) = run.orbital_sets.unwrap_or(Map(Vec::new()));
            self.orbitals = match self.orbitals.take() {
                None => self.weights.is_some().then_some(Either::First(Map(sets))),
                Some(Either::Second(names)) => {
                    Some(Either::First(chosen_sets(sets, &names).at("orbitals")?))
                }
                given => given,
            };
        }
        Ok(States::of_array(run.energies, true))
    }

    /// The number of each state of a subject with these `channels`.
    fn values(&mut self, channels: usize) -> Result<Option<States<f64>>> {
        ensure!(
            self.spin.is_none(),
            "`spin` needs a `run`; for a model, give its spins as `values`"
        );
        match self.values.take() {
            Some(Either::Second(array))
                if self.component.is_some() || array.shape()[0] != channels =>
            {
                let component = self.component.unwrap_or(0);
                States::of_array(array, false)
                    .component(component)
                    .map(Some)
                    .at("component")
            }
            values => {
                ensure!(
                    self.component.is_none(),
                    "`component` needs `values` of the shape [k, band, component]"
                );
                Ok(values.map(States::of))
            }
        }
    }

    fn density(&mut self) -> Result<Option<DensityPanel>> {
        let dos = match self.dos.take() {
            None | Some(Either::First(false)) => return Ok(None),
            Some(Either::First(true)) => {
                bail!("there is no run with a density of states; give that of a run on a grid")
            }
            Some(Either::Second(Open(dos))) => dos,
        };
        let total = match dos.total {
            Either::First(values) => Array::new([1, values.len()], values),
            Either::Second(channels) => channels,
        };
        let parts = dos.projected.map_or(Vec::new(), |Map(parts)| parts);
        DensityPanel::new(dos.energies, total, parts).map(Some)
    }
}

/// The sets of a run that have these `names`.
fn chosen_sets(sets: Vec<(String, Range)>, names: &[String]) -> Result<Map<Range>> {
    let find = |name: &String| {
        let known = sets.iter().map(|(known, _)| known.as_str());
        let found = sets.iter().find(|(known, _)| known == name).cloned();
        found.ok_or_else(|| match sets.is_empty() {
            true => Error::new("the run has no projections on orbitals"),
            false => Error::new(seitz_sdk::unknown_name("set of orbitals", name, known)),
        })
    };
    names.iter().map(find).collect::<Result<_>>().map(Map)
}

/// Each channel with its name in a legend.
fn named_channels(energies: States<f64>, name: &str) -> Sets {
    let count = energies.shape[0];
    let name = |channel: usize| match count {
        1 => name.to_string(),
        2 => format!("{name} spin {}", ["up", "down"][channel])
            .trim()
            .into(),
        _ => format!("{name} channel {channel}").trim().into(),
    };
    (0..count).map(name).zip(energies.channels()).collect()
}

/// Brings the data of the subject's states onto the path, and into the order of the curves.
struct Alignment {
    points: Option<Vec<usize>>,
    order: Option<States<i64>>,
    shape: [usize; 3],
}

impl Alignment {
    fn apply<T: Clone>(&self, states: States<T>) -> Result<States<T>> {
        let states = states.on(self.points.as_deref())?;
        ensure!(
            states.shape == self.shape,
            "its shape [channel, k, band] is {:?}, which does not fit the energies' {:?}",
            states.shape,
            self.shape
        );
        states.in_order(self.order.as_ref())
    }
}

impl Operation for Bands {
    const NAME: &str = "plot.bands";
    const VERSION: i64 = 4;
    type Output = Drawn;

    fn run(mut self, context: &Context) -> Result<Drawn> {
        let is_run = self.run.is_some();
        let Layers {
            subject,
            name,
            others,
        } = self.layers(context)?;
        let points = self.path.as_mut().and_then(|Open(path)| path.points.take());
        let subject = subject.on(points.as_deref()).at("energies")?;
        let order = self
            .order
            .take()
            .map(|order| States::of(order).on(points.as_deref()));
        let alignment = Alignment {
            order: order.transpose().at("order")?,
            shape: subject.shape,
            points,
        };
        let [channels, rows, bands] = subject.shape;
        let mut sets = named_channels(alignment.apply(subject)?, &name);
        for (name, set) in others {
            let set = States::of_array(set, false).on(alignment.points.as_deref());
            sets.extend(named_channels(set.at("energies")?, &name));
        }

        let mut options = BandOptions::default();
        options.channels = channels;
        options.zero = self.zero.unwrap_or(0.0);
        options.density = self.density().at("dos")?;
        options.legend = Some(self.legend);
        options.is_projected = is_run;
        if let Some(values) = self.values(channels)? {
            options.values = Some(alignment.apply(values).at("values")?.items);
        }
        options.values_label = self.values_label;
        options.values_range = self.values_range;
        if let Some(names) = self.categories {
            let names = States::of_lists(match names {
                Either::First(one) => vec![one],
                Either::Second(channels) => channels,
            });
            options.categories = Some(
                names
                    .and_then(|names| alignment.apply(names))
                    .at("categories")?
                    .items,
            );
        }

        let weights = self.weights.map(|weights| {
            let weights = alignment.apply(match weights {
                Either::First(one) => States::of_array(one, false),
                Either::Second(channels) => States::of_array(channels, true),
            })?;
            Ok::<_, Error>(Array::new(
                [channels * rows, bands, weights.width()],
                weights.items,
            ))
        });
        let orbitals = match self.orbitals {
            Some(Either::Second(_)) => {
                bail!("`orbitals` can be a list of names only for a `run` with its own projections")
            }
            Some(Either::First(Map(sets))) => Some(Map(sets
                .into_iter()
                .map(|(name, Range(own))| (name, own))
                .collect())),
            None => None,
        };
        let label = |Open(Label { k, energy, label })| seitz_figures::Label { k, energy, label };
        let bands = seitz_figures::Bands {
            energies: match sets.len() == 1 && name.is_empty() {
                true => Either::First(sets.remove(0).1),
                false => Either::Second(Map(sets)),
            },
            path: self.path.map(Path::plain),
            labels: self
                .labels
                .map(|labels| labels.into_iter().map(label).collect()),
            weights: weights.transpose().at("weights")?,
            orbitals,
            fermi_energy: self.fermi_energy,
            y_range: self.y_range,
            y_label: self.y_label,
            size: self.size,
            title: self.title.as_slice().join(" "),
        };
        bands.warn_of_stray_labels(context);
        let draw = |size: Option<[f64; 2]>, context: &Context| {
            let mut sized = bands.clone();
            sized.size = size.map_or(bands.size, |size| size.map(|length| length as usize));
            sized.draw_with(options.clone(), context)
        };
        Drawn::of(drawn_at(self.width, context, draw)?, self.format)
    }
}
