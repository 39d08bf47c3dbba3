//! Histograms.

use crate::axes::{Axis, Scale};
use crate::canvas::COLOURS;
use crate::figure::Figure;
use crate::frame::{BOX, Frame};
use itertools::Itertools;
use seitz_base::{Error, Result, ensure};

/// More bars would be far narrower than a pixel.
const MAX_BINS: usize = 2000;
/// Whole numbers get a bin each if they span no more than this.
const MAX_WHOLE_BINS: f64 = 250.0;
/// The count's axis reaches this factor above the tallest bar.
const HEADROOM: f64 = 1.08;

/// How many values lie in each of some equal intervals.
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    /// One more than there are intervals. The last interval includes its end.
    pub edges: Vec<f64>,
    /// One for each interval.
    pub counts: Vec<usize>,
}

impl Histogram {
    /// By default there are about twice the cube root of the values' number of `bins`, and whole numbers lie in the
    /// middle of theirs.
    pub fn of(values: &[f64], bins: Option<usize>, range: Option<[f64; 2]>) -> Result<Self> {
        let Some((least, greatest)) = values.iter().copied().minmax().into_option() else {
            return Err(Error::new("there is no number to count"));
        };
        let are_whole = range.is_none() && values.iter().all(|value| value.fract() == 0.0);
        let margin = if are_whole || least == greatest {
            0.5
        } else {
            0.0
        };
        let [low, high] = range.unwrap_or([least - margin, greatest + margin]);
        let length = high - low;
        let bins = match bins {
            Some(bins) => bins,
            None if are_whole && length <= MAX_WHOLE_BINS => length as usize,
            None => (2.0 * (values.len() as f64).cbrt()).ceil() as usize,
        };
        ensure!(
            (1..=MAX_BINS).contains(&bins) && low < high,
            "a histogram needs 1 to {MAX_BINS} bins in a range that is not empty"
        );
        ensure!(
            [low, high]
                .iter()
                .all(|&end| Scale::Linear.place(end).is_some()),
            "the range is too wide to draw"
        );

        let mut counts = vec![0; bins];
        for value in values.iter().filter(|value| (low..=high).contains(value)) {
            let bin = ((value - low) * bins as f64 / length) as usize;
            counts[bin.min(bins - 1)] += 1;
        }
        let edges = (0..=bins)
            .map(|edge| low + length * edge as f64 / bins as f64)
            .collect();
        Ok(Self { edges, counts })
    }

    /// The figure, with this `label` along x.
    pub fn draw(&self, label: String, title: &str) -> Result<Figure> {
        self.draw_in(label, title, None)
    }

    /// The same, around a box of some `size` in pixels if that is given.
    pub fn draw_in(&self, label: String, title: &str, size: Option<[f64; 2]>) -> Result<Figure> {
        let tallest = self.counts.iter().copied().fold(1, usize::max);
        let x = Axis::spanning(self.edges.iter().copied(), Scale::Linear, None, label)?;
        let mut y = Axis::linear([0.0, HEADROOM * tallest as f64], "Count")?;
        // Counts are whole, and so are their ticks.
        y.ticks.retain(|tick| tick.place.fract() == 0.0);
        for tick in &mut y.ticks {
            tick.label = tick.place.to_string();
        }
        let (frame, mut canvas) = Frame::new(x, y, size.unwrap_or(BOX), title, &[]);

        // All the bars are one outline, so that no seam shows between them.
        let mut outline = vec![frame.pixel(self.edges[0], 0.0)];
        for (ends, &count) in self.edges.windows(2).zip(&self.counts) {
            outline.extend(ends.iter().map(|&end| frame.pixel(end, count as f64)));
        }
        outline.push(frame.pixel(self.edges[self.counts.len()], 0.0));
        frame.draw(&mut canvas, |canvas| {
            canvas.polygon(outline, COLOURS[0], 0.85)
        });
        Ok(Figure(canvas))
    }
}

#[test]
fn whole_numbers_get_a_bin_each_and_the_last_edge_counts() {
    assert_eq!(
        Histogram::of(&[1.0, 3.0, 3.0], None, None).unwrap().counts,
        [1, 0, 2]
    );
    assert_eq!(
        Histogram::of(&[0.0, 0.5, 1.0, 7.0], Some(2), Some([0.0, 1.0]))
            .unwrap()
            .counts,
        [1, 2]
    );
}
