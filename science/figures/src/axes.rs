//! Axes, their ticks, and the frame around a plot.

use crate::canvas::{Anchor, Canvas, INK, Point, Stroke, text_width};
use itertools::Itertools;
use seitz_base::{Result, choice, ensure};

const TICK: f64 = 4.5;
const SMALL: f64 = 11.0;
const LABEL: f64 = 12.5;
/// Differences of larger numbers could overflow.
const LARGEST: f64 = 1e150;

choice! {
    pub enum Scale { Linear = "linear", Log = "log", Reciprocal = "reciprocal" }
}

impl Scale {
    /// Where a value lies along the axis; `None` if it has no place on it.
    pub fn place(self, value: f64) -> Option<f64> {
        Some([value, value.log10(), value.recip()][self as usize])
            .filter(|place| place.abs() < LARGEST)
    }
}

/// A range of places, with ticks.
pub struct Axis {
    pub range: [f64; 2],
    pub ticks: Vec<(f64, String)>,
    pub label: String,
}

fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| {
        c.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    format!("10{}", exponent.to_string().chars().map(raised).join(""))
}

/// About five round numbers in a range, with as many decimals as their step has.
fn round_ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let exponent = ((high - low) / 6.0).log10().floor() as i32;
    let (digit, exponent) = [
        (1, exponent),
        (2, exponent),
        (5, exponent),
        (1, exponent + 1),
    ]
    .into_iter()
    .find(|&(digit, exponent)| (high - low) / (digit as f64 * 10f64.powi(exponent)) <= 7.0)
    .unwrap_or((1, exponent + 1));
    let step = digit as f64 * 10f64.powi(exponent);
    let label = |n: i64| match exponent {
        -5..=4 => format!("{:.*}", (-exponent).max(0) as usize, n as f64 * step),
        _ if n == 0 => "0".into(),
        _ => format!("{}×{}", n * digit, power_of_ten(exponent)),
    };
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .map(|n| (n as f64 * step, label(n).replace('-', "−")))
        .collect()
}

impl Axis {
    /// An axis that holds `places` with a margin, or that has the `given` range of values.
    pub fn spanning(
        places: impl Iterator<Item = f64>,
        scale: Scale,
        given: Option<[f64; 2]>,
        label: String,
    ) -> Result<Self> {
        let (low, high) = places
            .chain((scale == Scale::Reciprocal).then_some(0.0))
            .minmax()
            .into_option()
            .unwrap_or((0.0, 1.0));
        let margin = if high - low > 1e-12 * high.abs().max(1e-100) {
            0.05 * (high - low)
        } else {
            0.05 * high.abs().max(1.0)
        };
        let mut range = [
            if scale == Scale::Reciprocal && low == 0.0 {
                0.0
            } else {
                low - margin
            },
            high + margin,
        ];
        if let Some(given) = given {
            let ends = given
                .iter()
                .filter_map(|&end| scale.place(end))
                .sorted_by(f64::total_cmp)
                .collect_vec();
            ensure!(
                ends.len() == 2 && ends[1] - ends[0] > 1e-12 * ends[1].abs().max(1e-100),
                "the range {given:?} is empty, or has no place on a {} axis",
                scale.word()
            );
            range = [ends[0], ends[1]];
        }
        let decades = range[0].ceil() as i32..=range[1].floor() as i32;
        let ticks = match (scale, decades.clone().count()) {
            (Scale::Log, 0 | 1) => round_ticks(range.map(|place| 10f64.powf(place)))
                .into_iter()
                .map(|(value, label)| (value.log10(), label))
                .collect(),
            (Scale::Log, count) => decades
                .step_by(count.div_ceil(8))
                .map(|exponent| (exponent as f64, power_of_ten(exponent)))
                .collect(),
            _ => round_ticks(range),
        };
        Ok(Self {
            range,
            ticks,
            label,
        })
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

impl Frame {
    /// A canvas around a box of `size`, with the title, the labels and room for a `legend` on the right.
    pub fn new(x: Axis, y: Axis, size: Point, title: &str, legend: &[String]) -> (Self, Canvas) {
        let widest = |texts: &mut dyn Iterator<Item = &String>| {
            texts
                .map(|text| text_width(text, SMALL).min(260.0))
                .fold(0.0, f64::max)
        };
        let room = |label: &str| if label.is_empty() { 0.0 } else { 20.0 };
        let left = 14.0 + room(&y.label) + widest(&mut y.ticks.iter().map(|tick| &tick.1));
        let top = 10.0 + room(title);
        let overhang = x
            .ticks
            .last()
            .map_or(0.0, |tick| text_width(&tick.1, SMALL) / 2.0)
            .clamp(18.0, 100.0);
        let right = overhang
            + if legend.is_empty() {
                0.0
            } else {
                30.0 + widest(&mut legend.iter())
            };
        let mut canvas = Canvas::new([
            left + size[0] + right,
            top + size[1].max(18.0 * legend.len() as f64) + 26.0 + room(&x.label),
        ]);
        canvas.text(
            [left + size[0] / 2.0, 16.0],
            title,
            (13.0 * (size[0] + 2.0 * left.min(right)) / text_width(title, 13.0))
                .min(13.0)
                .floor(),
            Anchor::Middle,
        );
        canvas.text(
            [left + size[0] / 2.0, top + size[1] + 33.0],
            &x.label,
            LABEL,
            Anchor::Middle,
        );
        canvas.upright_text([13.0, top + size[1] / 2.0], &y.label, LABEL);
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

    /// The pixel of a place. Far outside the box it is held within a range that every renderer takes.
    pub fn pixel(&self, x: f64, y: f64) -> Point {
        let share = |place: f64, axis: &Axis| {
            ((place - axis.range[0]) / (axis.range[1] - axis.range[0])).clamp(-1e3, 1e3)
        };
        [
            self.left + self.size[0] * share(x, &self.x),
            self.top + self.size[1] * (1.0 - share(y, &self.y)),
        ]
    }

    /// Calls `draw` with the drawing cut to the box, and then draws the box and its ticks.
    pub fn draw(&self, canvas: &mut Canvas, draw: impl FnOnce(&mut Canvas)) {
        let left = self.left;
        let top = self.top;
        let [width, height] = self.size;
        canvas.raw(&format!("<svg x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" viewBox=\"{left:.1} {top:.1} {width:.1} {height:.1}\">"));
        draw(canvas);
        canvas.raw("</svg>");
        let right = left + width;
        let bottom = top + height;
        let mut lines = vec![vec![
            [left, top],
            [right, top],
            [right, bottom],
            [left, bottom],
            [left, top],
            [right, top],
        ]];
        let mut taken = f64::NEG_INFINITY;
        for (x, label) in self
            .x
            .ticks
            .iter()
            .map(|(place, label)| (self.pixel(*place, 0.0)[0], label))
        {
            lines.extend([
                vec![[x, bottom], [x, bottom - TICK]],
                vec![[x, top], [x, top + TICK]],
            ]);
            // A label that would run into the one before it drops to a second line.
            let crowded = x - text_width(label, SMALL) / 2.0 < taken;
            canvas.text(
                [x, bottom + if crowded { 20.0 } else { 10.0 }],
                label,
                if crowded { SMALL - 2.0 } else { SMALL },
                Anchor::Middle,
            );
            taken = if crowded {
                taken
            } else {
                x + text_width(label, SMALL) / 2.0
            };
        }
        for (y, label) in self
            .y
            .ticks
            .iter()
            .map(|(place, label)| (self.pixel(0.0, *place)[1], label))
        {
            lines.extend([
                vec![[left, y], [left + TICK, y]],
                vec![[right, y], [right - TICK, y]],
            ]);
            canvas.text([left - 5.0, y], label, SMALL, Anchor::End);
        }
        canvas.lines(lines, Stroke::new(INK, 1.0));
    }

    /// Writes the legend's entry `row`, and gives the two ends of the place for its sample.
    pub fn legend(&self, canvas: &mut Canvas, row: usize, name: &str) -> [Point; 2] {
        let x = self.left + self.size[0] + 10.0;
        let y = self.top + 10.0 + 18.0 * row as f64;
        canvas.text([x + 28.0, y], name, SMALL, Anchor::Start);
        [[x, y], [x + 22.0, y]]
    }
}

#[test]
fn ticks_are_round_numbers() {
    let labels = |range| round_ticks(range).into_iter().map(|tick| tick.1).join(" ");
    assert_eq!(labels([-0.83, -0.58]), "−0.80 −0.75 −0.70 −0.65 −0.60");
    assert_eq!(
        labels([0.0, 3e7]),
        "0 5×10⁶ 10×10⁶ 15×10⁶ 20×10⁶ 25×10⁶ 30×10⁶"
    );
}
