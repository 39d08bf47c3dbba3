//! The columns of a table, as the plots take them.

use seitz_figures::Scale;
use seitz_sdk::{Context, Error, Result, Value, bail, ensure, unknown_name};

const MAX_POINTS: usize = 1_000_000;

pub fn column(table: &Value, name: &str) -> Result<Vec<Value>> {
    ensure!(
        table.as_str().is_none(),
        "`table` is a step's output or typed columns, not a file or a text"
    );
    let in_rows = || {
        table
            .items()
            .map(|row| row.get(name).cloned())
            .collect::<Option<Vec<_>>>()
            .filter(|_| table.count().is_some())
    };
    let first = table.item(0).unwrap_or(table.clone());
    let unknown = || {
        Error::new(unknown_name(
            "column",
            name,
            first.fields().iter().map(|field| field.name.as_str()),
        ))
    };
    let column = table
        .get(name)
        .map(|column| column.items().collect())
        .or_else(in_rows)
        .ok_or_else(unknown)?;
    ensure!(
        column.len() <= MAX_POINTS,
        "the table has more than the limit of {MAX_POINTS} rows"
    );
    Ok(column)
}

/// Where a column's numbers lie on a scale.
pub fn places(
    table: &Value,
    name: &str,
    scale: Scale,
    context: &Context,
) -> Result<Vec<Option<f64>>> {
    let place = |(row, cell): (usize, Value)| {
        let number = match &cell {
            Value::Null => return Ok(None),
            Value::Text(text) => seitz_sdk::evaluate(text, &[])
                .ok()
                .filter(|z| z.im == 0.0)
                .map(|z| z.re),
            _ => cell.as_float(),
        };
        let Some(number) = number else {
            bail!("row {row} of the column `{name}` is not a real number")
        };
        if scale.place(number).is_none() {
            context.warn(format!(
                "some values of `{name}` have no place on a {} axis, and are left out",
                scale.word()
            ));
        }
        Ok(scale.place(number))
    };
    column(table, name)?
        .into_iter()
        .enumerate()
        .map(place)
        .collect()
}
