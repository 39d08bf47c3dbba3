//! Wannier90's files, as they stand. `seitz_tight_binding::wannier` makes a model of them.
//!
//! | file | holds | read by |
//! | --- | --- | --- |
//! | `_hr.dat`, `_tb.dat` | ⟨m,0\|H\|n,R⟩; the second also has the cell and ⟨m,0\|r\|n,R⟩ | [`read_table`] |
//! | `_r.dat` | ⟨m,0\|r\|n,R⟩ | [`Operators::add_position`] |
//! | `_wsvec.dat` | the shortest images of each element | [`apply_wsvec`] |
//! | `.win` | the cell, the atoms, the projections and the settings | [`Win`] |
//! | `_centres.xyz` | the functions' centres | [`read_centres`] |
//! | `.amn`, `_u.mat`, `_u_dis.mat`, `.eig` | the trial orbitals, the functions and H among the Bloch states | [`read_overlaps`], [`read_unitaries`], [`read_energies`] |
//!
//! The files count functions from 1, and the code from 0.

mod blocks;
mod centres;
mod gauge;
mod rows;
mod table;
mod win;
mod write;
mod wsvec;

pub use blocks::{Blocks, Element, HermitianPart};
pub use centres::read_centres;
pub use gauge::{Unitary, read_energies, read_overlaps, read_unitaries};
pub use table::{Operators, Table, read_table};
pub use win::{BOHR, ProjectionLine, Win};
pub use write::write_hr;
pub use wsvec::apply_wsvec;
