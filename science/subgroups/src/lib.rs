//! Subgroups of space groups and magnetic groups: the maximal ones, the chains to any other, and
//! what becomes of Wyckoff positions there. They are computed, not tabulated.
//!
//! Operations are known by the places of their *cosets* in the group's table. Translations are
//! integers in *twelfths* of the group's default conventional cell, in which all of them are whole.
//!
//! ```
//! let garnet = seitz_symmetry::SpaceGroup::numbered(230).unwrap();
//! let subgroups = seitz_subgroups::maximal(garnet, 4)?;
//! let numbers: Vec<_> = subgroups.iter().map(|found| found.group.number).collect();
//! assert_eq!(numbers, [220, 214, 206, 142, 167]);
//! # Ok::<(), seitz_base::Error>(())
//! ```

#![warn(missing_docs)]

mod chains;
mod conjugacy;
mod intermediate;
mod klassengleich;
mod maximal;
mod modular;
mod positions;
mod splitting;
mod translationengleich;

pub use chains::{Chain, Class, Descent};
pub use maximal::{Maximal, maximal};
pub use positions::WyckoffSetting;
pub use splitting::{Part, splitting};
