//! Wilson loops: the Wannier centres along one direction, against k along the next.

use crate::axes::{Axis, Frame, Scale};
use crate::canvas::COLOURS;
use crate::figure::Figure;
use seitz_base::{Array, Result, ensure};

/// The centres by k and band, for k₂ from 0 to 1. A little more than one period is drawn, so that a crossing
/// at its edge shows.
pub fn wilson(centres: &Array<f64, 2>, title: &str) -> Result<Figure> {
    const MAX_POINTS: usize = 1_000_000;
    let lines = centres.shape()[0];
    ensure!(
        lines > 1 && centres.elements().len() <= MAX_POINTS,
        "a Wilson loop needs 2 to {MAX_POINTS} rows of centres"
    );
    let axis = |range: [f64; 2], label: &str| {
        Axis::spanning(range.into_iter(), Scale::Linear, Some(range), label.into())
    };
    let (frame, mut canvas) = Frame::new(
        axis([0.0, 1.0], "k₂")?,
        axis([-0.6, 0.6], "Wannier centre along a₁")?,
        [320.0, 280.0],
        title,
        &[],
    );
    let points = centres.rows().enumerate().flat_map(|(line, centres)| {
        let copies = centres
            .iter()
            .flat_map(|centre| [-1.0, 0.0, 1.0].map(|turns| centre - centre.round() + turns));
        copies
            .filter(|centre| centre.abs() < 0.62)
            .map(move |centre| (line as f64 / (lines - 1) as f64, centre))
    });
    frame.draw(&mut canvas, |canvas| {
        canvas.dots(
            points.map(|(k, centre)| (frame.pixel(k, centre), 1.8)),
            COLOURS[0],
        )
    });
    Ok(Figure(canvas))
}
