//! The table of supercells. It is kept by column, since millions of small matrices would cost more
//! to hand over than to find.

/// A row for each class of supercells that the point group maps onto each other, with the matrices
/// of each column end to end.
#[derive(Clone, Debug, Default)]
pub struct Classes {
    /// The number of rows of each matrix.
    pub dimension: usize,
    /// The number of cells.
    pub size: Vec<i64>,
    /// The Hermite normal form.
    pub hnf: Vec<i64>,
    /// The diagonal of the Smith normal form.
    pub snf: Vec<i64>,
    /// The most compact basis.
    pub matrix: Vec<i64>,
    /// How many Hermite forms the class has.
    pub multiplicity: Vec<usize>,
    /// The rotations that keep it: a symbol up to three dimensions, and beyond them the order.
    pub point_group: Vec<String>,
}

impl Classes {
    /// An empty table with room for so many rows.
    pub(crate) fn with_capacity(dimension: usize, rows: usize) -> Self {
        Self {
            dimension,
            size: Vec::with_capacity(rows),
            hnf: Vec::with_capacity(rows * dimension * dimension),
            snf: Vec::with_capacity(rows * dimension),
            matrix: Vec::with_capacity(rows * dimension * dimension),
            multiplicity: Vec::with_capacity(rows),
            point_group: Vec::with_capacity(rows),
        }
    }

    /// The most compact basis of each class, as rows.
    pub fn matrices(&self) -> impl Iterator<Item = Vec<Vec<i64>>> {
        let each = self.matrix.chunks(self.dimension * self.dimension);
        each.map(|entries| entries.chunks(self.dimension).map(Vec::from).collect())
    }

    /// The rows of all the parts, in order.
    pub fn joined(parts: Vec<Self>) -> Self {
        let dimension = parts.first().map_or(0, |part| part.dimension);
        let rows = parts.iter().map(|part| part.size.len()).sum();
        let mut all = Self::with_capacity(dimension, rows);
        for part in parts {
            all.size.extend(part.size);
            all.hnf.extend(part.hnf);
            all.snf.extend(part.snf);
            all.matrix.extend(part.matrix);
            all.multiplicity.extend(part.multiplicity);
            all.point_group.extend(part.point_group);
        }
        all
    }
}
