//! What comes of reading a model's files.

use crate::{Hopping, Model, Position};
use seitz_base::choice;
use seitz_formats::wannier90::{Element, HermitianPart};

choice! {
    /// How a model lists its spins: ↑↓↑↓, ↑↑↓↓, or whichever keeps the symmetry.
    pub enum SpinOrder { Auto = "auto", Interleaved = "interleaved", Blocks = "blocks" }
}

/// How much a computation must know of the orbitals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// Nothing: it uses the levels alone.
    Levels,
    /// What they are if that can be found out, and a warning otherwise.
    Places,
    /// What they are.
    Symmetry,
}

/// What was found of a model's orbitals and symmetry.
#[derive(Clone, Debug)]
pub struct Description {
    /// The space group or magnetic group.
    pub group: String,
    /// `the projections` or `s functions at the centres`.
    pub orbitals: &'static str,
    /// `None` without spin.
    pub spin_order: Option<SpinOrder>,
    /// The most that a level differs between equivalent k, in eV.
    pub asymmetry: f64,
}

/// A model with all that its files hold.
#[derive(Clone, Debug)]
pub struct Material {
    /// The Hamiltonian and its orbitals.
    pub model: Model,
    /// What the position operator adds to the orbitals' places.
    pub position: Option<Position>,
    /// What the orbitals were found to be.
    pub description: Option<Description>,
}

impl From<Model> for Material {
    fn from(model: Model) -> Self {
        Self {
            model,
            position: None,
            description: None,
        }
    }
}

/// Every matrix element of a model's Hamiltonian.
pub fn elements_of(model: &Model) -> impl Iterator<Item = Element> {
    model.terms().map(
        |Hopping {
             from,
             to,
             cell,
             amplitude,
         }| Element {
            from,
            to,
            cell,
            amplitude,
        },
    )
}

/// The same elements, as hoppings.
pub fn hoppings_of(elements: Vec<Element>) -> Vec<Hopping> {
    let hopping = |Element {
                       from,
                       to,
                       cell,
                       amplitude,
                   }| Hopping {
        from,
        to,
        cell,
        amplitude,
    };
    elements.into_iter().map(hopping).collect()
}

/// Gives `model` this Hamiltonian in place of its own.
pub fn set_hamiltonian(model: &mut Model, hamiltonian: HermitianPart) {
    model.onsite = hamiltonian.diagonal;
    model.hoppings = hoppings_of(hamiltonian.off_diagonal);
}
