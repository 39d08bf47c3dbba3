//! A series at many k-points, four at a time.
//!
//! On a grid the sums over two axes are done once for each line, which leaves a chain with few terms.

use crate::KPoints;
use crate::solve::bloch::Order;
use seitz_base::{Context, Result};
use seitz_math::fourier::{Series, Waves};
use seitz_math::quad::ComplexQuad;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many fours keep their waves for the next line.
const REMEMBERED: usize = 512;

/// Up to four points of one line, by their indices. The last one is repeated in the spare lanes.
#[derive(Clone, Copy, Default)]
pub struct Four {
    pub indices: [usize; 4],
    pub count: usize,
}

impl KPoints {
    /// An order that leaves the grid's fastest axis to the last.
    pub(crate) fn order(&self) -> Order {
        let mut order = [0, 1, 2];
        if let Self::Grid(grid) = self {
            order.sort_by_key(|&axis| grid[axis] > 1);
        }
        order
    }
}

/// Goes through points in order, and keeps the sums that the next ones share.
pub struct Sweep<'a> {
    series: &'a Series,
    kpoints: &'a KPoints,
    order: Order,
    /// The points are moved to `origin` + `extent` · k.
    origin: [f64; 3],
    extent: [f64; 3],
    /// A grid's divisions in `order`, unless its lines are too short to fill the lanes.
    grid: Option<[usize; 3]>,
    plane: (usize, Series),
    /// The index of its first point, and its series.
    line: (usize, Series),
    /// The waves of the last few fours, under their places along the line.
    waves: Vec<([usize; 4], Waves)>,
}

impl<'a> Sweep<'a> {
    /// `series` sums in the order that `kpoints` asks for.
    pub fn new(series: &'a Series, kpoints: &'a KPoints) -> Self {
        let order = kpoints.order();
        let grid = if let KPoints::Grid(grid) = kpoints {
            Some(order.map(|axis| grid[axis]))
        } else {
            None
        };
        let grid = grid.filter(|grid| grid[2] >= 3);
        let none = || (usize::MAX, Series::default());
        let waves = vec![
            ([usize::MAX; 4], Waves::new());
            grid.map_or(0, |grid| grid[2].div_ceil(4).min(REMEMBERED))
        ];
        Self {
            series,
            kpoints,
            order,
            origin: [0.0; 3],
            extent: [1.0; 3],
            grid,
            plane: none(),
            line: none(),
            waves,
        }
    }

    /// The same points, in a box of the zone.
    pub fn within(self, origin: [f64; 3], extent: [f64; 3]) -> Self {
        Self {
            origin,
            extent,
            ..self
        }
    }

    /// Ascending indices, in fours that each lie on one line.
    pub fn fours<I: Iterator<Item = usize>>(
        &self,
        indices: I,
    ) -> impl Iterator<Item = Four> + use<I> {
        let length = self.grid.map_or(usize::MAX, |grid| grid[2]);
        let mut indices = indices.peekable();
        let mut end = 0;
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let first = indices.next()?;
                if first >= end {
                    end = (first / length + 1) * length;
                }
                let mut four = Four {
                    indices: [first; 4],
                    count: 1,
                };
                while four.count < 4
                    && let Some(next) = indices.next_if(|&next| next < end)
                {
                    four.indices = std::array::from_fn(|lane| {
                        if lane < four.count {
                            four.indices[lane]
                        } else {
                            next
                        }
                    });
                    four.count += 1;
                }
                Some(four)
            },
        )
    }

    fn point(&self, index: usize) -> [f64; 3] {
        let k = self.kpoints.point(index);
        self.order
            .map(|axis| self.origin[axis] + self.extent[axis] * k[axis])
    }

    /// The series that is left for these points, and its waves.
    fn prepare(&mut self, four: &Four) -> (&Series, &Waves) {
        let Some([_, lines, length]) = self.grid else {
            self.waves = vec![(
                four.indices,
                self.series
                    .waves(&four.indices.map(|index| self.point(index))),
            )];
            return (self.series, &self.waves[0].1);
        };
        if four.indices[0]
            .checked_sub(self.line.0)
            .is_none_or(|place| place >= length)
        {
            let line = four.indices[0] / length;
            let k = self.point(four.indices[0]);
            if self.plane.0 != line / lines {
                self.plane = (line / lines, self.series.at(0, k[0]));
            }
            self.line = (line * length, self.plane.1.at(1, k[1]));
        }
        let places = four.indices.map(|index| index - self.line.0);
        let slot = places[0] / 4 % REMEMBERED;
        if self.waves[slot].0 != places {
            self.waves[slot] = (
                places,
                self.line.1.waves(&places.map(|place| self.point(place))),
            );
        }
        (&self.line.1, &self.waves[slot].1)
    }

    /// The series' values at four points.
    #[inline(always)]
    pub fn fill(&mut self, four: &Four, values: &mut [ComplexQuad]) {
        let (series, waves) = self.prepare(four);
        series.values(waves, values);
    }
}

/// How many of `count` points make one task, for a model of this size. It does not depend on the threads, since a
/// point's rounding depends on the others in its lanes.
pub fn task_length(kpoints: &KPoints, size: usize) -> usize {
    const MAX_TASKS: usize = 4096;
    /// About a millisecond's work, in units of size³.
    const WORK: usize = 1 << 23;
    let efficient = match kpoints {
        KPoints::Grid(_) => (WORK / size.pow(3)).clamp(64, 16_384),
        KPoints::List(_) => (WORK / 16 / size.pow(3)).clamp(16, 2048),
    };
    efficient
        .next_power_of_two()
        .max(kpoints.count().div_ceil(MAX_TASKS).next_multiple_of(16))
}

/// The ranges of the tasks that cover `count` points.
pub fn ranges(count: usize, length: usize) -> Vec<Range<usize>> {
    (0..count)
        .step_by(length)
        .map(|start| start..count.min(start + length))
        .collect()
}

/// Runs tasks on the host's threads, shows how far they are, and stops when the user interrupts.
pub fn watched<I: Send, T: Send>(
    inputs: Vec<I>,
    context: &Context,
    task: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let done = AtomicUsize::new(0);
    let total = inputs.len();
    context.map_each(inputs, |input| {
        context.check_cancelled()?;
        let output = task(input)?;
        if total > 1 {
            context.progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
        }
        Ok(output)
    })
}
