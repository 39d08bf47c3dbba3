//! Heat maps.

use crate::axes::{Axis, Frame, Scale};
use crate::canvas::{Anchor, Canvas, INK, Point, Stroke};
use crate::figure::Figure;
use base64::Engine as _;
use itertools::Itertools;
use resvg::tiny_skia::Pixmap;
use seitz_base::{Array, At, Error, Result, ensure};
use seitz_brillouin::Path;

/// What one axis of a map's values runs over.
#[derive(Clone, Debug)]
pub enum Along {
    /// Ascending numbers, and their label.
    Values(Vec<f64>, String),
    Path(Path),
}

/// Values on a rectangular grid, as colours.
#[derive(Clone, Debug)]
pub struct HeatMap {
    /// By x and y. A NaN stays blank.
    pub values: Array<f64, 2>,
    pub axes: [Along; 2],
    /// With a logarithmic scale, values of both signs fade into a linear one near 0.
    pub scale: Scale,
    /// The values at the two ends of the colours; by default the least and the greatest.
    pub range: Option<[f64; 2]>,
    /// Whether a unit is as long along y as along x.
    pub equal_axes: bool,
    /// The colour bar's label.
    pub label: String,
    pub title: String,
}

impl Along {
    fn axis(self, count: usize) -> Result<(Axis, Vec<f64>)> {
        let (places, ticks, label) = match self {
            Self::Values(places, label) => (places, None, label),
            Self::Path(path) => {
                crate::bands::check(&path)?;
                (
                    path.distances.clone(),
                    Some(crate::bands::ticks(&path)),
                    String::new(),
                )
            }
        };
        ensure!(
            places.len() == count,
            "it has {} points, but the values have {count} along it",
            places.len()
        );
        ensure!(
            places.is_sorted() && places.first() < places.last(),
            "its points must be ascending, and at least two"
        );
        // A few cells are shown whole, and many from the middle of the first to that of the last.
        let beyond = |end: f64, next: f64| {
            if count < 20 && ticks.is_none() {
                end + (end - next) / 2.0
            } else {
                end
            }
        };
        let range = [
            beyond(places[0], places[1]),
            beyond(places[count - 1], places[count - 2]),
        ];
        let axis = Axis::spanning(range.into_iter(), Scale::Linear, Some(range), label)?;
        Ok((
            Axis {
                ticks: ticks.unwrap_or(axis.ticks),
                ..axis
            },
            places,
        ))
    }
}

/// Which colour a value has.
struct Colours {
    scale: Scale,
    /// With both signs on a logarithmic scale: the size below which it is linear.
    linear_below: Option<f64>,
    gradient: colorous::Gradient,
    range: [f64; 2],
}

impl Colours {
    fn of(values: &[f64], scale: Scale, given: Option<[f64; 2]>) -> Result<Self> {
        /// How many powers of ten a logarithmic scale shows, unless its range is given.
        const DECADES: f64 = 4.0;
        ensure!(
            scale != Scale::Reciprocal,
            "the colours' scale is linear or log"
        );
        let found = values
            .iter()
            .copied()
            .filter(|value| Scale::Linear.place(*value).is_some())
            .minmax()
            .into_option();
        let [low, high] = given
            .or(found.map(Into::into))
            .ok_or_else(|| Error::new("there is no number to draw"))?;
        let largest = high.max(-low);
        let signed = low < 0.0 && (high > 0.0 || scale == Scale::Log);
        let range = match (given, signed, scale) {
            (Some(given), ..) => given,
            _ if low == high => [low - 0.5 * largest.max(1.0), high + 0.5 * largest.max(1.0)],
            (_, true, _) => [-largest, largest],
            (_, _, Scale::Log) => [low.max(high / 10f64.powf(DECADES)), high],
            _ => [low, high],
        };
        let linear_below = (scale == Scale::Log && range[0] <= 0.0)
            .then(|| range[1].max(-range[0]) / 10f64.powf(DECADES - 1.0));
        let colours = Self {
            scale,
            linear_below,
            gradient: if signed {
                colorous::RED_BLUE
            } else {
                colorous::INFERNO
            },
            range,
        };
        ensure!(
            colours.place(range[0]) < colours.place(range[1]),
            "the range {range:?} is empty"
        );
        Ok(colours)
    }

    fn place(&self, value: f64) -> f64 {
        match (self.linear_below, self.scale) {
            (Some(small), _) => (value / small).asinh(),
            (_, Scale::Log) if value <= 0.0 => f64::NEG_INFINITY,
            (_, Scale::Log) => value.log10(),
            _ => value,
        }
    }

    fn share(&self, value: f64) -> f64 {
        (self.place(value) - self.place(self.range[0]))
            / (self.place(self.range[1]) - self.place(self.range[0]))
    }

    /// Red is positive.
    fn at(&self, share: f64) -> [u8; 4] {
        let colour = self
            .gradient
            .eval_continuous(if self.range[0] < 0.0 && self.range[1] > 0.0 {
                1.0 - share
            } else {
                share
            });
        if share.is_nan() {
            [255; 4]
        } else {
            [colour.r, colour.g, colour.b, 255]
        }
    }

    fn ticks(&self) -> Result<Vec<(f64, String)>> {
        let scale = if self.linear_below.is_some() {
            Scale::Log
        } else {
            self.scale
        };
        let range = self.linear_below.map_or(self.range, |small| {
            [2.0 * small, self.range[1].max(-self.range[0])]
        });
        let ticks = Axis::spanning(std::iter::empty(), scale, Some(range), String::new())?
            .ticks
            .into_iter();
        let mut ticks = ticks
            .map(|(place, label)| {
                (
                    if scale == Scale::Log {
                        10f64.powf(place)
                    } else {
                        place
                    },
                    label,
                )
            })
            .collect_vec();
        if self.linear_below.is_some() {
            ticks.extend(
                ticks
                    .clone()
                    .into_iter()
                    .map(|(value, label)| (-value, format!("−{label}")))
                    .chain([(0.0, "0".into())]),
            );
        }
        Ok(ticks
            .into_iter()
            .map(|(value, label)| (self.share(value), label))
            .filter(|(share, _)| (-1e-9..=1.0 + 1e-9).contains(share))
            .collect())
    }
}

/// An image with two pixels to each of the figure's, from their colours by the shares of its width and height.
fn image(
    canvas: &mut Canvas,
    [left, top]: Point,
    [width, height]: Point,
    colour: impl Fn(f64, f64) -> [u8; 4],
) -> Result<()> {
    let columns = 2 * width as usize;
    let rows = 2 * height as usize;
    let mut pixels = Pixmap::new(columns as u32, rows as u32)
        .ok_or_else(|| Error::new("the map has no area"))?;
    for (at, pixel) in pixels.data_mut().as_chunks_mut().0.iter_mut().enumerate() {
        *pixel = colour(
            ((at % columns) as f64 + 0.5) / columns as f64,
            1.0 - ((at / columns) as f64 + 0.5) / rows as f64,
        );
    }
    let data = base64::engine::general_purpose::STANDARD.encode(pixels.encode_png()?);
    canvas.raw(&format!(
        "<image x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" preserveAspectRatio=\"none\" \
        href=\"data:image/png;base64,{data}\"/>"
    ));
    Ok(())
}

impl HeatMap {
    /// The grid of points (x, y, value), and its coordinates. A place without a point is blank.
    pub fn gridded(points: &[[f64; 3]]) -> Result<(Array<f64, 2>, [Vec<f64>; 2])> {
        const MAX_CELLS: usize = 4_000_000;
        let [xs, ys] = [0, 1].map(|axis| {
            points
                .iter()
                .map(|point| point[axis])
                .sorted_by(f64::total_cmp)
                .dedup()
                .collect_vec()
        });
        ensure!(
            xs.len() * ys.len() <= MAX_CELLS,
            "the map has more than the limit of {MAX_CELLS} cells; x and y should lie on a grid"
        );
        let mut values = vec![f64::NAN; xs.len() * ys.len()];
        for &[x, y, value] in points {
            let cell = &mut values[xs.partition_point(|other| *other < x) * ys.len()
                + ys.partition_point(|other| *other < y)];
            ensure!(
                std::mem::replace(cell, value).is_nan(),
                "two rows lie at ({x}, {y}); `table.group` can average them"
            );
        }
        Ok((Array::new([xs.len(), ys.len()], values), [xs, ys]))
    }

    /// The figure.
    pub fn draw(self) -> Result<Figure> {
        const BAR: f64 = 12.0;
        let [columns, rows] = self.values.shape();
        let [x, y] = self.axes;
        let (x, xs) = x.axis(columns).at("x")?;
        let (y, ys) = y.axis(rows).at("y")?;
        let colours = Colours::of(self.values.elements(), self.scale, self.range).at("range")?;
        let size = if self.equal_axes {
            crate::xy::to_scale(&x, &y)
        } else {
            [400.0, 280.0]
        };
        let (frame, mut canvas) = Frame::new(x, y, size, &self.title, &[]);
        let nearest = |places: &[f64], axis: &Axis, share: f64| {
            let place = axis.range[0] + share * (axis.range[1] - axis.range[0]);
            let next = places
                .partition_point(|other| *other < place)
                .clamp(1, places.len() - 1);
            next - usize::from(place - places[next - 1] < places[next] - place)
        };
        let corner = frame.pixel(frame.x.range[0], frame.y.range[1]);
        image(&mut canvas, corner, size, |across, up| {
            colours.at(colours.share(
                self.values.elements()
                    [nearest(&xs, &frame.x, across) * rows + nearest(&ys, &frame.y, up)],
            ))
        })?;
        frame.draw(&mut canvas, |_| {});
        let [left, top] = [corner[0] + size[0] + 14.0, corner[1]];
        let ticks = colours.ticks()?;
        image(&mut canvas, [left, top], [BAR, size[1]], |_, up| {
            colours.at(up)
        })?;
        let mut widest = 0.0f64;
        for (share, label) in ticks {
            let y = top + size[1] * (1.0 - share);
            canvas.line(
                [left + BAR, y],
                [left + BAR + 3.0, y],
                Stroke::new(INK, 1.0),
            );
            canvas.text([left + BAR + 5.0, y], &label, 11.0, Anchor::Start);
            widest = widest.max(crate::canvas::text_width(&label, 11.0));
        }
        canvas.upright_text(
            [left + BAR + widest + 16.0, top + size[1] / 2.0],
            &self.label,
            12.5,
        );
        canvas.size[0] = left + BAR + widest + 28.0;
        Ok(Figure(canvas))
    }
}
