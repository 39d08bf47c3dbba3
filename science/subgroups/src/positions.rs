//! The points of a group's Wyckoff positions, in its user's setting.

use itertools::Itertools;
use seitz_base::{At, Result, ensure};
use seitz_math::{Rational, fixed};
use seitz_representations::Group;
use seitz_symmetry::{Locus, Operation, Transform, Wyckoff, centrings};

/// The most primitive cells in the cell of a setting.
const MAX_CELLS: usize = 64;

/// A group's operations in its user's cell, which give the points of each Wyckoff position there.
pub struct WyckoffSetting {
    /// The default cell in the user's, unless they are the same.
    default_cell: Option<Transform>,
    operations: Vec<Operation>,
    centrings: Vec<[Rational; 3]>,
}

impl WyckoffSetting {
    /// It is refused unless the vectors of the user's cell are translations of the group.
    pub fn of(group: &Group) -> Result<Self> {
        let own = group.space_group();
        let default_cell = group.setting.map(|setting| setting.inverse());
        let basis = default_cell.unwrap_or(Transform::identity()).basis;
        let primitive = own.cell().map(|t| fixed::times_column(&basis, &t));
        let in_primitive_vectors = fixed::inverse(&primitive);
        ensure!(
            in_primitive_vectors
                .as_flattened()
                .iter()
                .all(Rational::is_integer),
            "the vectors of `transform` are not translations of {own}"
        );
        Ok(Self {
            default_cell,
            operations: group.shown_operations(&(0..own.cosets.len()).collect_vec()),
            centrings: centrings(&primitive, MAX_CELLS).at("transform")?,
        })
    }

    /// The lattice translations inside the cell, zero included.
    pub fn centrings(&self) -> &[[Rational; 3]] {
        &self.centrings
    }

    /// All the points of a position in the cell. Those without a centring translation come first.
    pub fn points(&self, position: &Wyckoff) -> Vec<Locus> {
        let first = match &self.default_cell {
            Some(cell) => position.first.carried(cell).renamed(),
            None => position.first,
        };
        first.orbit(&self.operations, &self.centrings)
    }
}
