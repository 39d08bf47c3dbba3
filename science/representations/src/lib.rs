//! Irreducible representations of space, double and magnetic groups, with the labels that people cite.
//!
//! A translation t is represented by exp(−2πi k·t). `docs/irreps.md` has the mathematics and the rules for labels.
//!
//! 1. A [`Group`] comes from [`Group::named`], [`Group::from_structure`], [`Group::from_operations`] or, for an
//!    operation's parameters, [`Group::from_parameters`]; then perhaps [`Group::transformed`] and
//!    [`Group::with_time_reversal`].
//! 2. [`Group::wavevector`] makes an exact [`Wavevector`] of the parameter type [`KInput`], read in a [`KBasis`].
//! 3. [`little`] gives the [`LittleGroup`]: its [`operations`](LittleGroup::operations), each with its Cartesian,
//!    primitive and spin rotation, and its labelled [`Irrep`]s, which [`find`](LittleGroup::find) looks up.
//! 4. [`cell_characters`] gives the characters in a structure's own cell and frame, to label its bands.
//!
//! ```
//! use seitz_representations::{Group, KBasis, KInput, little};
//!
//! # fn main() -> seitz_base::Result<()> {
//! let group = Group::named("P4bm")?;
//! let k = group.wavevector(&KInput::Second("X".into()), KBasis::Conventional, &seitz_base::Context::serial())?;
//! let at_x = little(&group, k, false)?;
//! assert_eq!((at_x.operations().len(), at_x.find("X1")?.dim()), (4, 2));
//! # Ok(())
//! # }
//! ```

mod algebra;
mod bands;
mod chain;
mod cosets;
mod embedding;
mod group;
mod isotropy;
mod labels;
mod landau;
mod little;
mod permutations;
mod point;
mod reduction;
mod relations;
mod spin;
mod star;
mod subspace;
mod tables;
mod tensors;
#[cfg(test)]
mod tests;
mod text;
mod wavevector;

pub use bands::{CellCharacters, CellIrrep, CellOperation, cell_characters};
pub use chain::Wigner;
pub use group::{Group, KBasis, KInput, NEAR_TWELFTH};
pub use little::{Irrep, LittleGroup, Symmetry, little};
pub use wavevector::Wavevector;

pub use relations::Square;

/// The parts that seitz's own crates build on. They are not promised, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::algebra::{NEGLIGIBLE, echelon, extend_orthonormal, tidy_complex};
    pub use crate::cosets::{Cosets, Element, texts, twelfths};
    pub use crate::embedding::Embedding;
    pub use crate::isotropy::{
        Isotropy, OrderParameter, order_parameters, stabiliser, subgroups, subgroups_within,
    };
    pub use crate::labels::{Kind, spelling};
    pub use crate::landau::{Conditions, Invariant, conditions, invariants};
    pub use crate::permutations::{Images, Motif, Permutations, images};
    pub use crate::point::{PointGroup, basis_functions, mulliken, times};
    pub use crate::reduction::{Constituent, Reducer};
    pub use crate::relations::{
        arm_sums, compatibility, folded_to_gamma, product, product_states, subduce, toward,
    };
    pub use crate::star::{RealIrrep, RealStar, Star};
    pub use crate::tables::{CharacterTable, latex_turn};
    pub use crate::tensors::{Tensor, TensorForm};
    pub use crate::text::{aligned, direct_sum, direction, formula, letter, linear_sum, tabulated};
}
