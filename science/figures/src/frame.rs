//! The box around a plot, with its ticks, labels and legend. Lengths are in pixels.

use crate::axes::{Axis, Tick};
use crate::canvas::{Anchor, Canvas, INK, Point, Stroke, WHITE, fitting_size, text_width};

/// The usual width and height of the box.
pub const BOX: Point = [400.0, 280.0];
/// The size of the letters of ticks and legends, of the axes' labels, and of the title.
pub const SMALL_FONT: f64 = 11.0;
pub const LABEL_FONT: f64 = 12.5;
const TITLE_FONT: f64 = 13.0;

const TICK_LENGTH: f64 = 4.5;
/// The height of a label's or a title's line, and of an entry of the legend.
const LINE: f64 = 20.0;
const LEGEND_LINE: f64 = 18.0;
/// The length of the line that shows a series in the legend.
const SAMPLE_LENGTH: f64 = 22.0;
/// A longer text gets no more room than this.
const WIDEST_TEXT: f64 = 260.0;
/// A point is held within so many boxes of the box, which every renderer can take.
const FARTHEST: f64 = 1e3;

seitz_base::choice! {
    /// Where the legend is: beside the box, in one of its corners, or nowhere.
    pub enum LegendPlace {
        Right = "right", UpperLeft = "upper_left", UpperRight = "upper_right", LowerLeft = "lower_left",
        LowerRight = "lower_right", None = "none"
    }
}

impl LegendPlace {
    /// Those of a legend's `names` that need room beside the box.
    pub(crate) fn beside(self, names: &[String]) -> &[String] {
        if self == Self::Right { names } else { &[] }
    }
}

/// The box that data is drawn in.
pub struct Frame {
    pub x: Axis,
    pub y: Axis,
    left: f64,
    top: f64,
    size: Point,
}

/// A box in which a unit is as long along y as along x, unless one side would be ten times the other.
pub fn box_to_scale(x: &Axis, y: &Axis) -> Point {
    const LONGER_SIDE: f64 = 320.0;
    let aspect = x.length() / y.length();
    [
        LONGER_SIDE * aspect.clamp(0.1, 1.0),
        LONGER_SIDE / aspect.clamp(1.0, 10.0),
    ]
}

/// The box for these axes: to scale if they are `equal`, and otherwise the `wanted` one or the usual one.
pub fn chosen_box(x: &Axis, y: &Axis, equal: bool, wanted: Option<Point>) -> Point {
    match (equal, wanted) {
        (false, _) => wanted.unwrap_or(BOX),
        (true, None) => box_to_scale(x, y),
        (true, Some([width, _])) => {
            let usual = box_to_scale(x, y);
            [width, (usual[1] * width / usual[0]).floor()]
        }
    }
}

/// The room for the widest of some small texts.
fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts
        .into_iter()
        .map(|text| text_width(text, SMALL_FONT).min(WIDEST_TEXT))
        .fold(0.0, f64::max)
}

/// The room for a line of `text`, which is none if it is empty.
fn room_for(text: &str) -> f64 {
    if text.is_empty() { 0.0 } else { LINE }
}

/// The size of an axis's label: the usual one, or less if it would be longer than its `room`.
fn label_size(label: &str, room: f64) -> f64 {
    match text_width(label, LABEL_FONT) <= room {
        true => LABEL_FONT,
        false => fitting_size(label, LABEL_FONT, room).max(1.0),
    }
}

impl Frame {
    /// A box of `size`, and a canvas around it with the title, the axes' labels, and room on the right
    /// for the names of a `legend`.
    pub fn new(x: Axis, y: Axis, size: Point, title: &str, legend: &[String]) -> (Self, Canvas) {
        let [width, height] = size;
        // Each margin holds its texts, and a fixed gap for padding or for the ticks' labels.
        let left = 14.0 + room_for(&y.label) + widest(y.ticks.iter().map(|tick| &tick.label));
        let half_first_label = widest(x.ticks.first().map(|tick| &tick.label)) / 2.0;
        let left = left.max(half_first_label);
        let top = 10.0 + room_for(title);
        let half_last_label = x
            .ticks
            .last()
            .map_or(0.0, |tick| text_width(&tick.label, SMALL_FONT) / 2.0);
        let legend_width = if legend.is_empty() {
            0.0
        } else {
            30.0 + widest(legend)
        };
        let right = half_last_label.clamp(18.0, 100.0) + legend_width;
        let bottom = 26.0 + room_for(&x.label);
        let tallest = height.max(LEGEND_LINE * legend.len() as f64);
        let mut canvas = Canvas::new([left + width + right, top + tallest + bottom]);

        // The title is centred on the box, so it can use the smaller side margin twice.
        let middle = left + width / 2.0;
        let title_size = fitting_size(title, TITLE_FONT, width + 2.0 * left.min(right));
        canvas.text([middle, 16.0], title, title_size, Anchor::Middle);
        let x_size = label_size(&x.label, width + 2.0 * left.min(right));
        canvas.text(
            [middle, top + height + 33.0],
            &x.label,
            x_size,
            Anchor::Middle,
        );
        let y_size = label_size(&y.label, height + 2.0 * top.min(bottom));
        canvas.upright_text([13.0, top + height / 2.0], &y.label, y_size);
        (
            Self {
                x,
                y,
                left,
                top,
                size,
            },
            canvas,
        )
    }

    /// A box of some `width` a `gap` to the right, which shares the y axis. The canvas grows by both.
    pub fn beside(&self, x: Axis, gap: f64, width: f64, canvas: &mut Canvas) -> Self {
        let left = self.left + self.size[0] + gap;
        canvas.size[0] += gap + width;
        canvas.size[1] = canvas.size[1].max(self.top + self.size[1] + 26.0 + LINE);
        let below = [left + width / 2.0, self.top + self.size[1] + 33.0];
        canvas.text(below, &x.label, LABEL_FONT, Anchor::Middle);
        let unlabelled = |tick: &Tick| Tick {
            place: tick.place,
            label: String::new(),
        };
        let y = Axis {
            range: self.y.range,
            ticks: self.y.ticks.iter().map(unlabelled).collect(),
            label: String::new(),
        };
        Self {
            x,
            y,
            left,
            top: self.top,
            size: [width, self.size[1]],
        }
    }

    /// The pixel of a place along each axis.
    pub fn pixel(&self, x: f64, y: f64) -> Point {
        let share = |place: f64, axis: &Axis| {
            ((place - axis.range[0]) / axis.length()).clamp(-FARTHEST, FARTHEST)
        };
        [
            self.left + self.size[0] * share(x, &self.x),
            self.top + self.size[1] * (1.0 - share(y, &self.y)),
        ]
    }

    /// The ends of a line across the box at the place `y`.
    pub fn horizontal(&self, y: f64) -> [Point; 2] {
        self.x.range.map(|x| self.pixel(x, y))
    }

    /// The ends of a line up the box at the place `x`.
    pub fn vertical(&self, x: f64) -> [Point; 2] {
        self.y.range.map(|y| self.pixel(x, y))
    }

    /// Calls `draw_data` with the drawing cut to the box, and then draws the box and its ticks.
    pub fn draw(&self, canvas: &mut Canvas, draw_data: impl FnOnce(&mut Canvas)) {
        canvas.clipped([self.left, self.top], self.size, draw_data);
        self.label_ticks(canvas);

        let Self { left, top, .. } = *self;
        let right = left + self.size[0];
        let bottom = top + self.size[1];
        // The first side is drawn again, so that all four corners are joins.
        let outline = vec![
            [left, top],
            [right, top],
            [right, bottom],
            [left, bottom],
            [left, top],
            [right, top],
        ];
        let mut lines = vec![outline];
        for tick in &self.x.ticks {
            let [x, _] = self.pixel(tick.place, 0.0);
            lines.push(vec![[x, bottom], [x, bottom - TICK_LENGTH]]);
            lines.push(vec![[x, top], [x, top + TICK_LENGTH]]);
        }
        for tick in &self.y.ticks {
            let [_, y] = self.pixel(0.0, tick.place);
            lines.push(vec![[left, y], [left + TICK_LENGTH, y]]);
            lines.push(vec![[right, y], [right - TICK_LENGTH, y]]);
        }
        canvas.lines(lines, Stroke::new(INK, 1.0));
    }

    /// Writes the ticks' labels. One along x that would run into the one before it drops to a second
    /// line, in smaller letters.
    fn label_ticks(&self, canvas: &mut Canvas) {
        let bottom = self.top + self.size[1];
        let mut end_of_last = f64::NEG_INFINITY;
        for tick in &self.x.ticks {
            let [x, _] = self.pixel(tick.place, 0.0);
            let half_width = text_width(&tick.label, SMALL_FONT) / 2.0;
            if x - half_width < end_of_last {
                canvas.text(
                    [x, bottom + LINE],
                    &tick.label,
                    SMALL_FONT - 2.0,
                    Anchor::Middle,
                );
            } else {
                canvas.text(
                    [x, bottom + LINE / 2.0],
                    &tick.label,
                    SMALL_FONT,
                    Anchor::Middle,
                );
                end_of_last = x + half_width;
            }
        }
        for tick in &self.y.ticks {
            let [_, y] = self.pixel(0.0, tick.place);
            canvas.text([self.left - 5.0, y], &tick.label, SMALL_FONT, Anchor::End);
        }
    }

    /// Writes the entry `row` of a legend beside the box, and gives the two ends of the place for its sample.
    pub fn legend(&self, canvas: &mut Canvas, row: usize, name: &str) -> [Point; 2] {
        let corner = self.legend_corner(LegendPlace::Right, &[]);
        legend_entry(canvas, corner, row, name)
    }

    /// Makes the data pale under a legend within the box, and gives the corner at which its entries begin.
    pub fn begin_legend(&self, place: LegendPlace, names: &[String], canvas: &mut Canvas) -> Point {
        const OPACITY: f64 = 0.85;
        const PADDING: f64 = 3.0;
        let [x, y] = self.legend_corner(place, names);
        if place != LegendPlace::Right && !names.is_empty() {
            let [left, right] = [
                x - PADDING,
                x + SAMPLE_LENGTH + widest(names) + 2.0 * PADDING,
            ];
            let top = y - LEGEND_LINE / 2.0;
            let bottom = top + LEGEND_LINE * names.len() as f64;
            canvas.polygon(
                [[left, top], [right, top], [right, bottom], [left, bottom]],
                WHITE,
                OPACITY,
            );
        }
        [x, y]
    }

    /// Where the sample of a legend's first entry begins.
    fn legend_corner(&self, place: LegendPlace, names: &[String]) -> Point {
        const GAP: f64 = 10.0;
        let right = self.left + self.size[0];
        let x = match place {
            LegendPlace::UpperLeft | LegendPlace::LowerLeft => self.left + GAP,
            LegendPlace::UpperRight | LegendPlace::LowerRight => {
                right - GAP - SAMPLE_LENGTH - widest(names)
            }
            _ => right + GAP,
        };
        let y = match place {
            LegendPlace::LowerLeft | LegendPlace::LowerRight => {
                self.top + self.size[1] + GAP / 2.0 - LEGEND_LINE * names.len() as f64
            }
            LegendPlace::Right => self.top + GAP,
            _ => self.top + 1.5 * GAP,
        };
        [x, y]
    }
}

/// Writes the entry `row` of a legend that begins at a corner, and gives the two ends of the place for its sample.
pub fn legend_entry(canvas: &mut Canvas, [x, top]: Point, row: usize, name: &str) -> [Point; 2] {
    let y = top + LEGEND_LINE * row as f64;
    canvas.text(
        [x + SAMPLE_LENGTH + 6.0, y],
        name,
        SMALL_FONT,
        Anchor::Start,
    );
    [[x, y], [x + SAMPLE_LENGTH, y]]
}
