//! Energy levels against a parameter, such as a field or a flux.

use crate::axes::{Axis, Scale};
use crate::canvas::COLOURS;
use crate::figure::Figure;
use crate::frame::{BOX, Frame};
use itertools::Itertools;
use seitz_base::{At, Result, ensure};

/// The SVG of so many dots takes 40 MB.
const MAX_DOTS: usize = 1_000_000;
/// The least and the greatest radius of a dot, in pixels.
const RADII: [f64; 2] = [0.6, 1.8];

/// The levels of each of several models.
#[derive(Clone, Debug)]
pub struct Levels {
    /// Each model's place along x.
    pub x: Vec<f64>,
    /// Each model's levels, however many it has.
    pub energies: Vec<Vec<f64>>,
    /// The least and greatest energy shown; by default all are.
    pub y_range: Option<[f64; 2]>,
    /// The label of the x axis.
    pub x_label: String,
    /// The label of the y axis.
    pub y_label: String,
    /// The heading.
    pub title: String,
}

impl Levels {
    /// The figure, with a dot for each level, around a box of some `size` in pixels if that is given.
    pub fn draw(self, size: Option<[f64; 2]>) -> Result<Figure> {
        ensure!(
            self.x.len() == self.energies.len(),
            "`x` has {} values, but `energies` has {} rows",
            self.x.len(),
            self.energies.len()
        );
        let energies = self.energies.iter().flatten().copied();
        ensure!(
            (1..=MAX_DOTS).contains(&energies.clone().count()),
            "give from 1 to the limit of {MAX_DOTS} levels"
        );
        let x =
            Axis::spanning(self.x.iter().copied(), Scale::Linear, None, self.x_label).at("x")?;
        let y =
            Axis::spanning(energies, Scale::Linear, self.y_range, self.y_label).at("y_range")?;
        let mut shown = Vec::new();
        for (&place, levels) in self.x.iter().zip(&self.energies) {
            shown.extend(levels.iter().filter(|e| y.shows(**e)).map(|&e| [place, e]));
        }

        // Dots of neighbouring columns stay apart, as long as they can still be seen.
        let size = size.unwrap_or(BOX);
        let radius = (size[0] / self.x.len() as f64 / 4.0).clamp(RADII[0], RADII[1]);
        let (frame, mut canvas) = Frame::new(x, y, size, &self.title, &[]);
        let dots = shown
            .into_iter()
            .map(|[x, y]| (frame.pixel(x, y), radius))
            .collect_vec();
        frame.draw(&mut canvas, |canvas| canvas.dots(dots, COLOURS[0]));
        Ok(Figure(canvas))
    }
}
