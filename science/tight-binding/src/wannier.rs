//! Models from Wannier90's files, which `seitz_formats::wannier90` reads.
//!
//! | module | job |
//! | --- | --- |
//! | `source` | puts the files of one run together into a model |
//! | `lattices` | checks that all the cells that are given are one |
//! | `cells` | settles which cell each function and each hopping is counted to |
//! | `gauge` | turns localised functions back onto their projections |
//! | `projections`, `readings` | list what the orbitals might be |
//! | `describe`, `exchange` | find the reading and the magnetic order under which H is symmetric |

mod cells;
mod describe;
mod exchange;
mod gauge;
mod lattices;
mod material;
mod projections;
mod readings;
mod source;
#[cfg(test)]
mod tests;

use crate::Model;
use seitz_base::Result;
use seitz_formats::wannier90::write_hr;

pub use gauge::Gauge;
pub use material::{Description, Material, Need, SpinOrder};
pub use source::Source;

/// The text of a model's `_hr.dat`.
pub fn write(model: &Model) -> Result<String> {
    write_hr(model.size(), material::elements_of(model).collect())
}
