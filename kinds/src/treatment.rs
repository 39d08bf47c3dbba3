//! What an operation does with the parts of a structure that not every calculation models.

use itertools::Itertools;
use seitz_sdk::{Context, Result, bail};
use seitz_symmetry::Structure;

/// What becomes of a structure's magnetic moments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnMoments {
    /// They enter the result, or are passed on in it.
    Used,
    /// They cannot change the result, and are removed without a word.
    Irrelevant,
    /// They could change the result, and are removed with a warning.
    Dropped,
    /// A structure with moments is an error.
    Refused,
}

/// What becomes of sites of mixed or partial occupancy, whose species read like `Fe0.25Ni0.75`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnOccupancies {
    /// The shares enter the result.
    Used,
    /// They cannot change the result.
    Irrelevant,
    /// Each such site counts as a whole atom of its own kind, with a warning. The symmetry is then
    /// that of the average structure.
    Dropped,
    /// A structure with such sites is an error.
    Refused,
}

/// An operation's decision about both. It has no default, so that each operation must make it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Treatment {
    moments: OnMoments,
    occupancies: OnOccupancies,
}

impl Treatment {
    /// The two decisions.
    pub const fn new(moments: OnMoments, occupancies: OnOccupancies) -> Self {
        Self {
            moments,
            occupancies,
        }
    }

    /// The structure as the operation is to see it, with the warnings that this calls for.
    pub fn apply(self, mut structure: Structure, context: &Context) -> Result<Structure> {
        self.treat_moments(&mut structure, context)?;
        self.treat_occupancies(&structure, context)?;
        Ok(structure)
    }

    fn treat_moments(self, structure: &mut Structure, context: &Context) -> Result<()> {
        // Moments that are all zero say nothing, so nothing is lost with them.
        let is_magnetic = structure.is_magnetic();
        match self.moments {
            OnMoments::Used => return Ok(()),
            OnMoments::Dropped if is_magnetic => context.warn(
                "the structure's magnetic moments are left out, so the result is that of the \
                 crystal without magnetic order",
            ),
            OnMoments::Refused if is_magnetic => bail!(
                "the structure has magnetic moments, which this operation cannot take into \
                 account; give it without them"
            ),
            _ => {}
        }
        structure.moments = None;
        Ok(())
    }

    fn treat_occupancies(self, structure: &Structure, context: &Context) -> Result<()> {
        let species = structure.species.iter().unique();
        let mixed = species
            .filter(|name| seitz_formats::composition(name).is_some())
            .join(", ");
        match self.occupancies {
            _ if mixed.is_empty() => {}
            OnOccupancies::Used | OnOccupancies::Irrelevant => {}
            OnOccupancies::Dropped => {
                context.warn(format!("{}: {mixed}", seitz_formats::MIXED_SITES));
            }
            OnOccupancies::Refused => bail!(
                "the structure has sites of mixed or partial occupancy ({mixed}), but this \
                 operation needs whole atoms; `supercells.order` places them"
            ),
        }
        Ok(())
    }
}

#[test]
fn each_decision_has_its_effect() {
    use seitz_symmetry::Moments;

    let alloy = Structure {
        species: vec!["Fe0.5Ni0.5".into()],
        moments: Some(Moments::Collinear(vec![1.5])),
        ..Structure::named("fcc").unwrap()
    };
    // Whether the moments are kept, and how many warnings there are.
    let outcome = |moments, occupancies| {
        let context = Context::serial();
        let taken = Treatment::new(moments, occupancies).apply(alloy.clone(), &context);
        Some((taken.ok()?.is_magnetic(), context.warnings().len()))
    };
    use {OnMoments as M, OnOccupancies as O};
    assert_eq!(outcome(M::Used, O::Used), Some((true, 0)));
    assert_eq!(outcome(M::Irrelevant, O::Irrelevant), Some((false, 0)));
    assert_eq!(outcome(M::Dropped, O::Dropped), Some((false, 2)));
    assert_eq!(outcome(M::Refused, O::Used), None);
    assert_eq!(outcome(M::Used, O::Refused), None);
}
