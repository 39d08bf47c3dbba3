//! Supercells as a parameter.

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
    pub(crate) fn of(matrices: Vec<Rows<i64>>) -> Self {
        Self(Either::Second(seitz_sdk::IntoValue::into_value(matrices)))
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
        Ok(Self(Array::from_value(matrices).map_or_else(
            |_| Either::Second(matrices.clone()),
            Either::First,
        )))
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
                Ok((0..rows)
                    .map(|row| all.elements()[(index * rows + row) * columns..][..columns].into())
                    .collect())
            }
            Either::Second(list) => Rows::from_value(&list.item(index).unwrap_or_default()),
        }
    }
}
