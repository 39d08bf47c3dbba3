//! The table of supercells. It is kept by column, since millions of small matrices would cost more to hand over than
//! to find.

/// A row for each class of supercells that the point group maps onto each other, with the matrices of each column end to end.
#[derive(Clone, Debug, Default)]
pub struct Classes {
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
    pub(crate) fn with_capacity(dimension: usize, rows: usize) -> Self {
        let [size, snf, hnf, matrix] =
            [0, 1, 2, 2].map(|rank| Vec::with_capacity(rows * dimension.pow(rank)));
        let multiplicity = Vec::with_capacity(rows);
        let point_group = Vec::with_capacity(rows);
        Self {
            dimension,
            size,
            hnf,
            snf,
            matrix,
            multiplicity,
            point_group,
        }
    }

    /// The rows of all the parts, in order.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        fn column<T>(parts: &mut [Classes], of: fn(&mut Classes) -> &mut Vec<T>) -> Vec<T> {
            let mut all = Vec::with_capacity(parts.iter_mut().map(|part| of(part).len()).sum());
            parts
                .iter_mut()
                .for_each(|part| all.append(&mut std::mem::take(of(part))));
            all
        }
        Self {
            dimension: parts.first().map_or(0, |part| part.dimension),
            size: column(&mut parts, |part| &mut part.size),
            hnf: column(&mut parts, |part| &mut part.hnf),
            snf: column(&mut parts, |part| &mut part.snf),
            matrix: column(&mut parts, |part| &mut part.matrix),
            multiplicity: column(&mut parts, |part| &mut part.multiplicity),
            point_group: column(&mut parts, |part| &mut part.point_group),
        }
    }
}
