//! Wilson loops: the Wannier centres along one direction, against k along the next.

use crate::axes::Axis;
use crate::canvas::COLOURS;
use crate::figure::Figure;
use crate::frame::Frame;
use seitz_base::{Array, Result, ensure};

/// The SVG of so many dots takes 40 MB.
const MAX_POINTS: usize = 1_000_000;
/// The axis reaches a little beyond one period, so that a crossing at ±1/2 shows.
const SHOWN: f64 = 0.6;
/// A dot this far out still reaches into the box.
const DRAWN: f64 = 0.62;
/// In pixels.
const BOX: [f64; 2] = [320.0, 280.0];
const RADIUS: f64 = 1.8;

/// The `centres` by k and band, for k₂ from 0 to 1. They count modulo 1.
pub fn wilson(centres: &Array<f64, 2>, title: &str) -> Result<Figure> {
    wilson_in(centres, title, None)
}

/// The same, around a box of some `size` in pixels if that is given.
#[doc(hidden)]
pub fn wilson_in(centres: &Array<f64, 2>, title: &str, size: Option<[f64; 2]>) -> Result<Figure> {
    let loops = centres.shape()[0];
    ensure!(
        loops > 1 && centres.elements().len() <= MAX_POINTS,
        "a Wilson loop needs 2 to {MAX_POINTS} rows of centres"
    );
    let x = Axis::linear([0.0, 1.0], "k₂")?;
    let y = Axis::linear([-SHOWN, SHOWN], "Wannier centre along a₁")?;
    let (frame, mut canvas) = Frame::new(x, y, size.unwrap_or(BOX), title, &[]);

    let mut dots = Vec::new();
    for (index, row) in centres.rows().enumerate() {
        let k = index as f64 / (loops - 1) as f64;
        for centre in row {
            let copies = [-1.0, 0.0, 1.0].map(|period| centre - centre.round() + period);
            let drawn = copies.into_iter().filter(|copy| copy.abs() < DRAWN);
            dots.extend(drawn.map(|copy| (frame.pixel(k, copy), RADIUS)));
        }
    }
    frame.draw(&mut canvas, |canvas| canvas.dots(dots, COLOURS[0]));
    Ok(Figure(canvas))
}
