//! Supercells as a parameter.

use seitz_clusters::{Supercells as _, allows};
use seitz_math::Rational;
use seitz_math::rows::Rows;
use seitz_sdk::{Array, Either, FromValue, Kind, Open, Result, Typed, Value, record};

record! {
    pub struct Row {
        /// A supercell's vectors, as rows.
        matrix: Rows<i64>,
    }
}

/// A table with a column `matrix`, or a list of matrices.
#[derive(Clone, Debug)]
pub struct Supercells(Either<Array<i64, 3>, Value>);

impl Supercells {
    /// Those that allow all these k.
    pub(crate) fn allowing(&self, kpoints: &[[Rational; 3]]) -> Result<Vec<Rows<i64>>> {
        let mut kept = Vec::new();
        for index in 0..self.count() {
            let matrix = self.matrix(index)?;
            if allows(&matrix, kpoints) {
                kept.push(matrix);
            }
        }
        Ok(kept)
    }
}

impl Typed for Supercells {
    fn kind() -> Kind {
        Either::<Vec<Open<Row>>, Vec<Rows<i64>>>::kind()
    }
}

impl FromValue for Supercells {
    fn from_value(value: &Value) -> Result<Self> {
        // Matrices of one shape stay in one buffer, since there may be millions.
        let matrices = value.get("matrix").unwrap_or(value);
        Ok(Self(match Array::from_value(matrices) {
            Ok(buffer) => Either::First(buffer),
            // Each is then read by itself, so that an error can name the one at fault.
            Err(_) => Either::Second(matrices.clone()),
        }))
    }
}

impl seitz_clusters::Supercells for Supercells {
    fn count(&self) -> usize {
        match &self.0 {
            Either::First(all) => all.shape()[0],
            Either::Second(list) => list.count().unwrap_or(0),
        }
    }

    fn matrix(&self, index: usize) -> Result<Rows<i64>> {
        match &self.0 {
            Either::First(all) => {
                let [_, rows, columns] = all.shape();
                let entries = &all.elements()[index * rows * columns..];
                let row = |row: usize| entries[row * columns..][..columns].to_vec();
                Ok((0..rows).map(row).collect())
            }
            Either::Second(list) => Rows::from_value(&list.item(index).unwrap_or_default()),
        }
    }
}
