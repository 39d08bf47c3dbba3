//! Histograms.

use crate::axes::{Axis, Frame, Scale};
use crate::canvas::COLOURS;
use crate::figure::Figure;
use itertools::Itertools;
use seitz_base::{Result, ensure};

/// How many values lie in each of some equal intervals.
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    /// One more than there are intervals. The last interval includes its end.
    pub edges: Vec<f64>,
    pub counts: Vec<usize>,
}

impl Histogram {
    /// By default there are about twice the cube root of the values' number of `bins`, and whole numbers lie in the
    /// middle of theirs.
    pub fn of(values: &[f64], bins: Option<usize>, range: Option<[f64; 2]>) -> Result<Self> {
        const MAX_BINS: usize = 2000;
        ensure!(!values.is_empty(), "there is no number to count");
        let (least, greatest) = values
            .iter()
            .copied()
            .minmax()
            .into_option()
            .unwrap_or_default();
        let are_whole = range.is_none() && values.iter().all(|value| value.fract() == 0.0);
        let margin = if are_whole || least == greatest {
            0.5
        } else {
            0.0
        };
        let [low, high] = range.unwrap_or([least - margin, greatest + margin]);
        let each_its_own = (are_whole && high - low <= 250.0).then_some((high - low) as usize);
        let bins = bins
            .or(each_its_own)
            .unwrap_or((2.0 * (values.len() as f64).cbrt()).ceil() as usize);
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
            counts[(((value - low) * bins as f64 / (high - low)) as usize).min(bins - 1)] += 1;
        }
        Ok(Self {
            edges: (0..=bins)
                .map(|edge| low + (high - low) * edge as f64 / bins as f64)
                .collect(),
            counts,
        })
    }

    /// The figure.
    pub fn draw(&self, label: String, title: &str) -> Result<Figure> {
        let top = 1.08 * self.counts.iter().copied().max().unwrap_or(0).max(1) as f64;
        let x = Axis::spanning(self.edges.iter().copied(), Scale::Linear, None, label)?;
        let mut y = Axis::spanning(
            std::iter::empty(),
            Scale::Linear,
            Some([0.0, top]),
            "Count".into(),
        )?;
        y.ticks = y
            .ticks
            .iter()
            .filter(|tick| tick.0.fract() == 0.0)
            .map(|tick| (tick.0, tick.0.to_string()))
            .collect();
        let (frame, mut canvas) = Frame::new(x, y, [400.0, 280.0], title, &[]);
        let bars = self
            .edges
            .windows(2)
            .zip(&self.counts)
            .flat_map(|(edges, &count)| [(edges[0], count as f64), (edges[1], count as f64)]);
        let outline = [(self.edges[0], 0.0)]
            .into_iter()
            .chain(bars)
            .chain([(self.edges[self.counts.len()], 0.0)]);
        frame.draw(&mut canvas, |canvas| {
            canvas.polygon(outline.map(|(x, y)| frame.pixel(x, y)), COLOURS[0], 0.85)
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
