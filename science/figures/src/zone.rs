//! The first Brillouin zone.

use crate::bands::check;
use crate::canvas::{Anchor, COLOURS, Canvas, INK, Stroke};
use crate::figure::Figure;
use crate::view::View;
use itertools::Itertools;
use seitz_base::{Array, At, Result, ensure};
use seitz_brillouin::{Path, zone_edges};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{self, Rows};
use seitz_symmetry::Lattice;

const SIDE: f64 = 420.0;
const MAX_POINTS: usize = 200_000;
/// A direction on no common mirror. The wedge around it is seen from its side.
const WEDGE: [f64; 3] = [0.13, 1.0, 0.47];

/// The first Brillouin zone, with points or a path.
#[derive(Clone, Debug)]
pub struct Zone {
    /// A lattice of up to three dimensions.
    pub lattice: Lattice,
    /// Fractional points to mark.
    pub kpoints: Option<Array<f64, 2>>,
    /// Their weights, which the marks' areas follow.
    pub weights: Option<Vec<f64>>,
    /// A path, from `kgrid.path`.
    pub path: Option<Path>,
    /// Rotations of the lattice, which act on its rows. The marks are moved by them into one wedge.
    pub wedge: Vec<Rows<i64>>,
    /// The heading.
    pub title: String,
}

impl Zone {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        let lattice = self.lattice;
        let edges = zone_edges(&lattice)?;
        let dimension = lattice.dimension();
        let reciprocal = lattice.reciprocal();

        let cartesian = |points: &Array<f64, 2>| {
            ensure!(
                points.shape()[0] <= MAX_POINTS,
                "there are more than the limit of {MAX_POINTS} points"
            );
            ensure!(
                points.shape()[0] == 0 || points.shape()[1] == dimension,
                "a point has {} components, but the lattice has dimension {dimension}",
                points.shape()[1]
            );
            Ok(points
                .rows()
                .map(|k| fixed::padded_vector(&seitz_math::rows::row_times(k, &reciprocal)))
                .collect_vec())
        };
        let axes: Matrix<f64> = fixed::padded(&reciprocal);
        let to_fractional = rows::invert(lattice.rows())?.0;
        let turn = |rotation: &Rows<i64>| {
            fixed::padded(&rows::multiply(
                &rows::multiply(&to_fractional, &rows::floats(rotation)),
                lattice.rows(),
            ))
        };
        let turns: Vec<Matrix<f64>> = self.wedge.iter().map(turn).collect();
        let in_wedge = |k: [f64; 3]| {
            let images = turns.iter().map(|turn| fixed::row_times(&k, turn));
            images
                .max_by(|a, b| fixed::dot(a, &WEDGE).total_cmp(&fixed::dot(b, &WEDGE)))
                .unwrap_or(k)
        };
        let marks = self
            .kpoints
            .as_ref()
            .map_or(Ok(Vec::new()), cartesian)
            .at("kpoints")?;
        let marks = marks.into_iter().map(in_wedge).collect_vec();
        let route = self
            .path
            .as_ref()
            .map_or(Ok(Vec::new()), |path| {
                check(path).and_then(|()| cartesian(&path.kpoints))
            })
            .at("path")?;
        let weights = self.weights.unwrap_or(vec![1.0; marks.len()]);
        ensure!(
            weights.len() == marks.len() && weights.iter().all(|weight| *weight > 0.0),
            "give one positive weight for each of the {} points",
            marks.len()
        );

        let top = if self.title.is_empty() { 0.0 } else { 22.0 };
        // Each axis runs from Γ through the zone's face, and a little beyond.
        let radius = edges
            .iter()
            .map(|edge| fixed::norm::<3>(&edge.0[0]))
            .fold(0.0, f64::max);
        let along =
            |axis: &[f64; 3], length: f64| axis.map(|x| x * length / fixed::norm::<3>(axis));
        let exit = |axis: &[f64; 3]| {
            edges
                .iter()
                .flat_map(|edge| edge.0)
                .map(|corner| fixed::dot(&corner, &along(axis, 1.0)))
                .fold(0.0, f64::max)
        };
        let tips = axes[..dimension]
            .iter()
            .map(|axis| along(axis, exit(axis) + 0.35 * radius))
            .collect_vec();
        let everything = edges
            .iter()
            .flat_map(|edge| edge.0)
            .chain(marks.iter().chain(&route).chain(&tips).copied())
            .collect_vec();
        let view = View::fitting(
            &everything,
            dimension,
            [SIDE / 2.0, top + SIDE / 2.0],
            0.86 * SIDE,
        );
        let mut canvas = Canvas::new([SIDE, top + SIDE]);
        canvas.title(&self.title);
        let is_hidden = |faces: &[[f64; 3]]| {
            dimension == 3 && faces.iter().all(|normal| view.depth(normal) < 0.0)
        };
        let outline = |hidden| {
            edges
                .iter()
                .filter(move |edge| is_hidden(&edge.1) == hidden)
                .map(|edge| edge.0.map(|end| view.pixel(&end)))
        };
        canvas.lines(outline(true), Stroke::new("#8a9096", 0.8).dashed(true));
        for (tip, name) in tips.iter().zip(["b₁", "b₂", "b₃"]) {
            let from = view.pixel(&[0.0; 3]);
            let to = view.pixel(tip);
            let beyond = 11.0 / (to[0] - from[0]).hypot(to[1] - from[1]).max(1.0);
            canvas.arrow(from, to, Stroke::new("#6a7076", 1.2));
            canvas.text(
                [0, 1].map(|i| to[i] + beyond * (to[i] - from[i])),
                name,
                13.0,
                Anchor::Middle,
            );
        }
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let radius = (40.0 / (marks.len() as f64).sqrt()).clamp(1.0, 4.0);
        canvas.dots(
            marks.iter().zip(&weights).map(|(k, weight)| {
                (
                    view.pixel(k),
                    (radius * (weight / heaviest).sqrt()).max(0.35 * radius),
                )
            }),
            COLOURS[0],
        );
        canvas.lines(outline(false), Stroke::new(INK, 1.2));
        if let Some(path) = &self.path {
            let points = path.distances.iter().zip(&route).collect_vec();
            canvas.lines(
                points
                    .chunk_by(|a, b| a.0 < b.0)
                    .map(|run| run.iter().map(|(_, k)| view.pixel(k))),
                Stroke::new(COLOURS[1], 1.8),
            );
            for tick in path.ticks.iter().unique_by(|tick| &tick.label) {
                let [x, y] = view.pixel(&route[tick.index]);
                canvas.dots([([x, y], 3.2)], COLOURS[1]);
                canvas.text([x + 5.0, y - 9.0], &tick.label, 13.0, Anchor::Start);
            }
        }
        Ok(Figure(canvas))
    }
}
