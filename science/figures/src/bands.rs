//! Band plots.

use crate::axes::{Axis, Scale};
use crate::canvas::{Anchor, COLOURS, Canvas, FAINT, INK, Stroke};
use crate::figure::Figure;
use crate::frame::Frame;
use crate::{irreps, path};
use itertools::{Itertools, iproduct};
use seitz_base::{Array, At, Context, Either, Map, Result, ensure};
use seitz_brillouin::Path;
use seitz_math::fixed;

/// The SVG of so many points takes about 50 MB, and of so many discs about 15.
const MAX_POINTS: usize = 4_000_000;
const MAX_DISCS: usize = 400_000;
/// A label belongs to a point of the path whose k is this near to its own.
const SAME_K: f64 = 1e-3;
/// The radius of the disc for a weight of 1, in pixels.
const DISC: f64 = 4.5;
/// The disc of a smaller weight would be too small to see.
const UNSEEN: f64 = 0.05;
/// Bands that have fewer pixels of height each are drawn thin.
const CROWDED: usize = 30;

/// The name of a level.
#[derive(Clone, Debug)]
pub struct Label {
    /// A point of the path.
    pub k: Vec<f64>,
    /// The level's energy.
    pub energy: f64,
    /// Its irreps.
    pub label: String,
}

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

/// The weight of one set of orbitals.
struct Share {
    name: String,
    /// By k and band.
    weights: Vec<f64>,
}

/// The data of a plot, once they are seen to fit each other.
struct Curves<'a> {
    /// Each is [k, band].
    sets: Vec<&'a Array<f64, 2>>,
    /// Of each k along the path.
    distances: Vec<f64>,
    /// Of the first set's states.
    shares: Vec<Share>,
    line_width: f64,
}

impl Label {
    fn is_at(&self, k: &[f64]) -> bool {
        let offset: [f64; 3] =
            fixed::subtract(&fixed::padded_vector(&self.k), &fixed::padded_vector(k));
        fixed::norm(&offset) < SAME_K
    }
}

impl Bands {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        let curves = self.curves()?;
        let set_names = match &self.energies {
            Either::First(_) => Vec::new(),
            Either::Second(Map(named)) => named.iter().map(|(name, _)| name.clone()).collect(),
        };
        let legend = set_names
            .iter()
            .chain(curves.shares.iter().map(|share| &share.name))
            .cloned()
            .collect_vec();
        let [x, y] = self.axes(&curves)?;
        let (frame, mut canvas) = Frame::new(
            x,
            y,
            self.size.map(|length| length as f64),
            &self.title,
            &legend,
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
            draw_labels(path, labels, &frame, &mut canvas);
        }
        curves.draw_legend(&set_names, &frame, &mut canvas);
        Ok(Figure(canvas))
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
    fn curves(&self) -> Result<Curves<'_>> {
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
        let line_width = if bands > self.size[1] / CROWDED {
            0.8
        } else {
            1.5
        };
        Ok(Curves {
            sets,
            distances,
            shares: self.shares([points, bands])?,
            line_width,
        })
    }

    /// The weight of each named set of orbitals, for energies of this `shape`.
    fn shares(&self, shape: [usize; 2]) -> Result<Vec<Share>> {
        let Some(weights) = &self.weights else {
            ensure!(
                self.orbitals.is_none(),
                "`orbitals` need the `weights`, from tb.bands"
            );
            return Ok(Vec::new());
        };
        let [points, bands, count] = weights.shape();
        ensure!(
            [points, bands] == shape && count > 0,
            "`weights` has the shape {:?}, which does not fit the energies' {shape:?}",
            weights.shape()
        );
        let sets = match &self.orbitals {
            Some(Map(sets)) => sets.clone(),
            None => (0..count as i64)
                .map(|orbital| (format!("orbital {orbital}"), vec![orbital]))
                .collect(),
        };
        ensure!(
            sets.len() <= COLOURS.len(),
            "there are {} colours; sort the orbitals into as many sets with `orbitals`",
            COLOURS.len()
        );
        ensure!(
            points * bands * sets.len() <= MAX_DISCS,
            "the weights give more than the limit of {MAX_DISCS} discs"
        );

        let mut shares = Vec::new();
        for (name, orbitals) in sets {
            ensure!(
                orbitals
                    .iter()
                    .all(|orbital| (0..count as i64).contains(orbital)),
                "`{name}` names an orbital that is not among the {count}, counted from 0"
            );
            let sum = |state: &[f64]| {
                orbitals
                    .iter()
                    .map(|&orbital| state[orbital as usize])
                    .sum()
            };
            shares.push(Share {
                name,
                weights: weights.elements().chunks(count).map(sum).collect(),
            });
        }
        Ok(shares)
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
        let levels = curves.sets[0]
            .elements()
            .iter()
            .filter_map(|&energy| Scale::Linear.place(energy));
        let y = Axis::spanning(levels, Scale::Linear, self.y_range, self.y_label.clone())
            .at("y_range")?;
        Ok([x, y])
    }
}

impl Curves<'_> {
    /// How a set is drawn. Beside discs, which have the colours, it is thin and black.
    fn stroke(&self, set: usize) -> Stroke {
        let stroke = match self.shares.is_empty() {
            true => Stroke::new(COLOURS[set % COLOURS.len()], self.line_width),
            false => Stroke::new(INK, 0.6),
        };
        stroke.dashed(set > 0)
    }

    /// Each band of each set, broken at the path's jumps.
    fn draw_lines(&self, frame: &Frame, canvas: &mut Canvas) {
        let stretches = path::stretches(&self.distances);
        for (index, set) in self.sets.iter().enumerate() {
            let bands = set.shape()[1];
            let pixel = |point: usize, band: usize| {
                frame.pixel(self.distances[point], set.elements()[point * bands + band])
            };
            let lines = iproduct!(0..bands, &stretches)
                .map(|(band, stretch)| stretch.clone().map(move |point| pixel(point, band)));
            canvas.lines(lines, self.stroke(index));
        }
    }

    /// A disc for each share of each state. Each state's largest comes first, so that it hides no other.
    fn draw_discs(&self, frame: &Frame, canvas: &mut Canvas) {
        let bands = self.sets[0].shape()[1];
        for (rank, (share, colour)) in
            iproduct!(0..self.shares.len(), self.shares.iter().zip(COLOURS))
        {
            let mut discs = Vec::new();
            for (state, (&energy, &weight)) in self.sets[0]
                .elements()
                .iter()
                .zip(&share.weights)
                .enumerate()
            {
                let larger_shares = self
                    .shares
                    .iter()
                    .filter(|other| other.weights[state] > weight)
                    .count();
                if larger_shares == rank && weight > UNSEEN && frame.y.shows(energy) {
                    discs.push((
                        frame.pixel(self.distances[state / bands], energy),
                        DISC * weight.min(1.0),
                    ));
                }
            }
            canvas.pale_dots(discs, colour);
        }
    }

    /// A line for each of the sets that have `names`, and then a disc for each share.
    fn draw_legend(&self, names: &[String], frame: &Frame, canvas: &mut Canvas) {
        for (set, name) in names.iter().enumerate() {
            let [from, to] = frame.legend(canvas, set, name);
            canvas.line(from, to, self.stroke(set));
        }
        for (index, (share, colour)) in self.shares.iter().zip(COLOURS).enumerate() {
            let [_, [x, y]] = frame.legend(canvas, names.len() + index, &share.name);
            canvas.dots([([x - DISC, y], DISC)], colour);
        }
    }
}

/// Marks each labelled level. Labels that would overlap are stacked upwards.
fn draw_labels(path: &Path, labels: &[Label], frame: &Frame, canvas: &mut Canvas) {
    /// In pixels: a line of labels, their letters, and the gap from the level's dot.
    const LINE: f64 = 14.0;
    const FONT: f64 = 11.5;
    const GAP: f64 = 6.0;
    let points = path
        .kpoints
        .rows()
        .zip(&path.distances)
        .dedup()
        .collect_vec();
    for (index, &(k, &distance)) in points.iter().enumerate() {
        // Before a jump, as at the last point, the labels go to the left.
        let ends_stretch = points
            .get(index + 1)
            .is_none_or(|(_, next)| **next == distance);
        let (offset, anchor) = if ends_stretch {
            (-GAP, Anchor::End)
        } else {
            (GAP, Anchor::Start)
        };
        let here = labels
            .iter()
            .filter(|label| label.is_at(k) && frame.y.shows(label.energy));
        let mut last_y = f64::INFINITY;
        for label in here.sorted_by(|a, b| a.energy.total_cmp(&b.energy)) {
            let [x, y] = frame.pixel(distance, label.energy);
            last_y = (last_y - LINE).min(y);
            canvas.dots([([x, y], 2.2)], INK);
            canvas.markup(
                [x + offset, last_y],
                &irreps::typeset(&label.label, FONT),
                FONT,
                anchor,
            );
        }
    }
}
