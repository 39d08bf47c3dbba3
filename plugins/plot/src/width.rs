//! The width of a printed figure, as a parameter.

use seitz_figures::Figure;
use seitz_sdk::{Context, Either, Result, choice};

choice! {
    /// The width of one column of a journal's page, 86 mm, or that of both, 178 mm.
    pub enum Columns { Single = "single", Double = "double" }
}

/// A number of columns, or millimetres.
pub type Width = Either<Columns, f64>;

/// A width in millimetres.
pub fn millimetres(width: Width) -> f64 {
    match width {
        Either::First(Columns::Single) => 86.0,
        Either::First(Columns::Double) => 178.0,
        Either::Second(millimetres) => millimetres,
    }
}

/// The figure that `draw` makes around a box of some size, at the `width` that is wanted.
pub fn drawn_at(
    width: Option<Width>,
    context: &Context,
    draw: impl Fn(Option<[f64; 2]>, &Context) -> Result<Figure>,
) -> Result<Figure> {
    let Some(width) = width else {
        return draw(None, context);
    };
    Figure::at_width(millimetres(width), context, |size, context| {
        draw(Some(size), context)
    })
}
