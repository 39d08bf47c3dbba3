//! What `for_each` runs over, and what it adds to a step's outputs.

use crate::values::plain;
use crate::{Kind, Result, Value, bail, brief, ensure};
use itertools::Itertools;
use seitz_signature::{parse_range, parse_sweep};

/// The most jobs in one step.
pub const MAX_JOBS: usize = 2_000_000;

/// `$step.seconds` is the time that a step's jobs computed for, unless it has an output of that name.
pub const SECONDS: &str = "seconds";

/// `$step.each.name` is the item that each job of a `for_each` step had, unless it has an output of that name.
pub const EACH: &str = "each";

/// What `for_each` runs over, as something with items: a list, a table, a range, or columns side by side.
pub fn axis_items(value: &Value) -> Result<Value> {
    match value {
        Value::Text(text) if parse_range(text).is_some() => plain(value, &Kind::Range),
        Value::Text(text) if let Some(numbers) = parse_sweep(text) => numbers,
        Value::Record(fields) => {
            let columns = fields.iter().map(|f| {
                Ok((
                    f.name.clone(),
                    axis_items(&f.value).map_err(|e| e.at(&f.name))?,
                ))
            });
            let columns = columns.collect::<Result<Vec<_>>>()?;
            let lengths = || columns.iter().filter_map(|(_, column)| column.count());
            ensure!(
                lengths().all_equal(),
                "columns side by side need one length, not {}",
                lengths().join(", ")
            );
            Ok(Value::table(columns))
        }
        _ if value.count().is_some() => Ok(value.clone()),
        _ => bail!(
            "`for_each` runs over a list, a table, or a range such as `1..8` or `0..1 step 0.1`, not {}",
            brief(value)
        ),
    }
}
