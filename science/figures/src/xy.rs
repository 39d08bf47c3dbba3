//! Plots of y against x.

use crate::axes::{Axis, Frame, Scale};
use crate::canvas::{COLOURS, INK, Point, Stroke};
use crate::figure::Figure;
use itertools::Itertools;
use seitz_base::{At, Map, Result, choice};

choice! {
    pub enum Style { Both = "both", Lines = "lines", Points = "points" }
}

/// Series of points.
#[derive(Clone, Debug)]
pub struct Xy {
    /// Each series by name, with its points as [`Scale::place`] puts them.
    pub series: Vec<(String, Vec<Point>)>,
    /// Horizontal lines to compare with, by name.
    pub levels: Map<f64>,
    /// Whether points are joined, marked, or both.
    pub style: Style,
    /// The x axis and the y axis.
    pub axes: [Wanted; 2],
    /// Whether a unit is as long along y as along x.
    pub equal_axes: bool,
    /// The heading.
    pub title: String,
}

/// What is wanted of an axis.
#[derive(Clone, Debug)]
pub struct Wanted {
    /// How values are placed along it.
    pub scale: Scale,
    /// The least and greatest value shown; by default those of the points.
    pub range: Option<[f64; 2]>,
    /// Its label.
    pub label: String,
}

/// A box in which a unit is as long along y as along x.
pub fn to_scale(x: &Axis, y: &Axis) -> Point {
    let aspect = (x.range[1] - x.range[0]) / (y.range[1] - y.range[0]);
    [
        320.0 * aspect.clamp(0.1, 1.0),
        320.0 / aspect.clamp(1.0, 10.0),
    ]
}

impl Xy {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        let series = self.series;
        let [x, y] = self.axes;

        let levels = self
            .levels
            .0
            .iter()
            .filter_map(|(name, level)| Some((name, y.scale.place(*level)?)))
            .collect_vec();
        let along = |axis: usize| {
            series
                .iter()
                .flat_map(move |(_, points)| points.iter().map(move |point| point[axis]))
        };

        let x = Axis::spanning(along(0), x.scale, x.range, x.label).at("x_range")?;

        let y = Axis::spanning(
            along(1).chain(levels.iter().map(|level| level.1)),
            y.scale,
            y.range,
            y.label,
        )
        .at("y_range")?;
        let size = if self.equal_axes {
            to_scale(&x, &y)
        } else {
            [400.0, 280.0]
        };
        let named = if series.len() > 1 || !levels.is_empty() {
            &series[..]
        } else {
            &[]
        };
        let legend = named
            .iter()
            .map(|(name, _)| name)
            .chain(levels.iter().map(|level| level.0))
            .cloned()
            .collect_vec();
        let (frame, mut canvas) = Frame::new(x, y, size, &self.title, &legend);
        let stroke = |index: usize| {
            Stroke::new(
                COLOURS[index % COLOURS.len()],
                if self.style == Style::Lines { 1.6 } else { 0.9 },
            )
        };
        let level_stroke = |index: usize| {
            Stroke::new(
                if index == 0 {
                    INK
                } else {
                    COLOURS[(series.len() + index) % COLOURS.len()]
                },
                1.2,
            )
            .dashed(true)
        };
        frame.draw(&mut canvas, |canvas| {
            for (index, &(_, level)) in levels.iter().enumerate() {
                canvas.lines(
                    [frame.x.range.map(|x| frame.pixel(x, level))],
                    level_stroke(index),
                );
            }
            for (index, (_, points)) in series.iter().enumerate() {
                let pixels = || points.iter().map(|&[x, y]| frame.pixel(x, y));
                canvas.lines((self.style != Style::Points).then(pixels), stroke(index));
                pixels()
                    .filter(|_| self.style != Style::Lines)
                    .for_each(|pixel| canvas.marker(pixel, index));
            }
        });
        for (row, name) in legend.iter().enumerate() {
            let [from, to] = frame.legend(&mut canvas, row, name);
            let sample = row.checked_sub(named.len()).map_or(
                (self.style != Style::Points).then(|| stroke(row)),
                |level| Some(level_stroke(level)),
            );
            sample
                .into_iter()
                .for_each(|stroke| canvas.line(from, to, stroke));
            if row < named.len() && self.style != Style::Lines {
                canvas.marker([(from[0] + to[0]) / 2.0, from[1]], row);
            }
        }
        Ok(Figure(canvas))
    }
}
