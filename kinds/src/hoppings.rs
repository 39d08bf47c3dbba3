//! A model's hoppings as a table, which crosses as four flat columns.

use seitz_sdk::{Array, Complex64, FromValue, IntoValue, Kind, Result, Typed, Value, record};
use seitz_tight_binding::Hopping;

record! {
    /// One hopping. Its conjugate is implied.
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

    /// The same table by column, which needs no allocation for each row.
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
        for term in hoppings {
            cells.extend_from_slice(&term.cell[..dimension]);
        }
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
            Form::Flat(columns) => Box::new(columns.cell.rows().enumerate().map(|(row, cell)| {
                (
                    columns.from[row] as usize,
                    columns.to[row] as usize,
                    cell,
                    columns.amplitude[row],
                )
            })),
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

impl Columns {
    /// Whether every row has a cell, and orbitals that can be indices.
    fn are_sound(&self) -> bool {
        self.cell.shape()[1] > 0
            && self
                .from
                .iter()
                .chain(&self.to)
                .all(|orbital| *orbital >= 0)
    }
}

/// The columns of a table or the fields of a record, each with its name.
fn named_parts(value: &Value) -> impl Iterator<Item = (String, Value)> {
    value
        .fields()
        .iter()
        .map(|field| (field.name.to_string(), field.value.clone()))
}

impl FromValue for Hoppings {
    fn from_value(value: &Value) -> Result<Self> {
        // Anything else is read row by row, so that an error names its row.
        match Columns::from_value(&Value::record(named_parts(value))) {
            Ok(columns) if columns.are_sound() => Ok(Self(Form::Flat(columns))),
            _ => Vec::from_value(value).map(|rows| Self(Form::Rows(rows))),
        }
    }
}

impl IntoValue for Hoppings {
    fn into_value(self) -> Value {
        match self.0 {
            Form::Flat(columns) => Value::table(named_parts(&columns.into_value())),
            Form::Rows(rows) => rows.into_value(),
        }
    }

    fn into_list(tables: Vec<Self>) -> Value {
        Value::list(tables.into_iter().map(Self::into_value))
    }
}
