//! What a model is.

pub mod character;
pub mod hamiltonian;
pub mod harmonics;
pub mod supercell;
pub mod typed;

pub use hamiltonian::{
    Elements, Hopping, MAX_CELL, MAX_DENSE, MAX_ENERGY, MAX_NUMBERS, Model, Position, phase,
};
