//! The operations `irreps.*`, on `seitz-representations`.

mod ops;
#[cfg(test)]
mod tests;

pub use seitz_representations::{
    CellCharacters, CellIrrep, CellOperation, Group, Irrep, KBasis, KInput, LittleGroup,
    NEAR_TWELFTH, Symmetry, Wavevector, Wigner, cell_characters, little,
};

seitz_sdk::plugin!(irreps, tables = seitz_symmetry::TABLES:
    ops::Little, ops::Full, ops::Kpoints, ops::Point,
    ops::Subduce, ops::Compatibility, ops::Product, ops::Landau, ops::Isotropy, ops::Invariants
);
