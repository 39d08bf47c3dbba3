//! A model's hoppings as a table, which crosses as four flat columns.

use seitz_sdk::{Array, Complex64, FromValue, IntoValue, Kind, Result, Typed, Value, record};
use seitz_tight_binding::Hopping;

record! {
    pub struct HoppingRow {
        /// An orbital of the home cell, counted from 0.
        from: usize,
        /// An orbital of `cell`.
        to: usize,
        /// Integer coordinates.
        cell: Vec<i64>,
        /// ⟨from, 0|H|to, cell⟩.
        amplitude: Complex64,
    }


    struct Columns {
        from: Vec<i64>,
        to: Vec<i64>,
        cell: Array<i64, 2>,
        amplitude: Vec<Complex64>,
    }
}

/// A table of [`HoppingRow`]s.
#[derive(Clone, Debug)]
pub struct Hoppings(Form);

#[derive(Clone, Debug)]
enum Form {
    Flat(Columns),
    /// A table that is empty or faulty.
    Rows(Vec<HoppingRow>),
}

impl Hoppings {
    /// The table of a model of this dimension.
    pub fn new(hoppings: &[Hopping], dimension: usize) -> Self {
        if hoppings.is_empty() {
            return Self(Form::Rows(Vec::new()));
        }
        let mut cells = Vec::with_capacity(hoppings.len() * dimension);
        hoppings
            .iter()
            .for_each(|term| cells.extend_from_slice(&term.cell[..dimension]));
        Self(Form::Flat(Columns {
            from: hoppings.iter().map(|term| term.from as i64).collect(),
            to: hoppings.iter().map(|term| term.to as i64).collect(),
            cell: Array::new([hoppings.len(), dimension], cells),
            amplitude: hoppings.iter().map(|term| term.amplitude).collect(),
        }))
    }

    /// Each row: from, to, cell and amplitude.
    pub fn rows(
        &self,
    ) -> Box<dyn ExactSizeIterator<Item = (usize, usize, &[i64], Complex64)> + '_> {
        match &self.0 {
            Form::Flat(Columns {
                from,
                to,
                cell,
                amplitude,
            }) => Box::new(
                cell.rows()
                    .enumerate()
                    .map(|(at, cell)| (from[at] as usize, to[at] as usize, cell, amplitude[at])),
            ),
            Form::Rows(rows) => Box::new(
                rows.iter()
                    .map(|row| (row.from, row.to, &row.cell[..], row.amplitude)),
            ),
        }
    }
}

impl Typed for Hoppings {
    fn kind() -> Kind {
        Vec::<HoppingRow>::kind()
    }
}

impl FromValue for Hoppings {
    fn from_value(value: &Value) -> Result<Self> {
        let columns = Value::record(
            value
                .fields()
                .iter()
                .map(|field| (field.name.clone(), field.value.clone())),
        );
        match Columns::from_value(&columns) {
            Ok(flat)
                if flat.cell.shape()[1] > 0
                    && flat.from.iter().chain(&flat.to).all(|at| *at >= 0) =>
            {
                Ok(Self(Form::Flat(flat)))
            }
            _ => Vec::from_value(value).map(|rows| Self(Form::Rows(rows))),
        }
    }
}

impl IntoValue for Hoppings {
    fn into_value(self) -> Value {
        match self.0 {
            Form::Flat(flat) => Value::table(
                flat.into_value()
                    .fields()
                    .iter()
                    .map(|field| (field.name.clone(), field.value.clone())),
            ),
            Form::Rows(rows) => rows.into_value(),
        }
    }

    fn into_list(tables: Vec<Self>) -> Value {
        Value::list(tables.into_iter().map(Self::into_value))
    }
}
