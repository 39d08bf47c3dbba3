//! Arithmetic without rounding: integer matrices, fractions, and the closed forms of floats.

mod closed_form;
pub mod integer;
pub mod normal_form;
pub mod supercell;

pub use closed_form::{Notation, Plain, fraction, to_float};
