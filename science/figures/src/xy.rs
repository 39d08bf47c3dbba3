//! Plots of y against x.

use crate::axes::{Axis, Scale};
use crate::canvas::{COLOURS, Canvas, INK, Point, Stroke};
use crate::figure::Figure;
use crate::frame::{Frame, LegendPlace, chosen_box, legend_entry};
use crate::line_fit::FittedLine;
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

/// What a plot of y against x can show besides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct XyOptions {
    /// The markers' size, as a multiple of the usual one.
    pub marker_size: f64,
    /// For each series, the two ends of each error bar, as [`Scale::place`] puts them.
    pub error_bars: Vec<Vec<[Point; 2]>>,
    /// For each series, a line to draw across the box.
    pub fits: Vec<Option<FittedLine>>,
    /// Where the legend is.
    pub legend: LegendPlace,
    /// The width and height of the box, in pixels.
    pub size: Option<[f64; 2]>,
}

impl Default for XyOptions {
    fn default() -> Self {
        Self {
            marker_size: 1.0,
            error_bars: Vec::new(),
            fits: Vec::new(),
            legend: LegendPlace::Right,
            size: None,
        }
    }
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

/// What lies beneath the points of the series `index`.
fn draw_fit_and_errors(index: usize, options: &XyOptions, frame: &Frame, canvas: &mut Canvas) {
    /// Half the width of the cap on an error bar, in pixels.
    const CAP: f64 = 2.5;
    let stroke = Stroke::new(COLOURS[index % COLOURS.len()], 1.0);
    if let Some(Some(fit)) = options.fits.get(index) {
        let ends = frame
            .x
            .range
            .map(|x| frame.pixel(x, fit.intercept + fit.slope * x));
        canvas.lines([ends], stroke.dashed(true));
    }
    let mut lines = Vec::new();
    for bar in options.error_bars.get(index).into_iter().flatten() {
        let ends = bar.map(|[x, y]| frame.pixel(x, y));
        lines.push(ends);
        lines.extend(ends.map(|[x, y]| [[x - CAP, y], [x + CAP, y]]));
    }
    if !lines.is_empty() {
        canvas.lines(lines, stroke);
    }
}

impl Xy {
    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        self.draw_with(&XyOptions::default())
    }

    /// The figure, with more on it.
    pub fn draw_with(&self, options: &XyOptions) -> Result<Figure> {
        let levels = self.placed_levels();
        let points = self.series.iter().flat_map(|(_, points)| points);
        let points = points.chain(options.error_bars.iter().flatten().flatten());
        let x = self.axes[0]
            .axis(points.clone().map(|point| point[0]))
            .at("x_range")?;
        // A fit against 1/x is there to be read at 0.
        let limits = options
            .fits
            .iter()
            .flatten()
            .filter(|_| self.axes[0].scale == Scale::Reciprocal);
        let heights = levels
            .iter()
            .map(|level| level.place)
            .chain(limits.map(|fit| fit.intercept));
        let y = self.axes[1]
            .axis(points.map(|point| point[1]).chain(heights))
            .at("y_range")?;
        let size = chosen_box(&x, &y, self.equal_axes, options.size);

        // One series alone needs no legend.
        let mut legend = Vec::new();
        if (self.series.len() > 1 || !levels.is_empty()) && options.legend != LegendPlace::None {
            legend.extend(self.series.iter().map(|(name, _)| name.clone()));
            legend.extend(levels.iter().map(|level| level.name.clone()));
        }
        let beside = options.legend.beside(&legend);
        let (frame, mut canvas) = Frame::new(x, y, size, &self.title, beside);
        frame.draw(&mut canvas, |canvas| {
            for level in &levels {
                canvas.lines([frame.horizontal(level.place)], level.stroke);
            }
            for (index, (_, points)) in self.series.iter().enumerate() {
                draw_fit_and_errors(index, options, &frame, canvas);
                let pixels = points.iter().map(|&[x, y]| frame.pixel(x, y)).collect_vec();
                self.draw_series(index, &pixels, &pixels, options.marker_size, canvas);
            }
        });
        let corner = frame.begin_legend(options.legend, &legend, &mut canvas);
        for (row, name) in legend.iter().enumerate() {
            let [from, to] = legend_entry(&mut canvas, corner, row, name);
            let middle = [(from[0] + to[0]) / 2.0, from[1]];
            match row.checked_sub(self.series.len()) {
                Some(level) => canvas.line(from, to, levels[level].stroke),
                None => self.draw_series(
                    row,
                    &[from, to],
                    &[middle],
                    options.marker_size,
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
    fn draw_series(
        &self,
        index: usize,
        line: &[Point],
        markers: &[Point],
        marker_size: f64,
        canvas: &mut Canvas,
    ) {
        if self.style != Style::Points {
            let width = if self.style == Style::Lines { 1.6 } else { 0.9 };
            canvas.lines(
                [line.iter().copied()],
                Stroke::new(COLOURS[index % COLOURS.len()], width),
            );
        }
        if self.style != Style::Lines {
            for &marker in markers {
                canvas.marker(marker, index, marker_size);
            }
        }
    }
}
