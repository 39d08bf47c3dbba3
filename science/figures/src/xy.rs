//! Plots of y against x.

use crate::axes::{Axis, Scale};
use crate::canvas::{COLOURS, Canvas, INK, Point, Stroke};
use crate::figure::Figure;
use crate::frame::{BOX, Frame, box_to_scale};
use itertools::Itertools;
use seitz_base::{At, Map, Result, choice};

choice! {
    /// Whether points are joined, marked, or both.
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

impl Wanted {
    /// The axis for data at these `places`.
    fn axis(&self, places: impl Iterator<Item = f64>) -> Result<Axis> {
        Axis::spanning(places, self.scale, self.range, self.label.clone())
    }
}

/// A horizontal line.
struct Level<'a> {
    name: &'a String,
    place: f64,
    stroke: Stroke,
}

impl Xy {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        let levels = self.placed_levels();
        let points = self.series.iter().flat_map(|(_, points)| points);
        let xs = points.clone().map(|point| point[0]);
        let ys = points
            .map(|point| point[1])
            .chain(levels.iter().map(|level| level.place));
        let x = self.axes[0].axis(xs).at("x_range")?;
        let y = self.axes[1].axis(ys).at("y_range")?;
        let size = if self.equal_axes {
            box_to_scale(&x, &y)
        } else {
            BOX
        };

        // One series alone needs no legend.
        let mut legend = Vec::new();
        if self.series.len() > 1 || !levels.is_empty() {
            legend.extend(self.series.iter().map(|(name, _)| name.clone()));
            legend.extend(levels.iter().map(|level| level.name.clone()));
        }
        let (frame, mut canvas) = Frame::new(x, y, size, &self.title, &legend);
        frame.draw(&mut canvas, |canvas| {
            for level in &levels {
                canvas.lines([frame.horizontal(level.place)], level.stroke);
            }
            for (index, (_, points)) in self.series.iter().enumerate() {
                let pixels = points.iter().map(|&[x, y]| frame.pixel(x, y)).collect_vec();
                self.draw_series(index, &pixels, &pixels, canvas);
            }
        });
        for (row, name) in legend.iter().enumerate() {
            let [from, to] = frame.legend(&mut canvas, row, name);
            match row.checked_sub(self.series.len()) {
                Some(level) => canvas.line(from, to, levels[level].stroke),
                None => self.draw_series(
                    row,
                    &[from, to],
                    &[[(from[0] + to[0]) / 2.0, from[1]]],
                    &mut canvas,
                ),
            }
        }
        Ok(Figure(canvas))
    }

    /// The levels that have a place on the y axis. The first is black, and the others have the colours
    /// that the series leave.
    fn placed_levels(&self) -> Vec<Level<'_>> {
        let mut levels = Vec::new();
        for (name, value) in &self.levels.0 {
            if let Some(place) = self.axes[1].scale.place(*value) {
                let colour = match levels.len() {
                    0 => INK,
                    index => COLOURS[(self.series.len() + index) % COLOURS.len()],
                };
                levels.push(Level {
                    name,
                    place,
                    stroke: Stroke::new(colour, 1.2).dashed(true),
                });
            }
        }
        levels
    }

    /// In the look of the series `index`, a `line` and `markers`, as far as the style has them.
    fn draw_series(&self, index: usize, line: &[Point], markers: &[Point], canvas: &mut Canvas) {
        if self.style != Style::Points {
            let width = if self.style == Style::Lines { 1.6 } else { 0.9 };
            canvas.lines(
                [line.iter().copied()],
                Stroke::new(COLOURS[index % COLOURS.len()], width),
            );
        }
        if self.style != Style::Lines {
            for &marker in markers {
                canvas.marker(marker, index);
            }
        }
    }
}
