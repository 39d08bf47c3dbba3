//! Axes and their ticks.
//!
//! A *value* is a number of the data. Its *place* is where it lies along an axis: the value itself,
//! its logarithm or its reciprocal.

use itertools::Itertools;
use seitz_base::{Result, choice, ensure};

/// Differences of larger numbers could overflow.
const LARGEST: f64 = 1e150;
/// The room on either side of the data, as a share of its range.
const MARGIN: f64 = 0.05;
/// The most steps between round ticks, and the most ticks at powers of ten.
const MAX_STEPS: f64 = 7.0;
const MAX_DECADES: usize = 8;

choice! {
    /// How values are placed along an axis.
    pub enum Scale { Linear = "linear", Log = "log", Reciprocal = "reciprocal" }
}

impl Scale {
    /// Where a value lies along the axis; `None` if it has no place on it.
    pub fn place(self, value: f64) -> Option<f64> {
        let place = match self {
            Self::Linear => value,
            Self::Log => value.log10(),
            Self::Reciprocal => value.recip(),
        };
        (place.abs() < LARGEST).then_some(place)
    }
}

/// A labelled mark on an axis.
#[derive(Clone)]
pub struct Tick {
    pub place: f64,
    pub label: String,
}

/// A range of places, with ticks.
pub struct Axis {
    pub range: [f64; 2],
    pub ticks: Vec<Tick>,
    pub label: String,
}

impl Axis {
    /// An axis with the `given` range of values, or else one that holds `places` with a margin.
    pub fn spanning(
        places: impl Iterator<Item = f64>,
        scale: Scale,
        given: Option<[f64; 2]>,
        label: String,
    ) -> Result<Self> {
        let range = match given {
            Some(values) => range_of_values(values, scale)?,
            None => range_around(places, scale),
        };
        let ticks = if scale == Scale::Log {
            log_ticks(range)
        } else {
            round_ticks(range)
        };
        Ok(Self {
            range,
            ticks,
            label,
        })
    }

    /// A linear axis with this `range`.
    pub fn linear(range: [f64; 2], label: &str) -> Result<Self> {
        Self::spanning(std::iter::empty(), Scale::Linear, Some(range), label.into())
    }

    /// The length of its range.
    pub fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Whether a place lies within its range.
    pub fn shows(&self, place: f64) -> bool {
        (self.range[0]..=self.range[1]).contains(&place)
    }
}

/// Whether two places differ by more than rounding.
fn are_apart(low: f64, high: f64) -> bool {
    /// A smaller share of a place is within the last digits of an `f64`.
    const ROUNDING: f64 = 1e-12;
    /// The size that places count as having at least, so that two near 0 can be one too.
    const LEAST_SIZE: f64 = 1e-100;
    high - low > ROUNDING * high.abs().max(LEAST_SIZE)
}

/// The places of two values, ascending.
fn range_of_values(values: [f64; 2], scale: Scale) -> Result<[f64; 2]> {
    let places = values
        .iter()
        .filter_map(|&value| scale.place(value))
        .sorted_by(f64::total_cmp)
        .collect_vec();
    ensure!(
        places.len() == 2 && are_apart(places[0], places[1]),
        "the range {values:?} is empty, or has no place on a {} axis",
        scale.word()
    );
    Ok([places[0], places[1]])
}

/// A range that holds `places` with a margin. A reciprocal axis reaches 0, which stands for infinity.
fn range_around(places: impl Iterator<Item = f64>, scale: Scale) -> [f64; 2] {
    let is_reciprocal = scale == Scale::Reciprocal;
    let all = places.chain(is_reciprocal.then_some(0.0));
    let (low, high) = all.minmax().into_option().unwrap_or((0.0, 1.0));
    let margin = MARGIN
        * if are_apart(low, high) {
            high - low
        } else {
            high.abs().max(1.0)
        };
    let start = if is_reciprocal && low == 0.0 {
        0.0
    } else {
        low - margin
    };
    [start, high + margin]
}

/// `10⁻³` for −3.
fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raised).join(""))
}

/// Ticks at powers of ten; or at round values, if the `range` of logarithms has fewer than two such.
fn log_ticks(range: [f64; 2]) -> Vec<Tick> {
    let exponents = range[0].ceil() as i32..=range[1].floor() as i32;
    let count = exponents.clone().count();
    if count < 2 {
        let at_values = round_ticks(range.map(|place| 10f64.powf(place)));
        return at_values
            .into_iter()
            .map(|tick| Tick {
                place: tick.place.log10(),
                ..tick
            })
            .collect();
    }
    let tick = |exponent| Tick {
        place: f64::from(exponent),
        label: power_of_ten(exponent),
    };
    exponents
        .step_by(count.div_ceil(MAX_DECADES))
        .map(tick)
        .collect()
}

/// The least step of 1, 2 or 5 times a power of ten that divides `length` into few enough parts, as
/// that digit and that exponent.
fn round_step(length: f64) -> (i64, i32) {
    let exponent = (length / (MAX_STEPS - 1.0)).log10().floor() as i32;
    for digit in [1, 2, 5] {
        if length / (digit as f64 * 10f64.powi(exponent)) <= MAX_STEPS {
            return (digit, exponent);
        }
    }
    (1, exponent + 1)
}

/// About five round numbers in a range, with as many decimals as their step has.
fn round_ticks([low, high]: [f64; 2]) -> Vec<Tick> {
    /// A tick this share of a step outside the range is on its end but for rounding.
    const SLACK: f64 = 1e-9;
    let (digit, exponent) = round_step(high - low);
    let step = digit as f64 * 10f64.powi(exponent);
    let mut ticks = Vec::new();
    for multiple in (low / step - SLACK).ceil() as i64..=(high / step + SLACK).floor() as i64 {
        let place = multiple as f64 * step;
        let label = match exponent {
            -5..=4 => format!("{:.*}", (-exponent).max(0) as usize, place),
            _ if multiple == 0 => "0".into(),
            _ => format!("{}×{}", multiple * digit, power_of_ten(exponent)),
        };
        ticks.push(Tick {
            place,
            label: label.replace('-', "−"),
        });
    }
    ticks
}

#[test]
fn ticks_are_round_numbers() {
    let labels = |range| {
        round_ticks(range)
            .into_iter()
            .map(|tick| tick.label)
            .join(" ")
    };
    assert_eq!(labels([-0.83, -0.58]), "−0.80 −0.75 −0.70 −0.65 −0.60");
    assert_eq!(
        labels([0.0, 3e7]),
        "0 5×10⁶ 10×10⁶ 15×10⁶ 20×10⁶ 25×10⁶ 30×10⁶"
    );
}
