//! How large a table may be.

use crate::{Result, Value, ensure};
use itertools::Itertools;

/// About 2 GB while it is read.
pub const MAX_CELLS: usize = 20_000_000;
pub const MAX_ROWS: usize = 2_000_000;
const MAX_COLUMNS: usize = 10_000;
/// Of a column that an expression computes.
pub const MAX_COLUMN_BYTES: usize = 1 << 30;

pub fn check_shape(rows: usize, columns: usize) -> Result<()> {
    ensure!(
        rows <= MAX_ROWS,
        "the table has more than the limit of {MAX_ROWS} rows"
    );
    ensure!(
        columns <= MAX_COLUMNS,
        "the table has more than the limit of {MAX_COLUMNS} columns"
    );
    ensure!(
        rows * columns <= MAX_CELLS,
        "the table has more than the limit of {MAX_CELLS} cells"
    );
    Ok(())
}

/// Records with different names make a table far larger than themselves.
pub fn check_records(value: &Value) -> Result<()> {
    let Value::List(rows) = value else {
        return Ok(());
    };
    check_shape(
        rows.len(),
        rows.iter()
            .flat_map(Value::fields)
            .map(|field| field.name.as_str())
            .unique()
            .count(),
    )
}
