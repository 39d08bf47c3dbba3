//! A table as rows, while an operation works on it.

use crate::limits::{MAX_COLUMN_BYTES, check_records};
use crate::{Error, Result, Value, brief, ensure, unknown_name};
use itertools::Itertools;
use seitz_data::expression::{Expression, Input};
use seitz_data::formats::{Grid, json};
use seitz_data::values::weight;
use seitz_sdk::Either;
use seitz_signature::pack;
use std::cmp::Ordering;

/// One column's name, or several.
pub type Names = Either<String, Vec<String>>;

pub struct Table {
    pub names: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

/// Whether a cell has no value. NumPy and pandas write that as NaN.
pub fn is_missing(cell: &Value) -> bool {
    match cell {
        Value::Float(number) => number.is_nan(),
        _ => *cell == Value::Null,
    }
}

impl Table {
    pub fn of(value: &Value) -> Result<Self> {
        ensure!(
            value.as_str().is_none(),
            "a table is a step's output or typed columns; `table.read` reads a file"
        );
        let lengths = value
            .fields()
            .iter()
            .filter_map(|field| field.value.count())
            .collect_vec();
        ensure!(
            lengths.len() < value.fields().len() || lengths.iter().all_equal(),
            "the columns differ in length: {}",
            lengths.iter().join(", ")
        );
        check_records(value)?;
        let grid = Grid::of(value)
            .ok_or_else(|| Error::new(format!("{} is not a table", brief(value))))?;
        Ok(Self {
            rows: (0..grid.rows).map(|row| grid.row(row).collect()).collect(),
            names: grid.names,
        })
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        self.names
            .iter()
            .position(|known| known == name)
            .ok_or_else(|| {
                Error::new(unknown_name(
                    "column",
                    name,
                    self.names.iter().map(String::as_str),
                ))
            })
    }

    pub fn columns(&self, names: &Names) -> Result<Vec<usize>> {
        names
            .as_slice()
            .iter()
            .map(|name| self.column(name))
            .collect()
    }

    /// An expression's value on each row. It is `None` where it depends on a missing cell.
    pub fn computed(&self, source: &str) -> Result<Vec<Option<Value>>> {
        let expression = Expression::for_cells(source)?;
        let mut used = Vec::new();
        let mut takes_row = false;
        for name in expression
            .names()
            .iter()
            .filter_map(|name| name.split('.').next())
            .unique()
        {
            match self.column(name) {
                Ok(column) => used.push(column),
                Err(_) if name == "row" => takes_row = true,
                Err(_) if Expression::knows(name) => {}
                Err(why) => return Err(why),
            }
        }
        let evaluate = expression.prepared()?;
        let input = |name, value| Input {
            name,
            value,
            is_written: false,
        };
        let is_empty = |cell: &Value| is_missing(cell) || cell.count() == Some(0);
        let mut column = Vec::with_capacity(self.rows.len());
        let mut bytes = 0;
        for (index, row) in self.rows.iter().enumerate() {
            let mut inputs = used
                .iter()
                .map(|&at| input(self.names[at].as_str(), row[at].clone()))
                .collect_vec();
            if takes_row {
                inputs.push(input(
                    "row",
                    Value::record(self.names.iter().map(String::as_str).zip(row.clone())),
                ));
            }
            let lacks_cell = || {
                used.iter().any(|&at| is_empty(&row[at])) || takes_row && row.iter().any(is_empty)
            };
            let cell = match evaluate(&inputs) {
                Ok(cell) => cell,
                Err(_) if lacks_cell() => None,
                Err(why) => return Err(Error::new(format!("row {index}: {why}"))),
            };
            bytes += cell.as_ref().map_or(0, weight);
            ensure!(
                bytes <= MAX_COLUMN_BYTES,
                "the column takes more than the limit of {} GiB",
                MAX_COLUMN_BYTES >> 30
            );
            column.push(cell);
        }
        Ok(column)
    }

    /// A new column's cells. They are null, with a warning, where they depend on a missing cell.
    pub fn new_column(&self, source: &str, warnings: &mut Vec<String>) -> Result<Vec<Value>> {
        let cells = self.computed(source)?;
        let unknown = cells.iter().filter(|cell| cell.is_none()).count();
        if unknown > 0 {
            warnings.push(format!(
                "`{source}` is null in {unknown} of the rows, which lack a value for it"
            ));
        }
        Ok(cells.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Adds a column, or replaces the one of that name.
    pub fn set(&mut self, name: &str, cells: Vec<Value>) {
        let column = self.column(name).unwrap_or(self.names.len());
        self.names
            .extend((column == self.names.len()).then(|| name.into()));
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.resize(self.names.len(), Value::Null);
            row[column] = cell;
        }
    }

    pub fn into_value(self, columns: Option<Vec<usize>>) -> Value {
        let columns = columns
            .unwrap_or((0..self.names.len()).collect())
            .into_iter()
            .unique();
        Value::table(columns.map(|at| {
            (
                self.names[at].as_str(),
                pack(self.rows.iter().map(|row| row[at].clone()).collect()),
            )
        }))
    }
}

/// Numbers come before text, that before the rest, and missing cells last. 0 is −0.
pub fn compare(a: &Value, b: &Value) -> Ordering {
    let class = |cell: &Value| {
        (
            is_missing(cell),
            cell.as_float().is_none(),
            cell.as_str().is_none(),
        )
    };
    match (a, b) {
        _ if is_missing(a) && is_missing(b) => Ordering::Equal,
        _ if class(a) != class(b) => class(a).cmp(&class(b)),
        (Value::Text(a), Value::Text(b)) => a.cmp(b),
        _ => match a.as_float().zip(b.as_float()) {
            Some((x, y)) => (x + 0.0)
                .total_cmp(&(y + 0.0))
                .then_with(|| exact(a).cmp(&exact(b))),
            None if a.count().is_some() && b.count().is_some() => {
                let items = a.items().zip(b.items()).map(|(a, b)| compare(&a, &b));
                items
                    .chain([a.count().cmp(&b.count())])
                    .find(|order| order.is_ne())
                    .unwrap_or(Ordering::Equal)
            }
            None => key(a).cmp(&key(b)),
        },
    }
}

/// A number's whole part, which tells apart the integers that round to one float.
fn exact(number: &Value) -> i128 {
    match number {
        Value::Int(number) => (*number).into(),
        Value::Decimal(digits) if let Ok(number) = digits.parse() => number,
        _ => number.as_float().unwrap_or_default() as i128,
    }
}

/// The same for cells that agree, where 2 is 2.0 and 0 is −0.
pub fn key(cell: &Value) -> String {
    match cell {
        Value::Float(number) => (number + 0.0).to_string(),
        Value::Complex([re, im]) => format!("{}{:+}i", re + 0.0, im + 0.0),
        Value::List(_) | Value::Array(_) => {
            format!("[{}]", cell.items().map(|item| key(&item)).join(","))
        }
        _ => json(cell),
    }
}
