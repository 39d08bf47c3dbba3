//! The columns of a table, as the plots take them.

use seitz_figures::Scale;
use seitz_sdk::{Context, Error, Result, Value, bail, ensure, evaluate, unknown_name};

/// The SVG of so many markers takes 60 MB.
const MAX_ROWS: usize = 1_000_000;

/// The cells of the column `name`, in a table, a record of columns or a list of rows.
pub fn column(table: &Value, name: &str) -> Result<Vec<Value>> {
    ensure!(
        table.as_str().is_none(),
        "`table` is a step's output or typed columns, not a file or a text"
    );
    let cells: Option<Vec<_>> = match table.get(name) {
        Some(column) => Some(column.items().collect()),
        None if table.count().is_some() => {
            table.items().map(|row| row.get(name).cloned()).collect()
        }
        None => None,
    };
    let Some(cells) = cells else {
        let first_row = table.item(0).unwrap_or(table.clone());
        let known = first_row.fields().iter().map(|field| field.name.as_str());
        return Err(Error::new(unknown_name("column", name, known)));
    };
    ensure!(
        cells.len() <= MAX_ROWS,
        "the table has more than the limit of {MAX_ROWS} rows"
    );
    Ok(cells)
}

/// Where a column's numbers lie on a scale. A null has no place.
pub fn places(
    table: &Value,
    name: &str,
    scale: Scale,
    context: &Context,
) -> Result<Vec<Option<f64>>> {
    let mut places = Vec::new();
    let mut left_out = 0;
    for (row, cell) in column(table, name)?.iter().enumerate() {
        if matches!(cell, Value::Null) {
            places.push(None);
            continue;
        }
        let Some(number) = real_number(cell) else {
            bail!("row {row} of the column `{name}` is not a real number")
        };
        let place = scale.place(number);
        left_out += usize::from(place.is_none());
        places.push(place);
    }
    if left_out > 0 {
        context.warn(format!(
            "some values of `{name}` have no place on a {} axis, and are left out",
            scale.word()
        ));
    }
    Ok(places)
}

/// A number, or a text such as `1/3` that spells a real one.
fn real_number(cell: &Value) -> Option<f64> {
    match cell {
        Value::Text(text) => evaluate(text, &[])
            .ok()
            .filter(|z| z.im == 0.0)
            .map(|z| z.re),
        _ => cell.as_float(),
    }
}
