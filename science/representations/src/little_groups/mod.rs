//! The irreps of the little group of a wavevector, their labels, and the irreps of the whole group
//! that they induce on the star.
//!
//! | file | job |
//! | --- | --- |
//! | `induction` | builds the matrices, one subgroup of prime index at a time |
//! | `labels` | names k, and matches each irrep with a published one |
//! | `little_group` | joins the two into a [`LittleGroup`] |
//! | `star` | induces to the whole group |
//! | `in_cell` | carries the characters to a structure's own cell |

mod in_cell;
mod induction;
mod labels;
mod little_group;
mod star;

pub use in_cell::{CellCharacters, CellIrrep, CellOperation, cell_characters};
pub use induction::Wigner;
pub use labels::{KType, Location, spelling};
pub use little_group::{Irrep, LittleGroup, Symmetry, little};
pub use star::{Block, FullIrrep, Star};
