//! Irreducible representations of space, double and magnetic groups, with the labels that people
//! cite.
//!
//! A translation t is represented by exp(−2πi k·t). `docs/irreps.md` has the mathematics and the
//! rules for labels. Most users need only the names at the top of the crate:
//!
//! 1. A [`Group`] comes from [`Group::named`], [`Group::from_structure`],
//!    [`Group::from_operations`] or, for an operation's parameters, [`Group::from_parameters`];
//!    then perhaps [`Group::transformed`] and [`Group::with_time_reversal`].
//! 2. [`Group::wavevector`] makes an exact [`Wavevector`] of the parameter type [`KInput`], read in
//!    a [`KBasis`].
//! 3. [`little`] gives the [`LittleGroup`]: its [`operations`](LittleGroup::operations), each with
//!    its Cartesian, primitive and spin rotation, and its labelled [`Irrep`]s, which
//!    [`find`](LittleGroup::find) looks up.
//! 4. [`cell_characters`] gives the characters in a structure's own cell and frame, to label its
//!    bands.
//!
//! ```
//! use seitz_representations::{Group, KBasis, KInput, little};
//!
//! # fn main() -> seitz_base::Result<()> {
//! let context = seitz_base::Context::serial();
//! let group = Group::named("P4bm")?;
//! let k = group.wavevector(&KInput::Second("X".into()), KBasis::Conventional, &context)?;
//! let at_x = little(&group, k, false)?;
//! assert_eq!((at_x.operations().len(), at_x.find("X1")?.dim()), (4, 2));
//! # Ok(())
//! # }
//! ```
//!
//! The modules hold the rest of the subject.
//!
//! | module | what it holds |
//! | --- | --- |
//! | [`groups`] | multiplication tables, subgroups in their places, and how atoms are permuted |
//! | [`little_groups`] | irreps at one k, their labels, and the irreps of the whole group on a star |
//! | [`point_groups`] | the tables of the 32 point groups, and property tensors |
//! | [`relations`] | subduction, Kronecker products and compatibility |
//! | [`landau`] | order parameters, isotropy subgroups and invariant polynomials |

#![warn(missing_docs)]

mod algebra;
pub mod groups;
pub mod landau;
pub mod little_groups;
pub mod point_groups;
pub mod relations;
pub mod rounding;
#[cfg(test)]
mod tests;

pub use groups::{Group, KBasis, KInput, NEAR_TWELFTH, Wavevector};
pub use little_groups::{
    CellCharacters, CellIrrep, CellOperation, Irrep, LittleGroup, Symmetry, Wigner,
    cell_characters, little,
};
pub use relations::Square;
