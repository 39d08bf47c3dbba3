//! Band plots.

use crate::axes::{Axis, Frame, Scale};
use crate::canvas::{Anchor, COLOURS, Canvas, FAINT, INK, Stroke};
use crate::figure::Figure;
use itertools::Itertools;
use seitz_base::{Array, At, Either, Map, Result, ensure};
use seitz_brillouin::Path;
use seitz_math::fixed;

const MAX_POINTS: usize = 4_000_000;
/// A label belongs to a point of the path whose k is this near to its own.
const SAME_K: f64 = 1e-3;

/// The radius of the disc for a weight of 1, in pixels, and the weight whose disc would be too small to see.
const DISC: f64 = 4.5;
const UNSEEN: f64 = 0.05;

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

pub fn check(path: &Path) -> Result<()> {
    let count = path.distances.len();
    ensure!(
        path.kpoints.shape()[0] == count && path.distances.is_sorted(),
        "it needs one distance for each point, ascending"
    );
    ensure!(
        path.ticks.iter().all(|tick| tick.index < count),
        "a tick's index is past its last point"
    );
    Ok(())
}

/// The two names at a jump share one tick.
pub fn ticks(path: &Path) -> Vec<(f64, String)> {
    let places = path
        .ticks
        .iter()
        .map(|tick| (path.distances[tick.index], &tick.label))
        .collect_vec();
    places
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, same.iter().map(|tick| tick.1).dedup().join("|")))
        .collect()
}

fn annotate(path: &Path, labels: &[Label], frame: &Frame, canvas: &mut Canvas) {
    /// The height of a line of labels.
    const LINE: f64 = 14.0;
    const SIZE: f64 = 11.5;
    let points = path
        .kpoints
        .rows()
        .zip(&path.distances)
        .dedup()
        .collect_vec();
    for (at, &(k, &distance)) in points.iter().enumerate() {
        let is_here = |label: &&Label| {
            fixed::norm::<3>(&fixed::subtract(
                &fixed::padded_vector(&label.k),
                &fixed::padded_vector(k),
            )) < SAME_K
        };
        // Before a jump, as at the last point, the labels go to the left.
        let at_end = points.get(at + 1).is_none_or(|next| *next.1 == distance);
        let mut free = f64::INFINITY;
        let here = labels
            .iter()
            .filter(is_here)
            .filter(|label| (frame.y.range[0]..=frame.y.range[1]).contains(&label.energy));
        for label in here.sorted_by(|a, b| a.energy.total_cmp(&b.energy)) {
            let [x, y] = frame.pixel(distance, label.energy);
            free = (free - LINE).min(y);
            canvas.dots([([x, y], 2.2)], INK);
            canvas.markup(
                [x + if at_end { -6.0 } else { 6.0 }, free],
                &crate::irreps::typeset(&label.label, SIZE),
                SIZE,
                if at_end { Anchor::End } else { Anchor::Start },
            );
        }
    }
}

/// For each named set of orbitals, its weight by k and band.
fn shares(
    weights: &Array<f64, 3>,
    orbitals: Option<Map<Vec<i64>>>,
    levels: [usize; 2],
) -> Result<Vec<(String, Vec<f64>)>> {
    const MAX_DISCS: usize = 400_000;
    let [points, bands, count] = weights.shape();
    ensure!(
        [points, bands] == levels && count > 0,
        "`weights` has the shape {:?}, which does not fit the energies' {levels:?}",
        weights.shape()
    );
    let Map(sets) = orbitals.unwrap_or_else(|| {
        Map((0..count as i64)
            .map(|at| (format!("orbital {at}"), vec![at]))
            .collect())
    });
    ensure!(
        sets.len() <= COLOURS.len(),
        "there are {} colours; sort the orbitals into as many sets with `orbitals`",
        COLOURS.len()
    );
    ensure!(
        points * bands * sets.len() <= MAX_DISCS,
        "the weights give more than the limit of {MAX_DISCS} discs"
    );
    let share = |(name, own): (String, Vec<i64>)| {
        let fits = own
            .iter()
            .all(|orbital| (0..count as i64).contains(orbital));
        ensure!(
            fits,
            "`{name}` names an orbital that is not among the {count}, counted from 0"
        );
        Ok((
            name,
            weights
                .elements()
                .chunks(count)
                .map(|all| own.iter().map(|&at| all[at as usize]).sum())
                .collect(),
        ))
    };
    sets.into_iter().map(share).collect()
}

impl Bands {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        let (sets, legend) = match self.energies {
            Either::First(one) => (vec![one], Vec::new()),
            Either::Second(Map(named)) => named.into_iter().map(|(name, set)| (set, name)).unzip(),
        };
        let path = self.path;
        path.iter().try_for_each(check).at("path")?;
        let distances = path.as_ref().map_or(
            (0..sets.first().map_or(0, |set| set.shape()[0]))
                .map(|index| index as f64)
                .collect(),
            |path| path.distances.clone(),
        );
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
            self.labels.is_none() || path.is_some(),
            "`labels` need the `path`, to find their points on"
        );

        ensure!(
            self.orbitals.is_none() || self.weights.is_some(),
            "`orbitals` need the `weights`, from tb.bands"
        );
        let shares = self.weights.map_or(Ok(Vec::new()), |weights| {
            shares(&weights, self.orbitals, sets[0].shape())
        })?;

        let range = [distances[0], distances[distances.len() - 1]];
        let x = match &path {
            Some(path) => Axis {
                range,
                ticks: ticks(path),
                label: String::new(),
            },
            None => Axis::spanning(
                range.into_iter(),
                Scale::Linear,
                Some(range),
                "k-point".into(),
            )?,
        };
        let levels = sets[0]
            .elements()
            .iter()
            .filter_map(|&energy| Scale::Linear.place(energy));
        let y = Axis::spanning(levels, Scale::Linear, self.y_range, self.y_label).at("y_range")?;

        let names = legend
            .iter()
            .chain(shares.iter().map(|share| &share.0))
            .cloned()
            .collect_vec();
        let (frame, mut canvas) = Frame::new(
            x,
            y,
            self.size.map(|length| length as f64),
            &self.title,
            &names,
        );
        let width = if sets[0].shape()[1] > self.size[1] / 30 {
            0.8
        } else {
            1.5
        };
        let stroke = |set: usize| match shares.len() {
            0 => Stroke::new(COLOURS[set % COLOURS.len()], width).dashed(set > 0),
            _ => Stroke::new(INK, 0.6).dashed(set > 0),
        };
        let indices = (0..distances.len()).collect_vec();
        frame.draw(&mut canvas, |canvas| {
            canvas.lines(
                frame
                    .x
                    .ticks
                    .iter()
                    .map(|tick| frame.y.range.map(|y| frame.pixel(tick.0, y))),
                Stroke::new(FAINT, 0.7),
            );
            canvas.lines(
                self.fermi_energy
                    .map(|level| frame.x.range.map(|x| frame.pixel(x, level))),
                Stroke::new(INK, 0.8).dashed(true),
            );
            // At each point the largest disc comes first, so that it hides no other.
            for (rank, ((_, weights), colour)) in
                (0..shares.len()).cartesian_product(shares.iter().zip(COLOURS))
            {
                let larger = |at: usize| {
                    shares
                        .iter()
                        .filter(|(_, other)| other[at] > weights[at])
                        .count()
                };
                let bands = sets[0].shape()[1];
                let levels = sets[0].elements().iter().enumerate();
                let seen = levels.filter(|&(at, level)| {
                    weights[at] > UNSEEN
                        && larger(at) == rank
                        && (frame.y.range[0]..=frame.y.range[1]).contains(level)
                });
                canvas.pale_dots(
                    seen.map(|(at, &level)| {
                        (
                            frame.pixel(distances[at / bands], level),
                            DISC * weights[at].min(1.0),
                        )
                    }),
                    colour,
                );
            }
            for (index, set) in sets.iter().enumerate() {
                let bands = set.shape()[1];
                let frame = &frame;
                let distances = &distances;
                let runs = (0..bands).cartesian_product(
                    indices
                        .chunk_by(|&a, &b| distances[a] < distances[b])
                        .collect_vec(),
                );
                canvas.lines(
                    runs.map(|(band, run)| {
                        run.iter().map(move |&at| {
                            frame.pixel(distances[at], set.elements()[at * bands + band])
                        })
                    }),
                    stroke(index),
                );
            }
        });
        path.iter().for_each(|path| {
            annotate(
                path,
                self.labels.as_deref().unwrap_or_default(),
                &frame,
                &mut canvas,
            )
        });
        for (row, name) in legend.iter().enumerate() {
            let [from, to] = frame.legend(&mut canvas, row, name);
            canvas.line(from, to, stroke(row));
        }
        for (row, ((name, _), colour)) in shares.iter().zip(COLOURS).enumerate() {
            let [_, end] = frame.legend(&mut canvas, legend.len() + row, name);
            canvas.dots([([end[0] - DISC, end[1]], DISC)], colour);
        }
        Ok(Figure(canvas))
    }
}
