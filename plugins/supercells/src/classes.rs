//! The tables of `supercells.enumerate`.

use seitz_math::rows::Rows;
use seitz_sdk::{Array, Context, IntoValue, Kind, Result, Typed, Value, record};
use seitz_symmetry::LatticeSymmetry;

record! {
    /// Supercells that the lattice's point group maps onto each other.
    pub struct Class {
        /// The number of cells.
        size: i64,
        /// The Hermite normal form.
        hnf: Rows<i64>,
        /// The diagonal of the Smith normal form.
        snf: Vec<i64>,
        /// The most compact basis.
        matrix: Rows<i64>,
        /// How many Hermite forms the class has.
        multiplicity: usize,
        /// The rotations that keep it: a symbol up to three dimensions, and beyond them the order.
        point_group: String,
    }
}

record! {
    /// How many supercells one size has.
    pub struct Count {
        /// The number of cells.
        size: i64,
        /// All its supercells.
        all: usize,
        /// Their classes.
        unique: usize,
    }
}

/// A table of [`Class`] rows.
#[derive(Clone, Debug, Default)]
pub struct Classes(pub(crate) seitz_superlattices::Classes);

/// The classes of each size, and the number of all its supercells. Without `unique`, each supercell
/// gets a row.
pub fn enumerate(
    symmetry: &LatticeSymmetry,
    sizes: &[i64],
    unique: bool,
    context: &Context,
) -> Result<Vec<(Classes, Count)>> {
    let mut tables = Vec::new();
    for (classes, count) in seitz_superlattices::enumerate(symmetry, sizes, unique, context)? {
        let seitz_superlattices::Count { size, all, unique } = count;
        tables.push((Classes(classes), Count { size, all, unique }));
    }
    Ok(tables)
}

impl Typed for Classes {
    fn kind() -> Kind {
        Vec::<Class>::kind()
    }
}

impl IntoValue for Classes {
    fn into_value(self) -> Value {
        let Self(classes) = self;
        let count = classes.size.len();
        let dimension = classes.dimension;
        let matrices = |entries| Array::new([count, dimension, dimension], entries).into_value();
        Value::table([
            ("size", classes.size.into_value()),
            ("hnf", matrices(classes.hnf)),
            (
                "snf",
                Array::new([count, dimension], classes.snf).into_value(),
            ),
            ("matrix", matrices(classes.matrix)),
            ("multiplicity", classes.multiplicity.into_value()),
            ("point_group", classes.point_group.into_value()),
        ])
    }
}
