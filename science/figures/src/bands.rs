//! Band plots.

mod curves;
mod density;
mod labels;
mod shares;
mod tints;

pub use density::DensityPanel;
pub use labels::Label;

use crate::axes::{Axis, Scale};
use crate::canvas::{Anchor, Canvas, FAINT, INK, Point, Stroke};
use crate::figure::Figure;
use crate::frame::{Frame, LegendPlace, SMALL_FONT, legend_entry};
use crate::map::draw_colour_bar;
use crate::{irreps, path};
use curves::{Curves, DISC};
use itertools::Itertools;
use seitz_base::{Array, At, Context, Either, Map, Result, bail, ensure};
use seitz_brillouin::Path;
use tints::Tints;

/// The SVG of so many points takes about 50 MB, and of so many discs about 15.
const MAX_POINTS: usize = 4_000_000;
const MAX_DISCS: usize = 400_000;
/// Bands that have fewer pixels of height each are drawn thin.
const CROWDED: usize = 30;

/// Bands along a path.
#[derive(Clone, Debug)]
pub struct Bands {
    /// [k, band]; or several sets of bands by name, of which the later ones are dashed.
    pub energies: Either<Array<f64, 2>, Map<Array<f64, 2>>>,
    /// The path, from `kgrid.path`; without it the points are evenly spaced.
    pub path: Option<Path>,
    /// Labels for levels, as `tb.irreps` gives them.
    pub labels: Option<Vec<Label>>,
    /// [k, band, orbital]: the weights of the first set's states, which are drawn as discs.
    pub weights: Option<Array<f64, 3>>,
    /// The orbitals whose weights add up to each colour, by name; by default each is its own.
    pub orbitals: Option<Map<Vec<i64>>>,
    /// Where to draw a horizontal line.
    pub fermi_energy: Option<f64>,
    /// The least and greatest energy shown; by default those of the first set.
    pub y_range: Option<[f64; 2]>,
    /// The energy axis's label.
    pub y_label: String,
    /// The width and height of the plot's box, in pixels.
    pub size: [usize; 2],
    /// The heading.
    pub title: String,
}

/// What a band plot can show besides.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BandOptions {
    /// How many of the first sets are the spin channels of one calculation, if more than one is. The weights then
    /// have the rows of each in turn, and `values` and `categories` are in the order [channel, k, band].
    pub channels: usize,
    /// The energy that is put at 0. Only `y_range` is measured from it already.
    pub zero: f64,
    /// A number that colours each state.
    pub values: Option<Vec<f64>>,
    /// The label of the colour bar.
    pub values_label: String,
    /// The values at its ends.
    pub values_range: Option<[f64; 2]>,
    /// A name that colours each state. A corner of the path has its neighbours' colours.
    pub categories: Option<Vec<String>>,
    /// The density of states.
    pub density: Option<DensityPanel>,
    /// Whether the weights are a DFT code's projections, which miss part of each state. The largest in view then
    /// gets a full disc, and if there are more sets of orbitals than colours, the heaviest are shown.
    pub is_projected: bool,
    /// Where the legend is; by default beside the box.
    pub legend: Option<LegendPlace>,
}

/// A row of the legend.
enum Entry {
    Line(Stroke),
    Disc(&'static str),
    /// A line whose name may be an irrep's.
    Category(&'static str),
}

impl Bands {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        self.draw_with(BandOptions::default(), &Context::serial())
    }

    /// The figure with more in it. A warning says what found no room.
    pub fn draw_with(mut self, mut options: BandOptions, context: &Context) -> Result<Figure> {
        self.measure_from_zero(&mut options)?;
        let mut curves = self.curves(options.channels.max(1))?;
        let [x, y] = self.axes(&curves)?;
        let shown = curves.levels().map(|energy| y.shows(energy)).collect_vec();
        // Bands out of view do not crowd those in it.
        if shown.iter().filter(|&&shown| shown).count() / curves.distances.len()
            > self.size[1] / CROWDED
        {
            curves.line_width = 0.8;
        }
        curves.shares = shares::of(
            self.weights.as_ref(),
            self.orbitals.as_ref(),
            &curves,
            &shown,
            options.is_projected,
            context,
        )?;
        self.tint(&mut curves, &options, &shown)?;
        let parts = shares::part_colours(&curves, options.density.as_ref(), &y, context);
        let place = options.legend.unwrap_or(LegendPlace::Right);
        let legend = match place {
            LegendPlace::None => Vec::new(),
            _ => self.legend(&curves, &parts),
        };

        let names = legend.iter().map(|(name, _)| name.clone()).collect_vec();
        let size = self.size.map(|length| length as f64);
        let (frame, mut canvas) = Frame::new(x, y, size, &self.title, place.beside(&names));
        ensure!(
            curves.disc_count(&frame) <= MAX_DISCS,
            "the weights give more than the limit of {MAX_DISCS} discs"
        );
        frame.draw(&mut canvas, |canvas| {
            let at_ticks = frame.x.ticks.iter().map(|tick| frame.vertical(tick.place));
            canvas.lines(at_ticks, Stroke::new(FAINT, 0.7));
            let fermi_level = self.fermi_energy.map(|energy| frame.horizontal(energy));
            canvas.lines(fermi_level, Stroke::new(INK, 0.8).dashed(true));
            curves.draw_discs(&frame, canvas);
            curves.draw_lines(&frame, canvas);
        });
        if let (Some(path), Some(labels)) = (&self.path, &self.labels) {
            let left_out = labels::draw(
                path,
                labels,
                options.categories.is_some(),
                &frame,
                &mut canvas,
            );
            if left_out > 0 {
                context.warn(format!(
                    "{left_out} levels have a dot but no room for their labels; give a larger `size` or `width`, or a narrower `y_range`"
                ));
            }
        }

        let [_, top] = frame.pixel(0.0, frame.y.range[1]);
        let density_frame = match &options.density {
            Some(density) => Some(density.draw(&parts, self.fermi_energy, &frame, &mut canvas)?),
            None => None,
        };
        let legend_frame = density_frame
            .filter(|_| place == LegendPlace::Right)
            .unwrap_or(frame);
        let corner = legend_frame.begin_legend(place, &names, &mut canvas);
        draw_legend(&legend, corner, &mut canvas);
        if let Some(scale) = curves.tints.as_ref().and_then(|tints| tints.scale.as_ref()) {
            let corner = [canvas.size[0], top];
            draw_colour_bar(&mut canvas, corner, size[1], scale, &options.values_label)?;
        }
        Ok(Figure(canvas))
    }

    /// Subtracts the zero from every energy.
    fn measure_from_zero(&mut self, options: &mut BandOptions) -> Result<()> {
        let zero = options.zero;
        ensure!(zero.is_finite(), "`zero` must be a finite number");
        let sets = match &mut self.energies {
            Either::First(one) => vec![one],
            Either::Second(Map(named)) => named.iter_mut().map(|(_, set)| set).collect(),
        };
        for set in sets {
            *set = Array::new(
                set.shape(),
                set.elements().iter().map(|energy| energy - zero).collect(),
            );
        }
        let labelled = self
            .labels
            .iter_mut()
            .flatten()
            .map(|label| &mut label.energy);
        let of_density = options
            .density
            .iter_mut()
            .flat_map(|density| &mut density.energies);
        for energy in labelled.chain(of_density).chain(&mut self.fermi_energy) {
            *energy -= zero;
        }
        Ok(())
    }

    /// Gives the states the colours of their values or their categories.
    fn tint(&self, curves: &mut Curves, options: &BandOptions, shown: &[bool]) -> Result<()> {
        let check = |count: usize| {
            ensure!(
                count == shown.len(),
                "it needs one entry for each of the {} states",
                shown.len()
            );
            Ok(())
        };
        curves.tints = match (&options.values, &options.categories) {
            (None, None) => None,
            (Some(_), Some(_)) => bail!("give either `values` or `categories`"),
            (Some(values), None) => {
                check(values.len()).at("values")?;
                Some(Tints::of_values(values, shown, options.values_range).at("values")?)
            }
            (None, Some(names)) => {
                check(names.len()).at("categories")?;
                let corners = self
                    .path
                    .iter()
                    .flat_map(|path| &path.ticks)
                    .map(|tick| tick.index)
                    .collect_vec();
                for &corner in &corners {
                    curves.is_apart[corner] = true;
                }
                // A band just out of view may still reach into it.
                let bands = curves.sets[0].shape()[1];
                let is_near = |state: usize| {
                    let around = [state.saturating_sub(bands), state, state + bands];
                    around.iter().any(|&other| shown.get(other) == Some(&true))
                };
                let is_drawn =
                    |state: usize| is_near(state) && !curves.is_apart[curves.point_of(state)];
                let drawn = (0..shown.len()).map(is_drawn).collect_vec();
                let line_of = |state| {
                    corners
                        .iter()
                        .filter(|&&corner| corner < curves.point_of(state))
                        .count()
                };
                Some(Tints::of_names(names, &drawn, line_of).at("categories")?)
            }
        };
        Ok(())
    }

    /// The sets that have names, the shares, the density's other `parts`, and the categories.
    fn legend(&self, curves: &Curves, parts: &[(String, &'static str)]) -> Vec<(String, Entry)> {
        let mut legend = Vec::new();
        if let Either::Second(Map(named)) = &self.energies {
            let sets = named.iter().enumerate();
            legend.extend(
                sets.map(|(set, (name, _))| (name.clone(), Entry::Line(curves.stroke(set)))),
            );
        }
        for (index, (name, colour)) in parts.iter().enumerate() {
            let entry = match index < curves.shares.len() {
                true => Entry::Disc(colour),
                false => Entry::Line(Stroke::new(colour, 1.2)),
            };
            legend.push((name.clone(), entry));
        }
        let categories = curves.tints.iter().flat_map(|tints| &tints.legend);
        legend.extend(categories.map(|(name, colour)| (name.clone(), Entry::Category(colour))));
        legend
    }

    /// Warns of labels that [`draw`](Self::draw) leaves out since they are at no point of the path.
    pub fn warn_of_stray_labels(&self, context: &Context) {
        let (Some(path), Some(labels)) = (&self.path, &self.labels) else {
            return;
        };
        let is_stray = |label: &&Label| !path.kpoints.rows().any(|k| label.is_at(k));
        if let Some(stray) = labels.iter().find(is_stray) {
            context.warn(format!(
                "labels at a k that is not on the path, such as {:?}, are left out",
                stray.k
            ));
        }
    }

    /// Checks the data.
    fn curves(&self, channels: usize) -> Result<Curves<'_>> {
        let sets = match &self.energies {
            Either::First(one) => vec![one],
            Either::Second(Map(named)) => named.iter().map(|(_, set)| set).collect(),
        };
        let [points, bands] = sets.first().map_or([0; 2], |set| set.shape());
        let distances = match &self.path {
            Some(path) => path::check(path)
                .at("path")
                .map(|()| path.distances.clone())?,
            None => (0..points).map(|index| index as f64).collect(),
        };
        ensure!(
            !sets.is_empty() && distances.first() < distances.last(),
            "bands need a path of some length"
        );
        ensure!(
            sets.iter().all(|set| set.shape()[0] == distances.len()),
            "the energies need one row for each of the path's {} points",
            distances.len()
        );
        ensure!(
            sets.iter().map(|set| set.elements().len()).sum::<usize>() <= MAX_POINTS,
            "the bands have more than the limit of {MAX_POINTS} points"
        );
        ensure!(
            self.size.iter().all(|length| (40..=4000).contains(length)),
            "`size` is from 40 to 4000 pixels each way"
        );
        ensure!(
            self.labels.is_none() || self.path.is_some(),
            "`labels` need the `path`, to find their points on"
        );
        ensure!(
            sets.get(..channels)
                .is_some_and(|own| own.iter().all(|set| set.shape() == [points, bands])),
            "the {channels} channels need energies of one shape"
        );
        Ok(Curves {
            sets,
            channels,
            is_apart: vec![false; distances.len()],
            distances,
            shares: Vec::new(),
            tints: None,
            line_width: 1.5,
        })
    }

    /// The axis along the path, and that of the energy.
    fn axes(&self, curves: &Curves) -> Result<[Axis; 2]> {
        let range = [
            curves.distances[0],
            curves.distances[curves.distances.len() - 1],
        ];
        let x = match &self.path {
            Some(path) => Axis {
                range,
                ticks: path::ticks(path),
                label: String::new(),
            },
            None => Axis::linear(range, "k-point")?,
        };
        let levels = curves
            .levels()
            .filter_map(|energy| Scale::Linear.place(energy));
        let y = Axis::spanning(levels, Scale::Linear, self.y_range, self.y_label.clone())
            .at("y_range")?;
        Ok([x, y])
    }
}

fn draw_legend(legend: &[(String, Entry)], corner: Point, canvas: &mut Canvas) {
    for (row, (name, entry)) in legend.iter().enumerate() {
        let plain_name = if matches!(entry, Entry::Category(_)) {
            ""
        } else {
            name
        };
        let [from, [x, y]] = legend_entry(canvas, corner, row, plain_name);
        match *entry {
            Entry::Line(stroke) => canvas.line(from, [x, y], stroke),
            Entry::Disc(colour) => canvas.dots([([x - DISC, y], DISC)], colour),
            Entry::Category(colour) => {
                canvas.line(from, [x, y], Stroke::new(colour, 2.0));
                canvas.markup(
                    [x + 6.0, y],
                    &irreps::typeset(name, SMALL_FONT),
                    SMALL_FONT,
                    Anchor::Start,
                );
            }
        }
    }
}
